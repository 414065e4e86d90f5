"""Questions with no time bound: elimination where it is affordable, and otherwise an iteration with bounds."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from quantum.engine.kernels import Flags, Floats, Ints
from quantum.engine.numerics import elimination, iteration
from quantum.engine.numerics.graph import blocks
from quantum.engine.numerics.matrix import Estimate, System
from quantum.errors import ModelError

MAX_WORK = 3e11

_SMALL_BLOCK = 1000
_TRIAL_SLICES = 400
_SLICE_WORK = 2e7


def _solve(
    system: System, iterate: Iterator[Estimate | None], direct: Callable[[], tuple[System, list[Floats]]],
    combine: Callable[[list[Floats]], Floats], method: str | None,
) -> Estimate:  # fmt: skip
    def eliminate() -> Estimate | None:
        part, sources = direct()
        parts = blocks(part.rates)
        if parts.sizes.max(initial=0) > elimination.MAX_BLOCK:
            return None
        if (factors := elimination.Elimination(part, parts).factor(MAX_WORK / 5)) is None:
            return None
        with np.errstate(invalid="ignore"):
            values = combine([factors.solve(source) for source in sources])
        return (
            Estimate(values, "elimination", 2 * factors.relative_error, 1e-300) if np.isfinite(values).all() else None
        )

    def converge(slices: float) -> Estimate | None:
        return next(filter(None, islice(iterate, int(slices))), None)

    is_small = system.size <= _SMALL_BLOCK or (
        system.size < elimination.MAX_BLOCK and blocks(system.rates).sizes.max() <= _SMALL_BLOCK
    )
    slice_work = max(_SLICE_WORK, 8 * (len(system.rates.columns) + system.size))
    estimate = None
    if method is None and not is_small:
        estimate = converge(30 if system.size < 50_000 else _TRIAL_SLICES)
    if estimate is None and method != "iteration":
        estimate = eliminate()
    estimate = estimate or converge(MAX_WORK / slice_work / (100 if is_small else 1))
    if estimate is None:
        raise ModelError(
            f"the iteration on {system.size:,} states did not converge, and elimination is beyond the limits of "
            "size or of floating point; use a time bound, or narrow the gap between the fastest and slowest rates"
        )
    return estimate


def until_leaving(
    system: System, source: Floats, wanted: Flags, ceiling: float = math.inf, method: str | None = None
) -> Estimate:
    """The expected reward, given per unit of time, until the system is left. Leaving it must have probability 1."""
    iterate = iteration.until_leaving(system, source, ceiling, wanted)
    return _solve(system, iterate, lambda: (system, [source]), lambda solutions: solutions[0], method)


def long_run(system: System, rewards: Floats, firsts: Ints, method: str | None = None) -> Estimate:
    """The average reward in each closed class. Each class is a run of states, and `firsts` has their starts."""
    is_first = np.zeros(system.size, np.bool_)
    is_first[firsts] = True

    def tours() -> tuple[System, list[Floats]]:
        """A tour from a class's first state ends when it comes back."""
        rates = system.rates
        return System(rates.keeping(~is_first[rates.columns]), rates @ is_first), [rewards, np.ones(system.size)]

    iterate = iteration.long_run(system, rewards, firsts)
    return _solve(system, iterate, tours, lambda both: both[0][firsts] / both[1][firsts], method)
