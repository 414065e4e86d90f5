"""Every point of a grid, or of a random sample."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product

import numpy as np

from quantum.errors import ModelError
from quantum.jobs.studies.points import Evaluator
from quantum.jobs.studies.ranges import ranges, sample
from quantum.jobs.studies.running import Runner
from quantum.results.studies import Point, Sweep

_PERCENTILES = (5, 50, 95)
_MAX_NOTES = 20


def notes(points: Sequence[Point]) -> tuple[str, ...]:
    """The errors and warnings of a study's points. Raises `ModelError` if no point has a result."""
    bad = [
        f"at {', '.join(f'{name}={value:g}' for name, value in point.values.items())}: {point.error}"
        for point in points
        if point.error
    ]
    if len(bad) == len(points):
        raise ModelError(f"no point has a result; {bad[0]}")
    warnings = list(dict.fromkeys(note for point in points for note in point.warnings))
    lines = []
    if bad:
        lines.append(f"{len(bad):,} of {len(points):,} points have no result")
    lines += bad[:_MAX_NOTES] + warnings[:_MAX_NOTES]
    if len(warnings) > _MAX_NOTES:
        lines.append("there are further warnings")
    return tuple(lines)


def sweep(
    evaluate: Evaluator, runner: Runner, vary: Sequence[str], uncertain: Sequence[str], samples: int, seed: int
) -> Sweep:
    if bool(vary) == bool(uncertain):
        raise ModelError("give either --vary NAME=LOW:HIGH:COUNT, or --uncertain NAME=DISTRIBUTION")
    outline = evaluate.outline()
    if vary:
        grids = ranges(vary, outline, with_count=True)
        points = runner.run(
            [
                dict(zip([axis.name for axis in grids], values, strict=True))
                for values in product(*(axis.grid() for axis in grids))
            ]
        )
        return Sweep(
            tuple(points),
            tuple(outline.costs),
            tuple(axis.name for axis in grids if axis.is_logarithmic),
            {},
            notes(points),
        )
    points = runner.run(sample(uncertain, outline, samples, seed))
    warnings, spread = notes(points), {}
    for name in outline.costs:
        values = np.array([point.probabilities[name] for point in points if not point.error])
        spread[name] = {"mean": float(values.mean())} | {
            f"p{percentile}": float(np.percentile(values, percentile)) for percentile in _PERCENTILES
        }
    return Sweep(tuple(points), tuple(outline.costs), (), spread, warnings)
