"""Binds the actions of an open design. The statements that can be read count, and the others may do what they name."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from itertools import count
from typing import TYPE_CHECKING

from quantum.errors import ModelError
from quantum.expressions.code.sends import as_send, calls_in, is_reply, sent_to_one_peer, without_arguments
from quantum.expressions.code.statements import Branch, Return, Simple, Statements, Uncertain, leaves, statements_of
from quantum.expressions.code.tokens import squeezed
from quantum.expressions.code.writes import declared, declared_first, maybe_written, mentioned, prints, surely_written
from quantum.expressions.parser import parse_actions
from quantum.expressions.tree import Call, Variable, all_of, any_of, negation
from quantum.models.uml.safety_file.contents import Entry
from quantum.models.uml.statecharts.messages import Message
from quantum.models.uml.structure.data import find_slot
from quantum.models.uml.structure.names import Reference, attribute_named, operation_named
from quantum.models.uml.surroundings.data import Nature
from quantum.models.uml.surroundings.freedom import Outcome, item_assumed
from quantum.models.uml.surroundings.writers import slots_like
from quantum.network.model import Assign, Body, Send, put, statements_in, when
from quantum.results.design import OpenItem, OpenKind

if TYPE_CHECKING:
    from quantum.models.uml.surroundings.scope import OpenScope, Site


class OpenActions:
    """Translates the actions of one text in an open design."""

    def __init__(self, scope: OpenScope, site: Site) -> None:
        self._scope, self._site, self._freedom, self._unit = scope, site, scope.freedom, scope.actor
        self._branch_numbers = count()
        self._whole_item = OpenItem(OpenKind.ACTION, "", site.location)
        self._maybe_attributes: set[str] = set()
        """Names of local variables that may mean an attribute in some statements."""
        self.unread_count = 0

    def whole(self, text: str) -> Body:
        with self._scope.context.diagnostics.at(self._site.location):
            exact = self.as_a_whole(text)
            return self.sequence(self.statements(text)) if exact is None else exact
        return ()

    def as_a_whole(self, text: str) -> Body | None:
        """The statements for the text as a whole.

        None unless the safety file binds the text, or it is in QuantUM's language where that is not like C.
        """
        if not text.strip():
            return ()
        if entry := self._freedom.bindings.actions.find(text):
            return self._bound(entry)
        if any(isinstance(statement, Uncertain) for statement in statements_of(text)):
            return self._exact(text)
        return None

    def statements(self, text: str) -> Statements:
        statements = statements_of(text)
        hidden = {name for leaf in leaves(statements) if isinstance(leaf, Simple) for name in declared(leaf.text)}
        self._maybe_attributes = hidden - declared_first(text) - self._site.hidden
        self._site = replace(self._site, hidden=self._site.hidden | hidden)
        self._whole_item = OpenItem(OpenKind.ACTION, text.strip(), self._site.location)
        return statements

    def sequence(self, statements: Statements, is_certain: bool = True) -> Body:
        body: Body = ()
        for statement in statements:
            match statement:
                case Simple(text):
                    part = self._simple(text)
                case Return(value):
                    part = self._simple(value) if "(" in value else ()
                case Branch():
                    part = self._branch(statement, is_certain)
                case Uncertain(inner, repeats):
                    self.unread_count += 1
                    body += self._loop(inner) if repeats else self.sequence(inner, is_certain=False)
                    continue
            body += (
                part if is_certain else self._perhaps(part, statement.text if isinstance(statement, Simple) else "it")
            )
        return body

    def _item(self, text: str) -> OpenItem:
        return OpenItem(OpenKind.ACTION, text, self._site.location)

    def _perhaps(self, body: Body, text: str) -> Body:
        outcomes = Outcome(f"'{text}' runs", body), Outcome(f"'{text}' does not run", ())
        return self._freedom.choose(self._whole_item, self._unit.name, outcomes) if body else ()

    def _bound(self, entry: Entry) -> Body:
        with self._scope.context.diagnostics.at(entry.location):
            return self._scope.exact_actions(entry.text, entry.location, self._site.position)
        return ()

    def _exact(self, text: str) -> Body | None:
        with suppress(ModelError):
            if self._scope.can_read(text, self._site):
                return self._scope.exact_actions(text, self._site.location, self._site.position)
        return None

    def _branch(self, branch: Branch, is_certain: bool) -> Body:
        then, otherwise = self.sequence(branch.then, is_certain), self.sequence(branch.otherwise, is_certain)
        site = replace(self._site, occasion=(self._site.occasion, next(self._branch_numbers)))
        side_effects = self._inner_calls(branch.condition)
        side_effects += self._unknown_values(branch.condition, surely_written(branch.condition))
        return side_effects + when(self._scope.open_condition(branch.condition, site), then, otherwise)

    def _simple(self, text: str) -> Body:
        if entry := self._freedom.bindings.action(text):
            return self._inner_calls(text, but_itself=True) + self._bound(entry)
        return self._inner_calls(text, but_itself=True) + self._outermost(text)

    def _inner_calls(self, text: str, but_itself: bool = False) -> Body:
        """What the calls within the text do, where a binding or a method says so."""
        body: Body = ()
        is_send = bool(as_send(text) or sent_to_one_peer(text)) or text.casefold().startswith("send ")
        calls = calls_in(text)
        for call in calls:
            is_the_event = is_send and not any(call.text in other.text for other in calls if other is not call)
            is_the_event |= is_send and f"`{call.bare[:-2]}`" in (as_send(text) or "")
            if is_the_event or squeezed(call.text) == (squeezed(text) if but_itself else ""):
                continue
            if entry := self._freedom.bindings.action(call.text):
                effect = self._bound(entry)
            else:
                effect = self._call(call.text, without_arguments(call.text), only_methods=True) or ()
            body += effect if call.is_certain else self._perhaps(effect, call.text)
        return body

    def _outermost(self, text: str) -> Body:
        if declared(text):
            return self._unread(text)
        if peer := sent_to_one_peer(text):
            with suppress(ModelError):
                return self._to_one_peer(text, *peer)
        bare = without_arguments(text)
        send = as_send(text) or (bare if bare.casefold().startswith("send ") else "")
        if (call := self._call(text, bare)) is not None:
            return call
        exact = self._exact(send or text)
        return self._unread(text) if exact is None else exact

    def _call(self, text: str, bare: str, only_methods: bool = False) -> Body | None:
        """The call of an operation, whatever its arguments.

        An operation with no method and no listener may do anything that it names.
        """
        scope = self._scope
        with suppress(ModelError):
            match parse_actions(bare if bare.endswith(")") else f"{bare}()"):
                case (Call() as call,) if not self._site.hides_a_name_in(bare):
                    message = scope.messages.of_action(scope.names, call)
                    is_declared = any(
                        operation_named(unit, message.name) for _, unit in scope.messages.recipients(message)
                    )
                    if message.origin and not scope.messages.has_effect(message):
                        return None
                    if only_methods and not scope.messages.called(message):
                        return None
                    if not scope.messages.has_effect(message):
                        return self._unread(text) + scope.messages.post(self._unit, message, self._site.location)
                    if is_declared or bare.endswith(")"):
                        arguments = maybe_written(f"call{text[text.find('(') :]}") if "(" in text else set()
                        effect = scope.methods.run_in_place(self._unit, message)
                        if effect is None:
                            effect = scope.messages.post(self._unit, message, self._site.location)
                        return self._unknown_values(text, arguments) + effect
        return None

    def _to_one_peer(self, text: str, port: str, name: str) -> Body:
        messages, location = self._scope.messages, self._site.location
        to_all = messages.through_port(self._unit, port, name)
        peers = to_all.singly()
        if len(peers) == 1:
            return messages.post(self._unit, to_all, location)
        outcomes = [
            Outcome(
                f"{name} goes to {message.arrivals[0].component.name}", messages.post(self._unit, message, location)
            )
            for message in peers
        ]
        if not is_reply(text, self._whole_item.name):
            return self._freedom.choose(self._item(text), self._unit.name, outcomes)
        asked = [messages.is_asked_by(self._unit, message.arrivals[0].component) for message in peers]
        anyone = negation(any_of(*asked))
        outcomes = [replace(way, is_possible=any_of(by, anyone)) for way, by in zip(outcomes, asked, strict=True)]
        return self._freedom.choose(replace(self._item(text), kind=OpenKind.CHOICE), self._unit.name, outcomes)

    def _unread(self, text: str) -> Body:
        if prints(text):
            return ()
        self.unread_count += 1
        body = self._unknown_values(text, maybe_written(text))
        for alike in self._scope.messages.named_among(self._unit, mentioned(text)):
            body += self._perhaps_sent(text, alike)
        slots = [find_slot(self._scope.names, path) for path in sorted(surely_written(text))]
        if slots and all(slots) and not body:
            for slot in filter(None, slots):
                self._scope.open_data.note_if_untracked(slot)
        elif not body:
            self._freedom.unread_actions.setdefault(replace(self._item(text), does_nothing=True))
            self._scope.context.note("These statements cannot be read, and are taken to do nothing", text)
        return body

    def _perhaps_sent(self, text: str, message: Message) -> Body:
        """Sends the message to no listener, to one or to all.

        That does not count as sending it, so it can still come from outside.
        """
        messages, location = self._scope.messages, self._site.location
        single = [each for each in message.singly() if messages.has_effect(each)]
        outcomes = [Outcome(f"{message.name} is not sent", ())]
        outcomes.append(Outcome(f"{message.name} is sent", messages.post(self._unit, message, location, is_sure=False)))
        for each in single if len(single) > 1 else ():
            name = f"{message.name} is sent to {messages.recipients(each)[0][1].name}"
            outcomes.append(Outcome(name, messages.post(self._unit, each, location, is_sure=False)))
        return self._freedom.choose(self._item(text), self._unit.name, outcomes)

    def _unknown_values(self, text: str, paths: set[tuple[str, ...]], item: OpenItem | None = None) -> Body:
        data, body = self._scope.open_data, list[Body]()
        hidden = (self._site.hidden - self._maybe_attributes) | declared(text)
        visible = sorted(path for path in paths if path and path[0] not in hidden)
        slots = [slot for path in visible for slot in slots_like(self._scope.names, path)]
        for slot in dict.fromkeys(data.joined(slot)[0] for slot in slots):
            if data.nature(slot) is not Nature.TRACKED or slot.attribute.annotation("QUMFailureMode"):
                continue
            reference = Reference(slot.component, self._unit if slot.component is self._unit.component else None)
            for serving, unit in reference.cases():
                attribute = attribute_named(unit, slot.attribute.name)
                with suppress(ModelError):  # it is then unknown to every reader too
                    if attribute and isinstance(variable := data.value(unit, attribute).value, Variable):
                        body.append(when(serving, self._any_value(variable, attribute.name, item or self._item(text))))
        return tuple(statement for part in body for statement in part)

    def _any_value(self, variable: Variable, name: str, item: OpenItem) -> Body:
        values = range(variable.lower, variable.upper + 1)
        outcomes = [Outcome(f"{name} = {variable.show(value)}", put(variable, value)) for value in values]
        return self._freedom.choose(item, self._unit.name, outcomes)

    def _loop(self, statements: Statements) -> Body:
        """What a loop assigns becomes unknown. What it sends may be sent now, and any number of times afterwards."""
        assignments: dict[Variable, None] = {}
        sends: list[tuple[str, Body]] = []
        for leaf in leaves(statements):
            part = (
                self._simple(leaf.text)
                if isinstance(leaf, Simple)
                else self._branch(replace(leaf, then=(), otherwise=()), True)
            )
            inner = list(statements_in(part))
            written = [step.variable for step in inner if isinstance(step, Assign)]
            attributes = [variable for variable in written if self._scope.open_data.is_attribute(variable)]
            assignments |= dict.fromkeys(attributes)
            if isinstance(leaf, Simple) and (
                len(attributes) < len(written) or any(isinstance(step, Send) for step in inner)
            ):
                sends.append((leaf.text, part))
        body = tuple(
            step for variable in assignments for step in self._any_value(variable, variable.name, self._whole_item)
        )
        for text, send in sends:
            body += self._perhaps(send + put(self._repeating(text, send), 1), text)
        return body

    def _repeating(self, text: str, send: Body) -> Variable:
        """The flag that lets a send in a loop come again."""
        key, unit, repeated = (self._site.occasion, text), self._unit, self._freedom.repeated_sends
        if key not in repeated:
            repeated[key] = self._scope.context.flag(f"{unit.name}.repeats {text}")
            again = item_assumed(self._whole_item, unit.name, f"'{text}' runs again")
            self._freedom.happens(self._whole_item, None, all_of(repeated[key], unit.is_running), again, send)
        return repeated[key]
