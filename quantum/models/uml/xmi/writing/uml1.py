"""Results in UML 1.4, which is all that ArgoUML imports. It has no fragments, so each cause is a collaboration."""

from __future__ import annotations

from collections.abc import Sequence

from lxml import etree

from quantum.models.uml.xmi.document import RESULTS_PACKAGE
from quantum.models.uml.xmi.nodes import Node
from quantum.models.uml.xmi.writing.fault_trees import GATE_NAMES
from quantum.outputs.ids import Ids
from quantum.results.fault_tree import fault_tree
from quantum.results.hazards import HazardResult, Results
from quantum.results.phrases import stated
from quantum.results.sequence import Arrow, Fragment, sequence_diagram

_UML = "org.omg.xmi.namespace.UML"


def uml1_results(results: Results) -> bytes:
    root = etree.Element("XMI", {"xmi.version": "1.2"}, nsmap={"UML": _UML})
    header = etree.SubElement(root, "XMI.header")
    etree.SubElement(etree.SubElement(header, "XMI.documentation"), "XMI.exporter").text = "QuantUM"
    etree.SubElement(header, "XMI.metamodel", {"xmi.name": "UML", "xmi.version": "1.4"})
    writer = _Writer(etree.SubElement(root, "XMI.content"))
    for hazard in results.hazards:
        writer.hazard(hazard, list(results.components))
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


def _feature(node: Node, feature: str) -> Node:
    found = node.find(f"{{{_UML}}}{feature}")
    return etree.SubElement(node, f"{{{_UML}}}{feature}") if found is None else found


def _refer(node: Node, feature: str, *targets: Node) -> None:
    for target in targets:
        etree.SubElement(_feature(node, feature), target.tag, {"xmi.idref": target.get("xmi.id", "")})


class _Writer:
    def __init__(self, content: Node) -> None:
        self._ids = Ids()
        self._model = self._add(content, "Model", RESULTS_PACKAGE)
        self._classes: dict[str, Node] = {}

    def _add(self, holder: Node, metaclass: str, name: str = "", meaning: Sequence[str] = ()) -> Node:
        """Adds an element, whose id follows from its owner and its meaning, which by default is its name."""
        owner = next(holder.iterancestors()).get("xmi.id", "")
        identity = self._ids.new(owner, metaclass, *(meaning or [name]))
        node: Node = etree.SubElement(holder, f"{{{_UML}}}{metaclass}", {"xmi.id": identity, "name": name})
        return node

    def _owned(self, namespace: Node, metaclass: str, name: str = "", meaning: Sequence[str] = ()) -> Node:
        return self._add(_feature(namespace, "Namespace.ownedElement"), metaclass, name, meaning)

    def _class(self, name: str) -> Node:
        if name not in self._classes:
            self._classes[name] = self._owned(self._model, "Class", name)
        return self._classes[name]

    def _specialise(self, package: Node, name: str, kind: str, key: str) -> Node:
        node = self._owned(package, "Class", name, [kind, key])
        link = self._owned(package, "Generalization", meaning=[kind, key])
        _refer(link, "Generalization.child", node)
        _refer(link, "Generalization.parent", self._class(kind))
        return node

    def _depend(self, package: Node, name: str, client: Node, supplier: Node) -> None:
        link = self._owned(package, "Dependency", name, [client.get("xmi.id", ""), supplier.get("xmi.id", "")])
        _refer(link, "Dependency.client", client)
        _refer(link, "Dependency.supplier", supplier)

    def hazard(self, hazard: HazardResult, components: Sequence[str]) -> None:
        package = self._owned(self._model, "Package", hazard.name)
        nodes = {}
        for event in fault_tree(hazard).below():
            probability = "" if event.probability is None else f": {stated(event.probability, hazard)}"
            nodes[event] = self._specialise(package, event.name + probability, event.kind.value, event.key)
        for event, node in nodes.items():
            if event.gate:
                gate = self._specialise(
                    package, f"{GATE_NAMES[event.gate.kind]} of {event.name}", GATE_NAMES[event.gate.kind], event.key
                )
                self._depend(package, "gate", node, gate)
                for number, gate_input in enumerate(event.gate.inputs, 1):
                    self._depend(package, f"input{number}", gate, nodes[gate_input])
        diagram = sequence_diagram(hazard, components)
        for operand in diagram.alternatives.operands:
            collaboration = self._owned(package, "Collaboration", operand.guard, operand.meaning)
            roles = {name: self._owned(collaboration, "ClassifierRole", name) for name in diagram.lifelines}
            for name, role in roles.items():
                _refer(role, "ClassifierRole.base", self._class(name))
            interaction = self._add(
                _feature(collaboration, "Collaboration.interaction"), "Interaction", operand.guard, operand.meaning
            )
            self._messages(interaction, roles, operand.items, [])

    def _messages(
        self, interaction: Node, roles: dict[str, Node], items: Sequence[Arrow | Fragment], before: list[Node]
    ) -> list[Node]:
        """Each message names its predecessors, which is how threads part and meet. Returns the last ones."""
        for item in items:
            if isinstance(item, Fragment):
                # Equal messages in several threads are counted in an order that no rate changes.
                threads = sorted(item.operands, key=lambda thread: thread.meaning)
                before = [
                    last for thread in threads for last in self._messages(interaction, roles, thread.items, before)
                ]
                continue
            message = self._add(_feature(interaction, "Interaction.message"), "Message", item.label, item.content)
            _refer(message, "Message.sender", roles[item.sender])
            _refer(message, "Message.receiver", roles[item.receiver])
            _refer(message, "Message.predecessor", *before)
            collaboration = next(interaction.iterancestors(f"{{{_UML}}}Collaboration"))
            action = self._owned(
                collaboration, "SendAction" if item.is_signal else "CallAction", item.label, item.content
            )
            action.set("isAsynchronous", "true")
            _refer(message, "Message.action", action)
            before = [message]
        return before
