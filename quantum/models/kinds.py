"""The list of the kinds of model, and the reading of a file by the kind that recognises it."""

from __future__ import annotations

from pathlib import Path

from quantum import files
from quantum.errors import Location, ModelError
from quantum.models.failurelogic.source import FailureLogicSource
from quantum.models.openpsa.source import OpenPsaSource
from quantum.models.prism.source import PrismSource
from quantum.models.source import Source
from quantum.models.uml.source import UmlSource

KINDS: tuple[type[Source], ...] = (FailureLogicSource, PrismSource, OpenPsaSource, UmlSource)
"""A file is offered to the kinds in this order. UML comes last, as it takes any file and says why one is not XMI."""


def read(path: Path) -> Source:
    suffix = "" if path.is_dir() else path.suffix.lower()
    by_suffix = [kind for kind in KINDS if suffix in kind.SUFFIXES]
    if not (by_suffix or path.is_dir()) and files.beginning(path).startswith("{"):
        raise ModelError("this is JSON, not a model; saved results are for 'quantum compare'", Location(str(path)))
    return next(source for kind in (*by_suffix, *KINDS) if (source := kind.recognised(path)))
