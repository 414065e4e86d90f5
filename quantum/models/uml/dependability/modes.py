"""Failure modes: Boolean attributes that turn true at a rate, or with a probability on each demand."""

from __future__ import annotations

from dataclasses import dataclass, replace

from quantum.errors import ModelError
from quantum.expressions.tree import Constant, Variable, all_of, choice, negation
from quantum.models.uml import profile
from quantum.models.uml.context import Context
from quantum.models.uml.dependability.jobs import add_mode_repair
from quantum.models.uml.model import Annotation, Attribute
from quantum.models.uml.statecharts.scope import Scope
from quantum.models.uml.structure.attributes import Basic, attribute_value
from quantum.models.uml.structure.components import Unit, attributes_of
from quantum.network.model import Draw, Event, Role, put, when


@dataclass(frozen=True)
class Mode:
    unit: Unit
    attribute: Attribute
    tags: Annotation
    variable: Variable
    rate: float | None
    probability: float | None
    demand: str
    repair_rate: float | None
    is_transient: bool

    @property
    def event(self) -> Event:
        name, unit = self.variable.name, self.unit.name
        return Event(
            name, Role.FAILURE, unit, self.attribute.id, "working", self.attribute.name, "", self.rate, self.probability
        )

    @property
    def repair_event(self) -> Event:
        name = f"{self.variable.name}.repair"
        return replace(
            self.event,
            name=name,
            role=Role.TIMED,
            source=self.attribute.name,
            target="working",
            rate=self.repair_rate,
            probability=None,
        )


def read_modes(context: Context, unit: Unit) -> list[Mode]:
    modes = []
    for attribute in attributes_of(unit.lineage):
        if tags := attribute.annotation("QUMFailureMode"):
            with context.diagnostics.at(tags.location):
                modes.append(_read(context, unit, attribute, tags))
    unit.modes = [mode.variable for mode in modes]
    return modes


def _read(context: Context, unit: Unit, attribute: Attribute, tags: Annotation) -> Mode:
    typed, parameters = attribute_value(context, unit, attribute), context.parameters
    if typed.type is not Basic.BOOLEAN or not isinstance(typed.value, Variable):
        raise ModelError("a QUMFailureMode must be a Boolean attribute")
    rate, probability, demand, repair = (
        profile.text(tags, tag) for tag in ("rate", "probability", "demand", "repairRate")
    )
    if parameters.is_qualitative and not (rate or probability):
        rate, probability = ("", "0.5") if demand else ("1", "")
    if bool(rate) == bool(probability) or bool(probability) != bool(demand):
        raise ModelError("a QUMFailureMode needs either a rate, or a probability and a demand")
    return Mode(
        unit, attribute, tags, typed.value,
        parameters.rate(rate, tags.location, unit.lineage) if rate else None,
        parameters.fraction("probability", probability, tags.location, unit.lineage) if probability else None,
        demand,
        parameters.rate(repair, tags.location, unit.lineage) if repair else None,
        profile.literal(tags, "persistence") == "transient",
    )  # fmt: skip


def add_mode(context: Context, mode: Mode, scope: Scope) -> None:
    unit, failed, location = mode.unit, mode.variable, mode.tags.location
    fail = (mode.event, *put(failed, 1))
    if context.parameters.is_qualitative and mode.is_transient and mode.rate is not None:
        mode = replace(mode, repair_rate=1.0)
    if mode.rate is not None:
        if mode.is_transient and mode.repair_rate is None:
            message = "in continuous time a transient failure mode needs a repairRate, which says how long it lasts"
            context.diagnostics.error(message, location)
        rate = choice(unit.in_service, Constant(mode.rate), Constant(mode.rate * unit.dormancy))
        context.timed(negation(failed), rate, fail, location)
    elif mode.probability is not None:
        # Drawn once each time the demand arises, and before any machine reacts to that.
        demanded = all_of(scope.condition(mode.demand, location), unit.in_service)
        drawn = context.flag(f"{failed.name}.drawn")
        draw = when(negation(failed), (Draw(((Constant(mode.probability), fail),), (), location),))
        context.upkeep(all_of(negation(drawn), demanded), put(drawn, 1) + draw, location)
        context.upkeep(
            all_of(drawn, negation(demanded)), put(drawn, 0) + (put(failed, 0) if mode.is_transient else ()), location
        )
    if mode.repair_rate is not None:
        mend = (mode.repair_event, *put(failed, 0))
        add_mode_repair(context, unit, failed, mode.repair_rate, mend, location, mode.is_transient)
