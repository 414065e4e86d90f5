"""Reads a model from an XMI file and the files that it refers to."""

from __future__ import annotations

import hashlib
from collections import defaultdict
from dataclasses import dataclass, replace
from pathlib import Path

from quantum.errors import Diagnostics, Location, ModelError
from quantum.models.uml.model import Annotation, Association, Class, Constraint, Enumeration, Model, StateMachine
from quantum.models.uml.safety_file.contents import SafetyFile
from quantum.models.uml.xmi import structure
from quantum.models.uml.xmi.annotations import Annotations
from quantum.models.uml.xmi.dialects import Tool
from quantum.models.uml.xmi.document import Document, Workspace
from quantum.models.uml.xmi.elements import Reading, XmiElement
from quantum.models.uml.xmi.fragments import Fragments
from quantum.models.uml.xmi.inheritance import with_inheritance_merged
from quantum.models.uml.xmi.machines import read_machine
from quantum.models.uml.xmi.nodes import CLASSES, DEPENDENCIES, MACHINES, PACKAGES, Node, name_of
from quantum.models.uml.xmi.redefinitions import Redefinition


@dataclass(frozen=True)
class ModelFile:
    """A model with the bytes that it was read from."""

    model: Model
    data: bytes
    inputs: tuple[Path, ...]
    is_writable: bool
    """Whether UML 2 can be added to a copy of the model's file."""
    safety_file: SafetyFile | None = None
    """The safety file, if the user named one. The model then has its annotations."""

    @property
    def path(self) -> Path:
        return self.safety_file.path if self.safety_file else self.model.path

    @property
    def checksum(self) -> str:
        return hashlib.sha256(self.safety_file.data if self.safety_file else self.data).hexdigest()


def read_model(path: Path, keeps_plain: bool = False) -> ModelFile:
    """Constraints and dependencies with no stereotype are kept on request, as a safety file may give them one."""
    return _ModelReader(path, keeps_plain).read()


class _ModelReader:
    def __init__(self, path: Path, keeps_plain: bool) -> None:
        self._keeps_plain = keeps_plain
        self._workspace, self._diagnostics = Workspace(), Diagnostics()
        self._main = self._workspace.load(path)
        self._annotations = Annotations(self._workspace, self._diagnostics)
        self._reading = Reading(self._workspace, self._annotations, self._diagnostics)
        self._fragments = Fragments(self._reading, self._main)
        self._fragments.join()
        self._main_files = self._fragments.of_main_file()
        self._structure = structure.StructureReader()
        self._classes: dict[str, Class] = {}
        self._machines: dict[str, StateMachine] = {}
        self._redefinitions: dict[str, Redefinition] = {}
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
            self._fragments.join()
            self._diagnostics.warnings.update(dict.fromkeys(document.warnings))
            # Other tools repeat ids on purpose.
            for node in document.duplicates if document.tool is Tool.PAPYRUS else ():
                message = "another element has the same xmi:id; export the model again"
                self._diagnostics.error(message, document.location(node))
            for node in document.strays:
                if node not in document.containers:
                    self._diagnostics.warn("it belongs to no state machine, so it is left out", document.location(node))
            for metaclass, node in document.elements:
                self._element(document, metaclass, node)
        self._adopt_machines()
        self._note_empty_machines()
        self._machines = with_inheritance_merged(self._machines, self._redefinitions, self._diagnostics)
        self._annotations.report_unclaimed()
        self._check_submachines()
        model = Model(
            path=main.path,
            tool=str(main.tool),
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
            loose_ends=frozenset(self._reading.loose_ends),
            fragments=frozenset(document.file for document in self._main_files[1:]),
        )
        if not (model.classes or model.machines or model.interaction_count):
            message = "the file holds no class, state machine or interaction; add one, or export the package with it"
            raise ModelError(message, Location(main.file))
        return ModelFile(
            model, main.data, tuple(document.path for document in self._workspace.documents), main.is_writable
        )

    def _element(self, document: Document, metaclass: str, node: Node) -> None:
        key = document.key(node)
        if metaclass == "Interaction":
            self._interactions += document in self._main_files
            return
        if metaclass in ("Constraint", *DEPENDENCIES) and not self._annotations.has(key):
            if self._keeps_plain:
                self._plain(XmiElement(replace(self._reading, diagnostics=Diagnostics()), document, node))
            return
        element = XmiElement(self._reading, document, node)
        if metaclass in CLASSES:
            self._classes[key] = self._structure.classifier(element)
        elif metaclass in MACHINES and self._annotations.has(key):
            self._classes[key] = replace(self._structure.classifier(element), classifier_behavior=key)
            self._machines[key] = replace(read_machine(element, self._redefinitions), owner=key)
        elif metaclass in MACHINES:
            self._machines[key] = read_machine(element, self._redefinitions)
        elif metaclass == "Enumeration":
            self._enumerations[key] = structure.enumeration(element)
        elif metaclass == "Association":
            self._associations.append(self._structure.association(element))
        elif metaclass in DEPENDENCIES:
            self._associations.append(structure.dependency(element))
        elif metaclass == "Constraint":
            self._constraints.append(structure.constraint(element))
        elif metaclass == "Signal":
            links = element.parts("generalization")
            self._signals[element.name] = [general.name for link in links for general in link.targets("general")]
        elif metaclass in PACKAGES:
            settings = element.identity("Package")["annotations"]
            self._settings += settings if document in self._main_files else ()
            self._load_imports(element)

    def _plain(self, element: XmiElement) -> None:
        if element.metaclass != "Constraint":
            self._associations.append(structure.dependency(element))
        elif (parent := element.node.getparent()) is not None and parent.tag != "transition":
            self._constraints.append(structure.constraint(element))

    def _load_imports(self, package: XmiElement) -> None:
        for link in package.parts("packageImport", "elementImport"):
            link.references("importedPackage")
            link.references("importedElement")

    def _note_empty_machines(self) -> None:
        """A machine with no vertex is never used, but it may only look empty, so its class reports what is unread."""
        for machine in self._machines.values():
            if machine.unread and not any(machine.vertices()) and (owner := self._classes.get(machine.owner)):
                self._classes[owner.id] = replace(owner, unread=(*owner.unread, *machine.unread))

    def _adopt_machines(self) -> None:
        """A machine with no owner goes to the class that names it as its behaviour, else to the one of its name."""
        by_behaviour = {classifier.classifier_behavior: classifier for classifier in self._classes.values()}
        by_name: defaultdict[str, list[Class]] = defaultdict(list)
        for classifier in self._classes.values():
            by_name[classifier.name.casefold()].append(classifier)
        for key, machine in self._machines.items():
            namesakes = by_name[machine.name.casefold()] if machine.name else []
            namesakes = [classifier for classifier in namesakes if classifier.annotations] or namesakes
            if not machine.owner and (key in by_behaviour or len(namesakes) == 1):
                self._machines[key] = replace(machine, owner=(by_behaviour.get(key) or namesakes[0]).id)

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
