"""The steps of the translation, in order."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cache

from quantum.errors import Diagnostics, Location, ModelError
from quantum.expressions.quantities import seconds_in
from quantum.models.uml import profile
from quantum.models.uml.context import Context
from quantum.models.uml.dependability.failures import FailureMemory, find_failed_states
from quantum.models.uml.dependability.modes import Mode, add_mode, read_modes
from quantum.models.uml.dependability.propagation import Propagation
from quantum.models.uml.dependability.repair import Repair
from quantum.models.uml.dependability.spares import Spares
from quantum.models.uml.hazards import Hazards
from quantum.models.uml.model import Annotation, Model, StateMachine
from quantum.models.uml.parameters import Parameters
from quantum.models.uml.statecharts.behaviours import Behaviours
from quantum.models.uml.statecharts.events import add_events, bind_methods
from quantum.models.uml.statecharts.guards import check_texts
from quantum.models.uml.statecharts.machines import build_chart
from quantum.models.uml.statecharts.messages import Messages
from quantum.models.uml.statecharts.scope import Scope
from quantum.models.uml.statecharts.transitions import Transitions
from quantum.models.uml.structure.components import LINKS, Components, Unit
from quantum.models.uml.synchronous.clock import Clock
from quantum.models.uml.synchronous.system import System
from quantum.network.model import Hazard, Network
from quantum.network.translation import Options, Translation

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
    is_synchronous = profile.literal(settings, "semantics") == "synchronous"
    parameters = Parameters(model, time_unit, options.parameters, diagnostics, options.is_qualitative)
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
    behaviours = Behaviours(context, library)
    late: Mapping[str, tuple[Network, Hazard]] = {}
    clock = _clock(context, settings, options, time) if is_synchronous else None
    if clock is None:
        if profile.text(settings, "step"):
            diagnostics.warn("the step is not used, as semantics is not synchronous", settings.location)
        hazards = _continuous_time(context, components, behaviours)
        chosen, network = hazards.select(options.hazards), context.network()
    else:
        hazards, system = _synchronous_time(context, components, behaviours, clock, options.has_choices)
        chosen = hazards.select(options.hazards)
        network, late = system.networks(chosen, options.stores_all)
    values = parameters.all_values()
    return Translation(
        network=network,
        step=clock.step if clock else None,
        rates=clock.rates if clock else {},
        late=late,
        is_qualitative=options.is_qualitative,
        hazards=chosen,
        time=time,
        has_time=options.time is not None or "missiontime" in settings.tags,
        time_unit=time_unit,
        events=events,
        components={unit.name: unit.lineage[0].id for unit in components.units},
        parameters=values,
        bounds=parameters.bounds,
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


def _clock(context: Context, settings: Annotation, options: Options, time: float) -> Clock:
    if options.shapes_delays:
        raise ModelError("--phases and --untimed-rate have no meaning in synchronous time", settings.location)
    text = profile.text(settings, "step")
    clock = Clock(context, context.parameters.time(text, settings.location) if text else None)
    if clock.step == 0:
        raise ModelError("the step must be longer than zero", settings.location)
    if not options.is_qualitative:
        with context.diagnostics.at(
            settings.location if options.time is None or not text else Location(element="--time")
        ):
            clock.steps(time, "the mission time")
    return clock


def _charts(
    context: Context, components: Components, behaviours: Behaviours, repair: Repair
) -> tuple[dict[Unit, list[Mode]], Messages, Callable[[Unit | None], Scope]]:
    """What both kinds of time begin with."""
    diagnostics, units = context.diagnostics, components.units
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
    return modes, messages, scope_of


def _synchronous_time(
    context: Context, components: Components, behaviours: Behaviours, clock: Clock, has_choices: bool
) -> tuple[Hazards, System]:
    for link in context.model.associations:
        for tags in link.annotations:
            if tags.stereotype in LINKS:
                message = f"{tags.stereotype} is not supported in synchronous time; draw it as guarded transitions"
                context.diagnostics.error(message, link.location)
    modes, messages, scope_of = _charts(context, components, behaviours, Repair(context, components))
    all_modes = [mode for own in modes.values() for mode in own]
    system = System(context, components, messages, scope_of, all_modes, clock, has_choices)
    return Hazards(context, components, scope_of), system


def _continuous_time(context: Context, components: Components, behaviours: Behaviours) -> Hazards:
    spares, repair = Spares(context, components), Repair(context, components)
    (modes, messages, scope_of), units = _charts(context, components, behaviours, repair), components.units
    repair.add_queues(
        {unit: [m.variable for m in modes[unit] if m.repair_rate and not m.is_transient] for unit in units}
    )
    propagation = Propagation(context, components)
    machines = {
        unit: Transitions(unit, scope_of(unit), FailureMemory(context, unit, propagation.causes_of(unit)))
        for unit in units
    }
    methods = bind_methods(messages, scope_of)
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
