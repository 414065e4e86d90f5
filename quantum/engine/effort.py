"""Counts work in seconds of a nominal machine, so that what is done within a budget is the same on every real one."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

SPARSE_ENTRIES_PER_SECOND = 1e9
DENSE_FLOPS_PER_SECOND = 1e11


class OverBudgetError(Exception):
    """The work would take more than it was allowed."""


@dataclass
class Meter:
    allowed: float = math.inf
    spent: float = 0.0

    @property
    def left(self) -> float:
        return self.allowed - self.spent


_meters: ContextVar[tuple[Meter, ...]] = ContextVar("meters", default=())


@contextmanager
def metered(allowed: float = math.inf) -> Iterator[Meter]:
    meter = Meter(allowed)
    token = _meters.set((*_meters.get(), meter))
    try:
        yield meter
    finally:
        _meters.reset(token)


def spend(seconds: float = 0.0, *, entries: float = 0.0, flops: float = 0.0) -> None:
    """Charge work to every meter. Call it before the work where possible, so that too much is not even begun."""
    seconds += entries / SPARSE_ENTRIES_PER_SECOND + flops / DENSE_FLOPS_PER_SECOND
    left = min((meter.left for meter in _meters.get()), default=math.inf)
    for meter in _meters.get():
        meter.spent += min(seconds, left)
    if seconds > left:
        raise OverBudgetError
