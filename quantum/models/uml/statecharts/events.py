"""Delivers calls, signals and change events to the units, and keeps those that a state defers."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

from quantum.errors import NOWHERE, Problem
from quantum.expressions.tree import FALSE, TRUE, Expression, Variable, all_of, any_of, equals, negation
from quantum.models.uml.context import Context
from quantum.models.uml.dependability.failures import destinations
from quantum.models.uml.model import Trigger, TriggerKind
from quantum.models.uml.statecharts.chart import BEFORE_START, active
from quantum.models.uml.statecharts.dispatch import Dispatcher
from quantum.models.uml.statecharts.messages import Message, Messages
from quantum.models.uml.statecharts.routes import Route, ambiguity
from quantum.models.uml.statecharts.scope import Scope
from quantum.models.uml.statecharts.transitions import Transitions
from quantum.models.uml.structure.components import Unit
from quantum.models.uml.structure.names import operation_named
from quantum.network.model import Assign, Body, Fault, Priority, Watch, first_of, put, when

MAX_DEFERRED = 12


def bind_methods(messages: Messages, scope_of: Callable[[Unit], Scope]) -> dict[tuple[Message, Unit], Body]:
    """The bodies of the operations that are called. They may call further ones."""
    methods: dict[tuple[Message, Unit], Body] = {}
    done: set[Message] = set()
    while fresh := [message for message in messages.sent if message not in done]:
        done.update(fresh)
        for message in fresh:
            for _, unit in message.target.cases() if message.is_call and message.target else ():
                if operation := operation_named(unit, message.name):
                    scope = scope_of(unit)
                    for feature in operation.unsupported:
                        scope.context.diagnostics.error(feature, operation.location)
                    methods[message, unit] = scope.actions(operation.method, operation.location)
    return methods


def add_events(
    context: Context,
    messages: Messages,
    machines: Mapping[Unit, Transitions],
    methods: Mapping[tuple[Message, Unit], Body],
) -> None:
    inboxes = {unit: _Inbox(transitions, messages) for unit, transitions in machines.items()}
    for message in messages.sent:
        recipients = messages.recipients(message)
        handler = first_of(
            (condition, body) for condition, unit in recipients if (body := methods.get((message, unit)))
        )
        deliveries = [
            (condition, unit, body) for condition, unit in recipients if (body := inboxes[unit].receive(message))
        ]
        if len({unit.component for _, unit, _ in deliveries}) <= 1:
            handler += first_of((condition, body) for condition, _, body in deliveries)
        else:
            # Each receiver is a step of its own, so that their order is checked.
            for condition, unit, body in deliveries:
                due = context.flag(f"{unit.name}.receives {message}", transient=True)
                handler += when(condition, put(due, 1))
                name = f"{unit.name} receiving {message}"
                context.immediate(name, due, put(due, 0) + body, Priority.DELIVERY, unit.lineage[0].location)
        location = recipients[0][1].lineage[0].location if recipients else NOWHERE
        context.immediate(str(message), TRUE, handler, Priority.QUEUE, location, message=str(message))
    for inbox in inboxes.values():
        inbox.add_recall()
        inbox.add_change_events()


class _Inbox:
    def __init__(self, transitions: Transitions, messages: Messages) -> None:
        self._transitions, self._messages = transitions, messages
        self._context, self._unit = transitions.context, transitions.unit
        self._dispatcher = Dispatcher(transitions)
        self._deferring = {
            message: states
            for message in messages.sent
            if (states := [s for s in self._unit.chart.states if self._fits(message, s.vertex.deferred)])
        }
        names = ["(none)", *map(str, self._deferring)]
        self._pool = [
            self._context.variable(f"{self._unit.name}.deferred[{place + 1}]", len(self._deferring), names=names)
            for place in range(MAX_DEFERRED if self._deferring else 0)
        ]
        for state in self._unit.chart.states:
            for trigger in state.vertex.deferred:
                if not trigger.is_message:
                    self._context.diagnostics.error("only calls and signals can be deferred", state.location)
                elif not messages.is_sent(self._unit, trigger):
                    self._context.diagnostics.warn(
                        f"nothing sends '{trigger}', so deferring it has no effect", state.location
                    )

    def _fits(self, message: Message, triggers: Sequence[Trigger]) -> bool:
        return any(self._messages.fits(message, self._unit, trigger) for trigger in triggers)

    def _routes(self, message: Message) -> list[Route]:
        return [route for route in self._transitions.routes if self._fits(message, route.triggers)]

    def receive(self, message: Message) -> Body:
        if message not in self._deferring:
            return self._dispatcher.dispatch(self._routes(message))
        number = list(self._deferring).index(message) + 1
        problem = f"more than {MAX_DEFERRED} events are deferred at once; limit how often '{message}' is sent"
        overflow = (Fault(Problem(problem, self._deferring[message][0].location)),)
        keep = first_of(((equals(slot, 0), put(slot, number)) for slot in self._pool), overflow)
        return self._dispatcher.dispatch(self._routes(message), self._deferring[message], keep)

    def add_recall(self) -> None:
        """The oldest kept event that is deferred no longer is dispatched before any new one."""
        held = [
            self._dispatcher.is_deferred(self._routes(message), states) for message, states in self._deferring.items()
        ]
        for number, message in enumerate(self._deferring, 1):
            is_next: Expression = FALSE
            for slot in reversed(self._pool):
                stays = any_of(*(all_of(equals(slot, other), deferred) for other, deferred in enumerate(held, 1)))
                is_next = any_of(equals(slot, number), all_of(stays, is_next))
            remove = first_of(
                (
                    equals(slot, number),
                    (*map(Assign, self._pool[place:], self._pool[place + 1 :]), *put(self._pool[-1], 0)),
                )
                for place, slot in enumerate(self._pool)
            )
            guard = all_of(negation(held[number - 1]), is_next, self._unit.in_service)
            name, location = f"{self._unit.name} recalling {message}", self._deferring[message][0].location
            self._context.immediate(name, guard, remove + self.receive(message), Priority.RECALL, location)

    def add_change_events(self) -> None:
        """A change event occurs when its condition turns true, and waits for the unit's completion transitions."""
        context, unit, transitions = self._context, self._unit, self._transitions
        groups: defaultdict[Expression, list[Route]] = defaultdict(list)
        texts = {}
        for route in transitions.routes:
            for trigger in route.triggers:
                if trigger.kind is TriggerKind.CHANGE:
                    condition = transitions.scope.condition(trigger.text, route.last.location)
                    groups[condition].append(route)
                    texts[condition] = trigger
        occurred = {key: context.flag(f"{unit.name}.{texts[key]} occurred", transient=True) for key in groups}
        for condition, routes in groups.items():
            trigger, location, pending = texts[condition], routes[0].last.location, occurred[condition]
            held = context.flag(f"{unit.name}.{trigger}")
            context.start = (
                Assign(held, transitions.scope.condition(trigger.text, location, BEFORE_START)),
                *context.start,
            )
            context.upkeep(all_of(held, negation(condition)), put(held, 0), location)
            context.upkeep(
                all_of(negation(held), condition), put(held, 1) + when(unit.in_service, put(pending, 1)), location
            )
            rivals = [(occurred[other], route) for other in groups if other != condition for route in groups[other]]
            body = put(pending, 0) + self._simultaneous(routes, rivals) + self._dispatcher.dispatch(routes)
            guard = all_of(pending, negation(transitions.completion_pending))
            context.immediate(f"{unit.name}.{trigger}", guard, body, Priority.COMPLETION, location)
            for route in routes:
                self._watch_for_a_missed_change(route, condition, trigger)

    def _simultaneous(self, routes: Sequence[Route], rivals: Sequence[tuple[Variable, Route]]) -> Body:
        transitions = self._transitions
        return first_of(
            (
                all_of(occurred, active(route.sources[:1]), transitions.enabled[route], transitions.enabled[rival]),
                ambiguity(str(route), str(rival), transitions.place(route.sources[0]), route.last.location),
            )
            for route in routes
            for occurred, rival in rivals
            if rival is not route
            and rival.sources[0] is route.sources[0]
            and all(own.last.rate is None and own.last.probability is None for own in (route, rival))
        )

    def _watch_for_a_missed_change(self, route: Route, condition: Expression, trigger: Trigger) -> None:
        source, last = route.sources[0], route.last
        if last.probability is None and not any(state.is_within(source) for state in destinations(last)):
            waiting = all_of(active([source]), condition, self._transitions.enabled[route], self._unit.in_service)
            message = (
                f"{self._unit.component.name} can be in '{source.name}' while the condition of {trigger} "
                "already holds, and then waits for it to turn true again; to react whenever it holds, make it a "
                "guard with no trigger"
            )
            self._context.watches.append(
                Watch(all_of(waiting, negation(route.armed or FALSE)), Problem(message, last.location))
            )
