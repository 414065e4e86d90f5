"""Injected failures that hold an attribute at a value, and what its readers then see."""

from __future__ import annotations

from dataclasses import dataclass

from quantum.expressions.tree import Constant, Expression, any_of, choice, compute
from quantum.models.uml.structure.attributes import Basic, Typed
from quantum.models.uml.structure.data import Data, Slot


@dataclass(frozen=True)
class Hold:
    slot: Slot
    is_active: Expression
    value: float


class Holds:
    def __init__(self, data: Data) -> None:
        self._data = data
        self.all: list[Hold] = []

    def on(self, slot: Slot) -> list[Hold]:
        """A receiver's failure holds only its view of a shared value. A sender's holds it for all."""
        data, members = self._data, self._data.joined(slot)
        has_writer = any(map(data.is_driven, members))

        def is_seen_by_all(held: Slot) -> bool:
            direction = held.attribute.direction
            return data.is_driven(held) or direction == "out" or not (has_writer or direction)

        return [
            hold
            for hold in self.all
            if hold.slot in members and (hold.slot.component in slot.component.enclosing() or is_seen_by_all(hold.slot))
        ]

    def is_active(self, slot: Slot) -> Expression:
        return any_of(*(hold.is_active for hold in self.on(slot)))

    def value(self, slot: Slot, otherwise: Typed) -> Typed:
        value = otherwise.value
        for hold in reversed(self.on(slot)):
            held = Constant(bool(hold.value) if otherwise.type is Basic.BOOLEAN else hold.value)
            value = choice(hold.is_active, held, value)
        return Typed(value, otherwise.type)

    def compared(self, slot: Slot, operator: str, number: float, otherwise: Expression) -> Expression:
        for hold in reversed(self.on(slot)):
            otherwise = choice(hold.is_active, Constant(compute(operator, hold.value, number)), otherwise)
        return otherwise
