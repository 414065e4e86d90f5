"""The .notation and .di files with which Papyrus draws the sequence diagrams. The user's own diagrams stay."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path
from urllib.parse import quote

from lxml import etree

from quantum.files import read_bytes
from quantum.formats.safe_xml import parse_xml
from quantum.models.uml.xmi.nodes import Node, local
from quantum.outputs.xmi.interactions import DrawnMessage, Frame, Interaction
from quantum.outputs.xmi.relocation import Relocation, serialised
from quantum.outputs.xmi.writing import ID_PREFIX, Writer

_XMI = "http://www.omg.org/XMI"
_NAMESPACES = {
    "xmi": _XMI,
    "notation": "http://www.eclipse.org/gmf/runtime/1.0.2/notation",
    "style": "http://www.eclipse.org/papyrus/infra/gmfdiag/style",
    "uml": "http://www.eclipse.org/uml2/5.0.0/UML",
}
_DI = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    f'<architecture:ArchitectureDescription xmi:version="2.0" xmlns:xmi="{_XMI}" '
    'xmlns:architecture="http://www.eclipse.org/papyrus/infra/core/architecture" '
    'contextId="org.eclipse.papyrus.infra.services.edit.TypeContext"/>\n'
)
_LIFELINE_TOP = 10


def add_papyrus_files(
    writer: Writer, package: Node, interactions: Sequence[Interaction], relocation: Relocation
) -> None:
    model = writer.document.path
    notation, di = model.with_suffix(".notation"), model.with_suffix(".di")
    if di.is_file():
        relocation.bring(di)
    relocation.contents.setdefault(relocation.place(di), _DI.encode())

    original = read_bytes(notation) if notation.is_file() else b""
    root = _users_diagrams(original, notation, relocation)
    for interaction in interactions:
        _Notation(writer, root, model, interaction).draw(package)
    etree.indent(root)
    relocation.contents[relocation.place(notation)] = serialised(root.getroottree(), original)


def _users_diagrams(original: bytes, path: Path, relocation: Relocation) -> Node:
    """They move to a new root, because the old one may be a single diagram or lack namespaces."""
    old: Node = parse_xml(original, str(path)).getroot() if original.strip() else etree.Element(f"{{{_XMI}}}XMI")
    if original.strip():
        relocation.redirect(old.getroottree(), path)
    namespaces = {prefix: uri for prefix, uri in old.nsmap.items() if prefix != "ns0"}
    xmi = f"{{{namespaces.get('xmi', _XMI)}}}"
    root: Node = etree.Element(f"{xmi}XMI", nsmap=_NAMESPACES | namespaces)
    root.set(f"{xmi}version", old.attrib.pop(f"{xmi}version", "2.0"))
    root.attrib.update(old.attrib if local(old) == "XMI" else {})
    diagrams = list(old) if local(old) == "XMI" else [old]
    root.extend(diagram for diagram in diagrams if not (diagram.get(f"{xmi}id") or "").startswith(ID_PREFIX))
    return root


class _Notation:
    def __init__(self, writer: Writer, root: Node, model: Path, interaction: Interaction) -> None:
        self._document, self._root, self._interaction = writer.document, root, interaction
        self._xmi, self._address = f"{{{root.nsmap['xmi']}}}", quote(os.fsencode(model.name))
        self._ids: Iterator[str] = (f"{writer.document.id(interaction.node)}_view{number}" for number in count())
        self._height = interaction.bottom - _LIFELINE_TOP

    def _add(self, parent: Node, feature: str, kind: str, **values: str | int) -> Node:
        identity = {f"{self._xmi}type": kind if ":" in kind else f"notation:{kind}", f"{self._xmi}id": next(self._ids)}
        node: Node = etree.SubElement(parent, feature, identity | {name: str(value) for name, value in values.items()})
        return node

    def _show(self, view: Node, element: Node, feature: str = "element") -> None:
        kind, href = f"uml:{self._document.metaclass(element)}", f"{self._address}#{self._document.id(element)}"
        etree.SubElement(view, feature, {f"{self._xmi}type": kind, "href": href})

    def _place(self, view: Node, element: Node, **bounds: int) -> None:
        self._show(view, element)
        self._add(view, "layoutConstraint", "Bounds", **bounds)

    def draw(self, package: Node) -> None:
        interaction = self._interaction
        values = {"type": "PapyrusUMLSequenceDiagram", "name": interaction.name, "measurementUnit": "Pixel"}
        diagram = etree.SubElement(
            self._root, f"{{{_NAMESPACES['notation']}}}Diagram", {f"{self._xmi}id": next(self._ids)} | values
        )
        shape = self._add(diagram, "children", "Shape", type="Interaction_Shape")
        self._add(shape, "children", "DecorationNode", type="Interaction_NameLabel")
        compartment = self._add(shape, "children", "BasicCompartment", type="Interaction_SubfragmentCompartment")
        for frame in interaction.frames:
            self._frame(compartment, frame)
        views = {}
        for lifeline in interaction.lifelines.values():
            view = views[lifeline] = self._add(compartment, "children", "Shape", type="Lifeline_Shape")
            self._add(view, "children", "DecorationNode", type="Lifeline_NameLabel")
            self._place(
                view, lifeline.node, x=lifeline.left, y=_LIFELINE_TOP, width=lifeline.width, height=self._height
            )
        self._add(compartment, "layoutConstraint", "Bounds")
        self._place(shape, interaction.node)

        self._add(diagram, "styles", "StringValueStyle", name="diagram_compatibility_version", stringValue="1.4.0")
        self._add(diagram, "styles", "DiagramStyle")
        style = self._add(
            diagram, "styles", "style:PapyrusDiagramStyle", diagramKindId="org.eclipse.papyrus.uml.diagram.sequence"
        )
        self._show(style, package, "owner")
        self._show(diagram, interaction.node)
        for message in interaction.messages:
            self._edge(diagram, message, views[message.sender], views[message.receiver])

    def _frame(self, parent: Node, frame: Frame) -> None:
        shape = self._add(parent, "children", "Shape", type="CombinedFragment_Shape")
        compartment = self._add(shape, "children", "BasicCompartment", type="CombinedFragment_SubfragmentCompartment")
        y = 0
        for operand, height in frame.operands:
            view = self._add(compartment, "children", "Shape", type="InteractionOperand_Shape")
            for guard in operand.iterchildren("guard"):
                self._place(
                    self._add(view, "children", "DecorationNode", type="InteractionOperand_Guard"), guard, x=5, y=5
                )
            self._place(view, operand, y=y, width=frame.width, height=height)
            y += height
        self._add(compartment, "styles", "SortingStyle")
        self._add(compartment, "styles", "FilteringStyle")
        self._add(compartment, "layoutConstraint", "Bounds")
        self._place(shape, frame.node, x=frame.left, y=frame.top, width=frame.width, height=frame.height)

    def _edge(self, diagram: Node, message: DrawnMessage, source: Node, target: Node) -> None:
        ends = {"source": source.get(f"{self._xmi}id", ""), "target": target.get(f"{self._xmi}id", "")}
        edge = self._add(diagram, "edges", "Connector", type="Message_AsynchEdge", **ends)
        for label, y in (("Message_AsynchNameLabel", -13), ("Message_AsynchStereotypeLabel", -33)):
            self._add(
                self._add(edge, "children", "DecorationNode", type=label), "layoutConstraint", "Location", x=1, y=y
            )
        self._add(edge, "styles", "FontStyle")
        self._show(edge, message.node)
        across, down = message.receiver.centre - message.sender.centre, message.received_at - message.sent_at
        self._add(
            edge, "bendpoints", "RelativeBendpoints", points=f"[0, 0, {-across}, {-down}]$[{across}, {down}, 0, 0]"
        )
        for anchor, y in (("sourceAnchor", message.sent_at), ("targetAnchor", message.received_at)):
            self._add(edge, anchor, "IdentityAnchor", id=f"(0.5,{(y - _LIFELINE_TOP) / self._height})")
