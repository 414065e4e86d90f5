import json

import pytest

import quantum
from tests.conftest import SAMPLES, close
from tests.reference import prism_rules
from tests.support.cases import CASES
from tests.support.models import failing
from tests.support.random_systems import as_model, random_system
from tools.builder import Model


def exported(path, folder, **options):
    return quantum.export(path, folder / "export.prism", **options).files


@pytest.mark.parametrize("name", CASES)
def test_storm_gets_a_cases_answer_from_the_export(shared, tmp_path, storm, name):
    expected = json.loads((shared / "cases/expected.json").read_text())[f"{name}.uml"]
    path = shared / f"cases/{name}.uml"
    model, properties = exported(path, tmp_path, time=expected["time"])
    checked = quantum.check(model, properties_file=properties)
    assert checked.results[0].value == close(expected["probability"])
    assert checked.states == quantum.check(path, "true").states
    if name != "stiff_and_rare":  # Storm loses it
        assert storm(model, [checked.results[0].property]) == (checked.states, [close(expected["probability"], 1e-5)])


@pytest.mark.parametrize(
    "sample", [sample for sample in SAMPLES if "synchronous" not in sample.read_text()], ids=lambda path: path.stem
)
def test_storm_reads_a_samples_export_with_its_properties(tmp_path, storm, sample):
    model, _ = exported(sample, tmp_path, time=0.05)
    text = (tmp_path / "export.props").read_text()
    bounded = [line[:-1] for line in text.splitlines() if line.startswith("P=?")]
    ours = [result.value for result in quantum.check(sample, bounded).results]
    assert storm(model, bounded)[1] == pytest.approx(ours, rel=1e-5, abs=1e-15)
    assert len(storm(model, text)[1]) == text.count(";")


def test_random_systems_survive_the_export(tmp_path, storm):
    compared = 0
    for seed in range(100):
        path = as_model(random_system(seed)).save(tmp_path / "model.uml")
        try:
            (hazard,) = quantum.analyze(path, time=4, paths=0).hazards
            model, _ = exported(path, tmp_path)
        except quantum.ModelError:
            continue
        prism_rules.check((tmp_path / "export.prism").read_text())
        states, (theirs,) = storm(model, [f'P=? [ F<=4 "{hazard.name}" ]'])
        assert (states, theirs) == (quantum.check(path, "true").states, pytest.approx(hazard.probability)), seed
        compared += 0 < theirs < 1
    assert compared >= 30


def test_names_stay_readable_and_cannot_become_code(tmp_path, storm, cli):
    model = Model()
    for name in ("module", "Pümp 1", "Pump_1"):
        failing(model, name, 0.5, repair=1)
    model.hazard('x" = true; //\nlabel "y', "failed(module) && failed(Pump_1)")
    assert cli("export", model.save(tmp_path / "m.uml"), "--to", "prism", "--out", tmp_path / "out")[0] == 0
    text = (tmp_path / "out/m.prism").read_text(encoding="ascii")
    assert "module Pump_1\n" in text
    assert "[Pump_1_fail] Pump_1_state=Pump_1_Working -> 0.5 : (Pump_1_state'=Pump_1_Broken);" in text
    assert storm(tmp_path / "out/m.prism", ['S=? [ "x_true_label_y" ]']) == (8, [close(1 / 9, 1e-5)])
    (hazard,) = quantum.analyze(tmp_path / "out/m.prism", time=1, hazards="x_true_label_y").hazards
    assert len(hazard.cut_sets[0]) == 2


def test_an_export_never_overwrites_its_input(tmp_path, cli):
    model = Model()
    failing(model, "A", 1)
    before = model.save(tmp_path / "m.uml").read_bytes()
    assert cli("export", tmp_path / "m.uml", "--to", "prism", "--out", tmp_path / "m.uml")[0] == 2
    assert (tmp_path / "m.uml").read_bytes() == before
