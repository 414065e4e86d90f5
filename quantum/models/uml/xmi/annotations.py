"""Finds the applications of the profile's stereotypes, by name and whatever their namespace."""

from __future__ import annotations

from collections import defaultdict

from quantum.errors import Diagnostics, Location, suggestion
from quantum.models.uml import profile
from quantum.models.uml.model import Annotation
from quantum.models.uml.xmi.definitions import Definition, Definitions
from quantum.models.uml.xmi.document import Document, Target, Workspace
from quantum.models.uml.xmi.nodes import PACKAGES, Node, children, content, line_of, local

_RULE = Definition(profile.STEREOTYPES["QUMPropagationRule"], {})
_MACHINE_TAGS = ("normalbehavior", "failurepatterns")
_SPELLINGS = {"normalbehaviour": "normalbehavior", "failurepattern": "failurepatterns"}


class Annotations:
    def __init__(self, workspace: Workspace, diagnostics: Diagnostics) -> None:
        self._workspace, self._diagnostics = workspace, diagnostics
        self._unclaimed: defaultdict[str, list[tuple[Document, Node, Definition]]] = defaultdict(list)
        self._definitions = Definitions(workspace)
        self._indexed = 0
        self._bases_seen: set[str] = set()

    def is_applied(self, key: str) -> bool:
        """Whether a stereotype is applied to the element with this key, whether or not it has been claimed."""
        self._index()
        return key in self._bases_seen

    def has(self, key: str) -> bool:
        self._index()
        return key in self._unclaimed

    def claim(self, key: str, metaclass: str, location: Location) -> tuple[Annotation, ...]:
        """The applications to an element that belong on that kind of element."""
        if self._indexed < len(self._workspace.documents):
            self._index()
        if key not in self._unclaimed:
            return ()
        claimed = []
        for document, node, definition in self._unclaimed.pop(key):
            if metaclass in definition.stereotype.metaclasses:
                claimed.append(
                    self._read(document, node, definition, Location(document.file, line_of(node), location.element))
                )
            else:
                self._unclaimed[key].append((document, node, definition))
        return tuple(claimed)

    def report_unclaimed(self) -> None:
        self._index()
        for document, node, definition in (
            application for applied in self._unclaimed.values() for application in applied
        ):
            base, belongs = self._bases(document, node)[0], " or ".join(definition.stereotype.metaclasses)
            label = (
                local(node) if base.node is None else f"{local(node)} on {base.document.location(base.node).element}"
            )
            message = f"the stereotype has no meaning on this element; apply it to a {belongs}"
            self._diagnostics.error(message, document.location(node, label))

    def _index(self) -> None:
        documents = self._workspace.documents
        while self._indexed < len(documents):
            first = self._indexed
            while self._indexed < len(documents):
                self._load_profiles(documents[self._indexed])
                self._indexed += 1
            for document in documents[first : self._indexed]:
                for node in document.applications:
                    self._add(document, node)

    def _load_profiles(self, document: Document) -> None:
        self._definitions.add(document)
        for metaclass, package in document.elements:
            for application in children(package, "profileApplication") if metaclass in PACKAGES else ():
                self._workspace.targets(document, application, "appliedProfile")

    def _bases(self, document: Document, node: Node) -> list[Target]:
        features = {name for name in (*node.keys(), *map(local, node[:])) if name[:5] == "base_"}
        return [target for feature in sorted(features) for target in self._workspace.targets(document, node, feature)]

    def _add(self, document: Document, node: Node) -> None:
        def refuse(message: str) -> None:
            self._diagnostics.error(message, document.location(node, name))

        name = local(node)
        if (definition := self._definitions.of(name)) is None:
            if name[:3].casefold() == "qum":
                refuse(f"unknown stereotype '{name}'{suggestion(name, profile.STEREOTYPES)}")
            return
        # The base can be another application, such as SysML's Block, which stands for its own base.
        bases = {
            inner.key: inner
            for base in self._bases(document, node)
            for inner in (base.node is not None and base.node.prefix and self._bases(base.document, base.node))
            or [base]
        }
        if not bases and not self._is_listed_rule(document, node):
            refuse("the stereotype is applied to nothing; apply it to an element or delete it")
        for key, base in bases.items():
            if base.node is None:
                refuse(f"the stereotype's base {base.missing}")
            else:
                self._unclaimed[key].append((document, node, definition))
                self._bases_seen.add(key)

    def _is_listed_rule(self, document: Document, node: Node) -> bool:
        return any(target.node is node for other in document.applications for target in self._rules(document, other))

    def _rules(self, document: Document, node: Node) -> list[Target]:
        """Rules that are elements of their own: nested, or referred to by id."""
        nested = [Target("", document, child) for child in node if local(child).casefold() == "qumpropagationrule"]
        listed = self._workspace.targets(document, node, "rules") if "->" not in node.get("rules", "") else ()
        return nested + [rule for rule in listed if rule.node is not None and (len(rule.node) or len(rule.node.attrib))]

    def _read(self, document: Document, node: Node, definition: Definition, location: Location) -> Annotation:
        stereotype = definition.stereotype
        rules = self._rules(document, node) if stereotype.name == "QUMFailurePropagation" else []
        written = [(name, value) for name, value in node.items() if not name.startswith(("{", "base_", "__"))]
        written += [
            (local(nested_tag), nested_tag.get("href") or nested_tag.get(document.IDREF) or content(nested_tag))
            for nested_tag in node[:]
            if local(nested_tag) not in ("", "Extension")
        ]
        known = profile.TAG_NAMES[stereotype.name]
        tags: defaultdict[str, list[str]] = defaultdict(list)
        for name, value in written:
            tag, value = _SPELLINGS.get(name.casefold(), name.casefold()), value.strip()
            is_nested_rule = rules and tag in ("rules", "qumpropagationrule") and "->" not in value
            if not value or name.startswith(("base_", "__")) or is_nested_rule:
                continue
            if tag in known:
                tags[tag] += self._machines(document, value, location) if tag in _MACHINE_TAGS else [value]
            elif tag not in definition.defaults:
                near = suggestion(name, known.values())
                self._diagnostics.warn(
                    f"{stereotype.name} has no tag '{name}', so its value is not used{near}", location
                )
        for tag, value in definition.defaults.items():
            rivals = {"rate", "probability"} if tag in ("rate", "probability") else {tag}
            if value and tag in known and rivals.isdisjoint(tags):
                tags[tag] = [value]
        nested = tuple(self._read(rule.document, rule.node, _RULE, location) for rule in rules if rule.node is not None)
        return Annotation(stereotype.name, {tag: tuple(values) for tag, values in tags.items()}, location, nested)

    def _machines(self, document: Document, value: str, location: Location) -> list[str]:
        """The machines that a tag names: references become keys, and names stay as they are."""
        words = [value] if value in document.by_id else value.split()
        if all(word in document.by_id for word in words):
            return [document.key(document.by_id[word]) for word in words]
        if "#" not in value:
            return [value]
        hrefs = words if all("#" in word for word in words) else value.split(";")
        targets = [self._workspace.follow(document, href.strip(" ;")) for href in hrefs if href.strip()]
        for target in targets:
            if target.node is None:
                self._diagnostics.error(f"a state machine's tag {target.missing}", location)
        return [target.key for target in targets if target.node is not None]
