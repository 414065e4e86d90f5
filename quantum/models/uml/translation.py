"""The steps of the translation, in order."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial

from quantum.errors import Diagnostics, Location, ModelError
from quantum.expressions.quantities import seconds_in
from quantum.models.uml import profile
from quantum.models.uml.context import Context
from quantum.models.uml.dependability.failures import FailureMemory, find_failed_states
from quantum.models.uml.dependability.modes import add_mode, read_modes
from quantum.models.uml.dependability.out_of_service import OutOfService
from quantum.models.uml.dependability.propagation import Propagation
from quantum.models.uml.dependability.repair import Repair
from quantum.models.uml.dependability.shielding import watch_for_shielding
from quantum.models.uml.dependability.spares import Spares
from quantum.models.uml.design import design_of
from quantum.models.uml.hazards import Hazards
from quantum.models.uml.model import Annotation, Model, StateMachine
from quantum.models.uml.parameters import Parameters
from quantum.models.uml.safety_file.contents import SafetyFile
from quantum.models.uml.statecharts.behaviours import Behaviours
from quantum.models.uml.statecharts.delivery import add_events, bind_methods
from quantum.models.uml.statecharts.guards import check_texts
from quantum.models.uml.statecharts.machines import build_chart
from quantum.models.uml.statecharts.messages import Messages
from quantum.models.uml.statecharts.occurrences import Occurrences
from quantum.models.uml.statecharts.scope import Scope
from quantum.models.uml.statecharts.transitions import Transitions
from quantum.models.uml.structure.components import LINKS, Components, Unit
from quantum.models.uml.structure.data import Data
from quantum.models.uml.structure.declarations import declare_attributes
from quantum.models.uml.structure.wiring import Wiring
from quantum.models.uml.surroundings.freedom import Freedom
from quantum.models.uml.surroundings.open_design import OpenDesign
from quantum.models.uml.surroundings.sources import OutsideEvents
from quantum.models.uml.surroundings.triggers import warn_of_words
from quantum.models.uml.synchronous.clock import Clock
from quantum.models.uml.synchronous.system import System
from quantum.network.model import Hazard, Network
from quantum.network.timing import PlainTime, SynchronousTime
from quantum.network.translation import Options, Translation

MAX_PHASES = 100_000

ScopeOf = Callable[[Unit | None], Scope]


@dataclass(frozen=True)
class _Semantics:
    """What the state machines mean in one kind of time."""

    network: Network
    timing: PlainTime | SynchronousTime
    hazards: Hazards
    chosen: list[Hazard]
    """The hazards that are asked for."""
    injected: frozenset[str] = frozenset()
    """The names of the failures that a safety file injects."""


def translate(
    model: Model,
    options: Options,
    library: Sequence[StateMachine],
    diagnostics: Diagnostics,
    safety_file: SafetyFile | None = None,
) -> Translation:
    """Turns a UML model into a network of guarded commands, with its hazards.

    Problems go to `diagnostics`. If there are errors among them, the result is of no use.
    """
    _report_reading_problems(model, diagnostics, safety_file)
    settings = _settings(model)
    time_unit = _time_unit(settings)
    is_synchronous = profile.literal(settings, "semantics") == "synchronous"
    parameters = Parameters(model, time_unit, options.parameters, diagnostics, options.is_qualitative)
    context = Context(model, parameters, diagnostics, options.phases, safety_file=safety_file)
    if not is_synchronous:
        _allow_open_design(context, options)
    time = _mission_time(context, settings, options)
    events = _apply_options(context, settings, options)

    components = Components(context)
    behaviours = Behaviours(context, library)
    if is_synchronous:
        clock = _clock(context, settings, options, time)
        semantics = _synchronous_time(context, components, behaviours, clock, options)
    else:
        _warn_of_unused_step(context, settings)
        semantics = _continuous_time(context, components, behaviours, options.hazards)

    values = parameters.all_values()
    return Translation(
        network=semantics.network,
        timing=semantics.timing,
        is_qualitative=options.is_qualitative,
        hazards=semantics.chosen,
        time=time,
        has_time=options.time is not None or "missiontime" in settings.tags,
        time_unit=time_unit,
        events=events,
        components={unit.name: unit.lineage[0].id for unit in components.units},
        parameters=values,
        bounds=parameters.bounds,
        assumptions=tuple(context.assumptions),
        generated=semantics.hazards.generated(),
        native=semantics.hazards.resolve,
        design=design_of(context, components, semantics.injected),
    )


def _report_reading_problems(model: Model, diagnostics: Diagnostics, safety_file: SafetyFile | None) -> None:
    """Passes on what the reader found. With a safety file, a reference to nothing is only a warning."""
    for problem in model.errors:
        report = diagnostics.warn if safety_file and problem in model.loose_ends else diagnostics.error
        report(problem.message, problem.location)
    for problem in model.warnings:
        diagnostics.warn(problem.message, problem.location)


def _settings(model: Model) -> Annotation:
    """All applications of QUMAnalysis as one. A tag on which they differ then has several values, which is refused."""
    tags: dict[str, tuple[str, ...]] = {}
    for applied in model.settings:
        for tag, values in applied.tags.items():
            tags[tag] = tags.get(tag, ()) + values
    return Annotation("QUMAnalysis", tags, model.settings[0].location if model.settings else Location(str(model.path)))


def _time_unit(settings: Annotation) -> str:
    """The unit of the model's times and rates: hours, unless the settings name another that is known."""
    time_unit = profile.text(settings, "timeUnit") or "h"
    try:
        seconds_in(time_unit)
    except ModelError as error:
        raise error.located(settings.location) from None
    return time_unit


def _allow_open_design(context: Context, options: Options) -> None:
    """With a safety file, or if the options ask for it, the surroundings decide what the design leaves open."""
    if context.safety_file or options.frees_idle_parts:
        path = context.model.path
        context.freedom = Freedom(context, context.safety_file or SafetyFile(path=path, design=path), options)


def _mission_time(context: Context, settings: Annotation, options: Options) -> float:
    """The time of the options, else that of the model. It is 0 if there is none, or if it cannot be read."""
    time = 0.0
    with context.diagnostics.at():
        if options.time is not None:
            time = context.parameters.time(options.time, Location(element="--time"))
        elif text := profile.text(settings, "missionTime"):
            time = context.parameters.time(text, settings.location)
    return time


def _apply_options(context: Context, settings: Annotation, options: Options) -> str:
    """Tells the context which steps are basic events and applies --phases and --untimed-rate. Returns `events`."""
    events = "failures"
    with context.diagnostics.at():
        events = options.events or profile.literal(settings, "events")
        context.counts_all_steps = events == "all"
        _shape_delays(context, options)
    return events


def _warn_of_unused_step(context: Context, settings: Annotation) -> None:
    """Warns if a model in continuous time sets the length of a synchronous step."""
    if profile.text(settings, "step"):
        context.diagnostics.warn("the step is not used, as semantics is not synchronous", settings.location)


def _shape_delays(context: Context, options: Options) -> None:
    """Checks the number of phases of a fixed delay, and sets the rate of the steps that have none."""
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
    """The clock of synchronous time. The mission time must be a whole number of its steps."""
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


def _build_charts(context: Context, components: Components, behaviours: Behaviours, repair: Repair) -> None:
    """Joins each unit's normal behaviour and failure patterns into one hierarchy of states, its chart."""
    diagnostics, units = context.diagnostics, components.units
    for unit in units:
        with diagnostics.at(unit.lineage[0].location):
            unit.chart = build_chart(context, unit, behaviours, repair.rate_source(unit.component))
    if not all(hasattr(unit, "chart") for unit in units):
        diagnostics.stop_on_errors()
    behaviours.warn_of_unused()


def _check_texts(context: Context, components: Components, scope_of: ScopeOf) -> None:
    """Reads every guard and action for its errors, stops if a chart is unsound, and finds the failed states."""
    for unit in components.units:
        check_texts(scope_of(unit), unit.chart)
    if not all(unit.chart.is_sound for unit in components.units):
        Hazards(context, components, scope_of)  # so that the hazards' errors are reported in the same run
        context.diagnostics.stop_on_errors()
    for unit in components.units:
        find_failed_states(context, unit)


def _plain_scopes(context: Context, components: Components, messages: Messages) -> ScopeOf:
    """Declares the attributes of a closed design, and gives each unit the scope that binds its guards and actions."""
    declared = declare_attributes(context, components)
    for entry in (entry for entry in declared.values() if entry.rates):
        context.diagnostics.error("an input cannot have rates in synchronous time", entry.location)
    return cache(partial(Scope, context, Data(context, components, messages.wiring), messages))


def _refuse_continuous_features(context: Context) -> None:
    """Reports the associations and the entries of a safety file that have no meaning in synchronous time."""
    for link in context.model.associations:
        for tags in link.annotations:
            if tags.stereotype in LINKS:
                message = f"{tags.stereotype} is not supported in synchronous time; draw it as guarded transitions"
                context.diagnostics.error(message, link.location)
    if file := context.safety_file:
        places = [entry.location for entry in (*file.events, *file.guards, *file.actions)]
        for location in [
            *places,
            *(failure.location for failure in file.failures),
            *(choice.location for choice in file.choices),
        ]:
            message = "in synchronous time a safety file can annotate the design, but not inject failures or bind it"
            context.diagnostics.error(message, location)


def _synchronous_time(
    context: Context, components: Components, behaviours: Behaviours, clock: Clock, options: Options
) -> _Semantics:
    """All machines move together, once in each step of the clock."""
    _refuse_continuous_features(context)
    _build_charts(context, components, behaviours, Repair(context, components))
    modes = [mode for unit in components.units for mode in read_modes(context, unit)]
    messages = Messages(context, components, Wiring(context, components))
    scope_of = _plain_scopes(context, components, messages)
    _check_texts(context, components, scope_of)
    system = System(context, components, messages, scope_of, modes, clock, options.has_choices)
    hazards = Hazards(context, components, scope_of)
    chosen = hazards.select(options.hazards)
    network, late = system.networks(chosen, options.stores_all)
    return _Semantics(network, SynchronousTime(clock.step, clock.rates, late), hazards, chosen)


def _continuous_time(
    context: Context, components: Components, behaviours: Behaviours, requests: Sequence[str]
) -> _Semantics:
    """Each machine moves by itself, after a random delay or on an event. `requests` are the hazards asked for."""
    context.occurrences = Occurrences(context)
    spares, repair = Spares(context, components), Repair(context, components)
    _build_charts(context, components, behaviours, repair)
    units = components.units
    modes = {unit: read_modes(context, unit) for unit in units}
    messages = Messages(context, components, Wiring(context, components))
    design = OpenDesign(context, context.freedom, messages, requests) if context.freedom else None
    scope_of = design.scope_of if design else _plain_scopes(context, components, messages)
    if not (design or context.untimed_rate):
        for unit in units:
            warn_of_words(context, unit)
    _check_texts(context, components, scope_of)
    bind_methods(messages, scope_of)  # what the methods send does not come from outside
    OutsideEvents(context, messages).add_commands()

    propagation = Propagation(context, components)
    machines = {
        unit: Transitions(unit, scope_of(unit), FailureMemory(context, unit, propagation.causes_of(unit)))
        for unit in units
    }
    # Of simultaneous steps the first added is the first taken, so a spare takes over before any machine reacts.
    spares.add_commands()
    propagation.add_commands(machines)
    for unit, transitions in machines.items():
        transitions.add_commands()
        for mode in modes[unit]:
            add_mode(context, mode, scope_of(unit))
    if design:
        design.injections.add_commands(machines, messages)
    repair.add_undrawn_repairs(machines)
    repair.add_queues()
    methods = bind_methods(messages, scope_of)
    add_events(context, messages, machines, methods)

    hazards = Hazards(context, components, scope_of)
    chosen = hazards.select(requests)
    context.occurrences.add_updates(messages)
    propagation.watch_for_missed_spares()
    for transitions in machines.values():
        watch_for_shielding(transitions, chosen)
        OutOfService(transitions, chosen).add_watches(methods)
    if design:
        return _Semantics(design.network(), PlainTime(), hazards, chosen, design.injections.names)
    return _Semantics(context.network(), PlainTime(), hazards, chosen)
