"""Times as steps, and rates as probabilities in each."""

from __future__ import annotations

import math

from quantum.errors import Location, ModelError
from quantum.models.uml.context import Context
from quantum.models.uml.dependability.rates import ANY_PROBABILITY

_WHOLE = 1e-9


class Clock:
    def __init__(self, context: Context, step: float | None) -> None:
        """A qualitative analysis needs no step, unless the model has delays."""
        self._context, self.step = context, step
        self.rates: dict[str, float] = {}

    def steps(self, time: float, what: str, least: int = 0) -> int:
        if self.step is None:
            raise ModelError("synchronous time needs the length of a step; set the tag step of QUMAnalysis")
        count, unit = time / self.step, self._context.parameters.time_unit
        if count > 1e15:
            raise ModelError(f"{what} is more than 1e15 steps")
        if abs(count - round(count)) > min(0.01, _WHOLE * count) or round(count) < least:
            nearest = dict.fromkeys(
                f"{max(whole, least) * self.step:.12g}" for whole in (math.floor(count), math.ceil(count))
            )
            raise ModelError(
                f"{what} of {time:.10g} {unit} is {count:.10g} steps, which is no whole number"
                f"{' above 0' if least else ''}; use {' or '.join(nearest)} {unit}, or another step"
            )
        return round(count)

    def chance(self, name: str, rate: float, location: Location) -> float:
        if self._context.parameters.is_qualitative or self.step is None:
            return ANY_PROBABILITY if rate else 0.0
        self.rates[name], chance = rate, rate * self.step
        if chance > 1 + 1e-12:
            message = f"the rate times the step is {chance:.6g}, and a probability cannot be above 1; shorten the step"
            self._context.diagnostics.error(message, location)
        return min(1.0, chance)
