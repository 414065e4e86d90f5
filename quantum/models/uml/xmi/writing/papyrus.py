"""The .notation and .di files with which Papyrus draws the sequence diagrams. The user's own diagrams stay."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from urllib.parse import quote

from lxml import etree

from quantum.files import read_bytes
from quantum.formats.safe_xml import parse_xml
from quantum.models.uml.xmi.nodes import Node, local
from quantum.models.uml.xmi.writing.elements import Writer
from quantum.models.uml.xmi.writing.interactions import DrawnMessage, Frame, Interaction
from quantum.models.uml.xmi.writing.notation_namespaces import XMI, Namespaces
from quantum.models.uml.xmi.writing.relocation import Relocation, serialised
from quantum.models.uml.xmi.writing.successors import follow
from quantum.outputs.ids import ID_PREFIX, Ids

_DI = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    f'<architecture:ArchitectureDescription xmi:version="2.0" xmlns:xmi="{XMI}" '
    'xmlns:architecture="http://www.eclipse.org/papyrus/infra/core/architecture" '
    'contextId="org.eclipse.papyrus.infra.services.edit.TypeContext"/>\n'
)
_OLDER_DI = f'<?xml version="1.0" encoding="UTF-8"?>\n<xmi:XMI xmi:version="2.0" xmlns:xmi="{XMI}"/>\n'
_LIFELINE_TOP = 10


def add_papyrus_files(
    writer: Writer,
    package: Node,
    interactions: Sequence[Interaction],
    relocation: Relocation,
    new_ids: Mapping[str, str],
) -> None:
    model = writer.document.path
    notation, di = model.with_suffix(".notation"), model.with_suffix(".di")
    original = read_bytes(notation) if notation.is_file() else b""
    old: Node = etree.Element(f"{{{XMI}}}XMI", nsmap={"xmi": XMI})
    if original.strip():
        old = parse_xml(original, str(notation)).getroot()
        relocation.redirect(old.getroottree(), notation)
    follow(old, new_ids)
    namespaces = Namespaces(old, writer.document.top)

    if di.is_file():
        relocation.bring(di)
    relocation.contents.setdefault(relocation.place(di), (_OLDER_DI if namespaces.has_older_style else _DI).encode())

    root = _users_diagrams(old, namespaces)
    for interaction in interactions:
        _Notation(writer, root, namespaces, interaction).draw(package)
    etree.indent(root)
    relocation.contents[relocation.place(notation)] = serialised(root.getroottree(), original)


def _users_diagrams(old: Node, namespaces: Namespaces) -> Node:
    """Moves the user's diagrams to a new root, because the old one may be a single diagram or lack namespaces."""
    xmi = f"{{{namespaces.uri('xmi')}}}"
    root: Node = etree.Element(f"{xmi}XMI", nsmap=namespaces.declared)
    root.set(f"{xmi}version", old.attrib.pop(f"{xmi}version", "2.0"))
    root.attrib.update(old.attrib if local(old) == "XMI" else {})
    diagrams = list(old) if local(old) == "XMI" else [old]
    root.extend(diagram for diagram in diagrams if not (diagram.get(f"{xmi}id") or "").startswith(ID_PREFIX))
    return root


class _Notation:
    def __init__(self, writer: Writer, root: Node, namespaces: Namespaces, interaction: Interaction) -> None:
        self._document, self._root, self._interaction = writer.document, root, interaction
        self._namespaces, self._ids = namespaces, Ids()
        self._xmi, self._address = f"{{{namespaces.uri('xmi')}}}", quote(os.fsencode(writer.document.path.name))
        self._height = interaction.bottom - _LIFELINE_TOP

    def _add(self, parent: Node, feature: str, kind: str, showing: Node | None = None, /, **values: str | int) -> Node:
        """A view's id follows from the element that it is `showing`, and a part's from its view."""
        owner = parent.get(f"{self._xmi}id", "") if showing is None else self._document.id(showing)
        package, _, metaclass = kind.rpartition(":")
        identity = {
            f"{self._xmi}type": self._namespaces.qualified(package or "notation", metaclass),
            f"{self._xmi}id": self._ids.new(owner, feature, kind, str(values.get("type", ""))),
        }
        node: Node = etree.SubElement(parent, feature, identity | {name: str(value) for name, value in values.items()})
        return node

    def _show(self, view: Node, element: Node, feature: str = "element") -> None:
        kind = self._namespaces.qualified("uml", self._document.metaclass(element))
        href = f"{self._address}#{self._document.id(element)}"
        etree.SubElement(view, feature, {f"{self._xmi}type": kind, "href": href})

    def _place(self, view: Node, element: Node, **bounds: int) -> None:
        self._show(view, element)
        self._add(view, "layoutConstraint", "Bounds", **bounds)

    def draw(self, package: Node) -> None:
        interaction = self._interaction
        values = {"type": "PapyrusUMLSequenceDiagram", "name": interaction.name, "measurementUnit": "Pixel"}
        identity = {f"{self._xmi}id": self._ids.new(self._document.id(interaction.node), "Diagram")}
        diagram = etree.SubElement(self._root, f"{{{self._namespaces.uri('notation')}}}Diagram", identity | values)
        shape = self._add(diagram, "children", "Shape", type="Interaction_Shape")
        self._add(shape, "children", "DecorationNode", type="Interaction_NameLabel")
        compartment = self._add(shape, "children", "BasicCompartment", type="Interaction_SubfragmentCompartment")
        for frame in interaction.frames:
            self._frame(compartment, frame)
        views = {}
        for lifeline in interaction.lifelines.values():
            view = views[lifeline] = self._add(compartment, "children", "Shape", lifeline.node, type="Lifeline_Shape")
            self._add(view, "children", "DecorationNode", type="Lifeline_NameLabel")
            self._place(
                view, lifeline.node, x=lifeline.left, y=_LIFELINE_TOP, width=lifeline.width, height=self._height
            )
        self._add(compartment, "layoutConstraint", "Bounds")
        self._place(shape, interaction.node)

        self._styles(diagram, package)
        self._show(diagram, interaction.node)
        for message in interaction.messages:
            self._edge(diagram, message, views[message.sender], views[message.receiver])

    def _styles(self, diagram: Node, package: Node) -> None:
        """The older style package has no PapyrusDiagramStyle. Its version lets a newer Papyrus migrate it."""
        is_older = self._namespaces.has_older_style
        version = "1.2.0" if is_older else "1.4.0"
        self._add(diagram, "styles", "StringValueStyle", name="diagram_compatibility_version", stringValue=version)
        self._add(diagram, "styles", "DiagramStyle")
        style = self._add(diagram, "styles", "style:PapyrusViewStyle" if is_older else "style:PapyrusDiagramStyle")
        if not is_older:
            style.set("diagramKindId", "org.eclipse.papyrus.uml.diagram.sequence")
        self._show(style, package, "owner")

    def _frame(self, parent: Node, frame: Frame) -> None:
        shape = self._add(parent, "children", "Shape", frame.node, type="CombinedFragment_Shape")
        compartment = self._add(shape, "children", "BasicCompartment", type="CombinedFragment_SubfragmentCompartment")
        y = 0
        for operand, height in frame.operands:
            view = self._add(compartment, "children", "Shape", operand, type="InteractionOperand_Shape")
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
        edge = self._add(diagram, "edges", "Connector", message.node, type="Message_AsynchEdge", **ends)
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
