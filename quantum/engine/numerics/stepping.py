"""A given number of steps in discrete time.

The choices of state s are the sparse rows firsts[s] to firsts[s + 1]. A step gives each moving state the value of its
best choice, and the two rows of `vectors` take turns as its input and its output. Where no choice is free and the steps
are many, a dense matrix is squared instead.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from quantum import progress
from quantum.engine import effort
from quantum.engine.kernels import Flags, Floats, Indices, Ints, kernel
from quantum.engine.numerics import squaring
from quantum.engine.numerics.choices import Choices
from quantum.engine.numerics.matrix import EPSILON, Estimate, Matrix
from quantum.engine.numerics.question import FLUSH
from quantum.errors import ModelError

STEP_BY_STEP = "step by step"
BELOW_ONE = 1 - EPSILON / 2
FLOOR = 1e-290
"""What is not zero is kept at least this large."""

_MAX_WORK = 2e12
_MAX_STEPS = 4e8
_WORK_PER_SLICE = 50_000_000
_DENSE_SPEEDUP = 100


@kernel
def _steps(
    firsts: Ints, starts: Ints, columns: Indices, chances: Floats, gains: Floats, moving: Ints, sign: float,
    is_probability: bool, vectors: Floats, count: int,
) -> None:  # fmt: skip
    """Take steps from vectors[0], where an even count also ends. A probability is 0 or 1 only if it truly is."""
    for step in range(count):
        now, then = vectors[step & 1], vectors[1 - (step & 1)]
        for state in moving:
            best = -math.inf
            for choice in range(firsts[state], firsts[state + 1]):
                value, least, most = gains[choice], 1.0, 0.0
                for entry in range(np.uint64(starts[choice]), np.uint64(starts[choice + 1])):
                    following = now[np.uint32(columns[entry])]
                    value += chances[entry] * following
                    least, most = min(least, following), max(most, following)
                if most > 0:
                    value = max(value, FLOOR)
                if is_probability:
                    value = 1.0 if least == 1 else min(value, BELOW_ONE)
                best = max(best, sign * value)
            then[state] = sign * best


def rounding(rows: Matrix, steps: int, terms: float = 0.0) -> float:
    return steps * EPSILON * (2 + terms + math.sqrt(np.diff(rows.starts).max()))


def _work(choices: Choices) -> int:
    return len(choices.rows.columns) + 4 * choices.size


def is_worth_squaring(choices: Choices, states: Ints, steps: int) -> bool:
    dense = 2 * len(states) ** 3 * math.log2(steps) / _DENSE_SPEEDUP
    return len(states) <= squaring.MAX_STATES and steps * _work(choices) > max(dense, 1e6)


def steps_per_slice(choices: Choices, steps: int) -> int:
    """How many steps to take at once, which is an even number.

    Raises `ModelError` if all the steps would take too long, or gather too much rounding.
    """
    if steps > _MAX_STEPS or steps * _work(choices) > _MAX_WORK:
        raise ModelError(f"{steps:,} steps are too many for {choices.size:,} states; use fewer or longer steps")
    return 2 + 2 * (_WORK_PER_SLICE // _work(choices))


def after_steps(
    choices: Choices, moving: Flags, final: Floats, stopped: Floats, steps: int, *,
    gains: Floats | None = None, is_probability: bool = False, maximise: bool = True,
) -> Estimate:  # fmt: skip
    """The gains of the choices taken, plus `stopped` on meeting a state that does not move, or else `final`."""
    rows, states = choices.rows, np.flatnonzero(moving)
    gains = np.zeros(rows.size) if gains is None else gains
    arrays = choices.firsts, rows.starts, rows.columns, rows.values, gains, states, 1.0 if maximise else -1.0
    if steps == 0:
        return Estimate(final, STEP_BY_STEP)
    first = np.stack([final, stopped])
    _steps(*arrays, is_probability, first, 1)
    vectors, done = np.stack([first[1], first[1]]), 1
    if np.all(np.diff(choices.firsts)[states] == 1) and is_worth_squaring(choices, states, steps):
        only_choices, result = choices.firsts[states], np.where(moving, 0, stopped)
        dense = Powers(rows, states, only_choices, steps - 1)
        result[states] = dense.expected(vectors[0, states], (gains + rows @ result)[only_choices])
        return dense.estimate(result)

    at_once = steps_per_slice(choices, steps)
    while done < steps:
        count = min(steps - done, at_once, 2 * done)
        effort.spend(entries=2 * count * _work(choices))
        _steps(*arrays, is_probability, vectors, count)
        done += count
        if count & 1:
            vectors = vectors[::-1]
        elif np.array_equal(*vectors):
            break
        progress.status(f"Solving: step {done:,} of {steps:,}")
    return Estimate(vectors[0], STEP_BY_STEP, rounding(rows, steps))


class Powers:
    """So many steps among some states, each by one row, in a number of dense products that grows with the logarithm."""

    def __init__(self, rows: Matrix, states: Ints, chosen_rows: Ints, steps: int) -> None:
        self._steps, self._size = steps, len(states)
        sources, targets = (
            np.full(rows.size, self._size),
            np.full(max(rows.columns.max(), states.max(initial=0)) + 1, self._size),
        )
        sources[chosen_rows] = targets[states] = np.arange(self._size)
        matrix = np.zeros((self._size + 1, self._size + 1))
        np.add.at(matrix, (sources[rows.rows], targets[rows.columns]), rows.values)
        self._matrix = matrix[:-1]

    def _doublings(self) -> Iterator[tuple[bool, Floats]]:
        """For 1, 2, 4 and more steps: whether they are a part of the whole, and their matrix."""
        for bit in range(self._steps.bit_length()):
            progress.status(f"Solving: squaring {bit + 1} of {self._steps.bit_length()}")
            self._matrix = squaring.squared(self._matrix) if bit else self._matrix
            yield bool(self._steps >> bit & 1), self._matrix[:, :-1]

    def expected(self, final: Floats, gains: Floats) -> Floats:
        for is_part, matrix in self._doublings():
            if is_part:
                final = gains + matrix @ final
            gains = gains + matrix @ gains
        return final

    def visits(self, initial: Floats) -> Floats:
        total = np.zeros(self._size)
        for is_part, matrix in self._doublings():
            if is_part:
                total = initial + total @ matrix
            initial = initial + initial @ matrix
        return total

    def estimate(self, values: Floats) -> Estimate:
        # A value that has decayed to exp(-k) has had its error multiplied by k.
        relative = EPSILON * (8 * self._steps.bit_length() + 350) * (self._size + 8)
        return Estimate(
            values, "squaring", relative, self._steps * self._size**2 * FLUSH * max(1.0, float(values.max()))
        )
