"""What a safety file says, before any of its names is looked up in the design."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path

from quantum.errors import Location, Problem


@dataclass(frozen=True)
class Entry:
    """One `key = value` line. A TOML number or Boolean is held as text, spelt as in a tag."""

    key: str
    text: str
    location: Location


@dataclass(frozen=True)
class HazardEntry:
    name: str
    when: Entry | None
    """The hazard's condition. None where the entry only sets the tags of a hazard that the design declares."""
    tags: tuple[Entry, ...]
    """The hazard's tags maxProbability and cost."""
    location: Location


class Effect(StrEnum):
    STOPS = "stops"
    IGNORES = "ignores"
    OMITS = "omits"
    SENDS = "sends"
    ENTERS = "enters"
    HOLDS = "holds"


@dataclass(frozen=True, kw_only=True)
class FailureEntry:
    """An injected failure. It has a rate, a probability, or neither yet."""

    component: str
    name: str
    effect: Effect
    subject: str = ""
    """The event, state or attribute that the effect names."""
    value: str = ""
    """What a `holds` failure holds its attribute at."""
    rate: Entry | None = None
    probability: Entry | None = None
    repair_rate: Entry | None = None
    condition: Entry | None = None
    """The entry with the key `while`."""
    is_transient: bool = False
    location: Location
    effect_location: Location


@dataclass(frozen=True, kw_only=True)
class AttributeEntry:
    """Declares an attribute, or gives one of the design its first value, its range or its rates as an input."""

    name: str
    """A component or instance, a dot, and the attribute."""
    initial: str = ""
    range: tuple[str, str] | None = None
    rates: tuple[Entry, ...] = ()
    """The rate at which the input takes each value, with the value as the entry's key."""
    location: Location

    @property
    def is_input(self) -> bool:
        """Whether the surroundings may give it any value at any time."""
        return self.initial == "any" and not self.rates


@dataclass(frozen=True)
class ChoiceEntry:
    """Settles a free choice. Each outcome is a key, and its probability the text."""

    name: str
    outcomes: tuple[Entry, ...]
    location: Location


@dataclass(frozen=True)
class StereotypeEntry:
    element: str
    """The qualified name or the id of the element that gets the stereotype."""
    stereotype: str
    """The stereotype's name in the profile's spelling."""
    tags: Mapping[str, tuple[str, ...]]
    """The tags' values by their names in lower case, as an annotation has them."""
    location: Location


@dataclass(frozen=True)
class Inventory:
    """What the design held when the file was written."""

    instances: tuple[str, ...] = ()
    states: tuple[str, ...] = ()
    open: tuple[str, ...] = ()
    location: Location = field(default_factory=Location)


@dataclass(frozen=True, kw_only=True)
class SafetyFile:
    path: Path
    data: bytes = b""
    design: Path
    """The key `model`, from the folder of the safety file."""
    rates_table: Path | None = None
    system: Entry | None = None
    settings: tuple[Entry, ...] = ()
    """The tags of QUMAnalysis, in the profile's spelling."""
    parameters: tuple[Entry, ...] = ()
    """The entries of `[parameters]`, and those of the rates table whose names `[parameters]` does not have."""
    hazards: tuple[HazardEntry, ...] = ()
    failures: tuple[FailureEntry, ...] = ()
    events: tuple[Entry, ...] = ()
    guards: tuple[Entry, ...] = ()
    actions: tuple[Entry, ...] = ()
    attributes: tuple[AttributeEntry, ...] = ()
    choices: tuple[ChoiceEntry, ...] = ()
    stereotypes: tuple[StereotypeEntry, ...] = ()
    inventory: Inventory | None = None
    warnings: tuple[Problem, ...] = ()
