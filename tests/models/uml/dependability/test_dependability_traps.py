"""Repairs drawn in one state, redefined association ends, and warnings of models that mean less than they seem to."""

from math import exp

import pytest

from tests.conftest import close
from tests.reference.chains import reach, series
from tests.support.models import END, START, failing
from tests.support.repair import JOBS, crew_for, queue
from tools.builder import Model, id_of


@pytest.mark.parametrize("kind", ["internal", "external"])
@pytest.mark.parametrize("crews", [1, 2])
def test_repairs_of_one_state_that_mend_different_things_are_separate_jobs(analyze, kind, crews):
    model = Model()
    unit = model.component("A")
    machine = unit.normal("On")
    for name, (fail, mend) in JOBS.items():
        unit.mode(name, rate=fail)
        for outcome in ("patch", "swap"):
            machine.repair("On", "On", outcome + name, mend / 2, guard=name, effect=f"{name} = false", kind=kind)
    crew_for(model, unit, crews=crews)
    results = analyze(model, "h=A.x && A.y && A.z")
    assert results.hazards[0].probability == close(queue(lambda due: due[:crews]))
    assert not results.warnings


def test_repairs_that_may_be_one_job_give_a_warning(analyze):
    model = Model()
    unit = model.component("A")
    machine = unit.normal("On")
    for name, effect in (("x", "x = false; y = true"), ("y", "y = false")):
        unit.mode(name, rate=0.1)
        machine.repair("On", "On", f"mend {name}", 1, guard=name, effect=effect)
    crew_for(model, unit)
    (warning,) = analyze(model, "h=A.x && A.y").warnings
    assert "count as two jobs" in warning.message


def redefining(model, name, general, role, new_type=None):
    general.node.set("isAbstract", "true")
    special = model.component(name)
    special.specialises(general)
    features = {"type": id_of((new_type or special).node), "redefinedProperty": id_of(general.feature(role))}
    return model.add(special.node, "ownedAttribute", "Property", name=role, **features)


def test_a_failure_propagates_to_the_redefined_end(solve):
    model = Model()
    general, old, new = failing(model, "G", 0.1), failing(model, "X", 0.01), failing(model, "Y", 0.02)
    rule = {"activatorName": "fail", "targetTransitionName": "fail"}
    model.association(general, old, "QUMFailurePropagation", role="victim", **rule)
    redefining(model, "A", general, "victim", new)
    assert solve(model, "h=failed(Y)").probability == close(1 - exp(-1.2))
    assert solve(model, "h=failed(X)").probability == close(1 - exp(-0.1))


@pytest.mark.parametrize("spare_rate", [None, 0.3])
def test_a_redefined_end_gives_the_number_and_class_of_the_spares(solve, spare_rate):
    model = Model()
    general = failing(model, "G", 0.2)
    model.association(general, failing(model, "Old", 5) if spare_rate else general, "QUMSpare", role="spare")
    end = redefining(model, "A", general, "spare", failing(model, "New", spare_rate) if spare_rate else None)
    model.bounds(end, 2, 2)
    rate = spare_rate or 0.2
    assert solve(model, "h=failed(A#all)").probability == close(
        reach({(0, 1): 0.2, (1, 2): rate, (2, 3): rate}, {3}, 10)
    )


def test_a_crew_serves_only_its_redefined_end(solve):
    model = Model()
    old, new, crew = failing(model, "X", 0.2), failing(model, "Y", 0.2), crew_for(model)
    failing(model, "B", 0.1)
    model.association(crew, old, "QUMRepairAssociation", role="client", repairRate=1)
    redefining(model, "Fitter", crew, "client", new)
    rates = {(0, "a"): 0.2, ("a", 0): 1, (0, "b"): 0.1, ("a", "h"): 0.1, ("b", "h"): 0.2}
    assert solve(model, "h=failed(Y) && failed(B)").probability == close(reach(rates, {"h"}, 10))
    assert solve(model, "h=failed(X) && failed(B)").probability == close((1 - exp(-2)) * (1 - exp(-1)))


def test_a_repair_rate_beside_a_recovery_gives_a_warning(analyze):
    model = Model()
    unit = model.component("A", failurePatterns="Transient", rates="upset=0.2; recover=1")
    model.association(crew_for(model), unit, "QUMRepairAssociation", repairRate=2)
    failing(model, "B", 0.1)
    results = analyze(model, "h=failed(A) && failed(B)")
    rates = {(0, "a"): 0.2, ("a", 0): 3, (0, "b"): 0.1, ("a", "h"): 0.1, ("b", "h"): 0.2}
    assert results.hazards[0].probability == close(reach(rates, {"h"}, 10))
    (warning,) = results.warnings
    assert "rates add up" in warning.message


@pytest.mark.parametrize(
    ("action", "chance", "dormancy", "warns"),
    [
        ("send zap", 1, 1, True),
        ("send zap", 0.5, 1, False),
        ("send zap", 1, 0, False),
        ("send zap to P#all", 1, 1, False),
    ],
)
def test_a_shock_by_signal_that_misses_a_hot_spare_gives_a_warning(analyze, action, chance, dormancy, warns):
    model = Model()
    pump = model.component("P")
    pump.mode("worn", rate=0.01)
    pump.normal("Ok").failure("Ok", "Down", "hit", on="zap", probability=chance)
    model.association(pump, pump, "QUMSpare", dormancy=dormancy)
    model.component("B").normal("Ok").failure("Ok", "Down", "surge", 0.1, effect=action)
    warnings = analyze(model, "h=failed(P#all)").warnings
    assert ["misses a warm or hot spare" in warning.message for warning in warnings] == [True] * warns


def test_a_proof_test_by_assignment_gives_a_warning(analyze):
    model = Model()
    pump = model.component("P")
    pump.mode("broken", rate=0.2)
    model.association(pump, pump, "QUMSpare", dormancy=0.5)
    model.component("T").normal("Idle").transition("Idle", "Idle", rate=1, effect="P.broken = false")
    results = analyze(model, "h=failed(P#all)")
    assert results.hazards[0].probability == close(series([0.3, 0.2], 10))
    (warning,) = results.warnings
    assert "operation of P#all" in warning.message


@pytest.mark.parametrize("kind", ["deaf", "guarded", "partly"])
def test_a_shield_is_found_and_the_fatal_step_named(analyze, kind):
    model = Model()
    unit = model.component("A")
    unit.attribute("hasBulb")
    normal, lamp = unit.normal("Ok"), unit.pattern("Lamp")
    lamp.failure(START, "Out", "lamp", 0.3)
    if kind == "deaf":
        normal.transition("Ok", "Dead", "die", on="boom")
        model.component("B").normal("Ok").failure("Ok", "Down", "burst", 0.1, effect="send boom")
    else:
        unit.pattern("Cpu").failure(START, "Dead", "die", 0.1)
    if kind == "guarded":
        lamp.repair("Out", END, "mend", 1, guard="hasBulb")
    if kind == "partly":
        lamp.failure(START, "Glitch", "glitch", 0.1)
        lamp.repair("Glitch", END, "mend", 1)
    (warning,) = analyze(model, "h=in(A.Dead)").warnings
    assert "'die' can no longer happen" in warning.message
