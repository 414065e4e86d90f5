"""Each hazard's result: from the whole chain if it can be built and solved, and otherwise from a part of it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from quantum.engine import effort
from quantum.engine.causes.classical import cut_set_sum
from quantum.engine.causes.explanation import explain, explain_part, explain_qualitatively
from quantum.engine.kernels import Flags
from quantum.engine.markov import partial
from quantum.engine.markov.chain import Chain
from quantum.engine.markov.explorer import Limits, StateSpace, TooLargeError, explore
from quantum.engine.markov.transient import reaching
from quantum.engine.numerics.transient import TooStiffError
from quantum.errors import Diagnostics, ModelError
from quantum.network.model import Hazard, Kind
from quantum.network.translation import Translation
from quantum.results.hazards import HazardResult
from quantum.results.phrases import percent

_CURVE_INTERVALS = (20, 10)
_CURVE_BUDGET = 5.0
_QUALITATIVE_STATES = 1_000_000


def note(space: StateSpace, hazards: Sequence[Hazard], diagnostics: Diagnostics) -> None:
    diagnostics.warnings.update(dict.fromkeys(space.warnings))
    for hazard, holds in zip(hazards, space.hazards.T, strict=True):
        if not holds.any():
            diagnostics.warn(f"the hazard '{hazard.name}' can never happen; check that this is meant", hazard.location)


@dataclass(frozen=True)
class Solver:
    translation: Translation
    path_count: int
    limits: Limits
    diagnostics: Diagnostics
    with_curves: bool

    @property
    def _can_bound(self) -> bool:
        return self.translation.network.kind is Kind.CTMC and self.translation.network.initial is None

    def solve(self) -> tuple[list[HazardResult], tuple[int, int]]:
        """Each hazard's result, and the numbers of states and transitions of the largest chain."""
        translation = self.translation
        shared = [hazard for hazard in translation.hazards if hazard.name not in translation.timing.late]
        jobs = []
        if shared:
            jobs.append(replace(translation, hazards=shared, time=translation.duration))
        for hazard in translation.hazards:
            if hazard.name in translation.timing.late:
                network, late_hazard, time = translation.question(hazard)
                jobs.append(replace(translation, network=network, hazards=[late_hazard], time=time))
        solved = [replace(self, translation=job)._solve() for job in jobs]
        by_name = {result.name: result for results, _ in solved for result in results}
        results = [by_name[hazard.name] for hazard in translation.hazards]
        if not translation.is_qualitative:
            results = [replace(result, time=translation.time) for result in results]
            results = [replace(result, cut_set_sum=cut_set_sum(result)) for result in results]
        return results, max(size for _, size in solved)

    def _solve(self) -> tuple[list[HazardResult], tuple[int, int]]:
        network, hazards = self.translation.network, self.translation.hazards
        is_discrete = network.kind is not Kind.CTMC
        solved: list[tuple[HazardResult, partial.Partial | None]] = []
        try:
            space = explore(network, hazards, self.limits.states, keep_loops=is_discrete, may_give_up=self._can_bound)
        except TooLargeError as error:
            if not self._can_bound:
                message = f"{error}. Only a CTMC with one start is analysed from a part of it; try --max-states"
                raise ModelError(message) from None
            solved += [self._in_part(hazard, self.limits.precision) for hazard in hazards]
            size = max(
                (part.space.chain.state_count - 1, part.space.chain.transition_count) for _, part in solved if part
            )
        else:
            if network.initial is not None and (count := space.chain.starts[1]) > 1:
                raise ModelError(f"the init block allows {count:,} states, but a hazard's probability needs one")
            note(space, hazards, self.diagnostics)
            chain = space.chain.closed(network.kind) if is_discrete else space.chain
            solved = [
                self._in_full(chain, space.hazards[:, index].copy(), hazard) for index, hazard in enumerate(hazards)
            ]
            size = space.chain.state_count, space.chain.transition_count
        for hazard, (_, part) in zip(hazards, solved, strict=True):
            if part is not None and not self.translation.is_qualitative:
                self._warn(hazard, part)
        return [result for result, _ in solved], size

    def _in_full(self, chain: Chain, holds: Flags, hazard: Hazard) -> tuple[HazardResult, partial.Partial | None]:
        def exact() -> tuple[HazardResult, partial.Partial | None]:
            result = explain(chain, holds, hazard, self.translation.time, self.translation.events, self.path_count)
            return self._with_curve(result, chain, holds), None

        def bounded(precision: float) -> tuple[tuple[HazardResult, partial.Partial | None], partial.Bounds]:
            result, part = self._in_part(hazard, precision)
            return (result, part), part.bounds

        if self.translation.is_qualitative:
            return explain_qualitatively(chain, holds, hazard, self.translation.events), None
        return partial.unless_stiff(exact, bounded, self.limits.precision) if self._can_bound else exact()

    def _in_part(self, hazard: Hazard, precision: float) -> tuple[HazardResult, partial.Partial]:
        translation = self.translation
        if translation.is_qualitative:  # in so short a time, only the states with the fewest failures are explored
            most_states = min(self.limits.states, _QUALITATIVE_STATES)
            part = partial.refine(translation.network, hazard, time=1e-9, precision=0.5, max_states=most_states)
            return explain_qualitatively(
                part.space.chain, part.space.hazards[:, 0].copy(), hazard, translation.events, True
            ), part
        part = partial.bound(
            translation.network, hazard, translation.time, list(translation.components), precision, self.limits.states
        )
        result = explain_part(
            part, hazard, translation.time, translation.events, self.path_count, self.limits.precision
        )
        return self._with_curve(result, part.space.chain, part.space.hazards[:, 0]), part

    def _with_curve(self, result: HazardResult, chain: Chain, holds: Flags) -> HazardResult:
        try:
            return replace(result, curve=self._curve(result, chain, holds))
        except TooStiffError:  # which must not change how the result itself is found
            return result

    def _curve(self, result: HazardResult, chain: Chain, holds: Flags) -> tuple[tuple[float, float], ...]:
        """The probability over time. A partial chain's curve is scaled to end at the reported probability."""
        translation = self.translation
        lag = 1 if result.name in translation.timing.late else 0  # in steps
        if not (self.with_curves or translation.operation.is_maintained) or result.time == lag:
            return ()
        with effort.metered() as meter:
            last = reaching(chain, holds, result.time).total
        affordable = _CURVE_BUDGET / len(translation.hazards) / meter.spent
        count = next(
            (count for count in _CURVE_INTERVALS if count <= affordable or translation.operation.is_maintained), 4
        )
        times = np.linspace(0, result.time - lag, count + 1)
        times = (times if chain.kind is Kind.CTMC else np.unique(times.round())).tolist()
        values = [*(reaching(chain, holds, time + lag).total for time in times[:-1]), last]
        scale, unit = result.probability / last if last else 1.0, translation.timing.tick
        return tuple((time * unit, value * scale) for time, value in zip(times, values, strict=True))

    def _warn(self, hazard: Hazard, part: partial.Partial) -> None:
        diagnostics, precision, (lower, upper) = self.diagnostics, self.limits.precision, part.bounds
        diagnostics.warnings.update(dict.fromkeys(part.space.warnings))
        if part.is_whole:
            note(part.space, [hazard], diagnostics)
        elif upper == 0:
            diagnostics.warn(f"the hazard '{hazard.name}' has probability 0; check that this is meant", hazard.location)
        elif not partial.is_within(part.bounds, precision):
            diagnostics.warn(
                f"the precision of {precision:g} was not reached for '{hazard.name}': its probability is between "
                f"{lower:.4e} and {upper:.4e}, and the upper bound is shown; try a larger --max-states",
                hazard.location,
            )
        elif not partial.is_within((part.found, upper), precision):
            diagnostics.warn(
                f"the causes of '{hazard.name}' explain only {percent(part.found / upper)} of it, "
                "and their probabilities are lower bounds",
                hazard.location,
            )
