"""An Open-PSA file with its XIncludes put in place. Only local files are opened."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from pathlib import Path
from urllib.parse import unquote

from lxml import etree

from quantum.errors import Location, ModelError, quoted
from quantum.formats.safe_xml import parse_xml

MAX_DEPTH = 16
MAX_INCLUDES = 1000
MAX_INCLUDED_BYTES = 64 << 20
_MAX_NESTING = 256

_INCLUDES = ("{http://www.w3.org/2001/XInclude}include", "{http://www.w3.org/2003/XInclude}include")
_BASE = "{http://www.w3.org/XML/1998/namespace}base"
# Full XPath could take any time to evaluate.
_STEP = r"""(?:\*|[A-Za-z][\w-]*)(?:\[(?:\d{1,9}|@[A-Za-z]+=(?:'[^']*'|"[^"]*"))\])?"""
_PATH = re.compile(rf"xpointer\((/?(?:/{_STEP}){{1,32}})\)")
_POSITIONS = re.compile(r"element\(((?:/\d{1,9}){1,32})\)")


class Document:
    """An XML file with its includes in place. `read` gives the bytes of an included file. Raises `ModelError`."""

    def __init__(self, path: Path, data: bytes, read: Callable[[Path], bytes], keep_layout: bool = True) -> None:
        self.included: dict[Path, bytes] = {}
        self._path, self._read, self._keep_layout = path, read, keep_layout
        self._origins: dict[etree._Element, Path] = {}
        self._count = self._size = 0
        self.root = self._expanded(data, (path,))
        if self.included and _nesting(self.root) > _MAX_NESTING:
            message = f"with the included files, the elements are nested more than {_MAX_NESTING} deep"
            raise ModelError(message, Location(str(path)))

    def file_of(self, node: etree._Element) -> Path:
        return self._origins.get(node, self._path)

    def _expanded(self, data: bytes, chain: tuple[Path, ...]) -> etree._Element:
        """Parses `data` and puts its includes in place. `chain` leads from the model's file to the one with `data`."""
        root = parse_xml(data, str(chain[-1]), self._keep_layout).getroot()
        if len(chain) > 1:
            self._origins |= dict.fromkeys(root.iter(etree.Element), chain[-1])
        for include in list(root.iterdescendants(*_INCLUDES)):
            if next(include.iterancestors(*_INCLUDES), None) is not None:
                continue  # it is in a fallback, and those are never taken
            try:
                selected = self._selected(include, chain)
            except ModelError as error:
                raise error.located(Location(str(chain[-1]), include.sourceline or 0, "include")) from None
            for node in selected:
                include.addprevious(node)
            next(include.iterancestors()).remove(include)
        return root

    def _selected(self, include: etree._Element, chain: tuple[Path, ...]) -> list[etree._Element]:
        path = _target(include, chain[-1])
        if os.path.realpath(path) in map(os.path.realpath, chain):
            raise ModelError(f"the files include each other: {' -> '.join(file.name for file in (*chain, path))}")
        if len(chain) > MAX_DEPTH:
            raise ModelError(f"the includes are nested more than {MAX_DEPTH} deep")
        if path not in self.included:
            try:
                self.included[path] = self._read(path)
            except ModelError as error:
                raise ModelError(f"cannot include {error}") from None
        self._count += 1
        self._size += len(self.included[path])
        if self._count > MAX_INCLUDES or self._size > MAX_INCLUDED_BYTES:
            raise ModelError(f"more than {MAX_INCLUDES:,} files or {MAX_INCLUDED_BYTES >> 20} MB are included")
        root = self._expanded(self.included[path], (*chain, path))
        selected = _pointed_at(root, include.get("xpointer", "").strip())
        if selected == [root] and root.tag == "opsa-mef":
            return [node for node in root.iterchildren(etree.Element) if node.tag not in ("label", "attributes")]
        return selected


def _target(include: etree._Element, including: Path) -> Path:
    name = unquote(include.get("href", "").strip()).replace("\\", "/")
    if not name or not name.isprintable() or re.match(r"/|[A-Za-z][\w+.-]*:", name):
        raise ModelError(f"{quoted(name)} is not opened; give the path of a local file, relative to this one")
    if include.get("parse", "xml") != "xml":
        raise ModelError("only XML can be included, and not text")
    if any(node.get(_BASE) for node in (include, *include.iterancestors())):
        raise ModelError("xml:base is not supported; write the whole relative path in href")
    return including.parent / name


def _pointed_at(root: etree._Element, pointer: str) -> list[etree._Element]:
    if not pointer:
        return [root]
    if positions := _POSITIONS.fullmatch(pointer):
        path = re.sub(r"\d+", r"*[\g<0>]", positions[1])
    elif steps := _PATH.fullmatch(pointer):
        path = steps[1]
    else:
        raise ModelError(f"the pointer {quoted(pointer)} is not supported; write a path, as in xpointer(/opsa-mef/*)")
    try:
        selected: list[etree._Element] = root.xpath(path)
    except etree.XPathError:
        selected = []
    if not selected:
        raise ModelError(f"the pointer {quoted(pointer)} selects nothing")
    return selected


def _nesting(root: etree._Element) -> int:
    level, depth = [root], 0
    while level:
        level, depth = [child for node in level for child in node], depth + 1
    return depth
