import random

import mpmath
import numpy as np
import pytest

import quantum
from quantum.engine.causes import duration
from quantum.engine.markov import transient
from quantum.engine.markov.chain import Chain, Labels
from tests.conftest import close
from tests.reference.chains import reach, series
from tests.support.models import failing, random_edges
from tools.builder import Model


def solved(edges, target, time, method):
    edges = sorted([(-1, 0, 1.0), *(edge[:3] for edge in edges)])
    starts = np.searchsorted([edge[0] + 1 for edge in edges], np.arange(target + 3))
    targets, rates = np.array([edge[1] + 1 for edge in edges], np.int32), np.array([edge[2] for edge in edges])
    chain = Chain(starts, targets, rates, np.zeros(len(edges), np.int32), Labels(np.zeros((1, 2), np.int64), ()))
    return transient.first_entry(chain, np.array([-1] * (target + 1) + [0], np.int32), time, method=method)


def exactly(edges, target, time):
    rates = {}
    for source, to, rate, _ in edges:
        rates[source, to] = rates.get((source, to), 0) + mpmath.mpf(rate)
    return reach(rates, {target}, time)


@pytest.mark.parametrize(("method", "fastest"), [("uniformisation", 2), ("squaring", 2), ("squaring", 9)])
@pytest.mark.parametrize("seed", range(12))
def test_random_chains_agree_with_mpmath_within_their_bounds(method, fastest, seed):
    rng = random.Random(seed)
    edges = random_edges(rng, 7, ["t"], lambda: 10 ** rng.uniform(-9, fastest), 8)
    time = 10 ** rng.uniform(-2, 2 if fastest == 2 else 5)
    entry, expected = solved(edges, 6, time, method), exactly(edges, 6, time)
    assert entry.total == close(expected)
    assert entry.bounds[0] <= expected <= entry.bounds[1] <= entry.bounds[0] * (1 + 1e-6)


@pytest.mark.parametrize("method", ["uniformisation", "squaring"])
def test_a_target_many_jumps_away_keeps_its_relative_accuracy(method):
    entry = solved([(state, state + 1, 1.0, "t") for state in range(40)], 40, 2, method)
    assert entry.total == close(mpmath.gammainc(40, 0, 2, regularized=True))


def test_each_cause_is_accurate_however_small_its_share(solve):
    model = Model()
    for name, rate in (("A", 1.0), ("B", 1e-9), ("C", 1e-9)):
        failing(model, name, rate)
    hazard = solve(model, "h=failed(A) || (failed(B) && failed(C))", time=1)
    assert hazard.causes[1].probability == close(2e-18 * (1 - 2 / mpmath.e), 1e-7)


def test_a_state_wider_than_one_word(solve):
    model = Model()
    counter = model.component("Counter")
    for number in range(5):
        counter.attribute(f"n{number}", 0, upper=2**30)
    effect = " ".join(f"n{number} += {2**28 - number};" for number in range(5))
    counter.normal("Counting").failure("Counting", "Counting", "skip", 0.3, effect=effect)
    assert solve(model, f"h=n4 == {3 * (2**28 - 4)}").probability == close(series([0.3] * 3, 10))


def test_the_tables_grow(analyze):
    model = Model()
    for number in range(12):
        failing(model, f"C{number}", 0.5)
    results = analyze(model, "all=" + " && ".join(f"failed(C{number})" for number in range(12)), paths=1)
    assert (results.states, results.transitions) == (2**12, 12 * 2**11)
    assert results.hazards[0].probability == close((1 - mpmath.exp(-5)) ** 12)


def test_a_mission_time_of_zero(solve):
    model = Model()
    failing(model, "A", 1)
    assert solve(model, "A_failed", time=0).probability == 0


def test_a_large_stiff_chain_is_refused_and_not_guessed(analyze, monkeypatch):
    monkeypatch.setattr("quantum.engine.numerics.squaring.MAX_STATES", 1)
    monkeypatch.setattr("quantum.engine.numerics.elimination.MAX_BLOCK", 1)
    model = Model()
    failing(model, "A", 1e9, repair=1e9)
    failing(model, "B", 1e-6)
    with pytest.raises(quantum.ModelError, match="too stiff"):
        analyze(model, "h=failed(A) != failed(B) && failed(B)", time=1e5)


@pytest.mark.parametrize("seed", range(25))
def test_the_duration_of_a_path_agrees_with_mpmath(seed):
    rng = random.Random(seed)
    delays = {10 ** rng.uniform(-9, 6): rng.randint(1, 3) for _ in range(rng.randint(1, 4))}
    delays[next(iter(delays)) * (1 + 1e-9)] = 1
    time = 10 ** rng.uniform(-3, 5)
    expected = series([rate for rate, count in delays.items() for _ in range(count)], time)
    assert duration.within([delays], time)[0] == close(expected, 1e-7)


@pytest.mark.parametrize(("count", "time"), [(1, 1e-9), (1, 1e9), (50, 10), (5000, 4700), (5000, 5000), (5000, 5400)])
def test_the_duration_of_a_long_path_is_erlang(count, time):
    assert duration.within([{1.0: count}], time)[0] == close(mpmath.gammainc(count, 0, time, regularized=True), 1e-7)
