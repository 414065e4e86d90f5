"""Warns of a harmless failure pattern that keeps a unit from ever failing in a way that matters."""

from __future__ import annotations

from collections.abc import Sequence

from quantum.errors import Problem
from quantum.expressions.tree import Constant, Expression, substituted, variables_in
from quantum.models.uml.context import Context
from quantum.models.uml.dependability.failures import destinations, failure_name, origins, states_after
from quantum.models.uml.statecharts.chart import Edge, Node, active
from quantum.models.uml.structure.components import Unit
from quantum.network.model import Hazard


def watch_for_shielding(context: Context, unit: Unit, hazards: Sequence[Hazard]) -> None:
    # A repair that is not drawn leads back from every pattern.
    if None in unit.repair_steps.values():
        return
    normal = unit.chart.normal
    for pattern in (state for state in unit.chart.top.states if state is not normal):
        states = [node for node in pattern.descendants() if node.is_state]
        lasting = [state for state in states if state.is_leaf and not _leads_back(state, normal)]
        if lasting and (shielded := _shielded_failure(unit, pattern, hazards)):
            message = (
                f"once {unit.component.name} is in the pattern '{pattern.name}' it can stay there for good, and the "
                f"failure '{failure_name(shielded)}' can no longer happen, which makes a hazard less likely. If both "
                "can happen, make one a QUMFailureMode, or draw them in orthogonal regions of the normal machine; if "
                "they exclude each other, draw them in one pattern"
            )
            context.watch(active(lasting), Problem(message, unit.lineage[0].location))


def _leads_back(state: Node, normal: Node) -> bool:
    return any(node.is_within(normal) for node in states_after(state))


def _shielded_failure(unit: Unit, pattern: Node, hazards: Sequence[Hazard]) -> Edge | None:
    """A failure outside the pattern that can matter to a hazard to which the pattern does not."""
    normal, inside = unit.chart.normal, [pattern, *pattern.descendants()]
    working = [state for state in unit.chart.states if state not in unit.failed_states]
    if _has_effects(unit, inside) or unit.observed_states.intersection(working):
        return None
    # Silencing a machine that acts on others may be as harmful as what another failure does to them.
    silences = _has_effects(unit, working)
    indifferent = [hazard.condition for hazard in hazards if not _tells_from_working(hazard.condition, unit, inside)]
    for edge in unit.chart.edges if indifferent else ():
        if edge.is_failure and any(state.is_within(normal) for state in origins(edge)):
            later = [node for state in destinations(edge) for node in states_after(state)]
            failed = [node for node in later if node in unit.failed_states and node not in inside]
            if (_has_effects(unit, failed) and not silences) or any(
                _tells_from_working(condition, unit, failed) for condition in indifferent
            ):
                return edge
    return None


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
