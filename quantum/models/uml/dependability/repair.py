"""Repair units, their queues, and repairs that are not drawn."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from quantum.errors import ModelError
from quantum.expressions.tree import Constant, Expression, all_of, any_of, apply, equals, negation, nonzero
from quantum.models.uml import profile
from quantum.models.uml.context import Context
from quantum.models.uml.dependability.rates import Rate, RateSource, declared_rates
from quantum.models.uml.model import Annotation, Association, Attribute
from quantum.models.uml.statecharts.chart import Node, active
from quantum.models.uml.statecharts.routes import routes_of
from quantum.models.uml.statecharts.transitions import Transitions
from quantum.models.uml.structure.components import Component, Components, Unit
from quantum.models.uml.structure.names import Reference
from quantum.network.model import Assign, Body, Event, Role, put, when


@dataclass(frozen=True)
class _Contract:
    repairer: Component
    link: Association
    tags: Annotation


def _repairable_states(unit: Unit) -> list[Node]:
    return [route.sources[0] for route in routes_of(unit.chart) if route.last.is_repair and route.last.is_delayed]


class Repair:
    def __init__(self, context: Context, components: Components) -> None:
        self._context = context
        self._contracts: dict[Component, _Contract] = {}
        self._mode_repairs: Mapping[Unit, Sequence[Expression]] = {}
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
        return next(filter(None, (own.annotation("QUMRepairUnit") for own in component.lineage)), None)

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
        own = declared_rates(component.lineage)
        if (contract := self._contracts.get(component)) is None:
            return RateSource(component.lineage, own, {})
        text, lineage = profile.text(contract.tags, "repairRate"), contract.repairer.lineage
        fallback = Rate(text, contract.tags.location, lineage) if text else None
        return RateSource(component.lineage, own, declared_rates(lineage), fallback)

    def _needs_repair(self, unit: Unit) -> Expression:
        """A unit asks for a crew only while there is something that the crew can do."""
        drawn = _repairable_states(unit)
        if not drawn and profile.text(self._contracts[unit.component].tags, "repairRate"):
            return unit.failed()
        return any_of(active(drawn), *self._mode_repairs.get(unit, ()))

    def add_queues(self, mode_repairs: Mapping[Unit, Sequence[Expression]]) -> None:
        """Says for each unit when it is served. `mode_repairs` are its failure modes that have a repair rate."""
        self._mode_repairs = mode_repairs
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
        levels: dict[float, list[Unit]] = {}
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
                levels.setdefault(level, []).extend(client.units)
        if strategy == "Dedicated" and profile.text(settings, "crews"):
            context.diagnostics.warn("crews has no effect with the strategy Dedicated; choose FCFS", settings.location)
        ranks = [levels[level] for level in sorted(levels, reverse=True)]
        if len(ranks) > 1:
            order = ", then ".join(" and ".join(unit.name for unit in rank) for rank in ranks)
            context.assume(f"The larger priority is served first: {repairer.name} repairs {order}.")

        working = negation(Reference(repairer).select(Unit.failed))
        ahead: list[Expression] = []
        for rank in ranks:
            limited = strategy != "Dedicated" and len(ahead) + len(rank) > crews
            places = self._places(rank) if limited and len(rank) > 1 else [Constant(1)] * len(rank)
            for unit, place in zip(rank, places, strict=True):
                unit.is_served = all_of(
                    apply("<=", apply("+", place, *ahead), Constant(crews)) if limited else all_of(),
                    all_of() if unit.component is repairer else working,
                )
            ahead += map(self._needs_repair, rank)

    def _places(self, units: Sequence[Unit]) -> list[Expression]:
        """Each unit's place in order of failure, or 0."""
        context = self._context
        places = [context.variable(f"{unit.name}.queue", len(units)) for unit in units]
        for unit, place in zip(units, places, strict=True):
            needs, others = self._needs_repair(unit), [other for other in places if other is not place]
            context.upkeep(
                all_of(equals(place, 0), needs), (Assign(place, apply("+", Constant(1), *map(nonzero, others))),)
            )
            move_up: Body = ()
            for other in others:
                move_up += when(apply(">", other, place), (Assign(other, apply("-", other, Constant(1))),))
            context.upkeep(all_of(nonzero(place), negation(needs)), move_up + put(place, 0))
        return list(places)

    def add_undrawn_repairs(self, machines: Mapping[Unit, Transitions]) -> None:
        for client, contract in self._contracts.items():
            with self._context.diagnostics.at(contract.link.location):
                for unit in client.units:
                    self._add_undrawn_repair(unit, contract, machines[unit])

    def _add_undrawn_repair(self, unit: Unit, contract: _Contract, transitions: Transitions) -> None:
        text, location = profile.text(contract.tags, "repairRate"), contract.tags.location
        drawn = [edge for edge in unit.chart.edges if edge.is_repair and edge.is_delayed]
        if drawn:
            named = self.rate_source(unit.component)
            abstract = [edge for edge in drawn if edge.transition.annotation(*profile.ABSTRACT_TRANSITIONS)]
            if text and all(edge.name in named.own | named.repair for edge in abstract):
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
            cleared = tuple(step for mode in unit.modes for step in put(mode, 0))
            body = (event, *cleared, *when(active(unit.failed_states), firing.restart()))
            self._context.timed(all_of(unit.failed(), unit.is_served), rate, body, location)
        elif not self._mode_repairs.get(unit):
            raise ModelError(
                f"{unit.component.name} has no repair transition; draw one, or set the tag repairRate", location
            )
