"""The profile in Enterprise Architect's own format, and a model written as that tool exports one."""

from __future__ import annotations

from collections import defaultdict

from lxml import etree

from quantum.models.uml import profile
from quantum.outputs.ids import guid
from tools.builder import Model, Node, id_of, metaclass_of

_XMI, _UML = "http://schema.omg.org/spec/XMI/2.1", "http://schema.omg.org/spec/UML/2.1"
_ID, _IDREF, _TYPE = (f"{{{_XMI}}}{name}" for name in ("id", "idref", "type"))
_APPLICATIONS = f"http://www.sparxsystems.com/profiles/{profile.NAME}/1.0"
_APPLIES_TO = {"Property": "Attribute", "Model": "Package"}
_PRIMITIVES = {"Boolean": "boolean", "Integer": "int", "Real": "double"}
_REFERENCES = ("source", "target", "association", "submachine", "general", "operation", "signal")


def _add(parent: Node, tag: str, /, **values: str) -> Node:
    node: Node = etree.SubElement(parent, tag, values)
    return node


def _bytes(root: Node) -> bytes:
    etree.indent(root, "\t")
    return etree.tostring(root, encoding="windows-1252", xml_declaration=True) + b"\n"


def profile_xml() -> bytes:
    root = etree.Element("UMLProfile", profiletype="uml2")
    _add(
        root,
        "Documentation",
        id=guid(profile.NAMESPACE).replace("-", "")[:10],
        name=profile.NAME,
        version="1.0",
        notes=profile.NAME,
    )
    content = _add(root, "Content")
    stereotypes = _add(content, "Stereotypes")
    for stereotype in profile.STEREOTYPES.values():
        node = _add(stereotypes, "Stereotype", name=stereotype.name, notes=stereotype.purpose)
        targets = _add(node, "AppliesTo")
        for kind in dict.fromkeys(_APPLIES_TO.get(metaclass, metaclass) for metaclass in stereotype.metaclasses):
            _add(targets, "Apply", type=kind)
        tags = _add(node, "TaggedValues")
        for tag in stereotype.all_tags:
            literals = tag.choices.literals if tag.choices else ("",)
            values = {"description": "", "unit": "", "values": ",".join(literals), "default": literals[0]}
            _add(tags, "Tag", name=tag.name, type="enumeration" if tag.choices else "", **values)
    _add(content, "TaggedValueTypes")
    return _bytes(root)


def model_xml(model: Model) -> bytes:
    return _bytes(_Export(model).root)


class _Export:
    """Rewrites a model as Enterprise Architect exports it, as far as the airbag needs."""

    def __init__(self, model: Model) -> None:
        self._source = model.node
        self._by_id = {id_of(node): node for node in model.root.iter()}
        self._applied: defaultdict[str, list[Node]] = defaultdict(list)
        for application in model.root[1:]:
            self._applied[next(value for name, value in application.items() if name.startswith("base_"))].append(
                application
            )
        namespaces = {"xmi": _XMI, "uml": _UML, profile.NAME: _APPLICATIONS}
        self.root = etree.Element(f"{{{_XMI}}}XMI", {f"{{{_XMI}}}version": "2.1"}, nsmap=namespaces)
        _add(self.root, f"{{{_XMI}}}Documentation", exporter="Enterprise Architect", exporterVersion="6.5")
        self._wrapper = _add(self.root, f"{{{_UML}}}Model", **{_TYPE: "uml:Model"}, name="EA_Model")
        extension = _add(self.root, f"{{{_XMI}}}Extension", extender="Enterprise Architect", extenderID="6.5")
        self._elements, self._connectors, types = (
            _add(extension, tag) for tag in ("elements", "connectors", "primitivetypes")
        )
        package = _add(
            types,
            "packagedElement",
            **{_TYPE: "uml:Package", _ID: "EAPrimitiveTypesPackage"},
            name="EA_PrimitiveTypes_Package",
        )
        for name in _PRIMITIVES.values():
            _add(package, "packagedElement", **{_TYPE: "uml:PrimitiveType", _ID: f"EAJava_{name}"}, name=name)
        _add(extension, "diagrams")
        self._entries: dict[Node | None, Node] = {}
        self._element(model.node, self._wrapper)

    def _id(self, old: str) -> str:
        return ("EAPK_" if old == id_of(self._source) else "EAID_") + guid(old).replace("-", "_")

    def _element(self, old: Node, parent: Node) -> None:
        metaclass, feature = "Package" if old is self._source else metaclass_of(old), str(old.tag)
        if metaclass in ("ProfileApplication", "CallEvent"):
            return
        feature = {"Package": "packagedElement", "Constraint": "guard"}.get(metaclass, feature)
        node = _add(parent, feature, **{_TYPE: f"uml:{metaclass}", _ID: self._id(id_of(old))})
        node.attrib.update({name: old.get(name, "") for name in ("name", "kind") if old.get(name)})
        node.attrib.update({name: self._id(old.get(name, "")) for name in _REFERENCES if old.get(name)})
        if metaclass == "Trigger":
            self._trigger(old, node, parent)
        elif metaclass == "Transition":
            node.set("kind", "local")
        elif metaclass == "Pseudostate":
            node.set("kind", old.get("kind", "initial"))
        elif metaclass.startswith("Opaque"):
            node.set("name" if feature in ("entry", "exit") else "body", old.findtext("body", ""))
        elif feature == "defaultValue":
            absent = "false" if metaclass == "LiteralBoolean" else "0"
            node.attrib.update({_TYPE: "uml:LiteralString", "value": old.get("value", absent)})
        for feature in ("type", "memberEnd"):
            for identity in old.get(feature, "").split():
                _add(node, feature, **{_IDREF: self._id(identity)})
        self._entry(old, node, metaclass)
        for inner in old:
            if inner.get("href") and inner.tag == "type":
                _add(node, "type", **{_IDREF: f"EAJava_{_PRIMITIVES[inner.get('href', '').rpartition('#')[2]]}"})
            elif id_of(inner):
                self._element(inner, node)

    def _trigger(self, old: Node, node: Node, transition: Node) -> None:
        """A trigger is an element of the machine, named after its operation."""
        operation = self._by_id[self._by_id[old.get("event", "")].get("operation", "")]
        node.tag = "nestedClassifier"
        node.set("name", operation.get("name", ""))
        _add(
            node,
            "event",
            **{_TYPE: "uml:CallEvent", _ID: self._id(f"{id_of(old)} event")},
            operation=self._id(id_of(operation)),
        )
        next(transition.iterancestors("ownedBehavior")).append(node)
        _add(transition, "trigger", **{_IDREF: node.get(_ID, "")})

    def _entry(self, old: Node, node: Node, metaclass: str) -> None:
        identity = {_IDREF: node.get(_ID, "")}
        applications = self._applied[id_of(old)]
        names = {"stereotype": etree.QName(applications[0]).localname} if applications else {}
        if metaclass in ("Transition", "Association"):
            entry = _add(self._connectors, "connector", **identity)
            for end in filter(node.get, ("source", "target")):
                _add(entry, end, **{_IDREF: node.get(end, "")})
            _add(entry, "properties", ea_type="StateFlow" if metaclass == "Transition" else metaclass, **names)
        elif metaclass == "Property" and not old.get("association"):
            owner = self._entries[old.getparent()]
            holder = owner.find("attributes")
            entry = _add(
                _add(owner, "attributes") if holder is None else holder,
                "attribute",
                **identity,
                name=old.get("name", ""),
            )
            _add(entry, "stereotype", **names)
        elif metaclass in ("Package", "Class", "StateMachine", "State"):
            entry = self._entries[old] = _add(
                self._elements, "element", **identity | {_TYPE: f"uml:{metaclass}"}, name=old.get("name", "")
            )
            _add(
                entry,
                "model",
                **({} if old is self._source else {"package": self._id(id_of(self._source))}),
                ea_eleType="package" if old is self._source else "element",
            )
            _add(entry, "properties", sType=metaclass, nType="0", **names)
        else:
            return
        tags = _add(entry, "tags")
        for application in applications:
            name = etree.QName(application).localname
            _add(
                self._wrapper,
                f"{{{_APPLICATIONS}}}{name}",
                **{f"base_{_APPLIES_TO.get(metaclass, metaclass)}": identity[_IDREF]},
            )
            for tag in profile.STEREOTYPES[name].all_tags:
                value = application.get(tag.name) or ";".join(
                    child.text or "" for child in application.findall(tag.name)
                )
                _add(
                    tags,
                    "tag",
                    **{_ID: self._id(f"{id_of(old)} {tag.name}")},
                    name=tag.name,
                    **({"value": value} if value else {}),
                )
            _add(
                entry,
                "xrefs",
                value=f"$XREFPROP=$NAM=Stereotypes$NAM;$DES=@STEREO;Name={name};FQName={profile.NAME}::{name};@ENDSTEREO;$DES;$ENDXREF;",
            )
