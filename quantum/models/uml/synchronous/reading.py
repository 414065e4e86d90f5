"""Makes a step, whose parts run one after another, read the values from before it.

Users' expressions are marked when they are bound. Once the whole step is known, those that read what an earlier part
may have changed are given a copy that was taken at its beginning.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import replace

from quantum.errors import Location, Problem
from quantum.expressions.tree import Apply, Constant, Expression, Variable, all_of, apply, equals, negation
from quantum.models.uml.context import Context
from quantum.models.uml.statecharts.chart import Position
from quantum.models.uml.statecharts.scope import Scope
from quantum.network.model import Assign, Body, Draw, Fault, If, Send, Statement, Weighted, put, statements_in, when
from quantum.network.rewriting import rewritten

_BEFORE, _PREVIOUS = "before", "previous"


def before(expression: Expression, region: int = 0) -> Expression:
    """The expression as the machines see it in a step: per-demand modes have been drawn already."""
    return (
        expression
        if isinstance(expression, Constant) and not region
        else Apply(_BEFORE, (expression, Constant(region)))
    )


def previous(expression: Expression) -> Expression:
    """The expression as it was at the end of the last step."""
    return expression if isinstance(expression, Constant) else Apply(_PREVIOUS, (expression, Constant(0)))


def unmarked(expression: Expression) -> Expression | None:
    """What a marked expression asks of the values from before the step."""
    is_marked = isinstance(expression, Apply) and expression.operator in (_BEFORE, _PREVIOUS)
    return expression.arguments[0] if is_marked and isinstance(expression, Apply) else None


class SteppingScope(Scope):
    """A scope in synchronous time, in which a message sets its flag for the next step.

    `region` numbers the region whose actions are being bound.
    """

    region: int = 0
    flag_of: Callable[[str], Variable]

    def condition(self, text: str, location: Location, position: Position | None = None) -> Expression:
        return before(super().condition(text, location))

    def actions(self, text: str, location: Location, position: Position | None = None) -> Body:
        def marked(statement: Statement) -> Body:
            match statement:
                case Assign(_, value):
                    return (replace(statement, value=before(value, self.region)),)
                case If(cases, rest):
                    return (If(tuple((before(test, self.region), inner) for test, inner in cases), rest),)
                case Send(message):
                    return put(self.flag_of(message), 1)
            return (statement,)

        return rewritten(super().actions(text, location), marked)


def _region(statement: Statement) -> int:
    match statement:
        case Assign(_, Apply(operator, (_, Constant(region)))) if operator == _BEFORE:
            return int(region)
    return 0


class Resolver:
    def __init__(self, context: Context, per_demand: Collection[Variable]) -> None:
        self._context, self._per_demand = context, per_demand
        self._copies: dict[Variable, Variable] = {}
        self._claims: dict[Variable, Variable] = {}

    def step(self, body: Body) -> Body:
        writers: defaultdict[Variable, set[int]] = defaultdict(set)
        for statement in statements_in(body):
            if isinstance(statement, Assign) and _region(statement):
                writers[statement.variable].add(_region(statement))
        for variable, regions in writers.items():
            if len(regions) > 1:
                self._claims[variable] = self._context.variable(f"{variable.name}.writer", max(regions), transient=True)
        resolved = self._body(body, {})
        return (*(Assign(copy, variable) for variable, copy in self._copies.items()), *resolved)

    def _body(self, body: Body, written: dict[Variable, Statement]) -> Body:
        """`written` holds what may have been assigned so far, and is brought up to date."""
        result: list[Statement] = []
        for statement in body:
            match statement:
                case Assign(variable, value, location):
                    result += self._assignment(statement, self._value(value, written, location))
                    written[variable] = statement
                case If(cases, rest) | Draw(cases, rest):
                    tests = [self._value(test, written, None) for test, _ in cases]
                    *branches, rest = self._branches([*(inner for _, inner in cases), rest], written)
                    both = tuple(zip(tests, branches, strict=True))
                    result.append(
                        If(both, rest) if isinstance(statement, If) else replace(statement, branches=both, rest=rest)
                    )
                case Weighted(cases):
                    result.append(
                        Weighted(tuple((self._value(weight, written, None), inner) for weight, inner in cases))
                    )
                case _:
                    result.append(statement)
        return tuple(result)

    def _branches(self, bodies: list[Body], written: dict[Variable, Statement]) -> list[Body]:
        afterwards = [dict(written) for _ in bodies]
        resolved = [
            self._body(body, written_in_branch) for body, written_in_branch in zip(bodies, afterwards, strict=True)
        ]
        for written_in_branch in afterwards:
            written |= written_in_branch
        return resolved

    def _assignment(self, assignment: Assign, value: Expression) -> Body:
        variable, region = assignment.variable, _region(assignment)
        if not region or variable not in self._claims:
            return (replace(assignment, value=value),)
        claim = self._claims[variable]
        clash = all_of(negation(equals(claim, 0)), negation(equals(claim, region)), apply("!=", variable, value))
        problem = Problem(
            f"two regions give {variable.name} different values in one step; let one of them own it",
            assignment.location,
        )
        return *when(clash, (Fault(problem),)), *put(claim, region), replace(assignment, value=value)

    def _value(
        self,
        expression: Expression,
        written: dict[Variable, Statement],
        location: Location | None,
        mark: Apply | None = None,
    ) -> Expression:
        match expression:
            case Apply(operator, (inner, _)) if operator in (_BEFORE, _PREVIOUS):
                return self._value(inner, written, location, expression)
            case Apply(operator, arguments):
                return Apply(operator, tuple(self._value(argument, written, location, mark) for argument in arguments))
            case Variable() if (
                mark and expression in written and (mark.operator == _PREVIOUS or expression not in self._per_demand)
            ):
                writer = written[expression]
                if isinstance(writer, Assign) and mark.arguments[1] == Constant(_region(writer)) != Constant(0):
                    message = f"{expression.name} is read after its transition assigns it, but still has its old value"
                    self._context.diagnostics.warn(message, location or writer.location)
                if expression not in self._copies:
                    variable = expression
                    self._copies[variable] = self._context.variable(
                        f"{variable.name}.before",
                        variable.upper,
                        lower=variable.lower,
                        initial=variable.lower,
                        transient=True,
                    )
                return self._copies[expression]
        return expression
