"""XMI files as indexed trees, and the references within and between them."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote

from lxml import etree

from quantum import files
from quantum.errors import Location, ModelError
from quantum.xmi.parsing import Node, parse_xml, read_bytes

RESULTS_PACKAGE = "QuantUM results"
RESULTS_NOTE = "Written by QuantUM. Each analysis replaces this package, and none reads it."
MAX_FILES = 500

# What a feature holds where xmi:type is left out.
_IMPLIED = {
    "region": "Region", "transition": "Transition", "trigger": "Trigger", "deferrableTrigger": "Trigger",
    "ownedAttribute": "Property", "ownedEnd": "Property", "ownedOperation": "Operation", "ownedRule": "Constraint",
    "ownedLiteral": "EnumerationLiteral", "connectionPoint": "Pseudostate", "connection": "ConnectionPointReference",
    "guard": "Constraint", "generalization": "Generalization",
}  # fmt: skip
_NOT_MODEL = ("Extension", "eAnnotations", "Documentation")


def local(node: Node) -> str:
    return node.tag.rpartition("}")[2] if isinstance(node.tag, str) else ""


def children(node: Node, *features: str) -> list[Node]:
    return [child for child in node if local(child) in features]


def texts(node: Node, feature: str) -> list[str]:
    """Text is an attribute or any number of child elements."""
    found = [node.get(feature), *("".join(child.itertext()) for child in children(node, feature))]
    return [value.strip() for value in found if value and value.strip()]


def text(node: Node, feature: str) -> str:
    return next(iter(texts(node, feature)), "")


def name_of(node: Node) -> str:
    return " ".join((node.get("name") or text(node, "name")).split())


def is_results_package(node: Node) -> bool:
    comments = children(node, "ownedComment") if node.get("name") == RESULTS_PACKAGE else []
    return any(text(comment, "body") == RESULTS_NOTE for comment in comments)


def _address(href: str) -> str:
    return unquote(href.partition("#")[0]).replace("\\", "/")


def is_relative(href: str) -> bool:
    return not re.match(r"/|[^/]*:", _address(href))


def local_file(href: str, base: Path) -> Path | None:
    """The file that an href names, if it is on this machine. Nothing is ever fetched."""
    address = _address(href)
    if not address or "\0" in address or address.lower().startswith(("http:", "https:", "pathmap://uml_")):
        return None
    # Eclipse's own schemes and absolute paths mean nothing here, but the file often lies beside the model.
    path = Path(os.path.normpath(base.parent / (address if is_relative(href) else address.rpartition("/")[2])))
    try:
        return path if path.is_file() else None
    except OSError:
        return None


class Document:
    def __init__(self, path: Path, data: bytes, prefix: str) -> None:
        self.path, self.data, self._prefix = path, data, prefix
        self.root = parse_xml(data, str(path)).getroot()
        self.tool = "Papyrus"
        self.by_id: dict[str, Node] = {}
        self.elements: list[Node] = []
        """Definitions in the model proper, in document order."""
        self.applications: list[Node] = []
        self.duplicates: list[Node] = []
        self.results: list[Node] = []
        """Packages that an earlier analysis wrote."""
        namespace = self.root.nsmap.get("xmi") or next((uri for uri in self.root.nsmap.values() if "XMI" in uri), "")
        self.xmi = f"{{{namespace}}}" if namespace else ""
        self._index()

    def _index(self) -> None:
        id_key, idref_key = f"{self.xmi}id", f"{self.xmi}idref"
        walk = etree.iterwalk(self.root, events=("start",))
        for _, node in walk:
            tag = local(node)
            if tag in _NOT_MODEL or node.get("href") or node.get(idref_key):
                walk.skip_subtree()
            elif is_results_package(node):
                self.results.append(node)
                walk.skip_subtree()
            elif tag.casefold().startswith("qum"):
                self.applications.append(node)
                if identity := node.get(id_key):
                    self.by_id.setdefault(identity, node)
                walk.skip_subtree()
            elif (identity := node.get(id_key)) or self.metaclass(node):
                self.elements.append(node)
                if identity and self.by_id.setdefault(identity, node) is not node:
                    self.duplicates.append(node)

    @property
    def top(self) -> Node:
        """The outermost package."""
        for node in self.elements:
            if self.metaclass(node) in (*PACKAGES, "Profile"):
                return node
        message = f"no UML model is in this XML file, whose root is <{local(self.root)}>; export the model as XMI"
        raise ModelError(message, Location(str(self.path), self.root.sourceline or 0))

    def metaclass(self, node: Node) -> str:
        declared = node.get(f"{self.xmi}type") or node.get("{http://www.w3.org/2001/XMLSchema-instance}type")
        if declared:
            return declared.rpartition(":")[2]
        return local(node) if node.prefix and node.prefix.lower().startswith("uml") else _IMPLIED.get(local(node), "")

    def key(self, node: Node) -> str:
        """An id that is unique across files. In the file that the user named it is the xmi:id."""
        return self._prefix + (node.get(f"{self.xmi}id") or node.getroottree().getpath(node))

    def location(self, node: Node, label: str = "") -> Location:
        if not label:
            owners = [name_of(outer) for outer in node.iterancestors() if self.metaclass(outer) in OWNERS][::-1]
            kind, name = self.metaclass(node) or local(node), name_of(node)
            label = f"{kind} '{name}'" if name else f"{kind} {node.get(f'{self.xmi}id') or ''}".strip()
            label += f" in {'.'.join(filter(None, owners))}" if any(owners) else ""
        return Location(str(self.path), node.sourceline or 0, label)


PACKAGES = ("Model", "Package")
CLASSES = ("Class", "Component", "Interface", "AssociationClass", "Actor", "Node", "Device")
MACHINES = ("StateMachine", "ProtocolStateMachine")
OWNERS = (*CLASSES, *MACHINES, "State")


@dataclass(frozen=True)
class Target:
    """What a reference leads to. `node` is None if that cannot be found."""

    written: str
    document: Document
    node: Node | None = None
    is_external: bool = False

    @property
    def key(self) -> str:
        return "" if self.node is None else self.document.key(self.node)

    @property
    def name(self) -> str:
        """A library's ids are often names, and some tools append the name to the id."""
        if self.node is not None:
            return name_of(self.node)
        identity, _, hint = unquote(self.written.rpartition("#")[2]).partition("?")
        return (hint.rstrip("?") or identity).rpartition("/")[2]

    @property
    def missing(self) -> str:
        if self.is_external:
            return f"refers to '{self.written}', which is not there; put that file beside the model"
        return f"refers to '{self.written}', but no element has this xmi:id; repair it or export the model again"


@dataclass
class Workspace:
    """The named file and those that its references have led to."""

    documents: list[Document] = field(default_factory=list)
    _by_path: dict[Path, Document] = field(default_factory=dict)

    def load(self, path: Path) -> Document:
        real = Path(os.path.realpath(path))
        if real not in self._by_path:
            if len(self.documents) == MAX_FILES:
                raise ModelError(f"the model refers to more than {MAX_FILES} files", Location(str(path)))
            self._by_path[real] = Document(path, read_bytes(path), f"{path}#" if self.documents else "")
            self.documents.append(self._by_path[real])
        return self._by_path[real]

    def follow(self, document: Document, href: str) -> Target:
        address, _, fragment = href.partition("#")
        identity = unquote(fragment.partition("?")[0])
        if address:
            path = local_file(href, document.path)
            if path is None and address.rpartition("/")[2] == Path(files.PATTERN_LIBRARY).name:
                path = files.shipped(files.PATTERN_LIBRARY)
            if path is None:
                return Target(href, document, document.by_id.get(identity) if len(identity) > 20 else None, True)
            document = self.load(path)
        return Target(href, document, document.by_id.get(identity))

    def targets(self, document: Document, node: Node, feature: str) -> Iterator[Target]:
        """A reference is an attribute of ids, or children with an idref or an href. Other children are themselves."""
        if listed := node.get(feature, "").strip():
            for identity in [listed] if listed in document.by_id else listed.split():
                if "#" in identity and identity not in document.by_id:
                    yield self.follow(document, identity)
                elif (
                    ":" not in identity or identity in document.by_id or "#" not in listed
                ):  # else a type before an href
                    yield Target(identity, document, document.by_id.get(identity))
        for child in children(node, feature):
            if href := child.get("href"):
                yield self.follow(document, href)
            elif identity := child.get(f"{document.xmi}idref", ""):
                yield Target(identity, document, document.by_id.get(identity))
            else:
                yield Target("", document, child)
