import codecs
import json
import math

import pytest

import quantum
from tests.conftest import close, sets
from tests.support.random_prism import random_prism

PUMPS = """ctmc // pumps, in °C
const double lambda = 0.01;
formula idle = !a;
module A a : bool; [failA] idle -> lambda : (a'=true); endmodule
module B = A [ a=b, failA=failB ] endmodule
module C c : bool; [failC] a & !c -> 0.5 : (c'=true); endmodule
label "both" = a & b;
label "late" = c;
"""


def module(body, kind="ctmc", more=""):
    return f"{kind}\nmodule m\nx : [0..2];\n{body}\nendmodule\n{more}"


def test_a_hand_written_model_gives_fault_trees(prism, tmp_path, cli):
    status, output, _ = cli("analyze", prism(PUMPS), "--time", 10, "--out", tmp_path / "out", "--json")
    both, late = json.loads(output)["hazards"]
    assert (status, both["probability"]) == (0, close(math.expm1(-0.1) ** 2))
    assert (sets(both["cut_sets"]), late["causes"][0]["order"]) == (sets([["failA", "failB"]]), [["failA", "failC"]])
    assert "failB" in (tmp_path / "out/both.fault-tree.svg").read_text()
    assert "failC" in (tmp_path / "out/late.sequence.svg").read_text()
    assert "labels: both, late" in cli("inspect", prism(PUMPS))[1]
    assert cli("validate", prism(PUMPS))[0] == 0


@pytest.mark.parametrize("hazard", ["a", "a=true", "first=a", 'first="both" | a'])
def test_a_hazard_can_be_an_expression(prism, hazard):
    (found,) = quantum.analyze(prism(PUMPS), time="2*5", hazards=hazard, parameters={"lambda": 0.1}).hazards
    assert found.probability == close(-math.expm1(-1))


def test_commands_without_an_action_are_events_on_request(prism):
    path = prism(module("[] x=0 -> 1 : (x'=1);", more='label "h" = x=1;'))
    assert "try '--events all'" in quantum.analyze(path, time=1).warnings[0].message
    assert quantum.analyze(path, time=1, events="all").hazards[0].cut_sets == (("m.x'=1",),)


@pytest.mark.parametrize("steps", [0, 1, 2, 7, 10**9])
def test_a_chain_in_discrete_time_is_analysed_in_steps(prism, steps):
    rules = "[a] x=0 -> 1e-9 : (x'=1) + 1-1e-9 : true; [b] x=1 -> (x'=2);"
    (hazard,) = quantum.analyze(prism(module(rules, "dtmc")), time=steps, hazards="x=2").hazards
    expected = -math.expm1(max(0, steps - 1) * math.log1p(-1e-9))
    assert (hazard.probability, hazard.causes[0].path.probability) == (close(expected), close(expected))
    assert hazard.causes[0].order == (("a", "b"),)


def test_the_worst_choice_depends_on_the_steps_that_are_left(prism):
    rules = """mdp module m x : [0..3];
    [slow] x=0 -> 0.5 : (x'=1) + 0.5 : true; [on] x=1 -> (x'=2); [quick] x=0 -> 0.1 : (x'=3) + 0.9 : true; endmodule"""
    (hazard,) = quantum.analyze(prism(rules), time=3, hazards="x>=2").hazards
    assert (hazard.probability, hazard.best_case) == (close(0.75 + 0.025), close(1 - 0.9**2))
    assert {cause.events: cause.probability for cause in hazard.causes} == {
        ("slow", "on"): close(0.75),
        ("quick",): close(0.025),
    }


@pytest.mark.parametrize("kind", ["ctmc", "dtmc", "mdp"])
def test_the_hazards_of_random_networks_agree_with_storm(kind, prism, storm):
    for seed in range(25):
        path = prism(random_prism(seed, kind))
        (hazard,) = quantum.analyze(path, time=6, hazards="goal", paths=5).hazards
        asked = [f'P{how}=? [ F<=6 "goal" ]' for how in (["max", "min"] if kind == "mdp" else [""])]
        ours = [hazard.probability, hazard.best_case][: len(asked)]
        assert ours == pytest.approx(storm(path, asked)[1], rel=1e-6), seed
        assert sum(part.probability for part in hazard.causes + hazard.combinations) == pytest.approx(
            hazard.probability
        )
        assert all(trace.probability <= hazard.probability * (1 + 1e-9) for trace in hazard.paths), seed


@pytest.mark.parametrize(
    "data",
    [
        PUMPS.encode("utf-8-sig"),
        PUMPS.encode("utf-16"),
        codecs.BOM_UTF16_BE + PUMPS.encode("utf-16-be"),
        PUMPS.encode("cp1252"),
        PUMPS.replace("\n", "\r").encode(),
        PUMPS.replace("\n", "\r\n").replace(" ", "\xa0").encode(),
    ],
    ids=range(6),
)
def test_a_file_is_recognised_however_it_was_saved(tmp_path, data):
    (tmp_path / "pumps.txt").write_bytes(data)
    assert quantum.check(tmp_path / "pumps.txt", 'P=? [ F<=10 "both" ]').results[0].value == close(
        math.expm1(-0.1) ** 2
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1+2*3-4/8", 6.5), ("2-1-1", 0), ("-2^2", 4), ("mod(-1,3)", 2), ("round(2.5)+floor(-0.5)+ceil(0.2)", 3),
        ("log(8,2)", 3), ("func(max,1,2,3)", 3), ("false ? 1/0 : true ? 2 : 3", 2), ("!1=2 & true | false", True),
        ("false => false => false", True), ("true <=> 1<2", True), ("x<0.5 & x!=0.5 & -1<x", True),
    ],
)  # fmt: skip
def test_expressions(prism, text, expected):
    assert quantum.check(prism(module("")), text).results[0].value == pytest.approx(expected)


def test_an_update_reads_the_old_values(prism):
    path = prism("ctmc module m x : [0..1] init 1; y : [0..1]; [] true -> (x'=y) & (y'=x); endmodule")
    assert quantum.check(path, "P>=1 [ G x!=y ]").results[0].value is True


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (module("[] x=0 -> 1 : (x'=1)"), 5, "expected ';' or '+'"),
        (module("[] y=0 -> 1 : (x'=1);"), 4, "unknown name 'y'"),
        (module("[] x -> 1 : (x'=1);"), 4, "a condition is needed"),
        (module("[] true -> 1 : (x'=x/2);"), 4, "a whole number is needed"),
        (module("[] true -> 1 : (x'=x+1);"), 4, "x becomes 3, which is outside its range"),
        (module("[] true -> 1 : (x'=1) & (x'=2);"), 4, "assigned twice"),
        (module("[] true -> -1 : (x'=1);"), 4, "negative"),
        (module("[] true -> x-1 : (x'=1);"), 4, "negative"),
        (module("[] true -> 1/x : (x'=1);"), 4, "no finite value"),
        (module("[] true -> 0.5 : (x'=1) + 0.4 : true;", "dtmc"), 4, "add up to 0.9, not 1"),
        (module("[] true -> x/2 : (x'=1);", "mdp"), 4, "something other than 1"),
        (module("[] true -> [0.1,0.2] : true;", "dtmc"), 4, "interval probabilities"),
        (module("y : int;"), 4, "unbounded integer"),
        (module("y : clock;"), 4, "a clock is not supported"),
        (module("y : [2..1];"), 4, "is empty"),
        (module("y : [0..1] init 2;"), 4, "outside the range"),
        (module("x : bool;"), 4, "declared twice"),
        (module("y : [0..N];", more="const int N;"), 6, "--set N=VALUE"),
        (module("", more="const int N = 0.5;"), 6, "declare it as 'const double'"),
        (module("", more="formula f = g; formula g = f;"), 6, "defined by itself"),
        (module("", more="module n [] true -> (x'=1); endmodule"), 6, "belongs to the module 'm'"),
        (module("", more="module n = m [ a=b ] endmodule"), 3, "a new name of its own"),
        (module("", more="module n = k [ x=y ] endmodule"), 6, "no module 'k'"),
        (module("[a] true -> (g'=true);", more="global g : bool; module n [a] true -> true; endmodule"), 4, "global"),
        (module("", more="rewards [nothing] true : 1; endrewards"), 6, "no command has the action"),
        (module("", more="system m endsystem"), 6, "endsystem block is not supported"),
        (module("", "pta"), 1, "the model type pta is not supported"),
        (module(f"[] {'(' * 200}true{')' * 200} -> true;"), 4, "nested more than"),
        (module(f"[] x{'-1' * 3000}=0 -> true;"), 4, "nested more than"),
        (module("", more="".join(f"formula f{n} = f{n + 1}*x;" for n in range(3000))), 6, "nested more than"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_a_bad_model_is_refused_with_its_line(prism, cli, text, line, message):
    status, output, errors = cli("check", prism(text), "--property", "true")
    assert (status, output) == (2, "")
    assert f"model.prism:{line}:" in errors
    assert message in errors


@pytest.mark.parametrize(
    ("kind", "text", "message"),
    [
        ("ctmc", 'P=? [ F "nothing" ]', 'unknown label "nothing"'),
        ("ctmc", "P=? [ F x=1", "the text ends"),
        ("ctmc", "P=? [ F<=x x=1 ]", "must be constant"),
        ("ctmc", "P=? [ F[2,1] x=1 ]", "interval is empty"),
        ("ctmc", "P=? [ F<=-1 x=1 ]", "negative"),
        ("ctmc", "P>2 [ F x=1 ]", "above 1"),
        ("ctmc", "P=? [ F G x=1 ]", "LTL"),
        ("ctmc", "P=? [ x=0 U x=1 U x=2 ]", "LTL"),
        ("ctmc", "E [ F x=1 ]", "path quantifier"),
        ("ctmc", "R=? [ F x=1 ]", "no reward structure"),
        ("ctmc", "filter(print, x)", "the filter 'print' is not supported"),
        ("ctmc", "filter(state, x)", "is given 2 states"),
        ("ctmc", "P=? [ F x ]", "a condition is needed"),
        ("ctmc", "1/x", "no finite value"),
        ("ctmc", "", "no property"),
        ("dtmc", "P=? [ F<=0.5 x=1 ]", "no whole number of steps"),
        ("mdp", "P=? [ F x=1 ]", "Pmin=? or Pmax=?"),
        ("mdp", "S=? [ x=1 ]", "not supported on an MDP"),
    ],
)
def test_a_bad_property_is_refused_by_name(prism, cli, kind, text, message):
    status, output, errors = cli("check", prism(module("[] true -> (x'=1);", kind)), "--property", text)
    assert (status, output) == (2, "")
    assert "--property" in errors
    assert message in errors
