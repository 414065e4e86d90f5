"""Turns UML 1.3 and 1.4 in XMI 1.x into a UML 2 tree. There the tag is the type, and features are wrapper elements."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise

from lxml import etree

from quantum.models.uml.xmi.dialects.tags import apply
from quantum.models.uml.xmi.nodes import IMPLIED, Node, Tree, local

_XMI = "http://www.omg.org/spec/XMI/20131001"
_SAME = (
    "Model",
    "Package",
    "Class",
    "Component",
    "Interface",
    "AssociationClass",
    "Actor",
    "Node",
    "Signal",
    "DataType",
)
STATES = ("State", "SimpleState", "CompositeState", "SubmachineState", "FinalState")
_PSEUDOSTATE_KINDS = {"branch": "junction"}


def is_uml1(root: Node) -> bool:
    return root.get("xmi.version", "").startswith("1")


def kind_of(node: Node) -> str:
    return local(node).rpartition(".")[2]


def parts(node: Node, *features: str) -> list[Node]:
    """What the feature's wrapper holds: definitions or references."""
    wrappers = [wrapper for wrapper in node if "." in local(wrapper) and kind_of(wrapper) in features]
    return [part for wrapper in wrappers for part in wrapper.iterchildren("{*}*")]


def value(node: Node, feature: str) -> str:
    wrappers = (wrapper for wrapper in node if "." in local(wrapper) and kind_of(wrapper) == feature)
    return (
        node.get(feature) or next((wrapper.get("xmi.value") or wrapper.text for wrapper in wrappers), "") or ""
    ).strip()


class Converter:
    def __init__(self, old: Tree) -> None:
        root = etree.Element(f"{{{_XMI}}}XMI", nsmap={"xmi": _XMI})
        self.old, self.tree = old, Tree(root, old.file)
        self.by_id: dict[str, Node] = {}
        self.made: dict[str, Node] = {}
        self._annotated: list[tuple[Node, Node]] = []
        self._loose_tags: defaultdict[str, list[Node]] = defaultdict(list)
        self._extended: defaultdict[str, list[str]] = defaultdict(list)
        self._contents = old.root.findall("XMI.content/*")
        for node in (inner for content in self._contents for inner in content.iter("{*}*")):
            if identity := node.get("xmi.id"):
                self.by_id.setdefault(identity, node)
            if kind_of(node) == "TaggedValue":
                for owner in self.ids(node, "modelElement"):
                    self._loose_tags[owner].append(node)
            elif kind_of(node) == "Stereotype":
                for owner in self.ids(node, "extendedElement"):
                    self._extended[owner].append(value(node, "name"))

    def run(self) -> Tree:
        for content in self._contents:
            self.element(content, self.tree.root)
        self.finish()
        for old, new in self._annotated:
            apply(self.tree, new, self.stereotypes(old), self.tags(old))
        return self.tree

    def finish(self) -> None:
        """Machines move into the classes that they name as their context."""
        for identity, machine in self.made.items():
            if self.tree.metaclass(machine) == "StateMachine" and identity in self.by_id:
                for owner in filter(self.made.__contains__, self.ids(self.by_id[identity], "context")):
                    if machine not in (self.made[owner], *self.made[owner].iterancestors()):
                        self.made[owner].append(machine)

    def ids(self, node: Node, feature: str) -> list[str]:
        held = (part.get("xmi.idref") or part.get("xmi.id") or part.get("href") for part in parts(node, feature))
        return [*node.get(feature, "").split(), *filter(None, held)]

    def resolved(self, node: Node, feature: str) -> list[Node]:
        held = [self.by_id.get(part.get("xmi.idref", ""), part) for part in parts(node, feature)]
        return [self.by_id[identity] for identity in node.get(feature, "").split() if identity in self.by_id] + held

    def name(self, node: Node) -> str:
        """A reference into a profile that is not there has only its address for a name."""
        return value(node, "name") or node.get("href", "").rpartition("#")[2]

    def stereotypes(self, node: Node) -> list[str]:
        return [*map(self.name, self.resolved(node, "stereotype")), *self._extended.get(node.get("xmi.id", ""), ())]

    def tags(self, node: Node) -> list[tuple[str, str]]:
        found = []
        for tag in dict.fromkeys(
            [*self.resolved(node, "taggedValue"), *self._loose_tags.get(node.get("xmi.id", ""), ())]
        ):
            name = value(tag, "tag") or next(map(self.name, self.resolved(tag, "type")), "") or value(tag, "name")
            values = [content.text or "" for content in tag if kind_of(content) == "dataValue"] + self.ids(
                tag, "referenceValue"
            )
            found += [(name, text) for text in values or [value(tag, "value")]]
        return found

    def add(self, parent: Node, feature: str, metaclass: str, old: Node, /, **values: str) -> Node:
        node = self.tree.add(parent, feature, metaclass, old, **{"name": value(old, "name")} | values)
        if identity := old.get("xmi.id"):
            node.set(self.tree.ID, identity)
            self.made[identity] = node
        self._annotated.append((old, node))
        return node

    def element(self, old: Node, parent: Node) -> None:
        kind = kind_of(old)
        if old.get("xmi.idref") or old.get("href"):
            return
        if kind in (*_SAME, "Subsystem", "Collaboration", "Enumeration"):
            metaclass = "Package" if kind == "Subsystem" else kind
            node = self.add(parent, "packagedElement", metaclass, old, isAbstract=value(old, "isAbstract"))
            for inner in parts(old, "ownedElement", "feature", "literal", "interaction", "behavior"):
                self.element(inner, node)
            for general in self.generals.get(old.get("xmi.id", ""), ()):
                self.tree.add(node, "generalization", "Generalization", old, general=general)
        elif kind in ("Operation", "EnumerationLiteral"):
            self.add(parent, "ownedOperation" if kind == "Operation" else "ownedLiteral", kind, old)
        elif kind == "Interaction":
            self.add(parent, "ownedBehavior", kind, old)
        elif kind == "Attribute":
            self.attribute(old, parent, "ownedAttribute")
        elif kind == "Association":
            self._association(old, parent)
        elif kind in ("Dependency", "Usage"):
            ends = {
                end: " ".join(filter(self.by_id.__contains__, self.ids(old, end))) for end in ("client", "supplier")
            }
            self.add(parent, "packagedElement", "Dependency", old, **ends)
        elif kind == "Constraint":
            self.add(parent, "ownedRule", kind, old, specification=self.body(old, "body"))
        elif kind == "StateMachine":
            self.machine(old, parent)

    @cached_property
    def generals(self) -> dict[str, list[str]]:
        found: defaultdict[str, list[str]] = defaultdict(list)
        for node in self.by_id.values():
            if kind_of(node) == "Generalization":
                for special in self.ids(node, "child") + self.ids(node, "subtype"):
                    found[special] += filter(
                        self.by_id.__contains__, self.ids(node, "parent") + self.ids(node, "supertype")
                    )
        return found

    def body(self, node: Node, *features: str) -> str:
        return next(filter(None, (value(part, "body") for part in parts(node, *features))), "")

    def attribute(self, old: Node, parent: Node, feature: str) -> Node:
        node = self.add(parent, feature, "Property", old, default=self.body(old, "initialValue"))
        for kind in self.resolved(old, "type") + self.resolved(old, "participant"):
            if kind_of(kind) in (*_SAME, "Enumeration") and kind.get("xmi.id"):
                node.set("type", kind.get("xmi.id", ""))
            else:
                self.set_type(node, self.name(kind))
        lower, _, upper = old.get("multiplicity", "").partition("..")
        for span in (
            span for multiplicity in self.resolved(old, "multiplicity") for span in parts(multiplicity, "range")
        ):
            lower, upper = value(span, "lower"), value(span, "upper")
        node.attrib.update({"lower": lower or "1", "upper": upper or lower or "1"})
        return node

    def set_type(self, attribute: Node, name: str) -> None:
        for known in attribute.findall("type"):
            attribute.remove(known)
        etree.SubElement(attribute, "type", href=f"pathmap://UML_LIBRARIES/types#{name}")

    def _association(self, old: Node, parent: Node) -> None:
        node, ends = self.add(parent, "packagedElement", "Association", old), parts(old, "connection")
        # The diamond is written on the whole's end here, and on the part's in UML 2.
        for end, opposite in reversed(list(zip(ends, reversed(ends), strict=True))):
            values = {"isNavigable": value(end, "isNavigable"), "aggregation": value(opposite, "aggregation")}
            self.attribute(end, node, "ownedEnd").attrib.update(values | {"association": self.tree.id(node)})

    def machine(self, old: Node, parent: Node) -> None:
        machine = self.add(parent, "ownedBehavior", "StateMachine", old)
        for top in parts(old, "top"):
            self.regions(top, machine)
        for transition in parts(old, "transitions"):
            self.transition(transition, self.region_of(machine))

    def region_of(self, holder: Node) -> Node:
        region = holder.find("region")
        return self.tree.add(holder, "region", "Region", holder) if region is None else region

    def regions(self, old: Node, holder: Node) -> None:
        inner = parts(old, "subvertex", "substate")
        concurrent = [
            substate for substate in inner if value(old, "isConcurrent") == "true" and kind_of(substate) in STATES
        ]
        for substate in concurrent:
            # A substate of a concurrent state acts as a region, and keeps its name and its actions.
            region = self.tree.add(holder, "region", "Region", substate)
            ends = [self.tree.add(region, "subvertex", "Pseudostate", substate), self.vertex(substate, region)]
            if any(kind_of(state) == "FinalState" for state in parts(substate, "subvertex", "substate")):
                ends.append(self.tree.add(region, "subvertex", "FinalState", substate, **{IMPLIED: "true"}))
            for source, target in pairwise(map(self.tree.id, ends)):
                self.tree.add(
                    region, "transition", "Transition", substate, source=source, target=target, **{IMPLIED: "true"}
                )
        for substate in inner:
            if substate not in concurrent:
                self.vertex(substate, self.region_of(holder))

    def pseudostate_kind(self, old: Node) -> str:
        kind = value(old, "kind") if kind_of(old).casefold() == "pseudostate" else kind_of(old)
        return _PSEUDOSTATE_KINDS.get(kind, kind)

    def vertex(self, old: Node, region: Node) -> Node:
        if kind_of(old) not in STATES:
            if (kind := self.pseudostate_kind(old)) == "final":
                return self.add(region, "subvertex", "FinalState", old, **{IMPLIED: "true"})
            return self.add(region, "subvertex", "Pseudostate", old, kind=kind)
        metaclass = "FinalState" if kind_of(old) == "FinalState" else "State"
        node = self.add(region, "subvertex", metaclass, old, submachine=" ".join(self.ids(old, "submachine")))
        for feature in ("entry", "exit", "doActivity"):
            self._behaviour(old, feature, node)
        for event in self.resolved(old, "deferrableEvent"):
            self._trigger(event, node, "deferrableTrigger")
        self.regions(old, node)
        for internal in parts(old, "internalTransition"):
            self.transition(internal, region).attrib.update(
                {"kind": "internal", "source": self.tree.id(node), "target": self.tree.id(node)}
            )
        return node

    def transition(self, old: Node, region: Node) -> Node:
        ends = {end: " ".join(self.ids(old, end)) for end in ("source", "target")}
        node = self.add(region, "transition", "Transition", old, **ends)
        for guard in self.resolved(old, "guard"):
            if written := self.body(guard, "expression") or value(guard, "name"):
                self.tree.add(node, "guard", "Constraint", guard, specification=written)
        for event in self.resolved(old, "trigger"):
            self._trigger(event, node, "trigger")
        self._behaviour(old, "effect", node)
        return node

    def _scripts(self, action: Node) -> Iterator[str]:
        if steps := parts(action, "action"):
            yield from (script for step in steps for script in self._scripts(step))
        elif script := self.body(action, "script"):
            yield script
        elif called := [f"{self.name(operation)}()" for operation in self.resolved(action, "operation")]:
            yield from called
        else:
            yield from [f"send {self.name(signal)}" for signal in self.resolved(action, "signal")] or [
                value(action, "name")
            ]

    def _behaviour(self, old: Node, feature: str, node: Node) -> None:
        for action in self.resolved(old, feature):
            self.tree.add(node, feature, "OpaqueBehavior", action, body="\n".join(self._scripts(action)))

    def _trigger(self, old: Node, holder: Node, feature: str) -> None:
        trigger, kind = self.tree.add(holder, feature, "Trigger", old), kind_of(old)
        named = self.resolved(old, "signal") + self.resolved(old, "operation")
        name = self.body(old, "when", "changeExpression") or next(map(self.name, named), "") or value(old, "name")
        operation = " ".join(filter(self.by_id.__contains__, self.ids(old, "operation")))
        self.tree.add(trigger, "event", kind, old, name=name, isRelative="true", operation=operation)
