"""Open-PSA XML, of a given tree or of the cut sets of any other model."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence

from lxml import etree
from lxml.builder import E

from quantum.errors import Location, ModelError
from quantum.models.openpsa.includes import Document
from quantum.models.openpsa.names import Names
from quantum.models.openpsa.reader import MISSION_TIME, attributes_of, parts, trimmed
from quantum.models.openpsa.values import Numbers
from quantum.network.given_tree import GivenTree
from quantum.results.hazards import BasicEvent, Results

LOSSES = (
    "A static tree has no order, repair, dormancy or duration. Each event here is independent and lasts, "
    "so this tree's probability is not the model's: it can be higher or lower."
)
RAISED = "its chance of occurring within the mission over all demands, or an upper bound on that"


def _serialised(root: etree._Element) -> bytes:
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)


def _float(value: float) -> etree._Element:
    return E("float", value=repr(float(value)))


def with_values(tree: GivenTree, numbers: Numbers, settings: set[str]) -> bytes:
    """The file with its includes in place, with the values that were set, and those that other tools cannot compute."""
    root = trimmed(Document(tree.path, tree.data, tree.included.__getitem__, keep_layout=False).root)
    names = Names(root)
    for name in sorted(settings - tree.parameters.keys()):
        if name in tree.common_causes or name in tree.common_causes.values():
            message = f"'{name}' belongs to a common-cause group, and the format cannot give it a value of its own"
            raise ModelError(message, Location(element="--set"))
    for node in root.iter("define-parameter", "define-basic-event", "define-house-event"):
        name, is_parameter = names.of(node), node.tag == "define-parameter"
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


def _described(event: BasicEvent) -> str:
    if event.rates and (event.rates[1:] or event.elements[1:]):
        return f"{event.name}: the largest rate of its transitions, which is too low if several are enabled at once"
    return event.name


def _probability(event: BasicEvent, time: float) -> etree._Element:
    if event.rates:
        return E("exponential", _float(max(event.rates)), _float(time))
    return _float(max(event.probabilities, default=1.0))


def of_cut_sets(
    results: Results, new_name: Callable[[str], str], raised: Mapping[str, float], notes: Mapping[str, Sequence[str]]
) -> bytes:
    """A fault tree for each hazard, made of its cut sets.

    `raised` has the events whose probability is given, and `notes` what must be said of each hazard.
    """
    root, data, names = E("opsa-mef", _label(f"From {results.model}. {LOSSES}")), E("model-data"), dict[str, str]()
    for hazard in results.hazards:
        for name in (name for cut_set in hazard.cut_sets for name in cut_set if name not in names):
            names[name] = new_name(name)
            data.append(
                E(
                    "define-basic-event",
                    _label(f"{name}: {RAISED}" if name in raised else _described(hazard.basic_events[name])),
                    _float(raised[name]) if name in raised else _probability(hazard.basic_events[name], hazard.time),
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
                *([_label(" ".join(notes[hazard.name]))] if notes[hazard.name] else []),
                E("define-gate", _label(hazard.name), _joined("or", inputs), name=top),
                *gates,
                name=f"{top}_tree",
            )
        )
    root.append(data)
    return _serialised(root)
