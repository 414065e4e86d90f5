"""Spare units, and how they take over."""

from __future__ import annotations

from dataclasses import dataclass, replace

from quantum.errors import Location, ModelError
from quantum.expressions.tree import TRUE, Expression, all_of, any_of, negation
from quantum.models.uml import profile
from quantum.models.uml.context import Context
from quantum.models.uml.dependability.failures import reachable
from quantum.models.uml.model import Association, Attribute
from quantum.models.uml.structure.components import MAX_UNITS, Component, Components, Unit, multiplicity
from quantum.network.model import Event, Role, put


@dataclass(frozen=True)
class _Standby:
    rate: float | None
    location: Location
    association: str


class Spares:
    """The spares of a model. Creating this object adds the spare units to the components."""

    def __init__(self, context: Context, components: Components) -> None:
        self._context, self._components = context, components
        self._standby: dict[tuple[Component, Unit], _Standby] = {}
        self._dormancy: dict[Unit, float] = {}
        self._numbers: dict[tuple[Association, Component], int] = {}
        """The number, from 1, of each instance that an association's multiplicity adds."""
        links = [link for link in context.model.associations if link.annotation("QUMSpare")]
        for link in links:
            with context.diagnostics.at(link.location):
                self._multiply(link)
        for link in links:
            with context.diagnostics.at(link.location):
                self._read(link)
        self._masters = [component for component in components.all if len(component.candidates) > 1]
        for master in self._masters:
            names = [unit.name for unit in master.candidates]
            master.serving = context.variable(f"{master.name}.inService", len(names) - 1, names=names)
        for unit, dormancy in self._dormancy.items():
            masters = [master for master in self._masters if unit in master.candidates]
            unit.in_service, unit.dormancy = any_of(*(master.is_served_by(unit) for master in masters)), dormancy
            if unit.component in self._masters and masters != [unit.component]:
                context.diagnostics.error("a spare that has spares itself is not supported", unit.lineage[0].location)

    def _ends(self, link: Association) -> tuple[Attribute, Attribute]:
        master, spare = link.ends
        if link.is_directed or (master.type == spare.type and master.upper in ("1", spare.upper)):
            return master, spare
        if master.type == spare.type and spare.upper == "1":
            return spare, master
        raise ModelError("it is not clear which end is the spare; make only the spare's end navigable")

    def _multiply(self, link: Association) -> None:
        """Several spares of another class are instances of it, numbered from 1."""
        counts: dict[Component, int] = {}
        for master, end in self._spare_ends(link).items():
            instances = self._components.at_end(end, None, link)
            if not self._is_of_its_class(link, master, end) and len(instances) == 1:
                count = multiplicity(self._context, end, instances[0].lineage, link.location)
                counts[instances[0]] = max(count, counts.get(instances[0], 0))
        for first, count in counts.items():
            if count > 1:
                name = first.name
                first.name = first.units[0].name = f"{name}#1"
                for number in range(2, count + 1):
                    added = self._components.add(f"{name}#{number}", first.lineage, first.owner, first.role)
                    self._numbers[link, added] = number

    def _spare_ends(self, link: Association) -> dict[Component, Attribute]:
        """For each master, the spare's end as the master's class has it."""
        master_end, end = self._ends(link)
        self._components.at_end(master_end, None, link)
        masters = self._components.of_class(master_end.type)
        return {master: present for master in masters if (present := self._components.present_end(end, master, link))}

    def _is_of_its_class(self, link: Association, master: Component, end: Attribute) -> bool:
        return link.ends[0].type == link.ends[1].type and master.is_a(end.type)

    def _read(self, link: Association) -> None:
        tags, parameters = link.annotation("QUMSpare"), self._context.parameters
        assert tags is not None
        for master, end in self._spare_ends(link).items():
            is_same_class = self._is_of_its_class(link, master, end)
            if not is_same_class and master in self._components.at_end(end, None, link):
                continue
            rate_text = profile.text(tags, "activationRate")
            rate = parameters.rate(rate_text, tags.location, master.lineage) if rate_text else None
            dormancy = parameters.fraction(
                "dormancy", profile.text(tags, "dormancy") or "0", tags.location, master.lineage
            )
            count = multiplicity(self._context, end, master.lineage, link.location)
            if is_same_class:
                if len(self._components.units) + count > MAX_UNITS:
                    raise ModelError(f"with its spares the model has more than {MAX_UNITS} units")
                master.units += [Unit(f"{master.name}#{len(master.units) + index}", master) for index in range(count)]
                units = master.units
            else:
                spares = self._components.at_end(end, master, link)
                units = [spare.units[0] for spare in spares if self._numbers.get((link, spare), 1) <= count]
                master.stand_ins += [unit for unit in units if unit not in master.stand_ins]
            for unit in units if count else ():
                if (master, unit) not in self._standby:
                    self._standby[master, unit] = _Standby(rate, link.location, link.id)
                    if self._dormancy.setdefault(unit, dormancy) != dormancy:
                        raise ModelError(f"{unit.name} is a spare with two different values of dormancy")
            if not is_same_class and units:
                self._dormancy.setdefault(master.units[0], 0.0)

    def add_commands(self) -> None:
        for master in self._masters:
            self._add_takeover(master)
        for unit in self._dormancy:
            if unit.dormancy:
                self._warn_of_unreachable_failures(unit)

    def _add_takeover(self, master: Component) -> None:
        assert master.serving is not None
        down = any_of(*(all_of(master.is_served_by(unit), unit.failed()) for unit in master.candidates))
        standing_in = any_of(*map(master.is_served_by, master.stand_ins))
        none_before: Expression = TRUE
        for number, unit in enumerate(master.candidates):
            ready = negation(any_of(unit.in_service, unit.failed()))
            standby = self._standby.get((master, unit))
            name, location = f"{unit.name}.activate", standby.location if standby else unit.lineage[0].location
            event = Event(
                name, Role.CONSEQUENCE, unit.name, standby.association if standby else "", "dormant", "in service"
            )
            switch = put(master.serving, number)
            if unit in master.units and master.stand_ins:
                self._context.step(name, all_of(standing_in, ready, none_before), None, (event, *switch), location)
            if standby:
                if standby.rate is not None:
                    event = replace(event, role=Role.TIMED, rate=standby.rate)
                guard = all_of(down, ready, none_before, negation(standing_in) if unit in master.units else TRUE)
                self._context.step(name, guard, standby.rate, (event, *switch), location)
            none_before = all_of(none_before, negation(ready))

    def _warn_of_unreachable_failures(self, unit: Unit) -> None:
        failed = set(unit.failed_states)
        resting = reachable(
            unit.chart, lambda edge: not edge.source.is_state or edge.is_failure or edge.source in failed
        )
        for edge in unit.chart.edges:
            if edge.is_failure and edge.rate and edge.source not in resting:
                message = (
                    "a dormant spare stays in its initial state, so it cannot fail this way until it is in service"
                )
                self._context.diagnostics.warn(message, edge.location)
