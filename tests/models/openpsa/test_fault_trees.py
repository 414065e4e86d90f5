import csv
import itertools
import json
import math
import random
import re

import mpmath
import pytest
from lxml import etree

import quantum
from tests.conftest import ROOT, SHARED, close, sets
from tests.support.fault_trees import A, B, event, tops, tree

ELBTUNNEL = ROOT / "samples/elbtunnel/elbtunnel.xml"
TABLE = SHARED / "corpus/openpsa/expected.tsv"
ROWS = list(csv.DictReader(TABLE.read_text().splitlines(), delimiter="\t")) if TABLE.exists() else [None]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row and row["file"])
def test_a_reference_tree_and_its_export(shared, row, scram, tmp_path):
    path = shared / "corpus/openpsa" / row["file"]
    hazard = quantum.analyze(path).hazard(row["top"])
    assert hazard.probability == (
        close(row["top_probability_long"]) if row["top_probability_long"] else close(row["top_probability"], 1e-5)
    )
    assert hazard.cut_set_count == int(row["minimal_cut_sets"])
    assert " ".join(map(str, hazard.tree.cut_sets_by_order[1:])) == row["count_by_order_from_1"]
    report, ours = (
        scram(quantum.export(path, tmp_path, to="openpsa").files[0]),
        {importance.event: importance for importance in hazard.tree.importances},
    )
    assert tops(report) == {row["top"]: hazard.probability}
    theirs = report.findall(".//importance/basic-event")
    assert theirs
    for judged in theirs if row["coherent"] == "yes" else ():
        mine = ours[judged.get("name")]
        figures = mine.birnbaum, mine.fussell_vesely, mine.diagnosis, mine.risk_achievement
        assert figures == pytest.approx([float(judged.get(key)) for key in ("MIF", "CIF", "DIF", "RAW")], rel=1e-4)
        assert mine.risk_reduction > 1e6 or mine.risk_reduction == close(judged.get("RRW"), 1e-4)


CONNECTIVES = {
    "and": all, "or": any, "xor": lambda inputs: sum(inputs) % 2, "nand": lambda inputs: not all(inputs),
    "nor": lambda inputs: not any(inputs), 'atleast min="2"': lambda inputs: sum(inputs) >= 2,
    'cardinality min="1" max="2"': lambda inputs: 1 <= sum(inputs) <= 2,
}  # fmt: skip


@pytest.mark.parametrize("seed", range(30))
def test_random_trees_agree_with_their_truth_tables(tmp_path, seed):
    rng = random.Random(seed)
    chances = {name: rng.random() for name in "abcdef"}

    def formula(depth):
        if not depth:
            name = rng.choice("abcdef")
            return f'<event name="{name}"/>', lambda failed: name in failed
        kind = rng.choice([*CONNECTIVES, "and", "or", "and", "or"])
        texts, tests = zip(*(formula(rng.randrange(depth)) for _ in range(3)), strict=True)
        return f"<{kind}>{''.join(texts)}</{kind.split()[0]}>", lambda failed: CONNECTIVES[kind](
            [test(failed) for test in tests]
        )

    text, holds = formula(3)
    states = [
        frozenset(events) for size in range(7) for events in itertools.combinations(chances, size) if holds(events)
    ]

    def total(**fixed):
        return sum(
            math.prod(p if name in state else 1 - p for name, p in (chances | fixed).items()) for state in states
        )

    (hazard,) = quantum.analyze(tree(tmp_path, text, *itertools.starmap(event, chances.items()))).hazards
    products = [math.prod(chances[name] for name in cut_set) for cut_set in hazard.cut_sets]
    assert sets(hazard.cut_sets) == {state for state in states if not any(other < state for other in states)}
    assert (hazard.probability, hazard.cut_set_sum) == (close(total()), close(sum(products)))
    assert list(hazard.tree.cut_set_probabilities) == pytest.approx(sorted(products, reverse=True))
    for importance in hazard.tree.importances if states else ():
        failed, working = total(**{importance.event: 1}), total(**{importance.event: 0})
        assert (importance.birnbaum, importance.risk_achievement) == pytest.approx((failed - working, failed / total()))
        assert importance.risk_reduction == (close(total() / working) if working else math.inf)


def test_common_causes_houses_and_parameters_agree_with_scram(tmp_path, scram, cli):
    group = f"""<define-CCF-group name="both" model="beta-factor"><members>{A}{B}</members>
    <distribution><exponential><parameter name="rate"/><system-mission-time/></exponential></distribution>
    <factor level="2"><float value="0.1"/></factor></define-CCF-group>"""
    rate = '<define-parameter name="rate"><mul><float value="1e-4"/><int value="2"/></mul></define-parameter>'
    worn = event(
        "c", '<Weibull><float value="900"/><float value="2"/><int value="10"/><system-mission-time/></Weibull>'
    )
    house = '<define-house-event name="on"><constant value="false"/></define-house-event>'
    path = tree(tmp_path, f'<and>{A}{B}<basic-event name="c"/><house-event name="on"/></and>', group, rate, worn, house)
    assert quantum.analyze(path, time=100).hazards[0].probability == 0
    (hazard,) = json.loads(cli("analyze", path, "--time", 100, "--set", "on=true", "--json")[1])["hazards"]
    each = -math.expm1(-0.02)
    assert hazard["probability"] == close((1 - (1 - 0.1 * each) * (1 - (0.9 * each) ** 2)) * -math.expm1(-0.01))
    assert {importance["event"]: importance["risk_reduction"] for importance in hazard["importances"]}[
        "c"
    ] == "Infinity"
    (written,) = quantum.export(path, tmp_path / "out", to="openpsa", time=100, parameters={"on": 1}).files
    assert tops(scram(written)) == {"top": hazard["probability"]}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("normal_tail(30, 4, 2)", mpmath.ncdf(-13)),
        ("truncated_normal(3, 4, 2)", (mpmath.ncdf(-0.5) - mpmath.ncdf(-2)) / mpmath.ncdf(2)),
        ("truncated_normal_tail(30, 4, 2)", mpmath.ncdf(-13) / mpmath.ncdf(2)),
        ("lognormal(2, 1, 0.5)", mpmath.ncdf((mpmath.log(2) - 1) / 0.5)),
        ("weibull(1e-9, 1, 2)", 1e-18),
        ("exponential(1e-20, time)", 8760e-20),
    ],
)
def test_distributions(tmp_path, text, expected):
    path = tree(tmp_path, A, event("a", f'<attributes><attribute name="expression" value="{text}"/></attributes>'))
    assert quantum.analyze(path).hazards[0].probability == close(expected)


def test_scram_reads_the_sample_and_a_generated_tree(tmp_path, scram):
    for settings in ({}, {"T2": 8, "LB4": 1}):
        (written,) = quantum.export(ELBTUNNEL, tmp_path, to="openpsa", parameters=settings).files
        assert tops(scram(written)) == {
            hazard.name: hazard.probability for hazard in quantum.analyze(ELBTUNNEL, parameters=settings).hazards
        }
    model = ROOT / "samples/two_of_three/two_of_three.uml"
    exported = quantum.export(model, tmp_path, to="openpsa")
    assert "no order, repair" in exported.warnings[0].message
    assert tops(scram(exported.files[0])) == {"system_down": quantum.analyze(model).hazards[0].probability}


def test_a_large_tree_is_split_over_pages_that_show_all_of_it(shared, tmp_path, cli):
    path = shared / "corpus/openpsa/baobab1.xml"
    assert "46,188 minimal cut sets" in cli("analyze", path, "--out", tmp_path)[1]
    drawn = [set(etree.parse(page).getroot().itertext()) for page in tmp_path.glob("*.svg")]
    assert len(drawn) > 5
    assert set(re.findall(r'<define-(?:gate|basic-event) name="(\w+)"', path.read_text())) <= set().union(*drawn)


@pytest.mark.parametrize(
    ("formula", "definitions", "line", "message"),
    [
        ('<gate name="g"/>', ['<define-gate name="g"><gate name="top"/></define-gate>'], 2, "cycle: top -> g -> top"),
        (f"<or>{A}{B}</or>", [event("a", 0.1)], 2, "the basic-event 'b' is not defined"),
        (A, [event("a", 1.5)], 3, "1.5 is not between 0 and 1"),
        (A, [event("a", '<parameter name="p"/>')], 3, "the parameter 'p' is not defined"),
        (A, [event("a", "")], 3, "has no value"),
        (A, [event("a", 0.1), event("a", 0.2)], 4, "defined twice"),
        (A, [event("a", "<periodic-test/>")], 3, "'periodic-test' is not supported"),
        (f'<atleast min="3">{A}{A}</atleast>', [event("a", 0.1)], 2, "cannot have 2 inputs"),
    ],
)
def test_a_bad_tree_is_refused_with_its_line(tmp_path, cli, formula, definitions, line, message):
    status, output, errors = cli("analyze", tree(tmp_path, formula, *definitions))
    assert (status, output) == (2, "")
    assert f"t.xml:{line}:" in errors
    assert message in errors
