"""Failure patterns, propagation, spares and repair, against closed forms and small chains."""

from itertools import permutations
from math import exp

import pytest

from tests.conftest import close, sets
from tests.reference.chains import reach, series
from tests.support.models import END, START, failing
from tools.builder import Model


@pytest.mark.parametrize(
    ("pattern", "rates", "hazard", "expected"),
    [
        ("FailStop", "fail=0.1", "in(A.Stopped)", 1 - exp(-1)),
        ("StuckAt", "stuckHigh=0.1; stuckLow=0.3", "in(A.StuckLow)", 0.75 * (1 - exp(-4))),
        ("Degrading", "degrade=0.2\nwearOut=0.3", "in(A.WornOut)", series([0.2, 0.3], 10)),
        (
            "FailStop; StuckAt",
            "fail=0.2, stuckHigh=0.1, stuckLow=0.1",
            "in(Stopped)||in(StuckLow)",
            0.75 * (1 - exp(-4)),
        ),
    ],
)
def test_the_library_patterns(solve, pattern, rates, hazard, expected):
    model = Model()
    model.component("A", failurePatterns=pattern, rates=rates)
    assert solve(model, f"h={hazard}").probability == close(expected)


@pytest.mark.parametrize(
    ("pattern", "rates"), [("Transient", "upset=0.2; recover=3"), ("Repairable", "fail=0.2; repair=3")]
)
def test_the_library_patterns_that_end(solve, pattern, rates):
    model = Model()
    for name in "AB":
        model.component(name, failurePatterns=pattern, rates=rates)
    assert solve(model, "h=failed(A) && failed(B)").probability == close(
        reach({(0, 1): 0.4, (1, 0): 3, (1, 2): 0.2}, {2}, 10)
    )


def test_failing_runs_exit_actions_and_a_restart_keeps_attributes(solve):
    model = Model()
    component = model.component("A")
    component.attribute("exits", 0, upper=2)
    component.normal("Working", exit="exits++")
    pattern = component.pattern()
    pattern.failure(START, "Broken", "fail", 0.3)
    pattern.repair("Broken", END, "mend", 2)
    assert solve(model, "h=exits == 2").probability == close(series([0.3, 2, 0.3], 10))


def test_failed_holds_only_where_no_other_way_leads(solve):
    model = Model()
    machine = model.component("A").normal("On")
    machine.transition("On", "Off", rate=0.1)
    machine.failure("On", "Off", "trip", 0.2)
    machine.failure("On", "Burnt", "burn", 0.3)
    assert solve(model, "A_failed").probability == close(0.5 * (1 - exp(-6)))


def test_a_junction_after_a_rate_waits_as_in_the_thesis(analyze):
    model = Model()
    pattern = model.component("A").pattern()
    pattern.pseudostate("mode", "junction")
    pattern.failure(START, "mode", "fail", 0.2)
    pattern.failure("mode", "Shorted", "short", 0.3)
    results = analyze(model, "h=in(A.Shorted)")
    assert results.hazards[0].probability == close(series([0.2, 0.3], 10))
    assert "counts as a state" in results.warnings[0].message


@pytest.mark.parametrize("rate", [None, 0.5])
def test_propagation_passes_along_and_blames_the_source(solve, rate):
    model = Model()
    a, b, c = (failing(model, name, failure_rate) for name, failure_rate in (("A", 0.1), ("B", 1e-12), ("C", 1e-12)))
    model.association(a, b, "QUMFailurePropagation", activatorName="fail", targetTransitionName="Broken", rate=rate)
    model.association(b, c, "QUMFailurePropagation", rules=f"fail -> fail{f' @ {rate}' if rate else ''}")
    hazard = solve(model, "C_failed")
    assert hazard.probability == close(series([0.1, rate, rate] if rate else [0.1], 10), 1e-8)
    assert sets(hazard.cut_sets) == sets([["A.fail"], ["B.fail"], ["C.fail"]])


def test_propagation_lasts_only_while_its_own_failure_does(solve):
    model = Model()
    source = model.component("A")
    pattern = source.pattern()
    pattern.failure(START, "Broken", "surge", 0.2)
    pattern.failure(START, "Broken", "sag", 0.4)
    pattern.repair("Broken", END, "mend", 1)
    model.association(source, failing(model, "B", 1e-15), "QUMFailurePropagation", rules="surge -> fail @ 3")
    expected = reach({(0, 1): 0.2, (0, 2): 0.4, (1, 0): 1, (2, 0): 1, (1, 3): 3}, {3}, 10)
    assert solve(model, "B_failed").probability == close(expected)


EXHAUSTED = "h=failed(P) && spares(P) == 0"


@pytest.mark.parametrize("dormancy", [0, 0.25, 1])
def test_spares_with_instant_takeover(solve, dormancy):
    model = Model()
    pump = failing(model, "P", 0.2)
    model.association(pump, pump, "QUMSpare", count=2, dormancy=dormancy)
    expected = series([0.2 * (1 + 2 * dormancy), 0.2 * (1 + dormancy), 0.2], 10)
    assert solve(model, EXHAUSTED).probability == close(expected)


def test_a_repaired_unit_becomes_a_spare(solve):
    model = Model()
    pump = failing(model, "P", 0.2, repair=1)
    model.association(pump, pump, "QUMSpare", activationRate=4)
    expected = reach({(0, "gap"): 0.2, ("gap", 0): 1, ("gap", 1): 4, (1, 0): 1, (1, 2): 0.2}, {2}, 10)
    assert solve(model, EXHAUSTED).probability == close(expected)


def test_names_mean_the_unit_in_service_and_dormant_ones_stay_silent(solve):
    model = Model()
    pump = failing(model, "P", 0.2, entry="dead = true; Log.note()")
    pump.attribute("dead")
    model.association(pump, pump, "QUMSpare", dormancy=1, activationRate=1e-30)
    model.component("Log").normal("Empty").transition("Empty", "Noted", on="note()")
    for hazard in ("P.dead", "in(Log.Noted)", "in(P.Broken)", "P#1.dead"):
        assert solve(model, f"h={hazard}").probability == close(1 - exp(-2))


def queue_chain(serve):
    """Three components. A state lists the failed ones in order of failure."""
    fail, mend, rates = {"A": 0.1, "B": 0.2, "C": 0.3}, {"A": 2, "B": 1, "C": 0.5}, {}
    for state in (order for size in range(3) for order in permutations("ABC", size)):
        rates |= {
            (state, (*state, name) if len(state) < 2 else "down"): fail[name] for name in "ABC" if name not in state
        }
        rates |= {(state, tuple(other for other in state if other != name)): mend[name] for name in serve(state)}
    return reach(rates, {"down"}, 10, ())


@pytest.mark.parametrize(
    ("tags", "serve"),
    [
        ({"strategy": "Dedicated"}, lambda queue: queue),
        ({"strategy": "fcfs"}, lambda queue: queue[:1]),
        ({"strategy": "FCFS", "crews": 2}, lambda queue: queue),
        ({"strategy": "Priority"}, lambda queue: sorted(queue)[-1:]),
    ],
)
@pytest.mark.parametrize("drawn", [True, False])
def test_repair_strategies(solve, tags, serve, drawn):
    model = Model()
    crew = model.component("Crew", "QUMRepairUnit", **tags)
    for priority, (name, fail, mend) in enumerate([("A", 0.1, 2), ("B", 0.2, 1), ("C", 0.3, 0.5)]):
        component = failing(model, name, fail, repair=mend if drawn else None)
        level = priority if tags["strategy"] == "Priority" else None
        model.association(crew, component, "QUMRepairAssociation", priority=level, repairRate=None if drawn else mend)
    assert solve(model, "h=failed(A) && failed(B) && failed(C)").probability == close(queue_chain(serve))


def test_the_repair_units_rate_wins_and_a_failed_unit_repairs_nothing(solve):
    model = Model()
    crew = model.component("Crew", "QUMRepairUnit", rates="repair=2; fail=0.3", failurePatterns="FailStop")
    model.association(
        crew, model.component("A", failurePatterns="Repairable", rates="fail=0.5; repair=99"), "QUMRepairAssociation"
    )
    failing(model, "B", 0.1)
    rates = {}
    for a, b, c in [(a, b, c) for a in (0, 1) for b in (0, 1) for c in (0, 1)]:
        steps = [
            ((1, b, c), 0.5 * (1 - a)),
            ((0, b, c), 2 * a * (1 - c)),
            ((a, 1, c), 0.1 * (1 - b)),
            ((a, b, 1), 0.3 * (1 - c)),
        ]
        rates |= {((a, b, c), after): rate for after, rate in steps if rate}
    assert solve(model, "h=failed(A) && failed(B)").probability == close(
        reach(rates, {(1, 1, 0), (1, 1, 1)}, 10, (0, 0, 0))
    )


def test_hazards_of_every_kind_in_one_run(analyze):
    model = Model(timeUnit="s", missionTime="1 min")
    model.parameter("lambda", "36/h")
    for name in "AB":
        pattern = model.component(name).pattern()
        pattern.failure(START, "Broken", "fail", "lambda")
        pattern.state("Broken", hazard="both; also", operator="and")
    one = 1 - exp(-0.6)
    declared = analyze(model, time=None)
    assert [(hazard.name, hazard.time, hazard.probability) for hazard in declared.hazards] == [
        ("both", 60, close(one**2)),
        ("also", 60, close(one**2)),
    ]
    chosen = analyze(model, "any_failed", "A_failed", "failed(B)", "only=failed(A) and not failed(B)", time=None)
    assert [hazard.probability for hazard in chosen.hazards] == [
        close(p) for p in (1 - exp(-1.2), one, one, (1 - exp(-1.2)) / 2)
    ]
