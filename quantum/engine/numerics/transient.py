"""Chooses the method for a question about a span of time."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from quantum.engine.effort import DENSE_FLOPS_PER_SECOND, SPARSE_ENTRIES_PER_SECOND
from quantum.engine.numerics import elimination, implicit, squaring, uniformisation
from quantum.engine.numerics.graph import blocks
from quantum.engine.numerics.matrix import Estimate
from quantum.engine.numerics.question import Question, most_jumps
from quantum.errors import ModelError

MAX_SECONDS = 1800

_CHEAP_SECONDS = 1.0
_TRIAL_STEPS = 20_000
_SMALL_BLOCK = 2000


_patience: ContextVar[float] = ContextVar("patience", default=MAX_SECONDS)


class TooStiffError(ModelError):
    pass


@contextmanager
def patience(seconds: float) -> Iterator[None]:
    """Lowers the estimated time after which a solve gives up."""
    token = _patience.set(seconds)
    try:
        yield
    finally:
        _patience.reset(token)


def solve(question: Question, method: str | None = None) -> Estimate:
    """Answer the question. Methods with proven bounds come first, as long as they are cheap."""
    size, jumps, limit = question.system.size, question.jumps, _patience.get()
    steps = jumps + 10 * math.sqrt(jumps) + 20
    step_seconds = uniformisation.work_per_step(question) / SPARSE_ENTRIES_PER_SECOND
    sparse = steps * step_seconds if steps <= uniformisation.MAX_STEPS else math.inf
    dense = math.inf
    if size <= squaring.MAX_STATES and jumps < 1e30:
        products = math.log2(most_jumps(jumps)) * 2 * size**3 / DENSE_FLOPS_PER_SECOND
        dense = products + squaring.TAYLOR_TERMS * size * step_seconds + 1e-3
    if method == "squaring" or (method is None and dense < min(sparse, _CHEAP_SECONDS)):
        return squaring.square(question)
    is_easy = sparse < _CHEAP_SECONDS or (steps < _TRIAL_STEPS and sparse < dense)
    if method == "uniformisation" or (method is None and is_easy):
        estimate = uniformisation.Uniformisation(question).run()
        assert estimate is not None
        return estimate

    parts = blocks(question.system.rates)
    largest, budget = int(parts.sizes.max()), min(sparse, dense, limit)
    started = None
    if method is None and largest > _SMALL_BLOCK and sparse < math.inf:
        # Where everything is repaired, the geometric tail usually comes sooner than a factorisation.
        started = uniformisation.Uniformisation(question)
        if estimate := started.run(min(_TRIAL_STEPS, budget / 4 / step_seconds)):
            return estimate
    most_work = (limit if method else budget) / 4 * SPARSE_ENTRIES_PER_SECOND
    if largest <= elimination.MAX_BLOCK and (estimate := implicit.extrapolate(question, parts, most_work)):
        return estimate
    if method is None and dense <= budget:
        return squaring.square(question)
    if method is None and sparse < math.inf:
        most_steps = math.inf if sparse <= limit else limit / 6 / step_seconds
        if estimate := (started or uniformisation.Uniformisation(question)).run(most_steps):
            return estimate
    raise TooStiffError(
        f"the chain is too stiff for its size: {size:,} states, and its fastest rate times the time is {jumps:.2g}. "
        "No method converged; drop the rates of the fastest transitions so that they take no time, or shorten the time"
    )
