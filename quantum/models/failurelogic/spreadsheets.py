"""The tables in CSV files and workbooks."""

from __future__ import annotations

from pathlib import Path

from quantum.formats.spreadsheets import csv_rows, csv_text, workbook_sheets
from quantum.models.failurelogic.rows import Tables, read_grid, table_headed


def read_csv(path: Path, data: bytes, tables: Tables) -> None:
    """The separator is the one with which a row has a table's headings."""
    text, grid = csv_text(path, data, tables.diagnostics), list[list[str]]()
    for separator in ",;\t|":
        rows, fault = csv_rows(path, text, separator)
        grid = [row.texts for row in rows]
        if any(map(table_headed, grid)):
            if fault:
                raise fault
            break
    read_grid(grid, str(path), path.stem, tables)


def read_workbook(path: Path, data: bytes, tables: Tables) -> None:
    for sheet in workbook_sheets(path, data, table_headed):
        read_grid([row.texts for row in sheet.rows], str(path), sheet.title, tables)
