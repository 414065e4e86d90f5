"""Past a limit the answer is a refusal, within a cap on memory and on processor time."""

import os
import re
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import quantum
from tests import oversized
from tests.conftest import ROOT, close, run_process
from tests.models import failing
from tools.builder import Model

CAPS = {"RLIMIT_AS": 3 << 30, "RLIMIT_CPU": 20}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    def attempt(name):
        folder = tmp_path_factory.mktemp(name)
        done = run_process(*oversized.CASES[name][0](folder), limits=CAPS, environment={"OPENBLAS_NUM_THREADS": "1"})
        for path in folder.glob("*.*"):
            path.unlink()
        return done

    # Compiling the kernels is no part of a refusal.
    quantum.check(ROOT / "samples/two_of_three/two_of_three.uml", 'P=? [ F "system_down" ]')
    tmp_path_factory.getbasetemp()
    with ThreadPoolExecutor(min(4, os.cpu_count())) as pool:
        return dict(zip(oversized.CASES, pool.map(attempt, oversized.CASES), strict=True))


@pytest.mark.skipif(sys.platform != "linux", reason="the caps need Linux")
@pytest.mark.parametrize("name", oversized.CASES)
def test_it_is_refused_by_name(outcomes, name):
    assert outcomes[name].returncode == 2, outcomes[name].stderr[-500:]
    assert re.search(f"^error: .*({oversized.CASES[name][1]})", outcomes[name].stderr, re.MULTILINE)


def test_what_is_just_within_the_limits_is_analysed(tmp_path):
    model = Model(missionTime=1)
    own = model.component("B")
    own.attribute("x", True)
    machine = own.normal("S0")
    for level in range(37):
        machine.initial(f"S{level + 1}", f"S{level}")
    for number in range(60):
        machine.pseudostate(f"J{number}", "junction")
        machine.transition(f"J{number - 1}" if number else "S37", f"J{number}", rate=None if number else 1, guard="x")
    machine.transition("J59", "End", guard="!(" * 98 + "x" + ")" * 98)
    model.hazard("h", "in(B.End)")
    assert quantum.analyze(model.save(tmp_path / "m.uml"), out=tmp_path / "out").hazards[0].probability == close(
        0.6321205588
    )

    deep = oversized.tree(tmp_path, "<not>" * 250 + '<event name="e"/>' + "</not>" * 250)[1]
    assert quantum.analyze(deep, out=tmp_path / "out").hazards[0].probability == close(0.1)
    gates = "".join(f'<define-gate name="g{n}"><event name="g{n + 1}"/></define-gate>' for n in range(3000))
    long = oversized.tree(tmp_path, '<event name="g0"/>', gates.replace('"g3000"', '"e"'))[1]
    assert quantum.analyze(long).hazards[0].probability == close(0.1)


def test_two_thousand_instances(analyze):
    model = Model()
    model.association(model.component("Rack"), failing(model, "Fan", 1e-6), count=1999, composite=True)
    (hazard,) = analyze(model, "any_failed", paths=0).hazards
    assert (hazard.probability, hazard.cut_set_count) == (close(0.019791524648, 1e-8), 1999)
