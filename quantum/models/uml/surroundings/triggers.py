"""Transitions that wait for something which the design does not model get an outside event as their trigger."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace

from quantum.errors import ModelError
from quantum.expressions.parser import guard_text
from quantum.models.uml.context import SAFETY_FILE_HINT, Context
from quantum.models.uml.model import UNNAMED_EVENT, Trigger, TriggerKind, VertexKind
from quantum.models.uml.statecharts.bare_names import sends_its_name
from quantum.models.uml.statecharts.chart import Edge, Node
from quantum.models.uml.structure.components import Unit
from quantum.models.uml.surroundings.bindings import is_word, qualified
from quantum.models.uml.surroundings.freedom import Freedom
from quantum.models.uml.surroundings.scope import OpenScope
from quantum.results.design import OpenKind

WHOLE_INSTANCE = " "
"""The owner of an outside trigger that all states of one instance share."""

# Names that a tool makes up, or that only repeat the drawing.
_MADE_UP = re.compile(
    r"(?i:(transition|trans|tr|t|unnamed|connector)[ _]?[0-9]*|[0-9]*|else|.*(->|_to_).*)"
    r"|to[A-Z_]\w*|\w+[a-z0-9]To[A-Z]\w*"
)


def _is_bare(edge: Edge) -> bool:
    """Whether the edge leaves a state with no trigger and no stereotype."""
    is_leg = edge.target.kind is VertexKind.JOIN
    return edge.source.is_state and not (edge.triggers or edge.transition.annotations or is_leg or edge.is_added)


def _is_made_up(name: str) -> bool:
    return bool(_MADE_UP.fullmatch(name))


def _is_in_words(edge: Edge) -> bool:
    return " " in edge.name and not _is_made_up(edge.name)


def warn_of_words(context: Context, unit: Unit) -> None:
    """Warns of a transition that is named in words like an event, but has no trigger.

    With no safety file, such a transition keeps its meaning in UML.
    """
    for edge in unit.chart.edges:
        if _is_bare(edge) and _is_in_words(edge) and not (edge.transition.guard or edge.source.regions):
            message = (
                "it is named like an event but has no trigger or rate, so it is taken at once; give it a rate, or "
                f"leave its time open {SAFETY_FILE_HINT}"
            )
            context.warn_of_idle(OpenKind.EVENT, edge.name, message, edge.location)


def bind_transition_guards(freedom: Freedom, unit: Unit) -> None:
    """`[guards]` can name a transition in place of its guard's text."""
    for edge in unit.chart.edges if freedom.file.guards else ():
        ends = f"{edge.source.name}->{edge.target.name}"
        names = [each for name in (edge.name, ends) if name for each in (*qualified(unit.component, name), name)]
        is_text_too = edge.name and edge.name == guard_text(edge.transition.guard)
        if not is_text_too and (entry := freedom.bindings.guards.find(edge.transition.id, *names, str(edge))):
            drawn = edge.transition.guard
            edge.transition = replace(edge.transition, guard=entry.text if is_word(entry, "else") else "(bound)")
            freedom.bound_guards[edge.transition] = entry, drawn


def add_implied_triggers(context: Context, unit: Unit) -> None:
    """A transition with no trigger waits for an outside event if it is named in words, or competes with another."""
    waiting = [edge for edge in unit.chart.edges if _is_bare(edge) and _waits(edge, unit)]
    for edge in waiting:
        is_named = not (_is_made_up(edge.name) or sends_its_name(edge.transition))
        edge.triggers = (Trigger(TriggerKind.NAMED, edge.name) if is_named else _private(_ends(edge)),)
        context.note(
            "These transitions have no trigger, and wait for an outside event of their name", edge.triggers[0].text
        )


def _ends(edge: Edge) -> str:
    twins = [other for other in edge.source.outgoing if other.target.name == edge.target.name]
    number = f" ({twins.index(edge) + 1})" if twins[0] is not edge else ""
    return f"{edge.source.name}->{edge.target.name}{number}"


def _private(name: str, state: str = WHOLE_INSTANCE) -> Trigger:
    return Trigger(TriggerKind.OUTSIDE, name, state)


def _never_finishes(state: Node) -> bool:
    return any(all(node.kind is not VertexKind.FINAL for node in region.nodes) for region in state.regions)


def _waits(edge: Edge, unit: Unit) -> bool:
    source = edge.source
    if source is unit.chart.normal or guard_text(edge.transition.guard).casefold() == "else":
        return False
    if _is_in_words(edge) or _never_finishes(source):
        return True
    if guard_text(edge.transition.guard) or (edge.target.kind is VertexKind.JUNCTION and _is_decided_beyond(edge)):
        return False
    rivals = [other for other in source.outgoing if other is not edge and not other.transition.annotations]
    if any(not other.triggers for other in rivals):
        return True
    if source.regions or source.vertex.activity or unit.component.is_annotated:
        return False
    return not _is_made_up(edge.name) or any(not other.is_internal for other in rivals)


def _is_decided_beyond(edge: Edge) -> bool:
    """Whether the junction that the edge leads to has the triggers, rates or guards."""
    onward = edge.target.outgoing
    return all(way.triggers or way.transition.annotations or guard_text(way.transition.guard) for way in onward)


def open_unknown_triggers(scope: OpenScope) -> None:
    """Times and changes that only the surroundings know become outside events."""
    for edge in scope.actor.chart.edges:
        edge.triggers = tuple(dict.fromkeys(_opened(scope, edge, trigger) for trigger in edge.triggers))


def _opened(scope: OpenScope, edge: Edge, trigger: Trigger) -> Trigger:
    unit, events = scope.actor, scope.freedom.bindings.events
    if trigger.text == UNNAMED_EVENT:
        return replace(trigger, text="event") if trigger.ports else _private(edge.name or _ends(edge))
    if trigger.kind is TriggerKind.ABSOLUTE_TIME:
        return Trigger(TriggerKind.OUTSIDE, str(trigger))
    if trigger.is_message:
        return trigger
    names = [str(trigger), f"{edge.source.name}.{trigger}"]
    is_bound = events.has(*(each for name in names for each in (*qualified(unit.component, name), name)))
    if trigger.kind is TriggerKind.CHANGE:
        is_outside = is_bound or events.has(trigger.text) or scope.is_outside_change(trigger, edge.location)
        return _private(str(trigger)) if is_outside else trigger
    with suppress(ModelError):
        if not is_bound and scope.context.parameters.time(trigger.text, edge.location, unit.lineage) > 0:
            return trigger
    return _private(str(trigger), edge.source.name)
