"""The hazards of a design with open items: exact where none of them matters, and otherwise a bound."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from quantum import progress
from quantum.engine.causes.basic_events import summarised
from quantum.engine.causes.explanation import explain_qualitatively
from quantum.engine.markov.explorer import MAX_STATES, Limits, StateSpace, explore_at_most
from quantum.engine.markov.influence import influential_items, with_commands_marked
from quantum.engine.markov.program import Program
from quantum.engine.trees import upper_bound
from quantum.errors import Diagnostics, ModelError
from quantum.expressions.tree import Expression, all_of, negation, variables_in
from quantum.jobs.solving import Solver
from quantum.network.halting import IS_HALTED, with_few_failures
from quantum.network.model import Hazard, Network
from quantum.network.openness import closed, open_items
from quantum.network.slicing import Slicer
from quantum.network.translation import Translation
from quantum.network.variation import failure_modes
from quantum.results.design import OpenItem
from quantum.results.hazards import Exploration, HazardResult
from quantum.results.phrases import listed

_EDGES_AT_ONCE = 3_000_000
"""A larger graph is searched for one order of cut sets after the other. Both limits grow with --max-states."""
_EDGES_BY_ORDER = 5_000_000
_MOST_KNOWN_CUT_SETS = 300

Size = tuple[int, int]


@dataclass(frozen=True)
class OpenHazard:
    """A hazard in the part of an open network that can influence it."""

    hazard: Hazard
    network: Network
    depends_on: tuple[OpenItem, ...]
    space: StateSpace | None
    """The hazard's runs under any surroundings, unless nothing is open."""
    is_whole: bool = True
    """False if there are too many runs, so that only the shorter ones are there."""

    @property
    def closed_network(self) -> Network:
        assert not self.depends_on
        return closed(self.network)


def examined(slicer: Slicer, hazard: Hazard, limits: Limits) -> OpenHazard:
    network = slicer.sliced(variables_in(hazard.condition))
    if not (items := open_items(network)):
        return OpenHazard(hazard, network, (), None)
    progress.status(f"Exploring '{hazard.name}' under any surroundings")
    space, is_whole = _graph(network, [hazard], limits)
    if is_whole:
        items = influential_items(space.chain, space.hazards[:, 0].copy())
    return OpenHazard(hazard, network, tuple(items), space, is_whole)


def _graph(network: Network, hazards: Sequence[Hazard], limits: Limits) -> tuple[StateSpace, bool]:
    return explore_at_most(with_commands_marked(network), hazards, limits.states, _scaled(_EDGES_AT_ONCE, limits))


def _scaled(edges: int, limits: Limits) -> int:
    return edges * max(limits.states, MAX_STATES) // MAX_STATES


def solve_open(solver: Solver) -> tuple[list[HazardResult], Size, Translation]:
    """Each hazard's result, the largest chain's size, and the translation with each exact hazard's closed network."""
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
    assert space is not None
    result, size = _causes(space, hazard, translation.events), _size(space)
    diagnostics.warnings.update(dict.fromkeys(space.warnings))
    if not (question.is_whole or () in result.cut_sets):
        # The runs with another order may be among those that were left out.
        unordered = tuple(replace(cause, order=()) for cause in result.causes)
        cut_short = replace(result, causes=unordered, exploration=Exploration(size[0], -1))
        result, size = _order_by_order(question, translation.events, limits, diagnostics) or (cut_short, size)
    result = replace(result, depends_on=question.depends_on)
    if translation.is_qualitative:
        return result, size
    chances = upper_bound.failure_chances(
        question.network, translation.time, space.states[1:] if question.is_whole else None
    )
    modes = failure_modes(question.network)
    events = {name: summarised(modes[name]) if name in modes else event for name, event in result.basic_events.items()}
    result = replace(result, max_probability=hazard.max_probability, basic_events=events)
    return upper_bound.with_upper_bound(result, chances, translation.time), size


def _size(space: StateSpace) -> Size:
    return space.chain.state_count, space.chain.transition_count


def _causes(space: StateSpace, hazard: Hazard, events: str) -> HazardResult:
    """A hazard's causes in an open design. The rates mean nothing, so each cause gets a run with few steps."""
    moves = space.chain.keeping(space.chain.sources != space.chain.targets)
    even = replace(moves, rates=np.full(len(moves.rates), 1e-6))
    return explain_qualitatively(even, space.hazards[:, 0].copy(), hazard, events)


def _order_by_order(
    question: OpenHazard, events: str, limits: Limits, diagnostics: Diagnostics
) -> tuple[HazardResult, Size] | None:
    """The runs with no failure, then those with one, and so on, for as long as their graph can be built."""
    hazard, found, edges_left = question.hazard, None, _scaled(_EDGES_BY_ORDER, limits)
    judged = replace(hazard, condition=all_of(hazard.condition, negation(IS_HALTED)))
    count, known = len(failure_modes(question.network)), list[tuple[str, ...]]()
    for order in range(count + 1):
        progress.status(f"Finding the cut sets of '{hazard.name}' up to order {order}")
        network, is_at_limit = with_few_failures(question.network, order, known[:_MOST_KNOWN_CUT_SETS])
        space, is_whole = explore_at_most(network, [judged], limits.states, max(edges_left, 0))
        result, size = _causes(space, hazard, events), _size(space)
        if not is_whole and () not in result.cut_sets:
            break
        diagnostics.warnings.update(dict.fromkeys(space.warnings))
        waiting = space.states[1:][~space.hazards[1:, 0]]
        is_limited = Program(Network(network.variables, (), ()), [is_at_limit]).values(0, waiting).any()
        if () in result.cut_sets or order == count or not is_limited:
            return result, size
        found, known = (replace(result, exploration=Exploration(size[0], order)), size), list(result.cut_sets)
        edges_left -= size[1]
    return found


def part_for(network: Network, conditions: Iterable[Expression], limits: Limits) -> tuple[Network, Sequence[OpenItem]]:
    """The part of the network that bears on the conditions, and the open items that have a say in it."""
    part = Slicer(network).sliced(variable for condition in conditions for variable in variables_in(condition))
    items = open_items(part)
    if items:
        space, is_whole = _graph(part, (), limits)
        items = influential_items(space.chain, None) if is_whole else items
    return part, items


def refuse_open(items: Sequence[OpenItem], purpose: str, alternative: str) -> None:
    if items:
        raise ModelError(
            f"{purpose} needs a Markov chain, but the design still depends on {listed(list(map(str, items)))}; bind "
            f"these in the safety file, or {alternative}"
        )
