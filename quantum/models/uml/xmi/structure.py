"""Reads classes with their ports and connectors, enumerations, and the relationships between classes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from quantum.models.uml.model import Association, Attribute, Class, Connector, Constraint, Enumeration, Operation, Port
from quantum.models.uml.xmi.accounting import unread_in
from quantum.models.uml.xmi.behaviours import behaviour
from quantum.models.uml.xmi.dialects import Tool
from quantum.models.uml.xmi.document import Target
from quantum.models.uml.xmi.elements import Source
from quantum.models.uml.xmi.nodes import Node, local, text
from quantum.models.uml.xmi.redefinitions import redefined_members, redefined_names

_ROLES = ("Property", "Port")


class StructureReader:
    def __init__(self) -> None:
        self._ends: dict[str, Attribute] = {}
        """An association's end may be a class's attribute too, and is read once."""

    def _attribute(self, source: Source) -> Attribute:
        if known := self._ends.get(source.document.key(source.node)):
            return known
        kind, association = (next(iter(source.references(feature)), None) for feature in ("type", "association"))
        # Other tools export a package without the types that it uses.
        if kind and kind.node is None and not kind.is_external and source.document.tool is Tool.PAPYRUS:
            source.targets("type")
        values = source.attributes
        if source.is_set("isStatic"):
            source.open_features.append("static attributes are not supported; move it to a component of its own")
        applied = source.document.applied_to(source.node)
        flows = [tags.get("direction", "inout") for tags in applied if local(tags) in ("FlowPort", "FlowProperty")]
        attribute = Attribute(
            **source.identity("Property"),
            type_name=kind.name if kind else "",
            type=kind.key if kind else "",
            default=source.value("defaultValue") or values.get("default", ""),
            lower=source.value("lowerValue") or values.get("lower", "1"),
            upper=source.value("upperValue") or values.get("upper", "1"),
            is_composite=values.get("aggregation") == "composite" and source.metaclass != "Port",
            association=association.key if association else "",
            port=_port(source, applied) if source.metaclass == "Port" else None,
            direction=next(iter(flows), "").lower(),
            is_static=source.is_set("isStatic"),
            redefines=redefined_names(source),
        )
        self._ends[attribute.id] = attribute
        for redefined in redefined_members(source) if attribute.redefines else ():
            attribute = self._ends[attribute.id] = _completed(attribute, self._attribute(redefined))
        return attribute

    def classifier(self, source: Source) -> Class:
        """A state machine is a class too."""
        links = source.parts("generalization")
        generals = tuple(general.key for link in links for general in link.targets("general"))
        source.open_features += [problem for link in links for problem in link.open_features]
        return Class(
            **source.identity("Class"),
            attributes=tuple(map(self._attribute, source.parts("ownedAttribute", "ownedPort"))),
            operations=tuple(map(_operation, source.parts("ownedOperation"))),
            generals=generals,
            classifier_behavior=next((behaviour.key for behaviour in source.references("classifierBehavior")), ""),
            is_abstract=source.is_set("isAbstract"),
            connectors=tuple(map(self._connector, source.parts("ownedConnector"))),
            other_stereotypes=frozenset(map(local, source.document.applied_to(source.node))),
            qualified_name=source.document.qualified_name(source.node),
            unread=unread_in(source),
        )

    def _connector(self, source: Source) -> Connector:
        ends = [way for end in source.parts("end") if (way := self._way_to(end))]
        if len(ends) < 2:
            message = "an end of this connector is joined to nothing that the model defines, so it carries nothing"
            source.reading.diagnostics.warn(message, source.document.location(source.node))
        return Connector(**source.identity("Connector"), ends=tuple(ends), redefines=redefined_names(source))

    def _way_to(self, end: Source) -> tuple[Attribute, ...]:
        """SysML lists the parts above a nested end in a stereotype."""
        workspace, document = end.reading.workspace, end.document
        nested = [
            step for tags in document.applied_to(end.node) for step in workspace.targets(document, tags, "propertyPath")
        ]
        roles = end.references("role")
        steps = {step.key: step for step in (*nested, *end.references("partWithPort"), *roles)}.values()
        sources = [Source(end.reading, step.document, step.node) for step in steps if step.node is not None]
        is_whole = roles and len(sources) == len(steps) and all(step.metaclass in _ROLES for step in sources)
        return tuple(map(self._attribute, sources)) if is_whole else ()

    def association(self, source: Source) -> Association | None:
        members = source.targets("memberEnd") or source.targets("ownedEnd")
        if len(members) != 2:
            if source.identity("Association")["annotations"]:
                source.error("an annotated association must have exactly two ends")
            return None
        listed = {end.key for end in source.references("navigableOwnedEnd")}

        def is_navigable(end: Target) -> bool:
            assert end.node is not None
            return end.node.getparent() is not source.node or end.key in listed or end.node.get("isNavigable") == "true"

        # Eclipse lists the end that the association was drawn to first.
        towards_first, towards_second = map(is_navigable, members)
        members = members if towards_second and not towards_first else members[::-1]
        ends = tuple(
            self._ends.get(end.key) or self._attribute(Source(source.reading, end.document, end.node))
            for end in members
            if end.node is not None
        )
        identity = source.identity("Association", f"Association {ends[0].type_name} -> {ends[1].type_name}")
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


def _port(source: Source, applied: Sequence[Node]) -> Port:
    tags = {str(name): str(value) for node in applied if local(node) == "RTPort" for name, value in node.items()}
    service = tags.get("registrationOverride", "").strip('"') or source.name
    return Port(
        is_behavior=source.is_set("isBehavior"),
        is_conjugated=source.is_set("isConjugated") or tags.get("isConjugate") == "true",
        service=service if tags.get("isWired") == "false" else "",
        is_published=tags.get("isPublish") == "true",
    )


def dependency(source: Source) -> Association | None:
    clients, suppliers = source.targets("client", required=True), source.targets("supplier", required=True)
    identity = source.identity("Dependency")
    if len(clients) != 1 or len(suppliers) != 1:
        source.error("an annotated dependency must have one client and one supplier")
        return None
    ends = tuple(Attribute(id="", type=end.key, type_name=end.name) for end in clients + suppliers)
    return Association(**identity, ends=ends)


def _operation(source: Source) -> Operation:
    # A method's name is only a name: tools copy the operation's.
    methods = [target.node for target in source.targets("method") if target.node is not None]
    method = behaviour(source, "method") if any(text(own, "body") or len(own) for own in methods) else ""
    identity = source.identity("Operation")
    identity["name"] = source.name.removesuffix("()")
    parameters = tuple(parameter.name for parameter in source.parts("ownedParameter"))
    method = "" if method == source.name else method
    return Operation(**identity, method=method, parameters=parameters, redefines=redefined_names(source))


def enumeration(source: Source) -> Enumeration:
    return Enumeration(
        **source.identity("Enumeration"), literals=tuple(own.name for own in source.parts("ownedLiteral"))
    )


def constraint(source: Source) -> Constraint:
    owner = source.document.owner_key(source.node)
    return Constraint(**source.identity("Constraint"), body=source.value("specification"), owner=owner)
