"""Code in another language is read as that language means it, or left open."""

import pytest

import quantum
from tests.conftest import close
from tests.support.designs import hazard_of, open_names, saved, within
from tools.builder import Model

GO = '[events]\ngo = "0.3/h"\n'


def acting(effect, guard="x"):
    """The effect runs on `go`, and `Bad` follows at once if the guard then holds."""
    model = Model()
    block = model.plain_class("D")
    block.attribute("x", False)
    block.attribute("n", 0, upper=3)
    machine = block.normal("A")
    machine.transition("A", "B", on="go", effect=effect)
    machine.transition("B", "Bad", guard=guard)
    return model, block


@pytest.mark.parametrize(
    ("effect", "guard"),
    [
        ("x, n = True, 1", "x"),
        ("n = 3;", "(n ^ 1) == 2"),
        ("x = (n - 1) % 3 == -1;", "x"),
        ("n = 3;", "n / 2 == 1"),
        ("x = true; { bool x = false; }", "x"),
        ("{ bool x = false; } x = true;", "x"),
        ("bool& r = x; r = true;", "x"),
        ("x <- true", "x"),
        ("x = True\ndef f():\n    x = False", "x"),
    ],
)
def test_what_the_code_can_do_is_not_missed(tmp_path, effect, guard):
    assert hazard_of(tmp_path, acting(effect, guard)[0], "in(Bad)", GO).cut_sets == ((),)


def test_a_local_variable_hides_the_attribute(tmp_path):
    assert hazard_of(tmp_path, acting("bool x = false; x = true;")[0], "in(Bad)", GO).probability == 0


@pytest.mark.parametrize(
    "effect", ["heat();", "this->heat();", "ok = heat(3);", "if (!heat()) log();", "log(heat());", "int r = heat();"]
)
@pytest.mark.parametrize("is_method", [False, True])
def test_a_call_has_its_effect_wherever_it_stands(tmp_path, effect, is_method):
    model, block = acting(f"{effect} if (x) n = 1;", "n == 1")
    if is_method:
        block.operation("heat", "x = true;")
    hazard = hazard_of(tmp_path, model, "in(Bad)", GO + '[actions]\n"heat()" = "x = true"' * (not is_method))
    assert (hazard.probability, hazard.depends_on) == (close(within(0.3)), ())


def test_a_call_that_can_be_skipped_is_open(tmp_path):
    hazard = hazard_of(
        tmp_path, acting("ok = ready() && heat();")[0], "in(Bad)", GO + '[actions]\n"heat()" = "x = true"'
    )
    assert open_names(hazard) == {"ok = ready() && heat();"}


def test_a_method_that_calls_itself_is_queued(tmp_path):
    model, block = acting("climb();", "n == 3")
    block.operation("climb", "if (n < 3) { n++; climb(); }")
    assert hazard_of(tmp_path, model, "in(Bad)", GO).probability == close(within(0.3))


def test_a_scan_of_many_inputs_does_not_multiply_them(tmp_path):
    model = Model()
    block = model.plain_class("D")
    machine = block.normal("Idle")
    machine.transition("Idle", "Scanned", on="go", effect="".join(f"x{i} = read({i});" for i in range(30)))
    for number in range(30):
        block.attribute(f"x{number}", False)
        machine.transition("Scanned", f"K{number}", on="look", guard=f"x{number}")
    assert quantum.validate(saved(tmp_path, model)).coverage.unreached == ()
    assert hazard_of(tmp_path, model, "in(K29) && !x29").cut_sets == ()


@pytest.mark.parametrize(
    ("guard", "binding"), [("v > 5", '"v > 5" = 1'), ("v > 5", '"v <= 5" = 0'), ("v > 5 && true", '"c->Good" = 1')]
)
def test_a_held_value_wins_over_the_binding_of_its_guard(tmp_path, guard, binding):
    model = Model()
    block = model.plain_class("D")
    block.attribute("v", 0)
    machine = block.normal("A")
    machine.pseudostate("c", "choice")
    machine.transition("A", "c", on="go", effect="v = read();")
    machine.transition("c", "Good", guard=guard)
    machine.transition("c", "Bad", guard="else")
    text = f'{GO}[guards]\n{binding}\n[failures."D.stuck"]\neffect = "holds v = 0"\nrate = 0.1'
    # The failure comes first, and then the event.
    assert hazard_of(tmp_path, model, "in(Bad)", text).probability == close(within(0.3) - 0.75 * within(0.4))


def test_an_assembly_with_no_machine_stops_with_its_parts(tmp_path):
    model = Model()
    inner = model.plain_class("Inner")
    inner.normal("A").transition("A", "B", on="go")
    box = model.plain_class("Box")
    box.part("inner", inner)
    model.plain_class("Top").part("box", box)
    text = f'{GO}[failures."box.dies"]\neffect = "stops"\nrate = 0.1'
    assert hazard_of(tmp_path, model, "in(inner.B)", text).probability == close(0.75 * within(0.4))


def test_an_event_that_only_unreached_code_sends_is_named(tmp_path):
    model = Model()
    machine = model.plain_class("D").normal("Idle")
    machine.transition("Idle", "Run", on="start")
    machine.transition("Run", "Idle", on="reset", effect="send start")
    assert any("no run sends start" in warning.message for warning in quantum.validate(saved(tmp_path, model)).warnings)
    found = quantum.validate(saved(tmp_path, model, '[events]\nstart = "any"'))
    assert found.coverage.unreached == ()
    assert not any("no run sends" in warning.message for warning in found.warnings)


def test_an_attribute_with_a_default_can_be_made_an_input(tmp_path):
    model, _ = acting("")
    assert hazard_of(tmp_path, model, "in(Bad)", GO).cut_sets == ()
    assert open_names(hazard_of(tmp_path, model, "in(Bad)", GO + '[attributes]\n"D.x" = "any"')) == {"D.x"}


def test_a_probability_for_a_change_event_is_not_dropped_in_silence(tmp_path):
    model = Model()
    model.plain_class("D").normal("A").transition("A", "B", on="when(level() > 3)")
    found = quantum.validate(saved(tmp_path, model, '[guards]\n"level() > 3" = 0.5'))
    assert any("does not say when" in warning.message for warning in found.warnings)
