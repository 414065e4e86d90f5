"""Which attributes the code of an open design may write, and for which of them that rules out tracking."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress

from quantum.errors import ModelError
from quantum.expressions.code.sends import calls_in
from quantum.expressions.code.statements import Branch, Simple, leaves, statements_of
from quantum.expressions.code.tokens import differs_by_language
from quantum.expressions.code.writes import maybe_written, surely_written
from quantum.expressions.parser import parse_actions
from quantum.expressions.tree import FUNCTIONS
from quantum.models.uml.structure.components import Unit
from quantum.models.uml.structure.data import Slot, find_slot
from quantum.models.uml.structure.names import Names
from quantum.models.uml.surroundings.bindings import Bindings

_READABLE_CALLS = frozenset(f"{name}()" for name in (*FUNCTIONS, "in", "failed", "spares", "since"))


def leaves_of(text: str) -> list[Simple | Branch]:
    with suppress(ModelError):  # reported where the text is bound
        return list(leaves(statements_of(text)))
    return []


def slots_like(names: Names, path: Sequence[str]) -> list[Slot]:
    """A setter or a sentence may begin the attribute's name with a capital."""
    spellings = dict.fromkeys([path[-1], path[-1][:1].lower() + path[-1][1:], path[-1].lower()])
    return [slot for last in spellings if (slot := find_slot(names, (*path[:-1], last)))][:1]


class Writers:
    def __init__(self, bindings: Bindings) -> None:
        self._bindings = bindings
        self.maybe_written: set[Slot] = set()
        self.unknown_after: dict[str, dict[Slot, None]] = {}
        """For each action, the attributes to which it may give a value that cannot be read."""
        self.written_in_guards: set[Slot] = set()

    def add(self, unit: Unit, names: Names, action_texts: Iterable[str]) -> None:
        for text in dict.fromkeys(action_texts):
            unknown = self.unknown_after.setdefault(f"{unit.name}: {text}", {})
            for leaf in leaves_of(text):
                if isinstance(leaf, Simple) and (self._bindings.action(leaf.text) or _is_worded(text)):
                    continue
                paths = maybe_written(leaf.text) if isinstance(leaf, Simple) else surely_written(leaf.condition)
                slots = [slot for path in sorted(paths) for slot in slots_like(names, path)]
                self.maybe_written.update(slots)
                if not (isinstance(leaf, Simple) and _has_known_values(leaf.text, unit)):
                    unknown |= dict.fromkeys(slots)
        for edge in unit.chart.edges:
            if re.search(r"\breturn\b|\+\+|--", edge.transition.guard):
                simple = [leaf.text for leaf in leaves_of(edge.transition.guard) if isinstance(leaf, Simple)]
                paths = {path for text in simple for path in surely_written(text)}
                self.written_in_guards |= {slot for path in paths for slot in slots_like(names, path)}

    def may_be_unknown(self, slots: Sequence[Slot]) -> bool:
        return any(slot in unknown for unknown in self.unknown_after.values() for slot in slots)


def _can_be_read(text: str) -> bool:
    with suppress(ModelError):
        parse_actions(text)
        return True
    return False


def _has_known_values(statement: str, unit: Unit) -> bool:
    has_foreign_call = any(call.bare.casefold() not in _READABLE_CALLS for call in calls_in(statement))
    is_unclear = differs_by_language(statement) and not unit.component.is_annotated
    return _can_be_read(statement) and not (has_foreign_call or is_unclear)


def _is_worded(text: str) -> bool:
    """Whether the text is QuantUM's `if ... then`, whose pieces would look like prose."""
    return bool(re.search(r"(?i)\bthen\b", text)) and _can_be_read(text)
