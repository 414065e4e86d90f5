"""Writes a model in another tool's language."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from quantum import files
from quantum.engine.markov.explorer import Limits, TooLargeError, explore
from quantum.engine.markov.program import Layout
from quantum.errors import Diagnostics, Location, ModelError, Problem, printable
from quantum.jobs.open_hazards import examined, refuse_open
from quantum.models.prism.file import SUFFIXES
from quantum.models.prism.writing.writer import Writer
from quantum.models.source import Source
from quantum.network.openness import by_kind, closed, open_items
from quantum.network.slicing import Slicer
from quantum.network.translation import Options, Translation
from quantum.prism_language.identifiers import Namer
from quantum.results.exports import Exported
from quantum.results.hazards import Results
from quantum.results.phrases import qualifications

_CHECKED_STATES = 1_000_000


def _destination(source: Source, out: Path, suffix: str) -> Path:
    """In a folder, the file is named for the model."""
    return out / f"{source.path.resolve().stem}{suffix}" if out.is_dir() or not out.suffix else out


def to_prism(source: Source, options: Options, out: Path) -> Exported:
    """`out` is the model's file, or a folder for it. The properties go beside it."""
    diagnostics = Diagnostics()
    model = _destination(source, out, SUFFIXES[0])
    properties = model.with_suffix(".props")
    if properties == model:
        raise ModelError(
            f"the properties go to that file; name the model, such as {model.stem}.prism", Location(str(out))
        )
    texts = source.as_prism(options, diagnostics) or _of_network(source, options, diagnostics)
    diagnostics.stop_on_errors()
    files.write_all({path: text.encode() for path, text in zip((model, properties), texts, strict=True)}, source.inputs)
    return Exported((str(model), str(properties)), tuple(diagnostics.warnings))


def _closed(translation: Translation, diagnostics: Diagnostics, whole: Location) -> Translation:
    """An open design can be written only if no open item bears on its hazards."""
    if not (items := open_items(translation.network)):
        return translation
    slicer = Slicer(translation.network)
    bearing = {item: None for hazard in translation.hazards for item in examined(slicer, hazard, Limits()).depends_on}
    refuse_open(
        by_kind(bearing) if translation.hazards else items,
        "an export to PRISM",
        "use analyze, which gives an upper bound",
    )
    message = "what is still open does not bear on the hazards, and is fixed in the export; ask it about them alone"
    diagnostics.warn(message, whole)
    return replace(translation, network=closed(translation.network), generated={})


def _of_network(source: Source, options: Options, diagnostics: Diagnostics) -> tuple[str, ...]:
    translation = source.sound_translation(replace(options, stores_all=True), diagnostics)
    whole = Location(str(source.path))
    with diagnostics.at(whole):
        translation = _closed(translation, diagnostics, whole)
        try:
            space, variables = explore(translation.network, (), _CHECKED_STATES), translation.network.variables
            diagnostics.warnings.update(dict.fromkeys(space.warnings))
            layout = Layout(variables)
            reachable = {
                variable: layout.column(variable, space.states[1:]) for variable in variables if not variable.transient
            }
        except TooLargeError:
            reachable = None
            message = f"only the first {_CHECKED_STATES:,} states were checked for errors in runs"
            diagnostics.warn(f"{message}; the export leaves out any step that ends in one", whole)
        writer = Writer(translation, printable(source.path.name))
        return writer.model(reachable), writer.properties()
    return ()


def to_open_psa(source: Source, options: Options, out: Path, analyze: Callable[[], Results]) -> Exported:
    """Writes Open-PSA: a given tree as it is, and any other model as the cut sets of its hazards."""
    from quantum.jobs.static_tree import raised_chances, shortfalls
    from quantum.models.openpsa import writer as openpsa

    path = _destination(source, out, ".opsa.xml")
    if given := source.fault_tree:
        data, warnings = given.as_open_psa(options), [*given.structure.diagnostics.warnings]
    else:
        results = analyze()
        raised = raised_chances(source, options, results)
        notes = {hazard.name: [*qualifications(hazard), *shortfalls(hazard, raised)] for hazard in results.hazards}
        data, warnings = (
            openpsa.of_cut_sets(results, Namer().new, raised, notes),
            [*results.warnings, Problem(openpsa.LOSSES)],
        )
        warnings += [
            Problem(f"{name} is written as {chance:.6e}, {openpsa.RAISED}.") for name, chance in raised.items()
        ]
        warnings += [Problem(f"{name}: {sentence}") for name, sentences in notes.items() for sentence in sentences]
    files.write_all({path: data}, source.inputs)
    return Exported((str(path),), tuple(warnings))
