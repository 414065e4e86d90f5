"""Delivers each call and signal: runs the called method, and hands the message to the inboxes of its recipients."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from quantum.errors import NOWHERE
from quantum.expressions.tree import TRUE, Expression
from quantum.models.uml.context import Context
from quantum.models.uml.statecharts.inbox import Inbox
from quantum.models.uml.statecharts.messages import Message, Messages
from quantum.models.uml.statecharts.scope import Scope
from quantum.models.uml.statecharts.transitions import Transitions
from quantum.models.uml.structure.components import Unit
from quantum.models.uml.structure.names import operation_named
from quantum.network.model import Assign, Body, Priority, first_of, put, statements_in, when


def bind_methods(messages: Messages, scope_of: Callable[[Unit], Scope]) -> dict[tuple[Message, Unit], Body]:
    """The bodies of the operations that are called. They may call further ones."""
    methods: dict[tuple[Message, Unit], Body] = {}
    done: set[Message] = set()
    while fresh := [message for message in messages.sent if message not in done]:
        done.update(fresh)
        for message in fresh:
            for unit in messages.called(message):
                if operation := operation_named(unit, message.name):
                    scope = scope_of(unit)
                    scope.context.refuse_unsupported(operation)
                    methods[message, unit] = scope.method(operation)
    return methods


def add_events(
    context: Context,
    messages: Messages,
    machines: Mapping[Unit, Transitions],
    methods: Mapping[tuple[Message, Unit], Body],
) -> None:
    """Adds a command that delivers each message, then each unit's commands for deferred events and change events."""
    inboxes = {unit: Inbox(transitions, messages) for unit, transitions in machines.items()}
    for message in messages.sent:
        recipients = messages.recipients(message)
        handler = _handler(message, messages, inboxes, methods)
        location = recipients[0][1].lineage[0].location if recipients else NOWHERE
        context.immediate(str(message), TRUE, handler, Priority.QUEUE, location, message=str(message))
    for inbox in inboxes.values():
        inbox.add_recall()
        inbox.let_completions_go_first()
        inbox.add_change_events()


def _handler(
    message: Message, messages: Messages, inboxes: Mapping[Unit, Inbox], methods: Mapping[tuple[Message, Unit], Body]
) -> Body:
    """The called method runs first, and then the machines react."""
    calls: list[tuple[Expression, Unit, Body]] = []
    deliveries: list[tuple[Expression, Unit, Body]] = []
    for condition, unit in messages.recipients(message):
        method, reaction = methods.get((message, unit), ()), inboxes[unit].receive(message)
        if message.arrivals or unit.gates or unit.is_running != TRUE:
            heard = unit.gated(messages.names_at(message, unit), method + reaction)
            method, reaction = (), when(unit.is_running, heard)
        if method:
            calls.append((condition, unit, method))
        if reaction:
            deliveries.append((condition, unit, reaction))

    def must_be_a_step(unit: Unit, body: Body) -> bool:
        return inboxes[unit].may_have_to_wait or bool(rivals(unit, body))

    def rivals(unit: Unit, body: Body) -> list[Inbox]:
        """The other machines whose completion event may turn out differently after the body."""
        written = {step.variable for step in statements_in(body) if isinstance(step, Assign)}
        others = (other for other in inboxes if other is not unit and not messages.is_sender(other, message))
        return [inboxes[other] for other in others if inboxes[other].completion_reads & written]

    def as_a_step(unit: Unit, body: Body, verb: str = "receiving") -> Body:
        is_due = inboxes[unit].add_step(f"{verb} {message}", body)
        for rival in rivals(unit, body):
            rival.race_with(is_due)
        return put(is_due, 1)

    receivers = {unit if message.is_for_all_units else unit.component for _, unit, _ in deliveries}
    if len(receivers) <= 1 and not any(must_be_a_step(unit, body) for _, unit, body in deliveries):
        reactions = first_of((condition, body) for condition, _, body in deliveries)
    else:  # each receiver is a step of its own, so that their order is checked
        reactions = tuple(
            step for condition, unit, body in deliveries for step in when(condition, as_a_step(unit, body))
        )
    if message.is_for_all_units:
        ways = [
            (condition, as_a_step(unit, body, "running") if must_be_a_step(unit, body) else body)
            for condition, unit, body in calls
        ]
        return tuple(step for condition, body in ways for step in when(condition, body)) + reactions
    if any(must_be_a_step(unit, method) for _, unit, method in calls):
        return first_of(
            ((condition, as_a_step(unit, body + reactions, "running")) for condition, unit, body in calls), reactions
        )
    return first_of((condition, method) for condition, _, method in calls) + reactions
