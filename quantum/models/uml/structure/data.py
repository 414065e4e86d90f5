"""The attributes of instances as shared data: who writes each, and which of several joined ones holds the value."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from quantum.errors import ModelError
from quantum.expressions.code.statements import Simple, leaves, statements_of
from quantum.expressions.code.writes import surely_written
from quantum.expressions.parser import parse_actions
from quantum.expressions.tree import Action, Assignment, Conditional, Expression, Name
from quantum.models.uml.context import SAFETY_FILE_HINT, Context
from quantum.models.uml.model import Attribute
from quantum.models.uml.structure.attributes import Typed, attribute_value
from quantum.models.uml.structure.components import Component, Components, Unit
from quantum.models.uml.structure.names import Names, Reference, attribute_named
from quantum.models.uml.structure.wiring import End, Wiring
from quantum.results.design import OpenKind


@dataclass(frozen=True)
class Slot:
    """An attribute of one instance. That of a port's type has the name `port.attribute`."""

    component: Component
    attribute: Attribute

    @staticmethod
    def of(reference: Reference, name: str) -> Slot:
        attribute = attribute_named(reference.first, name)
        assert attribute is not None
        return Slot(reference.component, attribute)

    def __str__(self) -> str:
        return f"{self.component.name}.{self.attribute.name}"


def find_attribute(names: Names, name: Name) -> tuple[Reference, str] | None:
    """The instance that has the named attribute, and the attribute's name there."""
    for length in (1, 2)[: len(name.path)]:
        key = ".".join(name.path[-length:])
        owner = names.owner_of(
            Name((*name.path[:-length], key)),
            "an attribute",
            lambda unit, key=key: attribute_named(unit, key),  # type: ignore[misc]
        )
        if owner:
            return owner, key
    return None


def find_slot(names: Names, path: Sequence[str]) -> Slot | None:
    """The attribute of an instance that the path names. None if there is none, or if it could mean several."""
    with suppress(ModelError):
        if found := find_attribute(names, Name(tuple(path))):
            return Slot.of(*found)
    return None


def _targets(actions: Sequence[Action]) -> Iterator[tuple[str, ...]]:
    for action in actions:
        if isinstance(action, Assignment):
            yield action.target.path
        elif isinstance(action, Conditional):
            yield from _targets(action.then + action.otherwise)


def assigned_in(text: str) -> set[tuple[str, ...]]:
    with suppress(ModelError):
        return set(_targets(parse_actions(text)))
    with suppress(ModelError):
        simple = [leaf.text for leaf in leaves(statements_of(text)) if isinstance(leaf, Simple)]
        return {path for statement in simple for path in surely_written(statement)}
    return set()


class Data:
    """The values of the attributes.

    With no safety file, every attribute that is used must be a variable or a constant.
    """

    def __init__(self, context: Context, components: Components, wiring: Wiring) -> None:
        self.context, self.components, self.wiring = context, components, wiring
        self._joined: dict[Slot, list[Slot]] = {}

    def action_texts(self, unit: Unit) -> Iterator[str]:
        for node in unit.chart.nodes:
            yield from filter(None, (node.vertex.entry, node.vertex.exit, node.vertex.activity))
            yield from filter(None, (edge.transition.effect for edge in node.outgoing))
        yield from filter(None, (operation.method for base in unit.lineage for operation in base.operations))

    @cached_property
    def assigned(self) -> set[Slot]:
        """The attributes that some action assigns."""
        found = set()
        for component in self.components.all:
            names = Names(self.context, self.components, component.units[0])
            for text in set(self.action_texts(component.units[0])):
                found |= {slot for path in assigned_in(text) if (slot := find_slot(names, path))}
        return found

    def is_driven(self, slot: Slot) -> bool:
        """Whether the model itself gives the slot its value. Assigning to one's input port does not stop the input."""
        attribute = slot.attribute
        if attribute.annotation("QUMFailureMode", "QUMParameter"):
            return True
        return attribute.direction != "in" and slot in self.assigned

    def ends(self, slot: Slot) -> list[End]:
        name = slot.attribute.name
        return self.wiring.net(End(slot.component, tuple(name.split(".", 1)) if slot.attribute.port else (name,)))

    def is_exposed(self, slot: Slot) -> bool:
        """Whether the attribute is a port, belongs to one, or has a connector."""
        return bool(slot.attribute.port or slot.attribute.direction) or len(self.ends(slot)) > 1

    def joined(self, slot: Slot) -> list[Slot]:
        """The slots that share this slot's value. The first holds the value, and gives the type and the default."""
        if slot not in self._joined:
            members = [
                Slot(end.holder, attribute)
                for end in self.ends(slot)[1:]
                if isinstance(end.holder, Component) and (attribute := attribute_named(end.holder.units[0], end.name))
            ]
            members = sorted([slot, *members], key=self._rank) if members else [slot]
            self._joined |= dict.fromkeys(members, members)
        return self._joined[slot]

    def _rank(self, slot: Slot) -> tuple[object, ...]:
        attribute = slot.attribute
        return (
            not attribute.annotation("QUMFailureMode", "QUMParameter"),
            not self.is_driven(slot),
            attribute.direction != "out",
            len(slot.component.candidates) > 1,
            not attribute.default,
            self.components.all.index(slot.component),
            attribute.name,
        )

    def source(self, reference: Reference, name: str) -> tuple[Reference, str]:
        """The attribute that holds the value of the named one."""
        slot = Slot.of(reference, name)
        first = self.joined(slot)[0]
        if first == slot:
            return reference, name
        return reference if first.component is reference.component else Reference(first.component), first.attribute.name

    def value(self, unit: Unit, attribute: Attribute) -> Typed:
        if attribute not in unit.variables:
            self._check(Slot(unit.component, attribute))
        return attribute_value(self.context, unit, attribute)

    def _check(self, slot: Slot) -> None:
        if not self.is_exposed(slot):
            return
        members, context = self.joined(slot), self.context
        if not any(self.is_driven(member) or member in self.assigned for member in members):
            message = (
                f"nothing writes the input {slot}, so it keeps its first value; to let it change, leave it open or "
                f"give it rates {SAFETY_FILE_HINT}"
            )
            context.warn_of_idle(OpenKind.INPUT, str(slot), message, slot.attribute.location)
        for member in members[1:]:
            if member.attribute.default not in ("", slot.attribute.default):
                context.assume(f"{member} is connected to {slot}, and starts with that one's value.")

    def as_seen(self, slot: Slot, shared: Typed) -> Typed:
        """What one of the joined attributes reads."""
        return shared

    def compared(self, slot: Slot, operator: str, number: float) -> Expression | None:
        """The comparison of an attribute that has no variable, if that is known all the same."""
        return None
