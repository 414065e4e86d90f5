"""Writes a model in another tool's language."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from quantum import files, inputs
from quantum.errors import Diagnostics, Location, ModelError, Problem
from quantum.failure_logic_prism import FailureLogicWriter
from quantum.failurelogic.source import FailureLogic
from quantum.failurelogic.translation import resolved
from quantum.markov.explorer import TooLargeError, explore
from quantum.markov.program import Layout
from quantum.network.translation import Options
from quantum.prism.file import SUFFIXES, PrismFile
from quantum.prism.identifiers import Namer
from quantum.prism.writer import Writer
from quantum.results import Exported, Results, qualifications

_CHECKED_STATES = 1_000_000


def _destination(source: inputs.Source, out: Path, suffix: str) -> Path:
    """In a folder, the file is named for the model."""
    return out / f"{source.path.resolve().stem}{suffix}" if out.is_dir() or not out.suffix else out


def to_prism(source: inputs.Source, options: Options, out: Path) -> Exported:
    """`out` is the model's file, or a folder for it. The properties go beside it."""
    diagnostics, whole = Diagnostics(), Location(str(source.path))
    if isinstance(source, PrismFile):
        raise ModelError("this is a PRISM model already", whole)
    translation = inputs.translated(source, replace(options, stores_all=True), diagnostics)
    diagnostics.stop_on_errors()
    assert translation is not None
    model = _destination(source, out, SUFFIXES[0])
    properties = model.with_suffix(".props")
    if properties == model:
        raise ModelError(
            f"the properties go to that file; name the model, such as {model.stem}.prism", Location(str(out))
        )
    if isinstance(source, FailureLogic):
        own = FailureLogicWriter(resolved(source, options, diagnostics), translation.time)
        files.write_all({model: own.model().encode(), properties: own.properties().encode()}, source.inputs)
        return Exported((str(model), str(properties)), tuple(diagnostics.warnings))
    with diagnostics.at(whole):
        try:
            space, variables = explore(translation.network, (), _CHECKED_STATES), translation.network.variables
            diagnostics.warnings.update(dict.fromkeys(space.warnings))
            layout = Layout(variables)
            reachable = {own: layout.column(own, space.states[1:]) for own in variables if not own.transient}
        except TooLargeError:
            reachable = None
            message = f"only the first {_CHECKED_STATES:,} states were checked for errors in runs"
            diagnostics.warn(f"{message}; the export leaves out any step that ends in one", whole)
        writer = Writer(translation, source.path.name)
        files.write_all(
            {model: writer.model(reachable).encode(), properties: writer.properties().encode()}, source.inputs
        )
    diagnostics.stop_on_errors()
    return Exported((str(model), str(properties)), tuple(diagnostics.warnings))


def to_open_psa(source: inputs.Source, options: Options, out: Path, analyze: Callable[[], Results]) -> Exported:
    """A given tree as it is, and any other model as the cut sets of its hazards."""
    from quantum.openpsa import writer
    from quantum.openpsa.quantification import Numbers
    from quantum.openpsa.reader import GivenTree

    path = _destination(source, out, ".opsa.xml")
    if isinstance(source, GivenTree):
        data, warnings = (
            writer.with_values(source, Numbers(source, options), set(options.parameters)),
            [*source.diagnostics.warnings],
        )
    else:
        results = analyze()
        data, warnings = writer.of_cut_sets(results, Namer().new), [*results.warnings, Problem(writer.LOSSES)]
        warnings += [Problem(f"{own.name}: {sentence}") for own in results.hazards for sentence in qualifications(own)]
    files.write_all({path: data}, source.inputs)
    return Exported((str(path),), tuple(warnings))
