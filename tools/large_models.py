"""Families of models that are too large to enumerate, for tests and benchmarks."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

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
            pattern.failure(Machine.START, "Broken", "fail", failure, guard="Weather.harsh" if coupled else "")
            if repair:
                pattern.repair("Broken", Machine.END, "mend", repair)
    model.hazard("down", " || ".join(f"(failed(L{pair}) && failed(R{pair}))" for pair in range(len(rates))))
    return model


def dual_lanes(folder: Path, stages: int) -> Path:
    """Tables for two lanes of components in series, in which each stage works from either lane before it."""
    tables = {
        "topology": ["Component,Port,Connected to"],
        "malfunctions": ["Component,Malfunction,Rate"],
        "deviations": ["Component,Deviation,Port,Logic,Criticality"],
        "maintenance": ["Component,Strategy,Monitor,Inspection time"],
    }
    for stage in range(stages):
        for lane in "AB":
            name, lost = f"{lane}{stage}", " or (Omission-In1 and Omission-In2)" if stage else ""
            tables["topology"] += [f"{name},In1,A{stage - 1}-Out1", f"{name},In2,B{stage - 1}-Out1"] if stage else []
            tables["malfunctions"].append(f"{name},Loss,{(1 + stage % 7) * (1 + (lane == 'B'))}e-5")
            tables["deviations"].append(f"{name},Omission,Out1,Loss{lost},")
            is_latent = lane == "B" and stage % 3 == 0
            tables["maintenance"].append(f"{name},Unmonitored,,100 h" if is_latent else f"{name},Self-monitored,,5 h")
    tables["topology"] += [f"Output,In1,A{stages - 1}-Out1", f"Output,In2,B{stages - 1}-Out1"]
    tables["deviations"].append("Output,Omission,Out1,Omission-In1 and Omission-In2,major")
    folder.mkdir(parents=True, exist_ok=True)
    for name, lines in tables.items():
        (folder / f"{name}.csv").write_text("\n".join(lines), encoding="utf-8")
    return folder
