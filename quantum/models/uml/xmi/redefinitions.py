"""Reads what the members of a class and the elements of a state machine redefine."""

from __future__ import annotations

from dataclasses import dataclass

from quantum.errors import ModelError
from quantum.models.uml.xmi.elements import XmiElement
from quantum.models.uml.xmi.nodes import MACHINES, children, local

_FEATURES = (
    "extendedStateMachine", "redefinedBehavior", "extendedRegion", "redefinedState", "redefinedVertex",
    "redefinedTransition",
)  # fmt: skip
_MEMBER_FEATURES = ("redefinedProperty", "redefinedPort", "redefinedOperation", "redefinedConnector")
MAX_REDEFINED = 100


@dataclass(frozen=True, slots=True)
class Redefinition:
    redefined: str
    features: frozenset[str]
    """The features that the file writes. An empty entry action replaces the inherited one; an absent one does not."""
    is_exclusion: bool
    repeats_name: bool


def read_redefinition(element: XmiElement) -> Redefinition | None:
    if element.features.isdisjoint(_FEATURES):
        return None
    found = {}
    for feature in _FEATURES:
        for target in element.references(feature):
            if target.node is None:
                element.error(f"its {feature} {target.missing}")
            # A machine that redefines an activity simply takes its place.
            elif feature != "redefinedBehavior" or target.document.metaclass(target.node) in MACHINES:
                found[target.key] = target
    if len(found) > 1:
        element.error("it redefines several elements, and how they combine is unclear; keep one")
    if len(found) != 1:
        return None
    ((key, target),) = found.items()
    if any(map(_refers_to_a_trigger, element.parts("trigger"))):
        element.unsupported.append("one of its triggers redefines another; exclude the transition and draw a new one")
    return Redefinition(key, frozenset(map(str, element.features)), _is_exclusion(element), element.name == target.name)


def redefined_members(element: XmiElement) -> list[XmiElement]:
    """All members whose place this member of a class takes, the nearest first."""
    found, seen = [element], {element.node}
    for member in found:
        for target in (target for feature in _MEMBER_FEATURES for target in member.references(feature)):
            if target.node is element.node:
                element.error("it redefines itself, directly or through others; clear one of the redefinitions")
            elif target.node is not None and target.node not in seen:
                seen.add(target.node)
                found.append(XmiElement(element.reading, target.document, target.node))
        if len(found) > MAX_REDEFINED + 1:
            raise ModelError(f"it redefines more than {MAX_REDEFINED} members", element.document.location(element.node))
    return found[1:]


def redefined_names(element: XmiElement) -> dict[str, str]:
    return {old.document.key(old.node): old.name.removesuffix("()") for old in redefined_members(element)}


def _is_exclusion(element: XmiElement) -> bool:
    return any(
        local(applied) == "RTRedefinedElement"
        and not (applied.get("rootFragment") or children(applied, "rootFragment"))
        for applied in element.document.applied_to(element.node)
    )


def _refers_to_a_trigger(trigger: XmiElement) -> bool:
    """UML cannot redefine a trigger, so a tool could say that only in an annotation."""
    return any(
        target.node is not None and target.document.metaclass(target.node) == "Trigger"
        for annotation in trigger.parts("eAnnotations")
        for target in annotation.references("references")
    )
