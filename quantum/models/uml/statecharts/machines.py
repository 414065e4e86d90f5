"""Builds a unit's chart from its state machines, and refuses what has no meaning."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter

from quantum.errors import Location, ModelError
from quantum.models.uml.context import SAFETY_FILE_HINT, Context
from quantum.models.uml.dependability.rates import RateSource, annotate
from quantum.models.uml.members import with_present_names
from quantum.models.uml.model import Region, StateMachine, Vertex, VertexKind
from quantum.models.uml.statecharts.behaviours import Behaviours
from quantum.models.uml.statecharts.chart import (
    HISTORIES,
    PASSAGES,
    Area,
    Chart,
    Edge,
    Node,
    is_forking,
    is_on_cycle,
    region_of,
)
from quantum.models.uml.structure.components import Unit
from quantum.models.uml.surroundings.loose_drawing import tidy

MAX_NESTING = 40
MAX_VERTICES = 20_000
MAX_WAYS = 20_000
MAX_IN_A_ROW = 60

_POINTS = (VertexKind.ENTRY_POINT, VertexKind.EXIT_POINT)


def build_chart(context: Context, unit: Unit, behaviours: Behaviours, rates: RateSource) -> Chart:
    return _ChartBuilder(context, unit, behaviours, rates).build()


class _ChartBuilder:
    def __init__(self, context: Context, unit: Unit, behaviours: Behaviours, rates: RateSource) -> None:
        self._context, self._unit, self._behaviours, self._rates = context, unit, behaviours, rates
        self._vertex_count = 0
        self._is_sound = True

    def _error(self, message: str, location: Location) -> None:
        self._is_sound = False
        self._context.diagnostics.error(message, location)

    def build(self) -> Chart:
        normal, patterns = self._behaviours.of(self._unit.lineage)
        for ancestor in self._unit.lineage:
            self._context.refuse_unsupported(ancestor)
        top = Area("", None)
        chart = Chart(top, self._top_state(top, normal))
        for pattern in patterns:
            self._attach_pattern(chart.normal, self._top_state(top, pattern))
        if self._context.freedom:
            tidy(self._context, self._unit, chart)
        _limit_ways(chart.nodes)
        for node in chart.nodes:
            self._let_wait(node)
        for node in chart.nodes:
            self._check(node)
        self._encode(top, f"{self._unit.name}.state")
        for node in chart.nodes:
            if node.kind in HISTORIES:
                self._remember(node.area, deep=node.kind is VertexKind.DEEP_HISTORY)
        chart.is_sound = self._is_sound
        return chart

    def _top_state(self, top: Area, machine: StateMachine | None) -> Node:
        location = (machine or self._unit.lineage[0]).location
        vertex = Vertex(id="", name=(machine and machine.name) or "normal", location=location, kind=VertexKind.STATE)
        node = Node(vertex, VertexKind.STATE, top)
        top.nodes.append(node)
        if machine:
            self._expand(machine, node, ())
        return node

    def _expand(self, machine: StateMachine, owner: Node, enclosing: tuple[StateMachine, ...]) -> dict[str, Node]:
        """Make the machine the inside of a state. A submachine is expanded afresh for each use."""
        if machine in enclosing:
            raise ModelError("the state machine is a submachine of itself", machine.location)
        self._behaviours.used.add(machine)
        self._context.refuse_unsupported(machine)
        nodes: dict[str, Node] = {}
        self._fill(owner, machine.regions, machine.points, nodes, (*enclosing, machine))
        for transition in machine.transitions:
            self._context.refuse_unsupported(transition)
            if transition.source not in nodes or transition.target not in nodes:
                message = "the transition joins vertices of different state machines"
                if self._context.freedom:
                    self._context.diagnostics.warn(f"{message}, so it is left out", transition.location)
                else:
                    self._error(message, transition.location)
                continue
            triggers = self._behaviours.bare_names.triggers(transition, machine, self._unit.lineage)
            triggers = tuple(with_present_names(trigger, self._unit.lineage) for trigger in triggers)
            edge = Edge(transition, nodes[transition.source], nodes[transition.target], transition.name, triggers)
            with self._context.diagnostics.at(transition.location):
                annotate(self._context, edge, self._rates)
            edge.source.outgoing.append(edge)
            edge.target.incoming.append(edge)
        return nodes

    def _fill(
        self, owner: Node, regions: Sequence[Region], points: Sequence[Vertex], nodes: dict[str, Node],
        enclosing: tuple[StateMachine, ...],
    ) -> None:  # fmt: skip
        drawn_inside = [vertex for region in regions for vertex in region.vertices if vertex.kind in _POINTS]
        for point in (*points, *drawn_inside):
            if point.refers_to in nodes:
                nodes[point.id] = nodes[point.refers_to]
            else:
                nodes[point.id] = Node(point, point.kind, owner.area, host=owner)
                owner.area.nodes.append(nodes[point.id])
        for region in regions:
            self._context.refuse_unsupported(region)
            area = Area(region.name, owner)
            for vertex in region.vertices:
                if vertex.kind not in _POINTS:
                    self._add(vertex, area, nodes, enclosing)
            if area.nodes:
                owner.regions.append(area)

    def _add(self, vertex: Vertex, area: Area, nodes: dict[str, Node], enclosing: tuple[StateMachine, ...]) -> None:
        self._context.refuse_unsupported(vertex)
        node = nodes[vertex.id] = Node(vertex, vertex.kind, area)
        area.nodes.append(node)
        self._vertex_count += 1
        if len(node.lineage()) > MAX_NESTING or self._vertex_count > MAX_VERTICES:
            limit = f"{MAX_NESTING} levels or {MAX_VERTICES:,} vertices"
            raise ModelError(f"with its submachines, the state machine has more than {limit}", enclosing[0].location)
        is_open = self._context.freedom is not None
        if is_open and any(machine.id == vertex.submachine for machine in enclosing):
            self._context.diagnostics.warn(
                "its submachine contains it, so it counts as a simple state", vertex.location
            )
        elif vertex.submachine:
            if any(region.vertices for region in vertex.regions) and not is_open:
                raise ModelError("the state has both a submachine and substates; keep one", vertex.location)
            inner = self._expand(self._context.model.machines[vertex.submachine], node, enclosing)
            nodes.update({key: point for key, point in inner.items() if point.host is node})
        self._fill(node, vertex.regions, vertex.points, nodes, enclosing)

    def _attach_pattern(self, normal: Node, pattern: Node) -> None:
        """A failure pattern's entry transitions leave the normal behaviour, and its ends lead back there."""
        initial = pattern.regions[0].initial if len(pattern.regions) == 1 else None
        if initial is None or not initial.outgoing:
            raise ModelError(
                "a failure pattern needs exactly one top region, with transitions from its initial pseudostate",
                pattern.location,
            )
        area = pattern.regions[0]
        ends = [node for node in area.nodes if node.kind is VertexKind.FINAL]
        for end in ends + [
            node for node in pattern.area.nodes if node.host is pattern and node.kind is VertexKind.EXIT_POINT
        ]:
            if end.vertex.annotations:
                self._error("reaching this state ends the pattern at once, so no hazard can hold in it", end.location)
            end.area.nodes.remove(end)
            for edge in end.incoming:
                edge.target = normal
                normal.incoming.append(edge)
        area.nodes.remove(initial)
        for edge in initial.outgoing:
            edge.source = normal
            normal.outgoing.append(edge)
        for edge in self._entries(initial, set()):
            edge.is_failure |= edge.is_delayed or edge.probability is not None

    def _entries(self, node: Node, seen: set[Node], conditional: bool = False) -> Iterator[Edge]:
        seen.add(node)
        for edge in node.outgoing:
            guarded = conditional or bool(edge.transition.guard or edge.triggers)
            if edge.transition.annotations or edge.is_delayed:
                yield edge
            elif edge.target.kind in (VertexKind.JUNCTION, VertexKind.CHOICE):
                if edge.target not in seen:
                    edge.target.kind = VertexKind.JUNCTION
                    yield from self._entries(edge.target, seen, guarded)
            elif not guarded:
                message = (
                    "this way into a failure pattern has no rate, trigger or guard; make it a QUMFailureTransition"
                )
                self._context.diagnostics.error(message, edge.location)

    def _let_wait(self, node: Node) -> None:
        """A pseudostate that is reached for certain and left only after a delay can only be a state."""
        if node.is_state or node.host or node.kind is VertexKind.JOIN:
            return
        if not any(edge.is_delayed or edge.triggers for edge in node.outgoing):
            return
        if node.kind is VertexKind.JUNCTION and not self._committed(node, set()):
            return
        if node.kind in (VertexKind.JUNCTION, VertexKind.CHOICE, VertexKind.INITIAL):
            message = (
                f"transitions leave this {node.kind} pseudostate after a delay or an event, so it counts as a state"
            )
            self._context.diagnostics.warn(message, node.location)
            node.kind = VertexKind.STATE

    def _committed(self, node: Node, seen: set[Node]) -> bool:
        """Whether a transition can have begun by the time it reaches the junction."""
        seen.add(node)
        for edge in node.incoming:
            if edge.is_delayed or edge.probability is not None:
                return True
            if edge.triggers and any(onward.triggers for onward in node.outgoing):
                return True
            if edge.source.kind is VertexKind.JUNCTION:
                if edge.source not in seen and self._committed(edge.source, seen):
                    return True
            elif not edge.source.is_state:
                return True
        return False

    def _check(self, node: Node) -> None:
        def refuse(message: str, location: Location = node.location) -> None:
            self._error(message, location)

        if node.kind is VertexKind.TERMINATE:
            refuse(f"a terminate pseudostate stops its component only {SAFETY_FILE_HINT}; otherwise use a final state")
        elif node.kind is VertexKind.FINAL and node.outgoing:
            refuse("a final state cannot be left; use a plain state")
        elif node.is_initial and (node.incoming or not node.outgoing or node.area.initial is not node):
            refuse("a region needs one initial pseudostate, with a transition out of it and none into it")
        elif node.kind in PASSAGES and node.incoming and not node.outgoing:
            refuse(f"no transition leaves this {node.kind} pseudostate")
        if node.vertex.annotations and not node.vertex.is_state:
            refuse("a pseudostate is never active, so it cannot be part of a hazard")
        if not node.is_state and is_on_cycle(node):
            refuse("a loop through pseudostates takes no time; put a state into it")
        if node.kind in (VertexKind.FORK, VertexKind.JOIN) or is_forking(node):
            self._check_bar(node)
        elif node.kind not in (VertexKind.STATE, VertexKind.JUNCTION):
            for edge in node.outgoing:
                if edge.is_delayed or edge.triggers:
                    refuse(f"a transition out of this {node.kind} cannot have a rate or a trigger", edge.location)
        if node.is_initial or node.kind in HISTORIES:
            for edge in node.outgoing:
                if not any(outer.area is node.area for outer in edge.target.lineage()):
                    refuse(f"a transition out of this {node.vertex.kind} must stay in its region", edge.location)
        if node.host:
            inner = (
                [e.target for e in node.outgoing]
                if node.kind is VertexKind.ENTRY_POINT
                else [e.source for e in node.incoming]
            )
            if not all(node.host in other.lineage()[1:] or other is node.host for other in inner) or (
                node.kind is VertexKind.ENTRY_POINT and node.host in inner
            ):
                refuse(f"this {node.kind} must be joined to a vertex inside its state")
            elif node.kind is VertexKind.EXIT_POINT and len({region_of(other, node.host) for other in inner}) > 1:
                self._doubt(
                    "an exit point that joins several regions is not supported; use a join",
                    "the first region to reach it leaves the state",
                    node.location,
                )
        for edge in node.outgoing:
            if edge.transition.kind == "internal" and not edge.is_internal:
                refuse("an internal transition must begin and end in one state", edge.location)
            if node.host is None and edge.source.is_orthogonal_to(edge.target.host or edge.target):
                self._doubt(
                    "a transition cannot lead from one orthogonal region into another",
                    "it leaves their state and enters it again",
                    edge.location,
                )

    def _doubt(self, problem: str, open_reading: str, location: Location) -> None:
        if self._context.freedom:
            self._context.diagnostics.warn(f"{problem.partition(';')[0]}; here {open_reading}", location)
        else:
            self._error(problem, location)

    def _check_bar(self, node: Node) -> None:
        is_join = node.kind is VertexKind.JOIN
        legs = node.incoming if is_join else node.outgoing
        ends = [edge.source if is_join else edge.target for edge in legs]
        apart = all(a.is_orthogonal_to(b) for index, a in enumerate(ends) for b in ends[:index])
        if not apart or not all(end.is_state or (end.kind in HISTORIES and not is_join) for end in ends):
            self._error(
                f"the legs of this {node.kind} must touch states in different orthogonal regions", node.location
            )
        for edge in legs:
            if edge.transition.guard or edge.triggers or edge.transition.annotations:
                self._error(f"a leg of this {node.kind} cannot have a guard, a trigger or a rate", edge.location)

    def _encode(self, area: Area, name: str) -> None:
        def leaves(inner: Area) -> list[Node]:
            return [leaf for state in inner.states for leaf in ([state] if state.is_leaf else leaves(state.regions[0]))]

        def number(inner: Area, value: int) -> int:
            if not inner.states and inner.owner and inner.owner.area.owner:
                self._error("a region of this state has no state in it", inner.owner.location)
            for state in inner.states:
                end = value + 1 if state.is_leaf else number(state.regions[0], value)
                state.variable, state.values, value = variable, range(value, end), end
                for index, region in enumerate(state.regions if state.is_leaf else ()):
                    self._encode(region, f"{self._unit.name}.{state.name}.{region.name or index + 1}")
            return value

        inactive = ["(inactive)"] if area.owner else []
        names = inactive + [leaf.name for leaf in leaves(area)]
        variable = self._context.variable(name, max(len(names) - 1, 0), names=names)
        number(area, len(inactive))

    def _remember(self, area: Area, deep: bool) -> None:
        if area.history is None and area.owner:
            names = ["(none)", *(state.name for state in area.states)]
            area.history = self._context.variable(
                f"{self._unit.name}.{area.owner.name}.history", len(area.states), names=names
            )
        for state in area.states if deep else ():
            for region in state.regions:
                self._remember(region, deep)


def _limit_ways(nodes: Sequence[Node]) -> None:
    """Limits the ways through pseudostates, as later steps follow each. Ways on a cycle are refused elsewhere."""
    onward = {node: [edge.target for edge in node.outgoing] for node in nodes if not node.is_state}
    sorter, ways, lengths = TopologicalSorter(onward), dict[Node, int](), dict[Node, int]()
    with suppress(CycleError):
        sorter.prepare()
    while sorter.is_active():
        for node in sorter.get_ready():
            ways[node] = sum(ways[successor] for successor in onward.get(node, ())) or 1
            lengths[node] = max((1 + lengths[successor] for successor in onward.get(node, ())), default=0)
            if ways[node] > MAX_WAYS or lengths[node] > MAX_IN_A_ROW:
                limit = f"{MAX_WAYS:,} ways lead through the pseudostates here, or over {MAX_IN_A_ROW} are in a row"
                raise ModelError(f"more than {limit}; put a state between them", node.location)
            sorter.done(node)
