"""Reads state machines."""

from __future__ import annotations

from quantum.errors import ModelError
from quantum.uml.model import Region, StateMachine, Transition, Trigger, TriggerKind, Vertex, VertexKind
from quantum.xmi.document import Target
from quantum.xmi.elements import Source
from quantum.xmi.labels import named_trigger, with_label_read
from quantum.xmi.nodes import CLASSES, IMPLIED, Node, children, name_of, text

MAX_NESTING = 100

_KINDS = {kind.casefold(): kind for kind in VertexKind}
_REDEFINITIONS = ("extendedStateMachine", "extendedRegion", "redefinedState", "redefinedTransition")


def read_machine(source: Source, node: Node) -> StateMachine:
    return _MachineReader(source).read(node)


class _MachineReader:
    def __init__(self, source: Source) -> None:
        self._source, self._document = source, source.document
        self._transitions: list[Node] = []
        self._depth = 0

    def read(self, node: Node) -> StateMachine:
        document, unsupported = self._document, _redefinitions(node)
        regions, points = self._regions(node), self._points(node)
        ancestors = list(node.iterancestors())
        owner = next((outer for outer in ancestors if document.metaclass(outer) in CLASSES), None)
        if document.metaclass(node) == "ProtocolStateMachine":
            unsupported.append("protocol state machines are not supported; use a behavioural one")
        return StateMachine(
            **self._source.identity(node, "Class"),
            unsupported=tuple(unsupported),
            regions=regions,
            points=points,
            transitions=tuple(filter(None, map(self._transition, self._transitions))),
            owner="" if owner is None else document.key(owner),
            qualified_name="::".join(filter(None, map(name_of, [*reversed(ancestors), node]))),
        )

    def _definitions(self, node: Node, *features: str) -> list[Node]:
        return [c for c in children(node, *features) if not self._document.is_reference(c)]

    def _regions(self, node: Node) -> tuple[Region, ...]:
        regions = []
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise ModelError(f"states are nested more than {MAX_NESTING} deep", self._document.location(node))
        for region in self._definitions(node, "region"):
            self._transitions += self._definitions(region, "transition")
            vertices = tuple(map(self._vertex, self._definitions(region, "subvertex")))
            identity = self._source.identity(region, "Region")
            regions.append(Region(**identity, unsupported=tuple(_redefinitions(region)), vertices=vertices))
        self._depth -= 1
        return tuple(regions)

    def _points(self, node: Node) -> tuple[Vertex, ...]:
        return tuple(map(self._vertex, self._definitions(node, "connectionPoint", "connection")))

    def _vertex(self, node: Node) -> Vertex:
        source, metaclass, unsupported = self._source, self._document.metaclass(node), _redefinitions(node)
        if metaclass == "ConnectionPointReference":
            entries, exits = source.targets(node, "entry", unsupported), source.targets(node, "exit", unsupported)
            if len(entries + exits) != 1:
                unsupported.append("a connection point reference must name one entry or exit point of the submachine")
            return Vertex(
                **source.identity(node, metaclass),
                unsupported=tuple(unsupported),
                kind=VertexKind.EXIT_POINT if exits else VertexKind.ENTRY_POINT,
                refers_to=next((point.key for point in entries + exits), ""),
            )
        if metaclass not in ("State", "FinalState"):
            kind = _KINDS.get(node.get("kind", "initial").casefold()) if metaclass == "Pseudostate" else None
            if kind is None:
                unsupported.append(f"the vertex kind '{node.get('kind') or metaclass}' is not supported")
            return Vertex(
                **source.identity(node, metaclass), unsupported=tuple(unsupported), kind=kind or VertexKind.JUNCTION
            )

        if activity := source.behaviour(node, "doActivity", unsupported):
            unsupported.append(f"do-activities are not supported; draw '{activity[:40]}' as a transition with a rate")
        entry, leave = (source.behaviour(node, feature, unsupported) for feature in ("entry", "exit"))
        deferred = self._triggers(node, "deferrableTrigger", unsupported)
        submachine = next((target.key for target in source.targets(node, "submachine", unsupported)), "")
        return Vertex(
            **source.identity(node, "State"),
            unsupported=tuple(unsupported),
            is_counted=not node.get(IMPLIED),
            kind=VertexKind.STATE if metaclass == "State" else VertexKind.FINAL,
            regions=self._regions(node),
            entry=entry,
            exit=leave,
            deferred=deferred,
            submachine=submachine,
            points=self._points(node),
        )

    def _transition(self, node: Node) -> Transition | None:
        source, unsupported = self._source, _redefinitions(node)
        ends = [source.targets(node, feature) for feature in ("source", "target")]
        if not all(ends):
            for feature in ("source", "target"):
                if not (node.get(feature) or children(node, feature)):
                    message = f"it has no {feature}; join it to a state or delete it"
                    source.diagnostics.error(message, self._document.location(node))
            source.identity(node, "Transition")
            return None
        (start, *_), (end, *_) = ends
        label = "" if name_of(node) else f"Transition {_shown(start)} -> {_shown(end)}"
        guards = source.targets(node, "guard", unsupported) or source.targets(node, "ownedRule")
        guard = next((self._constraint(target, unsupported) for target in guards), "")
        triggers, effect = self._triggers(node, "trigger", unsupported), source.behaviour(node, "effect", unsupported)
        if (kind := node.get("kind", "external").lower()) not in ("external", "internal", "local"):
            unsupported.append(f"the transition kind '{kind}' is not supported")
        transition = Transition(
            **source.identity(node, "Transition", label),
            unsupported=tuple(unsupported),
            is_counted=not node.get(IMPLIED),
            source=start.key,
            target=end.key,
            kind=kind,
            triggers=triggers,
            guard=guard,
            effect=effect,
        )
        return with_label_read(transition, source.diagnostics)

    def _constraint(self, target: Target, unsupported: list[str]) -> str:
        assert target.node is not None
        written = self._source.of(target).value(target.node, "specification") or text(target.node, "body")
        names = [name_of(node) for node in (*children(target.node, "specification"), target.node)]
        if not written and not any(names):
            unsupported.append("its guard has no text; write one or delete the guard")
        return written or next(filter(None, names), "")

    def _triggers(self, node: Node, feature: str, unsupported: list[str]) -> tuple[Trigger, ...]:
        triggers = []
        for trigger in self._source.targets(node, feature, unsupported):
            assert trigger.node is not None
            if trigger.node.get("port") or children(trigger.node, "port"):
                unsupported.append("triggers on ports are not supported; remove the port from the trigger")
            is_event = trigger.document.metaclass(trigger.node).endswith("Event")
            events = [trigger] if is_event else self._source.of(trigger).targets(trigger.node, "event", unsupported)
            found = self._event(events[0], trigger.name, unsupported) if events else named_trigger(trigger.name)
            if found.text:
                triggers.append(found)
            else:
                unsupported.append("one of its triggers names no event; give it one or delete it")
        return tuple(dict.fromkeys(triggers))

    def _event(self, event: Target, trigger_name: str, unsupported: list[str]) -> Trigger:
        assert event.node is not None
        source, node, name = self._source.of(event), event.node, event.name or trigger_name
        metaclass = event.document.metaclass(node)
        if metaclass in ("ChangeEvent", "TimeEvent"):
            kind = TriggerKind.CHANGE if metaclass == "ChangeEvent" else TriggerKind.TIME
            written = source.value(node, "changeExpression") or source.value(node, "when") or name
            spelt_out = [own for own in map(named_trigger, (written, name)) if own.kind is kind]
            if kind is TriggerKind.TIME and node.get("isRelative") != "true" and not spelt_out:
                unsupported.append(f"absolute time events are not supported; set isRelative to mean after({written})")
            return named_trigger(written) if named_trigger(written).kind is kind else Trigger(kind, written)
        if metaclass == "AnyReceiveEvent":
            unsupported.append("the trigger 'all' (AnyReceiveEvent) is not supported; name the events")
            return Trigger(TriggerKind.NAMED, name or "all")
        for operation in source.targets(node, "operation", unsupported):
            owner = operation.node.getparent() if operation.node is not None else None
            return Trigger(TriggerKind.CALL, operation.name, "" if owner is None else operation.document.key(owner))
        for signal in source.targets(node, "signal", unsupported):
            return Trigger(TriggerKind.SIGNAL, signal.name or name)
        return named_trigger(name)


def _shown(vertex: Target) -> str:
    assert vertex.node is not None
    is_pseudostate = vertex.document.metaclass(vertex.node) == "Pseudostate"
    return vertex.name or f"({vertex.node.get('kind', 'initial') if is_pseudostate else 'state'})"


def _redefinitions(node: Node) -> list[str]:
    used = [*filter(node.get, _REDEFINITIONS), *(str(own.tag) for own in children(node, *_REDEFINITIONS))]
    return [f"redefining state machines ({feature}) is not supported; draw the machine in full" for feature in used]
