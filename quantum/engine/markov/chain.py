"""A Markov chain in sparse arrays."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from quantum.engine.kernels import Flags, Floats, Indices, Ints
from quantum.engine.numerics.choices import Choices
from quantum.engine.numerics.matrix import Matrix
from quantum.network.model import Event, Kind

if TYPE_CHECKING:
    from scipy.sparse import csr_array

START = 0
_MAX_TOLD = 24


@dataclass(frozen=True)
class Labels:
    """Sequences of events as a trie. Row i is a shorter label and one more event; label 0 is empty."""

    rows: Ints
    events: Sequence[Event]

    def __len__(self) -> int:
        return len(self.rows)

    def choices(self) -> Ints:
        """For each label, its beginning up to the last event that makes a choice."""
        chooses, found = [bool(event.choice) for event in self.events], [0]
        for label, (shorter, event) in enumerate(self.rows[1:].tolist(), 1):
            found.append(label if chooses[event] else found[shorter])
        return np.array(found, np.int64)

    def __getitem__(self, label: int) -> tuple[Event, ...]:
        backwards = []
        while label:
            label, event = self.rows[label].tolist()
            backwards.append(self.events[event])
        return tuple(reversed(backwards))


@dataclass(frozen=True)
class Chain:
    """The edges of state s are starts[s] to starts[s + 1]. None leads back to s, unless loops were asked for.

    Row 0 is no state of the model. Its edges are the initial distribution, so that every run begins in one place.
    """

    starts: Ints
    targets: Indices
    rates: Floats
    edge_labels: Indices
    labels: Labels
    kind: Kind = Kind.CTMC

    @property
    def size(self) -> int:
        return len(self.starts) - 1

    @property
    def state_count(self) -> int:
        return self.size - 1

    @property
    def transition_count(self) -> int:
        return len(self.targets) - int(self.starts[1])

    @cached_property
    def sources(self) -> Indices:
        return np.repeat(np.arange(self.size, dtype=np.int32), np.diff(self.starts))

    @cached_property
    def exit_rates(self) -> Floats:
        return self.graph @ np.ones(self.size)

    @property
    def graph(self) -> Matrix:
        return Matrix(self.starts, self.targets, self.rates)

    def matrix(self, values: Floats | Indices) -> csr_array:
        """One entry for each edge. Parallel edges stay apart. It is a copy, as scipy may sort it in place."""
        from scipy.sparse import csr_array

        starts = self.starts.astype(np.int32)
        return csr_array((values, self.targets, starts), shape=(self.size, self.size), copy=True)

    def keeping(self, edges: Flags) -> Chain:
        if edges.all():
            return self
        starts = np.concatenate(([0], np.cumsum(edges, dtype=np.int64)))[self.starts]
        return Chain(starts, self.targets[edges], self.rates[edges], self.edge_labels[edges], self.labels, self.kind)

    @cached_property
    def departures(self) -> Floats:
        """For each edge, the rate or the probability with which its state, or its choice, is left."""
        if self.kind is Kind.CTMC:
            return self.exit_rates[self.sources]
        choices = self.choices().rows.rows
        moves = self.targets != self.sources
        return np.where(np.bincount(choices, ~moves) > 0, np.bincount(choices, self.rates * moves), 1.0)[choices]

    @property
    def jump_chances(self) -> Floats:
        return self.rates / self.exit_rates[self.sources]

    def closed(self, kind: Kind) -> Chain:
        """The chain with a loop on each state that has no edge, as in PRISM, and probabilities in discrete time."""
        chain, counts = self, np.diff(self.starts)
        if not counts.all():
            stuck = np.flatnonzero(counts == 0)
            places, starts = self.starts[stuck], np.concatenate(([0], np.cumsum(np.maximum(counts, 1))))
            targets, rates = np.insert(self.targets, places, stuck), np.insert(self.rates, places, 1.0)
            chain = Chain(starts, targets, rates, np.insert(self.edge_labels, places, 0), self.labels)
        if kind is Kind.CTMC:
            return chain
        chain = replace(chain, kind=kind)
        rows = chain.choices().rows
        return replace(chain, rates=chain.rates / (rows @ np.ones(chain.size))[rows.rows])

    def choices(self) -> Choices:
        """The edges grouped by choice, given that those of one choice follow each other. Only an MDP has several."""
        if self.kind is not Kind.MDP:
            return Choices(np.arange(self.size + 1), self.graph)
        begins = np.concatenate(([True], np.diff(self.labels.choices()[self.edge_labels]) != 0, [True]))
        begins[self.starts] = True
        starts = np.flatnonzero(begins)
        return Choices(np.searchsorted(starts, self.starts), Matrix(starts, self.targets, self.rates))

    def stopped_at(self, states: Flags) -> Chain:
        return self.keeping(~states[self.sources]) if np.diff(self.starts)[states].any() else self

    def events(self, edge: int) -> tuple[Event, ...]:
        return self.labels[int(self.edge_labels[edge])]

    def run_to(self, state: int) -> list[Event]:
        """A shortest run, given that states are numbered breadth first."""
        found, first_edges = np.unique(self.targets, return_index=True)
        steps = []
        while state != START:
            edge = int(first_edges[min(len(found) - 1, int(np.searchsorted(found, state)))])
            if self.targets[edge] != state or self.sources[edge] >= state:
                break  # a partial exploration has dropped the edge that found it
            steps.append(self.events(edge))
            state = int(self.sources[edge])
        return [event for step in reversed(steps) for event in step]


def told(run: Iterable[Event]) -> str:
    """A run in one line."""
    names = [event.name for event in run if event.notable]
    if len(names) > _MAX_TOLD:
        half = _MAX_TOLD // 2
        names[half:-half] = [f"({len(names) - _MAX_TOLD} more)"]
    return ", ".join(["start", *names])
