"""A block diagram as rows of the tables: its topology, and the annotations in its blocks' descriptions."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from quantum.errors import Location, ModelError, printable
from quantum.models.failurelogic.rows import (
    COLUMNS,
    DEVIATIONS,
    MAINTENANCE,
    MALFUNCTIONS,
    TOPOLOGY,
    Cell,
    Tables,
    folded,
)
from quantum.models.failurelogic.simulink_files import CONTROLS, INPUTS, OUTPUTS, Port, Section, root_system, type_of
from quantum.models.failurelogic.simulink_links import DataStores, unfollowed
from quantum.models.failurelogic.simulink_variants import is_choice, is_variant, possible_choices, wiring

_WIRING = ("Goto", "From", "GotoTagVisibility")
_ANNOTATION = re.compile(
    r"(malfunction|deviation|criticality|maintenance|monitor|inspection time)\b([^:=]*)[:=](.*)", re.IGNORECASE
)


def read_diagram(path: Path, data: bytes, tables: Tables) -> None:
    _Diagram(str(path), root_system(path, data), tables).read()


def _is_bypassed(block: Section) -> bool:
    return block.values.get("Commented") == "through"


def _is_left_out(block: Section) -> bool:
    return block.values.get("Commented") == "on"


class _Diagram:
    def __init__(self, file: str, root: Section, tables: Tables) -> None:
        self._file, self._tables = file, tables
        self._parents: dict[Section, Section | None] = {}
        self._feeds: defaultdict[Section, list[tuple[str, Port]]] = defaultdict(list)
        self._open_ports: defaultdict[Section, list[str]] = defaultdict(list)
        self._walk(root, None)
        self._link_without_lines()
        self._components = [block for block in self._parents if self._is_component(block)]
        self._gotos = [block for block in self._parents if type_of(block) == "Goto"]
        short = Counter(folded(self._name(block)) for block in self._components)
        self._names = {
            block: name if folded(name := self._name(block)) and short[folded(name)] == 1 else self._path(block)
            for block in self._components
        }

    def _is_component(self, block: Section) -> bool:
        is_port = self._parents[block] is not None and type_of(block) in (*INPUTS, *OUTPUTS, *CONTROLS)
        return not is_port and type_of(block) not in _WIRING and not _is_bypassed(block)

    def _name(self, block: Section) -> str:
        return " ".join(printable(block.values.get("Name", "")).split())

    def _path(self, block: Section) -> str:
        parent = self._parents[block]
        return (f"{self._path(parent)}/" if parent else "") + (self._name(block) or f"block {block.values.get('SID')}")

    def _at(self, block: Section) -> Location:
        return Location(self._file, block.line, f"block '{self._path(block)}'")

    def _warn(self, block: Section, message: str) -> None:
        self._tables.diagnostics.warn(message, self._at(block))

    def _link_without_lines(self) -> None:
        active = {block: parent for block, parent in self._parents.items() if not _is_bypassed(block)}
        stores = DataStores(active)
        for source, target in stores.links():
            self._feeds[target].append(("In1", (source, "Out1")))
        for message, block in (*stores.warnings(), *unfollowed(active)):
            self._warn(block, message)

    def _active(self, system: Section, parent: Section | None) -> list[Section]:
        """A system's blocks, less those commented out and the choices that a variant subsystem cannot take."""
        blocks = [block for block in system.all("Block") if not _is_left_out(block)]
        if parent is None or not is_variant(parent):
            return blocks
        possible = possible_choices(
            parent, [block for block in blocks if is_choice(block)], partial(self._warn, parent)
        )
        if not possible:
            self._warn(parent, "no choice of this variant subsystem is active")
        elif len(possible) > 1:
            self._warn(
                parent,
                f"the file does not say which of {', '.join(map(self._name, possible))} is active, so the outputs get "
                "the deviations of all, which is an approximation; choose one by label, or comment the others out",
            )
        return [block for block in blocks if block in possible or not is_choice(block)]

    def _walk(self, system: Section, parent: Section | None) -> None:
        blocks = self._active(system, parent)
        for block in blocks:
            self._parents[block] = parent
            for inner in block.all("System") if self._is_component(block) else ():
                self._walk(inner, block)
        for choice in filter(is_choice, blocks) if parent and is_variant(parent) else ():
            for source, (target, port) in wiring(blocks, choice, partial(self._warn, choice)):
                self._feeds[target].append((port, source))
        self._read_lines(system)

    def _read_lines(self, system: Section) -> None:
        by_name, by_id = ({block.values.get(key): block for block in system.all("Block")} for key in ("Name", "SID"))

        def end(line: Section, side: str, direction: str) -> Port | None:
            if side in line.values:
                identifier, _, port = line.values[side].rpartition("#")
                block, port = by_id.get(identifier), port.removeprefix(f"{direction.lower()}:")
            else:
                block, port = by_name.get(line.values.get(f"{side}Block", "\0")), line.values.get(f"{side}Port", "1")
            name = direction + port if port.isdigit() else port.replace(":", "").capitalize()
            return None if block is None else (block, name)

        for line in system.all("Line"):
            source = end(line, "Src", "Out")
            for branch in _branches(line):
                target = end(branch, "Dst", "In")
                if target is None or target[0] not in self._parents:
                    continue
                block, port = target
                if source is None or source[0] not in self._parents:
                    self._open_ports[block].append(port)
                    origin = f"'{self._name(source[0])}', which is commented out or inactive" if source else "no block"
                    self._warn(block, f"the line to {port} comes from {origin}, so no deviation arrives on it")
                    continue
                self._feeds[block].append((port, source))
                if "conn" in port.lower():
                    self._warn(
                        block, "a physical connection has no direction, and is read in the one that it was drawn in"
                    )

    def _sources(self, port: Port, seen: frozenset[Port] = frozenset()) -> Iterator[Port]:
        """The ports of components that a signal comes from, past Goto, From, port and commented-through blocks."""
        block = port[0]
        if self._is_component(block):
            yield port
        elif port in seen:
            return
        elif _is_bypassed(block):
            entry = port[1].replace("Out", "In").replace("Rconn", "Lconn")
            sources = [source for name, source in self._feeds[block] if name == entry]
            if not sources:
                self._warn(block, f"it is commented through, and nothing comes to {entry} to pass on to {port[1]}")
            for source in sources:
                yield from self._sources(source, seen | {port})
        elif (parent := self._parents[block]) and type_of(block) != "From":
            yield parent, CONTROLS.get(type_of(block), f"In{block.values.get('Port', '1')}")
        elif (goto := self._goto(block)) is None:
            self._tables.diagnostics.warn("no Goto block is visible with its tag", self._at(block))
        else:
            for _, source in self._feeds[goto]:
                yield from self._sources(source, seen | {port})

    def _lineage(self, block: Section) -> list[Section | None]:
        parent = self._parents[block]
        return [parent, *(self._lineage(parent) if parent else ())]

    def _goto(self, receiver: Section) -> Section | None:
        def scope(block: Section) -> Section | None:
            """The nearest declaration of the tag."""
            return next(
                (
                    declaration
                    for outer in self._lineage(block)
                    for declaration in declared
                    if self._parents[declaration] is outer
                ),
                None,
            )

        tag = receiver.values.get("GotoTag", "A")
        declared = [
            declaration
            for declaration in self._parents
            if type_of(declaration) == "GotoTagVisibility" and declaration.values.get("GotoTag", "A") == tag
        ]
        alike = [goto for goto in self._gotos if goto.values.get("GotoTag", "A") == tag]
        for visible in (
            [goto for goto in alike if self._parents[goto] is self._parents[receiver]],
            [
                goto
                for goto in alike
                if goto.values.get("TagVisibility") == "scoped" and scope(goto) is (scope(receiver) or receiver)
            ],
            [goto for goto in alike if goto.values.get("TagVisibility") == "global"],
        ):
            if len(visible) > 1:
                raise ModelError(f"several Goto blocks have the tag '{tag}'", self._at(receiver))
            if visible:
                return visible[0]
        return None

    def _add(self, table: str, block: Section, *texts: str) -> None:
        cells = (Cell(text.strip(), self._at(block)) for text in (self._names[block], *texts))
        self._tables.rows[table].append(dict(zip(COLUMNS[table], cells, strict=True)))

    def read(self) -> None:
        outputs: defaultdict[Section | None, list[tuple[str, Port]]] = defaultdict(list)
        for block, parent in self._parents.items():
            if type_of(block) in OUTPUTS:
                outputs[parent] += [(f"Out{block.values.get('Port', '1')}", source) for _, source in self._feeds[block]]
        for block in self._components:
            feeds = sorted(self._feeds[block] + outputs[block], key=lambda feed: (len(feed[0]), feed[0]))
            links = [
                (port, f"{self._names[origin]}-{out}")
                for port, source in feeds
                for origin, out in self._sources(source)
            ]
            # A port that has lost its source stays, as the logic may name it.
            linked = {port for port, _ in links}
            ports = [*self._open_ports[block], *(port for port, _ in feeds)]
            links += [(port, "") for port in dict.fromkeys(ports) if port not in linked]
            for link in links or [("", "")]:
                self._add(TOPOLOGY, block, *link)
            with self._tables.diagnostics.at(self._at(block)):
                self._annotations(block)

    def _annotations(self, block: Section) -> None:
        """Adds rows for the annotations in a block's description. Lines of another form are prose."""
        found: defaultdict[str, dict[str, tuple[str, str]]] = defaultdict(dict)
        for line in block.values.get("Description", "").splitlines():
            if match := _ANNOTATION.fullmatch(line.strip()):
                keyword, name, value = match[1].lower(), match[2].strip(), match[3]
                if folded(name) in found[keyword]:
                    raise ModelError(f"the description gives '{f'{keyword} {name}'.strip()}' twice")
                found[keyword][folded(name)] = name, value
        for name, rate in found["malfunction"].values():
            self._add(MALFUNCTIONS, block, name, rate)
        for key, (name, logic) in found["deviation"].items():
            deviation, _, port = name.rpartition("-")
            self._add(DEVIATIONS, block, deviation, port, logic, found["criticality"].pop(key, ("", ""))[1])
        for name, _ in found["criticality"].values():
            raise ModelError(f"the description has a criticality for '{name}', but no such deviation")
        if "" in found["maintenance"]:
            self._add(
                MAINTENANCE,
                block,
                *(found[key].get("", ("", ""))[1] for key in ("maintenance", "monitor", "inspection time")),
            )


def _branches(line: Section) -> Iterator[Section]:
    yield line
    for branch in line.all("Branch"):
        yield from _branches(branch)
