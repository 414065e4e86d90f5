"""Value specifications as text."""

from __future__ import annotations

from quantum.models.uml.xmi.document import Document, Workspace
from quantum.models.uml.xmi.nodes import Node, child, children, name_of, text

_ABSENT = {"LiteralBoolean": "false", "LiteralInteger": "0", "LiteralUnlimitedNatural": "0", "LiteralReal": "0"}


def value_of(workspace: Workspace, document: Document, node: Node, feature: str) -> str:
    specification = child(node, feature)
    if specification is None:
        return node.get(feature, "").strip()
    metaclass = document.metaclass(specification)
    if metaclass == "InstanceValue":
        instances = workspace.targets(document, specification, "instance")
        return next((instance.name for instance in instances), "") or name_of(specification)
    if metaclass in ("TimeExpression", "Duration") and children(specification, "expr"):
        return value_of(workspace, document, specification, "expr")
    if operands := children(specification, "operand"):
        return f"<an Expression tree with {len(operands)} operands>"
    written = text(specification, "body") or text(specification, "value") or text(specification, "symbol")
    return written or (specification.text or "").strip() or _ABSENT.get(metaclass, "")
