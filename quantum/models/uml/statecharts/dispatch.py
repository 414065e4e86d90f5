"""Offers one event to a unit's active states. Inner transitions win over outer ones, and each region takes its own."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from quantum.expressions.tree import FALSE, Expression, Variable, all_of, any_of, negation
from quantum.models.uml.dependability.failures import destinations
from quantum.models.uml.statecharts.chart import Area, Node, active
from quantum.models.uml.statecharts.routes import Route, ambiguity
from quantum.models.uml.statecharts.transitions import Transitions
from quantum.models.uml.surroundings.freedom import Outcome
from quantum.network.model import Body, Priority, first_of, put, when
from quantum.results.design import OpenItem, OpenKind


@dataclass(frozen=True)
class _Offer:
    routes: Sequence[Route]
    deferring: Collection[Node]
    concurrent: bool
    """Whether transitions of several regions may be enabled. All are then chosen before any is taken."""
    taken: Body
    deferred: Body
    flags: list[Variable] = field(default_factory=list)


class Dispatcher:
    def __init__(self, transitions: Transitions) -> None:
        self._transitions, self._context, self._unit = transitions, transitions.context, transitions.unit
        self._flags: dict[tuple[Node | Route | None, str], Variable] = {}

    def _flag(self, owner: Node | Route | None, purpose: str) -> Variable:
        if (owner, purpose) not in self._flags:
            name = self._unit.name if owner is None else f"{self._unit.name}.{getattr(owner, 'name', owner)}"
            self._flags[owner, purpose] = self._context.flag(f"{name}.{purpose}", transient=True)
        return self._flags[owner, purpose]

    def dispatch(self, routes: Sequence[Route], deferring: Collection[Node] = (), keep: Body = ()) -> Body:
        """`routes` are those that the event triggers. `keep` runs if a state defers it and no transition takes it."""
        sources = [route.sources[0] for route in routes] + list(deferring)
        concurrent = any(a.is_orthogonal_to(b) for index, a in enumerate(sources) for b in sources[:index])
        if not deferring:
            offer = _Offer(routes, deferring, concurrent, (), ())
            body = self._in_area(self._unit.chart.top, offer, ())
        else:
            taken, deferred = self._flag(None, "takes"), self._flag(None, "defers")
            offer = _Offer(routes, deferring, concurrent, put(taken, 1), put(deferred, 1), [taken, deferred])
            body = self._in_area(self._unit.chart.top, offer, ()) + when(all_of(deferred, negation(taken)), keep)
        if concurrent and self._context.untimed_rate is None:
            body += self._conflicts([route for route in routes if not route.armed])
        return body + tuple(step for flag in offer.flags for step in put(flag, 0))

    def _in_area(self, area: Area, offer: _Offer, consumed: Body) -> Body:
        offered = [(active([state]), self._in_state(state, offer, consumed)) for state in area.states]
        return first_of((condition, body) for condition, body in offered if body)

    def _in_state(self, state: Node, offer: _Offer, consumed: Body) -> Body:
        """`consumed` tells the states further out that the event is not theirs any more."""
        leaving = [route for route in offer.routes if route.sources[0] is state]
        reacting = [*(route.sources[0] for route in offer.routes), *offer.deferring]
        has_inner = any(state in other.lineage()[1:] for other in reacting)

        def inner(marks: Body) -> Body:
            return tuple(step for region in state.regions for step in self._in_area(region, offer, marks))

        if not leaving and state not in offer.deferring:
            return inner(consumed) if has_inner else ()
        if not has_inner:
            return self._take_or_defer(state, leaving, offer, consumed)
        flag = self._flag(state, "consumed")
        offer.flags.append(flag)
        if state is self._unit.chart.normal:
            # A failure on demand in a pattern comes before the normal reaction to the demand.
            return self._take_or_defer(state, leaving, offer, put(flag, 1), race=True) + when(negation(flag), inner(()))
        return inner(consumed + put(flag, 1)) + when(
            negation(flag), self._take_or_defer(state, leaving, offer, consumed)
        )

    def _take_or_defer(
        self, state: Node, routes: Sequence[Route], offer: _Offer, consumed: Body, race: bool = False
    ) -> Body:
        transitions, taken = self._transitions, consumed + offer.taken
        delayed = [route for route in routes if route.last.rate is not None]
        arm = tuple(step for r in delayed if r.armed for step in when(transitions.enabled[r], put(r.armed, 1)))
        options = [
            transitions.option(route, taken + self._take(route, offer)) for route in routes if route not in delayed
        ]
        untaken = consumed + offer.deferred if state in offer.deferring else ()
        waiting = FALSE if race else any_of(*(transitions.enabled[route] for route in delayed))
        return transitions.select(options, transitions.place(state), when(waiting, taken, untaken), arm)

    def _take(self, route: Route, offer: _Offer) -> Body:
        if route.armed:
            return put(route.armed, 1)
        if not offer.concurrent or route.sources[0] is self._unit.chart.normal:
            return self._transitions.fire[route]
        if (route, "selected") not in self._flags:
            flag = self._flag(route, "selected")
            body = put(flag, 0) + self._transitions.fire[route]
            self._context.immediate(f"{self._unit.name}.{route}", flag, body, Priority.SELECTED, route.last.location)
        return put(self._flags[route, "selected"], 1)

    def _conflicts(self, routes: Sequence[Route]) -> Body:
        """Two chosen transitions conflict if one may leave the state that holds the other."""

        def escapes(route: Route, other: Route) -> bool:
            source = other.sources[0]
            if route.last.is_internal or not route.sources[0].is_orthogonal_to(source):
                return False
            passed = [edge.target for edge in route.segments] + destinations(route.last)
            stays = all(
                node.is_orthogonal_to(source) and not node.is_orthogonal_to(route.sources[0]) for node in passed
            )
            return bool(route.legs) or not stays

        chosen = [(route, self._flags[route, "selected"]) for route in routes if (route, "selected") in self._flags]
        clashes = [
            (all_of(flag, other_flag), self._settled(route, other, put(other_flag, 0), put(flag, 0)))
            for index, (route, flag) in enumerate(chosen)
            for other, other_flag in chosen[index + 1 :]
            if escapes(route, other) or escapes(other, route)
        ]
        return tuple(statement for both, settle in clashes for statement in when(both, settle))

    def _settled(self, route: Route, other: Route, keep_first: Body, keep_second: Body) -> Body:
        name, location = self._unit.name, route.last.location
        if self._context.freedom is None:
            return ambiguity(str(route), str(other), name, location, keep_first, keep_second)
        item = OpenItem(OpenKind.CHOICE, f"{name}: {route} or {other}", location)
        return self._context.freedom.choose(
            item, name, [Outcome(str(route), keep_first), Outcome(str(other), keep_second)]
        )

    def is_deferred(self, routes: Sequence[Route], deferring: Collection[Node]) -> Expression:
        """Whether dispatching the event now would only defer it again."""

        def outcome(states: Sequence[Node]) -> tuple[Expression, Expression]:
            takes, defers = [], []
            for state in states:
                inner_takes, inner_defers = outcome([inner for region in state.regions for inner in region.states])
                enabled = (self._transitions.enabled[route] for route in routes if route.sources[0] is state)
                takes_itself = self._transitions.must_be(any_of(*enabled))
                takes.append(all_of(active([state]), any_of(inner_takes, all_of(negation(inner_defers), takes_itself))))
                defers.append(active([state]) if state in deferring else inner_defers)
            return any_of(*takes), any_of(*defers)

        takes, defers = outcome(self._unit.chart.top.states)
        return all_of(defers, negation(takes))
