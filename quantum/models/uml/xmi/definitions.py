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
    """For every tag that its definition has. Tools leave out a value that equals its default."""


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
            own = pending.pop(0)
            yield own
            if own.node is not None and own.node not in seen:
                seen.add(own.node)
                for link in children(own.node, "generalization"):
                    pending += self._workspace.targets(own.document, link, "general")

    def of(self, name: str) -> Definition | None:
        """None for a stereotype that has nothing to do with ours."""
        key = name.casefold()
        if key not in self._known:
            lineage = list(self._lineage(self._nodes[key])) if key in self._nodes else []
            names = [key, *(own.name.casefold().removeprefix("_quantum_") for own in lineage)]
            defaults: dict[str, str] = {}
            for own in reversed(lineage):
                for tag in children(own.node, "ownedAttribute") if own.node is not None else ():
                    defaults[name_of(tag).casefold()] = value_of(self._workspace, own.document, tag, "defaultValue")
            stereotype = next((OURS[own] for own in names if own in OURS), None)
            self._known[key] = Definition(stereotype, defaults) if stereotype else None
        return self._known[key]
