"""A new kind of model needs its `Source` and its place in the list, and nothing else."""

import math

import quantum
from quantum.expressions.tree import Constant, Variable, negation
from quantum.models import kinds
from quantum.models.source import Source
from quantum.network.model import Event, Hazard, Network, Role, Timed, put
from quantum.network.translation import Translation
from quantum.outputs.report.model import Understood
from tests.conftest import close


class OneRate(Source):
    """A file that holds the failure rate of one lamp."""

    SUFFIXES = (".rate",)

    @classmethod
    def recognised(cls, path):
        return cls(path, [path], "") if path.suffix in cls.SUFFIXES else None

    def translate(self, options, diagnostics):
        rate, is_dark = float(self.path.read_text()), Variable("dark", 0, 1, 0)
        failure = Event("Lamp.fail", Role.FAILURE, "Lamp", source="Lit", target="Dark", rate=rate)
        command = Timed(negation(is_dark), Constant(rate), (failure, *put(is_dark, 1)))
        return Translation(
            network=Network((is_dark,), (), (command,)), hazards=[Hazard("dark", is_dark)], time=10.0, has_time=True,
            time_unit="h", events="failures", components={"Lamp": ""}, parameters={},
        )  # fmt: skip

    def describe(self, out):
        return {"model": self.path.name, "tool": "a text editor", "model_type": "ctmc", "warnings": []}

    def understood(self, layouter):
        return Understood("One lamp")


def test_a_new_kind_works_in_the_commands(tmp_path, monkeypatch, cli):
    monkeypatch.setattr(kinds, "KINDS", (OneRate, *kinds.KINDS))
    (model := tmp_path / "lamp.rate").write_text("0.1")
    (hazard,) = quantum.analyze(model, out=tmp_path / "out").hazards
    assert (hazard.probability, hazard.cut_sets) == (close(-math.expm1(-1)), (("Lamp.fail",),))
    assert "One lamp" in (tmp_path / "out/report.html").read_text("utf-8")
    assert quantum.check(model, 'P=? [ F<=20 "dark" ]').results[0].value == close(-math.expm1(-2))
    assert [cli(command, model)[0] for command in ("inspect", "validate")] == [0, 0]
    assert cli("export", model, "--to", "prism", "--out", tmp_path / "prism")[0] == 0
