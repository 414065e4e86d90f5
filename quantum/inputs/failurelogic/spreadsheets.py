"""CSV files and workbooks as grids of text."""

from __future__ import annotations

import csv
import io
import warnings
import zipfile
from pathlib import Path
from typing import Any

from quantum import files
from quantum.errors import Location, ModelError
from quantum.formats import archives
from quantum.inputs.failurelogic.rows import Tables, read_grid, table_headed

_MAX_WORKBOOK_BYTES = 128 << 20
_MAX_CELLS = 5_000_000


def read_csv(path: Path, data: bytes, tables: Tables) -> None:
    """The separator is the one with which a row has a table's headings."""
    text, grid = files.decoded(data), list[list[str]]()
    if files.is_in_code_page(data) and files.looks_garbled(text):
        tables.diagnostics.warn(files.GUESSED, Location(str(path)))
    for separator in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
        try:
            grid = []
            grid.extend(reader)
        except csv.Error as error:
            if any(map(table_headed, grid)):
                raise ModelError(f"the quotes do not match ({error})", Location(str(path), reader.line_num)) from None
        if any(map(table_headed, grid)):
            break
    read_grid(grid, str(path), path.stem, tables)


def read_workbook(path: Path, data: bytes, tables: Tables) -> None:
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
        grid = [
            [_text(sheet.cell(own.row or 1, own.column or 1).value, own.value) for own in cells] for cells in formulas
        ]
        for merged in sheet.merged_cells.ranges:
            left, top, _, bottom = merged.bounds
            for row in grid[top:bottom] if not table_headed(grid[top - 1]) else ():
                row[left - 1] = grid[top - 1][left - 1]
        read_grid(grid, str(path), sheet.title, tables)


def _text(value: Any, written: Any) -> str:
    if value is None and written is not None:
        return "(a formula with no stored value)"
    return "" if value is None else str(value)
