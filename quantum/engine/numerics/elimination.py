"""Sparse Gaussian elimination with no subtraction, after Grassmann, Taksar and Heyman.

Each pivot is the sum of the rates out of its state. Blocks are factored one by one, so nothing fills in between them.

The states are ordered block by block. Row by row, the rates are scattered into a dense row, the earlier rows of the
block are added to it in ascending order, and the result is appended to the factors. These are sparse rows in two
arrays, of columns and of values: row r has its lower entries from bounds[2r], and its upper ones from bounds[2r + 1].
A solve goes forwards through a block's lower entries, and then backwards through its upper ones.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from quantum import progress
from quantum.engine import effort
from quantum.engine.kernels import Flags, Floats, Indices, Ints, doubled, kernel
from quantum.engine.numerics.graph import Blocks
from quantum.engine.numerics.matrix import EPSILON, Matrix, System

MAX_BLOCK = 400_000
MAX_ENTRIES = 200_000_000

_ORDERED_FROM = 100
_WORK_PER_SLICE = 100_000_000
_ROW, _WORK = range(2)


class _OrderedSystem(NamedTuple):
    """The sparse rows of rates and the leaks, in the order of elimination."""

    starts: Ints
    columns: Indices
    rates: Floats
    leak: Floats
    firsts: Indices
    """For each row, the first row of its block."""


class _FactoredRows(NamedTuple):
    """The rows that have been eliminated so far."""

    bounds: Ints
    filled: Indices
    """The column of each of the factors."""
    factors: Floats
    pivots: Floats
    leaks: Floats
    """The part of each pivot that leaves the block."""


class _DenseRow(NamedTuple):
    """The row that is being eliminated."""

    row: Floats
    seen: Indices
    """For each column, the last row that had an entry in it."""
    groups: Flags
    """For each 64 columns, whether one of them awaits elimination."""
    later: Indices
    """The row's columns to the right of the diagonal."""


@kernel
def _factor(system: _OrderedSystem, factored: _FactoredRows, scratch: _DenseRow, counts: Ints) -> None:
    """Eliminate rows from counts[_ROW] on, until all are done, the factors are full or a slice of work is over."""
    starts, columns, rates, leak, firsts = system
    bounds, filled, factors, pivots, leaks = factored
    row, seen, groups, later = scratch
    pause = counts[_WORK] + _WORK_PER_SLICE
    for state in range(counts[_ROW], len(leak)):
        place, first = bounds[2 * state], firsts[state]
        if place + len(leak) + starts[state + 1] - starts[state] > len(filled) or counts[_WORK] > pause:
            return
        lost, count, group = leak[state], 0, state >> 6
        for entry in range(starts[state], starts[state + 1]):
            column = columns[entry]
            if column < first:
                lost += rates[entry]
                filled[place], factors[place] = column, rates[entry]
                place += 1
            elif seen[column] == state:
                row[column] += rates[entry]
            else:
                seen[column], row[column] = state, rates[entry]
                if column > state:
                    later[count] = column
                    count += 1
                else:
                    groups[column >> 6] = True
                    group = min(group, column >> 6)
        seen[state] = state
        while group <= state >> 6:
            for pivot in range(max(first, group << 6), min(state, (group + 1) << 6) if groups[group] else 0):
                if seen[pivot] != state:
                    continue
                share = row[pivot] / pivots[pivot]
                filled[place], factors[place] = pivot, share
                place += 1
                lost += share * leaks[pivot]
                counts[_WORK] += 4 + bounds[2 * pivot + 2] - bounds[2 * pivot + 1]
                for upper in range(np.uint64(bounds[2 * pivot + 1]), np.uint64(bounds[2 * pivot + 2])):
                    target = np.uint32(filled[upper])
                    if seen[target] == state:
                        row[target] += share * factors[upper]
                    else:
                        seen[target], row[target] = state, share * factors[upper]
                        if target > state:
                            later[count] = target
                            count += 1
                        else:
                            groups[target >> 6] = True
            groups[group] = False
            group += 1
        bounds[2 * state + 1] = place
        leaks[state] = pivots[state] = lost
        for column in later[:count]:
            filled[place], factors[place] = column, row[column]
            pivots[state] += row[column]
            place += 1
        bounds[2 * state + 2] = place
        counts[_ROW] += 1


@kernel
def _solve(
    ends: Ints, bounds: Ints, filled: Indices, factors: Floats, inverses: Floats,
    vector: Floats, scale: float, source: Floats, repeats: int,
) -> None:  # fmt: skip
    """Replace the vector by the solution for `scale * vector + source`, some number of times."""
    for _ in range(repeats):
        for block in range(len(ends) - 1):
            for state in range(ends[block], ends[block + 1]):
                total = scale * vector[state] + source[state]
                for entry in range(np.uint64(bounds[2 * state]), np.uint64(bounds[2 * state + 1])):
                    total += factors[entry] * vector[np.uint32(filled[entry])]
                vector[state] = total
            for state in range(ends[block + 1] - 1, ends[block] - 1, -1):
                total = vector[state]
                for entry in range(np.uint64(bounds[2 * state + 1]), np.uint64(bounds[2 * state + 2])):
                    total += factors[entry] * vector[np.uint32(filled[entry])]
                vector[state] = total * inverses[state]


@kernel
def _solve_transposed(
    ends: Ints, bounds: Ints, filled: Indices, factors: Floats, inverses: Floats,
    vector: Floats, scale: float, source: Floats, repeats: int,
) -> None:  # fmt: skip
    for _ in range(repeats):
        for state in range(len(vector)):
            vector[state] = scale * vector[state] + source[state]
        for block in range(len(ends) - 2, -1, -1):
            for state in range(ends[block], ends[block + 1]):
                value = vector[state] = vector[state] * inverses[state]
                for entry in range(np.uint64(bounds[2 * state + 1]), np.uint64(bounds[2 * state + 2])):
                    vector[np.uint32(filled[entry])] += factors[entry] * value
            for state in range(ends[block + 1] - 1, ends[block] - 1, -1):
                value = vector[state]
                for entry in range(np.uint64(bounds[2 * state]), np.uint64(bounds[2 * state + 1])):
                    vector[np.uint32(filled[entry])] += factors[entry] * value


@dataclass(frozen=True)
class Factors:
    order: Ints
    ends: Ints
    bounds: Ints
    columns: Indices
    values: Floats
    inverse_pivots: Floats
    work: int

    @property
    def relative_error(self) -> float:
        return 8 * EPSILON * (len(self.order) + 8)

    def solve(self, source: Floats) -> Floats:
        """The x for which the exit rates times x, less the rates times x, are the source."""
        return self.repeat(np.zeros(len(source)), 0.0, source, 1, forward=False)

    def repeat(self, vector: Floats, scale: float, source: Floats, repeats: int, *, forward: bool) -> Floats:
        """Each solution, scaled and with the source added, is the next one's source. Forward is transposed."""
        ordered, source = vector[self.order], source[self.order]
        arrays = self.ends, self.bounds, self.columns, self.values, self.inverse_pivots
        at_once = 1 + _WORK_PER_SLICE // (len(self.columns) + len(source))
        for done in range(0, repeats, at_once):
            effort.spend(entries=2 * min(at_once, repeats - done) * (len(self.columns) + len(source)))
            (_solve_transposed if forward else _solve)(*arrays, ordered, scale, source, min(at_once, repeats - done))
        solution = np.empty(len(ordered))
        solution[self.order] = ordered
        return solution


class Elimination:
    """An order for a system's states, which serves every shift of its diagonal."""

    def __init__(self, system: System, blocks: Blocks) -> None:
        self._order = np.lexsort((_minimum_degree(system.rates, blocks), blocks.of_state))
        self._rates, self._leak = system.rates.among(self._order).rates, system.leak[self._order]
        self._ends = np.concatenate(([0], np.cumsum(blocks.sizes)))
        self._firsts = np.repeat(self._ends[:-1], blocks.sizes).astype(np.int32)

    def factor(self, most_work: float, shift: float = 0.0) -> Factors | None:
        """The factors, or None if they take more multiplications than allowed, or numbers beyond a float's range."""
        size, rates, leak = len(self._order), self._rates, self._leak + shift
        bounds, counts = np.zeros(2 * size + 1, np.int64), np.zeros(2, np.int64)
        room = 2 * (size + len(rates.columns))
        filled, factors, (pivots, leaks, row) = np.empty(room, np.int32), np.empty(room), np.zeros((3, size))
        system = _OrderedSystem(rates.starts, rates.columns, rates.values, leak, self._firsts)
        seen, groups = np.full(size, -1, np.int32), np.zeros(size // 64 + 1, np.bool_)
        scratch = _DenseRow(row, seen, groups, later=np.empty(size, np.int32))
        while counts[_ROW] < size:
            used = bounds[2 * counts[_ROW]]
            if counts[_WORK] > most_work or used > MAX_ENTRIES:
                return None
            if used + size + len(rates.columns) > len(filled):
                filled, factors = doubled(filled), doubled(factors)
            before = int(counts[_WORK])
            _factor(system, _FactoredRows(bounds, filled, factors, pivots, leaks), scratch, counts)
            effort.spend(entries=2 * (int(counts[_WORK]) - before))
            progress.status(f"Solving: eliminated {counts[_ROW]:,} of {size:,} states")
        if not np.all((pivots > 1e-290) & (pivots < np.inf)):
            return None
        used, work = bounds[-1], int(counts[_WORK])
        return Factors(self._order, self._ends, bounds, filled[:used], factors[:used], 1 / pivots, work)


def _minimum_degree(rates: Matrix, blocks: Blocks) -> Ints:
    """Each state's place in an order that keeps the large blocks sparse."""
    places = np.zeros(rates.size, np.int64)
    large = np.flatnonzero(blocks.sizes[blocks.of_state] >= _ORDERED_FROM)
    if len(large):
        from scipy.sparse import csc_array, diags_array
        from scipy.sparse.linalg import spilu

        inner = rates.keeping(blocks.of_state[rates.rows] == blocks.of_state[rates.columns]).among(large).rates
        pattern = csc_array(
            (np.ones(len(inner.columns)), inner.columns, inner.starts.astype(np.int32)), (len(large),) * 2
        )
        # SuperLU offers its ordering only with a factorisation, so ask for one that drops everything.
        dominant = (pattern + diags_array(np.full(len(large), 1e9))).tocsc()
        options = {"SymmetricMode": True}
        places[large] = spilu(dominant, 1e-2, 1, None, "MMD_AT_PLUS_A", 0, 1, 1, options).perm_c
    return places
