"""One unit's step: each of its regions takes one enabled transition, or stays."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from quantum.errors import ModelError
from quantum.expressions.tree import (
    FALSE,
    TRUE,
    Constant,
    Expression,
    Variable,
    all_of,
    any_of,
    apply,
    equals,
    negation,
)
from quantum.models.uml.dependability.failures import FailureMemory, destinations
from quantum.models.uml.model import Trigger, TriggerKind
from quantum.models.uml.statecharts.chart import BEFORE_START, Area, Node, active
from quantum.models.uml.statecharts.firing import Firing
from quantum.models.uml.statecharts.guards import Guards, finished
from quantum.models.uml.statecharts.routes import Option, Route, routes_of
from quantum.models.uml.statecharts.scope import Scope
from quantum.models.uml.structure.components import Unit
from quantum.models.uml.synchronous.choices import Choices
from quantum.models.uml.synchronous.clock import Clock
from quantum.models.uml.synchronous.reading import SteppingScope, before
from quantum.network.model import Assign, Body, first_of, put, when
from quantum.results.design import OpenKind


class Machine:
    def __init__(
        self, unit: Unit, plain: Scope, scope: SteppingScope, clock: Clock, choices: Choices, regions: Iterator[int]
    ) -> None:
        self._unit, self._plain, self._scope, self._context = unit, plain, scope, scope.context
        self._clock, self._choices, self._regions = clock, choices, regions
        self._guards = Guards(scope)
        memory = FailureMemory(self._context, unit, {})
        self._firing = Firing(unit, scope, memory, choices.select)
        self._routes: defaultdict[Node, list[Route]] = defaultdict(list)
        self._triggered: dict[Route, Expression] = {}
        self._timers: dict[tuple[Node, int], Variable] = {}
        self._watching: Body = ()
        for state in unit.chart.states:
            if state.vertex.deferred:
                self._context.diagnostics.error("deferred events are not supported in synchronous time", state.location)
        for route in routes_of(unit.chart):
            with self._context.diagnostics.at(route.last.location):
                self._triggered[route] = self._trigger(route)
                self._routes[self._owner(route)].append(route)
        self.start = Firing(unit, plain, memory).start()

    def _owner(self, route: Route) -> Node:
        """The state whose step takes the route. A join is a transition of the state that it leaves."""
        first, *others = route.sources
        owner = next(node for node in first.lineage() if all(other.is_within(node) for other in others))
        for node in owner.lineage():
            holder = node.area.owner
            is_region = holder is not None and len(holder.regions) > 1
            ends = [] if route.last.is_internal else destinations(route.last)
            if is_region and not all(any(outer.area is node.area for outer in end.lineage()) for end in ends):
                raise ModelError(
                    "in synchronous time a transition cannot leave one region of an orthogonal state, as the others "
                    "move in the same step; start it at the orthogonal state, with an in() guard"
                )
        return owner

    def _trigger(self, route: Route) -> Expression:
        source, last = route.sources[0], route.last
        if not route.triggers:
            waits = last.rate is None and not route.legs and source is not self._unit.chart.normal
            return before(finished(source)) if waits else TRUE
        if last.rate is not None and any(self._is_inner(trigger) for trigger in route.triggers):
            raise ModelError(
                "in synchronous time an event lasts one step, so its transition takes a probability, not a rate"
            )
        return any_of(*(self._occurs(trigger, route) for trigger in route.triggers))

    def _is_inner(self, trigger: Trigger) -> bool:
        return not trigger.is_message or self._scope.messages.is_sent(self._unit, trigger)

    def _occurs(self, trigger: Trigger, route: Route) -> Expression:
        context, messages, location = self._context, self._scope.messages, route.last.location
        if trigger.kind is TriggerKind.TIME:
            steps = self._clock.steps(
                context.parameters.time(trigger.text, location, self._unit.lineage), "the delay", 1
            )
            return before(equals(self._timer(route.sources[0], steps), steps - 1))
        if trigger.kind is TriggerKind.CHANGE:
            held, condition = (
                context.flag(f"{self._unit.name}.{trigger}"),
                self._scope.condition(trigger.text, location),
            )
            context.start = (Assign(held, self._plain.condition(trigger.text, location, BEFORE_START)), *context.start)
            self._watching += (Assign(held, condition),)
            return all_of(condition, negation(held))
        if self._is_inner(trigger):
            heard = (message for message in messages.sent if messages.fits(message, self._unit, trigger))
            return before(any_of(*(self._scope.flag_of(str(message)) for message in heard)))
        if route.last.rate is None and route.last.probability is None:
            message = f"nothing sends '{trigger}' and the transition has no rate, so it never fires on that event"
            context.warn_of_idle(OpenKind.EVENT, trigger.text, message, location)
            return FALSE
        return TRUE

    def _timer(self, state: Node, steps: int) -> Variable:
        """A timer that counts the steps in the state, and stops once it has run out."""
        if (state, steps) not in self._timers:
            self._timers[state, steps] = self._context.variable(f"{self._unit.name}.{state.name}.steps", steps)
            state.resets.append(self._timers[state, steps])
        return self._timers[state, steps]

    def step(self) -> Body:
        ticks: Body = ()
        for (state, steps), timer in self._timers.items():
            ticks += when(
                all_of(active([state]), negation(equals(timer, steps))),
                (Assign(timer, apply("+", timer, Constant(1))),),
            )
        return ticks + self._area(self._unit.chart.top, next(self._regions), ()) + self._watching

    def _area(self, area: Area, region: int, moved: Body) -> Body:
        """`moved` tells the states round it that a transition was taken."""
        return first_of((before(active([state])), self._state(state, region, moved)) for state in area.states)

    def _state(self, state: Node, region: int, moved: Body) -> Body:
        """A rate holds in every substate, so it is drawn first. Otherwise inner transitions win."""
        self._scope.region = region
        options = {route: self._option(route, moved) for route in self._routes[state]}
        timed = [option for route, option in options.items() if route.last.rate is not None]
        others = [option for route, option in options.items() if route.last.rate is None]
        place = f"{self._unit.name}.{state.name}"
        body = self._choices.select(others, place, ())
        if state.regions:
            if others:
                inner = self._context.flag(f"{place}.moved", transient=True)
                body, moved = when(negation(inner), body), moved + put(inner, 1)
            for area in reversed(state.regions):
                body = self._area(area, region if len(state.regions) == 1 else next(self._regions), moved) + body
        return self._choices.select(timed, place, body)

    def _option(self, route: Route, moved: Body) -> Option:
        last, location = route.last, route.last.location
        enabled = all_of(self._triggered[route], *map(self._guards.of_edge, route.segments), self._guards.beyond(last))
        enabled = all_of(enabled, *(before(all_of(active([leg.source]), finished(leg.source))) for leg in route.legs))
        option = Option(str(route), enabled, last.probability, self._firing.route(route) + moved, location)
        if last.rate is None:
            return option
        return replace(option, probability=self._clock.chance(f"{self._unit.name}.{route}", last.rate, location))
