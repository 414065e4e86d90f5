"""With no safety file, an event that nothing sends never fires. A verdict must not rest on that."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from quantum.engine.markov.explorer import Limits
from quantum.errors import Diagnostics, ModelError
from quantum.jobs.open_hazards import bounded, examined
from quantum.jobs.refining import allowing_choices
from quantum.models.source import Source
from quantum.network.slicing import Slicer
from quantum.network.translation import Options, Translation
from quantum.results.design import OpenItem, OpenKind
from quantum.results.hazards import HazardResult


def with_idle_items(
    results: Sequence[HazardResult], source: Source, translation: Translation, options: Options, limits: Limits
) -> list[HazardResult]:
    """Each result with a requirement gets the idle events and inputs that could change its verdict."""
    idle = translation.design.idle_items if translation.design else ()
    judged = {result.name: result for result in results if result.max_probability is not None}
    if not (idle and judged):
        return list(results)

    def with_all_left_open(freeing: Options) -> dict[str, tuple[OpenItem, ...]]:
        diagnostics = Diagnostics()
        freed = source.translated(freeing, diagnostics)
        diagnostics.stop_on_errors()
        assert freed is not None
        slicer, doubts = Slicer(freed.network), {}
        for hazard in (hazard for hazard in freed.hazards if hazard.name in judged):
            question = examined(slicer, hazard, limits)
            items = tuple(item for item in question.depends_on if item.kind in (OpenKind.EVENT, OpenKind.INPUT))
            is_met = (
                items
                and judged[hazard.name].verdict == "met" == bounded(question, freed, limits, diagnostics)[0].verdict
            )
            doubts[hazard.name] = () if is_met else items
        return doubts

    # Where the open meaning cannot say more, as in synchronous time, every idle item is in doubt.
    doubts = dict.fromkeys(judged, idle)
    if translation.timing.step is None:
        try:
            doubts = allowing_choices(with_all_left_open, replace(options, frees_idle_parts=True))
        except ModelError:
            doubts = dict.fromkeys(judged, idle)
    return [replace(result, idle_items=doubts.get(result.name, ())) for result in results]
