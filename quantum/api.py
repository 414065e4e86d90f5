"""The functions behind the commands. The engine is imported on first use, so that `--help` is instant."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

from quantum.errors import Location, ModelError, Validation

if TYPE_CHECKING:
    from quantum.results import Results
    from quantum.translate.context import Options

DEFAULT_PATHS = 100
MAX_PATHS = 1_000_000

FileName = str | os.PathLike[str]
Quantity = float | str
"""A number in the model's time unit, or text as in a tag: `"15 years"`, `"50 FIT"`."""


def _options(
    time: Quantity | None, hazards: Iterable[str] | str, parameters: Mapping[str, Quantity] | None,
    events: str | None = None, phases: int = 1, untimed_rate: Quantity | None = None,
) -> Options:  # fmt: skip
    from quantum.translate.context import Options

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
) -> Results:
    """Each hazard's probability, causes and paths. With `out`, also write the diagrams and a copy of the model there.

    A hazard is a name or `NAME=EXPRESSION`. What is not given comes from the model. Raises `ModelError`.
    """
    from quantum import analysis
    from quantum.xmi.reader import read_model

    if not 0 <= paths <= MAX_PATHS:
        raise ModelError(f"the number of paths must be between 0 and {MAX_PATHS:,}", Location(element="--paths"))
    options = _options(time, hazards, parameters, events, phases, untimed_rate)
    source = read_model(Path(model))
    if out is None:
        return analysis.analyze(source, options, paths)
    from quantum import outputs

    outputs.check_folder(source, Path(out))
    results = analysis.analyze(source, options, paths)
    outputs.write_outputs(source, results, Path(out))
    return results


def inspect(model: FileName, *, out: FileName | None = None) -> dict[str, Any]:
    """What was read, as `quantum inspect --json` prints it. With `out`, also draw the classes and state machines there.

    The model needs no annotations. Raises `ModelError`.
    """
    from quantum.render.description import description_json
    from quantum.xmi.reader import read_model

    source = read_model(Path(model))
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
    from quantum import analysis
    from quantum.xmi.reader import read_model

    try:
        return analysis.validate(read_model(Path(model)).model, _options(time, hazards, parameters))
    except ModelError as error:
        return Validation(error.problems, ())


def init(folder: FileName, *, sample: str = "airbag") -> Path:
    """Put the profile, the pattern library and a sample into a folder. Returns the sample's path."""
    from quantum.starter import start

    return start(Path(folder), sample)


def to_json(results: Results) -> dict[str, Any]:
    """The results as `results.json` holds them."""
    from quantum.render.results_json import results_json

    return results_json(results)
