"""The sequence diagram of a hazard: one `alt` operand for each cause, showing its most probable path."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from quantum.results.design import SURROUNDINGS
from quantum.results.hazards import Cause, HazardResult
from quantum.results.paths import Message, Step, Transition
from quantum.results.phrases import stated


@dataclass(frozen=True)
class Arrow:
    sender: str
    receiver: str
    label: str
    is_signal: bool = False
    operation: str = ""
    """The id of the operation that is called."""
    note: str = ""
    """The transition's name."""
    is_basic: bool = False

    @property
    def content(self) -> tuple[str, ...]:
        return self.sender, self.receiver, self.label, self.note


@dataclass(frozen=True)
class Operand:
    guard: str
    items: tuple[Arrow | Fragment, ...]
    meaning: tuple[str, ...] = ()
    """What it stands for, whatever the rates: a cause or a thread, with its set of basic events."""


@dataclass(frozen=True)
class Fragment:
    operator: str
    operands: tuple[Operand, ...]

    def arrows(self) -> list[Arrow]:
        return [
            arrow
            for operand in self.operands
            for item in operand.items
            for arrow in ([item] if isinstance(item, Arrow) else item.arrows())
        ]


@dataclass(frozen=True)
class SequenceDiagram:
    name: str
    lifelines: tuple[str, ...]
    alternatives: Fragment


def sequence_diagram(hazard: HazardResult, components: Sequence[str], max_causes: int = 1000) -> SequenceDiagram:
    operands = [
        Operand(
            f"Cause {number}: {stated(cause.probability, hazard)}", items_of(cause), ("cause", *sorted(cause.events))
        )
        for number, cause in enumerate(hazard.causes[:max_causes], 1)
    ]
    if further := [cause.probability for cause in hazard.causes[max_causes:]]:
        guard = f"{len(further):,} further causes, not drawn: {stated(math.fsum(further), hazard)}"
        operands.append(Operand(guard, (), ("further",)))
    alternatives = Fragment("alt", tuple(operands))
    return SequenceDiagram(hazard.name, lifelines_of(alternatives, components), alternatives)


def lifelines_of(fragment: Fragment, components: Iterable[str]) -> tuple[str, ...]:
    """The surroundings come first, if anything comes from there."""
    is_open = any(arrow.sender == SURROUNDINGS for arrow in fragment.arrows())
    return (SURROUNDINGS, *components) if is_open else tuple(components)


def _arrows(step: Step) -> list[Arrow]:
    arrows = []
    for item in step:
        if isinstance(item, Message):
            if item.is_call:
                label = f"{item.name}()"
            elif item.is_assumed:
                label = f"assumed: {item.name}"
            else:
                label = item.name
            arrows.append(Arrow(item.sender, item.receiver, label, not item.is_call, item.operation))
        else:
            names = [name.removeprefix(f"{item.component}.") for name in item.names]
            note = ", ".join(name for name in names if "->" not in name)
            label = f'transition("{item.source}", "{item.target}")'
            arrows.append(Arrow(item.component, item.component, label, note=note, is_basic=bool(item.basic)))
    return arrows


@dataclass
class _Episode:
    """A step with basic events, and the steps without any that follow it."""

    events: set[str]
    steps: list[Step]


def items_of(cause: Cause) -> tuple[Arrow | Fragment, ...]:
    episodes = [_Episode(set(), [])]
    for step in cause.path.stretches[0].steps:
        events = {name for item in step if isinstance(item, Transition) for name in item.basic}
        if events:
            episodes.append(_Episode(events, []))
        episodes[-1].steps.append(step)
    opening = [arrow for step in episodes[0].steps for arrow in _arrows(step)]
    return (*opening, *_arrange(episodes[1:], set(cause.order)))


def _arrange(episodes: Sequence[_Episode], order: set[tuple[str, str]]) -> list[Arrow | Fragment]:
    """Cut the path wherever all that came before must come before all that follows. The pieces may be concurrent."""

    def precedes(earlier: _Episode, later: _Episode) -> bool:
        return any(a == b or (a, b) in order for a in earlier.events for b in later.events)

    items: list[Arrow | Fragment] = []
    start = 0
    for cut in range(1, len(episodes) + 1):
        if all(precedes(earlier, later) for earlier in episodes[start:cut] for later in episodes[cut:]):
            piece, start = episodes[start:cut], cut
            threads: list[list[int]] = []
            for index, episode in enumerate(piece):
                related = [thread for thread in threads if any(precedes(piece[other], episode) for other in thread)]
                threads = [thread for thread in threads if thread not in related]
                threads.append([*sorted(other for thread in related for other in thread), index])
            if len(threads) == 1:
                items += [arrow for episode in piece for step in episode.steps for arrow in _arrows(step)]
            else:
                items += _concurrent(piece, sorted(threads), order)
    return items


def _concurrent(
    piece: Sequence[_Episode], threads: list[list[int]], order: set[tuple[str, str]]
) -> list[Arrow | Fragment]:
    """What others do after the last event needs all the events, so it stands below the `par`."""
    first, *later = piece[-1].steps
    actor = next(item.component for item in first if isinstance(item, Transition))
    needed = max(index for index, item in enumerate(first) if isinstance(item, Transition) and item.basic)
    reactions = (
        i for i, item in enumerate(first) if i > needed and isinstance(item, Transition) and item.component != actor
    )
    cut = next(reactions, len(first))
    episodes = [*piece[:-1], _Episode(piece[-1].events, [first[:cut]])]
    operands = []
    for thread in threads:
        members = [episodes[index] for index in thread]
        events = {name for episode in members for name in episode.events}
        operands.append(Operand("", tuple(_arrange(members, order)), ("thread", *sorted(events))))
    return [Fragment("par", tuple(operands)), *(arrow for step in (first[cut:], *later) for arrow in _arrows(step))]
