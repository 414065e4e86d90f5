"""The commands. Exit status: 0 done, 1 a requirement is not met, 2 bad input or usage."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from quantum import api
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
from quantum.cli.status import BAD_INPUT, RequirementNotMet
from quantum.version import __version__

app = typer.Typer(
    help="Quantitative safety analysis of UML models.",
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


class Events(StrEnum):
    FAILURES = "failures"
    ALL = "all"


class Format(StrEnum):
    PRISM = "prism"
    OPENPSA = "openpsa"


def _print_version(wanted: bool) -> None:
    if wanted:
        say(f"quantum {__version__}")
        raise typer.Exit


@app.callback()
def _top(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass


@app.command()
def analyze(
    model: Model,
    time: Time = None,
    hazards: Hazards = None,
    settings: Settings = None,
    events: Annotated[Events | None, typer.Option(case_sensitive=False, help="Which steps are basic events.")] = None,
    paths: Annotated[
        int, typer.Option(metavar="K", help="How many of the most probable paths to find.")
    ] = api.DEFAULT_PATHS,
    cut_sets: CutSets = api.DEFAULT_CUT_SETS,
    phases: Phases = 1,
    untimed_rate: UntimedRate = None,
    measures: Annotated[
        bool, typer.Option("--measures", help="Add availability, mean time, frequency and each component's failure.")
    ] = False,
    qualitative: Qualitative = False,
    fmea: Annotated[
        bool, typer.Option("--fmea", help="Print the FMEA, with every figure in full however long that takes.")
    ] = False,
    precision: Precision = DEFAULT_PRECISION,
    max_states: MaxStates = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the report, the FMEA, diagrams and a copy of the model.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Each hazard's probability, its causes, and the report."""
    with showing_progress():
        results = api.analyze(
            model,
            **hazard_keywords(time, hazards),
            **model_keywords(settings, phases, untimed_rate),
            **limit_keywords(precision, max_states),
            events=None if events is None else events.value,
            paths=paths,
            cut_sets=cut_sets,
            out=out,
            measures=measures,
            qualitative=qualitative,
            fmea=fmea,
        )
    if as_json:
        print_json(api.to_json(results))
    else:
        from quantum.outputs.terminal import fmea_summary, summary

        text = summary(results)
        if fmea:
            text += f"\n\n{fmea_summary(results)}"
        say(text)
        say(
            f"\nWrote the diagrams and the FMEA. Open {out / 'report.html'}"
            if out
            else "\nAdd --out DIR for the report."
        )
    report("warning", results.warnings)
    if not results.requirements_met:
        raise RequirementNotMet


@app.command()
def check(
    model: Model,
    properties: Annotated[
        list[str] | None, typer.Option("--property", metavar="TEXT", help="CSL or PCTL, as in PRISM. Repeatable.")
    ] = None,
    file: Annotated[Path | None, typer.Option("--properties", metavar="FILE", help="A file of properties.")] = None,
    settings: Settings = None,
    phases: Phases = 1,
    untimed_rate: UntimedRate = None,
    precision: Precision = DEFAULT_PRECISION,
    max_states: MaxStates = None,
    as_json: AsJson = False,
) -> None:
    """The values of CSL or PCTL properties."""
    with showing_progress():
        checked = api.check(
            model,
            properties or (),
            properties_file=file,
            **model_keywords(settings, phases, untimed_rate),
            **limit_keywords(precision, max_states),
        )
    if as_json:
        print_json(api.to_json(checked), levels=2)
    else:
        from quantum.outputs.terminal import check_summary

        say(check_summary(checked))
    report("warning", checked.warnings)


@app.command()
def export(
    model: Model,
    to: Annotated[Format, typer.Option(case_sensitive=False, help="The language to write.", show_default=False)],
    out: Annotated[Path, typer.Option(metavar="PATH", help="The file to write, or a folder.", show_default=False)],
    time: Time = None,
    hazards: Hazards = None,
    settings: Settings = None,
    phases: Phases = 1,
    untimed_rate: UntimedRate = None,
    as_json: AsJson = False,
) -> None:
    """The model and its properties, for another tool."""
    with showing_progress():
        written = api.export(
            model, out, to=to.value, **hazard_keywords(time, hazards), **model_keywords(settings, phases, untimed_rate)
        )
    if as_json:
        print_json({"files": list(written.files), "warnings": [*map(str, written.warnings)]})
    else:
        say(f"Wrote {' and '.join(written.files)}")
    report("warning", written.warnings)


@app.command()
def inspect(
    model: Model,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Draw the classes and state machines here, or write a workbook to fill in."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """What was read from a model. It needs no annotations."""
    from quantum.models import kinds

    with showing_progress():
        source = kinds.read(model)
        described = source.describe(out)
    if as_json:
        print_json(described, levels=2)
    else:
        say(source.description_text(described))
    report("warning", described["warnings"])


@app.command()
def validate(
    model: Model, time: Time = None, hazards: Hazards = None, settings: Settings = None, as_json: AsJson = False
) -> None:
    """Every problem of a model at once."""
    from quantum.outputs.openness import design_lines
    from quantum.outputs.wording import counted

    with showing_progress():
        found = api.validate(model, **hazard_keywords(time, hazards), parameters=named_values(settings))
    report("error", found.errors)
    report("warning", found.warnings)
    if as_json:
        print_json(api.to_json(found))
    else:
        say(f"{model}: {counted(len(found.errors), 'error')}, {counted(len(found.warnings), 'warning')}")
        for line in design_lines(found.coverage, found.open_items, found.assumptions, found.assumed):
            say(line)
    if found.errors:
        raise typer.Exit(BAD_INPUT)


@app.command()
def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to put them.", show_default=False)],
    sample: Annotated[
        str, typer.Option(metavar="NAME", help="Which sample, such as cooling (the tutorial's), actuator or elbtunnel.")
    ] = "airbag",
    template: Annotated[
        bool, typer.Option("--template", help="Write an empty workbook of failure-logic tables instead.")
    ] = False,
    design: Annotated[
        Path | None, typer.Option("--from", metavar="MODEL", help="Write a safety file for this design instead.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """The profile, the pattern library and a sample to start from, or a safety file for your design."""
    with showing_progress():
        model = api.init(folder, sample=sample, template=template, from_model=design)
    if as_json:
        print_json({"model": str(model)})
    else:
        say(
            f"Wrote {model}, and the profile to {folder / 'profiles'}. Next:"
            if model.suffix == ".uml"
            else f"Wrote {model}. Next:"
        )
        say(f'  quantum analyze "{model}" --out "{folder / "out"}"')
