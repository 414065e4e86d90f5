"""How two designs differ."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from quantum.results.hazards import HazardResult, Results


@dataclass(frozen=True, slots=True)
class CutSetChange:
    events: tuple[str, ...]
    status: Literal["both", "only_a", "only_b", "unknown"]
    """Unknown if one design has it, and the other's list is incomplete."""
    a: float
    """The cut set's probability in design A, or NaN."""
    b: float


@dataclass(frozen=True, slots=True)
class HazardChange:
    name: str
    a: HazardResult | None
    b: HazardResult | None
    safer: Literal["a", "b", "neither"] | None
    """Neither if their bounds overlap, which proves no equality. None if the probabilities cannot be compared."""
    cut_sets: tuple[CutSetChange, ...]

    @property
    def upper_bounds(self) -> tuple[str, ...]:
        """Which of A and B have only an upper bound."""
        return tuple(label for label, side in (("A", self.a), ("B", self.b)) if side and side.is_upper_bound)

    @property
    def ratio(self) -> float:
        """B's probability over A's, or NaN. An upper bound gives no ratio."""
        if self.a is None or self.b is None or self.safer is None or self.upper_bounds:
            return math.nan
        a, b = self.a.probability, self.b.probability
        if a:
            return b / a
        return math.inf if b else math.nan


@dataclass(frozen=True, slots=True)
class Comparison:
    a: Results
    b: Results
    hazards: tuple[HazardChange, ...]
    parameters: Mapping[str, tuple[float | None, float | None]]
    """The parameters that differ, with their values in A and B."""
    warnings: tuple[str, ...]
