"""Looks up what the safety file says of an event, a guard or an action, and reports the entries that fit nothing."""

from __future__ import annotations

import difflib
import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from quantum.errors import Diagnostics, quoted
from quantum.expressions.code.conditions import condition_of
from quantum.expressions.code.sends import without_arguments
from quantum.expressions.code.tokens import squeezed
from quantum.models.uml.safety_file.contents import Entry, SafetyFile
from quantum.models.uml.structure.components import Component, spelling

ALL_OTHERS = "*"
_THIS = re.compile(r"^(this|self)\s*(->|\.)\s*")


def is_word(entry: Entry | None, word: str) -> bool:
    return entry is not None and entry.text.strip().casefold() == word


def qualified(component: Component, name: str) -> Iterator[str]:
    """The name after each way to write the instance, from its whole path down to its classes."""
    steps = component.name.split(".")
    yield from (".".join([*steps[start:], name]) for start in range(len(steps)))
    yield from (f"{base.name}.{name}" for base in component.lineage)


def nearest_names(name: str, known: Iterable[str]) -> str:
    """A sentence ending that offers the nearest names."""
    names = list(dict.fromkeys(filter(None, known)))
    by_folded = {candidate.casefold(): candidate for candidate in reversed(names)}
    if near := difflib.get_close_matches(name.casefold()[:200], by_folded, n=3, cutoff=0.5):
        return f"; did you mean {' or '.join(quoted(by_folded[candidate]) for candidate in near)}?"
    if not names:
        return ""
    more = ", ..." if names[8:] else ""
    return f"; the design has {', '.join(map(quoted, names[:8]))}{more}"


class Table:
    """One table of the safety file. It learns the design's names from the questions that it is asked."""

    def __init__(
        self, noun: str, entries: Sequence[Entry], key: Callable[[str], str], diagnostics: Diagnostics
    ) -> None:
        self._noun, self._key, self._diagnostics = noun, key, diagnostics
        self._entries: dict[str, Entry] = {}
        self._known: dict[str, None] = {}
        self.used: set[Entry] = set()
        for entry in entries:
            with diagnostics.at(entry.location):
                if (first := self._entries.setdefault(key(entry.key), entry)) is not entry:
                    message = f"this binds the same {noun} as line {first.location.line}; keep one"
                    diagnostics.error(message, entry.location)

    def find(self, *names: str) -> Entry | None:
        """The entry for the first name that has one. The last name is the one to offer for a mistaken key."""
        if not self._entries:
            return None
        self._known[names[-1]] = None
        found = [entry for name in names if name and (entry := self._entries.get(self._key(name)))]
        self.used.update(found)
        return found[0] if found else None

    def has(self, *names: str) -> bool:
        return bool(self._entries) and any(self._key(name) in self._entries for name in names)

    def report_unused(self) -> None:
        for entry in self._entries.values():
            if entry not in self.used:
                message = f"the design has no {self._noun} {quoted(entry.key)}{nearest_names(entry.key, self._known)}"
                self._diagnostics.error(message, entry.location)


class Bindings:
    def __init__(self, file: SafetyFile, diagnostics: Diagnostics) -> None:
        named = [entry for entry in file.events if entry.key.strip() != ALL_OTHERS]
        self.other_events = next((entry for entry in file.events if entry not in named), None)
        self.events = Table("event", named, spelling, diagnostics)
        self.guards = Table("guard", file.guards, lambda text: squeezed(condition_of(text).text), diagnostics)
        self.actions = Table("action", file.actions, squeezed, diagnostics)
        names = [Entry(choice.name, "", choice.location) for choice in file.choices]
        self.choices = Table("free choice", names, spelling, diagnostics)
        self.outcomes = {entry: choice.outcomes for entry, choice in zip(names, file.choices, strict=True)}

    def action(self, statement: str) -> Entry | None:
        """A key with empty brackets binds the call whatever its arguments."""
        forms = [statement, without_arguments(statement)]
        return self.actions.find(*forms, *(_THIS.sub("", form) for form in forms), statement)

    def report_unused(self) -> None:
        for table in (self.events, self.guards, self.actions, self.choices):
            table.report_unused()
