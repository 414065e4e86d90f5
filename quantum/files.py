"""Where the shipped files are, and how outputs reach the disk."""

from __future__ import annotations

import codecs
import errno
import hashlib
import os
import re
import shutil
import threading
import uuid
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from quantum.errors import Location, ModelError, printable

PROFILE = "profiles/QuantUM.profile.uml"
EA_PROFILE = "profiles/QuantUM.enterprise-architect.xml"
MAGICDRAW_PROFILE = "profiles/QuantUM.magicdraw.xmi"
PATTERN_LIBRARY = "profiles/FailurePatterns.library.uml"
FAULT_TREE_METAMODEL = "profiles/fault-tree.ecore"

_DEVICE = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)
_MAX_STEM_BYTES = 120
# With its five gaps filled, so that names which differ in another code page stay different.
_WINDOWS_1252 = "".join(bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(256))

GUESSED = "the file is not Unicode, and was read as Windows-1252; if names look wrong, save it as UTF-8"
MAX_BYTES = 1 << 30
MAX_TEXT_BYTES = 32 << 20
"""The size limit for the formats that are parsed in Python."""
WRITING = threading.Lock()
"""Held while there are files to clean up."""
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


def read_bytes(path: Path, most: int = -1, *, limit: int = MAX_BYTES) -> bytes:
    try:
        if path.is_dir():
            raise ModelError("this is a folder; name the model file in it", Location(str(path)))
        if path.exists() and not path.is_file():
            raise ModelError("this is not a regular file", Location(str(path)))
        if path.stat().st_size > limit:
            kind = "any file" if limit == MAX_BYTES else "a file that is neither XML nor zipped"
            raise ModelError(f"it is larger than {limit >> 20:,} MB, the limit for {kind}", Location(str(path)))
        with path.open("rb") as file:
            return file.read(most)
    except OSError as error:
        raise ModelError(f"cannot read the file: {error.strerror}", Location(str(path))) from None


def checksums(paths: Iterable[Path]) -> dict[str, str]:
    """SHA-256, by file name. Where two files have one name, the later has its folder before it."""
    found: dict[str, str] = {}
    for path in paths:
        name = f"{path.resolve().parent.name}/{path.name}" if path.name in found else path.name
        found[printable(name)] = hashlib.sha256(read_bytes(path)).hexdigest()
    return found


def beginning(path: Path, size: int = 4096) -> str:
    """The start of a file, enough to tell the formats apart."""
    return decoded(read_bytes(path, size)).lstrip()


def is_output(table: Path) -> bool:
    """Whether a CSV file is one that an analysis wrote, as it does beside the input if that is the output folder."""
    return table.name == "fmea.csv" and read_bytes(table, 64).startswith(b"Failure mode,Component,Rate (")


def _unicode(data: bytes) -> str | None:
    marked = next((codec for mark, codec in BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if marked is None and 0 in data[:2]:
        marked = "utf-16-le" if data[0] else "utf-16-be"
    try:
        return data.decode(marked or "utf-8", "replace" if marked else "strict")
    except UnicodeError:
        return None


def is_in_code_page(data: bytes) -> bool:
    """Whether the bytes are not Unicode, so that their code page has to be guessed."""
    return _unicode(data) is None


def looks_garbled(text: str) -> bool:
    """Whether text that was read as Windows-1252 seems to be in another code page.

    Western names have an accent or two in a row, and other scripts more.
    """
    return bool(re.search(r"[^\x00-\x7f\xa0]{3}", text))


def decoded(data: bytes) -> str:
    """Plain text in whichever encoding an editor left it, with every kind of line ending as one."""
    text = _unicode(data)
    text = codecs.charmap_decode(data, "strict", _WINDOWS_1252)[0] if text is None else text
    return re.sub(r"\r\r?\n|\r", "\n", text).rstrip("\x1a\0")


def file_stems(names: Iterable[str]) -> list[str]:
    """Distinct names that are safe in a file name on every system."""
    stems: dict[str, str] = {}
    for name in names:
        plain = (
            re.sub(r"[^\w-]+", "_", name).strip("_-").encode()[:_MAX_STEM_BYTES].decode(errors="ignore") or "unnamed"
        )
        stem = plain = f"{plain}_" if _DEVICE.fullmatch(plain) else plain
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
    with WRITING:
        _stage_and_move(contents)


def write_new(contents: Mapping[Path, bytes]) -> None:
    """As `write_all`, but a file that exists with other contents is an error."""
    for path, data in contents.items():
        if path.exists() and not (path.is_file() and path.read_bytes() == data):
            raise ModelError("this file exists and would be overwritten; choose another folder", Location(str(path)))
    write_all(contents)


def _stage_and_move(contents: Mapping[Path, bytes]) -> None:
    staged: dict[Path, Path] = {}
    backups: dict[Path, Path] = {}
    path = Path()
    try:
        for path, data in contents.items():
            if path.is_dir():
                raise IsADirectoryError(errno.EISDIR, "a folder has this name")
            path.parent.mkdir(parents=True, exist_ok=True)
            staged[path] = path.with_name(f".{uuid.uuid4().hex}.part")
            with staged[path].open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if len(contents) > 1 and (path.is_file() or path.is_symlink()):
                backups[path] = staged[path].with_suffix(".old")
                shutil.copy2(path, backups[path], follow_symlinks=False)
        try:
            for path, temporary in staged.items():
                temporary.replace(path)
        except KeyboardInterrupt:  # or a new report would lie beside old results
            for path in (path for path, temporary in staged.items() if temporary.exists()):
                staged[path].replace(path)
            raise
    except OSError as error:
        outcome = _put_back([each for each in staged if each != path and not staged[each].exists()], backups)
        advice = "; if it is open in another program, close it" if isinstance(error, PermissionError) else ""
        raise ModelError(f"cannot write: {error.strerror or error}{advice}. {outcome}", Location(str(path))) from error
    finally:
        for temporary in (*staged.values(), *backups.values()):
            with suppress(OSError):
                temporary.unlink()


def _put_back(replaced: Iterable[Path], backups: dict[Path, Path]) -> str:
    """Restores files, and says how that went. A backup that cannot be put back leaves `backups`, and so is kept."""
    stuck = []
    for path in replaced:
        try:
            if path in backups:
                backups[path].replace(path)
            else:
                path.unlink()
        except OSError:
            stuck.append(f"{path.name} (the old one is {backups.pop(path).name})" if path in backups else path.name)
    return f"These new files now lie beside old ones: {', '.join(stuck)}" if stuck else "No file was changed"
