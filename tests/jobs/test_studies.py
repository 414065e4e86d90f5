import csv
import json
import math
import os
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
from scipy.stats import truncnorm

import quantum
from quantum.engine.markov.explorer import Limits
from quantum.jobs.studies import running
from quantum.jobs.studies.points import Evaluator
from quantum.models import kinds
from quantum.network.translation import Options
from tests.conftest import ROOT, close
from tests.support.designs import within
from tests.support.models import failing
from tests.support.open_device import ANNOTATIONS, device, open_design
from tests.support.pictures import texts
from tools.builder import Model

ELBTUNNEL = ROOT / "samples/elbtunnel/elbtunnel.xml"


def rivals(tmp_path, **tags):
    """One rate rises with x and the other falls."""
    model = Model(missionTime=1)
    model.parameter("x", 1, lower=0.01, upper=100)
    failing(model, "A", "1e-3*x")
    failing(model, "B", "9e-3/x")
    model.hazard("a", "failed(A)", cost=1, **tags)
    model.hazard("b", "failed(B)", cost=1)
    return model.save(tmp_path / "m.uml")


def test_a_sweep_on_several_cores_gives_the_closed_form_and_survives_a_bad_point(tmp_path, cli, monkeypatch):
    monkeypatch.setattr(running, "_WORTH_A_POOL", 0)
    status, output, errors = cli(
        "sweep", rivals(tmp_path), "--vary", "x=0:4:5", "--vary", "time=1:100:3:log", "--json", "--out", tmp_path / "o"
    )
    points = json.loads(output)["points"]
    assert (status, [bool(point["error"]) for point in points]) == (0, [True] * 3 + [False] * 12)
    assert "3 of 15 points have no result" in errors
    for point in points[3:]:
        x, hours = point["parameters"].values()
        assert point["probabilities"] == {
            "a": close(-math.expm1(-1e-3 * x * hours)),
            "b": close(-math.expm1(-9e-3 / x * hours)),
        }
    assert len((tmp_path / "o/sweep.csv").read_text().splitlines()) == 16
    assert "probability of a" in (tmp_path / "o/a.sweep.svg").read_text()


def test_the_chain_is_built_again_only_when_more_than_rates_change(prism):
    path = prism(
        """ctmc const double r; const int n; module m x : [0..n]; [] x<n -> r : (x'=x+1); endmodule label "h" = x=n;"""
    )
    evaluate = Evaluator(kinds.read(path), Options(time="1"), Limits())
    found = [evaluate({"r": r, "n": n}).probabilities["h"] for r, n in ((1, 1), (2, 1), (3, 1), (3, 2), (0, 2))]
    assert found == [*(close(-math.expm1(-r)) for r in (1, 2, 3)), close(1 - 4 * math.exp(-3)), 0]
    assert evaluate.explorations == 3


@pytest.mark.parametrize(
    ("sample", "vary"), [("actuator", "detection_time=2:2:1"), ("backup_system/backup_system.uml", "lambda=1:1:1")]
)
def test_other_kinds_of_model_can_be_swept(sample, vary):
    (point,) = quantum.sweep(ROOT / "samples" / sample, vary).points
    results = quantum.analyze(ROOT / "samples" / sample, parameters=point.values)
    assert point.probabilities == {hazard.name: hazard.probability for hazard in results.hazards}


def test_an_interrupted_sweep_resumes(tmp_path, monkeypatch):
    path, calls, evaluate = rivals(tmp_path), [], Evaluator.__call__

    def counted(self, values):
        calls.append(values["x"])
        if len(calls) == 4:
            raise KeyboardInterrupt
        return evaluate(self, values)

    monkeypatch.setattr(running, "_WORTH_A_POOL", math.inf)
    monkeypatch.setattr(Evaluator, "__call__", counted)
    with pytest.raises(KeyboardInterrupt):
        quantum.sweep(path, "x=1:6:6", out=tmp_path / "o")
    with (tmp_path / "o/points.jsonl").open("a") as journal:
        journal.write('\n{"study": "to')
    resumed = quantum.sweep(path, "x=1:6:6", out=tmp_path / "o")
    assert calls == [1, 2, 3, 4, 4, 5, 6]
    assert [point.probabilities["a"] for point in resumed.points] == [
        close(-math.expm1(-1e-3 * x)) for x in range(1, 7)
    ]
    assert quantum.sweep(path, "x=1:6:6", time=2, out=tmp_path / "o").points[0].probabilities["a"] == close(
        -math.expm1(-2e-3)
    )


def test_percentiles_of_a_seeded_sample(tmp_path):
    first, again = (
        quantum.sweep(rivals(tmp_path), uncertain="x=lognormal(2, 3)", samples=400, seed=7) for _ in range(2)
    )
    assert first.percentiles["a"] == pytest.approx(again.percentiles["a"])
    assert [first.percentiles["a"][percentile] for percentile in ("p5", "p50", "p95")] == pytest.approx(
        [2e-3 / 3, 2e-3, 6e-3], rel=0.2
    )


def test_optima_match_closed_forms(tmp_path, cli):
    free = quantum.optimize(rivals(tmp_path))
    assert (free.best.values["x"], free.cost, free.on_boundary) == (close(3, 1e-5), close(-2 * math.expm1(-3e-3)), ())
    assert (free.current.values, free.current_cost) == ({"x": 1}, close(-math.expm1(-1e-3) - math.expm1(-9e-3)))
    limited = quantum.optimize(rivals(tmp_path, maxProbability=2e-3))
    assert (limited.best.values["x"], limited.at_limit) == (close(-1000 * math.log1p(-2e-3), 1e-6), ("a",))
    assert limited.best.probabilities["a"] <= 2e-3
    assert "x lies on a boundary" in cli("optimize", rivals(tmp_path), "--vary", "x=5:8", "--cost", "a=2")[1]
    assert cli("optimize", rivals(tmp_path, maxProbability=1e-9), "--json")[0] == 1


def test_the_elbtunnel_matches_a_fine_grid(tmp_path):
    one, two = np.meshgrid(*[np.linspace(5, 30, 2501)] * 2, sparse=True)
    late = [truncnorm.sf(timer, -2, np.inf, 4, 2) for timer in (one, two)]
    undetected = 1e-4 * (late[0] + late[1] - late[0] * late[1])
    seen = -np.expm1(-0.11 * two) * (1e-3 + 0.999 * 1e-3 * -np.expm1(-1e-3 * one))
    cost = 1e5 * (1e-8 + (1 - 1e-8) * undetected) + 1e-5 + (1 - 1e-5) * seen
    row, column = np.unravel_index(cost.argmin(), cost.shape)
    best = quantum.optimize(ELBTUNNEL, out=tmp_path)
    assert best.best.values == {
        "T1": pytest.approx(one[0, column], abs=0.01),
        "T2": pytest.approx(two[row, 0], abs=0.01),
    }
    assert cost.min() * (1 - 1e-6) < best.cost <= cost.min() * (1 + 1e-12)
    assert {"cost.svg", "trade-off.svg", "optimum.csv"} <= {file.name for file in tmp_path.iterdir()}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("sweep", "--vary", "y=1:2:3"), "no parameter 'y'"),
        (("sweep", "--vary", "x=1:2"), "not of the form"),
        (("sweep", "--vary", "x=-2:-1:2"), "no point has a result"),
        (("sweep", "--uncertain", "x=lognormal(-1, 3)"), "no distribution"),
        (("optimize", "--cost", "c=1"), "no hazard 'c'"),
    ],
)
def test_a_bad_study_is_refused(tmp_path, cli, arguments, message):
    status, _, errors = cli(arguments[0], rivals(tmp_path), *arguments[1:])
    assert (status, message in errors) == (2, True)


def test_a_cluster_that_loses_a_worker_gives_the_serial_results(tmp_path, monkeypatch):
    import distributed

    def start(program, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{program}", "--host", "127.0.0.1", "--no-dashboard"]
        return subprocess.Popen(
            [*command, "--scheduler-file", tmp_path / "s.json", *arguments], cwd=ROOT, stderr=subprocess.DEVNULL
        )

    def end_a_worker():
        while not (journal.exists() and journal.stat().st_size) and time.monotonic() < deadline:
            time.sleep(0.01)
        processes[1].kill()
        finished_by_then.append(journal.read_text().count("\n"))

    path, journal, finished_by_then, deadline = rivals(tmp_path), tmp_path / "o/points.jsonl", [], time.monotonic() + 90
    processes = [start("scheduler", "--port", "0", "--dashboard-address", "127.0.0.1:0")]
    processes += [
        start("worker", "--no-nanny", "--nthreads", "1", "--dashboard-address", "127.0.0.1:0") for _ in range(2)
    ]
    try:
        with distributed.Client(scheduler_file=tmp_path / "s.json", timeout=60) as client:
            client.wait_for_workers(2, timeout=60)
            address = client.scheduler.address
        killer = threading.Thread(target=end_a_worker)
        killer.start()
        study = quantum.sweep(path, "x=1:50:500", scheduler=address, out=tmp_path / "o")
        killer.join()
    finally:
        for process in processes:
            process.kill()
            process.wait()
    monkeypatch.setattr(running, "_WORTH_A_POOL", math.inf)
    assert 0 < finished_by_then[0] < 500
    serial = quantum.sweep(path, "x=1:50:500").points
    assert [point.probabilities for point in study.points] == [
        pytest.approx(point.probabilities, rel=1e-12) for point in serial
    ]


def test_a_parameter_called_time_is_not_taken_for_the_mission_time(prism):
    path = prism(
        """ctmc const double time = 1; module m x : bool; [] !x -> time : (x'=true); endmodule label "h" = x;"""
    )
    with pytest.raises(quantum.ModelError, match="rename the parameter"):
        quantum.sweep(path, "time=1:2:2", time=1)


def test_a_given_tree_is_swept_on_several_cores(monkeypatch):
    monkeypatch.setattr(running, "_WORTH_A_POOL", 0)
    points = quantum.sweep(ELBTUNNEL, "T2=5:30:26", hazards="overtime").points
    late = truncnorm.sf(np.arange(5, 31), -2, np.inf, 4, 2) + truncnorm.sf(30, -2, np.inf, 4, 2)
    assert [point.probabilities["overtime"] for point in points] == [*map(close, late)]


def test_an_optimum_in_three_parameters(tmp_path):
    """Each term of the cost is least at the root of its number."""
    model = Model(missionTime=1)
    for number, name in enumerate("xyz", 2):
        model.parameter(name, 1, lower=0.5, upper=4)
        failing(model, f"C{name}", f"1e-7 * ({name} + {number}/{name})")
    model.hazard("any", "failed(Cx) || failed(Cy) || failed(Cz)", cost=1)
    found = quantum.optimize(model.save(tmp_path / "m.uml"))
    assert list(found.best.values.values()) == [close(math.sqrt(number), 1e-2) for number in (2, 3, 4)]


@pytest.mark.skipif(sys.platform != "linux", reason="the patch reaches the processes by forking")
def test_a_point_that_kills_its_process_costs_no_other(tmp_path, monkeypatch):
    real = Evaluator.__call__
    monkeypatch.setattr(running.Diagram, "has_started_threads", False)
    monkeypatch.setattr(running, "_WORTH_A_POOL", 0)
    monkeypatch.setattr(running, "thread_count", lambda: 2)
    monkeypatch.setattr(
        Evaluator, "__call__", lambda evaluator, values: os._exit(1) if values["x"] == 4 else real(evaluator, values)
    )
    found = quantum.sweep(rivals(tmp_path), "x=1:6:6")
    assert [point.values["x"] for point in found.points if point.error] == [4]


def test_a_script_with_no_main_guard_can_sweep_a_tree_on_several_cores(tmp_path):
    """A tree's decision diagram rules out forking, so the processes are spawned."""
    (tmp_path / "t.xml").write_text(
        '<opsa-mef><define-fault-tree name="t"><define-gate name="top"><and><basic-event name="a"/>'
        '<basic-event name="b"/></and></define-gate></define-fault-tree><model-data>'
        '<define-basic-event name="a"><parameter name="p"/></define-basic-event>'
        '<define-basic-event name="b"><float value="0.5"/></define-basic-event>'
        '<define-parameter name="p"><float value="0.1"/></define-parameter></model-data></opsa-mef>'
    )
    (tmp_path / "script.py").write_text(
        "import quantum, quantum.jobs.studies.running as running\n"
        "running._WORTH_A_POOL = 0\n"
        "print('begun')\n"
        "print(*(point.probabilities['top'] for point in quantum.sweep('t.xml', 'p=0:1:5').points))"
    )
    printed = subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path, text=True, timeout=100)
    assert printed.split() == ["begun", "0.0", "0.125", "0.25", "0.375", "0.5"]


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
        _, out, _ = cli("sweep", open_design(tmp_path), "--vary", "l=0.1:0.2:2", "--out", tmp_path / "out")
        assert "at most 6.322e-01" in out  # 1 - 1/e = 0.63212
    assert json.loads((tmp_path / "out/sweep.json").read_text())["points"][0]["upper_bounds"] == ["h"]
    rows = csv.DictReader((tmp_path / "out/sweep.csv").read_text("utf-8-sig").splitlines())
    assert [row["upper bounds"] for row in rows] == ["h", "h"]
    assert "upper bound on the probability of h" in texts(tmp_path / "out/h.sweep.svg")
    assert (
        cli("sweep", open_design(tmp_path), "--uncertain", "l=uniform(0.1, 0.2)", "--samples", 3)[1].count("at most")
        == 4
    )


def test_an_optimum_labels_upper_bounds(tmp_path, cli):
    _, out, errors = cli("optimize", open_design(tmp_path), "--vary", "l=0.05:0.1")
    assert "no result" not in errors
    assert "at most 3.934694e-01" in out  # 1 - exp(-1/2) = 0.39346934
    assert "at most 3.934694e+00" in out
    assert "minimises a bound" in out
