"""A naive interpreter of the semantics. It works on plain descriptions, copies the world at every step, and tries
every order of simultaneous steps.

A state is a path of names from the top, and a guard or an action is a pair of its text and a Python function.
"""

import copy
from collections import defaultdict
from dataclasses import dataclass, field

NORMAL, PATTERN = ("Normal",), ("Pattern",)


class IllFormedError(Exception):
    pass


class OrderMattersError(Exception):
    pass


@dataclass
class Step:
    """A transition. With `branches` it ends in a pseudostate, left by (guard, target) or else to `target`."""

    name: str
    source: tuple
    target: tuple
    rate: float | None = None
    probability: float | None = None
    trigger: str | None = None
    guard: tuple | None = None
    effect: tuple | None = None
    kind: str = "Stochastic"
    branches: tuple = ()
    pseudostate: str = "choice"


@dataclass
class Part:
    name: str
    children: dict = field(default_factory=dict)
    """The first child is the initial state."""
    entry: dict = field(default_factory=dict)
    exit: dict = field(default_factory=dict)
    steps: list = field(default_factory=list)
    spares: int = 0
    dormancy: float = 0.0
    activation: float | None = None
    priority: int = 0


@dataclass
class System:
    parts: list
    rules: list = field(default_factory=list)
    """(source, activator, target, failure, rate)"""
    strategy: str | None = None
    crews: int = 1
    hazard: tuple | None = None


class World:
    def __init__(self, system):
        self.system = system
        self.parts = {part.name: part for part in system.parts}
        self.units = {
            (part.name, number): {"at": (), "x": False, "n": 0, "armed": frozenset(), "failure": None, "new": False}
            for part in system.parts
            for number in range(part.spares + 1)
        }
        self.serving = dict.fromkeys(self.parts, 0)
        self.calls, self.waiting = [], []

    def clone(self):
        other = copy.copy(self)
        other.units = {key: dict(unit) for key, unit in self.units.items()}
        other.serving, other.calls, other.waiting = dict(self.serving), list(self.calls), list(self.waiting)
        return other

    def key(self):
        units = tuple(tuple(unit.values()) for unit in self.units.values())
        return units, tuple(self.serving.values()), tuple(self.calls), tuple(self.waiting)

    def unit(self, name):
        return self.units[name, self.serving[name]]

    def is_failed(self, unit):
        return unit["at"][:1] == PATTERN

    def in_service(self, who):
        return self.serving[who[0]] == who[1]

    def idle_spares(self, name):
        keys = [key for key in self.units if key[0] == name]
        return [key for key in keys if not self.in_service(key) and not self.is_failed(self.units[key])]

    def call(self, who, name, operation):
        if self.in_service(who):
            self.calls.append((name, operation))

    def holds(self, guard, who):
        return guard is None or guard[1](self, who)

    def do(self, action, who):
        if action:
            action[1](self, who)

    def is_in(self, who, state):
        return self.units[who]["at"][: len(state)] == state

    def leave(self, who, depth):
        unit, part = self.units[who], self.parts[who[0]]
        while len(unit["at"]) > depth:
            self.do(part.exit.get(unit["at"]), who)
            unit["armed"] -= {step.name for step in part.steps if step.source == unit["at"]}
            unit["at"] = unit["at"][:-1]

    def enter(self, who, target):
        unit, part = self.units[who], self.parts[who[0]]
        while target in part.children:
            target = part.children[target][0]
        while unit["at"] != target:
            unit["at"] = target[: len(unit["at"]) + 1]
            self.do(part.entry.get(unit["at"]), who)
        unit["new"] = True  # the state's completion event

    def fired(self, who, step):
        world = self.clone()

        def branch():
            return next((target for guard, target in step.branches if world.holds(guard, who)), step.target)

        target = branch()
        # The pseudostate lies in the normal machine's top region.
        common = [depth for depth in range(min(len(step.source), len(target))) if step.source[:depth] == target[:depth]]
        world.leave(who, 1 if step.branches else common[-1])
        world.do(step.effect, who)
        if step.kind == "Failure":
            world.units[who]["failure"] = step.name
        elif target == NORMAL:
            world.units[who]["failure"] = None
        world.enter(who, branch() if step.pseudostate == "choice" else target)
        needy = [key for key, unit in world.units.items() if world.needs_repair(key)] if world.system.strategy else []
        world.waiting = [key for key in world.waiting if key in needy] + [k for k in needy if k not in world.waiting]
        world.waiting.sort(key=lambda key: -world.parts[key[0]].priority)
        return world

    def needs_repair(self, who):
        return any(step.kind == "Repair" and self.is_in(who, step.source) for step in self.parts[who[0]].steps)

    def chosen(self, who, steps):
        """Outcomes of choosing among enabled steps, and the probability that none is taken."""
        outcomes = [(step.probability, self.fired(who, step)) for step in steps if step.probability]
        rest = 1 - sum(probability for probability, _ in outcomes)
        plain = [step for step in steps if not step.probability]
        if len(plain) > 1 or rest < 0:
            raise IllFormedError("both enabled")
        return ([*outcomes, (rest, self.fired(who, plain[0]))], 0) if plain else (outcomes, rest)

    def dispatched(self):
        world = self.clone()
        name, operation = world.calls.pop(0)
        who, outcomes, weight = (name, world.serving[name]), [], 1.0
        at = world.units[who]["at"]
        for depth in range(len(at), 0, -1):
            steps = [
                step
                for step in world.parts[name].steps
                if step.source == at[:depth] and step.trigger == operation and world.holds(step.guard, who)
            ]
            delayed = {step.name for step in steps if step.rate}
            world.units[who]["armed"] |= delayed
            taken, rest = world.chosen(who, [step for step in steps if not step.rate])
            outcomes += [(weight * probability, after) for probability, after in taken]
            weight *= rest
            if delayed or not weight:
                break
        return [*outcomes, (weight, world)] if weight > 0 else outcomes

    def takeovers(self):
        for part in self.system.parts:
            if self.is_failed(self.unit(part.name)) and self.idle_spares(part.name):
                world = self.clone()
                world.serving[part.name] = self.idle_spares(part.name)[0][1]
                yield part.activation, world

    def propagations(self):
        for source, activator, target, failure, rate in self.system.rules:
            who = target, self.serving[target]
            step = next(step for step in self.parts[target].steps if step.name == failure)
            if self.unit(source)["failure"] == activator and self.is_in(who, NORMAL) and self.holds(step.guard, who):
                yield rate, self.fired(who, step)

    def untriggered_steps(self, who):
        at, steps = self.units[who]["at"], self.parts[who[0]].steps * self.in_service(who)
        return [s for s in steps if s.source == at and not (s.rate or s.trigger) and self.holds(s.guard, who)]

    def drop_idle_completion_events(self):
        for who, unit in self.units.items():
            unit["new"] = unit["new"] and bool(self.untriggered_steps(who))

    def immediate_options(self):
        if self.calls:
            # UML 2.5.1, 14.2.3.8.3: a completion event is dispatched ahead of those in the machine's pool.
            receiver = self.calls[0][0], self.serving[self.calls[0][0]]
            if self.units[receiver]["new"] and self.listens(*self.calls[0]):
                return [self.chosen(receiver, self.untriggered_steps(receiver))[0]]
            return [self.dispatched()]
        options = [[(1.0, world)] for rate, world in [*self.takeovers(), *self.propagations()] if rate is None]
        for who in self.units:
            if steps := self.untriggered_steps(who):
                options.append(self.chosen(who, steps)[0])
        return options

    def timed_steps(self):
        yield from ((rate, world) for rate, world in [*self.takeovers(), *self.propagations()] if rate)
        for who, unit in self.units.items():
            part = self.parts[who[0]]
            for step in part.steps:
                if not step.rate or not self.is_in(who, step.source):
                    continue
                rate = step.rate
                if step.trigger and self.is_sent(part.name, step.trigger):
                    rate *= step.name in unit["armed"]
                else:
                    rate *= self.holds(step.guard, who)
                if step.kind == "Repair" and self.system.strategy in ("FCFS", "Priority"):
                    rate *= who in self.waiting[: self.system.crews]
                elif not self.in_service(who) and not self.is_failed(unit):
                    rate *= part.dormancy if step.kind == "Failure" else 0
                if rate:
                    yield rate, self.fired(who, step)

    def listens(self, name, operation):
        return any(step.trigger == operation for step in self.parts[name].steps)

    def is_sent(self, name, operation):
        actions = [
            action
            for part in self.system.parts
            for action in (*part.entry.values(), *part.exit.values(), *(step.effect for step in part.steps))
        ]
        return any(action and f"{name}.{operation}()" in action[0] for action in actions)


class Interpreter:
    def __init__(self, system):
        self.worlds, self.initial, self.rates, self.hazards = {}, {}, defaultdict(float), set()
        self._settled = {}
        world = World(system)
        for who in world.units:
            world.enter(who, NORMAL)
        self.initial = self._settle(world, ())
        seen, pending = set(self.initial), list(self.initial)
        while pending:
            state = pending.pop()
            if system.hazard[1](self.worlds[state], None):
                self.hazards.add(state)
                continue
            for rate, after in self.worlds[state].timed_steps():
                for target, probability in self._settle(after, ()).items():
                    self.rates[state, target] += rate * probability
                    if target not in seen:
                        seen.add(target)
                        pending.append(target)
            if len(seen) > 400:
                raise OverflowError

    def _settle(self, world, passed):
        world.drop_idle_completion_events()
        key = world.key()
        if key in passed or len(world.calls) > 20:
            raise IllFormedError("loop")
        if key not in self._settled:
            distributions = []
            for option in world.immediate_options():
                distribution = defaultdict(float)
                for probability, after in option:
                    for target, onward in self._settle(after, (*passed, key)).items():
                        distribution[target] += probability * onward
                distributions.append(distribution)
                if {k: round(p, 12) for k, p in distribution.items()} != {
                    k: round(p, 12) for k, p in distributions[0].items()
                }:
                    raise OrderMattersError
            self.worlds[key] = world
            self._settled[key] = distributions[0] if distributions else {key: 1.0}
        return self._settled[key]
