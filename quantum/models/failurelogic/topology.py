"""Components, and which port feeds which. A subsystem's ports are links in such a chain."""

from __future__ import annotations

import re
from collections import defaultdict

from quantum.errors import suggestion
from quantum.models.failurelogic.rows import DEVIATIONS, TOPOLOGY, Cell, Tables, folded

Port = tuple[str, str]

_SEPARATORS = r"[-.:/\N{EN DASH}\N{EM DASH}\N{MINUS SIGN}\N{NON-BREAKING HYPHEN}]"
_NOTHING = ("", "none", "na")


def port_name(text: str) -> str:
    return folded(text).capitalize()


def split_port(text: str) -> tuple[str, str]:
    """`Power source-Out_1` as its two parts. With no port, the second is empty."""
    found = re.fullmatch(rf"(.*\S)\s*{_SEPARATORS}\s*([^\W\d].*)", text)
    return (found[1], port_name(found[2])) if found else (text, "")


class Topology:
    def __init__(self, tables: Tables) -> None:
        self.components: list[str] = []
        self.feeds: dict[Port, list[Port]] = {}
        self.cells: dict[tuple[Port, Port], Cell] = {}
        self._named: defaultdict[str, list[str]] = defaultdict(list)
        self._exact: set[str] = set()
        rows, diagnostics = tables.rows[TOPOLOGY], tables.diagnostics
        for row in rows:
            # Blocks of a diagram are distinct however alike their names are.
            self._declare(row["Component"].text, is_distinct=row["Component"].location.element.startswith("block"))
        # What only feeds others needs no row of its own.
        sources = {folded(split_port(row["Connected to"].text)[0]) for row in rows}
        for row in tables.rows[DEVIATIONS]:
            if folded(row["Component"].text) in sources:
                self._declare(row["Component"].text)
        for row in rows:
            with diagnostics.at():
                component, port, cell = (
                    self.component(row["Component"]),
                    port_name(row["Port"].text),
                    row["Connected to"],
                )
                origins = self.feeds.setdefault((component, port), []) if port else None
                if folded(cell.text) in _NOTHING:
                    continue
                name, out = split_port(cell.text)
                if origins is None:
                    raise row["Port"].error("this cell needs a port, such as In1")
                if not out:
                    raise cell.error(f"'{cell.text}' is not of the form Component-Port")
                origin = self.component(Cell(name, cell.location)), out
                if origins and origin not in origins and not cell.location.element.startswith("block"):
                    diagnostics.warn(
                        f"{component}-{port} has several sources, and gets the deviations of all", cell.location
                    )
                if origin not in origins:
                    origins.append(origin)
                self.cells[(component, port), origin] = cell

    def _declare(self, name: str, *, is_distinct: bool = False) -> None:
        if name and name not in self._exact and (is_distinct or not self._named[folded(name)]):
            self.components.append(name)
            self._exact.add(name)
            steps = name.split("/")
            for key in {folded("/".join(steps[first:])) for first in range(len(steps))}:
                self._named[key].append(name)

    def component(self, cell: Cell) -> str:
        """The component that a cell names by its path, or by as much of the path's end as tells it from the others."""
        if cell.text in self._exact:
            return cell.text
        if not cell.text:
            raise cell.error("this cell needs a component")
        found = self._named[folded(cell.text)]
        if len(found) > 1:
            raise cell.error(f"'{cell.text}' can be {' or '.join(found[:4])}; write its whole path")
        if not found:
            raise cell.error(f"the topology has no component '{cell.text}'{suggestion(cell.text, self.components)}")
        return found[0]

    def ports(self, component: str) -> list[str]:
        return [port for owner, port in self.feeds if owner == component]
