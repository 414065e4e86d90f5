"""What taking a transition does: exit states, run the effect, enter states, and go on through pseudostates."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from quantum.errors import ModelError, Problem
from quantum.expressions.parser import guard_text, parse_actions
from quantum.expressions.tree import TRUE, Call, SendSignal, equals
from quantum.models.uml.context import SAFETY_FILE_HINT
from quantum.models.uml.dependability.failures import FailureMemory, failure_name
from quantum.models.uml.model import VertexKind
from quantum.models.uml.statecharts.chart import (
    HISTORIES,
    Area,
    Edge,
    Node,
    Position,
    active,
    is_forking,
    is_static_branch,
)
from quantum.models.uml.statecharts.guards import Guards
from quantum.models.uml.statecharts.machines import MAX_WAYS
from quantum.models.uml.statecharts.routes import Option, Route, Selection, select
from quantum.models.uml.statecharts.scope import Scope
from quantum.models.uml.structure.components import Unit
from quantum.network.model import Body, Event, Fault, Role, first_of, put


def _joined(bodies: Iterable[Body]) -> Body:
    return tuple(chain.from_iterable(bodies))


@dataclass(frozen=True)
class _Manner:
    quiet: bool = False
    """Default entry is part of the transition that causes it, so it shows only if it is a failure."""
    propagated: Edge | None = None
    by: int = 1
    legs: tuple[Edge, ...] = ()


class Firing:
    def __init__(
        self,
        unit: Unit,
        scope: Scope,
        memory: FailureMemory,
        choose: Selection = select,
    ) -> None:
        self._unit, self._scope, self._memory, self._choose = unit, scope, memory, choose
        self._guards = Guards(scope)
        self._branch_count = 0

    def start(self) -> Body:
        return self._enter(self._unit.chart.top, [self._unit.chart.normal])

    def restart(self) -> Body:
        """The statements that lead back to normal from wherever the unit is."""
        return self._exit_area(self._unit.chart.top) + self.start()

    def jump(self, state: Node) -> Body:
        """The statements that lead into a state from wherever the unit is.

        The regions that it does not lie in keep their states.
        """
        event = Event(
            f"{self._unit.name}.{state.name}", Role.CONSEQUENCE, self._unit.name, "", "(any)", state.name, notable=False
        )
        ways = (
            (
                active([node.area.owner]) if node.area.owner else TRUE,
                self._exit_area(node.area) + self._enter(node.area, [state]),
            )
            for node in state.lineage()
        )
        return (event, *first_of(ways))

    def route(self, route: Route) -> Body:
        return self._follow(route.segments, _Manner(legs=route.legs), None)

    def propagated(self, segments: Sequence[Edge], by: int) -> Body:
        """The last segment is a failure, which another unit's failure brings about."""
        return self._follow(segments, _Manner(propagated=segments[-1], by=by), None)

    def _follow(self, segments: Sequence[Edge], manner: _Manner, position: Position | None) -> Body:
        """Decide all junctions first, and only then act."""
        self._branch_count += 1
        node = segments[-1].target
        if self._branch_count > MAX_WAYS:
            raise ModelError(f"more than {MAX_WAYS:,} ways lead through the pseudostates here", node.location)
        if is_static_branch(node):
            return self._branch(node, segments, manner, position)
        return _joined(self._segment(edge, manner) for edge in segments) + self._onward(node, manner)

    def _branch(self, node: Node, before: Sequence[Edge], manner: _Manner, position: Position | None) -> Body:
        options = [
            Option(
                str(edge),
                self._guards.whole(edge, position),
                edge.probability,
                self._follow((*before, edge), manner, position),
                edge.location,
                guard_text(edge.transition.guard),
                is_static_branch(node),
            )
            for edge in node.outgoing
        ]
        drawn = any(edge.probability is not None for edge in node.outgoing)
        problem = "the probabilities of its transitions add up to less than 1" if drawn else "none of its guards holds"
        stuck = Fault(
            Problem(f"this {node.kind} is reached, but {problem}; add a transition with [else]", node.location)
        )
        return self._choose(options, f"{self._unit.name}.{node.name}", (stuck,))

    def _onward(self, node: Node, manner: _Manner) -> Body:
        if node.kind is VertexKind.CHOICE:
            return self._branch(node, (), manner, Position.inside(node.area))
        if node.kind in HISTORIES:
            default = (
                self._branch(node, (), replace(manner, quiet=True), Position.inside(node.area))
                if node.outgoing
                else None
            )
            return self._resume(node.area, node.kind is VertexKind.DEEP_HISTORY, default)
        if is_forking(node):
            return self._fork(node, manner)
        if node.kind is VertexKind.ENTRY_POINT and node.host:
            return self._enter_regions(node.host, [])
        if node.kind is VertexKind.EXIT_POINT and node.host:
            message = f"this exit point of '{node.host.name}' is reached, but no transition leaves it; add one"
            return (Fault(Problem(message, node.location)),)
        return ()

    def _fork(self, node: Node, manner: _Manner) -> Body:
        targets = [edge.target for edge in node.outgoing]
        scope = _common_area([node, *targets])
        body = () if node.host else self._leave([node], scope)
        place = Position.inside(node.host or scope)
        for edge in node.outgoing:
            body += self._announce(edge, manner) + self._scope.actions(edge.transition.effect, edge.location, place)
        body += self._enter_regions(node.host, targets) if node.host else self._enter(scope, targets)
        return body + _joined(self._onward(target, manner) for target in targets)

    def _segment(self, edge: Edge, manner: _Manner) -> Body:
        source, target = edge.source, edge.target
        announcement = self._announce(edge, manner)
        if edge.is_failure:
            announcement += self._memory.record(edge, manner.by if edge is manner.propagated else 1)
        if edge.is_internal:
            return announcement + self._scope.actions(edge.transition.effect, edge.location)

        legs = manner.legs if source.kind is VertexKind.JOIN else ()
        sources = [leg.source for leg in legs] or [source]
        is_local = edge.transition.kind == "local" and source.is_state and not legs
        if source.kind is VertexKind.ENTRY_POINT and source.host:
            return announcement + self._effect(edge, source.host) + self._enter_regions(source.host, [target])
        if target.kind is VertexKind.EXIT_POINT and target.host:
            inside = [node for node in sources if node is not target.host]
            leave = _joined(self._leave_region(region, inside) for region in target.host.regions)
            return announcement + leave + self._effect(edge, target.host)
        if is_local and source in target.lineage()[1:]:
            scope = next(node.area for node in target.lineage() if node.area.owner is source)
            leave, enter = self._exit_area(scope), self._enter(scope, [target])
        elif is_local and target in source.lineage()[1:]:
            scope = next(node.area for node in source.lineage() if node.area.owner is target)
            leave, enter = self._leave([source], scope), self._enter_by_default(scope)
        elif is_local and source is target and source.regions:
            leave = _joined(self._leave_region(region, []) for region in source.regions)
            return announcement + leave + self._effect(edge, source) + self._enter_regions(source, [])
        else:
            # A bar is only a drawing: the states that it joins decide which others are left and entered.
            beyond = [leg.target for leg in target.outgoing] if target.kind is VertexKind.FORK else []
            scope = _common_area([*sources, target, *beyond])
            leave, enter = self._leave(sources, scope), self._enter(scope, [target])
        return announcement + leave + _joined(self._effect(leg, scope) for leg in (*legs, edge)) + enter

    def _effect(self, edge: Edge, place: Node | Area) -> Body:
        return self._scope.actions(edge.transition.effect, edge.location, Position.inside(place))

    def _leave(self, sources: Sequence[Node], scope: Area) -> Body:
        """Exit the state of the scope that holds the sources, the innermost states first."""
        outermost = next(node for node in sources[0].lineage() if node.area is scope)
        if outermost.host:
            # The regions were left on the way to the exit point.
            return self._exit_itself(outermost.host) if outermost.kind is VertexKind.EXIT_POINT else ()
        if not outermost.is_state:
            return ()
        inside = [node for node in sources if node is not outermost]
        return _joined(self._leave_region(region, inside) for region in outermost.regions) + self._exit_itself(
            outermost
        )

    def _leave_region(self, region: Area, sources: Sequence[Node]) -> Body:
        inside = [source for source in sources if any(node.area is region for node in source.lineage())]
        body = self._leave(inside, region) if inside else self._exit_area(region)
        variable = region.states[0].variable if region.states else None
        return body + put(variable, 0) if variable and region.owner and region.owner.is_leaf else body

    def _exit_area(self, area: Area) -> Body:
        """Exit whichever of the region's states is active."""
        exits = [(active([state]), self._leave([state], area)) for state in area.states]
        if len({body for _, body in exits}) == 1:
            return exits[0][1]
        return first_of((condition, body) for condition, body in exits if body)

    def _exit_itself(self, state: Node) -> Body:
        body = self._scope.actions(state.vertex.exit, state.location, Position.inside(state))
        if state.area.owner is None:
            # The normal behaviour and the patterns always start afresh.
            areas = [region for node in (state, *state.descendants()) for region in node.regions]
            body += _joined(put(area.history, 0) for area in areas if area.history)
        return body + _joined(put(variable, 0) for variable in state.resets)

    def _enter(self, area: Area, targets: Sequence[Node]) -> Body:
        """Enter states down to the targets. At a pseudostate the caller goes on."""
        node = next(node for node in targets[0].lineage() if node.area is area)
        if node.host:
            return self._enter_itself(node.host)
        if not node.is_state:
            return ()
        return self._enter_itself(node) + self._enter_regions(
            node, [target for target in targets if target is not node]
        )

    def _enter_itself(self, state: Node) -> Body:
        body: Body = ()
        if state.is_leaf and state.variable:
            body += put(state.variable, state.values[0]) + self._memory.forget_on_entering(state)
        if history := state.area.history:
            body += put(history, 0 if state.kind is VertexKind.FINAL else state.area.states.index(state) + 1)
        return body + self._scope.actions(state.vertex.entry, state.location, Position.inside(state))

    def _enter_regions(self, state: Node, targets: Sequence[Node]) -> Body:
        body: Body = ()
        for region in state.regions:
            inside = [target for target in targets if any(node.area is region for node in target.lineage())]
            body += self._enter(region, inside) if inside else self._enter_by_default(region)
        return body

    def _enter_by_default(self, region: Area) -> Body:
        initial = region.initial
        if initial is None:
            assert region.owner is not None
            message = (
                "a region here is entered but has no initial pseudostate; add one, with a transition to its first "
                f"state, or leave its start open {SAFETY_FILE_HINT}"
            )
            self._scope.context.diagnostics.error(message, region.owner.location)
            return ()
        if initial.is_state:
            return self._enter_itself(initial)
        return self._branch(initial, (), _Manner(quiet=True), Position.inside(region))

    def _resume(self, area: Area, deep: bool, default: Body | None = None) -> Body:
        assert area.history is not None
        cases = []
        for number, state in enumerate(area.states, 1):
            if state.kind is not VertexKind.FINAL:
                inner = (
                    _joined(self._resume(region, deep) for region in state.regions)
                    if deep
                    else self._enter_regions(state, [])
                )
                cases.append((equals(area.history, number), self._enter_itself(state) + inner))
        if default is None and area.initial is None:
            assert area.owner is not None
            message = "a region here has no history to return to, and no initial pseudostate; add one"
            default = (Fault(Problem(message, area.owner.location)),)
        return first_of(cases, self._enter_by_default(area) if default is None else default)

    def _announce(self, edge: Edge, manner: _Manner) -> Body:
        if manner.quiet and not edge.is_failure:
            return ()
        unit, source, target = self._unit, edge.source, edge.target
        role, name = Role.CONSEQUENCE, str(edge)
        if edge.is_failure:
            name = failure_name(edge)
            role, name = (
                (Role.CONSEQUENCE, f"{name} (propagated)") if edge is manner.propagated else (Role.FAILURE, name)
            )
        elif edge.is_delayed and manner.propagated is None:
            role, name = Role.TIMED, edge.name or _by_its_calls(edge) or name
        start = source.name if source.is_state or manner.quiet else None
        if source.kind is VertexKind.JOIN:
            start = ", ".join(leg.source.name for leg in manner.legs)
        ends_here = target.is_state or target.kind in HISTORIES or not target.outgoing
        end = self.shown(target) if ends_here else None
        event = Event(
            f"{unit.name}.{name}", role, unit.name, edge.transition.drawn_id, start, end,
            rate=edge.rate, probability=edge.probability,
            notable=role is not Role.CONSEQUENCE or bool(edge.name) or edge.is_failure or target.is_state,
        )  # fmt: skip
        if source is unit.chart.normal and len(source.regions) == 1 and (states := source.regions[0].states):
            cases = [(active([state]), (replace(event, source=state.name),)) for state in states]
            return first_of(cases[:-1], cases[-1][1])
        return (event,)

    def shown(self, target: Node) -> str:
        """A return to the normal behaviour shows the state in which that starts."""
        initial = target.regions[0].initial if target is self._unit.chart.normal and len(target.regions) == 1 else None
        if initial and len(initial.outgoing) == 1 and initial.outgoing[0].target.is_state:
            return initial.outgoing[0].target.name
        return (target.host or target).name


def _common_area(nodes: Sequence[Node]) -> Area:
    """The innermost region that holds all the nodes."""
    areas = [[outer.area for outer in node.lineage()] for node in nodes]
    return next(area for area in areas[0] if all(area in others for others in areas))


def _by_its_calls(edge: Edge) -> str:
    for text in (edge.transition.effect, edge.target.vertex.entry):
        try:
            actions = parse_actions(text)
        except ModelError:  # reported where the text is bound
            continue
        calls = [
            a.operation.path[-1] if isinstance(a, Call) else a.signal
            for a in actions
            if isinstance(a, Call | SendSignal)
        ]
        if calls:
            return "+".join(calls)
    return "+".join(map(str, edge.triggers))
