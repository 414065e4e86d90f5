"""Reads a foreign test as the comparison of some subject with a constant."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from contextlib import suppress

from quantum.errors import ModelError
from quantum.expressions.code.conditions import Condition, comparison_in
from quantum.expressions.code.tokens import dotted_names, tokens_of
from quantum.expressions.tree import Constant
from quantum.models.uml.structure.attributes import attribute_value
from quantum.models.uml.structure.data import Data, Slot, find_slot
from quantum.models.uml.structure.names import Names
from quantum.models.uml.surroundings.unknowns import Threshold

_NUMBER = re.compile(r"([+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)[fFuUlL]*")


def _slot_named(text: str, names: Names) -> Slot | None:
    tokens = tokens_of(text)
    start, end, path = next(dotted_names(tokens), (0, -1, ()))
    return find_slot(names, path) if (start, end) == (0, len(tokens)) else None


class ThresholdReader:
    def __init__(self, data: Data, is_constant: Callable[[Slot], bool]) -> None:
        self._data, self._context, self._is_constant = data, data.context, is_constant
        self._strings: dict[str, int] = {}

    def __call__(self, test: Condition, names: Names) -> tuple[Threshold, Slot | None]:
        """The test as a threshold, and its subject's slot if that is an attribute. A lone name is compared with 0."""
        comparison = comparison_in(test)
        if comparison is None:
            slot = _slot_named(test.text, names)
            return Threshold(self._subject(test.text, slot), "!=", 0), slot
        for view in (comparison, comparison.mirrored()):
            slot = _slot_named(view.left, names)
            subject = self._subject(view.left, slot)
            if (number := self._number(view.right, names, slot)) is not None:
                return Threshold(subject, view.operator, number), slot
            if view.right.startswith(('"', "'")) and view.operator in ("==", "!="):
                number = self._strings.setdefault(view.right[1:-1], len(self._strings))
                return Threshold(f"text {subject}", view.operator, number), None
        view = comparison if comparison.left < comparison.right else comparison.mirrored()
        return Threshold(self._subject(f"({view.left})-({view.right})", None), view.operator, 0), None

    def _subject(self, text: str, slot: Slot | None) -> str:
        return str(self._data.joined(slot)[0]) if slot else "".join(text.split())

    def _number(self, text: str, names: Names, compared_with: Slot | None) -> float | None:
        context = self._context
        if literal := _NUMBER.fullmatch(text.replace(" ", "")):
            return float(literal[1]) if math.isfinite(float(literal[1])) else None
        if text.casefold() in ("true", "false"):
            return float(text.casefold() == "true")
        enumeration = context.model.enumerations.get(compared_with.attribute.type) if compared_with else None
        if enumeration and (last := re.split(r"\.|::", text)[-1]) in enumeration.literals:
            return enumeration.literals.index(last)
        with suppress(ModelError):
            slot = _slot_named(text, names)
            if slot is None and (parameter := context.parameters.find(text, ())):
                return context.parameters.value(parameter).value
            if slot and self._is_constant(slot):
                first = self._data.joined(slot)[0]
                value = attribute_value(context, first.component.units[0], first.attribute).value
                return value.value if isinstance(value, Constant) else None
        return None
