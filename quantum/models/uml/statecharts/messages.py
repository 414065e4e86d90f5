"""Calls and signals: who sends them, and whose triggers they fit."""

from __future__ import annotations

from dataclasses import dataclass

from quantum.errors import ModelError, suggestion
from quantum.expressions.tree import Call, Expression, SendSignal, all_of
from quantum.models.uml.context import Context
from quantum.models.uml.model import Trigger, TriggerKind
from quantum.models.uml.structure.components import Components, Unit, folded
from quantum.models.uml.structure.names import Names, Reference, matching, operation_named
from quantum.network.model import Body, Event, Role, Send, when


@dataclass(frozen=True)
class Message:
    name: str
    is_call: bool
    target: Reference | None
    """None for a signal to everyone."""

    def __str__(self) -> str:
        if self.target is None:
            return self.name
        target = f"{self.target}#0" if self.target.unit is self.target.component.units[0] else self.target
        return f"{target}.{self.name}()" if self.is_call else f"{self.name} to {target}"


class Messages:
    def __init__(self, context: Context, components: Components) -> None:
        self._context, self._components = context, components
        self.sent: dict[Message, None] = {}
        self._triggers = {unit: unit.chart.message_triggers for unit in components.units}

    def send(self, names: Names, action: Call | SendSignal) -> Body:
        sender = names.unit
        assert sender is not None
        message = self._call(names, action) if isinstance(action, Call) else self._signal(names, action)
        if message.target and message.target.unit and not message.target.component.serving:
            message = Message(message.name, message.is_call, Reference(message.target.component))
        self.sent[message] = None
        arrows: Body = ()
        for condition, unit in self.recipients(message):
            operation = operation_named(unit, message.name) if message.is_call else None
            name, role = (
                (f"{unit.name}.{message.name}()", Role.CALL) if message.is_call else (message.name, Role.SIGNAL)
            )
            arrows += when(
                condition, (Event(name, role, sender.name, operation.id if operation else "", receiver=unit.name),)
            )
        return when(sender.in_service, (*arrows, Send(str(message))))

    def _call(self, names: Names, call: Call) -> Message:
        name = call.operation.path[-1]
        if target := names.owner_of(call.operation, "an operation", lambda unit: operation_named(unit, name)):
            operation = operation_named(target.first, name)
            assert operation is not None
            return Message(operation.name, True, target)
        if target := names.owner_of(
            call.operation, "a trigger", lambda unit: matching(name, self._triggers[unit], str)
        ):
            return Message(name, True, target)
        raise names.unknown(
            call.operation, "operation", lambda unit: (o.name for own in unit.lineage for o in own.operations)
        )

    def _signal(self, names: Names, action: SendSignal) -> Message:
        triggers = [trigger for unit in self._components.units for trigger in self._triggers[unit]]
        known = [
            *self._context.model.signals,
            *(t.text for t in triggers if t.kind in (TriggerKind.SIGNAL, TriggerKind.NAMED)),
        ]
        found = matching(action.signal, known, str)
        if not found:
            raise ModelError(f"unknown signal '{action.signal}'{suggestion(action.signal, known)}")
        return Message(found[0], False, names.component(action.receiver.path) if action.receiver else None)

    def recipients(self, message: Message) -> list[tuple[Expression, Unit]]:
        """The units that get a message, each while a condition holds."""
        addressed = message.target.cases() if message.target else []
        listening = [
            (unit.in_service, unit)
            for unit in self._components.units
            if not self._is_addressed(message, unit) and any(self.fits(message, unit, t) for t in self._triggers[unit])
        ]
        return [(all_of(condition, unit.in_service), unit) for condition, unit in addressed] + listening

    def _is_addressed(self, message: Message, unit: Unit) -> bool:
        return message.target is not None and any(unit is candidate for _, candidate in message.target.cases())

    def fits(self, message: Message, unit: Unit, trigger: Trigger) -> bool:
        generals = () if message.is_call else self._context.model.signals.get(message.name, ())
        if not trigger.is_message or folded(trigger.text) not in map(folded, (message.name, *generals)):
            return False
        addressed = self._is_addressed(message, unit)
        if not message.is_call:
            return trigger.kind is not TriggerKind.CALL and (addressed or message.target is None)
        # A trigger on another component's operation hears the calls to that component.
        if trigger.owner and not operation_named(unit, trigger.text) and self._components.of_class(trigger.owner):
            return message.target is not None and message.target.component in self._components.nearest(
                self._components.of_class(trigger.owner), unit.component
            )
        return addressed

    def is_sent(self, unit: Unit, trigger: Trigger) -> bool:
        return any(self.fits(message, unit, trigger) for message in self.sent)
