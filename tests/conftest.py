import os
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path
from unittest import mock

import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright

import quantum
from quantum.cli import main

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
SAMPLES = sorted(path for path in ROOT.glob("samples/*/*.uml") if not path.with_suffix(".safety.toml").exists())

# The tests' processes inherit this. They already fill the cores, on which further threads would only spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def missing(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        missing("../shared, which holds other people's files, is absent")
    return SHARED


@pytest.fixture(scope="session")
def emf_check(shared):
    """Asserts that EMF accepts the files with no warning, and returns its report."""
    if not shutil.which("bash"):
        missing("emf-check needs bash")

    def check(*arguments):
        command = ["bash", shared / "emf-check/emf-check", "--strict", *arguments]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        if done.returncode == 2:
            missing(done.stderr)
        assert done.returncode == 0, done.stdout
        return done.stdout

    return check


@pytest.fixture
def analyze(tmp_path):
    """Analyses a model under construction."""
    return lambda model, *hazards, time=10, **options: quantum.analyze(
        model.save(tmp_path / "model.uml"), hazards=hazards, time=time, **options
    )


@pytest.fixture
def solve(analyze):
    """The one hazard of a model that gives no warning."""

    def run(model, *hazards, **options):
        results = analyze(model, *hazards, **options)
        assert not results.warnings
        (hazard,) = results.hazards
        return hazard

    return run


@pytest.fixture
def cli(monkeypatch, capsys):
    """Runs a command, and returns its exit status, standard output and standard error."""

    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["quantum", *map(str, arguments)])
        with pytest.raises(SystemExit) as end:
            main()
        return (end.value.code or 0, *capsys.readouterr())

    return run


def run_process(*arguments, limits=None, environment=None, **options):
    """A command in a process of its own, under some of the `resource` module's limits."""
    caps = "".join(
        f"import resource as r; r.setrlimit(r.{name}, ({most}, {most})); " for name, most in (limits or {}).items()
    )
    command = [sys.executable, "-c", f"{caps}from quantum.cli import main; main()", *map(str, arguments)]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "cwd": ROOT} | options
    return subprocess.run(command, env=os.environ | (environment or {}), text=True, timeout=120, check=False, **options)


def close(expected, tolerance=1e-9):
    return pytest.approx(float(expected), rel=tolerance, abs=0)


def sets(groups):
    return {frozenset(group) for group in groups}


@pytest.fixture(scope="session")
def storm():
    try:
        from tests.reference import storm
    except ImportError:
        missing("stormpy is not installed")
    return storm.values


@pytest.fixture
def prism(tmp_path):
    """Saves a model's text."""

    def save(text):
        (tmp_path / "model.prism").write_text(text, encoding="utf-8")
        return tmp_path / "model.prism"

    return save


@pytest.fixture(scope="session")
def written(tmp_path_factory):
    """A sample's results, and the folder with its files."""
    root = tmp_path_factory.mktemp("out")

    @cache
    def write(sample):
        with mock.patch("quantum.jobs.fmea.BUDGET", 5.0):  # only the crossing needs more
            return quantum.analyze(sample, out=root / sample.stem), root / sample.stem

    return write


@pytest.fixture(scope="module")
def chromium():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        missing("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-quic", "--disable-gpu"])


@pytest.fixture
def browse(chromium):
    """Opens a folder's report. The test fails if the page complains, opens a dialogue or asks for another file."""
    pages, trouble = [], []

    def show(folder, **options):
        pages.append(page := chromium.new_page(offline=True, **options))
        page.set_default_timeout(10_000)
        address = (folder / "report.html").as_uri()
        for event in ("pageerror", "console", "dialog"):
            page.on(event, lambda what: trouble.append(what))
        page.on("request", lambda request: trouble.append(request) if request.url != address else None)
        page.goto(address)
        return page

    yield show
    for page in pages:
        page.close()
    assert not trouble
