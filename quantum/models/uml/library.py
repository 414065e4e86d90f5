"""The failure patterns that every model can name without importing them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from quantum import files
from quantum.models.uml.model import StateMachine
from quantum.models.uml.xmi.reader import read_model


@cache
def pattern_library() -> Sequence[StateMachine]:
    return list(read_model(files.shipped(files.PATTERN_LIBRARY)).model.machines.values())
