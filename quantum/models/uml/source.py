"""A UML export, or a safety file with its design. The heavy modules are imported on first use."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from quantum import files
from quantum.errors import Diagnostics, Location, ModelError
from quantum.models.source import Advice, Source, WrittenBack
from quantum.network.translation import Options, Translation
from quantum.outputs.pictures.layout import Layouter
from quantum.outputs.report.model import Understood, shortened
from quantum.outputs.wording import short
from quantum.results.design import Changes
from quantum.results.hazards import Results

if TYPE_CHECKING:
    from quantum.models.uml.xmi.reader import ModelFile

_LARGEST_PICTURE, _MOST_MACHINES = 60, 24
# Graphviz numbers the parts of each picture alike, and ids must be unique in a page.
_GRAPHVIZ_NAMES = re.compile(r'(?<=<g) id="\w+"|<title>[^<]*</title>|<!--.*?-->')


class UmlSource(Source):
    SUFFIXES = (".toml",)
    HAS_DIAGRAMS = True

    def __init__(self, file: ModelFile) -> None:
        super().__init__(file.path, file.inputs, file.checksum)
        self.file = file

    @classmethod
    def recognised(cls, path: Path) -> Self:
        if path.suffix.lower() in cls.SUFFIXES:
            from quantum.models.uml.safety_file.source import read_annotated_design

            return cls(read_annotated_design(path))
        from quantum.models.uml.xmi.reader import read_model

        return cls(read_model(path))

    def translate(self, options: Options, diagnostics: Diagnostics) -> Translation:
        from quantum.models.uml.library import pattern_library
        from quantum.models.uml.translation import translate

        return translate(self.file.model, options, pattern_library(), diagnostics, self.file.safety_file)

    def describe(self, out: Path | None) -> dict[str, Any]:
        from quantum.models.uml.showing.description import description_json

        model = self.file.model
        if model.errors:
            raise ModelError(model.errors)
        described = description_json(model)
        if out is not None:
            from quantum.models.uml.showing.drawings import drawings

            pictures, left_out = drawings(model)
            files.write_all({out / name: picture.encode() for name, picture in pictures.items()}, self.inputs)
            described["warnings"] += map(str, left_out)
        return described

    def understood(self, layouter: Layouter) -> Understood:
        from quantum.models.uml.showing.description import description_json, description_text
        from quantum.models.uml.showing.drawings import LAYOUT_FAILED, drawings

        model = self.file.model
        pictures, left_out = drawings(model, _LARGEST_PICTURE, _MOST_MACHINES, layouter)
        too_large = [problem for problem in left_out if not problem.message.endswith(LAYOUT_FAILED)]
        return Understood(
            f"A UML model from {model.tool}",
            [_GRAPHVIZ_NAMES.sub("", picture) for picture in pictures.values()],
            listing=shortened(description_text(description_json(model))),
            notes=[f"{short(problem)}; 'quantum inspect --out' draws more" for problem in too_large],
        )

    def description_text(self, described: dict[str, Any]) -> str:
        from quantum.models.uml.showing.description import description_text

        return description_text(described)

    @property
    def advice(self) -> Advice:
        if self.file.safety_file is None:
            return Advice()
        return Advice("add one under [hazards], or use --hazard any_failed", "set missionTime, or use --time")

    @property
    def has_no_figures_yet(self) -> bool:
        safety_file = self.file.safety_file
        if safety_file is None:
            return False
        has_rate = any(failure.rate or failure.probability for failure in safety_file.failures)
        has_requirement = any(hazard.tags for hazard in safety_file.hazards)
        has_time = any("missiontime" in applied.tags for applied in self.file.model.settings)
        return not (has_rate or has_requirement or has_time)

    def changes(self, diagnostics: Diagnostics) -> Changes | None:
        from quantum.models.uml.safety_file.changes import changes_of

        return changes_of(self.file.safety_file, diagnostics) if self.file.safety_file else None

    def check_output_folder(self, folder: Path) -> None:
        model = self.file.model.path
        if self.file.is_writable and (folder / model.name).exists() and (folder / model.name).samefile(model):
            message = "the copy with the diagrams would overwrite the model; choose another output folder"
            raise ModelError(message, Location(str(model)))

    def write_back(self, results: Results, folder: Path) -> WrittenBack:
        from quantum.models.uml.xmi.writing.copy import with_results

        copy = with_results(self.file, results, folder)
        return WrittenBack(copy.contents, tuple(copy.sources))
