"""The rest of UML's state machines. Each action appends a digit to `log`, so one number shows what ran when."""

from math import exp

import mpmath
import pytest

import quantum
from tests.conftest import close, sets
from tests.reference.chains import reach, series
from tests.support.models import END, START, failing
from tools.builder import Model

ONCE = 1 - exp(-1)


def note(digit):
    return f"log = 10 * log + {digit};"


class Bench:
    """A machine `M`, and a driver that sends it events one after another, each at rate 5."""

    def __init__(self, *events):
        self.model = Model()
        self.component = self.model.component("M")
        self.component.attribute("log", 0, upper=10**12 - 1)
        self.machine = self.component.normal()
        self.events = events
        driver = self.model.component("Driver").normal("D0")
        for number, event in enumerate(events):
            driver.failure(
                f"D{number}", f"D{number + 1}", f"step{number}", 5, effect=event if " " in event else f"send {event}"
            )

    def assert_ends(self, analyze, log, *states):
        conditions = [f"in(Driver.D{len(self.events)})", f"log == {log}", *(f"in(M.{state})" for state in states)]
        results = analyze(self.model, "h=" + " && ".join(conditions), time=1)
        assert results.hazards[0].probability == close(series([5] * len(self.events), 1))
        assert not [warning for warning in results.warnings if "simultaneous" in warning.message]


@pytest.mark.parametrize(("kind", "log"), [("external", 1234916), ("local", 12396)])
def test_a_transition_from_a_composite_state_to_its_substate(analyze, kind, log):
    bench = Bench("go")
    machine = bench.machine
    machine.state("Outer", entry=note(1), exit=note(4))
    machine.state("A", "Outer", entry=note(2), exit=note(3))
    machine.state("B", "Outer", entry=note(6))
    machine.initial("Outer")
    machine.initial("A", "Outer")
    machine.transition("Outer", "B", on="go", effect=note(9), kind=kind)
    bench.assert_ends(analyze, log, "B")


@pytest.mark.parametrize(("kind", "log"), [("external", 1291), ("internal", 19)])
def test_a_transition_from_a_state_to_itself(analyze, kind, log):
    bench = Bench("go")
    bench.machine.state("S", entry=note(1), exit=note(2))
    bench.machine.initial("S")
    bench.machine.transition("S", "S", on="go", effect=note(9), kind=kind)
    bench.assert_ends(analyze, log)


def test_an_inner_transition_wins_while_it_is_enabled(analyze):
    bench = Bench("go", "go")
    machine = bench.machine
    machine.initial("Outer")
    machine.initial("A", "Outer")
    machine.state("B", "Outer")
    machine.transition("A", "B", on="go", effect=note(1))
    machine.transition("Outer", "Left", on="go", effect=note(2))
    bench.assert_ends(analyze, 12, "Left")


def orthogonal(bench, *, start=True):
    machine = bench.machine
    machine.state("Both", entry=note(1), exit=note(8))
    for region, (first, second) in enumerate([("A1", "A2"), ("B1", "B2")], 1):
        machine.initial(first, f"Both:{region}")
        machine.state(second, f"Both:{region}", exit=note(region + 3))
    if start:
        machine.initial("Both")
    return machine


def test_every_region_takes_the_event_with_the_guards_from_before(analyze):
    bench = Bench("go")
    machine = orthogonal(bench)
    machine.transition("A1", "A2", on="go", guard="in(B1)")
    machine.transition("B1", "B2", on="go", guard="in(A1)")
    machine.transition("Both", "Wrong", on="go")
    bench.assert_ends(analyze, 1, "A2", "B2")


def test_regions_whose_order_matters_give_a_warning(analyze):
    bench = Bench("go")
    machine = orthogonal(bench)
    machine.transition("A1", "A2", on="go", effect=note(2))
    machine.transition("B1", "B2", on="go", effect=note(3))
    assert "M.log = 123" in analyze(bench.model, "h=in(M.A2)").warnings[0].message


def test_conflicting_transitions_of_two_regions_are_an_error(analyze):
    bench = Bench("go")
    machine = orthogonal(bench)
    machine.transition("A1", "A2", "stay", on="go")
    machine.transition("B1", "Out", "leave", on="go")
    with pytest.raises(quantum.ModelError, match="'stay' and 'leave'"):
        analyze(bench.model, "h=in(M.A2)")


def test_regions_run_side_by_side_and_complete_together(solve):
    model = Model()
    machine = model.component("M").normal("Both")
    for region, rate in ((1, 0.1), (2, 0.2)):
        machine.initial(f"Run{region}", f"Both:{region}")
        machine.pseudostate(f"end{region}", "final", f"Both:{region}")
        machine.failure(f"Run{region}", f"end{region}", f"fail{region}", rate)
    machine.transition("Both", "Done")
    hazard = solve(model, "h=in(M.Done)")
    assert hazard.probability == close(ONCE * (1 - exp(-2)))
    assert hazard.causes[0].order == ()


def test_fork_and_join(analyze):
    bench = Bench("split", "go")
    machine = orthogonal(bench, start=False)
    machine.initial("Idle")
    machine.pseudostate("fork", "fork")
    machine.pseudostate("join", "join")
    machine.transition("Idle", "fork", on="split", effect=note(9))
    machine.transition("fork", "A2")
    machine.transition("fork", "B1")
    machine.transition("B1", "B2", on="go", effect=note(2))
    machine.transition("A2", "join")
    machine.transition("B2", "join")
    machine.transition("join", "Done", effect=note(7))
    bench.assert_ends(analyze, 9124587, "Done")


@pytest.mark.parametrize(("kind", "state"), [("shallowHistory", "Deep1"), ("deepHistory", "Deep2")])
def test_history(analyze, kind, state):
    bench = Bench("resume", "next", "pause", "resume")
    machine = bench.machine
    machine.initial("Paused")
    machine.initial("First", "Work")
    machine.state("Second", "Work", entry=note(1))
    machine.initial("Deep1", "Second")
    machine.state("Deep2", "Second")
    machine.pseudostate("history", kind, "Work")
    machine.transition("history", "Second", effect=note(9))
    machine.transition("Paused", "history", on="resume")
    machine.transition("Deep1", "Deep2", on="next")
    machine.transition("Work", "Paused", on="pause")
    bench.assert_ends(analyze, 911, state)


def test_entry_and_exit_points(analyze):
    bench = Bench("enter", "leave")
    machine = bench.machine
    machine.initial("Before")
    machine.state("Box", entry=note(2), exit=note(7))
    machine.initial("Usual", "Box")
    machine.state("Special", "Box", entry=note(4), exit=note(5))
    machine.pseudostate("in", "entryPoint", "Box")
    machine.pseudostate("out", "exitPoint", "Box")
    machine.transition("Before", "in", on="enter", effect=note(1))
    machine.transition("in", "Special", effect=note(3))
    machine.transition("Special", "out", on="leave", effect=note(6))
    machine.transition("out", "After", effect=note(8))
    bench.assert_ends(analyze, 12345678, "After")


def test_a_submachine_is_instantiated_for_each_use(analyze):
    bench = Bench("go", "go", "go")
    inner = bench.model.machine("Stage")
    inner.initial("Slow", effect=note(1))
    inner.pseudostate("shortcut", "entryPoint")
    inner.pseudostate("abort", "exitPoint")
    inner.transition("shortcut", "Fast", effect=note(2))
    inner.transition("Slow", END, on="go")
    inner.transition("Fast", "abort", on="go", effect=note(3))
    machine = bench.machine
    for name in ("One", "Two"):
        machine.state(name, submachine=inner)
    machine.initial("One")
    machine.connection("into", "Two", inner, "shortcut")
    machine.connection("outOf", "Two", inner, "abort")
    machine.transition("One", "into")
    machine.transition("outOf", "Between")
    machine.transition("Between", "Two", on="go")
    bench.assert_ends(analyze, 1231, "Two.Slow")


def test_deferred_events_come_back_in_their_order(analyze):
    bench = Bench("send b; send a; send b", "done")
    machine = bench.machine
    machine.state("Busy", defers=["a", "b"])
    machine.initial("Busy")
    machine.transition("Busy", "Free", on="done", effect=note(9))
    for digit, event in enumerate("ab", 1):
        machine.transition("Free", "Free", on=event, effect=note(digit), kind="internal")
    bench.assert_ends(analyze, 9212)


def test_a_deferring_substate_holds_the_event_back_from_its_parent(analyze):
    bench = Bench("stop", "done")
    machine = bench.machine
    machine.initial("Work")
    machine.state("Critical", "Work", defers=["stop"])
    machine.initial("Critical", "Work")
    machine.state("Safe", "Work")
    machine.transition("Critical", "Safe", on="done", effect=note(1))
    machine.transition("Work", "Stopped", on="stop", effect=note(2))
    bench.assert_ends(analyze, 12, "Stopped")


def test_deferring_without_end_is_an_error(analyze):
    model = Model()
    model.component("Clock").normal("S").transition("S", "S", rate=1, effect="send tick")
    model.component("M").normal("Busy").state("Busy", defers=["tick"])
    with pytest.raises(quantum.ModelError, match="events are deferred at once"):
        analyze(model, "any_failed")


@pytest.mark.parametrize("phases", [1, 4])
def test_after_is_erlang_and_says_so(analyze, phases):
    model = Model()
    machine = model.component("M").normal("Wait")
    machine.transition("Wait", "Done", on="after(300 min)")
    machine.transition("Wait", "Wait", rate=3, kind="internal")
    results = analyze(model, "h=in(M.Done)", phases=phases)
    assert results.hazards[0].probability == close(mpmath.gammainc(phases, 0, 2 * phases, regularized=True))
    assert "after() is approximated" in results.warnings[0].message


def test_leaving_a_state_resets_its_timer_and_a_false_guard_loses_it(analyze):
    model = Model()
    failing(model, "A", 0.3)
    machine = model.component("M").normal("Wait")
    machine.transition("Wait", "Done", on="after(2)", guard="failed(A)")
    machine.transition("Wait", "Wait", rate=0.2)
    rates = {((a, phase), (a, 0)): 0.2 for a in (0, 1) for phase in (1, 2)} | {((0, p), (1, p)): 0.3 for p in (0, 1, 2)}
    rates |= {((0, 0), (0, 1)): 1, ((0, 1), (0, 2)): 1, ((1, 0), (1, 1)): 1, ((1, 1), "done"): 1}
    assert analyze(model, "h=in(M.Done)", phases=2).hazards[0].probability == close(reach(rates, {"done"}, 10, (0, 0)))


def test_the_untimed_rate_delays_each_step_that_has_none(analyze):
    model = Model()
    failing(model, "A", 0.2, entry="B.go()")
    machine = model.component("B").normal("Idle")
    machine.transition("Idle", "Next", on="go()")
    machine.transition("Next", "Done")
    results = analyze(model, "h=in(B.Done)", untimed_rate=0.7)
    assert results.hazards[0].probability == close(series([0.2, 0.7, 0.7], 10))
    assert "steps without a rate" in results.warnings[0].message


def test_parts_are_instances_that_see_their_own_owner(solve):
    model = Model()
    plant, rack = model.component("Plant"), model.component("Rack")
    rack.attribute("lost", 0, upper=2)
    model.association(rack, failing(model, "Fan", 0.1, entry="lost++"), role="fan", count=2, composite=True)
    model.association(plant, rack, role="rack", count=2, composite=True)
    model.hazard("overheated", "lost == 2", owner=rack)
    hazard = solve(model)
    assert hazard.probability == close(1 - (1 - ONCE**2) ** 2)
    assert sets(hazard.cut_sets) == sets([[f"Plant.rack[{r}].fan[{f}].fail" for f in (1, 2)] for r in (1, 2)])
    assert solve(model, "h=failed(rack[2].fan[1])").probability == close(ONCE)
    with pytest.raises(quantum.ModelError, match="could be any of"):
        solve(model, "h=failed(Fan)")


def test_machines_attributes_and_rates_are_inherited(solve):
    model = Model()
    general = model.component("Sensor", rates="fail=0.1")
    general.node.set("isAbstract", "true")
    general.attribute("blind")
    general.pattern().failure(START, "Broken", "fail", effect="blind = true")
    model.component("Plain").specialises(general)
    model.component("Cheap", rates="fail=0.3").specialises(general)
    assert solve(model, "h=Plain.blind && Cheap.blind").probability == close(ONCE * (1 - exp(-3)))
    assert solve(model, "any_failed").probability == close(1 - exp(-4))


def test_a_spare_of_another_class_goes_dormant_when_its_master_is_back(solve):
    model = Model()
    model.association(failing(model, "Grid", 0.2, repair=1), failing(model, "Diesel", 0.5), "QUMSpare", dormancy=0.1)
    rates = {
        ("ok", "backup"): 0.2,
        ("backup", "ok"): 1,
        ("backup", "dark"): 0.5,
        ("ok", "bare"): 0.05,
        ("bare", "dark"): 0.2,
    }
    assert solve(model, "h=failed(Grid) && failed(Diesel)").probability == close(reach(rates, {"dark"}, 10, "ok"))


def test_a_shared_spare_serves_one_master_at_a_time(analyze):
    model = Model()
    spare = failing(model, "Spare", 0.3)
    for name in "AB":
        model.association(failing(model, name, 0.1), spare, "QUMSpare")
    results = analyze(model, "h=spares(A) == 0 && (failed(A) || failed(B))")
    assert results.hazards[0].probability == close(series([0.2, 0.4], 10))


def test_failure_modes_in_continuous_time(solve):
    model = Model()
    model.component("Main").mode("lost", rate=0.2, persistence="transient", repairRate=2)
    model.component("Backup").mode("noStart", probability=0.1, demand="Main.lost")
    hazard = solve(model, "h=Main.lost && failed(Backup)")
    assert hazard.probability == close(reach({(0, 1): 0.18, (1, 0): 2, (0, 2): 0.02}, {2}, 10))
    assert hazard.causes[0].order == (("Main.lost", "Backup.noStart"),)


def test_a_failure_mode_waits_for_its_crew(solve):
    model = Model()
    crew = model.component("Crew", "QUMRepairUnit", strategy="FCFS")
    for name in "ABC":
        component = model.component(name)
        component.mode("lost", rate=0.2, repairRate=1)
        model.association(crew, component, "QUMRepairAssociation")
    expected = reach({(0, 1): 0.6, (1, 0): 1, (1, 2): 0.4, (2, 1): 1, (2, 3): 0.2}, {3}, 10)
    assert solve(model, "h=A.lost && B.lost && C.lost").probability == close(expected)


@pytest.mark.parametrize(
    ("metaclass", "values", "message"),
    [("TimeEvent", {}, "absolute time events"), ("AnyReceiveEvent", {}, "the trigger 'all'")],
)
def test_unsupported_triggers_are_refused_by_name(analyze, metaclass, values, message):
    model = Model()
    transition = model.component("M").normal("A").transition("A", "B")
    model.add(model.add(transition, "trigger", "Trigger"), "event", metaclass, name="noon", **values)
    with pytest.raises(quantum.ModelError, match=message):
        analyze(model, "any_failed")
