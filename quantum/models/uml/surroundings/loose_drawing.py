"""Gives a meaning to state machines that are drawn more loosely than UML allows. Each reading is stated."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from quantum.expressions.parser import guard_text
from quantum.models.uml.context import Context
from quantum.models.uml.model import Transition, Vertex, VertexKind
from quantum.models.uml.statecharts.chart import HISTORIES, PASSAGES, Area, Chart, Edge, Node, is_forking, is_on_cycle
from quantum.models.uml.structure.components import Unit
from quantum.models.uml.surroundings.selection import START

_WAITING_PLACES = (VertexKind.STATE, VertexKind.JUNCTION, VertexKind.CHOICE, VertexKind.INITIAL, VertexKind.JOIN)


def tidy(context: Context, unit: Unit, chart: Chart) -> None:
    _Tidier(context, unit, chart).run()


def _is_inside(node: Node, state: Node) -> bool:
    return state in node.lineage()[1:]


def _move_start(edge: Edge, source: Node) -> None:
    edge.source.outgoing.remove(edge)
    edge.source = source
    source.outgoing.append(edge)


def _move_end(edge: Edge, target: Node) -> None:
    edge.target.incoming.remove(edge)
    edge.target = target
    target.incoming.append(edge)


def _delete(edge: Edge) -> None:
    edge.source.outgoing.remove(edge)
    edge.target.incoming.remove(edge)


def _add_node(area: Area, kind: VertexKind, name: str, near: Node) -> Node:
    node = Node(Vertex(id="", name=name, kind=kind, location=near.location, is_counted=False), kind, area)
    area.nodes.append(node)
    return node


def _add_edge(source: Node, target: Node, name: str = "") -> None:
    transition = Transition(id="", source="", target="", location=source.location)
    edge = Edge(transition, source, target, name, is_added=True)
    source.outgoing.append(edge)
    target.incoming.append(edge)


def _become(node: Node, kind: VertexKind) -> None:
    node.kind, node.host, node.vertex = kind, None, replace(node.vertex, kind=kind, name=node.name, is_counted=False)


def _wait_before(edge: Edge, area: Area) -> None:
    """The edge then begins at a new state in the area, to which its old source leads."""
    source = edge.source
    state = _add_node(area, VertexKind.STATE, f"(after {source.name})", source)
    _move_start(edge, state)
    _add_edge(source, state)


def _are_apart(nodes: Sequence[Node]) -> bool:
    return all(a.is_orthogonal_to(b) for a, b in combinations(nodes, 2))


class _Tidier:
    def __init__(self, context: Context, unit: Unit, chart: Chart) -> None:
        self._context, self._unit, self._chart = context, unit, chart
        self._is_capsule = any("Capsule" in base.other_stereotypes for base in unit.lineage)

    def _note(self, reading: str, node: Node) -> None:
        self._context.note(reading, f"{self._unit.lineage[0].name}.{node.name}")

    def _areas(self) -> list[Area]:
        return [region for node in self._chart.nodes for region in node.regions]

    def run(self) -> None:
        chart = self._chart
        for edge in chart.edges:
            if edge.transition.kind not in ("external", "local") and not (edge.is_internal and edge.source.is_state):
                edge.transition = replace(edge.transition, kind="external")
        for node in chart.nodes:
            self._ends(node)
            if node.host:
                self._point(node, node.host)
        for area in self._areas():
            self._initials(area)
        for node in chart.nodes:
            if self._is_capsule:
                self._as_in_uml_rt(node)
            if node.kind in (VertexKind.FORK, VertexKind.JOIN) or is_forking(node):
                self._bar(node)
        for node in chart.nodes:
            self._history_in_a_line(node)
        for node in chart.nodes:
            self._pseudostate(node)
        for area in self._areas():
            self._start(area)

    def _ends(self, node: Node) -> None:
        if node.kind is VertexKind.TERMINATE:
            for edge in list(node.outgoing):
                _delete(edge)
            _become(node, VertexKind.STATE)
            self._unit.terminal_states.append(node)
            self._note("A terminate pseudostate stops its component", node)
        elif node.kind is VertexKind.FINAL and node.outgoing:
            node.kind = VertexKind.STATE
            self._note("A final state that transitions leave is a plain state", node)

    def _point(self, node: Node, host: Node) -> None:
        """Some tools draw a transition of the state itself from or to a point on its border."""
        is_top, is_entry = host.area.owner is None, node.kind is VertexKind.ENTRY_POINT
        for edge in list(node.outgoing):
            leads_in = _is_inside(edge.target, host)
            is_continuation = is_entry and bool(node.incoming) and leads_in
            is_anchored = bool(edge.triggers) or (is_entry and not (leads_in or node.incoming))
            if is_anchored and not (is_continuation or is_top):
                _move_start(edge, host)
        is_misdrawn = (
            any(not _is_inside(edge.target, host) for edge in node.outgoing)
            if is_entry
            else any(not (_is_inside(edge.source, host) or edge.source is host) for edge in node.incoming)
        )
        if is_top and (node.incoming or is_misdrawn) and host.regions:
            self._move_inside(node, host)
        elif is_misdrawn and node.outgoing:
            _become(node, VertexKind.JUNCTION)
            self._note("An entry or exit point that is joined on the wrong side is a junction", node)
        elif is_misdrawn:
            for edge in list(node.incoming):
                _move_end(edge, host)
        elif node.incoming and not (is_entry or node.outgoing):
            self._move_inside(node, host)

    def _move_inside(self, node: Node, host: Node) -> None:
        outer = (outer for edge in node.incoming for outer in edge.source.lineage() if outer.area.owner is host)
        area = next((state.area for state in outer), host.regions[0] if host.regions else node.area)
        node.area.nodes.remove(node)
        node.area = area
        area.nodes.append(node)
        if not node.outgoing:
            self._note("An exit point that leads nowhere is a final state", node)
        _become(node, VertexKind.JUNCTION if node.outgoing else VertexKind.FINAL)

    def _initials(self, area: Area) -> None:
        for initial in [node for node in area.nodes if node.is_initial]:
            strays = [
                edge for edge in initial.outgoing if all(outer.area is not area for outer in edge.target.lineage())
            ]
            home = strays[0].target.area if strays else area
            if strays and len(strays) == len(initial.outgoing) and home.initial is None and home.owner:
                area.nodes.remove(initial)
                initial.area = home
                home.nodes.append(initial)
                strays = [edge for edge in strays if all(outer.area is not home for outer in edge.target.lineage())]
            for edge in strays:
                self._context.diagnostics.warn(
                    "it starts a region that it does not lie in, so it is left out", edge.location
                )
                _delete(edge)
            self._one_initial(initial)

    def _one_initial(self, initial: Node) -> None:
        area = initial.area
        first = next(node for node in area.nodes if node.is_initial)
        if initial.incoming and initial.outgoing:
            _become(initial, VertexKind.CHOICE)
            _add_edge(area.initial or _add_node(area, VertexKind.INITIAL, "", initial), initial)
            self._note("A transition into an initial pseudostate starts its region again", area.owner or initial)
        elif initial.incoming:
            _become(initial, VertexKind.STATE)
        elif not initial.outgoing or first is not initial:
            for edge in list(initial.outgoing):
                _move_start(edge, first)
            area.nodes.remove(initial)

    def _as_in_uml_rt(self, node: Node) -> None:
        if node.kind is VertexKind.CHOICE:
            unguarded = [edge for edge in node.outgoing if not guard_text(edge.transition.guard)]
            for edge in node.outgoing:
                edge.triggers = ()
            if len(unguarded) == 1 < len(node.outgoing) and not unguarded[0].transition.annotations:
                unguarded[0].transition = replace(unguarded[0].transition, guard="else")
                self._note("In UML-RT, the transition with no guard out of a choice is its else", node)
        state = node.host if node.kind is VertexKind.ENTRY_POINT and not node.outgoing else node
        entering = [edge for edge in node.incoming if not (edge.is_internal or edge.source.is_initial)]
        if state and state.area.owner and len(state.regions) == 1 and state.regions[0].states and entering:
            history = _add_node(state.regions[0], VertexKind.DEEP_HISTORY, "", state)
            for edge in entering:
                _move_end(edge, history)
            self._note("In UML-RT, a transition to a composite state returns to its history", state)

    def _bar(self, node: Node) -> None:
        if (
            node.host is None
            and len(node.incoming) != len(node.outgoing)
            and 1 in (len(node.incoming), len(node.outgoing))
        ):
            node.kind = VertexKind.JOIN if len(node.incoming) > len(node.outgoing) else VertexKind.FORK
        is_join = node.kind is VertexKind.JOIN
        legs = list(node.incoming if is_join else node.outgoing)
        ends = [edge.source if is_join else edge.target for edge in legs]
        if len(legs) < 2 or not _are_apart(ends) or any(end.host for end in ends):
            if len(legs) > 1:
                message = (
                    f"the legs of this {node.kind} do not lie in orthogonal regions, so just one of them is taken, "
                    "and runs that need them all at once are missed; draw the regions"
                )
                self._context.diagnostics.warn(message, node.location)
            if node.host is None:
                _become(node, VertexKind.JUNCTION if is_join else VertexKind.CHOICE)
            return
        for edge, end in zip(legs, ends, strict=True):
            can_end_there = end.is_state or (end.kind in HISTORIES and not is_join)
            if edge.triggers or edge.transition.guard or edge.transition.annotations or not can_end_there:
                if is_join:
                    waiting = _add_node(end.area, VertexKind.STATE, f"(at {node.name})", node)
                    _move_end(edge, waiting)
                    _add_edge(waiting, node)
                else:
                    _wait_before(edge, end.area)
                self._note("A leg of a fork or join that has a trigger or a guard waits in a state", node)

    def _history_in_a_line(self, node: Node) -> None:
        """Entered from its own region, a history always has a state to return to, and so would never be passed."""
        sources = [edge.source for edge in node.incoming]
        is_entered_from_within = sources and all(
            not source.is_initial and any(outer.area is node.area for outer in source.lineage()) for source in sources
        )
        if (
            node.kind in HISTORIES
            and node.outgoing
            and is_entered_from_within
            and not self._unit.component.is_annotated
        ):
            history = _add_node(node.area, node.kind, "", node)
            self._note("A history that is entered from its own region may also be passed through", node)
            _become(node, VertexKind.CHOICE)
            _add_edge(node, history, "back to the last state")

    def _pseudostate(self, node: Node) -> None:
        if node.is_state:
            return
        if node.kind in PASSAGES and node.incoming and not node.outgoing:
            _become(node, VertexKind.STATE)
            self._note("A pseudostate that no transition leaves is a state", node)
        for edge in list(node.outgoing):
            leaves_region = all(outer.area is not node.area for outer in edge.target.lineage())
            if node.kind in HISTORIES and leaves_region and node.area.owner:
                _move_start(edge, node.area.owner)
            elif node.kind not in _WAITING_PLACES and (edge.triggers or edge.is_delayed):
                _wait_before(edge, edge.target.area if node.kind is VertexKind.ENTRY_POINT else node.area)
                self._note("A trigger after a pseudostate is awaited in a state", node)
        while not node.is_state and is_on_cycle(node):
            edge = next(edge for edge in node.incoming if not edge.source.is_state and is_on_cycle(edge.source))
            waiting = _add_node(
                node.host.regions[0]
                if node.host and node.kind is VertexKind.EXIT_POINT and node.host.regions
                else node.area,
                VertexKind.STATE,
                f"(before {node.name})",
                node,
            )
            _move_end(edge, waiting)
            _add_edge(waiting, node)
            self._note("A loop through pseudostates passes through a state", node)

    def _start(self, area: Area) -> None:
        owner = area.owner
        assert owner is not None
        if not area.states:
            _add_node(area, VertexKind.STATE, f"(in {owner.name})", owner)
        if area.initial is None and (owner.is_within(self._chart.normal) or owner.area.owner):
            number = f" {owner.regions.index(area) + 1}" if len(owner.regions) > 1 else ""
            initial = _add_node(area, VertexKind.INITIAL, f"{owner.name}{number} {START}", owner)
            for state in [state for state in area.states if state not in self._unit.terminal_states] or area.states:
                _add_edge(initial, state, state.name)
            if len(initial.outgoing) > 1:
                self._note("A region with no initial state starts in any of its states", owner)
