"""Events that nothing in the model sends. Each comes from one source outside, which all its listeners hear together."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field, replace
from itertools import combinations

from quantum.errors import Location
from quantum.expressions.tree import TRUE
from quantum.models.uml.context import Context
from quantum.models.uml.model import Trigger, TriggerKind
from quantum.models.uml.safety_file.contents import Entry
from quantum.models.uml.statecharts.chart import Edge, Node
from quantum.models.uml.statecharts.messages import Listener, Message, Messages
from quantum.models.uml.structure.components import Component, Unit, folded
from quantum.models.uml.structure.names import Reference, operation_named
from quantum.models.uml.structure.wiring import End
from quantum.models.uml.surroundings.bindings import is_word, qualified
from quantum.models.uml.surroundings.freedom import Freedom, from_outside
from quantum.network.model import Body, Event, Send
from quantum.results.design import OpenItem, OpenKind


@dataclass
class _Source:
    name: str
    full_name: str
    """The event's name with the instance and the port, unless the source is the same for the whole system."""
    location: Location
    called: Component | None = None
    """The instance whose operation the source calls."""
    port: str = ""
    entry: Entry | None = None
    listeners: dict[Listener, None] = field(default_factory=dict)
    edges: list[tuple[Unit, Edge]] = field(default_factory=list)

    @property
    def rated(self) -> list[tuple[Unit, Edge]]:
        return [(unit, edge) for unit, edge in self.edges if edge.rate is not None]

    @property
    def spellings(self) -> list[str]:
        """The names that bind the source, the most particular first."""
        names = [f"{self.port}.{self.name}", self.name] if self.port else [self.name]
        components = dict.fromkeys(unit.component for unit, _ in self.listeners)
        particular = [each for name in names for component in components for each in qualified(component, name)]
        conditions = [self.name[5:-1]] if self.name.startswith("when(") else []
        return [self.full_name, *(particular if self.full_name != self.name else ()), *names, *conditions]


class OutsideEvents:
    def __init__(self, context: Context, messages: Messages) -> None:
        self._context, self._messages, self._freedom = context, messages, context.freedom
        self._units = messages.components.units

    def add_commands(self) -> None:
        sources = self._sources(are_sent=False)
        if self._freedom is None:
            for source in sources:
                if _is_heard_twice(source.rated):
                    self._add_rated(source)
            return
        sources += self._uncalled_methods(sources)
        for source in sources:
            source.entry = source.entry or self._freedom.bindings.events.find(*source.spellings, source.name)
        sources += self._bound_although_sent(self._freedom)
        name_counts = Counter(source.name for source in sources)
        for source in sources:
            is_telling = name_counts[source.name] == 1 and source.name != "timeout"
            self._add(self._freedom, source, source.name if is_telling else source.full_name)

    def _heard(self) -> Iterator[tuple[Unit, Edge | None, Trigger, str]]:
        """Each trigger, once for each of its ports. A trigger that only defers has no edge."""
        for unit in self._units:
            waiting: list[tuple[Edge | None, Trigger]] = [
                (edge, trigger) for edge in unit.chart.edges for trigger in edge.triggers
            ]
            waiting += [(None, trigger) for node in unit.chart.nodes for trigger in node.vertex.deferred]
            for edge, trigger in waiting:
                for port in (trigger.ports or ("",)) if trigger.is_message else ():
                    yield unit, edge, trigger, port

    def _sources(self, are_sent: bool) -> list[_Source]:
        sources: dict[Hashable, _Source] = {}
        for unit, edge, trigger, port in self._heard():
            is_sent = self._messages.is_sent(unit, replace(trigger, ports=(port,) if port else ()))
            # Whatever else arrives, there is no end to what `all` may hear.
            if (is_sent and not (trigger.kind is TriggerKind.ANY and not port)) == are_sent:
                key, fresh = self._source_of(unit, trigger, port, edge.location if edge else unit.lineage[0].location)
                if edge and self._is_only_a_name(edge, trigger):
                    key = unit.component, edge.transition.id
                source = sources.setdefault(key, fresh)
                source.listeners[unit, trigger] = None
                source.edges += [(unit, edge)] if edge else []
        for source in sources.values():
            self._add_general_listeners(source)
        return [source for source in sources.values() if source.edges]

    def _is_only_a_name(self, edge: Edge, trigger: Trigger) -> bool:
        """In the label `seize [on]` of a transition with a rate, the word names the transition and no event."""
        is_label = trigger.kind is TriggerKind.NAMED and trigger.text == edge.transition.name
        if not is_label or edge.rate is None or trigger.text in self._context.model.signals:
            return False
        drawn = {other.transition.id for _, other, heard, _ in self._heard() if other and heard == trigger}
        return edge.is_failure or edge.is_repair or len(drawn) == 1

    def _source_of(self, unit: Unit, trigger: Trigger, port: str, location: Location) -> tuple[Hashable, _Source]:
        component, name = unit.component, trigger.text
        if port:
            net = frozenset(self._messages.wiring.net(End(component, (port,))))
            return (net, folded(name)), _Source(name, f"{component.name}.{port}.{name}", location, port=port)
        if trigger.kind is TriggerKind.ANY or (trigger.kind is TriggerKind.OUTSIDE and trigger.owner):
            state = trigger.owner.strip()
            full_name = ".".join(filter(None, (component.name, state, name)))
            return (component, trigger), _Source(name, full_name, location, port=state)
        if trigger.kind is not TriggerKind.SIGNAL and (called := self._called(unit, trigger)):
            return (called, folded(name)), _Source(name, f"{called.name}.{name}", location, called)
        entry = self._freedom and self._freedom.bindings.events.find(*qualified(component, name))
        return (entry, folded(name)), _Source(name, entry.key if entry else name, location, entry=entry or None)

    def _called(self, unit: Unit, trigger: Trigger) -> Component | None:
        """A call goes to one instance. The others can only listen in."""
        if operation_named(unit, trigger.text) or unit.component.is_a(trigger.owner):
            return unit.component
        components = self._messages.components
        owners = components.nearest(components.of_class(trigger.owner), unit.component) if trigger.owner else []
        return owners[0] if len(owners) == 1 else None

    def _add_general_listeners(self, source: _Source) -> None:
        generals = self._context.model.signals.get(source.name, frozenset())
        heard_by = {unit for unit, _ in source.listeners}
        for unit in self._units if generals else ():
            for trigger in unit.chart.message_triggers:
                if trigger.text in generals and (
                    source.port in trigger.ports and unit in heard_by
                    if trigger.ports
                    else not source.port or unit in heard_by
                ):
                    source.listeners[unit, trigger] = None

    def _uncalled_methods(self, sources: list[_Source]) -> list[_Source]:
        """An operation that does something, and that nothing in the design calls, is called from outside."""
        called = {(source.called, source.name) for source in sources} | self._messages.run_in_place
        called |= {
            (unit.component, message.name)
            for message in self._messages.surely_sent
            for unit in self._messages.called(message)
        }
        return [
            _Source(operation.name, f"{unit.component.name}.{operation.name}", operation.location, unit.component)
            for (unit, operation), body in self._messages.methods.items()
            if body and unit is unit.component.units[0] and (unit.component, operation.name) not in called
        ]

    def _bound_although_sent(self, freedom: Freedom) -> list[_Source]:
        taken, sources = set(freedom.bindings.events.used), []
        for source in self._sources(are_sent=True) if freedom.file.events else ():
            source.entry = source.entry or freedom.bindings.events.find(*source.spellings, source.name)
            if source.entry and source.entry not in taken and not is_word(source.entry, "never"):
                self._context.note("The design sends these events, and they come from outside too", source.name)
                sources.append(source)
        return sources

    def _add(self, freedom: Freedom, source: _Source, name: str) -> None:
        if source.rated and source.entry:
            message = f"the safety file says when '{name}' comes, so the rate here is that of a delay after it"
            self._context.diagnostics.warn(message, source.rated[0][1].location)
        elif source.rated:
            is_one_failure = len(source.rated) == len(source.edges) and any(edge.is_failure for _, edge in source.rated)
            if (is_one_failure and not _is_heard_twice(source.rated)) or self._add_rated(source):
                return
            source.listeners = {
                (unit, trigger): None
                for unit, edge in source.edges
                if edge.rate is None
                for trigger in edge.triggers
                if (unit, trigger) in source.listeners
            }
        if len({unit.component for unit, _ in source.listeners}) > 1:
            self._context.note("All listeners of these outside events hear them together", name)
        item = OpenItem(OpenKind.EVENT, name, source.location)
        first, *others = self._arrival(source)
        assert isinstance(first, Event)
        freedom.happens(item, source.entry or freedom.bindings.other_events, TRUE, first, tuple(others))

    def _arrival(self, source: _Source) -> Body:
        message = Message(
            source.name, source.called is not None, Reference(source.called) if source.called else None,
            origin=f"outside ({source.full_name})", ports=(source.port,), listeners=tuple(source.listeners),
        )  # fmt: skip
        self._messages.add(message)
        receivers = dict.fromkeys(unit.component.name for _, unit in self._messages.recipients(message))
        words = f"{source.port}.{source.name}" if source.port and "(" not in source.name else source.name
        return (
            *(from_outside(words, receiver) for receiver in receivers or [source.edges[0][0].name]),
            Send(str(message)),
        )

    def _add_rated(self, source: _Source) -> bool:
        """The event comes at the largest of its transitions' rates, and each transition takes its share of them."""
        context = self._context
        has_crews = any(link.annotation("QUMRepairAssociation") for link in context.model.associations)
        if has_crews and any(edge.is_repair for _, edge in source.rated):
            context.assume(f"{source.name} ends repairs, so it is a separate event for each job of a crew.")
            return False
        if any(len(edge.triggers) > 1 or not edge.source.is_state for _, edge in source.rated):
            if _is_heard_twice(source.rated):
                message = (
                    f"several machines hear '{source.name}', but here it counts as a separate event for each; to "
                    "make it one, give each of these transitions only this trigger, and start it at a state"
                )
                context.diagnostics.warn(message, source.location)
            return False
        totals: defaultdict[Node, float] = defaultdict(float)
        for _, edge in source.rated:
            totals[edge.source] += edge.rate or 0
        rate = max(totals.values())
        if _is_heard_twice(source.rated):
            context.assume(f"{source.name} is one outside event, which all its listeners hear together.")
            if min(totals.values()) < rate * (1 - 1e-9):
                message = (
                    f"the listeners of '{source.name}' give it different rates, so it comes at the largest, and each "
                    "reacts to its share; if these are separate events, give them different signals"
                )
                context.diagnostics.warn(message, source.location)
        for _, edge in source.rated:
            edge.probability, edge.rate = (edge.rate or 0) / (rate or 1), None
        context.timed(TRUE, float(rate), context.timed_step(source.name, rate) + self._arrival(source), source.location)
        return True


def _is_heard_twice(edges: list[tuple[Unit, Edge]]) -> bool:
    """Whether two of the transitions can wait for their event at the same time, without competing for it."""
    if len({unit.component for unit, _ in edges}) > 1:
        return True
    pairs = combinations(edges, 2)
    return any(unit is other and a.source.is_orthogonal_to(b.source) for (unit, a), (other, b) in pairs)
