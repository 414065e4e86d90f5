"""A transition that has only a name, where that is the name of an event."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from quantum.errors import ModelError
from quantum.expressions.parser import parse_actions
from quantum.expressions.tree import Action, Call, Conditional, SendSignal
from quantum.models.uml.context import Context
from quantum.models.uml.model import Class, StateMachine, Transition, Trigger, TriggerKind


def _messages(actions: Sequence[Action]) -> Iterator[tuple[str, ...]]:
    for action in actions:
        if isinstance(action, Conditional):
            yield from _messages(action.then + action.otherwise)
        elif isinstance(action, Call | SendSignal):
            yield action.operation.path[-2:] if isinstance(action, Call) else (action.signal,)


def _sent_by(text: str) -> set[tuple[str, ...]]:
    try:
        return set(_messages(parse_actions(text))) if text else set()
    except ModelError:  # reported where the text is bound, if it is used at all
        return set()


def sends_its_name(transition: Transition) -> bool:
    return any(sent[-1] == transition.name for sent in _sent_by(transition.effect))


class BareNames:
    def __init__(self, context: Context) -> None:
        self._context = context

    @cached_property
    def _sent(self) -> set[tuple[str, ...]]:
        machines = self._context.model.machines.values()
        texts = [text for machine in machines for vertex in machine.vertices() for text in (vertex.entry, vertex.exit)]
        texts += [transition.effect for machine in machines for transition in machine.transitions]
        return {message for text in set(texts) for message in _sent_by(text)}

    def triggers(self, transition: Transition, machine: StateMachine, lineage: Sequence[Class]) -> tuple[Trigger, ...]:
        """The triggers of a transition.

        Its name is a trigger if the modeller sets none in the machine; in any other machine such a name is likely a
        slip.
        """
        name = transition.name
        if transition.triggers or not name:
            return transition.triggers
        is_event = (
            name in self._context.model.signals
            or any(operation.name == name for ancestor in lineage for operation in ancestor.operations)
            or not self._sent.isdisjoint([(name,), *((ancestor.name, name) for ancestor in lineage)])
        )
        source = (
            next((vertex for vertex in machine.vertices() if vertex.id == transition.source), None)
            if is_event
            else None
        )
        if source is None or not source.is_state or sends_its_name(transition):
            return ()
        is_drawn_for_analysis = self._context.freedom is None or bool(transition.annotations)
        if is_drawn_for_analysis and any(
            trigger.kind in (TriggerKind.CALL, TriggerKind.SIGNAL)
            for sibling in machine.transitions
            for trigger in sibling.triggers
        ):
            message = f"it is named like the event '{name}' but has no trigger, so it does not wait for that event"
            self._context.diagnostics.warn(message, transition.location)
            return ()
        self._context.assume(f"The name '{name}' of a transition in {machine.name or lineage[0].name} is its trigger.")
        return (Trigger(TriggerKind.NAMED, name),)
