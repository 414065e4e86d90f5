"""XMI files as indexed trees, and the references within and between them."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import unquote

from quantum import files
from quantum.errors import Location, ModelError
from quantum.files import read_bytes
from quantum.formats.archives import is_archive
from quantum.formats.safe_xml import parse_xml
from quantum.models.uml.xmi import nodes
from quantum.models.uml.xmi.dialects import normalised, recognise
from quantum.models.uml.xmi.dialects.uml1 import is_uml1
from quantum.models.uml.xmi.nodes import (
    CLASSES,
    CONTAINMENTS,
    DEPENDENCIES,
    LIBRARY,
    MACHINES,
    NOT_MODEL,
    PACKAGES,
    Node,
    Tree,
    children,
    is_uml_prefix,
    line_of,
    local,
    name_of,
    text,
)
from quantum.models.uml.xmi.projects import parse_project

RESULTS_PACKAGE = nodes.RESULTS_PACKAGE
RESULTS_NOTE = "Written by QuantUM. Each analysis replaces this package, and none reads it."
MAX_FILES = 500

# Nothing that is read refers to these, and they are half of a typical file.
_LEAVES = frozenset(
    ("body", "language", "specification", "defaultValue", "lowerValue", "upperValue", "fragment", "message")
)
_OWNERS = (*CLASSES, *MACHINES, "State")
_READ_ON_THEIR_OWN = {
    *PACKAGES,
    *CLASSES,
    *MACHINES,
    *DEPENDENCIES,
    "Enumeration",
    "Association",
    "Constraint",
    "Signal",
    "Interaction",
}


def is_results_package(node: Node) -> bool:
    comments = children(node, "ownedComment") if node.get("name") == RESULTS_PACKAGE else []
    return any(text(comment, "body") == RESULTS_NOTE for comment in comments)


def label_of(metaclass: str, name: str, identity: str) -> str:
    """How messages name an element. Ids that a dialect made up mean nothing to the user."""
    if name:
        return f"{metaclass} '{name}'"
    return f"{metaclass} {identity}" if identity and not identity.startswith("__") else metaclass


def _address(href: str) -> str:
    return unquote(href.partition("#")[0], errors="surrogateescape").replace("\\", "/")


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


class Document(Tree):
    """A file as plain UML 2 or, to be written again, just `as_written`."""

    def __init__(self, path: Path, data: bytes, prefix: str = "", as_written: bool = False) -> None:
        self.path, self.data, self.prefix = path, data, prefix
        name = str(path)
        tree = Tree(
            parse_project(data, name) if is_archive(data) else parse_xml(data, name, as_written).getroot(), name
        )
        self.tool = recognise(tree)
        self.is_writable = not (is_archive(data) or is_uml1(tree.root))
        tree = tree if as_written else normalised(tree, self.tool)
        super().__init__(tree.root, name)
        self.warnings = tree.warnings
        self.by_id: dict[str, Node] = {}
        self.elements: list[tuple[str, Node]] = []
        """The elements that the reader starts from, with their metaclasses, in document order."""
        self.stereotypes: list[Node] = []
        self.applications: list[Node] = []
        self.duplicates: list[Node] = []
        self.results: list[Node] = []
        """Packages that an earlier analysis wrote."""
        self._owners: dict[Node, str] = {}
        self._applied: dict[str, list[Node]] | None = None
        self.strays: list[Node] = []
        """Transitions that lie in no region, and whose source does not either."""
        self.holders: dict[Node, dict[str, None]] = {}
        """Elements that refer to what they own, with the features in which they do."""
        self.containers: dict[Node, tuple[Document, Node]] = {}
        """The owners of the elements that are owned by such a reference."""
        self.applied_elsewhere: dict[Node, list[Node]] = {}
        """The stereotype applications that stayed in the owner's file."""
        self._index(self.root, is_library=False)
        self.strays = [node for node in self.strays if not (as_written or self._move_to_its_source(node))]

    def _move_to_its_source(self, transition: Node) -> bool:
        sources = [self.by_id[key] for key in self.references(transition, "source") if key in self.by_id]
        region = next((region for source in sources for region in source.iterancestors("region")), None)
        if region is not None:
            transition.tag = "transition"
            region.append(transition)
        return region is not None

    def _index(self, start: Node, is_library: bool) -> None:
        by_id, pending = self.by_id, [start]
        while pending:
            node = pending.pop()
            tag = node.tag
            if tag in _LEAVES or not isinstance(tag, str) or tag.endswith(NOT_MODEL):
                continue
            identity = node.get(self.ID)
            if (not identity and self.is_reference(node)) or (tag in CONTAINMENTS and node.get("href")):
                if tag in CONTAINMENTS and not is_library and (holder := node.getparent()) is not None:
                    self.holders.setdefault(holder, {})[tag] = None
                continue
            metaclass = self.metaclass(node)
            if not is_library and (metaclass == "Profile" or (metaclass == "Model" and node.get(LIBRARY))):
                self._index(node, is_library=True)
                continue
            if metaclass == "Package" and is_results_package(node):
                self.results.append(node)
                continue
            if identity and by_id.setdefault(identity, node) is not node:
                self.duplicates.append(node)
            if metaclass in _READ_ON_THEIR_OWN and not is_library:
                self.elements.append((metaclass, node))
            elif metaclass == "Transition":
                parent = node.getparent()
                if not is_library and (tag != "transition" or parent is None or not self._is_region(parent)):
                    self.strays.append(node)
            elif metaclass == "Stereotype":
                self.stereotypes.append(node)
            elif tag[0] in "{Qq" and self._is_application(node):
                self.applications.append(node)
                continue
            if not (is_library or CONTAINMENTS.isdisjoint(node.keys())):
                self.holders.setdefault(node, {}).update(dict.fromkeys(sorted(CONTAINMENTS.intersection(node.keys()))))
            pending += node[::-1]

    def _is_region(self, node: Node) -> bool:
        return node.tag == "region" or (is_uml_prefix(node.prefix) and local(node) == "Region")

    def container(self, node: Node) -> tuple[Document, Node] | None:
        """The element that owns the node, in this file or another."""
        parent = node.getparent()
        return self.containers.get(node) or (None if parent is None else (self, parent))

    def ancestors(self, node: Node) -> Iterator[tuple[Document, Node]]:
        outer = self.container(node)
        while outer:
            yield outer
            outer = outer[0].container(outer[1])

    def owner_key(self, node: Node) -> str:
        outer = self.container(node)
        return outer[0].key(outer[1]) if outer else ""

    def qualified_name(self, node: Node) -> str:
        outwards = [node, *(outer for _, outer in self.ancestors(node))]
        return "::".join(filter(None, map(name_of, reversed(outwards))))

    def _is_application(self, node: Node) -> bool:
        tag = str(node.tag)
        if tag[0] != "{":
            return tag[:3].casefold() == "qum"
        return node is not self.root and not tag.startswith(self.xmi) and not is_uml_prefix(node.prefix)

    def applied_to(self, node: Node) -> list[Node]:
        """The applications to an element of stereotypes from other profiles, such as SysML and UML-RT."""
        if self._applied is None:
            self._applied = {}
            for application in self.applications:
                if local(application)[:3] != "QUM":
                    features = {name for name in (*application.keys(), *map(local, application)) if name[:5] == "base_"}
                    for base in (key for feature in features for key in self.references(application, feature)):
                        self._applied.setdefault(base, []).append(application)
        return self._applied.get(self.id(node), []) + self.applied_elsewhere.get(node, [])

    @property
    def top(self) -> Node:
        """The outermost package."""
        for metaclass, node in self.elements:
            if metaclass in PACKAGES:
                return node
        message = f"no UML model is in this XML file, whose root is <{local(self.root)}>; export the model as XMI"
        if self.stereotypes:
            message = "this is a profile, not a model; name the model that it is applied to"
        raise ModelError(message, Location(self.file, self.root.sourceline or 0))

    def key(self, node: Node) -> str:
        """An id that is unique across files. In the file that the user named it is the xmi:id."""
        return self.prefix + (node.get(self.ID) or node.getroottree().getpath(node))

    def owners(self, node: Node) -> str:
        """The names of the classes, machines and states from the outermost down to this one."""
        if node not in self._owners:
            outwards = [(self, node), *self.ancestors(node)]
            names = [name_of(outer) for document, outer in reversed(outwards) if document.metaclass(outer) in _OWNERS]
            self._owners[node] = ".".join(filter(None, names))
        return self._owners[node]

    def location(self, node: Node, label: str = "") -> Location:
        label = label or label_of(self.metaclass(node) or local(node), name_of(node), self.id(node))
        outer = self.container(node)
        owners = outer[0].owners(outer[1]) if outer else ""
        return Location(self.file, line_of(node), f"{label} in {owners}" if owners else label)


@dataclass(slots=True)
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
        """The target's name. A library's ids are often names, and some tools append the name to the id."""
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
    _followed: dict[tuple[Document, str], Target] = field(default_factory=dict)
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
        if (document, href) not in self._followed:
            self._followed[document, href] = self._resolve(document, href)
        return self._followed[document, href]

    def _resolve(self, document: Document, href: str) -> Target:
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

    def targets(self, document: Document, node: Node, feature: str) -> list[Target]:
        """A reference is an attribute of ids, or children with an idref or an href. Other children are themselves."""
        found = []
        if (listed := node.get(feature)) in document.by_id:
            found.append(Target(listed, document, document.by_id[listed]))
        elif listed:
            for identity in listed.split():
                if "#" in identity and identity not in document.by_id:
                    found.append(self.follow(document, identity))
                # EMF writes a type such as uml:Class before an href.
                elif ":" not in identity or identity in document.by_id or "#" not in listed:
                    found.append(Target(identity, document, document.by_id.get(identity)))
        for nested in node[:]:
            if nested.tag != feature:
                continue
            if href := nested.get("href"):
                found.append(self.follow(document, href))
            elif document.is_reference(nested):
                found.append(
                    Target(nested.get(document.IDREF, ""), document, document.by_id.get(nested.get(document.IDREF, "")))
                )
            elif all(known.node is not nested for known in found):
                found.append(Target("", document, nested))
        return found
