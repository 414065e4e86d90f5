"""Steps that take no time: calls, signals, change events, probabilities and their order."""

from math import exp

import pytest

import quantum
from tests.conftest import close, sets
from tests.reference.chains import reach, series
from tests.support.models import START, failing
from tools.builder import Model

ONCE = 1 - exp(-1)


def test_calls_are_first_in_first_out(solve):
    model = Model()
    failing(model, "A", 0.1, entry="B.first(); B.second();")
    component = model.component("B")
    machine = component.normal("S0")
    machine.transition("S0", "S1", on="first()", effect="third()")
    machine.transition("S1", "S2", on="second()")
    machine.transition("S1", "Wrong", on="third()")
    machine.transition("S2", "Right", on="third()")
    assert solve(model, "h=in(B.Right)").probability == close(ONCE)


def test_a_signal_reaches_every_listener_or_the_one_named(analyze):
    for action, hazard in (("send Alarm", "in(B.On) && in(C.On)"), ("send Alarm to C", "in(B.Off) && in(C.On)")):
        model = Model()
        failing(model, "A", 0.1, entry=action)
        for name in "BC":
            model.component(name).normal("Off").transition("Off", "On", on="Alarm")
        assert analyze(model, f"h={hazard}").hazards[0].probability == close(ONCE)


def test_an_event_that_nothing_accepts_is_dropped(solve):
    model = Model()
    failing(model, "A", 0.2, entry="B.go()")
    machine = model.component("B").normal("Deaf")
    machine.transition("Deaf", "Ready", rate=0.3)
    machine.transition("Ready", "Gone", on="go()")
    assert solve(model, "h=in(B.Gone)").probability == close(
        reach({(0, 1): 0.3, (0, "lost"): 0.2, (1, 2): 0.2}, {2}, 10)
    )


def test_a_call_runs_the_method_and_reaches_a_trigger_in_another_class(solve):
    model = Model()
    component = failing(model, "A", 0.1, entry="shout()")
    component.attribute("loud")
    component.operation("shout", method="loud = true")
    model.component("B").normal("Off").transition("Off", "On", on="A.shout()", guard="A.loud")
    assert solve(model, "h=in(B.On)").probability == close(ONCE)


def test_a_rate_with_a_trigger_starts_when_the_event_arrives(solve):
    model = Model()
    failing(model, "A", 0.2, entry="B.go()")
    model.component("B").normal("Idle").transition("Idle", "Done", on="go()", rate=0.5)
    assert solve(model, "h=in(B.Done)").probability == close(series([0.2, 0.5], 10))


def test_an_event_that_nobody_sends_comes_from_outside_at_its_rate(analyze):
    model = Model()
    machine = model.component("B").normal("Idle")
    machine.failure("Idle", "Done", "press", 0.1, on="press()")
    machine.transition("Idle", "Never", on="pull()")
    results = analyze(model, "h=in(B.Done)")
    assert results.hazards[0].probability == close(ONCE)
    assert ["nothing sends 'pull'" in warning.message for warning in results.warnings] == [True]


def test_a_change_event_needs_its_condition_to_turn_true(analyze):
    model = Model()
    failing(model, "A", 0.2)
    machine = model.component("B").normal("Deaf")
    machine.transition("Deaf", "Ready", rate=0.3)
    machine.transition("Ready", "Gone", on="when(failed(A))")
    results = analyze(model, "h=in(B.Gone)")
    assert results.hazards[0].probability == close(reach({(0, 1): 0.3, (0, "lost"): 0.2, (1, 2): 0.2}, {2}, 10))
    assert "already holds" in results.warnings[0].message


def test_a_guard_with_no_trigger_fires_whenever_it_holds(solve):
    model = Model()
    failing(model, "A", 0.1)
    machine = model.component("B").normal("Deaf")
    machine.transition("Deaf", "Ready", rate=0.1)
    machine.transition("Ready", "Gone", guard="failed(A)")
    assert solve(model, "h=in(B.Gone)").probability == close(ONCE**2)


def test_a_choice_sees_the_effect_and_a_junction_does_not(solve):
    for kind, reached in (("choice", "After"), ("junction", "Before")):
        model = Model()
        component = model.component("M")
        component.attribute("x")
        machine = component.normal("S")
        machine.pseudostate("branch", kind)
        machine.failure("S", "branch", "go", 0.1, effect="x = true")
        machine.transition("branch", "After", guard="x")
        machine.transition("branch", "Before", guard="[else]")
        assert solve(model, f"h=in(M.{reached})").probability == close(ONCE)


def test_probabilities_at_a_choice(solve):
    model = Model()
    machine = model.component("M").normal("S")
    machine.pseudostate("detected", "choice")
    machine.failure("S", "detected", "fail", 0.1)
    machine.failure("detected", "Dangerous", "missed", probability="1e-15")
    machine.transition("detected", "Safe", probability="90%")
    machine.transition("detected", "Nuisance", guard="else")
    hazard = solve(model, "h=in(M.Dangerous)")
    assert hazard.probability == close(ONCE * 1e-15)
    assert hazard.causes[0].order == (("M.fail", "M.missed"),)
    assert solve(model, "h=in(M.Nuisance)").probability == close(ONCE * 0.1)


def test_failure_on_demand_in_a_pattern_comes_before_the_normal_reaction(solve):
    model = Model()
    failing(model, "Grid", 0.1, entry="Diesel.start()")
    diesel = model.component("Diesel")
    diesel.normal("Standby").transition("Standby", "Running", on="start()")
    diesel.pattern().failure(START, "Dead", "noStart", probability=0.02, on="start()")
    hazard = solve(model, "Diesel_failed")
    assert hazard.probability == close(ONCE * 0.02)
    assert sets(hazard.cut_sets) == sets([["Grid.fail", "Diesel.noStart"]])
    assert solve(model, "h=in(Diesel.Running)").probability == close(ONCE * 0.98)


def test_a_lone_probability_is_drawn_once_each_time_it_is_enabled(solve):
    model = Model()
    failing(model, "A", 0.5, repair=2)
    model.component("B").normal("Fine").failure("Fine", "Hit", "hit", probability=0.1, guard="failed(A)")
    assert solve(model, "B_failed").probability == close(reach({(0, 1): 0.45, (1, 0): 2, (0, 2): 0.05}, {2}, 10))


def test_a_system_may_start_broken(solve):
    model = Model()
    machine = model.component("M").normal()
    machine.pseudostate("delivered", "choice")
    machine.transition(START, "delivered")
    machine.failure("delivered", "Dead", "doa", probability=0.25)
    machine.transition("delivered", "Fine")
    machine.failure("Fine", "Dead", "fail", 0.1)
    hazard = solve(model, "M_failed")
    assert [cause.probability for cause in hazard.causes] == [close(0.75 * ONCE), close(0.25)]
    assert hazard.path_coverage == close(1)


def racing(first, second, **tags):
    model = Model()
    failing(model, "Power", 0.1).attribute("n", 1, upper=9)
    for name, effect in (("A", first), ("B", second)):
        model.component(name).normal("Up").transition(
            "Up", "Down", "drop", guard="failed(Power)", effect=effect, **tags
        )
    return model


def test_an_order_that_changes_the_outcome_is_shown_both_ways(analyze):
    results = analyze(racing("n = n + 1", "n = n * 3"), "h=n == 6")
    (warning,) = results.warnings
    assert "A.drop before B.drop ends with Power.n = 6; B.drop before A.drop ends with Power.n = 4" in warning.message
    assert warning.message.endswith("Run: start, Power.fail")


def test_an_order_that_changes_nothing_is_not_mentioned(solve):
    assert solve(racing("n = n + 1", "n = n + 2"), "h=n == 4").probability == close(ONCE)
    assert solve(racing("n++", "n++", probability=0.5), "h=n == 3").probability == close(ONCE / 4)


def test_an_order_that_changes_only_the_odds_is_noticed(analyze):
    model = Model()
    failing(model, "Power", 0.1).attribute("taken")
    for name in "AB":
        machine = model.component(name).normal("Up")
        machine.pseudostate("try", "choice")
        machine.transition("Up", "try", guard="failed(Power)")
        machine.transition("try", "Won", guard="!taken", probability=1e-20, effect="taken = true")
        machine.transition("try", "Lost")
    assert "order of simultaneous steps" in analyze(model, "h=taken").warnings[0].message


def test_an_order_that_is_neither_forwards_nor_backwards_is_noticed(analyze):
    model = Model()
    failing(model, "Power", 0.1).attribute("between")
    for name, effect in (("B", "between = in(A.Down) && in(C.Up)"), ("A", ""), ("C", "")):
        model.component(name).normal("Up").transition("Up", "Down", guard="failed(Power)", effect=effect)
    assert "order of simultaneous steps" in analyze(model, "Power_failed").warnings[0].message


def test_the_order_of_starting_is_checked(analyze):
    model = Model()
    first, second = failing(model, "A", 0.1), model.component("B")
    first.attribute("x")
    second.normal("S", entry="A.x = true")
    model.component("C").normal("S", entry="A.x = false")
    assert "starting B before starting C" in analyze(model, "A_failed").warnings[0].message


def test_many_independent_reactions_need_no_search(solve):
    model = Model()
    failing(model, "Power", 0.1)
    for number in range(60):
        model.component(f"C{number}").normal("Up").transition("Up", "Down", guard="failed(Power)")
    assert solve(model, "h=in(C0.Down) && in(C59.Down)").probability == close(ONCE)


def test_a_hazard_that_holds_only_on_the_way_is_named_with_its_run(analyze):
    model = Model()
    machine = model.component("M").normal("S")
    machine.failure("S", "Passing", "trip", 1)
    machine.transition("Passing", "Safe", "recover")
    results = analyze(model, "h=in(M.Passing)")
    assert results.hazards[0].probability == 0
    assert results.warnings[0].message.endswith("does not count. Run: start, M.trip, M.recover")


def test_a_long_run_to_completion_is_no_loop(solve):
    model = Model()
    component = failing(model, "M", 0.1)
    component.attribute("n", 0, upper=5000)
    model.component("Counter").normal("S").transition("S", "S", guard="failed(M) && n < 5000", effect="n++")
    assert solve(model, "h=n == 5000").probability == close(ONCE)


def test_an_endless_exchange_of_calls_is_an_error(analyze):
    model = Model()
    failing(model, "A", 0.1, entry="B.ping()")
    model.component("B").normal("S").transition("S", "S", "echo", on="ping()", effect="ping(); ping();")
    with pytest.raises(quantum.ModelError, match=r"a loop takes no time: .*B\.echo"):
        analyze(model, "A_failed")


def test_a_check_of_a_large_model_also_says_that_the_order_matters(tmp_path):
    model = Model()
    failing(model, "Power", 0.1).attribute("taken")
    for name in "AB":
        machine = model.component(name).normal("Up")
        machine.transition("Up", "Won", guard="failed(Power) && !taken", effect="taken = true")
    for number in range(10):
        failing(model, f"Other{number}", 0.01 * (number + 1))
    model.hazard("h", "in(A.Won)")
    checked = quantum.check(model.save(tmp_path / "m.uml"), 'P=? [ F<=1 "h" ]', max_states=100)
    assert not checked.is_complete
    assert any("order of simultaneous steps" in warning.message for warning in checked.warnings)
