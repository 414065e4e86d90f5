"""Takes a model through the pipeline, as far as its results or only its problems."""

from __future__ import annotations

from dataclasses import dataclass, replace

from quantum import files
from quantum.engine.causes.classical import discretisation
from quantum.engine.markov.explorer import Limits
from quantum.errors import Diagnostics, Location, ModelError, printable
from quantum.jobs.fmea import fmea
from quantum.jobs.idle_parts import with_idle_items
from quantum.jobs.maintained import with_maintenance
from quantum.jobs.open_hazards import solve_open
from quantum.jobs.refining import allowing_choices
from quantum.jobs.solving import Solver
from quantum.jobs.surveying import survey
from quantum.models.source import Source
from quantum.network.model import Kind
from quantum.network.openness import by_kind, open_items
from quantum.network.translation import ANY_FAILURE, Options, Translation
from quantum.outputs.conditions import condition_words
from quantum.results.hazards import Measure, Results


@dataclass(frozen=True)
class Wishes:
    """What is wanted beyond probabilities and causes."""

    paths: int = 0
    measures: bool = False
    fmea_budget: float = 0.0
    """In nominal seconds. With an FMEA come the curves over time."""
    coverage: bool = False
    cut_sets: int = 0
    """How many of a given tree's cut sets to list."""
    checksums: bool = True
    """They read the files again, which a study's worker no longer has."""


def missing(source: Source, translation: Translation, has_hazards: bool) -> list[str]:
    lacks = {
        f"the model has no hazard; {source.advice.for_no_hazard}": has_hazards,
        f"the model has no mission time; {source.advice.for_no_time}": translation.has_time
        or translation.is_qualitative,
    }
    return [message for message, is_there in lacks.items() if not is_there]


def analyze(source: Source, options: Options, limits: Limits, wishes: Wishes) -> Results:
    if given := source.fault_tree:
        from quantum.jobs.quantification import quantify

        if wishes.measures or wishes.cut_sets < 0:
            raise ModelError("a given tree has no --measures, and --cut-sets cannot be negative")
        return quantify(given, options, wishes.cut_sets, with_fmea=bool(wishes.fmea_budget))
    return allowing_choices(lambda refined: _of_behaviour(source, refined, limits, wishes), options)


def _of_behaviour(source: Source, options: Options, limits: Limits, wishes: Wishes) -> Results:
    diagnostics, whole = Diagnostics(), Location(str(source.path))
    translation = _translated(source, options, diagnostics)
    design = translation.design
    surveyed = survey(translation.network, design, Diagnostics()) if design and wishes.coverage else None
    if surveyed:
        surveyed.warn(diagnostics, whole)
    further: tuple[Measure, ...] = ()
    modes = None
    try:
        if wishes.measures:
            from quantum.jobs.measures import measures

            if translation.is_qualitative:
                raise ModelError(
                    "measures are numbers, which --qualitative does not give", Location(element="--measures")
                )
            stored = (
                source.translated(replace(options, stores_all=True), diagnostics) if translation.timing.step else None
            )
            further = measures(source.path, stored or translation, limits, diagnostics)
        solver = Solver(translation, wishes.paths, limits, diagnostics, with_curves=bool(wishes.fmea_budget))
        if design and design.has_safety_file and open_items(translation.network):
            hazards, (states, transitions), translation = solve_open(solver)
        else:
            hazards, (states, transitions) = solver.solve()
        hazards = with_idle_items(hazards, source, translation, options, limits)
        hazards = with_maintenance(hazards, translation, limits, diagnostics)
        if wishes.fmea_budget:
            modes = fmea(translation, hazards, limits, wishes.fmea_budget, has_phases=options.phases > 1)
    except ModelError as error:
        raise error.located(whole) from None
    for hazard, result in zip(translation.hazards, hazards, strict=True):
        if () in result.cut_sets:
            message = "with no failure at all" if translation.events == "all" else source.advice.for_no_failure
            diagnostics.warn(f"the design reaches '{hazard.name}' {message}", hazard.location)
        is_inexact = result.bounds[1] - result.bounds[0] >= 2e-6 * result.probability
        if result.causes and result.time and is_inexact and result.exploration is None and not result.depends_on:
            message = f"the probability of '{hazard.name}' is too small to be accurate; use its bounds"
            if result.probability == 0 and translation.network.kind is not Kind.CTMC:
                message = f"'{hazard.name}' takes more steps than the mission has, or is less probable than 1e-140"
            diagnostics.warn(message, hazard.location)
    return Results(
        model=printable(source.path.name or source.path.resolve().name),
        checksum=source.checksum,
        kind=str(translation.network.kind),
        time_unit=translation.time_unit,
        events=translation.events,
        states=states,
        transitions=transitions,
        hazards=tuple(
            replace(
                result,
                name=printable(own.name),
                time_unit=translation.time_unit,
                condition=condition_words(own.condition),
            )
            for own, result in zip(translation.hazards, hazards, strict=True)
        ),
        measures=further,
        fmea=modes,
        step=translation.timing.step,
        discretisation=tuple(
            discretisation(name, rate, translation.timing.step or 0, int(translation.duration))
            for name, rate in translation.timing.rates.items()
        ),
        components=translation.components,
        parameters=translation.parameters,
        assumptions=translation.assumptions,
        warnings=tuple(diagnostics.warnings),
        coverage=surveyed.coverage if surveyed else None,
        open_items=tuple(
            by_kind(
                dict.fromkeys(
                    [
                        *(surveyed.open_items if surveyed else ()),
                        *(item for result in hazards for item in result.depends_on),
                    ]
                )
            )
        ),
        assumed=design.assumed if design else {},
        checksums=files.checksums(source.inputs) if wishes.checksums and design and design.has_safety_file else {},
    )


def _translated(source: Source, options: Options, diagnostics: Diagnostics) -> Translation:
    """A safety file runs before it has a hazard or a mission time, and says what it lacks."""
    whole, translation = Location(str(source.path)), source.translated(options, diagnostics)
    if translation and translation.design and translation.design.has_safety_file and not diagnostics.errors:
        fallback = options
        if not translation.hazards:
            diagnostics.warn(f"there is no hazard yet, so {ANY_FAILURE} is analysed; add one under [hazards]", whole)
            fallback = replace(fallback, hazards=[ANY_FAILURE])
        has_limits = any(hazard.max_probability is not None for hazard in translation.hazards)
        if not (options.is_qualitative or has_limits) and options.time is None and source.has_no_figures_yet:
            diagnostics.warn("there is no missionTime and no rate yet, so only the causes are found", whole)
            fallback = replace(fallback, is_qualitative=True)
        if fallback != options:
            translation = source.translated(fallback, diagnostics)
    if translation:
        for message in missing(source, translation, bool(translation.hazards or options.hazards or diagnostics.errors)):
            diagnostics.error(message, whole)
    diagnostics.stop_on_errors()
    assert translation is not None
    return translation
