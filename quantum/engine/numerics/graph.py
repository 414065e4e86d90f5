"""What follows from the edges alone: reachability, strongly connected components and their depths.

The edges of state s are columns[starts[s]:starts[s + 1]]. Reachability and depths are breadth-first searches with an
array as their queue. The components come from Tarjan's algorithm, with its recursion kept in arrays.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from quantum.engine.kernels import Flags, Indices, Ints, kernel
from quantum.engine.numerics.matrix import Matrix


@kernel
def _search(starts: Ints, columns: Indices, allowed: Flags, found: Flags, queue: Indices) -> None:
    count = 0
    for state in range(len(found)):
        queue[count] = state
        count += found[state]
    head = 0
    while head < count:
        for entry in range(starts[queue[head]], starts[queue[head] + 1]):
            state = columns[entry]
            if allowed[state] and not found[state]:
                found[state] = True
                queue[count] = state
                count += 1
        head += 1


def reached(graph: Matrix, origins: Flags, through: Flags) -> Flags:
    """The origins, and the states of `through` to which a path within it leads from them."""
    found = origins.copy()
    _search(graph.starts, graph.columns, np.ascontiguousarray(through), found, np.empty(graph.size + 1, np.int32))
    return found


@kernel
def _tarjan(starts: Ints, columns: Indices, blocks: Indices, work: Indices, following: Ints) -> None:
    numbers, lowest, pending, path = work[0], work[1], work[2], work[3]
    visited = waiting = block = 0
    for root in range(len(blocks)):
        depth, state = 0, root
        is_new = numbers[root] == 0
        while is_new or depth:
            if is_new:
                visited += 1
                numbers[state] = lowest[state] = visited
                following[state] = starts[state]
                pending[waiting] = path[depth] = state
                waiting += 1
                depth += 1
                is_new = False
            state = path[depth - 1]
            for entry in range(following[state], starts[state + 1]):
                target = columns[entry]
                if numbers[target] == 0:
                    following[state] = entry  # seen again on return, to take over its lowest
                    state, is_new = target, True
                    break
                if blocks[target] < 0 and lowest[target] < lowest[state]:
                    lowest[state] = lowest[target]
            if not is_new:
                depth -= 1
                if lowest[state] == numbers[state]:
                    while blocks[state] < 0:
                        waiting -= 1
                        blocks[pending[waiting]] = block
                    block += 1


@kernel
def _depths(
    starts: Ints, columns: Indices, blocks: Indices, roots: Ints, distances: Indices, queue: Indices,
    within: Indices, onwards: Indices,
) -> None:  # fmt: skip
    for block in range(len(roots)):
        queue[0], distances[roots[block]] = roots[block], 1
        head, count = 0, 1
        while head < count:
            state = queue[head]
            head += 1
            within[block] = distances[state]
            for entry in range(starts[state], starts[state + 1]):
                target = columns[entry]
                if blocks[target] != block:
                    onwards[block] = max(onwards[block], onwards[blocks[target]])
                elif not distances[target]:
                    distances[target] = distances[state] + 1
                    queue[count] = target
                    count += 1
        onwards[block] += within[block]


@dataclass(frozen=True)
class Blocks:
    """The strongly connected components. No edge leads to a block with a higher number."""

    graph: Matrix
    of_state: Indices

    @cached_property
    def sizes(self) -> Ints:
        return np.bincount(self.of_state)

    @cached_property
    def first_states(self) -> Ints:
        first = np.empty(len(self.sizes), np.int64)
        first[self.of_state[::-1]] = np.arange(self.graph.size)[::-1]
        return first

    def closed(self) -> Flags:
        """For each state, whether its block cannot be left."""
        numbers = self.of_state[self.graph.columns]
        has_edges = np.flatnonzero(np.diff(self.graph.starts))
        is_closed = np.ones(len(self.sizes), np.bool_)
        if len(has_edges):
            source_blocks = self.of_state[has_edges]
            is_closed[source_blocks[np.minimum.reduceat(numbers, self.graph.starts[has_edges]) < source_blocks]] = False
        return is_closed[self.of_state]

    def depths(self) -> tuple[int, int]:
        """The most steps needed to cross one block from its first state, and to cross a series of blocks."""
        scratch, (within, onwards) = np.zeros((2, self.graph.size), np.int32), np.zeros((2, len(self.sizes)), np.int32)
        graph = self.graph.starts, self.graph.columns
        _depths(*graph, self.of_state, self.first_states, scratch[0], scratch[1], within, onwards)
        return int(within.max()), int(onwards.max())


def blocks(graph: Matrix) -> Blocks:
    of_state = np.full(graph.size, -1, np.int32)
    _tarjan(graph.starts, graph.columns, of_state, np.zeros((4, graph.size), np.int32), np.empty(graph.size, np.int64))
    return Blocks(graph, of_state)
