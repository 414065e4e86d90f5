"""When a transition is enabled."""

from __future__ import annotations

from quantum.expressions.parser import guard_text
from quantum.expressions.tree import TRUE, Expression, all_of, any_of, negation
from quantum.models.uml.model import VertexKind
from quantum.models.uml.statecharts.chart import Chart, Edge, Node, Position, active, is_static_branch
from quantum.models.uml.statecharts.routes import Route
from quantum.models.uml.statecharts.scope import Scope


def _is_else(edge: Edge) -> bool:
    return guard_text(edge.transition.guard).casefold() == "else"


def finished(state: Node) -> Expression:
    finals = ([node for node in region.nodes if node.kind is VertexKind.FINAL] for region in state.regions)
    return all_of(state.has_ended, *map(active, finals))


class Guards:
    def __init__(self, scope: Scope) -> None:
        self._scope = scope

    def of_edge(self, edge: Edge, position: Position | None = None) -> Expression:
        if _is_else(edge):
            rivals = [
                rival
                for rival in edge.source.outgoing
                if not _is_else(rival)
                and (set(rival.triggers) & set(edge.triggers) or rival.triggers == edge.triggers)
                and (rival.probability is None or edge.probability is not None)
                and (
                    guard_text(rival.transition.guard)
                    or (rival.is_delayed, rival.probability) == (edge.is_delayed, None)
                )
            ]
            return negation(any_of(*(self.of_edge(rival, position) for rival in rivals)))
        return self._scope.guard(edge, position) if guard_text(edge.transition.guard) else TRUE

    def beyond(self, edge: Edge, position: Position | None = None) -> Expression:
        """Whether there is a way through the junctions after the edge, which are decided before it starts."""
        if not is_static_branch(edge.target):
            return TRUE
        return any_of(*(self.whole(onward, position) for onward in edge.target.outgoing))

    def whole(self, edge: Edge, position: Position | None = None) -> Expression:
        return all_of(self.of_edge(edge, position), self.beyond(edge, position))

    def of_route(self, route: Route) -> Expression:
        """The guard of a route, given that its source is active. A join waits for all its sources to finish."""
        joined = [all_of(active([leg.source]), finished(leg.source)) for leg in route.legs]
        return all_of(*joined, *map(self.of_edge, route.segments), self.beyond(route.last))


def check_texts(scope: Scope, chart: Chart) -> None:
    """Text that no transition runs is checked all the same, and what it sends counts as sent."""
    for node in chart.nodes:
        scope.actions(node.vertex.entry, node.location)
        scope.actions(node.vertex.exit, node.location)
        for edge in node.outgoing:
            Guards(scope).of_edge(edge)
            scope.actions(edge.transition.effect, edge.location)
