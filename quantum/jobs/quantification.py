"""The results of a given tree."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from quantum.engine.trees.cut_sets import CutSets
from quantum.engine.trees.diagrams import Diagram
from quantum.engine.trees.pages import pages
from quantum.errors import ModelError, printable
from quantum.network.given_tree import QuantifiableTree, TreeValues
from quantum.network.translation import Options
from quantum.results.fmea import Effect, FailureMode, Figure
from quantum.results.hazards import HazardResult, Importance, Results, TreeFigures

_METHOD = "binary decision diagram"
_CURVE_POINTS = 21


def _ratio(above: float, below: float) -> float:
    if below:
        return above / below
    return math.inf if above else math.nan


def _importance(name: str, chance: float, top: float, failed: float, working: float, birnbaum: float) -> Importance:
    shares = _ratio(birnbaum * chance, top), _ratio(failed * chance, top)
    return Importance(name, chance, birnbaum, *shares, _ratio(failed, top), _ratio(top, working))


def _figure(probability: float, diagram: Diagram) -> Figure:
    rounding = 1e-15 * (len(diagram.events) + 1)
    return Figure(probability, (probability * (1 - rounding), min(probability * (1 + rounding), 1.0)), _METHOD)


def _curve(
    given: QuantifiableTree, options: Options, diagram: Diagram, numbers: TreeValues
) -> tuple[tuple[float, float], ...]:
    """The probability over time. Empty if the tree does not depend on the time, or has no value at some."""
    points = []
    for time in np.linspace(0, numbers.time, _CURVE_POINTS).tolist() if numbers.time > 0 else ():
        try:
            then = given.values(replace(options, time=repr(time)))
        except ModelError:
            return ()
        if then.houses != numbers.houses:
            return ()
        points.append((time, diagram.probability([then.events[event] for event in diagram.events])))
    return tuple(points)


def _result(
    given: QuantifiableTree, name: str, numbers: TreeValues, options: Options, listed: int, with_fmea: bool
) -> tuple[HazardResult, dict[str, Effect]]:
    tree = given.structure
    diagram, is_qualitative = Diagram(tree, name, numbers.houses), options.is_qualitative
    chances, cut_sets = [numbers.events[event] for event in diagram.events], CutSets(diagram)
    found, top = (
        list(islice(cut_sets.most_probable(chances), listed)),
        math.nan if is_qualitative else diagram.probability(chances),
    )
    orders = cut_sets.lowest_orders() if with_fmea else {}
    effects, importances = {event: Effect(name, orders.get(level)) for level, event in enumerate(diagram.events)}, []
    if not is_qualitative:
        figures = (column.tolist() for column in diagram.conditionals(chances))
        for event, chance, failed, working, birnbaum in zip(diagram.events, chances, *figures, strict=True):
            importance = _importance(event, chance, top, failed, working, birnbaum)
            importances.append(importance)
            slope = importance.fussell_vesely if top else None
            present, absent = _figure(failed, diagram), _figure(working, diagram)
            effects[event] = Effect(name, effects[event].lowest_order, present, absent, slope, present)
        importances.sort(key=lambda importance: -importance.birnbaum * importance.probability)
    products = tuple(math.nan if is_qualitative else product for _, product in found)
    drawn = pages(
        tree,
        name,
        None if is_qualitative else top,
        {importance.event: importance.probability for importance in importances},
    )
    result = HazardResult(
        name=name,
        time=numbers.time,
        probability=top,
        bounds=_figure(top, diagram).bounds or (top, top),
        method=_METHOD,
        max_probability=None if is_qualitative else numbers.attribute(tree.gates[name], "maxProbability"),
        cut_sets=tuple(tuple(diagram.events[level] for level in levels) for levels, _ in found),
        causes=(), combinations=(), basic_events={}, paths=(), paths_ranked=True, subgraph=None,
        cut_set_sum=None if is_qualitative else cut_sets.sum_of_products(chances),
        tree=TreeFigures(tuple(cut_sets.by_order()), products, tuple(importances), tuple(drawn)),
        curve=_curve(given, options, diagram, numbers) if with_fmea and not is_qualitative else (),
    )  # fmt: skip
    return result, effects


def _fmea(numbers: TreeValues, solved: Sequence[tuple[HazardResult, dict[str, Effect]]]) -> Iterator[FailureMode]:
    def unaffected(result: HazardResult) -> Effect:
        same = Figure(result.probability, result.bounds, result.method)
        return Effect(result.name, None) if result.is_qualitative else Effect(result.name, None, same, same, 0.0, same)

    for event, chance in numbers.events.items():
        effects = tuple(by_event.get(event) or unaffected(result) for result, by_event in solved)
        yield FailureMode(event, "", (), () if solved[0][0].is_qualitative else (chance,), effects)


def quantify(given: QuantifiableTree, options: Options, listed: int, with_fmea: bool = False) -> Results:
    tree, numbers = given.structure, given.values(options)
    solved = [_result(given, name, numbers, options, listed, with_fmea) for name in numbers.tops]
    return Results(
        model=printable(tree.path.name), checksum=tree.checksum, kind="fault tree",
        time_unit=given.time_unit, events="failures", states=0, transitions=0,
        hazards=tuple(result for result, _ in solved), fmea=tuple(_fmea(numbers, solved)) if with_fmea else None,
        parameters=numbers.parameters,
        assumptions=given.assumptions(options, numbers),
        warnings=tuple(tree.diagnostics.warnings),
    )  # fmt: skip
