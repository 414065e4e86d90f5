import random
from itertools import permutations
from math import exp

import pytest

from quantum.results.fault_tree import EventKind, GateKind, fault_tree
from quantum.results.sequence import Fragment, sequence_diagram
from tests.conftest import close, sets
from tests.reference import chains
from tests.support.models import END, START, failing, from_edges, random_edges
from tools.builder import Model


@pytest.mark.parametrize("events", ["failures", "all"])
@pytest.mark.parametrize("seed", range(40))
def test_causes_agree_with_definitions_1_and_3_on_enumerated_paths(analyze, seed, events):
    rng = random.Random(seed)
    edges = random_edges(rng, 7, ["A", "B", "C", "D", "E", "u", "v"], lambda: 1.0, 7)
    edges = [edge for edge in edges if edge[1] - edge[0] <= 2]
    runs = [
        [f"M.{edge[3]}" for edge in path if events == "all" or edge[3].isupper()]
        for path in chains.paths(edges, {6}, 9)
    ]
    minimal = {frozenset(run) for run in runs if not any(set(other) < set(run) for other in runs)}
    (hazard,) = analyze(from_edges(edges, [6]), events=events, paths=0).hazards
    assert sets(cause.events for cause in hazard.causes) == minimal
    for cause in hazard.causes:
        matching = [run for run in runs if set(run) == set(cause.events)]
        fewest = [run for run in matching if len(run) == min(map(len, matching))]
        order = {(a, b) for a, b in permutations(cause.events, 2) if all(run.index(a) < run.index(b) for run in fewest)}
        assert set(cause.order) == order
        assert list(cause.path.events) in fewest


def test_more_events_than_one_word_holds(solve):
    edges = [(state, state + 1, 10.0, f"F{state}") for state in range(70)]
    (cause,) = solve(from_edges(edges, [70])).causes
    assert cause.events == tuple(f"M.F{state}" for state in range(70))
    assert len(cause.order) == 70 * 69 // 2


def test_a_state_that_two_causes_explain_goes_to_their_combination(solve):
    model = Model()
    for name in "ABC":
        failing(model, name, 0.1)
    hazard = solve(model, "h=failed(C) && (failed(A) || failed(B))")
    cube = (1 - exp(-1)) ** 3
    assert hazard.combinations[0].causes == (0, 1)
    assert hazard.combinations[0].probability == close(cube / 3)
    assert hazard.causes[0].probability == close((hazard.probability - cube / 3) / 2)


def test_two_modes_with_one_target_stay_apart_across_repairs(solve):
    model = Model()
    pattern = model.component("A").pattern()
    pattern.failure(START, "Broken", "short", 0.1)
    pattern.failure(START, "Broken", "open", 0.3)
    pattern.repair("Broken", END, "mend", 2)
    failing(model, "B", 0.2, repair=1)
    hazard = solve(model, "h=failed(A) && failed(B)")
    assert not hazard.combinations
    assert [cause.probability for cause in hazard.causes] == [
        close(hazard.probability * share) for share in (0.75, 0.25)
    ]


def test_a_failure_that_a_partial_repair_undid_gets_no_blame(solve):
    model = Model()
    pattern = model.component("A").pattern()
    pattern.failure(START, "Degraded", "wear", 0.5)
    pattern.failure("Degraded", "Broken", "snap", 0.5)
    pattern.repair("Broken", "Degraded", "patch", 1)
    failing(model, "B", 0.1)
    failing(model, "C", 0.1)
    hazard = solve(model, "h=(in(A.Broken) && failed(B)) || (in(A.Degraded) && failed(B) && failed(C))")
    blamed = {frozenset(cause.events): cause.probability for cause in hazard.causes}
    rates = {}
    for a, b, c in [(a, b, c) for a in "WDB" for b in (0, 1) for c in (0, 1)]:
        onward = {"W": ("D", 0.5), "D": ("B", 0.5), "B": ("D", 1)}[a]
        rates |= {((a, b, c), (onward[0], b, c)): onward[1]}
        rates |= {((a, b, c), after): 0.1 for after in [(a, 1, c), (a, b, 1)] if after != (a, b, c)}
    absorbed = {pair: rate for pair, rate in rates.items() if pair[0] not in [("B", 1, 0), ("B", 1, 1)]}
    assert blamed[frozenset(["A.wear", "B.fail", "C.fail"])] == close(
        chains.reach(absorbed, {("D", 1, 1)}, 10, ("W", 0, 0))
    )


def test_an_empty_cause_is_said_first(analyze):
    results = analyze(from_edges([(0, 1, 1.0, "drift"), (0, 1, 1.0, "FAIL")], [1]))
    assert results.hazards[0].cut_sets == ((),)
    assert "with no failure at all" in results.warnings[0].message
    assert fault_tree(results.hazards[0]).gate.inputs[0].kind is EventKind.HOUSE


def test_an_unnamed_step_is_named_by_its_calls(analyze):
    model = Model()
    model.component("Driver").normal("Idle").transition("Idle", "Done", rate=1, effect="Motor.run();")
    model.component("Motor").normal("Off").transition("Off", "On", on="run()")
    (hazard,) = analyze(model, "h=in(Motor.On)", events="all").hazards
    assert hazard.causes[0].events == ("Driver.run",)


@pytest.fixture
def partly_ordered(solve):
    """A and B in any order, then C."""
    model = Model()
    failing(model, "A", 0.1)
    failing(model, "B", 0.2)
    model.component("C").pattern().failure(START, "Broken", "fail", 0.3, guard="failed(A) && failed(B)")
    return solve(model, "C_failed")


def test_a_partial_order_is_an_and_over_pands(partly_ordered):
    gate = fault_tree(partly_ordered).gate
    assert gate.kind is GateKind.AND
    assert {branch.gate.kind for branch in gate.inputs} == {GateKind.PAND}
    assert {tuple(event.name for event in branch.gate.inputs) for branch in gate.inputs} == {
        ("A.fail", "C.fail"),
        ("B.fail", "C.fail"),
    }


def test_unordered_events_stand_in_a_par(partly_ordered):
    (operand,) = sequence_diagram(partly_ordered, "ABC").alternatives.operands
    together, last = operand.items
    assert isinstance(together, Fragment)
    assert sorted(thread.items[0].sender for thread in together.operands) == ["A", "B"]
    assert (last.sender, last.label) == ("C", 'transition("normal", "Broken")')
