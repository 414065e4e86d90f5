"""How every output shows a figure, and what it must say beside it."""

from __future__ import annotations

import math

from quantum.results.hazards import HazardResult


def qualifications(hazard: HazardResult) -> list[str]:
    """What must be said wherever the hazard's figures are shown."""
    sentences = []
    if hazard.best_case is not None:
        sentences.append(
            f"These are the figures of the worst case. In the best case the probability is {hazard.best_case:.6e}."
        )
    if part := hazard.exploration:
        order = f"complete up to order {part.complete_order}" if part.complete_order > 0 else "not known to be complete"
        sentences += [
            "The model is too large to solve in full.",
            *[f"The probability is between {hazard.bounds[0]:.6e} and {hazard.bounds[1]:.6e}."]
            * (not hazard.is_qualitative),
            f"The causes and their shares come from its {part.states:,} most probable states.",
            f"The cut sets are {order}.",
        ]
    if "estimated" in hazard.method:
        sentences.append("The chain is stiff, and the numerical error of its method is estimated, not proven.")
    return sentences


def scientific(value: float) -> str:
    """How every output shows a probability."""
    return "0" if value == 0 else "unknown" if math.isnan(value) else f"{value:.3e}"


def percent(share: float) -> str:
    """Only all is 100%, and only nothing is 0%."""
    if math.isnan(share):
        return ""
    if 0 < share < 0.0005:
        return "<0.1%"
    return ">99.9%" if 0.9995 <= share < 1 - 1e-9 else f"{share:.1%}"
