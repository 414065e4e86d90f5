"""Ids that follow from what an element means, so that users' diagrams show the same thing after another analysis."""

from __future__ import annotations

import hashlib
import json
from collections import Counter
from collections.abc import Iterable

ID_PREFIX = "_quantum_"


def guid(seed: str) -> str:
    digits = hashlib.sha256(seed.encode()).hexdigest().upper()
    return "-".join((digits[:8], digits[8:12], digits[12:16], digits[16:20], digits[20:32]))


class Ids:
    """The ids of one file. Users' diagrams store them, so the same meaning must give the same id in every release."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = set(taken)
        self._occurrences: Counter[tuple[str, ...]] = Counter()

    def new(self, *meaning: str, guid_prefix: str = "") -> str:
        """Elements of the same meaning are told apart by their occurrence. Enterprise Architect needs a GUID."""
        while True:
            self._occurrences[meaning] += 1
            digits = guid(json.dumps([*meaning, self._occurrences[meaning]]))
            identity = guid_prefix + digits.replace("-", "_") if guid_prefix else ID_PREFIX + digits.replace("-", "")
            if identity not in self._taken:
                self._taken.add(identity)
                return identity
