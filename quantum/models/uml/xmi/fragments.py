"""Joins the parts of a model that lie in files of their own to the elements that own them."""

from __future__ import annotations

from itertools import islice

from quantum.errors import ModelError
from quantum.models.uml.xmi.document import Document, Target
from quantum.models.uml.xmi.elements import Reading, XmiElement
from quantum.models.uml.xmi.nodes import MEMBERS, PACKAGES, local

MAX_DEPTH = 256


class Fragments:
    def __init__(self, reading: Reading, main: Document) -> None:
        self._reading = reading
        self._joined = 0
        self._parts: dict[Document, list[Document]] = {}
        self._main = main

    def join(self) -> None:
        """Joins the fragments of all files loaded since the last call, and of the files that they lead to."""
        documents = self._reading.workspace.documents
        while self._joined < len(documents):
            document = documents[self._joined]
            self._joined += 1
            for node, features in document.holders.items():
                holder = XmiElement(self._reading, document, node)
                for feature in features:
                    for target in holder.references(feature):
                        self._join(holder, feature, target)
            if document in self._parts:
                self._pass_on_applications(document)

    def of_main_file(self) -> list[Document]:
        """The file that was named, and its parts at any depth."""
        found = [self._main]
        for document in found:
            found += [part for part in dict.fromkeys(self._parts.get(document, ())) if part not in found]
        return found

    def _join(self, holder: XmiElement, feature: str, target: Target) -> None:
        if target.node is None:
            self._report_missing(holder, feature, target)
            return
        if target.node.getparent() is holder.node:
            return
        document, place = target.document, (holder.document, holder.node)
        outwards = [holder.node, *(node for _, node in islice(holder.document.ancestors(holder.node), MAX_DEPTH))]
        if len(outwards) > MAX_DEPTH:
            message = f"the elements are nested more than {MAX_DEPTH} deep"
            raise ModelError(message, holder.document.location(holder.node))
        if target.node in outwards:
            holder.error(f"its {feature} '{target.written}' contains it in turn; export the model again")
        elif _is_free(target) and document.containers.setdefault(target.node, place) == place:
            self._parts.setdefault(holder.document, []).append(document)
        elif feature not in MEMBERS:
            holder.error(f"its {feature} '{target.written}' belongs to another element; export the model again")

    def _report_missing(self, holder: XmiElement, feature: str, target: Target) -> None:
        if feature not in MEMBERS:
            holder.loose_end(f"its {feature} {target.missing}")
        elif ".profile." not in target.written.casefold() and not _is_profile(holder, target):
            location = holder.document.location(holder.node)
            self._reading.diagnostics.warn(f"a part of the model is left out: it {target.missing}", location)

    def _pass_on_applications(self, document: Document) -> None:
        for application in document.applications:
            for base in application:
                if local(base).startswith("base_") and (href := base.get("href")) and local(application)[:3] != "QUM":
                    target = self._reading.workspace.follow(document, href)
                    if target.node is not None:
                        target.document.applied_elsewhere.setdefault(target.node, []).append(application)


def _is_free(target: Target) -> bool:
    """Whether the target lies at the top of its file or in a package, and so is part of no class or machine yet."""
    parent = None if target.node is None else target.node.getparent()
    return parent is None or local(parent) == "XMI" or target.document.metaclass(parent) in PACKAGES


def _is_profile(holder: XmiElement, target: Target) -> bool:
    """Whether the target is a profile. A tool's own profiles are never exported with the model."""
    declared = {holder.document.metaclass(link) for link in holder.node if link.get("href") == target.written}
    return "profile" in target.written.casefold() and declared <= {"", "Profile", *PACKAGES}
