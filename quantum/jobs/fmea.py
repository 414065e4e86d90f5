"""The probabilistic FMEA: each hazard is solved again with each failure mode injected, removed and a little rarer."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from quantum import progress
from quantum.engine import effort
from quantum.engine.causes.basic_events import summarised
from quantum.engine.markov import partial
from quantum.engine.markov.explorer import EndlessError, Limits, TooLargeError, explore
from quantum.engine.markov.transient import reaching
from quantum.engine.numerics.transient import TooStiffError
from quantum.errors import FreeChoiceError, ModelError
from quantum.network.independence import independent_parts
from quantum.network.model import Hazard, Kind, Network
from quantum.network.translation import Translation
from quantum.network.variation import UndecidedError, Variation, failure_modes
from quantum.results.fmea import Effect, FailureMode, Figure, resolved
from quantum.results.hazards import HazardResult

BUDGET = 24.0
"""Nominal seconds for the FMEA that comes with a report."""

_LEAST_ALLOWANCE = 0.2
_ENOUGH_EXPLAINED = 0.9
_ESTIMATE = "estimated from the causes' shares"
_TOO_LARGE = "--fmea computes what is left out"
_NOT_LASTING = "it does not last, so it cannot be held"
_UNDECIDED = "it has no rate or probability of its own to change"


def fmea(
    translation: Translation, results: Sequence[HazardResult], limits: Limits, budget: float, has_phases: bool
) -> tuple[FailureMode, ...]:
    networks = (translation.network, *(network for network, _ in translation.late.values()))
    modes = [*{name: summarised(events) for own in networks for name, events in failure_modes(own).items()}.values()]
    # The phases of an after() are several commands, of which only the last is known to be the failure's.
    fixed = [own.name for own in modes if has_phases and not (own.rates or own.probabilities)]
    columns = []
    for hazard, result in zip(translation.hazards, results, strict=True):
        orders = {name: len(own) for own in sorted(result.cut_sets, key=len, reverse=True) for name in own}
        effects = {own.name: Effect(hazard.name, orders.get(own.name)) for own in modes}
        if not translation.is_qualitative:
            effects |= {name: replace(effects[name], note=_UNDECIDED) for name in fixed}
            with effort.metered(budget / len(results)) as meter:
                effects = _Study(translation, hazard, result, limits, meter).filled(effects)
        columns.append(effects)
    known = not translation.is_qualitative
    return tuple(
        FailureMode(
            own.name, own.component, own.rates * known, own.probabilities * known,
            tuple(effects[own.name] for effects in columns),
        )
        for own in modes
    )  # fmt: skip


def _share_of(mode: str, result: HazardResult) -> float:
    """The probability of the hazard states that no cause explains without the mode."""
    needs = [mode in cause.events for cause in result.causes]
    shares = [cause.probability for cause in result.causes if mode in cause.events]
    return math.fsum(shares + [both.probability for both in result.combinations if all(needs[i] for i in both.causes)])


def _slope(base: Figure | None, rarer: Figure | None, step: float) -> float | None:
    if not (base and rarer and base.is_narrow and rarer.is_narrow and base.value and rarer.value):
        return None
    noise = (base.width / base.value + rarer.width / rarer.value) / 4 / step
    return resolved((1 - rarer.value / base.value) / step, noise)


@dataclass
class _Part:
    """The hazard holds as soon as that of one part does, and the parts are independent."""

    network: Network
    hazard: Hazard
    figure: Figure | None = None
    cost: float = math.inf
    """Of solving it in full."""

    @cached_property
    def modes(self) -> dict[str, int]:
        return {name: len(events) for name, events in failure_modes(self.network).items()}


class _Study:
    """Of one hazard. What the budget cannot pay for in full is bounded, then estimated, then left out."""

    def __init__(
        self, translation: Translation, hazard: Hazard, result: HazardResult, limits: Limits, meter: effort.Meter
    ) -> None:
        self._result, self._limits, self._meter, self._components = result, limits, meter, list(translation.components)
        network, hazard, self._time = translation.question(hazard)
        self._can_bound = network.kind is Kind.CTMC and network.initial is None
        self._least, whole = _LEAST_ALLOWANCE, _Part(network, hazard)
        split = independent_parts(network, hazard.condition) if self._can_bound else []
        parts = [_Part(own, replace(hazard, condition=condition)) for own, condition in split]
        is_clean = all(count == whole.modes[name] for part in parts for name, count in part.modes.items())
        self._parts = parts if parts and is_clean else [whole]

    def filled(self, effects: dict[str, Effect]) -> dict[str, Effect]:
        result, meter = self._result, self._meter
        self._solve_parts()
        part_of = {name: part for part in self._parts for name in part.modes}
        same = Figure.between(result.bounds, result.method)
        effects = effects | {
            name: replace(own, injected=same, held=same, removed=same, sensitivity=0.0, note="")
            for name, own in effects.items()
            if name not in part_of
        }
        shares = {name: _share_of(name, result) for name in part_of if not effects[name].note}
        waiting = sorted(shares, key=lambda name: -shares[name])
        explained = math.fsum(own.probability for own in result.causes) + math.fsum(
            own.probability for own in result.combinations
        )
        is_affordable = 4 * math.fsum(part_of[name].cost for name in waiting) <= meter.left
        for done, name in enumerate(waiting):
            progress.status(f"FMEA of {result.name}: failure mode {done + 1:,} of {len(waiting):,}")
            estimate = replace(
                effects[name],
                removed=Figure(result.probability * round(1 - result.share(shares[name]), 9), None, _ESTIMATE),
                sensitivity=resolved(result.share(shares[name]), 1e-12) if result.probability else None,
            )
            if explained < _ENOUGH_EXPLAINED * result.probability:
                estimate = effects[name]
            allowance = meter.left if is_affordable else max(meter.left / (len(waiting) - done), self._least)
            effects[name] = self._varied(
                effects[name], name, part_of[name], allowance, None if is_affordable else estimate
            )
        return effects

    def _solve_parts(self) -> None:
        if len(self._parts) == 1:
            self._parts[0].figure = Figure.between(self._result.bounds, self._result.method)
            if self._result.exploration and self._meter.left < math.inf:
                return
        with suppress(effort.OverBudgetError, TooLargeError, TooStiffError), effort.metered(self._meter.left / 4):
            for part in self._parts:
                with effort.metered() as meter:
                    part.figure = self._solved(part.network, part.hazard, is_large=False)
                part.cost = meter.spent

    def _varied(self, effect: Effect, mode: str, part: _Part, allowance: float, estimate: Effect | None) -> Effect:
        if allowance > self._meter.left or any(other.figure is None for other in self._parts):
            return replace(estimate or effect, note=_TOO_LARGE)
        variation, notes, condition = Variation(part.network, mode), dict[str, None](), part.hazard.condition
        is_held = variation.has_delay and (estimate is None or allowance >= 3 * self._least)
        share = allowance / (1 + is_held)

        def attempt(change: Callable[[], Network], failure: str = "") -> Figure | None:
            try:
                with effort.metered(share):
                    return self._in_whole(part, self._solved(change(), part.hazard, is_large=part.cost > share))
            except UndecidedError:
                notes[_UNDECIDED] = None
            except effort.OverBudgetError:
                notes[_TOO_LARGE], self._least = None, 2 * share
            except FreeChoiceError:
                notes["the changed model meets a free choice"] = None
            except ModelError as error:
                reason = error.problems[0].message.partition(". Run:")[0]
                is_endless = isinstance(error, EndlessError)
                notes[failure if is_endless and failure else f"the changed model cannot be solved: {reason}"] = None
            return None

        injected = held = attempt(lambda: variation.injected(condition, is_held=False))
        if is_held:
            held = attempt(lambda: variation.injected(condition, is_held=True), _NOT_LASTING)
        elif variation.has_delay:
            held, notes[_TOO_LARGE] = None, None
        if estimate is None or _UNDECIDED in notes:
            base = self._in_whole(part, part.figure)
            # The change must stand out from the width of the bounds.
            step = 1e-3 if base and base.width <= 1e-6 * base.value else 0.1
            removed, rarer = attempt(lambda: variation.scaled(0)), attempt(lambda: variation.scaled(1 - step))
            effect = replace(effect, removed=removed, sensitivity=_slope(base, rarer, step))
        else:
            effect = estimate
            notes |= {} if estimate.removed else {_TOO_LARGE: None}
        return replace(effect, injected=injected, held=held, note="; ".join(notes))

    def _solved(self, network: Network, hazard: Hazard, is_large: bool) -> Figure:
        limits = self._limits
        if not self._can_bound:
            if is_large:
                raise effort.OverBudgetError
            space = explore(network, [hazard], limits.states, keep_loops=network.kind is not Kind.CTMC)
            chain = space.chain if network.kind is Kind.CTMC else space.chain.closed(network.kind)
            entry = reaching(chain, space.hazards[:, 0], self._time)
            return Figure(entry.total, entry.bounds, entry.method)
        if is_large:
            part = partial.refine(network, hazard, self._time, limits.precision, limits.states)
            bounds, method = part.bounds, part.method
        else:
            bounds, method = partial.bounds_of(network, hazard, self._time, self._components, limits)
        return Figure.between(bounds, method)

    def _in_whole(self, part: _Part, figure: Figure | None) -> Figure | None:
        """With the other parts as they are."""
        if figure is None or figure.bounds is None or len(self._parts) == 1:
            return figure
        others = [own.figure.bounds for own in self._parts if own is not part and own.figure and own.figure.bounds]
        bounds = partial.of_any([figure.bounds, *others])
        return Figure.between(bounds, f"independence, {figure.method}")
