"""Completion events go ahead of a machine's queued and deferred events (UML 2.5.1, 14.2.3.8.3).

Here a transition with no trigger is also taken if its guard turns true later. That is no completion event, so it
waits until the queue is empty.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from quantum.expressions.tree import FALSE, TRUE, Expression, Variable, all_of, any_of, negation, variables_in
from quantum.models.uml.context import Context
from quantum.models.uml.statecharts.chart import Node
from quantum.models.uml.statecharts.routes import Route
from quantum.models.uml.structure.components import Unit
from quantum.network.model import Immediate, Priority, expressions_in, put


class CompletionEvents:
    """The completion events of one unit.

    This object must exist before any transition is translated, as leaving a state resets its flags.
    """

    def __init__(self, context: Context, unit: Unit, enabled: Mapping[Route, Expression]) -> None:
        self._context, self._unit = context, unit
        self._steps: list[Immediate] = []
        self._is_spent: dict[Node, Variable] = {}
        """Whether the state's completion event has come and fired nothing."""
        has_methods = any(operation.method for base in unit.lineage for operation in base.operations)
        self._is_needed = context.untimed_rate is None and (has_methods or bool(unit.chart.message_triggers))
        untriggered = [route for route in enabled if not route.triggers and route.last.rate is None]
        for state in dict.fromkeys(route.sources[0] for route in untriggered):
            routes = [route for route in untriggered if route.sources[0] is state]
            if self._is_needed and state is not unit.chart.normal and not self._always_fire(routes, enabled):
                self._is_spent[state] = context.flag(f"{unit.name}.{state.name}.completed")
                state.resets.append(self._is_spent[state])

    def _always_fire(self, routes: Sequence[Route], enabled: Mapping[Route, Expression]) -> bool:
        has_free_way = any(enabled[route] == TRUE and route.last.probability is None for route in routes)
        return has_free_way and self._unit.in_service == TRUE

    def add(self, state: Node, is_done: Expression, step: Immediate) -> None:
        """`step` takes a transition with no trigger from the state."""
        if not self._is_needed or state is self._unit.chart.normal:
            return
        is_fresh: Expression = TRUE
        if is_spent := self._is_spent.get(state):
            is_fresh = negation(is_spent)
            fires_nothing = all_of(is_done, is_fresh, negation(step.guard))
            name = f"completion of {self._unit.name}.{state.name}"
            self._context.immediate(name, fires_nothing, put(is_spent, 1), Priority.SPENT, step.location)
            self._context.upkeep(all_of(is_spent, negation(is_done)), put(is_spent, 0))
        self._steps.append(Immediate(step.name, all_of(step.guard, is_fresh), step.body, step.priority, step.location))

    @property
    def is_pending(self) -> Expression:
        return any_of(FALSE, *(step.guard for step in self._steps))

    @property
    def reads(self) -> set[Variable]:
        """What decides whether a completion event fires a transition, and which."""
        terms = [term for step in self._steps for term in (step.guard, *expressions_in(step.body))]
        return {variable for term in terms for variable in variables_in(term)}

    def put_ahead_of(self, is_event_due: Expression) -> None:
        """The event itself must wait while `is_pending` holds."""
        for step in self._steps:
            guard = all_of(is_event_due, step.guard)
            self._context.immediate(step.name, guard, step.body, Priority.DELIVERY, step.location)
