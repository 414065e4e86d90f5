"""What each failure mode does to each hazard."""

from __future__ import annotations

import math
from dataclasses import dataclass

_NARROW = 2e-3


def resolved(difference: float, noise: float) -> float:
    """A difference without the digits that the error bounds of its terms leave open."""
    if not math.isfinite(difference):
        return difference
    return float(f"{round(difference, math.floor(-math.log10(max(noise, 1e-300)))):.3g}") + 0.0


@dataclass(frozen=True, slots=True)
class Figure:
    """A probability. Without bounds it is an estimate."""

    value: float
    bounds: tuple[float, float] | None
    method: str

    @classmethod
    def between(cls, bounds: tuple[float, float], method: str) -> Figure:
        figure = cls(bounds[1], bounds, method)
        return cls(sum(bounds) / 2 if bounds[0] else 0.0, bounds, method) if figure.is_narrow else figure

    @property
    def width(self) -> float:
        return self.bounds[1] - self.bounds[0] if self.bounds else 0.0

    @property
    def is_narrow(self) -> bool:
        """Whether the figure has close bounds. If it has wide ones, the value is the upper one."""
        return self.bounds is not None and self.width <= _NARROW * self.bounds[0] + 1e-100


@dataclass(frozen=True, slots=True)
class Effect:
    """What a failure mode does to one hazard. None stands for a figure that was not computed, and `note` says why."""

    hazard: str
    lowest_order: int | None
    """The lowest order of the minimal cut sets that hold the mode, if there are any."""
    injected: Figure | None = None
    removed: Figure | None = None
    sensitivity: float | None = None
    """By how many percent the probability changes with each percent of the rate. An estimate if `removed` is one."""
    held: Figure | None = None
    """The hazard's probability with the failure injected, and again at once after each repair."""
    note: str = ""

    @property
    def figures(self) -> dict[str, Figure | None]:
        return {"injected": self.injected, "held": self.held, "removed": self.removed}


@dataclass(frozen=True, slots=True)
class FailureMode:
    name: str
    component: str
    rates: tuple[float, ...]
    probabilities: tuple[float, ...]
    effects: tuple[Effect, ...]
    """One effect for each hazard, in their order."""

    @property
    def hazards(self) -> tuple[str, ...]:
        """The hazards that the failure mode takes part in."""
        return tuple(effect.hazard for effect in self.effects if effect.lowest_order is not None)

    @property
    def lowest_order(self) -> int | None:
        return min((effect.lowest_order for effect in self.effects if effect.lowest_order is not None), default=None)
