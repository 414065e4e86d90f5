"""What each kind of open item means, left open and bound."""

import pytest

import quantum
from quantum.results.phrases import rounded_up
from tests.conftest import close
from tests.reference.chains import reach, series
from tests.support.designs import hazard_of, open_names, saved, within
from tests.support.open_device import open_design
from tools.builder import Model


def device(first="A", **state):
    model = Model()
    block = model.plain_class("D")
    return model, block, block.normal(first, **state)


def reachable(folder, model, when, text=""):
    return hazard_of(folder, model, when, text).cut_sets == ((),)


GO = '[events]\ngo = "0.3/h"\n'


def test_an_outside_event_is_heard_by_all_its_listeners_together(tmp_path):
    model = Model()
    for name in "XY":
        model.plain_class(name).normal("Up").transition("Up", "Down", on="go")
    assert not reachable(tmp_path, model, "in(X.Down) && in(Y.Up)")
    assert hazard_of(tmp_path, model, "in(X.Down) && in(Y.Down)", GO).probability == close(within(0.3))
    apart = '[events]\n"X.go" = 0.3\n"Y.go" = 0.1'
    assert hazard_of(tmp_path, model, "in(X.Down) && in(Y.Down)", apart).probability == close(within(0.3) * within(0.1))


def test_a_call_from_outside_goes_to_one_instance(tmp_path):
    model, block, machine = device()
    machine.transition("A", "B", on="start()")
    model.plain_class("Rack").part("d", block, 2)
    assert reachable(tmp_path, model, "in(d[1].B) && in(d[2].A)")
    both = hazard_of(tmp_path, model, "in(d[1].B) && in(d[2].B)", "[events]\nstart = 0.2")
    assert both.probability == close(within(0.2) ** 2)


@pytest.mark.parametrize(
    ("drawn", "name"),
    [
        ({"on": "after(T_MAX)"}, "after(T_MAX)"),
        ({"name": "lid is opened"}, "lid is opened"),
        ({"on": "when(hot())"}, "when(hot())"),
    ],
)
def test_a_symbolic_time_a_name_in_words_and_an_unreadable_change_are_outside_events(tmp_path, drawn, name):
    model, _, machine = device()
    machine.transition("A", "B", **drawn)
    assert open_names(hazard_of(tmp_path, model, "in(B)")) == {name}
    assert hazard_of(tmp_path, model, "in(B)", f'[events]\n"{name}" = 0.2').probability == close(within(0.2))
    assert hazard_of(tmp_path, model, "in(B)", '[events]\n"*" = "never"').probability == 0


def test_transitions_that_compete_with_no_trigger_race(tmp_path):
    model, _, machine = device()
    machine.transition("A", "B")
    machine.transition("A", "C")
    rates = '[events]\n"A->B" = 0.1\n"A->C" = 0.3'
    assert hazard_of(tmp_path, model, "in(B)", rates).probability == close(within(0.4) / 4)


def test_the_part_of_a_guard_that_can_be_read_still_counts(tmp_path):
    model, block, machine = device()
    block.attribute("armed", False)
    machine.transition("A", "B", on="go", guard="return this->armed && sensor.read(3) > LIMIT;")
    held = '[failures."D.stuck"]\neffect = "holds armed = true"\nrate = 0.1\n'
    hazard = hazard_of(tmp_path, model, "in(B)", held)
    assert (hazard.cut_sets, open_names(hazard)) == ((("D.stuck",),), {"go", "sensor.read(3) > LIMIT"})
    assert (hazard.bounds, hazard.is_upper_bound) == ((0, close(within(0.1))), True)
    bound = hazard_of(tmp_path, model, "in(B)", f'{held}{GO}[guards]\n"sensor.read(3)>LIMIT" = 0.25')
    assert bound.probability == close(series([0.1, 0.075], 10))


@pytest.mark.parametrize(
    ("guard", "is_reached"),
    [
        ("t() > 5 && t() < 3", False),
        ("t() > 5 && t() < 6", True),
        ("x == y && x != y", False),
        ('mode == "ON" && mode == "OFF"', False),
        ("ok() && !ok()", False),
        ("if (a()) return false; else return b();", True),
        ("if (a()) { return false; } return false;", False),
        ("level is between 1 and 0", True),
    ],
)
def test_comparisons_of_one_value_stay_consistent(tmp_path, guard, is_reached):
    model, _, machine = device()
    machine.transition("A", "B", on="go", guard=guard)
    assert reachable(tmp_path, model, "in(B)") == is_reached


def branching(*guards):
    model, _, machine = device()
    machine.pseudostate("c", "choice")
    machine.transition("A", "c", on="go")
    for number, guard in enumerate(guards):
        machine.transition("c", f"T{number}", guard=guard)
    return model


@pytest.mark.parametrize(
    ("guards", "bindings", "shares"),
    [
        (["ok()", "else"], '"ok()" = 0.2', [0.2, 0.8]),
        (["ok()", "!ok()"], '"!ok()" = 0.9', [0.1, 0.9]),
        (["n() > 0", "n() <= 0"], '"n()>0" = 0.3', [0.3, 0.7]),
        (["n() > 0", "0 >= n()"], '"0 < n()" = 1', [1, 0]),
        (["n() > 9", "n() > 5 && n() <= 9", "else"], '"n() > 9" = 0.1\n"n() > 5" = 0.4', [0.1, 0.3, 0.6]),
        (["too hot", "too cold", "else"], '"too hot" = 0.1\n"too cold" = 0.2', [0.1, 0.2, 0.7]),
        (["ok()", ""], '"c->T0" = 0.4\n"c->T1" = "else"', [0.4, 0.6]),
    ],
)
def test_bound_guards_share_the_ways_out_of_a_choice(tmp_path, guards, bindings, shares):
    for number, share in enumerate(shares):
        hazard = hazard_of(tmp_path, branching(*guards), f"in(T{number})", f"{GO}[guards]\n{bindings}")
        assert hazard.probability == close(share * within(0.3))


def test_probabilities_that_no_value_can_have_are_refused(tmp_path):
    with pytest.raises(quantum.ModelError, match=r"design.toml:\d.*cannot all hold of one value"):
        hazard_of(
            tmp_path, branching("n() > 9", "n() > 5", "else"), "in(T0)", '[guards]\n"n() > 9" = 0.5\n"n() > 5" = 0.4'
        )


def test_many_open_guards_on_one_choice_are_not_multiplied(tmp_path):
    model = branching(*(f"test{number}() && other{number}()" for number in range(60)))
    assert quantum.validate(saved(tmp_path, model)).coverage.reached == 61


def test_transitions_that_are_both_enabled_are_a_choice_that_can_be_settled(tmp_path):
    model, _, machine = device()
    machine.transition("A", "B", "left", on="go")
    machine.transition("A", "C", "right", on="go")
    assert open_names(hazard_of(tmp_path, model, "in(B)", GO)) == {"D.A: left or right"}
    settled = f'{GO}[choices]\n"D.A: left or right" = {{ left = 0.25, right = 0.75 }}'
    assert hazard_of(tmp_path, model, "in(B)", settled).probability == close(within(0.3) / 4)


def test_an_open_guard_with_no_trigger_may_hold_at_once_or_later(tmp_path):
    model, _, machine = device()
    machine.transition("A", "B", guard="warm()")
    model.plain_class("E").normal("P").transition("P", "Q", on="go", guard="in(D.A)")
    assert reachable(tmp_path, model, "in(D.B) && in(E.Q)")
    assert hazard_of(tmp_path, model, "in(D.B)", '[guards]\n"warm()" = 0.3').probability == close(0.3)


def test_an_input_takes_any_value_and_is_the_same_for_all_readers(tmp_path):
    model, block, machine = device()
    block.port("heat", "Real")
    machine.transition("A", "Hot", guard="heat > 100")
    machine.transition("Hot", "A", guard="heat <= 100")
    watcher = model.plain_class("E").normal("P")
    watcher.transition("P", "Cold", guard="D.heat < 0")
    watcher.transition("Cold", "P", guard="D.heat >= 0")
    assert reachable(tmp_path, model, "in(Hot)")
    assert reachable(tmp_path, model, "in(Cold) && heat < 0")
    assert not reachable(tmp_path, model, "in(Hot) && in(Cold)")
    rates = '[attributes]\n"D.heat" = { initial = 20, rates = { 120 = 0.2 } }'
    assert hazard_of(tmp_path, model, "in(Hot)", rates).probability == close(within(0.2))


def test_a_boolean_input_with_rates(tmp_path):
    model, block, machine = device()
    block.port("on", "Boolean")
    machine.transition("A", "B", on="when(on)")
    machine.transition("B", "C", on="when(!on)")
    assert open_names(hazard_of(tmp_path, model, "in(C)")) == {"D.on"}
    rates = '[attributes]\n"D.on" = { initial = false, rates = { true = 0.5, false = 0.2 } }'
    assert hazard_of(tmp_path, model, "in(C)", rates).probability == close(series([0.5, 0.2], 10))


@pytest.mark.parametrize(
    ("action", "can_stay_false", "can_turn_true"),
    [
        ('log_event(3, "on"); on = true; beep()', False, True),
        ("driver_reset();", True, False),
        ('printf("%d", on);', True, False),
        ("on = read_pin(4);", True, True),
        ("poll(&on);", True, True),
        ("setOn(true);", True, True),
        ("switch the on flag when warm", True, True),
        ("if (warm()) on = true;", True, True),
        ("if (warm()) return; on = true;", True, True),
        ("if (warm()) { on = true; } else { beep(1); on = true; }", False, True),
        ("for (int i = 0; i < n; i++) { on = true; }", True, True),
        ("switch (mode) { case 1: on = true; break; default: break; }", True, True),
        ("if warm:\n    beep()\n    on = True", True, True),
        ("bool on = true; // on = true", True, False),
    ],
)
def test_the_statements_that_can_be_read_count(tmp_path, action, can_stay_false, can_turn_true):
    model, block, machine = device()
    block.attribute("on", False)
    machine.transition("A", "B", on="go", effect=action)
    assert reachable(tmp_path, model, "in(B) && !on") == can_stay_false
    assert reachable(tmp_path, model, "in(B) && on") == can_turn_true


def test_an_action_can_be_bound_and_an_attribute_declared(tmp_path):
    model, _, machine = device()
    machine.transition("A", "B", on="go", effect="heaterOn(FULL);\nbeep();")
    text = f'{GO}[actions]\n"heaterOn()" = "heating = true"\n[attributes]\n"D.heating" = false'
    assert hazard_of(tmp_path, model, "heating", text).probability == close(within(0.3))


def test_an_event_that_an_unreadable_action_names_may_be_sent(tmp_path):
    model, _, machine = device()
    machine.transition("A", "B", on="go", effect="queue_post(bus, EV_ALARM, 0);")
    model.plain_class("Horn").normal("Quiet").transition("Quiet", "Loud", on="EV_ALARM")
    text = f'{GO}EV_ALARM = "never"\n'
    assert open_names(hazard_of(tmp_path, model, "in(Loud)", text)) == {"queue_post(bus, EV_ALARM, 0)"}
    assert reachable(tmp_path, model, "in(B) && in(Quiet)", text)
    bound = hazard_of(tmp_path, model, "in(Loud)", f'{text}[actions]\n"queue_post()" = "send EV_ALARM"')
    assert bound.probability == close(within(0.3))


def test_a_counter_is_tracked_once_it_has_a_range(tmp_path):
    model, block, machine = device()
    block.attribute("n", 0)
    machine.transition("A", "A", on="go", guard="n < 2", effect="n++;")
    machine.transition("A", "B", on="go", guard="n >= 2")
    assert open_names(hazard_of(tmp_path, model, "in(B)", GO)) == {"n < 2", "n >= 2"}
    ranged = hazard_of(tmp_path, model, "in(B)", f'{GO}[attributes]\n"D.n" = "0..2"')
    assert ranged.probability == close(series([0.3] * 3, 10))


def test_a_do_activity_ends_at_an_unknown_time(tmp_path):
    model, block, machine = device(do="busy = true; pump_until_empty(); busy = false;")
    block.attribute("busy", False)
    machine.transition("A", "B")
    assert reachable(tmp_path, model, "in(A) && busy")
    assert not reachable(tmp_path, model, "in(B) && busy")
    assert hazard_of(tmp_path, model, "in(B)", '[events]\n"end of A" = 0.4').probability == close(within(0.4))


def test_a_region_with_no_initial_state_starts_in_any(tmp_path):
    model = Model()
    machine = model.machine("Loose")
    machine.transition("A", "B", on="go")
    machine.state("C")
    assert reachable(tmp_path, model, "in(C)")
    settled = f'{GO}[choices]\n"Loose.Loose (start)" = "A"'
    assert hazard_of(tmp_path, model, "in(B)", settled).probability == close(within(0.3))


def test_terminate_stops_every_region_of_the_component(tmp_path):
    model, _, machine = device("Both")
    machine.initial("P", "Both:1")
    machine.initial("X", "Both:2")
    machine.pseudostate("end", "terminate", "Both:1")
    machine.transition("P", "end", on="kill")
    machine.state("Y", "Both:2")
    machine.transition("X", "Y", on="go")
    assert hazard_of(tmp_path, model, "in(Y)", f"{GO}kill = 0.1").probability == close(0.75 * within(0.4))


def test_a_loop_that_takes_no_time_gets_an_unknown_one(tmp_path):
    model = Model()
    for name, sends, hears in (("Ping", "ball", "back"), ("Pong", "back", "ball")):
        machine = model.plain_class(name).normal("Serving", entry=f"send {sends}" if name == "Ping" else "")
        machine.transition("Serving", "Playing", on=hears, effect=f"send {sends}")
        machine.transition("Playing", "Playing", on=hears, effect=f"send {sends}")
    names = open_names(hazard_of(tmp_path, model, "in(Ping.Playing)"))
    assert names == {"delivery of ball from Ping", "delivery of back from Pong"}
    rates = "[events]\n" + "\n".join(f'"{name}" = 0.5' for name in names)
    assert hazard_of(tmp_path, model, "in(Ping.Playing)", rates).probability == close(series([0.5, 0.5], 10))


def test_an_outside_event_can_be_deferred_any_number_of_times(tmp_path):
    model, _, machine = device(defers=["job"])
    machine.transition("A", "S0", on="go")
    for number in range(5):
        machine.transition(f"S{number}", f"S{number + 1}", on="job")
    assert reachable(tmp_path, model, "in(S5) && since(go, job)")


FAULT = '[failures."D.fault"]\n'


@pytest.mark.parametrize(
    ("text", "rates"),
    [
        ('effect = "stops"\nrate = 0.2', {(0, "B"): 0.3, (0, 1): 0.2}),
        ('effect = "ignores go"\nrate = 0.2\nrepairRate = 1', {(0, "B"): 0.3, (0, 1): 0.2, (1, 0): 1}),
        ('effect = "ignores go"\nprobability = 0.4', {(0, "B"): 0.18, (0, 1): 0.12}),
        ('effect = "ignores go"\nprobability = 0.4\npersistence = "transient"', {(0, "B"): 0.18}),
        ('effect = "sends go"\nrate = 0.2', {(0, "B"): 0.5}),
        ('effect = "enters B"\nrate = 0.2', {(0, "B"): 0.5}),
        ('effect = "enters B"\nrate = 0.2\nwhile = "in(B)"', {(0, "B"): 0.3}),
    ],
)
def test_each_effect_of_an_injected_failure(tmp_path, text, rates):
    model, _, machine = device()
    machine.transition("A", "B", on="go")
    assert hazard_of(tmp_path, model, "in(B)", f"{FAULT}{text}\n{GO}").probability == close(reach(rates, {"B"}, 10))


def test_the_bound_counts_a_demand_and_a_missing_rate_as_certain(tmp_path):
    model, _, machine = device()
    machine.transition("A", "B", on="go")
    when = "in(A) && since(go)"
    for figure, bound in (("probability = 1e-3", 1), ("", 1), ("rate = 1e-3", within(1e-3))):
        hazard = hazard_of(tmp_path, model, when, f'{FAULT}effect = "ignores go"\n{figure}')
        assert (hazard.cut_sets, hazard.probability) == ((("D.fault",),), close(bound))
    assert open_names(hazard_of(tmp_path, model, when, f'{FAULT}effect = "ignores go"\n{GO}')) == {"D.fault"}


@pytest.mark.parametrize(("limit", "verdict"), [(0.02, "met"), (0.005, "undecided")])
def test_only_the_bound_can_meet_a_requirement(tmp_path, limit, verdict):
    model, _, machine = device()
    machine.transition("A", "B", on="go")
    text = f'[hazards.h]\nwhen = "in(A) && since(go)"\nmaxProbability = {limit}\n{FAULT}effect = "stops"\nrate = 1e-3'
    assert quantum.analyze(saved(tmp_path, model, text)).hazards[0].verdict == verdict


def test_independent_machines_do_not_multiply_the_states(tmp_path):
    model = Model()
    for number in range(40):
        machine = model.plain_class(f"M{number}").normal("S0")
        for state in range(6):
            machine.transition(f"S{state}", f"S{(state + 1) % 6}", on=f"step{number}_{state}")
    results = quantum.analyze(saved(tmp_path, model), hazards="h=in(M3.S5) && in(M7.S2)", qualitative=True)
    assert (results.states, results.coverage.reached) == (36, 240)


def test_a_state_deep_in_a_large_product_is_found(tmp_path):
    model = Model()
    model.plain_class("Hub").attribute("busy", False)
    for number in range(8):
        machine = model.plain_class(f"M{number}").normal("S0")
        for state in range(12):
            machine.transition(
                f"S{state}", f"S{state + 1}", on=f"e{number}_{state}", guard="!busy", effect="busy = work();"
            )
    model.plain_class("Hub").normal("On").transition("On", "On", on="rest", effect="busy = false")
    assert quantum.validate(saved(tmp_path, model)).coverage.unreached == ()


def fork_in_one_region(machine):
    machine.pseudostate("bar", "fork")
    machine.transition("A", "bar", on="go")
    machine.transition("bar", "B")
    machine.transition("bar", "C")


def join_with_triggers(machine):
    machine.transition("A", "Both", on="go")
    machine.initial("P", "Both:1")
    machine.initial("X", "Both:2")
    machine.pseudostate("bar", "join")
    machine.transition("P", "bar", on="p")
    machine.transition("X", "bar", on="x")
    machine.transition("bar", "B")


def loop_of_choices(machine):
    machine.pseudostate("c", "choice")
    machine.transition("A", "c", on="go")
    machine.transition("c", "c", guard="busy()")
    machine.transition("c", "B", guard="else")


def dead_ends(machine):
    machine.pseudostate("c", "choice")
    machine.pseudostate("done", "final")
    machine.transition("A", "c", on="go")
    machine.transition("A", "done", on="stop")
    machine.transition("done", "B", on="again")


def back_to_the_initial(machine):
    machine.transition("A", "B", on="go")
    machine.transition("B", machine.START, on="reset")


def exit_point_to_nowhere(machine):
    machine.initial("Inner", "A")
    machine.pseudostate("out", "exitPoint", "A")
    machine.transition("Inner", "out", on="go")
    machine.transition("A", "B")


def across_regions(machine):
    machine.initial("P", "A:1")
    machine.initial("X", "A:2")
    machine.state("B", "A:2")
    machine.transition("P", "B", on="go")


@pytest.mark.parametrize(
    "draw",
    [
        fork_in_one_region,
        join_with_triggers,
        loop_of_choices,
        dead_ends,
        back_to_the_initial,
        exit_point_to_nowhere,
        across_regions,
    ],
)
def test_a_loose_drawing_is_read_and_its_reading_stated(tmp_path, draw):
    model, _, machine = device()
    draw(machine)
    found = quantum.validate(saved(tmp_path, model), hazards="h=in(B)")
    assert (found.errors, found.coverage.unreached) == ((), ())
    assert found.assumed or found.warnings


@pytest.mark.parametrize(
    ("bound", "text"), [(1.75047e-3, "1.751e-03"), (0.1, "1.000e-01"), (9.9991e-5, "1.000e-04"), (0, "0")]
)
def test_an_upper_bound_is_never_shown_too_low(bound, text):
    assert rounded_up(bound) == text


def test_measures_of_an_open_design_give_one_error(tmp_path):
    with pytest.raises(quantum.ModelError) as raised:
        quantum.analyze(open_design(tmp_path), measures=True)
    (problem,) = raised.value.problems
    assert "event go; bind these in the safety file, or leave out --measures" in problem.message
