"""Sweeps and optima as JSON, CSV and text."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from quantum.outputs.spreadsheets import Row, csv_bytes
from quantum.outputs.wording import aligned
from quantum.results.phrases import at_most, scientific
from quantum.results.studies import Optimum, Point, Sweep, bounded_hazards
from quantum.version import FORMAT_VERSION

_MAX_ROWS = 40


def _point(point: Point) -> dict[str, Any]:
    values = {name: None if math.isnan(value) else value for name, value in point.values.items()}
    return {
        "parameters": values,
        "probabilities": dict(point.probabilities),
        "upper_bounds": list(point.upper_bounds),
        "error": point.error or None,
    }


def study_json(study: Sweep | Optimum) -> dict[str, Any]:
    common = {"format_version": FORMAT_VERSION, "warnings": list(study.warnings)}
    if isinstance(study, Sweep):
        return common | {
            "hazards": list(study.hazards),
            "upper_bounds": bounded_hazards(study.points),
            "percentiles": dict(study.percentiles),
            "points": [*map(_point, study.points)],
        }
    return common | {
        "parameters": dict(study.best.values),
        "cost": study.cost,
        "probabilities": dict(study.best.probabilities),
        "upper_bounds": list(study.best.upper_bounds),
        "costs": dict(study.costs),
        "feasible": study.is_feasible,
        "on_boundary": list(study.on_boundary),
        "at_limit": list(study.at_limit),
        "current": study.current and _point(study.current) | {"cost": study.current_cost},
    }


def points_csv(points: Sequence[Point], hazards: Sequence[str]) -> bytes:
    has_bounds = bool(bounded_hazards(points))
    heading = [*points[0].values, *hazards, "error"]
    if has_bounds:
        heading.append("upper bounds")
    rows: list[Row] = [heading]
    for point in points:
        row: list[str | float | None] = [*point.values.values(), *map(point.probabilities.get, hazards), point.error]
        if has_bounds:
            row.append(", ".join(point.upper_bounds))
        rows.append(row)
    return csv_bytes(rows)


def study_summary(study: Sweep | Optimum) -> str:
    if isinstance(study, Optimum):
        return "\n".join(_optimum(study))
    if study.percentiles:
        bounded = bounded_hazards(study.points)
        rows = [
            [name, *map(at_most if name in bounded else scientific, spread.values())]
            for name, spread in study.percentiles.items()
        ]
        return "\n".join(
            [f"{len(study.points):,} samples", *aligned([["hazard", "mean", "5%", "median", "95%"], *rows])]
        )
    rows = [
        [
            *(f"{value:.6g}" for value in point.values.values()),
            *(
                (at_most if name in point.upper_bounds else scientific)(point.probabilities.get(name, math.nan))
                for name in study.hazards
            ),
        ]
        for point in study.points[:_MAX_ROWS]
    ]
    lines = aligned([[*study.points[0].values, *study.hazards], *rows])
    if len(study.points) > _MAX_ROWS:
        lines.append(f"and {len(study.points) - _MAX_ROWS:,} more; --out writes them all")
    return "\n".join(lines)


def _probability(point: Point, hazard: str) -> str:
    probability = point.probabilities[hazard]
    return at_most(probability, 6) if hazard in point.upper_bounds else f"{probability:.6e}"


def _optimum(study: Optimum) -> list[str]:
    points = [study.best, *filter(None, [study.current])]
    rows = [["", "optimum", "current"][: len(points) + 1]]
    rows += [[name, *(f"{point.values[name]:.6g}" for point in points)] for name in study.best.values]
    rows += [[f"P({name})", *(_probability(point, name) for point in points)] for name in study.costs]
    costs = zip(points, (study.cost, study.current_cost), strict=False)
    rows.append(
        ["cost", *(at_most(cost, 6) if study.has_bounded_cost(point) else f"{cost:.7g}" for point, cost in costs)]
    )
    meets = "is proven to meet" if study.best.upper_bounds else "meets"
    lines = [
        *aligned(rows),
        *(f"{name} lies on a boundary of its range; a wider one may do better." for name in study.on_boundary),
        *(f"The requirement on {name} limits the optimum." for name in study.at_limit),
    ]
    if study.has_bounded_cost(study.best):
        lines.append("The design is open, so this minimises a bound on the cost. The true cost may be least elsewhere.")
    if not study.is_feasible:
        lines.append(f"No point was found that {meets} every requirement. This one comes closest.")
    lines.append("This is the best point found by a survey and local searches; a narrow valley can be missed.")
    return lines
