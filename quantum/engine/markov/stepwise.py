"""The probability of entering target states within a number of steps. With free choice, the greatest and the least."""

from __future__ import annotations

import numpy as np

from quantum.engine.kernels import Flags, Floats, Indices
from quantum.engine.markov.chain import START, Chain
from quantum.engine.numerics.choices import Choices
from quantum.engine.numerics.matrix import Estimate, Matrix
from quantum.engine.numerics.stepping import after_steps
from quantum.engine.numerics.visits import visits


def entered(chain: Chain, kept: Flags | None, moving: Flags, classes: Indices, initial: Floats, steps: int) -> Estimate:
    """For each class of target states, the probability of entering it first within the steps."""
    choices = chain.choices()
    rows = choices.rows
    if kept is not None:  # nothing moves on from the start, so what is sent there is lost
        rows = Matrix(rows.starts, np.where(kept, rows.columns, START).astype(np.int32), rows.values)
    taken = visits(Choices(choices.firsts, rows), moving, classes >= 0, initial, steps)
    edges = np.flatnonzero(classes[rows.columns] >= 0)
    flows = taken.values[np.searchsorted(rows.starts, edges, "right") - 1] * rows.values[edges]
    sums = np.bincount(classes[rows.columns[edges]], flows, int(classes.max()) + 1).astype(np.float64)
    return Estimate(sums, taken.method, taken.relative_error, taken.absolute_error)


def best_case(chain: Chain, goal: Flags, steps: int) -> float:
    moving = ~goal & (np.diff(chain.starts) > 0)
    moving[START] = False
    ends = goal.astype(np.float64)
    values = after_steps(chain.choices(), moving, ends, ends, steps, is_probability=True, maximise=False)
    return float((chain.graph @ values.values)[START])


def all_within(departures: dict[float, int], steps: int) -> float:
    """The probability that so many waits, each ending in a step with the given chance, are over in time."""
    chances = np.repeat([*departures], [*departures.values()])
    steps -= int(np.count_nonzero(chances >= 1))
    chances = chances[chances < 1]
    if steps < len(chances) or not len(chances):
        return float(steps >= len(chances))
    states = np.arange(len(chances) + 1)
    columns = np.stack([states[:-1], states[1:]], axis=1).ravel().astype(np.int32)
    rows = Matrix(np.append(2 * states, 2 * len(chances)), columns, np.stack([1 - chances, chances], axis=1).ravel())
    over = 1.0 * (states == len(chances))
    return float(after_steps(Choices(np.arange(len(states) + 1), rows), over == 0, over, over, steps).values[0])
