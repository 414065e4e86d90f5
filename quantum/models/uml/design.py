"""What the jobs are told of a UML design beside its network: its instances, its states, and what was assumed."""

from __future__ import annotations

from collections import Counter

from quantum.errors import Location
from quantum.expressions.tree import Variable
from quantum.models.uml.context import Context
from quantum.models.uml.statecharts.chart import Node
from quantum.models.uml.structure.components import Components, Unit
from quantum.models.uml.structure.names import states_named
from quantum.network.openness import Design


def design_of(context: Context, components: Components, injected: frozenset[str]) -> Design:
    names = _state_names(context, components)
    locations: dict[str, Location] = {}
    entered: dict[tuple[Variable, int], tuple[str, ...]] = {}
    owners: dict[Variable, str] = {}
    samples = ["Instance.State"]
    for unit, state in [(each, state) for each in components.units for state in each.chart.states]:
        if (
            state.vertex.id in names
            and state.vertex.name
            and len(states_named(unit, [state.name])) == 1
            and not samples[2:]
        ):
            samples.append(f"{unit.component.name}.{state.name}")
        if state.vertex.id in names:
            locations.setdefault(names[state.vertex.id], state.location)
        if state.is_leaf and state.variable:
            active = (names[outer.vertex.id] for outer in state.lineage() if outer.vertex.id in names)
            entered[state.variable, state.values[0]] = tuple(active)
            owners[state.variable] = unit.name
    stops = {flag.name for unit in components.units for flag in unit.stops}
    return Design(
        states=locations,
        entered=entered,
        instances={each.name: (each.part or each.lineage[0]).location for each in components.all},
        owners=owners,
        machines=tuple(each.name for each in components.all if each.units[0].chart.normal.regions),
        sample_state=samples[-1],
        injected=injected,
        harmless=frozenset() if context.asks_for_failures or components.has_spares else frozenset(stops),
        assumed={reading: tuple(subjects) for reading, subjects in context.assumed.items()},
        unread_actions=tuple(context.freedom.unread_actions) if context.freedom else (),
        has_safety_file=context.safety_file is not None,
        idle_items=tuple(context.idle_items),
    )


def _state_names(context: Context, components: Components) -> dict[str, str]:
    """The names, by id, of the states that the design itself draws.

    A name has the states round it only where it needs them.
    """
    owners = {
        vertex.id: context.model.classes.get(machine.owner)
        for machine in context.model.machines.values()
        for vertex in machine.vertices()
        if vertex.is_state
    }
    states: dict[str, tuple[Unit, Node]] = {}
    for unit in components.units:
        for state in unit.chart.states:
            if state.vertex.id in owners and state.vertex.is_state:
                states.setdefault(state.vertex.id, (unit, state))
    classes = {key: (owners[key] or unit.lineage[0]).name or unit.name for key, (unit, _) in states.items()}
    short = {key: f"{classes[key]}.{state.name}" for key, (_, state) in states.items()}
    counts, taken, names = Counter(short.values()), Counter[str](), {}
    for key, (_, state) in states.items():
        path = [node.name for node in reversed(state.lineage()[:-1])]
        name = short[key] if counts[short[key]] == 1 else ".".join([classes[key], *path])
        taken[name] += 1
        names[key] = name if taken[name] == 1 else f"{name} ({taken[name]})"
    return names
