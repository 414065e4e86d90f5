"""The choice among a vertex's transitions in an open design, where guards may be unknown or may overlap."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from quantum.errors import Problem
from quantum.expressions.tree import FALSE, TRUE, Expression, any_of, negation
from quantum.models.uml.statecharts.routes import Option, with_draw
from quantum.models.uml.surroundings.freedom import Freedom, Outcome, item_assumed, several
from quantum.network.model import Body, Fault, Weighted, first_of, when
from quantum.results.design import OpenItem, OpenKind

START = "(start)"
"""How the name of an initial pseudostate ends if the design has none there."""

_FREE_CHOICE = (Fault(Problem("a free choice"), is_choice=True),)


class OpenSelection:
    def __init__(self, freedom: Freedom, actor: str) -> None:
        self._freedom, self._actor = freedom, actor

    def __call__(self, options: Sequence[Option], place: str, otherwise: Body, undrawn: Body = ()) -> Body:
        draws, conditions = self._freedom.unknowns.decided([option.enabled for option in options], only_bound=True)
        options = [replace(option, enabled=enabled) for option, enabled in zip(options, conditions, strict=True)]
        plain = [option for option in options if option.probability is None]
        # A pseudostate cannot be stayed in, so where none of its guards holds, any of its transitions may be taken.
        must_leave = len(plain) == len(options) > 0 and any(isinstance(step, Fault) for step in otherwise)
        if self._freedom.unknowns.tests_in(*(option.enabled for option in plain)):
            rest = self._among_unknown(plain, place, None if must_leave else otherwise)
        else:
            rest = self._among_known(plain, place, None if must_leave else otherwise)
        was_drawn = any(option.is_at_junction for option in options)
        return (() if was_drawn else draws) + with_draw(options, undrawn + rest)

    def _among_known(self, options: Sequence[Option], place: str, otherwise: Body | None) -> Body:
        conditions = [option.enabled for option in options]
        clash, any_holds = several(conditions), any_of(*conditions)
        is_plain = clash == FALSE and (otherwise is not None or any_holds == TRUE)
        if is_plain or not (self._freedom.has_choices or clash == TRUE):
            cases = [(option.enabled, option.body) for option in options]
            return first_of([(clash, _FREE_CHOICE), *cases], _FREE_CHOICE if otherwise is None else otherwise)
        is_stuck = negation(any_holds) if otherwise is None else FALSE
        outcomes = [
            Outcome(name, option.body, any_of(option.enabled, is_stuck))
            for name, option in zip(_names(options), options, strict=True)
        ]
        chosen = self._freedom.choose(_choice(options, place), self._actor, outcomes)
        return chosen if otherwise is None else when(any_holds, chosen, otherwise)

    def _among_unknown(self, options: Sequence[Option], place: str, otherwise: Body | None) -> Body:
        """Selects among transitions with unknown guards.

        Each transition that some outcome of the tests enables is one branch, so the tests are never multiplied.
        """
        unknowns = self._freedom.unknowns
        possible = [unknowns.possible(option.enabled) for option in options]
        is_stuck = negation(any_of(*possible)) if otherwise is None else FALSE
        clash = any_of(
            is_stuck, several([option.enabled for option in options if not unknowns.tests_in(option.enabled)])
        )
        branches: list[tuple[Expression, Body]] = []
        for name, option, is_possible in zip(_names(options), options, possible, strict=True):
            chosen = when(clash, (item_assumed(_choice(options, place), self._actor, name),))
            assumed = self._assumed(f"[{option.guard}] holds", option.enabled)
            branches.append((any_of(is_possible, is_stuck), assumed + chosen + option.body))
        if otherwise is not None:
            none = negation(any_of(*(option.enabled for option in options)))
            words = f"[{options[0].guard}] does not hold" if len(options) == 1 else "no guard holds"
            branches.append((unknowns.possible(none), self._assumed(words, none) + otherwise))
        return (Weighted(tuple(branch for branch in branches if branch[0] != FALSE), options[0].location),)

    def _assumed(self, words: str, condition: Expression) -> Body:
        """The events that assume the open items of the condition. Only the first shows in a diagram."""
        events = [item_assumed(item, self._actor, words) for item in self._freedom.unknowns.free_items(condition)]
        return (*events[:1], *(replace(event, component="", notable=False) for event in events[1:]))


def _names(options: Sequence[Option]) -> list[str]:
    seen: Counter[str] = Counter()
    names = []
    for option in options:
        seen[option.name] += 1
        names.append(option.name if seen[option.name] == 1 else f"{option.name} ({seen[option.name]})")
    return names


def _choice(options: Sequence[Option], place: str) -> OpenItem:
    name = place if place.endswith(START) else f"{place}: {' or '.join(_names(options))}"
    return OpenItem(OpenKind.CHOICE, name, options[0].location, tuple(_names(options)))
