"""Where the shipped files are, and how outputs reach the disk."""

from __future__ import annotations

import codecs
import os
import re
import uuid
from collections.abc import Iterable, Mapping
from pathlib import Path

from quantum.errors import Location, ModelError

PROFILE = "profiles/QuantUM.profile.uml"
EA_PROFILE = "profiles/QuantUM.enterprise-architect.xml"
MAGICDRAW_PROFILE = "profiles/QuantUM.magicdraw.xmi"
PATTERN_LIBRARY = "profiles/FailurePatterns.library.uml"
FAULT_TREE_METAMODEL = "profiles/fault-tree.ecore"

_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)
_MAX_STEM_BYTES = 120

MAX_BYTES = 1 << 30
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (b"<\0", "utf-16-le"),
    (b"\0<", "utf-16-be"),
)


def shipped(name: str) -> Path:
    """A file of `profiles/` or `samples/`: beside the package in a checkout, inside it in a wheel."""
    package = Path(__file__).resolve().parent
    beside = package.parent
    return (beside if (beside / PROFILE).is_file() else package / "data") / name


def read_bytes(path: Path, most: int = -1) -> bytes:
    try:
        if path.is_dir():
            raise ModelError("this is a folder; name the model file in it", Location(str(path)))
        if path.exists() and not path.is_file():
            raise ModelError("this is not a regular file", Location(str(path)))
        if path.stat().st_size > MAX_BYTES:
            raise ModelError(
                f"the file is larger than {MAX_BYTES >> 20} MB; export a part of the model", Location(str(path))
            )
        with path.open("rb") as file:
            return file.read(most)
    except OSError as error:
        raise ModelError(f"cannot read the file: {error.strerror}", Location(str(path))) from None


def is_output(table: Path) -> bool:
    """Whether a CSV file is one that an analysis wrote, as it does beside the input if that is the output folder."""
    return table.name == "fmea.csv" and read_bytes(table, 64).startswith(b"Failure mode,Component,Rate (")


def decoded(data: bytes) -> str:
    """Plain text in whichever encoding an editor left it, with every kind of line ending as one."""
    marked = next((codec for mark, codec in BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if marked is None and 0 in data[:2]:
        marked = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(marked or "utf-8", "replace" if marked else "strict")
    except UnicodeError:
        text = data.decode("cp1252", "replace")
    return re.sub(r"\r+\n|\r", "\n", text).rstrip("\x1a\0")


def file_stems(names: Iterable[str]) -> list[str]:
    """Distinct names that are safe in a file name on every system."""
    stems: dict[str, str] = {}
    for name in names:
        plain = (
            re.sub(r"[^\w-]+", "_", name).strip("_-").encode()[:_MAX_STEM_BYTES].decode(errors="ignore") or "unnamed"
        )
        stem = plain = plain + "_" * bool(_DEVICE.fullmatch(plain))
        count = 1
        while stem.casefold() in stems:
            count += 1
            stem = f"{plain}-{count}"
        stems[stem.casefold()] = stem
    return list(stems.values())


def write_all(contents: Mapping[Path, bytes], inputs: Iterable[Path] = ()) -> None:
    """Write every file beside its place, then move them all in, so that a failure leaves no half-written one."""
    for source in inputs:
        for path in contents:
            if path.exists() and source.exists() and path.samefile(source):
                raise ModelError("an output would overwrite this input; choose another folder", Location(str(source)))
    staged: dict[Path, Path] = {}
    path = Path()
    try:
        for path, data in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            staged[path] = path.with_name(f".{uuid.uuid4().hex}.part")
            with staged[path].open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
        for path, temporary in staged.items():
            temporary.replace(path)
    except OSError as error:
        raise ModelError(f"cannot write: {error.strerror}", Location(str(path))) from error
    finally:
        for temporary in staged.values():
            temporary.unlink(missing_ok=True)
