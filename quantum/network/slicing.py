"""The part of a network that can influence some variables. Their runs are the same there as in the whole.

A `Weighted` that changes none of them is dropped, so it must be a free choice, and not a factor of a rate as in PRISM.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from quantum.expressions.tree import Expression, Variable, variables_in
from quantum.network.independence import Link
from quantum.network.model import (
    Assign,
    Body,
    Draw,
    Event,
    Fault,
    If,
    Network,
    Send,
    Statement,
    Together,
    Weighted,
    first_of,
)


def _read(*expressions: Expression) -> frozenset[Link]:
    return frozenset(variable for expression in expressions for variable in variables_in(expression))


def _influences(body: Body, control: frozenset[Link]) -> Iterator[tuple[Link, frozenset[Link]]]:
    """Each variable that is written and each message that is sent, with all that decides whether and how."""
    for statement in body:
        match statement:
            case Assign(variable, value):
                yield variable, control | _read(value)
            case Send(message):
                yield message, control
            case If(cases, rest):
                deciding = control
                for test, then in cases:
                    deciding |= _read(test)
                    yield from _influences(then, deciding)
                yield from _influences(rest, deciding)
            case Draw(cases) | Weighted(cases):
                deciding = control | _read(*(weight for weight, _ in cases))
                for way in _ways(statement):
                    yield from _influences(way, deciding)
            case Together(inner):
                yield from _influences(inner, control)


def _ways(statement: If | Draw | Weighted) -> list[Body]:
    match statement:
        case If(cases, rest) | Draw(cases, rest):
            return [*(way for _, way in cases), rest]
    return [way for _, way in statement.branches]


class Slicer:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._influenced_by: defaultdict[Link, set[Link]] = defaultdict(set)
        bodies = [(network.start, frozenset[Link]())]
        bodies += [(command.body, _read(command.guard, command.rate)) for command in network.timed]
        bodies += [
            (command.body, _read(command.guard) | ({command.message} if command.message else set()))
            for command in network.immediate
        ]
        for body, control in bodies:
            for link, deciding in _influences(body, control):
                self._influenced_by[link] |= deciding

    def cone(self, variables: Iterable[Variable]) -> frozenset[Link]:
        found: set[Link] = set(variables)
        pending = list(found)
        while pending:
            fresh = self._influenced_by[pending.pop()] - found
            found |= fresh
            pending += fresh
        return frozenset(found)

    def sliced(self, variables: Iterable[Variable]) -> Network:
        network, cone = self._network, self.cone(variables)
        timed = [(command, *_kept(command.body, cone)) for command in network.timed]
        immediate = [(command, *_kept(command.body, cone)) for command in network.immediate]
        return replace(
            network,
            variables=tuple(variable for variable in network.variables if variable in cone),
            start=_kept(network.start, cone)[0],
            timed=tuple(replace(command, body=body) for command, body, matters in timed if matters),
            immediate=tuple(replace(command, body=body) for command, body, matters in immediate if matters),
            watches=tuple(watch for watch in network.watches if _read(watch.condition) <= cone),
        )


def without_idle_steps(network: Network) -> Network:
    """The network without all that changes no lasting variable."""
    return Slicer(network).sliced(variable for variable in network.variables if not variable.transient)


def _kept(body: Body, cone: frozenset[Link]) -> tuple[Body, bool]:
    """What is left of a body, and whether it changes anything in the cone. Events stay, to tell the run."""
    kept: list[Statement] = []
    matters = False
    for statement in body:
        match statement:
            case Event() | Fault():
                kept.append(statement)
            case Assign(link) | Send(link) if link in cone:
                kept.append(statement)
                matters = True
            case Together(inner):
                left, changes = _kept(inner, cone)
                kept += [Together(left)] if changes else []
                matters |= changes
            case If() | Draw() | Weighted():
                ways = [_kept(way, cone) for way in _ways(statement)]
                kept += _branching(statement, ways, cone)
                matters |= any(changes for _, changes in ways)
    return tuple(kept), matters


def _branching(statement: If | Draw | Weighted, ways: Sequence[tuple[Body, bool]], cone: frozenset[Link]) -> Body:
    bodies = [body for body, _ in ways]
    last = max((place for place, (_, changes) in enumerate(ways) if changes), default=-1)
    if not isinstance(statement, If):
        if last < 0:
            return ()
        branches = tuple(zip((weight for weight, _ in statement.branches), bodies, strict=False))
        if isinstance(statement, Draw):
            return (replace(statement, branches=branches, rest=bodies[-1]),)
        return (replace(statement, branches=branches),)
    # The tests up to the last case that matters are in the cone. Later cases only tell the run, if they can be told.
    tests = [test for test, _ in statement.cases]
    known = next((place for place, test in enumerate(tests) if place > last and not _read(test) <= cone), len(tests))
    is_announcement = all(body and all(isinstance(step, Event) for step in body) for body in bodies[known:])
    otherwise = bodies[-1] if known == len(tests) or is_announcement else ()
    return first_of(zip(tests[:known], bodies, strict=False), otherwise)
