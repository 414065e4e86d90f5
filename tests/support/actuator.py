"""The actuator sample as tables, and as a Simulink diagram."""

import csv

from tests.conftest import ROOT
from tests.support.simulink import block

ACTUATOR = ROOT / "samples/actuator"

TABLES = {path.stem: list(csv.reader(path.read_text().splitlines())) for path in ACTUATOR.glob("*.csv")}


def diagram(described):
    def part(name):
        lines = ["Some prose: about it."]
        lines += [
            f"malfunction {malfunction}: {rate}" for owner, malfunction, rate in TABLES["malfunctions"] if owner == name
        ]
        for _, failure_class, port, logic, limit in (row for row in TABLES["deviations"] if row[0] == name):
            lines += [f"Deviation {failure_class}-{port}: {logic}"]
            if limit:
                lines.append(f"criticality {failure_class}-{port}: {limit}")
        for _, strategy, monitor, time in (row for row in TABLES["maintenance"] if row[0] == name):
            lines += [f"maintenance: {strategy}", f"monitor: {monitor}", f"inspection time: {time}"]
        return block("SubSystem", name, Description="\n".join(lines) if described else "")

    ports = [block("Inport", "reference", Port=2), block("Inport", "position", Port=3), block("Outport", "command")]
    controller = (
        [*map(part, ["Component1", "Component2", "Component3"]), *ports, block("From", "power", GotoTag="P")],
        [
            (("power", 1), [("Component1", 1), ("Component2", 1), ("Component3", 1)]),
            (("reference", 1), [("Component1", 2)]), (("position", 1), [("Component2", 2)]),
            (("Component1", 1), [("Component3", 2)]), (("Component2", 1), [("Component3", 3)]),
            (("Component3", 1), [("command", 1)]),
        ],
    )  # fmt: skip
    parts = map(part, ["PowerSource1", "PowerSource2", "Monitor", "Reference", "Sensor", "Actuator"])
    goto = block("Goto", "bus", GotoTag="P", TagVisibility="global")
    return (
        [*parts, block("SubSystem", "Controller", controller), goto],
        [
            (("PowerSource1", 1), [("Monitor", 1)]), (("PowerSource2", 1), [("Monitor", 2)]),
            (("Monitor", 1), [("Reference", 1), ("Sensor", 1), ("Actuator", 1), ("bus", 1)]),
            (("Reference", 1), [("Controller", 2)]), (("Sensor", 1), [("Controller", 3)]),
            (("Controller", 1), [("Actuator", 2)]), (("Actuator", 1), [("Sensor", 2)]),
        ],
    )  # fmt: skip
