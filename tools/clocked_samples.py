"""The samples in synchronous time. Their structure follows Güdemann and Ortmeier's papers."""

from __future__ import annotations

import math

from tools.builder import Model
from tools.samples import sample_model


def backup_system() -> Model:
    model = sample_model("backup_system", semantics="synchronous", step="10 ms", missionTime="1 h")
    model.parameter("lambda", "1e-2/h")
    for sensor in ("S1", "S2"):
        model.component(sensor).mode(f"{sensor}FailsSig", rate="lambda", persistence="transient")

    primary = model.component("A1")
    primary.mode("A1FailsSig", rate="lambda")
    machine, is_silent = primary.normal("Sig"), "A1FailsSig || (S1FailsSig && S2FailsSig)"
    machine.transition("Sig", "NoSig", guard=is_silent)
    machine.transition("NoSig", "Sig", guard=f"!({is_silent})")

    backup = model.component("A2")
    backup.mode("A2FailsSig", rate="lambda")
    backup.mode("A2FailsActivate", probability="1e-4", demand="in(A2.Idle) && in(Monitor.Switched)")
    machine, is_silent = backup.normal("Idle"), "A2FailsSig || S2FailsSig"
    machine.transition("Idle", "Sig", guard="in(Monitor.Switched) && !A2FailsActivate")
    machine.transition("Idle", "Unstarted", guard="in(Monitor.Switched) && A2FailsActivate")
    machine.transition("Sig", "NoSig", guard=is_silent)
    machine.transition("NoSig", "Sig", guard=f"!({is_silent})")

    monitor = model.component("Monitor")
    monitor.mode("MonitorFails", rate="lambda")
    machine = monitor.normal("Watching")
    machine.transition("Watching", "Switched", guard="in(A1.NoSig)")
    machine.pseudostate("effect", "choice")
    machine.transition("Watching", "effect", guard="MonitorFails && !in(A1.NoSig)")
    machine.transition("effect", "Switched", probability=0.5)
    machine.transition("effect", "Blind", probability=0.5)

    model.hazard("no_output", "in(A2.NoSig) || in(A2.Unstarted) || (in(Monitor.Blind) && in(A1.NoSig))")
    return model


def _normal_share(deviation: int) -> float:
    """The chance that a standard normal value rounds to `deviation`, with the tails going to -3 and 3."""
    below, above = (0.5 * math.erfc(-end / math.sqrt(2)) for end in (deviation - 0.5, deviation + 0.5))
    return (1 if deviation == 3 else above) - (0 if deviation == -3 else below)


def railroad_crossing() -> Model:
    """The railroad crossing. With r the resolution, a step is 5/r s, speed counts in 1/r m/s and distance in 5/r² m."""
    model = sample_model(
        "railroad_crossing", semantics="synchronous", step="(5 s)/resolution", timeUnit="s", missionTime="400 s"
    )
    model.parameter("resolution", 1, lower="1", upper="10")
    model.parameter("metre", "resolution^2/5")
    for name, value in (("track", 10_000), ("crossing", 9000), ("margin", 100), ("maxDrift", 300)):
        model.parameter(f"{name}Metres", value)
    model.parameter("cruise", "32*resolution")
    model.parameter("deceleration", 5)
    model.parameter("leadSteps", "20*resolution/5 + 1")

    train = model.component("Train")
    train.attribute("position", 0, upper="ceil(trackMetres*metre)")
    train.attribute("speed", "cruise", upper="cruise")
    train.mode("error_brake", probability="1e-7", demand="in(Control.Stopping) && in(Train.Running)")
    machine = train.normal("Running")
    is_there, move = "position + speed >= crossingMetres*metre", "position += speed;"
    machine.transition(
        "Running",
        "Running",
        guard=f"!({is_there}) && (!in(Control.Stopping) || error_brake)",
        effect=move,
        kind="internal",
    )
    machine.transition(
        "Running", "Braking", guard=f"!({is_there}) && in(Control.Stopping) && !error_brake", effect=move
    )
    slow = f"{move} speed = max(0, speed - floor(deceleration));"
    machine.transition("Braking", "Braking", guard=f"!({is_there}) && speed > 0", effect=slow, kind="internal")
    machine.transition("Braking", "Stopped", guard="speed == 0", effect="position = 0;")
    for state in ("Running", "Braking"):
        machine.transition(state, "OnCrossing", guard=f"{is_there} && speed > 0", effect="position = 0; speed = 0;")
    machine.transition("OnCrossing", "Passed")

    odometer = model.component("Odometer")
    odometer.attribute("deviation", 0, lower=-3, upper=3)
    odometer.attribute(
        "drift", 0, lower="-floor(maxDriftMetres*resolution/5)", upper="floor(maxDriftMetres*resolution/5)"
    )
    odometer.mode("error_odo", rate="6e-5/s")
    machine = odometer.normal("Measuring")
    machine.pseudostate("error", "choice")
    is_done, limit = "in(Control.Released) || in(Control.Stopping)", "floor(maxDriftMetres*resolution/5)"
    machine.transition("Measuring", "error", guard=f"error_odo && !({is_done})")
    for deviation in range(-3, 4):
        effect = f"deviation = {deviation}; drift = max(-{limit}, min({limit}, drift + {deviation}));"
        machine.transition("error", "Measuring", effect=effect, probability=repr(_normal_share(deviation)))
    machine.transition("Measuring", "Off", guard=is_done, effect="deviation = 0; drift = 0;")

    control = model.component("Control")
    control.attribute("close")
    speed = "(Train.speed + resolution*Odometer.deviation)"
    ahead = "(crossingMetres - marginMetres)*metre - Train.position - resolution*Odometer.drift"
    stopping = f"{speed}^2/(2.0*deceleration) + 3.5*{speed}"
    machine = control.normal("Approaching")
    machine.transition(
        "Approaching", "Requested", guard=f"{ahead} <= {stopping} + leadSteps*{speed}", effect="close = true;"
    )
    is_due, is_secured = f"{ahead} <= {stopping}", "in(Crossing.Closed) || Crossing.error_closed"
    machine.transition(
        "Requested", "Requested", guard=f"close && !({is_due})", effect="close = false;", kind="internal"
    )
    machine.transition("Requested", "Asking", guard=is_due, effect="close = false;")
    machine.transition("Asking", "Released", guard=is_secured)
    machine.transition("Asking", "Stopping", guard="else")

    model.component("Radio").mode("error_comm", probability="1e-7", demand="Control.close && in(Crossing.Opened)")

    crossing = model.component("Crossing")
    crossing.mode("error_actuator", probability="1e-7", demand="Control.close && in(Crossing.Opened)")
    crossing.mode("error_closed", probability="1e-7", demand="in(Control.Asking) && !in(Crossing.Closed)")
    crossing.mode("error_passed", rate="7e-9/s", persistence="transient")
    machine = crossing.normal("Opened")
    machine.transition("Opened", "Closing", guard="Control.close && !Radio.error_comm && !error_actuator")
    machine.transition("Opened", "Jammed", guard="Control.close && !Radio.error_comm && error_actuator")
    machine.transition("Closing", "Closed", on="after(20 s)")
    machine.transition("Closed", "Opened", "passed", guard="in(Train.OnCrossing)")
    machine.transition("Closed", "OpenedEarly", guard="error_passed && !in(Train.OnCrossing)")
    machine.transition("Closed", "Opened", "timeout", on="after(45 s)", guard="!in(Train.OnCrossing) && !error_passed")

    model.hazard("collision", "in(Train.OnCrossing) && !in(Crossing.Closed)")
    return model
