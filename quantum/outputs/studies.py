"""Sweeps and optima as JSON, CSV and text."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from quantum.outputs.spreadsheets import csv_bytes
from quantum.outputs.wording import aligned
from quantum.results.phrases import scientific
from quantum.results.studies import Optimum, Point, Sweep
from quantum.version import FORMAT_VERSION

_MAX_ROWS = 40


def _point(point: Point) -> dict[str, Any]:
    values = {name: None if math.isnan(value) else value for name, value in point.values.items()}
    return {"parameters": values, "probabilities": dict(point.probabilities), "error": point.error or None}


def study_json(study: Sweep | Optimum) -> dict[str, Any]:
    common = {"format_version": FORMAT_VERSION, "warnings": list(study.warnings)}
    if isinstance(study, Sweep):
        return common | {
            "hazards": list(study.hazards),
            "percentiles": dict(study.percentiles),
            "points": [*map(_point, study.points)],
        }
    return common | {
        "parameters": dict(study.best.values),
        "cost": study.cost,
        "probabilities": dict(study.best.probabilities),
        "costs": dict(study.costs),
        "feasible": study.is_feasible,
        "on_boundary": list(study.on_boundary),
        "at_limit": list(study.at_limit),
        "current": study.current and _point(study.current) | {"cost": study.current_cost},
    }


def points_csv(points: Sequence[Point], hazards: Sequence[str]) -> bytes:
    rows = ([*own.values.values(), *map(own.probabilities.get, hazards), own.error] for own in points)
    return csv_bytes([[*points[0].values, *hazards, "error"], *rows])


def study_summary(study: Sweep | Optimum) -> str:
    if isinstance(study, Optimum):
        return "\n".join(_optimum(study))
    if study.percentiles:
        rows = [[name, *map(scientific, own.values())] for name, own in study.percentiles.items()]
        return "\n".join(
            [f"{len(study.points):,} samples", *aligned([["hazard", "mean", "5%", "median", "95%"], *rows])]
        )
    rows = [
        [
            *(f"{value:.6g}" for value in own.values.values()),
            *(scientific(own.probabilities.get(name, math.nan)) for name in study.hazards),
        ]
        for own in study.points[:_MAX_ROWS]
    ]
    more = [f"and {len(study.points) - _MAX_ROWS:,} more; --out writes them all"] * (len(study.points) > _MAX_ROWS)
    return "\n".join([*aligned([[*study.points[0].values, *study.hazards], *rows]), *more])


def _optimum(study: Optimum) -> list[str]:
    points = [study.best, *filter(None, [study.current])]
    rows = [["", "optimum", "current"][: len(points) + 1]]
    rows += [[name, *(f"{own.values[name]:.6g}" for own in points)] for name in study.best.values]
    rows += [[f"P({name})", *(f"{own.probabilities[name]:.6e}" for own in points)] for name in study.costs]
    rows.append(["cost", f"{study.cost:.7g}", f"{study.current_cost:.7g}"][: len(points) + 1])
    return [
        *aligned(rows),
        *(f"{name} lies on a boundary of its range; a wider one may do better." for name in study.on_boundary),
        *(f"The requirement on {name} limits the optimum." for name in study.at_limit),
        *["No point was found that meets every requirement. This one comes closest."] * (not study.is_feasible),
        "This is the best point found by a survey and local searches; a narrow valley can be missed.",
    ]
