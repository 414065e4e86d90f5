"""An Open-PSA file as gates, events and parameters."""

from __future__ import annotations

import math
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from lxml import etree

from quantum.errors import Location, ModelError, suggestion
from quantum.expressions.parser import parse_expression
from quantum.expressions.tree import Apply, Constant, Expression, Name
from quantum.formats.safe_xml import parse_xml
from quantum.network.given_tree import Definition, GivenTree, names_in

MISSION_TIME = "system-mission-time"
REMARKS = ("label", "attributes")

_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_REFERENCES = ("gate", "basic-event", "house-event", "event")
_ARGUMENTS = {"not": (1, 1), "imply": (2, 2), "iff": (2, 2), "xor": (2, math.inf)} | dict.fromkeys(
    ("and", "or", "nand", "nor", "atleast", "cardinality"), (1, math.inf)
)


def parts(node: etree._Element) -> list[etree._Element]:
    return [child for child in node.iterchildren(etree.Element) if child.tag not in REMARKS]


def attributes_of(node: etree._Element) -> dict[str, str]:
    return {own.get("name", ""): own.get("value", "") for own in node.iterfind("attributes/attribute")}


def trimmed(root: etree._Element) -> etree._Element:
    """Without the spaces that people leave round names and values."""
    for node in root.iter(etree.Element):
        node.attrib.update({key: value.strip() for key, value in node.items() if value != value.strip()})
    return root


def read_tree(path: Path, data: bytes) -> GivenTree:
    return _Reader(path, data).read()


class _Reader:
    def __init__(self, path: Path, data: bytes) -> None:
        self._tree = GivenTree(path, data)
        self._references: list[etree._Element] = []

    def _at(self, node: etree._Element) -> Location:
        owner = next((own for own in (node, *node.iterancestors()) if str(own.tag).startswith("define-")), node)
        element = f"{str(owner.tag).removeprefix('define-')} '{owner.get('name', '')}'"
        return Location(str(self._tree.path), node.sourceline or 0, element)

    def read(self) -> GivenTree:
        tree, root = self._tree, trimmed(parse_xml(self._tree.data, str(self._tree.path)).getroot())
        tree.attributes = attributes_of(root)
        self._container(root)
        kinds = {
            "gate": tree.gates,
            "basic-event": tree.events,
            "house-event": tree.houses,
            "parameter": tree.parameters,
        }
        events = tree.gates | tree.events | tree.houses
        for node in self._references:
            kind, name = node.get("type", "") if node.tag == "event" else str(node.tag), _name(node)
            if name not in (known := kinds.get(kind, events)):
                tree.diagnostics.error(
                    f"the {kind or 'event'} '{name}' is not defined{suggestion(name, known)}", self._at(node)
                )
        if not (tree.gates or tree.diagnostics.errors):
            raise ModelError("the file has no gate", Location(str(tree.path)))
        tree.diagnostics.stop_on_errors()
        used = {name for gate in tree.gates.values() for name in names_in(gate.value)}
        tree.tops = [name for name in tree.gates if name not in used]
        tree.gates, tree.parameters = (
            _ordered(tree.gates, "the tree has a cycle"),
            _ordered(tree.parameters, "parameters use each other"),
        )
        return tree

    def _container(self, container: etree._Element) -> None:
        tree = self._tree
        tables = {
            "define-gate": tree.gates,
            "define-basic-event": tree.events,
            "define-house-event": tree.houses,
            "define-parameter": tree.parameters,
        }
        for node in parts(container):
            with tree.diagnostics.at(self._at(node)):
                if node.tag in _CONTAINERS:
                    self._container(node)
                elif node.tag == "define-CCF-group":
                    self._group(node)
                elif node.tag in tables:
                    self._define(tables[str(node.tag)], node.get("name", ""), self._value(node), node)
                else:
                    raise ModelError(f"<{node.tag!s}> is not supported")

    def _define(self, table: dict[str, Definition], name: str, value: Expression | None, node: etree._Element) -> None:
        tree = self._tree
        rivals = (table,) if table is tree.parameters else (tree.gates, tree.events, tree.houses)
        if any(name in rival for rival in rivals) or not name:
            raise ModelError(f"'{name}' is defined twice; private names must differ too" if name else "it has no name")
        table[name] = Definition(name, value, attributes_of(node), self._at(node))

    def _value(self, node: etree._Element) -> Expression | None:
        inner, is_gate = parts(node), node.tag == "define-gate"
        if node.get("unit") in ("years", "years-1", "fit"):
            self._tree.diagnostics.warn(f"the unit '{node.get('unit')}' is not converted", self._at(node))
        if len(inner) > 1 or (is_gate and not inner):
            raise ModelError(f"it must hold one {'formula' if is_gate else 'expression'}")
        if not is_gate and (text := attributes_of(node).get("expression")):
            return parse_expression(text)
        return (self._formula if is_gate else self._expression)(inner[0]) if inner else None

    def _formula(self, node: etree._Element) -> Expression:
        kind, inner = str(node.tag), parts(node)
        if kind in _REFERENCES:
            self._references.append(node)
            return Name((_name(node),))
        if kind == "constant":
            return self._expression(node)
        if kind not in _ARGUMENTS:
            raise ModelError(f"the connective <{kind}> is not supported", self._at(node))
        bounds = [node.get(end, "") for end in {"atleast": ("min",), "cardinality": ("min", "max")}.get(kind, ())]
        if not all(own.isdecimal() and len(own) < 9 for own in bounds):
            raise ModelError(f"<{kind}> needs whole numbers as its bounds", self._at(node))
        if not max([_ARGUMENTS[kind][0], *map(int, bounds[:1])]) <= len(inner) <= _ARGUMENTS[kind][1]:
            raise ModelError(f"this <{kind}> cannot have {len(inner)} inputs", self._at(node))
        return Apply(kind, (*(Constant(int(own)) for own in bounds), *map(self._formula, inner)))

    def _expression(self, node: etree._Element) -> Expression:
        kind, text = str(node.tag), node.get("value", "").strip()
        if kind in ("bool", "constant") and text.lower() in ("true", "false"):
            return Constant(text.lower() == "true")
        if kind in ("float", "int", "bool", "constant"):
            try:
                if math.isfinite(value := float(text)):
                    return Constant(value)
            except ValueError:
                pass
            raise ModelError(f"'{text}' is no number", self._at(node))
        if kind == "parameter":
            self._references.append(node)
            return Name((_name(node),))
        return Name((MISSION_TIME,)) if kind == MISSION_TIME else Apply(kind, tuple(map(self._expression, parts(node))))

    def _group(self, node: etree._Element) -> None:
        """Each member fails alone with 1 - beta of its probability, and all fail together with beta of it."""
        if node.get("model") != "beta-factor":
            raise ModelError(f"the common-cause model '{node.get('model')}' is not supported; use beta-factor")
        found = [own for holder in (*node.iterfind("distribution"), *node.iter("factor")) for own in parts(holder)]
        members = [_name(own) for own in node.iterfind("members/basic-event")]
        if len(found) != 2 or len(members) < 2:
            raise ModelError("a beta-factor group needs two or more members, a distribution and one factor")
        (total, beta), tree, name = map(self._expression, found), self._tree, node.get("name", "")
        self._define(tree.events, name, Apply("*", (beta, total)), node)
        for member in members:
            self._define(tree.events, member, Apply("*", (Apply("-", (Constant(1), beta)), total)), node)
            tree.common_causes[member] = name


def _name(reference: etree._Element) -> str:
    """Without the containers before it, as no name is defined twice."""
    return reference.get("name", "").rpartition(".")[2]


def _ordered(definitions: dict[str, Definition], problem: str) -> dict[str, Definition]:
    uses = {name: [other for other in names_in(own.value) if other in definitions] for name, own in definitions.items()}
    try:
        return {name: definitions[name] for name in TopologicalSorter(uses).static_order()}
    except CycleError as error:
        cycle = error.args[1][::-1]
        raise ModelError(f"{problem}: {' -> '.join(cycle)}", definitions[cycle[0]].location) from None
