import json
import subprocess
import sys

import pytest

import quantum
from quantum import progress
from quantum.cli import console
from tests.conftest import ROOT

SAMPLE = ROOT / "samples/two_of_three/two_of_three.uml"


def test_json_has_the_fixed_keys_and_nothing_else_is_printed(cli):
    status, output, _ = cli("analyze", SAMPLE, "--json", "--paths", 2, "--time", "1 day")
    results = json.loads(output)
    assert status == 0
    assert [results[key] for key in ("format_version", "states", "transitions", "warnings")] == [1, 7, 9, []]
    (hazard,) = results["hazards"]
    assert (hazard["time"], hazard["cut_set_count"], len(hazard["paths"])) == (24, 3, 2)
    assert hazard.keys() >= {"name", "probability", "bounds", "cut_sets", "causes", "combinations"}
    assert hazard["causes"][0].keys() >= {"events", "order", "probability"}


def test_the_summary_and_the_exit_status_of_a_violated_requirement(cli):
    status, output, _ = cli("analyze", SAMPLE, "--set", "lambda=1e-3")
    assert status == 1
    assert "VIOLATED" in output
    assert "B.fail and C.fail" in output


def test_inspect_needs_no_annotations(cli, shared):
    oven = shared / "corpus/xmi/papyrus/oven/oven.uml"
    described = json.loads(cli("inspect", oven, "--json")[1])
    assert described["tool"] == "Papyrus"
    assert described["counts"] == {"state_machines": 1, "states": 5, "transitions": 10, "interactions": 0}
    assert "/ timer_inc();" in cli("inspect", oven)[1]


def test_init_then_validate_then_analyze(cli, tmp_path):
    assert cli("init", tmp_path)[0] == 0
    assert json.loads(cli("validate", tmp_path / "airbag.uml", "--json")[1])["errors"] == []
    status, output, _ = cli("analyze", tmp_path / "airbag.uml", "--out", tmp_path / "out")
    assert status == 0
    assert "5 causes" in output


def test_help_does_not_load_the_engine():
    command = [sys.executable, "-X", "importtime", "-m", "quantum", "analyze", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True, cwd=ROOT)
    assert "--hazard" in done.stdout
    assert not {line.split()[-1] for line in done.stderr.splitlines()} & {"numpy", "numba", "lxml", "lark"}


def test_progress_shows_only_on_long_work(capsys, monkeypatch):
    clock = iter([0, 1, 60, 60])
    monkeypatch.setattr(console.time, "monotonic", lambda: next(clock))
    with console.showing_progress():
        progress.status("early")
        progress.status("late")
        progress.notice("compiling")
        progress.notice("compiling")
    assert capsys.readouterr() == ("", "late\ncompiling\n")


@pytest.mark.parametrize("command", ["inspect", "validate"])
def test_to_json_gives_what_the_command_prints(cli, command):
    model = ROOT / "samples/two_of_three/two_of_three.uml"
    printed = json.loads(cli(command, model, "--json")[1])
    assert json.loads(json.dumps(quantum.to_json(getattr(quantum, command)(model)))) == printed
