"""Long-run figures of a maintained system, from its tours between two moments in which nothing has failed.

A tour ends with at most one system failure. So a part of the chain gives bounds: a tour that leaves the part may yet
end in any failure condition, and it lasts no longer than it takes for all components to be repaired at once.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from quantum.engine.kernels import Floats
from quantum.engine.markov import partial
from quantum.engine.markov.expansion import UNKNOWN
from quantum.engine.markov.explorer import Limits, TooLargeError, explore
from quantum.engine.markov.program import Program
from quantum.engine.numerics import unbounded
from quantum.engine.numerics.matrix import System
from quantum.errors import ModelError
from quantum.network.model import Hazard, Network
from quantum.network.translation import Maintenance

_MAX_STATES = 1_000_000
_INSPECTIONS = 3


def _longest_return(rates: Sequence[tuple[float, float]]) -> float:
    """A bound on the mean time from any state until all components are up.

    After a while, all are up with at least half the probability that they have in the long run.
    """
    wait = math.log(2 * len(rates)) / min(repair for _, repair in rates)
    return 2 * wait * math.exp(min(600, sum(math.log1p(failure / repair) for failure, repair in rates)))


def frequencies(
    network: Network, conditions: Sequence[Hazard], maintenance: Maintenance, limits: Limits
) -> list[partial.Bounds]:
    """How often each failure condition begins, in the long run."""
    failure, is_part = Hazard(maintenance.failed.name, maintenance.failed), False
    try:
        space = explore(network, [failure], limits.states, may_give_up=True)
    except TooLargeError:
        horizon = _INSPECTIONS / min(repair for _, repair in maintenance.rates)
        space, is_part = (
            partial.refine(network, failure, horizon, limits.precision / 2, min(limits.states, _MAX_STATES)).space,
            True,
        )
    chain, failed = space.chain, space.hazards[:, 0]
    new = int(chain.targets[0])
    if failed[new]:
        raise ModelError("a failure condition holds with no malfunction at all")
    if chain.starts[new] == chain.starts[new + 1]:
        return [(0.0, 0.0)] * len(conditions)
    states = np.flatnonzero(~failed)[new:]
    inner = chain.graph.among(states)
    tour = System(inner.rates.keeping(inner.rates.columns != 0), inner.leak + inner.rates @ (states == new))

    def gathered(source: Floats, ceiling: float = 1.0) -> partial.Bounds:
        if not source.any():
            return 0.0, 0.0
        estimate = unbounded.until_leaving(tour, source, states == new, ceiling)
        value, error = float(estimate.values[0]), float(np.broadcast_to(estimate.relative_error, len(states))[0])
        return value * (1 - error), value * (1 + error)

    escape = gathered((chain.graph @ (np.arange(chain.size) == UNKNOWN))[states])[1] if is_part else 0.0
    shortest, longest = gathered(1 + (chain.graph @ failed)[states] / maintenance.restoration_rate, math.inf)
    longest += escape * (_longest_return(maintenance.rates) + 1 / maintenance.restoration_rate)
    program, found = Program(Network(network.variables, (), ()), [hazard.condition for hazard in conditions]), []
    for number in range(len(conditions)):
        lower, upper = gathered((chain.graph @ (failed & (program.values(number, space.states) != 0)))[states])
        found.append((lower / longest, (upper + escape) / shortest))
    return found
