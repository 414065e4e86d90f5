"""A model in PRISM's language."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NoReturn, Self

from quantum import files
from quantum.errors import Diagnostics, Location, ModelError
from quantum.models.prism.file import PrismFile, outline, read_prism, translate
from quantum.models.source import Advice, Source, refuse_drawing
from quantum.network.translation import Options, Translation
from quantum.outputs.pictures.layout import Layouter
from quantum.outputs.report.model import Understood, shortened
from quantum.prism_language.declarations import Definition
from quantum.prism_language.properties import Vocabulary


class PrismSource(Source):
    def __init__(self, file: PrismFile) -> None:
        super().__init__(file.path, file.inputs, file.checksum)
        self.file = file

    @classmethod
    def recognised(cls, path: Path) -> Self | None:
        file = read_prism(path)
        return cls(file) if file else None

    def translate(self, options: Options, diagnostics: Diagnostics) -> Translation:
        translation, _ = translate(self.file, options, diagnostics)
        return translation

    def describe(self, out: Path | None) -> dict[str, Any]:
        refuse_drawing(out)
        return outline(self.file)

    def understood(self, layouter: Layouter) -> Understood:
        return Understood("A PRISM model", listing=shortened(files.decoded(self.file.data)))

    @property
    def advice(self) -> Advice:
        return Advice(
            for_no_hazard="add a label, or use --hazard NAME=EXPRESSION",
            for_no_time="use --time",
            for_no_failure="with no labelled action; try '--events all'",
            is_hazard_expected=False,
        )

    def as_prism(self, options: Options, diagnostics: Diagnostics) -> NoReturn:
        raise ModelError("this is a PRISM model already", Location(str(self.path)))

    def with_vocabulary(
        self, options: Options, diagnostics: Diagnostics, definitions: Sequence[Definition]
    ) -> tuple[Translation, Vocabulary]:
        """Properties use the file's variables, formulas, labels and rewards as they are."""
        with diagnostics.at(Location(str(self.path))):
            found = translate(self.file, options, diagnostics, definitions)
        diagnostics.stop_on_errors()
        return found
