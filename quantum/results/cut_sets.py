"""A hazard's minimal cut sets, each with what is known of it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import zip_longest

from quantum.results.hazards import HazardResult


@dataclass(frozen=True, slots=True)
class CutSet:
    events: tuple[str, ...]
    probability: float
    """The sum over its causes, or in a given tree the product of its events'."""
    causes: tuple[int, ...] = ()
    """The indices of those that have just its failures."""
    latent: tuple[str, ...] = ()


def cut_sets_of(hazard: HazardResult) -> list[CutSet]:
    if hazard.tree:
        return list(map(CutSet, hazard.cut_sets, hazard.tree.cut_set_probabilities))
    by_failures: dict[frozenset[str], list[int]] = {}
    for index, cause in enumerate(hazard.causes):
        failures = frozenset(name for name in cause.events if hazard.basic_events[name].is_failure)
        by_failures.setdefault(failures, []).append(index)
    found = []
    for events, latent in zip_longest(hazard.cut_sets, hazard.latent, fillvalue=()):
        causes = by_failures.get(frozenset(events), [])
        probability = math.fsum(hazard.causes[index].probability for index in causes) if causes else math.nan
        found.append(CutSet(events, probability, tuple(causes), latent))
    return found
