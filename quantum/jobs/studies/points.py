"""The hazards' probabilities at one setting of the parameters, with as much kept from the last as still holds."""

from __future__ import annotations

import math
from collections.abc import Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from quantum.engine.kernels import Floats
from quantum.engine.markov.explorer import Limits, StateSpace, TooLargeError, explore
from quantum.engine.markov.transient import reaching
from quantum.engine.numerics.transient import TooStiffError
from quantum.engine.trees.diagrams import Diagram
from quantum.errors import Diagnostics, FreeChoiceError, ModelError, TimelessLoopError
from quantum.expressions.tree import Constant
from quantum.jobs import analysis
from quantum.models.source import Source
from quantum.network.given_tree import QuantifiableTree
from quantum.network.model import Event, Kind, Role
from quantum.network.openness import open_items
from quantum.network.symmetry import shape
from quantum.network.translation import Options, Translation
from quantum.results.studies import Point

TIME = "time"


@dataclass(frozen=True)
class Outline:
    """What the model itself says about a study."""

    time_unit: str
    values: Mapping[str, float]
    bounds: Mapping[str, tuple[float, float]]
    costs: Mapping[str, float | None]
    """The cost of every hazard, or None where the model gives none."""
    has_time_parameter: bool
    """Whether a parameter has the name that a study gives the mission time."""


@dataclass
class Evaluator:
    source: Source
    options: Options
    limits: Limits
    explorations: int = 0
    _translated: tuple[Hashable, Translation, Diagnostics, Hashable] | None = None
    _built: tuple[Hashable, StateSpace, Floats] | None = None
    _diagrams: dict[Hashable, Diagram] = field(default_factory=dict)

    def outline(self) -> Outline:
        if given := self.source.fault_tree:
            tree, numbers = given.structure, given.values(self.options)
            ends = {
                name: [numbers.attribute(parameter, end) for end in ("lower", "upper")]
                for name, parameter in tree.parameters.items()
            }
            bounds = {
                name: (lower, upper) for name, (lower, upper) in ends.items() if lower is not None and upper is not None
            }
            values = {TIME: numbers.time, **numbers.events, **numbers.houses, **numbers.parameters}
            return Outline(
                given.time_unit,
                values,
                bounds,
                {name: numbers.attribute(tree.gates[name], "cost") for name in numbers.tops},
                TIME in tree.parameters,
            )
        translation = self._translation(self.options)[0]
        values = {TIME: translation.time if translation.has_time else math.nan, **translation.parameters}
        return Outline(
            translation.time_unit,
            values,
            translation.bounds,
            {hazard.name: hazard.cost for hazard in translation.hazards},
            TIME in translation.parameters,
        )

    def __call__(self, values: Mapping[str, float]) -> Point:
        """The point at these values of the parameters. A `ModelError` is not raised, but becomes the point's error."""
        given = {name: repr(float(value)) for name, value in values.items()}
        time = given.pop(TIME, self.options.time)
        options = replace(self.options, time=time, parameters={**self.options.parameters, **given})
        try:
            if fault_tree := self.source.fault_tree:
                return self._of_tree(fault_tree, options, values)
            with suppress(FreeChoiceError, TimelessLoopError):
                if point := self._by_rescaling(options, values):
                    return point
            return self._in_full(options, values)
        except ModelError as error:
            return Point(values, error="; ".join(map(str, error.problems[:3])))

    def _of_tree(self, given: QuantifiableTree, options: Options, values: Mapping[str, float]) -> Point:
        tree, numbers, found = given.structure, given.values(options), {}
        for name in numbers.tops:
            if (key := (name, *numbers.houses.values())) not in self._diagrams:
                self._diagrams[key] = Diagram(tree, name, numbers.houses)
            found[name] = self._diagrams[key].probability(
                [numbers.events[event] for event in self._diagrams[key].events]
            )
        limits = {name: numbers.attribute(tree.gates[name], "maxProbability") for name in found}
        return Point(values, found, {name: (found[name], limit) for name, limit in limits.items() if limit is not None})

    def _translation(self, options: Options) -> tuple[Translation, Diagnostics, Hashable]:
        key = tuple(options.parameters.items())
        if self._translated is None or self._translated[0] != key:
            diagnostics = Diagnostics()
            translation = self.source.sound_translation(options, diagnostics)
            self._translated = key, translation, diagnostics, shape(translation.network, translation.hazards)
        return self._translated[1:]

    def _by_rescaling(self, options: Options, values: Mapping[str, float]) -> Point | None:
        """Where only constant rates differ from the chain that was built, its edges are scaled."""
        translation, diagnostics, form = self._translation(options)
        time, network = values.get(TIME, translation.time if translation.has_time else -1), translation.network
        if (
            network.kind is not Kind.CTMC
            or network.initial is not None
            or translation.operation.is_maintained
            or (translation.design and translation.design.has_safety_file and open_items(network))
            or time < 0
            or not translation.hazards
        ):
            return None
        rates = np.array(
            [1.0, *(command.rate.value if isinstance(command.rate, Constant) else 1 for command in network.timed)]
        )
        try:
            if self._built is None or self._built[0] != form:
                marked = (
                    replace(command, body=(Event("", Role.TIMED, "", notable=False, choice=number), *command.body))
                    for number, command in enumerate(network.timed, 1)
                )
                self._built, self.explorations = None, self.explorations + 1
                self._built = (
                    form,
                    explore(
                        replace(network, timed=tuple(marked)), translation.hazards, self.limits.states, may_give_up=True
                    ),
                    rates,
                )
            _, space, first_rates = self._built
            labels = space.chain.labels
            commands = np.array([labels[label][0].choice if label else 0 for label in labels.choices().tolist()])
            chain = replace(
                space.chain,
                rates=space.chain.rates * (rates[commands] / first_rates[commands])[space.chain.edge_labels],
            )
            entries = [reaching(chain, holds, time) for holds in space.hazards.T]
        except (TooLargeError, TooStiffError):
            return None
        pairs = list(zip(translation.hazards, entries, strict=True))
        judged = {
            hazard.name: (entry.bounds[1], hazard.max_probability)
            for hazard, entry in pairs
            if hazard.max_probability is not None
        }
        notes = [
            *map(str, (*diagnostics.warnings, *space.warnings)),
            *(f"solved by {entry.method}" for entry in entries if "estimated" in entry.method),
        ]
        return Point(values, {hazard.name: entry.total for hazard, entry in pairs}, judged, tuple(notes))

    def _in_full(self, options: Options, values: Mapping[str, float]) -> Point:
        results = analysis.analyze(self.source, options, self.limits, analysis.Wishes(checksums=False))
        judged = {
            hazard.name: (hazard.judged[1], hazard.max_probability)
            for hazard in results.hazards
            if hazard.max_probability is not None
        }
        notes = [
            f"'{hazard.name}' comes from a partial exploration, to --precision"
            for hazard in results.hazards
            if hazard.exploration
        ]
        notes += [
            f"'{hazard.name}' is an upper bound, as the design is open"
            for hazard in results.hazards
            if hazard.depends_on
        ]
        return Point(
            values,
            {hazard.name: hazard.probability for hazard in results.hazards},
            judged,
            (*map(str, results.warnings), *notes),
            upper_bounds=tuple(hazard.name for hazard in results.hazards if hazard.is_upper_bound),
        )
