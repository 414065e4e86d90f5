"""A bound on a hazard's probability that holds under any surroundings.

A run that reaches the hazard has all failures of some cut set. A failure whose rate never exceeds r occurs only at the
points of a Poisson process of rate r, and these processes are independent. So the probability is at most that of
some cut set's processes all having a point within the mission. Any other failure counts as certain.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from quantum.engine.kernels import Ints
from quantum.engine.markov.program import Program
from quantum.engine.trees.diagrams import Diagram
from quantum.errors import NOWHERE
from quantum.expressions.tree import TRUE, Apply, Constant, Expression, Name, apply, choice
from quantum.network.given_tree import Definition, GivenTree
from quantum.network.model import Body, Event, Network, Role, statements_in
from quantum.results.hazards import HazardResult

METHOD = "upper bound from the cut sets"
_ROUNDING = 1e-12


def _failures(body: Body) -> list[Event]:
    return [step for step in statements_in(body) if isinstance(step, Event) and step.role is Role.FAILURE]


def _largest(rate: Expression) -> float:
    match rate:
        case Constant(value):
            return value
        case Apply("?", (_, then, otherwise)):
            return max(_largest(then), _largest(otherwise))
    return math.inf


def failure_chances(network: Network, time: float, states: Ints | None) -> dict[str, float]:
    """For each failure, a bound on its occurring within the time. All the network's states make that tighter."""
    untimed = (network.start, *(command.body for command in network.immediate))
    certain = {event.name for body in untimed for event in _failures(body)}
    delays: defaultdict[str, list[tuple[Expression, Expression]]] = defaultdict(list)
    for command in network.timed:
        events = _failures(command.body)
        rated = list(dict.fromkeys(event.name for event in events if event.rate is not None))
        # Two failures of one delay are not independent.
        certain |= {*rated[1:], *(event.name for event in events if event.rate is None)}
        for name in rated[:1]:
            delays[name].append((command.guard, command.rate))
    rates = {name: math.fsum(_largest(rate) for _, rate in ways) for name, ways in delays.items()}
    if states is not None and len(states) and (shared := [name for name, ways in delays.items() if len(ways) > 1]):
        sums = [
            apply("+", Constant(0), *(choice(guard, rate, Constant(0)) for guard, rate in delays[name]))
            for name in shared
        ]
        program = Program(Network(network.variables, (), ()), sums)
        for place, name in enumerate(shared):
            rates[name] = min(rates[name], float(program.values(place, states).max()))
    return {name: -math.expm1(-rate * time) for name, rate in rates.items()} | dict.fromkeys(certain, 1.0)


def probability_of_any(
    cut_sets: Sequence[Sequence[str]], chances: Mapping[str, float], unknown_order: int | None
) -> float:
    """The probability of some cut set. If those from some order on are not known, any so many failures are one."""
    diagram = _diagram(tuple(map(tuple, cut_sets)), tuple(chances), unknown_order)
    if diagram is None:
        return 0.0
    by_event = {f"e{number}": chance for number, chance in enumerate(chances.values())}
    return min(1.0, diagram.probability([by_event[event] for event in diagram.events]) * (1 + _ROUNDING))


@lru_cache(maxsize=1)  # an FMEA asks for the same one twice for each failure
def _diagram(
    cut_sets: tuple[tuple[str, ...], ...], failures: tuple[str, ...], unknown_order: int | None
) -> Diagram | None:
    names = {name: f"e{number}" for number, name in enumerate(failures)}
    terms: list[Expression] = [
        Apply("and", (TRUE, *(Name((names[name],)) for name in cut_set))) for cut_set in cut_sets
    ]
    if unknown_order is not None and unknown_order <= len(names):
        terms.append(Apply("atleast", (Constant(unknown_order), *(Name((event,)) for event in names.values()))))
    if not terms:
        return None
    events = {event: Definition(event, None, {}, NOWHERE) for event in names.values()}
    tree = GivenTree(Path(), b"", {"top": Definition("top", Apply("or", tuple(terms)), {}, NOWHERE)}, events)
    return Diagram(tree, "top", {})


def bound_of(result: HazardResult, chances: Mapping[str, float]) -> float:
    unknown_order = result.exploration.complete_order + 1 if result.exploration else None
    return probability_of_any(result.cut_sets, chances, unknown_order)


def with_upper_bound(result: HazardResult, chances: Mapping[str, float], time: float) -> HazardResult:
    """Add the upper bound to a result that has only causes. Each cause gets the bound of its failures."""
    causes = [
        replace(cause, probability=math.prod((chances.get(name, 1.0) for name in cause.events), start=1.0))
        for cause in result.causes
    ]
    causes.sort(key=lambda cause: (bool(cause.events), -float(f"{cause.probability:.9e}")))
    cut_sets = sorted(
        result.cut_sets, key=lambda names: (bool(names), -float(f"{math.prod(chances[name] for name in names):.9e}"))
    )
    bound = bound_of(result, chances)
    return replace(
        result, time=time, probability=bound, bounds=(0.0, bound), method=METHOD, causes=tuple(causes),
        cut_sets=tuple(cut_sets), failure_bounds=dict(chances),
    )  # fmt: skip
