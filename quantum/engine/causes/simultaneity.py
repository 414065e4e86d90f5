"""The order of a cause's events in discrete time, where several can share a step."""

from __future__ import annotations

import numpy as np

from quantum.engine.causes.basic_events import BITS, BasicEvents, members
from quantum.engine.kernels import Flags, Ints
from quantum.engine.markov.chain import START, Chain

Pairs = set[tuple[int, int]]


def order_in_steps(
    chain: Chain, hazard: Flags, events: BasicEvents, cause: Ints, edges: Ints, seen: Ints
) -> tuple[Pairs, Pairs]:
    """The pairs whose first event is never the later one, and those in which it is always in an earlier step.

    `edges` are those of the runs that count, and `seen` holds for each the events that always come before it.
    A label's late events share their step with the other events of the label before it.
    """
    numbers = members(cause)[:BITS]

    def packed(sets: Ints) -> Ints:
        """Each set as one word, with a bit for each of the cause's events."""
        bits = ((sets[:, event // BITS] >> event % BITS & 1) << place for place, event in enumerate(numbers))
        return np.asarray(sum(bits))

    labels, sources, targets = chain.edge_labels[edges], chain.sources[edges], chain.targets[edges]
    late, punctual = packed(events.late)[labels], packed(events.punctual)[labels]
    so_far = packed(seen) | late
    closed, coming = np.full(chain.size, -1), np.where(hazard, 0, -1)
    closed[START] = 0
    np.bitwise_and.at(closed, targets, so_far)
    np.bitwise_and.at(coming, sources, late)
    occurrences = (late, so_far, closed[sources]), (punctual, so_far | punctual | coming[targets], so_far)

    found: tuple[Pairs, Pairs] = set(), set()
    for place, later in enumerate(numbers):
        for kind, pairs in enumerate(found, 1):
            before = [occurrence[kind][occurrence[0] >> place & 1 == 1] for occurrence in occurrences]
            bits = np.bitwise_and.reduce(np.concatenate(before))
            pairs |= {(earlier, later) for other, earlier in enumerate(numbers) if bits >> other & 1 and other != place}
    return found
