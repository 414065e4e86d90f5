"""Reads a model from an XMI file and the files that it refers to."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass
from pathlib import Path

from quantum.errors import Diagnostics, ModelError
from quantum.uml.model import Annotation, Association, Class, Constraint, Enumeration, Model, StateMachine
from quantum.xmi import structure
from quantum.xmi.annotations import Annotations
from quantum.xmi.document import CLASSES, MACHINES, PACKAGES, Document, Workspace, children, name_of
from quantum.xmi.elements import Source
from quantum.xmi.machines import read_machine
from quantum.xmi.parsing import Node

_DEPENDENCIES = ("Dependency", "Usage", "Abstraction", "Realization")


@dataclass(frozen=True)
class ModelFile:
    """A model with the bytes that it was read from."""

    model: Model
    data: bytes
    inputs: tuple[Path, ...]

    @property
    def checksum(self) -> str:
        return hashlib.sha256(self.data).hexdigest()


def read_model(path: Path) -> ModelFile:
    return _ModelReader(path).read()


class _ModelReader:
    def __init__(self, path: Path) -> None:
        self._workspace, self._diagnostics = Workspace(), Diagnostics()
        self._main = self._workspace.load(path)
        self._annotations = Annotations(self._workspace, self._diagnostics)
        self._structure = structure.StructureReader()
        self._classes: dict[str, Class] = {}
        self._machines: dict[str, StateMachine] = {}
        self._enumerations: dict[str, Enumeration] = {}
        self._associations: list[Association | None] = []
        self._constraints: list[Constraint] = []
        self._signals: dict[str, list[str]] = {}
        self._settings: list[Annotation] = []
        self._interactions = 0

    def read(self) -> ModelFile:
        main = self._main
        name = name_of(main.top)
        for document in self._workspace.documents:  # grows as references are followed
            source = Source(document, self._workspace, self._annotations, self._diagnostics)
            for node in document.duplicates:
                self._diagnostics.error(
                    "another element has the same xmi:id; export the model again", document.location(node)
                )
            for node in document.elements:
                self._element(source, node)
        self._annotations.report_unclaimed()
        self._check_submachines()
        model = Model(
            path=main.path,
            tool=main.tool,
            name=name,
            classes=self._classes,
            machines=self._machines,
            enumerations=self._enumerations,
            associations=tuple(filter(None, self._associations)),
            constraints=tuple(self._constraints),
            signals={name: self._general_signals(name) for name in self._signals},
            settings=tuple(self._settings),
            interaction_count=self._interactions + _generated_interactions(main),
            warnings=tuple(self._diagnostics.warnings),
            errors=tuple(self._diagnostics.errors),
        )
        return ModelFile(model, main.data, tuple(document.path for document in self._workspace.documents))

    def _element(self, source: Source, node: Node) -> None:
        document = source.document
        metaclass = document.metaclass(node)
        if metaclass in CLASSES:
            self._classes[document.key(node)] = self._structure.classifier(source, node)
        elif metaclass in MACHINES:
            self._machines[document.key(node)] = read_machine(source, node)
        elif metaclass == "Enumeration":
            self._enumerations[document.key(node)] = structure.enumeration(source, node)
        elif metaclass == "Association":
            self._associations.append(self._structure.association(source, node))
        elif metaclass in _DEPENDENCIES:
            self._associations.append(structure.dependency(source, node))
        elif metaclass == "Constraint" and source.annotations.has(document.key(node)):
            self._constraints.append(structure.constraint(source, node))
        elif metaclass == "Signal":
            links = children(node, "generalization")
            self._signals[name_of(node)] = [
                general.name for link in links for general in source.targets(link, "general", [])
            ]
        elif metaclass == "Interaction":
            self._interactions += document is self._main
        elif metaclass in PACKAGES:
            settings = source.identity(node, "Package")["annotations"]
            self._settings += settings if document is self._main else ()
            self._load_contents(source, node)

    def _load_contents(self, source: Source, package: Node) -> None:
        """Imported packages, and parts of the model that are kept in files of their own."""
        for link in children(package, "packageImport", "elementImport"):
            for feature in ("importedPackage", "importedElement"):
                list(self._workspace.targets(source.document, link, feature))
        for child in children(package, "packagedElement"):
            if (href := child.get("href")) and (target := self._workspace.follow(source.document, href)).node is None:
                self._diagnostics.warn(
                    f"a part of the model is left out: it {target.missing}", source.document.location(package)
                )

    def _general_signals(self, name: str) -> frozenset[str]:
        found, pending = set[str](), [name]
        while pending:
            fresh = set(self._signals.get(pending.pop(), ())) - found
            found |= fresh
            pending += fresh
        return frozenset(found)

    def _check_submachines(self) -> None:
        for machine in self._machines.values():
            for vertex in machine.vertices():
                if vertex.submachine and vertex.submachine not in self._machines:
                    raise ModelError("its submachine is no state machine", vertex.location)


def _generated_interactions(document: Document) -> int:
    return sum(
        document.metaclass(node) == "Interaction" for package in document.results for node in package.iter("{*}*")
    )
