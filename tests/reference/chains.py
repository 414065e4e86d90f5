"""Small chains, solved in high precision or by listing their paths."""

import math

import mpmath
import numpy as np
import scipy.linalg

mpmath.mp.dps = 60


def reach(rates, targets, time, start=0):
    """The probability of entering a target in time. `rates` maps (source, target) to a rate."""
    index = {state: number for number, state in enumerate(dict.fromkeys([start, *(s for pair in rates for s in pair)]))}
    generator = mpmath.zeros(len(index))
    for (source, target), rate in rates.items():
        if source not in targets:
            generator[index[source], index[target]] += mpmath.mpf(rate)
            generator[index[source], index[source]] -= mpmath.mpf(rate)
    solution = mpmath.expm(generator * time)
    return sum(solution[0, index[target]] for target in targets)


def reach_quickly(initial, rates, targets, time):
    """The chance of entering a target in time from a distribution, in doubles: only for nothing stiff or rare."""
    index = {state: n for n, state in enumerate(dict.fromkeys([*initial, *(s for pair in rates for s in pair)]))}
    generator = np.zeros((len(index), len(index)))
    for (source, target), rate in rates.items():
        if source not in targets:
            generator[index[source], index[target]] += rate
            generator[index[source], index[source]] -= rate
    solution = scipy.linalg.expm(generator * time)
    return sum(p * solution[index[state], index[target]] for state, p in initial.items() for target in targets)


def series(rates, time):
    """The probability that delays with these rates, one after another, end in time."""
    return reach({(step, step + 1): rate for step, rate in enumerate(rates)}, {len(rates)}, time)


def paths(edges, targets, length):
    """Every path from state 0 to its first target, up to a length. An edge is (source, target, rate, name)."""

    def extend(state, path):
        if state in targets:
            yield path
        elif len(path) < length:
            for edge in edges:
                if edge[0] == state:
                    yield from extend(edge[1], (*path, edge))

    return list(extend(0, ()))


def path_probability(path, edges, time):
    exits = [sum(edge[2] for edge in edges if edge[0] == step[0]) for step in path]
    delays = {(step, step + 1): rate for step, rate in enumerate(exits)}
    jumps = math.prod(step[2] / rate for step, rate in zip(path, exits, strict=True))
    return jumps * reach_quickly({0: 1}, delays, {len(path)}, time)
