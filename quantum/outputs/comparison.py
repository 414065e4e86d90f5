"""A comparison as text, JSON and CSV."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import asdict

from quantum.outputs.results_json import Json, spelt
from quantum.outputs.spreadsheets import Row, csv_bytes
from quantum.outputs.wording import aligned, mission
from quantum.results.comparison import Comparison, HazardChange
from quantum.results.hazards import HazardResult, Results
from quantum.results.phrases import scientific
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
        "verdict": hazard.verdict,
        "long_run": hazard.long_run and asdict(hazard.long_run),
        "cut_set_count": hazard.cut_set_count,
        "lowest_order": min(_counts_by_order(hazard), default=None),
    }


def comparison_json(comparison: Comparison) -> Json:
    designs = {"a": comparison.a, "b": comparison.b}
    hazards = [
        {"name": own.name, "a": _side(own.a), "b": _side(own.b), "ratio": own.ratio, "safer": own.safer}
        | {"cut_sets": [asdict(change) for change in own.cut_sets]}
        for own in comparison.hazards
    ]
    return {
        "format_version": FORMAT_VERSION,
        "quantum_version": __version__,
        **{
            key: {"model": own.model, "sha256": own.checksum, "time_unit": own.time_unit}
            for key, own in designs.items()
        },
        "parameters": spelt(dict(comparison.parameters)),
        "warnings": list(comparison.warnings),
        "hazards": spelt(hazards),
    }


def comparison_csv(comparison: Comparison) -> bytes:
    rows: list[Row] = [("Hazard", "Cut set", "Status", "A", "B")]
    for own in comparison.hazards:
        both = [side.probability if side else math.nan for side in (own.a, own.b)]
        rows.append([own.name, "", _conclusion(own), *spelt(both)])
        rows += [[own.name, _words(c.events), _STATUS[c.status], *spelt([c.a, c.b])] for c in own.cut_sets]
    return csv_bytes([*rows, *(("", "", f"warning: {warning}", None, None) for warning in comparison.warnings)])


def _words(events: tuple[str, ...]) -> str:
    return " and ".join(events) or "(no failure)"


def _conclusion(change: HazardChange) -> str:
    if change.a is None or change.b is None:
        return f"only in {'A' if change.a else 'B'}"
    if change.safer is None:
        return "the probabilities cannot be compared"
    if change.safer == "neither":
        return "no difference beyond the error bounds"
    least, most = sorted((change.a.probability, change.b.probability))
    if not least:
        return f"only in {'B' if change.safer == 'a' else 'A'} can it happen"
    factor = most / least
    by = f"{factor:.3g} times as probable" if factor >= 1.1 else f"{100 * (factor - 1):.2g}% more probable"
    return f"{change.safer.upper()} is safer; in {'B' if change.safer == 'a' else 'A'} it is {by}"


def _column(hazard: HazardResult | None, results: Results) -> dict[str, str]:
    if hazard is None:
        return {}
    counts = _counts_by_order(hazard)
    return {
        "probability": "" if hazard.is_qualitative else f"{hazard.probability:.6e}",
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
            [name, *("-" if v is None else f"{v:.10g}" for v in own)] for name, own in comparison.parameters.items()
        ]
        lines += ["", *aligned([["parameter", "A", "B"], *values])]
    for own in comparison.hazards:
        a, b = _column(own.a, comparison.a), _column(own.b, comparison.b)
        rows = [
            ["", "A", "B"],
            *([key, a.get(key) or "-", b.get(key) or "-"] for key in a | b if a.get(key) or b.get(key)),
        ]
        sets = [
            [_STATUS[c.status], *("-" if math.isnan(p) else scientific(p) for p in (c.a, c.b)), _words(c.events)]
            for c in own.cut_sets[:MAX_ROWS]
        ]
        table = [*aligned(rows), *(["", *aligned([["cut set", "A", "B", ""], *sets])] if sets else [])]
        table += [f"and {len(own.cut_sets) - MAX_ROWS:,} more; --json and --out list all"] * (
            len(own.cut_sets) > MAX_ROWS
        )
        lines += ["", f"{own.name}: {_conclusion(own)}", *(f"  {line}".rstrip() for line in table)]
    return "\n".join(lines)
