"""One cell's value, as a text that means the same to the expressions as to the table's author."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from quantum.errors import ModelError, quoted
from quantum.expressions import quantities
from quantum.expressions.tree import Name
from quantum.formats.spreadsheets import NO_STORED_VALUE, Cell
from quantum.models.uml.safety_file.rates.units import NUMBER, PERCENT, Unit, in_ascii, measuring_unit, stated_unit

MAX_LENGTH = 200
"""Of a name, a value or a heading. Longer cells are prose."""

_NUMBER = re.compile(
    r"(?P<digits>[+-]?(?:[0-9][0-9.,]*+|[.,][0-9]++))"
    r"(?:[eE](?P<exponent>[+-]?[0-9]+)| ?[x*] ?10\^(?P<power>[+-]?[0-9]+))? ?(?P<rest>.*)"
)
_MONTH = r"(?:jan|feb|fév|m[aä]r|mrz|apr|avr|ma[iy]|ju[nli]|aug|aoû|sep|o[ck]t|nov|d[eé][cz])[a-zé]*\.?"
_DATE = re.compile(
    r"\d{1,4}([-./])\d{1,2}\1\d{2,4}(?:[ T].*)?|\d{4}/\d{1,2}/\d|0\d[./]\d\d|\d\d?\.\d\d?\."
    rf"|\d\d?[-./ ]+{_MONTH}(?:[-./ ]+\d+)?|{_MONTH}[-./ ]+\d+(?:, \d+)?",
    re.IGNORECASE,
)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def _number(text: str) -> re.Match[str] | None:
    match = _NUMBER.fullmatch(in_ascii(text)) if len(text) <= MAX_LENGTH else None
    return match if match and (not match["rest"] or measuring_unit(match["rest"])) else None


def is_number(text: str) -> bool:
    """Whether the text is a number, with or without a unit."""
    return _number(text) is not None


def decimal_sign(cell: Cell) -> str:
    """The decimal sign that the cell proves its table to use, if it proves any."""
    match = None if cell.number_format else _number(cell.text)
    if not match or (_GROUPED.fullmatch(match["digits"]) and not match["exponent"]):
        return ""
    signs = re.sub(r"[^.,]", "", match["digits"])
    return signs if len(signs) == 1 else ""


def _digits(number: re.Match[str], may_group_with_points: bool) -> str:
    digits, exponent = number["digits"].removeprefix("+"), number["exponent"] or number["power"]
    if len(re.findall(r"[.,]", digits)) > 1:
        raise ModelError(f"write {quoted(digits)} without separators between thousands")
    if _GROUPED.fullmatch(digits) and not exponent and ("," in digits or may_group_with_points):
        whole, fraction = re.split(r"[.,]", digits)
        raise ModelError(f"{quoted(digits)} is ambiguous: write {whole}{fraction}, or {whole}.{fraction}0")
    return digits.replace(",", ".") + (f"e{exponent}" if exponent else "")


def _shown_unit(number_format: str) -> Unit | None:
    """A format such as `0 "FIT"` shows a unit that the stored number lacks."""
    first = re.sub(r"\[[^\]]*\]|[_*].", "", number_format[:MAX_LENGTH]).partition(";")[0]
    if re.search(r"[0#],+(?![0#,])", first):
        raise ModelError("the cell's format shows thousands of the number that it stores; format it as General")
    words = "".join(text or letter for text, letter in re.findall(r'"([^"]*)"|\\(.)', first)).strip()
    return stated_unit(words) if re.search(r"[^\W\d]|%", words) else None


def _agreed(units: Sequence[Unit]) -> Unit:
    for other in units[1:]:
        if not other.agrees_with(units[0]):
            raise ModelError(
                f"the value has two units, as in {quoted(units[0].applied('1'))} and {quoted(other.applied('1'))}; "
                "keep one, or give each row its unit in a column headed Unit"
            )
    return units[0] if units else NUMBER


def value_text(
    cell: Cell, units: Sequence[Unit], names: Collection[str], may_group_with_points: bool
) -> tuple[str, bool]:
    """The value with the units that its heading and its row state, and whether it is left as a bare number."""
    if cell.text == NO_STORED_VALUE:
        raise ModelError("the formula has no stored value; open the workbook in a spreadsheet program and save it")
    if len(cell.text) > MAX_LENGTH:
        raise ModelError(f"the value is longer than {MAX_LENGTH} characters")
    text = in_ascii(cell.text).removeprefix("'")
    if cell.is_date or (not cell.number_format and _DATE.fullmatch(text)):
        raise ModelError(
            f"{quoted(text)} is a date or a time of day, which a spreadsheet may have made of a number; "
            "format the cell as a number and type it again"
        )
    if (number := _number(text)) is None:
        return _expression(text, _agreed(units), names), False
    digits = _digits(number, may_group_with_points and not cell.number_format)
    in_cell = _shown_unit(cell.number_format) if cell.number_format else measuring_unit(number["rest"])
    if in_cell is None and "%" in cell.number_format:
        # It is stored as a fraction already, so a heading's % must not divide it again.
        unit = _agreed(units)
        if unit.exponent == PERCENT.exponent:
            unit = Unit(0, unit.suffix, unit.size, unit.power)
        return unit.applied(digits), False
    stated = [in_cell, *units] if in_cell else units
    return _agreed(stated).applied(digits), not stated


def _expression(text: str, unit: Unit, names: Collection[str]) -> str:
    used: list[Name] = []
    no_number = ModelError(f"{quoted(text)} is no number; write one such as 0.5, 2e-6/h or 500 FIT, or clear the cell")

    def lookup(name: Name) -> quantities.Quantity:
        if str(name) in names:
            used.append(name)
            return quantities.Quantity(1.0, None)
        if text[0].isalpha() and not used:
            raise no_number
        if (known := quantities.unit_quantity(str(name), "h")) is None:
            raise no_number
        return known

    if re.match(r"[<>]|[\d.,]+(?:[eE][+-]?\d+)? ?- ?\d", text):
        raise ModelError(f"{quoted(text)} is a range; write one number")
    if re.match(r"\d+[ '\u2019]\d{3}", text):
        raise ModelError(f"write {quoted(text)} without separators between thousands")
    try:
        has_unit = quantities.evaluate(text, lookup, "h").has_unit
    except ModelError:
        if not used:  # with names, the trial values may be at fault, and the real ones are tried later
            raise no_number from None
        has_unit = False
    if unit == NUMBER:
        return text
    if has_unit or used or text.endswith("%"):
        raise ModelError(f"it is not clear whether the column's unit applies to {quoted(text)}; write a plain number")
    return unit.applied(f"({text})")
