"""Implicit Euler steps, extrapolated. The cost does not depend on rate times time, but the error is an estimate.

n steps give the exact answer for a mission whose length is Erlang distributed with n phases, and they subtract
nothing. That answer is a power series in 1/n, so a few values of n give its limit.
"""

from __future__ import annotations

import numpy as np

from quantum import progress
from quantum.engine.kernels import Floats
from quantum.engine.numerics.elimination import Elimination
from quantum.engine.numerics.graph import Blocks
from quantum.engine.numerics.matrix import Estimate
from quantum.engine.numerics.question import FLUSH, Question

METHOD = "extrapolated implicit Euler (error estimated)"

_MULTIPLES = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)
_LEAST_ROUNDS = 4
_TOLERANCE = 1e-8
_SAFETY = 10


def extrapolate(question: Question, blocks: Blocks, most_work: float) -> Estimate | None:
    """The answer to the question, or None if it does not converge within so many multiplications."""
    # Too few steps would smooth away the ripple of a clock with many phases, and yet agree with each other.
    cycle, whole = blocks.depths()
    fewest = max(8, cycle**2 // 2, whole)
    system = question.system
    if fewest * sum(_MULTIPLES[:_LEAST_ROUNDS]) * (len(system.rates.columns) + system.size) > most_work:
        return None
    elimination, nothing = Elimination(system, blocks), np.zeros(system.size)
    vector, source = (nothing, question.vector) if question.is_integral else (question.vector, nothing)
    table: list[Floats] = []
    for done, multiple in enumerate(_MULTIPLES):
        steps, rounds_left = fewest * multiple, max(1, _LEAST_ROUNDS - done)
        factors = elimination.factor(most_work / rounds_left, steps / question.time)
        if factors is None:
            return None
        work = factors.work + steps * (len(factors.columns) + system.size)
        if work * rounds_left > most_work:
            return None
        most_work -= work
        progress.status(f"Solving: {steps:,} implicit steps")
        row = [factors.repeat(vector, steps / question.time, source, steps, forward=question.is_forward)]
        for order, earlier in enumerate(table, 1):
            row.append(row[-1] + (row[-1] - earlier) / (multiple / _MULTIPLES[done - order] - 1))
        if done + 1 >= _LEAST_ROUNDS:
            best, *others = (question.observe(np.maximum(values, 0)) for values in (row[-1], row[-2], table[-1]))
            error = max(float((np.abs(best - other) / np.maximum(best, FLUSH)).max()) for other in others)
            if error <= max(_TOLERANCE, question.tolerance) and best.min() > 0:
                return Estimate(np.maximum(row[-1], 0), METHOD, _SAFETY * error + 1e-10)
        table = row
    return None
