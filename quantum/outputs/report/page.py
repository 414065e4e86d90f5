"""Fills the report's template."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from quantum import files
from quantum.errors import printable
from quantum.outputs import fmea, openness, wording
from quantum.outputs.report import hazard
from quantum.outputs.report import wording as prose
from quantum.outputs.report.model import Understood
from quantum.results.fault_tree import cause_tag
from quantum.results.hazards import Results
from quantum.results.phrases import percent, qualifications, rounded_up, scientific
from quantum.version import __version__

MAX_ROWS = 1000


def _factor(value: float) -> str:
    if math.isnan(value):
        return ""
    return "infinite" if math.isinf(value) else f"{value:.3g}"


def _breakable(name: str) -> Markup:
    return Markup(".<wbr>").join(name.split("."))


def _sort_key(value: float | None) -> str:
    return "" if value is None or math.isnan(value) else f"{min(value, 1e308):.6g}"


def report_html(results: Results, model: Understood, inputs: Sequence[Path]) -> str:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"factor": _factor, "key": _sort_key, "name": _breakable}
    environment.filters |= {"percent": percent, "rounded_up": rounded_up, "scientific": scientific}
    environment.globals |= {
        "words": wording,
        "prose": prose,
        "fmea": fmea,
        "openness": openness,
        "max_rows": MAX_ROWS,
        "results": results,
    }
    environment.globals |= {function.__name__: function for function in (cause_tag, qualifications, hazard.path_words)}
    page = environment.get_template("report.html.jinja").render(
        chapters=[hazard.Chapter(result, results, number) for number, result in enumerate(results.hazards, 1)],
        model=model,
        checksums=list(files.checksums(inputs if len(inputs) > 1 else ()).items()),
        version=__version__,
    )
    return printable(page, keep="\n")
