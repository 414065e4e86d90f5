"""Rates, times and probabilities: expressions over parameters, with optional units."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum

from quantum.errors import ModelError, quoted, suggestion
from quantum.expressions.parser import parse_expression, plain
from quantum.expressions.tree import COMPARISONS, FUNCTIONS, Apply, Constant, Expression, Name, check_call, compute

_SECONDS = {
    name: seconds
    for names, seconds in {
        "ns nanosecond nanoseconds": 1e-9,
        "us \N{GREEK SMALL LETTER MU}s microsecond microseconds": 1e-6,
        "ms msec millisecond milliseconds": 1e-3,
        "s sec secs second seconds": 1.0,
        "min mins minute minutes": 60.0,
        "h hr hrs hour hours": 3600.0,
        "d day days": 86400.0,
        "week weeks": 7 * 86400.0,
        "month months": 730 * 3600.0,
        "y yr yrs year years": 8760 * 3600.0,
    }.items()
    for name in names.split()
}
_PER_SECOND = {"fit": 1e-9 / 3600, "fpmh": 1e-6 / 3600, "hz": 1.0, "khz": 1e3}

_NUMBER = r"(?<![\w.])(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]+)?"
_UNIT = "|".join(sorted([*_SECONDS, *_PER_SECOND], key=len, reverse=True))
_NUMBER_WITH_UNIT = re.compile(rf"(?<!\^)(?<!\^-)({_NUMBER})\s*({_UNIT})\b(\^-1)?(?!\s*\()", re.IGNORECASE)
_TERM_WITH_UNIT = re.compile(rf"(?:(?<=\))\s*|(?<=\w)\s+)({_UNIT})\b(?!\s*\()", re.IGNORECASE)
_COMMA_NUMBER = re.compile(r"\w\([^()]*\)|(?<![\w.])([0-9][0-9.]*(?:,[0-9][0-9.]*)+)([eE][+-]?[0-9])?")


class Dimension(Enum):
    """The power of time in a quantity."""

    RATE = -1
    NUMBER = 0
    TIME = 1


@dataclass(frozen=True, slots=True)
class Quantity:
    """A value in the model's time unit. `power` is None where a parameter with no unit leaves it open."""

    value: float
    power: float | None = 0
    has_unit: bool = False


Lookup = Callable[[Name], Quantity]


def seconds_in(unit: str) -> float:
    if (seconds := _SECONDS.get(unit.strip().casefold())) is None:
        raise ModelError(f"unknown time unit '{unit}'{suggestion(unit, ['ms', 's', 'min', 'h', 'days', 'years'])}")
    return seconds


def unit_quantity(name: str, time_unit: str) -> Quantity | None:
    """One of the named unit, or None if there is no such unit."""
    name = name.casefold()
    if name in _SECONDS:
        return Quantity(_SECONDS[name] / seconds_in(time_unit), 1, True)
    if name in _PER_SECOND:
        return Quantity(_PER_SECOND[name] * seconds_in(time_unit), -1, True)
    return None


def _decimal_point(match: re.Match[str]) -> str:
    digits, exponent = match.groups()
    if digits is None:  # a function's arguments
        return match[0]
    whole, _, fraction = digits.partition(",")
    if "." in digits or "," in fraction:
        raise ModelError(f"write '{digits}' without separators between thousands")
    if len(fraction) == 3 and len(whole) <= 3 and whole[0] != "0" and not exponent:
        raise ModelError(f"'{digits}' is ambiguous: write {whole}.{fraction} or {whole}{fraction}")
    return f"{whole}.{fraction}{exponent or ''}"


def _parse(text: str) -> Expression:
    """Units become factors named `unit.NAME`. One binds tightly to its number, so `1/20 ms` is a rate."""
    spelt = plain(text).replace("\N{MICRO SIGN}", "u").replace("\N{SUPERSCRIPT MINUS}\N{SUPERSCRIPT ONE}", "^-1")
    spelt = _COMMA_NUMBER.sub(_decimal_point, spelt)
    spelt = re.sub(r"\bper\b|(?<=[\w)])\s+1/(?=\s*[^\W\d])", "/", spelt, flags=re.IGNORECASE)
    spelt = re.sub(r"%$", "/100", spelt)
    spelt = _NUMBER_WITH_UNIT.sub(lambda match: f"({match[1]}*unit.{match[2]}{match[3] or ''})", spelt)
    spelt = _TERM_WITH_UNIT.sub(r"*unit.\1", spelt)
    try:
        return parse_expression(spelt)
    except ModelError:
        if spelt == plain(text):
            raise
        raise ModelError(f"cannot read {quoted(text)} as a number with an optional unit") from None


def _combine(operator: str, terms: list[Quantity]) -> Quantity:
    value = compute(operator, *(term.value for term in terms))
    has_unit = any(term.has_unit for term in terms)
    if operator in ("*", "/", "^", "sqrt"):
        first, last = terms[0].power, terms[-1].power
        if first is None or (last is None and operator != "^"):
            return Quantity(value, None, has_unit)
        if operator in ("*", "/"):
            return Quantity(value, first + (last or 0) * (1 if operator == "*" else -1), has_unit)
        return Quantity(value, first * (0.5 if operator == "sqrt" else terms[1].value), has_unit)
    powers = {term.power for term in terms if term.has_unit and term.power is not None}
    if len(powers) > 1:
        raise ModelError(f"'{operator}' joins quantities of different kinds, such as a time and a rate")
    if operator in ("exp", "ln", *COMPARISONS):
        return Quantity(value)
    if powers:
        return Quantity(value, powers.pop(), True)
    return Quantity(value, None if any(term.power is None for term in terms) else 0, has_unit)


def _evaluate(expression: Expression, lookup: Lookup, time_unit: str) -> Quantity:
    match expression:
        case Constant(value):
            return Quantity(value)
        case Name(("unit", name)) if unit := unit_quantity(name, time_unit):
            return unit
        case Name():
            return lookup(expression)
        case Apply("?", (condition, then, otherwise)):
            return _evaluate(then if _evaluate(condition, lookup, time_unit).value else otherwise, lookup, time_unit)
        case Apply(operator, arguments):
            if operator.endswith("()"):
                operator = operator[:-2].lower()
                if operator not in FUNCTIONS:
                    raise ModelError(f"unknown function '{operator}'{suggestion(operator, FUNCTIONS)}")
                check_call(operator, len(arguments))
            terms = [_evaluate(argument, lookup, time_unit) for argument in arguments]
            if operator in ("and", "or"):
                return Quantity((all if operator == "and" else any)(term.value for term in terms))
            return _combine(operator, terms)
    raise AssertionError(expression)


def evaluate(text: str, lookup: Lookup, time_unit: str, dimension: Dimension | None = None) -> Quantity:
    quantity = _evaluate(_parse(text), lookup, time_unit)
    if dimension is not None and quantity.has_unit and quantity.power not in (None, dimension.value):
        hint = f"; write 1/({text.strip()}) for its inverse" if quantity.power == -dimension.value else ""
        raise ModelError(f"the unit of {quoted(text)} is not that of a {dimension.name.lower()}{hint}")
    return quantity


def number(
    text: str, time_unit: str, dimension: Dimension | None = None, more_units: Mapping[str, Quantity] | None = None
) -> float:
    """The value of a quantity that names no parameter."""

    def lookup(name: Name) -> Quantity:
        if unit := (more_units or {}).get(str(name).casefold()) or unit_quantity(str(name), time_unit):
            return unit
        raise ModelError(f"{quoted(text)} is no number, as '{name}' is no unit")

    return float(evaluate(text, lookup, time_unit, dimension).value)
