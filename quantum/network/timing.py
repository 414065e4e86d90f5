"""The two kinds of time in which a network can run."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from quantum.network.model import Hazard, Network


@dataclass(frozen=True)
class PlainTime:
    """The network counts time as the model does: continuously, or in the steps of a PRISM model."""

    step: None = None
    tick: float = 1
    """How much of the model's time is one unit of the chain's."""
    rates: Mapping[str, float] = field(default_factory=dict)
    late: Mapping[str, tuple[Network, Hazard]] = field(default_factory=dict)

    def duration(self, time: float) -> float:
        return time


@dataclass(frozen=True)
class SynchronousTime:
    """All components move together, once in each step of a clock."""

    step: float | None
    """The length of a step. A qualitative analysis needs none."""
    rates: Mapping[str, float]
    """The failure rates that became probabilities in each step."""
    late: Mapping[str, tuple[Network, Hazard]]
    """The hazards that are judged one step late, each in a separate network."""

    @property
    def tick(self) -> float:
        return self.step or 1

    def duration(self, time: float) -> float:
        """A time as a number of steps."""
        return round(time / self.step) if self.step else time


Timing = PlainTime | SynchronousTime
