"""The failures that a safety file injects into a design that draws none."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

from quantum.errors import ModelError, quoted
from quantum.expressions.parser import parse_expression
from quantum.expressions.tree import TRUE, Constant, Expression, Name, Variable, all_of, choice, negation
from quantum.models.uml.context import Context
from quantum.models.uml.dependability.failures import failure_name
from quantum.models.uml.dependability.jobs import add_mode_repair
from quantum.models.uml.safety_file.contents import Effect, FailureEntry
from quantum.models.uml.statecharts.messages import Messages
from quantum.models.uml.statecharts.scope import Scope
from quantum.models.uml.statecharts.transitions import Transitions
from quantum.models.uml.structure.attributes import value_number
from quantum.models.uml.structure.components import Component, Components, Gate, Unit, attributes_of, spelling
from quantum.models.uml.structure.data import find_slot
from quantum.models.uml.structure.names import Names, instances_named, states_named
from quantum.models.uml.surroundings.bindings import nearest_names
from quantum.models.uml.surroundings.data import OpenData
from quantum.models.uml.surroundings.holds import Hold
from quantum.network.model import Body, Draw, Event, Priority, Role, put, when
from quantum.results.design import OpenItem, OpenKind

_GATED = (Effect.IGNORES, Effect.OMITS)
_MOMENTARY = (Effect.SENDS, Effect.ENTERS)


@dataclass
class _Injected:
    entry: FailureEntry
    unit: Unit
    has_occurred: Variable
    rate: float | None
    probability: float | None
    gate: Gate | None = None

    @property
    def effect_words(self) -> str:
        entry = self.entry
        words = f"{entry.effect} {entry.subject}".strip()
        return f"{words} = {entry.value}" if entry.effect is Effect.HOLDS else words

    @property
    def event(self) -> Event:
        unit = self.unit
        return Event(
            self.has_occurred.name, Role.FAILURE, unit.name, unit.lineage[0].id, "working", self.effect_words,
            rate=self.rate, probability=self.probability,
        )  # fmt: skip


class Injections:
    """The failures that a safety file injects. Each gets a flag at once, which makes its unit count as failed."""

    def __init__(self, context: Context, components: Components, data: OpenData) -> None:
        self._context, self._components, self._data = context, components, data
        self._failures: list[_Injected] = []
        chosen: dict[tuple[Component, str], FailureEntry] = {}
        for entry in context.safety_file.failures if context.safety_file else ():
            with context.diagnostics.at(entry.location):
                self._choose(entry, chosen)
        for (component, _), entry in chosen.items():
            with context.diagnostics.at(entry.location):
                self._failures += [self._injected(entry, unit) for unit in component.units]

    def _choose(self, entry: FailureEntry, chosen: dict[tuple[Component, str], FailureEntry]) -> None:
        """An entry that names an instance wins over one of the same failure that names its class."""
        instances = instances_named(self._components, [step.strip("'`") for step in entry.component.split(".")])
        if not instances:
            near = nearest_names(entry.component, self._components.names)
            raise ModelError(f"the design has no component {quoted(entry.component)}{near}")
        for component in instances:
            rival = chosen.setdefault((component, entry.name), entry)
            ranks = [_closeness(each, component) for each in (entry, rival)]
            if rival is not entry and ranks[0] == ranks[1]:
                raise ModelError(f"line {rival.location.line} gives {component.name} this failure too; keep one")
            if ranks[0] > ranks[1]:
                chosen[component, entry.name] = entry

    @property
    def names(self) -> frozenset[str]:
        return frozenset(failure.has_occurred.name for failure in self._failures)

    def conditions(self) -> Iterator[tuple[str, Unit]]:
        for failure in self._failures:
            if failure.entry.condition:
                yield failure.entry.condition.text, failure.unit

    def _injected(self, entry: FailureEntry, unit: Unit) -> _Injected:
        parameters, name = self._context.parameters, f"{unit.name}.{entry.name}"
        drawn = {f"{unit.name}.{failure_name(edge)}" for edge in unit.chart.edges if edge.is_failure}
        if name in drawn or any(mode.name == name for mode in unit.modes):
            raise ModelError(f"{unit.name} has a failure '{entry.name}' already; give this one another name")
        rate, chance = entry.rate, entry.probability
        failure = _Injected(
            entry, unit, self._context.flag(name),
            parameters.rate(rate.text, rate.location, unit.lineage) if rate else None,
            parameters.fraction("probability", chance.text, chance.location, unit.lineage) if chance else None,
        )  # fmt: skip
        ends_by_itself = entry.effect in _MOMENTARY or (chance and (entry.effect in _GATED or entry.condition))
        if entry.is_transient and not (ends_by_itself or entry.repair_rate):
            raise ModelError("a transient failure with this effect needs a repairRate, which says how long it lasts")
        unit.modes.append(failure.has_occurred)
        if entry.effect is Effect.STOPS:
            for stopped in self._stopped_with(unit):
                stopped.stops.append(failure.has_occurred)
        elif entry.effect is Effect.HOLDS:
            self._hold(failure)
        return failure

    def _stopped_with(self, unit: Unit) -> list[Unit]:
        """An assembly with no machine does nothing but through its parts."""
        parts = [each for each in self._components.units if unit.component in each.component.enclosing()[1:]]
        if parts and unit.chart.normal.regions:
            self._context.note("The parts of these go on when they stop", unit.name)
            return [unit]
        if parts and len(unit.component.units) > 1:
            raise ModelError(f"{unit.component.name} has spares and no machine; inject the failure into its parts")
        return [unit, *parts]

    def _hold(self, failure: _Injected) -> None:
        entry, unit = failure.entry, failure.unit
        slot = find_slot(Names(self._context, self._components, unit), entry.subject.split("."))
        if slot is None:
            near = nearest_names(entry.subject, (attribute.name for attribute in attributes_of(unit.lineage)))
            raise ModelError(f"{unit.name} has no attribute {quoted(entry.subject)}{near}", entry.effect_location)
        value = value_number(self._context, self._data.joined(slot)[0].attribute, entry.value, entry.effect_location)
        self._data.holds.all.append(Hold(slot, all_of(failure.has_occurred, unit.in_service), value))

    def _condition(self, failure: _Injected, scope: Scope) -> Expression:
        condition = failure.entry.condition
        return scope.condition(condition.text, condition.location) if condition else TRUE

    def _draw(self, failure: _Injected, effect: Body = ()) -> Body:
        occurs = (failure.event, *put(failure.has_occurred, 1), *effect)
        draw = Draw(((Constant(failure.probability or 0), occurs),), (), failure.entry.location)
        return when(negation(failure.has_occurred), (draw,))

    def add_gates(self, scope_of: Callable[[Unit], Scope]) -> None:
        """Adds a gate for each failure that ignores or omits an event.

        If the failure has a probability, it is drawn each time that the event comes.
        """
        for failure in (failure for failure in self._failures if failure.entry.effect in _GATED):
            entry, name, is_drawn = failure.entry, failure.unit.name, failure.probability is not None
            failure.gate = Gate(
                is_outgoing=entry.effect is Effect.OMITS,
                event=spelling(entry.subject),
                is_shut=failure.has_occurred,
                instead=(Event(failure.effect_words, Role.SIGNAL, name, receiver=name, notable=False),),
                before=when(self._condition(failure, scope_of(failure.unit)), self._draw(failure)) if is_drawn else (),
                after=put(failure.has_occurred, 0) if is_drawn and entry.is_transient and not entry.repair_rate else (),
            )
            failure.unit.gates.append(failure.gate)

    def add_commands(self, machines: Mapping[Unit, Transitions], messages: Messages) -> None:
        for failure in self._failures:
            with self._context.diagnostics.at(failure.entry.effect_location):
                transitions = machines[failure.unit]
                self._add(
                    failure, self._effect(failure, transitions, messages), self._condition(failure, transitions.scope)
                )

    def _effect(self, failure: _Injected, transitions: Transitions, messages: Messages) -> Body:
        entry, unit = failure.entry, failure.unit
        if entry.effect is Effect.SENDS:
            return messages.spurious(unit, entry.subject)
        if entry.effect is not Effect.ENTERS:
            return ()
        states = states_named(unit, [entry.subject]) or states_named(unit, _path(entry.subject, unit))
        if len(states) > 1:
            options = " or ".join(".".join(node.name for node in reversed(state.lineage())) for state in states)
            raise ModelError(f"{unit.name} has several states named {quoted(entry.subject)}; write {options}")
        if not states:
            near = nearest_names(entry.subject, (state.vertex.name for state in unit.chart.states))
            raise ModelError(f"{unit.name} has no state {quoted(entry.subject)}{near}")
        return transitions.firing.jump(states[0])

    def _add(self, failure: _Injected, effect: Body, condition: Expression) -> None:
        context, entry, unit, occurred = self._context, failure.entry, failure.unit, failure.has_occurred
        is_momentary = entry.is_transient and entry.effect in _MOMENTARY and not entry.repair_rate
        effect += put(occurred, 0) if is_momentary else ()
        if entry.effect in _MOMENTARY and not (entry.is_transient or entry.repair_rate):
            context.note(
                "These failures are not transient and have no repairRate, so each occurs only once", occurred.name
            )
        if failure.probability is None:
            event, rate = failure.event, 1.0 if failure.rate is None else failure.rate
            if failure.rate is None and not context.parameters.is_qualitative:
                event = replace(
                    event, open_item=OpenItem(OpenKind.RATE, f"{entry.component}.{entry.name}", entry.location)
                )
            scaled = choice(unit.in_service, Constant(rate), Constant(rate * unit.dormancy))
            context.timed(
                all_of(negation(occurred), condition), scaled, (event, *put(occurred, 1), *effect), entry.location
            )
        elif entry.effect not in _GATED:
            self._add_demand(failure, effect, all_of(condition, unit.in_service))
        if repair := entry.repair_rate:
            rate = context.parameters.rate(repair.text, repair.location, unit.lineage)
            event = replace(
                failure.event,
                name=f"{occurred.name}.repair",
                role=Role.TIMED,
                source=failure.effect_words,
                target="working",
                rate=rate,
                probability=None,
            )
            mend = (event, *put(occurred, 0))
            add_mode_repair(context, unit, occurred, rate, mend, repair.location, entry.is_transient)

    def _add_demand(self, failure: _Injected, effect: Body, demand: Expression) -> None:
        """The failure is drawn each time that its condition turns true, or with no condition once at the start."""
        context, entry = self._context, failure.entry
        drawn = context.flag(f"{failure.has_occurred.name}.drawn")
        body = put(drawn, 1) + self._draw(failure, effect)
        # A jump must not come in the middle of a dispatch, between choosing a transition and taking it.
        priority = Priority.RECALL if entry.effect in _MOMENTARY else Priority.UPKEEP
        context.immediate(failure.has_occurred.name, all_of(negation(drawn), demand), body, priority, entry.location)
        ending = put(failure.has_occurred, 0) if entry.is_transient and not entry.repair_rate else ()
        context.upkeep(all_of(drawn, negation(demand)), put(drawn, 0) + ending, entry.location)

    def report_unused_gates(self) -> None:
        for failure in self._failures:
            if failure.gate and not failure.gate.is_used:
                entry, unit = failure.entry, failure.unit
                verb = "sends" if failure.gate.is_outgoing else "reacts to"
                near = nearest_names(entry.subject, unit.gated_events[failure.gate.is_outgoing])
                self._context.diagnostics.error(
                    f"{unit.name} {verb} no event {quoted(entry.subject)}{near}", entry.effect_location
                )


def _path(text: str, unit: Unit) -> list[str]:
    """A state's name as `in()` has it, with or without the component before it."""
    name = parse_expression(text) if "'" in text or "`" in text else Name(tuple(text.split(".")))
    steps = list(name.path) if isinstance(name, Name) else [text]
    known = {spelling(word) for word in (*unit.name.split("."), unit.lineage[0].name)}
    while len(steps) > 1 and spelling(steps[0]) in known:
        steps.pop(0)
    return steps


def _closeness(entry: FailureEntry, component: Component) -> tuple[bool, int, bool, bool]:
    key = spelling(entry.component)
    last = key.rpartition(".")[2]
    is_class = last == spelling(component.lineage[0].name)
    return key == spelling(component.name), key.count("."), last == spelling(component.role), is_class
