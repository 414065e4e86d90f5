"""A folder to start from: the profile, the pattern library and a sample, or a safety file for a design."""

from __future__ import annotations

import os
from pathlib import Path

from quantum import files
from quantum.errors import Diagnostics, Location, ModelError
from quantum.models.uml.xmi.writing.relocation import Relocation


def start(folder: Path, sample: str) -> Path:
    samples = {path.name: path for path in files.shipped("samples").iterdir() if path.is_dir()}
    if sample not in samples:
        raise ModelError(f"there is no sample '{sample}'; choose from {', '.join(sorted(samples))}")
    model = samples[sample] / f"{sample}.uml"
    if (safety_file := model.with_suffix(".safety.toml")).exists():
        files.write_new(
            {folder / path.name: path.read_bytes() for path in samples[sample].iterdir() if path.suffix != ".md"}
        )
        return folder / safety_file.name
    if tables := sorted(samples[sample].glob("*.csv")):
        files.write_new({folder / sample / path.name: path.read_bytes() for path in tables})
        return folder / sample
    if (tree := samples[sample] / f"{sample}.xml").exists():
        files.write_new({folder / tree.name: tree.read_bytes()})
        return folder / tree.name
    relocation = Relocation(
        lambda path: folder / path.name if path.parent == model.parent else folder / "profiles" / path.name
    )
    profiles = files.PROFILE, files.PATTERN_LIBRARY, files.EA_PROFILE, files.MAGICDRAW_PROFILE
    for path in (
        *sorted(model.parent.glob("*.uml")),
        *sorted(model.parent.glob("*.xml")),
        *map(files.shipped, profiles),
    ):
        relocation.bring(path)
    files.write_new(relocation.contents)
    return folder / model.name


def start_workbook(folder: Path) -> Path:
    from quantum.models.failurelogic.workbook import filled_workbook

    path = folder / "failure-logic.xlsx"
    files.write_new({path: filled_workbook(None)})
    return path


def start_from(folder: Path, design: Path) -> Path:
    from quantum.jobs.refining import allowing_choices
    from quantum.jobs.surveying import survey
    from quantum.models import kinds
    from quantum.models.uml.safety_file.changes import translated_unbound
    from quantum.models.uml.safety_file.template import template
    from quantum.models.uml.source import UmlSource
    from quantum.network.translation import Options

    given = kinds.read(design)
    if not isinstance(given, UmlSource) or given.file.safety_file:
        raise ModelError("a safety file is written for a UML design; name its XMI export", Location(str(design)))
    path = folder / f"{design.stem}.safety.toml"
    options = Options(is_qualitative=True)
    first = translated_unbound(design, path, options)

    def text(refined: Options) -> str:
        translation = first if refined == options else translated_unbound(design, path, refined)
        assert translation.design is not None
        found = survey(translation.network, translation.design, Diagnostics())
        return template(_address(design, folder), first, found.open_items, found.coverage)

    files.write_new({path: allowing_choices(text, options).encode()})
    return path


def _address(design: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(design.parent.resolve() / design.name, folder.resolve())).as_posix()
    except ValueError:  # it lies on another drive
        return design.resolve().as_posix()
