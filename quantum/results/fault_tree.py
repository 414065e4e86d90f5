"""The fault tree of a hazard: an OR over its causes and their combinations."""

from __future__ import annotations

import json
import math
from dataclasses import dataclass, replace
from enum import StrEnum
from itertools import pairwise

from quantum.results.hazards import BasicEvent, Cause, HazardResult


class EventKind(StrEnum):
    TOP = "TopEvent"
    INTERMEDIATE = "IntermediateEvent"
    BASIC = "BasicEvent"
    HOUSE = "HouseEvent"
    UNDEVELOPED = "UndevelopedEvent"


class GateKind(StrEnum):
    AND = "AND"
    OR = "OR"
    PAND = "PAND"


@dataclass(frozen=True, eq=False)
class Gate:
    kind: GateKind
    inputs: tuple[TreeEvent, ...]
    label: str = ""
    """The caption of a given tree's gate that is no AND, OR or PAND. The gate is drawn in the shape of its kind."""


@dataclass(frozen=True, eq=False)
class TreeEvent:
    """An event that several gates use is one object."""

    kind: EventKind
    name: str
    probability: float | None = None
    gate: Gate | None = None
    basic: BasicEvent | None = None
    tag: str = ""
    """The short name of a cause: C1, C2 and so on."""
    page: int = 0
    """The page on which the event is developed, if not here."""
    meaning: tuple[str, ...] = ()
    """What it stands for, if its name does not say: the name of a cause is only its rank."""

    @property
    def key(self) -> str:
        """A key that is the same for the same event in every analysis, whatever the rates."""
        return json.dumps([self.kind.value, *(self.meaning or [self.name])])

    def below(self) -> list[TreeEvent]:
        """The event and all under it, each once."""
        inputs = self.gate.inputs if self.gate else ()
        return list(dict.fromkeys([self, *(event for child in inputs for event in child.below())]))


def cause_tag(index: int) -> str:
    return f"C{index + 1}"


def chains(cause: Cause) -> list[tuple[str, ...]]:
    """Sequences that together say the whole order. An event with no order is a sequence of one."""
    order = set(cause.order)
    direct = [(a, b) for a, b in cause.order if not any((a, c) in order and (c, b) in order for c in cause.events)]
    uncovered, found = list(direct), []
    while uncovered:
        chain = list(uncovered[0])
        while earlier := [a for a, b in uncovered + direct if b == chain[0]]:
            chain.insert(0, earlier[0])
        while later := [b for a, b in uncovered + direct if a == chain[-1]]:
            chain.append(later[0])
        uncovered = [pair for pair in uncovered if pair not in pairwise(chain)]
        found.append(tuple(chain))
    return found + [(event,) for event in cause.events if not any(event in chain for chain in found)]


def in_words(cause: Cause) -> str:
    def link(pair: tuple[str, str]) -> str:
        return f", then (or in the same step) {pair[1]}" if pair in cause.same_step else f", then {pair[1]}"

    sequences = [chain[0] + "".join(map(link, pairwise(chain))) for chain in chains(cause)]
    if len(sequences) > 1 and cause.order:
        sequences = [f"({words})" if ", then " in words else words for words in sequences]
    is_all = len(cause.simultaneous) == math.comb(len(cause.events), 2) > 0
    together = (
        ", in the same step" if is_all else "".join(f"; {a} and {b} in the same step" for a, b in cause.simultaneous)
    )
    return (" and ".join(sequences) or "no failure is needed") + together


def _known(probability: float) -> float | None:
    return None if math.isnan(probability) else probability


def _cause(cause: Cause, index: int, basic: dict[str, TreeEvent]) -> TreeEvent:
    tag = cause_tag(index)
    if not cause.events:
        return TreeEvent(EventKind.HOUSE, "No failure is needed", _known(cause.probability), tag=tag)
    if len(cause.events) == 1:
        return replace(basic[cause.events[0]], probability=_known(cause.probability), tag=tag)
    meaning = ("cause", *sorted(cause.events))
    inputs = []
    for number, chain in enumerate(chains(cause), 1):
        events = tuple(basic[name] for name in chain)
        sequence = TreeEvent(
            EventKind.INTERMEDIATE,
            f"Sequence {index + 1}.{number}",
            gate=Gate(GateKind.PAND, events),
            meaning=("sequence", json.dumps(chain), *meaning),
        )
        inputs.append(sequence if len(events) > 1 else events[0])
    gate = inputs[0].gate if len(inputs) == 1 else Gate(GateKind.AND, tuple(inputs))
    probability = _known(cause.probability)
    return TreeEvent(EventKind.INTERMEDIATE, f"Cause {index + 1}", probability, gate, tag=tag, meaning=meaning)


def _further(what: str, probabilities: list[float]) -> list[TreeEvent]:
    if not probabilities:
        return []
    name = f"{len(probabilities):,} further {what}{'s' if len(probabilities) > 1 else ''}"
    return [TreeEvent(EventKind.UNDEVELOPED, name, _known(math.fsum(probabilities)), meaning=("further", what))]


def fault_tree(hazard: HazardResult, max_causes: int | None = None, max_combinations: int = 1000) -> TreeEvent:
    """What is beyond the limits is summed in undeveloped events, so the inputs always add up to the top event."""
    basic = {name: TreeEvent(EventKind.BASIC, name, basic=event) for name, event in hazard.basic_events.items()}
    causes = [_cause(cause, index, basic) for index, cause in enumerate(hazard.causes[:max_causes])]
    shown = [both for both in hazard.combinations if max(both.causes) < len(causes)][:max_combinations]
    combinations = [
        TreeEvent(
            EventKind.INTERMEDIATE,
            "Combination " + " + ".join(map(cause_tag, both.causes)),
            both.probability,
            Gate(GateKind.AND, tuple(causes[index] for index in both.causes)),
            meaning=("combination", *sorted(causes[index].key for index in both.causes)),
        )
        for both in shown
    ]
    inputs = (
        *causes,
        *_further("cause", [cause.probability for cause in hazard.causes[len(causes) :]]),
        *combinations,
        *_further("combination", [both.probability for both in set(hazard.combinations) - set(shown)]),
    )
    gate = inputs[0].gate if len(inputs) == 1 and inputs[0].gate else Gate(GateKind.OR, inputs)
    return TreeEvent(EventKind.TOP, hazard.name, _known(hazard.probability), gate if inputs else None)
