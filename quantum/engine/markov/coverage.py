"""Finds the events that some run of a network has, without building its whole chain if that is large.

The search goes breadth first up to a number of states. Then it begins again from a few of the states that it has not
expanded: those whose variables have had their values least often. So it goes deep where something new is going on.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from quantum.engine.kernels import Floats, Ints
from quantum.engine.markov import workspace
from quantum.engine.markov.explorer import Explorer
from quantum.expressions.tree import Variable
from quantum.network.model import Event, Network

_STATES_PER_RESTART = 2000
_SEEDS = 12
_EDGES_PER_STATE = 200
_MOST_COUNTED_VALUES = 4096


@dataclass
class Search:
    """A search for events. It can be run on several networks, and adds up what it finds."""

    events: dict[Event, None] = field(default_factory=dict)

    def run(self, network: Network, states: int, restarts: int, is_enough: Callable[[], bool]) -> bool:
        """Search one network. Returns whether every run of it has been seen."""
        explorer = Explorer(network, (), keep_loops=True)
        explorer.program.conflicts[:] = False
        if self._explore(explorer, states, is_enough):
            return True
        visits: dict[Variable, Floats] = {}
        random = np.random.default_rng(0)
        for _ in range(restarts):
            seeds = _seeds(explorer, visits, random)
            if is_enough() or not len(seeds):
                break
            explorer.begin_anew(seeds)
            self._explore(explorer, _STATES_PER_RESTART, is_enough)
        return False

    def _explore(self, explorer: Explorer, states: int, is_enough: Callable[[], bool]) -> bool:
        counts = explorer.counts
        for _ in explorer.slices():
            numbers = np.unique(explorer.labels.rows[1 : counts[workspace.LABELS], 1]).tolist()
            self.events |= dict.fromkeys(explorer.program.events[number] for number in numbers)
            is_full = counts[workspace.STATES] > states or len(explorer.targets) > _EDGES_PER_STATE * states
            if counts[workspace.CURRENT] < counts[workspace.STATES] and (is_full or is_enough()):
                return False
        return True


def _seeds(explorer: Explorer, visits: dict[Variable, Floats], random: np.random.Generator) -> Ints:
    counts, layout = explorer.counts, explorer.program.layout
    states = explorer.states.rows[1 : counts[workspace.STATES]]
    first_waiting = max(int(counts[workspace.CURRENT]) - 1, 0)
    rarity = random.random(len(states)) * 1e-9
    for variable in layout.fields:
        size = variable.upper - variable.lower + 1
        if not variable.transient and size <= _MOST_COUNTED_VALUES:
            values = layout.column(variable, states) - variable.lower
            visits[variable] = visits.get(variable, np.zeros(size)) + np.bincount(values, minlength=size)
            rarity += 1 / visits[variable][values]
    waiting = np.arange(first_waiting, len(states))
    rarest = waiting[np.argsort(-rarity[waiting], kind="stable")[:_SEEDS]]
    others = random.permutation(waiting)[: _SEEDS // 3]
    return np.asarray(states[np.unique(np.concatenate((rarest, others)))])
