"""Recognises the tool that wrote a file, and rewrites its quirks into the plain UML 2 that the one reader knows."""

from __future__ import annotations

from collections.abc import Callable
from enum import StrEnum

from quantum.errors import Location, ModelError
from quantum.models.uml.xmi.dialects import (
    argouml,
    enterprise_architect,
    enterprise_architect_1,
    magicdraw,
    rhapsody,
    staruml,
    visual_paradigm,
)
from quantum.models.uml.xmi.dialects.uml1 import is_uml1
from quantum.models.uml.xmi.nodes import Node, Tree, local
from quantum.models.uml.xmi.spellings import write_as_attributes


class Tool(StrEnum):
    PAPYRUS = "Papyrus"
    RSA = "Rational Software Architect"
    ENTERPRISE_ARCHITECT = "Enterprise Architect"
    MAGICDRAW = "MagicDraw"
    MODELIO = "Modelio"
    VISUAL_PARADIGM = "Visual Paradigm"
    STARUML = "StarUML"
    RHAPSODY = "Rhapsody"
    ARGOUML = "ArgoUML"
    UNKNOWN = "unknown"


_EXPORTERS = {tool.casefold(): tool for tool in Tool} | {"cameo": Tool.MAGICDRAW, "catia magic": Tool.MAGICDRAW}
_QUIRKS: dict[Tool, Callable[[Tree], None]] = {
    Tool.ENTERPRISE_ARCHITECT: enterprise_architect.normalise,
    Tool.MAGICDRAW: magicdraw.normalise,
    Tool.VISUAL_PARADIGM: visual_paradigm.normalise,
    Tool.STARUML: staruml.normalise,
    Tool.RHAPSODY: rhapsody.normalise,
}
_OTHER_ROOTS = {
    "gaphor": "Gaphor files are not supported: they are not XMI; draw the model in a tool that exports XMI",
    "UMLProfile": "this is a profile for Enterprise Architect, not a model; export the model's package as XMI",
    "MDG.Technology": "this is a technology for Enterprise Architect, not a model; export the model's package as XMI",
    "ArchitectureDescription": "this is Papyrus's .di file; name the .uml file beside it",
    "Project": "this is a project file, not XMI; export the model as XMI",
}


def _exporter(root: Node) -> str:
    for header in root.iterchildren("{*}Documentation", "{*}documentation", "XMI.header"):
        names = [header.get("exporter"), *(node.text for node in header.iter("{*}exporter", "XMI.exporter"))]
        return " ".join(filter(None, names))
    return ""


def recognise(tree: Tree) -> Tool:
    root = tree.root
    where, exporter, namespaces = (
        Location(tree.file, root.sourceline or 0),
        _exporter(root),
        " ".join(root.nsmap.values()),
    )
    if local(root) in _OTHER_ROOTS:
        raise ModelError(_OTHER_ROOTS[local(root)], where)
    if "umbrello" in exporter.casefold():
        message = (
            "Umbrello files are not supported: they keep state machines only as drawings; use a tool that exports them"
        )
        raise ModelError(message, where)
    if any("/gmf/" in str(node.tag) for node in (root, *root[:1])):
        raise ModelError("this is Papyrus's .notation file; name the .uml file beside it", where)
    if tool := next((tool for name, tool in _EXPORTERS.items() if name in exporter.casefold()), None):
        return tool
    prolog = " ".join(str(node) for node in root.itersiblings(preceding=True))
    if "xtools" in prolog or "com.ibm.xtools" in namespaces:
        return Tool.RSA
    if "RhapsodyStandardModel" in namespaces:
        return Tool.RHAPSODY
    if "magicdraw" in namespaces.casefold():
        return Tool.MAGICDRAW
    if root.xpath("eAnnotations[@source='Objing'] | */eAnnotations[@source='Objing']"):
        return Tool.MODELIO
    return Tool.PAPYRUS if "eclipse.org/uml2" in namespaces and not exporter else Tool.UNKNOWN


def normalised(tree: Tree, tool: Tool) -> Tree:
    if is_uml1(tree.root):
        converter = enterprise_architect_1.Converter if tool is Tool.ENTERPRISE_ARCHITECT else argouml.Converter
        return converter(tree).run()
    write_as_attributes(tree)
    if quirks := _QUIRKS.get(tool):
        quirks(tree)
    return tree
