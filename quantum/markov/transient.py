"""The probability of entering each class of target states within a time.

Both methods find the expected time spent in each state, and multiply it by the rates into the targets. Both only add
and multiply non-negative numbers, so a probability of 1e-20 is as accurate, relative to its size, as one of 0.1.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.csgraph import breadth_first_order

from quantum import progress
from quantum.errors import ModelError
from quantum.kernels import Flags, Floats, Indices, kernel
from quantum.markov.chain import START, Chain

NO_CLASS = -1
MAX_DENSE_STATES = 12_000
MAX_SECONDS = 1800

_TRUNCATION = 1e-10
_SMALLEST_SHARE = 1e-25
"""Classes down to this fraction of the total get the full relative accuracy."""
_MAX_STEPS = 2e8
_TAYLOR_TERMS = 26
_FLUSH = 1e-150
"""Smaller entries become zero, as products of denormal numbers are very slow."""
_EPSILON = float(np.finfo(np.float64).eps)

# Rough speeds for choosing a method. They are constants so that an input always gets the same one.
_SPARSE_ENTRIES_PER_SECOND = 1e9
_DENSE_FLOPS_PER_SECOND = 1e11


@dataclass(frozen=True)
class Entry:
    probabilities: Floats
    method: str
    relative_error: float = 0.0
    absolute_error: float = 0.0

    @property
    def total(self) -> float:
        return min(1.0, math.fsum(self.probabilities))

    @property
    def bounds(self) -> tuple[float, float]:
        error = self.total * self.relative_error
        return self.total - error, min(1.0, self.total + error + self.absolute_error)


@dataclass(frozen=True)
class _Transient:
    """The states on the way to a target. `leak` is the rate of leaving them, and `entry` that into each class."""

    initial: Floats
    rates: csr_array
    leak: Floats
    entry: csr_array

    @property
    def exit_rates(self) -> Floats:
        return np.asarray(self.rates.sum(axis=1) + self.leak)


def reachable(graph: csr_array, origin: int) -> Flags:
    found = np.zeros(graph.shape[0], np.bool_)
    found[breadth_first_order(graph, origin, return_predecessors=False)] = True
    return found


def _restrict(chain: Chain, classes: Indices, class_count: int, kept: Flags | None) -> tuple[_Transient, Floats]:
    """The part that matters, and the probability of starting in each class."""
    is_target = classes != NO_CLASS
    part = (chain if kept is None else chain.keeping(kept)).stopped_at(is_target)
    graph = part.matrix(part.rates)
    # Nothing leads to the start, so its row in the reversed graph is free to lead to all targets.
    backwards, targets = graph.T.tocsr(), np.flatnonzero(is_target).astype(np.int32)
    indices, starts = np.concatenate([targets, backwards.indices]), backwards.indptr + np.int32(len(targets))
    starts[START] = 0
    on_way = reachable(graph, START) & reachable(
        csr_array((np.ones(len(indices)), indices, starts), graph.shape), START
    )
    on_way[is_target] = on_way[START] = False

    leaves = ~on_way[chain.targets] if kept is None else ~(on_way[chain.targets] & kept)
    leak = np.bincount(chain.sources[leaves], chain.rates[leaves], chain.size).astype(np.float64)
    into = csr_array((np.ones(len(targets)), (targets, classes[targets])), shape=(chain.size, class_count))
    entry = graph @ into
    states = np.flatnonzero(on_way)
    initial = graph[[START]].toarray()[0]
    return _Transient(initial[states], graph[states][:, states], leak[states], entry[states]), initial @ into


def first_entry(
    chain: Chain, classes: Indices, time: float, kept: Flags | None = None, method: str | None = None
) -> Entry:
    """`classes` gives each target state's class. A run that takes an edge outside `kept` is lost."""
    transient, at_start = _restrict(chain, classes, int(classes.max(initial=NO_CLASS)) + 1, kept)
    size = len(transient.initial)
    if size == 0 or time == 0:
        return Entry(at_start, "graph search", 16 * _EPSILON)
    rate = 1.02 * float(transient.exit_rates.max())
    solve = {"uniformisation": _uniformise, "squaring": _square}[method or _cheaper_method(transient, rate * time)]
    entry = solve(transient, rate, time)
    return Entry(entry.probabilities + at_start, entry.method, entry.relative_error, entry.absolute_error)


def _most_jumps(mean: float) -> float:
    """More Poisson events than this have a probability that underflows."""
    return mean + 40 * math.sqrt(mean) + 250


def _cheaper_method(transient: _Transient, jumps: float) -> str:
    size = len(transient.initial)
    steps = jumps + 10 * math.sqrt(jumps) + 20
    seconds = {}
    if steps <= _MAX_STEPS:
        seconds["uniformisation"] = steps * (transient.rates.nnz + 4 * size + 100) / _SPARSE_ENTRIES_PER_SECOND
    if size <= MAX_DENSE_STATES and jumps < 1e30:
        products = math.log2(_most_jumps(jumps)) * 2 * size**3 / _DENSE_FLOPS_PER_SECOND
        seconds["squaring"] = products + _TAYLOR_TERMS * transient.rates.nnz * size / _SPARSE_ENTRIES_PER_SECOND + 1e-3
    if min(seconds.values(), default=math.inf) > MAX_SECONDS:
        raise ModelError(
            f"the chain is too stiff for its size: {size:,} states, and its fastest rate times the mission time is "
            f"{jumps:.2g}. Stiff chains are solved up to {MAX_DENSE_STATES:,} states; drop the rates of the fastest "
            "transitions so that they take no time, or shorten the mission"
        )
    return min(seconds, key=lambda name: seconds[name])


def _poisson_tails(mean: float) -> tuple[int, Floats]:
    """P(N > k) from some k on. Before that it is 1."""
    mode = int(mean)
    first = max(0, int(mean - 10 * math.sqrt(mean)))
    below = np.cumprod(np.arange(mode, first, -1) / mean)[::-1]
    above = np.cumprod(mean / np.arange(mode + 1, int(_most_jumps(mean))))
    at_least = np.cumsum(np.concatenate([below, [1.0], above, [0.0]])[::-1])[::-1]
    return first, at_least[1:] / at_least[0]


@kernel
def _steps(
    starts: Indices, sources: Indices, chances: Floats, stay: Floats, weights: Floats, vectors: Floats, sojourn: Floats
) -> None:
    """One jump for each weight. The distribution is in vectors[0] before and, after an even number, again."""
    for step in range(len(weights)):
        now, then = vectors[step & 1], vectors[1 - (step & 1)]
        for state in range(len(stay)):
            sojourn[state] += weights[step] * now[state]
            mass = stay[state] * now[state]
            for entry in range(np.uint32(starts[state]), np.uint32(starts[state + 1])):
                mass += chances[entry] * now[np.uint32(sources[entry])]
            then[state] = mass if mass > _FLUSH else 0.0


def _uniformise(transient: _Transient, rate: float, time: float) -> Entry:
    size = len(transient.initial)
    incoming = transient.rates.T.tocsr()
    arrays = incoming.indptr.astype(np.int32), incoming.indices.astype(np.int32), incoming.data / rate
    stay = 1 - transient.exit_rates / rate
    first, tails = _poisson_tails(rate * time)
    vectors, sojourn = np.stack([transient.initial, np.zeros(size)]), np.zeros(size)
    slice_steps = 2 * max(1, min(50_000_000 // (incoming.nnz + 4 * size), 4 + int(math.sqrt(rate * time)) // 4))
    entry = transient.entry.T.tocsr() / rate
    step = 0
    while True:
        places = np.arange(step, step + slice_steps) - first
        weights = np.where(places < 0, 1.0, tails[np.clip(places, 0, len(tails) - 1)])
        _steps(*arrays, stay, weights, vectors, sojourn)
        step += slice_steps
        progress.status(f"Solving: step {step:,} of about {rate * time + 10 * math.sqrt(rate * time) + 20:,.0f}")
        # What has not yet arrived can still do so only if there are more jumps than so far.
        missing = float(weights[-1] * vectors[0].sum())
        if missing <= _TRUNCATION:
            probabilities = entry @ sojourn
            if missing <= _TRUNCATION * max(probabilities.min(), _SMALLEST_SHARE * probabilities.sum()):
                rounding = step * _EPSILON * (4 + math.sqrt(np.diff(incoming.indptr).max()))
                return Entry(probabilities, "uniformisation", rounding, missing + step * size * _FLUSH)


def _square(transient: _Transient, rate: float, time: float) -> Entry:
    """Doubles a tiny interval until it is the whole time, so the cost grows with log(rate * time)."""
    size = len(transient.initial)
    doublings = math.ceil(math.log2(_most_jumps(rate * time)))
    jumps = rate * time / 2**doublings
    jump = (transient.rates / rate + diags_array(1 - transient.exit_rates / rate)).tocsr()
    leak = transient.leak / rate

    # The first interval, by uniformisation. Column `size` is the probability of having left.
    matrix = np.zeros((size, size + 1))
    diagonal = np.diag_indices(size)
    matrix[diagonal] = 1
    series = 1.0
    for term in range(_TAYLOR_TERMS, 0, -1):
        matrix = jump @ matrix
        matrix[:, size] += leak * series
        matrix *= jumps / term
        matrix[diagonal] += 1
        series = 1 + series * jumps / term
    sojourn, vector = np.zeros(size), transient.initial
    for tail in _poisson_tails(jumps)[1][:_TAYLOR_TERMS]:
        sojourn += vector * (tail / rate)
        vector = vector @ jump

    for doubling in range(doublings):
        progress.status(f"Solving: squaring {doubling + 1} of {doublings}")
        # Rounding errors in the row sums would double with every squaring.
        matrix /= matrix.sum(axis=1, keepdims=True)
        matrix[matrix < _FLUSH] = 0
        sojourn += (sojourn @ matrix)[:size]
        if doubling + 1 < doublings:
            left = matrix[:, size].copy()
            matrix = matrix[:, :size] @ matrix
            matrix[:, size] += left
    truncation = 2.0**doublings / math.factorial(_TAYLOR_TERMS)
    rounding = 8 * _EPSILON * (doublings + _TAYLOR_TERMS) * (size + 8)
    return Entry(sojourn @ transient.entry, "squaring", truncation + rounding, 2.0**doublings * size**2 * _FLUSH)
