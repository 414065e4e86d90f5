"""Writes annotated models in the Eclipse UML2 format, for the samples and the tests."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lxml import etree

from quantum.models.uml import profile

XMI = "http://www.omg.org/spec/XMI/20131001"
UML = "http://www.eclipse.org/uml2/5.0.0/UML"
ECORE = "http://www.eclipse.org/emf/2002/Ecore"
XSI = "http://www.w3.org/2001/XMLSchema-instance"
DEFINITION = "http://www.eclipse.org/uml2/2.0.0/UML"
PRIMITIVES = "pathmap://UML_LIBRARIES/UMLPrimitiveTypes.library.uml"
ID, TYPE = f"{{{XMI}}}id", f"{{{XMI}}}type"
PROFILE_ID, DEFINITION_ID = "_QuantUM", "_QuantUM_1"

Node = etree._Element
Tag = str | float | Sequence[str] | None


class Elements:
    """Makes XMI elements. Ids come from names, so that a small change to a model is a small change to its file."""

    def __init__(self) -> None:
        self._taken: Counter[str] = Counter()

    def new_id(self, *words: str) -> str:
        stem = "_" + re.sub(r"[^A-Za-z0-9]+", "_", " ".join(words)).strip("_")
        self._taken[stem] += 1
        return stem if self._taken[stem] == 1 else f"{stem}-{self._taken[stem]}"

    def add(self, parent: Node, feature: str, metaclass: str, /, **values: str) -> Node:
        owner = next((outer.get("name", "") for outer in (parent, *parent.iterancestors()) if outer.get("name")), "")
        identity = self.new_id(owner, values.get("name") or feature)
        kind = metaclass if ":" in metaclass else f"uml:{metaclass}"
        node: Node = etree.SubElement(
            parent, feature, {TYPE: kind, ID: identity} | {k: v for k, v in values.items() if v}
        )
        return node

    def comment(self, parent: Node, text: str) -> None:
        etree.SubElement(
            self.add(parent, "ownedComment", "Comment", annotatedElement=id_of(parent)), "body"
        ).text = text

    def bounds(self, parent: Node, lower: int, upper: int | str) -> None:
        self.add(parent, "lowerValue", "LiteralInteger", value=str(lower or ""))
        self.add(parent, "upperValue", "LiteralUnlimitedNatural", value=str(upper))


def id_of(node: Node) -> str:
    return node.get(ID, "")


def metaclass_of(node: Node) -> str:
    return node.get(TYPE, "").partition(":")[2]


def link(parent: Node, feature: str, metaclass: str, href: str) -> None:
    etree.SubElement(parent, feature, {TYPE: metaclass if ":" in metaclass else f"uml:{metaclass}", "href": href})


def to_bytes(root: Node) -> bytes:
    etree.indent(root)
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + etree.tostring(root, encoding="UTF-8") + b"\n"


class Model(Elements):
    def __init__(self, name: str = "model", profile_at: str = "", **settings: Tag) -> None:
        super().__init__()
        namespaces = {"xmi": XMI, "xsi": XSI, profile.NAME: profile.NAMESPACE, "ecore": ECORE, "uml": UML}
        self.root = etree.Element(f"{{{XMI}}}XMI", {f"{{{XMI}}}version": "20131001"}, nsmap=namespaces)
        self.node = etree.SubElement(self.root, f"{{{UML}}}Model", {ID: self.new_id(name), "name": name})
        self._named: dict[tuple[str, str], Node] = {}
        if profile_at:
            self.root.set(f"{{{XSI}}}schemaLocation", f"{profile.NAMESPACE} {profile_at}#{DEFINITION_ID}")
            application = self.add(self.node, "profileApplication", "ProfileApplication")
            annotation = self.add(application, "eAnnotations", "ecore:EAnnotation", source=DEFINITION)
            link(annotation, "references", "ecore:EPackage", f"{profile_at}#{DEFINITION_ID}")
            link(application, "appliedProfile", "Profile", f"{profile_at}#{PROFILE_ID}")
        if settings:
            self.apply("QUMAnalysis", self.node, **settings)

    def apply(self, stereotype: str, base: Node, /, **tags: Tag) -> Node:
        extends = profile.STEREOTYPES[stereotype].metaclasses
        metaclass = metaclass_of(base)
        identity = {
            ID: self.new_id(id_of(base), stereotype),
            f"base_{metaclass if metaclass in extends else extends[0]}": id_of(base),
        }
        node: Node = etree.SubElement(self.root, f"{{{profile.NAMESPACE}}}{stereotype}", identity)
        many = {tag.name for tag in profile.STEREOTYPES[stereotype].all_tags if tag.many}
        for name, value in tags.items():
            if value is not None and name in many:
                for item in value if isinstance(value, list | tuple) else [value]:
                    etree.SubElement(node, name).text = str(item)
            elif value is not None:
                node.set(name, str(value))
        return node

    def packaged(self, metaclass: str, name: str, **values: str) -> Node:
        """The element of that kind and name, made on first use."""
        if (metaclass, name) not in self._named:
            self._named[metaclass, name] = self.add(self.node, "packagedElement", metaclass, name=name, **values)
        return self._named[metaclass, name]

    def text(self, parent: Node, feature: str, metaclass: str, body: str) -> Node:
        node = self.add(parent, feature, metaclass)
        etree.SubElement(node, "language").text = "C"
        etree.SubElement(node, "body").text = body
        return node

    def uses(self, href: str) -> None:
        link(self.add(self.node, "packageImport", "PackageImport"), "importedPackage", "Model", href)

    def plain_class(self, name: str) -> Class:
        return Class(self, self.packaged("Class", name))

    def component(self, name: str, stereotype: str = "QUMComponent", **tags: Tag) -> Class:
        component = self.plain_class(name)
        self.apply(stereotype, component.node, **tags)
        return component

    def machine(self, name: str) -> Machine:
        return Machine(self, self.packaged("StateMachine", name), None)

    def enumeration(self, name: str, *literals: str) -> Node:
        node = self.packaged("Enumeration", name)
        for literal in literals:
            self.add(node, "ownedLiteral", "EnumerationLiteral", name=literal)
        return node

    def parameter(self, name: str, value: str | float, **tags: Tag) -> None:
        node = self.add(self.packaged("Class", "Parameters"), "ownedAttribute", "Property", name=name)
        link(node, "type", "PrimitiveType", f"{PRIMITIVES}#Real")
        self.text(node, "defaultValue", "OpaqueExpression", str(value))
        self.apply("QUMParameter", node, **tags)

    def hazard(self, name: str, body: str, owner: Class | None = None, **tags: Tag) -> None:
        constraint = self.add(owner.node if owner else self.node, "ownedRule", "Constraint", name=name)
        self.text(constraint, "specification", "OpaqueExpression", body)
        self.apply("QUMHazard", constraint, **tags)

    def association(
        self, source: Class, target: Class, stereotype: str = "", *, role: str = "", count: int | str = 1,
        composite: bool = False, **tags: Tag,
    ) -> Node:  # fmt: skip
        node = self.add(self.node, "packagedElement", "Association")
        role = role or target.name[0].lower() + target.name[1:]
        values = {
            "type": id_of(target.node),
            "aggregation": "composite" if composite else "",
            "association": id_of(node),
        }
        end = self.add(source.node, "ownedAttribute", "Property", name=role, **values)
        if count != 1:
            self.bounds(end, count if isinstance(count, int) else 0, count)
        opposite = self.add(node, "ownedEnd", "Property", type=id_of(source.node), association=id_of(node))
        node.set("memberEnd", f"{id_of(end)} {id_of(opposite)}")
        if stereotype:
            self.apply(stereotype, node, **tags)
        return node

    def to_bytes(self) -> bytes:
        return to_bytes(self.root)

    def save(self, path: Path) -> Path:
        path.write_bytes(self.to_bytes())
        return path


class Class:
    def __init__(self, model: Model, node: Node) -> None:
        self.model, self.node, self.name = model, node, node.get("name", "")

    def attribute(
        self,
        name: str,
        default: bool | int | str = False,
        *,
        upper: int | str | None = None,
        lower: int | str = 0,
        of: Node | None = None,
    ) -> Node:
        model = self.model
        node = model.add(self.node, "ownedAttribute", "Property", name=name)
        if of is not None:
            node.set("type", id_of(of))
            for literal in of:
                if literal.get("name") == default:
                    model.add(node, "defaultValue", "InstanceValue", instance=id_of(literal))
            return node
        kind = "Boolean" if upper is None and isinstance(default, bool) else "Integer"
        link(node, "type", "PrimitiveType", f"{PRIMITIVES}#{kind}")
        if isinstance(default, str) and default:
            model.text(node, "defaultValue", "OpaqueExpression", default)
        elif kind == "Boolean" or default is not False:
            model.add(node, "defaultValue", f"Literal{kind}", value=str(default).lower() if default else "")
        if upper is not None:
            model.apply("QUMAttributeRange", node, lower=lower, upper=upper)
        return node

    def port(self, name: str, of: Node | str = "", **values: str) -> Node:
        """Adds a port. `of` is its type: an element, or the name of a primitive one."""
        node = self.model.add(self.node, "ownedAttribute", "Port", name=name, aggregation="composite", **values)
        if isinstance(of, str) and of:
            link(node, "type", "PrimitiveType", f"{PRIMITIVES}#{of}")
        elif not isinstance(of, str):
            node.set("type", id_of(of))
        return node

    def part(self, name: str, of: Class, count: int = 1) -> Node:
        node = self.model.add(
            self.node, "ownedAttribute", "Property", name=name, type=id_of(of.node), aggregation="composite"
        )
        if count != 1:
            self.model.bounds(node, count, count)
        return node

    def feature(self, name: str) -> Node:
        return next(node for node in self.node.iterchildren("ownedAttribute") if node.get("name") == name)

    def connect(self, *ends: str) -> Node:
        """Adds a connector. Each end is `part.port`, a part, or a port of this class."""
        model = self.model
        connector = model.add(self.node, "ownedConnector", "Connector")
        for end in ends:
            name, _, inner = end.partition(".")
            roles = {"role": id_of(self.feature(name))}
            if inner:
                kind = next(node for node in model.node if id_of(node) == self.feature(name).get("type"))
                roles = {"role": id_of(Class(model, kind).feature(inner)), "partWithPort": roles["role"]}
            model.add(connector, "end", "ConnectorEnd", **roles)
        return connector

    def mode(self, name: str, **tags: Tag) -> None:
        self.model.apply("QUMFailureMode", self.attribute(name), **tags)

    def operation(self, name: str, method: str = "") -> Node:
        for node in self.node.iterchildren("ownedOperation"):
            if node.get("name") == name:
                return node
        node = self.model.add(self.node, "ownedOperation", "Operation", name=name)
        if method:
            behaviour = self.model.text(self.node, "ownedBehavior", "OpaqueBehavior", method)
            behaviour.set("specification", id_of(node))
            node.set("method", id_of(behaviour))
        return node

    def specialises(self, general: Class) -> None:
        self.model.add(self.node, "generalization", "Generalization", general=id_of(general.node))

    def machine(self, name: str) -> Machine:
        return Machine(self.model, self.model.add(self.node, "ownedBehavior", "StateMachine", name=name), self)

    def normal(self, first: str = "", **state: str) -> Machine:
        """The normal behaviour, which starts in `first` if that is given."""
        machine = self.machine(f"{self.name}Normal")
        self.node.set("isActive", "true")
        self.node.set("classifierBehavior", id_of(machine.node))
        if first:
            machine.state(first, **state)  # type: ignore[arg-type]
            machine.initial(first)
        return machine

    def pattern(self, name: str = "") -> Machine:
        return self.machine(name or f"{self.name}Failure")


class Machine:
    """Builds a state machine. A state is made when it is first named.

    `inside` is a state, or `State:2` for its second region.
    """

    START, END = "(start)", "(end)"

    def __init__(self, model: Model, node: Node, owner: Class | None) -> None:
        self.model, self.node, self._owner = model, node, owner
        self._vertices: dict[str, Node] = {}

    def _region(self, inside: str) -> Node:
        name, _, number = inside.partition(":")
        holder = self.vertex(name) if name else self.node
        while len(holder.findall("region")) < int(number or 1):
            self.model.add(holder, "region", "Region")
        return holder.findall("region")[int(number or 1) - 1]

    def vertex(self, name: str) -> Node:
        if name not in self._vertices:
            if name == self.START:
                self._vertices[name] = self.model.add(self._region(""), "subvertex", "Pseudostate")
            elif name == self.END:
                self._vertices[name] = self.model.add(self._region(""), "subvertex", "FinalState")
            else:
                self.state(name)
        return self._vertices[name]

    def state(
        self, name: str, inside: str = "", *, entry: str = "", exit: str = "", do: str = "", defers: Sequence[str] = (),
        submachine: Machine | None = None, hazard: str = "", **tags: Tag,
    ) -> Node:  # fmt: skip
        model = self.model
        if name not in self._vertices:
            self._vertices[name] = model.add(self._region(inside), "subvertex", "State", name=name)
        node = self._vertices[name]
        for feature, body in (("entry", entry), ("exit", exit), ("doActivity", do)):
            if body:
                model.text(node, feature, "OpaqueBehavior", body)
        for trigger in defers:
            model.add(node, "deferrableTrigger", "Trigger", event=id_of(self._event(trigger)))
        if submachine:
            node.set("submachine", id_of(submachine.node))
        if hazard:
            model.apply("QUMStateConfiguration", node, name=hazard, **tags)
        return node

    def pseudostate(self, name: str, kind: str, inside: str = "") -> None:
        """Adds a pseudostate or a final state. `inside` is the host of an entry or exit point."""
        if kind in ("entryPoint", "exitPoint"):
            parent, feature = self.vertex(inside) if inside else self.node, "connectionPoint"
        else:
            parent, feature = self._region(inside), "subvertex"
        values = {} if kind == "final" else {"kind": kind}
        self._vertices[name] = self.model.add(
            parent, feature, "Pseudostate" if values else "FinalState", name=name, **values
        )

    def connection(self, name: str, host: str, submachine: Machine, point: str) -> None:
        target = submachine.vertex(point)
        values = {target.get("kind", "").removesuffix("Point"): id_of(target)}
        self._vertices[name] = self.model.add(
            self.vertex(host), "connection", "ConnectionPointReference", name=name, **values
        )

    def initial(self, target: str, inside: str = "", effect: str = "") -> None:
        start = f"{self.START} {inside}".strip()
        if inside:
            self._vertices[start] = self.model.add(self._region(inside), "subvertex", "Pseudostate")
        if target not in self._vertices:
            self.state(target, inside)
        self.transition(start, target, effect=effect)

    def _event(self, trigger: str) -> Node:
        model = self.model
        if trigger.startswith(("when(", "after(")):
            kind, _, text = trigger[:-1].partition("(")
            if kind == "when":
                event = model.add(model.node, "packagedElement", "ChangeEvent")
                model.text(event, "changeExpression", "OpaqueExpression", text)
            else:
                event = model.add(model.node, "packagedElement", "TimeEvent", isRelative="true")
                model.add(model.add(event, "when", "TimeExpression"), "expr", "LiteralString", value=text)
            return event
        if trigger.endswith("()"):
            holder, _, name = trigger[:-2].rpartition(".")
            owner = model.plain_class(holder) if holder else self._owner
            assert owner is not None
            return model.packaged("CallEvent", f"{owner.name} {name} event", operation=id_of(owner.operation(name)))
        return model.packaged("SignalEvent", f"{trigger} event", signal=id_of(model.packaged("Signal", trigger)))

    def transition(
        self, source: str, target: str, name: str = "", *, on: str | Sequence[str] = (), guard: str = "",
        effect: str = "", kind: str = "", stereotype: str = "", rate: Tag = None, probability: Tag = None,
        port: str = "",
    ) -> Node:  # fmt: skip
        model, ends = self.model, {"source": id_of(self.vertex(source)), "target": id_of(self.vertex(target))}
        region = next(self.vertex(source).iterancestors("region"), None)
        node = model.add(
            self._region("") if region is None else region, "transition", "Transition", name=name, kind=kind, **ends
        )
        if guard:
            rule = model.add(node, "ownedRule", "Constraint")
            model.text(rule, "specification", "OpaqueExpression", guard)
            node.set("guard", id_of(rule))
        if effect:
            model.text(node, "effect", "OpaqueBehavior", effect)
        for trigger in [on] if isinstance(on, str) else on:
            heard_at = id_of(self._owner.feature(port)) if port and self._owner else ""
            model.add(node, "trigger", "Trigger", event=id_of(self._event(trigger)), port=heard_at)
        if stereotype or rate is not None or probability is not None:
            model.apply(f"QUM{stereotype or 'Stochastic'}Transition", node, rate=rate, probability=probability)
        return node

    def failure(self, source: str, target: str, name: str, rate: Tag = None, **more: Any) -> Node:
        """Adds a failure transition, which is abstract if it has neither a rate nor a probability."""
        is_abstract = rate is None and "probability" not in more
        stereotype = "AbstractFailure" if is_abstract else "Failure"
        return self.transition(source, target, name, stereotype=stereotype, rate=rate, **more)

    def repair(self, source: str, target: str, name: str, rate: Tag = None, **more: Any) -> Node:
        return self.transition(
            source, target, name, stereotype="AbstractRepair" if rate is None else "Repair", rate=rate, **more
        )
