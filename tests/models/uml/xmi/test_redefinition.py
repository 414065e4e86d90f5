"""State machines that extend others, and machines that contain themselves."""

import math

import pytest
from lxml import etree

import quantum
from quantum.errors import ModelError
from quantum.models.uml.xmi.reader import read_model
from tests.conftest import close
from tests.support.designs import hazard_of, within
from tools.builder import Machine, Model, id_of, link

RT = "http://www.eclipse.org/papyrus/umlrt"


def in_series(first, second, time=10):
    return 1 - (second * math.exp(-first * time) - first * math.exp(-second * time)) / (second - first)


def extend(machine, parent):
    machine.node.set("extendedStateMachine", id_of(parent.node))
    machine.model.add(machine.node, "region", "Region", extendedRegion=id_of(parent.node.find("region")))
    return machine


def heir(parent, name="B"):
    block = parent.model.component(name)
    block.specialises(parent.model.plain_class(parent.node.getparent().get("name")))
    return extend(block.normal(), parent)


def family():
    model = Model()
    parent = model.component("A").normal("Up")
    wear = parent.failure("Up", "Down", "wear", 0.1)
    return model, parent, wear, heir(parent)


def redefine_state(machine, parent, name, **features):
    node = machine.state(name, **features)
    node.set("redefinedState", id_of(parent.vertex(name)))
    return node


def transition(machine, redefined=None, **ends):
    values = {end: id_of(vertex) for end, vertex in ends.items()}
    if redefined is not None:
        values["redefinedTransition"] = id_of(redefined)
    return machine.model.add(machine.node.find("region"), "transition", "Transition", **values)


def mark(model, node, **tags):
    etree.SubElement(model.root, f"{{{RT}}}RTRedefinedElement", base_RedefinableElement=id_of(node), **tags)


def read(folder, model, name="BNormal"):
    found = read_model(model.save(folder / "model.uml")).model
    assert not found.errors
    return next(machine for machine in found.machines.values() if machine.name == name)


@pytest.mark.parametrize("feature", ["extendedStateMachine", "redefinedBehavior"])
def test_a_new_transition_leaves_an_inherited_state(solve, feature):
    model, parent, _, child = family()
    child.node.set(feature, child.node.attrib.pop("extendedStateMachine"))
    model.apply(
        "QUMFailureTransition", transition(child, source=parent.vertex("Down"), target=child.vertex("Lost")), rate=0.3
    )
    assert solve(model, "h=in(B.Lost)").probability == close(in_series(0.1, 0.3))


def test_each_level_changes_only_itself_and_its_heirs(analyze):
    model, parent, wear, child = family()
    model.apply("QUMFailureTransition", transition(child, wear), rate=0.2)
    grandchild = heir(child, "C")
    transition(grandchild, wear, source=parent.vertex("Up"), target=grandchild.vertex("Lost"))
    heir(grandchild, "D")
    for state, rate in {"A.Down": 0.1, "B.Down": 0.2, "C.Lost": 0.2, "D.Lost": 0.2}.items():
        results = analyze(model, f"h=in({state})")
        assert results.hazards[0].probability == close(within(rate))
    unreached = {warning.location.element for warning in results.warnings}
    assert unreached == {f"State 'Down' in A.ANormal, inherited by model::{name}::{name}Normal" for name in "CD"}


def test_a_state_keeps_what_it_does_not_replace(tmp_path):
    model, parent, _, child = family()
    parent.state("Up", entry="a = 1", exit="a = 2", do="work()", defers=["x"])
    parent.initial("Idle", inside="Up")
    parent.pseudostate("way", "entryPoint", "Up")
    redefine_state(child, parent, "Up", exit="a = 3", defers=["y"])
    child.state("Busy", "Up").getparent().set("extendedRegion", id_of(parent.vertex("Idle").getparent()))
    up = next(read(tmp_path, model).vertices())
    assert (up.entry, up.exit, up.activity, [*map(str, up.deferred)]) == ("a = 1", "a = 3", "work()", ["x", "y"])
    (region,) = up.regions
    assert {vertex.label for vertex in (*up.points, *region.vertices)} == {"way", "(initial)", "Idle", "Busy"}
    assert next(read(tmp_path, model, "ANormal").vertices()).exit == "a = 2"


def test_a_transition_adds_triggers_and_keeps_the_rest(tmp_path):
    model, parent, _, child = family()
    back = parent.transition("Down", "Up", on="x", guard="a > 0", effect="a = 0")
    redefine_state(child, parent, "Down")
    redefine_state(child, parent, "Up")
    child.transition("Down", "Up", on="y", guard="a > 1").set("redefinedTransition", id_of(back))
    *_, merged = read(tmp_path, model).transitions
    assert ([*map(str, merged.triggers)], merged.guard, merged.effect) == (["x", "y"], "a > 1", "a = 0")


@pytest.mark.parametrize("what", ["state", "transition"])
@pytest.mark.parametrize("is_excluded", [True, False])
def test_an_element_with_no_root_fragment_is_excluded(analyze, what, is_excluded):
    model, parent, _, child = family()
    shock = parent.failure("Up", "Cracked", "shock", 0.3)
    node = redefine_state(child, parent, "Cracked") if what == "state" else transition(child, shock)
    mark(model, node, **({} if is_excluded else {"rootFragment": id_of(shock)}))
    for name, expected in {"A": within(0.4) / 4, "B": within(0.1) if is_excluded else within(0.4) / 4}.items():
        assert analyze(model, f"h=in({name}.Down)").hazards[0].probability == close(expected)


def test_the_parent_can_be_in_another_file(tmp_path, solve):
    library, model = Model("library"), Model()
    parent = library.plain_class("A").normal("Up")
    parent.failure("Up", "Down", "wear", 0.1)
    library.save(tmp_path / "library.uml")
    child = model.component("B").normal()
    link(child.node, "extendedStateMachine", "StateMachine", f"library.uml#{id_of(parent.node)}")
    assert solve(model, "h=in(B.Down)").probability == close(within(0.1))


def test_a_redefined_submachine_keeps_its_connections(solve):
    model = Model()
    inner = model.machine("Inner")
    inner.initial("Work")
    inner.pseudostate("out", "exitPoint")
    leave = inner.failure("Work", "out", "wear", 0.1)
    parent = model.component("A").normal("Up", submachine=inner)
    parent.connection("left", "Up", inner, "out")
    parent.transition("left", "Down")
    faster = extend(model.machine("Faster"), inner)
    model.apply("QUMFailureTransition", transition(faster, leave), rate=0.3)
    redefine_state(heir(parent), parent, "Up", submachine=faster)
    assert solve(model, "h=in(A.Down) && in(B.Down)").probability == close(within(0.1) * within(0.3))


def test_an_extended_pattern_counts_once(solve):
    model = Model()
    general, special = model.component("A"), model.component("B")
    general.normal("Up")
    special.specialises(general)
    pattern = general.pattern("Wear")
    pattern.failure(Machine.START, "Worn", "wear", 0.1)
    child = extend(special.pattern("Wear"), pattern)
    assert solve(model, "h=failed(B)").probability == close(within(0.1))
    child.node.set("name", "MoreWear")
    with pytest.raises(ModelError, match="give both one name"):
        solve(model, "h=failed(B)")


@pytest.mark.parametrize(("rates", "expected"), [({"A": 0.2}, (0.2, 0.2)), ({"B": 0.3}, (0.1, 0.3))])
def test_stereotypes_of_a_safety_file_go_down_and_not_up(tmp_path, rates, expected):
    model, *_ = family()
    text = "".join(f'[stereotypes."{name}.wear".QUMFailureTransition]\nrate = {rate}\n' for name, rate in rates.items())
    for name, rate in zip("AB", expected, strict=True):
        assert hazard_of(tmp_path, model, f"in({name}.Down)", text).probability == close(within(rate))


def test_a_machine_that_extends_a_further_one_takes_its_place(tmp_path):
    model = Model()
    general, special = model.plain_class("A"), model.plain_class("B")
    general.node.set("isAbstract", "true")
    special.specialises(general)
    general.normal("Up").transition("Up", "Down", rate=0.1)
    lamp = general.machine("Lamp")
    lamp.initial("On")
    burn = lamp.transition("On", "Off", rate=0.2)
    model.apply("QUMStochasticTransition", transition(extend(special.machine("Bright"), lamp), burn), rate=0.3)
    both = hazard_of(tmp_path, model, "in(B.Down) && in(B.Lamp.Off)")
    assert both.probability == close(within(0.1) * within(0.3))


def test_inherited_elements_are_counted_once(tmp_path):
    model, parent, _, child = family()
    redefine_state(child, parent, "Down")
    child.transition("Down", "Lost", rate=1)
    counts = quantum.inspect(model.save(tmp_path / "model.uml"))["counts"]
    assert (counts["state_machines"], counts["states"], counts["transitions"]) == (2, 4, 3)


def replaces_or_runs_beside(parent, wear, child):
    child.node.set("redefinedBehavior", child.node.attrib.pop("extendedStateMachine"))
    del child.node.find("region").attrib["extendedRegion"]
    child.initial("Other")


def joins_an_excluded_state(parent, wear, child):
    mark(child.model, redefine_state(child, parent, "Down"))
    transition(child, source=parent.vertex("Up"), target=parent.vertex("Down"))


FAULTS = {
    "in a circle": lambda parent, wear, child: parent.node.set("extendedStateMachine", id_of(child.node)),
    "refers to 'gone'": lambda parent, wear, child: child.node.set("extendedStateMachine", "gone"),
    "no state machine": lambda parent, wear, child: child.node.set("extendedStateMachine", id_of(wear)),
    "not inherited here": lambda parent, wear, child: child.node.attrib.pop("extendedStateMachine"),
    "several elements": lambda parent, wear, child: child.node.set("redefinedBehavior", id_of(child.node)),
    "must have the source": lambda parent, wear, child: transition(child, wear, source=parent.vertex("Down")),
    "redefines the same": lambda parent, wear, child: [transition(child, wear), transition(child, wear)],
    "inherits an initial": lambda parent, wear, child: child.initial("Other"),
    "cannot be excluded": lambda parent, wear, child: mark(child.model, child.node),
    "run beside it": replaces_or_runs_beside,
    "excluded vertex": joins_an_excluded_state,
}


@pytest.mark.parametrize("message", FAULTS)
def test_what_has_no_clear_meaning_is_refused(analyze, message):
    model, *drawn = family()
    FAULTS[message](*drawn)
    with pytest.raises(ModelError, match=message):
        analyze(model, "h=failed(B)")


@pytest.mark.parametrize("is_direct", [True, False])
def test_a_classless_machine_that_contains_itself_is_a_component(tmp_path, is_direct):
    model = Model()
    machine = inner = model.machine("M")
    if not is_direct:
        inner = model.machine("Inner")
        inner.state("Again", submachine=machine)
        inner.initial("Again")
    machine.state("Up", submachine=inner)
    machine.initial("Up")
    machine.transition("Up", "Down", rate=0.1)
    assert hazard_of(tmp_path, model, "in(M.Down)").probability == close(within(0.1))
