"""The namespaces of a .notation. Ours follow the user's diagrams and model, so that one Papyrus loads them all."""

from __future__ import annotations

import re

from quantum.models.uml.xmi.nodes import Node

XMI = "http://www.omg.org/XMI"
_STYLE = "http://www.eclipse.org/papyrus/infra/gmfdiag/style"
_OLDER_STYLE = "http://www.eclipse.org/papyrus/infra/viewpoints/policy/style"
_XMI_VERSIONS = r"http://(www|schema)\.omg\.org/(spec/)?XMI(/.*)?"
_GMF_VERSIONS = r"http://www\.eclipse\.org/gmf/runtime/[\d.]+/notation"
_UML_VERSIONS = r"http://www\.eclipse\.org/uml2/[\d.]+/UML"


def _find(pattern: str, root: Node) -> str:
    """The namespace of that pattern which is declared at `root` or below it, under any prefix."""
    declared = (uri for node in root.iter("{*}*") for uri in node.nsmap.values())
    return next((uri for uri in declared if re.fullmatch(pattern, uri)), "")


class Namespaces:
    """A package is `xmi`, `notation`, `style` or `uml`. The file may know it by another prefix."""

    def __init__(self, notation: Node, model: Node) -> None:
        self.declared = dict(notation.nsmap)
        style = _find(re.escape(_STYLE), notation) or _find(re.escape(_OLDER_STYLE), notation)
        self.has_older_style = style == _OLDER_STYLE
        uris = {
            "xmi": _find(_XMI_VERSIONS, notation) or XMI,
            "notation": _find(_GMF_VERSIONS, notation) or "http://www.eclipse.org/gmf/runtime/1.0.2/notation",
            "style": style or _STYLE,
            "uml": _find(_UML_VERSIONS, model) or "http://www.eclipse.org/uml2/5.0.0/UML",
        }
        self._prefixes = {package: self._declare(package, uri) for package, uri in uris.items()}

    def _declare(self, package: str, uri: str) -> str:
        for prefix, known in self.declared.items():
            if prefix and known == uri:
                return prefix
        prefix = package
        while prefix in self.declared:
            prefix += "_1"
        self.declared[prefix] = uri
        return prefix

    def uri(self, package: str) -> str:
        return self.declared[self._prefixes[package]]

    def qualified(self, package: str, metaclass: str) -> str:
        return f"{self._prefixes[package]}:{metaclass}"
