"""Crews that do one job at a time, the name for all units, and the warnings of three traps."""

from math import exp

import pytest

import quantum
from tests.conftest import close
from tests.reference.chains import reach, series
from tests.support.models import END, START, failing
from tests.support.repair import JOBS, crew_for, queue
from tools.builder import Model

EXHAUSTED = "h=failed(P#all)"


def with_safety_file(tmp_path, model, text):
    model.save(tmp_path / "design.uml")
    (tmp_path / "safety.toml").write_text(f'model = "design.uml"\n{text}')
    return quantum.analyze(tmp_path / "safety.toml", time=10)


@pytest.mark.parametrize("kind", ["modes", "regions", "mixed", "injected"])
@pytest.mark.parametrize(
    ("tags", "serve"),
    [
        ({"strategy": "Dedicated"}, lambda due: due),
        ({"strategy": "FCFS"}, lambda due: due[:1]),
        ({"strategy": "FCFS", "crews": 2}, lambda due: due[:2]),
        ({"strategy": "Priority"}, lambda due: ["z"] if "z" in due else due[:1]),
    ],
)
def test_a_crew_does_one_job_at_a_time(solve, tmp_path, kind, tags, serve):
    model = Model()
    crew, unit = crew_for(model, **tags), model.component("A")
    machine, terms, injected = unit.normal("On"), ["failed(B)"], ""
    for region, name in enumerate("xy", 1):
        fail, mend = JOBS[name]
        if kind == "regions" or (kind, name) == ("mixed", "x"):
            machine.initial(f"{name}Ok", f"On:{region}")
            machine.state(f"{name}Down", f"On:{region}")
            machine.failure(f"{name}Ok", f"{name}Down", name, fail)
            machine.repair(f"{name}Down", f"{name}Ok", f"mend {name}", mend)
            terms.append(f"in(A.{name}Down)")
        elif kind == "injected":
            unit.attribute(f"{name}Held")
            injected += (
                f'[failures."A.{name}"]\neffect = "holds {name}Held = true"\nrate = {fail}\nrepairRate = {mend}\n'
            )
            terms.append(f"A.{name}Held")
        else:
            unit.mode(name, rate=fail, repairRate=mend)
            terms.append(f"A.{name}")
    model.association(crew, unit, "QUMRepairAssociation")
    priority = 1 if tags["strategy"] == "Priority" else None
    model.association(crew, failing(model, "B", *JOBS["z"]), "QUMRepairAssociation", priority=priority)
    model.hazard("h", " && ".join(terms))
    hazard = with_safety_file(tmp_path, model, injected).hazards[0] if injected else solve(model)
    assert hazard.probability == close(queue(serve))


@pytest.mark.parametrize("persistence", ["persistent", "transient"])
def test_a_modes_repair_rate_is_not_added_to_the_associations(analyze, persistence):
    model = Model()
    unit = model.component("A")
    unit.mode("x", rate=0.2, repairRate=1, persistence=persistence)
    model.association(crew_for(model), unit, "QUMRepairAssociation", repairRate=7)
    failing(model, "B", 0.1)
    results = analyze(model, "h=failed(A) && failed(B)")
    rates = {(0, "a"): 0.2, ("a", 0): 1, (0, "b"): 0.1, ("a", "h"): 0.1, ("b", "h"): 0.2}
    assert results.hazards[0].probability == close(reach(rates, {"h"}, 10))
    assert "repairRate has no effect" in results.warnings[0].message


def test_the_associations_rate_mends_the_rest_as_one_more_job(solve):
    model = Model()
    unit = failing(model, "A", JOBS["z"][0])
    for name in "xy":
        unit.mode(name, rate=JOBS[name][0], repairRate=JOBS[name][1])
    model.association(crew_for(model), unit, "QUMRepairAssociation", repairRate=JOBS["z"][1])
    assert solve(model, "h=A.x && A.y && in(A.Broken)").probability == close(queue(lambda due: due[:1]))


@pytest.mark.parametrize("waits", [{"guard": "in(T.Done)"}, {"on": "proof()"}, {"on": "after(1/0.4)"}])
def test_a_repair_that_waits_holds_no_crew(analyze, waits):
    """A is down from the start, and is due for repair after a delay of rate 0.4."""
    model = Model()
    unit = model.component("A")
    unit.operation("proof")
    unit.normal("Down").repair("Down", "Up", "mend", 1, **waits)
    model.component("T").normal("Idle").transition("Idle", "Done", rate=0.4, effect="A.proof()")
    other = model.component("B")
    other.normal("Down").repair("Down", "Up", "mend", 0.3)
    crew_for(model, unit, other)
    # B has the crew from the start, and nothing that is due later takes it away.
    assert analyze(model, "h=in(B.Up)").hazards[0].probability == close(1 - exp(-3))
    rates = {(0, "due"): 0.4, (0, "free"): 0.3, ("due", "served"): 0.3, ("free", "served"): 0.4, ("served", "h"): 1}
    assert analyze(model, "h=in(A.Up)").hazards[0].probability == close(reach(rates, {"h"}, 10))


def test_a_failed_repair_unit_does_not_queue_behind_what_it_cannot_serve(analyze):
    model = Model()
    unit = model.component("A")
    unit.normal("Down").repair("Down", "Up", "mend", 0.2)
    crew = crew_for(model, unit, failurePatterns="Repairable", rates="fail=0.5; repair=3")
    model.association(crew, crew, "QUMRepairAssociation")
    expected = reach({(0, "h"): 0.2, (0, 1): 0.5, (1, 0): 3}, {"h"}, 10)
    assert analyze(model, "h=in(A.Up)").hazards[0].probability == close(expected)


def controller(lamp_repair=None, entry=""):
    model = Model()
    unit = model.component("Ecu")
    unit.attribute("isLoose")
    unit.normal("Ok")
    lamp, cpu = unit.pattern("Lamp"), unit.pattern("Cpu")
    lamp.failure(START, "LampOut", "lamp", 0.3)
    if lamp_repair:
        lamp.repair("LampOut", END, "mend", lamp_repair)
    cpu.state("Runaway", entry=entry)
    cpu.failure(START, "Runaway", "runaway", 0.1)
    return model


@pytest.mark.parametrize(("entry", "hazard"), [("", "in(Ecu.Runaway)"), ("isLoose = true", "Ecu.isLoose")])
def test_a_harmless_pattern_that_shields_gives_a_warning(analyze, entry, hazard):
    results = analyze(controller(entry=entry), f"h={hazard}")
    assert results.hazards[0].probability == close(0.25 * (1 - exp(-4)))
    (warning,) = results.warnings
    assert all(word in warning.message for word in ("'Lamp'", "'runaway'", "QUMFailureMode"))


@pytest.mark.parametrize(
    ("repair", "hazard"), [(2, "in(Ecu.Runaway)"), (None, "failed(Ecu)"), (None, "in(Runaway) || in(LampOut)")]
)
def test_a_pattern_that_ends_or_matters_gives_no_warning(analyze, repair, hazard):
    assert not analyze(controller(repair), f"h={hazard}").warnings


def shocked(target, *, ends=5, dormancy=1, activation=2, rate=None):
    model = Model()
    pump = failing(model, "P", 0.1)
    model.association(pump, pump, "QUMSpare", dormancy=dormancy, activationRate=activation)
    rule = {"activatorName": "fail", "targetTransitionName": target, "rate": rate}
    model.association(failing(model, "Surge", 0.05, repair=ends), pump, "QUMFailurePropagation", **rule)
    return model


@pytest.mark.parametrize("options", [{}, {"activation": None, "rate": 3}])
def test_a_shock_that_misses_a_hot_spare_gives_a_warning(analyze, options):
    (warning,) = analyze(shocked("fail", **options), EXHAUSTED).warnings
    assert "'fail#all'" in warning.message


@pytest.mark.parametrize("options", [{"ends": None}, {"dormancy": 0}, {"activation": None}])
def test_a_shock_that_cannot_miss_or_meets_a_cold_spare_gives_no_warning(analyze, options):
    assert not analyze(shocked("fail", **options), EXHAUSTED).warnings


def test_a_shock_for_all_units_is_a_common_cause(solve):
    survival = exp(-0.5) * (1 - (1 - exp(-1)) ** 2)
    assert solve(shocked("fail#all"), EXHAUSTED).probability == close(1 - survival)


def proof_tested(action, trigger):
    model = Model()
    pump = model.component("P")
    if trigger:
        machine = pump.normal("Ok")
        machine.failure("Ok", "Latent", "fail", 0.2)
        machine.transition("Latent", "Ok", on=trigger)
    else:
        pump.mode("broken", rate=0.2)
        pump.operation("proof", "broken = false")
    model.association(pump, pump, "QUMSpare", dormancy=0.5)
    model.component("T").normal("Idle").transition("Idle", "Idle", "test", rate=1, effect=action)
    return model


PROOFS = [("P{}.proof()", "proof()"), ("send Proof to P{}", "Proof"), ("P{}.proof()", "")]


@pytest.mark.parametrize(("action", "trigger"), PROOFS)
def test_a_proof_test_that_misses_the_unit_out_of_service_gives_a_warning(analyze, action, trigger):
    results = analyze(proof_tested(action.format(""), trigger), EXHAUSTED)
    assert results.hazards[0].probability == close(series([0.3, 0.2], 10))
    (warning,) = results.warnings
    assert action.format("#all") in warning.message


@pytest.mark.parametrize(("action", "trigger"), PROOFS)
def test_a_proof_test_for_all_units_reaches_each(solve, tmp_path, action, trigger):
    model = proof_tested(action.format("#all"), trigger)
    expected = close(reach({(0, 1): 0.3, (1, 0): 1, (1, 2): 0.2}, {2}, 10))
    model.hazard("h", "in(P#all.Latent)" if trigger else "P#all.broken")
    assert solve(model).probability == expected
    assert with_safety_file(tmp_path, model, "").hazards[0].probability == expected


def test_all_units_include_a_spare_of_another_class_and_need_no_spare(solve):
    model = Model()
    model.association(failing(model, "P", 0.2), failing(model, "Diesel", 0.3), "QUMSpare")
    failing(model, "Lone", 0.1)
    assert solve(model, EXHAUSTED).probability == close(series([0.2, 0.3], 10))
    assert solve(model, "h=failed(Lone#all)").probability == close(1 - exp(-1))


def test_a_dormant_unit_that_is_left_standing_gives_a_warning(analyze):
    model = Model()
    pump = model.component("P")
    machine = pump.normal("Ok")
    machine.failure("Ok", "Broken", "fail", 0.2)
    machine.transition("Ok", "Testing", on="proof()")
    machine.transition("Testing", "Ok", rate=5)
    model.association(pump, pump, "QUMSpare", dormancy=1)
    model.component("T").normal("Idle").transition("Idle", "Idle", rate=1, effect="P#all.proof()")
    (warning,) = analyze(model, EXHAUSTED).warnings
    assert "stands still" in warning.message


@pytest.mark.parametrize(
    ("action", "message"), [("P#all.n = 1", "cannot be assigned"), ("if (P#all.n > 0) P.n = 0", "only a Boolean")]
)
def test_all_units_have_no_one_value(analyze, action, message):
    model = Model()
    pump = failing(model, "P", 0.2)
    pump.attribute("n", 0, upper=1)
    model.association(pump, pump, "QUMSpare")
    model.component("T").normal("Idle").transition("Idle", "Idle", rate=1, effect=action)
    with pytest.raises(quantum.ModelError, match=message):
        analyze(model, EXHAUSTED)


def test_repairs_that_end_on_one_signal_still_need_the_crew(solve):
    model, clients = Model(missionTime=10), []
    for name, (failure_rate, repair_rate) in JOBS.items():
        clients.append(model.component(name))
        machine = clients[-1].normal("Up")
        machine.failure("Up", "Down", "fail", failure_rate)
        machine.repair("Down", "Up", "mend", repair_rate, on="Mended")
    crew_for(model, *clients)
    found = solve(model, "h=failed(x) && failed(y) && failed(z)", time=10)
    assert found.probability == close(queue(lambda state: state[:1]), 1e-7)
