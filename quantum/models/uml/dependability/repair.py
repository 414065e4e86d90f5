"""Repair units, their queues, and repairs that are not drawn."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from quantum.errors import ModelError
from quantum.expressions.tree import (
    TRUE,
    Constant,
    Expression,
    all_of,
    any_of,
    apply,
    choice,
    equals,
    negation,
    nonzero,
)
from quantum.models.uml import profile
from quantum.models.uml.context import Context
from quantum.models.uml.dependability.failures import destinations
from quantum.models.uml.dependability.jobs import Job, add_repair_step, jobs_of
from quantum.models.uml.dependability.rates import Rate, RateSource, declared_rates
from quantum.models.uml.model import Annotation, Association, Attribute, VertexKind
from quantum.models.uml.statecharts.chart import Edge, Node, active
from quantum.models.uml.statecharts.transitions import Transitions
from quantum.models.uml.structure.components import Component, Components, Unit
from quantum.models.uml.structure.names import Reference
from quantum.network.model import Assign, Body, Event, Role, put, when


@dataclass(frozen=True)
class _Contract:
    repairer: Component
    link: Association
    tags: Annotation


def _earlier_jobs_of_its_component(job: Job, places: Mapping[Job, Expression]) -> Expression:
    earlier = [
        all_of(other.is_due, apply("<", place, places[job]))
        for other, place in places.items()
        if other is not job and other.unit.component is job.unit.component
    ]
    return apply("+", Constant(0), *earlier)


def _ends_the_failure(edge: Edge, failed: set[Node]) -> bool:
    """Whether the edge leads from a failed state to a working one, with no further wait."""
    seen: set[Node] = set()
    pending = destinations(edge) if edge.source in failed else []
    while pending:
        state = pending.pop()
        if state not in failed:
            return True
        if state not in seen:
            seen.add(state)
            finished = state.area.owner if state.kind is VertexKind.FINAL else None
            leaving = (finished or state).outgoing
            instant = [each for each in leaving if not (each.is_delayed or each.triggers)]
            pending += [target for each in instant for target in destinations(each)]
    return False


class Repair:
    def __init__(self, context: Context, components: Components) -> None:
        self._context = context
        self._contracts: dict[Component, _Contract] = {}
        for link in context.model.associations:
            if tags := link.annotation("QUMRepairAssociation"):
                with context.diagnostics.at(link.location):
                    for repairer, client in self._pairs(components, link):
                        if self._contracts.setdefault(client, _Contract(repairer, link, tags)).link is not link or (
                            self._contracts[client].repairer is not repairer
                        ):
                            raise ModelError(
                                f"{client.name} has several repair units, which is not supported; use crews"
                            )
        served = {contract.repairer for contract in self._contracts.values()}
        for component in components.all:
            if self._settings(component) and component not in served:
                message = "the repair unit serves nothing; join it to components with QUMRepairAssociation"
                context.diagnostics.warn(message, component.lineage[0].location)

    def _settings(self, component: Component) -> Annotation | None:
        return next(filter(None, (ancestor.annotation("QUMRepairUnit") for ancestor in component.lineage)), None)

    def _pairs(self, components: Components, link: Association) -> list[tuple[Component, Component]]:
        def is_unit(end: Attribute) -> bool:
            return any(map(self._settings, components.at_end(end, None, link)))

        source, target = link.ends
        if not (is_unit(source) or is_unit(target)):
            raise ModelError("neither end of the repair association is a QUMRepairUnit")
        if is_unit(source) and is_unit(target) and not link.is_directed and source.type != target.type:
            raise ModelError("both ends are repair units; make only the end of the one to repair navigable")
        repairers, clients = (source, target) if is_unit(source) else (target, source)
        return [(repairer, client) for client, repairer in components.pairs(link, clients, repairers)]

    def rate_source(self, component: Component) -> RateSource:
        declared = declared_rates(component.lineage)
        if (contract := self._contracts.get(component)) is None:
            return RateSource(component.lineage, declared, {})
        text, lineage = profile.text(contract.tags, "repairRate"), contract.repairer.lineage
        fallback = Rate(text, contract.tags.location, lineage) if text else None
        return RateSource(component.lineage, declared, declared_rates(lineage), fallback)

    def add_queues(self) -> None:
        """Makes the repair steps wait for a crew, so all of them must have been added."""
        for repairer in dict.fromkeys(contract.repairer for contract in self._contracts.values()):
            with self._context.diagnostics.at(repairer.lineage[0].location):
                self._add_queue(repairer)

    def _add_queue(self, repairer: Component) -> None:
        context, settings = self._context, self._settings(repairer)
        assert settings is not None
        strategy = profile.literal(settings, "strategy")
        crews = context.parameters.whole(
            "number of crews", profile.text(settings, "crews") or "1", settings.location, repairer.lineage
        )
        if crews < 1:
            raise ModelError("a repair unit needs at least one crew", settings.location)
        levels: dict[float, list[Job]] = {}
        for client, contract in self._contracts.items():
            if contract.repairer is repairer:
                text = profile.text(contract.tags, "priority")
                if text and strategy != "Priority":
                    context.diagnostics.warn(
                        f"priority has no effect with the strategy {strategy}", contract.tags.location
                    )
                level = (
                    context.parameters.quantity(text, contract.tags.location).value
                    if text and strategy == "Priority"
                    else 0
                )
                for unit in client.units:
                    levels.setdefault(level, []).extend(jobs_of(context, unit, has_queue=strategy != "Dedicated"))
        if strategy == "Dedicated" and profile.text(settings, "crews"):
            context.diagnostics.warn("crews has no effect with the strategy Dedicated; choose FCFS", settings.location)
        ranks = [levels[level] for level in sorted(levels, reverse=True) if levels[level]]
        if len(ranks) > 1:
            order = ", then ".join(" and ".join(dict.fromkeys(job.unit.name for job in rank)) for rank in ranks)
            context.assume(f"The larger priority is served first: {repairer.name} repairs {order}.")
        self._share_crews(repairer, ranks, None if strategy == "Dedicated" else crews)

    def _share_crews(self, repairer: Component, ranks: Sequence[Sequence[Job]], crews: int | None) -> None:
        """The ranks are in order of priority. With `crews` None, every job has a crew."""
        is_down = Reference(repairer).select(Unit.failed)
        ahead: list[Expression] = []
        for rank in ranks:
            has_crew: dict[Job, Expression] = dict.fromkeys(rank, TRUE)
            if crews is not None and len(ahead) + len(rank) > crews:
                places = self._places(rank)
                for job, place in places.items():
                    has_crew[job] = apply("<=", apply("+", place, *ahead), Constant(crews))
                    if job.unit.component is repairer:
                        # A failed repair unit serves nothing else, so it must not wait behind the others.
                        is_next = apply("<", _earlier_jobs_of_its_component(job, places), Constant(crews))
                        has_crew[job] = choice(is_down, is_next, has_crew[job])
            for job in rank:
                self._restrict(
                    job, all_of(has_crew[job], TRUE if job.unit.component is repairer else negation(is_down))
                )
            ahead += [job.is_due for job in rank]

    def _restrict(self, job: Job, is_served: Expression) -> None:
        commands = self._context.timed_commands
        for index in job.commands:
            commands[index] = replace(commands[index], guard=all_of(commands[index].guard, is_served))

    def _places(self, jobs: Sequence[Job]) -> Mapping[Job, Expression]:
        """Each job's place in order of arrival, or 0."""
        if len(jobs) == 1:
            return {jobs[0]: Constant(1)}
        context = self._context
        places = {job: context.variable(f"{job.name}.queue", len(jobs)) for job in jobs}
        for job, place in places.items():
            others = [other for other in places.values() if other is not place]
            context.upkeep(
                all_of(equals(place, 0), job.is_due), (Assign(place, apply("+", Constant(1), *map(nonzero, others))),)
            )
            move_up: Body = ()
            for other in others:
                move_up += when(apply(">", other, place), (Assign(other, apply("-", other, Constant(1))),))
            context.upkeep(all_of(nonzero(place), negation(job.is_due)), move_up + put(place, 0))
        return places

    def add_undrawn_repairs(self, machines: Mapping[Unit, Transitions]) -> None:
        for client, contract in self._contracts.items():
            with self._context.diagnostics.at(contract.link.location):
                for unit in client.units:
                    self._add_undrawn_repair(unit, contract, machines[unit])

    def _warn_of_added_rates(self, unit: Unit, contract: _Contract) -> None:
        failed = set(unit.failed_states)
        for edge in unit.chart.edges:
            if edge.is_delayed and edge.rate != 0 and not edge.is_failure and _ends_the_failure(edge, failed):
                message = (
                    f"{unit.component.name} leaves '{edge.source.name}' by itself, by '{edge.name}', and is also "
                    "repaired there at the association's repairRate, so the two rates add up. If they mean one repair, "
                    "draw that transition as a QUMRepairTransition, or remove the association if it needs no crew; if "
                    "both are meant, draw the crew's repair as a QUMRepairTransition beside it"
                )
                self._context.diagnostics.warn(message, contract.tags.location)

    def _add_undrawn_repair(self, unit: Unit, contract: _Contract, transitions: Transitions) -> None:
        text, location = profile.text(contract.tags, "repairRate"), contract.tags.location
        drawn = [edge for edge in unit.chart.edges if edge.is_repair and edge.is_delayed]
        if drawn:
            named = self.rate_source(unit.component)
            abstract = [edge for edge in drawn if edge.transition.annotation(*profile.ABSTRACT_TRANSITIONS)]
            if text and all(edge.name in named.declared | named.repair for edge in abstract):
                message = (
                    f"repairRate has no effect: the repair transitions of {unit.component.name} have their own rates"
                )
                self._context.diagnostics.warn(message, location)
        elif text:
            rate, firing = self._context.parameters.rate(text, location, contract.repairer.lineage), transitions.firing
            event = Event(
                f"{unit.name}.repair",
                Role.TIMED,
                unit.name,
                contract.link.id,
                "failed",
                firing.shown(unit.chart.normal),
                rate=rate,
            )
            # A mode with a repairRate ends at that rate alone, or the two rates would add up.
            modes = [mode for mode in unit.modes if mode not in unit.modes_with_repair_rate]
            if unit.modes and not (modes or unit.failed_states):
                message = (
                    f"repairRate has no effect: each failure of {unit.component.name} has a repairRate, which counts"
                )
                self._context.diagnostics.warn(message, location)
            self._warn_of_added_rates(unit, contract)
            cleared = tuple(step for mode in modes for step in put(mode, 0))
            body = (event, *cleared, *when(active(unit.failed_states), firing.restart()))
            add_repair_step(self._context, unit, None, any_of(active(unit.failed_states), *modes), rate, body, location)
        elif not unit.repair_steps:
            raise ModelError(
                f"{unit.component.name} has no repair transition; draw one, or set the tag repairRate", location
            )
