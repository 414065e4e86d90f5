"""The least and greatest values over all ways of choosing, with no time bound, by iterating from both sides.

End components are collapsed first. The equations then have one solution, to which both sides converge.

The choices of state s are the sparse rows firsts[s] to firsts[s + 1]. A sweep gives each state, in place, the value of
its best choice. The lower and the upper vector are swept in two threads until they meet.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from quantum import progress
from quantum.engine.kernels import Flags, Floats, Indices, Ints, in_parallel, kernel
from quantum.engine.numerics import unbounded
from quantum.engine.numerics.choices import Choices
from quantum.engine.numerics.matrix import EPSILON, Estimate, Matrix, System
from quantum.errors import ModelError

MAX_WORK = 2e11
MAX_SWEEPS = 5e7

_TOLERANCE = 1e-8
_FLUSH = 1e-280
_WORK_PER_SLICE = 20_000_000


@kernel
def _sweeps(
    firsts: Ints, starts: Ints, columns: Indices, chances: Floats, states: Ints, sign: float, gains: Floats,
    vector: Floats, count: int,
) -> None:  # fmt: skip
    for _ in range(count):
        for state in states:
            best = -math.inf
            for choice in range(firsts[state], firsts[state + 1]):
                value = gains[choice]
                for entry in range(np.uint64(starts[choice]), np.uint64(starts[choice + 1])):
                    value += chances[entry] * vector[np.uint32(columns[entry])]
                best = max(best, sign * value)
            vector[state] = sign * best if sign * best > _FLUSH else 0.0


@dataclass(frozen=True)
class _Quotient:
    """The moving states, with each end component collapsed into one.

    Each choice is taken until it leaves its state, and has lost its edges to the states that do not move.
    """

    choices: Choices
    numbers: Ints
    """For each moving state, the one that stands for it."""
    gains: Floats
    losses: Floats
    """The chance of leaving the moving states with no gain."""


def _collapsed(
    model: Choices, moving: Flags, usable: Flags, free: Flags, gains: Floats, goal: Flags, staying: bool | None
) -> _Quotient:
    """`free` choices can form end components. Staying in one for ever counts as the goal, as not, or is no option."""
    blocks, inner = model.end_components(free)
    _, first, numbers = np.unique(blocks[moving], return_index=True, return_inverse=True)
    numbers = np.argsort(np.argsort(first))[numbers]
    number_of = np.full(model.size, -1)
    number_of[moving] = numbers
    rows, owners = model.rows, number_of[model.owners]
    choice_of, targets = rows.rows, number_of[rows.columns]
    leaves = targets != owners[choice_of]
    leaving = np.bincount(choice_of[leaves], rows.values[leaves], rows.size)
    kept = np.flatnonzero(usable & ~inner & (leaving > 0))
    stays = np.unique(owners[inner]) if staying is not None else np.zeros(0, np.int64)

    all_owners = np.concatenate([owners[kept], stays])
    order = np.argsort(all_owners, kind="stable")
    place = np.full(rows.size, -1)
    place[kept] = np.argsort(order)[: len(kept)]
    edges = np.flatnonzero(leaves & (targets >= 0) & (place[choice_of] >= 0))
    edges = edges[np.argsort(place[choice_of[edges]], kind="stable")]
    starts = np.searchsorted(place[choice_of[edges]], np.arange(len(order) + 1))
    matrix = Matrix(starts, targets[edges].astype(np.int32), rows.values[edges] / leaving[choice_of[edges]])
    won, lost = (gains + rows @ goal)[kept] / leaving[kept], (rows @ (~moving & ~goal))[kept] / leaving[kept]
    return _Quotient(
        Choices(np.searchsorted(all_owners[order], np.arange(len(first) + 1)), matrix),
        numbers,
        np.concatenate([won, np.full(len(stays), float(bool(staying)))])[order],
        np.concatenate([lost, np.full(len(stays), float(not staying))])[order],
    )


class Optimum:
    """The probability of leaving the moving states for the goal. `is_zero` and `is_one` come from the graph."""

    def __init__(self, model: Choices, moving: Flags, goal: Flags, *, staying: bool, maximise: bool) -> None:
        usable = moving[model.owners]
        self._moving, self._maximise = moving, maximise
        self._quotient = part = _collapsed(model, moving, usable, usable, np.zeros(len(usable)), goal, staying)
        self._can_win = part.choices.attracted(part.gains > 0, under_all=not maximise)
        self._can_lose = part.choices.attracted(part.losses > 0, under_all=maximise)
        self.is_zero, self.is_one = ~goal, goal.copy()
        self.is_zero[moving], self.is_one[moving] = ~self._can_win[part.numbers], ~self._can_lose[part.numbers]

    def probabilities(self, wanted: Flags) -> Estimate:
        """The optimal probability in each moving state."""
        lower, upper = np.where(self._can_lose, 0.0, 1.0), np.where(self._can_win, 1.0, 0.0)
        return _converge(self._quotient, lower, upper, wanted[self._moving], self._maximise, 1.0)


def reward_until(
    model: Choices, moving: Flags, finite: Flags, gains: Floats, wanted: Flags, maximise: bool
) -> Estimate:
    """The optimal reward in each moving state, by choices that keep to the states in which it is finite."""
    usable = moving[model.owners] & (model.rows @ ~finite == 0)
    part = _collapsed(model, moving, usable, usable & (gains == 0), gains, np.zeros(model.size, np.bool_), None)
    can_gain = part.choices.attracted(part.gains > 0, under_all=not maximise)
    return _converge(part, np.zeros(len(can_gain)), np.where(can_gain, np.inf, 0), wanted[moving], maximise, math.inf)


def _converge(part: _Quotient, lower: Floats, upper: Floats, wanted: Flags, maximise: bool, ceiling: float) -> Estimate:
    choices, rows = part.choices, part.choices.rows
    is_open, is_wanted = lower < upper, np.zeros(choices.size, np.bool_)
    is_wanted[part.numbers[wanted]] = True
    states = np.flatnonzero(is_open)
    if not (is_open & is_wanted).any():
        return Estimate(lower[part.numbers], "graph search")
    errors = np.zeros(choices.size)
    if np.all(np.diff(choices.firsts)[states] == 1):
        only_choices = choices.firsts[states]
        system = choices.graph.among(states)
        left = part.losses[only_choices] + (part.gains[only_choices] if ceiling == 1 else 0)
        source = (part.gains + rows @ lower)[only_choices]
        solved = unbounded.until_leaving(System(system.rates, system.leak + left), source, is_wanted[states], ceiling)
        lower[states], errors[states] = solved.values, solved.relative_error
        return Estimate(lower[part.numbers], solved.method, errors[part.numbers], solved.absolute_error)

    arrays = choices.firsts, rows.starts, rows.columns, rows.values, states[::-1].copy(), 1.0 if maximise else -1.0
    slices = _slices(len(rows.columns) + rows.size, len(states))
    if math.isinf(ceiling):
        # Values that nearly solve the equations with a bonus on every step are above the solution without it.
        bonus, upper = float(part.gains.max()), np.zeros(choices.size)
        for count, _ in slices:
            _sweeps(*arrays, part.gains + bonus, upper, count)
            before = upper.copy()
            _sweeps(*arrays, part.gains + bonus, upper, 1)
            if (upper - before).max() <= bonus / 2:
                break
    for count, done in slices:
        in_parallel(_sweeps, [(*arrays, part.gains, side, count) for side in (lower, upper)])
        if np.all((upper - lower <= _TOLERANCE * lower + 1e20 * _FLUSH)[is_wanted]):
            errors[states] = (np.abs(upper - lower) / (upper + lower + _FLUSH))[states] + 8 * EPSILON * done
            return Estimate(
                ((lower + upper) / 2)[part.numbers], "interval iteration", errors[part.numbers], done * _FLUSH
            )
    raise AssertionError


def _slices(work: int, size: int) -> Iterator[tuple[int, int]]:
    """How many sweeps to do next, and the total after them. Raises `ModelError` when they become too many."""
    done = 0
    while done * work <= MAX_WORK and done <= MAX_SWEEPS:
        count = max(4, min(done // 4, _WORK_PER_SLICE // work))
        done += count
        progress.status(f"Solving: sweep {done:,}")
        yield count, done
    raise ModelError(f"the iteration on {size:,} states did not converge in {done:,} sweeps; use a bound on the steps")
