"""Which open items can change the probability of reaching a hazard, judged on the graph of all runs."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from quantum.engine.kernels import Flags, Ints
from quantum.engine.markov.chain import START, Chain, Labels
from quantum.engine.numerics.graph import reached
from quantum.network.model import Event, Network, Role
from quantum.network.openness import by_kind, is_outside
from quantum.results.design import OpenItem

_HAZARD, _SAFE = -1, -2


def with_commands_marked(network: Network) -> Network:
    """Each timed step then begins with an event that numbers its command, and holds its item if it is from outside."""
    timed = []
    for number, command in enumerate(network.timed, 1):
        first = command.body[0] if is_outside(command) else None
        item = first.open_item if isinstance(first, Event) else None
        mark = Event("", Role.CONSEQUENCE, "", notable=False, choice=number, open_item=item)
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


def influential_items(chain: Chain, holds: Flags | None) -> list[OpenItem]:
    """The chain is that of `with_commands_marked`, with its loops. With no hazard, every difference counts.

    An outside event has no influence if it never changes the state, and a free choice has none if all its outcomes
    end in the same state. States from which the hazard cannot be reached count as one, as do those where it holds.
    """
    places = np.arange(chain.size, dtype=np.int64)
    if holds is not None:
        is_live = reached(chain.graph.transposed(with_values=False), holds, places != START)
        places = np.where(holds, _HAZARD, np.where(is_live | (places == START), places, _SAFE))
    sources, labels = places[chain.sources], chain.edge_labels
    targets, commands = places[chain.targets], chain.labels.choices()[labels]
    failures = np.where(targets == _SAFE, 0, _failure_sequences(chain.labels)[labels])
    # The edges of one command from one state follow each other.
    is_same_step = (np.diff(chain.sources) == 0) & (np.diff(commands) == 0)
    steps = np.concatenate(([0], np.cumsum(~is_same_step)))
    differs = is_same_step & ((np.diff(targets) != 0) | (np.diff(failures) != 0))
    forks = np.isin(steps, steps[1:][differs]) & (sources >= 0)
    moves = (sources >= 0) & (targets != sources)
    return by_kind(_items_in(chain.labels, np.concatenate((commands[moves], labels[forks]))))
