"""Adds UML elements to a document, in its own namespaces and with its tool's habits."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from lxml import etree

from quantum.models.uml.xmi.dialects import Tool
from quantum.models.uml.xmi.document import Document
from quantum.models.uml.xmi.nodes import Node
from quantum.outputs.ids import Ids

_BODY_AS_ATTRIBUTE = (Tool.ENTERPRISE_ARCHITECT, Tool.MAGICDRAW, Tool.VISUAL_PARADIGM, Tool.STARUML)
_LISTS = ("covered", "coveredBy", "memberEnd", "annotatedElement")
_FIGURE = re.compile(r"(?<![\w\[.])\d+([.,]\d+)*(e[-+]?\d+)?")


def remove(node: Node) -> None:
    parent, previous = node.getparent(), node.getprevious()
    assert parent is not None
    if previous is not None:
        previous.tail = node.tail
    parent.remove(node)


def indent(node: Node) -> None:
    """Indents a node that was appended to its parent."""
    level, previous = len(list(node.iterancestors())), node.getprevious()
    etree.indent(node, level=level)
    if previous is not None:
        node.tail, previous.tail = previous.tail, "\n" + "  " * level


class Writer:
    def __init__(self, document: Document, address_of: Callable[[Path], str], model: str) -> None:
        self.document, self._address_of, self._model = document, address_of, model
        declared = document.top.get(document.TYPE, "").partition(":")[0]
        self._uml = declared or document.top.prefix or "uml"
        # An element that the user has moved out of earlier results still has its id.
        self._ids = Ids(node.get(document.ID, "") for node in document.top.iter("{*}*"))
        self._written: set[Node] = set()

    def new_id(self, scope: Node, metaclass: str, *meaning: str) -> str:
        """`meaning` tells the element from the others of its metaclass in `scope`."""
        outer = self.document.id(scope) if scope in self._written else self._model
        if self.document.tool is Tool.ENTERPRISE_ARCHITECT:
            return self._ids.new(outer, metaclass, *meaning, guid_prefix="EAPK_" if metaclass == "Package" else "EAID_")
        return self._ids.new(outer, metaclass, *meaning)

    def add(
        self,
        parent: Node,
        feature: str,
        metaclass: str,
        *,
        meaning: Sequence[str] = (),
        scope: Node | None = None,
        **values: str | Node | list[Node],
    ) -> Node:
        """Adds an element. The value of a feature is text, or the elements that the feature refers to.

        The id follows from `meaning` within `scope`, which by default are the name and the parent.
        """
        document = self.document
        if feature == "packagedElement" and document.tool is Tool.VISUAL_PARADIGM:
            feature = "ownedMember"
        meaning = meaning or [str(values.get("name", ""))]
        identity = self.new_id(parent if scope is None else scope, metaclass, *meaning)
        node: Node = etree.SubElement(
            parent, feature, {document.TYPE: f"{self._uml}:{metaclass}", document.ID: identity}
        )
        self._written.add(node)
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
        """A remark stays the same element when only its figures change."""
        wording = _FIGURE.sub("#", text)
        self._body(self.add(parent, "ownedComment", "Comment", meaning=[wording], annotatedElement=parent), text)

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
