"""Finds the tables on a sheet, and in each the columns of names, values and units."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from quantum.errors import ModelError
from quantum.formats.spreadsheets import EMPTY, Cell, Row, column_letters
from quantum.models.uml.safety_file.rates.headings import (
    Role,
    has_number,
    is_full_header,
    is_name_heading,
    is_unit,
    mentioned_unit,
    name_rank,
    role,
)
from quantum.models.uml.safety_file.rates.values import is_number


@dataclass(frozen=True)
class Block:
    """The rows under one header."""

    headings: Sequence[str]
    """The texts of the header row. Empty if there is no header."""
    line: int
    rows: Sequence[Row]

    def heading(self, place: int) -> str:
        return self.headings[place] if place < len(self.headings) else ""

    def headed(self, wanted: Role) -> list[int]:
        return [place for place, heading in enumerate(self.headings) if heading and role(heading) is wanted]


@dataclass(frozen=True)
class Columns:
    name: int
    values: Sequence[int]
    """The columns that hold values. A row may fill only one of them."""
    unit: int | None


def cell_at(row: Row, place: int) -> Cell:
    return row.cells[place] if place < len(row.cells) else EMPTY


def filled(row: Row) -> list[int]:
    return [place for place, cell in enumerate(row.cells) if cell.text]


def _first_header(rows: Sequence[Row]) -> int | None:
    for index, row in enumerate(rows):
        if is_full_header(row.texts):
            return index
    # Otherwise it is the row of words above the first numbers. A title may have a number too, such as a revision.
    candidate, has_data = None, False
    for index, row in enumerate(rows):
        places = filled(row)
        if not has_number(row.texts):
            is_units = candidate is not None and all(is_unit(row.cells[place].text) for place in places)
            if (len(places) > 1 or places[0] > 0) and not is_units:
                candidate = index
        elif len(places) > 1:
            if candidate is not None:
                above = [cell_at(rows[candidate], place).text for place in places if is_number(row.cells[place].text)]
                if any(role(text) is Role.VALUE for text in above) or (any(above) and not has_data):
                    return candidate
            candidate, has_data = None, True
    return None


def _is_next_header(row: Row, values: Sequence[int]) -> bool:
    """Whether the row is a further header, which takes more evidence than the first header does.

    `switch, base_rate` is a value, and a description may speak of a rate.
    """
    if has_number(row.texts):
        return False
    if is_full_header(row.texts) and any(map(is_name_heading, row.texts)):
        return True
    texts = [cell_at(row, place).text for place in values]
    return any(role(text) is Role.VALUE and mentioned_unit(text) and not is_number(text) for text in texts)


def blocks(rows: Sequence[Row]) -> list[Block]:
    """Splits rows that are not blank into blocks, one for each header. What stands above the first is a title."""
    first = _first_header(rows)
    if first is None:
        return [Block((), rows[0].line, rows)] if rows else []
    found: list[Block] = []
    body: list[Row] = []
    values: list[int] = []
    for row in rows[first:]:
        texts = row.texts
        if found and not body and all(map(_is_unit_line, filter(None, texts))):
            above = found.pop()
            width = max(len(texts), len(above.headings))
            joined = [f"{above.heading(place)} {cell_at(row, place).text}".strip() for place in range(width)]
            found.append(Block(joined, above.line, body))
        elif not found or _is_next_header(row, values):
            body = []
            found.append(Block(texts, row.line, body))
            values = found[-1].headed(Role.VALUE)
        else:
            body.append(row)
    return found


def _is_unit_line(text: str) -> bool:
    return (is_unit(text) and not has_number([text])) or (text[0] + text[-1] in ("[]", "()") and len(text) < 30)


def _texts_by_column(block: Block) -> dict[int, list[str]]:
    columns: dict[int, list[str]] = {}
    for row in block.rows:
        if len(places := filled(row)) > 1:
            for place in places:
                columns.setdefault(place, []).append(row.cells[place].text)
    return dict(sorted(columns.items()))


def _looks_like_units(texts: Sequence[str]) -> bool:
    units = [text for text in texts if is_unit(text) or re.match(r"1?/|per ", text)]
    # One letter may be a grade or a name, and 1e-6 a value.
    return any(len(text) > 1 and not has_number([text]) for text in units) or len(units) == len(texts)


def columns(block: Block) -> Columns | None:
    """The block's columns of names, values and units. None if the block has no named numbers."""
    texts = _texts_by_column(block)
    free = [place for place in texts if role(block.heading(place)) not in (Role.UNIT, Role.REMARK, Role.COUNTER)]
    values = block.headed(Role.VALUE)
    if not values:
        values = [place for place in free if has_number(texts[place])]
        values = values or [place for place in free if any(map(is_number, texts[place]))]
        if len(values) > 1:
            raise ModelError(
                f"columns {' and '.join(map(column_letters, values[:4]))} have numbers; "
                "add a header that calls one of them Value, and the names Name"
            )
    worded = [place for place in texts if place not in values and not all(map(is_number, texts[place]))]
    worded = [place for place in worded if role(block.heading(place)) is not Role.UNIT]
    worded += [place for place in block.headed(Role.NAME) if name_rank(block.heading(place)) == 0]
    if not (values and worded):
        return None
    name = min(worded, key=lambda place: (name_rank(block.heading(place)), role(block.heading(place)) is Role.REMARK))
    units = block.headed(Role.UNIT) or [
        place
        for place in free
        if place != name
        and place not in values
        and not all(has_number([text]) for text in texts[place])
        and _looks_like_units(texts[place])
    ]
    if len(units) > 1:
        raise ModelError(f"columns {' and '.join(map(column_letters, units[:4]))} have units; head only one Unit")
    return Columns(name, values, units[0] if units else None)
