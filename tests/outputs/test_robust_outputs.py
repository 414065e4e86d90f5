"""Graphviz cannot end a run, and studies and comparisons of open designs say what is only a bound."""

import csv
import json
import subprocess
import sys

import pytest
from lxml import etree

import quantum
from quantum.jobs.studies import running
from quantum.outputs.pictures import layout, layout_worker
from tests.conftest import ROOT, close, run_process
from tests.support.designs import saved, within
from tools.builder import Model

NESTED = ROOT / "tests/data/aborts_graphviz.uml"
VOTER = ROOT / "samples/two_of_three/two_of_three.uml"
ANNOTATIONS = """
[hazards.h]
when = "in(D.B) && failed(D)"
cost = 10
[failures."D.f"]
effect = "stops"
rate = "l"
"""
PARAMETER = '[parameters]\nl = "0.1/h"\n'
BOUND = '[events]\ngo = "0.3/h"\n'


def texts(picture):
    return {text.strip() for text in etree.parse(picture).getroot().itertext()}


def test_a_machine_on_which_graphviz_aborts_is_drawn_alike_each_time(tmp_path):
    for folder in "ab":
        assert run_process("inspect", NESTED, "--out", tmp_path / folder).returncode == 0
    first, second = (tmp_path / folder / "A_ANormal.state-machine.svg" for folder in "ab")
    assert {"P0", "P1", "P2", "S03", "S12", "S21"} <= texts(first)
    assert first.read_bytes() == second.read_bytes()


def sabotage(monkeypatch, folder, mishap):
    """The real worker, with a Graphviz that has the mishap on each state machine."""
    script = folder / "worker.py"
    script.write_text(f"""
import os, runpy, time, pygraphviz
print("noise from a site's start-up", flush=True)
draw = pygraphviz.AGraph.draw
def failing(graph, **options):
    if graph.has_node("v0"):
        {mishap}
    return draw(graph, **options)
pygraphviz.AGraph.draw = failing
runpy.run_path({layout_worker.__file__!r}, run_name="__main__")
""")
    monkeypatch.setattr(layout_worker, "__file__", str(script))


@pytest.mark.parametrize("mishap", ["os.abort()", "raise ValueError"])
def test_a_notice_takes_the_place_of_what_cannot_be_drawn(tmp_path, monkeypatch, mishap):
    sabotage(monkeypatch, tmp_path, mishap)
    warnings = quantum.inspect(NESTED, out=tmp_path)["warnings"]
    assert sum("'ANormal' could not be drawn" in warning for warning in warnings) == 1
    assert "could not be drawn" in (tmp_path / "A_ANormal.state-machine.svg").read_text()
    assert "A" in texts(tmp_path / "classes.svg")


def test_a_layout_that_hangs_is_given_up(tmp_path, monkeypatch):
    sabotage(monkeypatch, tmp_path, "time.sleep(1e6)")
    monkeypatch.setattr(layout, "_SECONDS", 0.3)
    with layout.Layouter() as layouter, pytest.raises(layout.LayoutError):
        layouter.svg("digraph { v0 }")


def test_the_report_is_written_if_no_process_can_start(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "absent"))
    quantum.analyze(VOTER, out=tmp_path)
    assert "The class diagram could not be drawn" in (tmp_path / "report.html").read_text("utf-8")


def test_a_script_needs_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(f"import quantum\nprint('once')\nquantum.inspect({str(NESTED)!r}, out='.')")
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert (done.stdout, done.stderr) == ("once\n", "")
    assert "A" in texts(tmp_path / "classes.svg")


def device():
    model = Model()
    machine = model.plain_class("D").normal("A")
    machine.transition("A", "B", on="go")
    machine.transition("Unreached", "B", on="go")
    return model


def design(folder, text=PARAMETER):
    folder.mkdir(exist_ok=True)
    return saved(folder, device(), text + ANNOTATIONS)


@pytest.mark.parametrize("name", ["../designs/d.uml", "link.uml", "absolute"])
def test_workers_study_an_open_design_from_another_folder_with_a_rates_table(tmp_path, monkeypatch, name):
    for folder in ("designs", "safety", "tables"):
        (tmp_path / folder).mkdir()
    model = device().save(tmp_path / "designs/d.uml")
    if name == "link.uml":
        (tmp_path / "safety/link.uml").symlink_to(model)
    (tmp_path / "tables/r.csv").write_text("Name,Rate\nl,0.1\n")
    head = f'model = "{model.as_posix() if name == "absolute" else name}"\nrates = "../tables/r.csv"\nmissionTime = 10'
    (tmp_path / "safety/s.toml").write_text(head + ANNOTATIONS)
    monkeypatch.chdir(tmp_path / "safety")
    monkeypatch.setattr(running, "_WORTH_A_POOL", 0)
    monkeypatch.setattr(running, "thread_count", lambda: 2)
    points = quantum.sweep("s.toml", "l=0.1:0.5:5").points
    assert [point.error for point in points] == [""] * 5
    assert [point.probabilities["h"] for point in points] == [close(within(n / 10), 1e-6) for n in range(1, 6)]
    assert points[0].warnings == points[-1].warnings


def test_a_sweep_labels_upper_bounds_also_when_resumed(tmp_path, cli):
    for _ in range(2):
        _, out, _ = cli("sweep", design(tmp_path), "--vary", "l=0.1:0.2:2", "--out", tmp_path / "out")
        assert "at most 6.322e-01" in out  # 1 - 1/e = 0.63212
    assert json.loads((tmp_path / "out/sweep.json").read_text())["points"][0]["upper_bounds"] == ["h"]
    rows = csv.DictReader((tmp_path / "out/sweep.csv").read_text("utf-8-sig").splitlines())
    assert [row["upper bounds"] for row in rows] == ["h", "h"]
    assert "upper bound on the probability of h" in texts(tmp_path / "out/h.sweep.svg")
    assert cli("sweep", design(tmp_path), "--uncertain", "l=uniform(0.1, 0.2)", "--samples", 3)[1].count("at most") == 4


def test_an_optimum_labels_upper_bounds(tmp_path, cli):
    _, out, errors = cli("optimize", design(tmp_path), "--vary", "l=0.05:0.1")
    assert "no result" not in errors
    assert "at most 3.934694e-01" in out  # 1 - exp(-1/2) = 0.39346934
    assert "at most 3.934694e+00" in out
    assert "minimises a bound" in out


def test_measures_of_an_open_design_give_one_error(tmp_path):
    with pytest.raises(quantum.ModelError) as raised:
        quantum.analyze(design(tmp_path), measures=True)
    (problem,) = raised.value.problems
    assert "event go; bind these in the safety file, or leave out --measures" in problem.message


@pytest.mark.parametrize("is_saved", [False, True])
def test_a_bound_above_an_exact_value_decides_nothing(tmp_path, cli, is_saved):
    a, b = design(tmp_path / "a"), design(tmp_path / "b", PARAMETER + BOUND)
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
    bounded, exact = design(tmp_path / "a"), design(tmp_path / "b", PARAMETER + BOUND)
    # (1 - exp(-1)) - (1 - exp(-4)) / 4 = 0.38670, over 1 - exp(-0.1) = 0.09516
    out = cli("compare", bounded, exact, "--set-a", "l=0.01")[1]
    assert "A is safer whatever its surroundings do; in B it is at least 4.06 times as probable" in out
    assert "as both have only an upper bound" in cli("compare", bounded, bounded, "--set-a", "l=0.01")[1]


@pytest.mark.parametrize(("value", "advice"), [('"l"', "did you mean 'rate'?"), ('"r.csv"', "belongs at the top")])
def test_rates_in_a_failure_is_a_slip_unless_it_names_a_file(tmp_path, value, advice):
    path = saved(tmp_path, device(), PARAMETER + ANNOTATIONS.replace('rate = "l"', f"rates = {value}"))
    (problem,) = quantum.validate(path).errors
    assert advice in problem.message
