"""Bounds for a chain that is too large: the most probable part is explored, and all else is one unknown state.

Reaching the hazard within that part is the lower bound. Reaching it or the unknown state is the upper one.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from quantum import progress
from quantum.engine.effort import OverBudgetError
from quantum.engine.kernels import Floats
from quantum.engine.markov import workspace
from quantum.engine.markov.chain import START
from quantum.engine.markov.expansion import UNKNOWN
from quantum.engine.markov.explorer import Explorer, Limits, StateSpace, TooLargeError, explore, max_transitions
from quantum.engine.markov.transient import NO_CLASS, first_entry, reaching
from quantum.engine.numerics.transient import TooStiffError, patience
from quantum.errors import ModelError
from quantum.network.independence import independent_parts
from quantum.network.model import Hazard, Network
from quantum.network.symmetry import sorted_network

Bounds = tuple[float, float]

_Result = TypeVar("_Result")
_PATIENT_SECONDS = 40
_FULL_PRECISION = 1e-6
_FIRST_THRESHOLD = 1e-3
_MAX_ROUNDS = 200
_MAX_FORCED_STATES = 1_000_000
_MAX_STATES_FOR_SHARES = 1_000_000
_MAX_STATES_OF_PART = 500_000
_MAX_STATES_TO_CONFIRM = 50_000
_GROWTH = 30
_EDGES_PER_WAITING_STATE = 10
_SMALLEST_SHARE = 1e-3
_NEGLIGIBLE = 1e-100
_ESTIMATION_SLACK = 1e-7
"""The stiff solver's error is an estimate, so two right results may miss each other by this share."""


class ContradictionError(RuntimeError):
    """Two methods exclude each other's result. That is a fault in the program, so it is no `ModelError`."""


@dataclass(frozen=True)
class Partial:
    space: StateSpace
    sojourns: Floats
    found: float
    """The probability of the hazard within the explored part."""
    bounds: Bounds
    method: str

    @property
    def is_whole(self) -> bool:
        return not np.any(self.space.chain.targets == UNKNOWN)


def is_within(bounds: Bounds, precision: float) -> bool:
    return bounds[1] - bounds[0] <= precision * bounds[0]


def overlap(first: Bounds, second: Bounds) -> Bounds:
    """What two bounds on the same probability leave of it."""
    lower, upper = max(first[0], second[0]), min(first[1], second[1])
    if any(map(math.isnan, (*first, *second))) or lower - upper > _ESTIMATION_SLACK * lower + _NEGLIGIBLE:
        raise ContradictionError(f"the bounds {first} and {second} on one probability do not overlap")
    return min(lower, upper), max(lower, upper)


def reported(bounds: Bounds, precision: float) -> float:
    """The probability to report: the middle of the bounds, or the safe side where they are too far apart."""
    return (bounds[0] + bounds[1]) / 2 if is_within(bounds, precision) else bounds[1]


def unless_stiff(
    exact: Callable[[], _Result], bounded: Callable[[float], tuple[_Result, Bounds]], precision: float
) -> _Result:
    """A chain that can be built may still be too stiff to solve soon, while its most probable part is not."""
    with patience(_PATIENT_SECONDS):
        with suppress(TooStiffError):
            return exact()
        try:
            result, bounds = bounded(min(precision, _FULL_PRECISION))
        except TooStiffError:
            result, bounds = None, (0.0, 1.0)
    if result is None:
        return exact()
    if not is_within(bounds, precision):
        with suppress(TooStiffError):
            return exact()
    return result


def bound(
    network: Network, hazard: Hazard, time: float, components: Sequence[str], precision: float, max_states: int
) -> Partial:
    """Bounds on the hazard's probability, as tight as the precision asks or as the limits allow."""
    reduced = by_reduction(network, hazard, time, components, precision, max_states)
    if reduced is None:
        return refine(network, hazard, time, precision, max_states)
    # The causes still come from the model as it is.
    known, method = reduced
    if known[1] < _NEGLIGIBLE:  # such a bound would end the search at once, before it could be contradicted
        part = refine(network, hazard, time, precision, min(max_states, _MAX_STATES_TO_CONFIRM))
    else:
        most = min(max_states, _MAX_STATES_FOR_SHARES) if is_within(known, precision) else max_states
        part = refine(network, hazard, time, precision, most, known)
    return replace(part, bounds=overlap(known, part.bounds), method=method)


def by_reduction(
    network: Network, hazard: Hazard, time: float, components: Sequence[str], precision: float, max_states: int
) -> tuple[Bounds, str] | None:
    """Bounds from independent parts and from symmetry, with the method's name. None if the model has neither."""
    parts = independent_parts(network, hazard.condition)
    smaller = [sorted_network(part, condition, components) for part, condition in parts]
    used = {"independence": len(parts) > 1 or len(parts[0][0].timed) < len(network.timed), "symmetry": any(smaller)}
    if not any(used.values()):
        return None
    found, methods = [], {name: None for name, is_used in used.items() if is_used}
    for (part, condition), better in zip(parts, smaller, strict=True):
        try:
            bounds, method = _of_part(better or part, replace(hazard, condition=condition), time, precision, max_states)
        except ModelError:
            if better is None:
                raise
            return None  # a run of the sorted model would name the wrong components
        methods[method] = None
        found.append(bounds)
    return of_any(found), ", ".join(methods)


def of_any(independent: Sequence[Bounds]) -> Bounds:
    with np.errstate(divide="ignore"):
        lower, upper = (0 - math.expm1(log_survival) for log_survival in np.log1p(-np.array(independent)).sum(axis=0))
    return lower * (1 - 1e-13), min(1.0, upper * (1 + 1e-13))


def bounds_of(
    network: Network, hazard: Hazard, time: float, components: Sequence[str], limits: Limits
) -> tuple[Bounds, str]:
    """Bounds on the hazard's probability without its causes, by the first method that can give them."""
    with suppress(TooLargeError, TooStiffError), patience(_PATIENT_SECONDS):
        return _in_full(network, hazard, time, limits.states)
    if reduced := by_reduction(network, hazard, time, components, limits.precision, limits.states):
        return reduced
    part = refine(network, hazard, time, limits.precision, limits.states)
    return part.bounds, part.method


def _in_full(network: Network, hazard: Hazard, time: float, max_states: int) -> tuple[Bounds, str]:
    space = explore(network, [hazard], max_states, may_give_up=True)
    entry = reaching(space.chain, space.hazards[:, 0], time)
    return entry.bounds, entry.method


def _of_part(network: Network, hazard: Hazard, time: float, precision: float, max_states: int) -> tuple[Bounds, str]:
    with suppress(TooLargeError, TooStiffError):
        return _in_full(network, hazard, time, min(max_states, _MAX_STATES_OF_PART))
    partial = refine(network, hazard, time, 0.6 * precision, max_states)
    return partial.bounds, partial.method


def refine(
    network: Network, hazard: Hazard, time: float, precision: float, max_states: int, known: Bounds = (0.0, 1.0)
) -> Partial:
    """Each round adds the states into which enough probability flows, as judged by the last round's solution."""
    explorer = Explorer(network, [hazard], is_partial=True)
    counts, flows = explorer.counts, explorer.flows
    flows[[workspace.THRESHOLD, workspace.TIME]] = _FIRST_THRESHOLD, time
    counts[[workspace.MOST, workspace.MOST_FORCED]] = max_states + 2, min(max_states + 2, _MAX_FORCED_STATES)
    best = None
    for _ in range(_MAX_ROUNDS):
        try:
            best = _round(explorer, time, precision)
        except (MemoryError, OverBudgetError, TooStiffError):
            if best is None:
                raise
            break
        lower, upper = best.bounds[0], overlap(best.bounds, known)[1]
        progress.status(f"Refining: {counts[workspace.STATES]:,} states give {lower:.4e} to {upper:.4e}")
        is_full = counts[workspace.STATES] >= counts[workspace.MOST]
        if is_within((lower, upper), precision) or is_full or upper < _NEGLIGIBLE or best.is_whole:
            break
        wanted = 0.6 * precision * lower / (upper - lower)
        flows[workspace.THRESHOLD] = min(
            flows[workspace.THRESHOLD] / 2, _threshold(flows, wanted, int(counts[workspace.STATES]))
        )
    assert best is not None
    return best


def _round(explorer: Explorer, time: float, precision: float) -> Partial:
    counts = explorer.counts
    explorer.begin_again()
    explorer.weights[START], counts[workspace.SOLVED] = 1, counts[workspace.STATES]
    for _ in explorer.slices():
        waiting = counts[workspace.STATES] - counts[workspace.CURRENT]
        if counts[workspace.EDGES] + _EDGES_PER_WAITING_STATE * waiting > max_transitions():
            counts[[workspace.MOST, workspace.MOST_FORCED]] = 0
    space = explorer.space()
    classes = np.where(space.hazards[:, 0], 0, NO_CLASS).astype(np.int32)
    classes[UNKNOWN] = 1
    entry = first_entry(space.chain, classes, time, tolerance=precision / 100, smallest_share=_SMALLEST_SHARE)
    explorer.weights[: space.chain.size] = entry.sojourns
    found = min(1.0, float(entry.probabilities[0]))
    lower = max(0.0, found - entry.relative_error * (found + _SMALLEST_SHARE * entry.total))
    return Partial(space, entry.sojourns, found, (lower, entry.bounds[1]), f"partial exploration, {entry.method}")


def _threshold(flows: Floats, share: float, states: int) -> float:
    """The flow that leaves only this share of what escapes, unless that lets the chain grow too much at once."""
    sums, numbers = flows[workspace.SUMS : workspace.NUMBERS], flows[workspace.NUMBERS :]
    remaining = np.cumsum(sums[::-1])[::-1]
    enough = int(np.count_nonzero(remaining > share * remaining[0]))
    affordable = int(np.count_nonzero(np.cumsum(numbers) <= _GROWTH * max(states, 1000)))
    return 0.5 ** max(min(enough, affordable), int((numbers > 0).argmax()) + 1)
