import random

import mpmath
import numpy as np
import pytest

import quantum
from quantum.engine.numerics import transient, unbounded
from quantum.engine.numerics.graph import blocks
from quantum.engine.numerics.matrix import Matrix
from quantum.engine.numerics.question import Question
from tests.conftest import close
from tests.support.models import random_edges

mpmath.mp.dps = 80


def system_of(edges, size):
    """Among the first states. Edges to the others leak."""
    sources, targets, rates = zip(*sorted(edge[:3] for edge in edges), strict=True)
    matrix = Matrix(np.searchsorted(sources, np.arange(size + 2)), np.array(targets, np.int32), np.array(rates, float))
    generator = mpmath.zeros(size + 1)
    for source, target, rate in zip(sources, targets, rates, strict=True):
        generator[source, target] += rate
        generator[source, source] -= rate
    return matrix.among(np.arange(size)), generator[:size, :size]


def assert_encloses(estimate, exact):
    errors = np.broadcast_to(estimate.relative_error, len(estimate.values))
    for value, error, expected in zip(estimate.values, errors, exact, strict=True):
        assert error < 1e-6
        assert value * (1 - error) <= expected <= value * (1 + error) + estimate.absolute_error


@pytest.mark.parametrize(("method", "fastest"), [("uniformisation", 1), ("squaring", 8), ("implicit", 8)])
@pytest.mark.parametrize("seed", range(12))
def test_every_transient_method_encloses_the_exact_values(method, fastest, seed):
    rng = random.Random(seed)
    edges = random_edges(rng, 7, "t", lambda: 10 ** rng.uniform(-9, fastest), 8)
    edges = [edge if edge[1] < 6 else (edge[0], 6, 1e-9) for edge in edges] + [(5, 0, 1e-3)]
    system, generator = system_of(edges, 6)
    time, is_forward, is_integral = 10 ** rng.uniform(0, 4), bool(seed & 1), bool(seed & 2)
    vector, matrix = np.eye(6)[0 if is_forward else 5], mpmath.expm(generator * time)
    matrix = generator**-1 * (matrix - mpmath.eye(6)) if is_integral else matrix
    question = Question(
        system=system,
        vector=vector,
        time=time,
        is_integral=is_integral,
        is_forward=is_forward,
        observe=lambda distribution: distribution,
    )
    assert_encloses(transient.solve(question, method), matrix[0, :] if is_forward else matrix[:, 5])


@pytest.mark.parametrize("is_forward", [False, True])
@pytest.mark.parametrize("is_integral", [False, True])
def test_uniformisation_ends_early_on_a_repaired_system(is_forward, is_integral):
    system, generator = system_of([(n, n + 1, 1e-6) for n in range(5)] + [(n + 1, n, 1 + n) for n in range(4)], 5)
    matrix = mpmath.expm(generator * 10**6)
    matrix = generator**-1 * (matrix - mpmath.eye(5)) if is_integral else matrix
    vector = np.eye(5)[0 if is_forward else 4]
    question = Question(
        system=system,
        vector=vector,
        time=1e6,
        is_integral=is_integral,
        is_forward=is_forward,
        observe=lambda distribution: distribution,
    )
    estimate = transient.solve(question, "uniformisation")
    assert "geometric tail" in estimate.method
    assert_encloses(estimate, matrix[0, :] if is_forward else matrix[:, 4])


def test_implicit_steps_do_not_smooth_away_a_clock():
    phases, time = 40, 1000
    system, _ = system_of([(n, (n + 1) % phases, 1) for n in range(phases)], phases)
    question = Question(
        system=system,
        vector=np.eye(phases)[0],
        time=time,
        is_integral=False,
        observe=lambda distribution: distribution[:1],
    )
    exact = sum(mpmath.exp(time * (mpmath.expjpi(mpmath.mpf(2 * k) / phases) - 1)) for k in range(phases)).real / phases
    assert abs(exact * phases - 1) > 1e-6
    assert transient.solve(question, "implicit").values[0] == close(exact, 1e-7)


def test_a_large_stiff_chain_keeps_a_tiny_probability(prism):
    lines = ["ctmc", "module clock c : [0..1]; [] true -> 1e7 : (c'=1-c); endmodule"]
    lines += [f"module m{n} x{n} : bool; [] !x{n} -> {n + 1}e-9 : (x{n}'=true); endmodule" for n in range(14)]
    path, hazard = prism("\n".join(lines)), " & ".join(f"x{n}" for n in range(6)) + " & (c=0 | c=1)"
    expected = mpmath.fprod(-mpmath.expm1(-n * mpmath.mpf("1e-9") * 5000) for n in range(1, 7))
    (result,) = quantum.check(path, f"P=? [ F<=5000 {hazard} ]").results
    assert (result.value, "implicit" in result.method) == (close(expected, 1e-7), True)
    assert quantum.analyze(path, time=5000, hazards=hazard, paths=0).hazards[0].probability == close(expected, 1e-7)


@pytest.mark.parametrize(("method", "spread"), [("elimination", 15), ("iteration", 2)])
@pytest.mark.parametrize("seed", range(10))
def test_unbounded_methods_enclose_the_exact_values(method, spread, seed):
    rng = random.Random(seed)
    edges = random_edges(rng, 9, "t", lambda: 10 ** rng.uniform(-spread, 0), 14)
    source = np.array([rng.choice([0, 1e-20, 1e-25]) for _ in range(7)] + [1e-22])
    inner = [edge for edge in edges if edge[1] < 8] + [(7, 0, 0.5)]
    system, generator = system_of([*inner, (7, 8, 10.0 ** -rng.choice([0, 20]))], 8)
    solved = unbounded.until_leaving(system, source, np.ones(8, bool), method=method)
    assert_encloses(solved, -(generator**-1) * mpmath.matrix(source.tolist()))

    system, generator = system_of(inner, 8)
    generator[:, 0] = mpmath.ones(8, 1)
    average = (generator**-1 * mpmath.matrix(source.tolist()))[0]
    assert_encloses(unbounded.long_run(system, source, np.array([0]), method), [average])


def test_elimination_in_a_large_block_agrees_with_a_dense_solver():
    rng = random.Random(1)
    edges = random_edges(rng, 301, "t", rng.random, 600)
    system, generator = system_of(edges, 300)
    expected = np.linalg.solve(-np.array(generator.tolist(), float), np.ones(300))
    assert unbounded.until_leaving(system, np.ones(300), np.ones(300, bool)).values == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_blocks_are_the_strongly_connected_components(seed):
    rng = random.Random(seed)
    system, generator = system_of([(rng.randrange(12), rng.randrange(12), 1) for _ in range(18)], 12)
    leads = np.linalg.matrix_power((np.array(generator.tolist(), float) > 0) + np.eye(12), 12) > 0
    found = blocks(system.rates)
    assert np.array_equal(found.of_state[:, None] == found.of_state, leads & leads.T)
    assert np.all((found.of_state[:, None] >= found.of_state)[leads])
    assert np.array_equal(found.closed(), (leads <= leads.T).all(axis=1))
