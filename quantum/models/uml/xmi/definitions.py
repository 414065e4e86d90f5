"""What the profiles that a model carries or applies say: stereotypes that specialise ours, and default values."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from quantum.models.uml import profile
from quantum.models.uml.xmi.document import Document, Target, Workspace
from quantum.models.uml.xmi.nodes import Node, children, name_of
from quantum.models.uml.xmi.values import value_of

OURS = {name.casefold(): stereotype for name, stereotype in profile.STEREOTYPES.items()}


@dataclass(frozen=True)
class Definition:
    stereotype: profile.Stereotype
    defaults: dict[str, str]
    """The default of every tag that the stereotype defines. Tools leave out a value that equals its default."""


class Definitions:
    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._nodes: dict[str, Target] = {}
        self._known: dict[str, Definition | None] = {}

    def add(self, document: Document) -> None:
        for node in document.stereotypes:
            self._nodes.setdefault(name_of(node).casefold(), Target("", document, node))

    def _lineage(self, start: Target) -> Iterator[Target]:
        pending, seen = [start], set[Node | None]()
        while pending:
            ancestor = pending.pop(0)
            yield ancestor
            if ancestor.node is not None and ancestor.node not in seen:
                seen.add(ancestor.node)
                for link in children(ancestor.node, "generalization"):
                    pending += self._workspace.targets(ancestor.document, link, "general")

    def of(self, name: str) -> Definition | None:
        """The definition of the stereotype with this name, or None if it has nothing to do with our profile."""
        key = name.casefold()
        if key not in self._known:
            lineage = list(self._lineage(self._nodes[key])) if key in self._nodes else []
            names = [key, *(ancestor.name.casefold().removeprefix("_quantum_") for ancestor in lineage)]
            defaults: dict[str, str] = {}
            for ancestor in reversed(lineage):
                for tag in children(ancestor.node, "ownedAttribute") if ancestor.node is not None else ():
                    defaults[name_of(tag).casefold()] = value_of(
                        self._workspace, ancestor.document, tag, "defaultValue"
                    )
            stereotype = next((OURS[ancestor_name] for ancestor_name in names if ancestor_name in OURS), None)
            self._known[key] = Definition(stereotype, defaults) if stereotype else None
        return self._known[key]
