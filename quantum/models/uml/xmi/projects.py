"""Zipped projects: MagicDraw's .mdzip and ArgoUML's .zargo."""

from __future__ import annotations

from quantum.errors import Location, ModelError
from quantum.formats import archives
from quantum.formats.safe_xml import parse_xml
from quantum.models.uml.xmi.nodes import Node

_MAGICDRAW = ("com.nomagic.magicdraw.uml_model.model", "com.nomagic.magicdraw.uml_model.shared_model")
_XMI_SUFFIXES = (".xmi", ".mdxml", ".xml", ".uml", ".emx")


def parse_project(data: bytes, name: str) -> Node:
    with archives.opened(data, name) as archive:
        names = archive.namelist()
        if not (entries := [entry for entry in _MAGICDRAW if entry in names]):
            by_suffix = ([entry for entry in names if entry.lower().endswith(suffix)] for suffix in _XMI_SUFFIXES)
            if len(entries := next(filter(None, by_suffix), [])) != 1:
                raise ModelError("this zip file holds no single model; unpack it and name the model", Location(name))
        contents = list(map(archive.entry, entries))
    root, *shared = (parse_xml(content, name).getroot() for content in contents)
    for part in shared:
        root.extend(part)
    return root
