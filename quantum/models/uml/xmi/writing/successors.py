"""Leads references to earlier results with other ids, such as those of 0.2.0, to the elements that replace them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

from quantum.models.uml.xmi.document import Document
from quantum.models.uml.xmi.nodes import Node, children
from quantum.models.uml.xmi.writing.fault_trees import GATE_NAMES
from quantum.outputs.ids import guid
from quantum.results.fault_tree import EventKind, GateKind

_NAMED_BY_RANK = (EventKind.INTERMEDIATE.value, *GATE_NAMES.values())
# What these stand for cannot be told from the file.
_UNKNOWN = ("ownedComment", "fragment", "message")
# Far more than a tree of ours has. The user may have edited the package into a cycle.
_MAX_DEPTH = 20


def successors(document: Document, earlier: Sequence[Node], package: Node) -> dict[str, str]:
    """Each id that is gone, with the new id of the same element. An element that is in doubt is left out."""
    present = {document.id(node) for node in package.iter("{*}*")}
    found: dict[str, str] = {}
    for old in earlier:
        if document.id(old) not in present:
            before, after = _Contents(document, old).ids(), _Contents(document, package).ids()
            found |= {before[content]: after[content] for content in before.keys() & after.keys()}
    return found


def follow(root: Node, new_ids: Mapping[str, str]) -> None:
    """Changes the references at and below `root`, which are ids or addresses that end in one."""
    if not new_ids:
        return
    for node in root.iter("{*}*"):
        for name, value in node.items():
            words = [word.rpartition("#") for word in value.split(" ")]
            node.set(name, " ".join(file + mark + new_ids.get(key, key) for file, mark, key in words))


class _Contents:
    """Recognises the elements of a results package by what they hold, without their ids and ranks."""

    def __init__(self, document: Document, package: Node) -> None:
        self._document = document
        self._nodes = {document.id(node): node for node in package.iter("{*}*") if document.id(node)}
        self._known = {package: "results"}

    def ids(self) -> dict[str, str]:
        alike = defaultdict(list)
        for identity, node in self._nodes.items():
            if not any(outer.tag in _UNKNOWN for outer in (node, *node.iterancestors())):
                alike[self._content(node, 0)].append(identity)
        return {content: ids[0] for content, ids in alike.items() if len(ids) == 1}

    def _targets(self, nodes: Sequence[Node], feature: str) -> list[Node]:
        keys = [key for node in nodes for key in self._document.references(node, feature)]
        return [self._nodes[key] for key in keys if key in self._nodes]

    def _content(self, node: Node, depth: int) -> str:
        if node not in self._known:
            self._known[node] = self._document.id(node)
            if depth < _MAX_DEPTH:
                self._known[node] = guid(repr(self._describe(node, depth + 1)))
        return self._known[node]

    def _describe(self, node: Node, depth: int) -> list[str]:
        parent, metaclass = node.getparent(), self._document.metaclass(node)
        assert parent is not None
        kinds = [general.get("name", "") for general in self._targets(children(node, "generalization"), "general")]
        if any(kind in _NAMED_BY_RANK for kind in kinds):
            parts = self._targets(children(node, "ownedAttribute"), "type")
        elif metaclass == "Association":
            parts = self._targets(self._targets([node], "memberEnd"), "type")
        elif self._targets([node], "association"):
            parts = self._targets([node], "type")
        else:
            return [self._content(parent, depth), metaclass, *kinds, node.get("name", "")]
        contents = [self._content(part, depth) for part in parts if self._document.metaclass(part) == "Class"]
        is_ordered = GATE_NAMES[GateKind.PAND] in kinds
        return [self._content(parent, depth), metaclass, *kinds, *(contents if is_ordered else sorted(contents))]
