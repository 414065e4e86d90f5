"""One unit's transitions that need no event from within the model: delays, timers and completion transitions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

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
    choice,
    equals,
    negation,
    within,
)
from quantum.models.uml.context import Context
from quantum.models.uml.dependability.failures import FailureMemory
from quantum.models.uml.model import TriggerKind
from quantum.models.uml.statecharts.chart import Node, active
from quantum.models.uml.statecharts.firing import Firing
from quantum.models.uml.statecharts.guards import Guards, finished
from quantum.models.uml.statecharts.routes import Option, Route, routes_of, select
from quantum.models.uml.statecharts.scope import Scope
from quantum.models.uml.structure.components import Unit
from quantum.network.model import Assign, Body, Priority, put, when


def add_start(context: Context, unit: Unit, start: Body) -> None:
    own = {state.variable for state in unit.chart.states}
    if all(isinstance(step, Assign) and step.variable in own for step in start):
        context.start += start
        return
    # Entry actions may read or change other components, so their order has to be checked.
    starting = context.flag(f"{unit.name}.starting", transient=True)
    context.start += put(starting, 1)
    location = unit.chart.normal.location
    context.immediate(f"starting {unit.name}", starting, put(starting, 0) + start, Priority.START, location)


class Transitions:
    def __init__(self, unit: Unit, scope: Scope, memory: FailureMemory) -> None:
        self.unit, self.scope, self.memory = unit, scope, memory
        self.context = scope.context
        self.guards = Guards(scope)
        self.firing = Firing(unit, scope, memory)
        self.routes = routes_of(unit.chart)
        self.is_moving = any_of(unit.in_service, unit.failed())
        """A dormant unit stands still, except in its failures."""
        self.completion_pending: Expression = FALSE
        self._timers: defaultdict[tuple[Node, float], list[Route]] = defaultdict(list)
        for route in self.routes:
            self._allocate(route)
        self._phases = {key: self._phase_counter(key[0], routes) for key, routes in self._timers.items()}
        # Only now is it known what leaving a state resets.
        self.enabled = {route: self.guards.of_route(route) for route in self.routes}
        self.fire = {route: self.firing.route(route) for route in self.routes}
        self._start = self.firing.start()

    def _state_variable(self, route: Route, purpose: str, upper: int = 1) -> Variable:
        variable = self.context.variable(f"{self.unit.name}.{route}.{purpose}", upper)
        for source in route.sources:
            source.resets.append(variable)
        return variable

    def _allocate(self, route: Route) -> None:
        last = route.last
        takes_time = last.rate is not None or self.context.untimed_rate is not None
        if route.triggers and takes_time:
            route.armed = self._state_variable(route, "armed")
        elif not route.triggers and last.probability is not None:
            route.declined = self._state_variable(route, "declined")
        for trigger in route.triggers:
            if trigger.kind is TriggerKind.TIME:
                with self.context.diagnostics.at(last.location):
                    delay = self.context.parameters.time(trigger.text, last.location, self.unit.lineage)
                    if delay == 0:
                        raise ModelError(
                            "after() needs a delay greater than zero; a transition with no trigger takes none"
                        )
                    self._timers[route.sources[0], delay].append(route)

    def _phase_counter(self, state: Node, routes: Sequence[Route]) -> Variable | None:
        """Its last value says that the timer has run out. One that always leaves its state in one phase needs none."""
        leaves = any(
            len(route.segments) == 1 and not route.legs and route.last.target.is_state
            and route.last.transition.kind == "external" and not route.last.transition.guard
            and route.last.probability is None and route.last.rate is None
            for route in routes
        )  # fmt: skip
        return (
            None
            if leaves and self.context.phases == 1
            else self._state_variable(routes[0], "phase", self.context.phases)
        )

    def option(self, route: Route, body: Body, enabled: Expression = TRUE) -> Option:
        return Option(
            str(route), all_of(self.enabled[route], enabled), route.last.probability, body, route.last.location
        )

    def place(self, state: Node) -> str:
        return f"{self.unit.name}.{state.name}"

    def add_commands(self) -> None:
        add_start(self.context, self.unit, self._start)
        completions: defaultdict[Node, list[Route]] = defaultdict(list)
        for route in self.routes:
            rate = self.context.untimed_rate if route.last.rate is None else route.last.rate
            if route.armed and rate is not None:
                guard = all_of(route.armed, self.guards.beyond(route.last))
                self._delay([route], guard, rate, put(route.armed, 0) + self.fire[route])
            if route.triggers:
                self._add_environment(route)
            elif route.last.rate is None:
                completions[route.sources[0]].append(route)
            else:
                self._delay(
                    [route], all_of(active(route.sources[:1]), self.enabled[route]), route.last.rate, self.fire[route]
                )
        for state, routes in completions.items():
            self._add_completion(state, routes)
        for (state, delay), routes in self._timers.items():
            self._add_timer(state, delay, routes)

    def _delay(self, routes: Sequence[Route], guard: Expression, rate: float, body: Body) -> None:
        unit, speed = self.unit, Constant(rate)
        scaled: Expression = speed
        if all(route.last.is_failure for route in routes):
            scaled = choice(unit.in_service, speed, Constant(rate * unit.dormancy)) if unit.dormancy else speed
            guard = guard if unit.dormancy else all_of(guard, unit.in_service)
        elif all(route.last.is_repair and route.last.is_delayed for route in routes):
            guard = all_of(guard, unit.is_served)
        else:
            guard = all_of(guard, self.is_moving)
        self.context.timed(guard, scaled, body, routes[0].last.location)

    def _add_environment(self, route: Route) -> None:
        """An event that nothing in the model sends comes from outside, at the transition's rate."""
        unsent = [t for t in route.triggers if t.is_message and not self.scope.messages.is_sent(self.unit, t)]
        if unsent and route.last.rate is not None:
            guard = all_of(active(route.sources[:1]), self.enabled[route], self.unit.in_service)
            self._delay([route], guard, route.last.rate, self.fire[route])
        elif unsent:
            self.context.diagnostics.warn(
                f"nothing sends '{unsent[0]}' and the transition has no rate, so it never fires on that event; "
                "send the event, or give the transition the rate at which it comes from outside",
                route.last.location,
            )

    def _add_completion(self, state: Node, routes: Sequence[Route]) -> None:
        # The patterns do not wait for the normal behaviour to finish.
        done = all_of(active([state]), TRUE if state is self.unit.chart.normal else finished(state))
        if done == FALSE:
            message = f"the transition never fires: it waits for every region of '{state.name}' to reach a final state"
            self.context.diagnostics.warn(message, routes[0].last.location)
        options = [self.option(route, self.fire[route], negation(route.declined or FALSE)) for route in routes]
        decline: Body = ()
        for route in routes:
            if route.declined:
                decline += when(self.enabled[route], put(route.declined, 1))
                self.context.upkeep(
                    all_of(route.declined, negation(all_of(done, self.enabled[route]))), put(route.declined, 0)
                )
        guard = all_of(done, any_of(*(option.enabled for option in options)), self.is_moving)
        name = f"{self.unit.name}.{routes[0]}" if len(routes) == 1 else f"leaving {self.place(state)}"
        self.context.step(name, guard, None, select(options, self.place(state), decline), routes[0].last.location)
        if self.context.untimed_rate is None:
            self.completion_pending = any_of(self.completion_pending, guard)

    def _add_timer(self, state: Node, delay: float, routes: Sequence[Route]) -> None:
        phases, counter = self.context.phases, self._phases[state, delay]
        shape = "an exponential delay" if phases == 1 else f"an Erlang delay of {phases} phases"
        message = f"after() is approximated by {shape} with the same mean; more --phases come closer to a fixed delay"
        self.context.diagnostics.warn(message, routes[0].last.location)
        rate = phases / delay
        delayed = [route for route in routes if route.last.rate is not None and route.armed]
        arm = tuple(step for route in delayed if route.armed for step in when(self.enabled[route], put(route.armed, 1)))
        expiry = select([self.option(r, self.fire[r]) for r in routes if r not in delayed], self.place(state), (), arm)
        if counter is None:
            self._delay(routes, active([state]), rate, expiry)
            return
        self._delay(routes, all_of(active([state]), equals(counter, phases - 1)), rate, put(counter, phases) + expiry)
        advance = (Assign(counter, apply("+", counter, Constant(1))),)
        self._delay(routes, all_of(active([state]), within(counter, 0, phases - 2)), rate, advance)
