"""Takes a model through the pipeline, as far as its results or only its problems."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

from quantum import files
from quantum.causes.explanation import explain
from quantum.errors import Diagnostics, Location, ModelError, Validation
from quantum.markov.explorer import StateSpace, TooLargeError, explore
from quantum.network.model import Hazard
from quantum.results import Results
from quantum.translate.context import Options
from quantum.translate.hazards import ANY_FAILURE
from quantum.translate.translation import Translation, translate
from quantum.uml.model import Model, StateMachine
from quantum.xmi.reader import ModelFile, read_model

_VALIDATED_STATES = 1_000_000
_NO_HAZARD = (
    "the model has no hazard; mark states with QUMStateConfiguration, add a QUMHazard constraint, or use "
    f"--hazard NAME=EXPRESSION or --hazard {ANY_FAILURE}"
)
_NO_TIME = "the model has no mission time; use --time, or set the tag missionTime of QUMAnalysis on the model"


@cache
def _library() -> Sequence[StateMachine]:
    return list(read_model(files.shipped(files.PATTERN_LIBRARY)).model.machines.values())


def _translated(model: Model, options: Options, diagnostics: Diagnostics) -> Translation | None:
    with diagnostics.at(Location(str(model.path))):
        return translate(model, options, _library(), diagnostics)
    return None


def _note(space: StateSpace, hazards: Sequence[Hazard], diagnostics: Diagnostics) -> None:
    diagnostics.warnings.update(dict.fromkeys(space.warnings))
    for hazard, holds in zip(hazards, space.hazards.T, strict=True):
        if not holds.any():
            diagnostics.warn(f"the hazard '{hazard.name}' can never happen; check that this is meant", hazard.location)


def analyze(source: ModelFile, options: Options, path_count: int) -> Results:
    diagnostics, whole = Diagnostics(), Location(str(source.model.path))
    translation = _translated(source.model, options, diagnostics)
    if translation and not (translation.hazards or options.hazards or diagnostics.errors):
        diagnostics.error(_NO_HAZARD, whole)
    if translation and not translation.has_time:
        diagnostics.error(_NO_TIME, whole)
    diagnostics.stop_on_errors()
    assert translation is not None
    try:
        space = explore(translation.network, translation.hazards)
        hazards = tuple(
            explain(
                space.chain, space.hazards[:, index].copy(), hazard, translation.time, translation.events, path_count
            )
            for index, hazard in enumerate(translation.hazards)
        )
    except ModelError as error:
        raise error.located(whole) from None
    _note(space, translation.hazards, diagnostics)
    for hazard, result in zip(translation.hazards, hazards, strict=True):
        if () in result.cut_sets:
            diagnostics.warn(f"the design reaches '{hazard.name}' with no failure at all", hazard.location)
        if result.causes and result.time and result.bounds[1] - result.bounds[0] >= 2e-6 * result.probability:
            diagnostics.warn(
                f"the probability of '{hazard.name}' is too small to be accurate; use its bounds", hazard.location
            )
    return Results(
        model=source.model.path.name,
        checksum=source.checksum,
        time_unit=translation.time_unit,
        events=translation.events,
        states=space.chain.state_count,
        transitions=space.chain.transition_count,
        hazards=hazards,
        components=translation.components,
        parameters=translation.parameters,
        assumptions=translation.assumptions,
        warnings=tuple(diagnostics.warnings),
    )


def validate(model: Model, options: Options) -> Validation:
    """Some problems only show in a run, so a model that is otherwise sound is explored."""
    diagnostics, whole = Diagnostics(), Location(str(model.path))
    translation = _translated(model, options, diagnostics)
    if translation and not diagnostics.errors:
        if not translation.hazards:
            diagnostics.warn(_NO_HAZARD, whole)
        if not translation.has_time:
            diagnostics.warn(_NO_TIME, whole)
        with diagnostics.at(whole):
            try:
                _note(
                    explore(translation.network, translation.hazards, _VALIDATED_STATES),
                    translation.hazards,
                    diagnostics,
                )
            except TooLargeError:
                diagnostics.warn(f"only the first {_VALIDATED_STATES:,} states were checked for errors in runs", whole)
    return Validation(diagnostics.sorted_errors(), tuple(diagnostics.warnings))
