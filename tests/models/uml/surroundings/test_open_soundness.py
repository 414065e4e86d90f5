"""The open analysis and each of its shortcuts, against a naive reading of seeded random designs."""

from collections import Counter

import pytest

import quantum
from tests.conftest import sets
from tests.reference import open_designs as reference


def analysed(design, folder, rates, chances):
    (hazard,) = quantum.analyze(reference.save_safety_file(design, folder, rates, chances), paths=0).hazards
    return hazard


def near(expected):
    return pytest.approx(expected, rel=1e-6, abs=1e-12)


def test_whatever_the_bindings_the_open_result_covers_the_exact_one(tmp_path):
    seen = Counter()
    for seed in range(80):
        design = reference.random_design(seed)
        reference.save_design(design, tmp_path)
        left_open = analysed(design, tmp_path, {}, {})
        rates, chances = reference.random_bindings(design, seed)
        anything = reference.Reading(design, dict.fromkeys(rates, 1), dict.fromkeys(chances, 0.5))
        assert sets(left_open.cut_sets) == anything.cut_sets(), seed

        exact, naive = analysed(design, tmp_path, rates, chances), reference.Reading(design, rates, chances)
        assert not exact.depends_on, seed
        assert exact.probability == near(naive.probability()), seed
        assert sets(exact.cut_sets) == naive.cut_sets(), seed
        assert exact.probability <= left_open.bounds[1] * (1 + 1e-9), seed
        assert all(any(set(cut) <= set(found) for cut in left_open.cut_sets) for found in exact.cut_sets), seed
        seen[max(map(len, left_open.cut_sets), default=-1)] += 1
    assert min(seen[-1], seen[0], seen[1], seen[2]) >= 3


def test_binding_what_a_hazard_depends_on_is_enough(tmp_path):
    spared = 0
    for seed in range(200, 300):
        design = reference.random_design(seed)
        reference.save_design(design, tmp_path)
        rates, chances = reference.random_bindings(design, seed)
        needed = {item.name for item in analysed(design, tmp_path, {}, {}).depends_on}
        needed |= {test for test, negated in reference.NEGATED.items() if negated in needed}
        some = [{name: value for name, value in table.items() if name in needed} for table in (rates, chances)]
        exact = analysed(design, tmp_path, *some)
        assert not exact.depends_on, seed
        assert exact.probability == near(reference.Reading(design, rates, chances).probability()), seed
        spared += exact.probability > 0 and some != [rates, chances]
    assert spared >= 10


@pytest.mark.parametrize("edges_by_order", [10**6, 150])
def test_a_graph_that_is_too_large_still_gets_a_sound_result(tmp_path, monkeypatch, edges_by_order):
    """Here every graph counts as too large once it fills the explorer's first arrays."""
    kinds = Counter()
    for seed in range(400, 450):
        design = reference.random_design(seed)
        reference.save_design(design, tmp_path)
        whole = analysed(design, tmp_path, {}, {})
        with monkeypatch.context() as patch:
            patch.setattr("quantum.jobs.open_hazards._EDGES_AT_ONCE", 0)
            patch.setattr("quantum.jobs.open_hazards._EDGES_BY_ORDER", edges_by_order)
            patch.setattr("quantum.engine.markov.explorer.FIRST_EDGES", 32)
            limited = analysed(design, tmp_path, {}, {})
        order = limited.exploration.complete_order if limited.exploration else 99
        assert {cut for cut in sets(limited.cut_sets) if len(cut) <= order} == {
            cut for cut in sets(whole.cut_sets) if len(cut) <= order
        }, seed
        assert limited.bounds[1] >= whole.probability * (1 - 1e-9), seed
        kinds[limited.exploration is None] += bool(whole.cut_sets) and () not in whole.cut_sets
    assert kinds[edges_by_order > 1000] >= 5
