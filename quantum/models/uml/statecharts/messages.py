"""Calls and signals: who sends them, which way they travel, and whose triggers they fit."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from quantum.errors import Location, ModelError, quoted, suggestion
from quantum.expressions.code.writes import letters
from quantum.expressions.tree import Call, Expression, Name, SendSignal, Variable, all_of, equals
from quantum.models.uml.context import Context
from quantum.models.uml.model import Operation, Trigger, TriggerKind
from quantum.models.uml.structure.components import Component, Components, Unit, attributes_of, folded, spelling
from quantum.models.uml.structure.names import Names, Reference, attribute_named, matching, operation_named
from quantum.models.uml.structure.wiring import End, Wiring, port_name
from quantum.models.uml.surroundings.bindings import nearest_names, qualified
from quantum.network.model import Body, Event, Role, Send, put, when
from quantum.network.openness import DELIVERY

Listener = tuple[Unit, Trigger]


@dataclass(frozen=True)
class Arrival:
    component: Component
    port: str
    is_for_the_machine: bool
    """False at a port that hands the message on, where only a trigger on that port hears it."""


@dataclass(frozen=True)
class Message:
    """A call or a signal.

    It goes to its listeners if it has any, else along its arrivals if it has an origin, else to its target.
    """

    name: str
    is_call: bool
    target: Reference | None
    """The component that the message is addressed to, or None for a signal to everyone."""
    origin: str = ""
    ports: tuple[str, ...] = ()
    """The ports that the message leaves by."""
    arrivals: tuple[Arrival, ...] = ()
    listeners: tuple[Listener, ...] = ()
    sender: Component | None = None
    """The component that sends the message, if it leaves by a port."""

    def __str__(self) -> str:
        if self.origin:
            return f"{self.name} from {self.origin}"
        if self.target is None:
            return self.name
        target = f"{self.target}#0" if self.target.unit is self.target.component.units[0] else self.target
        return f"{target}.{self.name}()" if self.is_call else f"{self.name} to {target}"

    @property
    def is_for_all_units(self) -> bool:
        return self.target is not None and self.target.is_all

    def singly(self) -> list[Message]:
        """The same message for each of its receivers alone."""
        alone = [
            replace(self, origin=f"{self.origin} to {arrival.component.name}.{arrival.port}", arrivals=(arrival,))
            for arrival in self.arrivals
        ]
        for component in dict.fromkeys(unit.component for unit, _ in self.listeners):
            listeners = tuple(listener for listener in self.listeners if listener[0].component is component)
            alone.append(replace(self, origin=f"{self.origin} to {component.name}", listeners=listeners))
        return alone if len(alone) > 1 else [self]


class Messages:
    def __init__(self, context: Context, components: Components, wiring: Wiring) -> None:
        self._context, self.components, self.wiring = context, components, wiring
        self.sent: dict[Message, None] = {}
        self.surely_sent: dict[Message, None] = {}
        """The messages that are sent, without those that only a statement which cannot be read may send."""
        self.methods: dict[tuple[Unit, Operation], Body] = {}
        self.run_in_place: set[tuple[Component, str]] = set()
        """The operations that are called without a message."""
        self._askers: dict[Unit, Variable] = {}
        self._senders: defaultdict[Message, dict[Unit, None]] = defaultdict(dict)
        self._recipients: dict[Message, list[tuple[Expression, Unit]]] = {}

    @cached_property
    def _triggers(self) -> dict[Unit, list[Trigger]]:
        return {unit: list(dict.fromkeys(unit.chart.message_triggers)) for unit in self.components.units}

    def add(self, message: Message, is_sure: bool = True) -> None:
        self.sent[message] = None
        if is_sure:
            self.surely_sent[message] = None

    def of_action(self, names: Names, action: Call | SendSignal) -> Message:
        sender = names.unit
        assert sender is not None
        if isinstance(action, Call):
            way, name = Name(action.operation.path[:-1]), action.operation.path[-1]
        else:
            way, name = action.port or action.receiver or Name(()), action.signal
        port = self._port(sender, way)
        if port or (isinstance(action, SendSignal) and action.port):
            return self.through_port(sender, port or str(way), name)
        message = self._call(names, action) if isinstance(action, Call) else self._signal(names, action)
        if message.target and message.target.unit and not message.target.component.serving:
            return replace(message, target=Reference(message.target.component))
        return message if message.target else self._along_connectors(sender, message)

    def post(self, sender: Unit, message: Message, location: Location, is_sure: bool = True) -> Body:
        self.add(message, is_sure)
        self._senders[message][sender] = None
        body = self._transfer(sender, message)
        if freedom := self._context.freedom:
            name = f"{DELIVERY}{message}" + ("" if message.origin else f" from {sender.name}")
            body = freedom.sending(name, sender.name, body, location)
        names = [f"{port}.{message.name}" for port in message.ports]
        return when(
            all_of(sender.in_service, sender.is_running), sender.gated([*names, message.name], body, is_outgoing=True)
        )

    def _transfer(self, sender: Unit, message: Message) -> Body:
        return (*self.arrows(sender, message), Send(str(message)))

    def arrows(self, sender: Unit, message: Message) -> Body:
        """The events that show the message in a sequence diagram."""
        arrows: Body = ()
        for condition, unit in self.recipients(message):
            operation = operation_named(unit, message.name) if message.is_call else None
            name, role = (
                (f"{unit.name}.{message.name}()", Role.CALL) if message.is_call else (message.name, Role.SIGNAL)
            )
            arrows += when(
                condition, (Event(name, role, sender.name, operation.id if operation else "", receiver=unit.name),)
            )
        return arrows

    def is_asked_by(self, unit: Unit, peer: Component) -> Expression:
        """Whether the message that the unit is handling came from the peer."""
        if unit not in self._askers:
            self._askers[unit] = self._context.variable(f"{unit.name}.asker", len(self.components.all), transient=True)
        return equals(self._askers[unit], self.components.all.index(peer) + 1)

    def noting_sender(self, message: Message, unit: Unit) -> Body:
        """The statements that record who sent the message. Only a unit that replies needs them."""
        number = self.components.all.index(message.sender) + 1 if message.sender and unit in self._askers else 0
        return put(self._askers[unit], number) if unit in self._askers else ()

    def spurious(self, unit: Unit, event: str) -> Body:
        """What a failure sends: the unit's messages of that name, else one that it hears, else any."""
        named = [message for message in self.sent if spelling(event) in self.spellings(message)]
        sent = [message for message in named if unit in self._senders[message] and message in self.surely_sent]
        heard = [message for message in named if any(receiver is unit for _, receiver in self.recipients(message))]
        unsent = [message for message in self._could_send(unit) if spelling(event) in self.spellings(message)]
        sure = [message for message in (*heard, *named) if message in self.surely_sent]
        by_port = [message for message in unsent if message.arrivals]
        chosen = sent or (by_port if not heard else []) or sure[:1] or unsent[:1]
        if not chosen:
            raise ModelError(
                f"the design has no event {quoted(event)}{nearest_names(event, (each.name for each in self.sent))}"
            )
        for message in chosen:
            self.add(message, is_sure=False)
        return when(unit.in_service, tuple(step for message in chosen for step in self._transfer(unit, message)))

    def spellings(self, message: Message) -> set[str]:
        """The names by which `since` and a failure can mean it: alone, after a port, or after an instance."""
        ports = [*filter(None, message.ports), *(arrival.port for arrival in message.arrivals)]
        names = [message.name, *(f"{port}.{message.name}" for port in ports)]
        names += () if message.is_call else self._context.model.signals.get(message.name, ())
        units = [*self._senders[message], *(unit for _, unit in self.recipients(message))]
        return set(
            map(
                spelling,
                [*names, *(each for unit in units for name in names for each in qualified(unit.component, name))],
            )
        )

    def names_at(self, message: Message, unit: Unit) -> list[str]:
        """The names by which a failure of the receiver can mean the message. The last is the plain one."""
        ports = [arrival.port for arrival in message.arrivals if unit in arrival.component.candidates]
        ports += message.ports if message.listeners else ()
        generals = () if message.is_call else sorted(self._context.model.signals.get(message.name, ()))
        return [*generals, *(f"{port}.{message.name}" for port in ports if port), message.name]

    def _port(self, sender: Unit, way: Name) -> str:
        steps = way.path[1:] if way.path[:1] in (("this",), ("self",)) else way.path
        attribute = attribute_named(sender, steps[0]) if len(steps) == 1 else None
        return attribute.name if attribute and attribute.port else ""

    def _arrivals(self, start: End) -> Iterator[Arrival]:
        for end, stops_there in self.wiring.arrivals(start):
            if isinstance(end.holder, Component):
                attribute = attribute_named(end.holder.units[0], end.name) if end.path else None
                yield Arrival(
                    end.holder,
                    end.name,
                    stops_there or bool(attribute and attribute.port and attribute.port.is_behavior),
                )

    def through_port(self, sender: Unit, port: str, name: str) -> Message:
        ports = [port_name(attribute) for attribute in attributes_of(sender.lineage) if attribute.port]
        if not (found := matching(port, ports, str)):
            raise ModelError(f"{sender.name} has no port '{port}'{suggestion(port, ports)}")
        known = [
            *self._context.model.signals,
            *(trigger.text for triggers in self._triggers.values() for trigger in triggers),
            *(operation.name for owner in self._context.model.classes.values() for operation in owner.operations),
        ]
        if not (spelt := matching(name, known, str)) and self._context.freedom is None:
            raise ModelError(f"unknown signal or operation '{name}'{suggestion(name, known)}")
        arrivals = tuple(self._arrivals(End(sender.component, (found[0],))))
        return Message(
            next(iter(spelt), name),
            False,
            None,
            f"{sender.component.name}.{found[0]}",
            (found[0],),
            arrivals,
            sender=sender.component,
        )

    def _along_connectors(self, sender: Unit, signal: Message) -> Message:
        """A signal with no address takes the sender's connectors, if one leads to a listener.

        The sender hears it too, and so does every instance that has no connector at all.
        """
        ends = self.wiring.ends_of(sender.component) if self.wiring.is_wired(sender.component) else []
        arrivals = tuple(dict.fromkeys(arrival for end in ends for arrival in self._arrivals(end)))
        wired = replace(signal, origin=sender.component.name, ports=tuple(end.name for end in ends), arrivals=arrivals)
        if not (arrivals and self.has_effect(wired)):
            return signal
        self._context.note("These signals name no port or receiver, and take their sender's connectors", signal.name)
        apart = [each for each in self.components.all if each is sender.component or not self.wiring.is_wired(each)]
        return replace(wired, arrivals=(*arrivals, *(Arrival(each, "", True) for each in apart)))

    def _could_send(self, sender: Unit) -> Iterator[Message]:
        """For each event that something listens to, the message with which the unit would reach those listeners."""
        for end in self.wiring.ends_of(sender.component) if self.wiring.is_wired(sender.component) else ():
            if self._port(sender, Name(end.path)):
                receivers = [unit for arrival in self._arrivals(end) for unit in arrival.component.candidates]
                for name in dict.fromkeys(trigger.text for unit in receivers for trigger in self._triggers[unit]):
                    if self.has_effect(message := self.through_port(sender, end.name, name)):
                        yield message
        for name, listeners in self._listeners.items():
            yield Message(name, False, None, sender.component.name + " (unaddressed)", listeners=tuple(listeners))

    @cached_property
    def _listeners(self) -> dict[str, list[Listener]]:
        """The listeners of the events that come through no port."""
        found: defaultdict[str, list[Listener]] = defaultdict(list)
        for unit, triggers in self._triggers.items():
            for trigger in triggers:
                if not trigger.ports and trigger.kind not in (TriggerKind.OUTSIDE, TriggerKind.ANY):
                    found[trigger.text].append((unit, trigger))
        return found

    @cached_property
    def _event_letters(self) -> set[str]:
        return {letters(trigger.text) for triggers in self._triggers.values() for trigger in triggers} - {""}

    def named_among(self, sender: Unit, words: Collection[str]) -> list[Message]:
        """The messages that the unit could send, and whose names are among these words."""
        if self._event_letters.isdisjoint(words):
            return []
        return [message for message in self._could_send(sender) if letters(message.name) in words]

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
            call.operation, "operation", lambda unit: (each.name for base in unit.lineage for each in base.operations)
        )

    def _signal(self, names: Names, action: SendSignal) -> Message:
        triggers = [trigger for unit in self.components.units for trigger in self._triggers[unit]]
        known = [
            *self._context.model.signals,
            *(t.text for t in triggers if t.kind in (TriggerKind.SIGNAL, TriggerKind.NAMED)),
        ]
        found = matching(action.signal, known, str)
        # An open design may send to its surroundings what nothing in it declares.
        if not found and (self._context.freedom is None or letters(action.signal) in self._event_letters):
            raise ModelError(f"unknown signal '{action.signal}'{suggestion(action.signal, known)}")
        receiver = names.component(action.receiver.path) if action.receiver else None
        return Message(next(iter(found), action.signal), False, receiver)

    def recipients(self, message: Message) -> list[tuple[Expression, Unit]]:
        """The units that get a message, each while a condition holds."""
        if message not in self._recipients:
            addressed = message.target.cases() if message.target else []
            listening = [
                (unit.in_service, unit)
                for unit in self.components.units
                if not self._is_addressed(message, unit) and (self.hears(message, unit) or self._runs(message, unit))
            ]
            if not message.is_for_all_units:
                addressed = [(all_of(condition, unit.in_service), unit) for condition, unit in addressed]
            self._recipients[message] = addressed + listening
        return self._recipients[message]

    def hears(self, message: Message, unit: Unit) -> bool:
        return any(self.fits(message, unit, trigger) for trigger in self._triggers[unit])

    def _runs(self, message: Message, unit: Unit) -> bool:
        """Whether the message calls an operation of the unit that has a method."""
        is_reached = any(
            arrival.port and arrival.is_for_the_machine and unit in arrival.component.candidates
            for arrival in message.arrivals
        )
        is_called = is_reached or (message.is_call and self._is_addressed(message, unit))
        operation = operation_named(unit, message.name) if is_called else None
        return bool(operation and (operation.method or operation.open_features))

    def called(self, message: Message) -> list[Unit]:
        return [unit for _, unit in self.recipients(message) if self._runs(message, unit)]

    def has_effect(self, message: Message) -> bool:
        return any(self.hears(message, unit) or self._runs(message, unit) for _, unit in self.recipients(message))

    def _is_addressed(self, message: Message, unit: Unit) -> bool:
        return message.target is not None and any(unit is candidate for _, candidate in message.target.cases())

    def fits(self, message: Message, unit: Unit, trigger: Trigger) -> bool:
        if message.origin and not message.arrivals:
            return (unit, trigger) in message.listeners
        generals = () if message.is_call else self._context.model.signals.get(message.name, ())
        if trigger.kind is not TriggerKind.ANY and (
            not trigger.is_message
            or trigger.kind is TriggerKind.OUTSIDE
            or folded(trigger.text) not in map(folded, (message.name, *generals))
        ):
            return False
        if message.arrivals:
            return any(
                unit in arrival.component.candidates
                and (arrival.port in trigger.ports if trigger.ports else arrival.is_for_the_machine)
                for arrival in message.arrivals
            )
        if trigger.ports:
            return False
        addressed = self._is_addressed(message, unit)
        if not message.is_call:
            return trigger.kind is not TriggerKind.CALL and (addressed or message.target is None)
        # A trigger on another component's operation hears the calls to that component.
        if trigger.owner and not operation_named(unit, trigger.text) and self.components.of_class(trigger.owner):
            return message.target is not None and message.target.component in self.components.nearest(
                self.components.of_class(trigger.owner), unit.component
            )
        return addressed

    def is_sender(self, unit: Unit, message: Message) -> bool:
        return unit in self._senders[message]

    def is_sent(self, unit: Unit, trigger: Trigger) -> bool:
        return any(self.fits(message, unit, trigger) for message in self.surely_sent)
