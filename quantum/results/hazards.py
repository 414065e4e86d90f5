"""What an analysis finds."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from quantum.errors import Problem
from quantum.results import notebook
from quantum.results.design import Assumed, Coverage, OpenItem
from quantum.results.fmea import FailureMode
from quantum.results.paths import Path

if TYPE_CHECKING:
    from quantum.results.fault_tree import TreeEvent


@dataclass(frozen=True, slots=True)
class BasicEvent:
    name: str
    component: str
    is_failure: bool
    elements: tuple[str, ...]
    """The ids of its transitions in the model."""
    rates: tuple[float, ...]
    probabilities: tuple[float, ...]
    """The event's probabilities on demand."""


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
    """A failure condition in the long run. A class of criticality limits its frequency, a number its probability."""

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
    """The figures of a given fault tree, whose cut sets are listed up to a limit."""

    cut_sets_by_order: tuple[int, ...]
    """The number of all cut sets of each order, listed or not, from order 0 on."""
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
    """The long-run figures. If there are any, the verdict is about them."""
    curve: tuple[tuple[float, float], ...] = ()
    """The hazard's probability at some times up to the mission time."""
    latent: tuple[tuple[str, ...], ...] = ()
    """For each cut set, the failures in it that can go unnoticed from flight to flight."""
    tree: TreeFigures | None = None
    time_unit: str = "h"
    condition: str = ""
    """When the hazard holds, in words."""
    depends_on: tuple[OpenItem, ...] = ()
    """The open items that bear on it. With any, its causes are those of the worst surroundings."""
    failure_bounds: Mapping[str, float] = field(default_factory=dict, repr=False)
    """If it depends on open items, a bound on each failure's occurring within the mission."""
    idle_items: tuple[OpenItem, ...] = ()
    """With no safety file, the events that never fire and inputs that never change, if its verdict rests on that."""

    @property
    def is_upper_bound(self) -> bool:
        """Whether its probability, and those of its causes, are only upper bounds."""
        return bool(self.depends_on) and not self.is_qualitative

    @property
    def cut_set_count(self) -> int:
        return sum(self.tree.cut_sets_by_order) if self.tree else len(self.cut_sets)

    @property
    def judged(self) -> tuple[float, float]:
        """The bounds of what the requirement limits."""
        if self.long_run is None:
            return self.bounds
        return self.long_run.frequency_bounds if self.long_run.criticality else self.long_run.bounds

    @property
    def has_single_failure(self) -> bool:
        return any(self.tree.cut_sets_by_order[:2] if self.tree else (len(cut_set) < 2 for cut_set in self.cut_sets))

    @property
    def rules_out_single_failure(self) -> bool:
        return not self.has_single_failure and (self.exploration is None or self.exploration.complete_order >= 1)

    @property
    def is_qualitative(self) -> bool:
        """Whether the hazard is not quantified, so that the time and all probabilities are NaN."""
        return math.isnan(self.probability)

    @property
    def verdict(self) -> Literal["met", "violated", "undecided"] | None:
        if self.max_probability is None:
            return None
        if self.idle_items:
            return "undecided"
        lower, upper = self.judged
        if upper <= self.max_probability:
            return "met"
        return "violated" if lower > self.max_probability else "undecided"

    @property
    def path_coverage(self) -> float:
        """The share of the probability that the listed paths account for."""
        return self.share(math.fsum(path.probability for path in self.paths)) if self.paths else 0.0

    def _repr_svg_(self) -> str:
        """For notebooks."""
        return notebook.shown(self)

    def share(self, probability: float) -> float:
        """A probability as a share of the hazard's. NaN for bounds, which say nothing of shares."""
        if self.is_upper_bound:
            return math.nan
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
    """The failure modes and their effects. None unless an FMEA, or a report, was asked for."""
    step: float | None = None
    discretisation: tuple[Discretisation, ...] = ()
    components: Mapping[str, str] = field(default_factory=dict)
    """Each component's name, and the id of its class."""
    parameters: Mapping[str, float] = field(default_factory=dict)
    assumptions: tuple[str, ...] = ()
    warnings: tuple[Problem, ...] = ()
    coverage: Coverage | None = None
    """The states that are reached, for a UML model."""
    open_items: tuple[OpenItem, ...] = ()
    assumed: Assumed = field(default_factory=dict)
    checksums: Mapping[str, str] = field(default_factory=dict)
    """The SHA-256 of a safety file, its design and every other file that was read with them, by name."""

    @property
    def requirements_met(self) -> bool:
        return all(hazard.verdict in (None, "met") for hazard in self.hazards)

    def hazard(self, name: str) -> HazardResult:
        return {hazard.name: hazard for hazard in self.hazards}[name]

    def _repr_html_(self) -> str:
        """For notebooks."""
        return notebook.shown(self)
