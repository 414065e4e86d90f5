"""A failure of one component that makes another fail."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from quantum.errors import Location, ModelError, Problem, suggestion
from quantum.expressions.tree import TRUE, Constant, Expression, Variable, all_of, any_of, negation
from quantum.models.uml import profile
from quantum.models.uml.context import Context
from quantum.models.uml.dependability.failures import destinations, failure_name, states_after
from quantum.models.uml.model import Annotation, Association, VertexKind
from quantum.models.uml.statecharts.chart import Edge, Node, active
from quantum.models.uml.statecharts.transitions import Transitions
from quantum.models.uml.structure.components import Component, Components, Unit
from quantum.models.uml.structure.names import ALL_UNITS, Reference, states_named
from quantum.network.model import Assign, Event, Role, first_of, put
from quantum.network.rewriting import all_statements

_RULE = re.compile(r"(.+?)(?:->|→|=>)(.+?)(?:@(.+))?")


@dataclass(frozen=True)
class _Rule:
    source: Component
    activator: str
    target: Component
    effect: str
    rate: float | None
    location: Location
    hits_all_units: bool


def _failures(unit: Unit, name: str) -> list[Edge]:
    """The failure transitions of that name, else those that lead to a state of that name."""
    edges = [edge for edge in unit.chart.edges if edge.is_failure]
    for same in (str.__eq__, lambda a, b: a.casefold() == b.casefold()):
        named = [edge for edge in edges if same(failure_name(edge), name) or same(edge.transition.name, name)]
        if found := named or [edge for edge in edges if any(same(state.name, name) for state in destinations(edge))]:
            return found
    return []


def _written_rules(tags: Annotation) -> Iterator[tuple[str, str, str, Location]]:
    activator, effect, rate = (profile.text(tags, tag) for tag in ("activatorName", "targetTransitionName", "rate"))
    listed = profile.items(tags, "rules")
    if activator or effect or rate or not (listed or tags.nested):
        if not (activator and effect):
            raise ModelError("a propagation rule needs the tags activatorName and targetTransitionName", tags.location)
        yield activator, effect, rate, tags.location
    for text in listed:
        if (match := _RULE.fullmatch(text)) is None:
            raise ModelError(f"the rule '{text}' is not of the form 'activator -> target @ rate'", tags.location)
        yield match[1].strip(), match[2].strip(), (match[3] or "").strip(), tags.location
    for nested in tags.nested:
        yield from _written_rules(nested)


class Propagation:
    def __init__(self, context: Context, components: Components) -> None:
        self._context = context
        self._rules: list[_Rule] = []
        self._misses: list[tuple[_Rule, Unit, Expression]] = []
        """When a rule would act on a unit if that were in service."""
        for link in context.model.associations:
            applied = [
                tags for tags in link.annotations if tags.stereotype in ("QUMFailurePropagation", "QUMPropagationRule")
            ]
            with context.diagnostics.at(link.location):
                for tags in [tags for tags in applied if tags.tags or tags.nested] or applied:
                    for written in _written_rules(tags):
                        self._read(components, link, *written)

    def _read(
        self, components: Components, link: Association, activator: str, effect: str, rate: str, location: Location
    ) -> None:
        hits_all_units, effect = effect.endswith(ALL_UNITS), effect.removesuffix(ALL_UNITS).strip()
        directions = [list(components.pairs(link, *ends)) for ends in (link.ends, link.ends[::-1])]
        if not link.is_directed and link.ends[0].type != link.ends[1].type:
            directions = [
                pairs
                for pairs in directions
                if all(_failures(a.units[0], activator) and _failures(b.units[0], effect) for a, b in pairs)
            ] or directions[:1]
            if len(directions) > 1:
                raise ModelError(
                    "it is not clear which way the failure propagates; make only the target's end navigable"
                )
        for source, target in directions[0]:
            for component, name in ((source, activator), (target, effect)):
                unit = component.units[0]
                if not (
                    _failures(unit, name)
                    or _mode(unit, name)
                    or (component is source and name == activator and states_named(unit, [name]))
                ):
                    known = [failure_name(edge) for edge in unit.chart.edges if edge.is_failure]
                    raise ModelError(
                        f"{component.name} has no failure transition '{name}'{suggestion(name, known)}", location
                    )
            value = self._context.parameters.rate(rate, location, source.lineage) if rate else None
            self._rules.append(_Rule(source, activator, target, effect, value, location, hits_all_units))

    def _acting_on(self, unit: Unit, failure: str) -> list[_Rule]:
        return [
            rule
            for rule in self._rules
            if unit in rule.target.candidates and failure in map(failure_name, _failures(unit, rule.effect))
        ]

    def causes_of(self, unit: Unit) -> dict[str, list[str]]:
        """For each of the unit's failures that can be propagated, the failures that do so."""
        names = dict.fromkeys(failure_name(edge) for edge in unit.chart.edges if edge.is_failure)
        causes = {
            name: [f"{rule.source.name}.{rule.activator}" for rule in self._acting_on(unit, name)] for name in names
        }
        return {name: found for name, found in causes.items() if found}

    def add_commands(self, machines: Mapping[Unit, Transitions]) -> None:
        for rule in self._rules:
            activated = Reference(rule.source).select(lambda unit, rule=rule: self._is_activated(rule, machines[unit]))  # type: ignore[misc]
            for serving, unit in Reference(rule.target, is_all=rule.hits_all_units).cases():
                transitions = machines[unit]
                cases = []
                for edge in _failures(unit, rule.effect):
                    by = 2 + next(
                        i for i, other in enumerate(self._acting_on(unit, failure_name(edge))) if other is rule
                    )
                    for segments in _ways_to(edge):
                        guards = [*map(transitions.guards.of_edge, segments), transitions.guards.beyond(edge)]
                        cases.append(
                            (all_of(active([segments[0].source]), *guards), transitions.firing.propagated(segments, by))
                        )
                if not cases and (mode := _mode(unit, rule.effect)):
                    event = Event(f"{mode.name} (propagated)", Role.CONSEQUENCE, unit.name, "", "working", rule.effect)
                    cases.append((negation(mode), (event, *put(mode, 1))))
                is_exposed = all_of(activated, any_of(*(enabled for enabled, _ in cases)))
                guard = all_of(is_exposed, serving)
                if unit.dormancy and serving != TRUE:
                    self._misses.append((rule, unit, all_of(is_exposed, negation(serving))))
                name = f"{rule.source.name}.{rule.activator} propagating to {unit.name}"
                self._context.step(name, guard, rule.rate, first_of(cases), rule.location)

    def watch_for_missed_spares(self) -> None:
        """A lasting failure that propagates at once is no trap, as it strikes each spare that takes over."""
        for rule, unit, is_missed in self._misses:
            is_struck_anyway = any(
                (other.source, other.activator) == (rule.source, rule.activator)
                and unit in other.target.candidates
                and (other.hits_all_units or other.target.serving is None)
                for other in self._rules
            )
            is_delayed = rule.rate is not None or self._context.untimed_rate is not None
            if not is_struck_anyway and (is_delayed or self._can_end(rule)):
                message = (
                    f"{rule.source.name}.{rule.activator} propagates only to the unit of {rule.target.name} that is "
                    "in service, so it misses a warm or hot spare; to strike every unit, write the target as "
                    f"'{rule.effect}{ALL_UNITS}'"
                )
                self._context.watch(is_missed, Problem(message, rule.location))

    def _can_end(self, rule: _Rule) -> bool:
        unit = rule.source.units[0]
        if unit.repair_steps or len(rule.source.candidates) > 1:
            return True
        if states := _activating_states(unit, rule.activator):
            later = {node for state in states for node in states_after(state)}
            return not all(any(node.is_within(state) for state in states) for node in later)
        mode = _mode(unit, rule.activator)
        return any(
            isinstance(step, Assign) and step.variable is mode and step.value != Constant(1)
            for step in all_statements(self._context.network())
        )

    def _is_activated(self, rule: _Rule, source: Transitions) -> Expression:
        names = dict.fromkeys(map(failure_name, _failures(source.unit, rule.activator)))
        source.unit.observed_states.update(_activating_states(source.unit, rule.activator))
        if not all(map(source.memory.can_last, names)):
            message = f"'{rule.activator}' enters no state of its own, so there is no time in which it could propagate"
            self._context.diagnostics.error(message, rule.location)
        if names:
            return any_of(*map(source.memory.is_in, names))
        return _mode(source.unit, rule.activator) or active(states_named(source.unit, [rule.activator]))


def _activating_states(unit: Unit, activator: str) -> list[Node]:
    entered = [state for edge in _failures(unit, activator) for state in destinations(edge)]
    return entered or ([] if _mode(unit, activator) else states_named(unit, [activator]))


def _mode(unit: Unit, name: str) -> Variable | None:
    return next((mode for mode in unit.modes if mode.name == f"{unit.name}.{name}"), None)


def _ways_to(edge: Edge) -> Iterator[tuple[Edge, ...]]:
    """The ways from a state through branching pseudostates that end with this edge."""
    if edge.source.is_state:
        yield (edge,)
    elif edge.source.kind in (VertexKind.JUNCTION, VertexKind.CHOICE):
        for before in edge.source.incoming:
            yield from ((*way, edge) for way in _ways_to(before))
    else:
        raise ModelError(
            f"a failure cannot be propagated to a transition out of this {edge.source.kind}", edge.location
        )
