"""Writes a sequence diagram as a UML interaction."""

from __future__ import annotations

from collections.abc import Mapping

from quantum.sequence import Arrow, Fragment, SequenceDiagram
from quantum.xmi.parsing import Node
from quantum.xmi.export.writing import Writer


class InteractionWriter:
    """The interaction belongs to a collaboration, whose properties are typed by the components' classes."""

    def __init__(self, writer: Writer, package: Node, diagram: SequenceDiagram, classes: Mapping[str, str]) -> None:
        self._writer = writer
        collaboration = writer.add(package, "packagedElement", "Collaboration", name=f"{diagram.name} participants")
        roles = {name: writer.add(collaboration, "ownedAttribute", "Property", name=name) for name in diagram.lifelines}
        for name, role in roles.items():
            writer.refer(role, "type", classes[name], "Class")
        self.interaction = writer.add(collaboration, "ownedBehavior", "Interaction", name=diagram.name)
        self.lifelines = {
            name: writer.add(self.interaction, "lifeline", "Lifeline", name=name, represents=writer.id(role))
            for name, role in roles.items()
        }
        self._covering: dict[str, list[Node]] = {name: [] for name in roles}
        if diagram.alternatives.operands:
            self._fragment(self.interaction, diagram.alternatives)
        for name, fragments in self._covering.items():
            if fragments:
                self.lifelines[name].set("coveredBy", writer.id(*fragments))

    def _cover(self, fragment: Node, *names: str) -> Node:
        fragment.set("covered", self._writer.id(*(self.lifelines[name] for name in names)))
        for name in names:
            self._covering[name].append(fragment)
        return fragment

    def _fragment(self, parent: Node, fragment: Fragment) -> None:
        writer = self._writer
        combined = writer.add(
            parent, "fragment", "CombinedFragment", name=fragment.operator, interactionOperator=fragment.operator
        )
        self._cover(combined, *self.lifelines)
        for operand in fragment.operands:
            node = self._cover(
                writer.add(combined, "operand", "InteractionOperand", name=operand.guard), *self.lifelines
            )
            for item in operand.items:
                if isinstance(item, Fragment):
                    self._fragment(node, item)
                else:
                    self._message(node, item)
            if operand.guard:
                writer.add(
                    writer.add(node, "guard", "InteractionConstraint"),
                    "specification",
                    "LiteralString",
                    value=operand.guard,
                )

    def _message(self, parent: Node, arrow: Arrow) -> None:
        writer = self._writer
        # Calls are queued like signals, so the caller does not wait.
        sort = "asynchSignal" if arrow.is_signal else "asynchCall"
        message = writer.add(self.interaction, "message", "Message", name=arrow.label, messageSort=sort)
        for feature, lifeline in (("sendEvent", arrow.sender), ("receiveEvent", arrow.receiver)):
            end = writer.add(parent, "fragment", "MessageOccurrenceSpecification", message=writer.id(message))
            message.set(feature, writer.id(self._cover(end, lifeline)))
        if arrow.note:
            writer.comment(message, arrow.note)
        if arrow.operation:
            writer.refer(message, "signature", arrow.operation, "Operation")
