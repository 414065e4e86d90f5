"""A folder to start from: the profile, the pattern library and a sample."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from quantum import files
from quantum.errors import Location, ModelError
from quantum.outputs.xmi.relocation import Relocation


def write_new(contents: Mapping[Path, bytes]) -> None:
    for path, data in contents.items():
        if path.exists() and not (path.is_file() and path.read_bytes() == data):
            raise ModelError("this file exists and would be overwritten; choose another folder", Location(str(path)))
    files.write_all(contents)


def start(folder: Path, sample: str) -> Path:
    samples = {path.name: path for path in files.shipped("samples").iterdir() if path.is_dir()}
    if sample not in samples:
        raise ModelError(f"there is no sample '{sample}'; choose from {', '.join(sorted(samples))}")
    if tables := sorted(samples[sample].glob("*.csv")):
        write_new({folder / sample / path.name: path.read_bytes() for path in tables})
        return folder / sample
    if (tree := samples[sample] / f"{sample}.xml").exists():
        write_new({folder / tree.name: tree.read_bytes()})
        return folder / tree.name
    model = samples[sample] / f"{sample}.uml"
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
