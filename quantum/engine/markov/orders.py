"""Checks that the order of simultaneous immediate steps does not change where they end.

From each race, every order is explored, apart from those that only swap independent commands. Each point gets a
fingerprint of the distribution that it leads to. Orders agree if all commands at a point give the same fingerprint.

A point is a row of the interpreter's words in a hash table. A move is a row too: a point, a command, the point that it
leads to, and the weight of the branches drawn.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from quantum.engine.kernels import Floats, Indices, Ints, doubled, kernel
from quantum.engine.markov.chain import told
from quantum.engine.markov.commands import copy, enabled
from quantum.engine.markov.interpreter import FIXED_DRAWS, OK, WEIGHT, begin, new_trail, next_branches, run
from quantum.engine.markov.program import BODY, NONE, PRIORITY, Program, Tables
from quantum.engine.markov.table import Table, find_or_add
from quantum.errors import Problem
from quantum.network.model import Event

MAX_WARNINGS = 5
_MAX_WORDS = 1 << 24

# A row of moves. Point 0 stands for an error.
_FROM, _COMMAND, _TO, _WEIGHT = range(4)
_POINTS, _MOVES, _CURRENT, _QUEUE = range(4)
_DONE, _POINTS_FULL, _MOVES_FULL = range(3)


@kernel
def _interleave(
    tables: Tables,
    slots: Indices,
    points: Ints,
    moves: Ints,
    counts: Ints,
    ready: Ints,
    work: Ints,
    trail: Ints,
    stack: Floats,
) -> int:
    """Add the moves of each point from counts[_CURRENT] on, breadth first, until done or an array is full."""
    code, numbers, commands, conflicts = tables.code, tables.numbers, tables.commands, tables.conflicts
    while counts[_CURRENT] < counts[_POINTS]:
        point = counts[_CURRENT]
        count = 0
        for command in range(len(conflicts)):
            if count and commands[command, PRIORITY] != commands[ready[0], PRIORITY]:
                break
            if enabled(code, numbers, commands, command, counts[_QUEUE], points[point], trail, stack):
                ready[count] = command
                count += 1
        # A persistent set: the first command, and whatever conflicts with a member.
        members = min(count, 1)
        member = 0
        move = counts[_MOVES]
        while member < members:
            command = ready[member]
            member += 1
            for other in range(members, count):
                if conflicts[command, ready[other]]:
                    ready[members], ready[other] = ready[other], ready[members]
                    members += 1
            trail[FIXED_DRAWS] = 0
            more = True
            while more:
                if counts[_POINTS] == len(points):
                    return _POINTS_FULL
                if move == len(moves):
                    return _MOVES_FULL
                copy(points[point], work)
                begin(trail, stack)
                target = 0
                if run(code, numbers, commands[command, BODY], work, trail, stack) == OK:
                    target = find_or_add(slots, points, counts[_POINTS], work)
                    counts[_POINTS] += target == counts[_POINTS]
                moves[move, _FROM] = point
                moves[move, _COMMAND] = command
                moves[move, _TO] = target
                moves[move, _WEIGHT] = trail[WEIGHT]
                move += 1
                more = next_branches(trail)
        counts[_MOVES] = move
        counts[_CURRENT] += 1
    return _DONE


class OrderCheck:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._conflicts = program.conflicts.copy()
        self.warnings: list[Problem] = []

    def check(self, races: Ints, run_to: Callable[[int], list[Event]], offset: int = 0) -> None:
        """Warn of races that matter. A pair that has been reported is taken out of the program's conflicts."""
        if not len(races) or not self._program.conflicts.any():
            return
        distinct = np.sort(np.unique(races, axis=0, return_index=True)[1])
        graph = self._explore(races[distinct])
        if graph is None and len(distinct) > 1:
            half = len(races) // 2
            self.check(races[:half], run_to, offset)
            self.check(races[half:], run_to, offset + half)
        elif graph is None:
            self._give_up(
                "too many steps happen at the same instant to check that their order does not matter; the results "
                f"take the components in the model's order. Run: {told(run_to(offset))}"
            )
        else:
            self._report(
                _Orders(*graph, self._program.layout.state_words),
                len(distinct),
                lambda seed: run_to(offset + int(distinct[seed])),
            )

    def _give_up(self, message: str) -> None:
        self.warnings.append(Problem(message))
        self._program.conflicts[:] = False

    def _explore(self, seeds: Ints) -> tuple[Ints, Ints] | None:
        program = self._program
        table = Table(seeds.shape[1], first=1, capacity=1 << len(seeds).bit_length())
        table.rows[1 : 1 + len(seeds)] = seeds
        table.grow(1 + len(seeds))
        moves = np.zeros((4096, 4), np.int64)
        counts = np.array([1 + len(seeds), 0, 1, program.layout.queue], np.int64)
        scratch = np.zeros(len(self._conflicts), np.int64), seeds[0].copy(), new_trail(), program.new_stack()
        tables = program.tables()._replace(conflicts=self._conflicts)
        while status := _interleave(tables, table.slots, table.rows, moves, counts, *scratch):
            if max(table.rows.size, moves.size) > _MAX_WORDS:
                return None
            if status == _POINTS_FULL:
                table.grow(int(counts[_POINTS]))
            else:
                moves = doubled(moves)
        return table.rows[: counts[_POINTS]], moves[: counts[_MOVES]]

    def _report(self, orders: _Orders, seed_count: int, run_to: Callable[[int], list[Event]]) -> None:
        program = self._program
        for one, other in orders.disagreements():
            point, first, second = orders.moves[one, _FROM], orders.moves[one, _COMMAND], orders.moves[other, _COMMAND]
            if not (program.conflicts[first, second] or program.conflicts[second, first]) and self.warnings:
                continue
            if len(self.warnings) == MAX_WARNINGS:
                self._give_up("the order of further simultaneous steps matters too; they are not listed")
                return
            program.conflicts[first, second] = program.conflicts[second, first] = False
            seed, lead = orders.way_to(point, seed_count)
            run = ", ".join([told(run_to(seed - 1)), *filter(None, (program.immediate[step].name for step in lead))])
            a, b = program.immediate[first], program.immediate[second]
            ends = self._contrast(orders, orders.ends(one), orders.ends(other))
            message = (
                f"the order of simultaneous steps changes the outcome. {a.name} before {b.name} {ends[0]}; "
                f"{b.name} before {a.name} {ends[1]}. The results take the components in the model's order. Run: {run}"
            )
            self.warnings.append(Problem(message, a.location))
        if not orders.all_end:
            self._give_up(
                f"some order of simultaneous steps never ends. Run: {told(run_to(orders.endless_seed() - 1))}"
            )

    def _contrast(self, orders: _Orders, *ends: set[int]) -> list[str]:
        if ends[0] == ends[1]:
            return ["gives its outcomes one distribution", "another"]
        points = [min(these - others or these) for these, others in (ends, ends[::-1])]
        layout = self._program.layout
        values = [
            {variable: layout.value(variable, orders.points[end]) for variable in layout.fields} for end in points
        ]
        differing = [
            variable
            for variable in layout.fields
            if not variable.transient and values[0][variable] != values[1][variable]
        ][:4]
        if not all(points):
            return ["succeeds" if point else "ends in an error" for point in points]
        return [
            "ends with "
            + ", ".join(f"{variable.name} = {variable.show(valuation[variable])}" for variable in differing)
            for valuation in values
        ]


class _Orders:
    """The graph of all orders. An option is the run of moves that one command has at one point."""

    def __init__(self, points: Ints, moves: Ints, state_words: int) -> None:
        self.points, self.moves = points, moves
        self.outcomes = np.unique(points[:, :state_words], axis=0, return_inverse=True)[1].reshape(-1) + 1
        """A number that is equal for points that differ only in transient variables, which a step's end forgets."""
        self.outcomes[0] = 0
        self._starts = np.searchsorted(moves[:, _FROM], np.arange(len(points) + 1))
        self._options = np.flatnonzero(np.diff(moves[:, :_TO], axis=0, prepend=NONE).any(axis=1))
        self._owners = moves[self._options, _FROM]
        self._leads = np.searchsorted(self._owners, self._owners)
        self._known = np.diff(self._starts) == 0
        self._values = self._fingerprints()
        self.all_end = bool(self._known.all())

    def _fingerprints(self) -> NDArray[np.uint64]:
        prints = np.random.default_rng(0).integers(0, 1 << 64, len(self.points) + 1, np.uint64)[self.outcomes]
        weights, targets = self.moves[:, _WEIGHT].astype(np.uint64), self.moves[:, _TO]
        while True:
            values: NDArray[np.uint64] = np.add.reduceat(weights * prints[targets], self._options)
            known = np.ones_like(self._known)
            known[self.moves[~self._known[targets], _FROM]] = False
            if (known == self._known).all():
                return values
            prints[self._owners] = values[self._leads]
            self._known = known

    def disagreements(self) -> list[list[int]]:
        """For each pair of commands that disagree somewhere, the first moves of two such options."""
        differing = np.flatnonzero((self._values != self._values[self._leads]) & self._known[self._owners])
        pairs = self._options[np.stack([self._leads[differing], differing], axis=1)]
        firsts = np.unique(self.moves[pairs, _COMMAND], axis=0, return_index=True)[1]
        return pairs[np.sort(firsts)].tolist()  # type: ignore[no-any-return]

    def endless_seed(self) -> int:
        return int(self._known.argmin())

    def way_to(self, point: int, seed_count: int) -> tuple[int, list[int]]:
        commands: list[int] = []
        while point > seed_count:
            point, command = self.moves[(self.moves[:, _TO] == point).argmax(), :_TO].tolist()
            commands.insert(0, command)
        return point, commands

    def ends(self, option: int) -> set[int]:
        """Where an option ends if the first option is taken from then on."""
        seen: set[int] = set()
        pending = [option]
        while pending:
            first = pending.pop()
            moves = self.moves[first : self._starts[self.moves[first, _FROM] + 1]]
            fresh = set(moves[moves[:, _COMMAND] == moves[0, _COMMAND], _TO].tolist()) - seen
            seen |= fresh
            pending += [self._starts[point] for point in fresh if self._starts[point] < self._starts[point + 1]]
        return {point for point in seen if self._starts[point] == self._starts[point + 1]}
