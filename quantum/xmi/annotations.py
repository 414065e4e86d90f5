"""Finds the applications of the profile's stereotypes, by name and whatever their namespace."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from quantum.errors import Diagnostics, Location, suggestion
from quantum.uml import profile
from quantum.uml.model import Annotation
from quantum.xmi.definitions import Definition, Definitions
from quantum.xmi.document import Document, Target, Workspace
from quantum.xmi.nodes import PACKAGES, Node, children, local

_MACHINE_TAGS = ("normalbehavior", "failurepatterns")
_SPELLINGS = {"normalbehaviour": "normalbehavior", "failurepattern": "failurepatterns"}


class Annotations:
    def __init__(self, workspace: Workspace, diagnostics: Diagnostics) -> None:
        self._workspace, self._diagnostics = workspace, diagnostics
        self._unclaimed: defaultdict[str, list[Annotation]] = defaultdict(list)
        self._definitions = Definitions(workspace)
        self._indexed = 0

    def has(self, key: str) -> bool:
        self._index()
        return key in self._unclaimed

    def claim(self, key: str, metaclass: str, location: Location) -> tuple[Annotation, ...]:
        """The applications to an element that belong on that kind of element."""
        self._index()
        if not (applied := self._unclaimed.pop(key, None)):
            return ()
        if misplaced := [own for own in applied if metaclass not in profile.STEREOTYPES[own.stereotype].metaclasses]:
            self._unclaimed[key] = misplaced
        return tuple(
            replace(own, location=replace(own.location, element=location.element))
            for own in applied
            if own not in misplaced
        )

    def report_unclaimed(self) -> None:
        self._index()
        for applied in self._unclaimed.values():
            for own in applied:
                belongs = " or ".join(profile.STEREOTYPES[own.stereotype].metaclasses)
                self._diagnostics.error(
                    f"the stereotype has no meaning on this element; apply it to a {belongs}", own.location
                )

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
        features = {str(name) for name in (*node.attrib, *map(local, node)) if str(name).startswith("base_")}
        return [target for feature in sorted(features) for target in self._workspace.targets(document, node, feature)]

    def _add(self, document: Document, node: Node) -> None:
        name = local(node)
        definition = self._definitions.of(name)
        if definition is None and name[:3].casefold() != "qum":
            return
        location = document.location(node, name)
        if definition is None:
            self._diagnostics.error(f"unknown stereotype '{name}'{suggestion(name, profile.STEREOTYPES)}", location)
            return
        # The base can be another application, such as SysML's Block, which stands for its own base.
        bases = [
            inner
            for base in self._bases(document, node)
            for inner in (base.node is not None and self._bases(base.document, base.node)) or [base]
        ]
        if not bases and not self._is_listed_rule(document, node):
            message = "the stereotype is applied to nothing; apply it to an element or delete it"
            self._diagnostics.error(message, location)
        for base in {base.key: base for base in bases}.values():
            if base.node is None:
                self._diagnostics.error(f"the stereotype's base {base.missing}", location)
            else:
                named = replace(location, element=f"{name} on {base.document.location(base.node).element}")
                self._unclaimed[base.key].append(self._read(document, node, definition, named))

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
        written = [(str(name), str(value)) for name, value in node.attrib.items() if not str(name).startswith("{")]
        written += [
            (local(own), own.get("href") or own.get(document.IDREF) or "".join(own.itertext()))
            for own in node.iterchildren("{*}*")
            if local(own) != "Extension"
        ]
        known = {tag.name.casefold(): tag.name for tag in stereotype.all_tags}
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
        given = set(tags) | ({"rate", "probability"} if tags.keys() & {"rate", "probability"} else set())
        tags.update(
            {tag: [value] for tag, value in definition.defaults.items() if value and tag in known.keys() - given}
        )
        rule = Definition(profile.STEREOTYPES["QUMPropagationRule"], {})
        nested = tuple(self._read(own.document, own.node, rule, location) for own in rules if own.node is not None)
        return Annotation(stereotype.name, {tag: tuple(values) for tag, values in tags.items()}, location, nested)

    def _machines(self, document: Document, value: str, location: Location) -> list[str]:
        """References become keys. Names stay as they are."""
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
