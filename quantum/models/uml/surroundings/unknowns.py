"""Tests in guards whose outcome the design does not determine.

Each stands in a guard as a placeholder. Before the network is complete, a placeholder becomes either a flag that is
drawn with the probability from the safety file, or a free choice. Tests that are made on one occasion are decided
together where they compare the same thing with constants, so that they cannot contradict each other.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING

from quantum.errors import Location, ModelError
from quantum.expressions.tree import (
    TRUE,
    Apply,
    Constant,
    Expression,
    Variable,
    all_of,
    any_of,
    compute,
    negation,
    substituted,
    variables_in,
)
from quantum.network.model import ROUNDING, Body, Draw, Event, If, Network, Role, Statement, Weighted, put, when
from quantum.network.openness import is_outside
from quantum.network.rewriting import rewritten_network
from quantum.results.design import OpenItem

if TYPE_CHECKING:
    from quantum.models.uml.context import Context

_MAX_CASES = 2000
"""Beyond so many cases of one guard, the rest of it is taken to be possible."""

Truths = tuple[bool, ...]


@dataclass(frozen=True)
class Threshold:
    """A test that compares something with a constant."""

    subject: str
    operator: str
    number: float


@dataclass(frozen=True, kw_only=True)
class Test:
    __test__ = False

    occasion: Hashable
    text: str
    item: OpenItem
    actor: str
    threshold: Threshold | None = None
    probability: float | None = None
    bound_at: Location = field(default_factory=Location)
    is_whole_guard: bool = field(default=False, compare=False)


def outcomes_of(thresholds: Sequence[Threshold]) -> dict[Truths, float]:
    """The ways in which comparisons of one number can turn out, each with a number for which it does."""
    numbers = sorted({threshold.number for threshold in thresholds})
    between = [(low + high) / 2 for low, high in pairwise(numbers)]
    samples = sorted([numbers[0] - 1 - abs(numbers[0]), *numbers, *between, numbers[-1] + 1 + abs(numbers[-1])])
    return {tuple(bool(compute(test.operator, value, test.number)) for test in thresholds): value for value in samples}


@dataclass(eq=False)
class _Group:
    """Tests that are decided together."""

    tests: list[Test]
    outcomes: list[Truths]
    chances: list[float] | None = None
    """The probabilities of the outcomes, unless the surroundings choose."""


class Unknowns:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._placeholders: dict[Test, Variable] = {}
        self._tests: dict[Variable, Test] = {}
        self._by_occasion: defaultdict[Hashable, list[Test]] = defaultdict(list)
        self._groups: dict[Test, _Group] = {}
        self._flags: dict[Test, Variable] = {}
        self._cases_left = 0

    def placeholder(self, test: Test) -> Variable:
        if test not in self._placeholders:
            variable = self._placeholders[test] = Variable(test.text, 0, 1, 0)
            self._tests[variable] = test
            self._by_occasion[test.occasion].append(test)
        return self._placeholders[test]

    def tests_in(self, *expressions: Expression) -> list[Test]:
        variables = (variable for term in expressions if self._tests for variable in variables_in(term))
        return list(dict.fromkeys(self._tests[variable] for variable in variables if variable in self._tests))

    def free_items(self, *expressions: Expression) -> list[OpenItem]:
        tests = self.tests_in(*expressions)
        return list(dict.fromkeys(test.item for test in tests if self._group(test).chances is None))

    def _groups_in(self, *expressions: Expression) -> list[_Group]:
        return list(dict.fromkeys(map(self._group, self.tests_in(*expressions))))

    def _group(self, test: Test) -> _Group:
        if test not in self._groups:
            for group in self._grouped([peer for peer in self._by_occasion[test.occasion] if peer not in self._groups]):
                self._groups |= dict.fromkeys(group.tests, group)
        return self._groups[test]

    def _grouped(self, tests: Sequence[Test]) -> Iterable[_Group]:
        by_subject: defaultdict[Hashable, list[Test]] = defaultdict(list)
        for test in tests:
            by_subject[test.threshold.subject if test.threshold else test].append(test)
        single = [alike[0] for alike in by_subject.values() if len(alike) == 1]
        rivals = [test for test in single if test.is_whole_guard and test.probability is not None]
        chances = [test.probability or 0.0 for test in rivals]
        if len(rivals) > 1 and sum(chances) <= 1 + ROUNDING:
            self._context.note("Competing guards exclude each other", " or ".join(test.text for test in rivals))
            outcomes = [tuple(test is chosen for test in rivals) for chosen in (*rivals, None)]
            yield _Group(rivals, outcomes, [*chances, max(0.0, 1 - sum(chances))])
            single = [test for test in single if test not in rivals]
        for test in single:
            chance = test.probability
            yield _Group([test], [(True,), (False,)], None if chance is None else [chance, 1 - chance])
        for alike in by_subject.values():
            if len(alike) > 1:
                yield from self._of_one_subject(alike)

    def _of_one_subject(self, tests: list[Test]) -> Iterable[_Group]:
        """A test with no probability is drawn too if those with one determine it."""

        def outcomes(some: Sequence[Test]) -> list[Truths]:
            return list(outcomes_of([test.threshold for test in some if test.threshold]))

        bound = [test for test in tests if test.probability is not None]
        drawn = [test for test in tests if bound and len(outcomes([*bound, test])) == len(outcomes(bound))]
        if drawn:
            chances = [1 / len(outcomes(drawn))] * len(outcomes(drawn))
            with self._context.diagnostics.at(bound[0].bound_at):
                chances = _chances(drawn, outcomes(drawn))
            yield _Group(drawn, outcomes(drawn), chances)
        if free := [test for test in tests if test not in drawn]:
            yield _Group(free, outcomes(free))

    def _flag(self, test: Test) -> Variable:
        if test not in self._flags:
            self._flags[test] = self._context.flag(f"{test.actor}.[{test.text}]", transient=True)
        return self._flags[test]

    def _decision(self, group: _Group) -> Body:
        bodies = []
        for truths in group.outcomes:
            body: Body = ()
            for test, holds in zip(group.tests, truths, strict=True):
                item = test.item if group.chances is None else None
                words = f"[{test.text}] {'holds' if holds else 'does not hold'}"
                body += (Event(words, Role.ASSUMED, test.actor, open_item=item), *put(self._flag(test), holds))
            bodies.append(body)
        location = group.tests[0].item.location
        if group.chances is None:
            return (Weighted(tuple((TRUE, body) for body in bodies), location),)
        *likely, (_, rest) = sorted(zip(group.chances, bodies, strict=True), key=lambda outcome: outcome[0])
        return (Draw(tuple((Constant(chance), body) for chance, body in likely), rest, location),)

    def decided(self, expressions: Sequence[Expression], only_bound: bool = False) -> tuple[Body, list[Expression]]:
        """What decides the tests in the expressions, and the expressions with the decided flags in them."""
        groups = [group for group in self._groups_in(*expressions) if group.chances or not only_bound]
        flags = {self._placeholders[test]: self._flag(test) for group in groups for test in group.tests}
        decisions = tuple(statement for group in groups for statement in self._decision(group))
        return decisions, [substituted(expression, flags) if flags else expression for expression in expressions]

    def possible(self, condition: Expression) -> Expression:
        """Whether the condition holds for some outcome of its tests."""
        self._cases_left = _MAX_CASES
        return self._for_some(condition)

    def certain(self, condition: Expression) -> Expression:
        return negation(self.possible(negation(condition)))

    def _for_some(self, condition: Expression) -> Expression:
        groups = self._groups_in(condition)
        if not groups:
            return condition
        match condition:
            case Apply("or", terms):
                return any_of(*map(self._for_some, terms))
            case Apply("not", (Apply("and" | "or" as operator, terms),)):
                return self._for_some((any_of if operator == "and" else all_of)(*map(negation, terms)))
            case Apply("and", terms) if len(parts := self._independent(terms)) > 1:
                return all_of(*(self._for_some(all_of(*part)) for part in parts))
        cases = []
        for place, truths in enumerate(groups[0].outcomes):
            self._cases_left -= 1
            if groups[0].chances is None or groups[0].chances[place] > 0:
                values = {
                    self._placeholders[test]: Constant(holds)
                    for test, holds in zip(groups[0].tests, truths, strict=True)
                }
                cases.append(self._for_some(substituted(condition, values)) if self._cases_left > 0 else TRUE)
                if cases[-1] == TRUE:
                    break
        return any_of(*cases)

    def _independent(self, terms: Sequence[Expression]) -> list[list[Expression]]:
        parts: list[tuple[set[_Group], list[Expression]]] = []
        for term in terms:
            groups = set(self._groups_in(term))
            sharing = [part for part in parts if part[0] & groups]
            parts = [part for part in parts if not part[0] & groups]
            parts.append(
                (groups.union(*(shared for shared, _ in sharing)), [*(t for _, ts in sharing for t in ts), term])
            )
        return [members for _, members in parts]

    def resolved(self, network: Network) -> Network:
        """The network with every placeholder that is left decided where it is read."""

        def with_decisions(statement: Statement) -> Body:
            if not isinstance(statement, If | Draw):
                return (statement,)
            cases = statement.cases if isinstance(statement, If) else statement.branches
            decisions, tests = self.decided([test for test, _ in cases])
            cases = tuple(zip(tests, (body for _, body in cases), strict=True))
            return (
                *decisions,
                replace(statement, cases=cases) if isinstance(statement, If) else replace(statement, branches=cases),
            )

        if not self._tests:
            return network
        for command in network.immediate:
            if self.tests_in(command.guard):
                message = "a failure that is propagated at once needs a guard that can be read; bind it to a condition"
                self._context.diagnostics.error(message, command.location)
        timed = tuple(
            replace(
                command,
                guard=self.possible(command.guard),
                body=_guarded(command.guard, command.body, is_outside(command)),
            )
            if self.tests_in(command.guard)
            else command
            for command in network.timed
        )
        return rewritten_network(replace(network, timed=timed), with_decisions)


def _guarded(guard: Expression, body: Body, keeps_first: bool) -> Body:
    return body[:keeps_first] + when(guard, body[keeps_first:])


def _chances(tests: Sequence[Test], outcomes: Sequence[Truths]) -> list[float]:
    """The outcomes' probabilities that give each test its own, by elimination in exact fractions."""
    rows = [[*map(Fraction, [1] * len(outcomes)), Fraction(1)]]
    for place, test in enumerate(tests):
        if test.probability is not None:
            rows.append([*(Fraction(truths[place]) for truths in outcomes), Fraction(repr(test.probability))])
    problem = ModelError(
        f"the probabilities of {' and '.join(repr(test.text) for test in tests)} cannot all hold of one value"
    )
    for column in range(len(outcomes)):
        pivot = next((place for place in range(column, len(rows)) if rows[place][column]), None)
        if pivot is None:
            raise problem
        rows[column], rows[pivot] = rows[pivot], rows[column]
        lead = [value / rows[column][column] for value in rows[column]]
        rows = [[value - row[column] * step for value, step in zip(row, lead, strict=True)] for row in rows]
        rows[column] = lead
    chances, surplus = [row[-1] for row in rows[: len(outcomes)]], [row[-1] for row in rows[len(outcomes) :]]
    if min(chances) < -ROUNDING or any(abs(value) > ROUNDING for value in surplus):
        raise problem
    return [max(0.0, float(chance)) for chance in chances]
