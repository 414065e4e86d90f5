"""The summary of an analysis as plain text."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import replace
from itertools import groupby

from quantum.outputs.fmea import figure_words, remarks
from quantum.outputs.openness import design_lines
from quantum.outputs.wording import (
    aligned,
    cause_words,
    comparison,
    counted,
    coverage,
    discretisation_words,
    long_run_words,
    measure_words,
    mission,
    no_cause,
    requirement,
)
from quantum.results.fault_tree import cause_tag
from quantum.results.hazards import Discretisation, HazardResult, Results, TreeFigures
from quantum.results.phrases import percent, qualifications, rounded_up, scientific
from quantum.results.properties import CheckResults

MAX_ROWS = 12


def summary(results: Results) -> str:
    sizes = (len(results.components), "component"), (results.states, "state"), (results.transitions, "transition")
    lines = [f"{results.model}: {', '.join(counted(*size) for size in sizes)}"]
    for hazard in results.hazards:
        lines = lines if results.states else [f"{results.model}: a fault tree", *lines[1:]]
        lines += ["", *(_given(hazard, hazard.tree, results) if hazard.tree else _hazard(hazard, results))]
    for subject, measures in groupby(results.measures, lambda measure: measure.subject):
        words = [" ".join(measure_words(measure, results)) for measure in measures]
        lines += ["", f"{subject}:", *(f"  {phrase}" for phrase in words)] if words[1:] else [f"{subject}: {words[0]}"]
    if results.discretisation:
        by_rate: defaultdict[float, list[Discretisation]] = defaultdict(list)
        for discretisation in sorted(results.discretisation, key=lambda discretisation: -discretisation.relative_error):
            by_rate[discretisation.rate].append(discretisation)
        worst = [
            replace(same[0], name=f"{same[0].name} (and {len(same) - 1} more)") if len(same) > 1 else same[0]
            for same in by_rate.values()
        ][:MAX_ROWS]
        lines += ["", "Counting in steps:", *(f"  {discretisation_words(discretisation)}" for discretisation in worst)]
    if remarks_on_design := design_lines(results.coverage, results.open_items, results.assumptions, results.assumed):
        lines += ["", *remarks_on_design]
    return "\n".join(lines)


def fmea_summary(results: Results) -> str:
    rows = [["failure mode", "hazard", "lowest order", "injected", "held", "removed", "sensitivity", ""]]
    for mode in results.fmea or ():
        for hazard, effect in zip(results.hazards, mode.effects, strict=True):
            slope = "" if effect.sensitivity is None else f"{effect.sensitivity:.3g}"
            figures = (
                *(_in_ascii(figure_words(figure, hazard.is_upper_bound)) for figure in effect.figures.values()),
                slope,
            )
            rows.append(
                [mode.name, hazard.name, str(effect.lowest_order or "-"), *figures, remarks(effect, hazard, True)]
            )
    return "\n".join(aligned(rows))


def _in_ascii(figure: str) -> str:
    return figure.replace("≈", "about").replace("≤", "at most")


def check_summary(checked: CheckResults) -> str:
    sizes = f"{counted(checked.states, 'state')}, {counted(checked.transitions, 'transition')}"
    lines = [
        f"{checked.model}: {checked.kind.upper()}, {sizes if checked.is_complete else 'too large to explore in full'}"
    ]
    for result in checked.results:
        if result.bounds:
            value = f"{result.value:.7g}"
        elif result.value is None:
            value = "undecided"
        else:
            value = str(result.value).lower()
        if result.bounds and result.bounds[1] - result.bounds[0] > 2e-6 * abs(result.bounds[0]):
            value += f", between {result.bounds[0]:.7g} and {result.bounds[1]:.7g}"
        heading = f"{result.name}: {result.property}" if result.name else result.property
        lines += ["", heading, f"  {value}  ({result.method})"]
    return "\n".join(lines)


def _given(hazard: HazardResult, tree: TreeFigures, results: Results) -> list[str]:
    within = "" if math.isnan(hazard.time) else f" within {mission(hazard, results)}"
    orders = ", ".join(f"{count:,} of order {order}" for order, count in enumerate(tree.cut_sets_by_order) if count)
    lines = [hazard.name if hazard.is_qualitative else f"{hazard.name}: probability {hazard.probability:.6e}{within}"]
    lines += [f"  {sentence}" for sentence in (requirement(hazard), comparison(hazard)) if sentence]
    lines.append(f"  {counted(hazard.cut_set_count, 'minimal cut set')}{': ' if orders else ''}{orders}")
    for events, product in zip(hazard.cut_sets[:MAX_ROWS], tree.cut_set_probabilities, strict=False):
        lines.append(f"    {'' if hazard.is_qualitative else scientific(product)}  {' and '.join(events) or '(empty)'}")
    if tree.importances:
        lines.append("    Birnbaum  Fussell-Vesely  achievement   reduction")
    return lines + [
        f"  {importance.birnbaum:10.4g}{importance.fussell_vesely:16.4g}"
        f"{importance.risk_achievement:13.4g}{importance.risk_reduction:12.4g}  {importance.event}"
        for importance in tree.importances[:MAX_ROWS]
    ]


def _hazard(hazard: HazardResult, results: Results) -> list[str]:
    def row(tag: str, probability: float, words: str) -> str:
        if hazard.is_qualitative:
            return f"    {tag:<4}{words}"
        if hazard.is_upper_bound:
            return f"    {tag:<4}at most {rounded_up(probability):>9}  {words}"
        return f"    {tag:<4}{scientific(probability):>10} {percent(hazard.share(probability)):>7}  {words}"

    probability = f"{hazard.probability:.6e}" if hazard.probability else "0"
    if hazard.is_upper_bound:
        probability = f"at most {rounded_up(hazard.probability, 6)}"
    lines = [f"{hazard.name}: probability {probability} within {mission(hazard, results)}"]
    if hazard.is_qualitative:
        lines = [f"{hazard.name}: {counted(len(hazard.cut_sets), 'minimal critical set')}"]
    lines += [f"  {sentence}" for sentence in qualifications(hazard)]
    if results.step and (sentence := comparison(hazard)):
        lines.append(f"  {sentence}")
    if () in hazard.cut_sets:
        lines.append("  The design reaches this hazard with no failure at all.")
    lines += [f"  {sentence}" for sentence in long_run_words(hazard)]
    if hazard.verdict:
        lines.append(f"  {requirement(hazard)}")
    if not hazard.causes:
        return [*lines, f"  {no_cause(hazard)}."]
    lines.append(f"  {counted(len(hazard.causes), 'cause')}:")
    lines += [
        row(cause_tag(index), cause.probability, cause_words(cause, hazard))
        for index, cause in enumerate(hazard.causes[:MAX_ROWS])
    ]
    if rest := hazard.causes[MAX_ROWS:]:
        lines.append(row("", math.fsum(cause.probability for cause in rest), counted(len(rest), "further cause")))
    if hazard.combinations:
        lines.append(row("", math.fsum(both.probability for both in hazard.combinations), "several causes together"))
    if results.events == "all":
        lines.append(f"  {counted(len(hazard.cut_sets), 'minimal cut set')}:")
        lines += [f"    {' and '.join(cut_set) or '(empty)'}" for cut_set in hazard.cut_sets[:MAX_ROWS]]
        if len(hazard.cut_sets) > MAX_ROWS:
            lines.append(f"    and {len(hazard.cut_sets) - MAX_ROWS:,} more")
    if hazard.subgraph:
        lines.append(f"  {coverage(hazard)}")
    return lines
