"""Open-PSA XML, of a given tree or of the cut sets of any other model."""

from __future__ import annotations

import math
from collections.abc import Callable

from lxml import etree
from lxml.builder import E

from quantum.formats.safe_xml import parse_xml
from quantum.inputs.openpsa.reader import MISSION_TIME, attributes_of, parts, trimmed
from quantum.inputs.openpsa.values import Numbers
from quantum.network.given_tree import GivenTree
from quantum.results.hazards import BasicEvent, Results

LOSSES = (
    "A static tree has no order, repair, dormancy or duration. Each event here is independent and lasts, "
    "so this tree's probability is not the model's."
)


def _serialised(root: etree._Element) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


def _float(value: float) -> etree._Element:
    return E("float", value=repr(float(value)))


def with_values(tree: GivenTree, numbers: Numbers, settings: set[str]) -> bytes:
    """The file as it is, with the values that were set, and those of expressions that other tools cannot read."""
    root = trimmed(parse_xml(tree.data, str(tree.path), keep_layout=False).getroot())
    for node in root.iter("define-parameter", "define-basic-event", "define-house-event"):
        name, is_parameter = node.get("name", ""), node.tag == "define-parameter"
        is_set = name in settings and (is_parameter or name not in tree.parameters)
        if is_set or "expression" in attributes_of(node):
            for old in [*parts(node), *(node.findall("attributes/attribute[@name='expression']") if is_set else ())]:
                next(old.iterancestors()).remove(old)
            if node.tag == "define-house-event":
                node.append(E("constant", value=str(numbers.houses[name]).lower()))
            else:
                node.append(_float((numbers.parameters if is_parameter else numbers.events)[name]))
    for node in list(root.iter(MISSION_TIME)) if not math.isnan(numbers.time) else ():
        next(node.iterancestors()).replace(node, _float(numbers.time))
    return _serialised(root)


def _label(text: str) -> etree._Element:
    return E("label", "".join(filter(str.isprintable, text)).strip() or "unnamed")


def _joined(kind: str, inputs: list[etree._Element]) -> etree._Element:
    return E(kind, *inputs) if inputs[1:] else inputs[0]


def _probability(event: BasicEvent, time: float) -> etree._Element:
    if event.rates:
        return E("exponential", _float(max(event.rates)), _float(time))
    return _float(max(event.probabilities, default=1.0))


def of_cut_sets(results: Results, new_name: Callable[[str], str]) -> bytes:
    root, data, names = E("opsa-mef", _label(f"From {results.model}. {LOSSES}")), E("model-data"), dict[str, str]()
    for hazard in results.hazards:
        for name in (name for own in hazard.cut_sets for name in own if name not in names):
            names[name] = new_name(name)
            data.append(
                E(
                    "define-basic-event",
                    _label(name),
                    _probability(hazard.basic_events[name], hazard.time),
                    name=names[name],
                )
            )
        top, gates = new_name(hazard.name), []
        for number, cut_set in enumerate(hazard.cut_sets if () not in hazard.cut_sets else (), 1):
            inputs = [E("basic-event", name=names[name]) for name in cut_set]
            gates.append(E("define-gate", _joined("and", inputs), name=new_name(f"{top}_{number}")))
        inputs = [E("gate", name=gate.get("name", "")) for gate in gates]
        if not inputs:
            inputs = [E("house-event", name=new_name(f"{top}_holds"))]
            data.append(
                E(
                    "define-house-event",
                    E("constant", value=str(bool(hazard.cut_sets)).lower()),
                    name=inputs[0].get("name", ""),
                )
            )
        root.append(
            E(
                "define-fault-tree",
                E("define-gate", _label(hazard.name), _joined("or", inputs), name=top),
                *gates,
                name=f"{top}_tree",
            )
        )
    root.append(data)
    return _serialised(root)
