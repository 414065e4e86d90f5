"""Graphviz cannot end a run."""

import subprocess
import sys

import pytest

import quantum
from quantum.outputs.pictures import layout, layout_worker
from tests.conftest import ROOT, run_process
from tests.support.pictures import texts

NESTED = ROOT / "tests/data/aborts_graphviz.uml"
VOTER = ROOT / "samples/two_of_three/two_of_three.uml"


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
