"""What every front end is given, and what it gives back."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from quantum.expressions.tree import Expression
from quantum.network.model import Hazard, Network


@dataclass(frozen=True, kw_only=True)
class Options:
    time: str | None = None
    hazards: Sequence[str] = ()
    parameters: Mapping[str, str] = field(default_factory=dict)
    events: str | None = None
    phases: int = 1
    untimed_rate: str | None = None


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
