"""One hazard's probability, split among its causes."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import chain as joined

import numpy as np

from quantum import progress
from quantum.engine.causes.basic_events import BasicEvents, members, summarised
from quantum.engine.causes.counterexample import Folded, PathProbabilities, counterexample, edge_costs
from quantum.engine.causes.glitches import split_by_glitches
from quantum.engine.causes.minimal_sets import MinimalSets, minimal_sets
from quantum.engine.causes.order import Ordering
from quantum.engine.kernels import Flags, Floats, Ints
from quantum.engine.markov.chain import START, Chain
from quantum.engine.markov.expansion import UNKNOWN
from quantum.engine.markov.partial import Partial, is_within, reported
from quantum.engine.markov.stepwise import best_case
from quantum.engine.markov.transient import NO_CLASS, Entry, first_entry
from quantum.network.model import Hazard, Kind, Role
from quantum.results.hazards import Cause, Combination, Exploration, HazardResult
from quantum.results.paths import Message, Path, Stretch, Transition

_ROLES = {"failures": (Role.FAILURE,), "all": (Role.FAILURE, Role.TIMED)}
_MAX_UNFOLDED_STEPS = 100


def explain(chain: Chain, holds: Flags, hazard: Hazard, time: float, events: str, path_count: int) -> HazardResult:
    chain = chain.stopped_at(holds)
    basic = BasicEvents(chain.labels, _ROLES[events])
    chain, holds = split_by_glitches(chain, holds, basic)
    sets = minimal_sets(chain, holds, basic)
    result = _explained(chain, holds, hazard, time, path_count, basic, sets, first_entry(chain, sets.classes, time))
    return replace(result, best_case=best_case(chain, holds, int(time))) if chain.kind is Kind.MDP else result


def explain_qualitatively(
    chain: Chain, holds: Flags, hazard: Hazard, events: str, is_part: bool = False
) -> HazardResult:
    """The causes with their order and a short run each, the smallest first. Every probability is NaN."""
    chain, unknown = chain.stopped_at(holds), UNKNOWN if is_part else NO_CLASS
    basic = BasicEvents(chain.labels, _ROLES[events])
    sets = minimal_sets(chain, holds, basic, unknown)
    nothing = Entry(np.zeros(len(sets.explanations)), "graph search", 0.0, 0.0, np.zeros(0))
    result = _explained(chain, holds, hazard, 1, 0, basic, sets, nothing, unknown)
    causes = (
        replace(cause, probability=math.nan, path=replace(cause.path, probability=math.nan)) for cause in result.causes
    )
    return replace(
        result, time=math.nan, probability=math.nan, bounds=(math.nan, math.nan), max_probability=None,
        causes=tuple(causes), combinations=(),
        basic_events={name: replace(event, rates=(), probabilities=()) for name, event in result.basic_events.items()},
    )  # fmt: skip


def explain_part(
    part: Partial, hazard: Hazard, time: float, events: str, path_count: int, precision: float
) -> HazardResult:
    """Explain an explored part. If it has nearly all the probability, the shares are scaled to add up to the whole."""
    chain, holds = part.space.chain, part.space.hazards[:, 0].copy()
    basic = BasicEvents(chain.labels, _ROLES[events])
    sets = minimal_sets(chain, holds, basic, UNKNOWN)
    probability, edges = reported(part.bounds, precision), np.flatnonzero(sets.classes[chain.targets] >= 0)
    flows = np.where(chain.sources[edges] == START, 1, part.sojourns[chain.sources[edges]]) * chain.rates[edges]
    shares = np.bincount(sets.classes[chain.targets[edges]], flows, len(sets.explanations)).astype(np.float64)
    if part.found and is_within((part.found, part.bounds[1]), precision):
        shares *= probability / shares.sum()
    entry = Entry(shares, part.method, precision, 0.0, part.sojourns)
    result = _explained(chain, holds, hazard, time, path_count, basic, sets, entry, UNKNOWN)
    is_ranked = result.paths_ranked and all(path.probability >= part.bounds[1] - part.found for path in result.paths)
    return replace(result, probability=probability, bounds=part.bounds, paths_ranked=is_ranked or part.is_whole)


def _explained(
    chain: Chain, holds: Flags, hazard: Hazard, time: float, path_count: int,
    basic: BasicEvents, sets: MinimalSets, entry: Entry, unknown: int = NO_CLASS,
) -> HazardResult:  # fmt: skip
    shares = dict(zip(sets.explanations, entry.probabilities.tolist(), strict=True))

    costs = edge_costs(chain, time)
    writer = _PathWriter(chain, basic)
    found = _causes(chain, holds, basic, costs, sets.causes, shares, time, writer)
    if sets.complete_order is not None:
        # The runs with another order may be among those that were left out.
        found = [cause if len(cause.events) <= sets.complete_order else replace(cause, order=()) for cause in found]
    ranking = sorted(
        range(len(found)), key=lambda index: (bool(found[index].events), -_rounded(found[index].probability))
    )
    causes = tuple(found[index] for index in ranking)
    rank = {index: place for place, index in enumerate(ranking)}
    combinations = [
        Combination(tuple(sorted(rank[index] for index in explanation)), share)
        for explanation, share in shares.items()
        if len(explanation) > 1
    ]

    failures = BasicEvents(chain.labels, _ROLES["failures"])
    if failures.names == basic.names:
        critical, cut_sets = sets, [cause.events for cause in causes]
    else:
        critical = minimal_sets(chain, holds, failures, unknown)
        cut_sets = [tuple(failures.names[number] for number in members(cut_set)) for cut_set in critical.causes]
    example = None
    if causes and path_count:
        example = counterexample(chain, holds, time, costs, path_count, entry, hazard.max_probability)
    named = dict.fromkeys(joined(*(cause.events for cause in causes), *cut_sets))
    exploration = None
    if critical.complete_order is not None:
        exploration = Exploration(chain.state_count - 1, critical.complete_order)
    return HazardResult(
        name=hazard.name,
        time=time,
        probability=entry.total,
        bounds=entry.bounds,
        method=entry.method,
        max_probability=hazard.max_probability,
        cut_sets=tuple(cut_sets),
        causes=causes,
        combinations=tuple(sorted(combinations, key=lambda both: (-_rounded(both.probability), both.causes))),
        basic_events={name: summarised(basic.occurrences[name]) for name in named},
        paths=tuple(writer.path(*path) for path in example.paths) if example else (),
        paths_ranked=example.is_ranked if example else True,
        subgraph=example.subgraph if example else None,
        exploration=exploration,
    )


def _rounded(probability: float) -> float:
    """The probability to ten digits, so that rounding errors do not decide the order of equal shares."""
    return float(f"{probability:.9e}")


def _causes(
    chain: Chain, holds: Flags, basic: BasicEvents, costs: Floats, sets: list[Ints],
    shares: dict[tuple[int, ...], float], time: float, writer: _PathWriter,
) -> list[Cause]:  # fmt: skip
    ordering = Ordering(chain, holds, basic, costs)
    orders = []
    for number, cause in enumerate(sets, 1):
        progress.status(f"Ordering cause {number:,} of {len(sets):,}")
        orders.append(ordering.of(cause))
    paths: list[Folded] = [((tuple(edges), 1),) for *_, edges in orders]
    causes = []
    for index, probability in enumerate(PathProbabilities(chain, time).of(paths) if paths else []):
        weak, strict, _ = orders[index]
        pairs = {(a, b) for a, b in weak if (b, a) not in weak}
        # The order is transitive, so the number of predecessors sorts it.
        numbers = sorted(members(sets[index]), key=lambda number: sum(later == number for _, later in pairs))
        together = {(a, b) for a, b in weak - pairs if numbers.index(a) < numbers.index(b)}
        order, same_step, simultaneous = (
            tuple((basic.names[a], basic.names[b]) for a in numbers for b in numbers if (a, b) in relation)
            for relation in (pairs, pairs - strict, together)
        )
        names = tuple(basic.names[number] for number in numbers)
        causes.append(
            Cause(
                names,
                order,
                shares.get((index,), 0.0),
                writer.path(paths[index], probability, fold=False),
                same_step,
                simultaneous,
            )
        )
    return causes


class _PathWriter:
    def __init__(self, chain: Chain, basic: BasicEvents) -> None:
        self._chain, self._basic = chain, basic
        self._steps: dict[int, tuple[Transition | Message, ...]] = {}
        self._stretches: dict[tuple[int, ...], tuple[tuple[Transition | Message, ...], ...]] = {}

    def path(self, folded: Folded, probability: float, fold: bool = True) -> Path:
        for edges, _ in folded:
            if edges not in self._stretches:
                self._stretches[edges] = tuple(map(self._step, self._chain.edge_labels[list(edges)].tolist()))
        if fold and sum(len(edges) * repeats for edges, repeats in folded) > _MAX_UNFOLDED_STEPS:
            return Path(tuple(Stretch(self._stretches[edges], repeats) for edges, repeats in folded), probability)
        steps = joined.from_iterable(self._stretches[edges] * repeats for edges, repeats in folded)
        return Path((Stretch(tuple(steps)),), probability)

    def _step(self, label: int) -> tuple[Transition | Message, ...]:
        """The label's events, with the segments of a compound transition joined into one."""
        if label not in self._steps:
            step: list[Transition | Message] = []
            unfinished: dict[str, tuple[int, Transition]] = {}
            for event in self._chain.labels[label]:
                if not event.component:  # it only makes a choice
                    continue
                if event.role is Role.ASSUMED:
                    step.append(Message(event.name, event.component, event.component, False, is_assumed=True))
                    continue
                if event.role in (Role.CALL, Role.SIGNAL):
                    name = event.name.removesuffix("()").rpartition(".")[2] if event.role is Role.CALL else event.name
                    step.append(Message(name, event.component, event.receiver, event.role is Role.CALL, event.element))
                    continue
                place, begun = unfinished.pop(event.component, (len(step), None))
                if begun is None or event.source is not None:
                    place, begun = len(step), Transition(event.component, event.source or "", "", (), ())
                names = (event.name,) if event.notable else ()
                basic = (event.name,) if event.role in self._basic.roles else ()
                whole = Transition(
                    event.component, begun.source, event.target or "", begun.names + names, begun.basic + basic
                )
                step[place : place + 1] = [whole]
                if event.target is None:
                    unfinished[event.component] = place, whole
            self._steps[label] = tuple(step)
        return self._steps[label]
