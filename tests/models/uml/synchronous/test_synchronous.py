import json
import math
from collections import Counter
from itertools import pairwise

import mpmath
import pytest

import quantum
from tests.conftest import ROOT, close, sets
from tests.reference import lockstep
from tests.support.models import END, START, failing
from tools.builder import Model

BACKUP = ROOT / "samples/backup_system/backup_system.uml"
CROSSING = ROOT / "samples/railroad_crossing/railroad_crossing.uml"


def clocked(step=1):
    return Model(semantics="synchronous", step=step)


def first_step(analyze, model, condition):
    """In a system with no chance in it."""
    return next(time for time in range(12) if analyze(model, f"h={condition}", time=time).hazards[0].probability)


def test_random_systems_agree_with_a_naive_reading_and_with_storm(tmp_path, storm):
    kinds = Counter()
    for seed in range(120):
        system = lockstep.random_clocked(seed)
        path = lockstep.as_model(system).save(tmp_path / "m.uml")
        try:
            results = quantum.analyze(path, time=5, paths=2)
        except quantum.ModelError as error:
            kinds[str(error).partition("depends on ")[2][:29]] += 1
            continue
        (hazard,) = results.hazards
        assert hazard.probability == close(lockstep.probability(system, 5, max)), seed
        assert hazard.best_case is None or hazard.best_case == close(lockstep.probability(system, 5, min)), seed
        assert sets(hazard.cut_sets) == lockstep.critical_sets(system), seed
        assert sum(part.probability for part in hazard.causes + hazard.combinations) == close(hazard.probability), seed
        if seed % 2:
            try:
                model, _ = quantum.export(path, tmp_path / "m.prism").files
            except quantum.ModelError:  # the choice that is refused comes only after the hazard
                continue
            assert storm(model, ['Pmax=? [ F<=5 "down" ]'])[1] == [close(hazard.probability)], seed
        kinds[results.kind] += 0 < hazard.probability < 1
    assert set(kinds) <= {"dtmc", "mdp", "what happens in the same step"}
    assert kinds["dtmc"] >= 25
    assert kinds["mdp"] >= 8


def test_all_read_the_values_from_before_the_step(analyze):
    model = clocked()
    for name, other, value in (("A", "B", 1), ("B", "A", 2)):
        component = model.component(name)
        component.attribute("n", value, upper=2)
        component.normal("Before").transition("Before", "After", effect=f"n = {other}.n;")
    assert first_step(analyze, model, "A.n == 2 && B.n == 1") == 1


def test_an_event_is_seen_in_the_next_step_only(analyze):
    model = clocked()
    sender = model.component("A").normal("a0")
    sender.transition("a0", "a1", effect="send go; B.poke();")
    receiver = model.component("B")
    receiver.attribute("poked")
    receiver.operation("poke", "poked = true;")
    machine = receiver.normal("b0")
    machine.transition("b0", "b1", on="go")
    machine.transition("b1", "b2", on="go")
    assert first_step(analyze, model, "in(B.b1) && B.poked") == first_step(analyze, model, "in(B.b1) || B.poked") == 2
    assert analyze(model, "h=in(B.b2)").hazards[0].probability == 0


def test_delays_count_steps_and_changes_are_edges(analyze):
    model = clocked(step="30 min")
    machine = model.component("A").normal("Waiting")
    machine.transition("Waiting", "Done", on="after(2 h)")
    watcher = model.component("B").normal("b0")
    watcher.transition("b0", "b1", on="when(in(A.Done))")
    watcher.transition("b1", "b2", on="when(in(A.Done))")
    found = {time: analyze(model, "a=in(A.Done)", "b=in(B.b1)", "c=in(B.b2)", time=time) for time in (1.5, 2, 2.5, 9)}
    assert [[hazard.probability for hazard in results.hazards] for results in found.values()] == [
        [0, 0, 0],
        [1, 0, 0],
        [1, 1, 0],
        [1, 1, 0],
    ]


def test_regions_move_together_and_inner_transitions_win(analyze):
    model = clocked()
    machine = model.component("A").normal("Both")
    for region, states in (("Both:1", "ab"), ("Both:2", "xyz")):
        for state in states:
            machine.state(state, region)
        machine.initial(states[0], region)
        for source, target in pairwise(states):
            machine.transition(source, target)
    machine.transition("Both", "Left", on="tick")
    model.component("Clock").normal("c", entry="send tick;").transition("c", "c")
    assert first_step(analyze, model, "in(A.b) && in(A.y)") == 1
    assert first_step(analyze, model, "in(A.Left)") == 3


def test_a_failure_pattern_has_its_probability_whatever_the_machine_does(solve):
    model = clocked()
    component = model.component("A")
    machine = component.normal("Tick")
    machine.transition("Tick", "Tock")
    machine.transition("Tock", "Tick")
    pattern = component.pattern()
    pattern.failure(START, "Broken", "fail", 0.1)
    pattern.repair("Broken", END, "mend", 0.5)
    assert solve(model, "A_failed").probability == close(1 - 0.9**10)


def test_transient_modes_are_not_stored(analyze):
    model, names = clocked(), [f"S{number}" for number in range(10)]
    for name in names:
        model.component(name).mode("silent", rate=1e-4, persistence="transient")
    several = " + ".join(f"{name}.silent" for name in names) + " >= 2"
    model.component("Voter").normal("Good").transition("Good", "Bad", guard=several)
    results = analyze(model, f"direct={several}", "voted=in(Voter.Bad)", time=1000)
    p = mpmath.mpf("1e-4")
    fine = (1 - p) ** 10 + 10 * p * (1 - p) ** 9
    assert [hazard.probability for hazard in results.hazards] == [close(1 - fine**1000), close(1 - fine**999)]
    assert results.states <= 4
    for hazard in results.hazards:
        assert [cause.probability for cause in hazard.causes] == [close(hazard.probability / 45, 1e-3)] * 45
        assert all(cause.simultaneous and not cause.order for cause in hazard.causes)


def test_a_billion_steps_keep_a_tiny_probability(solve):
    model = clocked()
    for name in "AB":
        model.component(name).mode("lost", rate=1e-21)
    hazard = solve(model, "h=A.lost && B.lost", time=1e9)
    assert (hazard.probability, hazard.method) == (close(1e-24), "squaring")


@pytest.mark.parametrize("persistence", ["persistent", "transient"])
def test_a_failure_in_time_and_one_on_demand_can_share_a_step(solve, persistence):
    model = clocked()
    component = model.component("A")
    component.mode("worn", rate=0.1, persistence=persistence)
    component.mode("stuck", probability=0.2, demand="in(Asked)")
    machine = component.normal("Asked")
    machine.transition("Asked", "Jammed", guard="stuck")
    machine.transition("Asked", "Fine", guard="!stuck")
    machine.transition("Jammed", "Bad", guard="worn")
    (cause,) = solve(model, "h=in(A.Bad)").causes
    assert cause.order == cause.same_step == (("A.stuck", "A.worn"),)


def test_the_discretisation_error_of_the_paper(analyze):
    model = clocked(step="1 s")
    model.component("A").mode("lost", rate="1e-2/h")
    results = analyze(model, "A_failed", time=100)
    (error,) = results.discretisation
    assert error.absolute_error == close(5.1095e-7, 1e-4)
    assert results.hazards[0].probability + math.expm1(-1) == close(error.absolute_error, 1e-6)
    assert results.hazards[0].cut_set_sum == close(-math.expm1(-1))


def test_measures_are_in_the_models_time(analyze):
    model = clocked(step=0.5)
    model.component("A").mode("lost", rate=0.2, repairRate=0.6)
    found = {measure.name: measure.value for measure in analyze(model, "A_failed", measures=True).measures}
    assert (found["mean_time"], found["unavailability"], found["frequency"]) == (close(5), close(0.25), close(0.15))


def test_the_backup_system_has_the_papers_critical_sets(tmp_path, storm):
    (hazard,) = quantum.analyze(BACKUP).hazards
    named = {frozenset(name.split(".")[1] for name in cause.events): cause for cause in hazard.causes}
    assert set(named) == sets([
        ("A2FailsSig", "A1FailsSig"), ("A2FailsSig", "MonitorFails"), ("A1FailsSig", "MonitorFails"),
        ("A1FailsSig", "S2FailsSig"), ("MonitorFails", "S2FailsSig"), ("S2FailsSig", "S1FailsSig"),
        ("MonitorFails", "A2FailsActivate"), ("A1FailsSig", "A2FailsActivate"),
    ])  # fmt: skip
    ordered = named[frozenset(["A1FailsSig", "MonitorFails"])]
    assert ordered.order == ordered.same_step == (("Monitor.MonitorFails", "A1.A1FailsSig"),)
    model, _ = quantum.export(BACKUP, tmp_path).files
    assert storm(model, ['P=? [ F<=360000 "no_output" ]'])[1] == [close(hazard.probability, 1e-8)]


def test_the_crossing_has_the_papers_single_points_of_failure(tmp_path, storm):
    (hazard,) = quantum.analyze(CROSSING).hazards
    assert sets(cut_set for cut_set in hazard.cut_sets if len(cut_set) < 2) == sets(
        [["Crossing.error_passed"], ["Odometer.error_odo"]]
    )
    assert len({name for cut_set in hazard.cut_sets for name in cut_set}) == 6
    model, _ = quantum.export(CROSSING, tmp_path).files
    assert storm(model, ['P=? [ F<=80 "collision" ]'])[1] == [close(hazard.probability)]


@pytest.mark.parametrize("settings", [{}, {"semantics": "synchronous"}])
def test_critical_sets_need_no_numbers(tmp_path, cli, settings, emf_check):
    model = Model(**settings)
    failing(model, "A", None)
    backup = model.component("B")
    backup.mode("stuck", demand="failed(A)")
    backup.mode("worn", rate="notYetKnown")
    model.hazard("down", "B.stuck || (failed(A) && B.worn)")
    path = model.save(tmp_path / "m.uml")
    assert cli("analyze", path, "--time", 1)[0] == 2
    status, output, _ = cli("analyze", path, "--qualitative", "--json", "--out", tmp_path / "out")
    (hazard,) = json.loads(output)["hazards"]
    assert (status, hazard["probability"], hazard["time"]) == (0, None, None)
    assert {tuple(cause["events"]): cause["order"] for cause in hazard["causes"]} == {
        ("A.fail", "B.stuck"): [["A.fail", "B.stuck"]], ("A.fail", "B.worn"): [],
    }  # fmt: skip
    assert "A.fail, then B.stuck" in cli("analyze", path, "--qualitative")[1]
    assert [
        file.name
        for file in (tmp_path / "out").glob("*.*")
        if file.suffix != ".xlsx" and "nan" in file.read_text("utf-8").lower().replace("maintenance", "")
    ] == []


def test_the_empty_set_is_critical_if_the_design_is_wrong(analyze):
    model = clocked()
    model.component("A").normal("Good").transition("Good", "Bad")
    results = analyze(model, "h=in(A.Bad)", qualitative=True)
    assert (results.hazards[0].cut_sets, "no failure at all" in results.warnings[0].message) == (((),), True)


def branches(*probabilities):
    def build(model):
        machine = model.component("B").normal("Idle")
        machine.pseudostate("draw", "choice")
        machine.transition("Idle", "draw")
        for number, probability in enumerate(probabilities):
            machine.transition("draw", f"s{number}", probability=probability)

    return build


def writers(model):
    model.plain_class("A").attribute("n", 0, upper=2)
    for name, value in (("B", 1), ("C", 2)):
        model.component(name).normal("s").transition("s", "t", effect=f"A.n = {value};")


@pytest.mark.parametrize(
    ("build", "time", "message"),
    [
        (lambda _: None, 2.5, "is 2.5 steps, which is no whole number; use 2 or 3 h"),
        (lambda model: model.component("B").mode("lost", rate=3), 2, "the rate times the step is 3"),
        (branches(0.5, 0.4), 2, "add up to less than 1"),
        (branches(0.5, 0.6), 2, "add up to 1.1"),
        (lambda model: model.component("B").normal("s").transition("s", "t", on="after(1.5)"), 2, "the delay of 1.5"),
        (lambda model: model.component("B").normal("s", defers=["x"]), 2, "deferred events are not supported"),
        (lambda model: model.association(model.plain_class("A"), failing(model, "B", 0.1), "QUMSpare"), 2, "QUMSpare"),
        (writers, 2, "two regions give A.n different values"),
    ],
)
def test_what_has_no_meaning_in_steps_is_refused(analyze, build, time, message):
    model = clocked()
    failing(model, "A", 0.01)
    build(model)
    with pytest.raises(quantum.ModelError, match=message):
        analyze(model, "A_failed", time=time)


def test_reading_what_the_same_transition_assigned_gives_a_warning(analyze):
    model = clocked()
    component = model.component("A")
    component.attribute("n", 0, upper=2)
    component.normal("s").transition("s", "t", effect="n++; n++;")
    results = analyze(model, "h=A.n == 1", time=1)
    assert (results.hazards[0].probability, "still has its old value" in results.warnings[0].message) == (1, True)
