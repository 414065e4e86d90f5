"""Value specifications as text."""

from __future__ import annotations

from quantum.models.uml.xmi.document import Document, Workspace
from quantum.models.uml.xmi.nodes import Node, child, children, name_of, text

_ABSENT = {"LiteralBoolean": "false", "LiteralInteger": "0", "LiteralUnlimitedNatural": "0", "LiteralReal": "0"}


def _has(node: Node, feature: str) -> bool:
    return bool(node.get(feature) or children(node, feature))


def value_of(workspace: Workspace, document: Document, node: Node, feature: str) -> str:
    specification = child(node, feature)
    if specification is None:
        return node.get(feature, "").strip()
    is_followed = document.is_reference(specification)
    if is_followed:
        target = workspace.targets(document, node, feature)[-1]
        if target.node is None:
            return f"<a value that is not in the file: {target.written}>"
        document, specification = target.document, target.node
    metaclass = document.metaclass(specification)
    if metaclass == "InstanceValue":
        instances = workspace.targets(document, specification, "instance")
        return next((instance.name for instance in instances), "") or name_of(specification)
    if metaclass in ("TimeExpression", "Duration") and _has(specification, "expr"):
        if is_followed and feature == "expr":  # which could go round in a circle
            return "<a time that refers to another>"
        return value_of(workspace, document, specification, "expr")
    if operands := children(specification, "operand"):
        return f"<an Expression tree with {len(operands)} operands>"
    written = text(specification, "body") or text(specification, "value") or text(specification, "symbol")
    return written or (specification.text or "").strip() or _ABSENT.get(metaclass, "")
