import re
import shlex
import shutil
from math import expm1
from typing import NamedTuple

import quantum
from tests.conftest import ROOT, close, sets
from tests.reference.chains import reach_quickly

DESIGN = ROOT / "samples/boiler/boiler.uml"
SAFETY_FILE = DESIGN.with_suffix(".safety.toml")
YEAR = 8760
RATES = {"scaled": 2e-7, "valveOpens": 2e-8, "hangs": 5e-6, "wireBreaks": 1e-6}
CUT_SETS = sets(
    [["Boiler.probe.scaled"], ["Boiler.burner.valveOpens"], ["Boiler.controller.hangs", "Boiler.probe.wireBreaks"]]
)


class Boiler(NamedTuple):
    """The horn changes nothing, so it is left out."""

    is_low: bool = False
    is_uncovered: bool = False
    is_firing: bool = False
    controller: str = "Idle"
    failed: frozenset = frozenset()

    def controlled(self, source, target):
        if "hangs" in self.failed or self.controller != source:
            return self
        return self._replace(
            controller=target, is_firing=target == "Heating" or (self.is_firing and source != "Heating")
        )

    def drained(self):
        if "scaled" in self.failed or self.is_uncovered:
            return self._replace(is_low=True)
        tripped = self._replace(
            is_low=True, is_uncovered=True, is_firing=self.is_firing and "wireBreaks" in self.failed
        )
        return tripped.controlled("Idle", "Lockout").controlled("Heating", "Lockout")

    def steps(self):
        yield 1 / 3, self if self.is_low else self.controlled("Idle", "Heating")
        yield 1, self.controlled("Heating", "Idle")
        yield 2 / YEAR, self.drained()
        yield 1 / 8, self._replace(is_low=False, is_uncovered=False).controlled("Lockout", "Idle")
        for name in sorted(RATES.keys() - self.failed):
            yield (
                RATES[name],
                self._replace(failed=self.failed | {name}, is_firing=self.is_firing or name == "valveOpens"),
            )


def probability_by_hand():
    rates, states = {}, [Boiler()]
    for state in states:
        for rate, successor in state.steps():
            target = "dry firing" if successor.is_low and successor.is_firing else successor
            if target not in (*states, "dry firing"):
                states.append(target)
            if target != state:
                rates[state, target] = rates.get((state, target), 0) + rate
    return reach_quickly({Boiler(): 1}, rates, {"dry firing"}, YEAR)


def test_the_design_knows_nothing_of_the_profile():
    assert not re.search("quantum|QUM|profile", DESIGN.read_text("utf-8"), re.IGNORECASE)


def test_the_boiler_agrees_with_a_chain_written_by_hand():
    (hazard,) = quantum.analyze(SAFETY_FILE).hazards
    assert hazard.probability == close(probability_by_hand(), 1e-7)
    assert (sets(hazard.cut_sets), hazard.verdict, hazard.depends_on) == (CUT_SETS, "met", ())


def test_with_no_bindings_the_cut_sets_are_the_same_and_their_bound_lies_above(tmp_path):
    unbound = shutil.copytree(DESIGN.parent, tmp_path / "boiler") / SAFETY_FILE.name
    unbound.write_text(SAFETY_FILE.read_text("utf-8").partition("[events]")[0], "utf-8")
    (hazard,) = quantum.analyze(unbound).hazards
    scaled, opens, hangs, breaks = (-expm1(-rate * YEAR) for rate in RATES.values())
    assert hazard.probability == close(1 - (1 - scaled) * (1 - opens) * (1 - hangs * breaks))
    assert hazard.probability > probability_by_hand()
    assert (sets(hazard.cut_sets), hazard.verdict) == (CUT_SETS, "undecided")
    needed = {"heatDemand", "demandMet", "waterLow", "waterRestored", "readLevel() > MIN_LEVEL"}
    assert {item.name for item in hazard.depends_on} == needed


def test_emf_accepts_the_design_and_its_copy(emf_check, tmp_path):
    quantum.analyze(SAFETY_FILE, out=tmp_path)
    assert re.findall(r"Interactions=(\d+)", emf_check(DESIGN, tmp_path / DESIGN.name)) == ["0", "1"]


def edited(text, addition):
    """A safety file after the reader has deleted its suggested failures, and typed in a block of the tutorial."""
    text = re.sub(r'\[failures\."[\w.]+\.stops"\]\n.*\n', "", text)
    for paragraph in addition.strip().split("\n\n"):
        header = paragraph.partition("\n")[0]
        if not header.startswith("["):
            text = re.sub(r"(?m)^model = .*", rf"\g<0>\n{paragraph}", text)
        elif f"\n{header}\n" in text:
            text = text.replace(f"\n{header}\n", f"\n{paragraph}\n")
        else:
            text = text.replace("\n[events]\n", f"\n{paragraph}\n\n[events]\n")
    return text


def test_a_reader_who_follows_the_tutorial_sees_what_it_shows(tmp_path, monkeypatch, cli):
    """`test_docs` runs only the `console` blocks. The others need the reader's edits, or give warnings."""
    design = shutil.copytree(DESIGN.parent, tmp_path / "samples/boiler") / DESIGN.name
    safety_file, statuses = tmp_path / "work" / SAFETY_FILE.name, []
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs/existing-design.md").read_text("utf-8")
    for old, new, language, block in re.findall(
        r"(?s)renames the state `(\w+)` to `(\w+)`|```([\w-]+)\n(.*?)```", page
    ):
        if old:
            design.write_text(design.read_text("utf-8").replace(f'name="{old}"', f'name="{new}"'), "utf-8")
        elif language == "toml":
            safety_file.write_text(edited(safety_file.read_text("utf-8"), block), "utf-8")
        else:
            command, *shown = block.splitlines()
            status, output, errors = cli(*shlex.split(command.removeprefix("$ quantum ")))
            printed = re.sub(r"\.toml:\d+:", ".toml:...:", output + errors).replace("\\", "/").splitlines()
            assert [line for line in shown if line not in printed] == [], output + errors
            statuses.append(status)
    assert statuses == [0, 0, 0, 1, 0, 0, 2]
    assert f"probability {probability_by_hand():.6e} within" in page


def test_init_copies_the_sample_with_its_safety_file(tmp_path):
    started = quantum.init(tmp_path, sample="boiler")
    assert started.name == "boiler.safety.toml"
    assert not quantum.validate(started).errors


def test_a_diagram_shows_what_each_failure_does(tmp_path):
    quantum.analyze(quantum.init(tmp_path, sample="boiler"), out=tmp_path / "out")
    diagram = (tmp_path / "out" / "dry_firing.sequence.puml").read_text("utf-8")
    assert diagram.count("omits trip") == diagram.count("ignores waterLow") == 2
