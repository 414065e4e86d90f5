"""Resolves the names in PRISM expressions, checks their types and folds their constants."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from quantum.errors import Location, ModelError, suggestion
from quantum.expressions import tree
from quantum.expressions.tree import Apply, Constant, Expression, Name
from quantum.prism_language.arithmetic import NoValueError, folded, may_be_too_large, unless_too_large
from quantum.prism_language.declarations import Definition
from quantum.prism_language.rounding import decided
from quantum.prism_language.syntax import FUNCTIONS, MAX_DEPTH, TOO_DEEP, Parser

BOOL, INT, DOUBLE = "bool", "int", "double"

_WORDS = {BOOL: "a condition", INT: "a whole number", DOUBLE: "a number"}
_ARGUMENTS = {"floor": 1, "ceil": 1, "round": 1, "pow": 2, "mod": 2, "log": 2}
_MAX_SIZE = 2_000_000

Renaming = Mapping[str, str]


class Typed(NamedTuple):
    value: Expression
    type: str
    size: int = 1
    """The number of terms once written out. Formulas that use each other can double it again and again."""
    depth: int = 1


def constant(value: float) -> Typed:
    if isinstance(value, bool):
        return Typed(Constant(value), BOOL)
    return Typed(Constant(value), INT if isinstance(value, int) else DOUBLE)


def expect(typed: Typed, kind: str) -> Expression:
    if typed.type != kind and (typed.type, kind) != (INT, DOUBLE):
        raise ModelError(f"{_WORDS[kind]} is needed where {_WORDS[typed.type].replace('a num', 'a real num')} is given")
    return typed.value


class Names:
    def __init__(self, settings: Mapping[str, str]) -> None:
        self.known: dict[str, Typed] = {}
        self.labels: dict[str, Expression] = {}
        self.settings = dict(settings)
        self.definitions: dict[str, Definition] = {}
        self._open: list[str] = []
        self._faults: dict[tuple[str, tuple[tuple[str, str], ...]], ModelError] = {}
        self._formulas: dict[tuple[str, tuple[tuple[str, str], ...]], Typed] = {}

    def claim(self, name: str, location: Location) -> None:
        if name in self.known or name in self.definitions:
            raise ModelError(f"the name '{name}' is declared twice", location)

    def define(self, definitions: Iterable[Definition]) -> None:
        """Declares constants and formulas, which are worked out when first used."""
        for definition in definitions:
            if definition.keyword != "label":
                self.claim(definition.name, definition.location)
                self.definitions[definition.name] = definition

    def add_label(self, label: Definition) -> None:
        assert label.value is not None
        if label.name in (*self.labels, "init", "deadlock"):
            raise ModelError(f'the label "{label.name}" exists already', label.location)
        self.labels[label.name] = self.typed(label.value, BOOL)

    def check_settings(self, definitions: Iterable[Definition]) -> None:
        constants = [definition.name for definition in definitions if definition.keyword == "constant"]
        for name in sorted(self.settings.keys() - constants):
            raise ModelError(f"there is no constant '{name}'{suggestion(name, constants)}", Location(element="--set"))

    def typed(self, expression: Expression, kind: str, renaming: Renaming | None = None) -> Expression:
        return expect(self.bind(expression, renaming or {}), kind)

    def number(self, expression: Expression, kind: str, renaming: Renaming | None = None) -> float:
        value = self.typed(expression, kind, renaming)
        if not isinstance(value, Constant):
            raise ModelError("this must be constant, but it depends on a variable")
        return value.value

    def bind(self, expression: Expression, renaming: Renaming) -> Typed:
        match expression:
            case Constant(value):
                return constant(value)
            case Name():
                return self._name(str(expression), renaming)
            case Apply("label", (Name((name,)),)):
                if name not in self.labels:
                    raise ModelError(f'unknown label "{name}"{suggestion(name, self.labels)}')
                return Typed(self.labels[name], BOOL)
            case Apply("?", (condition, then, otherwise)):
                test = self.bind(condition, renaming)
                if isinstance(known := expect(test, BOOL), Constant):  # the other branch may divide by zero
                    return self.bind(then if known.value else otherwise, renaming)
                return applied("?", [test, self.bind(then, renaming), self.bind(otherwise, renaming)])
            case Apply("and" | "or" as operator, arguments):
                return self._junction(operator, arguments, renaming)
            case Apply(operator, arguments):
                return applied(operator, [self.bind(argument, renaming) for argument in arguments])
        raise AssertionError(expression)

    def _junction(self, operator: str, arguments: Sequence[Expression], renaming: Renaming) -> Typed:
        """A term needs no value if the others decide, as in `N>0 & x<1/N`."""
        terms, fault = [], None
        for argument in arguments:
            try:
                terms.append(self.bind(argument, renaming))
            except NoValueError as error:
                fault = fault or error
        joined = applied(operator, terms) if terms else None
        if fault and (joined is None or joined.value != Constant(operator == "or")):
            raise fault
        assert joined is not None
        return joined

    def _name(self, name: str, renaming: Renaming) -> Typed:
        # A formula is written out before its module is renamed.
        if name not in self.definitions or self.definitions[name].keyword != "formula":
            name = renaming.get(name, name)
        if name in self.known:
            return self.known[name]
        if name not in self.definitions and name.lower() in ("true", "false"):
            return constant(name.lower() == "true")
        if name not in self.definitions:
            raise ModelError(f"unknown name '{name}'{suggestion(name, [*self.known, *self.definitions])}")
        definition, key = self.definitions[name], (name, tuple(renaming.items()))
        if key in self._faults:  # or a long chain would be followed again from each of its links
            raise type(self._faults[key])(self._faults[key].problems)
        if name in self._open:
            raise ModelError(
                f"'{name}' is defined by itself: {' uses '.join([*self._open, name])}", definition.location
            )
        self._open.append(name)
        try:
            if definition.keyword == "constant":
                self.known[name] = self._constant(definition)
                return self.known[name]
            if key not in self._formulas:
                assert definition.value is not None
                self._formulas[key] = self.bind(definition.value, renaming)
            return self._formulas[key]
        except ModelError as error:
            kind = NoValueError if isinstance(error, NoValueError) else ModelError
            raise self._faults.setdefault(key, kind(error.located(definition.location).problems)) from None
        except RecursionError:
            raise ModelError(TOO_DEEP, definition.location) from None
        finally:
            self._open.pop()

    def _constant(self, definition: Definition) -> Typed:
        written = definition.value
        if definition.name in self.settings:
            parser = Parser(self.settings[definition.name], Location(element=f"--set {definition.name}"))
            written = parser.expression()
            if parser.token.kind != "end":
                raise parser.unexpected("the end of the value")
        if written is None:
            raise ModelError(f"'{definition.name}' has no value; give it one with --set {definition.name}=VALUE")
        value = self.number(written, DOUBLE if definition.type == INT else definition.type)
        if definition.type == INT and value % 1:
            raise ModelError(f"'{definition.name}' is an int, but its value is {value:g}; declare it as 'const double'")
        if definition.type == DOUBLE and isinstance(value, float):  # float() would forget its exact fraction
            return constant(value)
        return constant({BOOL: bool, INT: int, DOUBLE: float}[definition.type](value))


def result_type(operator: str, types: Sequence[str]) -> str:
    """The type of an operator's result. Raises `ModelError` if the operands do not fit."""
    operands = types[1:] if operator == "?" else types
    is_logical = operator in ("and", "or", "not") or (operator in ("==", "!=", "?") and operands[0] == BOOL)
    numeric = INT if operator == "mod" else DOUBLE
    for kind in operands:
        expect(Typed(tree.TRUE, kind), BOOL if is_logical else numeric)
    if is_logical or operator in tree.COMPARISONS:
        return BOOL
    is_whole = operator in ("floor", "ceil", "round") or (operator not in ("/", "log") and DOUBLE not in operands)
    return INT if is_whole else DOUBLE


def _with_exact_digits(operator: str, terms: Sequence[Typed]) -> Sequence[Typed]:
    """Where the last digits of whole numbers decide the result, they must not have been rounded away."""
    if operator not in ("mod", "+", "-", *tree.COMPARISONS) or any(term.type != INT for term in terms):
        return terms
    if all(isinstance(term.value, Constant) for term in terms):
        return terms
    are_large = [may_be_too_large(term.value) for term in terms]
    if operator in tree.COMPARISONS and not all(are_large):
        return terms
    return [
        Typed(unless_too_large(term.value), INT, 2 * term.size, term.depth + 3) if is_large else term
        for term, is_large in zip(terms, are_large, strict=True)
    ]


def applied(operator: str, terms: Sequence[Typed]) -> Typed:
    if operator.endswith("()"):
        operator = operator[:-2]
        if operator not in FUNCTIONS[:-1]:
            raise ModelError(f"unknown function '{operator}'{suggestion(operator, FUNCTIONS[:-1])}")
        if len(terms) != _ARGUMENTS.get(operator, max(2, len(terms))):
            raise ModelError(f"{operator}() takes {_ARGUMENTS.get(operator, '2 or more')} arguments, not {len(terms)}")
    kind = result_type(operator, [term.type for term in terms])
    terms = _with_exact_digits(operator, terms)
    values = [term.value for term in terms]
    size = 1 + sum(term.size for term in terms)
    if size > _MAX_SIZE:
        raise ModelError(
            f"the expression is too long, with more than {_MAX_SIZE:,} terms once its formulas are written out"
        )
    can_round = any(term.type == DOUBLE for term in terms) and not all(isinstance(value, Constant) for value in values)
    match operator:
        case "and" | "or":
            value = (tree.all_of if operator == "and" else tree.any_of)(*values)
        case "not":
            value = tree.negation(*values)
        case "?":
            value = tree.choice(*values)
        case _ if can_round and operator in ("floor", "ceil", *tree.COMPARISONS):
            value = decided(operator, *values)
        case "round" if can_round:
            value = decided("floor", folded("+", *values, Constant(0.5)))
        case "round":
            value = folded("floor", folded("+", *values, Constant(0.5)))
        case "log":
            value = folded("/", *(folded("ln", argument) for argument in values))
        case _ if operator in tree.COMPARISONS and not all(isinstance(value, Constant) for value in values):
            value = tree.comparison(operator, *values)
        case _:
            value = folded({"pow": "^", "mod": "%"}.get(operator, operator), *values)
    depth = 1 + max(term.depth for term in terms)
    if depth > MAX_DEPTH:
        raise ModelError(TOO_DEEP)
    return Typed(value, kind) if isinstance(value, Constant) else Typed(value, kind, size, depth)
