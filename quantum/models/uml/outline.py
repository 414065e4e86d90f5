"""What a drawing of a state machine should mark, found without translating the model, which may have no annotations."""

from __future__ import annotations

from collections import defaultdict

from quantum.errors import Diagnostics
from quantum.models.uml import profile
from quantum.models.uml.context import Context
from quantum.models.uml.dependability.failures import find_failed_states
from quantum.models.uml.dependability.rates import RateSource, declared_rates
from quantum.models.uml.model import Class, Model, StateMachine
from quantum.models.uml.parameters import Parameters
from quantum.models.uml.statecharts.behaviours import Behaviours, is_pattern
from quantum.models.uml.statecharts.machines import build_chart
from quantum.models.uml.structure.components import Component, Unit, lineage_of


class Outline:
    def __init__(self, model: Model) -> None:
        self._model, self._ignored = model, Diagnostics()
        self._context = Context(model, Parameters(model, "h", {}, self._ignored), self._ignored)
        self._behaviours = Behaviours(self._context, ())
        self.failed_states: set[str] = set()
        self._rates: defaultdict[str, dict[str, None]] = defaultdict(dict)
        owners = [owner for owner in model.classes.values() if owner.annotation(*profile.COMPONENTS)]
        for owner in owners:
            with self._ignored.at():
                self._add(owner)
        self.machines = [
            machine for machine in model.machines.values() if model.defines(machine) or machine in self._behaviours.used
        ]
        """The model's state machines, and those of other files that it uses."""
        for machine in self.machines:
            if machine not in self._behaviours.used and any(
                transition.annotations for transition in machine.transitions
            ):
                with self._ignored.at():
                    self._add_alone(machine)

    def _add_alone(self, machine: StateMachine) -> None:
        if is_pattern(machine):
            self.failed_states |= {vertex.id for vertex in machine.vertices()}
        else:
            self._add(Class(id="", classifier_behavior=machine.id))

    def _add(self, owner: Class) -> None:
        lineage = lineage_of(self._model, owner)
        unit, rates = Unit(owner.name, Component(owner.name, lineage)), declared_rates(lineage)
        unit.chart = build_chart(self._context, unit, self._behaviours, RateSource(lineage, rates, {}))
        find_failed_states(self._context, unit)
        self.failed_states |= {state.vertex.id for state in unit.failed_states}
        repairers = [
            self._model.classes[other.type]
            for link in self._model.associations
            for end, other in (link.ends, link.ends[::-1])
            if link.annotation("QUMRepairAssociation") and end.type == owner.id and other.type in self._model.classes
        ]
        for edge in unit.chart.edges:
            given = (rates | declared_rates(repairers) if edge.is_repair else rates).get(edge.name)
            if given and edge.transition.annotation(*profile.ABSTRACT_TRANSITIONS):
                self._rates[edge.transition.id][f"{given.text} ({given.lineage[0].name})"] = None

    @property
    def abstract_rates(self) -> dict[str, str]:
        return {transition: "; ".join(values) for transition, values in self._rates.items()}
