"""The functions behind the commands. The engine is imported on first use, so that `--help` is instant."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from quantum.errors import Location, ModelError
from quantum.jobs.keywords import Quantity, as_list, limits_from, options_from
from quantum.results import notebook
from quantum.results.hazards import HazardResult, Results
from quantum.results.validation import Validation

if TYPE_CHECKING:
    from quantum.engine.markov.explorer import Limits
    from quantum.jobs.studies.points import Evaluator
    from quantum.jobs.studies.running import Runner
    from quantum.network.translation import Options
    from quantum.results.comparison import Comparison
    from quantum.results.exports import Exported
    from quantum.results.properties import CheckResults
    from quantum.results.studies import Optimum, Sweep

DEFAULT_PATHS = 100
MAX_PATHS = 1_000_000
DEFAULT_CUT_SETS = 1000
DEFAULT_PRECISION = 1e-3

FileName = str | os.PathLike[str]
_Study = TypeVar("_Study", "Sweep", "Optimum")


@notebook.shown.register
def _hazard_in_a_notebook(hazard: HazardResult) -> str:
    from quantum.outputs.notebook import hazard_svg

    return hazard_svg(hazard)


@notebook.shown.register
def _results_in_a_notebook(results: Results) -> str:
    from quantum.outputs.notebook import results_html

    return results_html(results)


def analyze(
    model: FileName,
    *,
    time: Quantity | None = None,
    hazards: Iterable[str] | str = (),
    parameters: Mapping[str, Quantity] | None = None,
    events: Literal["failures", "all"] | None = None,
    paths: int = DEFAULT_PATHS,
    phases: int = 1,
    untimed_rate: Quantity | None = None,
    out: FileName | None = None,
    cut_sets: int = DEFAULT_CUT_SETS,
    measures: bool = False,
    qualitative: bool = False,
    precision: float = DEFAULT_PRECISION,
    max_states: int | None = None,
    fmea: bool = False,
) -> Results:
    """Each hazard's probability, causes and paths. With `out`, also write the report and all other files there.

    A hazard is a name or `NAME=EXPRESSION`. What is not given comes from the model. With `fmea`, every figure of the
    FMEA is computed, however long that takes. Raises `ModelError`.
    """
    from quantum.jobs import analysis
    from quantum.jobs.fmea import BUDGET
    from quantum.models import kinds

    if not 0 <= paths <= MAX_PATHS:
        raise ModelError(f"the number of paths must be between 0 and {MAX_PATHS:,}", Location(element="--paths"))
    options = options_from(time, hazards, parameters, phases, untimed_rate, events=events, qualitative=qualitative)
    limits, source = limits_from(precision, max_states), kinds.read(Path(model))
    budget = 0.0 if out is None else BUDGET
    if fmea:
        budget = math.inf
    wishes = analysis.Wishes(paths, measures, budget, coverage=True, cut_sets=cut_sets)

    if out is None:
        return analysis.analyze(source, options, limits, wishes)
    from quantum.jobs.output_folder import check_folder, write_outputs

    check_folder(source, Path(out))
    results = analysis.analyze(source, options, limits, wishes)
    write_outputs(source, results, Path(out))
    return results


def compare(
    a: FileName, b: FileName, *, time: Quantity | None = None, hazards: Iterable[str] | str = (),
    parameters: Mapping[str, Quantity] | None = None, parameters_a: Mapping[str, Quantity] | None = None,
    parameters_b: Mapping[str, Quantity] | None = None, cut_sets: int = DEFAULT_CUT_SETS, phases: int = 1,
    untimed_rate: Quantity | None = None, qualitative: bool = False, precision: float = DEFAULT_PRECISION,
    max_states: int | None = None, out: FileName | None = None,
) -> Comparison:  # fmt: skip
    """How the probabilities and cut sets of two models or saved results differ. Raises `ModelError`."""
    from quantum.jobs import comparing
    from quantum.outputs.saved_results import read_results, results_file

    requests, sides, warnings = as_list(hazards), [], []
    for label, path, side_parameters in (("A", Path(a), parameters_a), ("B", Path(b), parameters_b)):
        settings = {**(parameters or {}), **(side_parameters or {})}
        if (saved := results_file(path)) is None:
            results = analyze(
                path, time=time, hazards=requests, parameters=settings, paths=0, cut_sets=cut_sets, phases=phases,
                untimed_rate=untimed_rate, qualitative=qualitative, precision=precision, max_states=max_states,
            )  # fmt: skip
        else:
            results = comparing.chosen(read_results(saved), requests, Location(str(saved)))
            if settings or time is not None or phases != 1 or untimed_rate is not None:
                warnings.append(f"{label} is as it was saved; options change only the analysis of a model")
        sides.append(results)
    comparison = comparing.compare(sides[0], sides[1], warnings)
    if out is not None:
        from quantum.jobs.output_folder import write_comparison

        write_comparison(comparison, Path(out), [Path(a), Path(b)])
    return comparison


def check(
    model: FileName,
    properties: Iterable[str] | str = (),
    *,
    properties_file: FileName | None = None,
    parameters: Mapping[str, Quantity] | None = None,
    phases: int = 1,
    untimed_rate: Quantity | None = None,
    precision: float = DEFAULT_PRECISION,
    max_states: int | None = None,
) -> CheckResults:
    """The values of CSL or PCTL properties, written in PRISM's syntax. Raises `ModelError`."""
    from quantum.jobs import checking
    from quantum.jobs.refining import allowing_choices
    from quantum.models import kinds

    options, limits = (
        options_from(parameters=parameters, phases=phases, untimed_rate=untimed_rate),
        limits_from(precision, max_states),
    )
    texts = as_list(properties)
    file = None if properties_file is None else Path(properties_file)
    source = kinds.read(Path(model))
    return allowing_choices(lambda refined: checking.check(source, refined, texts, file, limits), options)


def export(
    model: FileName,
    out: FileName,
    *,
    to: Literal["prism", "openpsa"] = "prism",
    time: Quantity | None = None,
    hazards: Iterable[str] | str = (),
    parameters: Mapping[str, Quantity] | None = None,
    phases: int = 1,
    untimed_rate: Quantity | None = None,
) -> Exported:
    """Write the model for PRISM, or its fault trees as Open-PSA, to a file or a folder. Raises `ModelError`."""
    from quantum.jobs import exporting
    from quantum.jobs.refining import allowing_choices
    from quantum.models import kinds

    if to not in ("prism", "openpsa"):
        raise ModelError(f"'{to}' is no format that can be written; use 'prism' or 'openpsa'", Location(element="--to"))
    options = options_from(time, hazards, parameters, phases, untimed_rate)
    source = kinds.read(Path(model))
    if to == "openpsa":
        solved = partial(
            analyze,
            model,
            time=time,
            hazards=options.hazards,
            parameters=parameters,
            paths=0,
            phases=phases,
            untimed_rate=untimed_rate,
        )
        return exporting.to_open_psa(source, options, Path(out), solved)
    return allowing_choices(lambda refined: exporting.to_prism(source, refined, Path(out)), options)


def _study(
    model: FileName, options: Options, limits: Limits, scheduler: str | None, out: FileName | None,
    run: Callable[[Evaluator, Runner], _Study],
) -> _Study:  # fmt: skip
    from quantum.jobs.studies.points import Evaluator
    from quantum.jobs.studies.running import Runner
    from quantum.models import kinds

    evaluate = Evaluator(kinds.read(Path(model)), options, limits)
    study = run(evaluate, Runner(evaluate, scheduler, None if out is None else Path(out)))
    if out is not None:
        from quantum.jobs.output_folder import write_study

        write_study(evaluate.source, study, Path(out))
    return study


def sweep(
    model: FileName, vary: Iterable[str] | str = (), *, uncertain: Iterable[str] | str = (), samples: int = 1000,
    seed: int = 0, time: Quantity | None = None, hazards: Iterable[str] | str = (),
    parameters: Mapping[str, Quantity] | None = None, phases: int = 1, untimed_rate: Quantity | None = None,
    precision: float = DEFAULT_PRECISION, max_states: int | None = None, scheduler: str | None = None,
    out: FileName | None = None,
) -> Sweep:  # fmt: skip
    """The probabilities over `NAME=LOW:HIGH:COUNT`, or over samples of `NAME=DISTRIBUTION`. Raises `ModelError`."""
    from quantum.jobs.studies import sweeping

    options, limits = options_from(time, hazards, parameters, phases, untimed_rate), limits_from(precision, max_states)
    run = partial(sweeping.sweep, vary=as_list(vary), uncertain=as_list(uncertain), samples=samples, seed=seed)
    return _study(model, options, limits, scheduler, out, run)


def optimize(
    model: FileName, vary: Iterable[str] | str = (), *, costs: Mapping[str, float] | None = None,
    time: Quantity | None = None, hazards: Iterable[str] | str = (), parameters: Mapping[str, Quantity] | None = None,
    phases: int = 1, untimed_rate: Quantity | None = None, precision: float = DEFAULT_PRECISION,
    max_states: int | None = None, scheduler: str | None = None, out: FileName | None = None,
) -> Optimum:  # fmt: skip
    """The parameters, each within `NAME=LOW:HIGH`, with the least expected cost. Raises `ModelError`."""
    from quantum.jobs.studies import optimisation

    options, limits = options_from(time, hazards, parameters, phases, untimed_rate), limits_from(precision, max_states)
    return _study(
        model, options, limits, scheduler, out, partial(optimisation.optimize, vary=as_list(vary), given=costs or {})
    )


def inspect(model: FileName, *, out: FileName | None = None) -> dict[str, Any]:
    """What was read, as `quantum inspect --json` prints it. With `out`, also draw the classes and state machines there.

    Failure logic gets a workbook instead. The model needs no annotations. Raises `ModelError`.
    """
    from quantum.models import kinds

    return kinds.read(Path(model)).describe(None if out is None else Path(out))


def validate(
    model: FileName,
    *,
    time: Quantity | None = None,
    hazards: Iterable[str] | str = (),
    parameters: Mapping[str, Quantity] | None = None,
) -> Validation:
    """Every error and warning at once."""
    from quantum.jobs import validating
    from quantum.models import kinds

    try:
        return validating.validate(kinds.read(Path(model)), options_from(time, hazards, parameters))
    except ModelError as error:
        return Validation(error.problems, ())


def init(
    folder: FileName, *, sample: str = "airbag", template: bool = False, from_model: FileName | None = None
) -> Path:
    """Put the profile, the pattern library and a sample into a folder, or an empty workbook. Returns its path.

    With `from_model`, write a safety file for that design instead.
    """
    from quantum.jobs.starter import start, start_from, start_workbook

    if from_model is not None:
        if template or sample != "airbag":
            raise ModelError(
                "a safety file comes with no sample or workbook; give only one", Location(element="--from")
            )
        return start_from(Path(folder), Path(from_model))
    if template:
        return start_workbook(Path(folder))
    return start(Path(folder), sample)


def to_json(
    results: Results | CheckResults | Sweep | Optimum | Comparison | Validation | dict[str, Any],
) -> dict[str, Any]:
    """The results as `--json` prints them, and as `results.json` holds them."""
    from quantum.outputs.comparison import comparison_json
    from quantum.outputs.openness import validation_json
    from quantum.outputs.results_json import check_json, results_json
    from quantum.outputs.studies import study_json
    from quantum.results.comparison import Comparison
    from quantum.results.studies import Optimum, Sweep

    if isinstance(results, dict):  # `inspect` returns its JSON
        return results
    if isinstance(results, Validation):
        return validation_json(results)
    if isinstance(results, Comparison):
        return comparison_json(results)
    if isinstance(results, Sweep | Optimum):
        return study_json(results)
    return results_json(results) if isinstance(results, Results) else check_json(results)
