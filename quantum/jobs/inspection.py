"""Says what was read from a model of any kind."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from quantum import files
from quantum.errors import Location, ModelError
from quantum.jobs.starter import write_new
from quantum.models.failurelogic import reader as tables
from quantum.models.failurelogic.workbook import filled_workbook
from quantum.models.kinds import Source
from quantum.models.prism import file as prism
from quantum.models.uml.showing.description import description_json
from quantum.network.given_tree import GivenTree


def _tree(tree: GivenTree) -> dict[str, Any]:
    lists = {
        "tops": tree.tops,
        "gates": [*tree.gates],
        "basic_events": [*tree.events],
        "parameters": [*tree.parameters],
    }
    heading = {"format_version": 1, "model": tree.path.name, "tool": "Open-PSA", "model_type": "fault tree"}
    counts = {key: len(own) for key, own in lists.items()}
    return heading | {"counts": counts, **lists, "warnings": [*map(str, tree.diagnostics.warnings)]}


def describe(source: Source, out: Path | None) -> dict[str, Any]:
    if isinstance(source, prism.PrismFile | GivenTree):
        if out is not None:
            raise ModelError(
                "this model has no classes or state machines to draw; use analyze", Location(element="--out")
            )
        return _tree(source) if isinstance(source, GivenTree) else prism.outline(source)
    if isinstance(source, tables.FailureLogic):
        described = tables.outline(source)
        if out is not None:  # it may have been filled in since, so it is never overwritten
            write_new({out / f"{source.path.resolve().stem}.xlsx": filled_workbook(source)})
        return described
    if source.model.errors:
        raise ModelError(source.model.errors)
    described = description_json(source.model)
    if out is not None:
        from quantum.models.uml.showing.drawings import drawings

        pictures, left_out = drawings(source.model)
        files.write_all({out / name: picture.encode() for name, picture in pictures.items()}, source.inputs)
        described["warnings"] += map(str, left_out)
    return described
