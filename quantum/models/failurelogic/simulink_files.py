"""The blocks and lines of a Simulink file, in any of its formats."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from lxml import etree

from quantum import files
from quantum.errors import Location, ModelError
from quantum.formats import archives
from quantum.formats.safe_xml import parse_xml

INPUTS, OUTPUTS = ("Inport", "InportShadow"), ("Outport",)
CONTROLS = {"TriggerPort": "Trigger", "EnablePort": "Enable", "ActionPort": "Ifaction", "ResetPort": "Reset"}

_MAX_DEPTH = 200
_PART = re.compile(r"^__MWOPC_PART_BEGIN__ /(\S+).*\n", re.MULTILINE)
_ESCAPES = {"n": "\n", "t": "\t", "r": ""}


@dataclass(eq=False)
class Section:
    """A System, Block, Line or Branch, or anything else that a file nests."""

    kind: str
    line: int = 0
    values: dict[str, str] = field(default_factory=dict)
    inner: list[Section] = field(default_factory=list)

    def all(self, kind: str) -> Iterator[Section]:
        return (section for section in self.inner if section.kind == kind)


Port = tuple[Section, str]


def type_of(block: Section) -> str:
    return block.values.get("BlockType", "")


def root_system(path: Path, data: bytes) -> Section:
    whole = Location(str(path))
    if archives.is_archive(data):
        with archives.opened(data, str(path)) as archive:
            top = _from_parts(archive.entry, str(path))
    elif len(pieces := _PART.split(text := files.decoded(data))) > 1:
        parts = {name: body.partition("\n__MWOPC_")[0] for name, body in zip(pieces[1::2], pieces[2::2], strict=True)}
        top = _from_parts(lambda name: parts.get(name, "").encode(), str(path))
    else:
        top = _from_text(text, str(path))
    for model in top.inner:
        for system in model.all("System"):
            for defaults in model.all("BlockParameterDefaults"):
                for block in defaults.all("Block"):
                    if type_of(block) == "SubSystem" and (mode := block.values.get("VariantControlMode")):
                        _set_default_mode(system, mode)
            return system
    raise ModelError("the file holds no block diagram", whole)


def _set_default_mode(section: Section, mode: str) -> None:
    if type_of(section) == "SubSystem" and not section.values.get("OverrideUsingVariant"):
        section.values.setdefault("VariantControlMode", mode)
    for inner in section.inner:
        _set_default_mode(inner, mode)


def _from_parts(read: Callable[[str], bytes], file: str) -> Section:
    seen = set()

    def section(node: etree._Element, depth: int) -> Section:
        if reference := node.get("Ref") if node.tag == "System" else None:
            if reference in seen:
                raise ModelError(f"the subsystem {reference} is used twice", Location(file))
            seen.add(reference)
            node = parse_xml(read(f"simulink/systems/{reference}.xml"), file).getroot()
        if depth > _MAX_DEPTH:
            raise ModelError("the subsystems are nested too deep", Location(file))
        converted = Section(str(node.tag), 0, dict(node.items()))
        for child in node.iterchildren(etree.Element):
            if child.tag == "P":
                converted.values[child.get("Name", "")] = child.text or ""
            elif child.tag in (
                "Model",
                "Library",
                "Subsystem",
                "System",
                "Block",
                "Line",
                "Branch",
                "BlockParameterDefaults",
            ):
                converted.inner.append(section(child, depth + 1))
        return converted

    top = section(parse_xml(read("simulink/blockdiagram.xml"), file).getroot(), 0)
    try:
        defaults = read("simulink/bddefaults.xml")
    except KeyError:  # not every archive has this part
        return top
    if defaults:
        for node in parse_xml(defaults, file).getroot().iter("BlockParameterDefaults"):
            for model in top.inner:
                model.inner.append(section(node, 0))
    return top


def _from_text(text: str, file: str) -> Section:
    stack, key = [Section("")], ""
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line.startswith('"') and key:  # a long text goes on
            stack[-1].values[key] += _unquoted(line)
        elif opening := re.fullmatch(r"([\w.$]+)\s*\{", line):
            stack[-1].inner.append(Section(opening[1], number))
            stack.append(stack[-1].inner[-1])
            key = ""
            if len(stack) > _MAX_DEPTH:
                raise ModelError("the subsystems are nested too deep", Location(file, number))
        elif line == "}":
            stack.pop()
            key = ""
            if not stack:
                raise ModelError("this '}' closes nothing", Location(file, number))
        elif line and not line.startswith("#"):
            key, *value = line.split(None, 1)
            stack[-1].values[key] = _unquoted("".join(value))
        if key in ("Name", "Description") and '"' in line and not line.endswith('"'):
            raise ModelError("this text does not end with its quotation mark", Location(file, number))
    if len(stack) > 1:
        raise ModelError(f"this {stack[-1].kind} is not closed; the file is cut short", Location(file, stack[-1].line))
    return stack[0]


def _unquoted(text: str) -> str:
    return (
        re.sub(r"\\(.)", lambda found: _ESCAPES.get(found[1], found[1]), text[1:-1]) if text.startswith('"') else text
    )
