"""The steps of the translation, in order."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from quantum.errors import Diagnostics, Location, ModelError
from quantum.expressions.quantities import seconds_in
from quantum.network.translation import Options, Translation
from quantum.translate.behaviours import Behaviours
from quantum.translate.components import Components, Unit
from quantum.translate.context import Context
from quantum.translate.events import add_events, bind_methods
from quantum.translate.failures import FailureMemory, find_failed_states
from quantum.translate.guards import check_texts
from quantum.translate.hazards import Hazards
from quantum.translate.machines import build_chart
from quantum.translate.messages import Messages
from quantum.translate.modes import add_mode, read_modes
from quantum.translate.parameters import Parameters
from quantum.translate.propagation import Propagation
from quantum.translate.repair import Repair
from quantum.translate.scope import Scope
from quantum.translate.spares import Spares
from quantum.translate.transitions import Transitions
from quantum.uml import profile
from quantum.uml.model import Annotation, Model, StateMachine

MAX_PHASES = 100_000


def translate(model: Model, options: Options, library: Sequence[StateMachine], diagnostics: Diagnostics) -> Translation:
    """Problems go to `diagnostics`. If there are errors among them, the result is of no use."""
    for problem in model.errors:
        diagnostics.error(problem.message, problem.location)
    for problem in model.warnings:
        diagnostics.warn(problem.message, problem.location)
    settings = _settings(model)
    time_unit = profile.text(settings, "timeUnit") or "h"
    try:
        seconds_in(time_unit)
    except ModelError as error:
        raise error.located(settings.location) from None
    if profile.literal(settings, "semantics") == "synchronous":
        raise ModelError("synchronous time (semantics=synchronous) is not supported", settings.location)
    parameters = Parameters(model, time_unit, options.parameters, diagnostics)
    context = Context(model, parameters, diagnostics, options.phases)
    time, events = 0.0, "failures"
    with diagnostics.at():
        if options.time is not None:
            time = parameters.time(options.time, Location(element="--time"))
        elif text := profile.text(settings, "missionTime"):
            time = parameters.time(text, settings.location)
    with diagnostics.at():
        events = options.events or profile.literal(settings, "events")
        _apply_options(context, options)

    components = Components(context)
    hazards = _continuous_time(context, components, Behaviours(context, library))
    chosen = hazards.select(options.hazards)
    values = parameters.all_values()
    return Translation(
        network=context.network(),
        hazards=chosen,
        time=time,
        has_time=options.time is not None or "missiontime" in settings.tags,
        time_unit=time_unit,
        events=events,
        components={unit.name: unit.lineage[0].id for unit in components.units},
        parameters=values,
        assumptions=tuple(context.assumptions),
        generated=hazards.generated(),
        native=hazards.resolve,
    )


def _settings(model: Model) -> Annotation:
    """All applications of QUMAnalysis as one. A tag on which they differ then has several values, which is refused."""
    tags: dict[str, tuple[str, ...]] = {}
    for applied in model.settings:
        for tag, values in applied.tags.items():
            tags[tag] = tags.get(tag, ()) + values
    return Annotation("QUMAnalysis", tags, model.settings[0].location if model.settings else Location(str(model.path)))


def _apply_options(context: Context, options: Options) -> None:
    if not 1 <= options.phases <= MAX_PHASES:
        context.phases = 1
        raise ModelError(f"the number of phases must be between 1 and {MAX_PHASES:,}", Location(element="--phases"))
    if options.untimed_rate is not None:
        location = Location(element="--untimed-rate")
        if (rate := context.parameters.rate(options.untimed_rate, location)) == 0:
            raise ModelError("the rate must be greater than zero", location)
        context.untimed_rate = rate
        context.diagnostics.warn(f"steps without a rate take an exponential delay of rate {rate:g}", location)


def _continuous_time(context: Context, components: Components, behaviours: Behaviours) -> Hazards:
    diagnostics = context.diagnostics
    spares, repair = Spares(context, components), Repair(context, components)
    units = components.units
    for unit in units:
        with diagnostics.at(unit.lineage[0].location):
            unit.chart = build_chart(context, unit, behaviours, repair.rate_source(unit.component))
    if not all(hasattr(unit, "chart") for unit in units):
        diagnostics.stop_on_errors()
    behaviours.warn_of_unused()
    modes, messages = {unit: read_modes(context, unit) for unit in units}, Messages(context, components)

    @cache
    def scope_of(unit: Unit | None) -> Scope:
        return Scope(context, components, messages, unit)

    for unit in units:
        check_texts(scope_of(unit), unit.chart)
    if not all(unit.chart.is_sound for unit in units):
        Hazards(context, components, scope_of)
        diagnostics.stop_on_errors()

    for unit in units:
        find_failed_states(context, unit)
    repair.add_queues(
        {unit: [m.variable for m in modes[unit] if m.repair_rate and not m.is_transient] for unit in units}
    )
    propagation = Propagation(context, components)
    machines = {
        unit: Transitions(unit, scope_of(unit), FailureMemory(context, unit, propagation.causes_of(unit)))
        for unit in units
    }
    methods = bind_methods(messages, machines)
    # Of simultaneous steps the first added is the first taken, so no machine sees the gap before an instant takeover.
    spares.add_commands()
    propagation.add_commands(machines)
    for unit, transitions in machines.items():
        transitions.add_commands()
        for mode in modes[unit]:
            add_mode(context, mode, scope_of(unit))
    repair.add_undrawn_repairs(machines)
    add_events(context, messages, machines, methods)
    return Hazards(context, components, scope_of)
