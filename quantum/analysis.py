"""Takes a model through the pipeline, as far as its results or only its problems."""

from __future__ import annotations

from collections.abc import Sequence

from quantum import inputs
from quantum.causes.explanation import explain, explain_part
from quantum.errors import Diagnostics, Location, ModelError, Validation
from quantum.markov import partial
from quantum.markov.explorer import Limits, StateSpace, TooLargeError, explore
from quantum.network.model import Hazard, Kind
from quantum.network.translation import Options, Translation
from quantum.prism.file import PrismFile
from quantum.results import HazardResult, Measure, Results, percent

_VALIDATED_STATES = 1_000_000


def _missing(source: inputs.Source, translation: Translation, has_hazards: bool) -> list[str]:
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
        f"the model has no mission time; {time}": translation.has_time,
    }
    return [message for message, is_there in lacks.items() if not is_there]


def _note(space: StateSpace, hazards: Sequence[Hazard], diagnostics: Diagnostics) -> None:
    diagnostics.warnings.update(dict.fromkeys(space.warnings))
    for hazard, holds in zip(hazards, space.hazards.T, strict=True):
        if not holds.any():
            diagnostics.warn(f"the hazard '{hazard.name}' can never happen; check that this is meant", hazard.location)


def analyze(source: inputs.Source, options: Options, path_count: int, limits: Limits, with_measures: bool) -> Results:
    diagnostics, whole = Diagnostics(), Location(str(source.path))
    translation = inputs.translated(source, options, diagnostics)
    if translation:
        for message in _missing(
            source, translation, bool(translation.hazards or options.hazards or diagnostics.errors)
        ):
            diagnostics.error(message, whole)
    diagnostics.stop_on_errors()
    assert translation is not None
    further: tuple[Measure, ...] = ()
    try:
        if with_measures:
            from quantum.measures import measures

            further = measures(source.path, translation, limits, diagnostics)
        hazards, (states, transitions) = _solved(translation, path_count, limits, diagnostics)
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
        model=source.path.name,
        checksum=source.checksum,
        kind=str(translation.network.kind),
        time_unit=translation.time_unit,
        events=translation.events,
        states=states,
        transitions=transitions,
        hazards=tuple(hazards),
        measures=further,
        components=translation.components,
        parameters=translation.parameters,
        assumptions=translation.assumptions,
        warnings=tuple(diagnostics.warnings),
    )


def _solved(
    translation: Translation, path_count: int, limits: Limits, diagnostics: Diagnostics
) -> tuple[list[HazardResult], tuple[int, int]]:
    """With the numbers of states and transitions."""
    network, time, events = translation.network, translation.time, translation.events
    is_discrete = network.kind is not Kind.CTMC
    can_bound = not is_discrete and network.initial is None
    try:
        space = explore(network, translation.hazards, limits.states, keep_loops=is_discrete, may_give_up=can_bound)
    except TooLargeError as error:
        if not can_bound:
            raise ModelError(
                f"{error}. Only a CTMC with one start is analysed from a part of it; try --max-states"
            ) from None
    else:
        if network.initial is not None and space.chain.starts[1] > 1:
            raise ModelError(
                f"the init block allows {space.chain.starts[1]:,} states, but a hazard's probability needs one"
            )
        _note(space, translation.hazards, diagnostics)
        chain = space.chain.closed(network.kind) if is_discrete else space.chain
        holding = zip(translation.hazards, space.hazards.T, strict=True)
        hazards = [explain(chain, holds.copy(), hazard, time, events, path_count) for hazard, holds in holding]
        return hazards, (space.chain.state_count, space.chain.transition_count)

    hazards, sizes = [], []
    for hazard in translation.hazards:
        part = partial.bound(network, hazard, time, list(translation.components), limits.precision, limits.states)
        hazards.append(explain_part(part, hazard, time, events, path_count, limits.precision))
        sizes.append((part.space.chain.state_count - 1, part.space.chain.transition_count))
        diagnostics.warnings.update(dict.fromkeys(part.space.warnings))
        if part.is_whole:
            _note(part.space, [hazard], diagnostics)
        elif not partial.is_within(part.bounds, limits.precision):
            diagnostics.warn(
                f"the precision of {limits.precision:g} was not reached for '{hazard.name}': "
                f"its probability is between {part.bounds[0]:.4e} and {part.bounds[1]:.4e}, and the upper bound is "
                "shown; try a larger --max-states",
                hazard.location,
            )
        elif not partial.is_within((part.found, part.bounds[1]), limits.precision):
            share = percent(part.found / part.bounds[1])
            diagnostics.warn(
                f"the causes of '{hazard.name}' explain only {share} of it, and their probabilities are lower bounds",
                hazard.location,
            )
    return hazards, max(sizes)


def validate(source: inputs.Source, options: Options) -> Validation:
    """Some problems only show in a run, so a model that is otherwise sound is explored."""
    diagnostics, whole = Diagnostics(), Location(str(source.path))
    translation = inputs.translated(source, options, diagnostics)
    if translation and not diagnostics.errors:
        for message in (
            () if isinstance(source, PrismFile) else _missing(source, translation, bool(translation.hazards))
        ):
            diagnostics.warn(message, whole)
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
