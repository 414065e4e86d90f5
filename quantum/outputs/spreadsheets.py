"""Rows as CSV and as a workbook. A text never becomes a formula."""

from __future__ import annotations

import csv
import errno
import io
import os
import re
import zipfile
from collections.abc import Iterable, Mapping, Sequence

from lxml import etree

from quantum.errors import ModelError, printable

Row = Sequence[str | float | None]

_WIDTHS = 14, 70
_MAX_TEXT = 32_767


def csv_bytes(rows: Iterable[Row]) -> bytes:
    def safe(text: str) -> str:
        """A spreadsheet would take these beginnings for a formula."""
        return "'" * text.lstrip().startswith(("=", "+", "-", "@")) + text

    stream = io.StringIO()
    csv.writer(stream).writerows([safe(printable(own)) if isinstance(own, str) else own for own in row] for row in rows)
    return stream.getvalue().encode()


def workbook(sheets: Mapping[str, Sequence[Row]]) -> bytes:
    """Each sheet's first row is its heading."""
    import openpyxl
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book, bold = openpyxl.Workbook(), Font(bold=True)
    book.remove(book.worksheets[0])
    for name, rows in sheets.items():
        sheet, widths = book.create_sheet(name), dict[int, int]()
        for number, row in enumerate(rows, 1):
            for place, value in enumerate(row, 1):
                if isinstance(value, str) and value:
                    cell = sheet.cell(number, place, printable(value)[:_MAX_TEXT])
                    cell.data_type, widths[place] = "s", max(widths.get(place, 0), len(value) + 3)
                elif isinstance(value, float | int):
                    cell = sheet.cell(number, place, value)
                    cell.number_format = "0.000E+00" if isinstance(value, float) else "0"
        for heading in sheet[1]:
            heading.font = bold
        for place, width in widths.items():
            sheet.column_dimensions[get_column_letter(place)].width = min(max(width, _WIDTHS[0]), _WIDTHS[1])
        sheet.freeze_panes = "A2"
    stream = io.BytesIO()
    try:
        book.save(stream)
    except (OSError, etree.SerialisationError) as error:  # the library builds each sheet in a temporary file
        reason = (
            error.strerror if isinstance(error, OSError) else os.strerror(getattr(errno, str(error)[3:], errno.EIO))
        )
        raise ModelError(f"cannot write a temporary file for the workbook: {reason}") from None
    return _undated(stream)


def _undated(stream: io.BytesIO) -> bytes:
    """So that the same rows give the same bytes."""
    result = io.BytesIO()
    with zipfile.ZipFile(stream) as dated, zipfile.ZipFile(result, "w") as archive:
        for name in dated.namelist():
            data = dated.read(name)
            if name == "docProps/core.xml":
                data = re.sub(rb"<dcterms:(created|modified)\b.*?</dcterms:\1>", b"", data)
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return result.getvalue()
