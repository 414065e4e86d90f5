"""The model as it was understood, for the report."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from quantum import files
from quantum.models.failurelogic.reader import FailureLogic
from quantum.models.failurelogic.rows import COLUMNS
from quantum.models.failurelogic.workbook import tables_of
from quantum.models.kinds import Source
from quantum.models.prism.file import PrismFile
from quantum.models.uml.showing.description import description_json, description_text
from quantum.models.uml.xmi.reader import ModelFile
from quantum.outputs.pictures.layout import Layouter
from quantum.outputs.wording import counted, short

_LARGEST_PICTURE, _MOST_MACHINES, _MOST_LINES = 60, 24, 5000
# Graphviz numbers the parts of each picture alike, and ids must be unique in a page.
_GRAPHVIZ_NAMES = re.compile(r'(?<=<g) id="\w+"|<title>[^<]*</title>|<!--.*?-->')


@dataclass(frozen=True)
class Understood:
    kind: str
    pictures: Sequence[str] = ()
    tables: Mapping[str, Sequence[Sequence[str]]] = field(default_factory=dict)
    listing: str = ""
    notes: Sequence[str] = ()


def _shortened(text: str) -> str:
    lines = text.split("\n")
    rest = [f"({len(lines) - _MOST_LINES:,} more lines)"] * (len(lines) > _MOST_LINES)
    return "\n".join(lines[:_MOST_LINES] + rest)


def understood(source: Source, layouter: Layouter) -> Understood:
    if isinstance(source, ModelFile):
        from quantum.models.uml.showing.drawings import LAYOUT_FAILED, drawings

        pictures, left_out = drawings(source.model, _LARGEST_PICTURE, _MOST_MACHINES, layouter)
        too_large = [problem for problem in left_out if not problem.message.endswith(LAYOUT_FAILED)]
        return Understood(
            f"A UML model from {source.model.tool}",
            [_GRAPHVIZ_NAMES.sub("", picture) for picture in pictures.values()],
            listing=_shortened(description_text(description_json(source.model))),
            notes=[f"{short(problem)}; 'quantum inspect --out' draws more" for problem in too_large],
        )
    if isinstance(source, FailureLogic):
        tables = {name: [COLUMNS[name], *rows] for name, rows in tables_of(source).items() if rows}
        return Understood(source.tool, tables=tables)
    if isinstance(source, PrismFile):
        return Understood("A PRISM model", listing=_shortened(files.decoded(source.data)))
    counts = counted(len(source.gates), "gate"), counted(len(source.events), "basic event")
    return Understood(f"An Open-PSA fault tree of {' and '.join(counts)}, which is drawn above")


def checksums(source: Source) -> list[tuple[str, str]]:
    """Of each file, where there are several."""
    return list(files.checksums(source.inputs if len(source.inputs) > 1 else ()).items())
