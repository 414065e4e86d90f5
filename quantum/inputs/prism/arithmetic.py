"""Keeps the rounding of floating point from changing what a PRISM model means."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product

from quantum.errors import ModelError
from quantum.expressions import tree
from quantum.expressions.tree import Apply, Constant, Expression, Variable

MAX_WHOLE = 2**53
"""From here on, floating point skips whole numbers."""

_MAX_BITS = 4096
_MAX_CASES = 64
_MAX_DIGITS = 400
_NOISE = 4 * 2.0**-52
_ACCURACY = 1e-10
_RATIONAL = ("+", "-", "*", "/", "%", "min", "max", "abs", "floor", "ceil", "not", "within", *tree.COMPARISONS)


class NoValueError(ModelError):
    """As after a division by zero. It is a fault only where the value is needed."""


class Rounded(float):
    """A number that remembers the fraction that it stands for."""

    fraction: Fraction


def _fraction(value: float) -> Fraction:
    if isinstance(value, Rounded):
        return value.fraction
    return Fraction(value) if isinstance(value, int) else Fraction(repr(float(value)))


def _rounded(fraction: Fraction) -> float:
    value = Rounded(fraction)
    value.fraction = fraction
    return value


def decimal(text: str) -> float:
    """A written number, which must be within the range of floating point."""
    value = float(text)
    return _rounded(Fraction(text)) if value and len(text) <= _MAX_DIGITS else value


def _bits(fraction: Fraction) -> int:
    return max(fraction.numerator.bit_length(), fraction.denominator.bit_length())


def computed(operator: str, values: Sequence[float]) -> float:
    """In fractions where that is possible, so that 1-0.7-0.3 is 0."""
    try:
        plain = tree.compute(operator, *values)
    except ModelError as error:
        raise NoValueError(error.problems) from None
    fractions = [_fraction(value) for value in values]
    if operator == "^" and fractions[1].denominator == 1 and _bits(fractions[0]) * abs(fractions[1]) <= _MAX_BITS:
        exact = fractions[0] ** int(fractions[1])
    elif operator in _RATIONAL and max(map(_bits, fractions)) <= _MAX_BITS:
        exact = tree.OPERATORS[operator](*fractions)
    else:
        return plain
    if isinstance(exact, int):
        return exact
    if exact.denominator == 1 and all(isinstance(value, int) for value in values):
        return exact.numerator
    try:
        return _rounded(exact)
    except OverflowError:
        raise NoValueError(f"'{operator}' has no finite value for these numbers") from None


def folded(operator: str, *arguments: Expression) -> Expression:
    values = [argument.value for argument in arguments if isinstance(argument, Constant)]
    return Constant(computed(operator, values)) if len(values) == len(arguments) else Apply(operator, arguments)


def may_be_too_large(expression: Expression) -> bool:
    return not _magnitude(expression) < MAX_WHOLE


def _magnitude(expression: Expression) -> float:
    """An upper bound of its absolute value."""
    match expression:
        case Constant(value):
            return abs(float(value))
        case Variable(lower=lower, upper=upper):
            return float(max(-lower, upper))
        case Apply("+" | "-", terms):
            return sum(map(_magnitude, terms))
        case Apply("*", terms):
            return math.prod(map(_magnitude, terms))
        case Apply("/", (left, Constant(divisor))) if divisor:
            return _magnitude(left) / abs(divisor)
        case Apply("/", (left, Variable())) | Apply("%", (_, left)):
            return _magnitude(left)
        case Apply("^", (Constant(base), exponent)) if abs(base) >= 1:
            return math.exp2(min(math.log2(abs(base)) * _magnitude(exponent) + 1, 1000))
        case Apply("^", (Variable() as base, exponent)):
            return _magnitude(Apply("^", (Constant(max(_magnitude(base), 1)), exponent)))
        case Apply("floor" | "ceil", (term,)):
            return _magnitude(term) + 1
        case Apply("?", (_, *cases)) | Apply("min" | "max", (*cases,)):
            bounds = [_magnitude(case) for case in cases]
            return math.inf if any(map(math.isnan, bounds)) else max(bounds)
    return math.inf


def unless_too_large(whole: Expression) -> Expression:
    """The same number, but with no value in a state where its last digits would be lost."""
    if isinstance(whole, Constant):
        raise NoValueError("a whole number of 2^53 or more cannot be combined exactly with a variable")
    fits = Apply("<", (Apply("abs", (whole,)), Constant(MAX_WHOLE)))
    return Apply("/", (whole, fits))


def without_residue(weight: Expression) -> Expression:
    """A rate, probability or reward in which a difference, such as 1-x/10-0.3, is 0 where it should be."""
    match weight:
        case Apply("*" | "/" | "min" | "max" as operator, factors):
            return Apply(operator, tuple(map(without_residue, factors)))
        case Apply("?", (test, then, otherwise)):
            return Apply("?", (test, without_residue(then), without_residue(otherwise)))
        case Apply("+" | "-") if _may_round(weight):
            return _corrected_sum(weight) if _may_cancel(weight) else weight
    return weight


def _may_round(expression: Expression) -> bool:
    match expression:
        case Constant(value):
            return value % 1 != 0
        case Apply("?", (_, *cases)):
            return any(map(_may_round, cases))
        case Apply(operator, terms):
            return operator in ("/", "^", "ln") or any(map(_may_round, terms))
    return False


def _may_cancel(expression: Expression) -> bool:
    match expression:
        case Apply(operator, terms):
            return operator == "-" or any(map(_may_cancel, terms))
        case Variable(lower=lower):
            return lower < 0
    return isinstance(expression, Constant) and expression.value < 0


def _corrected_sum(total: Expression) -> Expression:
    variables = list(dict.fromkeys(tree.variables_in(total)))
    if math.prod(variable.upper - variable.lower + 1 for variable in variables) > _MAX_CASES:
        scale = Apply("+", tuple(Apply("abs", (term,)) for term in _terms(total)))
        is_noise = Apply("<=", (Apply("abs", (total,)), Apply("*", (Constant(_NOISE), scale))))
        return tree.choice(is_noise, Constant(0), total)
    corrected = total
    for values in product(*(range(variable.lower, variable.upper + 1) for variable in variables)):
        state = dict(zip(variables, values, strict=True))
        try:
            exact, plain = _value(total, state, is_exact=True), _value(total, state, is_exact=False)
        except ModelError:  # the explorer reports it, if the state is ever reached
            continue
        if not math.isclose(exact, plain, rel_tol=_ACCURACY):
            is_here = tree.all_of(*(tree.equals(variable, value) for variable, value in state.items()))
            corrected = tree.choice(is_here, Constant(exact), corrected)
    return corrected


def _terms(total: Expression) -> Iterator[Expression]:
    if isinstance(total, Apply) and total.operator in ("+", "-"):
        for argument in total.arguments:
            yield from _terms(argument)
    else:
        yield total


def _value(expression: Expression, state: Mapping[Variable, int], *, is_exact: bool) -> float:
    def of(part: Expression) -> float:
        return _value(part, state, is_exact=is_exact)

    match expression:
        case Constant(value):
            return value
        case Variable():
            return state[expression]
        case Apply("and" | "or" as operator, terms):
            return (all if operator == "and" else any)(map(of, terms))
        case Apply("?", (test, then, otherwise)):
            # The explorer decides the case, in floating point.
            return of(then if _value(test, state, is_exact=False) else otherwise)
        case Apply(operator, terms):
            values = [of(term) for term in terms]
            return computed(operator, values) if is_exact else tree.compute(operator, *values)
    raise AssertionError(expression)
