"""Phrases that only the report has."""

from __future__ import annotations

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from quantum.outputs.openness import assumed_words
from quantum.outputs.wording import counted, discretisation_words
from quantum.results.hazards import HazardResult, Results

CHIEF = 3


def outward(bounds: tuple[float, float]) -> list[str]:
    """The bounds as text, rounded so that they still enclose the value."""
    rounded = (
        Context(9, way).create_decimal(end) for end, way in zip(bounds, (ROUND_FLOOR, ROUND_CEILING), strict=True)
    )
    return [_bound_words(end) for end in rounded]


def _bound_words(bound: Decimal) -> str:
    if bound.is_nan():
        return ""
    return f"{float(bound):.8e}" if bound else "0"


def chief(count: int, noun: str, hazard: HazardResult) -> str:
    """What leads into a list of the first few."""
    first = "smallest" if hazard.is_qualitative else "chief"
    lead = f". The {first} ones are" if count > CHIEF else ""
    return f"It has {counted(count, noun)}{lead}:"


def basis(results: Results) -> str:
    if results.kind == "fault tree":
        return "The given tree was turned into a binary decision diagram, which gives its probability with no cut-off."
    if any(hazard.depends_on for hazard in results.hazards):
        return (
            "The design leaves things to its surroundings, so its runs were followed under every behaviour of those, "
            f"in a graph of up to {counted(results.states, 'state')}. A hazard's causes are the minimal sets of "
            "failures with which some run reaches it. While it depends on open items, its probability is bounded "
            "by that of all failures of some cut set occurring within the mission time. A failure on demand, or one "
            "with no rate yet, counts as certain."
        )
    kind = {"ctmc": "continuous-time Markov chain", "dtmc": "discrete-time Markov chain"}.get(results.kind)
    part = ", of which the explored part has" if any(hazard.exploration for hazard in results.hazards) else " of"
    return (
        f"The model was turned into a {kind or 'Markov decision process'}{part} "
        f"{counted(results.states, 'state')} and {counted(results.transitions, 'transition')}. "
        "A hazard's probability is that of reaching it at least once within the mission time. Its causes are the "
        f"minimal sets of {'timed steps' if results.events == 'all' else 'failures'} with which it is reached."
    )


def assumptions_of(results: Results) -> list[str]:
    general = {
        "ctmc": "Every delay is exponentially distributed, so rates do not change with age.",
        "dtmc": "Time passes in equal steps, and every draw is independent of the others.",
        "mdp": "Time passes in equal steps, and each free choice is made so that the hazard is most probable.",
    }
    shared = ["Failures depend on each other only where the model says so."] if results.kind in general else []
    specific = [
        *results.assumptions,
        *assumed_words(results.assumed, most=200),
        *map(discretisation_words, results.discretisation),
    ]
    return [*filter(None, [general.get(results.kind)]), *shared, *specific]
