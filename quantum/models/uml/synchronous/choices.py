"""Free choice among enabled transitions. All choices of a step are made at its beginning, before any draw."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from quantum.errors import Problem
from quantum.expressions.tree import Constant, Expression, Variable, all_of, any_of, apply, equals, variables_in
from quantum.models.uml.context import Context
from quantum.models.uml.statecharts.routes import Option, select
from quantum.network.model import Body, Draw, Event, Fault, If, Role, Statement, Weighted, first_of, put, when

_UNDECIDABLE = (
    "which transitions of {} are open to a free choice depends on what happens in the same step, such as a demand; "
    "that is not supported, so let the choice come one step later"
)


class Choices:
    """Until a run shows that there is a choice, a model is taken to have none, and stops at the first."""

    def __init__(self, context: Context, are_allowed: bool, demands: Mapping[Variable, Expression]) -> None:
        self._context, self._are_allowed, self._demands = context, are_allowed, demands
        self._picks: dict[int, tuple[Statement, Body]] = {}

    def select(self, options: Sequence[Option], place: str, otherwise: Body) -> Body:
        plain = [option for option in options if option.probability is None]
        if len(plain) < 2:
            return select(options, place, otherwise)
        location = plain[0].location
        several = apply(">", apply("+", *(option.enabled for option in plain)), Constant(1))
        unsure: Body = (Fault(Problem(_UNDECIDABLE.format(place), location), is_choice=not self._are_allowed),)
        only = first_of(((option.enabled, option.body) for option in plain), otherwise)
        if not self._are_allowed:
            rest = when(several, unsure, only)
        else:
            pick = self._context.variable(f"{place}.choice", len(plain), transient=True)
            read = {variable for option in plain for variable in variables_in(option.enabled)}
            is_drawing = any_of(*(demand for mode, demand in self._demands.items() if mode in read))
            picked = first_of(((equals(pick, number), option.body) for number, option in enumerate(plain, 1)), unsure)
            rest = (If(((all_of(several, is_drawing), unsure), (several, picked)), only),)
            event = Event("", Role.CONSEQUENCE, "", notable=False)
            branches = tuple(
                (option.enabled, (replace(event, choice=number, element=str(len(self._picks))), *put(pick, number)))
                for number, option in enumerate(plain, 1)
            )
            self._picks[id(rest[0])] = rest[0], when(several, (Weighted(branches),))
        return select([option for option in options if option.probability is not None], place, rest)

    def made_in(self, body: Body) -> Body:
        """The picks that a body will need, each under the conditions on the way to it."""
        result: list[Statement] = []
        for statement in body if self._picks else ():
            if id(statement) in self._picks:
                result += self._picks[id(statement)][1]
            match statement:
                case If(cases, rest):
                    result += first_of(((test, self.made_in(inner)) for test, inner in cases), self.made_in(rest))
                case Draw(cases, rest):
                    result += [made for inner in (*(inner for _, inner in cases), rest) for made in self.made_in(inner)]
        return tuple(result)
