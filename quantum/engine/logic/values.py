"""A formula's value in every state, as an interval, so that a threshold can be true, false or undecided."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from quantum.engine.kernels import Flags, Floats, Ints
from quantum.engine.numerics.matrix import EPSILON, Estimate
from quantum.engine.numerics.stepping import BELOW_ONE, FLOOR
from quantum.errors import ModelError

_ABOVE_ZERO = 5e-324
_NEGLIGIBLE = 1e-100


@dataclass(frozen=True)
class Values:
    """Numbers, or whether a condition surely and whether it possibly holds."""

    lower: NDArray[Any]
    upper: NDArray[Any]

    @property
    def is_boolean(self) -> bool:
        return bool(self.lower.dtype == np.bool_)

    @property
    def is_exact(self) -> bool:
        return self.lower is self.upper or np.array_equal(self.lower, self.upper)

    @property
    def middle(self) -> Floats:
        if self.lower is self.upper:
            return self.lower.astype(np.float64)
        return np.where(self.lower == self.upper, self.lower, self.lower / 2 + self.upper / 2 + _ABOVE_ZERO)

    def verdict(self) -> bool | None:
        """True if the condition surely holds in all states, False if it surely fails in one, and otherwise None."""
        if self.lower.all():
            return True
        return None if self.upper.all() else False

    def as_numbers(self) -> Values:
        return Values(self.lower.astype(np.float64), self.upper.astype(np.float64))

    def closed(self) -> Values:
        """An upper bound of `BELOW_ONE` says only "less than 1", as no float lies between. Here it becomes 1."""
        if self.is_boolean or self.lower is self.upper:
            return self
        return Values(self.lower, np.where(self.upper == BELOW_ONE, 1.0, self.upper))

    def errors(self) -> tuple[float, float]:
        """A relative and an absolute error which together cover those of `middle`."""
        if self.is_exact:
            return 0.0, 0.0
        is_large, gaps = self.lower > _NEGLIGIBLE, self.upper - self.lower
        return float((gaps[is_large] / self.lower[is_large]).max(initial=0)), float(gaps[~is_large].max(initial=0))

    def widened(self, states: Ints | Flags, relative: float, absolute: float) -> Values:
        self.lower[states] = np.maximum(0, self.lower[states] * (1 - relative) - absolute)
        self.upper[states] = self.upper[states] * (1 + relative) + absolute
        return self

    def add(self, states: Ints | Flags | slice, estimate: Estimate, scale: float = 1.0) -> None:
        relative = estimate.relative_error + 4 * EPSILON
        self.lower[states] += np.maximum(0, estimate.values * (1 - relative)) * scale
        self.upper[states] += (estimate.values * (1 + relative) + estimate.absolute_error) * scale

    def strictly_between(self, states: Ints | Flags) -> Values:
        """Keep these states' bounds off 0 and 1, for probabilities that the graph shows to be neither."""
        self.lower[states] = np.where(
            self.lower[states] > 2 * FLOOR, np.minimum(self.lower[states], BELOW_ONE), _ABOVE_ZERO
        )
        self.upper[states] = np.clip(self.upper[states], _ABOVE_ZERO, BELOW_ONE)
        return self


def exactly(values: NDArray[Any]) -> Values:
    return Values(values, values)


def combined(operator: str, arguments: Sequence[Values]) -> Values:
    if operator == "not":
        return Values(~arguments[0].upper, ~arguments[0].lower)
    if operator == "?":
        condition, then, otherwise = arguments
        ends = []
        for pick, chosen, other in (
            (np.minimum, then.lower, otherwise.lower),
            (np.maximum, then.upper, otherwise.upper),
        ):
            ends.append(np.where(condition.lower, chosen, np.where(condition.upper, pick(chosen, other), other)))
        return Values(*ends)
    return reduce(lambda left, right: _binary(operator, left, right), arguments)


def _binary(operator: str, left: Values, right: Values) -> Values:
    match operator:
        case "and" | "min":
            return Values(np.minimum(left.lower, right.lower), np.minimum(left.upper, right.upper))
        case "or" | "max":
            return Values(np.maximum(left.lower, right.lower), np.maximum(left.upper, right.upper))
        case "<":
            return Values(left.upper < right.lower, left.lower < right.closed().upper)
        case "<=":
            return Values(left.closed().upper <= right.lower, left.lower <= right.upper)
        case ">" | ">=":
            return _binary(operator.replace(">", "<"), right, left)
        case "==":
            return _binary("and", _binary("<=", left, right), _binary(">=", left, right))
        case "!=":
            return combined("not", [_binary("==", left, right)])
    calculate = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}.get(operator)
    if calculate is None:
        raise ModelError(f"'{operator}' cannot be applied to the value of a P, R or S operator")
    left, right = left.closed(), right.closed()
    pairs = [(a, b) for a in (left.lower, left.upper) for b in (right.lower, right.upper)]
    with np.errstate(all="ignore"):
        corners = np.array([calculate(a, b) for a, b in pairs], np.float64)
    if operator in ("*", "/"):  # a result that is too small for a float must not pass for 0
        signs = np.array([np.sign(a) * np.sign(b) for a, b in pairs])
        corners = np.where(corners == 0, signs * _ABOVE_ZERO, corners)
    if operator == "/":
        corners[:, (right.lower <= 0) & (right.upper >= 0)] = np.nan
    lower, upper = corners.min(axis=0), corners.max(axis=0)
    # Rounding outwards, except where both sides are known exactly.
    is_rounded = (left.lower != left.upper) | (right.lower != right.upper)
    lower = np.where(is_rounded & (lower != 0), np.nextafter(lower, -np.inf), lower)
    upper = np.where(is_rounded & (upper != 0), np.nextafter(upper, np.inf), upper)
    return Values(np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper))
