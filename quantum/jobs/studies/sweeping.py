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
    """Raises `ModelError` if no point has a result."""
    bad = [
        f"at {', '.join(f'{name}={value:g}' for name, value in own.values.items())}: {own.error}"
        for own in points
        if own.error
    ]
    if len(bad) == len(points):
        raise ModelError(f"no point has a result; {bad[0]}")
    warnings = list(dict.fromkeys(note for own in points for note in own.warnings))
    counts = [f"{len(bad):,} of {len(points):,} points have no result"] * bool(bad)
    return (
        *counts,
        *bad[:_MAX_NOTES],
        *warnings[:_MAX_NOTES],
        *["there are further warnings"] * (len(warnings) > _MAX_NOTES),
    )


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
                dict(zip([own.name for own in grids], values, strict=True))
                for values in product(*(own.grid() for own in grids))
            ]
        )
        return Sweep(
            tuple(points),
            tuple(outline.costs),
            tuple(own.name for own in grids if own.is_logarithmic),
            {},
            notes(points),
        )
    points = runner.run(sample(uncertain, outline, samples, seed))
    warnings, spread = notes(points), {}
    for name in outline.costs:
        values = np.array([own.probabilities[name] for own in points if not own.error])
        spread[name] = {"mean": float(values.mean())} | {
            f"p{own}": float(np.percentile(values, own)) for own in _PERCENTILES
        }
    return Sweep(tuple(points), tuple(outline.costs), (), spread, warnings)
