"""Turns the keywords that the API's functions share into a translation's `Options` and an exploration's `Limits`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

from quantum.errors import Location, ModelError

if TYPE_CHECKING:  # `--help` imports this module, so these are imported on first use
    from quantum.engine.markov.explorer import Limits
    from quantum.network.translation import Options

Quantity = float | str
"""A number in the model's time unit, or text as in a tag: `"15 years"`, `"50 FIT"`."""


def as_list(texts: Iterable[str] | str) -> list[str]:
    return [texts] if isinstance(texts, str) else list(texts)


def options_from(
    time: Quantity | None = None,
    hazards: Iterable[str] | str = (),
    parameters: Mapping[str, Quantity] | None = None,
    phases: int = 1,
    untimed_rate: Quantity | None = None,
    *,
    events: str | None = None,
    qualitative: bool = False,
) -> Options:
    """How the model is to be translated. What is not given comes from the model."""
    from quantum.network.translation import Options

    if events not in (None, "failures", "all"):
        raise ModelError(f"'{events}' is neither 'failures' nor 'all'", Location(element="--events"))
    return Options(
        time=None if time is None else str(time),
        hazards=as_list(hazards),
        parameters={name: str(value) for name, value in (parameters or {}).items()},
        events=events,
        phases=phases,
        untimed_rate=None if untimed_rate is None else str(untimed_rate),
        is_qualitative=qualitative,
    )


def limits_from(precision: float, max_states: int | None) -> Limits:
    """The most states to explore, and the relative width of the bounds for a model that has more."""
    from quantum.engine.markov.explorer import MAX_STATES, Limits

    if not 1e-6 <= precision < 1:
        raise ModelError(
            "the precision is a fraction from 1e-6 to below 1, such as 0.001", Location(element="--precision")
        )
    if max_states is not None and not 1 <= max_states <= 10**9:
        raise ModelError("the number of states must be between 1 and 1,000,000,000", Location(element="--max-states"))
    return Limits(max_states or MAX_STATES, precision)
