import copy
import csv
from itertools import product
from math import exp, expm1

import openpyxl
import pytest

import quantum
from tests.conftest import ROOT, close
from tests.reference.chains import reach, reach_quickly
from tests.reference.interpreter import IllFormedError, Interpreter, OrderMattersError
from tests.support.models import END, START, failing
from tests.support.random_systems import as_model, random_system
from tools.builder import Model
from tools.large_models import redundant_pairs, unequal_rates

VOTER = ROOT / "samples/two_of_three/two_of_three.uml"


def effects(results, hazard=0):
    return {mode.name: mode.effects[hazard] for mode in results.fmea}


def values(effect):
    return [figure and figure.value for figure in effect.figures.values()]


def test_two_of_three_has_closed_forms():
    a, b, c = (-expm1(-rate * 1000) for rate in (1e-5, 2e-5, 4e-5))
    found = effects(quantum.analyze(VOTER, fmea=True))["A.fail"]
    either, whole = b + c - b * c, a * b + a * c + b * c - 2 * a * b * c
    assert values(found) == [close(either), close(either), close(b * c)]
    assert found.sensitivity == close(0.01 * (1 - a) * (either - b * c) / whole, 2e-3)
    assert found.lowest_order == 2


def test_an_injected_failure_is_repaired_and_a_held_one_returns(analyze):
    model = Model()
    failing(model, "A", 0.01, repair=0.5)
    failing(model, "B", 0.02)
    failing(model, "C", 0.03)
    results = analyze(model, "both=failed(A) && failed(B)", "one=failed(C)", fmea=True)
    rates = {("", "A"): 0.01, ("A", ""): 0.5, ("", "B"): 0.02, ("A", "AB"): 0.02, ("B", "AB"): 0.01}
    assert values(effects(results)["A.fail"]) == [close(reach(rates, {"AB"}, 10, "A")), close(-expm1(-0.2)), 0]
    assert values(effects(results)["C.fail"]) == [close(results.hazards[0].probability)] * 3
    assert [(row.hazards, row.lowest_order) for row in results.fmea] == [(("both",), 2), (("both",), 2), (("one",), 1)]


def test_a_failure_is_injected_when_it_first_can_occur_and_hides_no_hazard(analyze):
    model = Model()
    machine = model.component("M").normal("New")
    machine.failure("New", "Worn", "wear", 0.1)
    machine.failure("Worn", "Dead", "die", 0.001)
    results = analyze(model, "dead=in(M.Dead)", "worn=in(M.Worn)", fmea=True)
    assert [effects(results, index)["M.die"].injected.value for index in (0, 1)] == [close(-expm1(-1))] * 2


@pytest.mark.parametrize("sound", [None, 0.7])
def test_a_removed_draw_leaves_its_rivals_as_they_are(analyze, sound):
    model = Model()
    machine = model.component("M").normal("Idle")
    machine.pseudostate("demand", "choice")
    machine.transition("Idle", "demand", rate=0.1)
    machine.failure("demand", "Stuck", "stick", probability=0.1)
    machine.failure("demand", "Leaky", "leak", probability=0.2)
    machine.transition("demand", "Idle", probability=sound, guard="" if sound else "else")
    results = analyze(model, "bad=in(M.Stuck) || in(M.Leaky)", fmea=True)
    found = effects(results)["M.stick"]
    assert values(found) == [close(-expm1(-1)), close(-expm1(-1)), close(-expm1(-0.2))]
    assert found.sensitivity == close(0.1 * exp(-0.3) / -expm1(-0.3), 3e-3)


def test_synchronous_modes(analyze):
    model = Model(semantics="synchronous", step=1)
    component = model.component("M")
    component.mode("glitch", rate=0.1, persistence="transient")
    component.mode("wear", rate=0.02)
    found = effects(analyze(model, "bad=M.glitch && M.wear", fmea=True))
    assert values(found["M.glitch"]) == [close(1 - 0.98**10), close(1 - 0.98**10), 0]
    assert found["M.wear"].injected.value == close(1 - 0.9**10)


def test_with_a_free_choice_the_figures_are_the_worst_case(analyze, tmp_path):
    model = Model(semantics="synchronous", step=1)
    machine = model.component("M").normal("Start")
    for way, rate in (("Left", 0.1), ("Right", 0.02)):
        machine.transition("Start", way)
        machine.failure(way, "Down", way.lower(), rate)
    found = effects(analyze(model, "down=in(M.Down)", out=tmp_path / "out"))
    assert values(found["M.left"]) == [close(1), close(1), close(1 - 0.98**9)]
    assert found["M.right"].removed.value == close(1 - 0.9**9)
    assert "worst case" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_what_cannot_be_changed_is_named(analyze, prism):
    model = Model()
    model.component("M").pattern().transition(START, "Old", "age", on="after(20)", stereotype="Failure")
    found = effects(analyze(model, "M", phases=3, fmea=True))["M.age"]
    assert (values(found), found.note) == ([None] * 3, "it has no rate or probability of its own to change")
    assert effects(analyze(model, "M", fmea=True))["M.age"].injected.value == close(1)
    text = 'dtmc module m x: [0..1]; [fail] x=0 -> 0.5: (x\'=1) + 0.5: true; endmodule label "down" = x=1;'
    assert "no rate or probability" in effects(quantum.analyze(prism(text), time=3, fmea=True))["fail"].note

    model = Model()
    component = model.component("M")
    component.attribute("hit")
    component.normal("Working")
    component.pattern().failure(START, END, "glitch", 0.1, effect="hit = true;")
    failing(model, "N", 0.1)
    found = effects(analyze(model, "bad=M.hit && failed(N)", fmea=True))["M.glitch"]
    assert (values(found), found.note) == ([close(-expm1(-1)), None, 0], "it does not last, so it cannot be held")


@pytest.mark.parametrize(("lowest", "start"), [(1, ""), (0, "init n=1 endinit")])
def test_a_prism_action_is_injected_once(prism, lowest, start):
    text = f'ctmc module m n: [{lowest}..4]; [fail] n<4 -> 0.1: (n\'=n+1); endmodule {start} label "down" = n=4;'
    found = effects(quantum.analyze(prism(text), time=10, fmea=True))["fail"]
    assert values(found) == [close(1 - 2 * exp(-1)), close(1), 0]


def test_several_ways_into_one_failure_share_the_injection(prism):
    commands = "[fail] x=0 -> 1e-9: (x'=1) + 3e-9: (x'=2); [fail] x=3 -> 1: (x'=1);"
    text = f'ctmc module m x: [0..3]; {commands} endmodule label "down" = x=1;'
    assert effects(quantum.analyze(prism(text), time=1, fmea=True))["fail"].injected.value == close(0.25)


def test_random_systems_agree_with_a_naive_interpreter_given_other_rates(analyze):
    def naive(system, rate):
        system = copy.deepcopy(system)
        next(step for step in system.parts[0].steps if step.name == "fail0").rate = rate
        found = Interpreter(system)
        return reach_quickly(found.initial, found.rates, found.hazards, 4)

    compared = 0
    for seed in range(70):
        system = random_system(seed)
        try:
            Interpreter(system)
            expected = [] if system.parts[0].spares else [naive(system, rate) for rate in (1e8, 1e-30)]
        except (OverflowError, IllFormedError, OrderMattersError):
            continue
        if expected:
            found = effects(analyze(as_model(system), time=4, paths=0, fmea=True))["A.fail0"]
            assert values(found)[1:] == pytest.approx(expected, abs=1e-6), seed
            compared += 0 < expected[1] != expected[0]
    assert compared >= 10


def test_a_given_tree_against_its_truth_table(tmp_path):
    chances = {"a": 0.1, "b": 0.2, "c": 0.3, "d": 0.4, "unused": 0.5}
    events = "".join(
        f'<define-basic-event name="{n}"><float value="{p}"/></define-basic-event>' for n, p in chances.items()
    )
    a, b, c, d = (f'<event name="{name}"/>' for name in "abcd")
    gate = f'<define-gate name="top"><or><and>{b}{c}{d}</and><and>{a}{b}</and><and>{a}{b}{c}</and></or></define-gate>'
    (tmp_path / "t.xml").write_text(f"<opsa-mef>{gate}{events}</opsa-mef>")

    def top(**changed):
        p = [(chances | changed)[name] for name in "abcd"]
        rows = (row for row in product((0, 1), repeat=4) if row[1] and (row[0] or (row[2] and row[3])))
        return sum(
            (p[0] if a else 1 - p[0]) * p[1] * (p[2] if c else 1 - p[2]) * (p[3] if d else 1 - p[3])
            for a, _, c, d in rows
        )

    found = effects(quantum.analyze(tmp_path / "t.xml", fmea=True))
    assert {name: row.lowest_order for name, row in found.items()} == {"a": 2, "b": 2, "c": 3, "d": 3, "unused": None}
    for name, row in found.items():
        assert values(row) == [close(top(**{name: 1})), close(top(**{name: 1})), close(top(**{name: 0}))]


def test_independent_parts_are_exact_in_a_large_model(analyze, tmp_path):
    rates = unequal_rates(12, 1e-3)
    results = analyze(redundant_pairs(rates), max_states=2000, time=100, out=tmp_path / "out")
    assert results.hazards[0].exploration
    survival = 1
    for failure, repair in rates[1:]:
        survival *= 1 - reach({(0, 1): 2 * failure, (1, 0): repair, (1, 2): failure}, {2}, 100)
    assert values(effects(results)["L0.fail"])[1:] == [close(1 - survival * exp(-0.1)), close(1 - survival)]


def test_what_the_budget_cannot_pay_for_is_labelled(analyze, tmp_path, monkeypatch):
    model = redundant_pairs(unequal_rates(7, 1e-3), coupled=True)
    exact = effects(analyze(model, time=100, fmea=True))
    monkeypatch.setattr("quantum.jobs.fmea.BUDGET", 0.3)
    rough = effects(analyze(model, time=100, max_states=3000, precision=0.1, out=tmp_path / "out"))
    rows = {row["Failure mode"]: row for row in csv.DictReader((tmp_path / "out/fmea.csv").read_text().splitlines())}
    assert 0 < sum(row.injected is not None for row in rough.values()) < len(rough)
    for name, row in rough.items():
        assert row.removed.bounds is None
        assert row.removed.value == close(exact[name].removed.value, 0.2)
        assert "estimated" in rows[name]["down: remarks"]
        if row.injected:
            assert row.injected.bounds[0] <= exact[name].injected.value <= row.injected.bounds[1]
        else:
            assert "--fmea" in rows[name]["down: remarks"]
    assert "with no error bound" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_in_full_a_model_that_is_solved_in_part_gets_every_figure(analyze):
    model = redundant_pairs([(1e-3, 0.1)] * 3 + [(2e-3, 0.1)], coupled=True)
    exact = effects(analyze(model, time=50, fmea=True))
    for name, row in effects(analyze(model, time=50, fmea=True, max_states=150)).items():
        assert values(row) == pytest.approx(values(exact[name]), rel=2e-3)
        assert row.sensitivity == pytest.approx(exact[name].sensitivity, abs=0.02)


def test_the_workbook_the_csv_and_the_terminal_agree(cli, tmp_path):
    status, output, _ = cli("analyze", VOTER, "--fmea", "--out", tmp_path)
    sheet = [[cell.value for cell in row] for row in openpyxl.load_workbook(tmp_path / "fmea.xlsx")["FMEA"]]
    table = list(csv.reader((tmp_path / "fmea.csv").read_text().splitlines()))
    assert [
        [cell if isinstance(cell, str) else float(text or 0) or None for cell, text in zip(*both, strict=True)]
        for both in zip(sheet, table, strict=True)
    ] == sheet
    assert table[0] == sheet[0]
    row = dict(zip(*sheet[:2], strict=True))
    assert (status, row["Failure mode"], row["Hazards"], row["Lowest order"]) == (0, "A.fail", "system_down", 2)
    assert row["system_down: injected"] == close(-expm1(-0.06))
    assert f"{-expm1(-0.06):.3e}" in output


def test_a_qualitative_table_has_orders_and_no_numbers():
    (mode, *_) = quantum.analyze(VOTER, qualitative=True, fmea=True).fmea
    assert (mode.lowest_order, mode.rates, values(mode.effects[0])) == (2, (), [None] * 3)
