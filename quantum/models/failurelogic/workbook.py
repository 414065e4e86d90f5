"""Failure-logic tables as they were read, and as a workbook to fill in."""

from __future__ import annotations

from quantum.models.failurelogic.reader import FailureLogic
from quantum.models.failurelogic.rows import COLUMNS, DEVIATIONS, MAINTENANCE, MALFUNCTIONS, SETTINGS, folded
from quantum.models.failurelogic.settings import DEFAULTS, DIAGRAM
from quantum.models.failurelogic.topology import Topology
from quantum.outputs.spreadsheets import workbook


def tables_of(source: FailureLogic | None) -> dict[str, list[list[str]]]:
    """The texts in the rows of each table, without the headings."""
    return {
        table: [
            [f"{cell.text} {cell.unit}".strip() if cell.text[-1:].isdigit() else cell.text for cell in row.values()]
            for row in (source.tables.rows[table] if source else ())
        ]
        for table in COLUMNS
    }


def filled_workbook(source: FailureLogic | None) -> bytes:
    """A workbook with all that is known, and a line to fill in for each component that lacks one.

    With no source, it is a template.
    """
    contents, components = tables_of(source), Topology(source.tables).components if source else []
    for table in (MALFUNCTIONS, DEVIATIONS, MAINTENANCE):
        named = {folded(row[0]) for row in contents[table]}
        contents[table] += [[name] for name in components if folded(name) not in named]
    given = {folded(row[0]) for row in contents[SETTINGS]}
    contents[SETTINGS] = [row for row in contents[SETTINGS] if folded(row[0]) != DIAGRAM]
    contents[SETTINGS] += [[name, value] for name, value in DEFAULTS.items() if folded(name) not in given]
    return workbook({table: [COLUMNS[table], *rows] for table, rows in contents.items()})
