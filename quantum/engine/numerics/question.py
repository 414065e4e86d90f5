"""What the transient methods are asked."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from quantum.engine.kernels import Floats
from quantum.engine.numerics.matrix import System

FLUSH = 1e-150
"""Smaller entries become zero, as products of denormal numbers are very slow."""


@dataclass(frozen=True, kw_only=True)
class Question:
    """With Q the system's generator: exp(Qt) times the vector, or its integral from 0 to t."""

    system: System
    vector: Floats
    """No entry is negative or above 1."""
    time: float
    is_integral: bool
    is_forward: bool = False
    """Whether the vector is a distribution, which multiplies from the left."""
    observe: Callable[[Floats], Floats]
    """The quantities that must be accurate. No one of them grows by more than the vector's norm does."""
    tolerance: float = 1e-10

    @cached_property
    def rate(self) -> float:
        """The rate of jumps in uniformisation. A little room keeps the jumps aperiodic."""
        return 1.02 * float(self.system.exit_rates.max()) or 1 / self.time

    @property
    def jumps(self) -> float:
        return self.rate * self.time

    def norm(self, vector: Floats) -> float:
        """The norm of the vector that no jump increases: the sum going forwards, and otherwise the maximum."""
        return float(vector.sum() if self.is_forward else vector.max())


def most_jumps(mean: float) -> float:
    """More Poisson events than this have a probability that underflows."""
    return mean + 40 * math.sqrt(mean) + 250


def poisson(mean: float) -> tuple[int, Floats, Floats]:
    """The first count k that matters, then P(N = k) and P(N > k) from there on. Before k they round to 0 and 1."""
    mode = int(mean)
    first = max(0, int(mean - 39 * math.sqrt(mean)))
    below = np.cumprod(np.arange(mode, first, -1) / mean)[::-1]
    above = np.cumprod(mean / np.arange(mode + 1, int(most_jumps(mean))))
    masses = np.concatenate([below, [1.0], above, [0.0]])
    at_least = np.cumsum(masses[::-1])[::-1]
    return first, masses[:-1] / at_least[0], at_least[1:] / at_least[0]
