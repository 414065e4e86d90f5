"""An Open-PSA file as gates, events and parameters."""

from __future__ import annotations

import math
from contextlib import suppress
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from lxml import etree

from quantum import files
from quantum.errors import Location, ModelError
from quantum.expressions.parser import parse_expression
from quantum.expressions.tree import Apply, Constant, Expression, Name
from quantum.models.openpsa.includes import MAX_INCLUDED_BYTES, Document
from quantum.models.openpsa.names import Names
from quantum.network.given_tree import Definition, GivenTree, names_in

MISSION_TIME = "system-mission-time"
REMARKS = ("label", "attributes")

_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_FIGURES = ("cost", "maxProbability", "lower", "upper")
_REFERENCES = ("gate", "basic-event", "house-event", "event")
_ARGUMENTS = {"not": (1, 1), "imply": (2, 2), "iff": (2, 2), "xor": (2, math.inf)} | dict.fromkeys(
    ("and", "or", "nand", "nor", "atleast", "cardinality"), (1, math.inf)
)


def parts(node: etree._Element) -> list[etree._Element]:
    return [child for child in node.iterchildren(etree.Element) if child.tag not in REMARKS]


def attributes_of(node: etree._Element) -> dict[str, str]:
    return {
        attribute.get("name", ""): attribute.get("value", "") for attribute in node.iterfind("attributes/attribute")
    }


def trimmed(root: etree._Element) -> etree._Element:
    """Strips the spaces that people leave round names and values, in place, and returns the root."""
    for node in root.iter(etree.Element):
        node.attrib.update({key: value.strip() for key, value in node.items() if value != value.strip()})
    return root


def read_tree(path: Path, data: bytes) -> GivenTree:
    return _Reader(path, data).read()


def _included_bytes(path: Path) -> bytes:
    """One byte more than the limit is enough to refuse a file."""
    return files.read_bytes(path, MAX_INCLUDED_BYTES + 1)


class _Reader:
    def __init__(self, path: Path, data: bytes) -> None:
        self._document = Document(path, data, _included_bytes)
        self._tree = GivenTree(path, data, included=self._document.included)
        self._names = Names(trimmed(self._document.root))

    def _at(self, node: etree._Element) -> Location:
        owner = next((outer for outer in (node, *node.iterancestors()) if str(outer.tag).startswith("define-")), node)
        element = f"{str(owner.tag).removeprefix('define-')} '{owner.get('name', '')}'"
        return Location(str(self._document.file_of(node)), node.sourceline or 0, element)

    def read(self) -> GivenTree:
        tree, root = self._tree, self._document.root
        tree.attributes = attributes_of(root)
        self._container(root)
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
                    self._define(tables[str(node.tag)], node, self._value(node), node)
                else:
                    raise ModelError(f"<{node.tag!s}> is not supported")

    def _define(
        self, table: dict[str, Definition], named: etree._Element, value: Expression | None, node: etree._Element
    ) -> str:
        """Adds a definition to the table and returns its name. `named` is the definition `node`, or a member of it."""
        tree, name = self._tree, self._names.of(named)
        if not named.get("name"):
            raise ModelError("it has no name")
        rivals = (table,) if table is tree.parameters else (tree.gates, tree.events, tree.houses)
        if any(name in rival for rival in rivals) or self._names.is_repeated(named):
            raise ModelError(f"'{name}' is defined twice; only private names in different containers can be the same")
        attributes, figures = attributes_of(node), {}
        for key in (key for key in _FIGURES if key in attributes):
            with suppress(ModelError):  # another tool's text is an error only once it is needed as a number
                figures[key] = self._scoped(parse_expression(attributes[key]), node)
        table[name] = Definition(name, value, attributes, self._at(node), figures)
        return name

    def _reference(self, name: str, kind: str, node: etree._Element) -> Name:
        try:
            name, warning = self._names.resolved(name, kind, node)
        except ModelError as error:
            self._tree.diagnostics.error(str(error), self._at(node))
        else:
            if warning:
                self._tree.diagnostics.warn(warning, self._at(node))
        return Name((name,))

    def _scoped(self, expression: Expression, node: etree._Element) -> Expression:
        """The text of an attribute, with its parameters as `node` sees them."""
        if isinstance(expression, Apply):
            return Apply(expression.operator, tuple(self._scoped(inner, node) for inner in expression.arguments))
        if isinstance(expression, Name) and self._names.has_parameter(str(expression)):
            return self._reference(str(expression), "parameter", node)
        return expression

    def _value(self, node: etree._Element) -> Expression | None:
        inner, is_gate = parts(node), node.tag == "define-gate"
        if node.get("unit") in ("years", "years-1", "fit"):
            self._tree.diagnostics.warn(f"the unit '{node.get('unit')}' is not converted", self._at(node))
        if len(inner) > 1 or (is_gate and not inner):
            raise ModelError(f"it must hold one {'formula' if is_gate else 'expression'}")
        if not is_gate and (text := attributes_of(node).get("expression")):
            return self._scoped(parse_expression(text), node)
        if not inner:
            return None
        return self._formula(inner[0]) if is_gate else self._expression(inner[0])

    def _formula(self, node: etree._Element) -> Expression:
        kind, inner = str(node.tag), parts(node)
        if kind in _REFERENCES:
            stated = node.get("type", "") if kind == "event" else kind
            return self._reference(node.get("name", ""), stated if stated in _REFERENCES else "event", node)
        if kind == "constant":
            return self._expression(node)
        if kind not in _ARGUMENTS:
            raise ModelError(f"the connective <{kind}> is not supported", self._at(node))
        bounds = [node.get(end, "") for end in {"atleast": ("min",), "cardinality": ("min", "max")}.get(kind, ())]
        if not all(bound.isdecimal() and len(bound) < 9 for bound in bounds):
            raise ModelError(f"<{kind}> needs whole numbers as its bounds", self._at(node))
        if kind == "cardinality" and int(bounds[0]) > int(bounds[1]):
            raise ModelError(f"the minimum {bounds[0]} is above the maximum {bounds[1]}", self._at(node))
        if not max([_ARGUMENTS[kind][0], *map(int, bounds[:1])]) <= len(inner) <= _ARGUMENTS[kind][1]:
            raise ModelError(f"this <{kind}> cannot have {len(inner)} inputs", self._at(node))
        return Apply(kind, (*(Constant(int(bound)) for bound in bounds), *map(self._formula, inner)))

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
            return self._reference(node.get("name", ""), kind, node)
        return Name((MISSION_TIME,)) if kind == MISSION_TIME else Apply(kind, tuple(map(self._expression, parts(node))))

    def _group(self, node: etree._Element) -> None:
        """Each member fails alone with 1 - beta of its probability, and all fail together with beta of it."""
        if node.get("model") != "beta-factor":
            raise ModelError(f"the common-cause model '{node.get('model')}' is not supported; use beta-factor")
        found = [part for holder in (*node.iterfind("distribution"), *node.iter("factor")) for part in parts(holder)]
        members = node.findall("members/basic-event")
        if len(found) != 2 or len(members) < 2:
            raise ModelError("a beta-factor group needs two or more members, a distribution and one factor")
        (total, beta), tree = map(self._expression, found), self._tree
        shared = self._define(tree.events, node, Apply("*", (beta, total)), node)
        alone = Apply("*", (Apply("-", (Constant(1), beta)), total))
        for member in members:
            tree.common_causes[self._define(tree.events, member, alone, node)] = shared


def _ordered(definitions: dict[str, Definition], problem: str) -> dict[str, Definition]:
    uses = {
        name: [other for other in names_in(definition.value) if other in definitions]
        for name, definition in definitions.items()
    }
    try:
        return {name: definitions[name] for name in TopologicalSorter(uses).static_order()}
    except CycleError as error:
        cycle = error.args[1][::-1]
        raise ModelError(f"{problem}: {' -> '.join(cycle)}", definitions[cycle[0]].location) from None
