"""Phrases that several outputs share."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePath

from quantum.errors import Location, Problem
from quantum.results.fault_tree import in_words
from quantum.results.hazards import Cause, Discretisation, HazardResult, Measure, Results
from quantum.results.phrases import listed, percent, rounded_up, scientific


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip() for row in rows]


def span(values: tuple[float, ...]) -> str:
    return " to ".join(dict.fromkeys(f"{value:.3g}" for value in values[:1] + values[-1:]))


def short(problem: Problem) -> str:
    """A problem's text without the folder, so that a report does not depend on where the model lay."""
    return str(replace(problem, location=short_place(problem.location)))


def short_place(location: Location) -> Location:
    return replace(location, file=PurePath(location.file).name)


def warnings_of(results: Results) -> list[str]:
    return list(map(short, results.warnings))


def counted(count: int, noun: str) -> str:
    plural = f"{noun}es" if noun.endswith("s") else f"{noun}s"
    return f"{count:,} {noun if count == 1 else plural}"


def mission(hazard: HazardResult, results: Results) -> str:
    steps = (
        f" ({counted(round(hazard.time / results.step), 'step')})" if results.step and not hazard.is_qualitative else ""
    )
    return "unlimited" if math.isnan(hazard.time) else f"{hazard.time:.10g} {results.time_unit}{steps}"


def probability_words(hazard: HazardResult, results: Results) -> str:
    if hazard.is_qualitative:
        return f"It has {counted(hazard.cut_set_count, 'minimal cut set')}."
    value, within = hazard.probability, "" if math.isnan(hazard.time) else f" within {mission(hazard, results)}"
    if hazard.is_upper_bound:
        return f"The probability that it happens{within} is at most {rounded_up(value)}."
    is_bound = value == hazard.bounds[1] > 1.002 * hazard.bounds[0]
    figure = f"at most {rounded_up(value)}" if is_bound else scientific(value)
    odds = f", or about 1 in {float(f'{1 / value:.2g}'):,.0f}" if 1e-12 <= value <= 0.1 else ""
    return f"The probability that it happens{within} is {figure}{odds}."


def comparison(hazard: HazardResult) -> str:
    if not (hazard.cut_set_sum and hazard.probability):
        return ""
    ratio = hazard.cut_set_sum / hazard.probability
    return f"The classical sum over the cut sets would give {hazard.cut_set_sum:.3e}, or {ratio:.3g} times that."


def discretisation_words(discretisation: Discretisation) -> str:
    return (
        f"{discretisation.name} is {discretisation.probability:.4g} in each step, "
        "so its probability within the mission is "
        f"{discretisation.absolute_error:.2e} too high (relative: {discretisation.relative_error:.1e})."
    )


def caveat(results: Results) -> list[str]:
    """A note that the analysis gave warnings, if it did, as a picture travels without its report."""
    return (
        [f"The analysis gave {counted(len(results.warnings), 'warning')}: see results.json."]
        if results.warnings
        else []
    )


def no_cause(hazard: HazardResult) -> str:
    return "The hazard was not reached in the explored part" if hazard.exploration else "The hazard cannot be reached"


def measure_words(measure: Measure, results: Results) -> tuple[str, str]:
    """A measure's name and its value, in words."""
    unit = results.time_unit
    name, after = {
        "availability": ("long-run availability", ""),
        "unavailability": ("long-run unavailability", ""),
        "mission_unavailability": ("mean unavailability in the mission", ""),
        "mean_time": ("mean time to it", f" {unit}"),
        "frequency": ("long-run frequency", f" per {unit.removesuffix('s') if len(unit) > 3 else unit}"),
        "probability": ("probability in the mission", ""),
    }[measure.name]
    if measure.value == float("inf"):
        return name, "infinite, as it may never happen"
    return name, (
        f"{measure.value:.7g}" if measure.name == "availability" or not measure.value else f"{measure.value:.6e}"
    ) + after


def requirement(hazard: HazardResult) -> str:
    outcome = {"met": "met", "violated": "VIOLATED", "undecided": "UNDECIDED, as it lies within the error bounds"}
    if hazard.verdict is None:
        return ""
    if hazard.is_upper_bound:
        outcome["undecided"] = "UNDECIDED, as the upper bound does not meet it"
    if hazard.idle_items:
        outcome["undecided"] = (
            f"UNDECIDED, as it rests on what nothing in the model drives: {listed([*map(str, hazard.idle_items)])}. "
            "Bind that in a safety file, which 'quantum init DIR --from MODEL' writes"
        )
    if hazard.long_run is None:
        measure = ""
    elif hazard.long_run.criticality:
        measure = f" per flight hour ({hazard.long_run.criticality})"
    else:
        measure = " in the long run"
    return f"The requirement of at most {hazard.max_probability:g}{measure} is {outcome[hazard.verdict]}."


def long_run_words(hazard: HazardResult) -> list[str]:
    if (long_run := hazard.long_run) is None:
        return []
    single = "A single failure causes it." if hazard.has_single_failure else "No single failure causes it."
    is_sure = hazard.has_single_failure or hazard.rules_out_single_failure
    figures = (
        f"In the long run its probability is {long_run.probability:.6e}, "
        f"and its frequency {long_run.frequency:.6e} per hour."
    )
    return [figures, single] if is_sure else [figures]


def cause_words(cause: Cause, hazard: HazardResult) -> str:
    marks = zip(hazard.cut_sets, hazard.latent, strict=False)
    latent = next((failures for cut_set, failures in marks if set(cut_set) == set(cause.events)), ())
    return in_words(cause) + (f" (latent: {', '.join(latent)})" if latent else "")


def coverage(hazard: HazardResult) -> str:
    if hazard.subgraph is None:
        return ""
    if hazard.best_case is not None:
        return f"{counted(len(hazard.paths), 'path')}, each with its probability under the choices that it makes."
    return (
        f"{counted(len(hazard.paths), 'path')} with {percent(hazard.path_coverage)} of the probability"
        f"{'' if hazard.paths_ranked else ' (ranking approximate)'}; the diagnostic subgraph has "
        f"{percent(hazard.share(hazard.subgraph.probability))}."
    )
