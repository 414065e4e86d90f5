"""What the jobs need of an Open-PSA tree in order to quantify it."""

from __future__ import annotations

import math
from dataclasses import dataclass

from quantum.models.openpsa.values import DEFAULT_TIME, UNIT, Numbers, is_random
from quantum.network.given_tree import GivenTree, TreeValues
from quantum.network.translation import Options


@dataclass(frozen=True)
class OpenPsaTree:
    structure: GivenTree
    time_unit: str = UNIT

    def values(self, options: Options) -> Numbers:
        return Numbers(self.structure, options)

    def assumptions(self, options: Options, values: TreeValues) -> tuple[str, ...]:
        tree, sentences = self.structure, ["The basic events are independent."]
        if not (math.isnan(values.time) or options.time or "missionTime" in tree.attributes):
            sentences.append(f"The mission time is {DEFAULT_TIME} h; --time changes it.")
        if any(is_random(definition.value) for definition in (*tree.parameters.values(), *tree.events.values())):
            sentences.append("A random deviate stands for its mean.")
        if any(house.value is None for house in tree.houses.values()):
            sentences.append("A house event with no value is false.")
        return tuple(sentences)

    def as_open_psa(self, options: Options) -> bytes:
        from quantum.models.openpsa.writer import with_values

        return with_values(self.structure, self.values(options), set(options.parameters))
