"""The probability that a sum of exponential delays is at most a given time.

The Laplace transform is inverted along the path of steepest descent through its saddle point. There the integrand is
real and positive, so tiny probabilities keep their relative accuracy, whatever the rates and however often they repeat.
With time scaled to 1, that path is the set of s = x + iy with y = sum of count * arg(s + rate), over the delays and
one more of rate 0.

A sum is two arrays, of its distinct rates and of how often each occurs, with the rate 0 first. Sums lie end to end,
each from its entry of `starts`. Newton's method finds the saddle and the path, and the trapezoid rule halves its
spacing until two grids agree.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import accumulate

import numpy as np

from quantum.engine.kernels import Floats, Ints, kernel
from quantum.errors import ModelError

_TOLERANCE = 1e-6
"""How far two grids may differ. The trapezoid rule converges so fast here that the finer is far more accurate."""


@kernel
def _on_path(rates: Floats, counts: Floats, y: float, x: float, right: float) -> float:
    """The real part of the path at height y, by Newton's method from x. It lies left of `right`."""
    left = -math.inf
    for _ in range(200):
        excess, slope = -y, 0.0
        for pole in range(len(rates)):
            offset = x + rates[pole]
            excess += counts[pole] * math.atan2(y, offset)
            slope += counts[pole] * y / (offset * offset + y * y)
        if excess > 0:
            left = x
        else:
            right = x
        step = excess / slope
        if abs(step) < 1e-7 + 1e-14 * abs(x):
            return x + step
        x += step
        if not left < x < right:
            x = (left + right) / 2
    return math.nan


@kernel
def _exponent(rates: Floats, counts: Floats, x: float, y: float) -> float:
    exponent = x - math.log(math.hypot(x, y))
    for pole in range(1, len(rates)):
        exponent -= counts[pole] * math.log(math.hypot(1 + x / rates[pole], y / rates[pole]))
    return exponent


@kernel
def _invert(rates: Floats, counts: Floats) -> float:
    saddle, curvature = 1.0, 1.0
    for _ in range(200):
        slope = curvature = 0.0
        for pole in range(len(rates)):
            slope += counts[pole] / (saddle + rates[pole])
            curvature += counts[pole] / (saddle + rates[pole]) ** 2
        step = slope * (slope - 1) / curvature
        saddle += step
        if step < 1e-13 * saddle:
            break
    height = 0.0
    for count in counts:
        height += math.pi * count
    peak = _exponent(rates, counts, saddle, 0.0)
    spacing, stride, total, coarse = 0.25 / math.sqrt(curvature), 1, 0.5, 0.0
    for _ in range(12):
        y, x = spacing, saddle
        while y < height * (1 - 1e-9):
            x = _on_path(rates, counts, y, x, saddle)
            value = math.exp(_exponent(rates, counts, x, y) - peak)
            total += value
            if not value > 1e-13:
                break
            y += stride * spacing
        if abs(total * spacing - coarse) < _TOLERANCE * coarse:
            return math.exp(peak) * total * spacing / math.pi
        coarse = total * spacing
        spacing, stride = spacing / 2, 2
    return math.nan


@kernel
def _invert_all(starts: Ints, rates: Floats, counts: Floats, results: Floats) -> None:
    for index in range(len(results)):
        first, last = starts[index], starts[index + 1]
        results[index] = _invert(rates[first:last], counts[first:last]) if last > first + 1 else 1.0


def within(delays: Sequence[Mapping[float, int]], time: float) -> Floats:
    """The probability that each sum of delays is at most the time. A sum is its rates and how often each occurs."""
    if time == 0:
        return np.array([not delay for delay in delays], np.float64)
    starts = np.array(list(accumulate((len(delay) + 1 for delay in delays), initial=0)), np.int64)
    rates = time * np.array([rate for delay in delays for rate in (0, *delay)], np.float64)
    counts = np.array([count for delay in delays for count in (1, *delay.values())], np.float64)
    results = np.zeros(len(delays))
    _invert_all(starts, rates, counts, results)
    if np.isnan(results).any():
        raise ModelError("the probability of a path did not converge; use '--paths 0' to go without paths")
    return np.minimum(results, 1.0)
