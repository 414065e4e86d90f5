"""The steps that a design with a safety file takes before its transitions are translated, and the last one after."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from quantum.models.uml.context import Context
from quantum.models.uml.dependability.injection import Injections
from quantum.models.uml.statecharts.messages import Messages
from quantum.models.uml.statecharts.scope import Scope
from quantum.models.uml.structure.components import Unit
from quantum.models.uml.structure.declarations import declare_attributes
from quantum.models.uml.structure.names import operation_named
from quantum.models.uml.surroundings.activities import add_activities
from quantum.models.uml.surroundings.data import OpenData
from quantum.models.uml.surroundings.freedom import Freedom
from quantum.models.uml.surroundings.methods import Methods
from quantum.models.uml.surroundings.scope import OpenScope
from quantum.models.uml.surroundings.triggers import add_implied_triggers, bind_transition_guards, open_unknown_triggers
from quantum.network.model import Network
from quantum.network.translation import defined_hazard


class OpenDesign:
    def __init__(self, context: Context, freedom: Freedom, messages: Messages, requests: Sequence[str]) -> None:
        self._context, self._freedom = context, freedom
        components = messages.components
        data = OpenData(context, components, messages.wiring, declare_attributes(context, components))
        self._whole = Scope(context, data, messages, None)
        methods = Methods(context, messages, self.scope_of)
        self._scopes = {unit: OpenScope(context, data, messages, methods, unit) for unit in components.units}
        self.injections = Injections(context, components, data)
        for unit in components.units:
            bind_transition_guards(freedom, unit)
            add_implied_triggers(context, unit)
        data.survey([*((text, None) for text in self._hazard_texts(requests)), *self.injections.conditions()])
        self.injections.add_gates(self.scope_of)
        for scope in self._scopes.values():
            open_unknown_triggers(scope)
        for unit, scope in self._scopes.items():
            add_activities(scope)
            for operation in (operation for base in unit.lineage for operation in base.operations):
                if operation.method and operation_named(unit, operation.name) is operation:
                    messages.methods[unit, operation] = scope.method(operation)

    def scope_of(self, unit: Unit | None) -> Scope:
        return self._whole if unit is None else self._scopes[unit]

    def _hazard_texts(self, requests: Sequence[str]) -> Iterator[str]:
        yield from (entry.when.text for entry in self._freedom.file.hazards if entry.when)
        yield from (constraint.body for constraint in self._context.model.constraints if constraint.annotations)
        yield from (given[1] if (given := defined_hazard(request)) else request for request in requests)

    def network(self) -> Network:
        context, freedom = self._context, self._freedom
        self.injections.report_unused_gates()
        freedom.bindings.report_unused()
        network = freedom.unknowns.resolved(replace(context.network(), start=freedom.first_values + context.start))
        return replace(network, variables=tuple(context.variables))
