"""The k shortest paths, loops included, by the recursive enumeration algorithm of Jimenez and Marzal."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from quantum.engine.kernels import Flags, Floats
from quantum.engine.markov.chain import START, Chain

GOAL = -1
"""A state after all hazard states."""


class Arrival(NamedTuple):
    """A path, as the path of some rank to the state before its last edge."""

    cost: float
    previous: int
    edge: int
    rank: int


class ShortestPaths:
    def __init__(self, chain: Chain, hazard: Flags, costs: Floats) -> None:
        self._chain, self._hazard, self._costs = chain, hazard, costs
        self.distances, self._parents = dijkstra(chain.matrix(costs), indices=START, return_predecessors=True)
        self._incoming = chain.matrix(np.arange(len(costs), dtype=np.int32)).tocsc()
        self._found: dict[int, list[Arrival]] = {START: [Arrival(0.0, START, -1, 0)]}
        self._candidates: dict[int, list[Arrival]] = {START: []}
        self._exhausted = {START}

    def __iter__(self) -> Iterator[Arrival]:
        """Paths to the goal, the cheapest first."""
        found = self._open(GOAL)
        rank = 0
        while rank < len(found):
            yield found[rank]
            rank += 1
            if rank == len(found):
                self._extend(GOAL)

    def arrival(self, state: int, rank: int) -> Arrival:
        return self._open(state)[rank]

    def _open(self, state: int) -> list[Arrival]:
        """The paths found to a state. At first that is the shortest, and every other edge into it is a candidate."""
        if state not in self._found:
            if state == GOAL:
                sources = np.flatnonzero(self._hazard)
                edges, costs = np.full(len(sources), -1), self.distances[sources]
            else:
                span = slice(*self._incoming.indptr[state : state + 2])
                sources, edges = self._incoming.indices[span], self._incoming.data[span]
                costs = self.distances[sources] + self._costs[edges]
            arrivals = zip(costs.tolist(), sources.tolist(), edges.tolist(), strict=True)
            candidates = sorted(Arrival(cost, source, edge, 0) for cost, source, edge in arrivals if cost < math.inf)
            # Ties must follow Dijkstra's tree, or shortest paths could run in a circle.
            first = [arrival for arrival in candidates if state == GOAL or arrival.previous == self._parents[state]][:1]
            self._found[state] = first
            self._candidates[state] = [arrival for arrival in candidates if arrival is not first[0]]
        return self._found[state]

    def _extend(self, goal: int) -> None:
        """Find the next path to a state. The recursion is a stack, as paths can be thousands of edges long."""
        stack = [goal]
        while True:
            last = self._found[stack[-1]][-1]
            if last.rank + 1 < len(self._open(last.previous)) or last.previous in self._exhausted:
                break
            stack.append(last.previous)
        for state in reversed(stack):
            _, previous, edge, rank = self._found[state][-1]
            candidates, before = self._candidates[state], self._found[previous]
            if rank + 1 < len(before):
                cost = before[rank + 1].cost + (0.0 if state == GOAL else float(self._costs[edge]))
                heapq.heappush(candidates, Arrival(cost, previous, edge, rank + 1))
            if candidates:
                self._found[state].append(heapq.heappop(candidates))
            else:
                self._exhausted.add(state)
