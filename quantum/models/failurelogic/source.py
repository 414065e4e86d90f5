"""Failure-logic tables in a workbook or a folder, or a Simulink diagram."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Self

from quantum import files
from quantum.errors import Diagnostics, Location
from quantum.models.failurelogic.reader import FailureLogic, outline, read_failure_logic
from quantum.models.failurelogic.rows import COLUMNS
from quantum.models.source import Source
from quantum.network.translation import Options, Translation
from quantum.outputs.pictures.layout import Layouter
from quantum.outputs.report.model import Understood
from quantum.outputs.wording import counted


class FailureLogicSource(Source):
    SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".slx", ".mdl")

    def __init__(self, logic: FailureLogic) -> None:
        super().__init__(logic.path, logic.inputs, logic.checksum)
        self.logic = logic

    @classmethod
    def recognised(cls, path: Path) -> Self | None:
        return cls(read_failure_logic(path)) if path.is_dir() or path.suffix.lower() in cls.SUFFIXES else None

    def translate(self, options: Options, diagnostics: Diagnostics) -> Translation:
        from quantum.models.failurelogic.translation import translate

        return translate(self.logic, options, diagnostics)

    def describe(self, out: Path | None) -> dict[str, Any]:
        from quantum.models.failurelogic.workbook import filled_workbook

        described = outline(self.logic)
        if out is not None:  # the workbook may have been filled in since, so it is never overwritten
            files.write_new({out / f"{self.path.resolve().stem}.xlsx": filled_workbook(self.logic)})
        return described

    def description_text(self, described: dict[str, Any]) -> str:
        heading = f"{described['model']} ({described['tool']})"
        counts = ", ".join(counted(count, name[:-1]) for name, count in described["counts"].items())
        links = [f"{link['from']} -> {link['to']}" for link in described["connections"]]
        return "\n".join([heading, counts, "", *described["components"], "", *links])

    def understood(self, layouter: Layouter) -> Understood:
        from quantum.models.failurelogic.workbook import tables_of

        tables = {name: [COLUMNS[name], *rows] for name, rows in tables_of(self.logic).items() if rows}
        return Understood(self.logic.tool, tables=tables)

    def as_prism(self, options: Options, diagnostics: Diagnostics) -> tuple[str, str]:
        """The tables' logic stays as formulas, which the network has written out."""
        from quantum.models.failurelogic.prism_writer import FailureLogicWriter
        from quantum.models.failurelogic.translation import resolved, translate_system

        with diagnostics.at(Location(str(self.path))):
            system = resolved(self.logic, options, diagnostics)
            writer = FailureLogicWriter(system, translate_system(system, options, diagnostics).time)
            texts = writer.model(), writer.properties()
        diagnostics.stop_on_errors()
        return texts
