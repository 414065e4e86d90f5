"""The files of an analysis."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from quantum import files, progress
from quantum.errors import Location, ModelError
from quantum.models.source import Source
from quantum.outputs.comparison import comparison_csv, comparison_json
from quantum.outputs.ecore import METAMODEL_FILE, tree_xmi
from quantum.outputs.fmea import fmea_files
from quantum.outputs.pictures.curve import curve_svg
from quantum.outputs.pictures.diagram_text import mermaid, plantuml
from quantum.outputs.pictures.fault_tree import fault_tree_svgs
from quantum.outputs.pictures.layout import Layouter
from quantum.outputs.pictures.sequence import sequence_svg
from quantum.outputs.report.page import report_html
from quantum.outputs.results_json import dumps, results_json
from quantum.results.comparison import Comparison
from quantum.results.fault_tree import fault_tree
from quantum.results.hazards import Results
from quantum.results.studies import Optimum, Sweep


def check_folder(source: Source, folder: Path) -> None:
    """Refuses an unfit output folder before the analysis, which may be long."""
    if folder.exists() and not folder.is_dir():
        raise ModelError("the output folder is a file; name a folder", Location(str(folder)))
    source.check_output_folder(folder)


def _contents(source: Source, results: Results, layouter: Layouter) -> dict[str, bytes]:
    contents: dict[str, bytes] = {}
    for stem, hazard in zip(files.file_stems(hazard.name for hazard in results.hazards), results.hazards, strict=True):
        for number, page in enumerate(fault_tree_svgs(hazard, results), 1):
            page_suffix = f".{number}" if number > 1 else ""
            contents[f"{stem}.fault-tree{page_suffix}.svg"] = page.encode()
        if hazard.curve:
            contents[f"{stem}.curve.svg"] = curve_svg(hazard, results).encode()
        if hazard.tree:
            continue
        contents[METAMODEL_FILE] = files.shipped(files.FAULT_TREE_METAMODEL).read_bytes()
        contents[f"{stem}.sequence.svg"] = sequence_svg(hazard, results).encode()
        contents[f"{stem}.sequence.puml"] = plantuml(hazard, results).encode()
        contents[f"{stem}.sequence.mmd"] = mermaid(hazard, results).encode()
        contents[f"{stem}.fault-tree.xmi"] = tree_xmi(fault_tree(hazard), results.model, hazard.time, results.time_unit)
    contents |= fmea_files(results)
    contents["results.json"] = f"{dumps(results_json(results))}\n".encode()
    contents["report.html"] = report_html(results, source.understood(layouter), source.inputs).encode()
    return contents


def write_outputs(source: Source, results: Results, folder: Path) -> None:
    progress.status("Writing the results")
    with Layouter() as layouter:
        if source.HAS_DIAGRAMS:
            layouter.start()
        contents = _contents(source, results, layouter)
    placed = {folder / name: data for name, data in contents.items()}
    copy = source.write_back(results, folder)
    if clashes := placed.keys() & copy.contents.keys():
        raise ModelError("a file of the model has the name of an output; rename it", Location(min(clashes).name))
    files.write_all({**placed, **copy.contents}, [*source.inputs, *copy.further_inputs])


def write_study(source: Source, study: Sweep | Optimum, folder: Path) -> None:
    from quantum.outputs.pictures.plots import plots
    from quantum.outputs.studies import points_csv, study_json

    name, points, hazards = (
        ("sweep", study.points, study.hazards)
        if isinstance(study, Sweep)
        else ("optimum", study.survey, tuple(study.costs))
    )
    contents = plots(study) | {
        f"{name}.csv": points_csv(points, hazards),
        f"{name}.json": f"{dumps(study_json(study), 2)}\n".encode(),
    }
    files.write_all({folder / name: data for name, data in contents.items()}, source.inputs)


def write_comparison(comparison: Comparison, folder: Path, inputs: Sequence[Path]) -> None:
    document = f"{dumps(comparison_json(comparison))}\n".encode()
    files.write_all(
        {folder / "comparison.json": document, folder / "comparison.csv": comparison_csv(comparison)}, inputs
    )
