"""StarUML 2."""

from __future__ import annotations

from quantum.models.uml.xmi.dialects.tags import apply_inline
from quantum.models.uml.xmi.nodes import Tree, children, detach


def normalise(tree: Tree) -> None:
    for node in list(tree.definitions()):
        if tree.metaclass(node) == "AnyReceiveEvent" and node.get("name"):
            # It is the kind that the tool offers first, and users mean the name.
            node.set(tree.TYPE, "uml:SignalEvent")
        # Each event is written once more as a trigger.
        triggers = children(node, "trigger")
        events = {trigger.get("event") for trigger in triggers}
        for trigger in triggers:
            if tree.id(trigger) in events and len([own for own in node if tree.id(own) == tree.id(trigger)]) > 1:
                detach(trigger)
    apply_inline(tree, tree.index())
