"""The model with one more package, which holds the fault trees and the sequence diagrams."""

from __future__ import annotations

from pathlib import Path

from quantum.models.uml.xmi.dialects import Tool
from quantum.models.uml.xmi.document import RESULTS_NOTE, RESULTS_PACKAGE, Document
from quantum.models.uml.xmi.nodes import PACKAGES, Node, children
from quantum.models.uml.xmi.reader import ModelFile
from quantum.models.uml.xmi.writing.elements import Writer, indent, remove
from quantum.models.uml.xmi.writing.enterprise_architect import Extension, remove_entries
from quantum.models.uml.xmi.writing.fault_trees import FaultTreeWriter
from quantum.models.uml.xmi.writing.interactions import Interaction
from quantum.models.uml.xmi.writing.papyrus import add_papyrus_files
from quantum.models.uml.xmi.writing.relocation import Relocation, address, mirrored, serialised
from quantum.models.uml.xmi.writing.successors import follow, successors
from quantum.models.uml.xmi.writing.uml1 import uml1_results
from quantum.outputs.openness import assumed_words
from quantum.results.fault_tree import fault_tree
from quantum.results.hazards import Results
from quantum.results.phrases import qualifications
from quantum.results.sequence import sequence_diagram

_EMPTY = """<xmi:XMI xmlns:xmi="http://www.omg.org/spec/XMI/20131001" xmlns:uml="http://www.omg.org/spec/UML/20131001">
  <uml:Model xmi:type="uml:Model" xmi:id="_quantum_model" name="Safety analysis">
  </uml:Model>
</xmi:XMI>"""
_EMPTY_FOR_EA = """<xmi:XMI xmi:version="2.1" xmlns:xmi="http://schema.omg.org/spec/XMI/2.1"
    xmlns:uml="http://schema.omg.org/spec/UML/2.1">
  <xmi:Documentation exporter="Enterprise Architect" exporterVersion="6.5"/>
  <uml:Model xmi:type="uml:Model" name="EA_Model">
  </uml:Model>
</xmi:XMI>"""


def with_results(source: ModelFile, results: Results, folder: Path) -> Relocation:
    """A copy, with the files that have to come along. XMI 1 and zipped projects get a file of the results alone."""
    path = source.model.path
    relocation, destination = Relocation(mirrored(path, folder)), folder / path.name
    if source.is_writable:
        document = Document(path, source.data, as_written=True)
        relocation.redirect(document.root.getroottree(), path)
    else:
        empty = _EMPTY_FOR_EA if source.model.tool == Tool.ENTERPRISE_ARCHITECT else _EMPTY
        document, destination = Document(Path(), empty.encode(), as_written=True), folder / f"{path.stem}.results.xmi"
        if source.model.tool == Tool.ARGOUML:
            relocation.contents[folder / f"{path.stem}.results.uml14.xmi"] = uml1_results(results)
    for earlier in document.results:
        remove_entries(document, earlier)
        remove(earlier)

    writer = Writer(document, lambda other: address(relocation.place(other), destination), _identity(source, document))
    package, interactions = _add_package(writer, results)
    indent(package)
    new_ids = successors(document, document.results, package)
    follow(document.root, new_ids)
    if document.tool is Tool.ENTERPRISE_ARCHITECT:
        for entry in Extension(writer, package).write(interactions):
            indent(entry)
    elif document.tool is Tool.PAPYRUS and path.suffix.lower() == ".uml":
        add_papyrus_files(writer, package, interactions, relocation, new_ids)
    relocation.contents[destination] = serialised(document.root.getroottree(), document.data)
    return relocation


def _identity(source: ModelFile, document: Document) -> str:
    """An identity that keeps the results of two models apart in one repository. The model's contents play no part."""
    if source.model.tool == Tool.MAGICDRAW:  # which gives the root of every project the same id
        return source.model.name
    if not source.is_writable:
        document = Document(source.model.path, source.data)
    identity = _home(document).get(document.ID, "")
    is_made_up = identity.startswith("__")
    return identity if identity and not is_made_up else source.model.name


def _home(document: Document) -> Node:
    """Enterprise Architect and StarUML wrap the user's model in one of their own, which they do not import."""
    inner = [node for node in children(document.top, "packagedElement") if document.metaclass(node) in PACKAGES]
    return inner[0] if inner and document.tool in (Tool.ENTERPRISE_ARCHITECT, Tool.STARUML) else document.top


def _add_package(writer: Writer, results: Results) -> tuple[Node, list[Interaction]]:
    package = writer.add(_home(writer.document), "packagedElement", "Package", name=RESULTS_PACKAGE)
    for remark in (
        RESULTS_NOTE,
        *(f"Warning: {warning.message}" for warning in results.warnings),
        *results.assumptions,
        *assumed_words(results.assumed),
    ):
        writer.comment(package, remark)
    trees, interactions = FaultTreeWriter(writer, package), []
    for hazard in results.hazards:
        diagram = sequence_diagram(hazard, list(results.components))
        interactions.append(Interaction(writer, package, diagram, results.components))
        for sentence in qualifications(hazard):
            writer.comment(package, f"{hazard.name}: {sentence}")
        trees.write(package, fault_tree(hazard), hazard.time)
    return package, interactions
