"""Do-activities. One ends at an unknown time, and what it does happens while it runs."""

from __future__ import annotations

from quantum.expressions.code.statements import Simple, Uncertain
from quantum.expressions.tree import Expression, Variable, all_of, equals, negation
from quantum.models.uml.statecharts.chart import Node, active
from quantum.models.uml.surroundings.actions import OpenActions
from quantum.models.uml.surroundings.bindings import is_word, qualified
from quantum.models.uml.surroundings.freedom import Outcome, from_outside
from quantum.models.uml.surroundings.scope import OpenScope, Site
from quantum.network.model import Body, Priority, put
from quantum.results.design import OpenItem, OpenKind

_ENTERED, _BEGUN = 0, 1


def add_activities(scope: OpenScope) -> None:
    for state in scope.actor.chart.states:
        if state.vertex.activity:
            with scope.context.diagnostics.at(state.location):
                _Activity(scope, state).add_commands()


class _Activity:
    """The time goes into the first statement that cannot be read. So those before it run at once."""

    def __init__(self, scope: OpenScope, state: Node) -> None:
        self._scope, self._state, self._unit, self._freedom = scope, state, scope.actor, scope.freedom
        self._opening: list[Body] = []
        self._closing: list[Body] = []
        self._repeated: list[tuple[str, Body]] = []
        text = state.vertex.activity
        actions = OpenActions(scope, Site((self._unit, text), state.location))
        if (whole := actions.as_a_whole(text)) is not None:
            self._opening += filter(None, [whole])
            return
        for statement in actions.statements(text):
            if isinstance(statement, Uncertain) and statement.repeats:
                actions.unread_count += 1
                for number, inner in enumerate(statement.statements, 1):
                    if body := actions.sequence((inner,)):
                        words = inner.text.replace("`", "") if isinstance(inner, Simple) else f"statement {number}"
                        self._repeated.append((words, body))
            elif body := actions.sequence((statement,)):
                (self._closing if actions.unread_count else self._opening).append(body)

    def add_commands(self) -> None:
        state, unit, freedom = self._state, self._unit, self._freedom
        is_awaited = any(not edge.triggers and edge.rate is None for edge in state.outgoing)
        steps = self._opening + self._closing
        places = list(qualified(unit.component, state.name))
        name = f"end of {places[0]}"
        spellings = [f"end of {place}" for place in (*places, state.name, state.vertex.activity_name)]
        entry = freedom.bindings.events.find(*spellings, state.vertex.activity_name, name)
        if not (is_awaited or steps or self._repeated):
            return
        entry = entry or freedom.bindings.other_events
        ended = _BEGUN + len(steps) + 1
        progress = self._scope.context.variable(f"{unit.name}.{state.name}.do", ended)
        state.resets.append(progress)
        state.has_ended = equals(progress, ended)
        moving = all_of(active([state]), unit.in_service, unit.is_running)
        running = all_of(moving, negation(state.has_ended))
        item, end = OpenItem(OpenKind.EVENT, name, state.location), from_outside(f"end of {state.name}", unit.name)
        begin = put(progress, _BEGUN + len(self._opening)) + sum(self._opening, ())
        if entry is None or is_word(entry, "any"):
            if self._opening:
                outcomes = (
                    Outcome("the do-activity begins at once", begin),
                    Outcome("the do-activity begins later", put(progress, _BEGUN)),
                )
                begin = freedom.choose(item, unit.name, outcomes)
            self._add_free_steps(item, progress, moving, steps)
            freedom.happens(item, None, all_of(moving, equals(progress, ended - 1)), end, put(progress, ended))
        else:
            freedom.happens(item, entry, running, end, put(progress, ended) + sum(self._closing, ()))
        just_entered = all_of(moving, equals(progress, _ENTERED))
        self._scope.context.immediate(f"beginning {places[0]}", just_entered, begin, Priority.SELECTED, state.location)
        for words, body in self._repeated:
            name = f"{places[0]}: {words}"
            entry = freedom.bindings.events.find(*(f"{place}: {words}" for place in places), name)
            item, event = OpenItem(OpenKind.EVENT, name, state.location), from_outside(f"do / {words}", unit.name)
            freedom.happens(item, entry or freedom.bindings.other_events, running, event, body)

    def _add_free_steps(self, item: OpenItem, progress: Variable, moving: Expression, steps: list[Body]) -> None:
        event = from_outside(f"{self._state.name} goes on", self._unit.name)
        for place, step in enumerate(steps, _BEGUN):
            self._freedom.happens(
                item, None, all_of(moving, equals(progress, place)), event, put(progress, place + 1) + step
            )
