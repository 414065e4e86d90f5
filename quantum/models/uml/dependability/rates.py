"""Reads a transition's stereotype: its name, its kind, and its rate or probability."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from quantum.errors import Location, ModelError, suggestion
from quantum.models.uml import profile
from quantum.models.uml.context import Context
from quantum.models.uml.model import Class, VertexKind
from quantum.models.uml.statecharts.chart import Edge

ANY_PROBABILITY = 2.0**-10


@dataclass(frozen=True)
class Rate:
    text: str
    location: Location
    lineage: Sequence[Class]


Rates = dict[str, Rate]


def declared_rates(lineage: Sequence[Class]) -> Rates:
    rates: Rates = {}
    for ancestor in reversed(lineage):
        seen = set()
        for tags in ancestor.annotations:
            for item in profile.items(tags, "rates"):
                for entry in re.split(r",\s*(?=[^\W\d][\w .]*=)", item):
                    name, sign, text = (part.strip() for part in entry.replace(":=", "=").partition("="))
                    if not (name and sign and text):
                        raise ModelError(f"the entry '{entry}' of rates is not of the form name=value", tags.location)
                    if name in seen and rates[name].text != text:
                        raise ModelError(f"rates has two entries named '{name}'", tags.location)
                    seen.add(name)
                    rates[name] = Rate(text, tags.location, lineage)
    return rates


@dataclass(frozen=True)
class RateSource:
    """Where one component's abstract transitions get their rates."""

    lineage: Sequence[Class]
    declared: Rates
    repair: Rates
    """The rates that the repair unit declares."""
    repair_rate: Rate | None = None
    """The rate that the repair association gives."""


def annotate(context: Context, edge: Edge, source: RateSource) -> None:
    applied = [tags for tags in edge.transition.annotations if tags.stereotype in profile.TRANSITIONS]
    if not applied:
        return
    if len(applied) > 1:
        names = " and ".join(tags.stereotype for tags in applied)
        raise ModelError(f"the transition is both {names}; keep one", edge.location)
    tags, parameters = applied[0], context.parameters
    edge.name = profile.text(tags, "name") or edge.name
    edge.is_failure, edge.is_repair = tags.stereotype in profile.FAILURES, tags.stereotype in profile.REPAIRS
    rate, probability = profile.text(tags, "rate"), profile.text(tags, "probability")
    owner = source.lineage[0].name
    if tags.stereotype in profile.ABSTRACT_TRANSITIONS:
        known = source.declared | source.repair if edge.is_repair else source.declared
        given = known.get(edge.name) or (source.repair_rate if edge.is_repair else None)
        if given is None and parameters.is_qualitative:
            given = Rate("1", edge.location, source.lineage)
        if given is None:
            raise ModelError(
                f"{owner} gives no rate for this abstract transition: add '{edge.name or 'NAME'}=RATE' to its tag "
                f"rates{suggestion(edge.name, known)}",
                edge.location,
            )
        where = Location(given.location.file, given.location.line, f"rate '{edge.name}' of {given.lineage[0].name}")
        edge.rate = parameters.rate(given.text, where, given.lineage)
    elif rate and probability:
        raise ModelError("the transition has both a rate and a probability; keep one", tags.location)
    elif rate:
        edge.rate = parameters.rate(rate, tags.location, source.lineage)
    elif probability:
        edge.probability = parameters.fraction("probability", probability, tags.location, source.lineage)
    elif not edge.is_delayed and parameters.is_qualitative:
        # Where no delay can be, it must be a draw.
        is_draw = edge.source.kind is VertexKind.CHOICE or bool(edge.triggers)
        edge.rate, edge.probability = (None, ANY_PROBABILITY) if is_draw else (1.0, None)
    elif not edge.is_delayed:
        raise ModelError(f"the {tags.stereotype} has no rate; set its tag rate or probability", tags.location)
