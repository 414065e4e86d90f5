"""What every front end is given, and what it gives back."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from quantum.expressions.tree import Expression, Variable
from quantum.network.model import Hazard, Network
from quantum.network.openness import Design
from quantum.network.timing import PlainTime, Timing

ANY_FAILURE = "any_failed"
"""The name of the hazard that some component has failed."""


@dataclass(frozen=True, kw_only=True)
class Options:
    time: str | None = None
    hazards: Sequence[str] = ()
    parameters: Mapping[str, str] = field(default_factory=dict)
    events: str | None = None
    phases: int = 1
    untimed_rate: str | None = None
    is_qualitative: bool = False
    has_choices: bool = False
    """Whether there is a free choice, in synchronous time or with a safety file. It is set once a run has shown one."""
    pauses: frozenset[str] = frozenset()
    """With a safety file, the steps that take an unknown time because a run has shown that they loop."""
    frees_idle_parts: bool = False
    """With no safety file, whether the events and inputs that nothing drives are left open all the same."""
    stores_all: bool = False
    """In synchronous time, whether transient modes are stored though the hazards do not need that."""

    @property
    def shapes_delays(self) -> bool:
        """Whether --phases or --untimed-rate is given, which only UML models in continuous time can use."""
        return self.phases != 1 or self.untimed_rate is not None


def defined_hazard(request: str) -> tuple[str, str] | None:
    """The name and the condition, if a request has the form `NAME=EXPRESSION`."""
    given = re.fullmatch(r"([^=<>!()&|]++)=(?![=>])(.*)", request.strip(), re.DOTALL)
    return (given[1].strip(), given[2]) if given else None


@dataclass(frozen=True)
class SingleMission:
    """The system is judged by one mission alone."""

    is_maintained: ClassVar[bool] = False


@dataclass(frozen=True, kw_only=True)
class Maintenance:
    """The system flies mission after mission. It stands still while it has failed, and is then restored as a whole."""

    is_maintained: ClassVar[bool] = True
    failed: Variable
    restoration_rate: float
    limits: Mapping[str, tuple[float, str]]
    """Each failure condition's limit, with its class if it has one."""
    rates: Sequence[tuple[float, float]]
    """Each component's rate of failure, and its slowest rate of repair."""
    latent: Mapping[str, Sequence[str]]
    """A failure is latent together with any of these, among which it may be itself."""


@dataclass(frozen=True, kw_only=True)
class Translation:
    network: Network
    hazards: Sequence[Hazard]
    time: float
    has_time: bool
    time_unit: str
    events: str
    components: Mapping[str, str]
    parameters: Mapping[str, float]
    assumptions: tuple[str, ...] = ()
    generated: Mapping[str, Expression] = field(default_factory=dict)
    """The failure of each component and of any, by name."""
    native: Callable[[Expression], tuple[Expression, bool]] | None = None
    """Resolves an expression in the model's own language, and says whether it is a condition."""
    timing: Timing = field(default_factory=PlainTime)
    is_qualitative: bool = False
    operation: SingleMission | Maintenance = field(default_factory=SingleMission)
    bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """The lower and upper bounds of the parameters that have both."""
    design: Design | None = None
    """What the network says of its state machines, for a UML model."""
    closed_networks: Mapping[str, Network] = field(default_factory=dict)
    """For each hazard of an open design on which no open item bears, the part of the network that bears on it."""

    @property
    def duration(self) -> float:
        """The mission in the chain's own terms."""
        return self.timing.duration(self.time)

    def question(self, hazard: Hazard) -> tuple[Network, Hazard, float]:
        """Where, as what and within how long a hazard is judged."""
        late = self.timing.late.get(hazard.name)
        return (
            (*late, self.duration + 1)
            if late
            else (self.closed_networks.get(hazard.name, self.network), hazard, self.duration)
        )
