"""All minimal cut sets as a zero-suppressed decision diagram, by Rauzy's algorithm, so that they need not be listed."""

from __future__ import annotations

import heapq
import math
import sys
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from quantum.engine.trees.diagrams import Diagram


class CutSets:
    """Node 0 has no set, and node 1 the empty one. Where the tree has a negation, working events are left out."""

    def __init__(self, diagram: Diagram) -> None:
        nodes = list(diagram.nodes[:2])
        unique: dict[tuple[int, int, int], int] = {}
        known: dict[tuple[int, int], int] = {}

        def node(level: int, high: int, low: int) -> int:
            if not high:
                return low
            number = unique.setdefault(key := (level, high, low), len(nodes))
            if number == len(nodes):
                nodes.append(key)
            return number

        def without(sets: int, smaller: int) -> int:
            """The node of the sets that hold none of the smaller sets."""
            level, high, low = nodes[sets]
            other = nodes[smaller]
            while other[0] < level:
                smaller = other[2]
                other = nodes[smaller]
            if not (sets and smaller):
                return sets
            if smaller in (1, sets):
                return 0
            result = known.get((sets, smaller))
            if result is None:
                if other[0] == level:
                    result = node(level, without(without(high, other[1]), other[2]), without(low, other[2]))
                else:
                    result = node(level, without(high, smaller), without(low, smaller))
                known[sets, smaller] = result
            return result

        limit, minimal = sys.getrecursionlimit(), [0, 1]
        sys.setrecursionlimit(limit + 2 * len(diagram.events))
        try:
            for level, high, low in diagram.nodes[2:]:
                minimal.append(node(level, without(minimal[high], minimal[low]), minimal[low]))
        finally:
            sys.setrecursionlimit(limit)
        self._root = minimal[diagram.root]
        used = {self._root}
        for number in range(self._root, 1, -1):
            if number in used:
                used.update(nodes[number][1:])
        self._nodes = {number: nodes[number] for number in sorted(used) if number > 1}

    def by_order(self) -> list[int]:
        """How many cut sets have no event, one event, and so on."""
        counts: dict[int, list[int]] = {0: [], 1: [1]}
        for number, (_, high, low) in self._nodes.items():
            counts[number] = list(map(sum, zip_longest([0, *counts[high]], counts[low], fillvalue=0)))
        return counts[self._root]

    def lowest_orders(self) -> dict[int, int]:
        """For the level of each event that is in a set, the size of the smallest such set."""
        below: dict[int, float] = {0: math.inf, 1: 0}
        for number, (_, high, low) in self._nodes.items():
            below[number] = min(1 + below[high], below[low])
        above, orders = {self._root: 0}, dict[int, int]()
        for number, (level, high, low) in reversed(self._nodes.items()):
            for child, size in ((high, above[number] + 1), (low, above[number])):
                above[child] = min(size, above.get(child, size))
            order = above[number] + 1 + int(below[high])
            orders[level] = min(order, orders.get(level, order))
        return orders

    def sum_of_products(self, chances: Sequence[float]) -> float:
        sums = {0: 0.0, 1: 1.0}
        for number, (level, high, low) in self._nodes.items():
            sums[number] = chances[level] * sums[high] + sums[low]
        return sums[self._root]

    def most_probable(self, chances: Sequence[float]) -> Iterator[tuple[tuple[int, ...], float]]:
        """Each set with its product, the greatest first."""
        best = {0: -1.0, 1: 1.0}
        for number, (level, high, low) in self._nodes.items():
            best[number] = max(chances[level] * best[high], best[low])
        waiting: list[tuple[float, tuple[int, ...], int, float]] = [(0.0, (), self._root, 1.0)] if self._root else []
        while waiting:
            _, taken, number, product = heapq.heappop(waiting)
            while number > 1:
                level, high, low = self._nodes[number]
                ways = [((*taken, level), high, product * chances[level]), (taken, low, product)]
                (taken, number, product), other = ways if chances[level] * best[high] >= best[low] else ways[::-1]
                if other[1]:
                    heapq.heappush(waiting, (-other[2] * best[other[1]], *other))
            yield taken, product
