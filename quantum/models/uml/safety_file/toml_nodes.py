"""A TOML document's values with their places, read as the types that the safety file wants."""

from __future__ import annotations

import json
import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from quantum.errors import Diagnostics, Location, ModelError, quoted, suggestion
from quantum.models.uml.safety_file.contents import Entry
from quantum.models.uml.safety_file.toml_lines import KeyLines, KeyPath, key_lines
from quantum.models.uml.safety_file.toml_syntax import Real, parse_toml

_MAX_KEY_LENGTH = 20_000
"""Of a key with those of the tables round it, which every place below them repeats."""
_TABLE_FILE = re.compile(r"\.(xls[xm]?|ods|csv|tsv|txt)$", re.IGNORECASE)
_KINDS = {str: "a text", bool: "true or false", int: "a number", Real: "a number", list: "a list", dict: "a table"}


def _spelt(key: str) -> str:
    if re.fullmatch(r"[A-Za-z0-9_-]{1,100}", key):
        return key
    return json.dumps(key if len(key) <= 100 else f"{key[:97]}...", ensure_ascii=False)


@dataclass(frozen=True)
class Node:
    value: Any
    path: KeyPath
    file: str
    keys: KeyLines
    diagnostics: Diagnostics

    @property
    def key(self) -> str:
        return self.path[-1]

    @property
    def location(self) -> Location:
        return Location(self.file, self.keys.lines.get(self.path, 0), ".".join(map(_spelt, self.path)))

    @property
    def is_table(self) -> bool:
        return isinstance(self.value, dict)

    @property
    def is_number(self) -> bool:
        return type(self.value) in (int, Real)

    @property
    def is_written(self) -> bool:
        """False for a table that exists only because a longer key begins with its name."""
        return self.path in self.keys.written

    def error(self, message: str) -> ModelError:
        return ModelError(message, self.location)

    def report(self, message: str) -> None:
        self.diagnostics.error(message, self.location)

    def mismatch(self, wanted: str) -> ModelError:
        if isinstance(self.value, list) and self.value and all(isinstance(item, dict) for item in self.value):
            return self.error(f"this must be {wanted}, not a list of tables; a header has single brackets")
        return self.error(f"this must be {wanted}, not {_KINDS.get(type(self.value), 'a date or a time of day')}")

    def children(self) -> list[Node]:
        if not self.is_table:
            raise self.mismatch("a table")
        if sum(map(len, self.path)) > _MAX_KEY_LENGTH:
            raise self.error(f"the table's name is longer than {_MAX_KEY_LENGTH:,} characters")
        return [replace(self, value=value, path=(*self.path, key)) for key, value in self.value.items()]

    def items(self) -> list[Node]:
        """The items of a list. A single value counts as a list of one."""
        return [replace(self, value=item) for item in self.value] if isinstance(self.value, list) else [self]

    def fields(self, known: Collection[str], noun: str = "key", top_level: Iterable[str] = ()) -> dict[str, Node]:
        """The fields of a table, by their spelling in `known`. Other keys are reported, and left out."""
        spellings, found = {name.casefold(): name for name in known}, dict[str, Node]()
        misplaced = {name.casefold() for name in top_level}
        for child in self.children():
            name = spellings.get(child.key.casefold())
            if name is None and child.key.casefold() in misplaced and not child._is_slip_for(spellings):
                child.report(f"{quoted(child.key)} belongs at the top of the file, above the first [table]")
            elif name is None:
                child.report(f"unknown {noun} {quoted(child.key)}{suggestion(child.key, known)}")
            elif found.setdefault(name, child) is not child:
                child.report(f"'{name}' is given twice, also in line {found[name].location.line}; keep one")
        return found

    def _is_slip_for(self, known: Collection[str]) -> bool:
        """Whether the key is the plural of a known one, as `rates` is of `rate`, and names no file."""
        is_file = isinstance(self.value, str) and _TABLE_FILE.search(self.value.strip())
        return self.key.casefold().removesuffix("s") in known and not is_file

    def leaves(self, prefix: str = "") -> Iterator[tuple[str, Node]]:
        """The values at any depth, each by its keys joined with dots."""
        for child in self.children():
            if child.is_table and child.value:
                yield from child.leaves(f"{prefix}{child.key}.")
            else:
                yield prefix + child.key, child

    def text(self) -> str:
        if not isinstance(self.value, str):
            raise self.mismatch("a text in quotes")
        return self.value.strip()

    def quantity(self) -> str:
        if not (self.is_number or isinstance(self.value, str)):
            raise self.mismatch("a number, or a text in quotes")
        return self.scalar()

    def scalar(self) -> str:
        match self.value:
            case bool(truth):
                return "true" if truth else "false"
            case int(whole):
                if whole.bit_length() > 64:
                    raise self.error("the number is too large for an integer; write it with an exponent, as 1e20")
                return str(whole)
            case Real(digits):
                if digits.lstrip("+-") in ("nan", "inf"):
                    raise self.error(f"this must be a finite number, not {digits}")
                return digits.replace("_", "").removeprefix("+")
            case str(text):
                return text.strip()
        raise self.mismatch("a text in quotes, a number, true or false")

    def entry(self, key: str, text: str) -> Entry:
        if not text:
            raise self.error("the value is empty; fill it in, or delete the line")
        return Entry(key, text, self.location)


def root_node(text: str, file: str, diagnostics: Diagnostics) -> Node:
    keys = key_lines(text, file)
    return Node(parse_toml(text, file), (), file, keys, diagnostics)
