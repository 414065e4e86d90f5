"""What an export wrote."""

from __future__ import annotations

from dataclasses import dataclass

from quantum.errors import Problem


@dataclass(frozen=True, slots=True)
class Exported:
    files: tuple[str, ...]
    warnings: tuple[Problem, ...]
