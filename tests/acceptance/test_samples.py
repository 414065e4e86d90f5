from math import exp, expm1

import pytest

import quantum
from tests.conftest import ROOT, SAMPLES, close, sets
from tests.reference.chains import reach
from tools.generate import generated

AIRBAG = ROOT / "samples/airbag/airbag.uml"


def test_the_generated_files_are_up_to_date():
    stale = [path.name for path, data in generated().items() if path.read_bytes() != data]
    assert not stale, "run python -m tools.generate"


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
def test_a_sample_is_clean_and_says_whose_rates_it_has(sample):
    assert quantum.validate(sample) == quantum.Validation((), ())
    assert "our own" in sample.with_name("README.md").read_text(encoding="utf-8")


def test_the_airbag_has_the_five_causes_of_the_thesis_each_in_one_order():
    hazard = quantum.analyze(AIRBAG).hazard("inadvertent_deployment")
    assert {tuple(event.split(".")[1] for event in cause.events) for cause in hazard.causes} == {
        ("FASICShortage",),
        ("FETStuckHigh", "FASICStuckHigh"),
        ("MicroControllerFailure", "enableFET", "armFASIC", "fireFASIC"),
        ("MicroControllerFailure", "enableFET", "FASICStuckHigh"),
        ("FETStuckHigh", "MicroControllerFailure", "armFASIC", "fireFASIC"),
    }
    assert all(2 * len(cause.order) == len(cause.events) * (len(cause.events) - 1) for cause in hazard.causes)
    assert sets(hazard.cut_sets) == sets(
        [
            ["FASIC.FASICShortage"],
            ["MicroController.MicroControllerFailure"],
            ["FET.FETStuckHigh", "FASIC.FASICStuckHigh"],
        ]
    )


@pytest.mark.parametrize("time", [10, 131400])
def test_the_airbag_agrees_with_a_chain_written_by_hand(time):
    """The evaluation loop changes nothing, so this chain leaves it out."""
    rates, pending, fast = {}, [("ok", "off", "idle")], 180000
    while pending:
        state = controller, fet, fasic = pending.pop()
        on, intact = fet in ("on", "high"), fasic in ("idle", "armed")
        steps = {
            "ok": [(1e-8, ("arm" if on else "enable", fet, fasic))],
            "enable": [(fast, ("arm", {"off": "on"}.get(fet, fet), fasic))],
            "arm": [(fast, ("fire", fet, "armed"))],
            "fire": [(fast, "fired" if on and fasic == "armed" else ("halted", fet, fasic))],
            "halted": [],
        }[controller]
        steps += [(2e-7, (controller, stuck, fasic)) for stuck in ("high", "low") if fet in ("on", "off")]
        if intact:
            steps += [(2e-9 + 1e-7 * on, "fired"), (1e-7, "safe")]
        for rate, target in steps:
            if isinstance(target, tuple) and all(target != known for _, known in rates):
                pending.append(target)
            rates[state, target] = rates.get((state, target), 0) + rate
    (hazard,) = quantum.analyze(AIRBAG, time=time).hazards
    assert hazard.method == "squaring"
    assert hazard.probability == close(reach(rates, {"fired"}, time, ("ok", "off", "idle")))


def test_two_of_three_follows_the_closed_form_and_its_parameter():
    (hazard,) = quantum.analyze(ROOT / "samples/two_of_three/two_of_three.uml", parameters={"lambda": 1e-4}).hazards
    a, b, c = (-expm1(-0.1 * factor) for factor in (1, 2, 4))
    assert hazard.probability == close(a * b + a * c + b * c - 2 * a * b * c)
    assert hazard.verdict == "violated"


def test_every_cause_in_the_odometer_needs_the_monitor_to_fail():
    (hazard,) = quantum.analyze(ROOT / "samples/odometer/odometer.uml").hazards
    sensors = "WheelSensor.Wait_W_Fail_F", "WheelSensor.Wait_W_Fail_S", "RadarSensor.Wait_R_Fail"
    assert sets(hazard.cut_sets) == sets([["Monitor.WAIT_MON_FAIL", sensor] for sensor in sensors])
    assert hazard.probability < 1 - exp(-1e-6 * 1000)


def test_the_light_controller_blames_the_power_and_not_the_bulbs_that_it_breaks():
    (hazard,) = quantum.analyze(ROOT / "samples/light_controller/light_controller.uml").hazards
    bulbs = ["LightBulb.burnOut", "LightBulb#1.burnOut", "LightBulb#2.burnOut"]
    assert sets(hazard.cut_sets) == sets([["Switch.stuckLow"], ["Power.upset"], bulbs])
