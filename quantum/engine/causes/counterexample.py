"""The most probable paths to a hazard within the mission time, and their union as a chain."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
from scipy.sparse.csgraph import dijkstra

from quantum import progress
from quantum.engine.causes import duration
from quantum.engine.causes.shortest_paths import Arrival, ShortestPaths
from quantum.engine.kernels import Flags, Floats
from quantum.engine.markov import stepwise
from quantum.engine.markov.chain import START, Chain
from quantum.engine.markov.transient import NO_CLASS, Entry, first_entry
from quantum.network.model import Kind
from quantum.results.hazards import Subgraph

_MAX_EXTRA_CANDIDATES = 2000
_GROWTH = 1.2

Folded = tuple[tuple[tuple[int, ...], int], ...]
"""A path as runs of edges, each with the number of times that it repeats."""


def edge_costs(chain: Chain, time: float) -> Floats:
    """-log of the probability that an edge is taken before an exponential deadline whose mean is the mission time.

    Unlike the jump chain's probabilities, these know that slow steps rarely fit into a short mission. By Chernoff's
    bound, a path's probability within the mission time is at most exp(1 - cost).
    """
    leaving = chain.departures + (1 / time if time else 0)
    leaving[: chain.starts[1]] = 1
    with np.errstate(divide="ignore"):
        costs = np.maximum(np.log(leaving / chain.rates), 1e-300)
    costs[chain.targets == chain.sources] = np.inf  # waiting is a part of every path
    return costs


@dataclass(frozen=True)
class Counterexample:
    paths: list[tuple[Folded, float]]
    is_ranked: bool
    """Whether it is proven that no other path is more probable than the last."""
    subgraph: Subgraph


class _Folder:
    """Writes out paths. They share their beginnings, so each arrival is folded once."""

    def __init__(self, chain: Chain, paths: ShortestPaths) -> None:
        self._sources, self._paths = chain.sources, paths
        self._known: dict[tuple[int, int], tuple[Folded, tuple[int, ...], tuple[int, ...]]] = {(START, 0): ((), (), ())}

    def fold(self, arrival: Arrival) -> Folded:
        key, pending = (arrival.previous, arrival.rank), []
        while key not in self._known:
            arrival = self._paths.arrival(*key)
            pending.append((key, arrival))
            key = arrival.previous, arrival.rank
        runs, tail, states = self._known[key]
        for key, arrival in reversed(pending):
            tail, states = (*tail, arrival.edge), (*states, arrival.previous)
            if key[0] in states:
                cut = states.index(key[0])
                if cut == 0 and runs and runs[-1][0] == tail:
                    runs = (*runs[:-1], (tail, runs[-1][1] + 1))
                else:
                    if cut:
                        runs = (*runs, (tail[:cut], 1))
                    runs = (*runs, (tail[cut:], 1))
                tail = states = ()
            self._known[key] = runs, tail, states
        return (*runs, (tail, 1))


class PathProbabilities:
    def __init__(self, chain: Chain, time: float) -> None:
        self._chain, self._time = chain, time
        self._runs: dict[tuple[int, ...], tuple[float, list[tuple[float, int]]]] = {}

    def _run(self, edges: tuple[int, ...]) -> tuple[float, list[tuple[float, int]]]:
        if edges not in self._runs:
            chain, chosen = self._chain, list(edges)
            sources = chain.sources[chosen]
            exits = chain.departures[chosen]
            delays = Counter(exits[sources != START].tolist())
            self._runs[edges] = math.prod((chain.rates[chosen] / exits).tolist()), list(delays.items())
        return self._runs[edges]

    def of(self, paths: Sequence[Folded]) -> list[float]:
        jumps, kinds = [], []
        distinct: dict[frozenset[tuple[float, int]], int] = {}
        for path in paths:
            probability, delays = 1.0, dict[float, int]()
            for edges, repeats in path:
                chance, counts = self._run(edges)
                probability *= chance**repeats
                for rate, count in counts:
                    delays[rate] = delays.get(rate, 0) + count * repeats
            jumps.append(probability)
            kinds.append(distinct.setdefault(frozenset(delays.items()), len(distinct)))
        waits = [dict(sorted(kind)) for kind in distinct]
        if self._chain.kind is Kind.CTMC:
            in_time = duration.within(waits, self._time).tolist()
        else:
            in_time = [stepwise.all_within(wait, int(self._time)) for wait in waits]
        return [probability * in_time[kind] for probability, kind in zip(jumps, kinds, strict=True)]


def counterexample(
    chain: Chain, hazard: Flags, time: float, costs: Floats, count: int, whole: Entry, bound: float | None
) -> Counterexample:
    """The chain must stop at the hazard. `whole` is its solution, and `bound` the requirement, if any."""
    shortest = ShortestPaths(chain, hazard, costs)
    folder, probabilities, arrivals = _Folder(chain, shortest), PathProbabilities(chain, time), iter(shortest)
    paths: list[tuple[Folded, float]] = []
    taken, wanted, is_ranked = 0, count, False
    while not is_ranked and wanted > 0:
        progress.status(f"Finding the {count:,} most probable paths")
        batch = list(islice(arrivals, wanted))
        folded = [folder.fold(arrival) for arrival in batch]
        paths += [path for path in zip(folded, probabilities.of(folded), strict=True) if path[1] > 0]
        paths = sorted(paths, key=lambda path: -path[1])[:count]
        is_ranked = len(batch) < wanted or (len(paths) == count and math.exp(1 - batch[-1].cost) <= paths[-1][1])
        taken += len(batch)
        wanted = min(taken, count + _MAX_EXTRA_CANDIDATES - taken)

    kept = np.zeros(len(costs), np.bool_)
    kept[list({edge for edges in {edges for path, _ in paths for edges, _ in path} for edge in edges})] = True
    classes, loops = np.where(hazard, 0, NO_CLASS).astype(np.int32), chain.targets == chain.sources
    entry = whole if kept.all() else first_entry(chain, classes, time, kept | loops)
    if bound is not None and entry.bounds[0] <= bound < whole.bounds[0]:
        # More paths would mostly go round the same loops, so grow by the best path through each other edge.
        onwards = dijkstra(chain.matrix(costs).T, indices=np.flatnonzero(hazard), min_only=True)
        through = shortest.distances[chain.sources] + costs + onwards[chain.targets]
        ranking = np.sort(through[~kept & np.isfinite(through)])
        size = 0
        while entry.bounds[0] <= bound and size < len(ranking):
            size = min(len(ranking), math.ceil(size * _GROWTH + 1))
            kept |= through <= ranking[size - 1] * (1 + 1e-12)
            entry = first_entry(chain, classes, time, kept | loops)
    states = len(np.unique(chain.targets[kept]))
    subgraph = Subgraph(states, int(kept[chain.starts[1] :].sum()), min(entry.total, whole.total))
    return Counterexample(paths, is_ranked, subgraph)
