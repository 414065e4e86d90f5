"""The probability of entering each class of target states within a time.

It is the expected time spent in each state, multiplied by the rates into the targets.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from quantum.engine import effort
from quantum.engine.kernels import Flags, Floats, Indices
from quantum.engine.markov import stepwise
from quantum.engine.markov.chain import START, Chain
from quantum.engine.numerics import transient
from quantum.engine.numerics.graph import reached
from quantum.engine.numerics.matrix import EPSILON, System
from quantum.engine.numerics.question import Question
from quantum.network.model import Kind

NO_CLASS = -1

_SMALLEST_SHARE = 1e-25
"""Classes down to this fraction of the total get the full relative accuracy."""


@dataclass(frozen=True)
class Entry:
    probabilities: Floats
    method: str
    relative_error: float
    absolute_error: float
    sojourns: Floats
    """The expected time in each state from which a target can still be reached, in continuous time."""

    @property
    def total(self) -> float:
        return min(1.0, math.fsum(self.probabilities))

    @property
    def bounds(self) -> tuple[float, float]:
        error = self.total * self.relative_error
        return self.total - error, min(1.0, self.total + error + self.absolute_error)


def first_entry(
    chain: Chain, classes: Indices, time: float, kept: Flags | None = None, method: str | None = None,
    tolerance: float = 1e-10, smallest_share: float = _SMALLEST_SHARE,
) -> Entry:  # fmt: skip
    """The probability of entering each class of target states first, within the time.

    `classes` gives each target state's class. A run that takes an edge outside `kept` is lost.
    """
    effort.spend(1e-3 + 6e-8 * len(chain.targets))
    is_target, count = classes != NO_CLASS, int(classes.max(initial=NO_CLASS)) + 1
    graph = chain.graph if kept is None else chain.graph.keeping(kept)
    is_start = np.arange(chain.size) == START
    on_way = reached(graph, is_start, ~is_target) & reached(graph.transposed(with_values=False), is_target, ~is_start)
    states, sojourns = np.flatnonzero(on_way), np.zeros(chain.size)

    first = slice(graph.starts[1])
    initial = np.bincount(graph.columns[first], graph.values[first], chain.size).astype(np.float64)
    at_start = np.bincount(classes[is_target], initial[is_target], count).astype(np.float64)
    if len(states) == 0 or time == 0:
        return Entry(at_start, "graph search", 16 * EPSILON, 0.0, sojourns)

    if chain.kind is not Kind.CTMC:
        stepped = stepwise.entered(chain, kept, on_way, classes, initial, int(time))
        return Entry(
            stepped.values + at_start, stepped.method, float(stepped.relative_error), stepped.absolute_error, sojourns
        )

    system = graph.among(states)
    if kept is not None:
        system = System(system.rates, system.leak + (chain.graph.keeping(~kept) @ np.ones(chain.size))[states])
    edges = np.flatnonzero(is_target[graph.columns])
    sources = np.searchsorted(graph.starts, edges, "right") - 1
    edges, sources = edges[on_way[sources]], np.searchsorted(states, sources[on_way[sources]])
    into, rates = classes[graph.columns[edges]], graph.values[edges]
    fastest, is_entered = float(np.bincount(sources, rates).max()), np.bincount(into, minlength=count) > 0

    def entered(times: Floats) -> Floats:
        return np.bincount(into, rates * times[sources], count).astype(np.float64)

    def observe(times: Floats) -> Floats:
        shares = entered(times)[is_entered] / fastest
        return np.asarray(shares + smallest_share * shares.sum())

    question = Question(
        system=system, vector=initial[states], time=time, is_integral=True, is_forward=True, observe=observe,
        tolerance=tolerance,
    )  # fmt: skip
    estimate = transient.solve(question, method)
    sojourns[states] = estimate.values
    errors = float(np.max(estimate.relative_error)), estimate.absolute_error * fastest
    return Entry(entered(estimate.values) + at_start, estimate.method, *errors, sojourns)


def reaching(chain: Chain, holds: Flags, time: float) -> Entry:
    """The probability of reaching any state in `holds` within the time."""
    return first_entry(chain, np.where(holds, 0, NO_CLASS).astype(np.int32), time)
