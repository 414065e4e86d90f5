"""What is known of a design apart from its hazards: what it leaves open, what was assumed, and what it reaches."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from quantum.errors import NOWHERE, Location

SURROUNDINGS = "(surroundings)"
"""The lifeline from which outside events come."""


class OpenKind(StrEnum):
    EVENT = "event"
    GUARD = "guard"
    INPUT = "input"
    ACTION = "action"
    CHOICE = "choice"
    RATE = "rate"
    """The rate of a failure that has none yet."""

    @property
    def table(self) -> str:
        """The table of the safety file in which such an item is bound."""
        return {OpenKind.INPUT: "attributes", OpenKind.RATE: "failures"}.get(self, f"{self}s")


@dataclass(frozen=True, slots=True)
class OpenItem:
    """Something that the design leaves to its surroundings. Its name is the key that binds it in the safety file."""

    kind: OpenKind
    name: str
    location: Location = field(default=NOWHERE, compare=False)
    outcomes: tuple[str, ...] = field(default=(), compare=False)
    """The outcomes of a choice, or the values of an input."""
    does_nothing: bool = field(default=False, compare=False)
    """Whether it is an action that is taken to do nothing, so that no hazard depends on it."""

    def __str__(self) -> str:
        return f"{self.kind} {self.name}"


@dataclass(frozen=True, slots=True)
class Coverage:
    """How many of the design's states some run reaches. The states of a class count once for all its instances."""

    states: int
    unreached: tuple[str, ...]
    is_complete: bool = True
    """False if the search was cut short, so that some of the unreached states may be reachable."""

    @property
    def reached(self) -> int:
        return self.states - len(self.unreached)


@dataclass(frozen=True, slots=True)
class Changes:
    """How the design differs from the one for which the safety file was written."""

    new: tuple[str, ...]
    gone: tuple[str, ...]


Assumed = Mapping[str, tuple[str, ...]]
"""For each kind of assumption, said in one sentence, the things that it was made for."""
