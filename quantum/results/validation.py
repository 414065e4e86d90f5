"""What `validate` finds."""

from __future__ import annotations

from dataclasses import dataclass, field

from quantum.errors import Problem
from quantum.results.design import Assumed, Changes, Coverage, OpenItem


@dataclass(frozen=True, slots=True)
class Validation:
    """What validating a model finds. Two validations are equal if they have the same problems."""

    errors: tuple[Problem, ...]
    warnings: tuple[Problem, ...]
    coverage: Coverage | None = field(default=None, compare=False)
    """The states that are reached, for a UML model that can be run."""
    open_items: tuple[OpenItem, ...] = field(default=(), compare=False)
    assumptions: tuple[str, ...] = field(default=(), compare=False)
    assumed: Assumed = field(default_factory=dict, compare=False)
    changes: Changes | None = field(default=None, compare=False)
    """How the design has changed, for a safety file that lists what the design held."""
