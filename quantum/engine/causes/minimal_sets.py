"""Causes by a fixpoint that gives every state the minimal sets of basic events that reach it.

A set is a row of words of bits. Each row of `items` holds one set that reaches one state, and the items of a state form
a linked list from `heads`. The items are also the queue: each in turn goes along its state's edges and gains their
events. The new set is dropped if the target has a subset of it, and otherwise replaces the target's supersets of it.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from quantum import progress
from quantum.engine.causes.basic_events import BasicEvents
from quantum.engine.kernels import Flags, Indices, Ints, doubled, kernel
from quantum.engine.markov.chain import Chain
from quantum.engine.markov.transient import NO_CLASS
from quantum.errors import ModelError

MAX_SETS = 1 << 25
MAX_COMPARISONS = 50_000_000_000

_NONE = -1
_CURRENT, _COUNT, _COMPARISONS, _UNKNOWN, _ESCAPED = range(5)
# A row of `items`: the state, the state's next item, then the set. A set that proved not minimal has no state.
_STATE, _NEXT, _SET = range(3)
_COMPARISONS_PER_SLICE = 20_000_000


@kernel
def _spread(
    starts: Ints, targets: Indices, labels: Indices, adds: Ints, heads: Ints, items: Ints, counts: Ints
) -> bool:
    """Pass items along their states' edges. True when all have been."""
    width = adds.shape[1]
    pause = counts[_COMPARISONS] + _COMPARISONS_PER_SLICE
    while counts[_CURRENT] < counts[_COUNT]:
        item = counts[_CURRENT]
        state = items[item, _STATE]
        if state != _NONE:
            if counts[_COUNT] + starts[state + 1] - starts[state] >= len(items) or counts[_COMPARISONS] > pause:
                return False
            for edge in range(starts[state], starts[state + 1]):
                new = counts[_COUNT]
                for word in range(width):
                    items[new, _SET + word] = items[item, _SET + word] | adds[labels[edge], word]
                target = targets[edge]
                if target == counts[_UNKNOWN]:
                    size = 0
                    for word in range(_SET, _SET + width):
                        bits = items[new, word]
                        while bits:
                            bits, size = bits & (bits - 1), size + 1
                    counts[_ESCAPED] = min(counts[_ESCAPED], size)
                    continue
                previous, other = _NONE, heads[target]
                while other != _NONE:
                    counts[_COMPARISONS] += 1
                    only_new = only_other = 0
                    for word in range(_SET, _SET + width):
                        only_new |= items[new, word] & ~items[other, word]
                        only_other |= items[other, word] & ~items[new, word]
                    if not only_other:
                        break
                    if only_new:
                        previous = other
                    else:
                        items[other, _STATE] = _NONE
                        if previous == _NONE:
                            heads[target] = items[other, _NEXT]
                        else:
                            items[previous, _NEXT] = items[other, _NEXT]
                    other = items[other, _NEXT]
                if other == _NONE:
                    items[new, _STATE] = target
                    items[new, _NEXT] = heads[target]
                    heads[target] = new
                    counts[_COUNT] += 1
        counts[_CURRENT] += 1
    return True


@dataclass(frozen=True)
class MinimalSets:
    causes: list[Ints]
    classes: Indices
    """For each hazard state that can be reached, its explanation."""
    explanations: list[tuple[int, ...]]
    """The causes that lie within a minimal set of the state."""
    complete_order: int | None
    """Up to which size all causes are there, if a part of the chain is unknown."""


def _sets_of_hazard_states(chain: Chain, hazard: Flags, events: BasicEvents, unknown: int) -> tuple[Ints, Ints, int]:
    heads = np.full(chain.size, _NONE, np.int64)
    items = np.zeros((chain.size + 1024, _SET + events.sets.shape[1]), np.int64)
    counts = np.array([0, 1, 0, unknown, MAX_SETS], np.int64)
    room = int(np.diff(chain.starts).max())
    while not _spread(chain.starts, chain.targets, chain.edge_labels, events.sets, heads, items, counts):
        progress.status(f"Finding causes: {counts[_COUNT]:,} event sets")
        if counts[_COUNT] > MAX_SETS or counts[_COMPARISONS] > MAX_COMPARISONS:
            raise ModelError("too many combinations of events lead to the hazard to list; try '--events failures'")
        if counts[_COUNT] + room >= len(items):
            items = doubled(items)
    items = items[: counts[_COUNT]]
    items = items[(items[:, _STATE] != _NONE) & hazard[items[:, _STATE]]]
    return items[:, _STATE], items[:, _SET:], int(counts[_ESCAPED])


def minimal_sets(chain: Chain, hazard: Flags, events: BasicEvents, unknown: int = _NONE) -> MinimalSets:
    """The minimal sets of events that reach the hazard, at which the chain must stop."""
    states, sets, escaped = _sets_of_hazard_states(chain, hazard, events, unknown)
    order = np.argsort(np.bitwise_count(sets).sum(axis=1), kind="stable")
    states, columns = states[order], np.ascontiguousarray(sets[order].T)
    causes: list[Ints] = []
    classes = np.zeros(chain.size, np.int64)
    explanations: list[tuple[int, ...]] = [()]
    unexplained = np.ones(len(states), np.bool_)
    while unexplained.any():
        # The smallest set that holds no known cause is the next one.
        cause = columns[:, unexplained.argmax()].copy()
        holds_cause = np.ones(len(states), np.bool_)
        for word in np.flatnonzero(cause):
            holds_cause &= columns[word] & cause[word] == cause[word]
        unexplained &= ~holds_cause
        explained = states[holds_cause]
        before, after = np.unique(classes[explained], return_inverse=True)
        classes[explained] = len(explanations) + after
        explanations += [(*explanations[old], len(causes)) for old in before]
        causes.append(cause)
        progress.status(f"Finding causes: {len(causes):,} so far")
    used, compact = np.unique(classes[states], return_inverse=True)
    result = np.full(chain.size, NO_CLASS, np.int32)
    result[states] = compact
    return MinimalSets(
        causes, result, [explanations[index] for index in used], escaped - 1 if escaped < MAX_SETS else None
    )
