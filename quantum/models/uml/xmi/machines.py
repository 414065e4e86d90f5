"""Reads state machines."""

from __future__ import annotations

from quantum.errors import ModelError
from quantum.models.uml.model import Region, StateMachine, Transition, Trigger, TriggerKind, Vertex, VertexKind
from quantum.models.uml.xmi.document import Target
from quantum.models.uml.xmi.elements import Identity, Source
from quantum.models.uml.xmi.labels import named_trigger, with_label_read
from quantum.models.uml.xmi.nodes import CLASSES, IMPLIED, children, name_of, text

MAX_NESTING = 100

_KINDS = {kind.casefold(): kind for kind in VertexKind}
_REDEFINITIONS = frozenset(("extendedStateMachine", "extendedRegion", "redefinedState", "redefinedTransition"))


def read_machine(source: Source) -> StateMachine:
    return _MachineReader().read(source)


def _identity(source: Source, metaclass: str, label: str = "") -> Identity:
    if not _REDEFINITIONS.isdisjoint(source.features):
        source.unsupported.append("redefining state machines is not supported; draw the machine in full")
    return source.identity(metaclass, label)


class _MachineReader:
    def __init__(self) -> None:
        self._transitions: list[Source] = []
        self._labels: dict[str, str] = {}

    def read(self, source: Source) -> StateMachine:
        document, ancestors = source.document, list(source.node.iterancestors())
        regions, points = self._regions(source, 0), self._points(source)
        owner = next((outer for outer in ancestors if document.metaclass(outer) in CLASSES), None)
        if source.metaclass == "ProtocolStateMachine":
            source.unsupported.append("protocol state machines are not supported; use a behavioural one")
        return StateMachine(
            **_identity(source, "Class"),
            regions=regions,
            points=points,
            transitions=tuple(filter(None, map(self._transition, self._transitions))),
            owner="" if owner is None else document.key(owner),
            qualified_name="::".join(filter(None, [*map(name_of, reversed(ancestors)), source.name])),
        )

    def _regions(self, source: Source, depth: int) -> tuple[Region, ...]:
        if depth > MAX_NESTING:
            raise ModelError(f"states are nested more than {MAX_NESTING} deep", source.document.location(source.node))
        regions = []
        for region in source.parts("region"):
            self._transitions += region.parts("transition")
            vertices = tuple([self._vertex(own, depth) for own in region.parts("subvertex")])
            regions.append(Region(**_identity(region, "Region"), vertices=vertices))
        return tuple(regions)

    def _points(self, source: Source) -> tuple[Vertex, ...]:
        return tuple([self._vertex(own, MAX_NESTING) for own in source.parts("connectionPoint", "connection")])

    def _vertex(self, source: Source, depth: int) -> Vertex:
        vertex = self._state(source, depth) if source.metaclass in ("State", "FinalState") else _pseudostate(source)
        self._labels[vertex.id] = vertex.label
        return vertex

    def _state(self, source: Source, depth: int) -> Vertex:
        if activity := source.behaviour("doActivity"):
            advice = f"draw '{activity[:40]}' as a transition with a rate"
            source.unsupported.append(f"do-activities are not supported; {advice}")
        submachines = source.targets("submachine")
        return Vertex(
            is_counted=IMPLIED not in source.attributes,
            kind=VertexKind.STATE if source.metaclass == "State" else VertexKind.FINAL,
            regions=self._regions(source, depth + 1),
            entry=source.behaviour("entry"),
            exit=source.behaviour("exit"),
            deferred=_triggers(source, "deferrableTrigger"),
            submachine=submachines[0].key if submachines else "",
            points=self._points(source),
            **_identity(source, "State"),
        )

    def _end(self, source: Source, feature: str) -> str:
        if (key := source.attributes.get(feature, "")) in self._labels:
            return key
        if not source.references(feature):
            source.error(f"it has no {feature}; join it to a state or delete it")
        return next((target.key for target in source.targets(feature, required=True)), "")

    def _transition(self, source: Source) -> Transition | None:
        start, end = self._end(source, "source"), self._end(source, "target")
        guards = source.targets("guard") or source.targets("ownedRule")
        if (kind := source.attributes.get("kind", "external").lower()) not in ("external", "internal", "local"):
            source.unsupported.append(f"the transition kind '{kind}' is not supported")
        transition = Transition(
            is_counted=IMPLIED not in source.attributes,
            source=start,
            target=end,
            kind=kind,
            triggers=_triggers(source, "trigger"),
            guard=_guard(source.of(guards[0])) if guards else "",
            effect=source.behaviour("effect"),
            **_identity(
                source, "Transition", f"Transition {self._labels.get(start, '?')} -> {self._labels.get(end, '?')}"
            ),
        )
        return with_label_read(transition, source.reading.diagnostics) if start and end else None


def _pseudostate(source: Source) -> Vertex:
    if source.metaclass == "ConnectionPointReference":
        entries, exits = source.targets("entry"), source.targets("exit")
        if len(entries + exits) != 1:
            source.unsupported.append(
                "a connection point reference must name one entry or exit point of the submachine"
            )
        return Vertex(
            **source.identity(source.metaclass),
            kind=VertexKind.EXIT_POINT if exits else VertexKind.ENTRY_POINT,
            refers_to=next((point.key for point in entries + exits), ""),
        )
    written = source.attributes.get("kind", "initial") if source.metaclass == "Pseudostate" else source.metaclass
    if (kind := _KINDS.get(written.casefold())) is None:
        source.unsupported.append(f"the vertex kind '{written}' is not supported")
    return Vertex(**source.identity(source.metaclass), kind=kind or VertexKind.JUNCTION)


def _guard(source: Source) -> str:
    if written := source.value("specification") or text(source.node, "body"):
        return written
    name = next(filter(None, [*map(name_of, children(source.node, "specification")), source.name]), "")
    if not name:
        source.unsupported.append("its guard has no text; write one or delete the guard")
    return name


def _triggers(source: Source, feature: str) -> tuple[Trigger, ...]:
    if feature not in source.features:
        return ()
    found = []
    for trigger in map(source.of, source.targets(feature)):
        if "port" in trigger.features:
            source.unsupported.append("triggers on ports are not supported; remove the port from the trigger")
        events = [trigger] if trigger.metaclass.endswith("Event") else list(map(trigger.of, trigger.targets("event")))
        found.append(_event(events[0], events[0].name or trigger.name) if events else named_trigger(trigger.name))
        if not found[-1].text:
            source.unsupported.append("one of its triggers names no event; give it one or delete it")
    return tuple(dict.fromkeys(trigger for trigger in found if trigger.text))


def _owner(operation: Target) -> str:
    owner = None if operation.node is None else operation.node.getparent()
    return "" if owner is None else operation.document.key(owner)


def _event(source: Source, name: str) -> Trigger:
    if source.metaclass in ("ChangeEvent", "TimeEvent"):
        kind = TriggerKind.CHANGE if source.metaclass == "ChangeEvent" else TriggerKind.TIME
        written = source.value("changeExpression") or source.value("when") or name
        is_relative = source.attributes.get("isRelative") == "true"
        if (
            kind is TriggerKind.TIME
            and not is_relative
            and kind not in (named_trigger(own).kind for own in (written, name))
        ):
            source.unsupported.append(
                f"absolute time events are not supported; set isRelative to mean after({written})"
            )
        return named_trigger(written) if named_trigger(written).kind is kind else Trigger(kind, written)
    if source.metaclass == "AnyReceiveEvent":
        source.unsupported.append("the trigger 'all' (AnyReceiveEvent) is not supported; name the events")
        return Trigger(TriggerKind.NAMED, name or "all")
    for operation in source.targets("operation"):
        return Trigger(TriggerKind.CALL, operation.name.removesuffix("()"), _owner(operation))
    for signal in source.targets("signal"):
        return Trigger(TriggerKind.SIGNAL, signal.name or name)
    return named_trigger(name)
