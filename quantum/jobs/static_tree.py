"""The numbers of the static tree that is made from a model's cut sets, and how it compares with the model."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from quantum.engine.markov.explorer import Limits
from quantum.engine.trees.upper_bound import probability_of_any
from quantum.errors import Diagnostics, FreeChoiceError, ModelError, TimelessLoopError
from quantum.expressions.tree import Variable
from quantum.jobs.solving import Solver
from quantum.models.source import Source
from quantum.network.model import Body, Event, Hazard, Statement, put
from quantum.network.openness import open_items
from quantum.network.rewriting import rewritten_network
from quantum.network.slicing import Slicer
from quantum.network.translation import Options, Translation
from quantum.results.hazards import BasicEvent, HazardResult, Results

MAX_COUNTED_STATES = 200_000
_TOLERANCE = 1e-6


def plain_chance(event: BasicEvent, time: float) -> float:
    """An event's probability: exponential over the mission, or that of one demand."""
    return -math.expm1(-max(event.rates) * time) if event.rates else max(event.probabilities, default=1.0)


def raised_chances(source: Source, options: Options, results: Results) -> dict[str, float]:
    """The events that can be likelier within the mission than their plain chance, as demands repeat."""
    plain, on_demand, found = dict[str, float](), dict[str, None](), dict[str, float]()
    for hazard in results.hazards:
        for name in (name for cut_set in hazard.cut_sets for name in cut_set):
            plain[name] = plain_chance(hazard.basic_events[name], hazard.time)
            if name in hazard.failure_bounds:
                found[name] = max(found.get(name, 0.0), hazard.failure_bounds[name])
            elif hazard.basic_events[name].probabilities:
                on_demand[name] = None
    is_small = results.states <= MAX_COUNTED_STATES and not any(hazard.exploration for hazard in results.hazards)
    if on_demand and is_small and (translation := source.translated(options, Diagnostics())):
        for name in on_demand:
            found[name] = max(found.get(name, 0.0), _chance_of_occurring(translation, name) or 0.0)
    return {name: chance for name, chance in found.items() if chance > plain[name] * (1 + _TOLERANCE)}


def _chance_of_occurring(translation: Translation, name: str) -> float | None:
    """The probability that an event occurs at least once in the mission. None if the model does not settle that."""
    occurred = Variable(f"{name} has occurred", 0, 1, 0, ("false", "true"))

    def noted(statement: Statement) -> Body:
        if isinstance(statement, Event) and statement.name == name:
            return (statement, *put(occurred, 1))
        return (statement,)

    network = rewritten_network(translation.network, noted)
    network = Slicer(replace(network, variables=(*network.variables, occurred))).sliced([occurred])
    if open_items(network):
        return None
    question = replace(translation, network=network, hazards=[Hazard(occurred.name, occurred)])
    try:
        (result,), _ = Solver(question, 0, Limits(), Diagnostics(), with_curves=False).solve()
    except (ModelError, FreeChoiceError, TimelessLoopError):
        return None
    return result.bounds[1] if result.exploration else result.probability


def shortfalls(hazard: HazardResult, raised: Mapping[str, float]) -> Iterator[str]:
    """A sentence for each way in which the tree can be less probable than the model says."""
    names = dict.fromkeys(name for cut_set in hazard.cut_sets for name in cut_set)
    chances = {name: raised.get(name) or plain_chance(hazard.basic_events[name], hazard.time) for name in names}
    lower, upper = hazard.bounds
    try:
        tree = probability_of_any(hazard.cut_sets, chances, None)
    except ModelError:
        yield f"The tree is too large to compare, and can be lower than the model's {hazard.probability:.6e}."
    else:
        if tree < lower * (1 - _TOLERANCE):
            yield f"The tree gives {tree:.6e}, which is lower than the model's {hazard.probability:.6e}."
        elif tree < upper * (1 - _TOLERANCE):
            yield f"The tree gives {tree:.6e}, and can be lower than the model, whose upper bound is {upper:.6e}."
    if hazard.long_run:
        yield (
            "The tree is of one flight that starts with nothing failed. It lacks the latent failures of earlier "
            f"flights, so it can be lower than the long-run probability, {hazard.long_run.probability:.6e}."
        )
