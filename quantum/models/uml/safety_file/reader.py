"""Reads a safety file as far as its syntax goes. No name is looked up, and the design is not opened."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from quantum import files
from quantum.errors import Diagnostics, Location, ModelError, printable, quoted, suggestion
from quantum.models.uml.safety_file import sections
from quantum.models.uml.safety_file.contents import Entry, SafetyFile
from quantum.models.uml.safety_file.toml_nodes import Node, root_node
from quantum.models.uml.safety_file.toml_syntax import BACKSLASH_HINT

FORMAT = 1
MAX_BYTES = 4 << 20

_TABLES = (
    "parameters",
    "hazards",
    "failures",
    "events",
    "guards",
    "actions",
    "attributes",
    "choices",
    "stereotypes",
    "design",
)

_Read = TypeVar("_Read")


def is_safety_file(path: Path) -> bool:
    return path.suffix.lower() == ".toml"


def read_safety_file(path: Path) -> SafetyFile:
    """Reads a safety file and its rates table. Raises one error with every problem of both."""
    diagnostics, data = Diagnostics(), files.read_bytes(path, MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise ModelError(f"it is larger than {MAX_BYTES >> 20} MB, the limit for a safety file", Location(str(path)))
    text = files.decoded(data).lstrip("\N{ZERO WIDTH NO-BREAK SPACE}")
    if files.is_in_code_page(data) and files.looks_garbled(text):
        diagnostics.warn(files.GUESSED, Location(str(path)))
    root = root_node(text, str(path), diagnostics)
    _check_format(root)
    keys, tables = _top_level(root)

    def read(nodes: Mapping[str, Node], key: str, reader: Callable[[Node], _Read]) -> _Read | None:
        if key in nodes:
            with diagnostics.at(nodes[key].location):
                return reader(nodes[key])
        return None

    if "model" not in keys:
        _report_missing_model(root)
    design = read(keys, "model", lambda node: _design(node, path.parent))
    rates_table = read(keys, "rates", lambda node: _file(node, path.parent) if node.text() else None)
    settings, parameters = sections.settings(keys), read(tables, "parameters", sections.parameters) or ()
    _warn_of_misplaced_settings(parameters, keys, diagnostics)
    contents = SafetyFile(
        path=path,
        data=data,
        design=design or path,
        rates_table=rates_table,
        system=read(keys, "system", lambda node: node.entry("system", node.text()) if node.text() else None),
        settings=settings,
        parameters=_with_rates(parameters, rates_table, diagnostics) if rates_table else parameters,
        hazards=read(tables, "hazards", sections.hazards) or (),
        failures=read(tables, "failures", sections.failures) or (),
        events=read(tables, "events", sections.bindings) or (),
        guards=read(tables, "guards", sections.bindings) or (),
        actions=read(tables, "actions", sections.actions) or (),
        attributes=read(tables, "attributes", sections.attributes) or (),
        choices=read(tables, "choices", sections.choices) or (),
        stereotypes=read(tables, "stereotypes", sections.stereotypes) or (),
        inventory=read(tables, "design", sections.inventory),
    )
    diagnostics.stop_on_errors()
    return replace(contents, warnings=tuple(diagnostics.warnings))


def _check_format(root: Node) -> None:
    """Checks the file's format before all else, as the keys of a later format would only seem wrong."""
    for node in root.children():
        if node.key.casefold() == "format" and (version := node.quantity()) not in (str(FORMAT), f"{FORMAT}.0"):
            raise node.error(
                f"the file has format {quoted(version)}, and this version reads format {FORMAT}; upgrade quantum"
            )


def _top_level(root: Node) -> tuple[dict[str, Node], dict[str, Node]]:
    """The top-level keys and tables. They are told apart by their values, since `events` is one of each."""
    keys, tables = {}, {}
    for node in root.children():
        name = node.key.casefold()
        if name == "rates" and node.is_table:
            node.report('named values go in [parameters]; rates = "FILE" names a workbook or CSV file of them')
        elif name == "design" and isinstance(node.value, str):
            node.report("the design's file is named by the key 'model'")
        elif node.is_table or (name in _TABLES and name not in sections.SETTINGS):
            tables[node.key] = node.value
        else:
            keys[node.key] = node.value
    return (
        replace(root, value=keys).fields(sections.TOP_LEVEL_KEYS),
        replace(root, value=tables).fields(_TABLES, "table"),
    )


def _report_missing_model(root: Node) -> None:
    below = [line for path, line in root.keys.lines.items() if len(path) > 1 and path[-1].casefold() == "model"]
    advice = f"move line {below[0]}" if below else 'write model = "FILE"'
    root.diagnostics.error(f"no design is named; {advice} above the first [table]", Location(root.file, 1))


def _design(node: Node, folder: Path) -> Path:
    path = _file(node, folder)
    if is_safety_file(path):
        raise node.error("this names a safety file; name the design, as the CASE tool exported it")
    return path


def _file(node: Node, folder: Path) -> Path:
    name = node.text()
    if printable(node.value) != node.value:  # "designs\new.uml" is valid TOML, with a line break in it
        raise node.error(BACKSLASH_HINT)
    if not name:
        raise node.error("the file's name is empty")
    path, near = folder / name.replace("\\", "/"), ""
    with suppress(OSError):
        if path.is_file():
            return path
        if path.is_dir():
            raise node.error(f"{quoted(name)} is a folder; name the file in it")
        near = suggestion(path.name, (other.name for other in path.parent.iterdir() if not is_safety_file(other)))
    advice = near if "did you mean" in near else "; the path starts from the folder of the safety file"
    raise node.error(f"there is no file {quoted(name)}{advice}")


def _warn_of_misplaced_settings(
    parameters: tuple[Entry, ...], keys: Mapping[str, Node], diagnostics: Diagnostics
) -> None:
    unset = {name.casefold() for name in ("missionTime", "timeUnit", "semantics") if name not in keys}
    for entry in parameters:
        if entry.key.casefold() in unset:
            message = f"'{entry.key}' is only a parameter here; as a setting it belongs above the first [table]"
            diagnostics.warn(message, entry.location)


def _with_rates(parameters: tuple[Entry, ...], table: Path, diagnostics: Diagnostics) -> tuple[Entry, ...]:
    from quantum.models.uml.safety_file.rates.table import read_rates_table

    merged = {entry.key: entry for entry in parameters}
    with diagnostics.at(Location(str(table))):
        for entry in read_rates_table(table, list(merged), diagnostics):
            if merged.setdefault(entry.key, entry) is not entry:
                message = f"this replaces the value {quoted(entry.text)} of the rates table ({entry.location})"
                diagnostics.warn(message, merged[entry.key].location)
    return tuple(merged.values())
