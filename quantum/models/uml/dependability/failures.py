"""Which states count as failed, and the memory of which failure put a unit there."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from quantum.expressions.tree import Expression, Variable, nonzero
from quantum.models.uml.context import Context
from quantum.models.uml.model import VertexKind
from quantum.models.uml.statecharts.chart import HISTORIES, Chart, Edge, Node, active
from quantum.models.uml.structure.components import Unit
from quantum.network.model import Body, put


def reachable(chart: Chart, follows: Callable[[Edge], bool]) -> set[Node]:
    """The vertices that the drawing leads to along such edges, whatever the guards and events."""
    seen: set[Node] = set()
    entered: set[Node] = set()
    pending = [chart.normal]
    while pending:
        target = pending.pop()
        if target in entered:
            continue
        entered.add(target)
        lineage = [target, *(target.host.lineage() if target.host else target.lineage()[1:])]
        # Regions that the transition does not point into start at their initial pseudostates.
        pointed = {node.area for node in lineage}
        if target.kind is VertexKind.ENTRY_POINT:
            pointed |= {node.area for edge in target.outgoing for node in edge.target.lineage()}
        for fork in [edge.source for edge in target.incoming]:
            if fork.kind in (VertexKind.FORK, VertexKind.ENTRY_POINT) and len(target.incoming) == 1:
                pointed |= {node.area for edge in fork.outgoing for node in edge.target.lineage()}
        defaults = [region for node in lineage for region in node.regions if region not in pointed]
        if target.kind in HISTORIES and not target.outgoing:
            defaults.append(target.area)
        pending += [region.initial for region in defaults if region.initial]
        for node in lineage:
            if node not in seen:
                seen.add(node)
                pending += [
                    edge.target
                    for edge in node.outgoing
                    if follows(edge)
                    and not edge.is_internal
                    and (
                        edge.target.kind is not VertexKind.JOIN
                        or all(leg.source in seen for leg in edge.target.incoming)
                    )
                ]
    return seen


def find_failed_states(context: Context, unit: Unit) -> None:
    chart = unit.chart
    possible = reachable(chart, lambda edge: True)
    sound = reachable(chart, lambda edge: not edge.is_failure and edge.source is not chart.normal)
    unit.failed_states = [
        state
        for state in chart.states
        if not state.is_within(chart.normal) or (state in possible and state not in sound)
    ]
    _warn_of_idle_machine(context, chart)
    for state in chart.states:
        if state not in possible and state.area.owner in possible:
            context.diagnostics.warn("no transition leads to this state, so it is never reached", state.location)


def _warn_of_idle_machine(context: Context, chart: Chart) -> None:
    """Warns of a machine that only runs through its states at the start: it has most likely lost a stereotype."""
    edges = [edge.transition for edge in chart.edges]
    has_actions = any(edge.effect for edge in edges) or any(
        state.vertex.entry or state.vertex.exit for state in chart.states
    )
    if (
        context.untimed_rate
        or has_actions
        or any(edge.annotations or edge.guard for edge in edges)
        or any(edge.triggers for edge in chart.edges)
    ):
        return
    for edge in (edge for edge in chart.edges if edge.source.is_state and edge.name):
        message = "it has no rate, so it is taken at once; if it is a failure, apply QUMFailureTransition"
        context.diagnostics.warn(message, edge.location)


def destinations(edge: Edge) -> list[Node]:
    """The states in which a transition that begins with this edge can end."""
    target = edge.target
    if target.is_state:
        return [target]
    onward = [state for following in target.outgoing for state in destinations(following)]
    return onward or [target.host or target.area.owner or target]


def origins(edge: Edge) -> list[Node]:
    source = edge.source
    return [source] if source.is_state else [state for before in source.incoming for state in origins(before)]


def states_after(state: Node) -> set[Node]:
    """The state, and all that the drawing leads to from there, whatever the guards and events."""
    return states_while([state], lambda edge: True)


def states_while(starts: Iterable[Node], follows: Callable[[Edge], bool]) -> set[Node]:
    """The states, and all that the drawing leads to from there along such edges."""

    def onward(node: Node) -> list[Node]:
        leaving = [edge for outer in node.lineage() for edge in outer.outgoing if follows(edge)]
        return [*node.descendants(), *(target for edge in leaving for target in destinations(edge))]

    return _flood(starts, onward)


def failure_name(edge: Edge) -> str:
    return edge.name or destinations(edge)[0].name


def _flood(starts: Iterable[Node], step: Callable[[Node], Iterable[Node]]) -> set[Node]:
    seen = set(starts)
    pending = list(seen)
    while pending:
        fresh = set(step(pending.pop())) - seen
        seen |= fresh
        pending += fresh
    return seen


@dataclass(frozen=True)
class _Trace:
    variable: Variable
    """0, or who brought the failure about: 1 for the unit itself, then the propagation rules."""
    entered: list[Node]
    lasts_in: set[Node]


class FailureMemory:
    """Keeps two failures with one target apart, until the unit is back where the failure could happen again."""

    def __init__(self, context: Context, unit: Unit, propagated: dict[str, list[str]]) -> None:
        """`propagated` lists, for a failure, the failures of others that can bring it about."""
        self._unit = unit
        self._failed = set(unit.failed_states)
        self._traces: dict[str, _Trace] = {}
        groups: dict[str, list[Edge]] = {}
        for edge in unit.chart.edges:
            if edge.is_failure:
                groups.setdefault(failure_name(edge), []).append(edge)
        # With one way to fail, the state says it all.
        only_way = len(groups) == 1 and not propagated and all(
            state in self._failed for edges in groups.values() for edge in edges for state in destinations(edge)
        )  # fmt: skip
        for name, edges in () if only_way else groups.items():
            entered = [
                state
                for edge in edges
                for state in destinations(edge)
                if state is not unit.chart.normal and (state in self._failed or state not in origins(edge))
            ]
            names = ["no", "yes", *(f"by {cause}" for cause in propagated.get(name, ()))]
            variable = context.variable(f"{unit.name}.{name}", len(names) - 1, names=names)
            self._traces[name] = _Trace(variable, entered, self._lasting(edges, entered))

    def _lasting(self, edges: list[Edge], entered: list[Node]) -> set[Node]:
        def before(follows: Callable[[Edge], bool]) -> set[Node]:
            return _flood(
                [state for edge in edges for state in origins(edge)],
                lambda node: [e.source for e in node.incoming if follows(e) and is_failed(e.source)],
            )

        def is_failed(node: Node) -> bool:
            return node in self._failed or not node.is_state

        def onward(node: Node) -> list[Node]:
            leaving = [edge for outer in node.lineage() for edge in outer.outgoing] if is_failed(node) else []
            return [*node.descendants()] + [
                state
                for edge in leaving
                for state in destinations(edge)
                if is_failed(state) and state not in (repaired if edge.is_repair else earlier)
            ]

        earlier, repaired = before(lambda edge: edge.is_failure), before(lambda edge: not edge.is_repair)
        return {outer for node in _flood(entered, onward) for outer in node.lineage()}

    def record(self, edge: Edge, by: int = 1) -> Body:
        trace = self._traces.get(failure_name(edge))
        return put(trace.variable, by) if trace and trace.entered else ()

    def forget_on_entering(self, state: Node) -> Body:
        return tuple(
            statement
            for trace in self._traces.values()
            if state not in trace.lasts_in and not all(state.is_orthogonal_to(other) for other in trace.entered)
            for statement in put(trace.variable, 0)
        )

    def is_in(self, failure: str) -> Expression:
        trace = self._traces.get(failure)
        return nonzero(trace.variable) if trace else active(self._unit.failed_states)

    def can_last(self, failure: str) -> bool:
        return failure not in self._traces or bool(self._traces[failure].entered)
