"""Adds to the results of a maintained system what its failure conditions are judged by."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from quantum.engine.markov import partial, renewal
from quantum.engine.markov.explorer import Limits
from quantum.errors import Diagnostics
from quantum.network.translation import Maintenance, Translation
from quantum.results.hazards import HazardResult, LongRun


def with_maintenance(
    results: Sequence[HazardResult], translation: Translation, limits: Limits, diagnostics: Diagnostics
) -> list[HazardResult]:
    maintenance, marked = translation.operation, {}
    if not isinstance(maintenance, Maintenance):
        return list(results)
    for result in results:
        latent = [
            [name for name in cut_set if set(cut_set) & set(maintenance.latent.get(name, ()))]
            for cut_set in result.cut_sets
        ]
        marked[result.name] = replace(result, latent=tuple(map(tuple, latent)))
    conditions = [
        hazard for hazard in translation.hazards if hazard.name in maintenance.limits and not translation.is_qualitative
    ]
    found = renewal.frequencies(translation.network, conditions, maintenance, limits) if conditions else []
    for hazard, (lower, upper) in zip(conditions, found, strict=True):
        (limit, criticality), stay = maintenance.limits[hazard.name], 1 / maintenance.restoration_rate
        frequency = partial.reported((lower, upper), limits.precision)
        long_run = LongRun(frequency * stay, (lower * stay, upper * stay), frequency, (lower, upper), criticality)
        marked[hazard.name] = replace(marked[hazard.name], long_run=long_run, max_probability=limit)
        if not partial.is_within((lower, upper), limits.precision):
            diagnostics.warn(
                f"the frequency of '{hazard.name}' is known only to lie between {lower:.4e} and {upper:.4e} per hour; "
                "its long-run figures are the upper bounds",
                hazard.location,
            )
    return list(marked.values())
