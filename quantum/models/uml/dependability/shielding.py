"""Warns of a harmless failure pattern that keeps a unit from ever failing in a way that matters."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from quantum.errors import Problem
from quantum.expressions.tree import FALSE, Constant, Expression, substituted, variables_in
from quantum.models.uml.dependability.failures import destinations, failure_name, origins, states_after, states_while
from quantum.models.uml.statecharts.chart import Edge, Node, active
from quantum.models.uml.statecharts.transitions import Transitions
from quantum.models.uml.structure.components import Unit
from quantum.network.model import Assign, Hazard
from quantum.network.rewriting import all_statements


def watch_for_shielding(transitions: Transitions, hazards: Sequence[Hazard]) -> None:
    context, unit = transitions.context, transitions.unit
    # A repair that is not drawn leads back from every pattern.
    if None in unit.repair_steps.values():
        return
    normal, blocked = unit.chart.normal, _blocked_in_patterns(transitions)
    for pattern in (state for state in unit.chart.top.states if state is not normal):
        states = [node for node in pattern.descendants() if node.is_state]
        lasting = [state for state in states if state.is_leaf and not _leads_back(state, normal, blocked)]
        if lasting and (shielded := _shielded_failure(unit, pattern, hazards)):
            kind = "failure" if shielded.is_failure else "transition"
            message = (
                f"once {unit.component.name} is in the pattern '{pattern.name}' it can stay there for good, and the "
                f"{kind} '{failure_name(shielded)}' can no longer happen, which makes a hazard less likely. If both "
                "can happen, make one a QUMFailureMode, or draw them in orthogonal regions of the normal machine; if "
                "they exclude each other, draw them in one pattern"
            )
            context.watch(active(lasting), Problem(message, unit.lineage[0].location))


def _blocked_in_patterns(transitions: Transitions) -> set[Edge]:
    """The transitions with a rate of 0, or with a guard that is false and reads nothing that ever changes."""
    context, normal = transitions.context, transitions.unit.chart.normal
    routes = [route for route in transitions.routes if not route.sources[0].is_within(normal)]
    read = {variable for route in routes for variable in variables_in(transitions.enabled[route])}
    # The surroundings of an open design may change any variable.
    fixed = set() if context.freedom else read
    if fixed:
        fixed -= {step.variable for step in all_statements(context.network()) if isinstance(step, Assign)}
    values = {variable: Constant(variable.initial) for variable in fixed}
    possible = {
        edge
        for route in routes
        if route.last.rate != 0 and substituted(transitions.enabled[route], values) != FALSE
        for edge in route.segments
    }
    return {route.segments[0] for route in routes} - possible


def _leads_back(state: Node, normal: Node, blocked: set[Edge]) -> bool:
    return any(node.is_within(normal) for node in states_while([state], lambda edge: edge not in blocked))


def is_fatal_dead_end(edge: Edge, unit: Unit, conditions: Sequence[Expression]) -> bool:
    """Whether the edge leads for good to a state of the normal machine that one of the hazards' conditions asks for."""
    normal = unit.chart.normal
    later = states_while(destinations(edge), lambda each: each.source is not normal)
    return (
        all(state.is_within(normal) for state in later)
        and later.isdisjoint(origins(edge))
        and all(any(_tells_from_working(condition, unit, [state]) for condition in conditions) for state in later)
    )


def _shielded_failure(unit: Unit, pattern: Node, hazards: Sequence[Hazard]) -> Edge | None:
    """A failure outside the pattern that can matter to a hazard to which the pattern does not."""
    normal, inside = unit.chart.normal, [pattern, *pattern.descendants()]
    working = [state for state in unit.chart.states if state not in unit.failed_states]
    if _has_effects(unit, inside) or unit.observed_states.intersection(working):
        return None
    # Silencing a machine that acts on others may be as harmful as what another failure does to them.
    silences = _has_effects(unit, working)
    indifferent = [hazard.condition for hazard in hazards if not _tells_from_working(hazard.condition, unit, inside)]
    if not indifferent:
        return None

    def matters(later: Iterable[Node]) -> bool:
        failed = [node for node in later if node in unit.failed_states and node not in inside]
        return (_has_effects(unit, failed) and not silences) or any(
            _tells_from_working(condition, unit, failed) for condition in indifferent
        )

    edges = [edge for edge in unit.chart.edges if any(state.is_within(normal) for state in origins(edge))]
    failures = [edge for edge in edges if edge.is_failure]
    # The failure that does the harm itself is named before one that only leads on to it.
    for edge in failures:
        if matters(states_while(destinations(edge), lambda each: each.source is not normal and not each.is_failure)):
            return edge
    for edge in failures:
        if matters(node for state in destinations(edge) for node in states_after(state)):
            return edge
    # A failure on demand is drawn in order to take the place of the reaction to that demand.
    demands = {trigger for node in inside for edge in node.incoming for trigger in edge.triggers}
    reactions = [
        edge for edge in edges if (edge.triggers or edge.transition.guard) and demands.isdisjoint(edge.triggers)
    ]
    return next((edge for edge in reactions if is_fatal_dead_end(edge, unit, indifferent)), None)


def _has_effects(unit: Unit, nodes: Sequence[Node]) -> bool:
    """Whether the rest of the model can notice any of them."""
    return any(
        unit.observed_states.intersection(node.lineage())
        or node.vertex.entry
        or node.vertex.exit
        or any(edge.transition.effect for edge in node.incoming)
        for node in nodes
    )


def _tells_from_working(condition: Expression, unit: Unit, nodes: Sequence[Node]) -> bool:
    """Whether the condition is another one in any of these states than in the first working state."""
    read = set(variables_in(condition))
    working = next((state for state in unit.chart.states if state.is_leaf and state not in unit.failed_states), None)
    for state in nodes:
        if state.is_leaf and state.variable is not None and state.variable in read:
            # The variable of an orthogonal region is 0 while the region is not active.
            usual = working.values[0] if working and working.variable is state.variable else 0
            there, elsewhere = ({state.variable: Constant(value)} for value in (state.values[0], usual))
            if substituted(condition, there) != substituted(condition, elsewhere):
                return True
    return False
