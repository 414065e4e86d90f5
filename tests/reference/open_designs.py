"""Random designs with outside events, unreadable guards and injected failures, and a naive reading of them."""

import json
import random
from collections import defaultdict
from dataclasses import dataclass, replace
from itertools import combinations

from tests.reference.chains import reach_quickly
from tools.builder import Model

OUTSIDE, GUARDS, TIME = ("e0", "e1", "e2"), ("ready()", "level() > 3"), 4
NEGATED = {"ready()": "!ready()", "level() > 3": "level() <= 3"}


@dataclass(frozen=True)
class Step:
    source: int
    event: str
    target: int
    test: str = ""
    wants: bool = True
    needs_flag: bool = False
    sends: str = ""
    sets: bool | None = None


@dataclass(frozen=True)
class Failure:
    machine: int
    effect: str
    subject: object
    rate: float
    repair: float | None


@dataclass(frozen=True)
class Design:
    machines: tuple
    failures: tuple
    goal: tuple
    since: tuple | None


def random_design(seed):
    """Machine n hears the signal sn from those before it, so no run loops. Some machines have no say in the hazard."""
    dice = random.Random(seed)
    count, machines = dice.randint(2, 3), []
    for number in range(count):
        steps, events = [], [*dice.sample(OUTSIDE, dice.randint(1, 2)), *([f"s{number}"] if number else [])]
        for source in range(3):
            for event in dice.sample(events, dice.randint(1, len(events))):
                test = dice.choice(["", "", *GUARDS])
                for wants in (True, False) if test and dice.random() < 0.5 else (True,):
                    sends = (
                        f"s{dice.randint(number + 1, count - 1)}" if number + 1 < count and dice.random() < 0.5 else ""
                    )
                    sets = dice.choice([None, None, True, False])
                    steps.append(Step(source, event, dice.randrange(4), test, wants, dice.random() < 0.25, sends, sets))
        machines.append(tuple(steps))
    heard = {step.event for steps in machines for step in steps}
    machines = [tuple(step if step.sends in heard else replace(step, sends="") for step in steps) for steps in machines]
    failures = []
    for _ in range(dice.randint(2, 4)):
        number = dice.randrange(count)
        step = dice.choice(machines[number])
        choices = [
            ("stops", ""),
            ("ignores", step.event),
            ("enters", dice.randrange(4)),
            ("holds", dice.random() < 0.7),
        ]
        choices += [("omits", step.sends), ("sends", step.sends)] if step.sends else [("sends", step.event)]
        failures.append(Failure(number, *dice.choice(choices), dice.uniform(0.05, 0.4), dice.choice([None, None, 0.7])))
    goal = tuple((number, dice.randint(1, 3)) for number in dice.sample(range(count), dice.randint(1, 2)))
    since = tuple(dice.sample(sorted(heard), 2)) if len(heard) > 1 and dice.random() < 0.5 else None
    if seed % 4 == 0:  # two machines must each be driven into their last state, so that cut sets of order 2 are common
        goal = ((0, 3), (1, 3))
        machines = [tuple(map(_protected, steps)) for steps in machines]
        failures[:2] = [Failure(number, *dice.choice([("enters", 3), ("holds", True)]), 0.3, None) for number in (0, 1)]
    return Design(tuple(machines), tuple(failures), goal, since)


def _protected(step):
    return replace(step, needs_flag=step.target == 3, sets=False if step.sets else step.sets)


def outside_events(design):
    sent = {step.sends for steps in design.machines for step in steps}
    return sorted({step.event for steps in design.machines for step in steps} - sent)


def random_bindings(design, seed):
    dice = random.Random(seed)
    tests = sorted({step.test for steps in design.machines for step in steps} - {""})
    rates = {event: dice.choice([0, 0.5, 1.5, 3]) for event in outside_events(design)}
    return rates, {test: dice.choice([0, 0.2, 0.7, 1]) for test in tests}


def save_design(design, folder):
    model = Model()
    for number, steps in enumerate(design.machines):
        block = model.plain_class(f"M{number}")
        block.attribute("flag", False)
        machine = block.normal("S0")
        for state in range(1, 4):
            machine.state(f"S{state}")
        for step in steps:
            tests = [step.test if step.wants else NEGATED[step.test]] if step.test else []
            guard = " && ".join(["this->flag", *tests] if step.needs_flag else tests)
            effect = ['std::cout << "moving" << std::endl;', "driver_write(0x1F, 3);"]
            effect += [f"send {step.sends};"] if step.sends else []
            effect += [] if step.sets is None else [f"flag = {str(step.sets).lower()};"]
            machine.transition(
                f"S{step.source}",
                f"S{step.target}",
                on=step.event,
                guard=guard and f"return {guard};",
                effect="\n".join(effect),
            )
    model.save(folder / "design.uml")


def save_safety_file(design, folder, rates, chances):
    terms = [f"in(M{number}.S{state})" for number, state in design.goal]
    terms += [f"since({', '.join(design.since)})"] if design.since else []
    lines = ['model = "design.uml"', f"missionTime = {TIME}", "[hazards.down]", f'when = "{" && ".join(terms)}"']
    for number, failure in enumerate(design.failures):
        subject = {"enters": f"S{failure.subject}", "holds": f"flag = {str(failure.subject).lower()}"}
        effect = f"{failure.effect} {subject.get(failure.effect, failure.subject)}".strip()
        lines += [f'[failures."M{failure.machine}.f{number}"]', f'effect = "{effect}"', f"rate = {failure.rate}"]
        lines += [f"repairRate = {failure.repair}"] if failure.repair else []
    lines += ["[events]", *(f"{event} = {json.dumps(rate or 'never')}" for event, rate in rates.items())]
    lines += ["[guards]", *(f'"{test}" = {chance}' for test, chance in chances.items())]
    (folder / "design.toml").write_text("\n".join(lines), encoding="utf-8")
    return folder / "design.toml"


@dataclass(frozen=True)
class State:
    places: tuple
    flags: tuple
    failed: frozenset = frozenset()
    since: bool = False


def _with(values, place, value):
    return (*values[:place], value, *values[place + 1 :])


class Reading:
    def __init__(self, design, rates, chances):
        self.design, self.rates, self.chances = design, rates, chances

    def _active(self, state, machine, effect):
        failures = (self.design.failures[number] for number in sorted(state.failed))
        return [failure.subject for failure in failures if (failure.machine, failure.effect) == (machine, effect)]

    def _react(self, state, machine, event):
        """Each outcome of a machine's reaction to an event, with its probability and what it sends."""
        if self._active(state, machine, "stops") or event in self._active(state, machine, "ignores"):
            return [(1, state, [])]
        flag = [*self._active(state, machine, "holds"), state.flags[machine]][0]
        steps = [
            step
            for step in self.design.machines[machine]
            if (step.source, step.event) == (state.places[machine], event)
        ]
        chance = self.chances[steps[0].test] if steps and steps[0].test else 1
        outcomes = []
        for holds, weight in ((True, chance), (False, 1 - chance)):
            after, sent = state, []
            for step in (step for step in steps if step.wants == holds and (flag or not step.needs_flag)):
                flags = state.flags if step.sets is None else _with(state.flags, machine, step.sets)
                after = replace(state, places=_with(state.places, machine, step.target), flags=flags)
                sent = [step.sends] if step.sends and step.sends not in self._active(state, machine, "omits") else []
            outcomes += [(weight, after, sent)] if weight else []
        return outcomes

    def _run(self, state, queue):
        if not queue:
            return [(1, state)]
        event = queue[0]
        if self.design.since and event in self.design.since:
            state = replace(state, since=event == self.design.since[0])
        branches = [(1, state, queue[1:])]
        for machine in range(len(self.design.machines)):
            branches = [
                (weight * chance, after, waiting + sent)
                for weight, before, waiting in branches
                for chance, after, sent in self._react(before, machine, event)
            ]
        return [
            (weight * chance, end) for weight, after, waiting in branches for chance, end in self._run(after, waiting)
        ]

    def _moves(self, state, allowed):
        for event, rate in self.rates.items():
            yield from ((rate * chance, end) for chance, end in self._run(state, [event]) if rate)
        for number in allowed:
            failure = self.design.failures[number]
            if number not in state.failed:
                after = replace(state, failed=state.failed | {number})
                if failure.effect == "enters":
                    after = replace(after, places=_with(after.places, failure.machine, failure.subject))
                queue = [failure.subject] if failure.effect == "sends" else []
                yield from ((failure.rate * chance, end) for chance, end in self._run(after, queue))
            elif failure.repair:
                yield failure.repair, replace(state, failed=state.failed - {number})

    def _is_hazard(self, state):
        is_there = all(state.places[machine] == place for machine, place in self.design.goal)
        return is_there and (state.since or not self.design.since)

    def _chain(self, allowed):
        count = len(self.design.machines)
        start = State((0,) * count, (False,) * count)
        rates, seen, pending = defaultdict(float), {start}, [start]
        while pending:
            state = pending.pop()
            for rate, end in self._moves(state, allowed):
                end = "hazard" if self._is_hazard(end) else end
                if end != state:
                    rates[state, end] += rate
                if end not in seen and end != "hazard":
                    seen.add(end)
                    pending.append(end)
        return start, rates, any(end == "hazard" for _, end in rates)

    def probability(self):
        start, rates, is_reached = self._chain(range(len(self.design.failures)))
        return reach_quickly({start: 1}, rates, {"hazard"}, TIME) if is_reached else 0.0

    def cut_sets(self):
        found, numbers = [], range(len(self.design.failures))
        for allowed in (set(some) for size in range(len(numbers) + 1) for some in combinations(numbers, size)):
            if not any(known <= allowed for known in found) and self._chain(sorted(allowed))[2]:
                found.append(allowed)
        return {frozenset(f"M{self.design.failures[number].machine}.f{number}" for number in known) for known in found}
