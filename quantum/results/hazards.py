"""What an analysis finds."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import TYPE_CHECKING, Literal

from quantum.errors import Problem
from quantum.results.fmea import FailureMode

if TYPE_CHECKING:
    from quantum.results.fault_tree import TreeEvent


@dataclass(frozen=True, slots=True)
class Transition:
    """A component's change of state, with the names of its segments and those of them that are basic events."""

    component: str
    source: str
    target: str
    names: tuple[str, ...]
    basic: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Message:
    name: str
    sender: str
    receiver: str
    is_call: bool
    operation: str = ""


Step = tuple[Transition | Message, ...]
"""A timed transition and all that follows in the same instant. A path's first step is the start of the system."""


@dataclass(frozen=True, slots=True)
class Stretch:
    steps: tuple[Step, ...]
    repeats: int = 1

    @property
    def transitions(self) -> list[Transition]:
        return [item for step in self.steps for item in step if isinstance(item, Transition)]


@dataclass(frozen=True, slots=True)
class Path:
    """A run to the hazard, with its probability within the mission time. A long one has its loops folded."""

    stretches: tuple[Stretch, ...]
    probability: float

    @property
    def events(self) -> tuple[str, ...]:
        """Its basic events in order, with every repetition."""
        return tuple(
            name
            for stretch in self.stretches
            for transition in stretch.transitions * stretch.repeats
            for name in transition.basic
        )


@dataclass(frozen=True, slots=True)
class BasicEvent:
    name: str
    component: str
    is_failure: bool
    elements: tuple[str, ...]
    """The ids of its transitions in the model."""
    rates: tuple[float, ...]
    probabilities: tuple[float, ...]
    """On demand."""


@dataclass(frozen=True, slots=True)
class Cause:
    """A minimal set of basic events. Its probability is that of the hazard states that it alone explains."""

    events: tuple[str, ...]
    order: tuple[tuple[str, str], ...]
    """Every pair of an event and one that must come later."""
    probability: float
    path: Path
    same_step: tuple[tuple[str, str], ...] = ()
    """The pairs of `order` for which, in discrete time, the same step will do."""
    simultaneous: tuple[tuple[str, str], ...] = ()
    """The pairs that must come in the same step."""


@dataclass(frozen=True, slots=True)
class Combination:
    """The probability of the hazard states that several causes explain. `causes` are indices."""

    causes: tuple[int, ...]
    probability: float


@dataclass(frozen=True, slots=True)
class Subgraph:
    """The diagnostic subgraph: the union of the paths, solved as a chain."""

    states: int
    transitions: int
    probability: float


@dataclass(frozen=True, slots=True)
class Exploration:
    """The part of a large model that was explored. Cut sets are complete up to an order, which may be -1."""

    states: int
    complete_order: int


@dataclass(frozen=True, slots=True)
class Discretisation:
    """A rate as a probability in each step, and by how much that overstates the event's probability in the mission."""

    name: str
    rate: float
    probability: float
    absolute_error: float
    relative_error: float


@dataclass(frozen=True, slots=True)
class LongRun:
    """Of a failure condition. A class of criticality limits its frequency, and a number its probability."""

    probability: float
    bounds: tuple[float, float]
    frequency: float
    frequency_bounds: tuple[float, float]
    criticality: str


@dataclass(frozen=True, slots=True)
class Importance:
    event: str
    probability: float
    birnbaum: float
    fussell_vesely: float
    """The share of the top event's probability that goes if the event never happens."""
    diagnosis: float
    """The event's probability given the top event."""
    risk_achievement: float
    risk_reduction: float


@dataclass(frozen=True, slots=True)
class TreeFigures:
    """Of a given fault tree, whose cut sets are listed up to a limit."""

    cut_sets_by_order: tuple[int, ...]
    """All of them, from order 0 on."""
    cut_set_probabilities: tuple[float, ...]
    importances: tuple[Importance, ...]
    pages: tuple[TreeEvent, ...] = field(default=(), compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Measure:
    subject: str
    name: str
    value: float
    bounds: tuple[float, float]
    method: str


@dataclass(frozen=True, slots=True, kw_only=True)
class HazardResult:
    name: str
    time: float
    probability: float
    bounds: tuple[float, float]
    method: str
    max_probability: float | None
    cut_sets: tuple[tuple[str, ...], ...]
    causes: tuple[Cause, ...]
    combinations: tuple[Combination, ...]
    basic_events: Mapping[str, BasicEvent]
    paths: tuple[Path, ...] = field(repr=False)
    paths_ranked: bool
    """Whether it is proven that no path left out is more probable than one that is listed."""
    subgraph: Subgraph | None
    exploration: Exploration | None = None
    """None if the whole model was explored."""
    best_case: float | None = None
    """With free choice, the least probability. All other figures are then those of the worst case."""
    cut_set_sum: float | None = None
    """The classical estimate, for comparison only."""
    long_run: LongRun | None = None
    """If there is one, the verdict is about it."""
    curve: tuple[tuple[float, float], ...] = ()
    """The probability at some times up to the mission's."""
    latent: tuple[tuple[str, ...], ...] = ()
    """For each cut set, the failures in it that can go unnoticed from flight to flight."""
    tree: TreeFigures | None = None
    time_unit: str = "h"
    condition: str = ""
    """When it holds, in words."""

    @property
    def cut_set_count(self) -> int:
        return sum(self.tree.cut_sets_by_order) if self.tree else len(self.cut_sets)

    @property
    def judged(self) -> tuple[float, float]:
        """The bounds of what the requirement limits."""
        own = self.long_run
        return self.bounds if own is None else own.frequency_bounds if own.criticality else own.bounds

    @property
    def has_single_failure(self) -> bool:
        return any(self.tree.cut_sets_by_order[:2] if self.tree else (len(own) < 2 for own in self.cut_sets))

    @property
    def rules_out_single_failure(self) -> bool:
        return not self.has_single_failure and (self.exploration is None or self.exploration.complete_order >= 1)

    @property
    def is_qualitative(self) -> bool:
        """If so, the time and all probabilities are NaN."""
        return math.isnan(self.probability)

    @property
    def verdict(self) -> Literal["met", "violated", "undecided"] | None:
        if self.max_probability is None:
            return None
        lower, upper = self.judged
        if upper <= self.max_probability:
            return "met"
        return "violated" if lower > self.max_probability else "undecided"

    @property
    def path_coverage(self) -> float:
        """The share of the probability that the listed paths account for."""
        return self.share(math.fsum(path.probability for path in self.paths))

    def _repr_svg_(self) -> str:
        """For notebooks."""
        from quantum.outputs.notebook import hazard_svg

        return hazard_svg(self)

    def share(self, probability: float) -> float:
        return min(probability / self.probability, 1.0) if self.probability else 0.0


@dataclass(frozen=True, slots=True, kw_only=True)
class Results:
    model: str
    checksum: str
    time_unit: str
    events: str
    states: int
    transitions: int
    hazards: tuple[HazardResult, ...]
    kind: str = "ctmc"
    measures: tuple[Measure, ...] = ()
    fmea: tuple[FailureMode, ...] | None = None
    """None unless it, or a report, was asked for."""
    step: float | None = None
    discretisation: tuple[Discretisation, ...] = ()
    components: Mapping[str, str] = field(default_factory=dict)
    """Each component's name, and the id of its class."""
    parameters: Mapping[str, float] = field(default_factory=dict)
    assumptions: tuple[str, ...] = ()
    warnings: tuple[Problem, ...] = ()

    @property
    def requirements_met(self) -> bool:
        return all(hazard.verdict in (None, "met") for hazard in self.hazards)

    def hazard(self, name: str) -> HazardResult:
        return {hazard.name: hazard for hazard in self.hazards}[name]

    def _repr_html_(self) -> str:
        """For notebooks."""
        from quantum.outputs.notebook import results_html

        return results_html(self)


@dataclass(frozen=True, slots=True)
class Exported:
    files: tuple[str, ...]
    warnings: tuple[Problem, ...]


@dataclass(frozen=True, slots=True)
class CutSet:
    events: tuple[str, ...]
    probability: float
    """The sum over its causes, or in a given tree the product of its events'."""
    causes: tuple[int, ...] = ()
    """The indices of those that have just its failures."""
    latent: tuple[str, ...] = ()


def cut_sets_of(hazard: HazardResult) -> list[CutSet]:
    if hazard.tree:
        return list(map(CutSet, hazard.cut_sets, hazard.tree.cut_set_probabilities))
    by_failures: dict[frozenset[str], list[int]] = {}
    for index, cause in enumerate(hazard.causes):
        failures = frozenset(name for name in cause.events if hazard.basic_events[name].is_failure)
        by_failures.setdefault(failures, []).append(index)
    found = []
    for events, latent in zip_longest(hazard.cut_sets, hazard.latent, fillvalue=()):
        causes = by_failures.get(frozenset(events), [])
        probability = math.fsum(hazard.causes[index].probability for index in causes) if causes else math.nan
        found.append(CutSet(events, probability, tuple(causes), latent))
    return found


def qualifications(hazard: HazardResult) -> list[str]:
    """What must be said wherever the hazard's figures are shown."""
    sentences = []
    if hazard.best_case is not None:
        sentences.append(
            f"These are the figures of the worst case. In the best case the probability is {hazard.best_case:.6e}."
        )
    if part := hazard.exploration:
        order = f"complete up to order {part.complete_order}" if part.complete_order > 0 else "not known to be complete"
        sentences += [
            "The model is too large to solve in full.",
            *[f"The probability is between {hazard.bounds[0]:.6e} and {hazard.bounds[1]:.6e}."]
            * (not hazard.is_qualitative),
            f"The causes and their shares come from its {part.states:,} most probable states.",
            f"The cut sets are {order}.",
        ]
    if "estimated" in hazard.method:
        sentences.append("The chain is stiff, and the numerical error of its method is estimated, not proven.")
    return sentences


def scientific(value: float) -> str:
    """How every output shows a probability."""
    return "0" if value == 0 else "unknown" if math.isnan(value) else f"{value:.3e}"


def percent(share: float) -> str:
    """Only all is 100%, and only nothing is 0%."""
    if math.isnan(share):
        return ""
    if 0 < share < 0.0005:
        return "<0.1%"
    return ">99.9%" if 0.9995 <= share < 1 - 1e-9 else f"{share:.1%}"
