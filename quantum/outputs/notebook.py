"""Results as a notebook shows them."""

from __future__ import annotations

from html import escape

from quantum.outputs.pictures.fault_tree import fault_tree_svgs
from quantum.outputs.wording import long_run_words, probability_words, requirement
from quantum.results.hazards import HazardResult, Results


def hazard_svg(hazard: HazardResult) -> str:
    alone = Results(
        model="", checksum="", time_unit=hazard.time_unit, events="", states=0, transitions=0, hazards=(hazard,)
    )
    return fault_tree_svgs(hazard, alone)[0]


def results_html(results: Results) -> str:
    parts = [f"<p><b>Warning:</b> {escape(str(warning))}</p>" for warning in results.warnings]
    for hazard in results.hazards:
        words = " ".join([probability_words(hazard, results), *long_run_words(hazard), requirement(hazard)])
        parts.append(f"<p><b>{escape(hazard.name)}.</b> {escape(words)}</p>")
        parts.append(f'<div style="overflow-x: auto">{fault_tree_svgs(hazard, results)[0]}</div>')
    return "\n".join(parts)
