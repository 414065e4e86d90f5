"""A gate as a binary decision diagram: its exact probability, and each event's importance."""

from __future__ import annotations

import operator
import os
from collections.abc import Mapping, Sequence
from functools import cache, reduce
from itertools import pairwise
from typing import Any, ClassVar

import numpy as np
from oxidd.bdd import BDDManager

from quantum.engine.kernels import Floats
from quantum.errors import ModelError
from quantum.expressions.tree import Apply, Constant, Expression, Name
from quantum.network.given_tree import GivenTree, names_in

MAX_NODES = 1 << 24

_CACHE = 1 << 16
_FEW_EVENTS = 32


def _at_least(count: int, inputs: Sequence[Any], true: Any) -> Any:
    enough = [true, *[~true] * count]
    for operand in reversed(inputs):
        enough[1:] = [operand.ite(fewer, same) for fewer, same in pairwise(enough)]
    return enough[-1]


def _connected(kind: str, bounds: Sequence[int], inputs: Sequence[Any], true: Any) -> Any:
    match kind:
        case "atleast" | "cardinality":
            enough = _at_least(bounds[0], inputs, true)
            return enough & ~_at_least(bounds[1] + 1, inputs, true) if bounds[1:] else enough
        case "imply":
            return ~inputs[0] | inputs[1]
    join = {"and": operator.and_, "nand": operator.and_, "xor": operator.xor, "iff": operator.xor}.get(
        kind, operator.or_
    )
    joined = reduce(join, reversed(inputs))
    return ~joined if kind in ("not", "nand", "nor", "iff") else joined


def _new_manager(events: int) -> BDDManager:
    manager = BDDManager(MAX_NODES, _CACHE, 1)
    manager.add_vars(events)
    return manager


@cache
def _shared_manager(process: int) -> BDDManager:
    """A manager that is dropped soon after its start can leave its threads behind, so small diagrams share one."""
    return _new_manager(_FEW_EVENTS)


class Diagram:
    """Nodes 0 and 1 are false and true. Every other comes after its two children, and `events[level]` is its event."""

    has_started_threads: ClassVar[bool] = False
    """OxiDD's threads outlive their work, and it can crash in a process that is forked from theirs."""

    def __init__(self, tree: GivenTree, top: str, houses: Mapping[str, bool]) -> None:
        self.events, self.gates = _depth_first(tree, top)
        Diagram.has_started_threads = True
        manager = _shared_manager(os.getpid()) if len(self.events) <= _FEW_EVENTS else _new_manager(len(self.events))
        known: dict[str, Any] = {name: manager.var(level) for level, name in enumerate(self.events)}
        known |= {name: known[name] | known[common] for name, common in tree.common_causes.items() if name in known}
        known |= {name: manager.true() if holds else manager.false() for name, holds in houses.items()}

        def built(formula: Expression | None) -> Any:
            if isinstance(formula, Apply):
                count = {"atleast": 1, "cardinality": 2}.get(formula.operator, 0)
                bounds = [int(bound.value) for bound in formula.arguments[:count] if isinstance(bound, Constant)]
                return _connected(formula.operator, bounds, [*map(built, formula.arguments[count:])], manager.true())
            if isinstance(formula, Name):
                return known[str(formula)]
            return manager.true() if formula == Constant(1) else manager.false()

        try:
            for name in (name for name in tree.gates if name in self.gates):
                known[name] = built(tree.gates[name].value)
        except MemoryError:
            raise ModelError(
                f"the decision diagram of '{top}' has more than {MAX_NODES:,} nodes", tree.gates[top].location
            ) from None
        self.nodes = [(len(self.events), 0, 0), (len(self.events), 1, 1)]
        """Each node as its level, and its children for failed and for working."""
        numbers, pending = {manager.false(): 0, manager.true(): 1}, [(known[top], None)]
        while pending:
            function, children = pending.pop()
            if children:
                numbers[function] = len(self.nodes)
                self.nodes.append((function.node_var(), numbers[children[0]], numbers[children[1]]))
            elif function not in numbers:
                children = function.cofactors()
                pending += (function, children), (children[0], None), (children[1], None)
        self.root = numbers[known[top]]

    def _values(self, chances: Sequence[float]) -> list[float]:
        values = [0.0, 1.0]
        for level, high, low in self.nodes[2:]:
            values.append(chances[level] * values[high] + (1 - chances[level]) * values[low])
        return values

    def probability(self, chances: Sequence[float]) -> float:
        return self._values(chances)[self.root]

    def conditionals(self, chances: Sequence[float]) -> tuple[Floats, Floats, Floats]:
        """For each event, the probability if it has failed and if it works, and the difference. Only that subtracts."""
        reach, count = [0.0] * len(self.nodes), len(self.events)
        reach[self.root] = 1.0
        for node in range(len(self.nodes) - 1, 1, -1):
            level, high, low = self.nodes[node]
            reach[high] += reach[node] * chances[level]
            reach[low] += reach[node] * (1 - chances[level])
        values, (levels, highs, lows) = np.array(self._values(chances)), np.array(self.nodes).T
        node_levels, weights, chance = levels[2:], np.array(reach[2:]), np.array(chances)[levels[2:]]
        failed, working = weights * values[highs[2:]], weights * values[lows[2:]]
        # Paths that skip an event's level count whatever it does.
        jumps = np.concatenate([node_levels, node_levels]) * (count + 1) + levels[np.concatenate([highs[2:], lows[2:]])]
        spans, places = np.unique(jumps, return_inverse=True)
        masses = np.bincount(places, np.concatenate([failed * chance, working * (1 - chance)]))
        starts, ends = np.divmod(spans, count + 1)
        skipping = np.array([masses[(starts < level) & (level < ends)].sum() for level in range(count)], np.float64)
        skipping[: levels[self.root]] = values[self.root]
        if_failed, if_working, difference = (
            np.bincount(node_levels, part, count).astype(np.float64) for part in (failed, working, failed - working)
        )
        return skipping + if_failed, skipping + if_working, difference


def _depth_first(tree: GivenTree, top: str) -> tuple[list[str], set[str]]:
    """The events in the order in which they are met, which keeps related ones close, and the gates."""
    events: dict[str, None] = {}
    gates, pending = set(), [top]
    while pending:
        name = pending.pop()
        if name in tree.events:
            events |= dict.fromkeys([tree.common_causes.get(name, name), name])
        elif name in tree.gates and name not in gates:
            gates.add(name)
            pending += reversed(list(names_in(tree.gates[name].value)))
    return list(events), gates
