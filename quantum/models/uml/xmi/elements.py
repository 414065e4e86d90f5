"""One element while it is read: its identity, its references, and the text of its values."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TypedDict

from quantum.errors import Diagnostics, Location, Problem
from quantum.models.uml.model import Annotation
from quantum.models.uml.xmi.annotations import Annotations
from quantum.models.uml.xmi.document import Document, Target, Workspace, label_of
from quantum.models.uml.xmi.nodes import Node
from quantum.models.uml.xmi.values import value_of


class Identity(TypedDict):
    id: str
    name: str
    location: Location
    annotations: tuple[Annotation, ...]
    unsupported: tuple[str, ...]
    open_features: tuple[str, ...]


@dataclass(frozen=True)
class Reading:
    """What the elements of all files share."""

    workspace: Workspace
    annotations: Annotations
    diagnostics: Diagnostics
    loose_ends: set[Problem] = field(default_factory=set)


class XmiElement:
    """One element of an XMI file while it is read.

    An element has few of the features that it is asked for, so one look at the node answers most questions.
    """

    __slots__ = (
        "attributes", "document", "features", "metaclass", "name", "node", "open_features", "reading", "unsupported",
    )  # fmt: skip

    def __init__(self, reading: Reading, document: Document, node: Node) -> None:
        self.reading, self.document, self.node = reading, document, node
        self.attributes = attributes = dict(node.items())
        self.features = {*attributes, *[child.tag for child in node[:]]}
        declared = attributes.get(document.TYPE)
        self.metaclass = declared.rpartition(":")[2] if declared else document.metaclass(node)
        self.name = " ".join(attributes["name"].split()) if "name" in attributes else ""
        self.unsupported: list[str] = []
        self.open_features: list[str] = []

    def of(self, target: Target) -> XmiElement:
        """A part of this element, so that what is unsupported there counts here."""
        assert target.node is not None
        part = XmiElement(self.reading, target.document, target.node)
        part.unsupported, part.open_features = self.unsupported, self.open_features
        return part

    def identity(self, metaclass: str, label: str = "") -> Identity:
        """The fields that every model element has. Call this last, when all that is unsupported is known."""
        document, identity = self.document, self.attributes.get(self.document.ID, "")
        key = document.prefix + identity if identity else document.key(self.node)
        if self.name or not label:
            label = label_of(self.metaclass, self.name, identity)
        location = document.location(self.node, label)
        return {
            "id": key,
            "name": self.name,
            "location": location,
            "annotations": self.reading.annotations.claim(key, metaclass, location),
            "unsupported": tuple(self.unsupported),
            "open_features": tuple(self.open_features),
        }

    def error(self, message: str) -> None:
        self.reading.diagnostics.error(message, self.document.location(self.node))

    def loose_end(self, message: str) -> None:
        """An error that a safety file turns into a warning."""
        self.error(message)
        self.reading.loose_ends.add(Problem(message, self.document.location(self.node)))

    def parts(self, *features: str) -> list[XmiElement]:
        """The elements that this element owns in these features."""
        if self.features.isdisjoint(features):
            return []
        reading, document = self.reading, self.document
        if self.node in document.holders:
            return self._parts_with_fragments(features)
        parts = [XmiElement(reading, document, child) for child in self.node[:] if child.tag in features]
        return [part for part in parts if document.ID in part.attributes or not document.is_reference(part.node)]

    def _parts_with_fragments(self, features: tuple[str, ...]) -> list[XmiElement]:
        found: dict[Node, Document] = {}
        for target in (target for feature in features for target in self.references(feature)):
            if target.node is not None and target.document.container(target.node) == (self.document, self.node):
                found[target.node] = target.document
        return [XmiElement(self.reading, document, node) for node, document in found.items()]

    def is_set(self, flag: str) -> bool:
        return self.attributes.get(flag, "").strip().lower() in ("true", "1")

    def references(self, feature: str) -> list[Target]:
        """All targets of the feature, whether they are found or not."""
        return self.reading.workspace.targets(self.document, self.node, feature) if feature in self.features else []

    def targets(self, feature: str, required: bool = False) -> list[Target]:
        """The feature's targets that are found.

        A dangling reference is an error. A reference into a missing file is an open feature.
        """
        if feature not in self.features:
            return []
        found = []
        for target in self.reading.workspace.targets(self.document, self.node, feature):
            if target.node is not None:
                found.append(target)
            elif target.is_external and not required:
                self.open_features.append(f"its {feature} {target.missing}")
            else:
                self.loose_end(f"its {feature} {target.missing}")
        return found

    def value(self, feature: str) -> str:
        return value_of(self.reading.workspace, self.document, self.node, feature) if feature in self.features else ""
