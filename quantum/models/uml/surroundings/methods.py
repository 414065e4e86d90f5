"""In a real design's code a method runs where it is called, before the statement after the call."""

from __future__ import annotations

from collections.abc import Callable

from quantum.expressions.tree import all_of
from quantum.models.uml.context import Context
from quantum.models.uml.model import Operation
from quantum.models.uml.statecharts.messages import Message, Messages
from quantum.models.uml.statecharts.scope import Scope
from quantum.models.uml.structure.components import Unit
from quantum.models.uml.structure.names import operation_named
from quantum.network.model import Body, statements_in, when

_MOST_STATEMENTS = 1000
"""A longer method is queued, so that calls within calls cannot multiply without end."""
_MOST_NESTED_CALLS = 12


class Methods:
    def __init__(self, context: Context, messages: Messages, scope_of: Callable[[Unit], Scope]) -> None:
        self._context, self._messages, self._scope_of = context, messages, scope_of
        self._bodies: dict[tuple[Unit, Operation], Body] = {}
        self._begun: set[tuple[Unit, Operation]] = set()

    def run_in_place(self, caller: Unit, call: Message) -> Body | None:
        """The statements of a call that runs at once.

        None if the call goes through the queue, as it does in an annotated model or where a trigger hears it.
        """
        messages = self._messages
        called = messages.called(call) if call.is_call and not caller.component.is_annotated else []
        if not called:
            return None
        unit, operation = called[0], operation_named(called[0], call.name)
        is_plain = len(messages.recipients(call)) == 1 and not messages.hears(call, unit)
        body = self._body(unit, operation) if operation and is_plain else None
        if body is None:
            self._context.note("These methods run after the whole action that calls them", f"{call.name}()")
            return None
        messages.run_in_place.add((unit.component, call.name))
        body = messages.arrows(caller, call) + when(unit.is_running, unit.gated([call.name], body))
        return when(all_of(caller.in_service, caller.is_running), caller.gated([call.name], body, is_outgoing=True))

    def _body(self, unit: Unit, operation: Operation) -> Body | None:
        key = unit, operation
        if key not in self._bodies:
            if key in self._begun or len(self._begun) > _MOST_NESTED_CALLS:
                return None
            self._begun.add(key)
            try:
                self._bodies[key] = self._scope_of(unit).method(operation)
            finally:
                self._begun.remove(key)
        return self._bodies[key] if sum(1 for _ in statements_in(self._bodies[key])) <= _MOST_STATEMENTS else None
