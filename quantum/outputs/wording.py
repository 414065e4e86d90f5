"""Phrases that several outputs share."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from pathlib import PurePath

from quantum.errors import Problem
from quantum.expressions.tree import Apply, Expression, as_range
from quantum.inputs.prism.text import Printer, is_flag
from quantum.results.fault_tree import in_words
from quantum.results.hazards import (
    Cause,
    Discretisation,
    HazardResult,
    Measure,
    Results,
    cut_sets_of,
    percent,
    scientific,
)

_CHIEF = 3


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip() for row in rows]


def span(values: tuple[float, ...]) -> str:
    return " to ".join(dict.fromkeys(f"{value:.3g}" for value in values[:1] + values[-1:]))


def outward(bounds: tuple[float, float]) -> list[str]:
    """Rounded so that they still enclose the value."""
    rounded = (
        Context(9, way).create_decimal(end) for end, way in zip(bounds, (ROUND_FLOOR, ROUND_CEILING), strict=True)
    )
    return ["" if own.is_nan() else f"{float(own):.8e}" if own else "0" for own in rounded]


def short(problem: Problem) -> str:
    """Without the folder, so that a report does not depend on where the model lay."""
    return str(replace(problem, location=replace(problem.location, file=PurePath(problem.location.file).name)))


def warnings_of(results: Results) -> list[str]:
    return list(map(short, results.warnings))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 'es' if noun.endswith('s') else 's'}"


def mission(hazard: HazardResult, results: Results) -> str:
    steps = (
        f" ({counted(round(hazard.time / results.step), 'step')})" if results.step and not hazard.is_qualitative else ""
    )
    return "unlimited" if math.isnan(hazard.time) else f"{hazard.time:.10g} {results.time_unit}{steps}"


def probability_words(hazard: HazardResult, results: Results) -> str:
    if hazard.is_qualitative:
        return f"It has {counted(hazard.cut_set_count, 'minimal cut set')}."
    value, within = hazard.probability, "" if math.isnan(hazard.time) else f" within {mission(hazard, results)}"
    is_bound = value == hazard.bounds[1] > 1.002 * hazard.bounds[0]
    odds = f", or about 1 in {float(f'{1 / value:.2g}'):,.0f}" if 1e-12 <= value <= 0.1 else ""
    return f"The probability that it happens{within} is {'at most ' * is_bound}{scientific(value)}{odds}."


def chief(count: int, noun: str, hazard: HazardResult) -> str:
    """What leads into a list of the first few."""
    first = "smallest" if hazard.is_qualitative else "chief"
    return f"It has {counted(count, noun)}{f'. The {first} ones are' * (count > _CHIEF)}:"


def unlisted(hazard: HazardResult) -> float:
    """The probability that belongs to no one cut set."""
    known = (own.probability for own in cut_sets_of(hazard) if not math.isnan(own.probability))
    return max(0.0, hazard.probability - math.fsum(known))


def condition_words(condition: Expression, is_inner: bool = False) -> str:
    if (test := as_range(condition)) and test[0].value_names:
        variable, lower, upper = test
        if is_flag(variable) and lower == upper:
            return f"{'not ' * (not lower)}{variable.name}"
        values = [variable.show(value) for value in range(lower, upper + 1)]
        return f"{variable.name} is {values[0] if len(values) == 1 else 'one of (' + ', '.join(values) + ')'}"
    match condition:
        case Apply("and" | "or" as operator, terms):
            text = f" {operator} ".join(condition_words(term, True) for term in terms)
            return f"({text})" if is_inner else text
        case Apply("not", (term,)):
            return f"not ({condition_words(term)})"
    text = Printer(value=lambda variable, value: variable.show(value)).condition(condition)
    return f"({text})" if is_inner and " " in text else text


def basis(results: Results) -> str:
    if results.kind == "fault tree":
        return "The given tree was turned into a binary decision diagram, which gives its probability with no cut-off."
    kind = {"ctmc": "continuous-time Markov chain", "dtmc": "discrete-time Markov chain"}.get(results.kind)
    part = ", of which the explored part has" if any(own.exploration for own in results.hazards) else " of"
    return (
        f"The model was turned into a {kind or 'Markov decision process'}{part} "
        f"{counted(results.states, 'state')} and {counted(results.transitions, 'transition')}. "
        "A hazard's probability is that of reaching it at least once within the mission time. Its causes are the "
        f"minimal sets of {'timed steps' if results.events == 'all' else 'failures'} with which it is reached."
    )


def assumptions_of(results: Results) -> list[str]:
    general = {
        "ctmc": "Every delay is exponentially distributed, so rates do not change with age.",
        "dtmc": "Time passes in equal steps, and every draw is independent of the others.",
        "mdp": "Time passes in equal steps, and each free choice is made so that the hazard is most probable.",
    }
    shared = ["Failures depend on each other only where the model says so."] * (results.kind in general)
    own = [*results.assumptions, *map(discretisation_words, results.discretisation)]
    return [*filter(None, [general.get(results.kind)]), *shared, *own]


def comparison(hazard: HazardResult) -> str:
    if not (hazard.cut_set_sum and hazard.probability):
        return ""
    ratio = hazard.cut_set_sum / hazard.probability
    return f"The classical sum over the cut sets would give {hazard.cut_set_sum:.3e}, or {ratio:.3g} times that."


def discretisation_words(own: Discretisation) -> str:
    return (
        f"{own.name} is {own.probability:.4g} in each step, so its probability within the mission is "
        f"{own.absolute_error:.2e} too high (relative: {own.relative_error:.1e})."
    )


def caveat(results: Results) -> list[str]:
    """A picture travels without its report, so it says when there is more to know."""
    return (
        [f"The analysis gave {counted(len(results.warnings), 'warning')}: see results.json."]
        if results.warnings
        else []
    )


def no_cause(hazard: HazardResult) -> str:
    return "The hazard was not reached in the explored part" if hazard.exploration else "The hazard cannot be reached"


def measure_words(measure: Measure, results: Results) -> tuple[str, str]:
    """Its name and its value."""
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
    own = hazard.long_run
    measure = "" if own is None else f" per flight hour ({own.criticality})" if own.criticality else " in the long run"
    return f"The requirement of at most {hazard.max_probability:g}{measure} is {outcome[hazard.verdict]}."


def long_run_words(hazard: HazardResult) -> list[str]:
    if (own := hazard.long_run) is None:
        return []
    single = "A single failure causes it." if hazard.has_single_failure else "No single failure causes it."
    is_sure = hazard.has_single_failure or hazard.rules_out_single_failure
    figures = (
        f"In the long run its probability is {own.probability:.6e}, and its frequency {own.frequency:.6e} per hour."
    )
    return [figures, *[single] * is_sure]


def cause_words(cause: Cause, hazard: HazardResult) -> str:
    marks = zip(hazard.cut_sets, hazard.latent, strict=False)
    latent = next((own for cut_set, own in marks if set(cut_set) == set(cause.events)), ())
    return in_words(cause) + f" (latent: {', '.join(latent)})" * bool(latent)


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
