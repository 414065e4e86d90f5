"""Which immediate commands a step can wake, and which pairs of them may not commute."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from quantum.expressions.tree import TRUE, Expression, Variable, variables_in
from quantum.network.model import Assign, Body, Immediate, Priority, Send, expressions_in, statements_in


@dataclass(frozen=True, slots=True)
class _Footprint:
    """Bit sets: of variables, and of the commands whose guard it may make true."""

    reads: int
    writes: int
    wakes: int

    def meets(self, other: _Footprint) -> bool:
        return bool(self.writes & (other.reads | other.writes) or self.reads & other.writes)


def _members(bits: int) -> Iterator[int]:
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


class Dependence:
    def __init__(self, variables: Iterable[Variable], commands: Sequence[Immediate]) -> None:
        self._commands = commands
        self._bit = {variable: 1 << index for index, variable in enumerate(variables)}
        self._waiting: defaultdict[Variable | str | None, int] = defaultdict(int)
        for index, command in enumerate(commands):
            for awaited in (*variables_in(command.guard), command.message):
                self._waiting[awaited] |= 1 << index
        self._footprints = [self._footprint(command.guard, command.body) for command in commands]

    def _footprint(self, guard: Expression, body: Body) -> _Footprint:
        read, writes, wakes = [guard, *expressions_in(body)], 0, 0
        for statement in statements_in(body):
            match statement:
                case Assign(variable):
                    writes |= self._bit[variable]
                    wakes |= self._waiting[variable]
                case Send(message):
                    wakes |= self._waiting[message]
        return _Footprint(sum({self._bit[variable] for term in read for variable in variables_in(term)}), writes, wakes)

    def _cascade(self, start: _Footprint, among: int = -1) -> _Footprint:
        """The footprint with that of everything it can set off among the given commands."""
        reads, writes, woken, fresh = start.reads, start.writes, 0, start.wakes & among
        while fresh:
            woken |= fresh
            wakes = 0
            for index in _members(fresh):
                step = self._footprints[index]
                reads, writes, wakes = reads | step.reads, writes | step.writes, wakes | step.wakes
            fresh = wakes & among & ~woken
        return _Footprint(reads, writes, woken)

    def woken_by(self, body: Body) -> list[int]:
        return list(_members(self._cascade(self._footprint(TRUE, body)).wakes)) if self._commands else []

    def conflicts(self) -> Iterator[tuple[int, int]]:
        """Pairs where taking the first before the second, and all that the second sets off, may change the outcome."""
        urgent = sum(1 << i for i, command in enumerate(self._commands) if command.priority < Priority.COMPLETION)
        for level in (Priority.START, Priority.SELECTED, Priority.RECALL, Priority.DELIVERY, Priority.COMPLETION):
            peers = [index for index, command in enumerate(self._commands) if command.priority == level]
            # No peer can come between a command and the more urgent ones that it wakes.
            whole = {index: self._cascade(self._footprints[index], urgent) for index in peers}
            later = {i: self._cascade(self._footprints[i]) for i in peers} if level == Priority.COMPLETION else whole
            yield from ((a, b) for a in peers for b in peers if a != b and whole[a].meets(later[b]))
