"""How an open item enters the network: as a step that may come at any time, or as a free choice."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

from quantum.errors import Location, ModelError, Problem, quoted
from quantum.expressions.tree import (
    FALSE,
    TRUE,
    Constant,
    Expression,
    Variable,
    apply,
    choice,
    equals,
    negation,
    nonzero,
)
from quantum.models.uml.context import Context
from quantum.models.uml.model import Transition
from quantum.models.uml.safety_file.contents import Entry, SafetyFile
from quantum.models.uml.structure.components import spelling
from quantum.models.uml.surroundings.bindings import Bindings, is_word, nearest_names
from quantum.models.uml.surroundings.unknowns import Unknowns
from quantum.network.model import Assign, Body, Draw, Event, Fault, Priority, Role, Weighted, put, when
from quantum.network.translation import Options
from quantum.results.design import SURROUNDINGS, OpenItem, OpenKind

SILENT = Event("", Role.CONSEQUENCE, "", notable=False)
"""An event that no diagram shows."""
_SEVERAL_ON_THE_WAY = 2
"""More copies of a delayed message than this are not counted."""


@dataclass(frozen=True)
class Outcome:
    name: str
    body: Body
    is_possible: Expression = TRUE


def several(conditions: Sequence[Expression]) -> Expression:
    """Whether at least two of the conditions hold."""
    open_ones = [condition for condition in conditions if not isinstance(condition, Constant)]
    needed = 2 - sum(condition == TRUE for condition in conditions)
    if needed <= 0 or len(open_ones) < needed:
        return Constant(needed <= 0)
    if len(open_ones) == 2 == needed and open_ones[0] == negation(open_ones[1]):
        return FALSE
    return apply(">=", apply("+", Constant(0), *open_ones), Constant(needed))


def from_outside(name: str, receiver: str) -> Event:
    return Event(name, Role.SIGNAL, SURROUNDINGS, receiver=receiver)


class Freedom:
    """What the surroundings of a design may decide.

    It exists only where a safety file asks for the open meaning of a design.
    """

    def __init__(self, context: Context, file: SafetyFile, options: Options) -> None:
        self._context, self.file, self._pauses = context, file, options.pauses
        self.has_choices = options.has_choices or bool(file.choices)
        self.bindings = Bindings(file, context.diagnostics)
        self.unknowns = Unknowns(context)
        self.bound_guards: dict[Transition, tuple[Entry, str]] = {}
        """For each transition whose guard the safety file binds, the entry and the guard as it is drawn."""
        self.unread_actions: dict[OpenItem, None] = {}
        self.first_values: Body = ()
        """The choice of each input's value at the start."""
        self.repeated_sends: dict[Hashable, Variable] = {}
        self._on_the_way: dict[str, Variable] = {}

    def happens(self, item: OpenItem, entry: Entry | None, guard: Expression, event: Event, body: Body) -> None:
        """A step that the surroundings start: at any time, never, or at the rate that the entry gives."""
        context = self._context
        if entry is None or is_word(entry, "any"):
            context.timed(guard, 1.0, (replace(event, open_item=item), *body), item.location)
        elif not is_word(entry, "never"):
            with context.diagnostics.at(entry.location):
                rate = context.parameters.rate(entry.text, entry.location)
                context.timed(guard, rate, (*context.timed_step(item.name, rate), event, *body), entry.location)

    def choose(self, item: OpenItem, actor: str, outcomes: Sequence[Outcome]) -> Body:
        """Chooses among the possible outcomes, of which there must be at least one.

        `[choices]` can give them probabilities.
        """
        item = replace(item, outcomes=tuple(outcome.name for outcome in outcomes))
        is_free = several([outcome.is_possible for outcome in outcomes])
        if item.kind in (OpenKind.CHOICE, OpenKind.ACTION) and (entry := self.bindings.choices.find(item.name)):
            with self._context.diagnostics.at(entry.location):
                return self._drawn(entry, outcomes, is_free)
        branches = tuple(
            (outcome.is_possible, when(is_free, (item_assumed(item, actor, outcome.name),)) + outcome.body)
            for outcome in outcomes
        )
        return (Weighted(branches, item.location),)

    def _drawn(self, entry: Entry, outcomes: Sequence[Outcome], is_free: Expression) -> Body:
        chances = dict.fromkeys((spelling(outcome.name) for outcome in outcomes), 0.0)
        for given in self.bindings.outcomes[entry]:
            if spelling(given.key) not in chances:
                known = (outcome.name for outcome in outcomes)
                raise ModelError(f"it has no outcome {quoted(given.key)}{nearest_names(given.key, known)}")
            chances[spelling(given.key)] = self._context.parameters.fraction("probability", given.text, given.location)
        if not (math.isclose(sum(chances.values()), 1) or self._context.parameters.is_qualitative):
            raise ModelError(f"the probabilities of its outcomes add up to {sum(chances.values()):g}, not to 1")
        weights = [
            choice(outcome.is_possible, choice(is_free, Constant(chances[spelling(outcome.name)]), TRUE), FALSE)
            for outcome in outcomes
        ]
        total = apply("+", Constant(0), *weights)
        branches = tuple((apply("/", weight, total), way.body) for weight, way in zip(weights, outcomes, strict=True))
        stuck = Fault(Problem("only outcomes with no probability are possible here; give them one", entry.location))
        return when(apply(">", total, Constant(0)), (Draw(branches, (), entry.location),), (stuck,))

    def is_paused(self, step: str) -> bool:
        return step in self._pauses or self.bindings.events.has(step) or self.bindings.choices.has(f"backlog of {step}")

    def step(self, name: str, actor: str, guard: Expression, body: Body, location: Location) -> None:
        """Adds a step that takes no time, unless a run has shown that it lies on a loop which would then never end."""
        if not self.is_paused(name):
            self._context.immediate(name, guard, (_pause(name), *body), Priority.COMPLETION, location)
            return
        self._context.note("On a loop that would take no time, these take an unknown time", name)
        item = OpenItem(OpenKind.EVENT, name, location)
        self.happens(item, self.bindings.events.find(name), guard, from_outside("time passes", actor), body)

    def sending(self, name: str, sender: str, send: Body, location: Location) -> Body:
        """A message arrives at once, unless a run has shown that it lies on a loop which would then never end."""
        if not self.is_paused(name):
            return (_pause(name), *send)
        if name not in self._on_the_way:
            self._context.note("On a loop that would take no time, these take an unknown time", name)
            count = self._on_the_way[name] = self._context.variable(name, _SEVERAL_ON_THE_WAY)
            fewer = (Assign(count, apply("-", count, Constant(1))),)
            outcomes = Outcome("one more is on its way", fewer), Outcome("several more are on their way", ())
            backlog = self.choose(OpenItem(OpenKind.CHOICE, f"backlog of {name}", location), sender, outcomes)
            arrival = when(equals(count, _SEVERAL_ON_THE_WAY), backlog, put(count, 0)) + send
            item = OpenItem(OpenKind.EVENT, name, location)
            self.happens(item, self.bindings.events.find(name), nonzero(count), SILENT, arrival)
        count = self._on_the_way[name]
        return when(nonzero(count), put(count, _SEVERAL_ON_THE_WAY), put(count, 1))


def item_assumed(item: OpenItem, actor: str, outcome: str) -> Event:
    words = outcome if item.kind is not OpenKind.CHOICE else f"{outcome} is chosen"
    return Event(words, Role.ASSUMED, actor, open_item=item)


def _pause(name: str) -> Event:
    return Event(name, Role.CONSEQUENCE, "", notable=False, pause=name)
