"""Hands the stereotypes of states and transitions down to the machines that inherit them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from quantum.models.uml.model import Annotation, Region, StateMachine, Transition, Vertex


def with_stereotypes_inherited(machines: Mapping[str, StateMachine]) -> dict[str, StateMachine]:
    """The machines with the stereotypes that their elements inherit.

    This can be repeated, as a safety file adds stereotypes after the machines are merged.
    """
    heirs = [machine for machine in machines.values() if machine.inherits_from]
    elements: dict[str, Vertex | Transition] = {}
    for machine in machines.values() if heirs else ():
        elements |= {vertex.id: vertex for vertex in machine.vertices()}
        elements |= {transition.id: transition for transition in machine.transitions}

    def stereotypes(element: Vertex | Transition) -> tuple[Annotation, ...]:
        found = [applied for applied in element.annotations if not applied.is_inherited]
        # A transition has one rate, but a state can be part of several hazards.
        while element.inherits_from and not (found and isinstance(element, Transition)):
            element, names = elements[element.inherits_from], {applied.tags.get("name") for applied in found}
            found += [
                replace(applied, is_inherited=True)
                for applied in element.annotations
                if not applied.is_inherited and applied.tags.get("name") not in names
            ]
        return tuple(found)

    def vertex(drawn: Vertex) -> Vertex:
        return replace(drawn, annotations=stereotypes(drawn), regions=tuple(map(region, drawn.regions)))

    def region(drawn: Region) -> Region:
        return replace(drawn, vertices=tuple(map(vertex, drawn.vertices)))

    return dict(machines) | {
        heir.id: replace(
            heir,
            regions=tuple(map(region, heir.regions)),
            transitions=tuple(replace(drawn, annotations=stereotypes(drawn)) for drawn in heir.transitions),
        )
        for heir in heirs
    }
