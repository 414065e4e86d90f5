"""An explored model in the form that formulas are checked on."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from quantum.engine.kernels import Flags, Floats
from quantum.engine.markov.chain import START
from quantum.engine.markov.explorer import StateSpace
from quantum.engine.markov.program import Layout, Program
from quantum.engine.numerics.choices import Choices
from quantum.engine.numerics.graph import reached
from quantum.engine.numerics.matrix import Matrix
from quantum.errors import NOWHERE, Location, ModelError
from quantum.expressions.tree import Constant, Expression, choice
from quantum.network.model import Kind, Network, Reward


class Model:
    """A state space, which must have been explored with its self-loops.

    Row 0 stays the initial distribution, and is no state.
    """

    def __init__(self, network: Network, space: StateSpace) -> None:
        self.network, self.kind, self._states = network, network.kind, space.states
        self.size = space.chain.size
        self.is_state = np.arange(self.size) != START
        self.deadlocks: Flags = np.diff(space.chain.starts) == 0
        self.chain = space.chain.closed(self.kind)
        self.graph = self.chain.graph
        first = slice(self.graph.starts[1])
        self.initial = np.bincount(self.graph.columns[first], self.graph.values[first], self.size).astype(np.float64)

    @cached_property
    def choices(self) -> Choices:
        """The choices of each state. In continuous time they are those of the jump chain."""
        chain = self.chain
        if self.kind is Kind.CTMC:
            return Choices(np.arange(self.size + 1), Matrix(chain.starts, chain.targets, chain.jump_chances))
        return chain.choices()

    @cached_property
    def _backwards(self) -> Matrix:
        return self.graph.transposed(with_values=False)

    def leading_to(self, goals: Flags, through: Flags) -> Flags:
        """The goals, and the states of `through` from which one can be reached within it."""
        return reached(self._backwards, goals, through)

    def values(self, expression: Expression, location: Location = NOWHERE) -> Floats:
        if isinstance(expression, Constant):
            return np.full(self.size, float(expression.value))
        values = Program(Network(self.network.variables, (), ()), [expression]).values(0, self._states)
        values[START] = 0
        if np.isnan(values).any():
            state = self.describe(int(np.isnan(values).argmax()))
            fault = "an expression has no finite value, as after a division by zero, or an integer reaches 2^53"
            raise ModelError(f"{fault}, in {state}", location)
        return values

    def describe(self, state: int) -> str:
        layout = Layout(self.network.variables)
        stored = (variable for variable in self.network.variables if not variable.transient)
        shown = (f"{variable.name}={variable.show(layout.value(variable, self._states[state]))}" for variable in stored)
        return f"({', '.join(shown)})"

    def first_of(self, states: Flags) -> int:
        """The first of the states, in the order of the variables' values."""
        candidates, layout = np.flatnonzero(states), Layout(self.network.variables)
        for variable in (variable for variable in self.network.variables if not variable.transient):
            values = layout.column(variable, self._states[candidates])
            candidates = candidates[values == values.min()]
        return int(candidates[0])

    def _reward(self, reward: Reward) -> Floats:
        values = self.values(choice(reward.guard, reward.value, Constant(0)), reward.location)
        if values.min() < 0:
            raise ModelError("negative rewards are not supported", reward.location)
        return values

    def state_rewards(self, rewards: Sequence[Reward]) -> Floats:
        return sum((self._reward(reward) for reward in rewards if reward.action is None), np.zeros(self.size))

    def gains(self, rewards: Sequence[Reward]) -> Floats:
        """The reward for each choice and step or, in continuous time, for each state and unit of time."""
        chain, gains = self.chain, self.state_rewards(rewards)
        rows, owners = self.graph, np.arange(self.size, dtype=np.int32)
        if self.kind is Kind.MDP:
            rows, owners = self.choices.rows, self.choices.owners
        gains = gains[owners]
        for reward in rewards:
            if reward.action is not None:
                labels = (chain.labels[label] for label in range(len(chain.labels)))
                has_it = np.array([any(event.action == reward.action for event in events) for events in labels])
                taken = Matrix(rows.starts, rows.columns, rows.values * has_it[chain.edge_labels]) @ self.is_state
                gains += taken * self._reward(reward)[owners]
        gains[START] = 0
        return gains
