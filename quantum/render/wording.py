"""Phrases that several outputs share."""

from __future__ import annotations

from quantum.results import HazardResult, Results, percent


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 'es' if noun.endswith('s') else 's'}"


def mission(hazard: HazardResult, results: Results) -> str:
    return f"{hazard.time:.10g} {results.time_unit}"


def caveat(results: Results) -> list[str]:
    """A picture travels without its report, so it says when there is more to know."""
    return (
        [f"The analysis gave {counted(len(results.warnings), 'warning')}: see results.json."]
        if results.warnings
        else []
    )


def requirement(hazard: HazardResult) -> str:
    outcome = {"met": "met", "violated": "VIOLATED", "undecided": "UNDECIDED, as it lies within the error bounds"}
    return (
        f"The requirement of at most {hazard.max_probability:g} is {outcome[hazard.verdict]}." if hazard.verdict else ""
    )


def coverage(hazard: HazardResult) -> str:
    if hazard.subgraph is None:
        return ""
    return (
        f"{counted(len(hazard.paths), 'path')} with {percent(hazard.path_coverage)} of the probability"
        f"{'' if hazard.paths_ranked else ' (ranking approximate)'}; the diagnostic subgraph has "
        f"{percent(hazard.share(hazard.subgraph.probability))}."
    )
