"""Turns the text of the options that commands share into the API's keywords."""

from collections.abc import Sequence
from typing import TypedDict

from quantum.errors import Location, ModelError


class HazardKeywords(TypedDict):
    """Which hazards are analysed, and over what mission time."""

    time: str | None
    hazards: Sequence[str]


class ModelKeywords(TypedDict):
    """The numbers with which the model is translated."""

    parameters: dict[str, str]
    phases: int
    untimed_rate: str | None


class LimitKeywords(TypedDict):
    """How far a large model is explored."""

    precision: float
    max_states: int | None


def hazard_keywords(time: str | None, hazards: list[str] | None) -> HazardKeywords:
    return {"time": time, "hazards": hazards or ()}


def model_keywords(settings: list[str] | None, phases: int, untimed_rate: str | None) -> ModelKeywords:
    return {"parameters": named_values(settings), "phases": phases, "untimed_rate": untimed_rate}


def limit_keywords(precision: str, max_states: int | None) -> LimitKeywords:
    return {"precision": _fraction(precision), "max_states": max_states}


def named_values(settings: list[str] | None, option: str = "--set") -> dict[str, str]:
    parameters: dict[str, str] = {}
    for setting in settings or ():
        name, _, value = (part.strip() for part in setting.partition("="))
        if not (name and value):
            raise ModelError(f"'{setting}' is not of the form NAME=VALUE", Location(element=option))
        if parameters.setdefault(name, value) != value:
            raise ModelError(f"'{name}' is given two values", Location(element=option))
    return parameters


def _fraction(text: str) -> float:
    try:
        return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        raise ModelError(f"'{text}' is no number; write 0.001 or 0.1%", Location(element="--precision")) from None
