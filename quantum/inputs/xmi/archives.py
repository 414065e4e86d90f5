"""Zipped projects: MagicDraw's .mdzip and ArgoUML's .zargo. Nothing is unpacked to the disk."""

from __future__ import annotations

import io
import zipfile
import zlib

from quantum.errors import Location, ModelError
from quantum.files import MAX_BYTES
from quantum.inputs.safe_xml import parse_xml
from quantum.inputs.xmi.nodes import Node

_MAGICDRAW = ("com.nomagic.magicdraw.uml_model.model", "com.nomagic.magicdraw.uml_model.shared_model")
_XMI_SUFFIXES = (".xmi", ".mdxml", ".xml", ".uml", ".emx")


def is_archive(data: bytes) -> bool:
    return data.startswith(b"PK")


def parse_archive(data: bytes, name: str) -> Node:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entries = [entry for entry in archive.infolist() if entry.filename in _MAGICDRAW]
            entries.sort(key=lambda entry: entry.filename)
            if not entries:
                suffix = next((s for s in _XMI_SUFFIXES if any(n.lower().endswith(s) for n in archive.namelist())), "")
                entries = [entry for entry in archive.infolist() if suffix and entry.filename.lower().endswith(suffix)]
                if len(entries) != 1:
                    raise ModelError(
                        "this zip file holds no single model; unpack it and name the model", Location(name)
                    )
            if sum(entry.file_size for entry in entries) > MAX_BYTES:
                raise ModelError(f"the model is larger than {MAX_BYTES >> 20} MB when unpacked", Location(name))
            contents = []
            for entry in entries:
                with archive.open(entry) as file:
                    contents.append(file.read(entry.file_size + 1))  # whatever its header claims
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError) as error:
        raise ModelError(f"cannot unpack the file ({error}); save the project again", Location(name)) from None
    root, *shared = (parse_xml(content, name).getroot() for content in contents)
    for part in shared:
        root.extend(part)
    return root
