"""Reads state machines."""

from __future__ import annotations

import re
from dataclasses import replace

from quantum.errors import ModelError, quoted
from quantum.models.uml.model import (
    UNNAMED_EVENT,
    Region,
    StateMachine,
    Transition,
    Trigger,
    TriggerKind,
    Vertex,
    VertexKind,
)
from quantum.models.uml.xmi.accounting import unread_in
from quantum.models.uml.xmi.behaviours import behaviour
from quantum.models.uml.xmi.document import Target
from quantum.models.uml.xmi.elements import XmiElement
from quantum.models.uml.xmi.labels import named_trigger, with_label_read
from quantum.models.uml.xmi.nodes import CLASSES, IMPLIED, MACHINES, children, name_of, text
from quantum.models.uml.xmi.redefinitions import Redefinition, read_redefinition

MAX_NESTING = 100
MISSING_GUARD = "(a guard that is not in the file)"
DO_ACTIVITY = "a do-activity takes an unknown time"

# Cameo numbers what has no name.
_UNNAMED = re.compile(r"unnamed\d*")
# The id of the Timing protocol's timeout in Papyrus-RT's run-time library.
_RT_TIMEOUT = "#_IaEO8HDxEeSwWKwNKw1iAA"

_KINDS = {kind.casefold(): kind for kind in VertexKind}


def read_machine(element: XmiElement, redefinitions: dict[str, Redefinition]) -> StateMachine:
    """Reads only what the machine draws itself. What its elements redefine is added to `redefinitions`."""
    return _MachineReader(redefinitions).read(element)


class _MachineReader:
    def __init__(self, redefinitions: dict[str, Redefinition]) -> None:
        self._redefinitions = redefinitions
        self._transitions: list[XmiElement] = []
        self._labels: dict[str, str] = {}

    def _note_redefinition(self, element: XmiElement) -> Redefinition | None:
        if redefinition := read_redefinition(element):
            self._redefinitions[element.document.key(element.node)] = redefinition
        return redefinition

    def read(self, element: XmiElement) -> StateMachine:
        self._note_redefinition(element)
        regions, points = self._regions(element, 0), self._points(element)
        ancestors = element.document.ancestors(element.node)
        owner = next((file.key(outer) for file, outer in ancestors if file.metaclass(outer) in CLASSES), "")
        if element.metaclass == "ProtocolStateMachine":
            element.open_features.append("protocol state machines are not supported; use a behavioural one")
        return StateMachine(
            **element.identity("Class"),
            regions=regions,
            points=points,
            transitions=tuple(filter(None, map(self._transition, self._transitions))),
            owner=owner,
            qualified_name=element.document.qualified_name(element.node),
            unread=unread_in(element),
        )

    def _regions(self, element: XmiElement, depth: int) -> tuple[Region, ...]:
        if depth > MAX_NESTING:
            raise ModelError(f"states are nested more than {MAX_NESTING} deep", element.document.location(element.node))
        regions = []
        for region in element.parts("region"):
            self._note_redefinition(region)
            self._transitions += region.parts("transition")
            vertices = tuple([self._vertex(vertex, depth) for vertex in region.parts("subvertex")])
            regions.append(Region(**region.identity("Region"), vertices=vertices))
        return tuple(regions)

    def _points(self, element: XmiElement) -> tuple[Vertex, ...]:
        return tuple([self._vertex(point, MAX_NESTING) for point in element.parts("connectionPoint", "connection")])

    def _vertex(self, element: XmiElement, depth: int) -> Vertex:
        self._note_redefinition(element)
        vertex = self._state(element, depth) if element.metaclass in ("State", "FinalState") else _pseudostate(element)
        self._labels[vertex.id] = vertex.label
        return vertex

    def _state(self, element: XmiElement, depth: int) -> Vertex:
        submachines, activity, name = element.targets("submachine"), "", ""
        for target in element.targets("doActivity")[:1]:
            assert target.node is not None
            if target.document.metaclass(target.node) in MACHINES and not submachines:
                submachines = [target]
            elif activity := behaviour(element, "doActivity", is_lasting=True):
                name = name_of(target.node) or activity
                advice = f"draw the end of {quoted(name)} as a transition with a rate"
                element.open_features.append(f"{DO_ACTIVITY}; {advice}")
        return Vertex(
            is_counted=IMPLIED not in element.attributes,
            kind=VertexKind.STATE if element.metaclass == "State" else VertexKind.FINAL,
            regions=self._regions(element, depth + 1),
            activity=activity,
            activity_name=name,
            entry=behaviour(element, "entry"),
            exit=behaviour(element, "exit"),
            deferred=_triggers(element, "deferrableTrigger"),
            submachine=submachines[0].key if submachines else "",
            points=self._points(element),
            **element.identity("State"),
        )

    def _end(self, element: XmiElement, feature: str, is_inherited: bool) -> str:
        if (key := element.document.prefix + element.attributes.get(feature, "")) in self._labels:
            return key
        if not (is_inherited or element.references(feature)):
            element.loose_end(f"it has no {feature}; join it to a state or delete it")
        return next((target.key for target in element.targets(feature, required=True)), "")

    def _transition(self, element: XmiElement) -> Transition | None:
        redefinition = self._note_redefinition(element)
        start, end = (self._end(element, feature, bool(redefinition)) for feature in ("source", "target"))
        guards = element.targets("guard") or element.targets("preCondition")
        if (kind := element.attributes.get("kind", "external").lower()) not in ("external", "internal", "local"):
            element.open_features.append(f"the transition kind '{kind}' is not supported")
        triggers = _triggers(element, "trigger")
        if guards:
            guard = _guard(element.of(guards[0]))
        elif element.references("guard"):
            guard = MISSING_GUARD
        else:
            guard = ""
        transition = Transition(
            is_counted=IMPLIED not in element.attributes,
            source=start,
            target=end,
            kind=kind,
            triggers=triggers,
            guard=guard,
            effect=behaviour(element, "effect"),
            **element.identity(
                "Transition", f"Transition {self._labels.get(start, '?')} -> {self._labels.get(end, '?')}"
            ),
        )
        if redefinition and redefinition.repeats_name:
            # The label is the inherited one, which has been read there.
            return transition
        return with_label_read(transition, element.reading.diagnostics) if redefinition or (start and end) else None


def _pseudostate(element: XmiElement) -> Vertex:
    if element.metaclass == "ConnectionPointReference":
        entries, exits = element.targets("entry"), element.targets("exit")
        if len(entries + exits) != 1:
            element.open_features.append(
                "a connection point reference must name one entry or exit point of the submachine"
            )
        return Vertex(
            **element.identity(element.metaclass),
            kind=VertexKind.EXIT_POINT if exits else VertexKind.ENTRY_POINT,
            refers_to=next((point.key for point in entries + exits), ""),
        )
    written = element.attributes.get("kind", "initial") if element.metaclass == "Pseudostate" else element.metaclass
    if (kind := _KINDS.get(written.casefold())) is None:
        element.open_features.append(f"the vertex kind '{written}' is not supported")
    return Vertex(**element.identity(element.metaclass), kind=kind or VertexKind.JUNCTION)


def _guard(element: XmiElement) -> str:
    if written := element.value("specification") or text(element.node, "body") or (element.node.text or "").strip():
        return written
    names = [*map(name_of, children(element.node, "specification")), element.name]
    name = next((name for name in names if name and not _UNNAMED.fullmatch(name)), "")
    if not name:
        element.open_features.append("its guard has no text; write one or delete the guard")
    return name


def _triggers(element: XmiElement, feature: str) -> tuple[Trigger, ...]:
    if feature not in element.features:
        return ()
    found = []
    for trigger in map(element.of, element.targets(feature)):
        ports = tuple(port.name or port.key for port in trigger.targets("port"))
        events = [trigger] if trigger.metaclass.endswith("Event") else list(map(trigger.of, trigger.targets("event")))
        if events:
            read = _event(events[0], events[0].name or trigger.name)
        else:
            read = named_trigger(_library_event(trigger) or trigger.name)
        if not read.text:
            element.open_features.append("one of its triggers names no event; give it one or delete it")
            # A trigger with a port, or whose event is lost, still waits for something.
            read = Trigger(TriggerKind.NAMED, UNNAMED_EVENT if ports or "event" in trigger.features else "")
        found.append(replace(read, ports=ports))
    return tuple(dict.fromkeys(trigger for trigger in found if trigger.text))


def _library_event(trigger: XmiElement) -> str:
    """The name of an event that lies in a tool's library, where the reference shows it."""
    for event in trigger.references("event"):
        if "?" in event.written:
            return event.name
        if _RT_TIMEOUT in event.written:
            return "timeout"
    return ""


def _owner(operation: Target) -> str:
    return "" if operation.node is None else operation.document.owner_key(operation.node)


def _event(element: XmiElement, name: str) -> Trigger:
    if element.metaclass in ("ChangeEvent", "TimeEvent"):
        kind = TriggerKind.CHANGE if element.metaclass == "ChangeEvent" else TriggerKind.TIME
        written = element.value("changeExpression") or element.value("when") or name
        is_relative = element.is_set("isRelative")
        if (
            kind is TriggerKind.TIME
            and not is_relative
            and kind not in (named_trigger(wording).kind for wording in (written, name))
        ):
            element.open_features.append(f"absolute time events have no rate; set isRelative to mean after({written})")
            return Trigger(TriggerKind.ABSOLUTE_TIME, written)
        return named_trigger(written) if named_trigger(written).kind is kind else Trigger(kind, written)
    if element.metaclass == "AnyReceiveEvent":
        element.open_features.append("the trigger 'all' (AnyReceiveEvent) leaves its events open; name them")
        return Trigger(TriggerKind.ANY, "all")
    for operation in element.targets("operation"):
        return Trigger(TriggerKind.CALL, operation.name.removesuffix("()"), _owner(operation))
    for signal in element.targets("signal"):
        return Trigger(TriggerKind.SIGNAL, signal.name or name)
    return named_trigger(name)
