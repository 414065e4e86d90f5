"""Binds the guards of an open design. A test that cannot be read stays open, and the rest of its guard still counts."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, replace

from quantum.errors import Location, ModelError
from quantum.expressions.code.conditions import Condition, condition_of
from quantum.expressions.code.tokens import differs_by_language, dotted_names, tokens_of
from quantum.expressions.parser import guard_text, parse_expression
from quantum.expressions.tree import (
    FALSE,
    TRUE,
    Constant,
    Expression,
    Variable,
    all_of,
    any_of,
    choice,
    negation,
    substituted,
    variables_in,
)
from quantum.models.uml.context import Context
from quantum.models.uml.model import Operation, Trigger
from quantum.models.uml.safety_file.contents import Entry
from quantum.models.uml.statecharts.chart import Edge, Position
from quantum.models.uml.statecharts.messages import Messages
from quantum.models.uml.statecharts.scope import Scope
from quantum.models.uml.structure.components import Unit
from quantum.models.uml.structure.data import find_slot
from quantum.models.uml.surroundings.actions import OpenActions
from quantum.models.uml.surroundings.bindings import is_word
from quantum.models.uml.surroundings.data import Nature, OpenData
from quantum.models.uml.surroundings.freedom import Freedom, Outcome, from_outside
from quantum.models.uml.surroundings.methods import Methods
from quantum.models.uml.surroundings.unknowns import Test
from quantum.network.model import Body, put
from quantum.results.design import OpenItem, OpenKind


@dataclass(frozen=True)
class Site:
    """Where a condition is evaluated."""

    occasion: Hashable
    """Tests with the same occasion are made at the same moment."""
    location: Location
    position: Position | None = None
    hidden: frozenset[str] = frozenset()
    """Local variables, which hide the attributes of their names."""

    def hides_a_name_in(self, text: str) -> bool:
        return bool(self.hidden) and any(path[0] in self.hidden for _, _, path in dotted_names(tokens_of(text)))


class OpenScope(Scope):
    """Hazards and what the safety file says are still read strictly, through `condition`."""

    def __init__(self, context: Context, data: OpenData, messages: Messages, methods: Methods, unit: Unit) -> None:
        super().__init__(context, data, messages, unit)
        assert context.freedom is not None
        self.freedom: Freedom = context.freedom
        self.open_data, self.methods, self.actor = data, methods, unit
        self._levels: dict[Test, Variable] = {}

    def guard(self, edge: Edge, position: Position | None = None) -> Expression:
        site = Site((edge.source, edge.triggers), edge.location, position)
        with self.context.diagnostics.at(edge.location):
            if edge.transition in self.freedom.bound_guards:
                entry, drawn = self.freedom.bound_guards[edge.transition]
                bound = self._bound(entry, Condition(f"guard of {edge}"), site, is_whole=True)
                return self._unless_held(condition_of(drawn), bound, site) if guard_text(drawn) else bound
            return self.open_condition(edge.transition.guard, site, is_guard=True)
        return FALSE

    def actions(self, text: str, location: Location, position: Position | None = None) -> Body:
        return OpenActions(self, Site((self.actor, text), location, position)).whole(text)

    def method(self, operation: Operation) -> Body:
        site = Site((self.actor, operation.method), operation.location, None, frozenset(operation.parameters))
        return OpenActions(self, site).whole(operation.method)

    def is_outside_change(self, trigger: Trigger, location: Location) -> bool:
        """Whether nothing that is tracked has a say in when the change event occurs."""
        with self.context.diagnostics.at(location):
            condition = self.open_condition(trigger.text, Site((self.actor, trigger), location))
            for test in self.freedom.unknowns.tests_in(condition):
                if test.probability is not None:
                    message = f"a probability does not say when {trigger} occurs; give that a rate under [events]"
                    self.context.diagnostics.warn(message, test.bound_at)
            read = list(variables_in(condition))
            return bool(read) and all(self.freedom.unknowns.tests_in(variable) for variable in read)
        return False

    def change(self, trigger: Trigger, location: Location, position: Position | None = None) -> Expression:
        """The condition of a change event. An open test in it is a level that the surroundings raise and lower."""
        with self.context.diagnostics.at(location):
            condition = self.open_condition(trigger.text, Site((self.actor, trigger), location, position))
            unknowns, item = self.freedom.unknowns, OpenItem(OpenKind.EVENT, str(trigger), location)
            levels = {unknowns.placeholder(test): self._level(test, item) for test in unknowns.tests_in(condition)}
            return substituted(condition, levels) if levels else condition
        return FALSE

    def _level(self, test: Test, item: OpenItem) -> Expression:
        freedom, name = self.freedom, self.actor.name
        if is_word(freedom.bindings.other_events, "never"):
            return FALSE
        if test not in self._levels:
            level = self._levels[test] = self.context.flag(f"{name}.[{test.text}]")
            outcomes = [
                Outcome(f"[{test.text}] does not hold", put(level, 0)),
                Outcome(f"[{test.text}] holds", put(level, 1)),
            ]
            freedom.first_values += freedom.choose(item, name, outcomes)
            for outcome, can_change in zip(outcomes, (level, negation(level)), strict=True):
                freedom.happens(item, None, can_change, from_outside(outcome.name, name), outcome.body)
        return self._levels[test]

    def open_condition(self, text: str, site: Site, is_guard: bool = False) -> Expression:
        return self._term(condition_of(text), site, is_guard) if guard_text(text) else TRUE

    def _term(self, condition: Condition, site: Site, is_whole: bool) -> Expression:
        guards, text = self.freedom.bindings.guards, condition.text
        if text and (entry := guards.find(*condition.rewordings(), text)):
            return self._unless_held(condition, self._bound(entry, condition_of(entry.key), site, is_whole), site)
        if text and condition.operator != "not" and (entry := guards.find(*condition.negations(), text)):
            opposite = self._bound(entry, condition_of(entry.key), site, is_whole=False)
            return self._unless_held(condition, negation(opposite), site)
        return self._as_drawn(condition, site)

    def _unless_held(self, condition: Condition, bound: Expression, site: Site) -> Expression:
        """A binding tells of the healthy design. While a failure holds what the guard reads, its text counts."""
        data, paths = self.open_data, (path for _, _, path in dotted_names(tokens_of(condition.text)))
        slots = [slot for path in paths if path[0] not in site.hidden and (slot := find_slot(self.names, path))]
        if (is_held := any_of(*map(data.holds.is_active, slots))) == FALSE:
            return bound
        threshold, slot = data.threshold_of(condition, self.names)
        if slot and not condition.operator:
            return data.holds.compared(slot, threshold.operator, threshold.number, bound)
        return choice(is_held, self._as_drawn(condition, site), bound)

    def _as_drawn(self, condition: Condition, site: Site) -> Expression:
        terms = [self._term(term, site, is_whole=False) for term in condition.terms]
        match condition.operator:
            case "and":
                return all_of(*terms)
            case "or":
                return any_of(*terms)
            case "not":
                return negation(terms[0])
            case "?":
                return choice(*terms)
        return self._test(condition, site)

    def _bound(self, entry: Entry, condition: Condition, site: Site, is_whole: bool) -> Expression:
        if is_word(entry, "any"):
            return self._unknown(condition, site)
        with self.context.diagnostics.at(entry.location):
            if not self._is_number(entry.text):
                return self.exact_condition(parse_expression(entry.text), entry.location, site.position)
            chance = self.context.parameters.fraction("probability", entry.text, entry.location, self.actor.lineage)
            if chance in (0, 1):
                return Constant(bool(chance))
            test = replace(
                self._described(condition, site), probability=chance, bound_at=entry.location, is_whole_guard=is_whole
            )
            return self.freedom.unknowns.placeholder(test)
        return FALSE

    def _is_number(self, text: str) -> bool:
        with suppress(ModelError):
            quantity = self.context.parameters.quantity(text, Location(), self.actor.lineage)
            return not quantity.has_unit or text.strip()[:1].isdigit()
        return False

    def can_read(self, text: str, site: Site) -> bool:
        """False where the text would parse in QuantUM's language, but may mean something else in the design's."""
        if site.hides_a_name_in(text):
            return False
        if self.actor.component.is_annotated:
            return True
        tokens = tokens_of(text)
        paths = [path for _, _, path in dotted_names(tokens)] if "%" in text else []
        slots = filter(None, (find_slot(self.names, path) for path in paths))
        return not (differs_by_language(text) or any(map(self.open_data.can_be_negative, slots)))

    def _test(self, test: Condition, site: Site) -> Expression:
        if self.can_read(test.text, site):
            # C takes a number that is not zero for true.
            for text in (test.text, f"({test.text}) != 0"):
                with suppress(ModelError):
                    return self.exact_condition(parse_expression(text), site.location, site.position)
        return self._unknown(test, site)

    def _described(self, test: Condition, site: Site) -> Test:
        threshold, slot = self.open_data.threshold_of(test, self.names)
        is_input = slot and self.open_data.nature(slot) is Nature.INPUT and not site.hides_a_name_in(test.text)
        item = self.open_data.item(slot) if slot and is_input else OpenItem(OpenKind.GUARD, test.text, site.location)
        return Test(occasion=site.occasion, text=test.text, item=item, actor=self.actor.name, threshold=threshold)

    def _unknown(self, test: Condition, site: Site) -> Expression:
        threshold, slot = self.open_data.threshold_of(test, self.names)
        if slot is None or site.hides_a_name_in(test.text):
            return self.freedom.unknowns.placeholder(self._described(test, site))
        self.open_data.note_if_untracked(slot)
        if (known := self.open_data.compared(slot, threshold.operator, threshold.number)) is not None:
            return known
        placeholder = self.freedom.unknowns.placeholder(self._described(test, site))
        return self.open_data.holds.compared(slot, threshold.operator, threshold.number, placeholder)
