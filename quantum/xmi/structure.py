"""Reads classes, enumerations and the relationships between classes."""

from __future__ import annotations

from quantum.uml.model import Association, Attribute, Class, Constraint, Enumeration, Operation
from quantum.xmi.dialects import Tool
from quantum.xmi.document import Target
from quantum.xmi.elements import Source
from quantum.xmi.nodes import Node, children, name_of, text


class StructureReader:
    def __init__(self) -> None:
        self._attributes: dict[str, Attribute] = {}

    def attribute(self, source: Source, node: Node) -> Attribute:
        """An association's end may be a class's attribute too, and is read once."""
        key = source.document.key(node)
        if key not in self._attributes:
            kind = next(iter(source.workspace.targets(source.document, node, "type")), None)
            if kind and kind.node is None and not kind.is_external and source.document.tool is Tool.PAPYRUS:
                source.targets(node, "type")
            associations = source.workspace.targets(source.document, node, "association")
            is_shared = node.get("isStatic") == "true"
            self._attributes[key] = Attribute(
                **source.identity(node, "Property"),
                unsupported=("static attributes are not supported; move it to a component of its own",) * is_shared,
                type_name=kind.name if kind else "",
                type=kind.key if kind else "",
                default=source.value(node, "defaultValue") or node.get("default", ""),
                lower=source.value(node, "lowerValue") or node.get("lower", "1"),
                upper=source.value(node, "upperValue") or node.get("upper", "1"),
                is_composite=node.get("aggregation") == "composite" and source.document.metaclass(node) != "Port",
                association=next((association.key for association in associations), ""),
            )
        return self._attributes[key]

    def classifier(self, source: Source, node: Node) -> Class:
        """A state machine is a class too."""
        unsupported: list[str] = []
        generals = [
            general.key
            for generalization in children(node, "generalization")
            for general in source.targets(generalization, "general", unsupported)
        ]
        behaviours = source.workspace.targets(source.document, node, "classifierBehavior")
        return Class(
            **source.identity(node, "Class"),
            unsupported=tuple(unsupported),
            attributes=tuple(self.attribute(source, child) for child in children(node, "ownedAttribute")),
            operations=tuple(_operation(source, child) for child in children(node, "ownedOperation")),
            generals=tuple(generals),
            classifier_behavior=next((behaviour.key for behaviour in behaviours), ""),
            is_abstract=node.get("isAbstract") == "true",
        )

    def association(self, source: Source, node: Node) -> Association | None:
        members = source.targets(node, "memberEnd", []) or source.targets(node, "ownedEnd")
        if len(members) != 2:
            identity = source.identity(node, "Association")
            if identity["annotations"]:
                source.diagnostics.error("an annotated association must have exactly two ends", identity["location"])
            return None
        listed = {end.key for end in source.targets(node, "navigableOwnedEnd", [])}

        def is_navigable(end: Target) -> bool:
            assert end.node is not None
            return end.key in listed or end.node.getparent() is not node or end.node.get("isNavigable") == "true"

        # Eclipse lists the end that the association was drawn to first.
        members.reverse()
        members.sort(key=is_navigable)
        ends = tuple(self.attribute(source.of(end), end.node) for end in members if end.node is not None)
        label = "" if name_of(node) else f"Association {ends[0].type_name} -> {ends[1].type_name}"
        identity = source.identity(node, "Association", label)
        return Association(**identity, ends=ends, is_directed=is_navigable(members[0]) != is_navigable(members[1]))


def dependency(source: Source, node: Node) -> Association | None:
    identity = source.identity(node, "Dependency")
    if not identity["annotations"]:
        return None
    clients, suppliers = source.targets(node, "client"), source.targets(node, "supplier")
    if len(clients) != 1 or len(suppliers) != 1:
        source.diagnostics.error("an annotated dependency must have one client and one supplier", identity["location"])
        return None
    return Association(
        **identity, ends=tuple(Attribute(id="", type=end.key, type_name=end.name) for end in clients + suppliers)
    )


def _operation(source: Source, node: Node) -> Operation:
    unsupported: list[str] = []
    method = ""
    for target in source.targets(node, "method", unsupported):
        assert target.node is not None
        # A method's name is only a name: tools copy the operation's.
        if text(target.node, "body") or len(target.node):
            method = source.behaviour(node, "method", unsupported)
    identity = source.identity(node, "Operation")
    identity["name"] = identity["name"].removesuffix("()")
    return Operation(**identity, unsupported=tuple(unsupported), method=method if method != name_of(node) else "")


def enumeration(source: Source, node: Node) -> Enumeration:
    return Enumeration(
        **source.identity(node, "Enumeration"), literals=tuple(map(name_of, children(node, "ownedLiteral")))
    )


def constraint(source: Source, node: Node) -> Constraint:
    identity, parent = source.identity(node, "Constraint"), node.getparent()
    return Constraint(
        **identity,
        body=source.value(node, "specification"),
        owner="" if parent is None else source.document.key(parent),
    )
