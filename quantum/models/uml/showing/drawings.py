"""A UML model as pictures: its classes, their inner structure, and each state machine."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial

from quantum import files, progress
from quantum.errors import Location, Problem
from quantum.models.uml.model import Model
from quantum.models.uml.outline import Outline
from quantum.models.uml.showing.composition import Composition
from quantum.models.uml.showing.model_diagrams import class_diagram_svg, classes_to_draw, machine_svg
from quantum.models.uml.showing.structure_diagram import PINS_PER_BOX, StructureDiagram, has_structure
from quantum.models.uml.showing.structure_picture import structure_svg
from quantum.outputs.pictures.layout import Layouter, LayoutError
from quantum.outputs.pictures.svg import Canvas

MAX_DRAWN = 400
"""Classes, parts, connectors or vertices in one picture. More take minutes to lay out, and nobody can read them."""
LAYOUT_FAILED = "could not be drawn, because Graphviz failed to lay it out"


def drawings(
    model: Model, largest: int = MAX_DRAWN, most_machines: float = math.inf, layouter: Layouter | None = None
) -> tuple[dict[str, str], list[Problem]]:
    """The model's pictures by file name, and a warning for each thing that is left out."""
    with nullcontext(layouter) if layouter else Layouter() as running:
        return _drawings(model, largest, most_machines, running)


def _drawn(draw: Callable[[], str], subject: str, location: Location, left_out: list[Problem]) -> str:
    """The picture, or a notice in its place."""
    try:
        return draw()
    except LayoutError:
        left_out.append(Problem(f"the {subject} {LAYOUT_FAILED}", location))
        notice = f"The {subject} {LAYOUT_FAILED}."
        canvas = Canvas(notice)
        canvas.paragraph(20, 14, notice, 480, 12)
        return canvas.finished()


def _drawings(
    model: Model, largest: int, most_machines: float, layouter: Layouter
) -> tuple[dict[str, str], list[Problem]]:
    outline, whole = Outline(model), Location(str(model.path))
    pictures, left_out = {}, list[Problem]()
    classes, total = classes_to_draw(model)[:largest], sum(map(model.defines, model.classes.values()))
    if classes:
        pictures["classes.svg"] = _drawn(
            partial(class_diagram_svg, model, classes, layouter), "class diagram", whole, left_out
        )
    if len(classes) < total:
        left_out.append(Problem(f"only {len(classes)} of {total:,} classes are drawn", whole))
    pictures |= _structures(model, largest, most_machines, left_out, layouter)
    machines = [machine for machine in outline.machines if any(machine.vertices())]
    if len(machines) > most_machines:
        left_out.append(Problem(f"only {most_machines} of {len(machines):,} state machines are drawn", whole))
        machines = machines[: int(most_machines)]
    owners = [owner_class.name if (owner_class := model.classes.get(machine.owner)) else "" for machine in machines]
    names = [
        machine.name if owner == machine.name else f"{owner} {machine.name}"
        for owner, machine in zip(owners, machines, strict=True)
    ]
    for stem, machine in zip(files.file_stems(names), machines, strict=True):
        progress.status(f"Drawing {stem}")
        if max(sum(1 for _ in machine.vertices()), len(machine.transitions) / 3) > largest:
            message = f"it has more than {largest} vertices or {3 * largest:,} transitions, and is not drawn"
            left_out.append(Problem(message, machine.location))
        else:
            draw = partial(machine_svg, model, machine, outline.failed_states, outline.abstract_rates, layouter)
            pictures[f"{stem}.state-machine.svg"] = _drawn(
                draw, f"state machine '{machine.name}'", machine.location, left_out
            )
    if not pictures and not left_out:
        left_out.append(Problem("there is no class or state machine to draw", whole))
    return pictures, left_out


def _structures(model: Model, largest: int, most: float, left_out: list[Problem], layouter: Layouter) -> dict[str, str]:
    composition, pictures = Composition(model), {}
    wholes = [whole for whole in classes_to_draw(model) if has_structure(composition, whole)]
    if len(wholes) > most:
        message = f"the structure of only {most} of {len(wholes):,} classes is drawn"
        left_out.append(Problem(message, Location(str(model.path))))
        wholes = wholes[: int(most)]
    for stem, whole in zip(files.file_stems(whole.name for whole in wholes), wholes, strict=True):
        progress.status(f"Drawing {stem}")
        diagram = StructureDiagram(composition, whole, largest)
        if diagram.is_larger_than(largest):
            limits = f"{largest} parts, {largest} connectors or {PINS_PER_BOX * largest:,} ports"
            left_out.append(Problem(f"it has more than {limits}, and its structure is not drawn", whole.location))
        else:
            draw = partial(structure_svg, diagram, layouter)
            pictures[f"{stem}.structure.svg"] = _drawn(draw, f"structure of '{whole.name}'", whole.location, left_out)
    return pictures
