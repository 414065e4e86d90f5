"""Enterprise Architect's XMI 1.1. A package's states lie flat in one ActivityModel, and tags say the rest."""

from __future__ import annotations

import html

from quantum.models.uml.xmi.dialects import uml1
from quantum.models.uml.xmi.dialects.enterprise_architect import custom_property, stereotypes_in, tag_value
from quantum.models.uml.xmi.dialects.uml1 import kind_of, parts, value
from quantum.models.uml.xmi.nodes import CLASSES, Node, Tree

_NODE_KINDS = {
    "3": "initial", "4": "final", "5": "shallowHistory", "10": "junction", "11": "choice", "12": "terminate",
    "13": "entryPoint", "14": "exitPoint", "15": "deepHistory", "100": "initial", "101": "final",
}  # fmt: skip
_LABEL_FIELDS = {"trigger": "privatedata1", "guard": "privatedata2", "effect": "privatedata3"}


class Converter(uml1.Converter):
    def __init__(self, old: Tree) -> None:
        super().__init__(old)
        self._models: list[tuple[Node, Node]] = []

    def _tag(self, old: Node, name: str) -> str:
        return next((value(tag, "value") for tag in parts(old, "taggedValue") if tag.get("tag") == name), "")

    def stereotypes(self, node: Node) -> list[str]:
        return [
            *super().stereotypes(node),
            self._tag(node, "stereotype"),
            *stereotypes_in(self._tag(node, "$ea_xref_property")),
        ]

    def tags(self, node: Node) -> list[tuple[str, str]]:
        return [(name, tag_value(name, text)) for name, text in super().tags(node)]

    def element(self, old: Node, parent: Node) -> None:
        if kind_of(old) == "ActivityModel":
            self._models.append((old, parent))
        elif self._tag(old, "ea_stype") == "Constraint":
            self.add(
                parent, "ownedRule", "Constraint", old, specification=html.unescape(self._tag(old, "documentation"))
            )
        elif self._tag(old, "ea_stype") == "Enumeration" or (
            kind_of(old) == "Class" and "enumeration" in self.stereotypes(old)
        ):
            enumeration = self.add(parent, "packagedElement", "Enumeration", old)
            for literal in parts(old, "feature"):
                self.add(enumeration, "ownedLiteral", "EnumerationLiteral", literal)
        elif old.get("name") != "EARootClass":
            super().element(old, parent)

    def attribute(self, old: Node, parent: Node, feature: str) -> Node:
        node = super().attribute(old, parent, feature)
        if not node.get("type") and (name := self._tag(old, "type")):
            self.set_type(node, name)
        for bound in ("lower", "upper"):
            node.set(bound, self._tag(old, f"{bound}Bound") or node.get(bound, "1"))
        return node

    def pseudostate_kind(self, old: Node) -> str:
        if self._tag(old, "ea_stype") == "Synchronization":
            into = [
                transition
                for transition in self.by_id.values()
                if kind_of(transition) == "Transition" and transition.get("target") == old.get("xmi.id")
            ]
            return "join" if len(into) > 1 else "fork"
        return _NODE_KINDS.get(self._tag(old, "ea_ntype")) or super().pseudostate_kind(old) or "unknown"

    def transition(self, old: Node, region: Node) -> Node:
        node = super().transition(old, region)
        node.set("kind", custom_property(self._tag(old, "$ea_xref_property"), "kind") or "external")
        for feature, field in _LABEL_FIELDS.items():
            if (label := self._tag(old, field)) and node.find(feature) is None:
                self.tree.add(
                    node,
                    feature,
                    {"trigger": "Trigger", "guard": "Constraint"}.get(feature, "OpaqueBehavior"),
                    old,
                    name=label,
                )
        return node

    def finish(self) -> None:
        for model, package in self._models:
            vertices = [vertex for top in parts(model, "top") for vertex in parts(top, "substate")]
            if any(kind_of(vertex) in uml1.STATES for vertex in vertices):
                self._machines(model, package, vertices)
        super().finish()

    def _machines(self, model: Node, package: Node, vertices: list[Node]) -> None:
        """The tag `owner` leads from a vertex to its state, its machine or its class."""
        machines: dict[Node, Node] = {}
        listed = {vertex.get("xmi.id", ""): vertex for vertex in vertices}

        def place(old: Node) -> None:
            owner_id = self._tag(old, "owner")
            if owner_id in listed:
                place(listed.pop(owner_id))
            owner = self.made.get(owner_id, package)
            if self._tag(old, "ea_stype") == "StateMachine":
                self.add(
                    owner if self.tree.metaclass(owner) in CLASSES else package, "ownedBehavior", "StateMachine", old
                )
                return
            if self.tree.metaclass(owner) not in ("State", "StateMachine"):
                if owner not in machines:
                    machines[owner] = self.tree.add(
                        owner, "ownedBehavior", "StateMachine", model, name=owner.get("name", "")
                    )
                owner = machines[owner]
            self.vertex(old, self.region_of(owner))

        for identity in list(listed):
            if identity in listed:
                place(listed.pop(identity))
        for transition in parts(model, "transitions"):
            source = self.made.get(transition.get("source", ""))
            if source is not None and (region := source.getparent()) is not None and source.tag == "subvertex":
                self.transition(transition, region)
