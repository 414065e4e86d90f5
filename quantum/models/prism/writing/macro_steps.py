"""Each timed command with its run to completion, as plain guarded updates of the variables that last.

The run is followed on ranges of values. Where its course depends on one, the range is split and both halves are run.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from quantum.engine.kernels import Ints
from quantum.errors import ModelError
from quantum.expressions import tree
from quantum.expressions.tree import FALSE, TRUE, Apply, Constant, Expression, Variable
from quantum.network.dependence import Dependence
from quantum.network.model import (
    Assign,
    Body,
    Draw,
    Event,
    Fault,
    If,
    Immediate,
    Network,
    Role,
    Send,
    Timed,
    statements_in,
    with_rest,
)
from quantum.prism_language.substitution import substituted

_MAX_QUEUE = 1000

Ranges = dict[Variable, tuple[int, int]]


@dataclass(frozen=True)
class Outcome:
    chance: Expression
    updates: tuple[tuple[Variable, Expression], ...]
    names: tuple[str, ...]
    failures: tuple[str, ...]


@dataclass(frozen=True)
class MacroStep:
    guard: Expression
    rate: Expression
    outcome: Outcome
    component: str


class _SplitError(Exception):
    """The run depends on whether a variable is at most some value."""

    def __init__(self, variable: Variable, value: int) -> None:
        self.variable, self.value = variable, value


class TooManyCasesError(ModelError):
    pass


@dataclass
class _Run:
    """A run to completion in progress. Its values are expressions in the variables from before the step."""

    pending: Body
    values: dict[Variable, Expression] = field(default_factory=dict)
    queue: tuple[str, ...] = ()
    events: tuple[Event, ...] = ()
    chance: Expression = TRUE
    steps: int = 0
    earlier: object = None


def _value(expression: Expression, ranges: Ranges) -> float:
    match expression:
        case Constant(value):
            return value
        case Variable():
            lower, upper = ranges.get(expression, (expression.lower, expression.upper))
            if lower < upper:
                raise _SplitError(expression, (lower + upper) // 2)
            return lower
        case Apply("within", (Variable() as variable, Constant(first), Constant(last))):
            lower, upper = ranges.get(variable, (variable.lower, variable.upper))
            if upper < first or last < lower or first <= lower <= upper <= last:
                return first <= lower <= last
            raise _SplitError(variable, int(first - 1 if lower < first else last))
        case Apply("and" | "or" as operator, terms):
            splits = []
            for term in terms:
                try:
                    if bool(_value(term, ranges)) == (operator == "or"):
                        return operator == "or"
                except _SplitError as split:
                    splits.append(split)
                except ModelError:
                    if not splits:
                        raise
            if splits:
                raise splits[0]
            return operator == "and"
        case Apply("?", (test, then, otherwise)):
            return _value(then if _value(test, ranges) else otherwise, ranges)
        case Apply(operator, terms):
            return tree.compute(operator, *(_value(term, ranges) for term in terms))
    raise AssertionError(expression)


class MacroSteps:
    """The macro steps of a network's timed commands.

    Cases that can end in an error are left out, so the model must have been explored to see that none can happen.
    """

    def __init__(self, network: Network, most_work: int, reachable: Mapping[Variable, Ints] | None = None) -> None:
        """Given the values in all `reachable` states, the cases that never arise are left out."""
        self._network, self._work_left, self._reachable = network, most_work, reachable
        self._immediate = sorted(network.immediate, key=lambda command: command.priority)
        self._reads = {id(command): set(tree.variables_in(command.guard)) for command in self._immediate}
        self._dependence = Dependence(network.variables, self._immediate)

    def initial(self) -> list[Outcome]:
        values: dict[Variable, Expression] = {
            variable: Constant(variable.initial) for variable in self._network.variables
        }
        return list(self._outcomes(_Run(self._network.start, values), self._immediate, {}, is_start=True))

    def of(self, command: Timed) -> Iterator[MacroStep]:
        ranges, rest = tree.ranges_in(command.guard)
        woken = [self._immediate[index] for index in self._dependence.woken_by(command.body)]
        for case_ranges, outcomes in self._cases(command, woken, ranges) if rest != FALSE else ():
            guard = tree.all_of(*(tree.within(variable, *ends) for variable, ends in case_ranges.items()), rest)
            for outcome in outcomes:
                rate = command.rate if outcome.chance == TRUE else tree.apply("*", command.rate, outcome.chance)
                changes = tuple(
                    (variable, value)
                    for variable, value in outcome.updates
                    if not (isinstance(value, Constant) and case_ranges.get(variable) == (value.value, value.value))
                )
                first = next((event.component for event in _events_in(command.body)), "")
                yield MacroStep(guard, rate, replace(outcome, updates=changes), first)

    def _cases(self, command: Timed, woken: Sequence[Immediate], ranges: Ranges) -> list[tuple[Ranges, list[Outcome]]]:
        if self._reachable and ranges:
            inside = [
                (lower <= self._reachable[variable]) & (self._reachable[variable] <= upper)
                for variable, (lower, upper) in ranges.items()
                if not variable.transient
            ]
            if not np.logical_and.reduce(inside).any():
                return []
        self._spend()
        try:
            return [(ranges, list(self._outcomes(_Run(command.body), woken, ranges)))]
        except TooManyCasesError:
            raise
        except ModelError:
            return []
        except _SplitError as split:
            variable, value = split.variable, split.value
        lower, upper = ranges.get(variable, (variable.lower, variable.upper))
        below, above = (
            self._cases(command, woken, ranges | {variable: half}) for half in ((lower, value), (value + 1, upper))
        )
        # Cases that differ in nothing but this variable are one again.
        merged = []
        for case_ranges, outcomes in below:
            twins = (
                other
                for other in above
                if case_ranges[variable][1] + 1 == other[0][variable][0] and other[1] == outcomes
            )
            if twin := next(
                (other for other in twins if other[0] | {variable: case_ranges[variable]} == case_ranges), None
            ):
                above.remove(twin)
                case_ranges[variable] = case_ranges[variable][0], twin[0][variable][1]
            if case_ranges[variable] == (variable.lower, variable.upper):
                del case_ranges[variable]
            merged.append((case_ranges, outcomes))
        return merged + above

    def _outcomes(
        self, first: _Run, woken: Sequence[Immediate], ranges: Ranges, is_start: bool = False
    ) -> Iterator[Outcome]:
        runs = [first]
        while runs:
            run = runs.pop()
            while (drawn := self._continue(run, ranges)) is None and self._begin_next(run, woken, ranges, is_start):
                pass
            if drawn is not None:
                runs += drawn[::-1]
                continue
            lasting = (
                variable
                for variable in self._network.variables
                if not variable.transient and run.values.get(variable, variable) is not variable
            )
            failures = tuple(event.name for event in run.events if event.role is Role.FAILURE)
            names = tuple(event.name for event in run.events if event.notable)
            yield Outcome(run.chance, tuple((variable, run.values[variable]) for variable in lasting), names, failures)

    def _spend(self) -> None:
        self._work_left -= 1
        if self._work_left < 0:
            raise TooManyCasesError("the steps that take no time have too many cases to write as PRISM commands")

    def _begin_next(self, run: _Run, woken: Sequence[Immediate], ranges: Ranges, is_start: bool) -> bool:
        for command in woken:
            # Nothing was enabled before the step, so a command needs its message or a change.
            if command.message is None and not is_start and self._reads[id(command)].isdisjoint(run.values):
                continue
            if command.message in (None, *run.queue[:1]) and _value(substituted(command.guard, run.values), ranges):
                run.pending, run.queue, run.steps = (
                    command.body,
                    run.queue[command.message is not None :],
                    run.steps + 1,
                )
                # Brent's cycle detection: compare with the state at the last power of two.
                now = run.values, run.queue, id(command)
                if now == run.earlier or len(run.queue) > _MAX_QUEUE:
                    raise ModelError("a loop takes no time")
                self._spend()
                if run.steps & run.steps - 1 == 0:
                    run.earlier = dict(run.values), run.queue, id(command)
                return True
        return False

    def _continue(self, run: _Run, ranges: Ranges) -> list[_Run] | None:
        """Runs the pending statements to their end, or to a draw, whose branches it returns."""
        while run.pending:
            statement, run.pending = run.pending[0], run.pending[1:]
            match statement:
                case Assign(variable, value):
                    value = substituted(value, run.values)
                    if variable in run.values and isinstance(value, Apply):  # or a loop would pile up its terms
                        value = Constant(_value(value, ranges))
                    if isinstance(value, Constant) and not (
                        variable.lower <= value.value <= variable.upper and value.value % 1 == 0
                    ):
                        raise ModelError(f"{variable.name} leaves its range")
                    run.values[variable] = value
                case If(cases, otherwise):
                    taken = (body for test, body in cases if _value(substituted(test, run.values), ranges))
                    run.pending = next(taken, otherwise) + run.pending
                case Draw(branches, rest):
                    chances = with_rest([_value(substituted(chance, run.values), ranges) for chance, _ in branches])
                    return [
                        replace(
                            run,
                            pending=body + run.pending,
                            values=dict(run.values),
                            chance=tree.apply("*", run.chance, Constant(chance)),
                        )
                        for chance, body in zip(chances, [*(body for _, body in branches), rest], strict=True)
                        if chance > 0
                    ]
                case Send(message):
                    run.queue += (message,)
                case Event():
                    run.events += (statement,)
                case Fault(problem):
                    raise ModelError([problem])
                case _:
                    raise AssertionError(statement)
        return None


def _events_in(body: Body) -> Iterator[Event]:
    return (statement for statement in statements_in(body) if isinstance(statement, Event))
