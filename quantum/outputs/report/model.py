"""The model as it was understood, in the forms that the report can show."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

_MOST_LINES = 5000


@dataclass(frozen=True)
class Understood:
    kind: str
    pictures: Sequence[str] = ()
    tables: Mapping[str, Sequence[Sequence[str]]] = field(default_factory=dict)
    listing: str = ""
    notes: Sequence[str] = ()


def shortened(listing: str) -> str:
    lines = listing.split("\n")
    if len(lines) <= _MOST_LINES:
        return listing
    return "\n".join([*lines[:_MOST_LINES], f"({len(lines) - _MOST_LINES:,} more lines)"])
