"""Units as they are written in tables: `FIT`, `1/h`, `failures per million hours`, `10^-6/h`, `%`."""

from __future__ import annotations

import re
from dataclasses import dataclass

from quantum.errors import ModelError, quoted
from quantum.expressions.parser import plain
from quantum.expressions.quantities import unit_quantity

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_OTHER_SPELLINGS = {
    "fits": "fit",
    "stunde": "h",
    "stunden": "h",
    "std": "h",
    "heure": "h",
    "jahr": "year",
    "jahre": "year",
    "annum": "year",
    "hourly": "/h",
    "daily": "/d",
    "annual": "/year",
    "yearly": "/year",
    "per": "/",
    "pro": "/",
    "par": "/",
    "percent": "%",
    "thousand": "1e3",
    "million": "1e6",
    "billion": "1e9",
    "ppm": "1e-6",
    **dict.fromkeys(("failure", "failures", "events", "repairs", "f", "in", "x", "operating"), ""),
}
_POWER_OF_TEN = r"(?:10\^|1?e)[+-]?\d{1,2}"
_UNIT = re.compile(
    rf"\*?(?:(?P<scale>{_POWER_OF_TEN}|%)\*?|1(?=/))?"
    rf"(?:(?P<per>/)(?P<divisor>{_POWER_OF_TEN}|1(?:[,.]?000){{1,3}})?)?"
    r"(?P<name>[^\W\d]+)?(?P<inverse>\^?-1)?"
)
_NO_UNIT = ("-", "1", "none", "probability", "dimensionless", "factor", "count")
_SYMBOLS = {"fit": "FIT", "fpmh": "FPMH", "hz": "Hz", "khz": "kHz"}


@dataclass(frozen=True)
class Unit:
    exponent: int = 0
    """The exponent of the power of ten that stands before the unit."""
    suffix: str = ""
    """What follows a number: ` FIT`, `/h` or ` h`."""
    size: float = 1.0
    """The size of the unit that the suffix names, with time in seconds."""
    power: float = 0
    """The power of time in the unit."""

    def applied(self, number: str) -> str:
        if self == PERCENT:
            return f"{number}%"
        return f"{number} * 1e{self.exponent}{self.suffix}" if self.exponent else number + self.suffix

    def agrees_with(self, other: Unit) -> bool:
        ratio = self.size / other.size * 10.0 ** (self.exponent - other.exponent)
        return self.power == other.power and abs(ratio - 1) < 1e-9


NUMBER, PERCENT = Unit(), Unit(-2)


def in_ascii(text: str) -> str:
    """The text with raised digits written as a power. Unicode's normal forms would make 10-6 of a millionth."""
    lowered = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda match: "^" + match[0].translate(_SUPERSCRIPTS), text)
    return plain(lowered.translate(_FULL_WIDTH))


def is_unit_word(word: str) -> bool:
    return bool(_OTHER_SPELLINGS.get(word) or unit_quantity(word, "s"))


def _exponent(power: str) -> int:
    if power == "%":
        return -2
    return int(re.split(r"[e^]", power)[1]) if re.search(r"[e^]", power) else power.count("0")


def measuring_unit(text: str) -> Unit | None:
    """The unit that the text names. None for any other text, and for the words that say that there is no unit."""
    spelt = re.sub(r"[^\W\d]+", lambda word: _OTHER_SPELLINGS.get(word[0], word[0]), in_ascii(text).casefold())
    match = _UNIT.fullmatch(re.sub(r"[\s()\[\]]", "", spelt).removesuffix("."))
    if not match or not (match["name"] or match["scale"]):
        return None
    exponent, name = _exponent(match["scale"] or ""), match["name"]
    if exponent > 0:  # "rate x 10^6" is written both for a million and for a millionth
        return None
    exponent -= _exponent(match["divisor"] or "")
    if name is None:
        return None if match["per"] or match["inverse"] else Unit(exponent)
    if name in ("demand", "demands"):
        return Unit(exponent) if match["per"] else None
    if (quantity := unit_quantity(name, "s")) is None:
        return None
    if not (match["per"] or match["inverse"]):
        return Unit(exponent, f" {_SYMBOLS.get(name, name)}", quantity.value, quantity.power or 0)
    if quantity.power != 1 or (match["per"] and match["inverse"]):
        return None
    return Unit(exponent, f"/{name}", 1 / quantity.value, -1)


def stated_unit(text: str) -> Unit:
    """The unit meant by a text that stands where only a unit can."""
    if in_ascii(text).casefold().strip("()[] \N{EM DASH}") in ("", *_NO_UNIT):
        return NUMBER
    if unit := measuring_unit(text):
        return unit
    raise ModelError(f"unknown unit {quoted(text)}; write one such as FIT, FPMH, 1/h, 1e-6/h, 1/year, h or %")
