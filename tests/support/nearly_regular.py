"""Seeded systems of like units, with a few twists that spoil their symmetry or their independence, or only seem to."""

import random

from tests.support.models import END, START
from tools.builder import Model


class Plant:
    def __init__(self, seed):
        self.random = rng = random.Random(seed)
        self.model = Model()
        self.names = [f"U{number}" for number in range(rng.randint(3, 5))]
        self.rates = dict.fromkeys(self.names, rng.choice([0.02, 0.3]))
        self.repairs = dict.fromkeys(self.names, rng.choice([None, 1, 1]))
        self.entries = dict.fromkeys(self.names, "")
        self.guards = dict.fromkeys(self.names, "")
        self.opening = []
        self.units = {name: self.model.component(name) for name in self.names}
        self.control = self.model.component("Control")
        self.control.attribute("alarm")
        self.machine = self.control.normal()
        for unit in self.units.values():
            unit.attribute("lead")
            unit.normal("Working")

    def one(self):
        return self.random.choice(self.names)

    def some(self):
        """A random choice of unit names: all, all but one, or one."""
        odd = self.one()
        return self.random.choice([self.names, self.names, [name for name in self.names if name != odd], [odd]])

    def stop(self, **how):
        self.machine.transition("Running", "Stopped", **how)


def odd_rate(plant):
    plant.rates[plant.one()] *= 3


def odd_repair(plant):
    plant.repairs[plant.one()] = 0.2


def shared_attribute(plant):
    for name in plant.some():
        plant.entries[name] += "Control.alarm = true;"
    for name in plant.some():
        plant.guards[name] = plant.random.choice(["!Control.alarm", "!Control.alarm || lead", ""])


def leader(plant):
    plant.opening.append(f"{plant.one()}.lead = true;")
    for name in plant.some():
        plant.guards[name] = "!lead"


def sleeping_guard(plant):
    first, second = plant.random.sample(plant.names, 2)
    plant.opening.append(f"{first}.lead = true;")
    plant.stop(guard=f"{second}.lead")


def untimed_guard(plant):
    plant.stop(guard=" && ".join(f"failed({name})" for name in plant.some()))


def timed_guard(plant):
    plant.stop(guard=" || ".join(f"failed({name})" for name in plant.some()), rate=2)


def change_event(plant):
    plant.opening.append(f"{plant.one()}.lead = true;")
    plant.stop(on=plant.random.choice([f"when(failed({plant.one()}))", f"when({plant.one()}.lead)"]))


def marks_itself(plant):
    for name in plant.some():
        plant.entries[name] += "lead = !lead;"


def message(plant):
    for name in plant.some():
        plant.entries[name] += "send trip;"
    plant.stop(on="trip", probability=plant.random.choice([None, 0.5]))


def restart(plant):
    plant.machine.transition("Stopped", "Running", rate=1, effect="alarm = false;")


def repair_queue(plant):
    strategy = plant.random.choice(["FCFS", "Priority", "Dedicated"])
    crew = plant.model.component("Crew", "QUMRepairUnit", strategy=strategy)
    for level, name in enumerate(plant.some()[:3]):
        plant.repairs[name] = 1
        priority = level if strategy == "Priority" else None
        plant.model.association(crew, plant.units[name], "QUMRepairAssociation", priority=priority)


def spare(plant):
    dormancy = plant.random.choice([0, 0.5])
    for name in plant.some()[:2]:
        plant.model.association(plant.units[name], plant.units[name], "QUMSpare", dormancy=dormancy)


TWISTS = [
    odd_rate, odd_repair, shared_attribute, leader, sleeping_guard, untimed_guard, timed_guard, change_event,
    marks_itself, message, restart, repair_queue, spare,
]  # fmt: skip


def _hazard(plant):
    rng, failed = plant.random, [f"failed({name})" for name in plant.names]
    count, least = " + ".join(failed), rng.randint(2, 3)
    pairs = " || ".join(" && ".join(failed[place : place + 2]) for place in range(0, len(failed), 2))
    leading = " || ".join(f"failed({name}) && {name}.lead" for name in plant.names)
    core = rng.choice(
        [
            *[f"{count} >= {least}"] * 3,
            f"{count} + {rng.choice(failed)} >= 3",
            pairs,
            pairs,
            f"{leading} || {count} > 2",
        ]
    )
    return rng.choice(
        [core, core, f"in(Control.Running) && ({core})", f"in(Control.Stopped) || {core}", f"Control.alarm || {core}"]
    )


def nearly_regular(seed):
    plant = Plant(seed)
    plant.machine.state("Running")
    plant.machine.state("Stopped")
    for twist in plant.random.sample(TWISTS, plant.random.randint(1, 3)):
        twist(plant)
    plant.machine.initial("Running", effect="".join(plant.opening))
    for name, unit in plant.units.items():
        pattern = unit.pattern()
        pattern.state("Broken", entry=plant.entries[name])
        pattern.failure(START, "Broken", "fail", plant.rates[name], guard=plant.guards[name])
        if plant.repairs[name]:
            pattern.repair("Broken", END, "mend", plant.repairs[name])
    plant.model.hazard("down", _hazard(plant))
    return plant.model
