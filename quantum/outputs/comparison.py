"""A comparison as text, JSON and CSV."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import asdict
from decimal import ROUND_FLOOR, Context

from quantum.outputs.results_json import Json, spelt
from quantum.outputs.spreadsheets import Row, csv_bytes
from quantum.outputs.wording import aligned, mission
from quantum.results.comparison import Comparison, HazardChange
from quantum.results.hazards import HazardResult, Results
from quantum.results.phrases import at_most, scientific
from quantum.version import FORMAT_VERSION, __version__

MAX_ROWS = 20

_STATUS = {"only_a": "only in A", "only_b": "only in B", "both": "in both", "unknown": "perhaps in both"}


def _counts_by_order(hazard: HazardResult) -> Counter[int]:
    return (
        +Counter(dict(enumerate(hazard.tree.cut_sets_by_order))) if hazard.tree else Counter(map(len, hazard.cut_sets))
    )


def _side(hazard: HazardResult | None) -> Json | None:
    if hazard is None:
        return None
    return {
        "name": hazard.name,
        "time": hazard.time,
        "probability": hazard.probability,
        "bounds": hazard.bounds,
        "upper_bound": hazard.is_upper_bound,
        "verdict": hazard.verdict,
        "long_run": hazard.long_run and asdict(hazard.long_run),
        "cut_set_count": hazard.cut_set_count,
        "lowest_order": min(_counts_by_order(hazard), default=None),
    }


def comparison_json(comparison: Comparison) -> Json:
    designs = {"a": comparison.a, "b": comparison.b}
    hazards = [
        {"name": change.name, "a": _side(change.a), "b": _side(change.b), "ratio": change.ratio, "safer": change.safer}
        | {"cut_sets": [asdict(cut_set) for cut_set in change.cut_sets]}
        for change in comparison.hazards
    ]
    return {
        "format_version": FORMAT_VERSION,
        "quantum_version": __version__,
        **{
            key: {"model": results.model, "sha256": results.checksum, "time_unit": results.time_unit}
            for key, results in designs.items()
        },
        "parameters": spelt(dict(comparison.parameters)),
        "warnings": list(comparison.warnings),
        "hazards": spelt(hazards),
    }


def comparison_csv(comparison: Comparison) -> bytes:
    has_bounds = any(change.upper_bounds for change in comparison.hazards)
    heading = ["Hazard", "Cut set", "Status", "A", "B"]
    if has_bounds:
        heading.append("Upper bounds")
    rows: list[Row] = [heading]
    for change in comparison.hazards:
        both = [side.probability if side else math.nan for side in (change.a, change.b)]
        bounded = [" and ".join(change.upper_bounds)] if has_bounds else []
        rows.append([change.name, "", _conclusion(change), *spelt(both), *bounded])
        rows += [
            [change.name, _words(c.events), _STATUS[c.status], *spelt([c.a, c.b]), *bounded] for c in change.cut_sets
        ]
    blanks = [None] * (len(heading) - 3)
    rows += [("", "", f"warning: {warning}", *blanks) for warning in comparison.warnings]
    return csv_bytes(rows)


def _words(events: tuple[str, ...]) -> str:
    return " and ".join(events) or "(no failure)"


def _conclusion(change: HazardChange) -> str:
    if change.a is None or change.b is None:
        return f"only in {'A' if change.a else 'B'}"
    if change.safer is None:
        return "the probabilities cannot be compared"
    if any(side.is_upper_bound and side.probability for side in (change.a, change.b)):
        return _conclusion_from_bounds(change, change.a, change.b)
    if change.safer == "neither":
        return "no difference beyond the error bounds"
    least, most = sorted((change.a.probability, change.b.probability))
    if not least:
        return f"only in {'B' if change.safer == 'a' else 'A'} can it happen"
    factor = most / least
    by = f"{factor:.3g} times as probable" if factor >= 1.1 else f"{100 * (factor - 1):.2g}% more probable"
    return f"{change.safer.upper()} is safer; in {'B' if change.safer == 'a' else 'A'} it is {by}"


def _conclusion_from_bounds(change: HazardChange, a: HazardResult, b: HazardResult) -> str:
    """The true value lies anywhere from 0 to its bound, so only a bound below the other's value decides."""
    if change.safer == "neither":
        bounded = "both have" if len(change.upper_bounds) == 2 else f"{change.upper_bounds[0]} has"
        return f"it is not known which is safer, as {bounded} only an upper bound"
    safer, other, ratio = (
        ("A", "B", b.bounds[0] / a.bounds[1]) if change.safer == "a" else ("B", "A", a.bounds[0] / b.bounds[1])
    )
    factor = float(Context(prec=3, rounding=ROUND_FLOOR).create_decimal(ratio))
    by = f"; in {other} it is at least {factor:.3g} times as probable" if factor > 1 else ""
    return f"{safer} is safer whatever its surroundings do{by}"


def _cut_set_figure(probability: float, hazard: HazardResult | None) -> str:
    if hazard is None or math.isnan(probability):
        return "-"
    return at_most(probability) if hazard.is_upper_bound else scientific(probability)


def _column(hazard: HazardResult | None, results: Results) -> dict[str, str]:
    if hazard is None:
        return {}
    counts = _counts_by_order(hazard)
    probability = at_most(hazard.probability, 6) if hazard.is_upper_bound else f"{hazard.probability:.6e}"
    return {
        "probability": "" if hazard.is_qualitative else probability,
        "within": "" if math.isnan(hazard.time) else mission(hazard, results),
        "long-run frequency": f"{hazard.long_run.frequency:.6e}" if hazard.long_run else "",
        "requirement": hazard.verdict or "",
        "minimal cut sets": f"{hazard.cut_set_count:,}",
        "lowest order": str(min(counts, default="")),
        "single points of failure": f"{counts[1]:,}",
    }


def comparison_summary(comparison: Comparison) -> str:
    lines = [f"A: {comparison.a.model}", f"B: {comparison.b.model}"]
    if comparison.parameters:
        values = [
            [name, *("-" if v is None else f"{v:.10g}" for v in pair)] for name, pair in comparison.parameters.items()
        ]
        lines += ["", *aligned([["parameter", "A", "B"], *values])]
    for change in comparison.hazards:
        a, b = _column(change.a, comparison.a), _column(change.b, comparison.b)
        rows = [
            ["", "A", "B"],
            *([key, a.get(key) or "-", b.get(key) or "-"] for key in a | b if a.get(key) or b.get(key)),
        ]
        sets = [
            [_STATUS[c.status], _cut_set_figure(c.a, change.a), _cut_set_figure(c.b, change.b), _words(c.events)]
            for c in change.cut_sets[:MAX_ROWS]
        ]
        table = [*aligned(rows), *(["", *aligned([["cut set", "A", "B", ""], *sets])] if sets else [])]
        if len(change.cut_sets) > MAX_ROWS:
            table.append(f"and {len(change.cut_sets) - MAX_ROWS:,} more; --json and --out list all")
        lines += ["", f"{change.name}: {_conclusion(change)}", *(f"  {line}".rstrip() for line in table)]
    return "\n".join(lines)
