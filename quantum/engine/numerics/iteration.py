"""Gauss-Seidel iterations that know how far they are from the solution, for systems too large to eliminate.

Each follows two vectors through the same sweeps. A sweep has no negative coefficient, so once their ratios lie in an
interval they stay there, and the answer is an average of such ratios.

The rates are sparse rows. A sweep updates a vector in place, from the last state to the first, and may add it to a
running total. Each vector is swept by its own thread.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from quantum import progress
from quantum.engine.kernels import Flags, Floats, Indices, Ints, in_parallel, kernel
from quantum.engine.numerics.matrix import EPSILON, Estimate, System

METHOD = "Gauss-Seidel with bounds"

_TOLERANCE = 2e-8
_RELAXATION = 0.98
"""Below 1, so that the sweeps cannot cycle."""
_FLUSH = 1e-280
_WORK_PER_SLICE = 20_000_000


@kernel
def _sweeps(
    starts: Ints, columns: Indices, rates: Floats, scales: Floats, vector: Floats, source: Floats, total: Floats,
    count: int,
) -> None:  # fmt: skip
    """States are numbered from the start onwards and values flow back, so a sweep goes from the last to the first."""
    for _ in range(count):
        for place in range(len(vector) - 1, -1, -1):
            state = np.uint64(place)
            value = source[state] if len(source) else 0.0
            for entry in range(np.uint64(starts[state]), np.uint64(starts[state + np.uint64(1)])):
                value += rates[entry] * vector[np.uint32(columns[entry])]
            value = value * scales[state] + (1 - _RELAXATION) * vector[state]
            vector[state] = value if value > _FLUSH else 0.0
            if len(total):
                total[state] += value


def _slices(system: System, vectors: Floats, sources: list[Floats], totals: list[Floats]) -> Iterator[int]:
    """Sweep the vectors without end, yielding the number of sweeps so far. The sources enter only the first sweep."""
    rates, nothing = system.rates, np.zeros(0)
    arrays = rates.starts, rates.columns, rates.values, _RELAXATION / system.exit_rates
    done, count = 0, 1
    while True:
        jobs = zip(vectors, sources, totals, strict=True)
        calls = [(*arrays, vector, nothing if done else source, total, count) for vector, source, total in jobs]
        in_parallel(_sweeps, calls)
        done += count
        progress.status(f"Solving: sweep {done:,}")
        yield done
        count = max(8, min(done // 4, _WORK_PER_SLICE // (len(rates.columns) + system.size)))


def _span(numerators: Floats, denominators: Floats) -> tuple[float, float]:
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        ratios = numerators / denominators
    return float(np.nanmin(ratios, initial=math.inf)), float(np.nanmax(ratios, initial=0.0))


def _estimate(lower: Floats, upper: Floats, sweeps: int) -> Estimate:
    with np.errstate(divide="ignore", invalid="ignore"):
        errors = np.nan_to_num((upper - lower) / (upper + lower), nan=1.0)
    return Estimate((lower + upper) / 2, METHOD, errors + 16 * EPSILON * sweeps, sweeps * _FLUSH)


def until_leaving(system: System, source: Floats, ceiling: float, wanted: Flags) -> Iterator[Estimate | None]:
    """The source that is gathered before leaving, which is at most the ceiling. Yields None until it has converged."""
    nothing = np.zeros(0)
    vectors, (gathered, left) = np.zeros((3, system.size)), np.zeros((2, system.size))
    gains, exits, staying = vectors
    staying[:] = 1
    for sweeps in _slices(system, vectors, [source, system.leak, nothing], [gathered, left, nothing]):
        # All that is still to be gathered comes with the rest of the leaving, at a ratio between these.
        least, most = _span(gains, exits)
        if least > most:  # both have died away
            least, most = 0.0, math.inf
        if left.all():
            so_far = _span(gathered, left)
            least, most = max(least, so_far[0]), min(most, so_far[1])
        most = min(most, ceiling)
        least = min(least, most)
        if math.isinf(most):
            yield None
            continue
        lower, upper = gathered + least * staying, gathered + most * staying
        is_done = np.all((upper - lower <= _TOLERANCE * lower + 1e20 * _FLUSH)[wanted])
        yield _estimate(lower, upper, sweeps) if is_done else None


def long_run(system: System, rewards: Floats, firsts: Ints) -> Iterator[Estimate | None]:
    """The average reward in each closed class. The states of one lie together, from one of `firsts` on."""
    vectors, nothing = np.zeros((2, system.size)), np.zeros(0)
    for sweeps in _slices(system, vectors, [rewards, np.ones(system.size)], [nothing, nothing]):
        ratios = vectors[0] / vectors[1]
        lower, upper = np.minimum.reduceat(ratios, firsts), np.maximum.reduceat(ratios, firsts)
        yield _estimate(lower, upper, sweeps) if np.all(upper - lower <= 20 * _TOLERANCE * lower) else None
