"""Families of models that are too large to enumerate, for tests and benchmarks."""

from __future__ import annotations

from collections.abc import Sequence

from tools.builder import Machine, Model

Rates = Sequence[tuple[float, float]]
"""The failure and repair rates of the two components of each pair."""

WORSEN, CLEAR = 0.01, 0.04


def unequal_rates(pairs: int, failure: float = 2e-5) -> Rates:
    return [(failure * (1 + 2 * pair / pairs), 0.05 * (1 + pair % 3)) for pair in range(pairs)]


def redundant_pairs(rates: Rates, *, coupled: bool = False) -> Model:
    """The hazard `down` is that both of any pair have failed. Coupled components fail only in a shared storm."""
    model = Model("pairs")
    if coupled:
        weather = model.component("Weather")
        weather.attribute("harsh")
        machine = weather.normal("Calm", entry="harsh = false;")
        machine.state("Storm", entry="harsh = true;")
        machine.transition("Calm", "Storm", "worsen", rate=WORSEN)
        machine.transition("Storm", "Calm", "clear", rate=CLEAR)
    for pair, (failure, repair) in enumerate(rates):
        for side in "LR":
            component = model.component(f"{side}{pair}")
            component.normal("Working")
            pattern = component.pattern()
            pattern.failure(Machine.START, "Broken", "fail", failure, guard="Weather.harsh" * coupled)
            if repair:
                pattern.repair("Broken", Machine.END, "mend", repair)
    model.hazard("down", " || ".join(f"(failed(L{pair}) && failed(R{pair}))" for pair in range(len(rates))))
    return model
