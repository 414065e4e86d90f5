"""How every output shows a figure, and what it must say beside it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, Context

from quantum.results.hazards import HazardResult


def qualifications(hazard: HazardResult) -> list[str]:
    """What must be said wherever the hazard's figures are shown."""
    sentences = []
    if hazard.depends_on:
        claim = "The probability is a proven upper bound, and the" if hazard.is_upper_bound else "The"
        sentences.append(f"{claim} causes are those of the worst surroundings.")
        sentences.append(f"It still depends on: {listed([str(item) for item in hazard.depends_on], 12)}.")
    if hazard.best_case is not None:
        sentences.append(
            f"These are the figures of the worst case. In the best case the probability is {hazard.best_case:.6e}."
        )
    order = "not known to be complete"
    if (part := hazard.exploration) and part.complete_order > 0:
        order = f"complete up to order {part.complete_order}"
    if part and hazard.depends_on:
        sentences.append(f"The design has too many runs to follow them all, so the cut sets are {order}.")
        sentences.append("A larger --max-states follows more of them.")
    elif part:
        sentences.append("The model is too large to solve in full.")
        if not hazard.is_qualitative:
            sentences.append(f"The probability is between {hazard.bounds[0]:.6e} and {hazard.bounds[1]:.6e}.")
        sentences += [
            f"The causes and their shares come from its {part.states:,} most probable states.",
            f"The cut sets are {order}.",
        ]
    if "estimated" in hazard.method:
        sentences.append("The chain is stiff, and the numerical error of its method is estimated, not proven.")
    return sentences


def scientific(value: float) -> str:
    """How every output shows a probability."""
    if value == 0:
        return "0"
    return "unknown" if math.isnan(value) else f"{value:.3e}"


def rounded_up(bound: float, decimals: int = 3) -> str:
    """An upper bound as text, rounded up so that it stays one."""
    if not bound > 0:
        return scientific(bound)
    digits = Context(prec=decimals + 1, rounding=ROUND_CEILING).create_decimal(f"{bound:.12e}")
    return f"{float(digits):.{decimals}e}"


def at_most(bound: float, decimals: int = 3) -> str:
    """An upper bound in a table that also has exact figures."""
    return f"at most {rounded_up(bound, decimals)}"


def shown(probability: float, hazard: HazardResult) -> str:
    """The hazard's probability or that of a part of it."""
    return rounded_up(probability) if hazard.is_upper_bound else scientific(probability)


def stated(probability: float, hazard: HazardResult) -> str:
    """The hazard's probability or a cause's, as a picture shows it."""
    return f"P {'≤' if hazard.is_upper_bound else '='} {shown(probability, hazard)}"


def listed(names: Sequence[str], most: int = 8) -> str:
    """The names as a list in a sentence, each on one short line."""
    lines = [" ".join(name.split()) for name in names[:most]]
    shown = ", ".join(f"{line[:57]}..." if len(line) > 60 else line for line in lines)
    return f"{shown} and {len(names) - most:,} more" if len(names) > most else shown


def percent(share: float) -> str:
    """A share in percent. Only all is 100%, and only nothing is 0%."""
    if math.isnan(share):
        return ""
    if 0 < share < 0.0005:
        return "<0.1%"
    return ">99.9%" if 0.9995 <= share < 1 - 1e-9 else f"{share:.1%}"
