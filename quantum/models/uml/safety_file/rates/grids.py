"""The sheets of a rates table, with clean cells and without blank rows."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from quantum import files
from quantum.errors import Diagnostics, Location, ModelError, printable
from quantum.formats import archives
from quantum.formats.spreadsheets import Cell, Row, Sheet, csv_rows, csv_text, workbook_sheets
from quantum.models.uml.safety_file.rates.headings import is_full_header
from quantum.models.uml.safety_file.rates.values import is_number

MAX_BYTES = 4 << 20
MAX_ROWS = 20_000
MAX_COLUMNS = 256

_SUFFIXES = (".xlsx", ".xlsm", ".csv", ".tsv", ".txt")
_SEPARATORS = "\t;|,="
"""The comma comes late, as it also stands in numbers."""
_SAMPLED_CHARACTERS = 50_000
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"


def read_sheets(path: Path, diagnostics: Diagnostics) -> tuple[list[Sheet], str]:
    """The sheets of a file and, if the file is text, its separator. A text file has one sheet, with no title."""
    whole, data = Location(str(path)), files.read_bytes(path, MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise ModelError(f"it is larger than {MAX_BYTES >> 20} MB, the limit for a rates table", whole)
    if path.suffix.lower() not in _SUFFIXES or data.startswith(_OLD_WORKBOOK):
        raise ModelError("this kind of file is not read; save it as .xlsx with no password, or as .csv", whole)
    if archives.is_archive(data) and data[2:3] < b"\t":  # a text may begin with PK too
        sheets, separator = list(workbook_sheets(path, data, is_full_header)), ""
    else:
        text = csv_text(path, data, diagnostics)
        separator = _separator(path, text)
        rows, fault = csv_rows(path, re.sub(r'\A"?sep=.*', "", text, flags=re.IGNORECASE), separator)
        if fault:
            raise fault
        sheets = [Sheet("", rows)]
    kept = [[row for row in sheet.rows if any(cell.text for cell in row.cells)] for sheet in sheets]
    if sum(map(len, kept)) > MAX_ROWS:
        raise ModelError(f"it has more than {MAX_ROWS:,} rows, the limit for a rates table", whole)
    return [Sheet(sheet.title, _cleaned(path, rows)) for sheet, rows in zip(sheets, kept, strict=True)], separator


def _separator(path: Path, text: str) -> str:
    if declared := re.match(r'"?sep=([^\n"])', text, re.IGNORECASE):
        return declared[1]

    def merit(separator: str) -> tuple[int, int]:
        rows = [row.texts for row in csv_rows(path, text[:_SAMPLED_CHARACTERS], separator)[0]]
        rows = [[_clean(cell) for cell in texts if cell] for texts in rows]
        named = [texts for texts in rows if any(re.fullmatch(r"[^\W\d][^\t;|,=]*", cell) for cell in texts)]
        return sum(any(map(is_number, texts)) or is_full_header(texts) for texts in named), sum(
            len(texts) > 1 for texts in rows
        )

    return max(_SEPARATORS, key=merit)


def _clean(text: str) -> str:
    if not text.isascii():
        text = "".join(sign for sign in unicodedata.normalize("NFC", text) if unicodedata.category(sign) != "Cf")
    text = " ".join(printable(text).split())
    # Exports write ="0.5" to keep a spreadsheet from changing a value.
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text


def _cleaned(path: Path, rows: Sequence[Row]) -> list[Row]:
    cleaned = []
    for row in rows:
        cells: list[Cell] = [replace(cell, text=_clean(cell.text)) if cell.text else cell for cell in row.cells]
        while cells and not cells[-1].text:
            cells.pop()
        if len(cells) > MAX_COLUMNS:
            raise ModelError(f"the row has more than {MAX_COLUMNS} columns", Location(str(path), row.line))
        if cells:
            cleaned.append(Row(row.line, cells))
    return cleaned
