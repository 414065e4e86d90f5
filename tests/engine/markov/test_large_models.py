import json
import math

import mpmath
import pytest

import quantum
from quantum.engine.markov import partial
from tests.conftest import close, sets
from tests.reference.chains import reach
from tests.support.models import failing
from tests.support.random_prism import random_prism
from tests.support.random_systems import as_model, random_system
from tools.builder import Model
from tools.large_models import redundant_pairs, unequal_rates


def pairs(count):
    return sets([f"L{pair}.fail", f"R{pair}.fail"] for pair in range(count))


@pytest.mark.parametrize("reduces", [True, False])
@pytest.mark.parametrize("name", ["forty_components", "forty_coupled"])
def test_forty_components_with_and_without_their_structure(shared, monkeypatch, name, reduces):
    if not reduces:
        monkeypatch.setattr(partial, "by_reduction", lambda *_: None)
    expected = json.loads((shared / "cases/expected.json").read_text())[f"{name}.uml"]
    results = quantum.analyze(shared / f"cases/{name}.uml", time=expected["time"])
    (hazard,) = results.hazards
    assert not results.warnings
    assert hazard.probability == close(expected["probability"], 1e-9 if reduces else 5e-4)
    assert hazard.bounds[0] <= expected["probability"] <= hazard.bounds[1] <= 1.001 * hazard.bounds[0]
    assert (sets(hazard.cut_sets), hazard.exploration.complete_order >= 2) == (pairs(20), True)
    assert [cause.order for cause in hazard.causes] == [()] * 20
    assert sum(cause.probability for cause in hazard.causes + hazard.combinations) == close(hazard.probability)


@pytest.mark.parametrize("precision", [1e-2, 1e-5])
def test_coupled_and_unequal_pairs_are_bounded_to_the_precision(analyze, precision):
    model = redundant_pairs(unequal_rates(8), coupled=True)
    (exact,) = analyze(model, time=1000).hazards
    (hazard,) = analyze(model, time=1000, max_states=5000, precision=precision).hazards
    assert (exact.exploration, sets(hazard.cut_sets)) == (None, pairs(8))
    assert hazard.bounds[0] <= exact.probability <= hazard.bounds[1] <= (1 + precision) * hazard.bounds[0]
    assert [cause.probability for cause in hazard.causes] == [
        close(exact_cause.probability, precision) for exact_cause in exact.causes
    ]


def test_at_the_limit_the_bounds_reached_are_reported(tmp_path, cli):
    model = redundant_pairs(unequal_rates(8, 1e-3), coupled=True)
    path = model.save(tmp_path / "m.uml")
    exact = quantum.analyze(path, time=1000).hazards[0].probability
    status, output, errors = cli(
        "analyze", path, "--time", 1000, "--max-states", 100, "--json", "--out", tmp_path / "o"
    )
    (hazard,) = json.loads(output)["hazards"]
    assert (status, hazard["probability"], hazard["exploration"]["complete_order"] < 2) == (
        0,
        hazard["bounds"][1],
        True,
    )
    assert hazard["bounds"][0] < exact < hazard["bounds"][1]
    assert "was not reached" in errors
    for name in ("down.fault-tree.svg", "down.sequence.svg", "report.html", "m.uml"):
        assert "too large to solve in full" in (tmp_path / "o" / name).read_text()


def test_running_out_of_memory_leaves_the_bounds_of_the_last_round(analyze, monkeypatch):
    from quantum.engine.markov import explorer

    def limited(array):
        if len(array) > 20_000:
            raise MemoryError
        return doubled(array)

    doubled = explorer.doubled
    monkeypatch.setattr(explorer, "doubled", limited)
    results = analyze(redundant_pairs(unequal_rates(12, 1e-3), coupled=True), time=1000)
    assert 0 < results.hazards[0].bounds[0] < results.hazards[0].bounds[1]
    assert "was not reached" in results.warnings[0].message


def test_independent_parts_need_no_repair(analyze):
    rates = [(1e-4 * (1 + pair / 10), 0) for pair in range(30)]
    results = analyze(redundant_pairs(rates), time=1000, max_states=50_000)
    assert results.hazards[0].probability == close(
        1 - math.prod(1 - math.expm1(-1000 * rate) ** 2 for rate, _ in rates)
    )
    assert sets(results.hazards[0].cut_sets) == pairs(30)
    assert "explain only" in results.warnings[0].message


def test_identical_components_are_counted_and_a_different_one_is_not(tmp_path):
    model = Model()
    for number in range(40):
        failing(model, f"C{number}", 0.1, repair=1)
    failing(model, "Odd", 0.2, repair=1)
    rates = {((down, odd), (down + 1, odd)): (40 - down) * mpmath.mpf(0.1) for down in range(9) for odd in (0, 1)}
    rates |= {((down, odd), (down - 1, odd)): down for down in range(1, 9) for odd in (0, 1)}
    rates |= {((down, odd), (down, 1 - odd)): 1 if odd else 0.2 for down in range(9) for odd in (0, 1)}
    expected = reach(rates, {(9, 0), (9, 1), (8, 1)}, 2, (0, 0))
    count = "+".join(f"failed({name})" for name in ["Odd", *(f"C{number}" for number in range(40))])
    asked = [f"P=? [ F<=2 {count}>=9 ]", f"P<0.001 [ F<=2 {count}>=9 ]"]
    found, threshold = quantum.check(model.save(tmp_path / "m.uml"), asked, max_states=1000).results
    assert (found.value, "symmetry" in found.method, threshold.value) == (close(expected), True, False)
    with pytest.raises(quantum.ModelError, match="too large"):
        quantum.check(tmp_path / "m.uml", "S=? [ failed(Odd) ]", max_states=1000)


def test_bounds_and_cut_sets_hold_however_little_is_explored(analyze, prism):
    partly = 0
    for seed in range(150):

        def run(seed=seed, **options):
            if seed % 2:
                return analyze(as_model(random_system(seed)), time=1, paths=2, **options)
            return quantum.analyze(prism(random_prism(seed, "ctmc")), time=1, hazards="goal", paths=2, **options)

        try:
            whole = run()
        except quantum.ModelError:
            continue
        (exact,), (hazard,) = whole.hazards, run(max_states=max(1, whole.states * 2 // 3)).hazards
        assert hazard.bounds[0] <= exact.bounds[1], seed
        assert hazard.bounds[1] >= exact.bounds[0], seed
        order = hazard.exploration.complete_order if hazard.exploration else 99
        small, found = ([cut_set for cut_set in result.cut_sets if len(cut_set) <= order] for result in (exact, hazard))
        assert sets(small) == sets(found), seed
        partly += hazard.exploration is not None
    assert partly >= 40


def test_a_chain_too_stiff_as_a_whole_is_solved_in_part(tmp_path, monkeypatch):
    model = redundant_pairs(unequal_rates(4, 1e-7))
    failing(model, "Clock", 1e9, repair=1e9)
    path = model.save(tmp_path / "m.uml")
    exact = quantum.analyze(path, time="15 years").hazards[0].probability
    monkeypatch.setattr("quantum.engine.numerics.squaring.MAX_STATES", 100)
    monkeypatch.setattr("quantum.engine.numerics.elimination.MAX_BLOCK", 100)
    (hazard,) = quantum.analyze(path, time="15 years").hazards
    (result,) = quantum.check(path, 'P=? [ F<=131400 "down" ]').results
    assert (hazard.probability, result.value, sets(hazard.cut_sets)) == (close(exact), close(exact), pairs(4))
    assert "independence" in hazard.method


def test_the_critical_sets_of_a_model_too_large_to_explore(analyze):
    (hazard,) = analyze(redundant_pairs(unequal_rates(15), coupled=True), qualitative=True, max_states=5000).hazards
    assert {frozenset(cut_set) for cut_set in hazard.cut_sets} == {
        frozenset({f"L{n}.fail", f"R{n}.fail"}) for n in range(15)
    }
    assert hazard.exploration.complete_order >= 2
