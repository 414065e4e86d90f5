"""Moves XMI files to another folder so that their references still resolve."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote

from lxml import etree

from quantum.errors import ModelError
from quantum.files import read_bytes
from quantum.formats.safe_xml import parse_xml
from quantum.models.uml.xmi.document import is_relative, local_file

Placement = Callable[[Path], Path]
"""Where a file that is referred to will be. If that is another place, the file is copied there."""


def mirrored(model: Path, folder: Path) -> Placement:
    """Files in or below the model's folder come along, so the copy can replace the original unchanged."""
    home = Path(os.path.abspath(model.parent))  # noqa: PTH100

    def place(path: Path) -> Path:
        absolute = Path(os.path.abspath(path))  # noqa: PTH100
        return folder / absolute.relative_to(home) if absolute.is_relative_to(home) else path

    return place


def address(path: Path, seen_from: Path) -> str:
    try:
        return quote(
            os.fsencode(Path(os.path.relpath(path.parent.resolve() / path.name, seen_from.parent.resolve())).as_posix())
        )
    except ValueError:  # on another drive
        return path.resolve().as_uri()


def serialised(tree: etree._ElementTree, original: bytes) -> bytes:
    """The tree as bytes, in the original's encoding and with the original's line ends."""
    is_wide = b"\0" in original[:4]
    declared = (
        found[1].decode() if (found := re.search(rb"^\s*<\?xml[^>]*encoding=.([\w.-]+)", original[:400])) else "UTF-8"
    )
    if is_wide:
        encoding = "UTF-16"
    elif declared.upper().startswith("UTF"):
        encoding = "UTF-8"
    else:
        encoding = declared
    text = etree.tostring(tree, encoding="unicode")
    if b"\r\n" in original[:4096].replace(b"\0", b""):
        text, line_end = text.replace("\n", "\r\n"), "\r\n"
    else:
        line_end = "\n"
    return f'<?xml version="1.0" encoding="{encoding}"?>{line_end}{text}{line_end}'.encode(
        encoding, "xmlcharrefreplace"
    )


class Relocation:
    def __init__(self, place: Placement) -> None:
        self.place = place
        self.contents: dict[Path, bytes] = {}
        self.sources: list[Path] = []

    def redirect(self, tree: etree._ElementTree, path: Path) -> bool:
        """Adjust the references of the file at `path` to its new place. Says whether any had to change."""
        self.sources.append(path)
        changed = False
        for node in tree.xpath("//*[@*[contains(., '#')] or (not(*) and contains(., '.uml#'))]"):
            for name, value in node.attrib.items():
                if "#" in value and name != "name":
                    words = [value] if name == "href" else value.split(" ")
                    node.set(name, " ".join(self._redirected(word, path) for word in words))
                    changed |= node.get(name) != value
            if node.text and node.tag in ("failurePatterns", "normalBehavior"):
                text, node.text = node.text, self._redirected(node.text, path)
                changed |= node.text != text
        return changed

    def _redirected(self, href: str, path: Path) -> str:
        target = local_file(href, path) if "#" in href else None
        if target is None:
            return href
        destination = self.place(target)
        if destination != target:
            self.bring(target)
        new = address(destination, self.place(path))
        return href if not is_relative(href) or new == address(target, path) else f"{new}#{href.partition('#')[2]}"

    def bring(self, path: Path) -> None:
        if any(path.samefile(known) for known in self.sources):
            return
        data = read_bytes(path)
        try:
            tree = parse_xml(data, str(path))
        except ModelError:  # not XML, so no part of a model
            self.sources.append(path)
            return
        self.contents[self.place(path)] = serialised(tree, data) if self.redirect(tree, path) else data
