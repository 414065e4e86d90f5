"""A hazard's probability over the mission, as SVG."""

from __future__ import annotations

import math

from quantum.outputs.pictures.svg import ALERT, MUTED, Canvas
from quantum.outputs.wording import caveat
from quantum.results.hazards import HazardResult, Results

_LEFT, _WIDTH, _HEIGHT, _TICKS = 84.0, 560.0, 220.0, 5
_GRID = "#dde2e7"


def _ticks(end: float) -> list[float]:
    """Round numbers from 0 to the first that is not below the end."""
    unit = 10.0 ** math.floor(math.log10(end / _TICKS))
    step = next(unit * factor for factor in (1, 2, 2.5, 5, 10) if unit * factor * _TICKS >= end * (1 - 1e-9))
    return [step * number for number in range(math.ceil(end / step - 1e-9) + 1)]


def curve_svg(hazard: HazardResult, results: Results) -> str:
    highest, end = max(value for _, value in hazard.curve), hazard.curve[-1][0]
    limit = None if hazard.long_run else hazard.max_probability
    limit = limit if limit is not None and limit <= 3 * highest else None
    levels = _ticks(max(highest, limit or 0, 1e-300) if highest else 1)
    canvas = Canvas(title := f"Probability of {hazard.name} over time")
    top = canvas.paragraph(20, 10, title, _LEFT + _WIDTH, 16, bold=True) + 22
    bottom = top + _HEIGHT

    def at(time: float, value: float) -> tuple[float, float]:
        return _LEFT + time / end * _WIDTH, bottom - value / levels[-1] * _HEIGHT

    for level in levels:
        canvas.line(at(0, level), at(end, level), stroke=_GRID)
        canvas.text(_LEFT - 8, at(0, level)[1] + 4, f"{level:.2e}" if level else "0", 11, "end")
    for time in (time for time in _ticks(end) if time <= end * (1 + 1e-9)):
        canvas.line(at(time, 0), at(time, levels[-1]), stroke=_GRID)
        canvas.text(at(time, 0)[0], bottom + 18, f"{time:.6g}", 11)
    canvas.text(_LEFT + _WIDTH / 2, bottom + 36, f"time ({results.time_unit})", 11, fill=MUTED)
    if limit is not None:
        canvas.line(at(0, limit), at(end, limit), stroke_dasharray="6 4")
        canvas.text(_LEFT + 8, at(0, limit)[1] - 6, f"requirement: at most {limit:g}", 11, "start")
    canvas.line(*(at(*point) for point in hazard.curve), stroke=ALERT, stroke_width=2)
    for point in hazard.curve:
        canvas.circle(*at(*point), 2.5, ALERT, ALERT)
    notes = ["The dots are computed, and the lines only join them."]
    if hazard.exploration:
        notes.append("They are approximate: those of the explored part, scaled to end at the result.")
    if hazard.best_case is not None:
        notes.append("Each is the worst case for its time.")
    canvas.paragraph(20, bottom + 44, " ".join(notes + caveat(results)), _LEFT + _WIDTH - 20)
    return canvas.finished()
