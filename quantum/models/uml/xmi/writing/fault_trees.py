"""Writes fault trees as UML classes. They specialise a small library that borrows RAAML's names."""

from __future__ import annotations

from quantum.models.uml.xmi.nodes import Node
from quantum.models.uml.xmi.writing.elements import Writer
from quantum.results.fault_tree import EventKind, GateKind, TreeEvent

GATE_NAMES = {GateKind.AND: "AND", GateKind.OR: "OR", GateKind.PAND: "SEQ"}


class FaultTreeWriter:
    def __init__(self, writer: Writer, parent: Node) -> None:
        self._writer = writer
        library = writer.add(parent, "packagedElement", "Package", name="Fault tree elements")
        self._real = writer.add(library, "packagedElement", "PrimitiveType", name="Real")
        self._kinds = {
            name: writer.add(library, "packagedElement", "Class", name=name, isAbstract="true")
            for name in (*(kind.value for kind in EventKind), *GATE_NAMES.values())
        }

    def _specialise(self, package: Node, name: str, kind: str, *meaning: str) -> Node:
        node = self._writer.add(package, "packagedElement", "Class", meaning=meaning, name=name)
        self._writer.add(node, "generalization", "Generalization", general=self._kinds[kind])
        return node

    def _number(self, owner: Node, name: str, value: float) -> None:
        attribute = self._writer.add(owner, "ownedAttribute", "Property", name=name, type=self._real)
        self._writer.add(attribute, "defaultValue", "LiteralString", value=repr(value))

    def _join(self, package: Node, owner: Node, role: str, part: Node) -> None:
        """An association, so that a class diagram shows the tree's lines."""
        writer = self._writer
        # The role is left out of the ids, because an input's number is only its rank.
        meaning = [writer.document.id(part)]
        association = writer.add(package, "packagedElement", "Association", meaning=meaning, scope=owner)
        near = writer.add(association, "ownedEnd", "Property", type=owner, association=association)
        far = writer.add(
            owner, "ownedAttribute", "Property", meaning=meaning, name=role, type=part, association=association
        )
        writer.link(association, "memberEnd", far, near)

    def write(self, parent: Node, top: TreeEvent, time: float) -> None:
        writer = self._writer
        package = writer.add(parent, "packagedElement", "Package", name=f"{top.name} fault tree")
        nodes = {event: self._specialise(package, event.name, event.kind.value, event.key) for event in top.below()}
        if top.probability is not None:
            self._number(nodes[top], "missionTime", time)
        for event, node in nodes.items():
            if event.probability is not None:
                self._number(node, "probability", event.probability)
            if event.gate:
                kind = GATE_NAMES[event.gate.kind]
                gate = self._specialise(package, f"{kind} of {event.name}", kind, kind, event.key)
                self._join(package, node, "gate", gate)
                for number, gate_input in enumerate(event.gate.inputs, 1):
                    self._join(package, gate, f"input{number}", nodes[gate_input])
            if event.basic and len(event.basic.rates) == 1:
                self._number(node, "rate", event.basic.rates[0])
            for element in event.basic.elements if event.basic else ():
                if writer.can_refer_to(element):
                    link = writer.add(
                        package,
                        "packagedElement",
                        "Dependency",
                        meaning=[element.rpartition("#")[2]],
                        scope=node,
                        name=f"origin of {event.name}",
                        client=node,
                    )
                    writer.refer(link, "supplier", element, "Transition")
                elif not element.startswith("__"):
                    writer.comment(node, f"Its origin in the model has the id {element.rpartition('#')[2]}.")
