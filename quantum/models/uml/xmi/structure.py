"""Reads classes with their ports and connectors, enumerations, and the relationships between classes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from quantum.models.uml.model import Association, Attribute, Class, Connector, Constraint, Enumeration, Operation, Port
from quantum.models.uml.xmi.accounting import unread_in
from quantum.models.uml.xmi.behaviours import behaviour
from quantum.models.uml.xmi.dialects import Tool
from quantum.models.uml.xmi.document import Target
from quantum.models.uml.xmi.elements import XmiElement
from quantum.models.uml.xmi.nodes import Node, local, text
from quantum.models.uml.xmi.redefinitions import redefined_members, redefined_names

_ROLES = ("Property", "Port")


class StructureReader:
    def __init__(self) -> None:
        self._ends: dict[str, Attribute] = {}
        """The association ends read so far. An end may be a class's attribute too, and is read once."""

    def _attribute(self, element: XmiElement) -> Attribute:
        if known := self._ends.get(element.document.key(element.node)):
            return known
        kind, association = (next(iter(element.references(feature)), None) for feature in ("type", "association"))
        # Other tools export a package without the types that it uses.
        if kind and kind.node is None and not kind.is_external and element.document.tool is Tool.PAPYRUS:
            element.targets("type")
        values = element.attributes
        if element.is_set("isStatic"):
            element.open_features.append("static attributes are not supported; move it to a component of its own")
        applied = element.document.applied_to(element.node)
        flows = [tags.get("direction", "inout") for tags in applied if local(tags) in ("FlowPort", "FlowProperty")]
        attribute = Attribute(
            **element.identity("Property"),
            type_name=kind.name if kind else "",
            type=kind.key if kind else "",
            default=element.value("defaultValue") or values.get("default", ""),
            lower=element.value("lowerValue") or values.get("lower", "1"),
            upper=element.value("upperValue") or values.get("upper", "1"),
            is_composite=values.get("aggregation") == "composite" and element.metaclass != "Port",
            association=association.key if association else "",
            port=_port(element, applied) if element.metaclass == "Port" else None,
            direction=next(iter(flows), "").lower(),
            is_static=element.is_set("isStatic"),
            redefines=redefined_names(element),
        )
        self._ends[attribute.id] = attribute
        for redefined in redefined_members(element) if attribute.redefines else ():
            attribute = self._ends[attribute.id] = _completed(attribute, self._attribute(redefined))
        return attribute

    def classifier(self, element: XmiElement) -> Class:
        """Reads a class, or a state machine as the class that it also is."""
        links = element.parts("generalization")
        generals = tuple(general.key for link in links for general in link.targets("general"))
        element.open_features += [problem for link in links for problem in link.open_features]
        return Class(
            **element.identity("Class"),
            attributes=tuple(map(self._attribute, element.parts("ownedAttribute", "ownedPort"))),
            operations=tuple(map(_operation, element.parts("ownedOperation"))),
            generals=generals,
            classifier_behavior=next((behaviour.key for behaviour in element.references("classifierBehavior")), ""),
            is_abstract=element.is_set("isAbstract"),
            connectors=tuple(map(self._connector, element.parts("ownedConnector"))),
            other_stereotypes=frozenset(map(local, element.document.applied_to(element.node))),
            qualified_name=element.document.qualified_name(element.node),
            unread=unread_in(element),
        )

    def _connector(self, element: XmiElement) -> Connector:
        ends = [way for end in element.parts("end") if (way := self._way_to(end))]
        if len(ends) < 2:
            message = "an end of this connector is joined to nothing that the model defines, so it carries nothing"
            element.reading.diagnostics.warn(message, element.document.location(element.node))
        return Connector(**element.identity("Connector"), ends=tuple(ends), redefines=redefined_names(element))

    def _way_to(self, end: XmiElement) -> tuple[Attribute, ...]:
        """The attributes that lead to a connector's end. SysML lists the parts above a nested end in a stereotype."""
        workspace, document = end.reading.workspace, end.document
        nested = [
            step for tags in document.applied_to(end.node) for step in workspace.targets(document, tags, "propertyPath")
        ]
        roles = end.references("role")
        steps = {step.key: step for step in (*nested, *end.references("partWithPort"), *roles)}.values()
        elements = [XmiElement(end.reading, step.document, step.node) for step in steps if step.node is not None]
        is_whole = roles and len(elements) == len(steps) and all(step.metaclass in _ROLES for step in elements)
        return tuple(map(self._attribute, elements)) if is_whole else ()

    def association(self, element: XmiElement) -> Association | None:
        members = element.targets("memberEnd") or element.targets("ownedEnd")
        if len(members) != 2:
            if element.identity("Association")["annotations"]:
                element.error("an annotated association must have exactly two ends")
            return None
        listed = {end.key for end in element.references("navigableOwnedEnd")}

        def is_navigable(end: Target) -> bool:
            assert end.node is not None
            return (
                end.node.getparent() is not element.node or end.key in listed or end.node.get("isNavigable") == "true"
            )

        # Eclipse lists the end that the association was drawn to first.
        towards_first, towards_second = map(is_navigable, members)
        members = members if towards_second and not towards_first else members[::-1]
        ends = tuple(
            self._ends.get(end.key) or self._attribute(XmiElement(element.reading, end.document, end.node))
            for end in members
            if end.node is not None
        )
        identity = element.identity("Association", f"Association {ends[0].type_name} -> {ends[1].type_name}")
        return Association(**identity, ends=ends, is_directed=towards_first != towards_second)


def _completed(attribute: Attribute, redefined: Attribute) -> Attribute:
    """A redefinition keeps what it does not say anew."""
    applied = {annotation.stereotype for annotation in attribute.annotations}
    inherited = [annotation for annotation in redefined.annotations if annotation.stereotype not in applied]
    typed = attribute if attribute.type_name or attribute.type else redefined
    return replace(
        attribute,
        name=attribute.name or redefined.name,
        type=typed.type,
        type_name=typed.type_name,
        default=attribute.default or redefined.default,
        direction=attribute.direction or redefined.direction,
        is_composite=attribute.is_composite or redefined.is_composite,
        annotations=(*attribute.annotations, *inherited),
    )


def _port(element: XmiElement, applied: Sequence[Node]) -> Port:
    tags = {str(name): str(value) for node in applied if local(node) == "RTPort" for name, value in node.items()}
    service = tags.get("registrationOverride", "").strip('"') or element.name
    return Port(
        is_behavior=element.is_set("isBehavior"),
        is_conjugated=element.is_set("isConjugated") or tags.get("isConjugate") == "true",
        service=service if tags.get("isWired") == "false" else "",
        is_published=tags.get("isPublish") == "true",
    )


def dependency(element: XmiElement) -> Association | None:
    clients, suppliers = element.targets("client", required=True), element.targets("supplier", required=True)
    identity = element.identity("Dependency")
    if len(clients) != 1 or len(suppliers) != 1:
        element.error("an annotated dependency must have one client and one supplier")
        return None
    ends = tuple(Attribute(id="", type=end.key, type_name=end.name) for end in clients + suppliers)
    return Association(**identity, ends=ends)


def _operation(element: XmiElement) -> Operation:
    # A method's name is only a name: tools copy the operation's.
    methods = [target.node for target in element.targets("method") if target.node is not None]
    method = (
        behaviour(element, "method")
        if any(text(method_node, "body") or len(method_node) for method_node in methods)
        else ""
    )
    identity = element.identity("Operation")
    identity["name"] = element.name.removesuffix("()")
    parameters = tuple(parameter.name for parameter in element.parts("ownedParameter"))
    method = "" if method == element.name else method
    return Operation(**identity, method=method, parameters=parameters, redefines=redefined_names(element))


def enumeration(element: XmiElement) -> Enumeration:
    return Enumeration(
        **element.identity("Enumeration"), literals=tuple(literal.name for literal in element.parts("ownedLiteral"))
    )


def constraint(element: XmiElement) -> Constraint:
    owner = element.document.owner_key(element.node)
    return Constraint(**element.identity("Constraint"), body=element.value("specification"), owner=owner)
