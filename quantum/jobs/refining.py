"""Repeats a job when one of its runs shows that the model must be translated with more care."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from quantum.errors import FreeChoiceError, TimelessLoopError
from quantum.network.translation import Options

_Result = TypeVar("_Result")


def allowing_choices(job: Callable[[Options], _Result], options: Options) -> _Result:
    """Only a run shows whether a model has a free choice, or an open design a loop that takes no time."""
    while True:
        try:
            return job(options)
        except FreeChoiceError:
            assert not options.has_choices
            options = replace(options, has_choices=True)
        except TimelessLoopError as loop:
            assert not loop.steps <= options.pauses
            options = replace(options, pauses=options.pauses | loop.steps)
