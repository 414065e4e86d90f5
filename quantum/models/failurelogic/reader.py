"""A workbook, a folder of CSV files or a Simulink file, read as tables."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from quantum import files
from quantum.errors import Location, ModelError
from quantum.models.failurelogic import spreadsheets
from quantum.models.failurelogic.rows import (
    COLUMNS,
    DEVIATIONS,
    MALFUNCTIONS,
    SETTINGS,
    TOPOLOGY,
    Tables,
    folded,
)
from quantum.models.failurelogic.settings import DIAGRAM
from quantum.models.failurelogic.topology import Topology

_DIAGRAMS, _TEXTS = (".slx", ".mdl"), (".csv", ".tsv")


@dataclass(frozen=True)
class FailureLogic:
    path: Path
    tables: Tables
    inputs: tuple[Path, ...]
    checksum: str
    tool: str


def read_failure_logic(path: Path) -> FailureLogic:
    tables, contents = Tables(), dict[Path, bytes]()
    diagrams = [] if path.is_dir() or path.suffix.lower() not in _DIAGRAMS else [path]
    if path.is_dir():
        found = sorted(entry for entry in path.iterdir() if not entry.name.startswith((".", "~$")))
        for csv_file in (entry for entry in found if entry.suffix.lower() in _TEXTS and not files.is_output(entry)):
            contents[csv_file] = files.read_bytes(csv_file, limit=files.MAX_TEXT_BYTES)
            spreadsheets.read_csv(csv_file, contents[csv_file], tables)
        if not contents:
            raise ModelError("this is a folder with no CSV file; name the model file in it", Location(str(path)))
        diagrams = [entry for entry in found if entry.suffix.lower() in _DIAGRAMS and not tables.rows[TOPOLOGY]]
    elif path.suffix.lower() in (*_TEXTS, ".xls", ".ods"):
        advice = "name the folder that holds all the tables" if path.suffix.lower() in _TEXTS else "save it as .xlsx"
        raise ModelError(f"this file cannot be read alone; {advice}", Location(str(path)))
    elif not diagrams:
        contents[path] = files.read_bytes(path)
        spreadsheets.read_workbook(path, contents[path], tables)
    for row in tables.rows[SETTINGS]:
        if folded(row["Setting"].text) == DIAGRAM and row["Value"].text:
            if tables.rows[TOPOLOGY]:
                raise row["Value"].error("the topology is given twice: as a table, and by this file; keep one")
            diagrams = [(path if path.is_dir() else path.parent) / row["Value"].text.replace("\\", "/")]
    if len(diagrams) > 1:
        raise ModelError(
            "the folder has several Simulink files; name one in the setting 'Simulink'", Location(str(path))
        )
    for diagram in diagrams:
        from quantum.models.failurelogic.simulink import read_diagram

        contents[diagram] = files.read_bytes(diagram)
        read_diagram(diagram, contents[diagram], tables)
    if not (tables.rows[TOPOLOGY] or tables.diagnostics.errors):
        raise ModelError(
            f"there is no topology; add a table headed {', '.join(COLUMNS[TOPOLOGY])}", Location(str(path))
        )
    tables.diagnostics.stop_on_errors()
    checksum = hashlib.sha256(b"".join(contents.values())).hexdigest()
    return FailureLogic(path, tables, tuple(contents), checksum, "Simulink" if diagrams else "Failure-logic tables")


def outline(source: FailureLogic) -> dict[str, Any]:
    """A summary of the components and connections that were read. It needs no annotations."""
    topology, rows = Topology(source.tables), source.tables.rows
    source.tables.diagnostics.stop_on_errors()
    connections = [
        {"from": "-".join(origin), "to": "-".join(port)}
        for port, origins in topology.feeds.items()
        for origin in origins
    ]
    counts = {"components": len(topology.components), "connections": len(connections)}
    return {
        "format_version": 1,
        "model": source.path.name,
        "tool": source.tool,
        "counts": counts | {"malfunctions": len(rows[MALFUNCTIONS]), "deviations": len(rows[DEVIATIONS])},
        "components": topology.components,
        "connections": connections,
        "warnings": [str(warning) for warning in source.tables.diagnostics.warnings],
    }
