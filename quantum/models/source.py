"""What the jobs can ask of a model, whatever its kind. Each kind subclasses `Source` in its folder's `source.py`."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, ClassVar, Self

from quantum.errors import Diagnostics, Location, ModelError
from quantum.network.given_tree import QuantifiableTree
from quantum.network.translation import Options, Translation
from quantum.outputs.pictures.layout import Layouter
from quantum.outputs.report.model import Understood
from quantum.prism_language.declarations import Definition
from quantum.prism_language.identifiers import Identifiers
from quantum.prism_language.properties import Vocabulary
from quantum.results.design import Changes
from quantum.results.hazards import Results

_LISTED = (
    "tops", "basic_events", "parameters",
    "modules", "constants", "undefined_constants", "formulas", "labels", "rewards",
)  # fmt: skip
"""The lists of a description that the default `description_text` prints."""


@dataclass(frozen=True)
class Advice:
    """How to add a hazard or a mission time, and other words of the jobs' messages that depend on the kind."""

    for_no_hazard: str = (
        "mark states with QUMStateConfiguration, add a QUMHazard constraint, or use "
        "--hazard NAME=EXPRESSION or --hazard any_failed"
    )
    for_no_time: str = "use --time, or set the tag missionTime of QUMAnalysis on the model"
    for_no_failure: str = "with no failure at all"
    """Ends the warning "the design reaches HAZARD ...", for a hazard whose cut set is empty."""
    is_hazard_expected: bool = True
    """Whether `validate` warns of a missing hazard or mission time."""


@dataclass(frozen=True)
class WrittenBack:
    """The files that carry the results back into the model's tool."""

    contents: Mapping[Path, bytes] = field(default_factory=dict)
    further_inputs: Sequence[Path] = ()
    """The files that were read to make them, which must not be overwritten."""


class Source(ABC):
    """A model as it was read. The abstract methods are all that a new kind needs."""

    SUFFIXES: ClassVar[tuple[str, ...]] = ()
    """A file with one of these suffixes is offered to this kind before any other."""
    HAS_DIAGRAMS: ClassVar[bool] = False
    """Whether the report lays out pictures of the model, so that Graphviz is worth starting early."""

    def __init__(self, path: Path, inputs: Sequence[Path], checksum: str) -> None:
        self.path = path
        """The file or folder that the user named."""
        self.inputs = tuple(inputs)
        """Every file that was read."""
        self.checksum = checksum

    @classmethod
    @abstractmethod
    def recognised(cls, path: Path) -> Self | None:
        """The model, or None if the file is of another kind. Raises `ModelError` if it is of this kind and faulty."""

    @abstractmethod
    def translate(self, options: Options, diagnostics: Diagnostics) -> Translation:
        """The model as a network. A problem is raised as `ModelError`, or goes to `diagnostics`."""

    @abstractmethod
    def describe(self, out: Path | None) -> dict[str, Any]:
        """The JSON of `inspect`. With `out`, pictures or tables of the model are written there."""

    @abstractmethod
    def understood(self, layouter: Layouter) -> Understood:
        """The model as the report shows it."""

    def description_text(self, described: dict[str, Any]) -> str:
        """The result of `describe` for the terminal."""
        lines = [f"{described['model']} ({described['tool']} {described['model_type']})"]
        lines += [f"{key.replace('_', ' ')}: {', '.join(described[key])}" for key in _LISTED if described.get(key)]
        return "\n".join(lines)

    @property
    def advice(self) -> Advice:
        return Advice()

    @property
    def fault_tree(self) -> QuantifiableTree | None:
        """A model with no behaviour gives its fault tree here, and is then never translated for an analysis."""
        return None

    @property
    def has_no_figures_yet(self) -> bool:
        """Whether the model is a template with no rate and no mission time, so that only causes can be found."""
        return False

    def changes(self, diagnostics: Diagnostics) -> Changes | None:
        """What is new and what has gone since the model listed its parts, as a safety file does. None with no list."""
        return None

    def check_output_folder(self, folder: Path) -> None:
        """Raises `ModelError` if writing the results back into the folder would overwrite the model."""
        return

    def write_back(self, results: Results, folder: Path) -> WrittenBack:
        return WrittenBack()

    def as_prism(self, options: Options, diagnostics: Diagnostics) -> tuple[str, str] | None:
        """The model and its properties in PRISM's language. None has the job write them from the network."""
        return None

    def translated(self, options: Options, diagnostics: Diagnostics) -> Translation | None:
        """As `translate`, with every problem in `diagnostics`. If there are errors, the result is of no use."""
        with diagnostics.at(Location(str(self.path))):
            return self.translate(options, diagnostics)
        return None  # `diagnostics.at` has recorded an error

    def sound_translation(self, options: Options, diagnostics: Diagnostics) -> Translation:
        """As `translate`, but raises `ModelError` with all errors if there are any."""
        translation = self.translated(options, diagnostics)
        diagnostics.stop_on_errors()
        assert translation is not None
        return translation

    def with_vocabulary(
        self, options: Options, diagnostics: Diagnostics, definitions: Sequence[Definition]
    ) -> tuple[Translation, Vocabulary]:
        """The translation, and the names that properties can use. `definitions` are those of a properties file."""
        defined = {definition.name for definition in definitions} & options.parameters.keys()
        settings = {name: value for name, value in options.parameters.items() if name not in defined}
        translation = self.sound_translation(replace(options, parameters=settings, stores_all=True), diagnostics)
        vocabulary = Identifiers(translation).vocabulary()
        vocabulary.names.settings |= {name: options.parameters[name] for name in defined}
        return translation, vocabulary


def refuse_drawing(out: Path | None) -> None:
    """For the `describe` of a kind that has no pictures."""
    if out is not None:
        raise ModelError("this model has no classes or state machines to draw; use analyze", Location(element="--out"))
