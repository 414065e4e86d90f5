"""Written properties as formulas."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from quantum.errors import ModelError, suggestion
from quantum.expressions.tree import FALSE, TRUE, Apply, Constant, Expression, Name, negation
from quantum.network.formulas import (
    FILTERS,
    OPERATORS,
    Atom,
    Compound,
    Expected,
    Filter,
    Formula,
    LongRun,
    Marked,
    Next,
    Rewards,
    Until,
)
from quantum.network.model import Kind, Reward
from quantum.prism_language.arithmetic import computed
from quantum.prism_language.names import BOOL, DOUBLE, INT, Names, Typed, applied, expect, result_type
from quantum.prism_language.property_syntax import NOTHING

TIME = (Reward(TRUE, Constant(1)),)

_MEASURES = ("P", "R", "S", "T", "filter")
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
_NEARLY_CERTAIN = 1e-12
_SPANS: dict[str, Literal["cumulative", "instant", "long run"]] = {"C": "cumulative", "I": "instant", "S": "long run"}


def _mentions(tree: Expression, operators: tuple[str, ...]) -> bool:
    return isinstance(tree, Apply) and (
        tree.operator in operators or any(_mentions(argument, operators) for argument in tree.arguments)
    )


def _complement(formula: Formula) -> Formula | None:
    """The probability of the opposite. Subtracting from 1 would lose the digits of a small one."""
    always, never = Atom(TRUE), Atom(FALSE)
    match formula:
        case LongRun(condition):
            return LongRun(_negated(condition))
        case Until(invariant, goal, before, maximise, start, end, True) if (goal, before) == (never, always):
            return Until(always, _negated(invariant), always, not maximise, start, end)
        case Until(invariant, goal, before, maximise, start, end, False) if invariant == before == always:
            return Until(_negated(goal), never, always, not maximise, start, end, is_weak=True)
    return None


def _compared(relation: str, left: Formula, right: Formula) -> Formula:
    """A threshold just below 1 is put on the opposite event, where floating point can tell it from certainty."""
    match left, right:
        case Atom(Constant()), _ if not isinstance(right, Atom):
            return _compared(_MIRRORED[relation], right, left)
        case _, Atom(Constant(threshold)) if 0 < (gap := computed("-", (1, threshold))) < _NEARLY_CERTAIN:
            if opposite := _complement(left):
                return Compound(_MIRRORED[relation], (opposite, Atom(Constant(gap), False)))
            if threshold == 1:
                raise ModelError(f"the threshold 1-{gap:g} cannot be told from 1; ask about the opposite event")
    return Compound(relation, (left, right))


def _negated(condition: Formula) -> Formula:
    return Atom(negation(condition.expression)) if isinstance(condition, Atom) else Compound("not", (condition,))


@dataclass(frozen=True)
class Vocabulary:
    """What a property can name."""

    kind: Kind
    names: Names
    rewards: Rewards
    native: Callable[[Expression], tuple[Expression, bool]] | None = None
    """Reads an expression in the model's own language, and says whether it is a condition."""

    def formula(self, tree: Expression) -> Formula:
        return self._typed(tree)[0]

    def expression(self, tree: Expression) -> Typed:
        try:
            return self.names.bind(tree, {})
        except ModelError:
            if self.native is None or _mentions(tree, ("label",)):
                raise
        value, is_boolean = self.native(tree)
        return Typed(value, BOOL if is_boolean else DOUBLE)

    def _condition(self, tree: Expression) -> Formula:
        formula, kind = self._typed(tree)
        expect(Typed(TRUE, kind), BOOL)
        return formula

    def _typed(self, tree: Expression) -> tuple[Formula, str]:
        match tree:
            case Apply("label", (Name((("init" | "deadlock") as label,)),)):
                return Marked(label), BOOL
            case Apply("filter", (Name((operator,)), inner, states)):
                return self._filter(operator, inner, states)
            case Apply(kind, (Name((optimum,)), Name((relation,)), threshold, structure, path)) if kind in _MEASURES:
                maximise = self._maximise(kind, optimum, relation)
                measure = self._measure(kind, path, structure, maximise)
                if not relation:
                    return measure, DOUBLE
                bound = self._number(threshold)
                if bound < 0 or (bound > 1 and kind in "PS"):
                    raise ModelError(f"the threshold {bound:g} is {'negative' if bound < 0 else 'above 1'}")
                return _compared(relation, measure, Atom(Constant(bound), False)), BOOL
            case Apply(operator, arguments) if operator != "label" and _mentions(tree, (*_MEASURES, "label")):
                formulas, types = zip(*map(self._typed, arguments), strict=True)
                atoms = [
                    Typed(operand.expression, kind)
                    for operand, kind in zip(formulas, types, strict=True)
                    if isinstance(operand, Atom)
                ]
                if operator == "?":
                    expect(Typed(TRUE, types[0]), BOOL)
                if operator == "-" and formulas[0] == Atom(Constant(1), False) and (rest := _complement(formulas[1])):
                    return rest, DOUBLE
                if len(atoms) < len(formulas) and operator in _MIRRORED:
                    return _compared(operator, *formulas), result_type(operator, types)
                if len(atoms) < len(formulas):
                    operator = operator.removesuffix("()")
                    if operator not in OPERATORS:
                        raise ModelError(f"'{operator}' is not supported on the value of a P, R or S operator")
                    return Compound(operator, formulas), result_type(operator, types)
                typed = applied(operator, atoms)
            case _:
                typed = self.expression(tree)
        return Atom(typed.value, typed.type == BOOL), typed.type

    def _filter(self, operator: str, inner: Expression, states: Expression) -> tuple[Formula, str]:
        if operator not in FILTERS:
            raise ModelError(f"the filter '{operator}' is not supported; use one of {', '.join(FILTERS)}")
        formula, kind = self._typed(inner)
        if operator not in ("first", "state"):
            expect(Typed(TRUE, kind), BOOL if operator in ("count", "forall", "exists") else DOUBLE)
        return Filter(operator, formula, self._condition(states)), INT if operator == "count" else kind

    def _maximise(self, kind: str, optimum: str, relation: str) -> bool:
        if self.kind is Kind.MDP and kind != "S" and not (optimum or relation):
            raise ModelError(f"an MDP has no single value; ask for {kind}min=? or {kind}max=?")
        return optimum == "max" if optimum else relation.startswith("<")

    def _measure(self, kind: str, path: Expression, structure: Expression, maximise: bool) -> Formula:
        if kind == "S":
            return LongRun(self._condition(path))
        assert isinstance(path, Apply)
        if kind == "P":
            return self._path(path, maximise)
        rewards = TIME if kind == "T" else self._structure(structure)
        if path.operator == "F":
            return Expected(rewards, "until", maximise, goal=self._condition(path.arguments[0]))
        return Expected(rewards, _SPANS[path.operator], maximise, next(map(self._time, path.arguments), math.inf))

    def _structure(self, structure: Expression) -> tuple[Reward, ...]:
        named = dict(self.rewards)
        if isinstance(structure, Apply) and structure.operator == "label":
            name = str(structure.arguments[0])
            if name not in named:
                raise ModelError(f'there is no reward structure "{name}"{suggestion(name, named)}')
            return named[name]
        number = 1 if structure == NOTHING else int(self.names.number(structure, INT))
        if not 1 <= number <= len(self.rewards):
            which = f" number {number}" if self.rewards else ""
            raise ModelError(f"the model has no reward structure{which}")
        return self.rewards[number - 1][1]

    def _number(self, tree: Expression) -> float:
        if _mentions(tree, _MEASURES):
            raise ModelError("a threshold or time bound must be constant; to compare two values, write (a) < (b)")
        return self.names.number(tree, DOUBLE)

    def _time(self, tree: Expression) -> float:
        time = self._number(tree)
        if time < 0:
            raise ModelError(f"the time bound {time:g} is negative")
        if self.kind is not Kind.CTMC and time % 1:
            raise ModelError(f"the bound {time:g} is no whole number of steps")
        return float(time)

    def _path(self, path: Apply, maximise: bool) -> Formula:
        relation, first, second, *sides = path.arguments
        time, step = self._time(first), 0 if self.kind is Kind.CTMC else 1
        start, end = {
            "<=": (0, time), "<": (0, time - step), ">=": (time, math.inf), ">": (time + step, math.inf),
            "=": (time, time), "[": (time, time if second == NOTHING else self._time(second)),
        }[str(relation)]  # fmt: skip
        if start > end or (str(relation), time) == ("<", 0):
            raise ModelError("the time interval is empty")
        left, right = map(self._condition, sides)
        # After a positive time, it has the probability 0 that the state changes just then.
        excludes_now = str(relation) == ">" and start == 0
        match path.operator:
            case "X" if step and (start, end) != (0, math.inf):
                raise ModelError("X takes one step, so it can have a time bound only in a CTMC")
            case "X":
                return Next(right, maximise, start, end)
            case "G":
                return Until(right, Atom(FALSE), Atom(TRUE), maximise, start, end, is_weak=True)
            case "W" | "R" if start or excludes_now:
                raise ModelError(f"{path.operator} with a lower time bound is not supported")
            case "R":
                return Until(right, Compound("and", (left, right)), left, maximise, end=end, is_weak=True)
        return Until(left, right, left, maximise, start, end, is_weak=path.operator == "W", excludes_now=excludes_now)
