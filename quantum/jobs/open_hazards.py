"""The hazards of a design with open items: exact where none of them matters, and otherwise a bound."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from quantum import progress
from quantum.engine.causes import upper_bound
from quantum.engine.causes.basic_events import summarised
from quantum.engine.causes.explanation import explain_qualitatively
from quantum.engine.kernels import Flags
from quantum.engine.markov import partial
from quantum.engine.markov.chain import Chain
from quantum.engine.markov.explorer import Limits, StateSpace, TooLargeError, explore
from quantum.engine.markov.influence import influential_items, with_commands_marked
from quantum.engine.markov.program import Program
from quantum.errors import Diagnostics, ModelError
from quantum.expressions.tree import Expression, all_of, negation, variables_in
from quantum.jobs.solving import Solver, note
from quantum.network.halting import IS_HALTED, with_few_failures
from quantum.network.model import Hazard, Network
from quantum.network.openness import closed, open_items
from quantum.network.slicing import Slicer
from quantum.network.translation import Translation
from quantum.network.variation import failure_modes
from quantum.results.design import OpenItem
from quantum.results.hazards import Exploration, HazardResult
from quantum.results.phrases import listed

_STATES_AT_ONCE = 400_000
"""A larger graph is searched for one order of cut sets after the other."""
_STATES_PER_ORDER = 2_000_000
_MOST_KNOWN_CUT_SETS = 300

Size = tuple[int, int]


@dataclass(frozen=True)
class OpenHazard:
    """A hazard in the part of an open network that can influence it."""

    hazard: Hazard
    network: Network
    depends_on: tuple[OpenItem, ...]
    space: StateSpace | None
    """All runs under any surroundings, unless there are too many, or nothing is open."""

    @property
    def closed_network(self) -> Network:
        assert not self.depends_on
        return closed(self.network)


def examined(slicer: Slicer, hazard: Hazard, limits: Limits) -> OpenHazard:
    network = slicer.sliced(variables_in(hazard.condition))
    if not (items := open_items(network)):
        return OpenHazard(hazard, network, (), None)
    progress.status(f"Exploring '{hazard.name}' under any surroundings")
    try:
        space = explore(with_commands_marked(network), [hazard], min(limits.states, _STATES_AT_ONCE), keep_loops=True)
    except TooLargeError:
        return OpenHazard(hazard, network, tuple(items), None)
    return OpenHazard(hazard, network, tuple(influential_items(space.chain, space.hazards[:, 0].copy())), space)


def solve_open(solver: Solver) -> tuple[list[HazardResult], Size, Translation]:
    """With the size of the largest chain, and the translation in which each exact hazard has its closed network."""
    translation, diagnostics = solver.translation, solver.diagnostics
    slicer, results, sizes, networks = Slicer(translation.network), [], [(0, 0)], {}
    for hazard in translation.hazards:
        question = examined(slicer, hazard, solver.limits)
        if question.depends_on:
            result, size = bounded(question, translation, solver.limits, diagnostics)
        else:
            networks[hazard.name] = question.closed_network
            alone = replace(translation, network=networks[hazard.name], hazards=[hazard])
            (result,), size = replace(solver, translation=alone).solve()
        results.append(result)
        sizes.append(size)
    return results, max(sizes), replace(translation, closed_networks=networks)


def bounded(
    question: OpenHazard, translation: Translation, limits: Limits, diagnostics: Diagnostics
) -> tuple[HazardResult, Size]:
    hazard, space = question.hazard, question.space
    if space is None:
        result, size = _order_by_order(question, translation.events, limits, diagnostics)
    else:
        note(space, [hazard], diagnostics)
        result = _causes(space.chain, space.hazards[:, 0], hazard, translation.events)
        size = space.chain.state_count, space.chain.transition_count
    result = replace(result, depends_on=question.depends_on)
    if translation.is_qualitative:
        return result, size
    chances = upper_bound.failure_chances(question.network, translation.time, space.states[1:] if space else None)
    modes = failure_modes(question.network)
    events = {name: summarised(modes[name]) if name in modes else event for name, event in result.basic_events.items()}
    result = replace(result, max_probability=hazard.max_probability, basic_events=events)
    return upper_bound.with_upper_bound(result, chances, translation.time), size


def _causes(chain: Chain, holds: Flags, hazard: Hazard, events: str, is_part: bool = False) -> HazardResult:
    """The rates mean nothing, so each cause gets a run with few steps."""
    moves = chain.keeping(chain.sources != chain.targets)
    even = replace(moves, rates=np.full(len(moves.rates), 1e-6))
    return explain_qualitatively(even, holds.copy(), hazard, events, is_part)


def _order_by_order(
    question: OpenHazard, events: str, limits: Limits, diagnostics: Diagnostics
) -> tuple[HazardResult, Size]:
    """The runs with no failure, then those with one, and so on, for as long as their graph can be built."""
    hazard, most_states = question.hazard, min(limits.states, _STATES_PER_ORDER)
    judged = replace(hazard, condition=all_of(hazard.condition, negation(IS_HALTED)))
    found: tuple[HazardResult, Size] | None = None
    count = len(failure_modes(question.network))
    with suppress(TooLargeError):
        for order in range(count + 1):
            progress.status(f"Finding the cut sets of '{hazard.name}' up to order {order}")
            known = found[0].cut_sets[:_MOST_KNOWN_CUT_SETS] if found else ()
            network, is_at_limit = with_few_failures(question.network, order, known)
            space = explore(network, [judged], most_states)
            diagnostics.warnings.update(dict.fromkeys(space.warnings))
            result = _causes(space.chain, space.hazards[:, 0], hazard, events)
            size = space.chain.state_count, space.chain.transition_count
            waiting = space.states[1:][~space.hazards[1:, 0]]
            is_limited = Program(Network(network.variables, (), ()), [is_at_limit]).values(0, waiting).any()
            if () in result.cut_sets or order == count or not is_limited:
                return result, size
            found = replace(result, exploration=Exploration(size[0], order)), size
    if found:
        return found
    part = partial.refine(question.network, hazard, 1e-9, 0.5, min(most_states, _STATES_AT_ONCE)).space
    size = part.chain.state_count - 1, part.chain.transition_count
    result = _causes(part.chain, part.hazards[:, 0], hazard, events, is_part=True)
    return replace(result, exploration=None) if () in result.cut_sets else result, size


def closed_for(network: Network, conditions: Iterable[Expression], limits: Limits, purpose: str) -> Network:
    """The part of the network that bears on the conditions. Raises `ModelError` if an open item has a say in it."""
    if not open_items(network):
        return network
    part = Slicer(network).sliced(variable for condition in conditions for variable in variables_in(condition))
    items = open_items(part)
    with suppress(TooLargeError):
        if items:
            space = explore(with_commands_marked(part), (), min(limits.states, _STATES_AT_ONCE), keep_loops=True)
            items = influential_items(space.chain, None)
    refuse_open(items, purpose)
    return closed(part)


def refuse_open(items: Sequence[OpenItem], purpose: str) -> None:
    if items:
        raise ModelError(
            f"{purpose} needs a Markov chain, but the design still depends on {listed(list(map(str, items)))}; bind "
            "these in the safety file, or use analyze, which gives an upper bound"
        )
