"""Completes each state machine with what it inherits from the one that it extends (UML 2.5.1, section 14.3)."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from quantum.errors import Diagnostics, ModelError, quoted
from quantum.models.uml.model import Element, Region, StateMachine, Transition, Vertex, VertexKind
from quantum.models.uml.statecharts.behaviours import is_pattern
from quantum.models.uml.xmi.inherited_stereotypes import with_stereotypes_inherited
from quantum.models.uml.xmi.machines import DO_ACTIVITY, MAX_NESTING
from quantum.models.uml.xmi.redefinitions import Redefinition

_INHERITED = ", inherited by "

_Element = TypeVar("_Element", bound=Element)
_Aliases = dict[str, str]
"""From the ids that a machine and its ancestors draw to those that the elements have in the complete machine."""


def with_inheritance_merged(
    machines: Mapping[str, StateMachine], redefinitions: Mapping[str, Redefinition], diagnostics: Diagnostics
) -> dict[str, StateMachine]:
    merged = dict(machines)
    if not redefinitions:
        return merged
    aliases: dict[str, _Aliases] = {}
    for machine in machines.values():
        with diagnostics.at(machine.location):
            for key in reversed(_lineage(machine, machines, redefinitions)):
                if key not in aliases:
                    parent = merged[redefinitions[key].redefined] if key in redefinitions else None
                    merge = _Merge(machines[key], aliases[parent.id] if parent else {}, redefinitions, diagnostics)
                    merged[key], aliases[key] = merge.complete(parent), merge.aliases
    joined = {key: _joined_to_submachines(machine, aliases, diagnostics) for key, machine in merged.items()}
    complete = with_stereotypes_inherited(joined)
    return {key: _with_pattern_name_checked(machine, complete) for key, machine in complete.items()}


def _lineage(
    machine: StateMachine, machines: Mapping[str, StateMachine], redefinitions: Mapping[str, Redefinition]
) -> list[str]:
    keys = [machine.id]
    while link := redefinitions.get(keys[-1]):
        location = machines[keys[-1]].location
        if link.redefined not in machines:
            raise ModelError("what it extends is no state machine of the model", location)
        if link.redefined in keys:
            circle = " extends ".join(quoted(machines[key].name or key) for key in (*keys, link.redefined))
            raise ModelError(f"state machines extend each other in a circle: {circle}", machine.location)
        if len(keys) > MAX_NESTING:
            raise ModelError(f"state machines extend each other more than {MAX_NESTING} deep", machine.location)
        keys.append(link.redefined)
    return keys


def _elements(machine: StateMachine) -> Iterator[Element]:
    yield from (*machine.regions, *machine.transitions)
    for vertex in machine.vertices():
        yield from (vertex, *vertex.regions)


class _Merge:
    """Inherited elements get new ids, so that what is said of them in the heir leaves the parent as it is."""

    def __init__(
        self, drawn: StateMachine, inherited: _Aliases, redefinitions: Mapping[str, Redefinition],
        diagnostics: Diagnostics,
    ) -> None:  # fmt: skip
        self._drawn, self._inherited = drawn, inherited
        self._redefinitions, self._diagnostics = redefinitions, diagnostics
        self._new_ids: dict[str, str] = {}
        """The new id of each inherited element, by its id in the parent. An excluded element has none."""
        self._matched: set[str] = set()
        self.aliases: _Aliases = {}

    def complete(self, parent: StateMachine | None) -> StateMachine:
        machine = self._extended(parent) if parent else self._drawn
        for element in _elements(self._drawn):
            if element.id in self._redefinitions and element.id not in self._matched:
                message = (
                    "what it redefines is not inherited here; its machine, and each state and region round it, must "
                    "redefine those round that element"
                )
                self._diagnostics.error(message, element.location)
        self.aliases = {key: self._new_ids[old] for key, old in self._inherited.items() if old in self._new_ids}
        self.aliases |= {element.id: element.id for element in _elements(machine)}
        return machine

    def _extended(self, parent: StateMachine) -> StateMachine:
        drawn, link = self._drawn, self._redefinitions[self._drawn.id]
        regions = self._merged(parent.regions, drawn.regions, self._region)
        points = self._merged(parent.points, drawn.points, self._vertex)
        machine = replace(drawn, regions=regions, points=points, inherits_from=parent.id)
        machine = replace(machine, unread=(*parent.unread, *drawn.unread))
        machine = replace(machine, transitions=self._transitions(parent, machine))
        unsupported = (*parent.unsupported, *drawn.unsupported)
        if link.is_exclusion:
            unsupported += ("a whole state machine cannot be excluded; exclude its states, or delete it",)
        elif "extendedStateMachine" not in link.features and any(drawn.vertices()) and not self._matched:
            unsupported += (
                f"it redefines {quoted(parent.name)} but none of its regions, so it could replace that machine or run "
                "beside it; extend a region, or clear redefinedBehavior",
            )
        return replace(machine, unsupported=unsupported, open_features=(*parent.open_features, *drawn.open_features))

    def _merged(
        self, inherited: Sequence[_Element], drawn: Sequence[_Element],
        combine: Callable[[_Element, _Element | None], _Element],
    ) -> tuple[_Element, ...]:  # fmt: skip
        """The inherited elements in their order, each as it is redefined, and then the new elements."""
        known, redefining, added = {element.id for element in inherited}, dict[str, _Element](), []
        for element in drawn:
            link = self._redefinitions.get(element.id)
            key = self._inherited.get(link.redefined, "") if link else ""
            if key not in known:
                added.append(element)
                continue
            self._matched.add(element.id)
            if redefining.setdefault(key, element) is not element:
                self._diagnostics.error("another element redefines the same one; keep one", element.location)
        kept = []
        for old in inherited:
            new = redefining.get(old.id)
            if new and self._redefinitions[new.id].is_exclusion:
                self._exclude(new)
            else:
                kept.append(self._identified(combine(old, new), old, new))
        return (*kept, *added)

    def _exclude(self, element: Element) -> None:
        """Excludes an inherited element, together with what is redefined inside it."""
        self._matched.add(element.id)
        if isinstance(element, Region):
            for vertex in element.vertices:
                self._exclude(vertex)
        elif isinstance(element, Vertex):
            for part in (*element.regions, *element.points):
                self._exclude(part)

    def _identified(self, combined: _Element, old: _Element, new: _Element | None) -> _Element:
        key = self._new_ids[old.id] = new.id if new else f"{self._drawn.id}/{old.id}"
        if new is None:
            label = old.location.element.partition(_INHERITED)[0] + _INHERITED + (self._drawn.qualified_name or key)
            location = replace(old.location, element=label)
            combined = replace(combined, id=key, inherits_from=old.id, copy_of=old.drawn_id)
            return replace(combined, location=location, annotations=(), is_counted=False)
        return replace(
            combined,
            id=key,
            inherits_from=old.id,
            copy_of="",
            name=old.name if self._redefinitions[key].repeats_name else new.name or old.name,
            location=new.location,
            annotations=new.annotations,
            is_counted=new.is_counted,
            unsupported=(*combined.unsupported, *new.unsupported),
            open_features=(*combined.open_features, *new.open_features),
        )

    def _region(self, old: Region, new: Region | None) -> Region:
        vertices = self._merged(old.vertices, new.vertices if new else (), self._vertex)
        initials = [vertex for vertex in vertices if vertex.kind is VertexKind.INITIAL]
        if len(initials) > 1 and initials[0].inherits_from and not initials[-1].inherits_from:
            message = "its region inherits an initial pseudostate; redefine the transition out of that one instead"
            self._diagnostics.error(message, initials[-1].location)
        return replace(old, vertices=vertices)

    def _vertex(self, old: Vertex, new: Vertex | None) -> Vertex:
        vertex = replace(
            old,
            regions=self._merged(old.regions, new.regions if new else (), self._region),
            points=self._merged(old.points, new.points if new else (), self._vertex),
        )
        if new is None:
            return vertex
        written = self._redefinitions[new.id].features
        if new.is_state != old.is_state or ("kind" in written and new.kind is not old.kind):
            self._diagnostics.error("a vertex can redefine only one of its kind", new.location)
        if new.activity and old.submachine:
            message = "its do-activity could replace the machine that the state inherits, or run beside it; delete it"
            vertex = replace(vertex, unsupported=(*vertex.unsupported, message))
        if "doActivity" in written:
            features = tuple(feature for feature in old.open_features if not feature.startswith(DO_ACTIVITY))
            vertex = replace(vertex, activity=new.activity, activity_name=new.activity_name, open_features=features)
        return replace(
            vertex,
            kind=new.kind if new.is_state or new.refers_to else old.kind,
            entry=new.entry if "entry" in written else old.entry,
            exit=new.exit if "exit" in written else old.exit,
            deferred=tuple(dict.fromkeys((*old.deferred, *new.deferred))),
            submachine=new.submachine or old.submachine,
            refers_to=new.refers_to or old.refers_to,
        )

    def _end(self, key: str) -> str:
        old = self._inherited.get(key, key)
        return self._new_ids.get(old, old)

    def _transitions(self, parent: StateMachine, machine: StateMachine) -> tuple[Transition, ...]:
        excluded = {vertex.id for holder in (parent, self._drawn) for vertex in holder.vertices()}
        excluded -= {vertex.id for vertex in machine.vertices()}
        drawn = [
            replace(new, source=self._end(new.source), target=self._end(new.target)) for new in self._drawn.transitions
        ]
        written = {new.id: {new.source, new.target} for new in drawn}
        kept = []
        for transition in self._merged(parent.transitions, drawn, self._transition):
            lost = excluded & {transition.source, transition.target}
            if not lost:
                kept.append(transition)
            elif lost & written.get(transition.id, set()):
                self._diagnostics.error("it is joined to an excluded vertex; exclude or delete it", transition.location)
            else:
                del self._new_ids[transition.inherits_from]
        return tuple(kept)

    def _transition(self, old: Transition, new: Transition | None) -> Transition:
        old = replace(old, source=self._end(old.source), target=self._end(old.target))
        if new is None:
            return old
        if new.source not in ("", old.source):
            self._diagnostics.error("it must have the source of the transition that it redefines", new.location)
        written, target = self._redefinitions[new.id].features, new.target or old.target
        return replace(
            old,
            target=target,
            kind=new.kind if "kind" in written or (old.kind == "internal" and target != old.target) else old.kind,
            triggers=tuple(dict.fromkeys((*old.triggers, *new.triggers))),
            guard=new.guard if new.guard or "guard" in written else old.guard,
            effect=new.effect if new.effect or "effect" in written else old.effect,
        )


def _joined_to_submachines(
    machine: StateMachine, aliases: Mapping[str, _Aliases], diagnostics: Diagnostics
) -> StateMachine:
    """A file names an inherited point of a submachine by the id that it has in the ancestor."""
    if not (submachines := {vertex.submachine for vertex in machine.vertices()} & aliases.keys()):
        return machine

    def point(drawn: Vertex, state: Vertex) -> Vertex:
        if not drawn.refers_to or state.submachine not in aliases:
            return drawn
        if state.inherits_from and drawn.refers_to not in aliases[state.submachine]:
            message = f"its submachine lacks the point of the connection {quoted(drawn.label)}; extend the former one"
            diagnostics.error(message, state.location)
        return replace(drawn, refers_to=aliases[state.submachine].get(drawn.refers_to, drawn.refers_to))

    def vertex(drawn: Vertex) -> Vertex:
        points = tuple(point(each, drawn) for each in drawn.points)
        return replace(drawn, points=points, regions=tuple(map(region, drawn.regions)))

    def region(drawn: Region) -> Region:
        return replace(drawn, vertices=tuple(map(vertex, drawn.vertices)))

    def end(key: str) -> str:
        found = {aliases[submachine][key] for submachine in submachines if key in aliases[submachine]}
        return found.pop() if len(found) == 1 and key not in aliases.get(machine.id, ()) else key

    transitions = (replace(drawn, source=end(drawn.source), target=end(drawn.target)) for drawn in machine.transitions)
    return replace(machine, regions=tuple(map(region, machine.regions)), transitions=tuple(transitions))


def _with_pattern_name_checked(machine: StateMachine, machines: Mapping[str, StateMachine]) -> StateMachine:
    """A pattern hides an inherited one only by its name. Under another, each inherited failure would count twice."""
    parent = machines.get(machine.inherits_from)
    if not (parent and parent.owner and is_pattern(parent)) or (machine.name and machine.name == parent.name):
        return machine
    message = (
        f"it extends the failure pattern {quoted(parent.name)}, which it replaces only by name; give both one name"
    )
    return replace(machine, unsupported=(*machine.unsupported, message))
