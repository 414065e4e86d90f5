import random

import pytest

import quantum
from tests.conftest import ROOT, close
from tests.reference import chains
from tests.support.models import failing, from_edges, random_edges
from tools.builder import Model


@pytest.mark.parametrize("seed", range(15))
def test_the_k_paths_agree_with_brute_force(analyze, seed):
    rng = random.Random(seed)
    edges = [(*edge[:3], f"t{n}") for n, edge in enumerate(random_edges(rng, 5, ["t"], lambda: rng.uniform(0.1, 2), 4))]
    listed = {
        tuple(f"M.{edge[3]}" for edge in path): chains.path_probability(path, edges, 1.5)
        for path in chains.paths(edges, {4}, 11)
    }
    best = sorted(listed.values(), reverse=True)[:12]
    (hazard,) = analyze(from_edges(edges, [4]), time=1.5, events="all", paths=12).hazards
    assert [path.probability for path in hazard.paths] == pytest.approx(best, rel=1e-6)
    assert [listed[path.events] for path in hazard.paths] == pytest.approx(best, rel=1e-6)
    assert len({path.events for path in hazard.paths}) == len(best)
    assert hazard.path_coverage == close(sum(best) / hazard.probability, 1e-6)


def test_a_path_that_is_likely_only_in_the_long_run_does_not_come_first(analyze):
    edges = [(0, 1, 0.99, "SLOW"), (1, 2, 1e-6, "LATER"), (0, 2, 0.01, "DIRECT")]
    (hazard,) = analyze(from_edges(edges, [2]), paths=1).hazards
    assert [path.events for path in hazard.paths] == [("M.DIRECT",)]
    assert hazard.paths_ranked


def test_the_diagnostic_subgraph_is_the_union_of_the_paths_as_a_chain(analyze):
    edges = [(0, 1, 50.0, "there"), (1, 0, 50.0, "back"), (0, 3, 0.01, "A"), (1, 2, 1e-5, "B"), (2, 3, 1.0, "C")]
    (hazard,) = analyze(from_edges(edges, [3]), paths=3).hazards
    union = {(0, 1): 50, (1, 0): 50, (0, 3): 0.01, (1, "lost"): 1e-5}
    assert hazard.path_coverage < 0.05
    assert (hazard.subgraph.states, hazard.subgraph.transitions) == (3, 3)
    assert hazard.subgraph.probability == close(chains.reach(union, {3}, 10))


def test_the_subgraph_grows_until_it_breaks_the_bound(analyze):
    model = Model()
    for number in range(6):
        failing(model, f"C{number}", 0.001 * (number + 1), repair=1)
    model.hazard("two", " + ".join(f"failed(C{number})" for number in range(6)) + " >= 2", maxProbability=0.002)
    (hazard,) = analyze(model, paths=1).hazards
    assert hazard.verdict == "violated"
    assert hazard.paths[0].probability < 0.002 < hazard.subgraph.probability < hazard.probability


def test_long_paths_are_folded_and_lose_nothing():
    results = quantum.analyze(ROOT / "samples/airbag/airbag.uml", paths=400)
    written = quantum.to_json(results)["hazards"][0]["paths"]
    assert any("loops" in path for path in written)
    for path, folded in zip(results.hazards[0].paths, written, strict=True):
        events = list(folded["events"])
        for loop in reversed(folded.get("loops", [])):
            events[slice(*loop["events"])] *= loop["repeats"]
        assert tuple(events) == path.events
    assert len({path.events for path in results.hazards[0].paths}) == 400
