"""The profile as plain XMI for MagicDraw and Cameo, and a model written as those tools export one."""

from __future__ import annotations

from lxml import etree

from quantum.models.uml import profile
from tools.builder import ID, PROFILE_ID, TYPE, XMI, Elements, Model, Node, id_of, metaclass_of, to_bytes
from tools.papyrus_profile import stereotypes_into

_UML = "http://www.omg.org/spec/UML/20131001"
_APPLICATIONS = f"http://www.magicdraw.com/schemas/{profile.NAME}.xmi"


def _document(name: str, identity: str) -> tuple[Node, Node]:
    """The root of a new XMI document, and a model that holds the profile."""
    root = etree.Element(f"{{{XMI}}}XMI", nsmap={"xmi": XMI, "uml": _UML, profile.NAME: _APPLICATIONS})
    model = etree.SubElement(root, f"{{{_UML}}}Model", {TYPE: "uml:Model", ID: identity, "name": name})
    package = etree.SubElement(model, "packagedElement", {TYPE: "uml:Profile", ID: PROFILE_ID, "name": profile.NAME})
    package.set("URI", _APPLICATIONS)
    stereotypes_into(package, Elements(), f"{_UML}/UML.xmi", f"{_UML}/PrimitiveTypes.xmi")
    return root, model


def profile_xmi() -> bytes:
    return to_bytes(_document("QuantUM profile", "_QuantUM_profile")[0])


def model_xmi(source: Model) -> bytes:
    root, model = _document(source.node.get("name", ""), id_of(source.node))
    documentation = etree.Element(f"{{{XMI}}}Documentation")
    etree.SubElement(documentation, f"{{{XMI}}}exporter").text = "MagicDraw UML"
    etree.SubElement(documentation, f"{{{XMI}}}exporterVersion").text = "19.0"
    root.insert(0, documentation)
    application = etree.SubElement(
        model, "profileApplication", {TYPE: "uml:ProfileApplication", ID: "_QuantUM_applied"}
    )
    etree.SubElement(application, "appliedProfile", {f"{{{XMI}}}idref": PROFILE_ID})
    model.extend(node for node in source.node if node.tag != "profileApplication")
    for node in list(model.iter()):
        if metaclass_of(node) == "OpaqueBehavior":
            node.set("name", node.findtext("body", ""))
            node[:] = []
        for identity in (node.attrib.pop("memberEnd", None) or "").split():
            etree.SubElement(node, "memberEnd", {f"{{{XMI}}}idref": identity})
        if (href := node.get("href", "")).startswith("pathmap:"):
            node.attrib.clear()
            node.set("href", f"{_UML}/PrimitiveTypes.xmi#{href.rpartition('#')[2]}")
    for old in source.root[1:]:
        etree.SubElement(root, f"{{{_APPLICATIONS}}}{etree.QName(old).localname}", dict(old.attrib)).extend(old)
    etree.cleanup_namespaces(root, keep_ns_prefixes=["uml"])
    return to_bytes(root)
