"""Which data of an open design is tracked, which is an input that the surroundings set, and which is unknown."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from enum import Enum, auto

from quantum.errors import ModelError
from quantum.expressions.code.conditions import condition_of
from quantum.expressions.code.sends import calls_in
from quantum.expressions.code.statements import Branch, Simple
from quantum.expressions.code.tokens import dotted_names, tokens_of
from quantum.expressions.tree import Expression, Variable, any_of, compute, equals, negation
from quantum.models.uml import profile
from quantum.models.uml.context import Context
from quantum.models.uml.model import Attribute, TriggerKind
from quantum.models.uml.safety_file.contents import AttributeEntry
from quantum.models.uml.structure.attributes import Typed, attribute_value, is_boolean, value_number
from quantum.models.uml.structure.components import Components, Unit, attributes_of
from quantum.models.uml.structure.data import Data, Slot, find_slot
from quantum.models.uml.structure.names import Names
from quantum.models.uml.structure.wiring import Wiring
from quantum.models.uml.surroundings.freedom import Freedom, Outcome, from_outside
from quantum.models.uml.surroundings.holds import Holds
from quantum.models.uml.surroundings.thresholds import ThresholdReader
from quantum.models.uml.surroundings.unknowns import Threshold, outcomes_of
from quantum.models.uml.surroundings.writers import Writers, leaves_of
from quantum.network.model import put
from quantum.results.design import OpenItem, OpenKind

MAX_VALUES = 256
"""The limit on the number of values of data that can take any of its values at once."""
MAX_INPUT_VALUES = 64
"""The most combinations of input values that one instance remembers from step to step."""


class Nature(Enum):
    TRACKED = auto()
    """A variable or a constant, as in an annotated model."""
    INPUT = auto()
    UNTRACKED = auto()


class OpenData(Data):
    def __init__(
        self, context: Context, components: Components, wiring: Wiring, declared: dict[Slot, AttributeEntry]
    ) -> None:
        super().__init__(context, components, wiring)
        assert context.freedom is not None
        self._freedom: Freedom = context.freedom
        self._declared = declared
        self.holds = Holds(self)
        self.threshold_of = ThresholdReader(self, self._is_constant)
        self._writers = Writers(self._freedom.bindings)
        self._given_up: set[Slot] = set()
        self._natures: dict[Slot, Nature] = {}
        self._thresholds: defaultdict[Slot, dict[Threshold, None]] = defaultdict(dict)
        self._remembered: set[Slot] = set()
        self._inputs: dict[Slot, Variable] = {}

    def action_texts(self, unit: Unit) -> Iterator[str]:
        """The texts of the unit's actions, and what the safety file says that they do."""
        for text in super().action_texts(unit):
            if whole := self._freedom.bindings.actions.find(text):
                yield whole.text
                continue
            for leaf in leaves_of(text):
                code = leaf.text if isinstance(leaf, Simple) else leaf.condition
                parts = [code] if isinstance(leaf, Simple) else []
                parts += [call.text for call in calls_in(code)]
                yield from (entry.text for part in parts if (entry := self._freedom.bindings.action(part)))
            yield text

    def _rank(self, slot: Slot) -> tuple[object, ...]:
        return slot not in self._declared, *super()._rank(slot)

    def survey(self, questions: Sequence[tuple[str, Unit | None]]) -> None:
        """Reads all texts once, to see how each attribute is used. `questions` must be answered exactly."""
        units = [component.units[0] for component in self.components.all]
        for unit in units:
            self._writers.add(unit, Names(self.context, self.components, unit), self.action_texts(unit))
        exact = [*questions, *((text, unit) for unit in units for text in _asked_of(unit, self.context))]
        exact += [(entry.text, unit) for entry in self._freedom.file.guards for unit in units]
        self._give_up_surplus({slot for text, unit in exact for slot in self._named_in(text, unit)})
        asked = [
            slot for text, unit in questions for slot in self._read_in(text, Names(self.context, self.components, unit))
        ]
        self._remembered = {*asked, *(self.joined(hold.slot)[0] for hold in self.holds.all)}
        bound = [entry.text for entry in self._freedom.file.guards]
        reads: dict[Unit, Counter[Slot]] = {}
        for unit in units:
            names = Names(self.context, self.components, unit)
            self._remembered |= {
                slot for text in (*bound, *_asked_of(unit, self.context)) for slot in self._read_in(text, names)
            }
            reads[unit] = Counter()
            for text, weight in self._conditions(unit):
                reads[unit].update(dict.fromkeys(self._read_in(text, names), weight))
        self._remember_inputs(reads)
        for slot, entry in self._declared.items():
            with self.context.diagnostics.at(entry.location):
                if self.nature(slot) is Nature.UNTRACKED:
                    attribute_value(self.context, slot.component.units[0], slot.attribute)
                    raise ModelError(f"actions change {slot}, so give it a range of at most {MAX_VALUES} values")
                if entry.rates:
                    self.value(slot.component.units[0], slot.attribute)

    def _named_in(self, text: str, unit: Unit | None) -> list[Slot]:
        names = Names(self.context, self.components, unit)
        return [slot for _, _, path in dotted_names(tokens_of(text)) if (slot := find_slot(names, path))]

    def _give_up_surplus(self, asked: set[Slot]) -> None:
        """An action that makes many attributes unknown would branch into every combination of their values."""
        needed = {*asked, *self._declared}
        for unknown in self._writers.unknown_after.values():
            combinations = 1
            for slot in sorted(unknown, key=lambda slot: needed.isdisjoint(self.joined(slot))):
                size = 1 if slot in self._given_up else max(self._range_size(slot), 1)
                if combinations * size <= MAX_VALUES or not needed.isdisjoint(self.joined(slot)):
                    combinations *= size
                else:
                    self._given_up.add(slot)

    def _conditions(self, unit: Unit) -> Iterator[tuple[str, int]]:
        """The texts in which the unit may read inputs, each with a weight.

        An input is worth remembering from a weight of 2 on.
        """
        for edge in unit.chart.edges:
            yield edge.transition.guard, 1 if edge.triggers or not edge.source.is_state else 2
            yield from ((trigger.text, 2) for trigger in edge.triggers if trigger.kind is TriggerKind.CHANGE)
        for text in self.action_texts(unit):
            yield from ((leaf.condition if isinstance(leaf, Branch) else leaf.text, 1) for leaf in leaves_of(text))

    def _read_in(self, text: str, names: Names) -> list[Slot]:
        """The inputs that the text reads. Their comparisons with constants are noted on the way."""
        found = []
        with suppress(ModelError):  # reported where the text is bound
            for test in condition_of(text).tests() if text else ():
                paths = (path for _, _, path in dotted_names(tokens_of(test.text)))
                slots = [self.joined(slot)[0] for path in paths if (slot := find_slot(names, path))]
                found += [slot for slot in slots if self.nature(slot) is Nature.INPUT]
                threshold, slot = self.threshold_of(test, names)
                if slot:
                    self._thresholds[self.joined(slot)[0]][Threshold("", threshold.operator, threshold.number)] = None
        return list(dict.fromkeys(found))

    def _remember_inputs(self, reads: dict[Unit, Counter[Slot]]) -> None:
        overall: Counter[Slot] = Counter()
        for weights in reads.values():
            overall.update(weights)
        for slot, weight in overall.most_common():
            readers = [weights for weights in reads.values() if slot in weights]
            kept = [[other for other in weights if other in self._remembered or other == slot] for weights in readers]
            if weight < 2 or self._value_count(slot) < 2 or slot in self._remembered:
                continue
            if all(math.prod(map(self._value_count, inputs)) <= MAX_INPUT_VALUES for inputs in kept):
                self._remembered.add(slot)
            else:
                self.context.note("These inputs may differ each time that they are read", str(slot))

    def _range_size(self, slot: Slot) -> int:
        """The number of the slot's values, or 0 if there is no end to them."""
        attribute, lineage = slot.attribute, slot.component.lineage
        if attribute.upper != "1" or attribute.open_features:
            return 0
        if enumeration := self.context.model.enumerations.get(attribute.type):
            return len(enumeration.literals)
        if limits := attribute.annotation("QUMAttributeRange"):
            texts = profile.text(limits, "lower") or "0", profile.text(limits, "upper") or "0"
            lower, upper = (self.context.parameters.whole("bound", text, limits.location, lineage) for text in texts)
            return max(1, upper - lower + 1)
        # An annotated model means a Boolean by an attribute with no type. A real design may mean anything.
        is_untyped = not (attribute.type_name or attribute.default)
        return 2 if is_boolean(attribute) and (slot.component.is_annotated or not is_untyped) else 0

    def _value_count(self, slot: Slot) -> int:
        thresholds = list(self._thresholds[slot])
        return self._range_size(slot) or (len(outcomes_of(thresholds)) if thresholds else 1)

    def nature(self, slot: Slot) -> Nature:
        first = self.joined(slot)[0]
        if first not in self._natures:
            self._natures[first] = self._judged(first)
        return self._natures[first]

    def _judged(self, slot: Slot) -> Nature:
        members, attribute, entry = self.joined(slot), slot.attribute, self._declared.get(slot)
        if attribute.annotation("QUMFailureMode", "QUMParameter") or (entry and entry.rates):
            return Nature.TRACKED
        if entry and entry.is_input:
            return Nature.INPUT
        is_fixed = bool(entry and entry.initial) or (bool(attribute.default) and not self.is_exposed(slot))
        if not (is_fixed or attribute.is_static or any(map(self.is_driven, members))):
            return Nature.INPUT
        size, may_change = self._range_size(slot), not self._writers.maybe_written.isdisjoint(members)
        is_changed = may_change or not self.assigned.isdisjoint(members)
        is_unknown = size > MAX_VALUES and self._writers.may_be_unknown(members)
        if is_unknown or not (self._writers.written_in_guards | self._given_up).isdisjoint(members):
            return Nature.UNTRACKED
        if attribute.is_static or attribute.upper != "1" or (is_changed and not size):
            return Nature.UNTRACKED
        return Nature.TRACKED

    def note_if_untracked(self, slot: Slot) -> None:
        if self.nature(slot) is Nature.UNTRACKED:
            name = f"{slot.component.lineage[0].name}.{slot.attribute.name}"
            if self._range_size(slot):
                self.context.note("Code that cannot be read writes these attributes, so they are not tracked", name)
            else:
                self.context.note("These attributes have no finite range, so they are not tracked", name)

    def can_be_negative(self, slot: Slot) -> bool:
        limits = slot.attribute.annotation("QUMAttributeRange")
        return (profile.text(limits, "lower") if limits else slot.attribute.default).lstrip("( ").startswith("-")

    def is_attribute(self, variable: Variable) -> bool:
        return any(variable in unit.variables.values() for unit in self.components.units)

    def item(self, slot: Slot) -> OpenItem:
        first = self.joined(slot)[0]
        enumeration = self.context.model.enumerations.get(first.attribute.type)
        values: tuple[str, ...] = ()
        if enumeration:
            values = enumeration.literals
        elif is_boolean(first.attribute):
            values = ("false", "true")
        return OpenItem(OpenKind.INPUT, str(first), first.attribute.location, values)

    def value(self, unit: Unit, attribute: Attribute) -> Typed:
        slot = Slot(unit.component, attribute)
        nature, entry = self.nature(slot), self._declared.get(slot)
        is_remembered = slot in self._remembered and 0 < self._range_size(slot) <= MAX_VALUES
        if nature is Nature.UNTRACKED or (nature is Nature.INPUT and not is_remembered):
            raise ModelError(
                f"{slot} is not tracked, as it has no finite range of at most {MAX_VALUES} values; give it one under "
                "[attributes], or declare a Boolean there and set it under [actions]"
            )
        is_rated = bool(entry and entry.rates)
        # The units of one component hear the same input.
        typed = attribute_value(self.context, unit.component.units[0] if is_remembered or is_rated else unit, attribute)
        if isinstance(typed.value, Variable) and slot not in self._inputs and (is_rated or nature is Nature.INPUT):
            self._inputs[slot] = typed.value
            self._drive(slot, typed.value, entry)
        if nature is Nature.TRACKED and not (entry or attribute.annotations):
            members = self.joined(slot)
            if self.assigned.isdisjoint(members) and self._writers.maybe_written.isdisjoint(members):
                self.context.note(
                    'Nothing writes these attributes, so they keep their default unless [attributes] says "any"',
                    str(slot),
                )
        return typed

    def _drive(self, slot: Slot, variable: Variable, entry: AttributeEntry | None) -> None:
        freedom, item, receiver = self._freedom, self.item(slot), slot.component.name
        values = range(variable.lower, variable.upper + 1)
        words = {value: f"{slot.attribute.name} = {variable.show(value)}" for value in values}
        if entry and entry.rates:
            changes = [
                (int(value_number(self.context, slot.attribute, rate.key, rate.location)), rate) for rate in entry.rates
            ]
            for value, rate in changes:
                if value not in values:
                    raise ModelError(f"{rate.key} is no value of {slot}", rate.location)
                freedom.happens(
                    item,
                    rate,
                    negation(equals(variable, value)),
                    from_outside(words[value], receiver),
                    put(variable, value),
                )
            return
        for value in values:
            freedom.happens(
                item,
                None,
                negation(equals(variable, value)),
                from_outside(words[value], receiver),
                put(variable, value),
            )
        freedom.first_values += freedom.choose(
            item, receiver, [Outcome(words[value], put(variable, value)) for value in values]
        )

    def compared(self, slot: Slot, operator: str, number: float) -> Expression | None:
        first, threshold = self.joined(slot)[0], Threshold("", operator, number)
        is_numeric_input = self.nature(first) is Nature.INPUT and not self._range_size(first)
        if not (is_numeric_input and first in self._remembered and threshold in self._thresholds[first]):
            return None
        samples = list(outcomes_of(list(self._thresholds[first])).values())
        if first not in self._inputs:
            names = [self._described(first, sample) for sample in samples]
            self._inputs[first] = self.context.variable(str(first), len(samples) - 1, names=names)
            self._drive(first, self._inputs[first], None)
        holding = (
            equals(self._inputs[first], at) for at, sample in enumerate(samples) if compute(operator, sample, number)
        )
        return self.holds.compared(slot, operator, number, any_of(*holding))

    def _described(self, slot: Slot, sample: float) -> str:
        thresholds = self._thresholds[slot]
        true = [
            f"{test.operator} {test.number:g}" for test in thresholds if compute(test.operator, sample, test.number)
        ]
        return f"a value {' and '.join(true)}" if true else "another value"

    def as_seen(self, slot: Slot, shared: Typed) -> Typed:
        return self.holds.value(slot, shared)

    def _is_constant(self, slot: Slot) -> bool:
        is_steady = self.nature(slot) is Nature.TRACKED and not self.holds.on(slot)
        return is_steady and not self._range_size(self.joined(slot)[0])


def _asked_of(unit: Unit, context: Context) -> Iterator[str]:
    """Conditions of the instance that must be read exactly: its hazards, and the demands of its failure modes."""
    yield from (rule.body for rule in context.model.constraints if rule.annotations and unit.component.is_a(rule.owner))
    yield from (profile.text(each.annotation("QUMFailureMode"), "demand") for each in attributes_of(unit.lineage))
