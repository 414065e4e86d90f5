"""Reads a safety file with its design, and gives the design the annotations that the file stands for."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from quantum.errors import Diagnostics, Location
from quantum.models.uml.model import Annotation, Attribute, Class, Model
from quantum.models.uml.safety_file.contents import Entry, SafetyFile
from quantum.models.uml.safety_file.instances import with_components_marked
from quantum.models.uml.safety_file.reader import read_safety_file
from quantum.models.uml.safety_file.stereotypes import with_stereotypes
from quantum.models.uml.xmi.reader import ModelFile, read_model

_PARAMETERS = "SafetyFile"


def read_annotated_design(path: Path) -> ModelFile:
    return annotated_design(read_safety_file(path))


def annotated_design(file: SafetyFile) -> ModelFile:
    """What is wrong with the file's names is among the model's errors, so that one run reports all problems."""
    design, diagnostics = read_model(file.design, keeps_plain=bool(file.stereotypes)), Diagnostics()
    model = with_stereotypes(design.model, file.stereotypes, diagnostics)
    model = _with_parameters(_with_settings(model, file, diagnostics), file, diagnostics)
    model = with_components_marked(model, file, diagnostics)
    model = replace(
        model,
        warnings=(*file.warnings, *model.warnings, *diagnostics.warnings),
        errors=(*model.errors, *diagnostics.errors),
    )
    inputs = (file.path, *design.inputs, *filter(None, [file.rates_table]))
    return replace(design, model=model, inputs=inputs, safety_file=file)


def _note_override(entry: Entry, drawn: str, diagnostics: Diagnostics) -> None:
    if drawn and drawn != entry.text:
        diagnostics.warn(f"this wins over the design's value of {entry.key}, {drawn}", entry.location)


def _with_settings(model: Model, file: SafetyFile, diagnostics: Diagnostics) -> Model:
    settings = list(model.settings)
    for entry in file.settings:
        tag = entry.key.lower()
        for place, applied in enumerate(settings):
            _note_override(entry, "; ".join(applied.tags.get(tag, ())), diagnostics)
            settings[place] = replace(
                applied, tags={name: values for name, values in applied.tags.items() if name != tag}
            )
        settings.append(Annotation("QUMAnalysis", {tag: (entry.text,)}, entry.location))
    return replace(model, settings=tuple(settings))


def _with_parameters(model: Model, file: SafetyFile, diagnostics: Diagnostics) -> Model:
    entries, classes, fresh = {entry.key: entry for entry in file.parameters}, {}, dict.fromkeys(file.parameters)
    for key, owner in model.classes.items():
        attributes = []
        for attribute in owner.attributes:
            if attribute.annotation("QUMParameter") and (entry := entries.get(attribute.name)):
                _note_override(entry, attribute.default, diagnostics)
                fresh.pop(entry, None)
                attribute = replace(attribute, default=entry.text, location=entry.location)
            attributes.append(attribute)
        classes[key] = replace(owner, attributes=tuple(attributes))
    declared = tuple(
        Attribute(
            id=f"{file.path}#{entry.key}", name=entry.key, default=entry.text, location=entry.location,
            annotations=(Annotation("QUMParameter", {}, entry.location),),
        )
        for entry in fresh
    )  # fmt: skip
    if declared:
        holder = Class(id=str(file.path), name=_PARAMETERS, location=Location(str(file.path)), attributes=declared)
        classes[holder.id] = holder
    return replace(model, classes=classes)
