"""StarUML. Since 2018 it writes every value through JavaScript's `encodeURI`, under the same version number."""

from __future__ import annotations

import re
from collections.abc import Iterator
from urllib.parse import quote, unquote

from quantum.models.uml.xmi.dialects.tags import apply_inline
from quantum.models.uml.xmi.nodes import RESULTS_PACKAGE, Node, Tree, children, detach

_LEFT_RAW = ";,/?:@&=+$!*'()#"
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_REMAINDER = re.compile(r"(?<=[\w)])%\d+(?![\w%(.])")


def normalise(tree: Tree) -> None:
    _decode_values(tree)
    for node in list(tree.definitions()):
        if tree.metaclass(node) == "AnyReceiveEvent" and node.get("name"):
            # It is the kind that the tool offers first, and users mean the name.
            node.set(tree.TYPE, "uml:SignalEvent")
        # Each event is written once more as a trigger.
        triggers = children(node, "trigger")
        events = {trigger.get("event") for trigger in triggers}
        for trigger in triggers:
            if (
                tree.id(trigger) in events
                and len([sibling for sibling in node if tree.id(sibling) == tree.id(trigger)]) > 1
            ):
                detach(trigger)
    apply_inline(tree, tree.index())


def _decode_values(tree: Tree) -> None:
    """`n%20==0` is a remainder in an older file, so the file's other values decide what it is."""
    values = list(_values(tree.root))
    escaped = [(node, name, value) for node, name, value in values if "%" in value and _is_encoded(value)]
    if not escaped:
        return
    has_raw_values = not all(_is_encoded(value) for _, _, value in values)
    has_sure_escapes = not all(_could_be_remainders(value) for _, _, value in escaped)
    for node, name, value in escaped:
        if _could_be_remainders(value) and has_raw_values == has_sure_escapes:
            reading = value if has_raw_values else unquote(value)
            tree.warn(f"'{value}' is read as '{reading}'; if its % is a remainder, put spaces round it", node)
        if not (has_raw_values and _could_be_remainders(value)):
            node.set(name, unquote(value))


def _values(root: Node) -> Iterator[tuple[Node, str, str]]:
    """The attribute values that StarUML wrote, each with its node and its attribute's name."""
    pending = [root]
    while pending:
        node = pending.pop()
        if node.get("name") != RESULTS_PACKAGE:
            yield from ((node, str(name), str(value)) for name, value in node.items())
            pending += node.iterchildren("{*}*")


def _is_encoded(value: str) -> bool:
    """Whether JavaScript's `encodeURI` could have written the value."""
    plain = unquote(value)
    return quote(plain, safe=_LEFT_RAW) == value and not _CONTROL.search(plain)


def _could_be_remainders(value: str) -> bool:
    return "%" not in _REMAINDER.sub("", value)
