"""Writes a design with its safety file."""

import math
import textwrap

import quantum


def within(rate, time=10):
    return -math.expm1(-rate * time)


def saved(folder, model, text=""):
    model.save(folder / "design.uml")
    (folder / "design.toml").write_text(f'model = "design.uml"\nmissionTime = 10\n{textwrap.dedent(text)}', "utf-8")
    return folder / "design.toml"


def hazard_of(folder, model, when, text="", **options):
    (hazard,) = quantum.analyze(saved(folder, model, text), hazards=f"h={when}", **options).hazards
    return hazard


def open_names(hazard):
    return {item.name for item in hazard.depends_on}
