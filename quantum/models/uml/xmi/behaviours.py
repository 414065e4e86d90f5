"""Behaviours as text, whether they are typed or drawn as activities."""

from __future__ import annotations

import re

from quantum.models.uml.xmi.document import Target
from quantum.models.uml.xmi.elements import XmiElement
from quantum.models.uml.xmi.nodes import children, name_of, text

MAX_CALL_DEPTH = 20
MAX_ACTIONS = 2000

_NODES = ("node", "ownedNode", "structuredNode")
_SILENT = (
    "InitialNode", "ActivityFinalNode", "FlowFinalNode", "ActivityParameterNode", "ReadSelfAction",
    "ReadStructuralFeatureAction", "ValueSpecificationAction",
)  # fmt: skip


def behaviour(element: XmiElement, feature: str, is_lasting: bool = False) -> str:
    """The code of the behaviour in this feature. It is in the body or, with many tools and users, in the name.

    A drawn activity becomes its actions in order. Unless it is a single line of actions, they stand in a loop, which
    says that each may run any number of times.
    """
    if feature not in element.features:
        return ""
    parts = []
    for target in element.targets(feature):
        assert target.node is not None
        body = text(target.node, "body") or (target.node.text or "").strip()
        if body or not children(target.node, *_NODES, "region", "lifeline"):
            parts.append(body or name_of(target.node))
            continue
        activity = _Activity()
        statements = "\n".join(activity.statements(_apart(element, target), ()))
        if activity.is_line:
            if is_lasting and not statements:
                statements = _quoted(name_of(target.node) or "activity")
            parts.append(statements)
        else:
            parts.append(f"do {{\n{statements}\n}}")
        if not (activity.is_line or is_lasting):
            drawn = target.document.metaclass(target.node)
            advice = "type it as text, or draw it as one line of actions"
            element.open_features.append(f"its {feature} is drawn as {drawn} with branches or waits; {advice}")
    return "\n".join(filter(None, parts))


def _apart(element: XmiElement, target: Target) -> XmiElement:
    assert target.node is not None
    return XmiElement(element.reading, target.document, target.node)


def _quoted(name: str) -> str:
    return name if name.isidentifier() else f"`{re.sub('[`]', '', name)}`"


def _named(element: XmiElement, feature: str) -> str:
    return next((target.name for target in element.references(feature)), "")


class _Activity:
    """Turns one activity, with all that it calls, into statements."""

    def __init__(self) -> None:
        self.is_line = True
        """Whether every action runs exactly once, in a known order."""
        self._action_count = 0

    def statements(self, activity: XmiElement, callers: tuple[str, ...]) -> list[str]:
        key = activity.document.key(activity.node)
        if key in callers or len(callers) > MAX_CALL_DEPTH or self._action_count > MAX_ACTIONS:
            self.is_line = False
            return []
        if body := text(activity.node, "body"):
            return [body]
        if children(activity.node, "region", "lifeline"):
            self.is_line = False
        nodes = self._in_order(activity)
        self._action_count += len(nodes)
        return [statement for node in nodes for statement in self._of_node(node, (*callers, key))]

    def _in_order(self, activity: XmiElement) -> list[XmiElement]:
        nodes = {node.document.key(node.node): node for node in activity.parts(*_NODES)}
        for group in activity.parts("group", "ownedGroup"):
            nodes |= {node.document.key(node.node): node for node in group.parts(*_NODES)}
        following: dict[str, list[str]] = {}
        for edge in activity.parts("edge"):
            ends = [next((end.key for end in edge.references(feature)), "") for feature in ("source", "target")]
            if edge.value("guard").casefold() not in ("", "true"):
                self.is_line = False
            if edge.metaclass == "ControlFlow" and all(end in nodes for end in ends):
                following.setdefault(ends[0], []).append(ends[1])
        reached = {key for targets in following.values() for key in targets}
        line = [key for key in nodes if key not in reached and (key in following or not following)][:1]
        while line and len(onward := following.get(line[-1], [])) == 1 and len(line) <= len(nodes):
            line += onward
        acting = [key for key, node in nodes.items() if node.metaclass not in _SILENT]
        if len(acting) <= 1 and len(line) <= len(nodes):
            return list(nodes.values())
        if len(line) <= len(nodes) and set(acting) <= set(line):
            return [nodes[key] for key in line]
        self.is_line = False
        return list(nodes.values())

    def _of_node(self, node: XmiElement, callers: tuple[str, ...]) -> list[str]:
        port = f" via {_quoted(name)}" if (name := _named(node, "onPort")) else ""
        match node.metaclass:
            case "SendSignalAction" | "BroadcastSignalAction":
                return [f"send {_quoted(_named(node, 'signal') or node.name or 'signal')}{port};"]
            case "CallOperationAction":
                operation = _quoted(_named(node, "operation") or node.name or "operation")
                return [f"send {operation}{port};" if port else f"{operation}();"]
            case "CallBehaviorAction" | "OpaqueAction":
                called = [_apart(node, target) for target in node.references("behavior") if target.node is not None]
                inner = [statement for activity in called for statement in self.statements(activity, callers)]
                return inner or [text(node.node, "body") or node.name]
            case "AddStructuralFeatureValueAction" | "ClearStructuralFeatureAction":
                return [f"{_quoted(_named(node, 'structuralFeature') or 'feature')} = drawn();"]
        if node.metaclass not in _SILENT:
            self.is_line = False
        return self.statements(node, callers) if children(node.node, *_NODES) else []
