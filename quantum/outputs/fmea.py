"""The FMEA as words and as spreadsheets."""

from __future__ import annotations

from collections.abc import Iterator

from quantum.outputs.spreadsheets import Row, csv_bytes, workbook
from quantum.outputs.wording import mission, span, warnings_of
from quantum.results.fmea import Effect, FailureMode, Figure
from quantum.results.hazards import HazardResult, Results
from quantum.results.phrases import qualifications, rounded_up, scientific
from quantum.version import __version__

MEANINGS = {
    "Injected": "A failure with a rate occurs as soon as it can, once, and is then repaired as the model says. One "
    "that is drawn, on demand or in each step of a clock, occurs at every draw. In a given tree the event is true.",
    "Held": "It is injected, and occurs again at once whenever it can, as after each repair.",
    "Removed": "Its rate or probability is 0. Another component's failure can still propagate to it.",
    "Lowest order": "The size of the smallest minimal cut set that holds it. Order 1 is a single point of failure.",
    "Sensitivity": "By how many percent the hazard's probability changes with each percent of the failure's rate.",
}
_PER_HAZARD = ("lowest order", "probability", "injected", "held", "removed", "sensitivity", "remarks")


def figure_words(figure: Figure | None, is_upper_bound: bool = False) -> str:
    if figure is None:
        return ""
    if is_upper_bound:
        return f"≤ {rounded_up(figure.value)}"
    if figure.bounds is None:
        return f"≈ {scientific(figure.value)}"
    return scientific(figure.value) if figure.is_narrow else " to ".join(map(scientific, figure.bounds))


def has_estimates(results: Results) -> bool:
    """Whether solving again in full would improve a figure, which it would not in an open design."""
    return any(
        figure and not figure.is_narrow
        for mode in results.fmea or ()
        for effect, hazard in zip(mode.effects, results.hazards, strict=True)
        if not hazard.is_upper_bound
        for figure in effect.figures.values()
    )


def rate_words(mode: FailureMode, results: Results) -> str:
    demand = "" if results.kind == "fault tree" else " on demand"
    words = []
    if mode.rates:
        words.append(f"{span(mode.rates)}/{results.time_unit}")
    if mode.probabilities:
        words.append(span(mode.probabilities) + demand)
    return ", ".join(words)


def remarks(effect: Effect, hazard: HazardResult, is_brief: bool = False) -> str:
    """All that qualifies the figures, or in brief what `figure_words` does not show."""
    said = []
    if effect.lowest_order is None and hazard.exploration:
        said.append("it may be in a cut set that was not explored")
    for name, figure in effect.figures.items():
        if is_brief and figure and (not figure.is_narrow or "estimated" not in figure.method):
            continue
        if figure and figure.bounds is None:
            said.append(f"{name} and sensitivity are {figure.method}")
        elif figure and figure.bounds and not figure.is_narrow:
            said.append(f"{name} is an upper bound, and the lower one is {scientific(figure.bounds[0])}")
        elif figure and "partial" in figure.method:
            said.append(f"{name} is from a partial exploration, within 0.1%")
        elif figure and "estimated" in figure.method:
            said.append(f"the numerical error of {name} is estimated")
    if effect.note:
        said.append(effect.note)
    return "; ".join(said)


def _rounded(value: float) -> float:
    return float(f"{value:.12g}")


def _rows(results: Results) -> Iterator[Row]:
    def one(values: tuple[float, ...]) -> float | str:
        return _rounded(values[0]) if len(values) == 1 else span(values)

    heading = ["Failure mode", "Component", f"Rate (/{results.time_unit})", "Probability", "Hazards", "Lowest order"]
    yield heading + [f"{hazard.name}: {column}" for hazard in results.hazards for column in _PER_HAZARD]
    for mode in results.fmea or ():
        row: list[str | float | None] = [mode.name, mode.component, one(mode.rates), one(mode.probabilities)]
        row += ["; ".join(mode.hazards), mode.lowest_order]
        for hazard, effect in zip(results.hazards, mode.effects, strict=True):
            row += [effect.lowest_order, None if hazard.is_qualitative else _rounded(hazard.probability)]
            row += [_rounded(figure.value) if figure else None for figure in effect.figures.values()]
            row += [effect.sensitivity, remarks(effect, hazard)]
        yield row


def fmea_files(results: Results) -> dict[str, bytes]:
    rows = list(_rows(results))
    basis: list[Row] = [("What", "Value"), ("Model", results.model), ("SHA-256", results.checksum)]
    basis += [("QuantUM", __version__), *MEANINGS.items()]
    for hazard in results.hazards:
        basis += [
            (hazard.name, sentence)
            for sentence in (f"Mission time: {mission(hazard, results)}", *qualifications(hazard))
        ]
    basis += [("Assumption", assumption) for assumption in results.assumptions]
    basis += [("Warning", warning) for warning in warnings_of(results)]
    return {"fmea.csv": csv_bytes(rows), "fmea.xlsx": workbook({"FMEA": rows, "Basis": basis})}
