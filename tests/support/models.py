"""Small pieces that many tests build their models from."""

from tools.builder import Machine, Model

START, END = Machine.START, Machine.END


def failing(model, name, rate, repair=None, entry=""):
    """A component that goes from Working to Broken by `fail`, and back by `mend`."""
    component = model.component(name)
    component.normal("Working")
    pattern = component.pattern()
    pattern.state("Broken", entry=entry)
    pattern.failure(START, "Broken", "fail", rate)
    if repair is not None:
        pattern.repair("Broken", END, "mend", repair)
    return component


def from_edges(edges, targets):
    """One machine whose states are numbers. An edge is (source, target, rate, name); names in capitals are failures."""
    model = Model()
    machine = model.component("M").normal("s0")
    for source, target, rate, name in edges:
        machine.transition(f"s{source}", f"s{target}", name, rate=rate, stereotype="Failure" if name.isupper() else "")
    for target in targets:
        machine.state(f"s{target}", hazard="down")
    return model


def random_edges(rng, size, names, rate, count):
    pairs = [(source, target) for source in range(size - 1) for target in range(size) if source != target]
    backbone = [(state, state + 1) for state in range(size - 1)]
    return [(*pair, rate(), rng.choice(names)) for pair in backbone + [rng.choice(pairs) for _ in range(count)]]
