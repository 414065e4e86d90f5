"""A system as a network. Deviations are variables that each step updates, so shared logic is not repeated."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from quantum.engine.numerics.graph import blocks
from quantum.engine.numerics.matrix import Matrix
from quantum.errors import Diagnostics, Location, ModelError, suggestion
from quantum.expressions.quantities import Dimension
from quantum.expressions.tree import Apply, Constant, Expression, Variable, all_of, any_of, negation, variables_in
from quantum.models.failurelogic.logic import parse_logic
from quantum.models.failurelogic.reader import FailureLogic
from quantum.models.failurelogic.rows import Cell, folded
from quantum.models.failurelogic.settings import UNIT
from quantum.models.failurelogic.system import Component, Deviation, Strategy, System, flag
from quantum.network.model import Assign, Body, Event, Hazard, Network, Role, Timed, put
from quantum.network.translation import Maintenance, Options, Translation

SYSTEM_FAILURE = "SystemFailure"

_HAZARD = Location(element="--hazard")


@dataclass(frozen=True)
class Repair:
    name: str
    condition: Expression
    rate: float
    components: tuple[Component, ...]


def repairs(system: System) -> Iterator[Repair]:
    """A monitored failure is found at once while the monitor works. Otherwise it waits, and both are repaired."""
    for component in system.components.values():
        if not component.malfunctions:
            continue
        failed, inspection = any_of(*component.malfunctions), 1 / component.inspection_time
        if component.monitor is None:
            yield Repair("repair", failed, inspection, (component,))
            continue
        blind = any_of(*component.monitor.malfunctions)
        yield Repair("repair", all_of(failed, negation(blind)), 1 / system.settings.detection_time, (component,))
        if component.monitor.malfunctions:
            yield Repair("inspection", all_of(failed, blind), inspection, (component, component.monitor))


def _negated(expression: Expression) -> Iterator[Variable]:
    if isinstance(expression, Apply):
        for argument in expression.arguments:
            yield from variables_in(argument) if expression.operator == "not" else _negated(argument)


def loops(deviations: Sequence[Deviation]) -> list[list[Deviation]]:
    """The groups of deviations that depend on each other, each after those that it depends on."""
    numbers = {deviation.variable: number for number, deviation in enumerate(deviations)}
    reads = [[numbers[read] for read in variables_in(deviation.logic) if read in numbers] for deviation in deviations]
    columns = np.array([number for row in reads for number in row], np.int32)
    found = blocks(Matrix(np.cumsum([0, *map(len, reads)], dtype=np.int64), columns, np.ones(len(columns))))
    groups: list[list[Deviation]] = [[] for _ in found.sizes]
    for deviation, number in zip(deviations, found.of_state.tolist(), strict=True):
        groups[number].append(deviation)
    for deviation, number in zip(deviations, found.of_state.tolist(), strict=True):
        if any(other.variable in set(_negated(deviation.logic)) for other in groups[number]):
            raise deviation.row["Logic"].error(
                "this negates a deviation of its own feedback loop, which has no least solution"
            )
    return groups


def is_loop(group: Sequence[Deviation]) -> bool:
    return len(group) > 1 or group[0].variable in set(variables_in(group[0].logic))


def _network(system: System, failed: Variable) -> Network:
    groups, working = loops(system.deviations), negation(failed)
    reads = [{read for deviation in group for read in variables_in(deviation.logic)} for group in groups]

    def update(changed: Collection[Variable] | None) -> Body:
        """A loop starts from no deviation, and goes round until all must have settled: the least fixpoint."""
        stale, body = set(changed or ()), list[Assign]()
        for group, read in zip(groups, reads, strict=True):
            if changed is None or not stale.isdisjoint(read):
                stale.update(deviation.variable for deviation in group)
                body += [Assign(deviation.variable, Constant(0)) for deviation in group if is_loop(group)]
                body += [Assign(deviation.variable, deviation.logic) for deviation in group] * len(group)
        return *body, Assign(failed, any_of(*(condition.variable for condition in system.conditions)))

    def cleared(components: Collection[Component]) -> tuple[list[Variable], Body]:
        variables = [variable for component in components for variable in component.malfunctions]
        return variables, tuple(statement for variable in variables for statement in put(variable, 0))

    timed = []
    for component in system.components.values():
        for variable, rate in component.malfunctions.items():
            event = Event(
                variable.name,
                Role.FAILURE,
                component.name,
                "",
                "working",
                variable.name[len(component.name) + 1 :],
                rate=rate,
            )
            body = event, *put(variable, 1), *update([variable])
            timed.append(Timed(all_of(negation(variable), working), Constant(rate), body, component.location))
    for repair in repairs(system):
        (variables, clear), name = cleared(repair.components), repair.components[0].name
        event = Event(f"{name}.{repair.name}", Role.TIMED, name, "", "failed", "working", rate=repair.rate)
        timed.append(
            Timed(all_of(working, repair.condition), Constant(repair.rate), (event, *clear, *update(variables)))
        )
    (malfunctions, clear), rate = cleared(system.components.values()), system.settings.restoration_rate
    event = Event("restoration", Role.TIMED, system.deviations[-1].variable.owner, "", "failed", "working", rate=rate)
    timed.append(Timed(failed, Constant(rate), (event, *clear, *update(None))))
    return Network(
        (failed, *malfunctions, *(deviation.variable for deviation in system.deviations)), update(None), tuple(timed)
    )


def resolved(source: FailureLogic, options: Options, diagnostics: Diagnostics) -> System:
    if options.shapes_delays:
        raise ModelError("--phases and --untimed-rate apply to UML models only")
    system = System(source.tables, options.parameters, diagnostics, options.is_qualitative)
    if not system.conditions:
        raise ModelError("there is no failure condition; give a deviation a criticality")
    return system


def translate(source: FailureLogic, options: Options, diagnostics: Diagnostics) -> Translation:
    return translate_system(resolved(source, options, diagnostics), options, diagnostics)


def translate_system(system: System, options: Options, diagnostics: Diagnostics) -> Translation:
    failed = flag(SYSTEM_FAILURE, "")
    settings, network = system.settings, _network(system, failed)
    time = settings.flight_time
    if options.time is not None:
        time = settings.number(Cell(options.time, Location(element="--time")), Dimension.TIME, may_be_zero=True)
    failing = [component for component in system.components.values() if component.malfunctions]
    slowest = {
        component: 1 / max(component.inspection_time, settings.detection_time if component.monitor else 0)
        for component in failing
    }
    maintenance = Maintenance(
        failed=failed,
        restoration_rate=settings.restoration_rate,
        limits={
            condition.variable.name: (condition.limit or 0.0, condition.criticality) for condition in system.conditions
        },
        rates=[(sum(component.malfunctions.values()), slowest[component]) for component in failing],
        latent={
            variable.name: [other.name for other in component.monitor.malfunctions]
            if component.monitor
            else [variable.name]
            for component in failing
            if component.strategy is not Strategy.SELF_MONITORED
            for variable in component.malfunctions
        },
    )
    return Translation(
        network=network,
        hazards=list(_hazards(system, network, options.hazards, diagnostics)),
        time=time,
        has_time=True,
        time_unit=UNIT,
        events=options.events or "failures",
        components=dict.fromkeys(system.components, ""),
        parameters={
            "flight_time": settings.flight_time,
            "detection_time": settings.detection_time,
            "restoration_rate": settings.restoration_rate,
        },
        assumptions=(
            *settings.defaults,
            f"A monitored failure is detected in {settings.detection_time:g} h. After a failure condition nothing else "
            f"fails, and all is restored at the rate of {settings.restoration_rate:g} per hour.",
            "An inspection every T hours is approximated by a repair rate of 1/T.",
            "A flight starts with nothing failed. Latent failures of earlier flights count in the long-run figures.",
        ),
        generated={deviation.variable.name: deviation.variable for deviation in system.deviations}
        | {SYSTEM_FAILURE: failed},
        is_qualitative=options.is_qualitative,
        operation=maintenance,
    )


def _hazards(system: System, network: Network, requests: Sequence[str], diagnostics: Diagnostics) -> Iterator[Hazard]:
    def term(text: str) -> Variable:
        found = [
            variable for variable in network.variables if variable.name == text or folded(variable.name) == folded(text)
        ]
        if len(found) != 1:
            raise ModelError(
                f"unknown hazard '{text}'{suggestion(text, (variable.name for variable in network.variables))}"
            )
        return found[0]

    places, taken = (
        {deviation.variable.name: deviation.row["Deviation"].location for deviation in system.deviations},
        set(),
    )
    for request in dict.fromkeys(requests or [condition.variable.name for condition in system.conditions]):
        with diagnostics.at(_HAZARD):
            name, is_defined, text = map(str.strip, request.partition("="))
            condition = parse_logic(text if is_defined else name, term)
            name = condition.name if isinstance(condition, Variable) and not is_defined else name
            if name in taken or (is_defined and name in places):
                raise ModelError(f"two hazards are named '{name}'; rename one")
            taken.add(name)
            yield Hazard(name, condition, None, places.get(name, _HAZARD))
