"""Keeps apart the transient failures that lead into one hazard state, which has not stored them."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from functools import cache

import numpy as np

from quantum.engine.causes.basic_events import BasicEvents
from quantum.engine.kernels import Flags
from quantum.engine.markov.chain import Chain

_SEVERAL = -1


def split_by_glitches(chain: Chain, holds: Flags, events: BasicEvents) -> tuple[Chain, Flags]:
    """Split a hazard state into one for each minimal set of transient failures, and one for steps with several."""
    if not events.late.any():
        return chain, holds
    distinct, set_of_label = np.unique(events.late, axis=0, return_inverse=True)
    bits = [int.from_bytes(row.tobytes(), "little") for row in distinct]
    edges = np.flatnonzero(holds[chain.targets])
    keys = chain.targets[edges].astype(np.int64) * len(bits) + set_of_label.ravel()[chain.edge_labels[edges]]
    pairs, pair_of_edge = np.unique(keys, return_inverse=True)
    arriving: defaultdict[int, list[int]] = defaultdict(list)
    for pair in pairs.tolist():
        arriving[pair // len(bits)].append(bits[pair % len(bits)])

    @cache
    def groups(sets: tuple[int, ...]) -> list[int]:
        minimal: list[int] = []
        for glitches in sorted(sets, key=int.bit_count):
            if all(other & ~glitches for other in minimal):
                minimal.append(glitches)
        within = ([other for other in minimal if not other & ~glitches] for glitches in sets)
        return [found[0] if len(found) == 1 else _SEVERAL for found in within]

    new_targets, size = [], chain.size
    for state, sets in arriving.items():
        group_of_set = groups(tuple(sets))
        first, *others = dict.fromkeys(group_of_set)
        numbers = {first: state} | {group: size + place for place, group in enumerate(others)}
        size += len(others)
        new_targets += [numbers[group] for group in group_of_set]
    targets, added = chain.targets.copy(), size - chain.size
    targets[edges] = np.array(new_targets, np.int32)[pair_of_edge]
    starts = np.pad(chain.starts, (0, added), "edge")
    return replace(chain, starts=starts, targets=targets), np.pad(holds, (0, added), constant_values=True)
