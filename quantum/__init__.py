"""Quantitative safety analysis of UML models. The names here are the whole public API."""

from quantum.api import analyze, init, inspect, to_json, validate
from quantum.errors import ModelError, Problem, Validation
from quantum.results import Cause, Combination, HazardResult, Path, Results
from quantum.version import __version__

__all__ = [
    "Cause",
    "Combination",
    "HazardResult",
    "ModelError",
    "Path",
    "Problem",
    "Results",
    "Validation",
    "__version__",
    "analyze",
    "init",
    "inspect",
    "to_json",
    "validate",
]
