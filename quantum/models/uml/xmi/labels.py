"""Modellers often type `event [guard] / effect` into a transition's name, and leave the real features empty."""

from __future__ import annotations

import re
from dataclasses import replace

from quantum.errors import Diagnostics, ModelError
from quantum.expressions.parser import parse_actions
from quantum.models.uml.model import Transition, Trigger, TriggerKind

_TIMED = re.compile(r"(after|when)\s*(\(.*\)|(?<=\s)[^\s].*)", re.IGNORECASE | re.DOTALL)
_SIGNS = re.compile(r"[\[/(]|^after ", re.IGNORECASE)
_PARENTHESES = r"\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)"
_EVENTS = rf"(?:[^\[\]/()]|{_PARENTHESES})*"
_LABEL = re.compile(rf"({_EVENTS})(?:\[((?:[^\[\]]|\[[^\[\]]*\])*)\]\s*)?(?:/(.*))?", re.DOTALL)
_EVENT = re.compile(rf"(?:[^,()]|{_PARENTHESES})+")


def named_trigger(text: str) -> Trigger:
    """A trigger that is known only by its text."""
    timed = _TIMED.fullmatch(text.strip())
    if timed and (timed[2].startswith("(") or (timed[1].lower() == "after" and timed[2][0].isdigit())):
        return Trigger(TriggerKind.TIME if timed[1].lower() == "after" else TriggerKind.CHANGE, unbracketed(timed[2]))
    return Trigger(TriggerKind.NAMED, re.sub(r"(?<!\s)\s*\(\s*\)$", "", text.strip()))


def unbracketed(text: str) -> str:
    return text[1:-1].strip() if re.fullmatch(_PARENTHESES, text) else text


def _is_action(text: str) -> bool:
    try:
        return bool(parse_actions(text))
    except ModelError:
        return False


def with_label_read(transition: Transition, diagnostics: Diagnostics) -> Transition:
    """A name with none of a label's signs stays a name, and so do `I/O error` and `fail[2]`."""
    name = transition.name
    label = _LABEL.fullmatch(name) if _SIGNS.search(name) else None
    if label is None:
        return transition
    events, guard, effect = (part.strip() if part else "" for part in label.groups())
    triggers = tuple(named_trigger(event) for event in _EVENT.findall(events) if event.strip())
    has_guard = bool(guard) and not guard.isdigit()
    has_effect = bool(effect) and (bool(re.search(r"(^|[\s\])])/", name)) or _is_action(effect))
    has_event = events.endswith("()") or any(not trigger.is_message for trigger in triggers)
    if not (has_guard or has_effect or has_event):
        return transition
    if transition.annotations and not (has_guard or has_event or _is_action(effect)):
        return transition
    is_caption = bool(triggers) and [trigger.text for trigger in triggers] == [
        trigger.text for trigger in transition.triggers
    ]
    if is_caption and effect and not transition.effect:
        message = "its name repeats its trigger and so counts as a caption; enter the effect in it as the real effect"
        diagnostics.warn(message, transition.location)
        effect = ""
    return replace(
        transition,
        name=", ".join(trigger.text for trigger in triggers if trigger.is_message),
        triggers=transition.triggers or triggers,
        guard=transition.guard or guard,
        effect=transition.effect or effect,
    )
