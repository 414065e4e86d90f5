"""Takes properties through the pipeline."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from quantum import files, progress
from quantum.engine.logic import checker, large
from quantum.engine.logic.model import Model
from quantum.engine.markov import partial
from quantum.engine.markov.explorer import Limits, TooLargeError, explore, explore_at_most
from quantum.errors import Diagnostics, Location, ModelError, quoted
from quantum.expressions.tree import TRUE, Expression
from quantum.jobs.open_hazards import bounded, examined, part_for, refuse_open
from quantum.models.source import Source
from quantum.network.formulas import Atom, Formula, Property, Until, expressions_of
from quantum.network.model import Hazard, Kind
from quantum.network.openness import closed, open_items
from quantum.network.slicing import Slicer
from quantum.network.translation import Options, Translation
from quantum.prism_language.property_syntax import parse_properties
from quantum.prism_language.references import written_out
from quantum.results.phrases import qualifications
from quantum.results.properties import CheckResults, PropertyResult

ACCURACY = 2e-6
"""The widest bounds, relative to the value, that need no warning."""

_STATES_FOR_WARNINGS, _EDGES_FOR_WARNINGS = 20_000, 1_000_000


def check(source: Source, options: Options, texts: Sequence[str], file: Path | None, limits: Limits) -> CheckResults:
    diagnostics, definitions, written = Diagnostics(), [], []
    given = [(files.decoded(files.read_bytes(file, limit=files.MAX_TEXT_BYTES)), Location(str(file)))] if file else []
    for text, origin in [*given, *((text, Location(element=f"--property {quoted(text)}")) for text in texts)]:
        with diagnostics.at(origin):
            defined, found = parse_properties(text, origin)
            if not found:
                raise ModelError("there is no property in it")
            definitions += defined
            written += found
    if not (written or diagnostics.errors):
        raise ModelError("give a property with --property, or a file of them with --properties")
    diagnostics.stop_on_errors()
    translation, vocabulary = source.with_vocabulary(options, diagnostics, definitions)
    vocabulary.names.define(definitions)
    for label in (definition for definition in definitions if definition.keyword == "label"):
        with diagnostics.at(label.location):
            vocabulary.names.add_label(label)
    properties = []
    for parsed in written:
        with diagnostics.at(parsed.location):
            tree = written_out(parsed, written, vocabulary.names.labels)
            properties.append(Property(parsed.text, vocabulary.formula(tree), parsed.name, parsed.location))
    diagnostics.stop_on_errors()
    try:
        return evaluate(source.path, translation, properties, limits, diagnostics)
    except ModelError as error:
        raise error.located(Location(str(source.path))) from None


def evaluate(
    path: Path, translation: Translation, properties: Sequence[Property], limits: Limits, diagnostics: Diagnostics
) -> CheckResults:
    if translation.design and translation.design.has_safety_file and open_items(translation.network):
        return _of_open_design(path, translation, properties, limits, diagnostics)
    network, results, sizes = translation.network, [], [(0, 0)]
    model, too_large = None, ""
    try:
        space = explore(network, (), limits.states, keep_loops=True, may_give_up=_can_bound(translation, properties))
        diagnostics.warnings.update(dict.fromkeys(space.warnings))
        model = Model(network, space)
        sizes.append((space.chain.state_count, space.chain.transition_count))
        del space
        if network.kind is not Kind.CTMC and (count := int(np.count_nonzero(model.deadlocks))):
            state = model.describe(int(model.deadlocks.argmax()))
            diagnostics.warn(
                f"in {count:,} of the states no command is enabled, so they stay as they are; one is {state}",
                Location(str(path)),
            )
    except TooLargeError as error:
        too_large = str(error)
        if network.immediate or network.watches:  # the reductions below do not report what their runs show
            first, _ = explore_at_most(network, (), min(limits.states, _STATES_FOR_WARNINGS), _EDGES_FOR_WARNINGS)
            diagnostics.warnings.update(dict.fromkeys(first.warnings))
    for asked in properties:
        progress.status(f"Checking {asked.text}")
        with diagnostics.at(replace(asked.location, file=asked.location.file or str(path))):
            if model is not None:
                results.append(_in_full(model, translation, asked, limits))
            elif _can_bound(translation, [asked]):
                result, chain = large.bound(
                    network, asked, list(translation.components), limits.precision, limits.states
                )
                results.append(result)
                sizes.append((chain.state_count - 1, chain.transition_count) if chain else (0, 0))
            else:
                raise ModelError(
                    f"{too_large}. Only F<=t and U<=t on a CTMC are answered from a part of it; try --max-states"
                )
            _warn(results[-1], ACCURACY if model else limits.precision, asked.location, diagnostics)
    diagnostics.stop_on_errors()
    if model is None:
        diagnostics.warn(f"{too_large}, so each value is known within its bounds only", Location(str(path)))
    return CheckResults(
        model=path.name, kind=str(network.kind), states=max(sizes)[0], transitions=max(sizes)[1],
        is_complete=model is not None, results=tuple(results), warnings=tuple(diagnostics.warnings),
    )  # fmt: skip


def _of_open_design(
    path: Path, translation: Translation, properties: Sequence[Property], limits: Limits, diagnostics: Diagnostics
) -> CheckResults:
    """Each property is checked in the part that bears on it. Reaching a condition in time can get an upper bound."""
    slicer, results, sizes = Slicer(translation.network), [], [(0, 0)]
    for asked in properties:
        with diagnostics.at(asked.location):
            if (goal := _timed_goal(asked.formula)) is None:
                read = expressions_of(asked.formula, translation.network.variables)
                part, items = part_for(translation.network, read, limits)
                refuse_open(items, "this property", "ask for P=? [ F<=t ... ], which gets an upper bound")
                network = closed(part)
            elif (
                question := examined(slicer, Hazard(asked.text, goal[0], location=asked.location), limits)
            ).depends_on:
                bound, size = bounded(question, replace(translation, time=goal[1]), limits, diagnostics)
                results.append(PropertyResult(asked.text, bound.probability, bound.bounds, bound.method, asked.name))
                diagnostics.warn(" ".join(qualifications(bound)), asked.location)
                sizes.append(size)
                continue
            else:
                network = question.closed_network
            checked = evaluate(path, replace(translation, network=network), [asked], limits, diagnostics)
            results += checked.results
            sizes.append((checked.states, checked.transitions))
    diagnostics.stop_on_errors()
    return CheckResults(
        model=path.name, kind=str(Kind.CTMC), states=max(sizes)[0], transitions=max(sizes)[1], is_complete=True,
        results=tuple(results), warnings=tuple(diagnostics.warnings),
    )  # fmt: skip


def _timed_goal(formula: Formula) -> tuple[Expression, float] | None:
    """The condition and the time of a formula of the form `P=? [ F<=t condition ]`."""
    match formula:
        case Until(Atom(invariant), Atom(goal), start=0, is_weak=False) if invariant == TRUE and formula.end < math.inf:
            return goal, formula.end
    return None


def _in_full(model: Model, translation: Translation, asked: Property, limits: Limits) -> PropertyResult:
    def from_a_part(precision: float) -> tuple[PropertyResult, partial.Bounds]:
        result, _ = large.bound(translation.network, asked, list(translation.components), precision, limits.states)
        return result, result.bounds or (float(result.value is not None), 1.0)

    if not _can_bound(translation, [asked]):
        return checker.check(model, asked)
    return partial.unless_stiff(lambda: checker.check(model, asked), from_a_part, limits.precision)


def _can_bound(translation: Translation, properties: Sequence[Property]) -> bool:
    return all(large.can_bound(translation.network, asked.formula) for asked in properties)


def _warn(result: PropertyResult, accuracy: float, location: Location, diagnostics: Diagnostics) -> None:
    if result.value is None:
        diagnostics.warn(
            "undecided: a threshold lies within the error bounds of its value, or the random start decides", location
        )
    elif result.bounds is not None:
        lower, upper = result.bounds
        if lower != upper and not upper - lower <= accuracy * min(abs(lower), abs(upper)):
            diagnostics.warn(f"the value is known only to lie between {lower:.6e} and {upper:.6e}", location)
