"""The safety file as a model for every command, from `init --from` on."""

import hashlib
import json
import re
import tomllib

import pytest

import quantum
from tests.conftest import ROOT, SAMPLES, SHARED, close, sets
from tests.reference.chains import reach, series
from tests.support.designs import hazard_of, open_names, saved, within
from tests.support.open_device import ANNOTATIONS, PARAMETER, device
from tools.builder import Model

DESIGNS = ROOT / "tests/data/designs"
REAL = sorted(path for folder in ("xmi", "designs") for path in (SHARED / "corpus" / folder).rglob("*.*"))


def valve():
    model = Model()
    block = model.plain_class("Valve")
    block.attribute("isOpen", False)
    machine = block.normal("Shut")
    machine.transition(
        "Shut", "Open", "opening", on="evOpen", guard="pressure() < 3", effect="drive(1); isOpen = true;"
    )
    machine.transition("Open", "Shut", on="evClose", effect="drive(0); isOpen = false;")
    return model, machine


STUCK = """
[parameters]
seal = 0.1
[hazards.stays_open]
when = "in(Open) && since(evClose, evOpen)"
[failures."Valve.stuck"]
effect = "ignores evClose"
rate = "seal"
"""
BOUND = STUCK + '[events]\nevOpen = 2\nevClose = 1\n[guards]\n"pressure() < 3" = 0.5\n'


def exact(seal=0.1):
    """Shut, open, and the same with the failure."""
    rates = {(0, 1): 1, (1, 0): 1, (0, 2): seal, (1, 3): seal, (2, 3): 1, (3, "h"): 1}
    return reach(rates, {"h"}, 10)


def test_every_real_design_runs_with_no_edit(shared, tmp_path):
    shares = {}
    for number, path in enumerate(REAL):
        try:
            has_machines = quantum.inspect(path).get("state_machines")
        except quantum.ModelError:
            continue
        if has_machines:
            file = quantum.init(tmp_path / str(number), from_model=path)
            found = quantum.validate(file)
            assert (found.errors, found.changes.new, found.changes.gone) == ((), (), ()), path
            results = quantum.analyze(file, hazards="any_failed", qualitative=True, out=file.parent / "out")
            failures = tomllib.loads(file.read_text("utf-8"))["failures"]
            assert sets(results.hazards[0].cut_sets) == sets([name] for name in failures), path
            shares[path.name, number] = found.coverage.reached / found.coverage.states
    assert len(shares) >= 30
    # That file is a test of ArgoUML's dialogues, and no transition leads to two of its six states.
    assert {name for (name, _), share in shares.items() if share < 1} == {"GUITestPropertyPanels.zargo"}


@pytest.mark.parametrize(
    ("name", "cut_sets", "bound"),
    [
        (
            "doorlock",
            [["Car.door1.lock.springsOpen"], ["Car.door1.lock.stuck", "Car.door2.lock.repeatsStatus"]],
            1 - (1 - within(1e-8, 5000)) * (1 - within(2e-7, 5000) * within(5e-7, 5000)),
        ),
        ("failover", [["Simulator.ENV.forgetsMaster"], ["Simulator.server1.lostAnnouncement"]], within(3e-6, 8760)),
        ("spacecraft", [["Mission.spacecraft Vehicle.lowBatteryMissed"]], within(1e-7, 43800)),
    ],
)
def test_real_hazards_of_real_designs(shared, name, cut_sets, bound):
    (hazard,) = quantum.analyze(DESIGNS / f"{name}.toml").hazards
    assert (sets(hazard.cut_sets), hazard.probability) == (sets(cut_sets), close(bound))
    assert not [name for name in open_names(hazard) if "client" in name]


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)
def test_an_annotated_model_means_the_same_under_a_safety_file(sample, tmp_path):
    (tmp_path / "s.toml").write_text(f"model = {json.dumps(str(sample))}", encoding="utf-8")
    plain, wrapped = (quantum.analyze(path, paths=0).hazards for path in (sample, tmp_path / "s.toml"))
    assert [(h.probability, sets(h.cut_sets)) for h in wrapped] == [
        (close(h.probability), sets(h.cut_sets)) for h in plain
    ]


def test_the_first_file_runs_as_it_is_and_each_line_can_be_taken_up(tmp_path, cli):
    design = valve()[0].save(tmp_path / "my valve.uml")
    status, output, _ = cli("init", tmp_path / "safety", "--from", design, "--json")
    file = tmp_path / "safety" / json.loads(output)["model"]
    assert (status, cli("analyze", file)[0]) == (0, 0)
    text = file.read_text("utf-8")
    assert re.search(r'"Valve.Open", +# my valve.uml:\d+: State', text)
    assert cli("init", tmp_path / "safety", "--from", design)[0] == 0
    file.write_text(
        re.sub(r'(?m)^# (missionTime|\[hazards|when|rate = "100|"[^"\n]*" = [^;\n]*# )', r"\1", text), "utf-8"
    )
    (hazard,) = quantum.analyze(file).hazards
    assert (hazard.depends_on, hazard.probability) == ((), close(1, 1e-6))
    assert cli("init", tmp_path / "safety", "--from", design)[0] == 2


def test_validate_says_what_is_new_and_what_has_gone(tmp_path, cli):
    model, machine = valve()
    file = quantum.init(tmp_path, from_model=model.save(tmp_path / "v.uml"))
    machine.transition("Open", "Jammed", on="evGrit")
    machine.vertex("Shut").set("name", "Closed")
    model.save(tmp_path / "v.uml")
    status, output, errors = cli("validate", file, "--json")
    found = json.loads(output)
    assert (status, found["changes"]["gone"]) == (0, ["state Valve.Shut"])
    assert set(found["changes"]["new"]) == {"state Valve.Closed", "state Valve.Jammed", "event evGrit"}
    assert "the state 'Valve.Shut' has gone" in errors
    assert {key: found["coverage"][key] for key in ("states", "reached")} == {"states": 3, "reached": 3}
    assert re.search(r"v.uml:\d+", next(item["location"] for item in found["open"] if item["name"] == "evGrit"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[events]\nevOpn = 1", "no event 'evOpn'; did you mean 'evOpen'"),
        ('[guards]\n"pressure() < 4" = 1', r"did you mean 'pressure\(\) < 3'"),
        ('[actions]\n"drive(2)" = ""', r"did you mean 'drive\(\d\)'"),
        ('[actions]\n"drive(1)" = "isOpn = true"', "did you mean 'isOpen'"),
        ('[attributes]\n"Valv.x" = false', "did you mean 'Valve'"),
        ('[failures."Valve.f"]\neffect = "ignores evClos"', "did you mean 'evClose'"),
        ('[failures."Valve.f"]\neffect = "omits evClose"', "Valve sends no event"),
        ('[failures."Valve.f"]\neffect = "sends evClos"', "did you mean 'evClose'"),
        ('[failures."Valve.f"]\neffect = "enters Opn"', "did you mean 'Open'"),
        ('[failures."Valve.f"]\neffect = "holds isOpen = 3"', "neither true nor false"),
        ('[hazards.h]\nwhen = "in(Opn)"', "did you mean 'Open'"),
        ('[hazards.h]\nwhen = "since(evOpn, evClose)"', "did you mean 'evOpen'"),
        ('[events]\nevOpen = "2 h"', "not that of a rate"),
        ('\nsystem = "Valv"', "did you mean 'Valve'"),
        ('\n[stereotypes."openin".QUMFailureTransition]', "did you mean 'opening'"),
    ],
)
def test_a_mistake_names_its_line_and_the_nearest_name(tmp_path, cli, text, message):
    status, _, errors = cli("analyze", saved(tmp_path, valve()[0], text))
    assert status == 2
    assert re.search(rf"^error: .*design.toml:4: .*{message}", errors, re.MULTILINE), errors


def test_stereotypes_can_be_applied_and_links_added(tmp_path):
    model = Model()
    model.plain_class("Pump").normal("Running").transition("Running", "Broken", "wear")
    text = """
        [stereotypes."Pump.wear".QUMFailureTransition]
        rate = 0.2
        [stereotypes."Pump.Broken".QUMStateConfiguration]
        name = "dry"
        [stereotypes."Pump->Pump[2]".QUMSpare]
    """
    (hazard,) = quantum.analyze(saved(tmp_path, model, text)).hazards
    assert (hazard.name, hazard.probability) == ("dry", close(series([0.2] * 3, 10)))


def test_the_safety_file_wins_over_the_design_and_says_so(tmp_path):
    model = Model(missionTime=99)
    model.component("Pump").normal("Running").failure("Running", "Broken", "wear", 5)
    model.hazard("dry", "failed(Pump)", maxProbability=0.1)
    text = '[hazards.dry]\nmaxProbability = 0.9\n[stereotypes."wear".QUMFailureTransition]\nrate = 0.2'
    results = quantum.analyze(saved(tmp_path, model, text))
    assert (results.hazards[0].probability, results.hazards[0].verdict) == (close(within(0.2)), "met")
    assert [warning.message.startswith("this wins over") for warning in results.warnings] == [True] * 3


def test_the_system_and_its_parts_are_the_instances(tmp_path):
    model, _ = valve()
    for name, count in (("Rig", 1), ("Plant", 3)):
        model.plain_class(name).part("valve", model.plain_class("Valve"), count)
    failures = (
        '[failures."Valve.f"]\neffect = "stops"\nrate = 0.1\n[failures."valve[2].f"]\neffect = "stops"\nrate = 0.3'
    )
    hazard = hazard_of(tmp_path, model, "failed(valve[1]) || failed(valve[2])", f'system = "Plant"\n{failures}')
    assert hazard.probability == close(within(0.4))
    assert sets(hazard.cut_sets) == sets([["Plant.valve[1].f"], ["Plant.valve[2].f"]])


def test_the_outputs_label_the_bound_and_show_what_a_cause_needs(tmp_path, emf_check):
    file = saved(tmp_path, valve()[0], STUCK)
    before = (tmp_path / "design.uml").read_bytes()
    results = quantum.analyze(file, out=tmp_path / "out")
    read = {path.name: path.read_text("utf-8") for path in (tmp_path / "out").iterdir() if path.suffix != ".xlsx"}
    assert [hashlib.sha256(data).hexdigest() in read["report.html"] for data in (before, file.read_bytes())] == [
        True
    ] * 2
    assert "2 of 2 states are reached" in read["report.html"]
    assert all(
        "upper bound" in read[name] for name in ("report.html", "stays_open.fault-tree.svg", "design.uml", "fmea.csv")
    )
    assert all(
        words in read["stays_open.sequence.svg"] for words in ("(surroundings)", "evOpen", "assumed: [pressure()")
    )
    assert results.fmea[0].effects[0].removed.value == 0
    assert (tmp_path / "design.uml").read_bytes() == before
    emf_check(tmp_path / "out/design.uml")
    compared = quantum.compare(tmp_path / "out", saved(tmp_path, valve()[0], BOUND))
    assert compared.hazards[0].safer == "neither"
    assert "upper bound" in " ".join(compared.warnings)


def test_the_other_commands_take_a_bound_design(tmp_path, storm):
    file = saved(tmp_path, valve()[0], BOUND)
    assert quantum.check(file, 'P=? [ F<=10 "stays_open" ]').results[0].value == close(exact())
    assert storm(quantum.export(file, tmp_path / "v.prism").files[0], ['P=? [ F<=10 "stays_open" ]'])[1] == [
        close(exact(), 1e-6)
    ]
    points = quantum.sweep(file, "seal=0.1:0.3:2").points
    assert [point.probabilities["stays_open"] for point in points] == [close(exact(0.1)), close(exact(0.3))]
    assert quantum.analyze(file, fmea=True, measures=True).fmea[0].effects[0].removed.value == 0
    assert quantum.inspect(file)["counts"]["states"] == 2


def test_the_other_commands_bound_an_open_design_or_say_what_to_bind(tmp_path):
    file = saved(tmp_path, valve()[0], STUCK)
    assert quantum.check(file, 'P=? [ F<=10 "stays_open" ]').results[0].bounds == (0, close(within(0.1)))
    assert quantum.check(file, 'S=? [ "Valve_failed" ]').results[0].value == close(1)
    assert quantum.sweep(file, "seal=0.1:0.3:2").points[1].probabilities["stays_open"] == close(within(0.3))
    for command in (
        lambda: quantum.check(file, 'S=? [ "stays_open" ]'),
        lambda: quantum.export(file, tmp_path / "v.prism"),
    ):
        with pytest.raises(quantum.ModelError, match="still depends on event evOpen"):
            command()


def test_validate_reports_all_errors_of_runs_at_once(tmp_path):
    model = Model(missionTime=1)
    block = model.component("M")
    block.attribute("n", 0, upper=1)
    machine = block.normal("S0")
    for number in range(12):
        machine.transition(f"S{number}", f"Fork{number}", rate=1)
        machine.transition(f"Fork{number}", f"Dead{number}")
        machine.transition(f"Fork{number}", f"S{number + 1}")
    machine.transition("S12", "S13", rate=1, effect="n = n + 2")
    machine.transition("S13", "S14")
    machine.transition("S14", "S13")
    messages = [error.message for error in quantum.validate(model.save(tmp_path / "m.uml")).errors]
    counts = [
        sum(words in message for message in messages)
        for words in ("both enabled", "outside its range", "a loop takes no time")
    ]
    assert (counts, len(messages)) == ([12, 1, 1], 14)


@pytest.mark.parametrize(
    ("drawn", "advice"),
    [
        ({"effect": "ovenOn"}, r"'ovenOn' is only a name; write ovenOn\(\).*safety file"),
        ({"guard": "return x<y;"}, r"unknown name '[xy]'.*safety file"),
        ({"guard": " "}, r"its guard has no text.*safety file"),
    ],
)
def test_without_a_safety_file_a_message_says_what_to_do(tmp_path, drawn, advice):
    model = Model()
    transition = model.component("M").normal("A").transition("A", "B", rate=1, **drawn)
    for rule in transition.iterchildren("ownedRule"):
        rule.set("name", "unnamed2")
    assert re.search(advice, quantum.validate(model.save(tmp_path / "m.uml")).errors[0].message)


@pytest.mark.parametrize(("value", "advice"), [('"l"', "did you mean 'rate'?"), ('"r.csv"', "belongs at the top")])
def test_rates_in_a_failure_is_a_slip_unless_it_names_a_file(tmp_path, value, advice):
    path = saved(tmp_path, device(), PARAMETER + ANNOTATIONS.replace('rate = "l"', f"rates = {value}"))
    (problem,) = quantum.validate(path).errors
    assert advice in problem.message
