"""A damaged input gives a result or a `ModelError`, and nothing else."""

import random
import re
import shutil
from collections import Counter

import pytest

import quantum
from tests.conftest import ROOT
from tests.random_prism import random_prism
from tests.test_failure_logic import diagram, mdl

ROUNDS = 120
ODD = [
    "",
    " ",
    "0",
    "-1",
    "1e999",
    "1e-999",
    "9" * 30,
    "(",
    ")",
    '"',
    "é",
    "\0",
    "true",
    "\n",
    "not",
    "-",
    ",",
    "nan",
    "²",
]
PROPERTIES = 'P=? [ "safe" U[1,2] x=2 ]; filter(max, R{"state"}=? [ C<=3 ], S>0.1 [ x>0 ] | P<1 [ X "goal" ])'


def mutated(text, rng):
    pieces = re.findall(r"\w+|\W", text)
    for _ in range(rng.randint(1, 2)):
        pieces[rng.randrange(len(pieces))] = rng.choice(rng.choice([ODD, pieces]))
    return "".join(pieces)


def prism_model(folder, rng):
    (folder / "m.prism").write_text(
        mutated(random_prism(rng.randrange(9), rng.choice(["ctmc", "dtmc", "mdp"])), rng), "utf-8"
    )
    quantum.analyze(folder / "m.prism", time=2, paths=1)


def prism_property(folder, rng):
    (folder / "m.prism").write_text(random_prism(rng.randrange(9), rng.choice(["ctmc", "dtmc"])))
    quantum.to_json(quantum.check(folder / "m.prism", mutated(PROPERTIES, rng)))


def tables(folder, rng):
    path = rng.choice(
        sorted(shutil.copytree(ROOT / "samples/actuator", folder / "a", dirs_exist_ok=True).glob("*.csv"))
    )
    path.write_text(mutated(path.read_text(), rng), "utf-8")
    quantum.analyze(path.parent, hazards="WrongPosition_Actuator_Out1", paths=0)
    quantum.export(path.parent, folder)


def simulink(folder, rng):
    path = mdl(folder / "m.mdl", diagram(True))
    path.write_text(mutated(path.read_text(), rng), "utf-8")
    quantum.export(path, folder)


def fault_tree(folder, rng):
    text = (ROOT / "samples/elbtunnel/elbtunnel.xml").read_text()
    start, end = rng.choice([found.span() for found in re.finditer(r'(?<==")[^"]+', text)][2:])
    (folder / "t.xml").write_text(text[:start] + mutated(text[start:end], rng) + text[end:], "utf-8")
    quantum.to_json(quantum.analyze(folder / "t.xml"))


@pytest.mark.parametrize("attempt", [prism_model, prism_property, tables, simulink, fault_tree])
def test_a_damaged_input_never_crashes(tmp_path, attempt):
    outcomes = Counter()
    for seed in range(ROUNDS):
        try:
            attempt(tmp_path, random.Random(seed))
            outcomes["read"] += 1
        except quantum.ModelError:
            outcomes["refused"] += 1
    assert len(outcomes) == 2
