"""The functions behind the commands. The engine is imported on first use, so that `--help` is instant."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from quantum.errors import Location, ModelError, Validation

if TYPE_CHECKING:
    from quantum.markov.explorer import Limits
    from quantum.network.translation import Options
    from quantum.results import CheckResults, Exported, Results

DEFAULT_PATHS = 100
MAX_PATHS = 1_000_000
DEFAULT_PRECISION = 1e-3

FileName = str | os.PathLike[str]
Quantity = float | str
"""A number in the model's time unit, or text as in a tag: `"15 years"`, `"50 FIT"`."""


def _options(
    time: Quantity | None, hazards: Iterable[str] | str, parameters: Mapping[str, Quantity] | None,
    events: str | None = None, phases: int = 1, untimed_rate: Quantity | None = None,
) -> Options:  # fmt: skip
    from quantum.network.translation import Options

    if events not in (None, "failures", "all"):
        raise ModelError(f"'{events}' is neither 'failures' nor 'all'", Location(element="--events"))
    return Options(
        time=None if time is None else str(time),
        hazards=[hazards] if isinstance(hazards, str) else list(hazards),
        parameters={name: str(value) for name, value in (parameters or {}).items()},
        events=events,
        phases=phases,
        untimed_rate=None if untimed_rate is None else str(untimed_rate),
    )


def _limits(precision: float, max_states: int | None) -> Limits:
    from quantum.markov.explorer import MAX_STATES, Limits

    if not 1e-6 <= precision < 1:
        raise ModelError(
            "the precision is a fraction from 1e-6 to below 1, such as 0.001", Location(element="--precision")
        )
    if max_states is not None and not 1 <= max_states <= 10**9:
        raise ModelError("the number of states must be between 1 and 1,000,000,000", Location(element="--max-states"))
    return Limits(max_states or MAX_STATES, precision)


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
    measures: bool = False,
    qualitative: bool = False,
    precision: float = DEFAULT_PRECISION,
    max_states: int | None = None,
) -> Results:
    """Each hazard's probability, causes and paths. With `out`, also write the diagrams and a copy of the model there.

    A hazard is a name or `NAME=EXPRESSION`. What is not given comes from the model. Raises `ModelError`.
    """
    from quantum import analysis, inputs

    if not 0 <= paths <= MAX_PATHS:
        raise ModelError(f"the number of paths must be between 0 and {MAX_PATHS:,}", Location(element="--paths"))
    options = _options(time, hazards, parameters, events, phases, untimed_rate)
    limits, source = _limits(precision, max_states), inputs.read(Path(model))

    def solved() -> Results:
        chosen = replace(options, is_qualitative=qualitative)
        return inputs.allowing_choices(lambda own: analysis.analyze(source, own, paths, limits, measures), chosen)

    if out is None:
        return solved()
    from quantum import outputs

    outputs.check_folder(source, Path(out))
    results = solved()
    outputs.write_outputs(source, results, Path(out))
    return results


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
    from quantum import checking, inputs

    options, limits = _options(None, (), parameters, None, phases, untimed_rate), _limits(precision, max_states)
    texts = [properties] if isinstance(properties, str) else list(properties)
    file = None if properties_file is None else Path(properties_file)
    source = inputs.read(Path(model))
    return inputs.allowing_choices(lambda own: checking.check(source, own, texts, file, limits), options)


def export(
    model: FileName,
    out: FileName,
    *,
    to: Literal["prism"] = "prism",
    time: Quantity | None = None,
    hazards: Iterable[str] | str = (),
    parameters: Mapping[str, Quantity] | None = None,
    phases: int = 1,
    untimed_rate: Quantity | None = None,
) -> Exported:
    """Write the model and its properties in PRISM's language, to a file or a folder. Raises `ModelError`."""
    from quantum import exporting, inputs

    if to != "prism":
        raise ModelError(f"'{to}' is no format that can be written; use 'prism'", Location(element="--to"))
    options = _options(time, hazards, parameters, None, phases, untimed_rate)
    source = inputs.read(Path(model))
    return inputs.allowing_choices(lambda own: exporting.to_prism(source, own, Path(out)), options)


def inspect(model: FileName, *, out: FileName | None = None) -> dict[str, Any]:
    """What was read, as `quantum inspect --json` prints it. With `out`, also draw the classes and state machines there.

    The model needs no annotations. Raises `ModelError`.
    """
    from quantum import inputs
    from quantum.failurelogic import source as tables
    from quantum.prism.file import PrismFile, outline
    from quantum.render.description import description_json

    source = inputs.read(Path(model))
    if isinstance(source, PrismFile):
        if out is not None:
            raise ModelError("a PRISM model has no diagrams to draw", Location(element="--out"))
        return outline(source)
    if isinstance(source, tables.FailureLogic):
        from quantum.starter import write_new

        described = tables.outline(source)
        if out is not None:  # it may have been filled in since, so it is never overwritten
            write_new({Path(out) / f"{source.path.resolve().stem}.xlsx": tables.filled_workbook(source)})
        return described
    if source.model.errors:
        raise ModelError(source.model.errors)
    described = description_json(source.model)
    if out is not None:
        from quantum.drawings import write_drawings

        described["warnings"] += map(str, write_drawings(source, Path(out)))
    return described


def validate(
    model: FileName,
    *,
    time: Quantity | None = None,
    hazards: Iterable[str] | str = (),
    parameters: Mapping[str, Quantity] | None = None,
) -> Validation:
    """Every error and warning at once."""
    from quantum import analysis, inputs

    try:
        source = inputs.read(Path(model))
        return inputs.allowing_choices(lambda own: analysis.validate(source, own), _options(time, hazards, parameters))
    except ModelError as error:
        return Validation(error.problems, ())


def init(folder: FileName, *, sample: str = "airbag", template: bool = False) -> Path:
    """Put the profile, the pattern library and a sample into a folder, or an empty workbook. Returns its path."""
    from quantum.starter import start, write_new

    if template:
        from quantum.failurelogic.source import filled_workbook

        write_new({Path(folder) / "failure-logic.xlsx": filled_workbook(None)})
        return Path(folder) / "failure-logic.xlsx"
    return start(Path(folder), sample)


def to_json(results: Results | CheckResults) -> dict[str, Any]:
    """The results as `--json` prints them, and as `results.json` holds them."""
    from quantum.render.results_json import check_json, results_json
    from quantum.results import Results

    return results_json(results) if isinstance(results, Results) else check_json(results)
