"""Uniformisation, which ends early once all states decay at one rate.

If a jump multiplies every entry by a factor between a and b, so does every later jump, as the matrix has no negative
entry. That bounds the rest of the series from both sides.

The answer is the sum of the vector after each number of jumps, with Poisson weights. The matrix of one jump is kept as
packed sparse rows (`_JumpMatrix`). The two rows of `vectors` take turns as the input and the output of a jump, and
`total` gathers the sum. Threads share a jump by ranges of rows.
"""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from quantum import progress
from quantum.engine import effort
from quantum.engine.kernels import Floats, Indices, Ints, in_parallel, kernel, thread_count
from quantum.engine.numerics.matrix import EPSILON, Estimate, Matrix
from quantum.engine.numerics.question import FLUSH, Question, poisson

MAX_STEPS = 2e8

_Codes = NDArray[Any]
_BLOCK = 2048
_WORK_PER_SLICE = 50_000_000
_WORK_PER_THREAD = 400_000
_MAX_SHORTCUT_ERROR = 2e-7


class _JumpMatrix(NamedTuple):
    """The probabilities of one jump. The row at place p has the entries starts[p] to starts[p + 1]."""

    rows: Indices
    """The state whose row is at each place."""
    starts: Indices
    columns: Indices
    codes: _Codes
    """For each entry, where its probability is in `chances`."""
    chances: Floats
    stay: Floats
    """The diagonal, by place."""


@kernel
def _pack(
    starts: Ints, columns: Indices, rates: Floats, rows: Indices, table: Floats, packed: Indices, codes: _Codes
) -> None:
    """Copy the entries in the order of `rows`, with each rate replaced by its index in the table."""
    place = 0
    for row in rows:
        for entry in range(starts[row], starts[row + 1]):
            low, high = (entry, entry) if len(table) == len(rates) else (0, len(table) - 1)
            while low < high:
                middle = (low + high) // 2
                low, high = (middle + 1, high) if table[middle] < rates[entry] else (low, middle)
            packed[place], codes[place] = columns[entry], low
            place += 1


def _packed(rates: Matrix) -> tuple[Indices, Indices, Indices, _Codes, Floats]:
    """The rows, starts, columns and codes of a `_JumpMatrix`, and the rates that the codes stand for.

    Memory and mispredicted row ends are the cost, so rates become codes, and rows of one length run together.
    """
    lengths, values = np.diff(rates.starts), rates.values
    rows = np.concatenate(
        [first + np.argsort(lengths[first : first + _BLOCK], kind="stable") for first in range(0, rates.size, _BLOCK)]
    ).astype(np.int32)
    table = np.unique(np.concatenate([np.unique(part) for part in np.array_split(values, 1 + len(values) // 500_000)]))
    table = values if len(table) in (len(values), 0) or len(table) > 1 << 16 else table
    columns, codes = (
        np.empty(len(values), np.int32),
        np.empty(len(values), np.uint32 if len(table) > 1 << 16 else np.uint16),
    )
    _pack(rates.starts, rates.columns, values, rows, table, columns, codes)
    return rows, np.concatenate(([0], np.cumsum(lengths[rows]))).astype(np.int32), columns, codes, table


@kernel
def _steps(
    matrix: _JumpMatrix, first: int, last: int, weights: Floats, parity: int, vectors: Floats, total: Floats
) -> None:
    """One jump for each weight, for the rows at the places `first` to `last`. The vector starts in vectors[parity]."""
    rows, starts, columns, codes, chances, stay = matrix
    for step in range(len(weights)):
        now, then, weight = vectors[(step + parity) & 1], vectors[1 - ((step + parity) & 1)], weights[step]
        for place in range(np.uint64(first), np.uint64(last)):
            state = np.uint32(rows[place])
            value = stay[place] * now[state]
            for entry in range(np.uint32(starts[place]), np.uint32(starts[place + np.uint64(1)])):
                value += chances[codes[entry]] * now[np.uint32(columns[entry])]
            then[state] = value if value > FLUSH else 0.0
        for place in range(np.uint64(first), np.uint64(last if weight > FLUSH else first)):
            total[place] += weight * now[place]


def work_per_step(question: Question) -> int:
    return len(question.system.rates.columns) + 4 * question.system.size + 100


class Uniformisation:
    """The series for one question, which can be run for some steps and be continued later."""

    def __init__(self, question: Question) -> None:
        self._question, system = question, question.system
        rows, starts, columns, codes, rates = _packed(
            system.rates.transposed() if question.is_forward else system.rates
        )
        chances, stay = rates / question.rate, 1 - system.exit_rates[rows] / question.rate
        self._matrix = _JumpMatrix(rows, starts, columns, codes, chances, stay)
        self._first, masses, tails = poisson(question.jumps)
        # The weights count jumps, not time, which keeps them near 1.
        self._weights, self._early = (tails, 1.0) if question.is_integral else (masses, 0.0)
        self._unit = 1 / question.rate if question.is_integral else 1.0
        self._vectors, self._total = np.stack([question.vector, np.zeros(system.size)]), np.zeros(system.size)
        self._rounding = EPSILON * (4 + math.sqrt(np.diff(starts).max()))
        self._step = 0
        threads = max(1, min(thread_count(), work_per_step(question) // _WORK_PER_THREAD))
        work = starts + 4 * np.arange(system.size + 1)
        self._shares = list(pairwise(np.searchsorted(work, np.linspace(0, work[-1], threads + 1)).tolist()))

    def run(self, most_steps: float = math.inf) -> Estimate | None:
        question = self._question
        cheap = max(8, _WORK_PER_SLICE // work_per_step(question))
        expected = question.jumps + 10 * math.sqrt(question.jumps) + 20
        while self._step < most_steps:
            wanted = max(4 + int(math.sqrt(question.jumps)) // 4, min(self._step // 8, (self._first - self._step) // 2))
            self._advance(2 * min(cheap, wanted))
            progress.status(f"Solving: step {self._step:,} of at most about {expected:,.0f}")
            if estimate := self._truncated() or self._extrapolated():
                return estimate
        return None

    def _advance(self, count: int) -> None:
        places = np.arange(self._step, self._step + count) - self._first
        weights = np.where(places < 0, self._early, self._weights[np.clip(places, 0, len(self._weights) - 1)])
        effort.spend(1e-4, entries=count * work_per_step(self._question))
        if len(self._shares) == 1:
            _steps(self._matrix, *self._shares[0], weights, 0, self._vectors, self._total)
        else:
            for step in range(count):
                rest = weights[step : step + 1], step & 1, self._vectors, self._total
                in_parallel(_steps, [(self._matrix, *share, *rest) for share in self._shares])
        self._step += count

    def _remaining(self, factor: float) -> float:
        """The sum of the weights that are still to come, each with one more power of the factor than the last."""
        early, later = max(0, self._first - self._step), self._weights[max(0, self._step - self._first) :]
        if factor == 1:
            return self._early * early + float(later.sum())
        logarithm = math.log(factor)
        powers = np.exp(logarithm * np.arange(early, early + len(later)))
        return self._early * math.expm1(early * logarithm) / math.expm1(logarithm) + float(later @ powers)

    def _flushed(self) -> float:
        question = self._question
        return FLUSH * self._step * question.system.size * (1 + question.jumps) * self._unit

    def _truncated(self) -> Estimate | None:
        question = self._question
        missing = self._remaining(1.0) * question.norm(self._vectors[0])
        if missing > question.tolerance * max(float(question.observe(self._total).min()), FLUSH):
            return None
        absolute = missing * self._unit + self._flushed()
        return Estimate(self._total * self._unit, "uniformisation", self._step * self._rounding, absolute)

    def _extrapolated(self) -> Estimate | None:
        question, (now, before) = self._question, self._vectors
        ahead = question.jumps + 10 * math.sqrt(question.jumps) - self._step
        tolerance = max(question.tolerance, 8 * self._rounding * ahead)
        if ahead < max(100, self._step) or tolerance > max(_MAX_SHORTCUT_ERROR, question.tolerance):
            return None
        largest, sample = int(now.argmax()), slice(None, None, 1 + len(now) // 64)
        factor = min(1.0, now[largest] / before[largest]) if before[largest] else 0.0
        decay = 1 / max(1 - factor, 1 / ahead) if question.is_integral else ahead
        is_close = (
            np.abs(now[sample] - factor * before[sample])
            <= 8 * tolerance / decay * now[sample] + tolerance * 1e-9 * now[largest]
        )
        if factor < 0.5 or not is_close.all():
            return None
        # An entry too small to matter need not follow suit: all that it could ever add counts as error.
        smallest = float(question.observe(self._total + self._remaining(factor) * now).min())
        reach = 2 * ahead * self._remaining(1.0) * (len(now) if question.is_forward else 1)
        negligible = max(FLUSH, 0.1 * tolerance * smallest / reach)
        matters = (now > negligible) | (before > negligible)
        if not matters.any() or not before[matters].all():
            return None
        factors = now[matters] / before[matters]
        lowest, highest = float(factors.min()) - self._rounding, float(factors.max()) + self._rounding
        if lowest <= 0 or (highest - 1) * ahead > 1:
            return None
        least, most = self._remaining(lowest), self._remaining(highest)
        if not most - least <= tolerance * least:
            return None
        relative = tolerance + self._step * self._rounding + negligible * reach / max(smallest, FLUSH)
        values = (self._total + (least + most) / 2 * now) * self._unit
        absolute = negligible * reach * self._unit + self._flushed()
        return Estimate(values, "uniformisation with a geometric tail", relative, absolute)
