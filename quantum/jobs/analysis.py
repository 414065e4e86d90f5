"""Takes a model through the pipeline, as far as its results or only its problems."""

from __future__ import annotations

from dataclasses import dataclass, replace

from quantum.engine.causes.classical import discretisation
from quantum.engine.markov.explorer import Limits, TooLargeError, explore
from quantum.errors import Diagnostics, Location, ModelError, Validation, printable
from quantum.inputs import sources
from quantum.inputs.prism.file import PrismFile
from quantum.jobs.fmea import fmea
from quantum.jobs.maintained import with_maintenance
from quantum.jobs.solving import Solver, note
from quantum.network.model import Kind
from quantum.network.translation import Options, Translation
from quantum.outputs.conditions import condition_words
from quantum.results.hazards import Measure, Results

_VALIDATED_STATES = 1_000_000


@dataclass(frozen=True)
class Wishes:
    """What is wanted beyond probabilities and causes."""

    paths: int = 0
    measures: bool = False
    fmea_budget: float = 0.0
    """In nominal seconds. With an FMEA come the curves over time."""


def _missing(source: sources.Source, translation: Translation, has_hazards: bool) -> list[str]:
    if isinstance(source, PrismFile):
        hazard, time = "add a label, or use --hazard NAME=EXPRESSION", "use --time"
    else:
        hazard = (
            "mark states with QUMStateConfiguration, add a QUMHazard constraint, or use "
            "--hazard NAME=EXPRESSION or --hazard any_failed"
        )
        time = "use --time, or set the tag missionTime of QUMAnalysis on the model"
    lacks = {
        f"the model has no hazard; {hazard}": has_hazards,
        f"the model has no mission time; {time}": translation.has_time or translation.is_qualitative,
    }
    return [message for message, is_there in lacks.items() if not is_there]


def analyze(source: sources.Source, options: Options, limits: Limits, wishes: Wishes) -> Results:
    diagnostics, whole = Diagnostics(), Location(str(source.path))
    translation = sources.translated(source, options, diagnostics)
    if translation:
        for message in _missing(
            source, translation, bool(translation.hazards or options.hazards or diagnostics.errors)
        ):
            diagnostics.error(message, whole)
    diagnostics.stop_on_errors()
    assert translation is not None
    further: tuple[Measure, ...] = ()
    modes = None
    try:
        if wishes.measures:
            from quantum.jobs.measures import measures

            if options.is_qualitative:
                raise ModelError(
                    "measures are numbers, which --qualitative does not give", Location(element="--measures")
                )
            stored = (
                sources.translated(source, replace(options, stores_all=True), diagnostics) if translation.step else None
            )
            further = measures(source.path, stored or translation, limits, diagnostics)
        solver = Solver(translation, wishes.paths, limits, diagnostics, with_curves=bool(wishes.fmea_budget))
        hazards, (states, transitions) = solver.solve()
        if translation.maintenance:
            hazards = with_maintenance(hazards, translation, limits, diagnostics)
        if wishes.fmea_budget:
            modes = fmea(translation, hazards, limits, wishes.fmea_budget, has_phases=options.phases > 1)
    except ModelError as error:
        raise error.located(whole) from None
    for hazard, result in zip(translation.hazards, hazards, strict=True):
        if () in result.cut_sets:
            is_unlabelled = isinstance(source, PrismFile) and translation.events != "all"
            message = "with no labelled action; try '--events all'" if is_unlabelled else "with no failure at all"
            diagnostics.warn(f"the design reaches '{hazard.name}' {message}", hazard.location)
        is_inexact = result.bounds[1] - result.bounds[0] >= 2e-6 * result.probability
        if result.causes and result.time and is_inexact and result.exploration is None:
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
        step=translation.step,
        discretisation=tuple(
            discretisation(name, rate, translation.step or 0, int(translation.duration))
            for name, rate in translation.rates.items()
        ),
        components=translation.components,
        parameters=translation.parameters,
        assumptions=translation.assumptions,
        warnings=tuple(diagnostics.warnings),
    )


def validate(source: sources.Source, options: Options) -> Validation:
    """Some problems only show in a run, so a model that is otherwise sound is explored."""
    diagnostics, whole = Diagnostics(), Location(str(source.path))
    translation = sources.translated(source, options, diagnostics)
    if translation and not diagnostics.errors:
        shared = [hazard for hazard in translation.hazards if hazard.name not in translation.late]
        jobs = [(translation.network, shared), *((network, [hazard]) for network, hazard in translation.late.values())]
        for message in (
            () if isinstance(source, PrismFile) else _missing(source, translation, bool(translation.hazards))
        ):
            diagnostics.warn(message, whole)
        with diagnostics.at(whole):
            try:
                for network, hazards in jobs:
                    note(explore(network, hazards, _VALIDATED_STATES), hazards, diagnostics)
            except TooLargeError:
                diagnostics.warn(f"only the first {_VALIDATED_STATES:,} states were checked for errors in runs", whole)
    return Validation(diagnostics.sorted_errors(), tuple(diagnostics.warnings))
