import csv
import json
import shutil
from math import expm1

import pytest

import quantum
from tests.conftest import ROOT, close
from tests.support.models import failing
from tests.support.open_device import BOUND, PARAMETER, open_design
from tools.builder import Model

SAVED = ROOT / "tests/data/format-1"
HAZARD = '{"format_version": 1, "hazards": [{"name": "h", "cut_sets": [], '
SOURCES = {
    "airbag": "airbag/airbag.uml",
    "actuator": "actuator",
    "elbtunnel": "elbtunnel/elbtunnel.xml",
    "backup_system": "backup_system/backup_system.uml",
}


def design(path, hazard, **settings):
    model = Model(**{"missionTime": 10} | settings)
    for name, rate in (("Pump", "0.01/h"), ("Backup", "0.02/h"), ("Power", "0.001/h")):
        failing(model, name, rate)
    model.hazard("dry", hazard)
    return model.save(path)


@pytest.fixture
def designs(tmp_path):
    return (
        design(tmp_path / "single.uml", "failed(Pump) || failed(Power)"),
        design(tmp_path / "dual.uml", "failed(Pump) && failed(Backup) || failed(Power)"),
    )


def test_two_architectures(designs, cli):
    pump, backup, power = (-expm1(-rate * 10) for rate in (0.01, 0.02, 0.001))
    single, dual = (1 - (1 - pumping) * (1 - power) for pumping in (pump, pump * backup))
    (change,) = json.loads(cli("compare", *designs, "--json")[1])["hazards"]
    assert (change["safer"], change["ratio"], change["b"]["probability"]) == ("b", close(dual / single), close(dual))
    assert [(cut_set["status"], sorted(cut_set["events"])) for cut_set in change["cut_sets"]] == [
        ("only_a", ["Pump.fail"]),
        ("only_b", ["Backup.fail", "Pump.fail"]),
        ("both", ["Power.fail"]),
    ]
    assert change["cut_sets"][0]["a"] == close(single * 10 / 11)
    status, output, errors = cli("compare", *designs)
    assert (status, errors) == (0, "")
    assert f"B is safer; in A it is {single / dual:.3g} times as probable" in output


def test_saved_results_stand_for_their_model(designs, tmp_path, cli):
    expected = quantum.to_json(quantum.compare(*designs, out=tmp_path / "both"))
    assert json.loads((tmp_path / "both/comparison.json").read_text()) == expected
    assert "dry,Pump.fail,only in A," in (tmp_path / "both/comparison.csv").read_text()
    quantum.analyze(designs[0], out=tmp_path / "a")
    (tmp_path / "b.txt").write_text(cli("analyze", designs[1], "--json")[1], encoding="utf-16")
    for a, b in ((tmp_path / "a", designs[1]), (tmp_path / "a/results.json", tmp_path / "b.txt")):
        assert quantum.to_json(quantum.compare(a, b)) == expected
    assert "as it was saved" in quantum.compare(tmp_path / "a", designs[1], time=10).warnings[0]
    assert "quantum compare" in cli("analyze", tmp_path / "a/results.json")[2]


def test_other_mission_times_are_not_ranked_but_other_units_are(designs, tmp_path):
    minutes = design(tmp_path / "minutes.uml", "failed(Pump) || failed(Power)", timeUnit="min", missionTime=600)
    assert quantum.compare(designs[0], minutes).hazards[0].safer == "neither"
    longer = quantum.compare(designs[0], design(tmp_path / "longer.uml", "failed(Power)", missionTime=20))
    assert (longer.hazards[0].safer, quantum.to_json(longer)["hazards"][0]["ratio"]) == (None, None)
    assert "the same --time" in longer.warnings[0]


def test_one_model_with_two_settings(cli):
    voter = ROOT / "samples/two_of_three/two_of_three.uml"
    found = json.loads(cli("compare", voter, voter, "--set-b", "lambda=2e-5", "--json")[1])
    assert (found["parameters"], found["hazards"][0]["safer"]) == ({"lambda": [1e-5, 2e-5]}, "a")


def test_a_list_that_is_cut_off_proves_no_absence(tmp_path):
    def tree(name, chances):
        gate = "".join(f'<event name="{event}"/>' for event in chances)
        events = "".join(
            f'<define-basic-event name="{n}"><float value="{p}"/></define-basic-event>' for n, p in chances.items()
        )
        (tmp_path / name).write_text(
            f'<opsa-mef><define-gate name="t"><or>{gate}</or></define-gate>{events}</opsa-mef>'
        )
        return tmp_path / name

    found = quantum.compare(tree("a.xml", {"x": 0.1, "y": 0.2}), tree("b.xml", {"x": 0.3, "y": 0.2}), cut_sets=1)
    assert [cut_set.status for cut_set in found.hazards[0].cut_sets] == ["unknown"] * 2
    assert "only 1 of 2 cut sets" in found.warnings[0]


@pytest.mark.parametrize("name", SOURCES)
def test_results_of_format_1_still_open_and_no_key_is_gone(name, cli):
    def keys(value, place=""):
        items = (
            value.items()
            if isinstance(value, dict)
            else (("", child) for child in value)
            if isinstance(value, list)
            else ()
        )
        return {place}.union(*(keys(child, f"{place}/{key}") for key, child in items))

    model, saved = ROOT / "samples" / SOURCES[name], SAVED / f"{name}.json"
    for change in quantum.compare(saved, model).hazards:
        assert (change.safer, change.a.verdict) == ("neither", change.b.verdict)
        assert {cut_set.status for cut_set in change.cut_sets} == {"both"}
        assert [cut_set.a for cut_set in change.cut_sets] == pytest.approx(
            [cut_set.b for cut_set in change.cut_sets], rel=1e-6
        )
    assert keys(json.loads(saved.read_text())) <= keys(json.loads(cli("analyze", model, "--paths", 1, "--json")[1]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format_version": 1,\n', r"r.json:2: this is not JSON"),
        ('{"format_version": 2}', "upgrade"),
        ('{"format_version": 1, "results": []}', "hazards: this must be a list"),
        (HAZARD + '"time": 1, "probability": 7}]}', r"\[0\].probability: this must be a probability"),
        (HAZARD + '"probability": 0.5}]}', r"\[0\].time: this must be a number"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=range(6),
)
def test_bad_saved_results(tmp_path, designs, text, message):
    (tmp_path / "r.json").write_text(text)
    with pytest.raises(quantum.ModelError, match=message):
        quantum.compare(tmp_path / "r.json", designs[0])


def test_tables_can_share_a_folder_with_their_results(tmp_path):
    folder = shutil.copytree(ROOT / "samples/actuator", tmp_path / "tables")
    first, second = (quantum.analyze(folder, hazards="WrongPosition_Actuator_Out1", out=folder) for _ in range(2))
    assert first == second
    assert quantum.compare(folder, folder / "results.json").a.components


@pytest.mark.parametrize("is_saved", [False, True])
def test_a_bound_above_an_exact_value_decides_nothing(tmp_path, cli, is_saved):
    a, b = open_design(tmp_path / "a"), open_design(tmp_path / "b", PARAMETER + BOUND)
    if is_saved:
        (tmp_path / "results.json").write_text(json.dumps(quantum.to_json(quantum.analyze(a))))
        a = tmp_path / "results.json"
    _, out, _ = cli("compare", a, b, "--out", tmp_path / "out")
    assert "h: it is not known which is safer, as A has only an upper bound" in out
    assert "at most 6.321206e-01" in out
    assert "at most 6.322e-01" in out
    assert out.count("at most") == 2
    (hazard,) = json.loads((tmp_path / "out/comparison.json").read_text())["hazards"]
    assert (hazard["a"]["upper_bound"], hazard["b"]["upper_bound"], hazard["ratio"]) == (True, False, None)
    rows = list(csv.DictReader((tmp_path / "out/comparison.csv").read_text("utf-8-sig").splitlines()))
    assert [row["Upper bounds"] for row in rows[:2]] == ["A", "A"]


def test_only_a_bound_below_an_exact_value_decides(tmp_path, cli):
    bounded, exact = open_design(tmp_path / "a"), open_design(tmp_path / "b", PARAMETER + BOUND)
    # (1 - exp(-1)) - (1 - exp(-4)) / 4 = 0.38670, over 1 - exp(-0.1) = 0.09516
    out = cli("compare", bounded, exact, "--set-a", "l=0.01")[1]
    assert "A is safer whatever its surroundings do; in B it is at least 4.06 times as probable" in out
    assert "as both have only an upper bound" in cli("compare", bounded, bounded, "--set-a", "l=0.01")[1]
