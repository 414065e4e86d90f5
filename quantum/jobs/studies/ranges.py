"""The ranges and distributions that a study gives its parameters."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from quantum.engine.kernels import Floats
from quantum.errors import Location, ModelError, suggestion
from quantum.expressions.quantities import number
from quantum.jobs.studies.points import TIME, Outline

MAX_POINTS = 1_000_000

_NORMAL_95 = 1.6448536269514722
_DISTRIBUTIONS: dict[str, Callable[[np.random.Generator, float, float, int], Floats]] = {
    "lognormal": lambda rng, median, factor, count: rng.lognormal(
        math.log(median), math.log(factor) / _NORMAL_95, count
    ),
    "loguniform": lambda rng, lower, upper, count: np.exp(rng.uniform(math.log(lower), math.log(upper), count)),
    "uniform": np.random.Generator.uniform,
    "normal": np.random.Generator.normal,
    "gamma": np.random.Generator.gamma,
    "beta": np.random.Generator.beta,
}


@dataclass(frozen=True)
class Range:
    name: str
    lower: float
    upper: float
    count: int = 0
    is_logarithmic: bool = False

    def at(self, share: float) -> float:
        if not 0 < share < 1:
            return self.upper if share > 0 else self.lower
        value = (
            self.lower * (self.upper / self.lower) ** share
            if self.is_logarithmic
            else self.lower + (self.upper - self.lower) * share
        )
        return float(f"{value:.15g}")

    def grid(self) -> list[float]:
        return [self.at(step / max(1, self.count - 1)) for step in range(self.count)]


def _split(texts: Sequence[str], outline: Outline) -> dict[str, str]:
    found: dict[str, str] = {}
    for text in texts:
        name, _, rest = map(str.strip, text.partition("="))
        name = TIME if name in ("missionTime", "mission_time") and name not in outline.values else name
        if name == TIME and outline.has_time_parameter:
            raise ModelError(f"'{TIME}' can be the mission time or the model's parameter; rename the parameter")
        if name not in outline.values:
            raise ModelError(f"there is no parameter '{name}'{suggestion(name, outline.values)}")
        if found.setdefault(name, rest) != rest:
            raise ModelError(f"'{name}' is given twice")
    return found


def ranges(texts: Sequence[str], outline: Outline, *, with_count: bool) -> list[Range]:
    syntax = "NAME=LOW:HIGH:COUNT" if with_count else "NAME=LOW:HIGH"
    found, form = [], f"{syntax}, with ':log' after it for a logarithmic scale"
    try:
        for name, text in _split(texts, outline).items():
            fields = text.removesuffix(":log").split(":")
            if len(fields) != (3 if with_count else 2) or (
                with_count and not (fields[2].strip().isdecimal() and len(fields[2]) < 9 and int(fields[2]))
            ):
                raise ModelError(f"'{name}={text}' is not of the form {form}")
            lower, upper = (number(end, outline.time_unit) for end in fields[:2])
            axis = Range(name, lower, upper, int(fields[2]) if with_count else 0, text.endswith(":log"))
            if axis.lower > axis.upper or (axis.is_logarithmic and axis.lower <= 0):
                raise ModelError(f"in '{name}={text}', LOW must be at most HIGH, and above 0 on a logarithmic scale")
            found.append(axis)
        if math.prod(axis.count for axis in found) > MAX_POINTS:
            raise ModelError(f"these are more than {MAX_POINTS:,} points")
    except ModelError as error:
        raise error.located(Location(element="--vary")) from None
    return found


def sample(texts: Sequence[str], outline: Outline, count: int, seed: int) -> list[dict[str, float]]:
    try:
        if not (2 <= count <= MAX_POINTS and seed >= 0):
            raise ModelError(f"it takes 2 to {MAX_POINTS:,} samples, and a seed that is not negative")
        rng, drawn = np.random.default_rng(seed), {}
        for name, text in _split(texts, outline).items():
            if not (match := re.fullmatch(r"(\w+)\s*\(([^,]+),([^,]+)\)", text)) or match[1] not in _DISTRIBUTIONS:
                raise ModelError(f"'{text}' is none of {', '.join(f'{family}(A, B)' for family in _DISTRIBUTIONS)}")
            try:
                drawn[name] = _DISTRIBUTIONS[match[1]](
                    rng, number(match[2], outline.time_unit), number(match[3], outline.time_unit), count
                ).tolist()
            except (ValueError, OverflowError):
                raise ModelError(f"'{text}' is no distribution with these numbers") from None
    except ModelError as error:
        raise error.located(Location(element="--uncertain")) from None
    return [dict(zip(drawn, values, strict=True)) for values in zip(*drawn.values(), strict=True)]
