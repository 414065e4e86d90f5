"""Every shortcut against the whole chain."""

from collections import Counter
from dataclasses import replace

import mpmath
import pytest

from quantum.engine.markov import partial
from quantum.engine.markov.explorer import Limits
from quantum.errors import Diagnostics
from quantum.expressions.tree import variables_in
from quantum.jobs.solving import Solver
from quantum.models import kinds
from quantum.network.slicing import Slicer
from quantum.network.translation import Options
from tests.conftest import close, sets
from tests.reference.chains import reach
from tests.support.models import failing
from tests.support.nearly_regular import nearly_regular
from tools.builder import Model


def solved(translation, max_states=1_000_000):
    (result,), (states, _) = Solver(translation, 0, Limits(max_states), Diagnostics(), False).solve()
    return result, states


def encloses(bounds, exact):
    return bounds[0] <= bounds[1] and bounds[0] <= exact.bounds[1] and exact.bounds[0] <= bounds[1]


def compare_shortcuts(path):
    """Returns the names of those that applied."""
    translation = kinds.read(path).translated(Options(time="2"), Diagnostics())
    network, (hazard,) = translation.network, translation.hazards
    exact, states = solved(translation)
    assert exact.exploration is None
    used = []

    if reduced := partial.by_reduction(network, hazard, 2, list(translation.components), 1e-3, 1_000_000):
        bounds, method = reduced
        assert encloses(bounds, exact)
        assert bounds == (close(exact.probability, 1e-7),) * 2
        used += [name for name in ("symmetry", "independence") if name in method]

    smaller = Slicer(network).sliced(variables_in(hazard.condition))
    sliced, _ = solved(replace(translation, network=smaller))
    assert (sliced.probability, sets(sliced.cut_sets)) == (close(exact.probability, 1e-7), sets(exact.cut_sets))
    if len(smaller.timed) < len(network.timed):
        used.append("slicing")

    for limit in (max(1, states // 4), max(1, states * 3 // 4)):
        result, _ = solved(translation, limit)
        assert encloses(result.bounds, exact)
        order = result.exploration.complete_order if result.exploration else 99
        small, found = ([cut for cut in whole.cut_sets if len(cut) <= order] for whole in (exact, result))
        assert sets(small) == sets(found)
        assert all(any(set(cut) >= set(least) for least in exact.cut_sets) for cut in result.cut_sets)
        if result.exploration is not None:
            used.append("partial")
    return used


def test_shortcuts_agree_with_the_whole_chain_on_nearly_regular_systems(tmp_path):
    used = Counter()
    for seed in range(50):
        used.update(compare_shortcuts(nearly_regular(seed).save(tmp_path / f"seed{seed}.uml")))
    assert min(used[name] for name in ("symmetry", "independence", "slicing", "partial")) >= 5, used


def with_a_leader(count):
    """The plant stops if the first unit leads, but the last one does."""
    model = Model()
    for number in range(count):
        failing(model, f"U{number}", 0.001, repair=0.1).attribute("lead")
    plant = model.component("Plant").normal("Running", entry=f"U{count - 1}.lead = true;")
    plant.transition("Running", "Stopped", guard="U0.lead")
    failures = "+".join(f"failed(U{number})" for number in range(count))
    model.hazard("down", f"in(Plant.Running) && {failures} >= 4", maxProbability=1e-4)
    return model


@pytest.mark.parametrize("count", [8, 30])
def test_sorting_units_wakes_no_untimed_guard(analyze, count):
    rates = {(down, down + 1): (count - down) * mpmath.mpf("0.001") for down in range(4)}
    rates |= {(down, down - 1): down * mpmath.mpf("0.1") for down in range(1, 4)}
    (hazard,) = analyze(with_a_leader(count), time=1000, max_states=100, paths=0).hazards
    assert (hazard.probability, "symmetry" in hazard.method) == (close(reach(rates, {4}, 1000, 0)), True)


@pytest.mark.parametrize("wrong", [(0.0, 0.0), (0.9, 0.9), (float("nan"), 1.0)])
def test_bounds_that_do_not_overlap_are_an_internal_fault(tmp_path, cli, monkeypatch, wrong):
    monkeypatch.setattr(partial, "by_reduction", lambda *_: (wrong, "symmetry"))
    path = with_a_leader(8).save(tmp_path / "m.uml")
    status, output, errors = cli("analyze", path, "--time", 1000, "--max-states", 100, "--out", tmp_path / "o")
    assert (status, output, "do not overlap" in errors) == (70, "", True)


def test_a_probability_of_zero_from_a_shortcut_gives_a_warning(analyze):
    results = analyze(with_a_leader(8), "never=in(Plant.Stopped)", max_states=100, paths=0)
    assert results.hazards[0].bounds == (0, 0)
    assert "has probability 0" in results.warnings[0].message


def test_bounds_that_miss_each_other_by_rounding_stay_in_order():
    assert partial.overlap((0.1, 0.2), (0.15, 0.3)) == (0.15, 0.2)
    assert partial.overlap((0.1, 0.2), (0.2 + 1e-12, 0.3)) == (0.2, 0.2 + 1e-12)
