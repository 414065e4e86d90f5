"""The formulas that a partial exploration can answer: a CTMC's until within a time, on plain conditions."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from quantum.engine.logic.values import Values, combined, exactly
from quantum.engine.markov import partial
from quantum.engine.markov.chain import Chain
from quantum.expressions.tree import Constant, all_of
from quantum.network.formulas import Atom, Compound, Formula, Property, Until
from quantum.network.model import Hazard, Kind, Network
from quantum.results.properties import PropertyResult


def _until(formula: Formula) -> Until | None:
    match formula:
        case Compound("<" | "<=" | ">" | ">=", (Until() as inner, Atom(Constant()))):
            return _until(inner)
        case Until(Atom(), Atom(), start=0, is_weak=False, excludes_now=False) if math.isfinite(formula.end):
            return formula
    return None


def can_bound(network: Network, formula: Formula) -> bool:
    return network.kind is Kind.CTMC and network.initial is None and _until(formula) is not None


def bound(
    network: Network, query: Property, components: Sequence[str], precision: float, max_states: int
) -> tuple[PropertyResult, Chain | None]:
    """The bounded value of a property, and the part of the chain that was explored, unless the model came apart."""
    until = _until(query.formula)
    assert until is not None
    assert isinstance(until.invariant, Atom)
    assert isinstance(until.goal, Atom)
    timed = tuple(
        replace(command, guard=all_of(command.guard, until.invariant.expression)) for command in network.timed
    )
    question = replace(network, timed=timed, watches=()), Hazard(query.text, until.goal.expression), until.end
    chain = None
    if reduced := partial.by_reduction(*question, components, precision, max_states):
        bounds, method = reduced
    else:
        part = partial.refine(*question, precision, max_states)
        bounds, method, chain = part.bounds, part.method, part.space.chain
    match query.formula:
        case Compound(relation, (_, Atom(Constant(threshold)))):
            holds = combined(relation, [Values(*np.array(bounds)[:, None]), exactly(np.array([threshold]))])
            return PropertyResult(query.text, holds.verdict(), None, method, query.name), chain
    return PropertyResult(query.text, partial.reported(bounds, precision), bounds, method, query.name), chain
