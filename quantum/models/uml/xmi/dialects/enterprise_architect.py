"""Enterprise Architect's XMI 2. The model is there twice: as UML, and in an extension that has what UML cannot hold."""

from __future__ import annotations

import html
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping

from quantum.models.uml.xmi.dialects.tags import apply
from quantum.models.uml.xmi.nodes import IMPLIED, Node, Tree, child, children, detach, local, name_of

_COMMA_LISTS = {"name": ",", "failurepatterns": ",", "rules": r",(?=[^,@]*->)"}


def stereotypes_in(xrefs: str) -> list[str]:
    return re.findall(r"@STEREO;Name=([^;]+);", xrefs)


def custom_property(xrefs: str, name: str) -> str:
    found = re.search(rf"@NAME={name}@ENDNAME;@TYPE=\w*@ENDTYPE;@VALU=([^@]*)@ENDVALU", xrefs)
    return found[1] if found else ""


def tag_value(name: str, value: str, notes: str = "") -> str:
    """The value of a tag. Long text stands in the notes, after a marker or in an attribute of its own."""
    value, *suffix = re.split(r"#NOTES#|\$ea_notes=", value, maxsplit=1)
    if value.strip() == "<memo>":
        value = html.unescape(notes or "".join(suffix))
    value = re.sub(r"\{([0-9A-Fa-f-]{36})\}", lambda guid: f"EAID_{guid[1].replace('-', '_')}", value)
    return re.sub(_COMMA_LISTS[name.casefold()], ";", value) if name.casefold() in _COMMA_LISTS else value


def _value(entry: Node | None, feature: str, attribute: str) -> str:
    part = None if entry is None else child(entry, feature)
    return "" if part is None else part.get(attribute, "")


def _entries(tree: Tree) -> Iterator[Node]:
    for extension in tree.root.iterchildren("{*}Extension"):
        for path in ("elements/element", "elements/element/attributes/attribute", "connectors/connector"):
            yield from extension.iterfind(path)


def normalise(tree: Tree) -> None:
    by_id = tree.index()
    entries = {entry.get(tree.IDREF, ""): entry for entry in _entries(tree)}
    _add_constraints(tree, by_id, entries)
    _apply_stereotypes(tree, by_id, entries)
    primitives = {
        tree.id(node): name_of(node) for node in tree.root.iterfind("{*}Extension/primitivetypes//packagedElement")
    }
    for identity, node in list(by_id.items()):
        metaclass, entry = tree.metaclass(node), entries.get(identity)
        if metaclass == "Transition":
            _transition(tree, node, entry, by_id)
        elif metaclass == "Trigger":
            _trigger(tree, node, entry)
        elif (
            metaclass == "Pseudostate"
            and node.get("kind") == "fork"
            and len(children(node, "incoming")) > max(1, len(children(node, "outgoing")))
        ):
            node.set("kind", "join")
        elif metaclass == "State":
            for behaviour in children(node, "entry", "exit", "doActivity"):
                if operations := children(behaviour, "ownedOperation"):
                    behaviour.set(
                        "body",
                        behaviour.get("body") or "\n".join(operation.get("name", "") for operation in operations),
                    )
        elif metaclass == "Property":
            for kind in children(node, "type"):
                if (key := kind.get(tree.IDREF, "")) and key not in by_id:
                    name = primitives.get(key) or _value(entry, "properties", "type") or key.partition("_")[2]
                    kind.set("href", f"pathmap://UML_LIBRARIES/types#{name}")
    for node in by_id.values():
        if tree.metaclass(node) == "Transition":
            _drop_blank_triggers(tree, node, by_id)


def _add_constraints(tree: Tree, by_id: dict[str, Node], entries: Mapping[str, Node]) -> None:
    """A constraint element is exported as a note, and an element's own constraints only in the extension."""
    for identity, entry in entries.items():
        if entry.get(tree.TYPE) == "uml:Constraint" and (
            identity not in by_id or tree.metaclass(by_id[identity]) == "Comment"
        ):
            package = by_id.get(_value(entry, "model", "package"), tree.root)
            body = html.unescape(_value(entry, "properties", "documentation")) or (
                by_id[identity].get("body", "") if identity in by_id else ""
            )
            if identity in by_id:
                detach(by_id[identity])
            by_id[identity] = tree.add(
                package, "ownedRule", "Constraint", entry, name=entry.get("name", ""), specification=body
            )
            by_id[identity].set(tree.ID, identity)
        for constraint in entry.iterfind("constraints/constraint") if identity in by_id else ():
            if constraint.get("type", "").casefold() == "qumhazard":
                body = html.unescape(constraint.get("description") or constraint.get("notes", ""))
                rule = tree.add(
                    by_id[identity],
                    "ownedRule",
                    "Constraint",
                    constraint,
                    name=constraint.get("name", ""),
                    specification=body,
                )
                apply(tree, rule, ["QUMHazard"], [])


def _apply_stereotypes(tree: Tree, by_id: Mapping[str, Node], entries: Mapping[str, Node]) -> None:
    """The extension's tags count. In the UML part a loose tag is a stereotype of its own, with one value."""
    written: defaultdict[str, list[Node]] = defaultdict(list)
    for holder in (tree.root, *tree.root.iterchildren("{*}Model")):
        for node in holder.iterchildren("{*}*"):
            base = next((value for name, value in node.attrib.items() if name.startswith("base_")), "")
            if base in by_id:
                written[base].append(node)
    for identity in dict.fromkeys([*written, *entries]):
        if identity not in by_id:
            continue
        entry, applications = entries.get(identity), written.get(identity, [])
        names = [_value(entry, "properties", "stereotype"), _value(entry, "stereotype", "stereotype")]
        names += [*stereotypes_in(_value(entry, "xrefs", "value")), *map(local, applications)]
        listed = [] if entry is None else entry.findall("tags/tag")
        tags = [
            (tag.get("name", ""), tag_value(tag.get("name", ""), tag.get("value", ""), tag.get("notes", "")))
            for tag in listed
        ]
        settled = {name.casefold() for name, value in tags if value.strip()}
        for node in applications:
            values = [(str(name), str(value)) for name, value in node.attrib.items()] + [
                (local(tag_node), tag_node.text or "") for tag_node in node
            ]
            is_ours = local(node).casefold().startswith("qum")
            tags += [
                (name, tag_value(name, value))
                for name, value in values
                if name.casefold() not in settled
                and not name.startswith(("{", "base_"))
                and (is_ours or name == local(node))
            ]
            detach(node)
        apply(tree, by_id[identity], filter(None, names), tags, entry)


def _transition(tree: Tree, node: Node, entry: Node | None, by_id: dict[str, Node]) -> None:
    # Every transition says that it is local, unless the user chose a kind.
    chosen = custom_property(_value(entry, "xrefs", "value"), "kind").casefold()
    node.set("kind", chosen or ("internal" if node.get("kind") == "internal" else "external"))
    for feature, field in (("trigger", "privatedata1"), ("guard", "privatedata2")):
        if (label := _value(entry, "extendedProperties", field).strip()) and not (
            children(node, feature) or node.get(feature)
        ):
            tree.warn(
                f"its label shows the {feature} '{label}', but the export has none; enter it again in the properties",
                node,
            )
    # A submachine state is only its machine, which transitions touch directly.
    ends = {end: by_id.get(node.get(end, "")) for end in ("source", "target")}
    near = [
        neighbour
        for neighbour in (*ends.values(), node)
        if neighbour is not None and neighbour.tag in ("subvertex", "transition")
    ]
    region = next((region for neighbour in near for region in neighbour.iterancestors("region")), None)
    for end, machine in ends.items():
        if machine is not None and region is not None and tree.metaclass(machine) == "StateMachine":
            key = f"{tree.id(machine)} as a state"
            if key not in by_id:
                by_id[key] = tree.add(
                    region, "subvertex", "State", machine, name=name_of(machine), submachine=tree.id(machine)
                )
                by_id[key].set(IMPLIED, "true")
            node.set(end, tree.id(by_id[key]))


def _trigger(tree: Tree, node: Node, entry: Node | None) -> None:
    """The trigger's name is the event: different triggers often share one signal."""
    xrefs = _value(entry, "xrefs", "value")
    specification = re.search(r"RefName=(.*?);\$DES", xrefs)
    for event in children(node, "event"):
        kind = {"change": "ChangeEvent", "time": "TimeEvent"}.get(
            custom_property(xrefs, "kind").casefold(), tree.metaclass(event)
        )
        if kind in ("ChangeEvent", "TimeEvent"):
            event.attrib.update({tree.TYPE: f"uml:{kind}", "isRelative": "true"})
            event.set("name", name_of(event) or (html.unescape(specification[1]) if specification else ""))
        elif not tree.is_reference(event) and not (kind == "CallEvent" and tree.references(event, "operation")):
            detach(event)


def _drop_blank_triggers(tree: Tree, transition: Node, by_id: Mapping[str, Node]) -> None:
    for reference in children(transition, "trigger"):
        trigger = by_id.get(reference.get(tree.IDREF, ""))
        if trigger is not None and not (name_of(trigger) or trigger.get("event") or children(trigger, "event")):
            detach(reference)
