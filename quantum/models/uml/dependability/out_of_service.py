"""Warns where an event does not do for a unit out of service what it does for the one in service."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from quantum.errors import Location, Problem
from quantum.expressions.tree import TRUE, Constant, Expression, all_of, negation, variables_in
from quantum.models.uml.dependability.failures import destinations, states_after
from quantum.models.uml.dependability.shielding import is_fatal_dead_end
from quantum.models.uml.model import Trigger, TriggerKind
from quantum.models.uml.statecharts.chart import Node, active
from quantum.models.uml.statecharts.messages import Message
from quantum.models.uml.statecharts.routes import Route
from quantum.models.uml.statecharts.transitions import Transitions
from quantum.models.uml.structure.components import Unit
from quantum.models.uml.structure.names import ALL_UNITS
from quantum.network.model import Assign, Body, Hazard, statements_in


class OutOfService:
    def __init__(self, transitions: Transitions, hazards: Sequence[Hazard]) -> None:
        self._hazards = [hazard.condition for hazard in hazards]
        self._transitions, self._unit, self._context = transitions, transitions.unit, transitions.context
        self._messages = transitions.scope.messages
        self._address = self._unit.component.name + ALL_UNITS

    def add_watches(self, methods: Mapping[tuple[Message, Unit], Body]) -> None:
        if self._unit.in_service == TRUE:
            return
        for route in self._transitions.routes:
            triggers = [each for each in route.triggers if each.is_message or each.kind is TriggerKind.CHANGE]
            if any(map(self._reaches_all, triggers)):
                self._watch_for_a_standstill(route, triggers[0])
            elif triggers:
                self._watch_for_a_missed_event(route, triggers[0])
        for_all = {message.name for message in self._messages.sent if message.is_for_all_units}
        for (message, unit), body in methods.items():
            if unit is self._unit and message.name not in for_all:
                advice = f"to reach every unit, write {self._address}.{message.name}()"
                self._watch_action(body, f"{message.name}()", advice, unit.lineage[0].location)
        for assignment, attribute in self._unit.assignments_in_service.items():
            advice = f"to reach every unit, call an operation of {self._address} whose method sets {attribute}"
            event = f"{self._unit.component.name}.{attribute} = ..."
            self._watch_action((assignment,), event, advice, assignment.location)

    def _watch_action(self, body: Body, event: str, advice: str, location: Location) -> None:
        if self._sets_a_mode(body):
            self._warn_of_escape(TRUE, event, advice, location)
        elif self._helps_to_repair(body):
            self._warn_of_miss(self._unit.failed(), event, advice, location)

    def _sets_a_mode(self, body: Body) -> bool:
        return any(
            isinstance(step, Assign) and step.variable in self._unit.modes and step.value == Constant(1)
            for step in body
        )

    def _is_a_shock(self, route: Route) -> bool:
        """Whether the route's event is sure to fail the unit. With a lesser probability it is a failure on demand."""
        unit, last = self._unit, route.last
        if route.sources[0] in unit.failed_states or any(edge.probability not in (None, 1) for edge in route.segments):
            return False
        return (
            last.is_failure
            or all(state in unit.failed_states for state in destinations(last))
            or self._sets_a_mode(self._transitions.fire[route])
            or is_fatal_dead_end(last, unit, self._hazards)
        )

    def _reaches_all(self, trigger: Trigger) -> bool:
        return any(
            message.is_for_all_units
            and (TRUE, self._unit) in self._messages.recipients(message)
            and self._messages.fits(message, self._unit, trigger)
            for message in self._messages.sent
        )

    def _helps_to_repair(self, body: Body) -> bool:
        """Whether the body writes a failure mode, or something that a repair waits for."""
        guards = [self._context.timed_commands[index].guard for index in self._unit.repair_steps]
        awaited = {variable for guard in guards for variable in variables_in(guard)}
        relevant = awaited.intersection(self._unit.variables.values()).union(self._unit.modes)
        return any(isinstance(step, Assign) and step.variable in relevant for step in statements_in(body))

    def _is_on_the_way_back(self, route: Route) -> bool:
        failed, source = self._unit.failed_states, route.sources[0]
        targets = [state for state in destinations(route.last) if state is not source]
        return any(node.is_state and node not in failed for state in targets for node in states_after(state))

    def _watch_for_a_missed_event(self, route: Route, trigger: Trigger) -> None:
        unit, source = self._unit, route.sources[0]
        if trigger.is_message and self._is_a_shock(route):
            is_exposed = all_of(active([source]), self._transitions.may_be(self._transitions.enabled[route]))
            self._warn_of_escape(is_exposed, str(trigger), self._advice(trigger), route.last.location)
            return
        if route.last.is_failure:
            return
        if source in unit.failed_states and self._is_on_the_way_back(route):
            waiting = all_of(active([source]), negation(route.armed) if route.armed else TRUE)
        elif self._helps_to_repair(self._transitions.fire[route]):
            waiting = all_of(active([source]), unit.failed())
        else:
            return
        self._warn_of_miss(waiting, str(trigger), self._advice(trigger), route.last.location)

    def _advice(self, trigger: Trigger) -> str:
        if trigger.kind is TriggerKind.CHANGE:
            return "to let every unit react, make the condition a guard with no trigger"
        if trigger.kind is TriggerKind.CALL:
            return f"to reach every unit, let a caller in the model write {self._address}.{trigger.text}()"
        return f"to reach every unit, let a sender in the model write 'send {trigger.text} to {self._address}'"

    def _warn_of_escape(self, is_exposed: Expression, event: str, advice: str, location: Location) -> None:
        if self._unit.dormancy:
            message = (
                f"'{event}' strikes a unit of {self._unit.component.name} only while it is in service, so it misses "
                f"a warm or hot spare; {advice}"
            )
            self._watch(all_of(is_exposed, negation(self._unit.failed())), message, location)

    def _warn_of_miss(self, is_waiting: Expression, event: str, advice: str, location: Location) -> None:
        message = (
            f"a failed unit of {self._unit.component.name} that is out of service waits in vain for '{event}', which "
            f"reaches a unit only while it is in service, even one that is named by its number; {advice}"
        )
        self._watch(is_waiting, message, location)

    def _watch_for_a_standstill(self, route: Route, trigger: Trigger) -> None:
        """A dormant unit takes the transition that an event for all units triggers, but none after it."""
        for state in destinations(route.last):
            if state not in (*self._unit.failed_states, route.sources[0]) and self._ends_by_itself(state):
                message = (
                    f"'{trigger}' takes a dormant unit of {self._unit.component.name} to '{state.name}', where it "
                    f"stands still until it is in service; to bring it back, send a second event to {self._address}"
                )
                self._watch(all_of(active([state]), negation(self._unit.failed())), message, route.last.location)

    def _ends_by_itself(self, state: Node) -> bool:
        return any(
            route.sources[0] is state
            and not (route.last.is_failure or route.last.is_repair)
            and (route.last.is_delayed or not route.triggers)
            for route in self._transitions.routes
        )

    def _watch(self, condition: Expression, message: str, location: Location) -> None:
        condition = all_of(condition, negation(self._unit.in_service))
        self._context.watch(condition, Problem(message, location))
