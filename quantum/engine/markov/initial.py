"""The states in which a condition holds, for networks that give their initial states that way."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from quantum.engine.kernels import Ints
from quantum.engine.markov.program import Layout, Program
from quantum.errors import ModelError
from quantum.expressions.tree import conjuncts, ranges_in, variables_in
from quantum.network.model import Network, put

_MAX_CANDIDATES = 20_000_000


def initial_states(network: Network) -> Ints:
    """The packed initial states. Variables are added one by one, and a conjunct is applied once it has all it reads."""
    assert network.initial is not None
    ranges, rest = ranges_in(network.initial)
    terms = conjuncts(rest)
    program = Program(Network(network.variables, (), ()), terms)
    missing = {index: set(variables_in(term)) for index, term in enumerate(terms)}
    rows = np.zeros((1, program.layout.state_words), np.int64)
    for variable in dict.fromkeys([*variables_in(rest), *network.variables]):
        lower, upper = ranges.get(variable, (variable.lower, variable.upper))
        if len(rows) * (upper - lower + 1) > _MAX_CANDIDATES:
            raise ModelError("the init block leaves too many states to try; narrow the variables' ranges in it")
        field, values = program.layout.fields[variable], np.arange(lower, upper + 1) - variable.lower
        count, rows = len(rows), np.repeat(rows, len(values), axis=0)
        rows[:, field.word] |= np.tile(values << field.shift, count)
        for index in list(missing):
            missing[index].discard(variable)
            if not missing[index]:
                del missing[index]
                holds = program.values(index, rows)
                if np.isnan(holds).any():
                    raise ModelError("the init block has no finite value in some state, as after a division by zero")
                rows = rows[holds != 0]
    if not len(rows):
        raise ModelError("no state satisfies the init block")
    return rows


def with_start(network: Network) -> Network:
    """The network with its first initial state as a start, after which immediate commands can run."""
    if network.initial is None:
        return network
    layout, state = Layout(network.variables), initial_states(network)[0]
    start = tuple(
        statement for variable in network.variables for statement in put(variable, layout.value(variable, state))
    )
    return replace(network, start=start, initial=None)
