"""Keeps the rounding of floating point from changing what a PRISM model means."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from decimal import Context
from fractions import Fraction

from quantum.errors import ModelError
from quantum.expressions import tree
from quantum.expressions.tree import Apply, Constant, Expression, Variable

MAX_WHOLE = 2**53
"""From here on, floating point skips whole numbers."""

_MAX_BITS = 4096
_MAX_DIGITS = 400
_SPARE_DIGITS = 60


class NoValueError(ModelError):
    """An expression has no value, as after a division by zero. It is a fault only where the value is needed."""


class Rounded(float):
    """A number that remembers the fraction that it stands for."""

    fraction: Fraction
    plain: float
    """The result of the same steps in floating point."""
    is_logarithm = False


def fraction_of(value: float) -> Fraction:
    if isinstance(value, Rounded):
        return value.fraction
    return Fraction(value) if isinstance(value, int) else Fraction(repr(float(value)))


def _rounded(fraction: Fraction) -> float:
    value = Rounded(fraction)
    value.fraction, value.plain = fraction, float(fraction)
    return value


def decimal(text: str) -> float:
    """A written number, which must be within the range of floating point."""
    value = float(text)
    return _rounded(Fraction(text)) if value and len(text) <= _MAX_DIGITS else value


def _bits(fraction: Fraction) -> int:
    return max(fraction.numerator.bit_length(), fraction.denominator.bit_length())


def _in_decimals(operator: str, fractions: Sequence[Fraction]) -> Fraction:
    """A power or logarithm, with so many more digits than its arguments that 1-pow(1-p,n) keeps enough."""
    digits = _SPARE_DIGITS + min(max(map(_bits, fractions)) // 3, _MAX_DIGITS)
    wide = Context(prec=digits + 20, Emin=-_MAX_DIGITS)
    numbers = [wide.divide(fraction.numerator, fraction.denominator) for fraction in fractions]
    result = wide.power(*numbers) if operator == "^" else wide.ln(*numbers)
    return Fraction(Context(prec=digits).plus(result))


def _shortened(fraction: Fraction, digits: int) -> Fraction:
    return Fraction(Context(prec=digits, Emin=-_MAX_DIGITS).divide(fraction.numerator, fraction.denominator))


def in_floats(value: float) -> float:
    """What floating point throughout makes of a constant."""
    return value.plain if isinstance(value, Rounded) else value


def computed(operator: str, values: Sequence[float]) -> float:
    """An operator's result, computed in fractions so that 1-0.7-0.3 is 0, or else in long decimals."""
    try:
        tree.compute(operator, *values)
        result = _precise(operator, values)
    except ModelError as error:
        raise NoValueError(error.problems) from None
    except ArithmeticError:
        raise NoValueError(f"'{operator}' has no finite value for these numbers") from None
    if isinstance(result, Rounded):
        result.is_logarithm = operator == "ln"
        with suppress(ModelError):  # where floating point has no value, the precise one stands
            result.plain = tree.compute(operator, *map(in_floats, values))
    return result


def _precise(operator: str, values: Sequence[float]) -> float:
    fractions = [fraction_of(value) for value in values]
    if operator == "^" and fractions[1].denominator == 1 and _bits(fractions[0]) * abs(fractions[1]) <= _MAX_BITS:
        exact = fractions[0] ** int(fractions[1])
    elif operator in ("^", "ln"):
        exact = _in_decimals(operator, fractions)
    else:
        exact = tree.OPERATORS[operator](*fractions)
    if operator == "/" and all(isinstance(value, Rounded) and value.is_logarithm for value in values):
        exact = _shortened(exact, _SPARE_DIGITS - 10)  # so that log(1000,10) is 3
    if isinstance(exact, int):
        return exact
    if exact.denominator == 1 and all(isinstance(value, int) for value in values):
        return exact.numerator
    return _rounded(exact if _bits(exact) <= _MAX_BITS else _shortened(exact, _MAX_DIGITS))


def folded(operator: str, *arguments: Expression) -> Expression:
    values = [argument.value for argument in arguments if isinstance(argument, Constant)]
    return Constant(computed(operator, values)) if len(values) == len(arguments) else Apply(operator, arguments)


def may_be_too_large(expression: Expression) -> bool:
    return not _magnitude(expression) < MAX_WHOLE


def _magnitude(expression: Expression) -> float:
    """An upper bound of the expression's absolute value."""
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
