"""The files of an inspection: the classes and each state machine as a picture."""

from __future__ import annotations

from pathlib import Path

from quantum import files, progress
from quantum.errors import Location, Problem
from quantum.inputs.translate.outline import Outline
from quantum.inputs.xmi.reader import ModelFile
from quantum.outputs.pictures.model_diagrams import MAX_DRAWN, class_diagram_svg, classes_to_draw, machine_svg


def write_drawings(source: ModelFile, folder: Path) -> list[Problem]:
    """Returns a warning for each thing that is too large to draw."""
    model, outline = source.model, Outline(source.model)
    contents, left_out = {}, []
    drawn, total = len(classes_to_draw(model)), sum(map(model.is_own, model.classes.values()))
    if drawn:
        contents[folder / "classes.svg"] = class_diagram_svg(model).encode()
    if drawn < total:
        left_out.append(Problem(f"only {drawn} of {total:,} classes are drawn", Location(str(model.path))))
    machines = [machine for machine in outline.machines if any(machine.vertices())]
    owners = [own.name if (own := model.classes.get(machine.owner)) else "" for machine in machines]
    names = [
        machine.name if owner == machine.name else f"{owner} {machine.name}"
        for owner, machine in zip(owners, machines, strict=True)
    ]
    for stem, machine in zip(files.file_stems(names), machines, strict=True):
        progress.status(f"Drawing {stem}")
        if sum(1 for _ in machine.vertices()) > MAX_DRAWN:
            left_out.append(Problem(f"it has more than {MAX_DRAWN} vertices and is not drawn", machine.location))
        else:
            picture = machine_svg(model, machine, outline.failed_states, outline.abstract_rates)
            contents[folder / f"{stem}.state-machine.svg"] = picture.encode()
    if not contents and not left_out:
        left_out.append(Problem("there is no class or state machine to draw", Location(str(model.path))))
    files.write_all(contents, source.inputs)
    return left_out
