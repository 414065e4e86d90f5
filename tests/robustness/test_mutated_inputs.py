"""A damaged input gives a result or a `ModelError`, and nothing else."""

import copy
import json
import math
import random
import re
import shutil
from collections import Counter

import pytest
from lxml import etree

import quantum
from quantum.outputs.comparison import comparison_summary
from tests.conftest import ROOT
from tests.support.actuator import diagram
from tests.support.random_prism import random_prism
from tests.support.simulink import mdl
from tools.builder import Model

ROUNDS = 120
XMI_FILES = sorted(
    [*ROOT.glob("samples/airbag/airbag.*"), *ROOT.glob("samples/[ilo]*/*.uml"), *ROOT.glob("tests/data/*.xm?")]
)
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
NUMBERS = ["0", "1", "2", "0.5", "1e-300", "1e300", "1e-20", "1e20", "4294967296", "(0-1)", "(1/0)", "(0/0)"]
SIGNS = "+-*/^<>=&|"
PROPERTIES = 'P=? [ "safe" U[1,2] x=2 ]; filter(max, R{"state"}=? [ C<=3 ], S>0.1 [ x>0 ] | P<1 [ X "goal" ])'


def mutated(text, rng):
    """Half the time a piece is replaced by one of its kind, which gets past the syntax."""
    pieces = re.findall(r"[0-9][0-9.]*(?:e-?[0-9]+)?|\w+|\W", text)
    for _ in range(rng.randint(1, 2)):
        place = rng.choice([place for place, piece in enumerate(pieces) if piece.strip()] or [0])
        old = pieces[place]
        alike = (
            NUMBERS
            if old[:1].isdigit()
            else [piece for piece in pieces if piece[:1].isalpha()]
            if old[:1].isalpha()
            else SIGNS
        )
        pieces[place] = rng.choice(rng.choice([ODD, pieces, alike, alike]))
    return "".join(pieces)


def prism_model(folder, rng):
    (folder / "m.prism").write_text(
        mutated(random_prism(rng.randrange(9), rng.choice(["ctmc", "dtmc", "mdp"])), rng), "utf-8"
    )
    quantum.analyze(folder / "m.prism", time=2, paths=1, out=folder / "out" if rng.random() < 0.15 else None)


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
    quantum.to_json(quantum.analyze(folder / "t.xml", out=folder / "out" if rng.random() < 0.15 else None))


def xmi(folder, rng):
    """Of any dialect: a value is damaged, or an element dropped, doubled or moved."""
    root = etree.parse(rng.choice(XMI_FILES)).getroot()
    nodes = list(root.iter(etree.Element))[1:]
    node, other, how = rng.choice(nodes), rng.choice(nodes), rng.randrange(8)
    if how == 0:
        node.getparent().remove(node)
    elif how == 1:
        other.append(copy.deepcopy(node))
    elif how == 2 and node is not other and node not in other.iterancestors():
        other.append(node)
    elif (node.text or "").strip():
        node.text = mutated(node.text, rng).replace("\0", "")
    elif node.attrib:
        key = rng.choice(node.keys())
        node.set(key, other.get(key) or mutated(node.get(key) or "0", rng).replace("\0", ""))
    (folder / "m.xmi").write_bytes(etree.tostring(root))
    out = folder / "out" if rng.random() < 0.15 else None
    quantum.inspect(folder / "m.xmi")
    quantum.analyze(folder / "m.xmi", hazards="any_failed", time=10, paths=1, max_states=5000, out=out)


def uml_text(folder, rng):
    texts = {
        "guard": "[n < 2 && !(x or in(A.T)) || min(n, 1) >= 1 ? failed(A) : TRUE]",
        "effect": "if (x) { n = (n + 1) % 3; } else x := not x; send S to A; A.go()",
        "rate": "2 * 1,5E-3/h + 50 FIT + 1/(20 ms * 1e9)",
    }
    key, model = rng.choice(list(texts)), Model()
    component = model.component("A")
    component.attribute("x", True)
    component.attribute("n", 0, upper=2)
    machine = component.normal("S")
    machine.transition("T", "S", on=["go()", "S"])
    machine.failure("S", "T", "f", **texts | {key: mutated(texts[key], rng).replace("\0", "") or "1"})
    quantum.analyze(model.save(folder / "m.uml"), hazards="h=A.n == 2", time=1, paths=1, fmea=True)


def saved_results(folder, rng):
    whole = rng.choice(sorted(ROOT.glob("tests/data/format-1/*.json")))
    holder = document = json.loads(whole.read_text())
    key = rng.choice(["hazards"] * 20 + list(document))
    while isinstance(holder[key], dict | list) and holder[key] and rng.random() < 0.85:
        holder = holder[key]
        key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
    holder[key] = rng.choice(
        [None, [], {}, "", "x\ud800", -1, 0, 0.5, True, 1e308, 10**400, math.nan, [[]], [None, None]]
    )
    (folder / "r.json").write_text(json.dumps(document))
    comparison_summary(quantum.compare(folder / "r.json", whole, out=folder))


ATTEMPTS = [xmi, uml_text, saved_results, prism_model, prism_property, tables, simulink, fault_tree]


@pytest.mark.parametrize("attempt", ATTEMPTS)
def test_a_damaged_input_never_crashes(tmp_path, attempt):
    outcomes = Counter()
    for seed in range(ROUNDS):
        try:
            attempt(tmp_path, random.Random(seed))
            outcomes["read"] += 1
        except quantum.ModelError:
            outcomes["refused"] += 1
    assert len(outcomes) == 2
