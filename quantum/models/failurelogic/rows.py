"""The five tables, and how their rows are found in a grid of cells whatever its layout."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from quantum.errors import Diagnostics, Location, ModelError, printable

TOPOLOGY, MALFUNCTIONS, DEVIATIONS, MAINTENANCE, SETTINGS = (
    "Topology",
    "Malfunctions",
    "Deviations",
    "Maintenance",
    "Settings",
)

COLUMNS = {
    TOPOLOGY: ("Component", "Port", "Connected to"),
    MALFUNCTIONS: ("Component", "Malfunction", "Rate"),
    DEVIATIONS: ("Component", "Deviation", "Port", "Logic", "Criticality"),
    MAINTENANCE: ("Component", "Strategy", "Monitor", "Inspection time"),
    SETTINGS: ("Setting", "Value"),
}
_OPTIONAL = ("Criticality", "Monitor")
_FILLED_DOWN = {TOPOLOGY: ("Component",), MALFUNCTIONS: ("Component",), DEVIATIONS: ("Component", "Deviation", "Port")}
_OTHER_NAMES = {
    "Component": "block module componentname",
    "Port": "portid outputport",
    "Connected to": "connectedorassociatedport connectedport associatedport source",
    "Malfunction": "failuremode malfunctionname",
    "Rate": "failurerate lambda \N{GREEK SMALL LETTER LAMDA}",
    "Deviation": "deviationname outputdeviation",
    "Logic": "annotation failurelogic expression",
    "Strategy": "maintenancestrategy maintenance",
    "Monitor": "externalcomponent monitoredby",
    "Inspection time": "inspectioninterval",
    "Setting": "parameter",
}
_REMARKS = ("description", "comment", "comments", "note", "notes", "remark", "remarks", "hierarchicaldivision", "")
_UNIT = re.compile(r"(?<!\s)\s*[(\[]([^()\[\]]*)[)\]]\s*$")


def folded(name: str) -> str:
    """A name in the form in which names are compared: `Power Source_1` is `powersource1`."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", name).casefold())


_COLUMN_OF = {
    spelling: column
    for columns in COLUMNS.values()
    for column in columns
    for spelling in (folded(column), *_OTHER_NAMES.get(column, "").split())
}


@dataclass(frozen=True)
class Cell:
    text: str
    location: Location
    unit: str = ""
    """The unit that the heading of the cell's column gives."""

    def error(self, message: str) -> ModelError:
        return ModelError(message, self.location)


Row = Mapping[str, Cell]


@dataclass
class Tables:
    rows: dict[str, list[Row]] = field(default_factory=lambda: {table: [] for table in COLUMNS})
    diagnostics: Diagnostics = field(default_factory=Diagnostics)


def _letters(place: int) -> str:
    return (_letters(place // 26 - 1) if place >= 26 else "") + chr(ord("A") + place % 26)


def _clean(text: str) -> str:
    visible = "".join(letter for letter in unicodedata.normalize("NFC", text) if unicodedata.category(letter) != "Cf")
    return " ".join(printable(visible).split())


def _columns(cells: Sequence[str]) -> list[str | None]:
    return [_COLUMN_OF.get(folded(_UNIT.sub("", cell))) for cell in cells]


def table_headed(cells: Sequence[str]) -> str | None:
    found = set(_columns(cells))
    return next((table for table, columns in COLUMNS.items() if set(columns) - set(_OPTIONAL) <= found), None)


def read_grid(grid: Sequence[Sequence[str]], file: str, sheet: str, tables: Tables) -> None:
    """A row that names a table's columns begins that table. What comes before the first is a title."""
    lines = [(number, [_clean(cell) for cell in cells]) for number, cells in enumerate(grid, 1)]
    headings = [(number, table) for number, cells in lines if (table := table_headed(cells))]
    if not headings and any(any(cells) for _, cells in lines):
        meant = next((table for table in COLUMNS if folded(table)[:7] in folded(sheet)), None)
        where = Location(file, 0, f"sheet {sheet}")
        if meant:
            needed = ", ".join(column for column in COLUMNS[meant] if column not in _OPTIONAL)
            tables.diagnostics.error(f"no row has the headings {needed}", where)
        else:
            tables.diagnostics.warn("it has the headings of none of the tables, so it is left out", where)
    for (first, table), (end, _) in zip(headings, [*headings[1:], (len(lines) + 1, "")], strict=False):
        with tables.diagnostics.at(Location(file, first, f"sheet {sheet}, row {first}")):
            tables.rows[table] += _rows(table, lines[first - 1 : end - 1], Location(file, 0, sheet), tables.diagnostics)


def _rows(
    table: str, lines: Sequence[tuple[int, list[str]]], sheet: Location, diagnostics: Diagnostics
) -> Iterator[Row]:
    def at(number: int, place: int, column: str = "") -> Location:
        name = f" ({column})" if column else ""
        return Location(sheet.file, number, f"sheet {sheet.element}, row {number}, column {_letters(place)}{name}")

    first, heading = lines[0]
    places: dict[str, int] = {}
    for place, column in enumerate(_columns(heading)):
        if column in COLUMNS[table] and places.setdefault(column, place) != place:
            raise ModelError(f"two columns are headed '{column}'; keep one", at(first, place))
        if column not in COLUMNS[table] and folded(heading[place]) not in _REMARKS:
            diagnostics.warn(f"the column '{heading[place]}' is not used", at(first, place))
    units = {column: found[1].strip() for column, place in places.items() if (found := _UNIT.search(heading[place]))}
    above: dict[str, Cell] = {}
    for number, cells in lines[1:]:
        if not any(cells) or next(filter(None, cells)).startswith("# "):
            continue
        if extra := [place for place, text in enumerate(cells) if text and not "".join(heading[place : place + 1])]:
            diagnostics.error("this cell has no heading; is there a separator in a value?", at(number, extra[0]))
            continue
        row = {column: Cell("", at(number, len(heading), column)) for column in COLUMNS[table]}
        for column, place in places.items():
            row[column] = Cell("".join(cells[place : place + 1]), at(number, place, column), units.get(column, ""))
        if not any(
            cell.text for column, cell in row.items() if table == TOPOLOGY or column not in ("Component", "Port")
        ):
            above = row if row.get("Component", Cell("", sheet)).text else above
            continue  # a line of the template that was not needed
        for column in _FILLED_DOWN.get(table, ()):
            is_same = column == "Component" or row["Component"].text == above.get("Component", row[column]).text
            if not row[column].text and column in above and is_same:
                row[column] = replace(row[column], text=above[column].text)
        above = row
        yield row
