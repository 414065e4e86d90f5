"""The tables and pictures of one hazard's chapter."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from quantum.outputs.pictures.curve import curve_svg
from quantum.outputs.pictures.fault_tree import fault_tree_svgs
from quantum.outputs.pictures.sequence import cause_svg
from quantum.results.cut_sets import CutSet, cut_sets_of
from quantum.results.fmea import Effect, FailureMode, Figure, resolved
from quantum.results.hazards import Cause, HazardResult, Results
from quantum.results.paths import Path

MAX_CAUSES = 100
MAX_PATHS = 5

_MAX_TOLD, _LONGEST_LOOP = 30, 12


@dataclass(frozen=True)
class Weight:
    """The importance of a failure. NaN is a figure that is not known."""

    mode: FailureMode
    effect: Effect
    sensitivity: float
    fussell_vesely: float
    birnbaum: float
    achievement: float
    reduction: float

    @property
    def is_estimate(self) -> bool:
        return self.effect.removed is not None and self.effect.removed.bounds is None


def _weight(mode: FailureMode, effect: Effect, hazard: HazardResult) -> Weight:
    whole, (lower, upper) = hazard.probability, hazard.bounds
    held, removed = (
        figure if figure and (figure.is_narrow or not figure.bounds) else Figure(math.nan, None, "")
        for figure in (effect.held, effect.removed)
    )
    noise = (removed.width + upper - lower) / 4 if removed.bounds else 0.0
    return Weight(
        mode,
        effect,
        sensitivity=math.nan if effect.sensitivity is None else effect.sensitivity,
        fussell_vesely=resolved(1 - removed.value / whole, noise / whole + 1e-14),
        birnbaum=resolved(held.value - removed.value, (held.width + removed.width) / 4),
        achievement=held.value / whole,
        reduction=whole / removed.value if removed.value else math.inf,
    )


def _folded(names: list[str]) -> Iterator[str]:
    """The names of steps, with what is repeated right away said once."""
    start = 0
    while start < len(names):
        sizes = range(1, min(_LONGEST_LOOP, (len(names) - start) // 2) + 1)
        size = next((n for n in sizes if names[start : start + n] == names[start + n : start + 2 * n]), 1)
        loop, count = names[start : start + size], 1
        while names[start + count * size : start + (count + 1) * size] == loop:
            count += 1
        yield f"{count:,} times ({', '.join(loop)})" if count > 1 else loop[0]
        start += count * size


def path_words(path: Path) -> str:
    parts = []
    for stretch in path.stretches:
        names = list(_folded([name for transition in stretch.transitions for name in transition.names]))
        parts += [f"{stretch.repeats:,} times ({', '.join(names)})"] if names and stretch.repeats > 1 else names
    if len(parts) > _MAX_TOLD:
        parts[_MAX_TOLD // 2 : -_MAX_TOLD // 2] = [f"({len(parts) - _MAX_TOLD:,} more)"]
    return ", ".join(parts) or "the start"


@dataclass(frozen=True)
class Chapter:
    hazard: HazardResult
    results: Results
    number: int

    @property
    def anchor(self) -> str:
        return f"hazard-{self.number}"

    def link(self, cause: int | None) -> str:
        return "" if cause is None or cause >= MAX_CAUSES else f"{self.anchor}-cause-{cause + 1}"

    @property
    def curve(self) -> str:
        return curve_svg(self.hazard, self.results)

    @property
    def trees(self) -> list[str]:
        return fault_tree_svgs(self.hazard, self.results, self.anchor)

    @property
    def causes(self) -> Iterator[tuple[Cause, str, list[Path]]]:
        """Each cause with its sequence diagram, and the most probable paths that hold all its events."""
        held = [
            (
                path,
                {name for stretch in path.stretches for transition in stretch.transitions for name in transition.basic},
            )
            for path in self.hazard.paths
        ]
        for index, cause in enumerate(self.hazard.causes[:MAX_CAUSES]):
            paths = [path for path, events in held if events.issuperset(cause.events)][:MAX_PATHS]
            yield cause, cause_svg(self.hazard, index, self.results), paths or [cause.path]

    @cached_property
    def cut_sets(self) -> list[CutSet]:
        """Single points of failure come first however improbable they are, so that no list is cut off before them."""
        return sorted(
            cut_sets_of(self.hazard),
            key=lambda cut_set: (
                len(cut_set.events) > 1,
                0 if math.isnan(cut_set.probability) else -float(f"{cut_set.probability:.9e}"),
            ),
        )

    @property
    def unlisted_share(self) -> float:
        """The share of the hazard's probability that belongs to no one cut set."""
        known = math.fsum(cut_set.probability for cut_set in self.cut_sets if not math.isnan(cut_set.probability))
        return self.hazard.share(max(0.0, self.hazard.probability - known))

    @cached_property
    def effects(self) -> list[tuple[FailureMode, Effect]]:
        return [(mode, mode.effects[self.number - 1]) for mode in self.results.fmea or ()]

    @property
    def single_points(self) -> list[str]:
        return [mode.name for mode, effect in self.effects if effect.lowest_order == 1]

    @property
    def weights(self) -> list[Weight]:
        hazard = self.hazard
        is_weighable = hazard.probability > 0 and not hazard.is_upper_bound
        found = [_weight(mode, effect, hazard) for mode, effect in self.effects if is_weighable]
        if hazard.tree:  # its diagram gives the differences with no subtraction
            exact = {importance.event: importance for importance in hazard.tree.importances}
            found = [
                replace(weight, fussell_vesely=known.fussell_vesely, birnbaum=known.birnbaum)
                for weight in found
                if (known := exact.get(weight.mode.name))
            ]
        return sorted(found, key=lambda weight: 1 if math.isnan(weight.sensitivity) else -abs(weight.sensitivity))
