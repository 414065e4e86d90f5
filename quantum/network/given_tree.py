"""A fault tree that is given, and so has no states."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol

from quantum.errors import Diagnostics, Location
from quantum.expressions.tree import Apply, Expression, Name
from quantum.network.translation import Options


@dataclass(frozen=True)
class Definition:
    """A gate's value is a formula over names, in which at-least and cardinality begin with their bounds."""

    name: str
    value: Expression | None
    attributes: Mapping[str, str]
    location: Location
    figures: Mapping[str, Expression] = field(default_factory=dict)
    """The attributes that are numbers, with the parameters that its container sees."""


@dataclass
class GivenTree:
    path: Path
    data: bytes
    gates: dict[str, Definition] = field(default_factory=dict)
    """The gates by name, each after those that it uses."""
    events: dict[str, Definition] = field(default_factory=dict)
    houses: dict[str, Definition] = field(default_factory=dict)
    parameters: dict[str, Definition] = field(default_factory=dict)
    common_causes: dict[str, str] = field(default_factory=dict)
    """For each member of a group, the event that fails them all."""
    tops: list[str] = field(default_factory=list)
    attributes: Mapping[str, str] = field(default_factory=dict)
    diagnostics: Diagnostics = field(default_factory=Diagnostics)
    included: dict[Path, bytes] = field(default_factory=dict)

    @property
    def checksum(self) -> str:
        return hashlib.sha256(b"".join([self.data, *self.included.values()])).hexdigest()

    @property
    def inputs(self) -> tuple[Path, ...]:
        return (self.path, *self.included)


class TreeValues(Protocol):
    """The numbers of a given tree under the user's options."""

    time: float
    """NaN if nothing depends on the mission time."""
    parameters: dict[str, float]
    events: dict[str, float]
    houses: dict[str, bool]
    tops: list[str]
    """The gates to be quantified."""

    def attribute(self, definition: Definition, name: str, /) -> float | None: ...


class QuantifiableTree(Protocol):
    """What a kind of model gives the jobs if it is a fault tree, and so has no states."""

    @property
    def structure(self) -> GivenTree: ...

    @property
    def time_unit(self) -> str: ...

    def values(self, options: Options) -> TreeValues:
        """Raises `ModelError`."""

    def assumptions(self, options: Options, values: TreeValues) -> tuple[str, ...]: ...

    def as_open_psa(self, options: Options) -> bytes: ...


def names_in(expression: Expression | None) -> Iterator[str]:
    if isinstance(expression, Name):
        yield str(expression)
    elif isinstance(expression, Apply):
        for argument in expression.arguments:
            yield from names_in(argument)
