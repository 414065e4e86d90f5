"""Past a limit the answer is a refusal, within a cap on memory and on processor time."""

import json
import re
import shutil
import subprocess
import sys

import pytest

import quantum
from tests.conftest import ROOT, close
from tests.support import oversized
from tests.support.models import failing
from tools.builder import Model

# It loads the engine once, and then forks for each command.
CAPPED = """
import json, os, resource, sys
import quantum
from quantum.cli import main
quantum.check("samples/two_of_three/two_of_three.uml", 'P=? [ F "system_down" ]')
for line in sys.stdin:
    log, *sys.argv[1:] = json.loads(line)
    if not (child := os.fork()):
        resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
        sys.stdout = sys.stderr = open(log, "w")
        try:
            main()
        except SystemExit as end:
            os._exit(end.code or 0)
    print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
"""


@pytest.fixture(scope="module")
def capped():
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", CAPPED], cwd=ROOT, **pipes) as process:

        def run(log, *arguments):
            print(json.dumps([str(argument) for argument in (log, *arguments)]), file=process.stdin, flush=True)
            return int(process.stdout.readline()), log.read_text()

        yield run


@pytest.mark.skipif(sys.platform != "linux", reason="the caps need Linux")
@pytest.mark.parametrize("name", oversized.CASES)
def test_it_is_refused_by_name(capped, tmp_path, name):
    build, message = oversized.CASES[name]
    status, errors = capped(tmp_path / "log", *build(tmp_path))
    shutil.rmtree(tmp_path)
    assert status == 2, errors[-500:]
    assert re.search(f"^error: .*({message})", errors, re.MULTILINE)


def test_what_is_just_within_the_limits_is_analysed(tmp_path):
    model = Model(missionTime=1)
    component = model.component("B")
    component.attribute("x", True)
    machine = component.normal("S0")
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
