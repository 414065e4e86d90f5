"""How often each state is left by each choice within a number of steps, going forwards from a distribution.

The choices are sparse rows, and `policy` holds each state's present choice. Value iteration goes backwards from the
last step, and logs in `changes` where the best choice changes. The distribution then goes forwards, undoing that log.
The two rows of `vectors` take turns as the input and the output of a step.
"""

from __future__ import annotations

import math

import numpy as np

from quantum import progress
from quantum.engine import effort
from quantum.engine.kernels import Flags, Floats, Indices, Ints, doubled, kernel
from quantum.engine.numerics import stepping
from quantum.engine.numerics.choices import Choices
from quantum.engine.numerics.matrix import Estimate
from quantum.engine.numerics.question import FLUSH

_STEP, _CHANGES = range(2)
# A row of `changes`: the number of steps left from which on a state makes another choice, the state, its old choice.
_LEFT, _STATE, _OLD = range(3)
_TIE = 1 + 4e-16


@kernel
def _plan(
    firsts: Ints, starts: Ints, columns: Indices, chances: Floats, states: Ints, last: int,
    vectors: Floats, policy: Ints, changes: Ints, counts: Ints,
) -> None:  # fmt: skip
    """Find the best choices backwards in time, keeping only their changes, which are few."""
    while counts[_STEP] < last and counts[_CHANGES] + len(states) <= len(changes):
        now, then = vectors[counts[_STEP] & 1], vectors[1 - (counts[_STEP] & 1)]
        counts[_STEP] += 1
        for state in states:
            best, chosen, kept = -1.0, 0, 0.0
            for choice in range(firsts[state], firsts[state + 1]):
                value = 0.0
                for entry in range(np.uint64(starts[choice]), np.uint64(starts[choice + 1])):
                    value += chances[entry] * now[np.uint32(columns[entry])]
                if choice == policy[state]:
                    kept = value
                if value > best:
                    best, chosen = value, choice
            if best > kept * _TIE:
                change = changes[counts[_CHANGES]]
                change[_LEFT], change[_STATE], change[_OLD] = counts[_STEP], state, policy[state]
                counts[_CHANGES] += 1
                policy[state], kept = chosen, best
            then[state] = kept if kept > FLUSH else 0.0


@kernel
def _follow(
    starts: Ints, columns: Indices, chances: Floats, states: Ints, last: int,
    vectors: Floats, policy: Ints, changes: Ints, counts: Ints, taken: Floats,
) -> None:  # fmt: skip
    """Move the distribution forwards under the planned choices, and add each choice's probability to `taken`."""
    while counts[_STEP] > last:
        now, then = vectors[counts[_STEP] & 1], vectors[1 - (counts[_STEP] & 1)]
        for state in states:
            mass, now[state] = now[state], 0.0
            if mass > FLUSH:
                choice = policy[state]
                taken[choice] += mass
                for entry in range(np.uint64(starts[choice]), np.uint64(starts[choice + 1])):
                    then[np.uint32(columns[entry])] += chances[entry] * mass
        while counts[_CHANGES] and changes[counts[_CHANGES] - 1, _LEFT] == counts[_STEP]:
            counts[_CHANGES] -= 1
            policy[changes[counts[_CHANGES], _STATE]] = changes[counts[_CHANGES], _OLD]
        counts[_STEP] -= 1


def visits(choices: Choices, moving: Flags, goal: Flags, initial: Floats, steps: int) -> Estimate:
    """How often each choice is taken, under the way of choosing that makes the goal most probable."""
    rows, states = choices.rows, np.flatnonzero(moving)
    taken, policy = np.zeros(rows.size), choices.firsts[:-1].copy()
    is_free = bool(np.diff(choices.firsts)[states].max() > 1)
    if not is_free and stepping.is_worth_squaring(choices, states, steps):
        dense = stepping.Powers(rows, states, policy[states], steps)
        taken[policy[states]] = dense.visits(initial[states])
        return dense.estimate(taken)

    at_once = stepping.steps_per_slice(choices, steps)
    passes = 2 if is_free else 1
    effort.spend(entries=2 * passes * steps * (len(rows.columns) + len(states)))
    arrays = rows.starts, rows.columns, rows.values, states
    # With no free choice there is nothing to plan, so all steps count as planned.
    room, planned = (2 * len(states), 0) if is_free else (0, steps)
    changes, counts = np.zeros((room + 1, 3), np.int64), np.array([planned, 0], np.int64)
    vectors = np.stack([goal, goal]).astype(np.float64)
    while counts[_STEP] < steps:
        if counts[_CHANGES] + len(states) > len(changes):
            changes = doubled(changes)
        _plan(choices.firsts, *arrays, min(steps, counts[_STEP] + at_once), vectors, policy, changes, counts)
        progress.status(f"Finding the worst case: step {counts[_STEP]:,} of {steps:,}")
    vectors[:] = 0
    vectors[steps & 1] = initial
    while counts[_STEP]:
        _follow(*arrays, max(0, counts[_STEP] - at_once), vectors, policy, changes, counts, taken)
        progress.status(f"Solving: step {steps - counts[_STEP]:,} of {steps:,}")
    fan_in = math.sqrt(np.bincount(rows.columns).max())
    return Estimate(
        taken, stepping.STEP_BY_STEP, stepping.rounding(rows, steps, fan_in), 2.0 * steps * len(states) * FLUSH
    )
