"""An XMI tree, and the ways in which XMI spells a type, a name and a text."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count

from lxml import etree

from quantum.errors import Location, Problem

Node = etree._Element

PACKAGES = ("Model", "Package")
CLASSES = ("Class", "Component", "Interface", "AssociationClass", "Actor", "Node", "Device")
DEPENDENCIES = ("Dependency", "Usage", "Abstraction", "Realization")
MACHINES = ("StateMachine", "ProtocolStateMachine")
RESULTS_PACKAGE = "QuantUM results"

MEMBERS = frozenset(("packagedElement", "nestedClassifier", "ownedMember", "ownedRule"))
"""Features whose elements are read wherever they lie."""
CONTAINMENTS = MEMBERS | {
    "ownedBehavior", "region", "subvertex", "transition", "connectionPoint", "connection", "ownedAttribute",
    "ownedPort", "ownedOperation", "ownedParameter", "ownedConnector", "end", "generalization", "ownedLiteral",
}  # fmt: skip
"""Features that own their elements, which a file can keep elsewhere and refer to."""

# Attributes that a dialect puts on the nodes that it makes or rewrites.
LINE = "__line"
IMPLIED = "__implied"
"""On a state or transition that the file does not define as one, so that counts leave it out."""
LIBRARY = "__library"
"""On a package of the tool's own, which only supplies types."""

_XSI_TYPE = "{http://www.w3.org/2001/XMLSchema-instance}type"
# What a feature holds where xmi:type is left out.
_IMPLIED_TYPES = {
    "region": "Region", "transition": "Transition", "trigger": "Trigger", "deferrableTrigger": "Trigger",
    "ownedAttribute": "Property", "ownedEnd": "Property", "ownedOperation": "Operation", "ownedRule": "Constraint",
    "ownedLiteral": "EnumerationLiteral", "connectionPoint": "Pseudostate", "connection": "ConnectionPointReference",
    "guard": "Constraint", "generalization": "Generalization", "ownedStereotype": "Stereotype",
    "ownedPort": "Port",
}  # fmt: skip
NOT_MODEL = ("}Extension", "eAnnotations", "}Documentation")


def local(node: Node) -> str:
    tag = node.tag
    return tag.rpartition("}")[2] if isinstance(tag, str) else ""


def is_uml_prefix(prefix: str | None) -> bool:
    """Whether the prefix is that of UML itself, such as `uml` or `UML2`, and not of a profile like `UMLRealTime`."""
    return prefix is not None and prefix.lower().rstrip("0123456789_.-") == "uml"


def children(node: Node, *features: str) -> list[Node]:
    """The node's children in these features, which have no namespace.

    In lxml a slice is several times as fast as an iterator.
    """
    return [nested for nested in node[:] if nested.tag in features]


def child(node: Node, feature: str) -> Node | None:
    for nested in node[:]:
        if nested.tag == feature:
            return nested
    return None


def text(node: Node, feature: str) -> str:
    """The feature's text, from an attribute or a child element. Of several, the first that is not empty counts."""
    if value := node.get(feature, "").strip():
        return value
    for nested in node[:]:
        if nested.tag == feature and (value := content(nested).strip()):
            return value
    return ""


def content(node: Node) -> str:
    return "".join(node.itertext()) if len(node) else node.text or ""


def name_of(node: Node) -> str:
    return " ".join(node.get("name", "").split())


def qualified_name(node: Node) -> str:
    return "::".join(filter(None, map(name_of, [*reversed(list(node.iterancestors())), node])))


def line_of(node: Node) -> int:
    return int(line) if (line := node.get(LINE)) and line.isdecimal() else node.sourceline or 0


def detach(node: Node) -> None:
    if (parent := node.getparent()) is not None:
        parent.remove(node)


class Tree:
    def __init__(self, root: Node, file: str) -> None:
        self.root, self.file = root, file
        self.warnings: list[Problem] = []
        namespace = root.nsmap.get("xmi") or next((uri for uri in root.nsmap.values() if "XMI" in uri), "")
        self.xmi = f"{{{namespace}}}" if namespace else ""
        self.ID, self.IDREF, self.TYPE = (f"{self.xmi}{name}" for name in ("id", "idref", "type"))
        self._numbers = count(1)

    def id(self, node: Node) -> str:
        return node.get(self.ID, "")

    def metaclass(self, node: Node) -> str:
        if declared := node.get(self.TYPE) or node.get(_XSI_TYPE):
            return declared.rpartition(":")[2]
        return local(node) if is_uml_prefix(node.prefix) else _IMPLIED_TYPES.get(str(node.tag), "")

    def is_reference(self, node: Node) -> bool:
        return not node.get(self.ID) and bool(node.get("href") or node.get(self.IDREF))

    def references(self, node: Node, feature: str) -> list[str]:
        """The ids within the file that the node's feature refers to."""
        return [
            *node.get(feature, "").split(),
            *filter(None, (nested.get(self.IDREF) for nested in children(node, feature))),
        ]

    def is_model(self, node: Node) -> bool:
        """Whether the node is part of the model proper, and not a tool's bookkeeping or a reference."""
        return not str(node.tag).endswith(NOT_MODEL) and not self.is_reference(node)

    def definitions(self) -> Iterator[Node]:
        walk = etree.iterwalk(self.root, events=("start",))
        for _, node in walk:
            if self.is_model(node):
                yield node
            else:
                walk.skip_subtree()

    def index(self) -> dict[str, Node]:
        """The nodes by their ids. Where an id repeats, the first node counts."""
        found: dict[str, Node] = {}
        for node in self.definitions():
            if identity := node.get(self.ID):
                found.setdefault(identity, node)
        return found

    def add(self, parent: Node, feature: str, metaclass: str, origin: Node, /, **values: str) -> Node:
        """An element that the tool leaves implied or spells otherwise. Messages about it point to its origin."""
        identity = {self.TYPE: f"uml:{metaclass}", self.ID: f"__{next(self._numbers)}", LINE: str(line_of(origin))}
        node: Node = etree.SubElement(
            parent, feature, identity | {name: value for name, value in values.items() if value}
        )
        return node

    def warn(self, message: str, node: Node) -> None:
        label = f"{self.metaclass(node) or local(node)} {repr(name_of(node)) if name_of(node) else self.id(node)}"
        self.warnings.append(Problem(message, Location(self.file, line_of(node), label.strip())))
