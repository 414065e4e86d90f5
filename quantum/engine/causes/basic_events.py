"""The basic events on each edge of a chain."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection
from itertools import accumulate

import numpy as np

from quantum.engine.kernels import Ints
from quantum.engine.markov.chain import Labels
from quantum.network.model import Event, Role
from quantum.results.hazards import BasicEvent

BITS = 63


class BasicEvents:
    """Events with one name are one basic event. Sets of them are rows of words."""

    def __init__(self, labels: Labels, roles: Collection[Role]) -> None:
        self.roles = roles
        self.occurrences: defaultdict[str, list[Event]] = defaultdict(list)
        for event in labels.events:
            if event.role in roles:
                self.occurrences[event.name].append(event)
        self.names = list(self.occurrences)
        numbers = {name: number for number, name in enumerate(self.names)}
        basic_numbers = [(numbers[event.name],) if event.role in roles else () for event in labels.events]
        self.sequences: list[tuple[int, ...]] = [()]
        for shorter, event_number in labels.rows[1:].tolist():
            self.sequences.append(self.sequences[shorter] + basic_numbers[event_number])

        self.starts: Ints = np.array(list(accumulate(map(len, self.sequences), initial=0)), np.int64)
        self.flat: Ints = np.array([number for sequence in self.sequences for number in sequence], np.int64)
        self.sets: Ints = np.zeros((len(labels), len(self.names) // BITS + 1), np.int64)
        owners = np.repeat(np.arange(len(labels)), np.diff(self.starts))
        np.bitwise_or.at(self.sets, (owners, self.flat // BITS), 1 << self.flat % BITS)
        is_late: list[tuple[bool, ...]] = [()]
        for shorter, event_number in labels.rows[1:].tolist():
            is_late.append(is_late[shorter] + (labels.events[event_number].is_late,) * len(basic_numbers[event_number]))
        late = np.array([flag for flags in is_late for flag in flags], np.bool_)
        self.late, self.punctual = np.zeros_like(self.sets), np.zeros_like(self.sets)
        """Those of a label's events that belong to the step before, and the others."""
        for sets, chosen in ((self.late, late), (self.punctual, ~late)):
            np.bitwise_or.at(sets, (owners[chosen], self.flat[chosen] // BITS), 1 << self.flat[chosen] % BITS)


def members(words: Ints) -> list[int]:
    return [
        index * BITS + bit
        for index, word in enumerate(words.tolist())
        for bit in range(word.bit_length())
        if word >> bit & 1
    ]


def summarised(occurrences: list[Event]) -> BasicEvent:
    first = occurrences[0]
    return BasicEvent(
        name=first.name,
        component=first.component,
        is_failure=any(event.role is Role.FAILURE for event in occurrences),
        elements=tuple(dict.fromkeys(event.element for event in occurrences if event.element)),
        rates=tuple(sorted({event.rate for event in occurrences if event.rate is not None})),
        probabilities=tuple(sorted({event.probability for event in occurrences if event.probability is not None})),
    )
