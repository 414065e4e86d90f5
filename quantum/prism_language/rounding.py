"""Keeps rounding from deciding a comparison or a difference that depends on variables."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction

from quantum.errors import ModelError
from quantum.expressions import tree
from quantum.expressions.tree import Apply, Constant, Expression, Variable
from quantum.prism_language.arithmetic import (
    MAX_WHOLE,
    NoValueError,
    computed,
    fraction_of,
    in_floats,
    may_be_too_large,
)

_FEW_CASES = 64
_MAX_CASES = 1024
_MAX_STEPS = 100_000
_NOISE = 4 * 2.0**-52
_ACCURACY = 1e-10
_APPROXIMATE = (
    "a difference here is computed in floating point, which is an approximation: it loses digits if its terms "
    "nearly cancel, and below 1e-15 of their sum it counts as 0, which can drop a real branch"
)

State = Mapping[Variable, int]
Quotient = tuple[Expression, int]
"""A whole number that depends on variables, and its positive divisor."""


def decided(operator: str, *terms: Expression) -> Expression:
    """A comparison, floor or ceil of real numbers: exact throughout, or else in floating point throughout."""
    match terms:
        case (Variable(), Constant()) | (Constant(), Variable()):
            return tree.comparison(operator, *map(_between_whole_numbers, terms))
    if common := _over_one_divisor(terms):
        wholes, divisor = common
        if operator in tree.COMPARISONS:
            return tree.comparison(operator, *wholes)
        return Apply(operator, (Apply("/", (wholes[0], Constant(divisor))),))
    whole = Apply(operator, terms)
    if _can_be_listed(whole, _MAX_CASES):
        return _listed(whole, lambda state: Constant(_value(whole, state, is_exact=True)))
    return _with_float_constants(whole)


def _between_whole_numbers(term: Expression) -> Expression:
    """A constant that compares with every whole number as its exact value does."""
    if not isinstance(term, Constant):
        return term
    exact = fraction_of(term.value)
    return Constant(exact.numerator if exact.denominator == 1 else math.floor(exact) + 0.5)


def _with_float_constants(expression: Expression) -> Expression:
    match expression:
        case Constant(value):
            return Constant(in_floats(value))
        case Apply("/", (Constant(int(whole)), _)) if abs(whole) > MAX_WHOLE:
            raise NoValueError("a whole number of 2^53 or more cannot be combined exactly with a variable")
        case Apply(operator, terms):
            return Apply(operator, tuple(map(_with_float_constants, terms)))
    return expression


def _over_one_divisor(terms: tuple[Expression, ...]) -> tuple[tuple[Expression, ...], int] | None:
    quotients = []
    for term in terms:
        if not (quotient := _quotient(term)):
            return None
        quotients.append(quotient)
    common = math.lcm(*(divisor for _, divisor in quotients))
    if common >= MAX_WHOLE:
        return None
    wholes = tuple(_times(whole, common // divisor) for whole, divisor in quotients)
    return None if any(map(may_be_too_large, wholes)) else (wholes, common)


def _times(whole: Expression, factor: int) -> Expression:
    return whole if factor == 1 else tree.apply("*", whole, Constant(factor))


def _quotient(expression: Expression) -> Quotient | None:
    match expression:
        case Constant(value):
            return _constant_quotient(fraction_of(value))
        case Variable() | Apply("floor" | "ceil" | "%"):
            return expression, 1
        case Apply("+" | "-" | "min" | "max" as operator, terms) if common := _over_one_divisor(terms):
            return Apply(operator, common[0]), common[1]
        case Apply("?", (test, then, otherwise)) if common := _over_one_divisor((then, otherwise)):
            return Apply("?", (test, *common[0])), common[1]
        case Apply("*", (left, right)):
            return _product(_quotient(left), _quotient(right))
        case Apply("/", (left, Constant(value))) if value:
            return _product(_quotient(left), _constant_quotient(1 / fraction_of(value)))
    return None


def _constant_quotient(exact: Fraction) -> Quotient | None:
    fits = max(abs(exact.numerator), exact.denominator) < MAX_WHOLE
    return (Constant(exact.numerator), exact.denominator) if fits else None


def _product(left: Quotient | None, right: Quotient | None) -> Quotient | None:
    return (Apply("*", (left[0], right[0])), left[1] * right[1]) if left and right else None


def _size(expression: Expression) -> int:
    return 1 + sum(map(_size, expression.arguments)) if isinstance(expression, Apply) else 1


def _can_be_listed(expression: Expression, limit: int) -> bool:
    cases = math.prod(variable.upper - variable.lower + 1 for variable in set(tree.variables_in(expression)))
    return cases <= limit and cases * _size(expression) <= _MAX_STEPS


def _listed(expression: Expression, value_in: Callable[[State], Expression]) -> Expression:
    """The expression's value for each combination of its variables, found by halving their ranges."""

    def part(ranges: dict[Variable, tuple[int, int]]) -> Expression:
        for variable, (lower, upper) in ranges.items():
            if lower < upper:
                middle = (lower + upper) // 2
                below, above = (
                    part(ranges | {variable: (lower, middle)}),
                    part(ranges | {variable: (middle + 1, upper)}),
                )
                return tree.choice(tree.within(variable, variable.lower, middle), below, above)
        try:
            return value_in({variable: lower for variable, (lower, _) in ranges.items()})
        except ModelError:  # the explorer reports it, if the state is ever reached
            return expression

    return part({variable: (variable.lower, variable.upper) for variable in tree.variables_in(expression)})


def without_residue(weight: Expression, warn: Callable[[str], None]) -> Expression:
    """A rate, probability or reward in which a difference, such as 1-x/10-0.3, is 0 where it should be."""
    match weight:
        case Apply("*" | "/" | "^" | "min" | "max" as operator, factors):
            return Apply(operator, tuple(without_residue(factor, warn) for factor in factors))
        case Apply("?", (test, then, otherwise)):
            return Apply("?", (test, without_residue(then, warn), without_residue(otherwise, warn)))
        case Apply("+" | "-") if _may_round(weight) and _may_cancel(weight):
            return _corrected_sum(weight, warn)
    return weight


def _may_round(expression: Expression) -> bool:
    match expression:
        case Constant(value):
            return fraction_of(value).denominator != 1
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


def _corrected_sum(total: Expression, warn: Callable[[str], None]) -> Expression:
    def corrected(state: State) -> Expression:
        exact, plain = _value(total, state, is_exact=True), _value(total, state, is_exact=False)
        return total if math.isclose(exact, plain, rel_tol=_ACCURACY) else Constant(exact)

    if not _can_be_listed(total, _FEW_CASES) and (common := _over_one_divisor((total,))):
        return Apply("/", (common[0][0], Constant(common[1])))
    if _can_be_listed(total, _MAX_CASES):
        return _listed(total, corrected)
    warn(_APPROXIMATE)
    scale = Apply("+", tuple(Apply("abs", (term,)) for term in _terms(total)))
    is_noise = Apply("<=", (Apply("abs", (total,)), Apply("*", (Constant(_NOISE), scale))))
    return tree.choice(is_noise, Constant(0), total)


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
