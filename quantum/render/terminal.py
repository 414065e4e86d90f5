"""The summary of an analysis as plain text."""

from __future__ import annotations

import math

from quantum.faulttree.tree import cause_tag, in_words
from quantum.render.wording import counted, coverage, mission, requirement
from quantum.results import HazardResult, Results, percent, scientific

MAX_ROWS = 12


def summary(results: Results) -> str:
    sizes = (len(results.components), "component"), (results.states, "state"), (results.transitions, "transition")
    lines = [f"{results.model}: {', '.join(counted(*size) for size in sizes)}"]
    for hazard in results.hazards:
        lines += ["", *_hazard(hazard, results)]
    if results.assumptions:
        lines += ["", *(f"Assumed: {assumption}" for assumption in results.assumptions)]
    return "\n".join(lines)


def _hazard(hazard: HazardResult, results: Results) -> list[str]:
    def row(tag: str, probability: float, words: str) -> str:
        return f"    {tag:<4}{scientific(probability):>10} {percent(hazard.share(probability)):>7}  {words}"

    probability = f"{hazard.probability:.6e}" if hazard.probability else "0"
    lines = [f"{hazard.name}: probability {probability} within {mission(hazard, results)}"]
    if () in hazard.cut_sets:
        lines.append("  The design reaches this hazard with no failure at all.")
    if hazard.verdict:
        lines.append(f"  {requirement(hazard)}")
    if not hazard.causes:
        return [*lines, "  The hazard cannot be reached."]
    lines.append(f"  {counted(len(hazard.causes), 'cause')}:")
    lines += [
        row(cause_tag(index), cause.probability, in_words(cause))
        for index, cause in enumerate(hazard.causes[:MAX_ROWS])
    ]
    if rest := hazard.causes[MAX_ROWS:]:
        lines.append(row("", math.fsum(cause.probability for cause in rest), counted(len(rest), "further cause")))
    if hazard.combinations:
        lines.append(row("", math.fsum(both.probability for both in hazard.combinations), "several causes together"))
    if results.events == "all":
        lines.append(f"  {counted(len(hazard.cut_sets), 'minimal cut set')}:")
        lines += [f"    {' and '.join(cut_set) or '(empty)'}" for cut_set in hazard.cut_sets[:MAX_ROWS]]
        lines += [f"    and {len(hazard.cut_sets) - MAX_ROWS:,} more"] * (len(hazard.cut_sets) > MAX_ROWS)
    return lines + [f"  {coverage(hazard)}"] * bool(hazard.subgraph)
