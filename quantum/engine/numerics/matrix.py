"""Sparse rows of rates, and the part of a chain that a question is about.

A matrix is three arrays: the entries of row r are starts[r] to starts[r + 1] of `columns` and `values`. The kernels
multiply by a vector, transpose by a counting sort on the columns, and copy the rows of some states under new numbers.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from quantum.engine.kernels import Flags, Floats, Indices, Ints, kernel

EPSILON = float(np.finfo(np.float64).eps)


@kernel
def _multiply(starts: Ints, columns: Indices, values: Floats, vector: Floats, product: Floats) -> None:
    for row in range(len(product)):
        total = 0.0
        for entry in range(np.uint64(starts[row]), np.uint64(starts[row + 1])):
            total += values[entry] * vector[np.uint32(columns[entry])]
        product[row] = total


@kernel
def _transpose(starts: Ints, columns: Indices, values: Floats, places: Ints, rows: Indices, moved: Floats) -> None:
    """`places` is zero before, and holds the new rows' starts afterwards. It has one more element than they need."""
    for column in columns:
        places[column + 2] += 1
    for place in range(2, len(places)):
        places[place] += places[place - 1]
    for row in range(len(starts) - 1):
        for entry in range(starts[row], starts[row + 1]):
            place = places[columns[entry] + 1]
            places[columns[entry] + 1] += 1
            rows[place] = row
            if len(moved):
                moved[place] = values[entry]


@kernel
def _select(
    starts: Ints, columns: Indices, values: Floats, chosen: Ints, numbers: Indices,
    new_starts: Ints, new_columns: Indices, new_values: Floats, leak: Floats,
) -> None:  # fmt: skip
    count = 0
    for row in range(len(chosen)):
        for entry in range(starts[chosen[row]], starts[chosen[row] + 1]):
            column = numbers[columns[entry]]
            if column < 0:
                leak[row] += values[entry]
            elif column != row:
                new_columns[count] = column
                new_values[count] = values[entry]
                count += 1
        new_starts[row + 1] = count


@dataclass(frozen=True)
class Matrix:
    """The entries of row r are starts[r] to starts[r + 1]. A column may come more than once."""

    starts: Ints
    columns: Indices
    values: Floats

    @property
    def size(self) -> int:
        return len(self.starts) - 1

    @property
    def rows(self) -> Indices:
        return np.repeat(np.arange(self.size, dtype=np.int32), np.diff(self.starts))

    def __matmul__(self, vector: Floats | Flags) -> Floats:
        product = np.empty(self.size)
        _multiply(self.starts, self.columns, self.values, np.ascontiguousarray(vector, np.float64), product)
        return product

    def transposed(self, *, with_values: bool = True) -> Matrix:
        """The transpose. The matrix must be square."""
        places, rows = np.zeros(self.size + 2, np.int64), np.empty(len(self.columns), np.int32)
        moved = np.empty(len(self.values) if with_values else 0)
        _transpose(self.starts, self.columns, self.values, places, rows, moved)
        return Matrix(places[:-1], rows, moved)

    def keeping(self, entries: Flags) -> Matrix:
        starts = np.concatenate(([0], np.cumsum(entries, dtype=np.int64)))[self.starts]
        return Matrix(starts, self.columns[entries], self.values[entries])

    def among(self, states: Ints) -> System:
        """The rates among these states, which are numbered in the order given."""
        numbers = np.full(self.size, -1, np.int32)
        numbers[states] = np.arange(len(states))
        most = int((self.starts[states + 1] - self.starts[states]).sum())
        starts, leak = np.zeros(len(states) + 1, np.int64), np.zeros(len(states))
        columns, values = np.empty(most, np.int32), np.empty(most)
        _select(self.starts, self.columns, self.values, states, numbers, starts, columns, values, leak)
        return System(Matrix(starts, columns[: starts[-1]], values[: starts[-1]]), leak)


@dataclass(frozen=True)
class System:
    """Rates with no loops, and the rate of leaving these states. The diagonal is their sum, so it hides nothing."""

    rates: Matrix
    leak: Floats

    @property
    def size(self) -> int:
        return len(self.leak)

    @cached_property
    def exit_rates(self) -> Floats:
        return self.rates @ np.ones(self.size) + self.leak


@dataclass(frozen=True)
class Estimate:
    """The exact values are within the relative error of these, and up to the absolute error above that."""

    values: Floats
    method: str
    relative_error: float | Floats = 0.0
    absolute_error: float = 0.0
