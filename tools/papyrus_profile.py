"""The profile as Papyrus stores a defined one: the UML stereotypes, and their Ecore definition in an annotation."""

from __future__ import annotations

from typing import Any

from lxml import etree
from pyecore.ecore import EAttribute, EClass, EDataType, EEnum, EPackage, EReference
from pyecore.resources import URI, ResourceSet

from quantum.models.uml import profile
from quantum.outputs.ecore import serialised
from tools.builder import (
    DEFINITION,
    DEFINITION_ID,
    ECORE,
    ID,
    PRIMITIVES,
    PROFILE_ID,
    TYPE,
    UML,
    XMI,
    XSI,
    Elements,
    Node,
    id_of,
    link,
    to_bytes,
)  # fmt: skip

_METAMODEL = "pathmap://UML_METAMODELS/UML.metamodel.uml"
_TYPES = "http://www.eclipse.org/uml2/5.0.0/Types"
_STEREOTYPES = profile.STEREOTYPES.values()
METACLASSES = list(dict.fromkeys(metaclass for stereotype in _STEREOTYPES for metaclass in stereotype.extends))
CHOICES = [tag.choices for stereotype in _STEREOTYPES for tag in stereotype.tags if tag.choices]


def stereotypes_into(root: Node, elements: Elements, metamodel: str, primitives: str) -> dict[str, Node]:
    """Adds the UML half of the profile, which every tool that reads XMI shares."""
    imports = [elements.add(root, "elementImport", "ElementImport", alias=metaclass) for metaclass in METACLASSES]
    for node, metaclass in zip(imports, METACLASSES, strict=True):
        link(node, "importedElement", "Class", f"{metamodel}#{metaclass}")
    root.set("metaclassReference", " ".join(map(id_of, imports)))
    nodes: dict[str, Node] = {}
    for choices in CHOICES:
        nodes[choices.name] = elements.add(root, "packagedElement", "Enumeration", name=choices.name)
        for literal in choices.literals:
            elements.add(nodes[choices.name], "ownedLiteral", "EnumerationLiteral", name=literal)
    for stereotype in _STEREOTYPES:
        node = nodes[stereotype.name] = elements.add(root, "packagedElement", "Stereotype", name=stereotype.name)
        elements.comment(node, stereotype.purpose)
        if stereotype.general:
            elements.add(node, "generalization", "Generalization", general=id_of(nodes[stereotype.general.name]))
        for metaclass in stereotype.extends:
            extension = elements.add(root, "packagedElement", "Extension", name=f"E_{stereotype.name}_{metaclass}")
            base = elements.add(
                node, "ownedAttribute", "Property", name=f"base_{metaclass}", association=id_of(extension)
            )
            link(base, "type", "Class", f"{metamodel}#{metaclass}")
            elements.bounds(base, 0, 1)
            values = {"type": id_of(node), "aggregation": "composite", "association": id_of(extension)}
            end = elements.add(extension, "ownedEnd", "ExtensionEnd", name=f"extension_{stereotype.name}", **values)
            extension.set("memberEnd", f"{id_of(end)} {id_of(base)}")
        for tag in stereotype.tags:
            attribute = elements.add(node, "ownedAttribute", "Property", name=tag.name)
            if tag.choices:
                attribute.set("type", id_of(nodes[tag.choices.name]))
            else:
                link(attribute, "type", "PrimitiveType", f"{primitives}#String")
            elements.bounds(attribute, 0, "*" if tag.many else 1)
    return nodes


def _stand_ins(resources: Any, uri: str, classifiers: list[Any]) -> dict[str, Any]:
    """Enough of one of Eclipse's packages to refer to it."""
    package = EPackage(uri.rpartition("/")[2].lower(), nsURI=uri, nsPrefix="other")
    package.eClassifiers.extend(classifiers)
    resources.create_resource(URI(uri)).append(package)
    return {classifier.name: classifier for classifier in classifiers}


def _definition() -> Node:
    resources = ResourceSet()
    types = _stand_ins(resources, UML, list(map(EClass, METACLASSES))) | _stand_ins(
        resources, _TYPES, [EDataType("String")]
    )
    package = EPackage(profile.NAME, nsURI=profile.NAMESPACE, nsPrefix=profile.NAME)
    for choices in CHOICES:
        types[choices.name] = EEnum(choices.name, literals=choices.literals)
        package.eClassifiers.append(types[choices.name])
    for stereotype in _STEREOTYPES:
        definition = types[stereotype.name] = EClass(
            stereotype.name, superclass=stereotype.general and types[stereotype.general.name]
        )
        definition.eStructuralFeatures.extend(
            [EReference(f"base_{name}", types[name], ordered=False) for name in stereotype.extends]
        )
        for tag in stereotype.tags:
            kind = types[tag.choices.name if tag.choices else "String"]
            definition.eStructuralFeatures.append(
                EAttribute(tag.name, kind, upper=-1 if tag.many else 1, ordered=False)
            )
        package.eClassifiers.append(definition)
    package._internal_id = DEFINITION_ID
    for part in package.eAllContents():
        container = part.eContainer()
        part._internal_id = "_".join(
            [DEFINITION_ID, *([container.name] if container is not package else []), part.name]
        )
    return etree.fromstring(serialised(package, "definition.ecore", with_ids=True, resources=resources))


def _embed(source: Node, parent: Node, feature: str, elements: Elements, origins: dict[str, Node]) -> None:
    """Copy the definition in the way Eclipse UML2 saves it: with xmi:type, and each classifier tied to its origin."""
    implied = {"eLiterals": "ecore:EEnumLiteral", "contents": "ecore:EPackage"}
    identity = {
        TYPE: source.get(f"{{{XSI}}}type") or implied[feature],
        ID: source.get("{http://www.omg.org/XMI}id", ""),
    }
    node = etree.SubElement(parent, feature, identity)
    if feature == "eClassifiers":
        elements.add(
            node,
            "eAnnotations",
            "ecore:EAnnotation",
            source=DEFINITION,
            references=id_of(origins[source.get("name", "")]),
        )
    for name, value in sorted(source.attrib.items()):
        if name == "eType" and "#/" in value:
            link(node, "eType", "ecore:EClass" if UML in value else "ecore:EDataType", value.split()[-1])
        elif not name.startswith("{"):
            node.set(name, value)
    for child in source:
        if child.get("href"):
            link(node, str(child.tag), child.get(f"{{{XSI}}}type", ""), child.get("href", ""))
        else:
            _embed(child, node, str(child.tag), elements, origins)


def papyrus_profile() -> bytes:
    identity = {f"{{{XMI}}}version": "20131001", ID: PROFILE_ID, "name": profile.NAME}
    root = etree.Element(f"{{{UML}}}Profile", identity, nsmap={"xmi": XMI, "ecore": ECORE, "uml": UML})
    elements = Elements()
    annotation = elements.add(root, "eAnnotations", "ecore:EAnnotation", source=DEFINITION)
    _embed(_definition(), annotation, "contents", elements, stereotypes_into(root, elements, _METAMODEL, PRIMITIVES))
    return to_bytes(root)
