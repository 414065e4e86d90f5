"""ArgoUML, and other tools that write UML 1.4."""

from __future__ import annotations

from quantum.models.uml.xmi.dialects import uml1
from quantum.models.uml.xmi.nodes import Node


class Converter(uml1.Converter):
    def attribute(self, old: Node, parent: Node, feature: str) -> Node:
        """Types are opaque references into the tool's own profile, so they count as unknown and the default decides."""
        node = super().attribute(old, parent, feature)
        if any(kind.get("href") for kind in uml1.parts(old, "type")):
            self.set_type(node, "")
        return node
