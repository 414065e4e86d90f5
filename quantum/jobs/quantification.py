"""The results of a given tree."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from itertools import islice

from quantum.engine.trees.cut_sets import CutSets
from quantum.engine.trees.diagrams import Diagram
from quantum.inputs.openpsa.values import DEFAULT_TIME, UNIT, Numbers, is_random
from quantum.network.given_tree import GivenTree
from quantum.network.translation import Options
from quantum.results.hazards import HazardResult, Importance, Results, TreeFigures


def _ratio(above: float, below: float) -> float:
    return above / below if below else math.inf if above else math.nan


def _importances(diagram: Diagram, chances: list[float], top: float) -> Iterator[Importance]:
    figures = (own.tolist() for own in diagram.conditionals(chances))
    for name, chance, failed, working, birnbaum in zip(diagram.events, chances, *figures, strict=True):
        shares = _ratio(birnbaum * chance, top), _ratio(failed * chance, top)
        yield Importance(name, chance, birnbaum, *shares, _ratio(failed, top), _ratio(top, working))


def _result(tree: GivenTree, name: str, numbers: Numbers, is_qualitative: bool, listed: int) -> HazardResult:
    diagram = Diagram(tree, name, numbers.houses)
    chances, cut_sets = [numbers.events[event] for event in diagram.events], CutSets(diagram)
    found, top = (
        list(islice(cut_sets.most_probable(chances), listed)),
        math.nan if is_qualitative else diagram.probability(chances),
    )
    importances = (
        []
        if is_qualitative
        else sorted(_importances(diagram, chances, top), key=lambda own: -own.birnbaum * own.probability)
    )
    products = tuple(math.nan if is_qualitative else product for _, product in found)
    rounding = 1e-15 * (len(chances) + 1)
    return HazardResult(
        name=name,
        time=numbers.time,
        probability=top,
        bounds=(top * (1 - rounding), min(top * (1 + rounding), 1.0)),
        method="binary decision diagram",
        max_probability=None if is_qualitative else numbers.attribute(tree.gates[name], "maxProbability"),
        cut_sets=tuple(tuple(diagram.events[level] for level in levels) for levels, _ in found),
        causes=(), combinations=(), basic_events={}, paths=(), paths_ranked=True, subgraph=None,
        cut_set_sum=None if is_qualitative else cut_sets.sum_of_products(chances),
        tree=TreeFigures(tuple(cut_sets.by_order()), products, tuple(importances)),
    )  # fmt: skip


def quantify(tree: GivenTree, options: Options, listed: int) -> Results:
    numbers = Numbers(tree, options)
    has_default_time = not (math.isnan(numbers.time) or options.time or "missionTime" in tree.attributes)
    assumptions: Mapping[str, bool] = {
        "The basic events are independent.": True,
        f"The mission time is {DEFAULT_TIME} h; --time changes it.": has_default_time,
        "A random deviate stands for its mean.": any(
            is_random(own.value) for own in (*tree.parameters.values(), *tree.events.values())
        ),
        "A house event with no value is false.": any(own.value is None for own in tree.houses.values()),
    }
    return Results(
        model=tree.path.name, checksum=tree.checksum, kind="fault tree", time_unit=UNIT, events="failures",
        states=0, transitions=0,
        hazards=tuple(_result(tree, name, numbers, options.is_qualitative, listed) for name in numbers.tops),
        parameters=numbers.parameters,
        assumptions=tuple(sentence for sentence, applies in assumptions.items() if applies),
        warnings=tuple(tree.diagnostics.warnings),
    )  # fmt: skip
