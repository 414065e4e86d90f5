"""The commands that analyse more than once."""

from pathlib import Path
from typing import Annotated

import typer

from quantum import api
from quantum.cli.commands import app
from quantum.cli.console import print_json, report, say, showing_progress
from quantum.cli.keywords import hazard_keywords, limit_keywords, model_keywords, named_values
from quantum.cli.options import (
    DEFAULT_PRECISION,
    AsJson,
    CutSets,
    Hazards,
    MaxStates,
    Model,
    Phases,
    Precision,
    Qualitative,
    Settings,
    Time,
    UntimedRate,
)
from quantum.cli.status import RequirementNotMet
from quantum.errors import Location, ModelError
from quantum.results.studies import Optimum, Sweep

Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run the points on this Dask cluster.")]
Out = Annotated[Path | None, typer.Option(metavar="DIR", help="Write CSV and plots here, and resume from here.")]


def _show(study: Sweep | Optimum, as_json: bool) -> None:
    from quantum.outputs.studies import study_summary

    if as_json:
        print_json(api.to_json(study), levels=2)
    else:
        say(study_summary(study))
    report("warning", study.warnings)


@app.command()
def compare(
    a: Annotated[Path, typer.Argument(metavar="A", help="A model, a results.json or an output folder.")],
    b: Annotated[Path, typer.Argument(metavar="B", help="Another, or the same with --set-b.")],
    time: Time = None,
    hazards: Hazards = None,
    settings: Settings = None,
    set_a: Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help="As --set, for A alone.")] = None,
    set_b: Annotated[list[str] | None, typer.Option(metavar="NAME=VALUE", help="As --set, for B alone.")] = None,
    cut_sets: CutSets = api.DEFAULT_CUT_SETS,
    phases: Phases = 1,
    untimed_rate: UntimedRate = None,
    qualitative: Qualitative = False,
    precision: Precision = DEFAULT_PRECISION,
    max_states: MaxStates = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Write the comparison here, as CSV and JSON.")] = None,
    as_json: AsJson = False,
) -> None:
    """How the probabilities and cut sets of two designs differ."""
    from quantum.outputs.comparison import comparison_summary

    with showing_progress():
        comparison = api.compare(
            a,
            b,
            **hazard_keywords(time, hazards),
            **model_keywords(settings, phases, untimed_rate),
            parameters_a=named_values(set_a, "--set-a"),
            parameters_b=named_values(set_b, "--set-b"),
            **limit_keywords(precision, max_states),
            cut_sets=cut_sets,
            qualitative=qualitative,
            out=out,
        )
    if as_json:
        print_json(api.to_json(comparison))
    else:
        say(comparison_summary(comparison))
    report("warning", comparison.warnings)


@app.command()
def sweep(
    model: Model,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=LOW:HIGH:COUNT", help="A parameter, or time. Add :log for that scale. Repeatable."),
    ] = None,
    uncertain: Annotated[
        list[str] | None, typer.Option(metavar="NAME=DISTRIBUTION", help="Such as lognormal(1e-5, 3). Repeatable.")
    ] = None,
    samples: Annotated[int, typer.Option(metavar="N", help="How many to draw.")] = 1000,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed draws the same samples.")] = 0,
    time: Time = None,
    hazards: Hazards = None,
    settings: Settings = None,
    phases: Phases = 1,
    untimed_rate: UntimedRate = None,
    precision: Precision = DEFAULT_PRECISION,
    max_states: MaxStates = None,
    scheduler: Scheduler = None,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """The probabilities over a grid or a sample of parameters."""
    with showing_progress():
        study = api.sweep(
            model,
            vary or (),
            uncertain=uncertain or (),
            samples=samples,
            seed=seed,
            **hazard_keywords(time, hazards),
            **model_keywords(settings, phases, untimed_rate),
            **limit_keywords(precision, max_states),
            scheduler=scheduler,
            out=out,
        )
    _show(study, as_json)


@app.command()
def optimize(
    model: Model,
    vary: Annotated[
        list[str] | None, typer.Option(metavar="NAME=LOW:HIGH", help="In place of all that have bounds. Repeatable.")
    ] = None,
    costs: Annotated[list[str] | None, typer.Option("--cost", metavar="HAZARD=AMOUNT", help="Repeatable.")] = None,
    time: Time = None,
    hazards: Hazards = None,
    settings: Settings = None,
    phases: Phases = 1,
    untimed_rate: UntimedRate = None,
    precision: Precision = DEFAULT_PRECISION,
    max_states: MaxStates = None,
    scheduler: Scheduler = None,
    out: Out = None,
    as_json: AsJson = False,
) -> None:
    """The parameters with the least sum of cost times probability."""
    try:
        amounts = {name: float(text) for name, text in named_values(costs, "--cost").items()}
    except ValueError as error:
        raise ModelError(str(error), Location(element="--cost")) from None
    with showing_progress():
        study = api.optimize(
            model,
            vary or (),
            costs=amounts,
            **hazard_keywords(time, hazards),
            **model_keywords(settings, phases, untimed_rate),
            **limit_keywords(precision, max_states),
            scheduler=scheduler,
            out=out,
        )
    _show(study, as_json)
    if not study.is_feasible:
        raise RequirementNotMet
