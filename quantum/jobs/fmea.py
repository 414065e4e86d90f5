"""The probabilistic FMEA: each hazard is solved again with each failure mode injected, removed and a little rarer."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from quantum import progress
from quantum.engine import effort
from quantum.engine.causes.basic_events import summarised
from quantum.engine.markov import partial
from quantum.engine.markov.explorer import EndlessError, Limits, TooLargeError, explore
from quantum.engine.markov.initial import with_start
from quantum.engine.markov.transient import reaching
from quantum.engine.numerics.transient import TooStiffError
from quantum.engine.trees import upper_bound
from quantum.errors import FreeChoiceError, ModelError, TimelessLoopError
from quantum.network.independence import independent_parts
from quantum.network.model import Hazard, Kind, Network
from quantum.network.translation import Translation
from quantum.network.variation import UndecidedError, Variation, failure_modes
from quantum.results.fmea import Effect, FailureMode, Figure, resolved
from quantum.results.hazards import Combination, HazardResult

BUDGET = 24.0
"""Nominal seconds for the FMEA that comes with a report."""

_LEAST_ALLOWANCE = 0.2
_ENOUGH_EXPLAINED = 0.9
_STEPS = ((1e-3, 1e-3), (0.1, 0.02))
_ESTIMATE = "estimated from the causes' shares"
_TOO_LARGE = "--fmea computes what is left out"
_NOT_LASTING = "it does not last, so it cannot be held"
_UNDECIDED = "it has no rate or probability of its own to change"


def fmea(
    translation: Translation, results: Sequence[HazardResult], limits: Limits, budget: float, has_phases: bool
) -> tuple[FailureMode, ...]:
    networks = (translation.network, *(network for network, _ in translation.timing.late.values()))
    modes = [
        *{name: summarised(events) for network in networks for name, events in failure_modes(network).items()}.values()
    ]
    # The phases of an after() are several commands, of which only the last is known to be the failure's.
    fixed = [mode.name for mode in modes if has_phases and not (mode.rates or mode.probabilities)]
    columns = []
    for hazard, result in zip(translation.hazards, results, strict=True):
        orders = {name: len(cut_set) for cut_set in sorted(result.cut_sets, key=len, reverse=True) for name in cut_set}
        effects = {mode.name: Effect(hazard.name, orders.get(mode.name)) for mode in modes}
        if result.is_upper_bound:
            effects = {name: _from_the_bound(effect, name, result) for name, effect in effects.items()}
        elif not translation.is_qualitative:
            effects |= {name: replace(effects[name], note=_UNDECIDED) for name in fixed}
            with effort.metered(budget / len(results)) as meter:
                effects = _Study(translation, hazard, result, limits, meter).filled(effects)
        columns.append(effects)
    known = not translation.is_qualitative
    return tuple(
        FailureMode(
            mode.name, mode.component, mode.rates if known else (), mode.probabilities if known else (),
            tuple(effects[mode.name] for effects in columns),
        )
        for mode in modes
    )  # fmt: skip


def _from_the_bound(effect: Effect, mode: str, result: HazardResult) -> Effect:
    """In an open design each figure is the upper bound with the failure certain, or with it impossible."""

    def bound(chance: float) -> Figure:
        chances = {name: chance if name == mode else known for name, known in result.failure_bounds.items()}
        return Figure.between((0.0, upper_bound.bound_of(result, chances)), upper_bound.METHOD)

    certain = bound(1.0)
    return replace(
        effect, injected=certain, held=certain, removed=bound(0.0), note="upper bounds, as the design is open"
    )


def _shares(result: HazardResult) -> defaultdict[str, float]:
    """For each event, the probability of the hazard states that no cause explains without it."""
    shares: defaultdict[str, float] = defaultdict(float)
    alone = (Combination((index,), cause.probability) for index, cause in enumerate(result.causes))
    for combination in (*alone, *result.combinations):
        for name in set.intersection(*(set(result.causes[index].events) for index in combination.causes)):
            shares[name] += combination.probability
    return shares


def _estimated(effect: Effect, share: float, result: HazardResult) -> Effect:
    removed = Figure(result.probability * round(1 - result.share(share), 9), None, _ESTIMATE)
    return replace(
        effect, removed=removed, sensitivity=resolved(result.share(share), 1e-12) if result.probability else None
    )


def _or(figure: Figure, others: partial.Bounds | None) -> Figure:
    if others is None or figure.bounds is None:
        return figure
    return Figure.between(partial.of_any([figure.bounds, others]), f"independence, {figure.method}")


def _slope(base: Figure | None, scaled: Callable[[float], Figure | None]) -> float | None:
    """The sensitivity to a rate, from the smallest change of it that stands out from the width of the bounds."""
    if not (base and base.value):
        return None
    for step, most_noise in _STEPS:
        if base.width / base.value / 4 / step > most_noise:
            continue
        if (rarer := scaled(1 - step)) is None:
            return None
        if (noise := (base.width + rarer.width) / base.value / 4 / step) <= most_noise:
            return resolved((1 - rarer.value / base.value) / step, noise)
    return None


@dataclass
class _Part:
    """An independent part of a network. The whole hazard holds as soon as the hazard of one part does."""

    network: Network
    hazard: Hazard
    figure: Figure | None = None
    cost: float = math.inf
    """The nominal seconds that it takes to solve this part in full."""

    @cached_property
    def modes(self) -> dict[str, int]:
        return {name: len(events) for name, events in failure_modes(self.network).items()}


class _Study:
    """The FMEA of one hazard. What the budget cannot pay for in full is bounded, then estimated, then left out."""

    def __init__(
        self, translation: Translation, hazard: Hazard, result: HazardResult, limits: Limits, meter: effort.Meter
    ) -> None:
        self._result, self._limits, self._meter, self._components = result, limits, meter, list(translation.components)
        network, hazard, self._time = translation.question(hazard)
        network, self._can_bound = with_start(network), network.kind is Kind.CTMC
        self._least, whole = _LEAST_ALLOWANCE, _Part(network, hazard)
        split = independent_parts(network, hazard.condition) if self._can_bound else []
        parts = [_Part(subnetwork, replace(hazard, condition=condition)) for subnetwork, condition in split]
        is_clean = all(count == whole.modes[name] for part in parts for name, count in part.modes.items())
        self._parts = parts if parts and is_clean else [whole]

    def filled(self, effects: dict[str, Effect]) -> dict[str, Effect]:
        result, meter = self._result, self._meter
        self._solve_parts()
        part_of = {name: part for part in self._parts for name in part.modes}
        same = Figure.between(result.bounds, result.method)
        effects = effects | {
            name: replace(effect, injected=same, held=same, removed=same, sensitivity=0.0, note="")
            for name, effect in effects.items()
            if name not in part_of
        }
        shares = _shares(result)
        waiting = sorted((name for name in part_of if not effects[name].note), key=lambda name: -shares[name])
        is_affordable = 4 * math.fsum(part_of[name].cost for name in waiting) <= meter.left
        explained = [cause.probability for cause in result.causes]
        explained += [combination.probability for combination in result.combinations]
        can_estimate = math.fsum(explained) >= _ENOUGH_EXPLAINED * result.probability
        is_solved = all(part.figure for part in self._parts)
        for done, name in enumerate(waiting):
            progress.status(f"FMEA of {result.name}: failure mode {done + 1:,} of {len(waiting):,}")
            allowance = meter.left if is_affordable else max(meter.left / (len(waiting) - done), self._least)
            effect = replace(effects[name], note=_TOO_LARGE)
            if is_solved and allowance <= meter.left:
                effect = self._varied(effect, name, part_of[name], allowance, is_affordable)
            if effect.removed is None and can_estimate and (_TOO_LARGE in effect.note or not effect.note):
                effect = _estimated(effect, shares[name], result)
            if effect.removed is None and not effect.note:
                effect = replace(effect, note=_TOO_LARGE)
            effects[name] = effect
        return effects

    def _solve_parts(self) -> None:
        if len(self._parts) == 1:
            self._parts[0].figure = Figure.between(self._result.bounds, self._result.method)
            if self._result.exploration and self._meter.left < math.inf:
                return
        with (
            suppress(effort.OverBudgetError, MemoryError, TooLargeError, TooStiffError),
            effort.metered(self._meter.left / 4),
        ):
            for part in self._parts:
                with effort.metered() as meter:
                    part.figure = self._solved(part.network, part.hazard, is_large=False)
                part.cost = meter.spent

    def _varied(self, effect: Effect, mode: str, part: _Part, allowance: float, in_full: bool) -> Effect:
        """A failure mode's effect. Unless `in_full`, only the injections, which no estimate can stand for."""
        variation, notes, condition = Variation(part.network, mode), dict[str, None](), part.hazard.condition
        is_held = variation.has_delay and (in_full or allowance >= 3 * self._least)
        share, others = allowance / (2 if is_held else 1), self._without(part)

        def attempt(change: Callable[[], Network], failure: str = "") -> Figure | None:
            try:
                with effort.metered(share):
                    return _or(self._solved(change(), part.hazard, is_large=part.cost > share), others)
            except UndecidedError:
                notes[_UNDECIDED] = None
            except effort.OverBudgetError:
                notes[_TOO_LARGE], self._least = None, 2 * share
            except MemoryError:
                notes["the changed model needs too much memory"] = None
            except TimelessLoopError:
                notes[failure or "the changed model has a loop that takes no time"] = None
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
        if in_full:
            removed = attempt(lambda: variation.scaled(0))
            slope = _slope(part.figure and _or(part.figure, others), lambda by: attempt(lambda: variation.scaled(by)))
            effect = replace(effect, removed=removed, sensitivity=slope)
        return replace(effect, injected=injected, held=held, note="; ".join(notes))

    def _solved(self, network: Network, hazard: Hazard, is_large: bool) -> Figure:
        limits = self._limits
        if not self._can_bound:
            if is_large:
                raise effort.OverBudgetError
            space = explore(network, [hazard], limits.states, keep_loops=True)
            entry = reaching(space.chain.closed(network.kind), space.hazards[:, 0], self._time)
            return Figure(entry.total, entry.bounds, entry.method)
        if is_large:
            part = partial.refine(network, hazard, self._time, limits.precision, limits.states)
            bounds, method = part.bounds, part.method
        else:
            bounds, method = partial.bounds_of(network, hazard, self._time, self._components, limits)
        return Figure.between(bounds, method)

    def _without(self, part: _Part) -> partial.Bounds | None:
        """The bounds of the hazard's probability in all other parts, if there are any."""
        others = [
            other.figure.bounds for other in self._parts if other is not part and other.figure and other.figure.bounds
        ]
        return partial.of_any(others) if others else None
