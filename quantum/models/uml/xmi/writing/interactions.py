"""Writes a sequence diagram as a UML interaction, and lays it out for the tools that draw it."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import accumulate

from quantum.models.uml.xmi.nodes import Node
from quantum.models.uml.xmi.writing.elements import Writer
from quantum.results.sequence import Arrow, Fragment, SequenceDiagram

# In pixels.
HEADER = 22
_TOP, _ROW, _LOOP, _INSET, _LEFT, _CHARACTER = 120, 34, 18, 12, 60, 7


@dataclass(frozen=True)
class Lifeline:
    node: Node
    centre: int
    width: int

    @property
    def left(self) -> int:
        return self.centre - self.width // 2


@dataclass(frozen=True)
class DrawnMessage:
    node: Node
    arrow: Arrow
    sender: Lifeline
    receiver: Lifeline
    sent_at: int
    received_at: int


@dataclass
class Frame:
    """A combined fragment. Its operands, each with its height, follow its header."""

    node: Node
    left: int
    top: int
    width: int
    operands: list[tuple[Node, int]] = field(default_factory=list)

    @property
    def height(self) -> int:
        return HEADER + sum(height for _, height in self.operands)


@dataclass(frozen=True)
class _Cause:
    """The operand of a cause, and how often each message occurs in it."""

    node: Node
    occurrences: Counter[Arrow]


class Interaction:
    """Writes one interaction. It belongs to a collaboration, whose properties are typed by the components' classes."""

    def __init__(self, writer: Writer, package: Node, diagram: SequenceDiagram, classes: Mapping[str, str]) -> None:
        self._writer, self.name = writer, diagram.name
        collaboration = writer.add(package, "packagedElement", "Collaboration", name=f"{diagram.name} participants")
        roles = {name: writer.add(collaboration, "ownedAttribute", "Property", name=name) for name in diagram.lifelines}
        for name, role in roles.items():
            if name in classes and writer.can_refer_to(classes[name]):
                writer.refer(role, "type", classes[name], "Class")
            else:
                writer.link(role, "type", writer.add(package, "packagedElement", "Class", scope=role, name=name))
        self.node = writer.add(collaboration, "ownedBehavior", "Interaction", name=diagram.name)

        arrows = diagram.alternatives.arrows()
        widths = [max(100, _CHARACTER * len(name) + 20) for name in roles]
        labels = [
            max((len(arrow.label) for arrow in arrows if name in (arrow.sender, arrow.receiver)), default=0)
            for name in roles
        ]
        gaps = [max(max(widths) + 30, _CHARACTER * length + 40) for length in labels]
        *centres, self._right = accumulate(gaps, initial=_LEFT + widths[0] // 2)
        self.lifelines = {
            name: Lifeline(writer.add(self.node, "lifeline", "Lifeline", name=name, represents=role), centre, width)
            for (name, role), centre, width in zip(roles.items(), centres, widths, strict=True)
        }
        self.messages: list[DrawnMessage] = []
        self.frames: list[Frame] = []
        self._covering: dict[str, list[Node]] = {name: [] for name in roles}
        self.bottom = _TOP
        if diagram.alternatives.operands:
            self._fragment(self.node, diagram.alternatives, 0)
        self.bottom += _ROW
        for name, fragments in self._covering.items():
            if fragments:
                writer.link(self.lifelines[name].node, "coveredBy", *fragments)

    def _cover(self, fragment: Node, *names: str) -> Node:
        self._writer.link(fragment, "covered", *(self.lifelines[name].node for name in names))
        for name in names:
            self._covering[name].append(fragment)
        return fragment

    def _fragment(self, parent: Node, fragment: Fragment, depth: int, cause: _Cause | None = None) -> None:
        """Writes a combined fragment, which outside any cause is the hazard's one `alt`.

        A `par` is known by its threads, in any order.
        """
        writer, operator = self._writer, fragment.operator
        threads = sorted(json.dumps(operand.meaning) for operand in fragment.operands) if cause else []
        combined = writer.add(
            parent, "fragment", "CombinedFragment", meaning=threads, name=operator, interactionOperator=operator
        )
        self._cover(combined, *self.lifelines)
        left = min(_INSET * (depth + 1), _LEFT)
        frame = Frame(combined, left, self.bottom, self._right - 2 * left)
        self.frames.append(frame)
        self.bottom += HEADER
        for operand in fragment.operands:
            node = writer.add(combined, "operand", "InteractionOperand", meaning=operand.meaning, name=operand.guard)
            within = cause or _Cause(node, Counter(Fragment(operator, (operand,)).arrows()))
            self._cover(node, *self.lifelines)
            top = self.bottom
            self.bottom += HEADER if operand.guard else _INSET
            for item in operand.items:
                if isinstance(item, Fragment):
                    self._fragment(node, item, depth + 1, within)
                else:
                    self._message(node, item, within)
            if operand.guard:
                writer.specification(writer.add(node, "guard", "InteractionConstraint"), operand.guard)
            self.bottom += _INSET
            frame.operands.append((node, self.bottom - top))
        self.bottom += _INSET

    def _message(self, parent: Node, arrow: Arrow, cause: _Cause) -> None:
        writer = self._writer
        # Calls are queued like signals, so the caller does not wait.
        sort = "asynchSignal" if arrow.is_signal else "asynchCall"
        # Rates can move a message into or out of a thread, so the thread only tells equal messages apart.
        scope = parent if cause.occurrences[arrow] > 1 else cause.node
        message = writer.add(
            self.node, "message", "Message", meaning=arrow.content, scope=scope, name=arrow.label, messageSort=sort
        )
        for feature, lifeline in (("sendEvent", arrow.sender), ("receiveEvent", arrow.receiver)):
            end = writer.add(
                parent, "fragment", "MessageOccurrenceSpecification", meaning=[feature], scope=message, message=message
            )
            writer.link(message, feature, self._cover(end, lifeline))
        if arrow.note:
            writer.comment(message, arrow.note)
        if arrow.operation:
            writer.refer(message, "signature", arrow.operation, "Operation")
        sent_at = self.bottom + _ROW - _INSET
        self.bottom += _ROW + (_LOOP if arrow.sender == arrow.receiver else 0)
        ends = self.lifelines[arrow.sender], self.lifelines[arrow.receiver]
        self.messages.append(DrawnMessage(message, arrow, *ends, sent_at, self.bottom - _INSET))
