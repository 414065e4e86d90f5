"""Ctrl-C, a full disk and a read-only install."""

import errno
import os
import random
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import quantum
from tests.conftest import ROOT, run_process
from tools.builder import Model

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="these use Linux's signals, limits and /dev/full")

AIRBAG = ROOT / "samples/airbag/airbag.uml"
VOTER = ROOT / "samples/two_of_three/two_of_three.uml"
PATIENCE = 10
"""Seconds. Each of these runs would take minutes."""
RING = "module m x: [0..{0}]; [a] x<{0} -> {1}: (x'=x+1); [b] x={0} -> {1}: (x'=0); endmodule"
ENDLESS = {
    "exploring": f"dtmc {RING.format(10**9, 1)}",
    "stepping": f"dtmc {RING.format(20_000, 1)}",
}
# It says when the work has begun, so that no test has to guess.
ANNOUNCING = """
import hashlib, sys
from quantum import api, progress
from quantum.cli import main
progress.status = lambda text: print(text, flush=True)
if sys.argv[2] == "native":
    api.analyze = lambda *_, **__: (print("Native", flush=True), hashlib.pbkdf2_hmac("sha256", b"", b"", 2**31 - 1))
main()
"""


def interrupted(word, *arguments, wait=0):
    command = [sys.executable, "-c", ANNOUNCING, *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=ROOT, start_new_session=True, **pipes) as process:
        try:
            assert any(line.startswith(word) for line in process.stdout), process.stderr.read()
            time.sleep(wait)
            os.killpg(process.pid, signal.SIGINT)
            errors = process.communicate(timeout=PATIENCE)[1]
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
    assert process.returncode in (130, -signal.SIGINT)
    assert "Traceback" not in errors


@pytest.mark.parametrize(("name", "word"), [("exploring", "Exploring"), ("stepping", "Solving")])
def test_ctrl_c_stops_a_kernel_and_writes_nothing(prism, tmp_path, name, word):
    model = prism(
        f'{ENDLESS[name]} module n y: bool; [a] true -> 1e-9: (y\'=true) + 1-1e-9: true; endmodule label "h" = y;'
    )
    interrupted(word, "analyze", model, "--time", 4 * 10**6, "--max-states", 10**9, "--out", tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_ctrl_c_stops_native_code_that_never_looks():
    interrupted("Native", "analyze", "native")


def test_ctrl_c_stops_the_layout_of_a_tangled_machine(tmp_path):
    model, rng = Model(), random.Random(0)
    machine = model.component("A").normal("S0")
    for _ in range(1100):
        machine.transition(f"S{rng.randrange(390)}", f"S{rng.randrange(390)}", rate=1)
    interrupted("Drawing", "inspect", model.save(tmp_path / "m.uml"), "--out", tmp_path / "out", wait=1)


def test_ctrl_c_stops_a_sweep_and_its_processes():
    interrupted("Points: 1,", "sweep", VOTER, "--vary", "lambda=1e-9:1e-8:200000")


@pytest.mark.parametrize("method", ["open", "replace"])
def test_ctrl_c_while_writing_leaves_all_old_files_or_all_new_ones(tmp_path, monkeypatch, method):
    def contents(folder):
        return {path.name: path.read_bytes() for path in folder.iterdir()}

    for name, hours in (("old", 1), ("new", 2), ("out", 1)):
        quantum.analyze(AIRBAG, time=hours, out=tmp_path / name)
    real, calls = getattr(Path, method), []

    def once_interrupted(path, *arguments, **options):
        if path.suffix == ".part":
            calls.append(path)
        if len(calls) == 3:
            calls.append(path)
            raise KeyboardInterrupt
        return real(path, *arguments, **options)

    monkeypatch.setattr(Path, method, once_interrupted)
    with pytest.raises(KeyboardInterrupt):
        quantum.analyze(AIRBAG, time=2, out=tmp_path / "out")
    assert contents(tmp_path / "out") == contents(tmp_path / ("old" if method == "open" else "new"))


@pytest.mark.parametrize("room", [100, 30_000])
def test_a_full_disk_leaves_the_old_files_whole(tmp_path, room):
    quantum.analyze(AIRBAG, out=tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    done = run_process("analyze", AIRBAG, "--time", 5, "--out", tmp_path, limits={"RLIMIT_FSIZE": room})
    assert (done.returncode, "Traceback" in done.stderr) == (2, False), done.stderr
    assert os.strerror(errno.EFBIG) in done.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_full_standard_output_is_an_error():
    with Path("/dev/full").open("w") as full:
        done = run_process("analyze", AIRBAG, "--json", stdout=full)
    assert (done.returncode, done.stderr.splitlines()[-1]) == (2, f"error: {os.strerror(errno.ENOSPC)}")
    assert "Traceback" not in done.stderr


def test_a_full_disk_under_the_kernels_cache_does_no_harm(tmp_path):
    program = (
        "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0)); import numpy as np\n"
        "from quantum.engine.numerics.matrix import Matrix\n"
        "print(Matrix(np.array([0, 1]), np.zeros(1, np.int32), np.array([2.0])) @ np.array([3.0]))"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    assert subprocess.check_output([sys.executable, "-c", program], env=environment, cwd=ROOT).strip() == b"[6.]"


def test_a_read_only_install_with_no_home_works(tmp_path):
    """Root can write anywhere, so files stand where the cache folders would be made."""
    package = shutil.copytree(ROOT / "quantum", tmp_path / "quantum", ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copytree(ROOT / "profiles", package / "data/profiles")
    for folder in {path.parent for path in package.rglob("*.py")}:
        (folder / "__pycache__").touch()
    before = set(package.rglob("*"))
    environment = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), os.devnull)
    done = run_process("analyze", VOTER, "--out", "out", environment=environment, cwd=tmp_path)
    assert (done.returncode, "1.348148e-03" in done.stdout, "Compiling" in done.stderr) == (0, True, True), done.stderr
    assert set(package.rglob("*")) == before


@pytest.mark.parametrize("stuck", ["fmea.xlsx", "report.html", "results.json"])
def test_a_file_that_cannot_be_replaced_leaves_all_the_old_ones(tmp_path, monkeypatch, stuck):
    quantum.analyze(VOTER, time=1, out=tmp_path)
    before, replace = {path: path.read_bytes() for path in tmp_path.iterdir()}, Path.replace

    def as_on_windows(source, target):
        if stuck in (source.name, target.name):
            raise PermissionError(errno.EACCES, "Permission denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    with pytest.raises(quantum.ModelError, match=f"{stuck}.*close it. No file was changed"):
        quantum.analyze(VOTER, time=2, hazards=["system_down", "any_failed"], out=tmp_path)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_damaged_files_in_the_kernels_cache_are_written_anew(tmp_path):
    program = (
        "import numpy as np; from quantum.engine.numerics.matrix import Matrix\n"
        "print(Matrix(np.array([0, 1]), np.zeros(1, np.int32), np.array([2.0])) @ np.array([3.0]))"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    for pattern, damage in (("*.none", b""), ("*.nb?", b""), ("*.nbc", b"\x80\x04garbage")):
        for path in tmp_path.rglob(pattern):
            path.write_bytes(damage)
        assert subprocess.check_output([sys.executable, "-c", program], env=environment, cwd=ROOT).strip() == b"[6.]"
        assert min(path.stat().st_size for path in tmp_path.rglob("*.nb?")) > 100


@pytest.mark.parametrize(
    ("fault", "status"), [(EOFError(), 70), (SystemExit(1), 70), (BrokenPipeError(errno.EPIPE, "Broken pipe"), 2)]
)
def test_only_a_verdict_exits_with_1(cli, monkeypatch, fault, status):
    def failing(*arguments, **options):
        raise fault

    monkeypatch.setattr("quantum.api.analyze", failing)
    for stream in ("stdout", "stderr"):  # so that they are put back afterwards
        monkeypatch.setattr(sys, stream, getattr(sys, stream))
    assert cli("analyze", VOTER)[0] == status
