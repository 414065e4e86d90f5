"""What a classical fault tree would give, and what counting in steps costs, to set beside the exact figures."""

from __future__ import annotations

import math

from quantum.results.hazards import BasicEvent, Discretisation, HazardResult


def _alone(event: BasicEvent, time: float) -> float | None:
    chances = [*(-math.expm1(-rate * time) for rate in event.rates), *event.probabilities]
    return max(chances, default=None)


def cut_set_sum(hazard: HazardResult) -> float | None:
    """The sum of the cut sets' products, in which order, duration and repair play no part."""
    chances = {name: _alone(hazard.basic_events[name], hazard.time) for cut_set in hazard.cut_sets for name in cut_set}
    known = {name: chance for name, chance in chances.items() if chance is not None}
    if len(known) < len(chances):
        return None
    return math.fsum(math.prod(known[name] for name in cut_set) for cut_set in hazard.cut_sets)


def discretisation(name: str, rate: float, step: float, steps: int) -> Discretisation:
    """By how much the probability of the event within the mission is too high."""
    chance, exact = min(1.0, rate * step), -math.expm1(-rate * step * steps)
    if chance == 1:
        excess = (1.0 if steps else 0.0) - exact
    else:
        # -log(1 - p) - p, which for a small p would be lost in the subtraction.
        gap = sum(chance**power / power for power in range(2, 8)) if chance < 1e-3 else -math.log1p(-chance) - chance
        excess = math.exp(-chance * steps) * -math.expm1(-gap * steps)
    return Discretisation(name, rate, chance, excess, excess / exact if exact else 0.0)
