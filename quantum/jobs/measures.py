"""The measures that need no formula: for each hazard, and the failure of each component and of any."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from quantum.engine.markov.explorer import Limits
from quantum.errors import Diagnostics, Location, ModelError
from quantum.expressions.tree import TRUE, Constant, Expression, negation
from quantum.jobs import checking
from quantum.jobs.open_hazards import part_for, refuse_open
from quantum.network.formulas import (
    Atom,
    Compound,
    Expected,
    Formula,
    Frequency,
    LongRun,
    Property,
    Until,
    expressions_of,
)
from quantum.network.model import Kind, Reward
from quantum.network.openness import by_kind, open_items
from quantum.network.translation import Translation
from quantum.results.design import OpenItem
from quantum.results.hazards import Measure

_OPTION = Location(element="--measures")


def _of_hazard(condition: Expression, time: float, step: float) -> Iterator[tuple[str, Formula]]:
    yield "availability", LongRun(Atom(negation(condition)))
    yield "unavailability", LongRun(Atom(condition))
    if time:
        yield "mission_unavailability", Expected((Reward(condition, Constant(1 / time)),), "cumulative", True, time)
    yield "mean_time", Expected((Reward(TRUE, Constant(step)),), "until", True, goal=Atom(condition))
    yield "frequency", Compound("/", (Frequency(condition), Atom(Constant(step), False)))


def _refuse_open_hazards(translation: Translation, limits: Limits) -> None:
    """Refuses hazards that depend on open items: in one error, and not in one for each measure."""
    network, items = translation.network, list[OpenItem]()
    if not (translation.design and translation.design.has_safety_file and open_items(network)):
        return
    for hazard in translation.hazards:
        formulas = (formula for _, formula in _of_hazard(hazard.condition, translation.duration, 1))
        read = (expression for formula in formulas for expression in expressions_of(formula, network.variables))
        items += part_for(network, read, limits)[1]
    refuse_open(by_kind(dict.fromkeys(items)), "--measures", "leave out --measures to get an upper bound")


def measures(path: Path, translation: Translation, limits: Limits, diagnostics: Diagnostics) -> tuple[Measure, ...]:
    if translation.network.kind is Kind.MDP:
        raise ModelError("long-run measures are not supported on an MDP", _OPTION)
    _refuse_open_hazards(translation, limits)
    generated: list[tuple[str, str, Formula]] = [
        (name, "probability", Until(Atom(TRUE), Atom(condition), Atom(TRUE), True, end=translation.duration))
        for name, condition in translation.generated.items()
    ]
    asked = [
        (hazard.name, *measure)
        for hazard in translation.hazards
        for measure in _of_hazard(hazard.condition, translation.duration, translation.timing.tick)
    ]
    properties = [
        Property(f"{name} of {subject}", formula, name, replace(_OPTION, element=f"--measures: {name} of '{subject}'"))
        for subject, name, formula in asked + generated
    ]
    results = checking.evaluate(path, translation, properties, limits, diagnostics).results
    return tuple(
        Measure(subject, name, float(result.value or 0), result.bounds or (0.0, 0.0), result.method)
        for (subject, name, _), result in zip(asked + generated, results, strict=True)
    )
