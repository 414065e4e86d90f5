"""PRISM's names for the things of a model that was written in another language."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping

from quantum.expressions.tree import Expression, Variable
from quantum.network.model import Reward
from quantum.network.symmetry import owner_of
from quantum.network.translation import Translation
from quantum.prism_language.names import BOOL, INT, Names, Typed, constant
from quantum.prism_language.properties import TIME, Vocabulary
from quantum.prism_language.text import is_flag

_RESERVED = """
    A bool C ceil clock const ctmc ctmdp deadlock double dtmc E endinit endinvariant endmodule endobservables endplayer
    endrewards endsystem F false filter floor formula func G global I init int invariant label log LRA ma max mdp min
    mission_time mod module multi nondeterministic observable observables of P player Pmax Pmin pomdp popta pow prob
    probabilistic pta R rate rewards Rmax Rmin round S smg stochastic system T true U W X
    maxmax maxmin minmax minmin Pmaxmax Pmaxmin Pminmax Pminmin Rmaxmax Rmaxmin Rminmax Rminmin
"""


class Namer:
    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = {*_RESERVED.split(), *taken}

    def new(self, text: str) -> str:
        letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
        stem = re.sub(r"\W+", "_", letters).strip("_") or "unnamed"
        if stem[0].isdigit():
            stem = f"_{stem}"
        name = stem
        count = 1
        while name in self._taken:
            count += 1
            name = f"{stem}_{count}"
        self._taken.add(name)
        return name


class Identifiers:
    def __init__(self, translation: Translation) -> None:
        self._translation, self.namer = translation, Namer()
        self.parameters = {self.namer.new(name): value for name, value in translation.parameters.items()}
        self.owners = {
            variable: owner_of(variable, translation.components)
            for variable in translation.network.variables
            if not variable.transient
        }
        self.variables = {variable: self.namer.new(variable.name) for variable in self.owners}
        self.values: dict[tuple[Variable, int], str] = {
            (variable, value): self.namer.new(f"{variable.name.removesuffix('.state')}_{name}")
            for variable in self.variables
            if not is_flag(variable)
            for value, name in enumerate(variable.value_names, variable.lower)
        }
        declared = {hazard.name: hazard.condition for hazard in translation.hazards}
        self.conditions: Mapping[str, Expression] = declared | dict(translation.generated) | declared
        labels = Namer(["time"])
        self.labels = {name: labels.new(name) for name in self.conditions}

    def vocabulary(self) -> Vocabulary:
        """Properties can use the names of the export as well as the model's own."""
        names = Names({})
        names.known |= {name: constant(value) for name, value in self.parameters.items()}
        names.known |= {
            name: Typed(variable, BOOL if is_flag(variable) else INT) for variable, name in self.variables.items()
        }
        names.known |= {name: constant(value) for (_, value), name in self.values.items()}
        names.labels = {label: self.conditions[name] for name, label in self.labels.items()} | dict(self.conditions)
        rewards = {"time": TIME} | {
            name: (Reward(condition, TIME[0].value),) for name, condition in names.labels.items()
        }
        return Vocabulary(self._translation.network.kind, names, list(rewards.items()), self._translation.native)
