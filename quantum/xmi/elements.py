"""What every kind of element needs when it is read: identity, references, and the text of values and behaviours."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypedDict

from quantum.errors import Diagnostics, Location
from quantum.uml.model import Annotation
from quantum.xmi.annotations import Annotations
from quantum.xmi.document import Document, Target, Workspace
from quantum.xmi.nodes import Node, children, name_of, text
from quantum.xmi.values import value_of


class Identity(TypedDict):
    id: str
    name: str
    location: Location
    annotations: tuple[Annotation, ...]


@dataclass(frozen=True)
class Source:
    """One document, with what is needed to read its elements."""

    document: Document
    workspace: Workspace
    annotations: Annotations
    diagnostics: Diagnostics

    def of(self, target: Target) -> Source:
        if target.document is self.document:
            return self
        return Source(target.document, self.workspace, self.annotations, self.diagnostics)

    def identity(self, node: Node, metaclass: str, label: str = "") -> Identity:
        key, location = self.document.key(node), self.document.location(node, label)
        return Identity(
            id=key, name=name_of(node), location=location, annotations=self.annotations.claim(key, metaclass, location)
        )

    def targets(self, node: Node, feature: str, unsupported: list[str] | None = None) -> list[Target]:
        """Those that are found. A dangling one is an error, and one into a missing file goes to `unsupported`."""
        found: list[Target] = []
        for target in self.workspace.targets(self.document, node, feature):
            if target.node is not None:
                found.append(target)
            elif target.is_external and unsupported is not None:
                unsupported.append(f"its {feature} {target.missing}")
            else:
                self.diagnostics.error(f"its {feature} {target.missing}", self.document.location(node))
        return found

    def value(self, node: Node, feature: str) -> str:
        return value_of(self.workspace, self.document, node, feature)

    def behaviour(self, node: Node, feature: str, unsupported: list[str]) -> str:
        """Code is in the body or, with many tools and users, in the name."""
        parts = []
        for target in self.targets(node, feature, unsupported):
            assert target.node is not None
            body = text(target.node, "body")
            if not body and children(target.node, "node", "ownedNode", "region", "lifeline"):
                kind = target.document.metaclass(target.node)
                unsupported.append(
                    f"its {feature} is drawn as {kind}, which is not supported; write it as an OpaqueBehavior"
                )
            else:
                parts.append(body or name_of(target.node))
        return "\n".join(filter(None, parts))
