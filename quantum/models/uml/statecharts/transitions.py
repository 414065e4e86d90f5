"""One unit's transitions that need no event from within the model: delays, timers and completion transitions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from quantum.errors import ModelError
from quantum.expressions.parser import guard_text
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
from quantum.models.uml.context import SAFETY_FILE_HINT, Context
from quantum.models.uml.dependability.failures import FailureMemory
from quantum.models.uml.dependability.jobs import add_repair_step
from quantum.models.uml.model import TriggerKind
from quantum.models.uml.statecharts.chart import Node, active
from quantum.models.uml.statecharts.completion import CompletionEvents
from quantum.models.uml.statecharts.firing import Firing
from quantum.models.uml.statecharts.guards import Guards, finished
from quantum.models.uml.statecharts.routes import Option, Route, routes_of, select
from quantum.models.uml.statecharts.scope import Scope
from quantum.models.uml.structure.components import DrawnRepair, Unit
from quantum.models.uml.surroundings.freedom import SILENT
from quantum.models.uml.surroundings.selection import OpenSelection
from quantum.network.model import Assign, Body, Immediate, Priority, put, when
from quantum.results.design import OpenKind


def add_start(context: Context, unit: Unit, start: Body) -> None:
    state_variables = {state.variable for state in unit.chart.states}
    if all(isinstance(step, Assign) and step.variable in state_variables for step in start):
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
        self._freedom = freedom = self.context.freedom
        self.select = OpenSelection(freedom, unit.name) if freedom else select
        self.firing = Firing(unit, scope, memory, self.select)
        self.routes = routes_of(unit.chart)
        self.enabled = {route: self.guards.of_route(route) for route in self.routes}
        self.is_moving = all_of(any_of(unit.in_service, unit.failed()), unit.is_running)
        """A dormant unit stands still, except in its failures."""
        self.completion_pending: Expression = FALSE
        self.completion_events = CompletionEvents(self.context, unit, self.enabled)
        self._timers: defaultdict[tuple[Node, float], list[Route]] = defaultdict(list)
        for route in self.routes:
            self._allocate(route)
        self._phases = {key: self._phase_counter(key[0], routes) for key, routes in self._timers.items()}
        # Only now is it known what leaving a state resets.
        self.fire = {route: self.firing.route(route) for route in self.routes}
        self._start = self.firing.start()

    def may_be(self, condition: Expression) -> Expression:
        """Whether the condition holds for some outcome of the tests that an open design leaves unknown."""
        return self._freedom.unknowns.possible(condition) if self._freedom else condition

    def must_be(self, condition: Expression) -> Expression:
        return self._freedom.unknowns.certain(condition) if self._freedom else condition

    def _is_unknown(self, route: Route) -> bool:
        return bool(self._freedom and self._freedom.unknowns.tests_in(self.enabled[route]))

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
        elif not route.triggers and last.rate is None and (last.probability is not None or self._is_unknown(route)):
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
        """The counter of a timer's phases, whose last value says that it has run out.

        A timer that always leaves its state in one phase needs none.
        """
        leaves = any(
            len(route.segments) == 1 and not route.legs and route.last.target.is_state
            and route.last.transition.kind == "external" and not route.last.transition.guard
            and route.last.probability is None and route.last.rate is None and not self.unit.gates
            for route in routes
        )  # fmt: skip
        return (
            None
            if leaves and self.context.phases == 1
            else self._state_variable(routes[0], "phase", self.context.phases)
        )

    def option(self, route: Route, body: Body, enabled: Expression = TRUE) -> Option:
        guards = " and ".join(filter(None, (guard_text(edge.transition.guard) for edge in route.segments)))
        last = route.last
        return Option(
            str(route),
            all_of(self.enabled[route], enabled),
            last.probability,
            body,
            last.location,
            guards or str(route),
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

    def _delay(
        self, routes: Sequence[Route], guard: Expression, rate: float, body: Body, is_wait: bool = False
    ) -> None:
        """`is_wait` marks a timer that only starts the delay of a rate, and so takes no crew."""
        unit, speed = self.unit, Constant(rate)
        scaled: Expression = speed
        if all(route.last.is_failure for route in routes):
            scaled = choice(unit.in_service, speed, Constant(rate * unit.dormancy)) if unit.dormancy else speed
            guard = guard if unit.dormancy else all_of(guard, unit.in_service)
        elif not all(route.last.is_repair and route.last.is_delayed for route in routes):
            guard = all_of(guard, self.is_moving)
        elif not is_wait:
            route = routes[0]
            repair = DrawnRepair(route.last, route.sources[0], self.enabled[route], self.fire[route])
            add_repair_step(
                self.context, unit, repair, all_of(guard, unit.is_running), speed, body, route.last.location
            )
            return
        self.context.timed(all_of(guard, unit.is_running), scaled, body, routes[0].last.location)

    def _add_environment(self, route: Route) -> None:
        """An event that nothing in the model sends comes from outside, at the transition's rate."""
        unsent = [t for t in route.triggers if t.is_message and not self.scope.messages.is_sent(self.unit, t)]
        if unsent and route.last.rate is not None:
            guard = all_of(active(route.sources[:1]), self.enabled[route], self.unit.in_service)
            self._delay([route], guard, route.last.rate, self.fire[route])
        elif unsent:
            self.context.warn_of_idle(
                OpenKind.EVENT,
                unsent[0].text,
                f"nothing sends '{unsent[0]}' and the transition has no rate, so it never fires on that event; "
                "send the event, give the transition the rate at which it comes from outside, or leave the event open "
                f"{SAFETY_FILE_HINT}",
                route.last.location,
            )

    def _add_completion(self, state: Node, routes: Sequence[Route]) -> None:
        # The patterns do not wait for the normal behaviour to finish.
        done = all_of(active([state]), TRUE if state is self.unit.chart.normal else finished(state))
        if done == FALSE:
            message = f"the transition never fires: it waits for every region of '{state.name}' to reach a final state"
            self.context.diagnostics.warn(message, routes[0].last.location)
        options = [self._completion_option(route) for route in routes]
        decline: Body = ()
        for route in routes:
            if route.declined:
                enabled = self.may_be(self.enabled[route])
                decline += when(enabled, put(route.declined, 1))
                self.context.upkeep(all_of(route.declined, negation(all_of(done, enabled))), put(route.declined, 0))
                self._let_guard_turn_true(route, all_of(route.declined, self.is_moving))
        guard = all_of(done, any_of(*(self.may_be(option.enabled) for option in options)), self.is_moving)
        body, location = self.select(options, self.place(state), decline), routes[0].last.location
        name, is_instant = f"leaving {self.place(state)}", self.context.untimed_rate is None
        if self._freedom and is_instant:
            self._freedom.step(name, self.unit.name, guard, body, location)
            is_instant = not self._freedom.is_paused(name)
        else:
            self.context.step(
                f"{self.unit.name}.{routes[0]}" if len(routes) == 1 else name, guard, None, body, location
            )
        if is_instant:
            self.completion_pending = any_of(self.completion_pending, guard)
            self.completion_events.add(state, done, Immediate(name, guard, body, Priority.COMPLETION, location))

    def _completion_option(self, route: Route) -> Option:
        """An unknown guard is tried once, and again when what is known makes it hold."""
        is_due = negation(route.declined or FALSE)
        if route.declined and route.last.probability is None:
            is_due = any_of(is_due, self.must_be(self.enabled[route]))
        return self.option(route, self.fire[route], is_due)

    def _let_guard_turn_true(self, route: Route, is_waiting: Expression) -> None:
        """An open guard that did not hold when its state was entered may come to hold at any time."""
        if self._freedom and (items := self._freedom.unknowns.free_items(self.enabled[route])):
            body = self.select([self.option(route, self.fire[route])], self.place(route.sources[0]), ())
            self._freedom.happens(items[0], None, is_waiting, SILENT, body)

    def _add_timer(self, state: Node, delay: float, routes: Sequence[Route]) -> None:
        phases, counter = self.context.phases, self._phases[state, delay]
        shape = "an exponential delay" if phases == 1 else f"an Erlang delay of {phases} phases"
        message = f"after() is approximated by {shape} with the same mean; more --phases come closer to a fixed delay"
        self.context.diagnostics.warn(message, routes[0].last.location)
        rate = phases / delay
        delayed = [route for route in routes if route.last.rate is not None and route.armed]
        arm = tuple(step for route in delayed if route.armed for step in when(self.enabled[route], put(route.armed, 1)))
        options = [self.option(route, self.fire[route]) for route in routes if route not in delayed]
        names = [str(trigger) for route in routes for trigger in route.triggers if trigger.kind is TriggerKind.TIME]
        expiry = self.unit.gated(names, self.select(options, self.place(state), (), arm))
        if counter is None:
            self._delay(routes, active([state]), rate, expiry)
            return
        is_last, is_wait = all_of(active([state]), equals(counter, phases - 1)), not options
        self._delay(routes, is_last, rate, put(counter, phases) + expiry, is_wait)
        advance = (Assign(counter, apply("+", counter, Constant(1))),)
        self._delay(routes, all_of(active([state]), within(counter, 0, phases - 2)), rate, advance, is_wait)
