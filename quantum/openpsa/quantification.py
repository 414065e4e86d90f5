"""A given tree with numbers, and its results."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from itertools import islice

from quantum.errors import Diagnostics, Location, ModelError, suggestion
from quantum.expressions import quantities
from quantum.expressions.parser import parse_expression
from quantum.expressions.tree import Apply, Expression
from quantum.network.translation import Options
from quantum.openpsa.cut_sets import CutSets
from quantum.openpsa.diagrams import Diagram
from quantum.openpsa.numbers import DEVIATES, value_of
from quantum.openpsa.reader import MISSION_TIME, Definition, GivenTree
from quantum.results import HazardResult, Importance, Results, TreeFigures

UNIT = "h"
DEFAULT_TIME = "8760"


def _is_random(expression: Expression | None) -> bool:
    return isinstance(expression, Apply) and (
        expression.operator in DEVIATES or any(map(_is_random, expression.arguments))
    )


class Numbers:
    """The values of a tree's parameters and events. `--set` can name any of them. Raises `ModelError`."""

    def __init__(self, tree: GivenTree, options: Options) -> None:
        self._tree, self._options, diagnostics = tree, options, Diagnostics()
        self.time = math.nan
        self.parameters: dict[str, float] = {}
        known = tree.events | tree.houses | tree.parameters
        if options.phases != 1 or options.untimed_rate is not None or options.events == "all":
            raise ModelError("--phases, --untimed-rate and --events have no meaning for a given fault tree")
        for name in sorted(options.parameters.keys() - known.keys()):
            diagnostics.error(
                f"there is no parameter '{name}'{suggestion(name, tree.parameters or known)}", Location(element="--set")
            )
        for name, own in tree.parameters.items():
            self.parameters[name] = self._value(own, diagnostics, is_set=True)
            diagnostics.stop_on_errors()
        self.houses = {
            name: bool((own.value or name in options.parameters) and self._value(own, diagnostics))
            for name, own in tree.houses.items()
        }
        self.events = {
            name: 0.5 if options.is_qualitative else self._value(own, diagnostics) for name, own in tree.events.items()
        }
        for name, chance in self.events.items():
            if not 0 <= chance <= 1:
                diagnostics.error(f"the probability {chance:g} is not between 0 and 1", tree.events[name].location)
        self.tops = list(dict.fromkeys(options.hazards)) or tree.tops
        for name in (name for name in self.tops if name not in tree.gates):
            diagnostics.error(f"there is no gate '{name}'{suggestion(name, tree.gates)}", Location(element="--hazard"))
        diagnostics.stop_on_errors()

    def _value(self, own: Definition, diagnostics: Diagnostics, is_set: bool = False) -> float:
        given = self._options.parameters.get(own.name) if is_set or own.name not in self._tree.parameters else None
        with diagnostics.at(own.location):
            if (expression := parse_expression(given) if given else own.value) is None:
                raise ModelError(f"'{own.name}' has no value; give it one, or use --qualitative")
            return float(value_of(expression, self._parameter))
        return 0.0

    def _parameter(self, name: str) -> float:
        if name in self.parameters:
            return self.parameters[name]
        if name not in (MISSION_TIME, "time"):
            raise ModelError(f"there is no parameter '{name}'{suggestion(name, self._tree.parameters)}")
        self.time = quantities.number(
            self._options.time or self._tree.attributes.get("missionTime", DEFAULT_TIME), UNIT
        )
        if self.time < 0:
            raise ModelError("the mission time is negative")
        return self.time

    def attribute(self, own: Definition, name: str) -> float | None:
        try:
            return (
                float(value_of(parse_expression(own.attributes[name]), self._parameter))
                if name in own.attributes
                else None
            )
        except ModelError as error:
            raise error.located(own.location) from None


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
            _is_random(own.value) for own in (*tree.parameters.values(), *tree.events.values())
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
