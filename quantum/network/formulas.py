"""Formulas, with every name resolved."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields
from typing import Literal

from quantum.errors import NOWHERE, Location
from quantum.expressions.tree import Expression, Variable
from quantum.network.model import Reward


@dataclass(frozen=True)
class Atom:
    expression: Expression
    is_boolean: bool = True


@dataclass(frozen=True)
class Marked:
    label: Literal["init", "deadlock"]


@dataclass(frozen=True)
class Compound:
    """An operator of expressions, on formulas. A threshold is a comparison."""

    operator: str
    arguments: tuple[Formula, ...]


@dataclass(frozen=True)
class Next:
    goal: Formula
    maximise: bool
    start: float = 0.0
    end: float = math.inf


@dataclass(frozen=True)
class Until:
    """An until formula. A weak one also holds if the invariant does to the end.

    With a start, `before` must hold up to it.
    """

    invariant: Formula
    goal: Formula
    before: Formula
    maximise: bool
    start: float = 0.0
    end: float = math.inf
    is_weak: bool = False
    excludes_now: bool = False
    """For `U>0` in continuous time: `before` must hold in the first state, even if the goal does."""


@dataclass(frozen=True)
class LongRun:
    condition: Formula


@dataclass(frozen=True)
class Frequency:
    """How often a condition becomes true, in the long run."""

    condition: Expression


@dataclass(frozen=True)
class Expected:
    rewards: tuple[Reward, ...]
    span: Literal["until", "cumulative", "instant", "long run"]
    maximise: bool
    time: float = math.inf
    goal: Formula | None = None


@dataclass(frozen=True)
class Filter:
    operator: str
    formula: Formula
    states: Formula


Formula = Atom | Marked | Compound | Next | Until | LongRun | Frequency | Expected | Filter

OPERATORS = ("not", "and", "or", "?", "+", "-", "*", "/", "min", "max", "<", "<=", ">", ">=", "==", "!=")
FILTERS = ("min", "max", "sum", "avg", "count", "first", "state", "forall", "exists")


@dataclass(frozen=True)
class Property:
    text: str
    formula: Formula
    name: str = ""
    location: Location = NOWHERE


def expressions_of(formula: Formula, variables: Sequence[Variable]) -> Iterator[Expression]:
    """All the expressions that a formula reads. A formula that counts steps or states reads all the variables."""
    if isinstance(formula, Next | Marked | Filter):
        yield from variables
    for value in (getattr(formula, each.name) for each in fields(formula)):
        for part in value if isinstance(value, tuple) else (value,):
            if isinstance(part, Reward):
                yield from (part.guard, part.value, *(variables if part.action is not None else ()))
            elif isinstance(part, Formula):
                yield from expressions_of(part, variables)
            elif isinstance(part, Expression):
                yield part


Rewards = Sequence[tuple[str, tuple[Reward, ...]]]
"""The reward structures of a model, each with its name."""
