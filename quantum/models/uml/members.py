"""Which members of a class and of its generalizations count, where some redefine others."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from quantum.models.uml.model import Class, Member, Trigger, TriggerKind

_Member = TypeVar("_Member", bound=Member)


def not_redefined(members: Iterable[_Member]) -> list[_Member]:
    listed = list(members)
    redefined = {key for member in listed for key in member.redefines}
    return [member for member in listed if member.id not in redefined] if redefined else listed


def present_name(name: str, members: Iterable[Member]) -> str:
    """What an inherited machine or connector means by a name, if a redefinition has changed it."""
    present = not_redefined(members)
    if any(member.name == name for member in present):
        return name
    return next((member.name for member in present if name in member.redefines.values()), name)


def with_present_names(trigger: Trigger, lineage: Sequence[Class]) -> Trigger:
    if len(lineage) == 1:
        return trigger
    attributes = [attribute for base in lineage for attribute in base.attributes]
    trigger = replace(trigger, ports=tuple(present_name(port, attributes) for port in trigger.ports))
    is_inherited_call = trigger.kind is TriggerKind.CALL and any(base.id == trigger.owner for base in lineage)
    if is_inherited_call or trigger.kind is TriggerKind.NAMED:
        operations = [operation for base in lineage for operation in base.operations]
        return replace(trigger, text=present_name(trigger.text, operations))
    return trigger
