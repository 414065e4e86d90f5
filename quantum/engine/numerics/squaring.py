"""Doubles a tiny interval until it is the whole time, so the cost grows with log(rate * time). It is dense."""

from __future__ import annotations

import math

import numpy as np

from quantum import progress
from quantum.engine import effort
from quantum.engine.kernels import Floats
from quantum.engine.numerics.matrix import EPSILON, Estimate
from quantum.engine.numerics.question import FLUSH, Question, most_jumps, poisson

MAX_STATES = 12_000
TAYLOR_TERMS = 26

_FLOPS_PER_SLICE = 50_000_000_000


def squared(matrix: Floats) -> Floats:
    """The square of a matrix of probabilities whose extra last column is the probability of having left."""
    effort.spend(2e-5, flops=2 * len(matrix) ** 3, entries=5 * matrix.size)
    product, rows = np.empty_like(matrix), 1 + _FLOPS_PER_SLICE // (2 * matrix.size)
    for first in range(0, len(matrix), rows):  # Ctrl-C is seen between the slices
        np.matmul(matrix[first : first + rows, :-1], matrix, out=product[first : first + rows])
    product[:, -1] += matrix[:, -1]
    return _normalised(product)


def _normalised(matrix: Floats) -> Floats:
    # Rounding errors in the row sums would double with every squaring.
    matrix /= matrix.sum(axis=1, keepdims=True)
    matrix[matrix < FLUSH] = 0
    return matrix


def square(question: Question) -> Estimate:
    from scipy.sparse import csr_array, diags_array

    system, rate, size = question.system, question.rate, question.system.size
    doublings = math.ceil(math.log2(most_jumps(question.jumps)))
    jumps = question.jumps / 2**doublings
    moves = csr_array((system.rates.values / rate, system.rates.columns, system.rates.starts), (size, size), copy=True)
    jump = (moves + diags_array(1 - system.exit_rates / rate)).tocsr()

    # The first interval, by uniformisation.
    effort.spend(2e-3, entries=TAYLOR_TERMS * size * (jump.nnz + 2 * size))
    matrix = np.zeros((size, size + 1))
    diagonal = np.diag_indices(size)
    matrix[diagonal] = 1
    series = 1.0
    for term in range(TAYLOR_TERMS, 0, -1):
        matrix = jump @ matrix
        matrix[:, size] += system.leak / rate * series
        matrix *= jumps / term
        matrix[diagonal] += 1
        series = 1 + series * jumps / term
    matrix = _normalised(matrix)
    integral, vector = np.zeros(size), question.vector
    for tail in poisson(jumps)[2][:TAYLOR_TERMS]:
        integral += vector * (tail / rate)
        vector = vector @ jump if question.is_forward else jump @ vector

    def moved(vector: Floats) -> Floats:
        return vector @ matrix[:, :size] if question.is_forward else matrix[:, :size] @ vector

    for doubling in range(doublings):
        progress.status(f"Solving: squaring {doubling + 1} of {doublings}")
        integral += moved(integral)
        if doubling + 1 < doublings:
            matrix = squared(matrix)
    truncation = 2.0**doublings / math.factorial(TAYLOR_TERMS)
    # A probability of staying on near exp(-k) has had its error multiplied by k.
    decay = 0 if question.is_integral else min(350, float(system.leak.max()) * question.time)
    rounding = 8 * EPSILON * (doublings + TAYLOR_TERMS + decay) * (size + 8)
    values, unit = (integral, question.time) if question.is_integral else (moved(moved(question.vector)), 1)
    return Estimate(values, "squaring", truncation + rounding, 2.0**doublings * size**2 * FLUSH * unit)
