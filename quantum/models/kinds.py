"""Recognises a model file by its content, and hands it to its front end, which is imported only then."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from quantum import files
from quantum.errors import Diagnostics, FreeChoiceError, Location, ModelError, TimelessLoopError
from quantum.models.failurelogic.reader import FailureLogic, read_failure_logic
from quantum.models.prism import file as prism
from quantum.models.prism.file import PrismFile
from quantum.network.translation import Options, Translation
from quantum.prism_language.declarations import Definition
from quantum.prism_language.identifiers import Identifiers
from quantum.prism_language.properties import Vocabulary

if TYPE_CHECKING:
    from quantum.models.uml.model import StateMachine
    from quantum.models.uml.xmi.reader import ModelFile
    from quantum.network.given_tree import GivenTree

Source: TypeAlias = "ModelFile | PrismFile | FailureLogic | GivenTree"
_FAILURE_LOGIC = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".slx", ".mdl")
_Result = TypeVar("_Result")


def is_tree(path: Path) -> bool:
    head = re.sub(r"(?s)<!--.*?(?:-->|$)|<[?!][^>]*>?", "", files.beginning(path, 1 << 16))
    return head.lstrip().startswith("<opsa-mef")


def read(path: Path) -> Source:
    if path.suffix.lower() == ".toml" and not path.is_dir():
        from quantum.models.uml.safety_file.source import read_annotated_design

        return read_annotated_design(path)
    if path.is_dir() or path.suffix.lower() in _FAILURE_LOGIC:
        return read_failure_logic(path)
    if files.beginning(path).startswith("{"):
        raise ModelError("this is JSON, not a model; saved results are for 'quantum compare'", Location(str(path)))
    if found := prism.read_prism(path):
        return found
    if is_tree(path):
        from quantum.models.openpsa.reader import read_tree

        return read_tree(path, files.read_bytes(path))
    from quantum.models.uml.xmi.reader import read_model

    return read_model(path)


@cache
def _library() -> Sequence[StateMachine]:
    from quantum.models.uml.xmi.reader import read_model

    return list(read_model(files.shipped(files.PATTERN_LIBRARY)).model.machines.values())


def translated(source: Source, options: Options, diagnostics: Diagnostics) -> Translation | None:
    """None, or of no use, if there are errors."""
    with diagnostics.at(Location(str(source.path))):
        if isinstance(source, PrismFile):
            return prism.translate(source, options, diagnostics)[0]
        if isinstance(source, FailureLogic):
            from quantum.models.failurelogic import translation

            return translation.translate(source, options, diagnostics)
        from quantum.models.uml.translation import translate
        from quantum.models.uml.xmi.reader import ModelFile

        if not isinstance(source, ModelFile):
            raise ModelError("a fault tree has no behaviour, so it has no states or properties; use analyze")
        return translate(source.model, options, _library(), diagnostics, source.safety_file)
    return None


def allowing_choices(job: Callable[[Options], _Result], options: Options) -> _Result:
    """Only a run shows whether a model has a free choice, or an open design a loop that takes no time."""
    while True:
        try:
            return job(options)
        except FreeChoiceError:
            assert not options.has_choices
            options = replace(options, has_choices=True)
        except TimelessLoopError as loop:
            assert not loop.steps <= options.pauses
            options = replace(options, pauses=options.pauses | loop.steps)


def with_vocabulary(
    source: Source, options: Options, diagnostics: Diagnostics, definitions: Sequence[Definition] = ()
) -> tuple[Translation, Vocabulary]:
    """With the names that properties can use, those of their own file included. Raises `ModelError`."""
    if isinstance(source, PrismFile):
        with diagnostics.at(Location(str(source.path))):
            translation, vocabulary = prism.translate(source, options, diagnostics, definitions)
        diagnostics.stop_on_errors()
    else:
        own = {definition.name for definition in definitions} & options.parameters.keys()
        settings = {name: value for name, value in options.parameters.items() if name not in own}
        found = translated(source, replace(options, parameters=settings, stores_all=True), diagnostics)
        diagnostics.stop_on_errors()
        assert found is not None
        translation, vocabulary = found, Identifiers(found).vocabulary()
        vocabulary.names.settings |= {name: options.parameters[name] for name in own}
    vocabulary.names.define(definitions)
    for label in (definition for definition in definitions if definition.keyword == "label"):
        with diagnostics.at(label.location):
            vocabulary.names.add_label(label)
    return translation, vocabulary
