"""A formula's value, from the inside out."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from quantum.engine.kernels import Flags
from quantum.engine.logic.model import Model
from quantum.engine.logic.operators import Operators
from quantum.engine.logic.values import Values, combined, exactly
from quantum.engine.markov.chain import START
from quantum.engine.numerics.matrix import EPSILON
from quantum.errors import ModelError
from quantum.network.formulas import (
    Atom,
    Compound,
    Expected,
    Filter,
    Formula,
    Frequency,
    LongRun,
    Marked,
    Next,
    Property,
    Until,
)
from quantum.results.properties import PropertyResult

_SAME = 1e-7
_REDUCTIONS: dict[str, Callable[..., Any]] = {
    "min": np.min, "max": np.max, "sum": np.sum, "avg": np.mean, "count": np.sum,
    "first": np.max, "state": np.max, "forall": np.all, "exists": np.any,
}  # fmt: skip


def check(model: Model, query: Property) -> PropertyResult:
    """The value at the start. With an init block a condition must hold in every initial state."""
    checker, is_initial = _Checker(model), model.initial > 0
    values = checker.values(query.formula, is_initial)
    where = is_initial if model.network.initial is not None else [START]
    lower, upper = values.lower[where], values.upper[where]
    method = ", ".join(checker.methods) or "graph search"
    if values.is_boolean:
        return PropertyResult(query.text, Values(lower, upper).verdict(), None, method, query.name)
    least, most = float(lower.min()), float(values.closed().upper[where].max())
    if lower.max() > upper.min() and not math.isclose(least, most, rel_tol=_SAME):
        raise ModelError(
            f"the value is between {least:.6g} and {most:.6g} in the {len(lower):,} initial states; "
            'choose one with a filter, as in filter(max, ..., "init")'
        )
    if least == -math.inf and most == math.inf:
        raise ModelError("the formula has no value, as after a division by zero")
    # The last digits of the middle are noise.
    value = least if least == most else min(max(float(f"{least / 2 + most / 2:.14e}"), least), most)
    return PropertyResult(query.text, value, (least, most), method, query.name)


class _Checker:
    def __init__(self, model: Model) -> None:
        self._model = model
        self.methods: dict[str, None] = {}

    def values(self, formula: Formula, wanted: Flags) -> Values:
        model = self._model
        match formula:
            case Atom(expression, is_boolean):
                numbers = model.values(expression)
                return self._starting(exactly(numbers != 0 if is_boolean else numbers))
            case Marked(label):
                return self._starting(exactly(model.initial > 0 if label == "init" else model.deadlocks.copy()))
            case Compound(operator, arguments):
                return combined(operator, [self.values(argument, wanted) for argument in arguments])
            case Filter():
                return self._filter(formula)
            case Next(goal, maximise, start, end):
                return self._monotone(lambda holds: self._operators(wanted, maximise).next(holds, start, end), goal)
            case Until(invariant, goal, before):
                return self._monotone(lambda *holds: self._until(formula, wanted, *holds), invariant, goal, before)
            case LongRun(condition):
                operators = self._operators(wanted)
                return self._monotone(lambda holds: operators.long_run(1.0 * holds, is_probability=True), condition)
            case Frequency(expression):
                holds = model.values(expression) != 0
                return self._starting(self._operators(wanted).long_run((model.graph @ holds) * ~holds))
        return self._expected(formula, self._operators(wanted, formula.maximise))

    def _operators(self, wanted: Flags, maximise: bool = True) -> Operators:
        return Operators(self._model, wanted, maximise, self.methods)

    def _starting(self, values: Values) -> Values:
        """Fills in the start: a number is averaged over the initial distribution, and a condition must be certain."""
        states = np.flatnonzero(self._model.initial)
        lower, upper = values.lower[states], values.upper[states]
        if values.is_boolean or (lower.min() == lower.max() and upper.min() == upper.max()):
            ends = lower.min(), upper.max()
        else:
            chances, slack = self._model.initial[states], 4 * EPSILON * len(states)
            least, most = chances @ lower, chances @ upper
            ends = max(least - abs(least) * slack, lower.min()), min(most + abs(most) * slack, upper.max())
            ends = (math.inf, math.inf) if math.isinf(least) else ends
        if ends[0] != ends[1] and values.lower is values.upper:
            values = Values(values.lower, values.upper.copy())
        values.lower[START], values.upper[START] = ends
        return values

    def _monotone(self, measure: Callable[..., Values], *conditions: Formula, falls: bool = False) -> Values:
        """Where a nested threshold is undecided, the measure is taken both ways."""
        inner = [self.values(condition, self._model.is_state) for condition in conditions]
        surely = measure(*(truth.lower & self._model.is_state for truth in inner))
        if all(np.array_equal(truth.lower[1:], truth.upper[1:]) for truth in inner):
            return self._starting(surely)
        possibly = measure(*(truth.upper & self._model.is_state for truth in inner))
        return self._starting(Values(possibly.lower, surely.upper) if falls else Values(surely.lower, possibly.upper))

    def _until(self, formula: Until, wanted: Flags, invariant: Flags, goal: Flags, before: Flags) -> Values:
        moving = invariant & ~goal
        operators = self._operators(self._model.is_state if formula.start else wanted, formula.maximise)
        if math.isinf(formula.end):
            values = operators.eventually(moving, goal, staying=formula.is_weak)
        else:
            final = exactly(goal | invariant if formula.is_weak else goal)
            values = operators.bounded(moving, final, goal, formula.end - formula.start)
        if formula.excludes_now:
            values = Values(values.lower * before, values.upper * before)
        if formula.start:
            values.lower[START] = values.upper[START] = 0
            values = self._operators(wanted, formula.maximise).bounded(
                before, values, np.zeros_like(goal), formula.start
            )
        return values

    def _expected(self, formula: Expected, operators: Operators) -> Values:
        if formula.span == "instant":
            return self._starting(
                operators.reward_within(formula.time, final=self._model.state_rewards(formula.rewards))
            )
        gains = self._model.gains(formula.rewards)
        if formula.goal is not None:
            return self._monotone(lambda goal: operators.reward_until(goal, gains), formula.goal, falls=True)
        if formula.span == "long run":
            return self._starting(operators.long_run(gains))
        if math.isinf(formula.time):
            return self._starting(operators.total_reward(gains))
        return self._starting(operators.reward_within(formula.time, gains))

    def _filter(self, formula: Filter) -> Values:
        model, operator = self._model, formula.operator
        chosen = self.values(formula.states, model.is_state)
        states = chosen.upper & model.is_state
        if not np.array_equal(states, chosen.lower & model.is_state):
            raise ModelError("a threshold among the filter's states lies within the error bounds of its value")
        count = int(states.sum())
        if (operator == "state" and count != 1) or (count == 0 and operator in ("min", "max", "avg", "first")):
            raise ModelError(f"the filter '{operator}' is given {count:,} states")
        if operator == "first":
            states = np.arange(model.size) == model.first_of(states)
        values = self.values(formula.formula, states)
        if operator in ("sum", "avg") and not values.is_exact:
            values, slack = values.closed(), EPSILON * count
            values = Values(
                values.lower * (1 - slack * np.sign(values.lower)), values.upper * (1 + slack * np.sign(values.upper))
            )
        ends = [_REDUCTIONS[operator](side[states]) for side in (values.lower, values.upper)]
        return Values(*(np.full(model.size, end, np.bool_ if end.dtype == np.bool_ else np.float64) for end in ends))
