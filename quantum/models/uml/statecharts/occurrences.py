"""`since(A, B, ...)`: it holds from an occurrence of the event A until the next of any other that is listed."""

from __future__ import annotations

from dataclasses import replace

from quantum.errors import Location, ModelError, quoted
from quantum.expressions.tree import Variable
from quantum.models.uml.context import Context
from quantum.models.uml.statecharts.messages import Messages
from quantum.models.uml.structure.components import spelling
from quantum.models.uml.surroundings.bindings import nearest_names
from quantum.network.model import Body, put


class Occurrences:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._flags: dict[tuple[str, ...], tuple[Variable, Location]] = {}
        self.refusal = ""
        """Why no further use is possible, if that is so."""

    def since(self, events: tuple[str, ...], location: Location) -> Variable:
        if events not in self._flags:
            if self.refusal:
                raise ModelError(self.refusal)
            self._flags[events] = self._context.flag(f"since({', '.join(events)})"), location
        return self._flags[events][0]

    def add_updates(self, messages: Messages) -> None:
        """An event occurs when it is taken from the queue, whether or not a machine then accepts it."""
        self.refusal = "since() cannot be used in a property; declare a hazard with it, and use that as a label"
        spellings = {str(message): messages.spellings(message) for message in messages.sent} if self._flags else {}
        updates: dict[str, Body] = dict.fromkeys(spellings, ())
        for events, (flag, location) in self._flags.items():
            for place, event in reversed(list(enumerate(events))):
                named = [message for message, names in spellings.items() if spelling(event) in names]
                if not named:
                    near = nearest_names(event, (message.name for message in messages.sent))
                    self._context.diagnostics.error(f"no event {quoted(event)} ever occurs{near}", location)
                for message in named:
                    updates[message] += put(flag, place == 0)
        commands = self._context.immediate_commands
        for place, command in enumerate(commands):
            if command.message in updates:
                commands[place] = replace(command, body=updates[command.message or ""] + command.body)
