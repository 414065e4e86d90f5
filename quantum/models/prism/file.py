"""A PRISM file, from its bytes to what the analysis needs."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from quantum import files
from quantum.errors import Diagnostics, Location, ModelError, suggestion
from quantum.expressions.tree import Constant, Expression
from quantum.models.prism.reader import build
from quantum.network.model import Hazard, Kind
from quantum.network.translation import Options, Translation, defined_hazard
from quantum.prism_language.declarations import Declarations, Definition, parse_model
from quantum.prism_language.names import BOOL, DOUBLE, Names
from quantum.prism_language.properties import Vocabulary
from quantum.prism_language.property_syntax import PropertyParser
from quantum.prism_language.syntax import tokens

SUFFIXES = (".prism", ".pm", ".sm", ".nm")

_HAZARD = Location(element="--hazard")


@dataclass(frozen=True)
class PrismFile:
    path: Path
    data: bytes
    declarations: Declarations

    @property
    def checksum(self) -> str:
        return hashlib.sha256(self.data).hexdigest()

    @property
    def inputs(self) -> tuple[Path, ...]:
        return (self.path,)


def read_prism(path: Path) -> PrismFile | None:
    """The parsed PRISM file, or None if the file is of another kind."""
    if files.beginning(path).startswith(("<", "PK\x03\x04")):
        return None
    data = files.read_bytes(path, limit=files.MAX_TEXT_BYTES)
    text = files.decoded(data)
    if path.suffix.lower() not in SUFFIXES and not re.search(r"\bendmodule\b", text):
        return None
    declarations = parse_model(text, str(path))
    if not declarations.modules:
        raise ModelError("the file has no module", Location(str(path)))
    return PrismFile(path, data, declarations)


def outline(file: PrismFile) -> dict[str, Any]:
    """A summary of what the file declares. It needs no values for the constants."""
    found = file.declarations
    named = {
        kind: [definition for definition in found.definitions if definition.keyword == kind]
        for kind in ("constant", "formula", "label")
    }
    return {
        "format_version": 1,
        "model": file.path.name,
        "tool": "PRISM",
        "model_type": str(found.kind or Kind.MDP),
        "counts": {"modules": len(found.modules), "labels": len(named["label"]), "rewards": len(found.rewards)},
        "modules": [module.name for module in found.modules],
        **{f"{kind}s": [definition.name for definition in definitions] for kind, definitions in named.items()},
        "undefined_constants": [definition.name for definition in named["constant"] if definition.value is None],
        "rewards": [name for name, _ in found.rewards],
        "warnings": [],
    }


def translate(
    file: PrismFile, options: Options, diagnostics: Diagnostics, more: Sequence[Definition] = ()
) -> tuple[Translation, Vocabulary]:
    """The network, and what properties can name. `more` has a properties file's constants, which `--set` can name."""
    if options.shapes_delays:
        raise ModelError("--phases and --untimed-rate apply to UML models only")
    if files.is_in_code_page(file.data) and any(
        files.looks_garbled(token.text) for token in tokens(files.decoded(file.data))
    ):
        diagnostics.warn(files.GUESSED, Location(str(file.path)))
    names = Names(options.parameters)
    names.check_settings([*file.declarations.definitions, *more])
    model = build(file.declarations, names, diagnostics, all_are_basic=options.events == "all")
    kind, time = model.network.kind, 0.0
    if options.time is not None:
        with diagnostics.at(Location(element="--time")):
            time = float(names.number(_parsed(options.time), DOUBLE))
            if time < 0 or (kind is not Kind.CTMC and time % 1):
                raise ModelError(f"the time {time:g} is {'negative' if time < 0 else 'no whole number of steps'}")
    assumptions = []
    if len(names.labels) > 1 and not options.hazards:
        assumptions.append("Every label is a hazard. Choose among them with --hazard.")
    if options.events != "all":
        assumptions.append("Action labels are the basic events. '--events all' adds the commands that have none.")
    translation = Translation(
        network=model.network,
        hazards=list(_hazards(file, names, options.hazards, diagnostics)),
        time=time,
        has_time=options.time is not None,
        time_unit="time units" if kind is Kind.CTMC else "steps",
        events=options.events or "failures",
        components=dict.fromkeys(model.modules, ""),
        parameters={
            name: float(typed.value.value) if isinstance(typed.value.value, float) else typed.value.value
            for name, typed in names.known.items()
            if isinstance(typed.value, Constant)
        },
        assumptions=tuple(assumptions),
        is_qualitative=options.is_qualitative,
    )
    return translation, Vocabulary(kind, names, model.rewards)


def _parsed(text: str) -> Expression:
    parser = PropertyParser(text, Location())
    expression = parser.expression()
    if parser.token.kind != "end":
        raise parser.unexpected("the end of the expression (a PRISM model has no units)")
    return expression


def _hazards(file: PrismFile, names: Names, requests: Sequence[str], diagnostics: Diagnostics) -> Iterator[Hazard]:
    places = {
        definition.name: definition.location
        for definition in file.declarations.definitions
        if definition.keyword == "label"
    }
    taken = set()
    for request in dict.fromkeys([written.strip() for written in requests] or names.labels):
        with diagnostics.at(_HAZARD):
            name, text = request.strip('"'), request
            if name in names.labels and request in (name, f'"{name}"'):
                condition = names.labels[name]
            else:
                # In `x=2`, x is no new name.
                given = defined_hazard(request)
                if given and not (given[0] in names.known and _is_condition(names, request)):
                    name, text = given
                elif re.fullmatch(r'[\w" -]*', request) and name not in (*names.known, *names.definitions):
                    raise ModelError(f"unknown hazard '{name}'{suggestion(name, names.labels)}")
                condition = names.typed(_parsed(text), BOOL)
            if name in taken:
                raise ModelError(f"two hazards are named '{name}'; rename one")
            taken.add(name)
            yield Hazard(name, condition, None, places.get(name, _HAZARD))


def _is_condition(names: Names, text: str) -> bool:
    try:
        return names.bind(_parsed(text), {}).type == BOOL
    except ModelError:
        return False
