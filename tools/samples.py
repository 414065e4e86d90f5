"""The sample models. Most follow Leitner-Fischer's thesis in their structure. Their rates are our own."""

from __future__ import annotations

from tools.builder import Machine, Model, Tag

START, END = Machine.START, Machine.END
_PROFILES = "../../profiles"


def sample_model(name: str, **settings: Tag) -> Model:
    return Model(name, f"{_PROFILES}/QuantUM.profile.uml", **settings)


def two_of_three() -> Model:
    model = sample_model("two_of_three", missionTime="1000 h")
    model.uses(f"{_PROFILES}/FailurePatterns.library.uml#_FailurePatterns")
    model.parameter("lambda", "1e-5/h", lower="1e-7", upper="1e-3")
    for name, rate in (("A", "lambda"), ("B", "2*lambda"), ("C", "4*lambda")):
        model.component(name, failurePatterns="FailStop", rates=f"fail={rate}").normal("Working")
    model.hazard("system_down", "failed(A) + failed(B) + failed(C) >= 2", maxProbability="1e-2")
    return model


def light_controller() -> Model:
    model = sample_model("light_controller", missionTime="1 year")
    model.uses(f"{_PROFILES}/FailurePatterns.library.uml#_FailurePatterns")
    switch = model.component("Switch", rates=["stuckHigh=2e-6", "stuckLow=5e-6"])
    switch.attribute("value")
    normal = switch.normal("Off", entry="value = false;")
    normal.state("On", entry="value = true;")
    normal.transition("Off", "On", "switchOn", on="switchPressed()", rate="1/(8 h)")
    normal.transition("On", "Off", "switchOff", on="switchPressed()", rate="1/(4 h)")
    broken = switch.pattern()
    broken.state("StuckHigh", "Stuck", entry="value = true;")
    broken.state("StuckLow", "Stuck", entry="value = false;")
    broken.pseudostate("mode", "junction")
    broken.transition(START, "mode")
    broken.failure("mode", "StuckHigh", "stuckHigh")
    broken.failure("mode", "StuckLow", "stuckLow")
    broken.repair("Stuck", END, "replace")

    bulb = model.component("LightBulb")
    bulb.attribute("shining")
    normal = bulb.normal("LightOff", entry="shining = false;")
    normal.state("LightOn", entry="shining = true;")
    normal.transition("LightOff", "LightOn", guard="Switch.value")
    normal.transition("LightOn", "LightOff", guard="!Switch.value")
    broken = bulb.pattern()
    broken.state("LightBulbBroken", entry="shining = false;")
    broken.failure(START, "LightBulbBroken", "burnOut", "1/(15000 h)", guard="shining")
    model.association(bulb, bulb, "QUMSpare", role="spares", count=2, activationRate="1/(30 min)")

    power = model.component("Power", failurePatterns="Transient", rates=["upset=1e-5", "recover=1/(15 min)"])
    power.normal("Steady")
    rule = {"activatorName": "upset", "targetTransitionName": "LightBulbBroken", "rate": "2"}
    model.association(power, bulb, "QUMFailurePropagation", **rule)  # type: ignore[arg-type]
    electrician = model.component("Electrician", "QUMRepairUnit", strategy="FCFS", rates="replace=1/(24 h)")
    model.association(electrician, switch, "QUMRepairAssociation")
    model.hazard("no_light", "in(Switch.StuckLow) || (failed(LightBulb) && spares(LightBulb) == 0)")
    return model


def odometer() -> Model:
    model = sample_model("odometer", missionTime="1000 h")
    speed = model.component("Speed")
    speed.attribute("speedHigh")
    normal = speed.normal("Slow", entry="speedHigh = false;")
    normal.state("Fast", entry="speedHigh = true;")
    normal.transition("Slow", "Fast", "accelerate", rate="1/(10 min)")
    normal.transition("Fast", "Slow", "brake", rate="1/(30 min)")

    wheel = model.component("WheelSensor")
    wheel.attribute("wsFailed")
    wheel.normal("WOK")
    failure = wheel.pattern()
    failure.state("WF", entry="wsFailed = true; Monitor.fireWSFailedEvent();", exit="wsFailed = false;")
    failure.pseudostate("speed", "junction")
    failure.transition(START, "speed")
    failure.failure("speed", "WF", "Wait_W_Fail_F", "2e-3", guard="Speed.speedHigh")
    failure.failure("speed", "WF", "Wait_W_Fail_S", "5e-4", guard="!Speed.speedHigh")
    failure.transition("WF", END, "Wait_W_OK", rate="1/(20 s)")

    radar = model.component("RadarSensor")
    radar.attribute("rsFailed")
    radar.normal("ROK")
    failure = radar.pattern()
    failure.state("RF", entry="rsFailed = true; Monitor.fireRSFailedEvent();", exit="rsFailed = false;")
    failure.failure(START, "RF", "Wait_R_Fail", "1e-3")
    failure.transition("RF", END, "Wait_R_OK", rate="1/(1 min)")

    monitor = model.component("Monitor")
    monitor.attribute("wsensor", True)
    monitor.attribute("rsensor", True)
    normal = monitor.normal("AllOK", entry="wsensor = true; rsensor = true;")
    normal.state("WSFailed", entry="wsensor = false;")
    normal.state("RSFailed", entry="rsensor = false;")
    normal.state("EmergencyBrake", entry="wsensor = false; rsensor = false;")
    for state, sensor, other, flag in (("WSFailed", "WS", "RS", "wsFailed"), ("RSFailed", "RS", "WS", "rsFailed")):
        normal.transition("AllOK", state, on=f"fire{sensor}FailedEvent()")
        normal.transition(state, "AllOK", on=f"when(!{flag})")
        normal.transition(state, "EmergencyBrake", on=f"fire{other}FailedEvent()")
    failure = monitor.pattern()
    failure.state("MFailed", entry="wsensor = true; rsensor = true;")
    failure.failure(START, "MFailed", "WAIT_MON_FAIL", "1e-6", guard="!in(EmergencyBrake)")

    unnoticed = "(WheelSensor.wsFailed && Monitor.wsensor) || (RadarSensor.rsFailed && Monitor.rsensor)"
    normal = model.component("Observer").normal("Safe")
    normal.state("Wait")
    normal.state("Unsafe", hazard="unsafe")
    normal.pseudostate("still", "choice")
    normal.transition("Safe", "Wait", guard=unnoticed)
    normal.transition("Wait", "still", "checkAgain", rate="1/(1 s)")
    normal.transition("still", "Unsafe", guard=unnoticed)
    normal.transition("still", "Safe", guard="else")
    return model


def airbag() -> Model:
    model, hazard = sample_model("airbag", missionTime="10 h", events="all"), "inadvertent_deployment"
    for name in ("MainSensor", "SafetySensor"):
        sensor = model.component(name)
        sensor.attribute("acceleration", 0, upper=10)
        sensor.normal("Measuring", entry="acceleration = 0;")

    controller = model.component("MicroController", rates="MicroControllerFailure=10 FIT")
    controller.attribute("criticalCount", 0, upper=3)
    normal = controller.normal("Idle")
    normal.state("Evaluating")
    normal.state("Crash", entry="FASIC.armFASIC(); FET.enableFET(); FASIC.fireFASIC();")
    normal.pseudostate("decide", "choice")
    normal.transition("Idle", "Evaluating", "sample", rate="1/(19 ms)")
    critical = "MainSensor.acceleration > 3 && SafetySensor.acceleration > 3"
    normal.transition(
        "Evaluating",
        "decide",
        "evaluate",
        rate="1/(1 ms)",
        effect=f"if ({critical}) criticalCount++; else criticalCount = 0;",
    )
    normal.transition("decide", "Crash", guard="criticalCount == 3")
    normal.transition("decide", "Idle", guard="else")
    failure = controller.pattern()
    failure.pseudostate("fetOn", "choice")
    failure.failure(START, "fetOn", "MicroControllerFailure")
    failure.transition("fetOn", "Enabling", guard="!FET.fetEnabled")
    failure.transition("fetOn", "Arming", guard="else")
    failure.transition("Enabling", "Arming", "enableFET", rate="1/(20 ms)", effect="FET.enableFET();")
    failure.transition("Arming", "Firing", "armFASIC", rate="1/(20 ms)", effect="FASIC.armFASIC();")
    failure.transition("Firing", "Halted", "fireFASIC", rate="1/(20 ms)", effect="FASIC.fireFASIC();")

    fet = model.component("FET")
    fet.attribute("fetEnabled")
    normal = fet.normal("Disabled", entry="fetEnabled = false;")
    normal.state("Enabled", entry="fetEnabled = true;")
    normal.transition("Disabled", "Enabled", on="enableFET()")
    normal.transition("Enabled", "Disabled", on="enableFET()")
    failure = fet.pattern()
    failure.state("StuckHigh", entry="fetEnabled = true;")
    failure.state("StuckLow", entry="fetEnabled = false;")
    failure.pseudostate("mode", "junction")
    failure.transition(START, "mode")
    failure.failure("mode", "StuckHigh", "FETStuckHigh", "200 FIT")
    failure.failure("mode", "StuckLow", "FETStuckLow", "200 FIT")

    fasic = model.component("FASIC")
    fasic.attribute("fasicArmed")
    fasic.attribute("fasicFired")
    normal = fasic.normal("Idle")
    normal.state("Armed", entry="fasicArmed = true;")
    normal.state("Fired", entry="fasicFired = true;", hazard=hazard)
    normal.transition("Idle", "Armed", on="armFASIC()")
    normal.transition("Armed", "Fired", on="fireFASIC()", guard="FET.fetEnabled")
    failure = fasic.pattern()
    failure.state("Shortage", entry="fasicFired = true;", hazard=hazard)
    failure.state("StuckHigh", entry="fasicFired = true;", hazard=hazard)
    failure.state("StuckLow", entry="fasicFired = false;")
    failure.pseudostate("mode", "junction")
    failure.transition(START, "mode")
    failure.failure("mode", "Shortage", "FASICShortage", "2 FIT")
    failure.failure("mode", "StuckHigh", "FASICStuckHigh", "100 FIT", guard="FET.fetEnabled")
    failure.failure("mode", "StuckLow", "FASICStuckLow", "100 FIT")

    for name in ("MainSensor", "SafetySensor", "FET", "FASIC"):
        model.association(controller, model.plain_class(name), role=name.lower() if name.isupper() else "")
    return model


def inspection() -> Model:
    model = sample_model("inspection", missionTime="10 years")
    model.parameter("interval", "1 year", lower="1 week", upper="5 years")
    valve = model.component("Valve")
    valve.normal("Ready")
    pattern = valve.pattern()
    pattern.failure(START, "Stuck", "sticks", "2e-6/h")
    pattern.repair("Stuck", END, "inspect", "1/interval")
    plant = model.component("Plant").normal("Running")
    plant.failure("Running", "Burst", "overpressure", "0.05/year", guard="failed(Valve)")
    plant.failure("Running", "Tripped", "inspectionError", "2e-3/interval")
    model.hazard("burst", "in(Plant.Burst)", cost="5e7", maxProbability="5e-3")
    model.hazard("trip", "in(Plant.Tripped)", cost="1e6")
    return model


def cooling(has_spare: bool = False) -> Model:
    model = sample_model("cooling", missionTime="1000 h")
    pump, power = model.component("Pump"), model.component("Power")
    machine = pump.normal("Running")
    machine.failure("Running", "Seized", "seize", "1e-4/h")
    machine.repair("Seized", "Running", "replace", "1/(24 h)")
    power.normal("On").failure("On", "Off", "outage", "2000 FIT")
    model.hazard("no_cooling", "failed(Pump) && spares(Pump) == 0 || failed(Power)", maxProbability="1e-2")
    if has_spare:
        model.association(pump, pump, "QUMSpare", role="spare")
    return model
