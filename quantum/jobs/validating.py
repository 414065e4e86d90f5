"""Every problem of a model at once, those that only show in a run included."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from quantum.engine.markov.explorer import TooLargeError, explore
from quantum.errors import Diagnostics, Location
from quantum.expressions.tree import variables_in
from quantum.jobs.analysis import missing
from quantum.jobs.refining import allowing_choices
from quantum.jobs.solving import note
from quantum.jobs.surveying import despite_errors, survey
from quantum.models.source import Source
from quantum.network.model import Hazard, Network
from quantum.network.openness import open_items
from quantum.network.slicing import Slicer
from quantum.network.translation import Options, Translation
from quantum.results.validation import Validation

_VALIDATED_STATES, _VALIDATED_IF_OPEN = 1_000_000, 200_000


def validate(source: Source, options: Options) -> Validation:
    if given := source.fault_tree:
        given.values(options)
        return Validation((), tuple(given.structure.diagnostics.warnings))
    return allowing_choices(lambda refined: _of_behaviour(source, refined), options)


def _of_behaviour(source: Source, options: Options) -> Validation:
    diagnostics, whole = Diagnostics(), Location(str(source.path))
    translation, found = source.translated(options, diagnostics), Validation((), ())
    if translation and not diagnostics.errors:
        if source.advice.is_hazard_expected:
            for message in missing(source, translation, bool(translation.hazards)):
                diagnostics.warn(message, whole)
        found = _of_runs(translation, diagnostics, whole)
    if changes := source.changes(diagnostics):
        found = replace(found, changes=changes)
    return replace(found, errors=diagnostics.sorted_errors(), warnings=tuple(diagnostics.warnings))


def _of_runs(translation: Translation, diagnostics: Diagnostics, whole: Location) -> Validation:
    network, design = translation.network, translation.design
    is_open = bool(open_items(network))
    in_runs = Diagnostics()
    surveyed = survey(network, design, in_runs if is_open else Diagnostics()) if design else None
    if surveyed:
        surveyed.warn(diagnostics, whole)
    if is_open:
        slicer = Slicer(network)
        jobs = [(slicer.sliced(variables_in(hazard.condition)), [hazard]) for hazard in translation.hazards]
        if surveyed and not surveyed.has_seen_all:
            diagnostics.warn("the design has too many runs to check them all for errors", whole)
    else:
        jobs = [(network, [hazard for hazard in translation.hazards if hazard.name not in translation.timing.late])]
        jobs += [(late, [hazard]) for late, hazard in translation.timing.late.values()]
    for part, hazards in jobs:
        with diagnostics.at(whole):
            _check_runs(
                part, hazards, _VALIDATED_IF_OPEN if is_open else _VALIDATED_STATES, diagnostics, in_runs, whole
            )
    # Several searches can meet one error, each after another run.
    once = {(problem.message.partition(". Run:")[0], problem.location): problem for problem in reversed(in_runs.errors)}
    for problem in reversed(once.values()):
        diagnostics.error(problem.message, problem.location if str(problem.location) else whole)
    if design is None or surveyed is None:
        return Validation((), ())
    return Validation((), (), surveyed.coverage, surveyed.open_items, translation.assumptions, design.assumed)


def _check_runs(
    network: Network,
    hazards: Sequence[Hazard],
    most: int,
    diagnostics: Diagnostics,
    in_runs: Diagnostics,
    whole: Location,
) -> None:
    try:
        space = despite_errors(network, lambda sound: explore(sound, hazards, most), in_runs)
    except TooLargeError:
        diagnostics.warn(f"only the first {most:,} states were checked for errors in runs", whole)
        return
    if space and not in_runs.errors:
        note(space, hazards, diagnostics)
