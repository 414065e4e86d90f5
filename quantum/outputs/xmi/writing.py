"""Adds UML elements to a document, in its own namespaces and with its tool's habits."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from pathlib import Path

from lxml import etree

from quantum.models.uml.xmi.dialects import Tool
from quantum.models.uml.xmi.document import Document
from quantum.models.uml.xmi.nodes import Node

ID_PREFIX = "_quantum_"

_BODY_AS_ATTRIBUTE = (Tool.ENTERPRISE_ARCHITECT, Tool.MAGICDRAW, Tool.VISUAL_PARADIGM, Tool.STARUML)
_LISTS = ("covered", "coveredBy", "memberEnd", "annotatedElement")


def guid(seed: str) -> str:
    digits = hashlib.sha256(seed.encode()).hexdigest().upper()
    return "-".join((digits[:8], digits[8:12], digits[12:16], digits[16:20], digits[20:32]))


def remove(node: Node) -> None:
    parent, previous = node.getparent(), node.getprevious()
    assert parent is not None
    if previous is not None:
        previous.tail = node.tail
    parent.remove(node)


def indent(node: Node) -> None:
    """Of a node that was appended to its parent."""
    level, previous = len(list(node.iterancestors())), node.getprevious()
    etree.indent(node, level=level)
    if previous is not None:
        node.tail, previous.tail = previous.tail, "\n" + "  " * level


class Writer:
    def __init__(self, document: Document, address_of: Callable[[Path], str], model: str) -> None:
        self.document, self._address_of, self._model = document, address_of, model
        declared = document.top.get(document.TYPE, "").partition(":")[0]
        self._uml = declared or document.top.prefix or "uml"
        self._scope, self._count = "", 0

    def begin(self, scope: str) -> None:
        """Ids depend on the model and the scope alone, so they last from one analysis to the next."""
        self._scope, self._count = hashlib.sha256(f"{self._model} {scope}".encode()).hexdigest()[:10], 0

    def new_id(self, metaclass: str = "") -> str:
        self._count += 1
        if self.document.tool is Tool.ENTERPRISE_ARCHITECT:
            return ("EAPK_" if metaclass == "Package" else "EAID_") + guid(f"{self._scope} {self._count}").replace(
                "-", "_"
            )
        return f"{ID_PREFIX}{self._scope}_{self._count}"

    def add(self, parent: Node, feature: str, metaclass: str, **values: str | Node | list[Node]) -> Node:
        """A value is text, or the elements that the feature refers to."""
        document = self.document
        if feature == "packagedElement" and document.tool is Tool.VISUAL_PARADIGM:
            feature = "ownedMember"
        identity = {document.TYPE: f"{self._uml}:{metaclass}", document.ID: self.new_id(metaclass)}
        node: Node = etree.SubElement(parent, feature, identity)
        for name, value in values.items():
            if not isinstance(value, str):
                self.link(node, name, *(value if isinstance(value, list) else [value]))
            elif value:
                node.set(name, value)
        return node

    def link(self, node: Node, feature: str, *targets: Node) -> None:
        self._set_ids(node, feature, [self.document.id(target) for target in targets])

    def _set_ids(self, node: Node, feature: str, ids: list[str]) -> None:
        tool = self.document.tool
        is_list = feature in _LISTS and not self.document.metaclass(node).endswith("OccurrenceSpecification")
        if (is_list and tool in _BODY_AS_ATTRIBUTE) or (feature == "type" and tool is Tool.ENTERPRISE_ARCHITECT):
            for identity in ids:
                etree.SubElement(node, feature, {self.document.IDREF: identity})
        else:
            node.set(feature, " ".join(ids))

    def _body(self, node: Node, text: str) -> None:
        if self.document.tool in _BODY_AS_ATTRIBUTE:
            node.set("body", text)
        else:
            etree.SubElement(node, "body").text = text

    def comment(self, parent: Node, text: str) -> None:
        self._body(self.add(parent, "ownedComment", "Comment", annotatedElement=parent), text)

    def specification(self, constraint: Node, text: str) -> None:
        if self.document.tool in _BODY_AS_ATTRIBUTE:
            self._body(self.add(constraint, "specification", "OpaqueExpression"), text)
        else:
            self.add(constraint, "specification", "LiteralString", value=text)

    def can_refer_to(self, key: str) -> bool:
        is_elsewhere = "#" in key and not key.rpartition("#")[2].startswith(("/", "__"))
        return key in self.document.by_id or (is_elsewhere and bool(self.document.path.name))

    def refer(self, node: Node, feature: str, key: str, metaclass: str) -> None:
        """A reference to an element of the model, which may be in another file."""
        if key in self.document.by_id:
            self._set_ids(node, feature, [key])
        elif self.can_refer_to(key):
            path, _, identity = key.rpartition("#")
            href = f"{self._address_of(Path(path))}#{identity}"
            etree.SubElement(node, feature, {self.document.TYPE: f"{self._uml}:{metaclass}", "href": href})
