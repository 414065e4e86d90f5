"""XMI lets a file write a feature as an attribute or as an element. This leaves the reader one spelling of each."""

from __future__ import annotations

from functools import cache

from quantum.errors import Location, ModelError
from quantum.models.uml.xmi.nodes import NOT_MODEL, Node, Tree, is_uml_prefix, line_of, local

_SINGLE = (
    "name", "kind", "aggregation", "default", "lower", "upper", "direction", "isAbstract", "isBehavior", "isConjugated",
    "isDerived", "isNavigable", "isRelative", "isStatic", "isConjugate", "isWired", "isPublish", "registrationOverride",
)  # fmt: skip
_REFERENCES = (
    "source", "target", "type", "association", "general", "classifierBehavior", "submachine", "event", "signal",
    "operation", "port", "method", "role", "partWithPort", "memberEnd", "navigableOwnedEnd", "client", "supplier",
    "instance", "extendedStateMachine", "extendedRegion", "redefinedBehavior", "redefinedState", "redefinedVertex",
    "redefinedTransition", "redefinedProperty", "redefinedPort", "redefinedOperation", "redefinedConnector",
)  # fmt: skip
_CODE_OR_REFERENCES = ("guard", "effect", "entry", "exit", "doActivity", "trigger", "deferrableTrigger")
# The tags of all other stereotypes may have several values, and are read in both spellings.
_PORT_STEREOTYPES = ("FlowPort", "FlowProperty", "RTPort")


def write_as_attributes(tree: Tree) -> None:
    """Turns `<kind>internal</kind>` into `kind="internal"`."""
    ids = cache(tree.index)
    for node in list(tree.root.iter(*_SINGLE, *_REFERENCES, *_CODE_OR_REFERENCES)):
        owner, feature, value = node.getparent(), str(node.tag), (node.text or "").strip()
        has_attributes = any(
            not name.startswith("{") or name in (tree.ID, tree.IDREF) for name in map(str, node.attrib)
        )
        if owner is None or not value or len(node) or has_attributes or not _is_uml(tree, owner):
            continue
        if feature in _CODE_OR_REFERENCES and value not in ids():
            continue
        earlier = owner.get(feature, "")
        if feature in _SINGLE and earlier not in ("", value):
            message = f"its {feature} is written twice, as '{earlier}' and as '{value}'; keep one"
            raise ModelError(message, Location(tree.file, line_of(node), tree.metaclass(owner) or local(owner)))
        owner.set(feature, value if earlier in ("", value) else f"{earlier} {value}")
        owner.remove(node)


def _is_uml(tree: Tree, node: Node) -> bool:
    if local(node) in _PORT_STEREOTYPES:
        return True
    for outer in (node, *node.iterancestors()):
        if str(outer.tag).endswith(NOT_MODEL):
            return False
        if is_uml_prefix(outer.prefix):
            return True
        if outer.prefix and outer is not tree.root:
            return False
    return False
