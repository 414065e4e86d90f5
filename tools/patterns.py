"""The library of failure patterns. A component gives each abstract transition its rate, by name."""

from __future__ import annotations

from tools.builder import Machine, Model

START, END = Machine.START, Machine.END


def pattern_library() -> Model:
    model = Model("FailurePatterns", "QuantUM.profile.uml")

    def pattern(name: str, purpose: str) -> Machine:
        machine = model.machine(name)
        model.comment(machine.node, purpose)
        return machine

    pattern("FailStop", "Stops for good. Rates: fail.").failure(START, "Stopped", "fail")

    stuck = pattern("StuckAt", "Sticks high or low for good. Rates: stuckHigh, stuckLow.")
    stuck.pseudostate("mode", "junction")
    stuck.transition(START, "mode")
    stuck.failure("mode", "StuckHigh", "stuckHigh")
    stuck.failure("mode", "StuckLow", "stuckLow")

    transient = pattern("Transient", "Is disturbed, and recovers by itself. Rates: upset, recover.")
    transient.failure(START, "Disturbed", "upset")
    transient.transition("Disturbed", END, "recover", stereotype="AbstractStochastic")

    repairable = pattern("Repairable", "Fails, and is repaired. Rates: fail, repair.")
    repairable.failure(START, "Failed", "fail")
    repairable.repair("Failed", END, "repair")

    degrading = pattern("Degrading", "Degrades, and then wears out. Rates: degrade, wearOut.")
    degrading.failure(START, "Degraded", "degrade")
    degrading.failure("Degraded", "WornOut", "wearOut")
    return model
