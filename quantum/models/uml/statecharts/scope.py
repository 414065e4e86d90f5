"""Binds the text of guards and actions to variables, and checks its types."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from quantum.errors import Location, ModelError, suggestion
from quantum.expressions import tree
from quantum.expressions.code.sends import with_plain_sends
from quantum.expressions.parser import parse_actions, parse_expression
from quantum.expressions.tree import FALSE, TRUE, Apply, Constant, Expression, Name, Variable
from quantum.models.uml.context import SAFETY_FILE_HINT, Context
from quantum.models.uml.model import Attribute, Enumeration, Operation, Trigger
from quantum.models.uml.statecharts.chart import Edge, Node, Position, active
from quantum.models.uml.statecharts.messages import Messages
from quantum.models.uml.structure.attributes import (
    Basic,
    Type,
    Typed,
    constant,
    type_name,
    unfit_for_a_variable,
)
from quantum.models.uml.structure.components import Unit, attributes_of
from quantum.models.uml.structure.data import Data, Slot, find_attribute, find_slot
from quantum.models.uml.structure.names import Names, Reference, attribute_named, states_named
from quantum.network.model import Assign, Body, first_of, when

_MODEL_FUNCTIONS = ("in", "failed", "spares", "since")


class Scope:
    """Binds guards and actions.

    Text that cannot be bound is reported and stands for nothing, so that the rest can still be checked.
    """

    def __init__(self, context: Context, data: Data, messages: Messages, unit: Unit | None) -> None:
        self.context, self.data, self.messages, self.unit = context, data, messages, unit
        self.names = Names(context, data.components, unit)

    def exact_condition(self, expression: Expression, location: Location, position: Position | None) -> Expression:
        """Translates a condition, and raises `ModelError` if it cannot."""
        return _Binder(self, location, position).condition(expression)

    def exact_actions(self, text: str, location: Location, position: Position | None) -> Body:
        """Translates the text of actions, and raises `ModelError` if it cannot."""
        return _Binder(self, location, position).actions(parse_actions(with_plain_sends(text))) if text.strip() else ()

    def condition(self, text: str, location: Location, position: Position | None = None) -> Expression:
        with self.context.diagnostics.at(location):
            return self.exact_condition(parse_expression(text), location, position)
        return FALSE

    def guard(self, edge: Edge, position: Position | None = None) -> Expression:
        with _pointing_to_the_safety_file(self.context):
            return self.condition(edge.transition.guard, edge.location, position)

    def change(self, trigger: Trigger, location: Location, position: Position | None = None) -> Expression:
        with _pointing_to_the_safety_file(self.context):
            return self.condition(trigger.text, location, position)

    def method(self, operation: Operation) -> Body:
        return self.actions(operation.method, operation.location)

    def resolve(self, expression: Expression) -> tuple[Expression, bool]:
        """An expression of any type, and whether it is a condition."""
        typed = _Binder(self, Location(), None).typed(expression)
        return typed.value, typed.type is Basic.BOOLEAN

    def actions(self, text: str, location: Location, position: Position | None = None) -> Body:
        with _pointing_to_the_safety_file(self.context), self.context.diagnostics.at(location):
            return self.exact_actions(text, location, position)
        return ()


@contextmanager
def _pointing_to_the_safety_file(context: Context) -> Iterator[None]:
    """Text of the design that cannot be read need not be changed."""
    diagnostics, earlier = context.diagnostics, context.diagnostics.errors
    diagnostics.errors = {}
    try:
        yield
    finally:
        found, diagnostics.errors = diagnostics.errors, earlier
        for problem in found:
            is_slip = context.safety_file or problem.message.endswith("?") or "more than" in problem.message
            hint = "" if is_slip else f". To keep the design as it is, leave this open {SAFETY_FILE_HINT}"
            diagnostics.error(problem.message + hint, problem.location)


def _attribute_names(unit: Unit) -> list[str]:
    return [attribute.name for attribute in attributes_of(unit.lineage) if not attribute.association]


def _show(expression: Expression) -> str:
    return f"'{expression}'" if isinstance(expression, Name) else "a part of the expression"


@dataclass(frozen=True)
class _Binder:
    scope: Scope
    location: Location
    position: Position | None

    def condition(self, expression: Expression) -> Expression:
        return self._as(Basic.BOOLEAN, expression)

    def typed(self, expression: Expression) -> Typed:
        return self._bind(expression)

    def _as(self, expected: Type, expression: Expression) -> Expression:
        typed = self._bind(expression, expected)
        if expected is Basic.BOOLEAN and typed.value in (TRUE, FALSE) and typed.type is Basic.INTEGER:
            return typed.value
        # A Boolean counts as 0 or 1, so that failed components can be added up.
        if typed.type == expected or (expected in (Basic.INTEGER, Basic.REAL) and isinstance(typed.type, Basic)):
            return typed.value
        needed = "a number" if expected is Basic.REAL else type_name(expected)
        raise ModelError(f"{_show(expression)} is {type_name(typed.type)} where {needed} is needed")

    def _bind(self, expression: Expression, hint: Type | None = None, rounded: bool = False) -> Typed:
        match expression:
            case Constant(value):
                return Typed(expression, Basic.REAL) if isinstance(value, float) else constant(value)
            case Name():
                return self._name(expression, hint)
            case Apply("and" | "or" as operator, terms):
                join = tree.all_of if operator == "and" else tree.any_of
                return Typed(join(*map(self.condition, terms)), Basic.BOOLEAN)
            case Apply("not", (term,)):
                return Typed(tree.negation(self.condition(term)), Basic.BOOLEAN)
            case Apply("?", (condition, then, otherwise)):
                first, second = self._alike(then, otherwise, hint)
                kind = first.type if first.type == second.type else Basic.REAL
                return Typed(tree.choice(self.condition(condition), first.value, second.value), kind)
            case Apply(operator, (left, right)) if operator in tree.COMPARISONS:
                if (known := self._threshold(operator, left, right)) is not None:
                    return Typed(known, Basic.BOOLEAN)
                return Typed(
                    tree.comparison(operator, *(side.value for side in self._alike(left, right))), Basic.BOOLEAN
                )
            case Apply(operator, arguments) if operator.endswith("()"):
                return self._function(operator[:-2], arguments)
            case Apply(operator, arguments):
                return self._arithmetic(operator, arguments, rounded)
        raise AssertionError(expression)

    def _threshold(self, operator: str, left: Expression, right: Expression) -> Expression | None:
        """An open design keeps track of how an input compares with constants, though not of its value."""
        mirrored = operator.translate(str.maketrans("<>", "><"))
        for sign, subject, other in (
            ((operator, left, right), (mirrored, right, left)) if self.scope.context.freedom else ()
        ):
            if isinstance(subject, Name) and (slot := find_slot(self.scope.names, subject.path)):
                with suppress(ModelError):
                    if isinstance(limit := self._bind(other).value, Constant) and (
                        known := self.scope.data.compared(slot, sign, limit.value)
                    ):
                        return known
        return None

    def _alike(self, left: Expression, right: Expression, hint: Type | None = None) -> tuple[Typed, Typed]:
        """Binds two operands. Either can say which enumeration the other's literal belongs to."""
        try:
            first = self._bind(left, hint)
        except ModelError:
            first = self._bind(left, self._bind(right, hint).type)
        second = self._bind(right, first.type)
        if first.type != second.type and not (isinstance(first.type, Basic) and isinstance(second.type, Basic)):
            raise ModelError(f"{type_name(first.type)} cannot be compared with {type_name(second.type)}")
        return first, second

    def _arithmetic(self, operator: str, arguments: Sequence[Expression], rounded: bool = False) -> Typed:
        terms = [self._bind(argument, rounded=rounded or operator in ("floor", "ceil")) for argument in arguments]
        for argument, term in zip(arguments, terms, strict=True):
            if isinstance(term.type, Enumeration):
                raise ModelError(f"{_show(argument)} is {type_name(term.type)} where a number is needed")
        whole = all(term.type is not Basic.REAL for term in terms)
        value = tree.apply(operator, *(term.value for term in terms))
        if operator == "/" and whole and not rounded and not (isinstance(value, Constant) and value.value % 1 == 0):
            message = "'/' does not round, so 3 / 2 is 1.5; write floor(a / b) to round down, or 2.0 to say so"
            self.scope.context.diagnostics.warn(message, self.location)
        whole = operator in ("floor", "ceil") or (whole and operator not in ("/", "exp", "ln", "sqrt"))
        return Typed(value, Basic.INTEGER if whole else Basic.REAL)

    def _function(self, name: str, arguments: Sequence[Expression]) -> Typed:
        function, names = name.lower(), self.scope.names
        if function in tree.FUNCTIONS:
            tree.check_call(function, len(arguments))
            return self._arithmetic(function, arguments)
        if function == "since":
            return Typed(self._since(arguments), Basic.BOOLEAN)
        if function not in _MODEL_FUNCTIONS:
            known = [*_MODEL_FUNCTIONS, *tree.FUNCTIONS]
            raise ModelError(f"unknown function '{name}'; operations have no value here{suggestion(name, known)}")
        if len(arguments) != 1 or not isinstance(argument := arguments[0], Name):
            raise ModelError(f"{function}() takes the name of one {'state' if function == 'in' else 'component'}")
        if function == "in":
            reference, path = names.state(argument)
            self._observe(reference, lambda unit: states_named(unit, path))
            return Typed(reference.select(lambda unit: active(states_named(unit, path), self.position)), Basic.BOOLEAN)
        reference = names.component(argument.path)
        if function == "failed":
            self.scope.context.asks_for_failures |= self.scope.unit is not None
            self._observe(reference, lambda unit: unit.failed_states)
            if not any(unit.can_fail for _, unit in reference.cases()):
                message = f"failed({argument}) never holds, as it has no failure transition, pattern or mode"
                self.scope.context.diagnostics.warn(message, self.location)
            return Typed(reference.select(lambda unit: unit.failed(self.position)), Basic.BOOLEAN)
        idle = [
            tree.negation(tree.any_of(unit.in_service, unit.failed(self.position)))
            for unit in reference.component.candidates
        ]
        return Typed(tree.apply("+", Constant(0), *idle), Basic.INTEGER)

    def _observe(self, reference: Reference, states: Callable[[Unit], Sequence[Node]]) -> None:
        if self.scope.unit:
            for _, unit in reference.cases():
                unit.observed_states.update(states(unit))

    def _since(self, events: Sequence[Expression]) -> Expression:
        occurrences = self.scope.context.occurrences
        if occurrences is None:
            raise ModelError("since() has no meaning in synchronous time; set an attribute where the event is sent")
        if not events or not all(isinstance(event, Name) for event in events):
            raise ModelError("since() takes the names of events; put a name with signs or spaces in quotes")
        return occurrences.since(tuple(map(str, events)), self.location)

    def _read(self, named: Reference, attribute: str) -> Typed:
        reference, name = self.scope.data.source(named, attribute)
        if reference.is_all:
            return self._holds_in_all(reference, name, Slot.of(named, attribute))
        value = reference.select(lambda candidate: self._value_in(candidate, reference, name)[1].value)
        shared = Typed(value, self._value_in(reference.first, reference, name)[1].type)
        return self.scope.data.as_seen(Slot.of(named, attribute), shared)

    def _holds_in_all(self, reference: Reference, name: str, slot: Slot) -> Typed:
        def holds_in(unit: Unit) -> Expression:
            typed = self._value_in(unit, reference, name)[1]
            if typed.type is not Basic.BOOLEAN:
                raise ModelError(f"'{reference}.{name}' has a value for each unit; only a Boolean can be asked of all")
            # A failure that holds an attribute does so only in the unit in service.
            return tree.choice(unit.in_service, self.scope.data.as_seen(slot, typed).value, typed.value)

        return Typed(reference.select(holds_in), Basic.BOOLEAN)

    def _value_in(self, unit: Unit, reference: Reference, name: str) -> tuple[Attribute, Typed]:
        """A stand-in of another class that lacks the attribute leaves the master's own in place."""
        if (attribute := attribute_named(unit, name)) is None:
            return self._value_in(reference.first, reference, name)
        typed = self.scope.data.value(unit, attribute)
        if unit is not reference.first and typed.type != self._value_in(reference.first, reference, name)[1].type:
            raise ModelError(f"'{name}' has different types in {reference} and its spare {unit.name}")
        return attribute, typed

    def _name(self, name: Name, hint: Type | None) -> Typed:
        context, unit = self.scope.context, self.scope.unit
        *qualifier, last = name.path
        enumerations = [
            enumeration
            for enumeration in context.model.enumerations.values()
            if last in enumeration.literals and qualifier[-1:] in ([], [enumeration.name])
        ]
        if isinstance(hint, Enumeration) and hint in enumerations:
            return Typed(Constant(hint.literals.index(last)), hint)
        is_attribute = unit and not qualifier and attribute_named(unit, last)
        if not is_attribute and (parameter := context.parameters.find(str(name), unit.lineage if unit else ())):
            return constant(context.parameters.value(parameter).value)
        if found := find_attribute(self.scope.names, name):
            return self._read(*found)
        if len(enumerations) > 1:
            raise ModelError(f"several enumerations have a literal '{last}'; write {enumerations[0].name}.{last}")
        if enumerations:
            return Typed(Constant(enumerations[0].literals.index(last)), enumerations[0])
        if qualifier and (owner := self.scope.names.find_component(qualifier)) and states_named(owner.first, [last]):
            raise ModelError(f"'{name}' is a state; write in({name})")
        literals = hint.literals if isinstance(hint, Enumeration) else ()
        raise self.scope.names.unknown(name, "name", _attribute_names, [*context.parameters.names, *literals])

    def actions(self, actions: Sequence[tree.Action]) -> Body:
        body: Body = ()
        for action in actions:
            match action:
                case tree.Assignment(target, value):
                    body += self._assignment(target, value)
                case tree.Conditional(condition, then, otherwise):
                    body += when(self.condition(condition), self.actions(then), self.actions(otherwise))
                case _:
                    messages, sender = self.scope.messages, self.scope.unit
                    assert sender is not None
                    body += messages.post(sender, messages.of_action(self.scope.names, action), self.location)
        return body

    def _assignment(self, target: Name, value: Expression) -> Body:
        if (found := find_attribute(self.scope.names, target)) is None:
            raise self.scope.names.unknown(target, "attribute", _attribute_names)
        if found[0].is_all:
            # Reported and not raised, as an open design would take the statement for foreign code.
            message = f"'{target}' cannot be assigned; call an operation of {found[0]} whose method sets {found[1]}"
            self.scope.context.diagnostics.error(message, self.location)
            return ()
        reference, name = self.scope.data.source(*found)
        acting_unit = self.scope.unit
        if acting_unit and acting_unit.in_service != TRUE and reference.component is not acting_unit.component:
            message = f"dormant units of {acting_unit.component.name} run this action too, and it changes {target}"
            self.scope.context.diagnostics.warn(
                f"{message}; a call would come only from the unit in service", self.location
            )
        cases = []
        for condition, unit in reference.cases():
            attribute, typed = self._value_in(unit, reference, name)
            if not isinstance(typed.value, Variable):
                raise ModelError(unfit_for_a_variable(attribute))
            assignment = Assign(typed.value, self._as(typed.type, value), self.location)
            if condition != TRUE:
                unit.assignments_in_service[assignment] = name
            cases.append((condition, (assignment,)))
        return first_of(cases)
