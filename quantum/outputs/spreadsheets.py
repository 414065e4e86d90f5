"""Rows as CSV and as a workbook. A text never becomes a formula."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime

from quantum.errors import printable

Row = Sequence[str | float | None]

_WIDTHS = 14, 70
_NO_DATE = datetime(1980, 1, 1)
"""A fixed date of creation, so that the same rows give the same bytes."""


def csv_bytes(rows: Iterable[Row]) -> bytes:
    def safe(text: str) -> str:
        """The text, with a quote before it if a spreadsheet would take it for a formula."""
        return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text

    stream = io.StringIO()
    csv.writer(stream).writerows(
        [safe(printable(cell)) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    return stream.getvalue().encode()


def workbook(sheets: Mapping[str, Sequence[Row]]) -> bytes:
    """The sheets as an XLSX file. Each sheet's first row is its heading."""
    import xlsxwriter

    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        book.set_properties({"created": _NO_DATE})
        bold, scientific = book.add_format({"bold": True}), book.add_format({"num_format": "0.000E+00"})
        for name, rows in sheets.items():
            sheet, widths = book.add_worksheet(name), dict[int, int]()
            for number, row in enumerate(rows):
                for place, value in enumerate(row):
                    if isinstance(value, str) and value:
                        sheet.write_string(number, place, _text(value), None if number else bold)
                        widths[place] = max(widths.get(place, _WIDTHS[0]), min(len(value) + 3, _WIDTHS[1]))
                    elif isinstance(value, float | int):
                        sheet.write_number(number, place, value, scientific if isinstance(value, float) else None)
            for place, width in widths.items():
                sheet.set_column(place, place, width)
            sheet.freeze_panes(1, 0)
    return stream.getvalue()


def _text(value: str) -> str:
    """The text of a cell. A space follows a last </r>, as the library writes a text between <r> and </r> as markup."""
    return printable(value) + (" " if value.endswith("</r>") else "")
