import csv
import json
import math

import mpmath
import pytest

import quantum
from tests.conftest import ROOT, SHARED, close
from tests.support.models import failing
from tests.support.random_prism import random_prism
from tools.builder import Model

TABLE = SHARED / "corpus/prism/expected.tsv"
ROWS = list(csv.DictReader(TABLE.read_text().splitlines(), delimiter="\t")) if TABLE.exists() else [None]
PAIR = """ctmc
module m
  x : [0..1];
  [fail] x=0 -> 2 : (x'=1);
  [mend] x=1 -> 3 : (x'=0);
endmodule
label "down" = x=1;
rewards "down" x=1 : 1; endrewards
rewards "failures" [fail] true : 1; endrewards
"""
FORK = """ctmc
module m
  x : [0..4];
  [] x=0 -> 1 : (x'=1) + 1e-25 : (x'=3);
  [] x=1 -> 1 : (x'=2);
  [] x=2 -> 4 : (x'=1);
  [] x=3 -> 1e-5 : (x'=4);
  [] x=4 -> 1 : (x'=3);
endmodule
rewards x=0 : 2; endrewards
"""
COIN = """dtmc
module m x : [0..1]; [] x=0 -> 1e-12 : (x'=1) + 1-1e-12 : true; [] x=1 -> true; endmodule
rewards x=1 : 1; endrewards
"""


def value(path, text, **options):
    checked = quantum.check(path, text, **options)
    assert not checked.warnings
    return checked.results[0].value


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row and f"{row['model']} {row['constants']} {row['property']}")
def test_a_published_value(shared, row):
    constants = dict(pair.split("=") for pair in row["constants"].split(",") if pair)
    checked = quantum.check(shared / "corpus/prism" / row["model"], row["property"], parameters=constants)
    assert checked.states == int(row["states"])
    assert checked.results[0].value == (True if row["value"] == "true" else close(row["value"], 1e-7))


COMMON = [
    'P{} [ "safe" U "goal" ]',
    'P{} [ F<=3 "goal" ]',
    'P{} [ G "safe" ]',
    'P{} [ X "safe" ]',
    'R{{"mixed"}}{} [ F "goal" ]',
]
COMMON += ['R{{"mixed"}}{} [ C<=4 ]', 'R{{"state"}}{} [ I=3 ]', 'P{} [ F P>0.3001 [ F<=2 "goal" ] & "safe" ]']
CHAINS = ['S=? [ "safe" ]', 'R{"mixed"}=? [ S ]', 'P=? [ "safe" U[1,3] "goal" ]']


@pytest.mark.parametrize("kind", ["ctmc", "dtmc", "mdp"])
def test_random_networks_agree_with_storm(kind, prism, storm):
    asked = [text.format(how) for text in COMMON for how in (["min=?", "max=?"] if kind == "mdp" else ["=?"])]
    asked += {"ctmc": [*CHAINS, 'P=? [ "safe" U>=0.5 "goal" ]'], "dtmc": CHAINS, "mdp": []}[kind]
    telling = 0
    for seed in range(30):
        path = prism(random_prism(seed, kind))
        checked = quantum.check(path, asked)
        states, expected = storm(path, asked)
        assert checked.states == states, seed
        is_stuck = quantum.check(path, 'filter(exists, "deadlock")').results[0].value
        for result, theirs in zip(checked.results, expected, strict=True):
            if is_stuck and result.property.startswith("R"):
                continue  # unlike PRISM, Storm gives no state reward in a deadlock
            assert result.value == pytest.approx(theirs, rel=2e-4, abs=1e-5), (seed, result.property)
            telling += theirs not in (0, 1, math.inf)
    assert telling > 3 * len(asked)


@pytest.mark.parametrize(
    ("model", "text", "expected"),
    [
        (PAIR, 'P=? [ F<=0 "down" ]', 0),
        (PAIR, 'P=? [ F<=0 !"down" ]', 1),
        (PAIR, 'P=? [ F<=1e-31 "down" ]', 2e-31),
        (PAIR, 'P=? [ F=0.3 "down" ]', 0.4 * -math.expm1(-1.5)),
        (PAIR, 'P=? [ !"down" U>=30 "down" ]', math.exp(-60)),
        (PAIR, 'P=? [ !"down" U[1,2] "down" ]', math.exp(-2) - math.exp(-4)),
        (PAIR, 'P=? [ G<=34 !"down" ]', math.exp(-68)),
        (PAIR, 'P=? [ G[1,2] "down" ]', 0.4 * -math.expm1(-5) * math.exp(-3)),
        (PAIR, 'P=? [ !"down" W<=1 false ]', math.exp(-2)),
        (PAIR, 'P=? [ false R<=1 !"down" ]', math.exp(-2)),
        (PAIR, 'P=? [ X[1,2] "down" ]', math.exp(-2) - math.exp(-4)),
        (PAIR, 'P=? [ (F<=1 "down") ]', -math.expm1(-2)),
        (PAIR, "R=? [ C<=1e-6 ]", 0.4 * (1e-6 + mpmath.expm1(-5 * mpmath.mpf(1e-6)) / 5)),
        (PAIR, "R=? [ C<=1e12 ]", 0.4e12),
        (PAIR, "R=? [ C<=0 ]", 0),
        (PAIR, "R=? [ I=0 ]", 0),
        (PAIR, "R=? [ C ]", math.inf),
        (PAIR, 'R{"failures"}=? [ S ]', 1.2),
        (PAIR, 'R{2}=? [ F "down" ]', 1),
        (PAIR, 'T=? [ F "down" ]', 0.5),
        (PAIR, '1 - S=? [ "down" ] / 2', 0.8),
        (PAIR, 'filter(avg, P=? [ F<=1 "down" ])', 1 - math.exp(-2) / 2),
        (PAIR, 'filter(count, P>=1 [ F<=1e3 "down" ])', 1),
        (PAIR, 'P=? [ F<=1 !"down" {"down"} ]', -math.expm1(-3)),
        (PAIR, 'filter(first, x+7, !"init")', 8),
        ("ctmc module m x : bool; endmodule rewards true : 2; endrewards", "R=? [ C<=3 ]", 6),
        (FORK, "S=? [ x=2 ]", 0.2),
        (FORK, "S=? [ x=4 ]", 1e-30 / (1 + 1e-5)),
        (FORK, "P=? [ G x!=1 ]", 1e-25),
        (FORK, "R=? [ F x=2 ]", math.inf),
        (FORK, "R=? [ C ]", 2),
        (COIN, "P=? [ F<=1000000000000 x=1 ]", -math.expm1(-1)),
        (COIN, "P=? [ G<=50000000000000 x=0 ]", math.exp(-50)),
        (COIN, "P=? [ F<3 x=1 ]", 2e-12),
        (COIN, "R=? [ C<=1000000 ]", 1e-12 * 1e6 * (1e6 - 1) / 2 * (1 - 1e-6 / 3)),
    ],
)
def test_a_closed_form(prism, model, text, expected):
    assert value(prism(model), text) == close(expected)


@pytest.mark.parametrize(
    ("model", "text", "expected"),
    [
        (PAIR, 'P>=1 [ F "down" ]', True),
        (PAIR, 'P>=1 [ F<=1e6 "down" ]', False),
        (PAIR, 'P>0 [ G<=1e6 !"down" ]', True),
        (PAIR, 'S<0.41 [ "down" ] & S>0.39 [ "down" ]', True),
        (FORK, "P>=1 [ F x=1 ]", False),
        (FORK, "P>0 [ F x=3 ] => P<1 [ G x<3 ]", True),
        (COIN, "P>=1 [ X x=0 ]", False),
    ],
)
def test_thresholds_of_zero_and_one_come_from_the_graph(prism, model, text, expected):
    assert value(prism(model), text) is expected


def test_a_threshold_within_the_bounds_is_undecided_also_when_nested(prism):
    checked = quantum.check(prism(PAIR), ['S<=0.4 [ "down" ]', 'P=? [ F S<=0.4 [ "down" ] ]'])
    assert checked.results[0].value is None
    assert checked.results[1].bounds == (0, 1)
    assert [warning.message[:9] for warning in checked.warnings] == ["undecided", "the value"]


def haddad_monmege(extra):
    return f"""mdp module m x : [0..120] init 60;
    [] x=60 -> 0.7 : (x'=59) + 0.3 : (x'=61); {extra}
    [] x>0 & x<60 -> 0.5 : (x'=x-1) + 0.5 : (x'=60); [] x>60 & x<120 -> 0.5 : (x'=x+1) + 0.5 : (x'=60);
    [] x=0 | x=120 -> true; endmodule"""


def test_an_iteration_that_does_not_converge_is_an_error(prism, monkeypatch):
    monkeypatch.setattr("quantum.engine.numerics.optimum.MAX_SWEEPS", 10_000)
    assert value(prism(haddad_monmege("")), "Pmax=? [ F x=0 ]") == close(0.7)
    with pytest.raises(quantum.ModelError, match="did not converge"):
        quantum.check(prism(haddad_monmege("[] x=60 -> 0.8 : (x'=59) + 0.2 : (x'=61);")), "Pmax=? [ F x=0 ]")


def test_several_initial_states_need_a_filter(prism):
    path = prism(PAIR + "init true endinit")
    assert value(path, 'filter(min, P=? [ F<=1 "down" ], "init")') == close(-math.expm1(-2))
    assert value(path, 'P>0.9 [ F<=1 "down" ]') is False
    with pytest.raises(quantum.ModelError, match="2 initial states"):
        quantum.check(path, 'P=? [ F<=1 "down" ]')


def test_a_file_of_properties_with_its_own_constants(prism, tmp_path, cli):
    (tmp_path / "p.csl").write_text('const double t; label "up" = x=0;\n// note\n"a": P=? [ G<=t "up" ]\nR=? [ C ];')
    status, output, _ = cli("check", prism(PAIR), "--properties", tmp_path / "p.csl", "--set", "t=2", "--json")
    first, second = json.loads(output)["results"]
    assert (status, first["name"], first["property"]) == (0, "a", 'P=? [ G<=t "up" ]')
    assert (first["value"], float(second["value"])) == (close(math.exp(-4)), math.inf)


def test_properties_of_a_uml_model_use_its_own_names(tmp_path):
    model = Model()
    failing(model, "P", 2, repair=3)
    model.parameter("limit", 0.5)
    model.hazard("the worst", "failed(P)")
    conditions = ['"the worst"', '"the_worst"', '"P_failed"', "failed(P)", "in(P.Broken)", "P_state=P_Broken"]
    asked = [f"P=? [ F<=limit {condition} ]" for condition in conditions]
    checked = quantum.check(model.save(tmp_path / "m.uml"), [*asked, 'R{"the worst"}=? [ S ]'])
    assert [result.value for result in checked.results] == [*[close(-math.expm1(-1))] * 6, close(0.4)]


def test_a_random_start_is_averaged_over(tmp_path):
    model = Model()
    machine = model.component("A").normal()
    machine.pseudostate("draw", "choice")
    machine.initial("draw")
    machine.transition("draw", "Bad", probability=0.25)
    machine.transition("draw", "Good", probability=0.75)
    path = model.save(tmp_path / "m.uml")
    assert value(path, "P=? [ F in(A.Bad) ]") == close(0.25)
    with pytest.raises(quantum.ModelError, match="starts at random"):
        quantum.export(path, tmp_path / "out")


def test_measures_need_no_formula(analyze):
    model = Model()
    failing(model, "A", 1e-9, repair=2)
    failing(model, "B", 3e-9, repair=5)
    found = {
        (measure.subject, measure.name): measure.value
        for measure in analyze(model, "h=failed(A) && failed(B)", measures=True).measures
    }
    down = 1e-9 / (2 + 1e-9) * 3e-9 / (5 + 3e-9)
    assert (found["h", "unavailability"], found["h", "availability"]) == (close(down), close(1))
    assert (found["h", "frequency"], found["h", "mean_time"]) == (close(7 * down), close(1 / (7 * down), 1e-8))
    settling = 1 / 7 - (1 - math.exp(-20)) / 2 - 1 / 5
    assert found["h", "mission_unavailability"] == close(down * (1 + settling / 10), 1e-8)
    assert found["A_failed", "probability"] == close(-math.expm1(-1e-8))
    assert found["any_failed", "probability"] == close(-math.expm1(-4e-8))


def test_the_summaries_show_values_and_measures(cli, tmp_path):
    airbag = ROOT / "samples/airbag/airbag.uml"
    assert "  0.5  (elimination)" in cli("check", airbag, "--property", "S=? [ in(FET.StuckHigh) ]")[1]
    assert "infinite, as it may never happen" in cli("analyze", airbag, "--measures", "--out", tmp_path)[1]
    assert "long-run availability" in (tmp_path / "report.html").read_text()
    stored = json.loads((tmp_path / "results.json").read_text())["measures"]
    assert [measure["value"] for measure in stored if measure["name"] == "mean_time"] == ["Infinity"]
