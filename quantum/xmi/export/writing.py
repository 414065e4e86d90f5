"""Adds UML elements to a document, in its own namespaces."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from pathlib import Path

from lxml import etree

from quantum.xmi.document import Document
from quantum.xmi.parsing import Node


class Writer:
    def __init__(self, document: Document, address_of: Callable[[Path], str]) -> None:
        self._document, self._address_of = document, address_of
        declared = document.top.get(f"{document.xmi}type", "").partition(":")[0]
        self._uml = declared or document.top.prefix or "uml"
        self._scope, self._count = "", 0

    def begin(self, scope: str) -> None:
        """Ids depend on the scope alone, so they last from one analysis to the next."""
        self._scope, self._count = hashlib.sha256(scope.encode()).hexdigest()[:10], 0

    def add(self, parent: Node, feature: str, metaclass: str, **values: str) -> Node:
        self._count += 1
        xmi = self._document.xmi
        identity = {f"{xmi}type": f"{self._uml}:{metaclass}", f"{xmi}id": f"_quantum_{self._scope}_{self._count}"}
        node: Node = etree.SubElement(parent, feature, identity | {name: text for name, text in values.items() if text})
        return node

    def id(self, *nodes: Node) -> str:
        return " ".join(node.get(f"{self._document.xmi}id", "") for node in nodes)

    def comment(self, parent: Node, text: str) -> None:
        etree.SubElement(
            self.add(parent, "ownedComment", "Comment", annotatedElement=self.id(parent)), "body"
        ).text = text

    def can_refer_to(self, key: str) -> bool:
        return key in self._document.by_id or ("#" in key and not key.rpartition("#")[2].startswith("/"))

    def refer(self, node: Node, feature: str, key: str, metaclass: str) -> None:
        """A reference to an element of the model, which may be in another file."""
        if key in self._document.by_id:
            node.set(feature, key)
        elif self.can_refer_to(key):
            path, _, identity = key.rpartition("#")
            href = f"{self._address_of(Path(path))}#{identity}"
            etree.SubElement(node, feature, {f"{self._document.xmi}type": f"{self._uml}:{metaclass}", "href": href})
