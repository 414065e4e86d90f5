"""The named values of a rates table. Whatever could be read in two ways is an error."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from quantum.errors import Diagnostics, Location, ModelError, quoted
from quantum.formats.spreadsheets import Row, Sheet, column_letters
from quantum.models.uml.safety_file.contents import Entry
from quantum.models.uml.safety_file.rates.blocks import Block, Columns, blocks, cell_at, columns, filled
from quantum.models.uml.safety_file.rates.grids import read_sheets
from quantum.models.uml.safety_file.rates.headings import Role, has_number, heading_unit, is_unit, mentioned_unit, role
from quantum.models.uml.safety_file.rates.units import Unit, stated_unit
from quantum.models.uml.safety_file.rates.values import MAX_LENGTH, decimal_sign, is_number, value_text


def read_rates_table(path: Path, other_names: Collection[str], diagnostics: Diagnostics) -> list[Entry]:
    """A value may be an expression over the table's names and `other_names`."""
    sheets, separator = read_sheets(path, diagnostics)
    readers = [_SheetReader(path, sheet, separator) for sheet in sheets if sheet.rows]
    names = {*other_names, *(name for reader in readers for name in reader.names())}
    has_headed_sheet = any(reader.is_headed for reader in readers)
    entries, has_errors = dict[str, Entry](), False
    for reader in readers:
        found = list(reader.entries(names))
        # A cover sheet has dates and revisions, which are no faulty rates.
        is_cover = has_headed_sheet and not reader.is_headed and reader.diagnostics.errors
        if is_cover or (len(readers) > 1 and not found and not reader.diagnostics.errors):
            diagnostics.warn("the sheet is left out, as it has no columns headed Name and Value", reader.at())
            continue
        has_errors = has_errors or bool(reader.diagnostics.errors)
        diagnostics.errors.update(reader.diagnostics.errors)
        diagnostics.warnings.update(reader.diagnostics.warnings)
        for entry in found:
            first = entries.setdefault(entry.key, entry)
            if not _is_same(first.text, entry.text):
                diagnostics.error(
                    f"'{entry.key}' is {quoted(entry.text)} here, and {quoted(first.text)} in "
                    f"{first.location.element}; keep one",
                    entry.location,
                )
    if not entries and not has_errors:
        raise ModelError(
            "no named values were found; give each a row, under the headings Name and Value", Location(str(path))
        )
    return list(entries.values())


def _is_same(first: str, second: str) -> bool:
    try:
        return float(first) == float(second)
    except ValueError:
        return first == second


def _name_and_unit(text: str) -> tuple[str, str]:
    """`door switch (FIT)` is `door_switch`, in FIT. The name is empty if no parameter can have it."""
    if len(text) > MAX_LENGTH:
        return "", ""
    suffix = re.search(r"[(\[]([^()\[\]]+)[)\]]$", text)
    name, unit = (text[: suffix.start()], suffix[1]) if suffix and is_unit(suffix[1]) else (text, "")
    name = re.sub(r"[ \u2010-\u2015-]+", "_", name.strip())
    return name if re.fullmatch(r"[^\W\d]\w*", name) else "", unit


@dataclass(frozen=True)
class _Table:
    block: Block
    columns: Columns
    units: dict[int, Unit | None]
    """The unit that the heading of each column of values names, by column."""
    unclear: Collection[int]
    """The columns whose headings have unknown words, among which a unit may hide."""
    numeric: Collection[int]
    """The headed columns that hold nothing but numbers."""


class _SheetReader:
    def __init__(self, path: Path, sheet: Sheet, separator: str) -> None:
        self.diagnostics = Diagnostics()
        self._path, self._title, self._separator = path, sheet.title, separator
        found = blocks([row for row in sheet.rows if not _is_comment(row)])
        self.is_headed = any(block.headed(Role.VALUE) for block in found)
        self._tables: list[_Table] = []
        for block in found:
            with self.diagnostics.at(self.at(block.line)):
                self._add(block)
        signs = {
            decimal_sign(cell_at(row, place))
            for table in self._tables
            for row in table.block.rows
            for place in table.columns.values
        }
        self._may_group_with_points = "," in signs or (separator == ";" and "." not in signs)
        # Titles and notes: what stands above the first header, or alone in its row.
        notes = [row for row in sheet.rows if not found or row.line < found[0].line or len(filled(row)) == 1]
        prose = [sheet.title, *(text for row in notes for text in row.texts if not is_number(text))]
        self._noted_unit = next(filter(None, map(mentioned_unit, prose)), "")

    def at(self, line: int = 0, place: int | None = None) -> Location:
        parts = [f"sheet {self._title}"] if self._title else []
        if line:
            parts.append(f"row {line}")
        if place is not None:
            parts.append(f"column {column_letters(place)}")
        return Location(str(self._path), line, ", ".join(parts))

    def _add(self, block: Block) -> None:
        if self._separator == "," and not block.headed(Role.VALUE):
            self._refuse_split_numbers(block)
        if (found := columns(block)) is None:
            return
        stated = {place: heading_unit(block.heading(place)) for place in found.values}
        unclear = [place for place, (unit, is_known) in stated.items() if unit is None and not is_known]
        is_even = all(len(row.cells) <= len(block.headings) for row in block.rows)
        numeric = [
            place
            for place, heading in enumerate(block.headings)
            if is_even
            and heading
            and role(heading) not in (Role.REMARK, Role.UNIT)
            and all(is_number(cell_at(row, place).text or "0") for row in block.rows)
        ]
        self._tables.append(
            _Table(block, found, {place: unit for place, (unit, _) in stated.items()}, unclear, numeric)
        )

    def _refuse_split_numbers(self, block: Block) -> None:
        """Refuses numbers that a separator has split, before they are taken for two columns of numbers."""
        for row in block.rows:
            for place in range(max(len(block.headings) - 1, 1), len(row.cells)):
                if message := _split_number(row, place):
                    raise ModelError(message, self.at(row.line, place))

    def names(self) -> Iterator[str]:
        for table in self._tables:
            yield from (_name_and_unit(cell_at(row, table.columns.name).text)[0] for row in table.block.rows)

    def entries(self, names: Collection[str]) -> Iterator[Entry]:
        for table in self._tables:
            for row in table.block.rows:
                entry = None
                with self.diagnostics.at(self.at(row.line)):
                    entry = self._entry(table, row, names)
                if entry:
                    yield entry

    def _entry(self, table: _Table, row: Row, names: Collection[str]) -> Entry | None:
        written = cell_at(row, table.columns.name).text
        name, name_unit = _name_and_unit(written)
        places = [place for place in table.columns.values if cell_at(row, place).text not in ("", "-")]
        if not places:
            if len(filled(row)) == 1 and re.search(r"[;|,] ?[\d.]", written):
                raise ModelError("this row has another separator than the rest; use one throughout")
            if name and (table.block.headings or len(filled(row)) > 1):
                self.diagnostics.warn(f"{quoted(written)} has no value, and is left out", self.at(row.line))
            return None
        if len(places) > 1:
            headings = " and ".join(quoted(table.block.heading(place)) for place in places[:4])
            raise ModelError(f"the row has values under {headings}; keep one, and give each value a row and a name")
        (place,) = places
        if self._separator == ",":
            self._check_commas(table, row, place)
        if not name:
            reason = f"{quoted(written)} cannot name a parameter" if written else "the value has no name"
            advice = "a name has letters, digits, spaces, - and _, with no digit first"
            self.diagnostics.warn(f"{reason}, so the row is left out; {advice}", self.at(row.line))
            return None
        try:
            return Entry(name, self._value(table, row, place, name_unit, names), self.at(row.line, place))
        except ModelError as error:
            raise error.located(self.at(row.line, place)) from None

    def _check_commas(self, table: _Table, row: Row, place: int) -> None:
        # Beside another column of numbers, only halves such as 0,5 and 1,5E-06 are suspect.
        halves = f"{row.cells[place].text},{cell_at(row, place + 1).text}"
        is_suspect = place + 1 not in table.numeric or re.fullmatch(r"0,\d+|\d+,(?:0\d+|\d+[eE].+)", halves)
        if is_suspect and (message := _split_number(row, place)):
            raise ModelError(message, self.at(row.line, place))
        used = {table.columns.name, place, table.columns.unit or place}
        # A comma in a remark does no harm if the remark comes after all that is read.
        if 0 < len(table.block.headings) < len(row.cells) and max(used) >= len(used):
            raise ModelError("the row has more cells than the header; put a text with a comma in it in quotes")

    def _value(self, table: _Table, row: Row, place: int, name_unit: str, names: Collection[str]) -> str:
        units = [unit for unit in (table.units[place], stated_unit(name_unit) if name_unit else None) if unit]
        if table.columns.unit is not None and (text := cell_at(row, table.columns.unit).text):
            try:
                units.append(stated_unit(text[:MAX_LENGTH]))
            except ModelError as error:
                raise error.located(self.at(row.line, table.columns.unit)) from None
        text, is_bare = value_text(row.cells[place], units, names, self._may_group_with_points)
        if is_bare:
            self._check_bare_number(table, row, place)
        return text

    def _check_bare_number(self, table: _Table, row: Row, place: int) -> None:
        """Checks a number that has no unit.

        It is taken in the model's time unit, which is wrong if a unit stands where none is read.
        """
        heading, header = table.block.heading(place), self.at(table.block.line, place)
        if table.columns.unit is not None:
            self.diagnostics.warn("the value has no unit; write - as its unit if it needs none", self.at(row.line))
        elif stray := next((text for text in _other_texts(table, row, place) if is_unit(text) and len(text) > 1), ""):
            raise ModelError(f"{quoted(stray)} may be the value's unit; if so, head its column Unit")
        elif self._noted_unit:
            raise ModelError(
                f"a title or note speaks of {quoted(self._noted_unit)}, but the values have no unit; "
                "state it in their heading, as in Rate (FIT), or in a column headed Unit",
                header,
            )
        elif place in table.unclear:
            message = f"no unit is seen in {quoted(heading)}; if the values have one, add it in brackets"
            self.diagnostics.warn(message, header)


def _other_texts(table: _Table, row: Row, place: int) -> Sequence[str]:
    others = (text for other, text in enumerate(row.texts) if other not in (place, table.columns.name))
    return [text for text in others if text and not has_number([text])]


def _is_comment(row: Row) -> bool:
    """Whether the row is a comment. `#` alone is none, as it heads a column of row numbers."""
    first = row.cells[0].text
    return first.startswith(("#", "//")) and first != "#"


def _split_number(row: Row, place: int) -> str:
    """A message if this cell and the next may be the halves of one number."""
    whole, fraction = cell_at(row, place).text, cell_at(row, place + 1).text
    is_fraction = fraction[:1].isdigit() and is_number(fraction) and not fraction.startswith("1/")
    if not (is_fraction and re.fullmatch(r"[+-]?\d+(?:\.\d{3})*", whole)):
        return ""
    return (
        f"a comma may have split the number {quoted(f'{whole},{fraction}')}; write it with a decimal point and no "
        "commas, or save the file with semicolons. If these are two columns of numbers, head each"
    )
