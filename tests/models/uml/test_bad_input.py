"""One small defect each. The error has the file, the line and the element, and says what to change."""

import re

import pytest

import quantum
from tests.support.models import END, START, failing
from tools.builder import Model

DEFECTS = {}


def defect(message):
    def register(build):
        DEFECTS[build.__name__] = build, message
        return build

    return register


@pytest.fixture
def sound():
    model = Model(missionTime=10)
    pump = failing(model, "Pump", 0.1)
    pump.attribute("pressure", 0, upper=2)
    model.hazard("down", "failed(Pump) && in(Valve.Open)")
    return model, model.component("Valve").normal("Shut")


@defect("unknown name 'presure'; did you mean 'pressure'")
def unknown_name(model, valve):
    valve.transition("Shut", "Open", guard="presure > 1")


@defect("Pump has no name 'presure'; did you mean 'pressure'")
def unknown_attribute(model, valve):
    valve.transition("Shut", "Open", guard="Pump.presure > 1")


@defect("unknown component 'Pmup'; did you mean 'Pump'")
def unknown_component(model, valve):
    valve.transition("Shut", "Open", guard="failed(Pmup)")


@defect("has no state 'Brokn'; did you mean 'Broken'")
def unknown_state(model, valve):
    valve.transition("Shut", "Open", guard="in(Pump.Brokn)")


@defect("Pump has no operation 'stop'")
def unknown_operation(model, valve):
    valve.transition("Shut", "Open", rate=1, effect="Pump.stop()")


@defect("is an integer where a Boolean is needed")
def number_as_guard(model, valve):
    valve.transition("Shut", "Open", guard="pressure")


@defect("cannot read 'open the valve'")
def prose(model, valve):
    valve.transition("Shut", "Open", rate=1, effect="open the valve")


@defect("cannot read 'tidy up'")
def prose_that_never_runs(model, valve):
    valve.state("Open", exit="tidy up")


@defect("has no rate; set its tag rate")
def missing_rate(model, valve):
    valve.transition("Shut", "Open", stereotype="Failure")


@defect("add 'stick=RATE' to its tag rates")
def missing_abstract_rate(model, valve):
    valve.failure("Shut", "Open", "stick")


@defect("is negative")
def negative_rate(model, valve):
    valve.transition("Shut", "Open", rate=-1)


@defect("'1,500' is ambiguous")
def ambiguous_number(model, valve):
    valve.transition("Shut", "Open", rate="1,500")


@defect("not between 0 and 1")
def probability_above_one(model, valve):
    valve.transition("Shut", "Open", probability=1.5)


@defect("add up to 1.2")
def probabilities_above_one(model, valve):
    for target in ("Open", "Ajar"):
        valve.transition("Shut", target, probability=0.6)


@defect("'left' and 'right' of Valve.Shut are both enabled.*Run: start, Pump.fail")
def nothing_to_choose(model, valve):
    valve.transition("Shut", "Open", "left", guard="failed(Pump)")
    valve.transition("Shut", "Ajar", "right", guard="failed(Pump)")


@defect("a loop takes no time: .*Valve.(open|shut), Valve.(open|shut);")
def endless_loop(model, valve):
    valve.transition("Shut", "Open", "open", guard="failed(Pump)")
    valve.transition("Open", "Shut", "shut")


@defect("a loop through pseudostates")
def loop_of_choices(model, valve):
    valve.pseudostate("again", "choice")
    valve.transition("Shut", "again", rate=1)
    valve.transition("again", "again", probability=0.5)
    valve.transition("again", "Open")


@defect("none of its guards holds")
def stuck_choice(model, valve):
    valve.pseudostate("which", "choice")
    valve.transition("Shut", "which", rate=1)
    valve.transition("which", "Open", guard="failed(Pump)")


@defect(r"Pump.pressure becomes 3, which is outside its range 0..2.*Run: start, Valve.push, Valve.push, Valve.push")
def out_of_range(model, valve):
    valve.transition("Shut", "Shut", "push", rate=1, effect="pressure++")
    valve.state("Open")


@defect("no finite value")
def division_by_zero(model, valve):
    valve.transition("Shut", "Open", rate=1, guard="1.0 / pressure > 1")


@defect("with a QUMAttributeRange")
def unbounded_integer(model, valve):
    model.plain_class("Valve").attribute("count", 0)
    valve.transition("Shut", "Open", rate=1, effect="count++")


@defect("no initial pseudostate")
def no_initial(model, valve):
    valve.state("Inner", "Open")
    valve.transition("Shut", "Open", rate=1)


@defect("a terminate pseudostate stops its component only in a safety file")
def terminate(model, valve):
    valve.pseudostate("Open", "terminate")
    valve.transition("Shut", "Open", rate=1)


@defect("a do-activity takes an unknown time")
def do_activity(model, valve):
    model.text(valve.state("Open"), "doActivity", "OpaqueBehavior", "hum()")


@defect("could each be the normal behaviour")
def two_normal_machines(model, valve):
    twin = model.component("Twin")
    for name in ("First", "Second"):
        twin.machine(name).initial("S")


@defect("has no failure transition 'fial'; did you mean 'fail'")
def unknown_activator(model, valve):
    valve.state("Open")
    model.association(
        model.plain_class("Pump"), failing(model, "Fan", 1), "QUMFailurePropagation", rules="fial -> fail"
    )


@defect("draw one, or set the tag repairRate")
def nothing_to_repair_with(model, valve):
    valve.state("Open")
    model.association(model.component("Crew", "QUMRepairUnit"), model.plain_class("Pump"), "QUMRepairAssociation")


@defect(r"is '\*'; give a number")
def endless_spares(model, valve):
    valve.state("Open")
    model.association(model.plain_class("Pump"), model.plain_class("Pump"), "QUMSpare", count="*")


@defect("the states of 'both' disagree")
def mixed_operators(model, valve):
    valve.state("Open", hazard="both", operator="AND")
    valve.state("Shut", hazard="both")


@defect("no hazard can hold in it")
def hazard_at_the_end_of_a_pattern(model, valve):
    pattern = model.plain_class("Valve").pattern()
    pattern.failure(START, END, "blip", 1)
    pattern.state(END, hazard="blip")


@defect("in terms of each other without end")
def circular_parameters(model, valve):
    model.parameter("a", "2 * b")
    model.parameter("b", "a")
    valve.transition("Shut", "Open", rate="a")


@defect("has no meaning on this element; apply it to a Transition")
def misplaced_stereotype(model, valve):
    model.apply("QUMFailureTransition", valve.state("Open"), rate=1)


@defect("unknown stereotype 'QUMFailureTransiton'; did you mean 'QUMFailureTransition'")
def misspelt_stereotype(model, valve):
    valve.failure("Shut", "Open", "stick", 1)
    model.root[-1].tag = model.root[-1].tag.replace("Transition", "Transiton")


@defect("its target refers to '_gone', but no element has this xmi:id")
def dangling_target(model, valve):
    valve.transition("Shut", "Open", rate=1).set("target", "_gone")


@defect("its guard refers to '_gone'")
def dangling_guard(model, valve):
    valve.transition("Shut", "Open", rate=1).set("guard", "_gone")


@defect("base refers to '_gone'")
def dangling_base(model, valve):
    valve.transition("Shut", "Open", rate=1)
    model.root[-1].set("base_Transition", "_gone")


@defect("refers to 'elsewhere.uml#_x', which is not there")
def missing_file(model, valve):
    valve.state("Open")
    model.component("Fan", failurePatterns="elsewhere.uml#_x")


@pytest.mark.parametrize("name", DEFECTS)
@pytest.mark.parametrize("command", ["analyze", "validate"])
def test_a_defect_is_named_where_it_is(cli, sound, tmp_path, name, command):
    build, message = DEFECTS[name]
    build(*sound)
    path = sound[0].save(tmp_path / "bad.uml")
    status, _, errors = cli(command, path)
    assert status == 2
    assert re.search(rf"^error: {re.escape(str(path))}:\d+: \w[^:]*: .*{message}", errors, re.MULTILINE), errors


def test_validate_lists_every_problem_at_once(sound, tmp_path):
    for build in (unknown_name, missing_rate, prose, negative_rate, dangling_base, loop_of_choices):
        build(*sound)
    assert len(quantum.validate(sound[0].save(tmp_path / "bad.uml")).errors) == 6


def test_doubtful_models_get_warnings(sound, tmp_path):
    model, valve = sound
    valve.transition("Shut", "Ajar", rate=0)
    valve.state("Open")
    model.association(model.plain_class("Pump"), model.plain_class("Pump"), "QUMSpare", dormacy=0.5)
    model.plain_class("Forgotten").pattern().failure(START, "Broken", "fail", 1)
    found = quantum.validate(model.save(tmp_path / "odd.uml"))
    assert not found.errors
    for words in ("rate is zero", "never reached", "did you mean 'dormancy'", "no component uses", "can never happen"):
        assert any(words in warning.message for warning in found.warnings), words


def test_a_forgotten_stereotype_does_not_go_unnoticed(analyze):
    model = Model()
    failing(model, "A", 0.1)
    model.component("Pump").normal("Running").transition("Running", "Seized", "seize")
    first, second = (warning.message for warning in analyze(model, "h=failed(A) || failed(Pump)").warnings)
    assert ("apply QUMFailureTransition" in first, "failed(Pump) never holds" in second) == (True, True)


def test_no_hazard_and_no_mission_time(cli, tmp_path):
    model = Model()
    failing(model, "A", 1)
    status, output, errors = cli("analyze", model.save(tmp_path / "bare.uml"), "--json")
    assert (status, output) == (2, "")
    assert "QUMStateConfiguration" in errors
    assert "--time" in errors


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--time", "-1"], "negative"),
        (["--time", "soon"], "no parameter or unit"),
        (["--time", "3/h"], "not that of a time"),
        (["--hazard", "dwon"], "did you mean 'down'"),
        (["--hazard", "h=failed("], "cannot read"),
        (["--set", "lambda"], "NAME=VALUE"),
        (["--set", "lambda=1"], "no QUMParameter"),
        (["--paths", "-1"], "between 0 and"),
        (["--events", "some"], "some"),
    ],
)
def test_bad_options(cli, sound, tmp_path, arguments, message):
    sound[1].transition("Shut", "Open", rate=1)
    status, _, errors = cli("analyze", sound[0].save(tmp_path / "model.uml"), *arguments)
    assert status == 2
    assert message in errors


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "empty"),
        (b"<a>\n<b>\n</a>", r"bad.uml:3: not well-formed XML"),
        (b"<html/>", "no UML model"),
        (b"\x89PNG\r\n\x1a\n\0\0", "not well-formed"),
        (b'<?xml version="1.0" encoding="UTF-8"?><a b="\xe4"/>', "encoding"),
        (b'<!DOCTYPE a [\n<!ENTITY e "secret">]><a b="&e;"/>', "bad.uml:2: XML entities are not expanded"),
        ('<!DOCTYPE a [<!ENTITY e "secret">]><a b="&e;"/>'.encode("utf-16"), "entities are not expanded"),
        (b'<!DOCTYPE a [<!ENTITY e SYSTEM "secret.txt">]><a>&e;</a>', "entities are not expanded"),
        (b'<!DOCTYPE a SYSTEM "secret.txt"><a b="&e;"/>', "entities are not expanded"),
        (b"<!--" + b" " * 70000 + b'--><!DOCTYPE a [<!ENTITY e "secret">]><a b="&e;"/>', "entities are not expanded"),
    ],
    ids=range(10),
)
@pytest.mark.parametrize("command", ["analyze", "inspect", "validate"])
def test_a_file_that_is_no_model(cli, tmp_path, data, message, command):
    (tmp_path / "secret.txt").write_text('<!ENTITY e "secret">')
    (tmp_path / "bad.uml").write_bytes(data)
    status, output, errors = cli(command, tmp_path / "bad.uml")
    assert status == 2
    assert re.search(message, errors)
    assert "secret" not in output + errors


def test_a_missing_file_and_a_folder(cli, tmp_path):
    assert "cannot read the file" in cli("analyze", tmp_path / "absent.uml")[2]
    assert cli("inspect", tmp_path)[0] == 2
