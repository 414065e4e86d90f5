"""The order among a cause's events, and its most probable path.

Both look at the runs that reach the hazard with only the cause's events, using them the fewest times. One event
precedes another if its first occurrence does so on all of them.

The chain is read as sparse rows of edges, and each state has a row of `marks`. A search from the start relaxes the
edges that have only the cause's events, with a ring as its queue, until no mark changes. Passes backwards then mark the
states on a run to the hazard with the fewest events. Last, each event's predecessors are intersected over those runs.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from quantum.engine.causes.basic_events import BITS, BasicEvents, members
from quantum.engine.causes.simultaneity import Pairs, order_in_steps
from quantum.engine.kernels import Flags, Floats, Indices, Ints, kernel
from quantum.engine.markov.chain import START, Chain
from quantum.network.model import Kind

_FAR = 1 << 60
# A row of `marks`: the fewest events to the state, the best edge into it, whether it waits in the ring,
# whether a run with the fewest events goes on from it to the hazard, then the events that always come before it.
_EVENTS, _EDGE, _WAITING, _USEFUL, _BEFORE = range(5)


class _LabelledEdges(NamedTuple):
    """The edges of state s are starts[s] to starts[s + 1]."""

    starts: Ints
    targets: Indices
    labels: Indices


class _SearchSpace(NamedTuple):
    """What a search writes. Each array has one row for each state."""

    marks: Ints
    best: Floats
    """The least cost among the runs to the state that have the fewest events."""
    ring: Indices
    visited: Indices


@kernel
def _search(
    graph: _LabelledEdges, costs: Floats, hazard: Flags, allowed: Flags, adds: Ints, lengths: Ints, space: _SearchSpace
) -> int:
    """Fill `marks` for the states that allowed labels reach. These are listed in `visited`; returns their number."""
    starts, targets, labels = graph
    marks, best, ring, visited = space
    width = adds.shape[1]
    marks[START, _EVENTS] = 0
    best[START] = 0.0
    ring[0] = visited[0] = START
    head, tail, count = 0, 1, 1
    while head < tail:
        state = ring[head % len(ring)]
        head += 1
        marks[state, _WAITING] = 0
        for edge in range(starts[state], starts[state + 1]):
            label, target = labels[edge], targets[edge]
            events = marks[state, _EVENTS] + lengths[label]
            if not allowed[label] or events > marks[target, _EVENTS]:
                continue
            if marks[target, _EVENTS] == _FAR:
                visited[count] = target
                count += 1
            changed = fewer = events < marks[target, _EVENTS]
            marks[target, _EVENTS] = events
            for word in range(width):
                before = marks[state, _BEFORE + word] | adds[label, word]
                if not fewer:
                    before &= marks[target, _BEFORE + word]
                changed |= before != marks[target, _BEFORE + word]
                marks[target, _BEFORE + word] = before
            if fewer or best[state] + costs[edge] < best[target]:
                best[target] = best[state] + costs[edge]
                marks[target, _EDGE] = edge
                changed = True
            if changed and not marks[target, _WAITING]:
                marks[target, _WAITING] = 1
                ring[tail % len(ring)] = target
                tail += 1

    fewest = _FAR
    for state in visited[:count]:
        if hazard[state] and marks[state, _EVENTS] < fewest:
            fewest = marks[state, _EVENTS]
    changed = True
    while changed:
        changed = False
        for place in range(count - 1, -1, -1):
            state = visited[place]
            if not marks[state, _USEFUL]:
                useful = hazard[state] and marks[state, _EVENTS] == fewest
                for edge in range(starts[state], starts[state + 1]):
                    label, target = labels[edge], targets[edge]
                    if allowed[label] and marks[target, _USEFUL]:
                        useful |= marks[state, _EVENTS] + lengths[label] == marks[target, _EVENTS]
                marks[state, _USEFUL] = useful
                changed |= useful
    return count


@kernel
def _predecessors(
    graph: _LabelledEdges, allowed: Flags, label_starts: Ints, label_events: Ints,
    marks: Ints, visited: Indices, predecessors: Ints,
) -> None:  # fmt: skip
    """Leave in each event's row those events that came before it wherever it occurs."""
    starts, targets, labels = graph
    for state in visited:
        for edge in range(starts[state], starts[state + 1]):
            label, target = labels[edge], targets[edge]
            first, last = label_starts[label], label_starts[label + 1]
            if (
                allowed[label]
                and marks[target, _USEFUL]
                and marks[state, _EVENTS] + last - first == marks[target, _EVENTS]
            ):
                for word in range(predecessors.shape[1]):
                    before = marks[state, _BEFORE + word]
                    for event in label_events[first:last]:
                        predecessors[event, word] &= before
                        if event // BITS == word:
                            before |= 1 << event % BITS


class Ordering:
    """Orders the events of causes. It keeps its arrays, so a cause costs only as much as the states that it reaches."""

    def __init__(self, chain: Chain, hazard: Flags, events: BasicEvents, costs: Floats) -> None:
        self._chain, self._hazard, self._events, self._costs = chain, hazard, events, costs
        self._marks = np.zeros((chain.size, _BEFORE + events.sets.shape[1]), np.int64)
        self._marks[:, _EVENTS] = _FAR
        self._best = np.zeros(chain.size)
        self._ring, self._visited = np.zeros(chain.size, np.int32), np.zeros(chain.size, np.int32)

    def of(self, cause: Ints) -> tuple[Pairs, Pairs, list[int]]:
        """The pairs whose first event is never the later, those where it is earlier, and the most probable path."""
        chain, events, marks = self._chain, self._events, self._marks
        graph = _LabelledEdges(chain.starts, chain.targets, chain.edge_labels)
        allowed = np.count_nonzero(events.sets & ~cause, axis=1) == 0
        space = _SearchSpace(marks, self._best, self._ring, self._visited)
        count = _search(graph, self._costs, self._hazard, allowed, events.sets, np.diff(events.starts), space)
        visited = self._visited[:count]
        predecessors = np.tile(cause, (len(events.names), 1))
        _predecessors(graph, allowed, events.starts, events.flat, marks, visited, predecessors)

        ends = visited[self._hazard[visited] & (marks[visited, _USEFUL] == 1)]
        state, path = int(ends[self._best[ends].argmin()]), []
        while state != START:
            path.append(int(marks[state, _EDGE]))
            state = int(chain.sources[path[-1]])
        if chain.kind is Kind.CTMC or len(members(cause)) < 2:
            weak = strict = {(earlier, later) for later in members(cause) for earlier in members(predecessors[later])}
        else:
            edges = np.flatnonzero((marks[:, _USEFUL] == 1)[chain.targets] & allowed[chain.edge_labels])
            counts = marks[chain.sources[edges], _EVENTS] + np.diff(events.starts)[chain.edge_labels[edges]]
            edges = edges[counts == marks[chain.targets[edges], _EVENTS]]
            weak, strict = order_in_steps(
                chain, self._hazard, events, cause, edges, marks[chain.sources[edges], _BEFORE:]
            )
        marks[visited] = 0
        marks[visited, _EVENTS] = _FAR
        return weak, strict, path[::-1]
