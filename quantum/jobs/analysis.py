"""Takes a model through the pipeline, as far as its results or only its problems."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from quantum import files
from quantum.engine.causes.classical import discretisation
from quantum.engine.markov.explorer import Limits
from quantum.errors import Diagnostics, Location, ModelError, printable
from quantum.jobs.fmea import fmea
from quantum.jobs.idle_parts import with_idle_items
from quantum.jobs.maintained import with_maintenance
from quantum.jobs.open_hazards import Size, solve_open
from quantum.jobs.refining import allowing_choices
from quantum.jobs.solving import Solver
from quantum.jobs.surveying import Survey, survey
from quantum.models.source import Source
from quantum.network.model import Kind
from quantum.network.openness import by_kind, open_items
from quantum.network.translation import ANY_FAILURE, Options, Translation
from quantum.outputs.conditions import condition_words
from quantum.results.design import OpenItem
from quantum.results.hazards import HazardResult, Measure, Results


@dataclass(frozen=True)
class Wishes:
    """What is wanted beyond probabilities and causes."""

    paths: int = 0
    measures: bool = False
    fmea_budget: float = 0.0
    """The nominal seconds that the FMEA may take, or 0 for no FMEA. With an FMEA come the curves over time."""
    coverage: bool = False
    cut_sets: int = 0
    """How many of a given tree's cut sets to list."""
    checksums: bool = True
    """Whether to take checksums of the inputs. That reads the files again, which a study's worker no longer has."""


def missing(source: Source, translation: Translation, has_hazards: bool) -> list[str]:
    """A message for each of the hazard and the mission time, if the model lacks it."""
    messages = []
    if not has_hazards:
        messages.append(f"the model has no hazard; {source.advice.for_no_hazard}")
    if not (translation.has_time or translation.is_qualitative):
        messages.append(f"the model has no mission time; {source.advice.for_no_time}")
    return messages


def analyze(source: Source, options: Options, limits: Limits, wishes: Wishes) -> Results:
    if given := source.fault_tree:
        from quantum.jobs.quantification import quantify

        if wishes.measures or wishes.cut_sets < 0:
            raise ModelError("a given tree has no --measures, and --cut-sets cannot be negative")
        return quantify(given, options, wishes.cut_sets, with_fmea=bool(wishes.fmea_budget))
    return allowing_choices(lambda refined: _of_behaviour(source, refined, limits, wishes), options)


def _of_behaviour(source: Source, options: Options, limits: Limits, wishes: Wishes) -> Results:
    """Translates the model, surveys its design, solves its hazards, and gathers the results."""
    diagnostics, whole = Diagnostics(), Location(str(source.path))
    translation = _translated(source, options, diagnostics)
    design = translation.design
    surveyed = survey(translation.network, design, Diagnostics()) if design and wishes.coverage else None
    if surveyed:
        surveyed.warn(diagnostics, whole)
    try:
        measures = _measures(source, translation, options, limits, diagnostics) if wishes.measures else ()
        hazards, (states, transitions), translation = _solved(translation, limits, wishes, diagnostics)
        hazards = with_idle_items(hazards, source, translation, options, limits)
        hazards = with_maintenance(hazards, translation, limits, diagnostics)
        modes = None
        if wishes.fmea_budget:
            modes = fmea(translation, hazards, limits, wishes.fmea_budget, has_phases=options.phases > 1)
    except ModelError as error:
        raise error.located(whole) from None
    _warn_of_doubtful_results(source, translation, hazards, diagnostics)
    return Results(
        model=printable(source.path.name or source.path.resolve().name),
        checksum=source.checksum,
        kind=str(translation.network.kind),
        time_unit=translation.time_unit,
        events=translation.events,
        states=states,
        transitions=transitions,
        hazards=_labelled(hazards, translation),
        measures=measures,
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
        open_items=_open_items(surveyed, hazards),
        assumed=design.assumed if design else {},
        checksums=files.checksums(source.inputs) if wishes.checksums and design and design.has_safety_file else {},
    )


def _translated(source: Source, options: Options, diagnostics: Diagnostics) -> Translation:
    """The translation to analyse. A safety file that lacks a hazard or a mission time gets defaults and a warning."""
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


def _measures(
    source: Source, translation: Translation, options: Options, limits: Limits, diagnostics: Diagnostics
) -> tuple[Measure, ...]:
    """The figures of `--measures`. A synchronous model is translated again, so that it stores its transient modes."""
    from quantum.jobs.measures import measures

    if translation.is_qualitative:
        raise ModelError("measures are numbers, which --qualitative does not give", Location(element="--measures"))
    stored = source.translated(replace(options, stores_all=True), diagnostics) if translation.timing.step else None
    return measures(source.path, stored or translation, limits, diagnostics)


def _solved(
    translation: Translation, limits: Limits, wishes: Wishes, diagnostics: Diagnostics
) -> tuple[list[HazardResult], Size, Translation]:
    """Each hazard's result, the size of the largest chain, and the translation that later steps are to use."""
    solver = Solver(translation, wishes.paths, limits, diagnostics, with_curves=bool(wishes.fmea_budget))
    if translation.design and translation.design.has_safety_file and open_items(translation.network):
        return solve_open(solver)
    results, size = solver.solve()
    return results, size, translation


def _warn_of_doubtful_results(
    source: Source, translation: Translation, results: Sequence[HazardResult], diagnostics: Diagnostics
) -> None:
    """Warns of each hazard that needs no failure, and of each probability that is too small to be accurate."""
    for hazard, result in zip(translation.hazards, results, strict=True):
        if () in result.cut_sets:
            message = "with no failure at all" if translation.events == "all" else source.advice.for_no_failure
            diagnostics.warn(f"the design reaches '{hazard.name}' {message}", hazard.location)
        is_inexact = result.bounds[1] - result.bounds[0] >= 2e-6 * result.probability
        if result.causes and result.time and is_inexact and result.exploration is None and not result.depends_on:
            message = f"the probability of '{hazard.name}' is too small to be accurate; use its bounds"
            if result.probability == 0 and translation.network.kind is not Kind.CTMC:
                message = f"'{hazard.name}' takes more steps than the mission has, or is less probable than 1e-140"
            diagnostics.warn(message, hazard.location)


def _labelled(results: Sequence[HazardResult], translation: Translation) -> tuple[HazardResult, ...]:
    """The results, each with its hazard's printable name, its condition in words, and the time unit."""
    return tuple(
        replace(
            result,
            name=printable(hazard.name),
            time_unit=translation.time_unit,
            condition=condition_words(hazard.condition),
        )
        for hazard, result in zip(translation.hazards, results, strict=True)
    )


def _open_items(surveyed: Survey | None, results: Sequence[HazardResult]) -> tuple[OpenItem, ...]:
    """The open items that the survey found or that a hazard depends on, each once."""
    items = list(surveyed.open_items) if surveyed else []
    for result in results:
        items += result.depends_on
    return tuple(by_kind(dict.fromkeys(items)))
