"""Quantitative safety analysis of UML models. The names here are the whole public API."""

from quantum.api import analyze, check, compare, export, init, inspect, optimize, sweep, to_json, validate
from quantum.errors import ModelError, Problem
from quantum.results.comparison import Comparison
from quantum.results.design import Coverage, OpenItem
from quantum.results.fmea import FailureMode
from quantum.results.hazards import Cause, Combination, HazardResult, Measure, Results
from quantum.results.paths import Path
from quantum.results.properties import CheckResults, PropertyResult
from quantum.results.studies import Optimum, Sweep
from quantum.results.validation import Validation
from quantum.version import __version__

__all__ = [
    "Cause",
    "CheckResults",
    "Combination",
    "Comparison",
    "Coverage",
    "FailureMode",
    "HazardResult",
    "Measure",
    "ModelError",
    "OpenItem",
    "Optimum",
    "Path",
    "Problem",
    "PropertyResult",
    "Results",
    "Sweep",
    "Validation",
    "__version__",
    "analyze",
    "check",
    "compare",
    "export",
    "init",
    "inspect",
    "optimize",
    "sweep",
    "to_json",
    "validate",
]
