"""What a sweep or an optimisation finds."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, slots=True)
class Point:
    """One setting of a study's parameters."""

    values: Mapping[str, float]
    probabilities: Mapping[str, float] = field(default_factory=dict)
    requirements: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """For each hazard that has a requirement, the value that is judged and its limit."""
    warnings: tuple[str, ...] = ()
    error: str = ""
    upper_bounds: tuple[str, ...] = ()
    """The hazards whose probabilities are only upper bounds, as the design is open."""


def bounded_hazards(points: Iterable[Point]) -> list[str]:
    """The hazards that have only an upper bound at any of the points."""
    return list(dict.fromkeys(name for point in points for name in point.upper_bounds))


@dataclass(frozen=True, slots=True)
class Sweep:
    points: tuple[Point, ...]
    hazards: tuple[str, ...]
    logarithmic: tuple[str, ...]
    percentiles: Mapping[str, Mapping[str, float]]
    warnings: tuple[str, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Optimum:
    best: Point
    cost: float
    is_feasible: bool
    current: Point | None
    current_cost: float
    costs: Mapping[str, float]
    on_boundary: tuple[str, ...]
    at_limit: tuple[str, ...]
    """The hazards whose requirements keep it from being better."""
    survey: tuple[Point, ...]
    logarithmic: tuple[str, ...]
    warnings: tuple[str, ...]

    def has_bounded_cost(self, point: Point) -> bool:
        """Whether the cost at the point is only an upper bound."""
        return any(self.costs[name] for name in point.upper_bounds)
