"""What checking properties finds."""

from __future__ import annotations

from dataclasses import dataclass

from quantum.errors import Problem


@dataclass(frozen=True, slots=True)
class PropertyResult:
    property: str
    value: float | bool | None
    """None if it is a condition that the error bounds cannot decide."""
    bounds: tuple[float, float] | None
    method: str
    name: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class CheckResults:
    model: str
    kind: str
    states: int
    transitions: int
    is_complete: bool
    """Whether every reachable state was explored."""
    results: tuple[PropertyResult, ...]
    warnings: tuple[Problem, ...] = ()
