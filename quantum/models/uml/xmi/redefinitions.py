"""Reads what the elements of a state machine redefine."""

from __future__ import annotations

from dataclasses import dataclass

from quantum.models.uml.xmi.elements import Source
from quantum.models.uml.xmi.nodes import MACHINES, children, local

_FEATURES = (
    "extendedStateMachine", "redefinedBehavior", "extendedRegion", "redefinedState", "redefinedVertex",
    "redefinedTransition",
)  # fmt: skip


@dataclass(frozen=True, slots=True)
class Redefinition:
    redefined: str
    features: frozenset[str]
    """Those that the file writes. An empty entry action replaces the inherited one, and an absent one does not."""
    is_exclusion: bool
    repeats_name: bool


def read_redefinition(source: Source) -> Redefinition | None:
    if source.features.isdisjoint(_FEATURES):
        return None
    found = {}
    for feature in _FEATURES:
        for target in source.references(feature):
            if target.node is None:
                source.error(f"its {feature} {target.missing}")
            # A machine that redefines an activity simply takes its place.
            elif feature != "redefinedBehavior" or target.document.metaclass(target.node) in MACHINES:
                found[target.key] = target
    if len(found) > 1:
        source.error("it redefines several elements, and how they combine is unclear; keep one")
    if len(found) != 1:
        return None
    ((key, target),) = found.items()
    if any(map(_refers_to_a_trigger, source.parts("trigger"))):
        source.unsupported.append("one of its triggers redefines another; exclude the transition and draw a new one")
    return Redefinition(key, frozenset(map(str, source.features)), _is_exclusion(source), source.name == target.name)


def _is_exclusion(source: Source) -> bool:
    return any(
        local(applied) == "RTRedefinedElement"
        and not (applied.get("rootFragment") or children(applied, "rootFragment"))
        for applied in source.document.applied_to(source.node)
    )


def _refers_to_a_trigger(trigger: Source) -> bool:
    """UML cannot redefine a trigger, so a tool could say that only in an annotation."""
    return any(
        target.node is not None and target.document.metaclass(target.node) == "Trigger"
        for annotation in trigger.parts("eAnnotations")
        for target in annotation.references("references")
    )
