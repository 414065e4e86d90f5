"""Expressions and actions as trees, with constructors that fold constants."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from quantum.errors import ModelError


@dataclass(frozen=True, slots=True)
class Constant:
    value: float


@dataclass(frozen=True, slots=True)
class Name:
    """A name as written, before anyone knows what it means. An index is part of its step: `fan[2]`."""

    path: tuple[str, ...]

    def __str__(self) -> str:
        return ".".join(self.path)


@dataclass(frozen=True, slots=True, eq=False)
class Variable:
    """A bounded integer of the state. A transient one is at its initial value whenever time passes."""

    name: str
    lower: int
    upper: int
    initial: int
    value_names: tuple[str, ...] = ()
    transient: bool = False
    owner: str = ""
    """Its component or module, where the name does not begin with that."""

    def show(self, value: int) -> str:
        return self.value_names[value - self.lower] if self.value_names else str(value)


@dataclass(frozen=True, slots=True)
class Apply:
    operator: str
    arguments: tuple[Expression, ...]


Expression = Constant | Name | Variable | Apply

TRUE = Constant(True)
FALSE = Constant(False)


@dataclass(frozen=True, slots=True)
class Assignment:
    target: Name
    value: Expression


@dataclass(frozen=True, slots=True)
class Call:
    operation: Name


@dataclass(frozen=True, slots=True)
class SendSignal:
    signal: str
    receiver: Name | None
    port: Name | None = None


@dataclass(frozen=True, slots=True)
class Conditional:
    condition: Expression
    then: tuple[Action, ...]
    otherwise: tuple[Action, ...]


Action = Assignment | Call | SendSignal | Conditional

OPERATORS: dict[str, Callable[..., Any]] = {
    "+": lambda *terms: sum(terms),
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "%": operator.mod,
    "^": math.pow,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "not": operator.not_,
    "within": lambda value, lower, upper: lower <= value <= upper,
    "min": min,
    "max": max,
    "abs": abs,
    "floor": math.floor,
    "ceil": math.ceil,
    "exp": math.exp,
    "ln": math.log,
    "sqrt": math.sqrt,
}
# Functions that users may call, with their least and greatest number of arguments.
FUNCTIONS = {"min": (2, 99), "max": (2, 99)} | dict.fromkeys(("abs", "floor", "ceil", "exp", "ln", "sqrt"), (1, 1))
COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")


def compute(name: str, *values: float) -> float:
    try:
        result: float = OPERATORS[name](*values)
        if math.isfinite(result):
            return result
    except ZeroDivisionError:
        raise ModelError("division by zero") from None
    except (OverflowError, ValueError):
        pass
    raise ModelError(f"'{name}' has no finite value for these numbers")


def check_call(name: str, argument_count: int) -> None:
    least, most = FUNCTIONS[name]
    if not least <= argument_count <= most:
        raise ModelError(f"{name}() takes {'one argument' if most == 1 else f'{least} to {most} arguments'}")


def apply(name: str, *arguments: Expression) -> Expression:
    values = [argument.value for argument in arguments if isinstance(argument, Constant)]
    return Constant(compute(name, *values)) if len(values) == len(arguments) else Apply(name, arguments)


def _joined(name: str, neutral: Constant, decisive: Constant, terms: Iterable[Expression]) -> Expression:
    flat: dict[Expression, None] = {}
    for term in terms:
        if term == decisive:
            return decisive
        if isinstance(term, Apply) and term.operator == name:
            flat.update(dict.fromkeys(term.arguments))
        elif term != neutral:
            flat[term] = None
    return Apply(name, tuple(flat)) if len(flat) > 1 else next(iter(flat), neutral)


def all_of(*terms: Expression) -> Expression:
    return _joined("and", TRUE, FALSE, terms)


def any_of(*terms: Expression) -> Expression:
    return _joined("or", FALSE, TRUE, terms)


def negation(term: Expression) -> Expression:
    return term.arguments[0] if isinstance(term, Apply) and term.operator == "not" else apply("not", term)


def choice(condition: Expression, then: Expression, otherwise: Expression) -> Expression:
    if isinstance(condition, Constant):
        return then if condition.value else otherwise
    return then if then == otherwise else Apply("?", (condition, then, otherwise))


def within(variable: Variable, lower: int, upper: int) -> Expression:
    if lower <= variable.lower and variable.upper <= upper:
        return TRUE
    return Apply("within", (variable, Constant(lower), Constant(upper))) if lower <= upper else FALSE


def equals(variable: Variable, value: int) -> Expression:
    return within(variable, value, value)


def variables_in(expression: Expression) -> Iterator[Variable]:
    if isinstance(expression, Variable):
        yield expression
    elif isinstance(expression, Apply):
        for argument in expression.arguments:
            yield from variables_in(argument)


def substituted(expression: Expression, values: Mapping[Variable, Expression]) -> Expression:
    """The expression with the variables replaced, and what is then constant folded."""
    if not isinstance(expression, Apply):
        return values.get(expression, expression) if isinstance(expression, Variable) else expression
    terms = [substituted(argument, values) for argument in expression.arguments]
    folding: dict[str, Callable[..., Expression]] = {"and": all_of, "or": any_of, "not": negation, "?": choice}
    return (
        folding[expression.operator](*terms) if expression.operator in folding else apply(expression.operator, *terms)
    )


def nonzero(variable: Variable) -> Expression:
    return within(variable, 1, variable.upper)


def conjuncts(expression: Expression) -> tuple[Expression, ...]:
    return expression.arguments if isinstance(expression, Apply) and expression.operator == "and" else (expression,)


def disjuncts(expression: Expression) -> tuple[Expression, ...]:
    return expression.arguments if isinstance(expression, Apply) and expression.operator == "or" else (expression,)


def as_range(condition: Expression) -> tuple[Variable, int, int] | None:
    """The variable and its range, if that is all that a condition asks."""
    match condition:
        case Variable(lower=0, upper=1):
            return condition, 1, 1
        case Apply("within", (Variable() as variable, Constant(lower), Constant(upper))):
            return variable, max(int(lower), variable.lower), min(int(upper), variable.upper)
        case Apply("not", (term,)) if inner := as_range(term):
            variable, lower, upper = inner
            if lower == variable.lower:
                return variable, upper + 1, variable.upper
            if upper == variable.upper:
                return variable, variable.lower, lower - 1
    return None


def ranges_in(condition: Expression) -> tuple[dict[Variable, tuple[int, int]], Expression]:
    """The ranges that a condition confines variables to, and the rest of it."""
    ranges: dict[Variable, tuple[int, int]] = {}
    rest = []
    for term in conjuncts(condition):
        if test := as_range(term):
            variable, lower, upper = test
            before = ranges.get(variable, (lower, upper))
            ranges[variable] = max(lower, before[0]), min(upper, before[1])
        else:
            rest.append(term)
    return ranges, all_of(*rest) if all(lower <= upper for lower, upper in ranges.values()) else FALSE


def comparison(operator: str, left: Expression, right: Expression) -> Expression:
    """A comparison. That of a variable with a number becomes a range, which the explorer tests fastest."""
    if isinstance(left, Constant) and isinstance(right, Variable):
        return comparison(operator.translate(str.maketrans("<>", "><")), right, left)
    if not (isinstance(left, Variable) and isinstance(right, Constant)):
        return apply(operator, left, right)
    below, above = math.floor(right.value), math.ceil(right.value)
    lower = {">": below + 1, "<": left.lower, "<=": left.lower}.get(operator, above)
    upper = {"<": above - 1, ">": left.upper, ">=": left.upper}.get(operator, below)
    test = within(left, max(lower, left.lower), min(upper, left.upper))
    return negation(test) if operator == "!=" else test
