"""A folder to start from: the profile, the pattern library and a sample, or a safety file for a design."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path

from quantum import files
from quantum.errors import Diagnostics, Location, ModelError
from quantum.models.uml.xmi.writing.relocation import Relocation


def write_new(contents: Mapping[Path, bytes]) -> None:
    for path, data in contents.items():
        if path.exists() and not (path.is_file() and path.read_bytes() == data):
            raise ModelError("this file exists and would be overwritten; choose another folder", Location(str(path)))
    files.write_all(contents)


def start(folder: Path, sample: str) -> Path:
    samples = {path.name: path for path in files.shipped("samples").iterdir() if path.is_dir()}
    if sample not in samples:
        raise ModelError(f"there is no sample '{sample}'; choose from {', '.join(sorted(samples))}")
    model = samples[sample] / f"{sample}.uml"
    if (safety_file := model.with_suffix(".safety.toml")).exists():
        write_new({folder / path.name: path.read_bytes() for path in samples[sample].iterdir() if path.suffix != ".md"})
        return folder / safety_file.name
    if tables := sorted(samples[sample].glob("*.csv")):
        write_new({folder / sample / path.name: path.read_bytes() for path in tables})
        return folder / sample
    if (tree := samples[sample] / f"{sample}.xml").exists():
        write_new({folder / tree.name: tree.read_bytes()})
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
    write_new(relocation.contents)
    return folder / model.name


def start_from(folder: Path, design: Path) -> Path:
    from quantum.jobs.surveying import survey
    from quantum.models import kinds as sources
    from quantum.models.uml.safety_file.changes import translated_whole, unbound
    from quantum.models.uml.safety_file.template import template
    from quantum.models.uml.xmi.reader import ModelFile
    from quantum.network.translation import Options

    given = sources.read(design)
    if not isinstance(given, ModelFile) or given.safety_file:
        raise ModelError("a safety file is written for a UML design; name its XMI export", Location(str(design)))
    path = folder / f"{design.stem}.safety.toml"
    source, options = unbound(design, path), Options(is_qualitative=True)
    first = translated_whole(source, options)

    def text(refined: Options) -> str:
        translation = first if refined == options else translated_whole(source, refined)
        assert translation.design is not None
        found = survey(translation.network, translation.design, Diagnostics())
        return template(_address(design, folder), first, found.open_items, found.coverage)

    write_new({path: sources.allowing_choices(text, options).encode()})
    return path


def _address(design: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(design.parent.resolve() / design.name, folder.resolve())).as_posix()
    except ValueError:  # it lies on another drive
        return design.resolve().as_posix()
