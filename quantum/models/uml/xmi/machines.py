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
from quantum.models.uml.xmi.elements import Source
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


def read_machine(source: Source, redefinitions: dict[str, Redefinition]) -> StateMachine:
    """Only what it draws itself. What its elements redefine is added to `redefinitions`."""
    return _MachineReader(redefinitions).read(source)


class _MachineReader:
    def __init__(self, redefinitions: dict[str, Redefinition]) -> None:
        self._redefinitions = redefinitions
        self._transitions: list[Source] = []
        self._labels: dict[str, str] = {}

    def _note_redefinition(self, source: Source) -> Redefinition | None:
        if redefinition := read_redefinition(source):
            self._redefinitions[source.document.key(source.node)] = redefinition
        return redefinition

    def read(self, source: Source) -> StateMachine:
        self._note_redefinition(source)
        regions, points = self._regions(source, 0), self._points(source)
        ancestors = source.document.ancestors(source.node)
        owner = next((file.key(outer) for file, outer in ancestors if file.metaclass(outer) in CLASSES), "")
        if source.metaclass == "ProtocolStateMachine":
            source.open_features.append("protocol state machines are not supported; use a behavioural one")
        return StateMachine(
            **source.identity("Class"),
            regions=regions,
            points=points,
            transitions=tuple(filter(None, map(self._transition, self._transitions))),
            owner=owner,
            qualified_name=source.document.qualified_name(source.node),
            unread=unread_in(source),
        )

    def _regions(self, source: Source, depth: int) -> tuple[Region, ...]:
        if depth > MAX_NESTING:
            raise ModelError(f"states are nested more than {MAX_NESTING} deep", source.document.location(source.node))
        regions = []
        for region in source.parts("region"):
            self._note_redefinition(region)
            self._transitions += region.parts("transition")
            vertices = tuple([self._vertex(own, depth) for own in region.parts("subvertex")])
            regions.append(Region(**region.identity("Region"), vertices=vertices))
        return tuple(regions)

    def _points(self, source: Source) -> tuple[Vertex, ...]:
        return tuple([self._vertex(own, MAX_NESTING) for own in source.parts("connectionPoint", "connection")])

    def _vertex(self, source: Source, depth: int) -> Vertex:
        self._note_redefinition(source)
        vertex = self._state(source, depth) if source.metaclass in ("State", "FinalState") else _pseudostate(source)
        self._labels[vertex.id] = vertex.label
        return vertex

    def _state(self, source: Source, depth: int) -> Vertex:
        submachines, activity, name = source.targets("submachine"), "", ""
        for target in source.targets("doActivity")[:1]:
            assert target.node is not None
            if target.document.metaclass(target.node) in MACHINES and not submachines:
                submachines = [target]
            elif activity := behaviour(source, "doActivity", is_lasting=True):
                name = name_of(target.node) or activity
                advice = f"draw the end of {quoted(name)} as a transition with a rate"
                source.open_features.append(f"{DO_ACTIVITY}; {advice}")
        return Vertex(
            is_counted=IMPLIED not in source.attributes,
            kind=VertexKind.STATE if source.metaclass == "State" else VertexKind.FINAL,
            regions=self._regions(source, depth + 1),
            activity=activity,
            activity_name=name,
            entry=behaviour(source, "entry"),
            exit=behaviour(source, "exit"),
            deferred=_triggers(source, "deferrableTrigger"),
            submachine=submachines[0].key if submachines else "",
            points=self._points(source),
            **source.identity("State"),
        )

    def _end(self, source: Source, feature: str, is_inherited: bool) -> str:
        if (key := source.document.prefix + source.attributes.get(feature, "")) in self._labels:
            return key
        if not (is_inherited or source.references(feature)):
            source.loose_end(f"it has no {feature}; join it to a state or delete it")
        return next((target.key for target in source.targets(feature, required=True)), "")

    def _transition(self, source: Source) -> Transition | None:
        redefinition = self._note_redefinition(source)
        start, end = (self._end(source, feature, bool(redefinition)) for feature in ("source", "target"))
        guards = source.targets("guard") or source.targets("preCondition")
        if (kind := source.attributes.get("kind", "external").lower()) not in ("external", "internal", "local"):
            source.open_features.append(f"the transition kind '{kind}' is not supported")
        transition = Transition(
            is_counted=IMPLIED not in source.attributes,
            source=start,
            target=end,
            kind=kind,
            triggers=_triggers(source, "trigger"),
            guard=_guard(source.of(guards[0])) if guards else MISSING_GUARD if source.references("guard") else "",
            effect=behaviour(source, "effect"),
            **source.identity(
                "Transition", f"Transition {self._labels.get(start, '?')} -> {self._labels.get(end, '?')}"
            ),
        )
        if redefinition and redefinition.repeats_name:
            # The label is the inherited one, which has been read there.
            return transition
        return with_label_read(transition, source.reading.diagnostics) if redefinition or (start and end) else None


def _pseudostate(source: Source) -> Vertex:
    if source.metaclass == "ConnectionPointReference":
        entries, exits = source.targets("entry"), source.targets("exit")
        if len(entries + exits) != 1:
            source.open_features.append(
                "a connection point reference must name one entry or exit point of the submachine"
            )
        return Vertex(
            **source.identity(source.metaclass),
            kind=VertexKind.EXIT_POINT if exits else VertexKind.ENTRY_POINT,
            refers_to=next((point.key for point in entries + exits), ""),
        )
    written = source.attributes.get("kind", "initial") if source.metaclass == "Pseudostate" else source.metaclass
    if (kind := _KINDS.get(written.casefold())) is None:
        source.open_features.append(f"the vertex kind '{written}' is not supported")
    return Vertex(**source.identity(source.metaclass), kind=kind or VertexKind.JUNCTION)


def _guard(source: Source) -> str:
    if written := source.value("specification") or text(source.node, "body") or (source.node.text or "").strip():
        return written
    names = [*map(name_of, children(source.node, "specification")), source.name]
    name = next((name for name in names if name and not _UNNAMED.fullmatch(name)), "")
    if not name:
        source.open_features.append("its guard has no text; write one or delete the guard")
    return name


def _triggers(source: Source, feature: str) -> tuple[Trigger, ...]:
    if feature not in source.features:
        return ()
    found = []
    for trigger in map(source.of, source.targets(feature)):
        ports = tuple(port.name or port.key for port in trigger.targets("port"))
        events = [trigger] if trigger.metaclass.endswith("Event") else list(map(trigger.of, trigger.targets("event")))
        if events:
            read = _event(events[0], events[0].name or trigger.name)
        else:
            read = named_trigger(_library_event(trigger) or trigger.name)
        if not read.text:
            source.open_features.append("one of its triggers names no event; give it one or delete it")
            # A trigger with a port, or whose event is lost, still waits for something.
            read = Trigger(TriggerKind.NAMED, UNNAMED_EVENT if ports or "event" in trigger.features else "")
        found.append(replace(read, ports=ports))
    return tuple(dict.fromkeys(trigger for trigger in found if trigger.text))


def _library_event(trigger: Source) -> str:
    """The name of an event that lies in a tool's library, where the reference shows it."""
    for event in trigger.references("event"):
        if "?" in event.written:
            return event.name
        if _RT_TIMEOUT in event.written:
            return "timeout"
    return ""


def _owner(operation: Target) -> str:
    return "" if operation.node is None else operation.document.owner_key(operation.node)


def _event(source: Source, name: str) -> Trigger:
    if source.metaclass in ("ChangeEvent", "TimeEvent"):
        kind = TriggerKind.CHANGE if source.metaclass == "ChangeEvent" else TriggerKind.TIME
        written = source.value("changeExpression") or source.value("when") or name
        is_relative = source.is_set("isRelative")
        if (
            kind is TriggerKind.TIME
            and not is_relative
            and kind not in (named_trigger(own).kind for own in (written, name))
        ):
            source.open_features.append(f"absolute time events have no rate; set isRelative to mean after({written})")
            return Trigger(TriggerKind.ABSOLUTE_TIME, written)
        return named_trigger(written) if named_trigger(written).kind is kind else Trigger(kind, written)
    if source.metaclass == "AnyReceiveEvent":
        source.open_features.append("the trigger 'all' (AnyReceiveEvent) leaves its events open; name them")
        return Trigger(TriggerKind.ANY, "all")
    for operation in source.targets("operation"):
        return Trigger(TriggerKind.CALL, operation.name.removesuffix("()"), _owner(operation))
    for signal in source.targets("signal"):
        return Trigger(TriggerKind.SIGNAL, signal.name or name)
    return named_trigger(name)
