"""Which open items can change the probability of reaching a hazard, judged on the graph of all runs."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from quantum.engine.kernels import Flags, Ints
from quantum.engine.markov.chain import START, Chain, Labels
from quantum.engine.numerics.graph import reached
from quantum.expressions.tree import Constant
from quantum.network.model import Event, Network, Role
from quantum.network.openness import by_kind, is_outside
from quantum.results.design import OpenItem

Hashes = NDArray[np.uint64]

# The blocks of the states where the hazard holds, and of those from which it cannot be reached. The others follow.
_HAZARD, _SAFE, _LIVE = range(3)
_MOST_EDGE_VISITS = 100_000_000


def with_commands_marked(network: Network) -> Network:
    """Begin each timed step with an event that numbers its command, and holds its outside item or its rate."""
    timed = []
    for number, command in enumerate(network.timed, 1):
        first = command.body[0] if is_outside(command) else None
        item = first.open_item if isinstance(first, Event) else None
        rate = command.rate.value if isinstance(command.rate, Constant) and not item else None
        mark = Event("", Role.CONSEQUENCE, "", notable=False, choice=number, open_item=item, rate=rate)
        timed.append(replace(command, body=(mark, *command.body)))
    return replace(network, timed=tuple(timed))


def _failure_sequences(labels: Labels) -> Ints:
    """For each label, a number that is equal for labels with the same failures in the same order."""
    numbers: dict[tuple[int, str], int] = {}
    found = [0]
    for shorter, event in labels.rows[1:].tolist():
        is_failure, key = labels.events[event].role is Role.FAILURE, (found[shorter], labels.events[event].name)
        found.append(numbers.setdefault(key, len(numbers) + 1) if is_failure else found[shorter])
    return np.array(found, np.int64)


def _items_in(labels: Labels, chosen: Ints) -> dict[OpenItem, None]:
    is_used = np.zeros(len(labels), np.bool_)
    while len(chosen := np.unique(chosen[~is_used[chosen]])):
        is_used[chosen] = True
        chosen = labels.rows[chosen, 0]
    is_used[0] = False
    events = (labels.events[number] for number in np.unique(labels.rows[is_used, 1]).tolist())
    return {event.open_item: None for event in events if event.open_item}


def _have_items(labels: Labels) -> Flags:
    found = [False]
    for shorter, event in labels.rows[1:].tolist():
        found.append(found[shorter] or labels.events[event].open_item is not None)
    return np.array(found, np.bool_)


def _marked_rates(labels: Labels) -> NDArray[np.float64]:
    """For each label, the rate in the mark of its command, or NaN."""
    found = [math.nan]
    for shorter, event in labels.rows[1:].tolist():
        found.append(found[shorter] if shorter else labels.events[event].rate or math.nan)
    return np.array(found)


def _mixed(*columns: Ints | Hashes) -> Hashes:
    """A hash of each row, by the finaliser of SplitMix64."""
    value = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        value += column.astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
        value = (value ^ (value >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        value = (value ^ (value >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        value ^= value >> np.uint64(31)
    return value


class _Steps:
    """A step is all the edges that one command has from one state. They follow each other in the chain."""

    def __init__(self, chain: Chain) -> None:
        self._chain, labels = chain, chain.edge_labels
        self.commands = chain.labels.choices()[labels]
        begins = np.concatenate(([True], (np.diff(chain.sources) != 0) | (np.diff(self.commands) != 0)))
        self._firsts, self.of_edge = np.flatnonzero(begins), np.cumsum(begins) - 1
        self._is_open = np.logical_or.reduceat(_have_items(chain.labels)[labels], self._firsts)
        self._failures = _mixed(_failure_sequences(chain.labels)[labels])
        self._rates = _mixed(chain.rates.view(np.uint64)) | np.uint64(1)
        fastest = np.maximum.reduceat(chain.rates, self._firsts).view(np.uint64)
        self._open_names = _mixed(self.commands[self._firsts], fastest) | np.uint64(1)
        # Each outcome of a free choice has the whole rate, so only the mark tells the rate of an open step.
        marked = _marked_rates(chain.labels)[labels[self._firsts]]
        whole = np.where(self._is_open, marked, np.add.reduceat(chain.rates, self._firsts))
        rounded = (whole.view(np.uint64) + np.uint64(1 << 9)) >> np.uint64(10)
        self._paces = np.where(np.isnan(whole), self._open_names, _mixed(rounded) | np.uint64(1))

    def outcomes(self, blocks: Ints) -> Hashes:
        """For each edge, 0 if it stays in its block. Its failures count only if the hazard can still follow."""
        targets = blocks[self._chain.targets]
        hashes = _mixed(np.arange(int(blocks.max()) + 1))[targets]
        hashes = np.where(targets == _SAFE, hashes, hashes * (self._failures | np.uint64(1)))
        return np.where(targets == blocks[self._chain.sources], np.uint64(0), hashes)

    def forks(self, outcomes: Hashes) -> Flags:
        """For each edge, whether its step has several outcomes."""
        least, most = (pick.reduceat(outcomes, self._firsts) for pick in (np.minimum, np.maximum))
        return np.asarray((least != most)[self.of_edge])

    def signatures(self, blocks: Ints) -> Hashes:
        """For each state, its rates into the other blocks, and the blocks to which each open step may lead."""
        outcomes = self.outcomes(blocks)
        distributions = np.add.reduceat(outcomes * self._rates, self._firsts)
        # These three ignore how often an outcome is repeated.
        least, most, bits = (pick.reduceat(outcomes, self._firsts) for pick in (np.minimum, np.maximum, np.bitwise_or))
        possibilities = np.where(most == 0, np.uint64(0), _mixed(least, most, bits) * self._open_names)
        found = np.zeros(self._chain.size, np.uint64)
        forked = np.where(self._is_open, possibilities, distributions)
        np.add.at(found, self._chain.sources[self._firsts], np.where(least == most, most * self._paces, forked))
        return found


def _lumped(chain: Chain, steps: _Steps, blocks: Ints) -> Ints | None:
    """The coarsest split of the live states after which those of one block behave alike. None if it takes too long."""
    is_live = blocks >= _LIVE
    for _ in range(_MOST_EDGE_VISITS // len(chain.targets)):
        keys = _mixed(blocks[is_live], steps.signatures(blocks)[is_live])
        distinct, numbers = np.unique(keys, return_inverse=True)
        if len(distinct) + _LIVE > blocks.max() + 1:
            blocks[is_live] = numbers + _LIVE
        else:
            return blocks
    return None


def influential_items(chain: Chain, holds: Flags | None) -> list[OpenItem]:
    """The open items that can change the probability of reaching the states in `holds`.

    The chain is that of `with_commands_marked`, with its loops. With no hazard, every state counts for itself.
    States are lumped into blocks from which the hazard is reached in the same ways. An outside event has no influence
    if it never leaves a block, and a free choice has none if all its outcomes end in the same block.
    """
    if not len(chain.targets):
        return []
    steps, blocks = _Steps(chain), np.arange(chain.size, dtype=np.int64) + _LIVE
    if holds is not None:
        is_start = np.arange(chain.size) == START
        is_live = reached(chain.graph.transposed(with_values=False), holds, ~is_start) | is_start
        blocks = np.where(holds, _HAZARD, np.where(is_live, blocks, _SAFE))
        lumped = _lumped(chain, steps, np.where(blocks >= _LIVE, _LIVE + is_start, blocks))
        blocks = blocks if lumped is None else lumped
    outcomes, matters = steps.outcomes(blocks), blocks[chain.sources] >= _LIVE
    moving, forking = steps.commands[matters & (outcomes != 0)], chain.edge_labels[matters & steps.forks(outcomes)]
    return by_kind(_items_in(chain.labels, np.concatenate((moving, forking))))
