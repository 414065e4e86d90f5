"""A fault tree in the Open-PSA format. The reader is imported on first use."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any, NoReturn, Self

from quantum import files
from quantum.errors import Diagnostics, ModelError
from quantum.models.source import Source, refuse_drawing
from quantum.network.given_tree import GivenTree, QuantifiableTree
from quantum.network.translation import Options
from quantum.outputs.pictures.layout import Layouter
from quantum.outputs.report.model import Understood
from quantum.outputs.wording import counted


class OpenPsaSource(Source):
    def __init__(self, tree: GivenTree) -> None:
        super().__init__(tree.path, tree.inputs, tree.checksum)
        self.tree = tree

    @classmethod
    def recognised(cls, path: Path) -> Self | None:
        without_prologue = re.sub(r"(?s)<!--.*?(?:-->|$)|<[?!][^>]*>?", "", files.beginning(path, 1 << 16))
        if not without_prologue.lstrip().startswith("<opsa-mef"):
            return None
        from quantum.models.openpsa.reader import read_tree

        return cls(read_tree(path, files.read_bytes(path)))

    def translate(self, options: Options, diagnostics: Diagnostics) -> NoReturn:
        raise ModelError("a fault tree has no behaviour, so it has no states or properties; use analyze")

    @property
    def fault_tree(self) -> QuantifiableTree:
        from quantum.models.openpsa.tree import OpenPsaTree

        return OpenPsaTree(self.tree)

    def describe(self, out: Path | None) -> dict[str, Any]:
        refuse_drawing(out)
        tree = self.tree
        heading = {"format_version": 1, "model": tree.path.name, "tool": "Open-PSA", "model_type": "fault tree"}
        lists = {
            "tops": tree.tops,
            "gates": [*tree.gates],
            "basic_events": [*tree.events],
            "parameters": [*tree.parameters],
        }
        counts = {key: len(names) for key, names in lists.items()}
        return heading | {"counts": counts, **lists, "warnings": [*map(str, tree.diagnostics.warnings)]}

    def understood(self, layouter: Layouter) -> Understood:
        gates, events = counted(len(self.tree.gates), "gate"), counted(len(self.tree.events), "basic event")
        return Understood(f"An Open-PSA fault tree of {gates} and {events}, which is drawn above")
