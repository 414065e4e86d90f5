"""Which of the repairs that are drawn in one region are one job, and which mend different things."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from quantum.expressions.tree import (
    FALSE,
    Constant,
    Expression,
    Variable,
    all_of,
    conjuncts,
    negation,
    ranges_in,
    substituted,
    variables_in,
)
from quantum.models.uml.context import Context
from quantum.models.uml.dependability.failures import destinations
from quantum.models.uml.statecharts.chart import active
from quantum.models.uml.structure.components import DrawnRepair, Unit
from quantum.network.model import Assign, Send, statements_in


def split_into_jobs(context: Context, unit: Unit, repairs: Sequence[DrawnRepair]) -> list[list[DrawnRepair]]:
    jobs: list[list[DrawnRepair]] = []
    for repair in repairs:
        fitting = [job for job in jobs if not any(_are_separate(unit, repair, other) for other in job)]
        alike = [job for job in fitting if any(other.condition == repair.condition for other in job)]
        if fitting:
            (alike or fitting)[0].append(repair)
        else:
            jobs.append([repair])
    for first, second in combinations(repairs, 2):
        if _is_in_doubt(unit, first, second):
            is_shared = any(first in job and second in job for job in jobs)
            reading = "one job, so one crew works on both at once" if is_shared else "two jobs, which each take a crew"
            message = (
                f"it is not clear whether the repairs '{first.edge.name}' and '{second.edge.name}' of "
                f"{unit.component.name} are one piece of work; they count as {reading}. Draw separate repairs in "
                "orthogonal regions, and the stages or outcomes of one repair as transitions between states"
            )
            context.diagnostics.warn(message, second.edge.location)
    return jobs


def _are_separate(unit: Unit, first: DrawnRepair, second: DrawnRepair) -> bool:
    if not _can_both_be_due(first, second):
        return False
    if not (_stays(first) or _stays(second)):
        return _are_apart(_written(first) & _read(first), _written(second) & _read(second))
    if _disables(first, second) and _disables(second, first):
        return False
    attributes = set(unit.variables.values())
    return first.condition != second.condition or _are_apart(
        _written(first) & attributes, _written(second) & attributes
    )


def _is_in_doubt(unit: Unit, first: DrawnRepair, second: DrawnRepair) -> bool:
    if not _can_both_be_due(first, second):
        return False
    orders = ((first, second), (second, first))
    if _are_separate(unit, first, second):
        return any(_may_affect(one, other) and not _disables(one, other) for one, other in orders)
    # A repair that stays and has no effect is an attempt that came to nothing.
    return any(one.edge.transition.effect and not _disables(one, other) for one, other in orders)


def _can_both_be_due(first: DrawnRepair, second: DrawnRepair) -> bool:
    both = all_of(active([first.state]), active([second.state]), first.condition, second.condition)
    terms = conjuncts(both)
    return ranges_in(both)[1] != FALSE and not any(negation(term) in terms for term in terms)


def _stays(repair: DrawnRepair) -> bool:
    return all(state is repair.state for state in destinations(repair.edge))


def _disables(repair: DrawnRepair, other: DrawnRepair) -> bool:
    """Whether the end of the repair is sure to end the work on the other."""
    if not _stays(repair):
        return True
    known: dict[Variable, Expression] = {}
    for statement in repair.effect:
        for inner in statements_in((statement,)):
            if isinstance(inner, Assign):
                known.pop(inner.variable, None)
        if isinstance(statement, Assign) and isinstance(statement.value, Constant):
            known[statement.variable] = statement.value
    return substituted(other.condition, known) == FALSE


def _may_affect(repair: DrawnRepair, other: DrawnRepair) -> bool:
    sends = any(isinstance(step, Send) for step in statements_in(repair.effect))
    acts_by_message = sends and not _written(repair) & _read(repair)
    return acts_by_message or bool(_written(repair) & _read(other))


def _are_apart(first: set[Variable], second: set[Variable]) -> bool:
    return bool(first and second) and first.isdisjoint(second)


def _read(repair: DrawnRepair) -> set[Variable]:
    return set(variables_in(repair.condition))


def _written(repair: DrawnRepair) -> set[Variable]:
    return {step.variable for step in statements_in(repair.effect) if isinstance(step, Assign)}
