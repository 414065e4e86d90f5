"""Zip files, within limits. Nothing is unpacked to the disk."""

from __future__ import annotations

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from quantum.errors import Location, ModelError
from quantum.files import MAX_BYTES

MAX_RATIO = 300
"""Of unpacked to packed size. XML shrinks to about a twentieth."""

_HARMLESS_BYTES = 16 << 20


def is_archive(data: bytes) -> bool:
    return data.startswith(b"PK")


@contextmanager
def opened(data: bytes, name: str, most: int = MAX_BYTES) -> Iterator[Archive]:
    try:
        with Archive(io.BytesIO(data)) as archive:
            size = sum(entry.file_size for entry in archive.infolist())
            if size > min(most, max(_HARMLESS_BYTES, MAX_RATIO * len(data))):
                limit = f"{most >> 20:,} MB" if size > most else f"{MAX_RATIO} times its size"
                raise ModelError(f"the file is larger than {limit} when unpacked", Location(name))
            if any(
                entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for entry in archive.infolist()
            ):
                raise ValueError("only Deflate can be unpacked within a limit")
            yield archive
    except (zipfile.BadZipFile, zlib.error, KeyError, EOFError, RuntimeError, OSError, ValueError) as error:
        raise ModelError(f"cannot unpack the file ({error}); save it again", Location(name)) from None


class Archive(zipfile.ZipFile):
    def entry(self, name: str) -> bytes:
        """The bytes of an entry, but no more than its header claims. Reading it whole would unpack all first."""
        with self.open(name) as file:
            return file.read(self.getinfo(name).file_size + 1)
