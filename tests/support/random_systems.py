"""Random small systems, as descriptions for the naive interpreter and as XMI for the product."""

import random

from tests.reference.interpreter import NORMAL, PATTERN, Part, Step, System
from tools.builder import Machine, Model


def _guard(rng, names, owner):
    other = rng.choice([name for name in names if name != owner])
    state = (*NORMAL, rng.choice(["S0", "S1"]))
    return rng.choice(
        [
            ("x", lambda world, who: world.units[who]["x"]),
            ("not x", lambda world, who: not world.units[who]["x"]),
            ("n < 1", lambda world, who: world.units[who]["n"] < 1),
            (f"{other}.x || n = 2", lambda world, who: world.unit(other)["x"] or world.units[who]["n"] == 2),
            (f"{other}.n <> n", lambda world, who: world.unit(other)["n"] != world.units[who]["n"]),
            (f"failed({other})", lambda world, _: world.is_failed(world.unit(other))),
            (f"in({other}.{state[-1]})", lambda world, _: world.unit(other)["at"][:2] == state),
        ]
    )


def _action(rng, names, calls=True):
    callee, operation = rng.choice(names), rng.choice(["go", "stop"])

    def setter(name, value):
        return lambda world, who: world.units[who].update({name: value(world.units[who])})

    assignments = [
        ("x = true;", setter("x", lambda unit: True)),
        ("x := !x", setter("x", lambda unit: not unit["x"])),
        ("n = (n + 1) % 3;", setter("n", lambda unit: (unit["n"] + 1) % 3)),
        ("if (x) n = 2; else n = 0;", setter("n", lambda unit: 2 if unit["x"] else 0)),
    ]
    call = (f"{callee}.{operation}();", lambda world, who: world.call(who, callee, operation))
    return rng.choice(assignments + [call] * 5 if calls else assignments)


def _part(rng, name, names):
    def maybe(chance, make):
        return make() if rng.random() < chance else None

    def rate():
        return rng.choice([0.05, 0.2, 0.5, 1.0])

    part = Part(name, {NORMAL: [(*NORMAL, "S0"), (*NORMAL, "S1")]})
    if rng.random() < 0.5:
        outer = rng.choice(part.children[NORMAL])
        part.children[outer] = [(*outer, "Inner0"), (*outer, "Inner1")]
    states = [state for group in part.children.values() for state in group]
    leaves = [state for state in states if state not in part.children]
    for number in range(rng.randint(2, 4)):
        step = Step(
            f"t{number}", rng.choice(states), rng.choice(states), effect=maybe(0.6, lambda: _action(rng, names))
        )
        step.guard = maybe(0.3, lambda: _guard(rng, names, name))
        kind = rng.choice(["timed", "timed", "call", "call", "delayed", "drawn", "completion"])
        step.rate = rate() if kind in ("timed", "delayed") else None
        step.trigger = rng.choice(["go", "stop"]) if kind in ("call", "delayed", "drawn") else None
        step.probability = rng.choice([0.1, 0.25]) if kind == "drawn" else None
        if kind == "completion":
            (step.source, step.target), step.guard = rng.sample(leaves, 2), _guard(rng, names, name)
        elif rng.random() < 0.3:
            step.branches = ((_guard(rng, names, name), rng.choice(states)),)
            step.pseudostate = rng.choice(["choice", "junction"])
        part.steps.append(step)
    for number in range(rng.randint(1, 2)):
        state = (*PATTERN, f"Broken{number}")
        states.append(state)
        guard = maybe(0.2, lambda: _guard(rng, names, name))
        part.steps.append(Step(f"fail{number}", NORMAL, state, rate() / 4, guard=guard, kind="Failure"))
        if rng.random() < 0.6:
            part.steps.append(Step(f"mend{number}", state, NORMAL, rate(), kind="Repair"))
    # A call during the start would depend on which component starts first.
    part.entry = {state: _action(rng, names, "S0" not in state) for state in states if rng.random() < 0.25}
    part.exit = {state: _action(rng, names) for state in states if rng.random() < 0.2}
    if rng.random() < 0.25:
        part.spares, part.dormancy, part.activation = 1, rng.choice([0, 0.3]), maybe(0.6, rate)
    return part


def random_system(seed):
    rng = random.Random(seed)
    names = ["A", "B", "C"][: rng.choice([2, 2, 3])]
    system = System([_part(rng, name, names) for name in names])
    if rng.random() < 0.4:
        source, target = rng.sample(names, 2)
        system.rules.append((source, "fail0", target, "fail0", rng.choice([None, 0.7])))
    system.strategy = rng.choice([None, "Dedicated", "FCFS", "Priority"])
    if system.strategy in ("FCFS", "Priority"):
        system.crews = rng.choice([1, 1, 2])
    for part in system.parts:
        part.priority = rng.randint(0, 1) if system.strategy == "Priority" else 0

    def failed(world, name):
        return world.is_failed(world.unit(name))

    system.hazard = rng.choice(
        [
            ("failed(A) and failed(B)", lambda world, _: failed(world, "A") and failed(world, "B")),
            ("failed(A) && in(B.S1)", lambda world, _: failed(world, "A") and "S1" in world.unit("B")["at"]),
            ("A.n + B.n >= 2 && failed(B)", lambda w, _: w.unit("A")["n"] + w.unit("B")["n"] >= 2 and failed(w, "B")),
            (
                "failed(A) && spares(A) == 0 && !B.x",
                lambda w, _: failed(w, "A") and not w.idle_spares("A") and not w.unit("B")["x"],
            ),
        ]
    )
    return system


def _text(pair):
    return pair[0] if pair else ""


def _draw(component, part):
    normal, pattern = component.normal(), component.pattern()
    broken = [step.target for step in part.steps if step.kind == "Failure"]
    for state in [*(state for group in part.children.values() for state in group), *broken]:
        behaviours = {"entry": _text(part.entry.get(state)), "exit": _text(part.exit.get(state))}
        (pattern if state in broken else normal).state(state[-1], state[1] if len(state) > 2 else "", **behaviours)
    for parent, children in part.children.items():
        normal.initial(children[0][-1], "" if parent == NORMAL else parent[-1])
    pattern.pseudostate("mode", "junction")
    pattern.transition(Machine.START, "mode")
    for step in part.steps:
        label = {"guard": _text(step.guard), "effect": _text(step.effect)}
        if step.kind == "Failure":
            pattern.failure("mode", step.target[-1], step.name, step.rate, **label)
        elif step.kind == "Repair":
            pattern.repair(step.source[-1], Machine.END, step.name, step.rate)
        else:
            target = step.target[-1]
            for guard, other in step.branches:
                target = f"{step.name}_{step.pseudostate}"
                normal.pseudostate(target, step.pseudostate)
                normal.transition(target, other[-1], guard=_text(guard))
                normal.transition(target, step.target[-1], guard="else")
            trigger = [f"{step.trigger}()"] if step.trigger else []
            normal.transition(
                step.source[-1], target, step.name, on=trigger, rate=step.rate, probability=step.probability, **label
            )


def as_model(system):
    model = Model()
    classes = {part.name: model.component(part.name) for part in system.parts}
    crew = system.strategy and model.component("Crew", "QUMRepairUnit", strategy=system.strategy, crews=system.crews)
    for part in system.parts:
        component = classes[part.name]
        component.attribute("x")
        component.attribute("n", 0, upper=2)
        component.operation("go")
        component.operation("stop")
        _draw(component, part)
        if part.spares:
            model.association(
                component, component, "QUMSpare", role="spare", dormancy=part.dormancy, activationRate=part.activation
            )
        if crew and any(step.kind == "Repair" for step in part.steps):
            model.association(crew, component, "QUMRepairAssociation", priority=part.priority)
    for source, activator, target, failure, rate in system.rules:
        tags = {"activatorName": activator, "targetTransitionName": failure, "rate": rate}
        model.association(classes[source], classes[target], "QUMFailurePropagation", **tags)
    model.hazard("down", system.hazard[0])
    return model
