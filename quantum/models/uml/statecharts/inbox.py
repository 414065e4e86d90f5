"""The inbox of one unit: its reactions to messages and change events, and the messages that its states defer."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from quantum.errors import Problem
from quantum.expressions.tree import FALSE, Expression, Variable, all_of, any_of, equals, negation
from quantum.models.uml.dependability.failures import destinations
from quantum.models.uml.model import Trigger, TriggerKind
from quantum.models.uml.statecharts.chart import BEFORE_START, active
from quantum.models.uml.statecharts.dispatch import Dispatcher
from quantum.models.uml.statecharts.messages import Message, Messages
from quantum.models.uml.statecharts.routes import Route, ambiguity
from quantum.models.uml.statecharts.transitions import Transitions
from quantum.models.uml.surroundings.freedom import Outcome, from_outside, several
from quantum.network.model import Assign, Body, Fault, Priority, Watch, first_of, put, when
from quantum.results.design import OpenItem, OpenKind

MAX_DEFERRED = 12


class Inbox:
    """Takes the events of one unit, after its completion events, and keeps those that are deferred in a pool."""

    def __init__(self, transitions: Transitions, messages: Messages) -> None:
        self._transitions, self._messages = transitions, messages
        self._context, self._unit = transitions.context, transitions.unit
        self._dispatcher = Dispatcher(transitions)
        self._is_completing = transitions.completion_events.is_pending
        self.may_have_to_wait = self._is_completing != FALSE
        self.completion_reads = transitions.completion_events.reads
        self._due_events: list[Expression] = []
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
        self._uncounted = {
            message: self._context.flag(f"{self._unit.name}.deferred more {message}")
            for message in (self._deferring if self._context.freedom else ())
        }
        """In an open design, whether more copies were deferred than the pool holds, or than two of an outside event."""
        for state in self._unit.chart.states:
            for trigger in state.vertex.deferred:
                if not trigger.is_message:
                    report = (
                        self._context.diagnostics.warn if self._context.freedom else self._context.diagnostics.error
                    )
                    report("only calls and signals can be deferred", state.location)
                elif not messages.is_sent(self._unit, trigger):
                    self._context.diagnostics.warn(
                        f"nothing sends '{trigger}', so deferring it has no effect", state.location
                    )

    def _fits(self, message: Message, triggers: Sequence[Trigger]) -> bool:
        return any(self._messages.fits(message, self._unit, trigger) for trigger in triggers)

    def _routes(self, message: Message) -> list[Route]:
        """The trigger `all` takes only what no other transition of its state names."""
        routes = [route for route in self._transitions.routes if self._fits(message, route.triggers)]
        named = [route for route in routes if all(trigger.kind is not TriggerKind.ANY for trigger in route.triggers)]
        taken = {route.sources[0] for route in named}
        return [route for route in routes if route in named or route.sources[0] not in taken]

    def receive(self, message: Message) -> Body:
        reaction = self._reaction(message)
        return self._messages.noting_sender(message, self._unit) + reaction if reaction else ()

    def add_step(self, words: str, body: Body) -> Variable:
        """A step that waits for the unit's completion events, and the flag that makes it due."""
        unit, name = self._unit, f"{self._unit.name} {words}"
        is_due = self._context.flag(f"{unit.name}.{words}", transient=True)
        self._due_events.append(is_due)
        guard = all_of(is_due, negation(self._is_completing))
        self._context.immediate(name, guard, put(is_due, 0) + body, Priority.DELIVERY, unit.lineage[0].location)
        return is_due

    def race_with(self, is_due: Variable) -> None:
        """UML gives no order to a completion event and another machine's step, so both orders are compared."""
        self._due_events.append(is_due)

    def let_completions_go_first(self) -> None:
        self._transitions.completion_events.put_ahead_of(any_of(*self._due_events))

    def _reaction(self, message: Message) -> Body:
        if message not in self._deferring:
            return self._dispatcher.dispatch(self._routes(message))
        number = list(self._deferring).index(message) + 1
        problem = f"more than {MAX_DEFERRED} events are deferred at once; limit how often '{message}' is sent"
        overflow: Body = (Fault(Problem(problem, self._deferring[message][0].location)),)
        if message in self._uncounted:
            overflow = put(self._uncounted[message], 1)
        keep = first_of(((equals(slot, 0), put(slot, number)) for slot in self._pool), overflow)
        if message in self._uncounted and message.listeners:
            keep = when(several([equals(slot, number) for slot in self._pool]), overflow, keep)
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
            guard = all_of(negation(held[number - 1]), is_next, self._unit.in_service, self._unit.is_running)
            name, location = f"{self._unit.name} recalling {message}", self._deferring[message][0].location
            self._due_events.append(guard)
            guard = all_of(guard, negation(self._is_completing))
            self._context.immediate(name, guard, remove + self.receive(message), Priority.RECALL, location)
            if freedom := self._context.freedom:
                more = self._uncounted[message]
                item = OpenItem(OpenKind.CHOICE, f"backlog of {message.name} in {self._unit.name}", location)
                last = freedom.choose(
                    item, self._unit.name, [Outcome("the last", put(more, 0)), Outcome("one of several", ())]
                )
                is_due = all_of(more, negation(held[number - 1]), self._unit.in_service, self._unit.is_running)
                freedom.happens(
                    item,
                    None,
                    is_due,
                    from_outside(f"{message.name} (deferred)", self._unit.name),
                    last + self.receive(message),
                )

    def add_change_events(self) -> None:
        """A change event occurs when its condition turns true, and waits for the unit's completion transitions."""
        context, unit, transitions = self._context, self._unit, self._transitions
        groups: defaultdict[Expression, list[Route]] = defaultdict(list)
        texts = {}
        for route in transitions.routes:
            for trigger in route.triggers:
                if trigger.kind is TriggerKind.CHANGE:
                    condition = transitions.scope.change(trigger, route.last.location)
                    groups[condition].append(route)
                    texts[condition] = trigger
        steps = {key: f"reaction of {unit.name} to {texts[key]}" for key in groups}
        pauses = {step for step in steps.values() if context.freedom and context.freedom.is_paused(step)}
        occurred = {
            key: context.flag(f"{unit.name}.{texts[key]} occurred", transient=steps[key] not in pauses)
            for key in groups
        }
        reactions = {
            key: unit.gated([texts[key].text, str(texts[key])], self._dispatcher.dispatch(groups[key]))
            for key in groups
        }
        for condition, routes in groups.items():
            trigger, location, pending = texts[condition], routes[0].last.location, occurred[condition]
            held = context.flag(f"{unit.name}.{trigger}")
            context.start = (
                Assign(held, transitions.scope.change(trigger, location, BEFORE_START)),
                *context.start,
            )
            context.upkeep(all_of(held, negation(condition)), put(held, 0), location)
            context.upkeep(
                all_of(negation(held), condition),
                put(held, 1) + when(all_of(unit.in_service, unit.is_running), put(pending, 1)),
                location,
            )
            clashes = {other: self._clashes(routes, groups[other]) for other in groups if other != condition}
            guard = all_of(pending, negation(transitions.completion_pending))
            if context.freedom is None:
                errors = first_of(
                    (all_of(occurred[other], both), error) for other in clashes for both, error in clashes[other]
                )
                body = put(pending, 0) + errors + reactions[condition]
                context.immediate(f"{unit.name}.{trigger}", guard, body, Priority.COMPLETION, location)
            else:
                firsts = [Outcome(str(trigger), put(pending, 0) + when(unit.is_running, reactions[condition]))]
                for other in (other for other in clashes if clashes[other]):
                    is_rival = all_of(occurred[other], any_of(*(both for both, _ in clashes[other])), unit.is_running)
                    firsts.append(Outcome(str(texts[other]), put(occurred[other], 0) + reactions[other], is_rival))
                item = OpenItem(OpenKind.CHOICE, f"{unit.name}: first of the changes beside {trigger}", location)
                body = context.freedom.choose(item, unit.name, firsts) if firsts[1:] else firsts[0].body
                context.freedom.step(steps[condition], unit.name, guard, body, location)
            for route in routes:
                self._watch_for_a_missed_change(route, condition, trigger)

    def _clashes(self, routes: Sequence[Route], rivals: Sequence[Route]) -> list[tuple[Expression, Body]]:
        """When two change events of the same instant would compete for one state, and the error that this is."""
        transitions = self._transitions
        return [
            (
                transitions.may_be(
                    all_of(active(route.sources[:1]), transitions.enabled[route], transitions.enabled[rival])
                ),
                ambiguity(str(route), str(rival), transitions.place(route.sources[0]), route.last.location),
            )
            for route in routes
            for rival in rivals
            if rival is not route
            and rival.sources[0] is route.sources[0]
            and all(each.last.rate is None and each.last.probability is None for each in (route, rival))
        ]

    def _watch_for_a_missed_change(self, route: Route, condition: Expression, trigger: Trigger) -> None:
        source, last = route.sources[0], route.last
        unit, is_expected = self._unit, self._context.freedom is not None and not self._unit.component.is_annotated
        if (
            not (is_expected or unit.stops or unit.gates)
            and last.probability is None
            and not any(state.is_within(source) for state in destinations(last))
        ):
            waiting = all_of(
                active([source]),
                condition,
                self._transitions.must_be(self._transitions.enabled[route]),
                self._unit.in_service,
            )
            message = (
                f"{self._unit.component.name} can be in '{source.name}' while the condition of {trigger} "
                "already holds, and then waits for it to turn true again; to react whenever it holds, make it a "
                "guard with no trigger"
            )
            self._context.watches.append(
                Watch(all_of(waiting, negation(route.armed or FALSE)), Problem(message, last.location))
            )
