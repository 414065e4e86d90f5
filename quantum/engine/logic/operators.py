"""The measures behind the temporal operators. Each result is accurate in the wanted states, and only in those."""

from __future__ import annotations

import math

import numpy as np

from quantum.engine.kernels import Flags, Floats
from quantum.engine.logic.model import Model
from quantum.engine.logic.values import Values, exactly
from quantum.engine.numerics import optimum, stepping, transient, unbounded
from quantum.engine.numerics.graph import blocks, reached
from quantum.engine.numerics.matrix import Estimate
from quantum.engine.numerics.question import Question
from quantum.errors import ModelError
from quantum.network.model import Kind


class Operators:
    def __init__(self, model: Model, wanted: Flags, maximise: bool, methods: dict[str, None]) -> None:
        self._model, self._wanted, self._maximise, self._methods = model, wanted & model.is_state, maximise, methods

    def _noted(self, estimate: Estimate) -> Estimate:
        self._methods[estimate.method] = None
        return estimate

    def _known(self, values: Floats | Flags | None = None) -> Values:
        values = np.zeros(self._model.size) if values is None else values
        return Values(values.astype(np.float64), values.astype(np.float64))

    def _met(self, states: Flags) -> Flags:
        """Those of the states that a run within them can come to from a wanted one."""
        return reached(self._model.graph, self._wanted & states, states)

    def next(self, goal: Flags, start: float, end: float) -> Values:
        result = self._stepped(self._model.is_state, exactly(goal), np.zeros(len(goal)), 1)
        if (start, end) == (0, math.inf):
            return result
        rates, is_possible = self._model.chain.exit_rates, (result.upper > 0) & (start < end)
        in_time = np.exp(-rates * start) * -np.expm1(-rates * (end - start))
        return (
            Values(result.lower * in_time, result.upper * in_time)
            .widened(is_possible, 1e-12, 1e-300)
            .strictly_between(is_possible)
        )

    def bounded(self, moving: Flags, final: Values, stopped: Flags, time: float) -> Values:
        """The probability `final` after the time, or else `stopped` on meeting a state that does not move."""
        model, moving = self._model, moving & self._model.is_state
        if model.kind is not Kind.CTMC:
            return self._stepped(moving, final, stopped.astype(np.float64), int(time))
        if time == 0:
            return final.as_numbers()
        values = np.where(moving, final.middle, stopped)
        is_open = moving & model.leading_to(values > 0, moving) & model.leading_to(values < 1, moving)
        result = self._known(np.where(is_open, 0, values))
        self._propagate(result, is_open, (model.graph @ result.lower) * is_open, time, is_integral=True)
        self._propagate(result, is_open, values * is_open, time, is_integral=False)
        return result.widened(is_open, *final.errors()).strictly_between(is_open)

    def _stepped(self, moving: Flags, final: Values, stopped: Floats, steps: int) -> Values:
        model, ends = self._model, final.middle
        estimate = self._noted(
            stepping.after_steps(
                model.choices, moving, ends, stopped, steps, is_probability=True, maximise=self._maximise
            )
        )
        result = self._known()
        result.add(slice(None), estimate)
        result.widened(model.is_state, *final.errors())
        is_zero, is_one = estimate.values == 0, estimate.values == 1
        if estimate.method == stepping.STEP_BY_STEP:
            result.strictly_between(model.is_state)
        else:
            values = np.where(moving, ends, stopped)
            is_zero = ~model.leading_to((values > 0) | (ends > 0), moving) | (~moving & is_zero)
            is_one = ~model.leading_to((values < 1) | (ends < 1), moving) | (~moving & is_one)
        for side in (result.lower, result.upper):
            side[is_zero], side[is_one | (side > 1)] = 0, 1
        return result

    def _propagate(self, result: Values, inside: Flags, vector: Floats, time: float, *, is_integral: bool) -> None:
        if not vector.any():
            return
        states = np.flatnonzero(self._met(self._model.leading_to(vector > 0, inside)))
        if len(states):
            wanted, scale = np.flatnonzero(self._wanted[states]), float(vector[states].max())
            question = Question(
                system=self._model.graph.among(states), vector=vector[states] / scale, time=time,
                is_integral=is_integral, observe=lambda values: values[wanted],
            )  # fmt: skip
            result.add(states, self._noted(transient.solve(question)), scale)

    def _gather(self, result: Values, inside: Flags, source: Floats, ceiling: float = math.inf) -> None:
        """Add the source that comes before `inside` is left."""
        states = np.flatnonzero(self._met(self._model.leading_to(inside & (source > 0), inside)))
        if len(states):
            system = self._model.graph.among(states)
            result.add(
                states, self._noted(unbounded.until_leaving(system, source[states], self._wanted[states], ceiling))
            )

    def eventually(self, moving: Flags, goal: Flags, *, staying: bool) -> Values:
        """The probability of leaving the moving states for the goal or, if `staying` counts, of never leaving them."""
        model, moving = self._model, moving & self._model.is_state
        if model.kind is Kind.MDP:
            best = optimum.Optimum(model.choices, moving, goal, staying=staying, maximise=self._maximise)
            result, is_open = self._known(), ~best.is_zero & ~best.is_one
            if moving.any():
                result.add(moving, self._noted(best.probabilities(self._wanted)))
            result.lower[~is_open] = result.upper[~is_open] = best.is_one[~is_open]
            return result.strictly_between(is_open)
        if staying:
            goal = goal | (moving & ~model.leading_to(~moving, moving))
        can_win = model.leading_to(goal, moving)
        can_lose = model.leading_to(~can_win, moving & ~goal)
        result, is_open = self._known(~can_lose), can_win & can_lose
        self._gather(result, is_open, model.graph @ ~can_lose, 1.0)
        return result.strictly_between(is_open)

    def reward_until(self, goal: Flags, gains: Floats) -> Values:
        """The expected reward until the goal, which is infinite where the goal may never come."""
        model = self._model
        moving = ~goal & model.is_state
        if model.kind is Kind.MDP:
            finite = optimum.Optimum(model.choices, moving, goal, staying=False, maximise=not self._maximise).is_one
        else:
            finite = ~model.leading_to(~model.leading_to(goal, moving), moving)
        result, moving = self._known(np.where(finite, 0, np.inf)), moving & finite
        if model.kind is not Kind.MDP:
            self._gather(result, moving, gains)
        elif moving.any():
            solved = optimum.reward_until(model.choices, moving, finite, gains, self._wanted, self._maximise)
            result.add(moving, self._noted(solved))
        return result

    def reward_within(self, time: float, gains: Floats | None = None, final: Floats | None = None) -> Values:
        """The gains up to the time, or the final reward at it."""
        model, result = self._model, self._known()
        if model.kind is not Kind.CTMC:
            ends = np.zeros(model.size) if final is None else final
            stepped = stepping.after_steps(
                model.choices, model.is_state, ends, ends, int(time), gains=gains, maximise=self._maximise
            )
            result.add(slice(None), self._noted(stepped))
        elif time == 0:
            return self._known(final)
        else:
            for vector in (gains, final):
                if vector is not None:
                    self._propagate(result, model.is_state, vector * model.is_state, time, is_integral=vector is gains)
        return result

    def total_reward(self, gains: Floats) -> Values:
        model = self._model
        if model.kind is Kind.MDP:
            raise ModelError("the total reward, C with no bound, is not supported on an MDP")
        closed, result = blocks(model.graph).closed(), self._known()
        endless = model.leading_to(closed & (gains > 0), model.is_state)
        result.lower[endless] = result.upper[endless] = np.inf
        self._gather(result, model.is_state & ~closed & ~endless, gains)
        return result

    def long_run(self, gains: Floats, *, is_probability: bool = False) -> Values:
        model = self._model
        if model.kind is Kind.MDP:
            raise ModelError("the long-run operator S is not supported on an MDP")
        parts, result = blocks(model.graph), self._known()
        closed = parts.closed()
        states = np.flatnonzero(closed)
        states = states[np.argsort(parts.of_state[states], kind="stable")]
        firsts = np.flatnonzero(np.diff(parts.of_state[states], prepend=-1))
        sizes = np.diff(firsts, append=len(states))
        least, most = np.minimum.reduceat(gains[states], firsts), np.maximum.reduceat(gains[states], firsts)
        is_mixed = least < most
        result.lower[states] = result.upper[states] = np.repeat(least * ~is_mixed, sizes)
        if is_mixed.any():
            mixed, sizes = states[np.repeat(is_mixed, sizes)], sizes[is_mixed]
            solved = self._noted(unbounded.long_run(model.graph.among(mixed), gains[mixed], np.cumsum(sizes) - sizes))
            errors = np.repeat(np.broadcast_to(solved.relative_error, len(sizes)), sizes)
            result.add(mixed, Estimate(np.repeat(solved.values, sizes), solved.method, errors, solved.absolute_error))

        passing = ~closed & model.is_state
        if len(firsts) == 1:
            result.lower[passing], result.upper[passing] = result.lower[states[0]], result.upper[states[0]]
        else:
            ends, errors_at_end = result.middle, result.errors()
            self._gather(result, passing, model.graph @ ends, float(ends.max()))
            result.widened(passing & (result.upper > 0), *errors_at_end)
        if is_probability:
            can_lose = model.leading_to(closed & (gains == 0), model.is_state)
            result.strictly_between(can_lose & model.leading_to(closed & (gains > 0), model.is_state))
            result.lower[~can_lose] = result.upper[~can_lose] = 1
        return result
