"""Exports obey the rules of PRISM itself."""

from pathlib import Path

import pytest

import quantum
from tests.conftest import ROOT, SAMPLES, close
from tests.reference import prism_rules
from tests.support.cases import CASES
from tests.support.models import failing
from tools.builder import Model

LEGAL = """ctmc module m x : [0..1] init 0; [go] x=0 -> 2 : (x'=1); endmodule
module n y : bool init false; endmodule label "down" = x=1;"""


def checked_export(path, folder, **options):
    model, properties = map(Path, quantum.export(path, folder / "export.prism", **options).files)
    prism_rules.check(model.read_text(), properties.read_text())
    return model


@pytest.mark.parametrize(
    ("old", "new", "rule"),
    [
        ("[0..1]", "[0..0]", "range"), ("[go]", "[Pminmax]", "identifier"), ('"down"', '"rate"', "identifier"),
        ("x=0", "x<-1", "type"), ("x'=1", "x'=2/2", "type"), ("x'=1", "y'=true", "assigned"),
        ("2 :", "3000000000 :", "32 bits"), ("module n", "module m", "twice"), ("x=0", "y=0", "types"),
    ],
)  # fmt: skip
def test_the_rules_reject_what_prism_rejects(old, new, rule):
    prism_rules.check(LEGAL)
    with pytest.raises(prism_rules.RejectedError, match=rule):
        prism_rules.check(LEGAL.replace(old, new))


@pytest.mark.parametrize("sample", [*SAMPLES, ROOT / "samples/actuator"], ids=lambda path: path.stem)
def test_a_samples_export_obeys_the_rules(sample, tmp_path):
    checked_export(sample, tmp_path)


@pytest.mark.parametrize("name", [*(f"cases/{name}" for name in CASES), "faults/one_state", "faults/keyword"])
def test_a_cases_export_obeys_the_rules(shared, name, tmp_path):
    checked_export(shared / f"{name}.uml", tmp_path)


def test_a_machine_of_one_state_keeps_its_one_state(tmp_path):
    model = Model()
    failing(model, "Pump", 1, repair=3)
    model.component("Idle").normal("Only")
    model.hazard("down", "failed(Pump) && in(Idle.Only)")
    checked = quantum.check(checked_export(model.save(tmp_path / "m.uml"), tmp_path), 'S=? [ "down" ]')
    assert (checked.states, checked.results[0].value) == (2, close(1 / 4))


def test_no_keyword_becomes_a_name(tmp_path):
    model = Model()
    failing(model, "Pump", 1)
    for word in sorted(prism_rules.KEYWORDS - {"true", "false"}):
        model.component(word).normal("Only")
        model.hazard(word, "failed(Pump)")
    checked_export(model.save(tmp_path / "m.uml"), tmp_path)
