"""The parameters with the least expected cost: a survey of the whole box, then local searches from its best points."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product

import numpy as np
from scipy.optimize import minimize
from scipy.stats import qmc

from quantum.engine.kernels import Floats
from quantum.errors import Location, ModelError, suggestion
from quantum.jobs.studies.points import Evaluator
from quantum.jobs.studies.ranges import Range, ranges
from quantum.jobs.studies.running import Runner
from quantum.jobs.studies.sweeping import notes
from quantum.results.studies import Optimum, Point

_GRID = {1: 129, 2: 25}
_STARTS = 3
_WIDE = 100
_NEAR = 1e-5


def _excesses(point: Point) -> list[float]:
    """The logarithm of each judged value over its limit."""
    return [math.log(max(value, 1e-300) / max(limit, 1e-300)) for value, limit in point.requirements.values()]


def optimize(evaluate: Evaluator, runner: Runner, vary: Sequence[str], given: Mapping[str, float]) -> Optimum:
    outline = evaluate.outline()
    box = ranges(vary, outline, with_count=False) or [Range(name, *ends) for name, ends in outline.bounds.items()]
    box = [replace(axis, is_logarithmic=axis.is_logarithmic or 0 < _WIDE * axis.lower <= axis.upper) for axis in box]
    for name in sorted(given.keys() - outline.costs.keys()):
        raise ModelError(f"there is no hazard '{name}'{suggestion(name, outline.costs)}", Location(element="--cost"))
    costs = {name: given.get(name, amount or 0.0) for name, amount in outline.costs.items()}
    if not box:
        raise ModelError("no parameter has both bounds; use --vary NAME=LOW:HIGH")
    if not (any(costs.values()) and all(0 <= amount < math.inf for amount in costs.values())):
        raise ModelError("a hazard needs a cost, and none may be negative; use --cost HAZARD=AMOUNT")

    def cost(point: Point) -> float:
        return (
            math.inf if point.error else math.fsum(costs[name] * chance for name, chance in point.probabilities.items())
        )

    def rank(point: Point) -> tuple[float, float]:
        return math.inf if point.error else max([0.0, *_excesses(point)]), cost(point)

    def values(place: Sequence[float] | Floats) -> dict[str, float]:
        return {axis.name: axis.at(float(share)) for axis, share in zip(box, place, strict=True)}

    if len(box) in _GRID:
        places = np.array(list(product(np.linspace(0, 1, _GRID[len(box)]), repeat=len(box))))
    else:
        places = qmc.Sobol(len(box), seed=0).random_base2(10)
    survey = runner.run([values(place) for place in places])
    found, tried = notes(survey), list(zip(survey, places, strict=True))

    def at(place: Floats) -> Point:
        tried.append((runner.run([values(place)])[0], place.copy()))
        return tried[-1][0]

    starts: list[Floats] = []
    for point, place in sorted(tried, key=lambda trial: rank(trial[0])):
        if len(starts) < _STARTS and not point.error and all(np.abs(place - earlier).max() > 0.1 for earlier in starts):
            starts.append(place)
    scale, bounds, count = cost(at(starts[0])) or 1.0, [(0, 1)] * len(box), len(at(starts[0]).requirements)

    def margins(place: Floats) -> Floats:
        logarithms: Floats = np.array(_excesses(at(place)) or [1.0] * count)
        return -logarithms - 1e-9

    limits = [{"type": "ineq", "fun": margins}] if count else []
    with warnings.catch_warnings(action="ignore"):
        for start in starts:
            minimize(
                lambda x: min(cost(at(x)) / scale, 1e9),
                start,
                method="SLSQP",
                bounds=bounds,
                constraints=limits,
                tol=1e-13,
            )
        # A simplex needs no gradient, which rounding spoils where the cost is flat.
        start = min(tried, key=lambda trial: rank(trial[0]))[1]
        simplex = np.vstack([start, start + np.diag(np.where(start > 0.5, -0.02, 0.02))])
        options = {"initial_simplex": simplex, "xatol": 1e-7, "fatol": math.inf, "maxfev": 200 * len(box)}
        minimize(
            lambda x: math.inf if rank(at(x))[0] else cost(at(x)) / scale,
            start,
            method="Nelder-Mead",
            bounds=bounds,
            options=options,
        )
    best, place = min(tried, key=lambda trial: rank(trial[0]))
    (current,) = runner.run([{}])
    current = replace(current, values={axis.name: outline.values[axis.name] for axis in box})
    excesses = zip(best.requirements, _excesses(best), strict=True)
    return Optimum(
        best=best, cost=cost(best), is_feasible=not rank(best)[0],
        current=None if current.error else current, current_cost=cost(current), costs=costs,
        on_boundary=tuple(axis.name for axis, share in zip(box, place, strict=True) if not _NEAR < share < 1 - _NEAR),
        at_limit=tuple(name for name, excess in excesses if abs(excess) < 1e-4),
        survey=tuple(survey), logarithmic=tuple(axis.name for axis in box if axis.is_logarithmic), warnings=found,
    )  # fmt: skip
