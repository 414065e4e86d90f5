"""The fault-tree metamodel, and trees as instances of it."""

from __future__ import annotations

import io
import math
from functools import cache
from pathlib import Path
from typing import Any

from lxml import etree
from pyecore.ecore import EAttribute, EClass, EDoubleObject, EPackage, EReference, EString
from pyecore.resources import URI, ResourceSet
from pyecore.resources.xmi import XMIOptions

from quantum import files
from quantum.outputs.ids import Ids
from quantum.results.fault_tree import EventKind, GateKind, TreeEvent

NAMESPACE = "http:///schemas/QuantUM/FaultTree/1"
METAMODEL_FILE = Path(files.FAULT_TREE_METAMODEL).name
_XSI = "http://www.w3.org/2001/XMLSchema-instance"


class _Memory(URI):  # type: ignore[misc]
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.stream = io.BytesIO()

    def create_outstream(self) -> io.BytesIO:
        return self.stream

    def close_stream(self) -> None:
        pass


def serialised(root: Any, name: str, *, with_ids: bool = False, resources: Any = None) -> bytes:
    """An EMF object as XMI, without touching the disk."""
    memory = _Memory(name)
    resource = (resources or ResourceSet()).create_resource(memory, use_uuid=with_ids)
    resource.append(root)
    resource.save(options={XMIOptions.SERIALIZE_DEFAULT_VALUES: False})
    return memory.stream.getvalue()


def metamodel() -> Any:
    tree, event, gate = EClass("FaultTree"), EClass("Event", abstract=True), EClass("Gate", abstract=True)
    tree.eStructuralFeatures.extend([
        EAttribute("name", EString),
        EAttribute("model", EString),
        EAttribute("missionTime", EDoubleObject),
        EAttribute("timeUnit", EString),
        EReference("top", event, lower=1),
        EReference("events", event, upper=-1, containment=True),
    ])  # fmt: skip
    event.eStructuralFeatures.extend([
        EAttribute("name", EString),
        EAttribute("probability", EDoubleObject),
        EReference("gate", gate, containment=True),
    ])  # fmt: skip
    gate.eStructuralFeatures.append(EReference("inputs", event, lower=1, upper=-1))
    kinds = {kind: EClass(kind.value, superclass=event) for kind in EventKind}
    kinds[EventKind.BASIC].eStructuralFeatures.extend([
        EAttribute("component", EString),
        EAttribute("rate", EDoubleObject),
        EAttribute("probabilityOnDemand", EDoubleObject),
        EAttribute("elements", EString, upper=-1),
    ])  # fmt: skip
    package = EPackage("faulttree", nsURI=NAMESPACE, nsPrefix="faulttree")
    package.eClassifiers.extend(
        [tree, event, *kinds.values(), gate, *(EClass(k.value, superclass=gate) for k in GateKind)]
    )
    return package


_shared_metamodel = cache(metamodel)


def tree_xmi(top: TreeEvent, model: str, time: float, time_unit: str) -> bytes:
    def create(kind: str, **values: object) -> Any:
        instance = _shared_metamodel().getEClassifier(kind)()
        for feature, value in values.items():
            if value is not None:
                setattr(instance, feature, value)
        return instance

    objects = {event: create(event.kind.value, name=event.name, probability=event.probability) for event in top.below()}
    ids = Ids()
    for event, instance in objects.items():
        instance._internal_id = ids.new(top.name, event.key)
        if event.gate:
            kind = event.gate.kind.value
            instance.gate = create(kind, _internal_id=ids.new(top.name, event.key, kind))
            instance.gate.inputs.extend([objects[child] for child in event.gate.inputs])
        if basic := event.basic:
            instance.component = basic.component
            instance.elements.extend(element.rpartition("#")[2] for element in basic.elements)
            instance.rate = basic.rates[0] if len(basic.rates) == 1 else None
            instance.probabilityOnDemand = basic.probabilities[0] if len(basic.probabilities) == 1 else None
    tree = create(
        "FaultTree",
        name=top.name,
        model=model,
        missionTime=None if math.isnan(time) else time,
        timeUnit=time_unit,
        _internal_id="tree",
    )
    tree.events.extend(list(objects.values()))
    tree.top = objects[top]
    root = etree.fromstring(serialised(tree, "tree.xmi", with_ids=True))
    root.set(f"{{{_XSI}}}schemaLocation", f"{NAMESPACE} {METAMODEL_FILE}")
    return etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True)
