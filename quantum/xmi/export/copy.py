"""A copy of the model with one more package, which holds the fault trees and the sequence diagrams."""

from __future__ import annotations

from pathlib import Path

from lxml import etree

from quantum.faulttree.tree import fault_tree
from quantum.results import Results
from quantum.sequence import sequence_diagram
from quantum.xmi.document import RESULTS_NOTE, RESULTS_PACKAGE, Document
from quantum.xmi.export.fault_trees import FaultTreeWriter
from quantum.xmi.export.interactions import InteractionWriter
from quantum.xmi.parsing import Node
from quantum.xmi.reader import ModelFile
from quantum.xmi.export.relocation import Relocation, address, mirrored, serialised
from quantum.xmi.export.writing import Writer


def copy_with_results(source: ModelFile, results: Results, folder: Path) -> Relocation:
    """The copy, and the files that have to come along."""
    path = source.model.path
    relocation, document = Relocation(mirrored(path, folder)), Document(path, source.data, "")
    for package in document.results:
        _remove(package)
    tree = document.root.getroottree()
    relocation.redirect(tree, path)

    writer = Writer(document, lambda other: address(relocation.place(other), folder / path.name))
    writer.begin(RESULTS_PACKAGE)
    package = writer.add(document.top, "packagedElement", "Package", name=RESULTS_PACKAGE)
    writer.comment(package, RESULTS_NOTE)
    for remark in (*(f"Warning: {warning.message}" for warning in results.warnings), *results.assumptions):
        writer.comment(package, remark)
    writer.begin("")
    trees = FaultTreeWriter(writer, package)
    for hazard in results.hazards:
        writer.begin(f"sequence {hazard.name}")
        InteractionWriter(writer, package, sequence_diagram(hazard, list(results.components)), results.components)
        writer.begin(f"tree {hazard.name}")
        trees.write(package, fault_tree(hazard), hazard.time)
    _indent(package)
    relocation.contents[folder / path.name] = serialised(tree, source.data)
    return relocation


def _remove(package: Node) -> None:
    parent, previous = package.getparent(), package.getprevious()
    assert parent is not None
    if previous is not None:
        previous.tail = package.tail
    parent.remove(package)


def _indent(package: Node) -> None:
    level, previous = len(list(package.iterancestors())), package.getprevious()
    etree.indent(package, level=level)
    if previous is not None:
        package.tail, previous.tail = previous.tail, "\n" + "  " * level
