"""States with a free choice among distributions. A chain in discrete time has one choice in each state.

Each choice is a sparse row of probabilities, and the choices of state s are the rows firsts[s] to firsts[s + 1]. The
states that are attracted to a goal are found by sweeps in alternating directions, until one finds no more.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from quantum.engine.kernels import Flags, Indices, Ints, kernel
from quantum.engine.numerics.graph import blocks
from quantum.engine.numerics.matrix import Matrix


@kernel
def _attract(firsts: Ints, starts: Ints, columns: Indices, leads: Flags, needs_all: bool, found: Flags) -> None:
    changed, rounds = True, 0
    while changed:
        changed, rounds = False, rounds + 1
        for place in range(len(found)):
            state = len(found) - 1 - place if rounds & 1 else place
            if found[state]:
                continue
            count = 0
            for choice in range(firsts[state], firsts[state + 1]):
                for entry in range(starts[choice], starts[choice + 1]):
                    leads[choice] |= found[columns[entry]]
                count += leads[choice]
            if count and (not needs_all or count == firsts[state + 1] - firsts[state]):
                found[state] = changed = True


@dataclass(frozen=True)
class Choices:
    """The choices of state s are the rows firsts[s] to firsts[s + 1]."""

    firsts: Ints
    rows: Matrix

    @property
    def size(self) -> int:
        return len(self.firsts) - 1

    @cached_property
    def owners(self) -> Indices:
        return np.repeat(np.arange(self.size, dtype=np.int32), np.diff(self.firsts))

    @property
    def graph(self) -> Matrix:
        return Matrix(self.rows.starts[self.firsts], self.rows.columns, self.rows.values)

    def attracted(self, goals: Flags, *, under_all: bool) -> Flags:
        """The states from which one of the goal choices may come, under some way of choosing or under all."""
        found = np.zeros(self.size, np.bool_)
        _attract(self.firsts, self.rows.starts, self.rows.columns, goals.copy(), under_all, found)
        return found

    def end_components(self, allowed: Flags) -> tuple[Indices, Flags]:
        """A number that the states of one maximal end component share, and the allowed choices that stay in theirs."""
        choice_of = self.rows.rows
        while True:
            numbers = blocks(self.graph.keeping(allowed[choice_of])).of_state
            staying = allowed.copy()
            staying[choice_of[numbers[self.rows.columns] != numbers[self.owners[choice_of]]]] = False
            if np.array_equal(staying, allowed):
                return numbers, allowed
            allowed = staying
