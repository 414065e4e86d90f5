"""The hazards of a model: those it declares, each component's failure, and those given on the command line."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from quantum.errors import Location, ModelError, suggestion
from quantum.expressions.tree import FALSE, Expression, all_of, any_of
from quantum.models.uml import profile
from quantum.models.uml.context import Context
from quantum.models.uml.model import Annotation, Vertex
from quantum.models.uml.safety_file.contents import HazardEntry
from quantum.models.uml.statecharts.chart import active
from quantum.models.uml.statecharts.scope import Scope
from quantum.models.uml.structure.components import Component, Components, Unit
from quantum.models.uml.structure.names import Reference
from quantum.network.model import Hazard
from quantum.network.translation import ANY_FAILURE, defined_hazard

_OPTION = Location(element="--hazard")


@dataclass
class _Configuration:
    terms: list[Expression] = field(default_factory=list)
    tags: list[Annotation] = field(default_factory=list)


class Hazards:
    def __init__(self, context: Context, components: Components, scope_of: Callable[[Unit | None], Scope]) -> None:
        self._context, self._components, self._scope_of = context, components, scope_of
        self.declared: dict[str, Hazard] = {}
        self._add_configurations()
        for constraint in context.model.constraints:
            if tags := constraint.annotation("QUMHazard"):
                with context.diagnostics.at(constraint.location):
                    if not constraint.name or not constraint.body.strip():
                        raise ModelError("a QUMHazard needs a name, and an expression as its specification")
                    condition = self._constraint(constraint.body, constraint.owner, constraint.location)
                    self._declare(constraint.name, condition, [tags], constraint.location)
        for entry in context.safety_file.hazards if context.safety_file else ():
            with context.diagnostics.at(entry.location):
                self._add_entry(entry)

    def _add_entry(self, entry: HazardEntry) -> None:
        """What the safety file says of a hazard wins over what the design does."""
        context, drawn = self._context, self.declared.get(entry.name)
        if drawn is None and entry.when is None:
            near = suggestion(entry.name, self.declared)
            raise ModelError(f"the design declares no hazard '{entry.name}', so say 'when' it holds{near}")
        hazard = drawn or Hazard(entry.name, FALSE, None, entry.location)
        if entry.when:
            hazard = replace(
                hazard, condition=self._condition(entry.when.text, entry.when.location), location=entry.location
            )
        for tag in entry.tags:
            if tag.key.casefold() == "cost":
                hazard = replace(hazard, cost=context.parameters.quantity(tag.text, tag.location).value)
            else:
                hazard = replace(
                    hazard, max_probability=context.parameters.fraction("maxProbability", tag.text, tag.location)
                )
        if drawn and (
            entry.when or (drawn.max_probability is not None and drawn.max_probability != hazard.max_probability)
        ):
            context.diagnostics.warn(f"this wins over the design's hazard '{entry.name}'", entry.location)
        self.declared[entry.name] = hazard

    def _condition(self, text: str, location: Location) -> Expression:
        return self.generated().get(text.strip()) or self._scope_of(None).condition(text, location)

    def _constraint(self, text: str, owner: str, location: Location) -> Expression:
        """The condition of a constraint.

        A constraint that a component's class owns uses that component's names, and holds if it does for any instance.
        """
        terms = [
            Reference(component).select(
                lambda unit: self._scope_of(unit if unit.component.is_a(owner) else None).condition(text, location)
            )
            for component in self._components.of_class(owner)
        ]
        return any_of(*terms) if terms else self._scope_of(None).condition(text, location)

    def _declare(self, name: str, condition: Expression, tags: Sequence[Annotation], location: Location) -> None:
        if name in self.declared:
            raise ModelError(f"two hazards are named '{name}'; rename one", location)
        written = [(profile.text(annotation, "maxProbability"), annotation.location) for annotation in tags]
        bounds = {self._context.parameters.fraction("maxProbability", text, place) for text, place in written if text}
        costs = [
            self._context.parameters.quantity(text, annotation.location).value
            for annotation in tags
            if (text := profile.text(annotation, "cost"))
        ]
        if len(bounds) > 1:
            raise ModelError(f"the states of '{name}' give different values of maxProbability", location)
        self.declared[name] = Hazard(name, condition, next(iter(bounds), None), location, max(costs, default=None))

    def _add_configurations(self) -> None:
        configurations: dict[str, _Configuration] = {}
        for component in self._components.all:
            for vertex in dict.fromkeys(state.vertex for state in component.units[0].chart.states):
                for tags in vertex.annotations:
                    for name in profile.items(tags, "name") or [vertex.name]:
                        configuration = configurations.setdefault(name, _Configuration())
                        configuration.terms.append(_is_in(component, vertex))
                        configuration.tags.append(tags)
        for name, configuration in configurations.items():
            location = configuration.tags[0].location
            with self._context.diagnostics.at(location):
                operators = {profile.literal(tags, "operator"): tags for tags in configuration.tags}
                if len(operators) > 1:
                    raise ModelError(
                        f"the states of '{name}' disagree: this one has the operator AND, but "
                        f"{operators['OR'].location.element} has OR, the default; give all the same",
                        operators["AND"].location,
                    )
                join = all_of if "AND" in operators else any_of
                self._declare(name, join(*configuration.terms), configuration.tags, location)

    def select(self, requests: Sequence[str]) -> list[Hazard]:
        if not requests:
            return list(self.declared.values())
        chosen: dict[str, Hazard] = {}
        for request in dict.fromkeys(requests):
            with self._context.diagnostics.at(_OPTION):
                hazard = self._requested(request.strip())
                if chosen.setdefault(hazard.name, hazard) != hazard:
                    raise ModelError(f"two hazards are named '{hazard.name}'; rename one")
        return list(chosen.values())

    def generated(self) -> dict[str, Expression]:
        failures = {
            f"{component.name}_failed": Reference(component).select(Unit.failed) for component in self._components.all
        }
        return failures | {ANY_FAILURE: any_of(*failures.values())}

    def resolve(self, expression: Expression) -> tuple[Expression, bool]:
        return self._scope_of(None).resolve(expression)

    def _requested(self, request: str) -> Hazard:
        if request in self.declared:
            return self.declared[request]
        generated = self.generated()
        if (condition := generated.get(f"{request}_failed", generated.get(request))) is not None and request != "any":
            return Hazard(request, condition, None, _OPTION)
        if given := defined_hazard(request):
            name, text = given
        elif re.fullmatch(r"[\w -]*", request):
            raise ModelError(f"unknown hazard '{request}'{suggestion(request, [*self.declared, *generated])}")
        else:
            name = text = request
        return Hazard(name, self._scope_of(None).condition(text, _OPTION), None, _OPTION)


def _is_in(component: Component, vertex: Vertex) -> Expression:
    return Reference(component).select(
        lambda unit: active(state for state in unit.chart.states if state.vertex is vertex)
    )
