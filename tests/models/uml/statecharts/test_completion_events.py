"""The priority of completion events. Each expected trace follows from UML 2.5.1, 14.2.3.8.3."""

import math

import pytest

import quantum
from tests.conftest import close
from tools.builder import Model

CERTAIN = -math.expm1(-1)


def machine_with(*operations):
    model = Model()
    block = model.component("C")
    for name in operations:
        block.operation(name)
    return model, block, block.normal("Ok")


def chance(tmp_path, model, when):
    (hazard,) = quantum.analyze(model.save(tmp_path / "m.uml"), time=1, hazards=f"h={when}").hazards
    return hazard.probability


@pytest.mark.parametrize("guard", ["", "ready"])
def test_a_chain_of_completions_goes_ahead_of_a_queued_event(tmp_path, guard):
    model, block, machine = machine_with("trip")
    block.attribute("ready", True)
    machine.failure("Ok", "One", "fail", 1, effect="trip()")
    machine.transition("One", "Two", guard=guard)
    machine.transition("Two", "Armed", guard=guard)
    for early in ("One", "Two"):
        machine.transition(early, "TooEarly", on="trip()")
    machine.transition("Armed", "Bad", on="trip()")
    assert chance(tmp_path, model, "in(Bad)") == close(CERTAIN)


@pytest.mark.parametrize("by_signal", [False, True])
def test_it_goes_first_between_two_events_from_another_machine(tmp_path, by_signal):
    model, _, machine = machine_with("first", "second")
    first, second = ("a", "b") if by_signal else ("first()", "second()")
    machine.transition("Ok", "Busy", on=first)
    machine.transition("Busy", "Ready")
    machine.transition("Ready", "Bad", on=second)
    model.component("Other").normal("Idle").transition("Idle", "Heard", on="b" if by_signal else "never")
    effect = "send a; send b" if by_signal else "C.first(); C.second()"
    model.component("Source").normal("Up").failure("Up", "Down", "fail", 1, effect=effect)
    assert chance(tmp_path, model, "in(Bad)") == close(CERTAIN)


def test_it_goes_ahead_of_a_deferred_event(tmp_path):
    model, _, machine = machine_with("kept", "release")
    machine.state("Holding", defers=["kept()"])
    machine.failure("Ok", "Holding", "fail", 1, effect="kept(); release()")
    machine.transition("Holding", "Passing", on="release()")
    machine.transition("Passing", "Ready")
    machine.transition("Passing", "TooEarly", on="kept()")
    machine.transition("Ready", "Bad", on="kept()")
    assert chance(tmp_path, model, "in(Bad)") == close(CERTAIN)


def test_a_composite_state_completes_before_the_next_event(tmp_path):
    model, _, machine = machine_with("finish", "trip")
    machine.state("Outer")
    machine.state("Inner", inside="Outer")
    machine.initial("Inner", inside="Outer")
    machine.pseudostate("End", "final", inside="Outer")
    machine.failure("Ok", "Outer", "fail", 1, effect="finish(); trip()")
    machine.transition("Inner", "End", on="finish()")
    machine.transition("Outer", "Ready")
    machine.transition("Outer", "TooEarly", on="trip()")
    machine.transition("Ready", "Bad", on="trip()")
    assert chance(tmp_path, model, "in(Bad)") == close(CERTAIN)


def test_a_guard_that_turns_true_later_waits_for_the_queue(tmp_path):
    model, block, machine = machine_with("trip")
    block.attribute("ready", False)
    machine.transition("Ok", "Moved", guard="ready")
    machine.transition("Ok", "Bad", on="trip()")
    model.component("Source").normal("Up").failure("Up", "Down", "fail", 1, effect="C.ready = true; C.trip()")
    assert chance(tmp_path, model, "in(Bad)") == close(CERTAIN)


def test_it_goes_ahead_of_the_method_of_a_queued_call(tmp_path):
    model, block, machine = machine_with()
    block.attribute("safe", False)
    block.operation("secure", "safe = true")
    machine.transition("Ok", "Deciding", on="go")
    machine.transition("Deciding", "Bad", guard="!safe")
    machine.transition("Deciding", "Good", guard="safe")
    model.component("Source").normal("Up").failure("Up", "Down", "fail", 1, effect="send go; C.secure()")
    assert chance(tmp_path, model, "in(Bad)") == close(CERTAIN)


def test_a_race_with_the_event_of_another_machine_gives_a_warning(tmp_path):
    model, _, machine = machine_with()
    machine.transition("Ok", "Deciding", on="go")
    machine.transition("Deciding", "Bad", guard="!Source.safe")
    source = model.component("Source")
    source.attribute("safe", False)
    other = source.normal("Up")
    other.failure("Up", "Down", "fail", 1, effect="send go; send secure")
    other.transition("Down", "Secured", on="secure", effect="safe = true")
    results = quantum.analyze(model.save(tmp_path / "m.uml"), time=1, hazards="h=in(Bad)")
    assert any("order of simultaneous steps" in warning.message for warning in results.warnings)
