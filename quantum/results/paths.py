"""Runs to a hazard, step by step."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Transition:
    """A component's change of state, with the names of its segments and those of them that are basic events."""

    component: str
    source: str
    target: str
    names: tuple[str, ...]
    basic: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Message:
    name: str
    sender: str
    receiver: str
    is_call: bool
    operation: str = ""
    is_assumed: bool = False
    """Whether it is no message, but an outcome that an open design leaves to its surroundings."""


Step = tuple[Transition | Message, ...]
"""A timed transition and all that follows in the same instant. A path's first step is the start of the system."""


@dataclass(frozen=True, slots=True)
class Stretch:
    steps: tuple[Step, ...]
    repeats: int = 1

    @property
    def transitions(self) -> list[Transition]:
        return [item for step in self.steps for item in step if isinstance(item, Transition)]


@dataclass(frozen=True, slots=True)
class Path:
    """A run to the hazard, with its probability within the mission time. A long one has its loops folded."""

    stretches: tuple[Stretch, ...]
    probability: float

    @property
    def events(self) -> tuple[str, ...]:
        """Its basic events in order, with every repetition."""
        return tuple(
            name
            for stretch in self.stretches
            for transition in stretch.transitions * stretch.repeats
            for name in transition.basic
        )
