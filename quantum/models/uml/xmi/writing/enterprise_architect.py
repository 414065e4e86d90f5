"""The extension from which Enterprise Architect draws the sequence diagrams. Operands follow from geometry alone."""

from __future__ import annotations

from collections.abc import Sequence

from lxml import etree

from quantum.models.uml.xmi.document import Document
from quantum.models.uml.xmi.nodes import Node, child
from quantum.models.uml.xmi.writing.elements import Writer, remove
from quantum.models.uml.xmi.writing.interactions import HEADER, DrawnMessage, Frame, Interaction
from quantum.outputs.ids import guid

_FRAGMENT_TYPES = {"alt": "0", "par": "3"}
_LIFELINE_TOP = 50
_PROJECT = {"author": "QuantUM", "version": "1.0"}


def remove_entries(document: Document, package: Node) -> None:
    """Removes the extension's entries about an earlier results package."""
    ids = {document.id(node) for node in package.iter("{*}*")} - {""}
    for entry in document.root.findall("{*}Extension/*/*"):
        model = child(entry, "model")
        if entry.get(document.IDREF) in ids or (
            entry.tag == "diagram" and model is not None and model.get("package") in ids
        ):
            remove(entry)


def _add(parent: Node, tag: str, /, **values: str) -> Node:
    node: Node = etree.SubElement(parent, tag, values)
    return node


class Extension:
    def __init__(self, writer: Writer, package: Node) -> None:
        self._writer, self._document, self._package = writer, writer.document, package
        root = self._document.root
        found = root.find("{*}Extension[@extender='Enterprise Architect']")
        tag = f"{self._document.xmi}Extension"
        self._node = _add(root, tag, extender="Enterprise Architect", extenderID="6.5") if found is None else found
        self._written: list[Node] = []

    def _entry(self, section: str, tag: str, identity: dict[str, str]) -> Node:
        holder = child(self._node, section)
        self._written.append(_add(_add(self._node, section) if holder is None else holder, tag, **identity))
        return self._written[-1]

    def write(self, interactions: Sequence[Interaction]) -> list[Node]:
        """Describes the interactions in the tool's extension, and returns the new entries."""
        document = self._document
        for package in self._package.iter("packagedElement"):
            if document.metaclass(package) == "Package":
                self._element(package, "Package", package2=document.id(package).replace("EAPK", "EAID"))
        for interaction in interactions:
            self._diagram(interaction, self._writer.new_id(interaction.node, "Diagram"))
        return self._written

    def _element(self, node: Node, kind: str, subtype: str = "0", **model: str) -> Node:
        document = self._document
        identity = {document.IDREF: document.id(node), document.TYPE: f"uml:{kind}"}
        entry = self._entry("elements", "element", identity | {"name": node.get("name", ""), "scope": "public"})
        package = next(
            (ancestor for ancestor in node.iterancestors() if document.id(ancestor).startswith("EAPK")), None
        )
        model |= {} if package is None else {"package": document.id(package)}
        _add(entry, "model", **model, tpos="0", ea_eleType="package" if kind == "Package" else "element")
        _add(entry, "properties", isSpecification="false", sType=kind, nType=subtype, scope="public")
        _add(entry, "project", **_PROJECT)
        _add(entry, "tags")
        return entry

    def _diagram(self, interaction: Interaction, identity: str) -> None:
        document, package = self._document, self._document.id(self._package)
        diagram = self._entry("diagrams", "diagram", {document.ID: identity})
        _add(diagram, "model", package=package, owner=package)
        _add(diagram, "properties", name=interaction.name, type="Sequence")
        _add(diagram, "project", **_PROJECT)
        _add(diagram, "style2", value="SuppressFOC=1;SeqTopMargin=50;")
        shapes = _add(diagram, "elements")

        def shape(node: Node, left: int, top: int, right: int, bottom: int) -> None:
            geometry, subject = f"Left={left};Top={top};Right={right};Bottom={bottom};", document.id(node)
            style = f"DUID={guid(subject)[:8]};"
            _add(shapes, "element", geometry=geometry, subject=subject, seqno=str(len(shapes) + 1), style=style)

        # The first shape is the one in front.
        for frame in reversed(interaction.frames):
            entry = self._element(
                frame.node, "InteractionFragment", _FRAGMENT_TYPES[frame.node.get("interactionOperator", "")]
            )
            _add(entry, "xrefs", value=self._partitions(frame))
            shape(frame.node, frame.left, frame.top, frame.left + frame.width, frame.top + frame.height)
        for lifeline in interaction.lifelines.values():
            links = _add(self._element(lifeline.node, "Sequence"), "links")
            for message in interaction.messages:
                if lifeline in (message.sender, message.receiver):
                    ends = {"start": document.id(message.sender.node), "end": document.id(message.receiver.node)}
                    _add(links, "Sequence", **{document.ID: document.id(message.node)} | ends)
            shape(lifeline.node, lifeline.left, _LIFELINE_TOP, lifeline.left + lifeline.width, interaction.bottom)
        for number, message in enumerate(interaction.messages, 1):
            self._connector(message, number, identity)
            _add(
                shapes,
                "element",
                geometry="SX=0;SY=0;EX=0;EY=0;Path=;",
                subject=document.id(message.node),
                style=";Hidden=0;",
            )

    def _guid(self, node: Node) -> str:
        return "{" + self._document.id(node).removeprefix("EAID_").replace("_", "-") + "}"

    def _partitions(self, frame: Frame) -> str:
        """The text that describes the frame's operands. The bottom operand comes first."""
        operands = [
            f"@PAR;Name={operand.get('name', '')};Size={height + (HEADER if index == 0 else 0)};"
            f"GUID={self._guid(operand)};@ENDPAR;"
            for index, (operand, height) in enumerate(frame.operands)
        ]
        return (
            f"$XREFPROP=$XID={{{guid(self._guid(frame.node))}}}$XID;$NAM=Partitions$NAM;$TYP=element property$TYP;"
            f"$VIS=Public$VIS;$PAR=0$PAR;$DES={''.join(reversed(operands))}$DES;$CLT={self._guid(frame.node)}$CLT;$ENDXREF;"
        )

    def _connector(self, message: DrawnMessage, number: int, diagram: str) -> None:
        document, label = self._document, message.arrow.label
        entry = self._entry("connectors", "connector", {document.IDREF: document.id(message.node), "name": label})
        for tag, lifeline in (("source", message.sender), ("target", message.receiver)):
            end = _add(entry, tag, **{document.IDREF: document.id(lifeline.node)})
            _add(end, "model", type="Sequence", name=lifeline.node.get("name", ""))
        _add(entry, "properties", name=label, ea_type="Sequence", direction="Source -> Destination")
        _add(
            entry,
            "appearance",
            linemode="1",
            linecolor="-1",
            linewidth="0",
            seqno=str(number),
            headStyle="0",
            lineStyle="0",
        )
        _add(entry, "labels", mt=label)
        start, end_x = message.sender.centre, message.receiver.centre
        # Y is negative here, and positive in the diagram.
        points = f"PtStartX={start};PtStartY=-{message.sent_at};PtEndX={end_x};PtEndY=-{message.received_at};"
        kind = "Signal" if message.arrow.is_signal else "Call"
        _add(
            entry,
            "extendedProperties",
            diagram=diagram,
            privatedata1="Asynchronous",
            privatedata3=kind,
            sequence_points=points,
        )
