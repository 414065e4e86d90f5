"""Several tools hang stereotypes and loose tags on an element. This makes ordinary applications of them."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable, Mapping, Sequence

from lxml import etree

from quantum.models.uml import profile
from quantum.models.uml.xmi.nodes import LINE, Node, Tree, line_of, local, name_of

Tags = Sequence[tuple[str, str]]

_KNOWN = {name.casefold(): list(tags) for name, tags in profile.TAG_NAMES.items()}
_XML_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")


def _bare(name: str) -> str:
    """The name of a stereotype or tag without its profile or stereotype, its guillemets and any spaces."""
    return re.sub(r"[\s<>«»]", "", name).rpartition(":")[2]


def apply(tree: Tree, element: Node, stereotypes: Iterable[str], tags: Tags, origin: Node | None = None) -> None:
    """Each stereotype of the profile gets the tags that it has, and those that look like a slip for one."""
    names = list(dict.fromkeys(name for name in map(_bare, stereotypes) if _XML_NAME.fullmatch(name)))
    ours = [name for name in names if name.casefold().startswith("qum")]
    values = [(_bare(tag), value) for tag, value in tags if value.strip() and _XML_NAME.fullmatch(_bare(tag))]
    known = {tag for name in ours for tag in _KNOWN.get(name.casefold(), ())}
    for name in ours:
        stereotype_tags = _KNOWN.get(name.casefold(), [])
        line = str(line_of(element if origin is None else origin))
        application = etree.SubElement(tree.root, name, {"base_Element": tree.id(element), LINE: line})
        for tag, value in values:
            if tag.casefold() in stereotype_tags or (
                tag.casefold() not in known and difflib.get_close_matches(tag.casefold(), stereotype_tags, 1, 0.8)
            ):
                etree.SubElement(application, tag).text = value
    if not ours and tree.metaclass(element) == "Transition":
        for tag in {tag.casefold() for tag, _ in values} & {"rate", "probability"}:
            tree.warn(f"its tag {tag} is not used, because it has no stereotype of the profile; apply one", element)


def apply_inline(tree: Tree, by_id: Mapping[str, Node]) -> None:
    """Applies the stereotypes and tags that Visual Paradigm and StarUML keep in an extension inside the element."""
    for element in by_id.values():
        stereotypes, tags = list[str](), list[tuple[str, str]]()
        inside = [
            node for extension in element.iterchildren("{*}Extension") for node in _entries_about_element(extension)
        ]
        for node in inside:
            values = {str(name).rpartition("}")[2]: str(value) for name, value in node.attrib.items()}
            value = values.get("value", node.text or "")
            if local(node) in ("appliedStereotype", "stereotype"):
                value = value.strip() or values.get("idref", "") or values.get("name", "")
                stereotypes += [name_of(by_id[value])] if value in by_id else re.split(r"[,;]", value)
            elif "tag" in values or {"name", "value"} <= values.keys():
                tags.append((values.get("tag") or values["name"], value))
            else:
                tags += values.items()
        if inside and tree.metaclass(element) != "Stereotype":
            apply(tree, element, stereotypes, tags)


def _entries_about_element(extension: Node) -> list[Node]:
    """An extension's entries about the extended element itself. Extensions can also hold whole other elements."""
    entries = []
    for node in extension.iterchildren("{*}*"):
        is_tag = local(node) in ("tag", "taggedValue") or node.get("tag")
        entries += [node] if is_tag or local(node) in ("appliedStereotype", "stereotype") else []
        if local(node) in ("tags", "taggedValues", "appliedStereotype", "stereotype"):
            entries += _entries_about_element(node)
    return entries
