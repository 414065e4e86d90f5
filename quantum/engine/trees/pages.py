"""A given tree as pages to draw. A gate is developed once, and is a transfer to that page everywhere else."""

from __future__ import annotations

from collections import deque
from collections.abc import Mapping

from quantum.expressions.tree import Apply, Constant, Expression, Name
from quantum.network.given_tree import GivenTree, names_in
from quantum.results.fault_tree import EventKind, Gate, GateKind, TreeEvent

_EVENTS_PER_PAGE = 24
_LEVELS_PER_PAGE = 4
_SMALL_GATE = 4


def pages(tree: GivenTree, top: str, probability: float | None, chances: Mapping[str, float]) -> list[TreeEvent]:
    roots, page_of = [top], {top: 1}
    for number, root in enumerate(roots, 1):
        waiting, count = deque([(root, 1)]), 0
        while waiting:
            gate, level = waiting.popleft()
            inputs = list(names_in(tree.gates[gate].value))
            is_small = len(inputs) <= _SMALL_GATE and page_of.keys() >= tree.gates.keys() & inputs
            if gate != root and not is_small and (count + len(inputs) > _EVENTS_PER_PAGE or level > _LEVELS_PER_PAGE):
                roots.append(gate)
                page_of[gate] = len(roots)
                continue
            count += len(inputs)
            for name in (name for name in inputs if name in tree.gates and name not in page_of):
                page_of[name] = number
                waiting.append((name, level + 1))
    drawn: set[str] = set()

    def named(name: str, page: int) -> TreeEvent:
        if name in tree.events:
            is_condition = tree.events[name].attributes.get("flavor") == "conditional"
            basic = TreeEvent(EventKind.BASIC, f"{name} (condition)" if is_condition else name, chances.get(name))
            if (common := tree.common_causes.get(name)) is None:
                return basic
            return TreeEvent(EventKind.INTERMEDIATE, name, gate=Gate(GateKind.OR, (basic, named(common, page))))
        if name in tree.houses:
            return TreeEvent(EventKind.HOUSE, name)
        if page_of[name] != page or name in drawn:
            return TreeEvent(EventKind.INTERMEDIATE, name, page=page_of[name])
        drawn.add(name)
        gate = tree.gates[name]
        inner = connective(gate.value, page, gate.attributes.get("flavor") == "inhibit")
        return TreeEvent(
            EventKind.TOP if name == top else EventKind.INTERMEDIATE, name, probability if name == top else None, inner
        )

    def connective(formula: Expression | None, page: int, inhibits: bool = False) -> Gate:
        kind, arguments = (formula.operator, formula.arguments) if isinstance(formula, Apply) else ("or", (formula,))
        count = {"atleast": 1, "cardinality": 2}.get(kind, 0)
        bounds = "-".join(f"{bound.value:g}" for bound in arguments[:count] if isinstance(bound, Constant))
        if count:
            label = f"{bounds}/{len(arguments) - count}"
        elif inhibits and kind == "and":
            label = "INHIBIT"
        else:
            label = kind.upper()
        inputs = tuple(gate_input(argument, page) for argument in arguments[count:])
        if label in ("AND", "OR"):
            return Gate(GateKind(label), inputs)
        return Gate(GateKind.OR if "OR" in label else GateKind.AND, inputs, label)

    def gate_input(argument: Expression | None, page: int) -> TreeEvent:
        if isinstance(argument, Name):
            return named(str(argument), page)
        if isinstance(argument, Constant):
            return TreeEvent(EventKind.HOUSE, str(bool(argument.value)).lower())
        return TreeEvent(EventKind.INTERMEDIATE, "(unnamed)", gate=connective(argument, page))

    return [named(root, number) for number, root in enumerate(roots, 1)]
