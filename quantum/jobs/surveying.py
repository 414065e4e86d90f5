"""Runs a UML design with no hazard in mind: which of its states are reached, what it leaves open, and its errors."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

from quantum import progress
from quantum.engine import effort
from quantum.engine.markov.coverage import Search
from quantum.engine.markov.explorer import RunError
from quantum.errors import Diagnostics, FreeChoiceError, Location
from quantum.expressions.tree import Constant, Variable
from quantum.network.halting import past_error
from quantum.network.model import Assign, Body, Event, Network, Role, Statement
from quantum.network.openness import Design, by_kind, open_items, without_failures
from quantum.network.rewriting import all_statements, rewritten_network
from quantum.network.slicing import Slicer, without_idle_steps
from quantum.results.design import SURROUNDINGS, Coverage, OpenItem, OpenKind
from quantum.results.phrases import listed

MAX_RUN_ERRORS = 100
_STATES, _STATES_OF_INSTANCE, _RESTARTS = 20_000, 100_000, 40
_SECONDS, _SECONDS_IF_ANNOTATED = 4.0, 0.5
"""The survey's budget in nominal seconds.
An annotated model is about to be explored anyway, so little more is spent on it."""
_SECONDS_IF_ALL_ARE_REACHED = 0.5
"""Once every state is reached, the search goes on only for errors, loops and clashes of transitions."""

_Found = TypeVar("_Found")


@dataclass(frozen=True)
class Survey:
    coverage: Coverage
    open_items: tuple[OpenItem, ...]
    has_seen_all: bool
    """Whether every run of every instance was followed."""
    never_sent: tuple[str, ...] = ()
    """The events that an instance with unreached states listens to, and that only unreached actions send."""

    def warn(self, diagnostics: Diagnostics, location: Location) -> None:
        if self.never_sent:
            message = (
                f"no run sends {listed(self.never_sent)}, as the actions that would are never reached; if such an "
                'event also comes from outside, give it a rate or "any" under [events]'
            )
            diagnostics.warn(message, location)


def despite_errors(network: Network, job: Callable[[Network], _Found], diagnostics: Diagnostics) -> _Found | None:
    """Each error of a run is recorded, and the job begun again with that error out of the way."""
    reported: set[object] = set()
    for _ in range(MAX_RUN_ERRORS):
        try:
            return job(network)
        except RunError as error:
            if error.fault not in reported:
                diagnostics.errors.update(dict.fromkeys(error.problems))
            reported.add(error.fault)
            if error.culprit is None:
                return None
            network = past_error(network, error.culprit)
    return None


def _with_entries_told(network: Network, design: Design) -> Network:
    def told(statement: Statement) -> Body:
        match statement:
            case Assign(variable, Constant(value)) if names := design.entered.get((variable, int(value))):
                return (statement, *(Event(name, Role.ENTRY, "", notable=False) for name in names))
        return (statement,)

    return rewritten_network(network, told)


class _Surveyor:
    def __init__(self, design: Design, diagnostics: Diagnostics) -> None:
        self._design, self._diagnostics = design, diagnostics
        self._search = Search()
        self.meter = effort.Meter()
        self._states_of: defaultdict[str, set[str]] = defaultdict(set)
        self._variables_of: defaultdict[str, dict[Variable, None]] = defaultdict(dict)
        for (variable, _), names in design.entered.items():
            self._states_of[design.owners[variable]].update(names)
            self._variables_of[design.owners[variable]][variable] = None

    @property
    def unreached(self) -> list[str]:
        entered = {event.name for event in self._search.events if event.role is Role.ENTRY}
        return [name for name in self._design.states if name not in entered]

    @property
    def seen_items(self) -> dict[OpenItem, None]:
        return {event.open_item: None for event in self._search.events if event.open_item}

    def never_sent(self, network: Network) -> tuple[str, ...]:
        unreached = set(self.unreached)
        waiting = {owner for owner, states in self._states_of.items() if states & unreached}
        seen = {(event.name, event.receiver) for event in self._search.events}
        events = (step for step in all_statements(network) if isinstance(step, Event) and step.notable)
        sent = (event for event in events if event.receiver in waiting and event.component != SURROUNDINGS)
        return tuple(dict.fromkeys(event.name for event in sent if (event.name, event.receiver) not in seen))

    def _run(self, network: Network, states: int, restarts: int, is_enough: Callable[[], bool]) -> bool:
        return bool(
            despite_errors(
                network, lambda sound: self._search.run(sound, states, restarts, is_enough), self._diagnostics
            )
        )

    def cover(self, network: Network, is_thorough: bool) -> bool:
        """Whether every run was followed. Unless it is thorough, the search ends once every state is reached."""

        def is_enough() -> bool:
            return not self.unreached and (not is_thorough or self.meter.spent > _SECONDS_IF_ALL_ARE_REACHED)

        if self._run(network, _STATES, 0, is_enough):
            return True
        if is_enough():
            return False
        slicer, has_seen_all = Slicer(network), True
        by_cone: defaultdict[object, list[str]] = defaultdict(list)
        for owner, variables in self._variables_of.items():
            by_cone[slicer.cone(variables)].append(owner)
        for owners in by_cone.values():
            wanted = set[str]().union(*(self._states_of[owner] for owner in owners))

            def is_covered(wanted: set[str] = wanted) -> bool:
                return wanted.isdisjoint(self.unreached)

            if is_enough() or (is_covered() and not is_thorough):
                has_seen_all = False
                continue
            progress.status(f"Following the runs of {owners[0]}")
            part = slicer.sliced(self._variables_of[owners[0]])
            has_seen_all &= self._run(part, _STATES_OF_INSTANCE, 0, is_enough) or self._deepened(part, is_covered)
        return has_seen_all

    def _deepened(self, part: Network, is_covered: Callable[[], bool]) -> bool:
        return not is_covered() and self._run(part, _STATES, _RESTARTS, is_covered)


def survey(network: Network, design: Design, diagnostics: Diagnostics) -> Survey:
    """The errors of runs go to `diagnostics`. The injected failures take part only if states are left without them."""
    if design.has_safety_file:  # what changes nothing that lasts is not open, and needs no branches
        network = without_idle_steps(network)
    surveyor, told = _Surveyor(design, diagnostics), _with_entries_told(network, design)
    has_seen_all = is_complete = False
    # A clocked system's free choice may lie beyond its hazards, and must then not change how they are analysed.
    ignored = () if design.has_safety_file else (FreeChoiceError,)
    with (
        suppress(effort.OverBudgetError, *ignored),
        effort.metered(_SECONDS if design.has_safety_file else _SECONDS_IF_ANNOTATED) as surveyor.meter,
    ):
        has_seen_all = surveyor.cover(without_failures(told, design.injected), is_thorough=design.has_safety_file)
        is_complete = has_seen_all
        if design.injected and surveyor.unreached:
            is_complete = False
            is_complete = surveyor.cover(without_failures(told, design.harmless), is_thorough=False)
    unreached = tuple(surveyor.unreached)
    # A clash of transitions is open only if some run has it.
    items = {item: None for item in open_items(network) if item.kind is not OpenKind.CHOICE} | surveyor.seen_items
    items |= {item: None for item in design.unread_actions if item not in items}
    coverage = Coverage(len(design.states), unreached, is_complete or not unreached)
    never_sent = surveyor.never_sent(network) if is_complete and design.has_safety_file else ()
    return Survey(coverage, tuple(by_kind(items)), has_seen_all, never_sent)
