"""Random clocked systems, and a naive reading of them that stores every mode and tries every choice."""

import itertools
import math
import random
from functools import cache

from tools.builder import Model

STATES = 3


def random_clocked(seed):
    """Modes are (kind, chance, demand), and each machine's transitions (source, target, guard). A guard is literals."""
    rng = random.Random(seed)
    count, mode_count = rng.randint(1, 2), rng.randint(2, 4)

    def literal(modes=True):
        if modes and rng.random() < 0.7:
            return "mode", rng.randrange(mode_count), rng.random() < 0.8
        return rng.randrange(count), rng.randrange(STATES), rng.random() < 0.7

    kinds = ["persistent", "transient", "transient", "repairable", "demand", "transient demand"]
    modes = [(rng.choice(kinds), rng.choice([0.125, 0.25]), [literal(rng.random() < 0.5)]) for _ in range(mode_count)]
    machines = [
        [
            (source, (source + rng.choice([1, 1, 2])) % STATES, [literal() for _ in range(rng.randint(1, 2))])
            for source in range(STATES)
            for _ in range(rng.choice([1, 1, 1, 2]))
        ]
        for _ in range(count)
    ]
    return modes, machines, [(0, rng.choice([1, 2]), True), *(literal() for _ in range(rng.randint(0, 2)))]


def as_model(system):
    modes, machines, hazard = system

    def text(guard):
        words = (f"F.m{value}" if what == "mode" else f"in(M{what}.s{value})" for what, value, _ in guard)
        return " && ".join(word if wanted else f"!{word}" for word, (*_, wanted) in zip(words, guard, strict=True))

    model = Model(semantics="synchronous", step=1)
    owner = model.component("F")
    for number, (kind, chance, demand) in enumerate(modes):
        tags = {"probability": chance, "demand": text(demand)} if "demand" in kind else {"rate": chance}
        tags |= {"repairRate": 0.5} if kind == "repairable" else {}
        owner.mode(f"m{number}", persistence="transient" if "transient" in kind else "persistent", **tags)
    for number, transitions in enumerate(machines):
        machine = model.component(f"M{number}").normal("s0")
        for source, target, guard in transitions:
            machine.transition(f"s{source}", f"s{target}", guard=text(guard))
    model.hazard("down", text(hazard))
    return model


def _holds(guard, places, failed):
    return all((failed[value] if what == "mode" else places[what] == value) == wanted for what, value, wanted in guard)


def _outcomes(system, places, failed):
    """Each way in which the modes can turn out: its chance, the new values, the failures, and the machines' options."""
    modes, machines, _ = system
    ways = []
    for (kind, chance, demand), was in zip(modes, failed, strict=True):
        if was and "transient" not in kind:
            ways.append([(0.5, False, False), (0.5, True, False)] if kind == "repairable" else [(1, True, False)])
        elif "demand" in kind and not _holds(demand, places, failed):
            ways.append([(1, False, False)])
        else:
            ways.append([(chance, True, True), (1 - chance, False, False)])
    for way in itertools.product(*ways):
        chances, new, failures = zip(*way, strict=True)
        seen = [now if "demand" in mode[0] else was for mode, now, was in zip(modes, new, failed, strict=True)]
        options = [
            [target for source, target, guard in transitions if source == place and _holds(guard, places, seen)]
            or [place]
            for transitions, place in zip(machines, places, strict=True)
        ]
        yield (
            math.prod(chances),
            new,
            {f"F.m{n}" for n, has_failed in enumerate(failures) if has_failed},
            [*itertools.product(*options)],
        )


def _start(system):
    return (0,) * len(system[1]), (False,) * len(system[0])


def probability(system, steps, best):
    @cache
    def value(places, failed, left):
        if _holds(system[2], places, failed) or not left:
            return float(_holds(system[2], places, failed))
        outcomes = list(_outcomes(system, places, failed))
        free = next((options for *_, options in outcomes if len(options) > 1), [None])
        # A machine with a choice has the same one whatever is drawn, and the others may depend on the draw.
        return best(
            sum(chance * value(options[pick], new, left - 1) for chance, new, _, options in outcomes)
            for pick in range(len(free))
        )

    return value(*_start(system), steps)


def critical_sets(system):
    """DCCA: a set is critical if the hazard can be reached while no other mode fails."""
    names, found = [f"F.m{number}" for number in range(len(system[0]))], set()
    for allowed in (
        frozenset(subset) for size in range(len(names) + 1) for subset in itertools.combinations(names, size)
    ):
        seen, pending = {_start(system)}, [_start(system)]
        for state in pending:
            for _, new, failures, options in _outcomes(system, *state):
                fresh = {(places, new) for places in options if failures <= allowed} - seen
                seen |= fresh
                pending += fresh
        if any(_holds(system[2], *state) for state in seen) and not any(smaller <= allowed for smaller in found):
            found.add(allowed)
    return found
