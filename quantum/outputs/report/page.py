"""The results as one HTML file that needs no network."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from quantum.outputs.wording import (
    cause_words,
    comparison,
    coverage,
    discretisation_words,
    long_run_words,
    measure_words,
    mission,
    requirement,
)
from quantum.results.fault_tree import cause_tag
from quantum.results.hazards import Results, percent, qualifications, scientific
from quantum.version import __version__

MAX_ROWS = 500


def report_html(results: Results, pictures: Mapping[str, Sequence[str]]) -> str:
    """`pictures` holds each hazard's SVGs."""
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    helpers = (
        comparison,
        discretisation_words,
        cause_tag,
        cause_words,
        long_run_words,
        coverage,
        measure_words,
        mission,
        qualifications,
        requirement,
        percent,
        scientific,
    )
    environment.globals.update({helper.__name__: helper for helper in helpers})
    template = environment.get_template("report.html.jinja")
    return template.render(results=results, pictures=pictures, version=__version__, max_rows=MAX_ROWS)
