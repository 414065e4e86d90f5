"""CSV files and workbooks as grids of cells."""

from __future__ import annotations

import csv
import datetime
import io
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from quantum import files
from quantum.errors import Diagnostics, Location, ModelError
from quantum.formats import archives

NO_STORED_VALUE = "(a formula with no stored value)"

_MAX_WORKBOOK_BYTES = 128 << 20
_MAX_CELLS = 5_000_000


@dataclass(frozen=True, slots=True)
class Cell:
    text: str = ""
    number_format: str = ""
    """Set only where a workbook stores a number, whose text is then in no local spelling."""
    is_date: bool = False


EMPTY = Cell()


@dataclass(frozen=True)
class Row:
    line: int
    cells: Sequence[Cell]

    @property
    def texts(self) -> list[str]:
        return [cell.text for cell in self.cells]


@dataclass(frozen=True)
class Sheet:
    title: str
    rows: Sequence[Row]


def column_letters(place: int) -> str:
    """The letters of a column: `A` for 0."""
    return (column_letters(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


def csv_text(path: Path, data: bytes, diagnostics: Diagnostics) -> str:
    text = files.decoded(data)
    if files.is_in_code_page(data) and files.looks_garbled(text):
        diagnostics.warn(files.GUESSED, Location(str(path)))
    return text


def csv_rows(path: Path, text: str, separator: str) -> tuple[list[Row], ModelError | None]:
    """The rows up to the first fault, and that fault. It counts only if the caller settles on this separator."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    rows, line = list[Row](), 1
    try:
        for texts in reader:
            rows.append(Row(line, [Cell(text) if text else EMPTY for text in texts]))
            line = reader.line_num + 1
    except csv.Error as error:
        return rows, ModelError(f"the quotes do not match ({error})", Location(str(path), reader.line_num))
    return rows, None


def workbook_sheets(path: Path, data: bytes, is_heading: Callable[[Sequence[str]], object]) -> Iterator[Sheet]:
    """A cell that is merged downwards stands in each of its rows, unless it begins in a row of headings."""
    import openpyxl

    checked = io.BytesIO()  # the library trusts a zip file's headers, so it gets a copy in which they are true
    with archives.opened(data, str(path), _MAX_WORKBOOK_BYTES) as archive, zipfile.ZipFile(checked, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(name, archive.entry(name))
    try:
        with warnings.catch_warnings(action="ignore"):
            values, written = (openpyxl.load_workbook(checked, data_only=only) for only in (True, False))
    except Exception as error:  # openpyxl has no one type for a damaged file
        raise ModelError(f"cannot read the workbook ({error}); save it again as .xlsx", Location(str(path))) from None
    for sheet in values.worksheets:
        if sheet.max_row * sheet.max_column > _MAX_CELLS:
            raise ModelError(
                "the sheet is too large; clear the cells that are not used", Location(str(path), 0, sheet.title)
            )
        formulas = written[sheet.title].iter_rows(min_row=1, min_col=1, max_row=sheet.max_row, max_col=sheet.max_column)
        grid = [[_cell(sheet.cell(cell.row or 1, cell.column or 1), cell.value) for cell in row] for row in formulas]
        for merged in sheet.merged_cells.ranges:
            left, top, _, bottom = merged.bounds
            if not is_heading([cell.text for cell in grid[top - 1]]):
                for cells in grid[top:bottom]:
                    cells[left - 1] = grid[top - 1][left - 1]
        yield Sheet(sheet.title, [Row(line, cells) for line, cells in enumerate(grid, 1)])


def _cell(stored: Any, written: Any) -> Cell:
    value = stored.value
    if value is None:
        return EMPTY if written is None else Cell(NO_STORED_VALUE)
    if type(value) in (int, float):
        return Cell(str(value), stored.number_format or "General")
    return Cell(str(value), is_date=isinstance(value, datetime.date | datetime.time | datetime.timedelta))
