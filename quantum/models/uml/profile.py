"""The QuantUM profile. The reader, the translation and the shipped profile files all follow this table."""

from __future__ import annotations

import re
from dataclasses import dataclass

from quantum.errors import ModelError, suggestion
from quantum.models.uml.model import Annotation

NAME = "QuantUM"
NAMESPACE = "http:///schemas/QuantUM/1"


@dataclass(frozen=True, slots=True)
class Choices:
    """An enumeration. Its first literal is the default."""

    name: str
    literals: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Tag:
    name: str
    many: bool = False
    choices: Choices | None = None


@dataclass(frozen=True, slots=True)
class Stereotype:
    name: str
    purpose: str
    extends: tuple[str, ...] = ()
    tags: tuple[Tag, ...] = ()
    general: Stereotype | None = None

    @property
    def all_tags(self) -> tuple[Tag, ...]:
        return (self.general.all_tags if self.general else ()) + self.tags

    @property
    def metaclasses(self) -> tuple[str, ...]:
        return self.general.metaclasses if self.general else self.extends


def _tags(names: str) -> tuple[Tag, ...]:
    return tuple(Tag(name.rstrip("*"), many=name.endswith("*")) for name in names.split())


def _one_of(tag: str, enumeration: str, literals: str) -> tuple[Tag, ...]:
    return (Tag(tag, choices=Choices(enumeration, tuple(literals.split()))),)


_COMPONENT = Stereotype(
    "QUMComponent",
    "A building block of the system, with a normal behaviour and failure patterns.",
    ("Class", "Component", "Interface"),
    _tags("rates* normalBehavior failurePatterns*"),
)
_STOCHASTIC = Stereotype(
    "QUMStochasticTransition",
    "Taken after an exponential delay with this rate, or at once with this probability.",
    ("Transition",),
    _tags("name rate probability"),
)
_ABSTRACT = Stereotype(
    "QUMAbstractStochasticTransition",
    "Takes its rate from the entry of this name in the component's rates.",
    ("Transition",),
    _tags("name"),
)
_RULE = _tags("activatorName targetTransitionName rate")

STEREOTYPES = {
    stereotype.name: stereotype
    for stereotype in (
        _COMPONENT,
        Stereotype("QUMAttributeRange", "The values of an integer attribute.", ("Property",), _tags("lower upper")),
        _STOCHASTIC,
        Stereotype("QUMFailureTransition", "A failure, and so a basic event.", general=_STOCHASTIC),
        Stereotype("QUMRepairTransition", "A repair. It waits for the repair unit, if any.", general=_STOCHASTIC),
        _ABSTRACT,
        Stereotype("QUMAbstractFailureTransition", "A failure whose rate the component gives.", general=_ABSTRACT),
        Stereotype(
            "QUMAbstractRepairTransition", "A repair whose rate the repair unit or component gives.", general=_ABSTRACT
        ),
        Stereotype(
            "QUMFailurePropagation",
            "A failure of the source makes the target fail.",
            ("Association", "Dependency"),
            _RULE + _tags("rules*"),
        ),
        Stereotype("QUMPropagationRule", "One more rule of a propagation.", ("Association", "Dependency"), _RULE),
        Stereotype(
            "QUMSpare",
            "The target's units stand by for the source.",
            ("Association",),
            _tags("activationRate dormancy"),
        ),
        Stereotype(
            "QUMRepairUnit",
            "A component that repairs others.",
            tags=_one_of("strategy", "QUMRepairStrategy", "Dedicated FCFS Priority") + _tags("crews"),
            general=_COMPONENT,
        ),
        Stereotype(
            "QUMRepairAssociation",
            "Joins a repair unit to a component that it serves.",
            ("Association",),
            _tags("repairRate priority"),
        ),
        Stereotype(
            "QUMStateConfiguration",
            "States with the same name form a hazard.",
            ("State",),
            _tags("name*") + _one_of("operator", "QUMOperator", "OR AND") + _tags("maxProbability cost"),
        ),
        Stereotype("QUMHazard", "A hazard given as an expression.", ("Constraint",), _tags("maxProbability cost")),
        Stereotype("QUMParameter", "A named constant. Its value is the default.", ("Property",), _tags("lower upper")),
        Stereotype(
            "QUMFailureMode",
            "A Boolean attribute that becomes true by failing.",
            ("Property",),
            _tags("rate probability demand repairRate")
            + _one_of("persistence", "QUMPersistence", "persistent transient"),
        ),
        Stereotype(
            "QUMAnalysis",
            "Settings of the analysis.",
            ("Model", "Package"),
            _tags("missionTime timeUnit step")
            + _one_of("events", "QUMEvents", "failures all")
            + _one_of("semantics", "QUMSemantics", "continuous synchronous"),
        ),
    )
}

TAG_NAMES = {
    name: {tag.name.lower(): tag.name for tag in stereotype.all_tags} for name, stereotype in STEREOTYPES.items()
}
"""For each stereotype, its tags' spellings by their names in lower case."""

COMPONENTS = ("QUMComponent", "QUMRepairUnit")
FAILURES = ("QUMFailureTransition", "QUMAbstractFailureTransition")
REPAIRS = ("QUMRepairTransition", "QUMAbstractRepairTransition")
ABSTRACT_TRANSITIONS = (
    "QUMAbstractStochasticTransition",
    "QUMAbstractFailureTransition",
    "QUMAbstractRepairTransition",
)
TRANSITIONS = (*FAILURES, *REPAIRS, "QUMStochasticTransition", "QUMAbstractStochasticTransition")


def text(annotation: Annotation | None, tag: str) -> str:
    """A tag's one value, or nothing."""
    if annotation is None:
        return ""
    values = list(dict.fromkeys(annotation.tags.get(tag.lower(), ())))
    if len(values) > 1:
        raise ModelError(f"the tag '{tag}' has several values: {', '.join(values)}", annotation.location)
    return values[0] if values else ""


def items(annotation: Annotation | None, tag: str) -> list[str]:
    """A list: repeated values, or one text split at semicolons and line ends."""
    values = annotation.tags.get(tag.lower(), ()) if annotation else ()
    return [item.strip() for value in values for item in re.split(r"[;\r\n]", value) if item.strip()]


def literal(annotation: Annotation, tag: str) -> str:
    """An enumerated tag's value in the profile's spelling, or its default."""
    choices = next(known.choices for known in STEREOTYPES[annotation.stereotype].all_tags if known.name == tag)
    assert choices is not None
    # Rational Software Architect shows a literal after its number: "1 - OR".
    given = re.sub(r"^\d+\s*-\s*", "", text(annotation, tag)) or choices.literals[0]
    for known in choices.literals:
        if known.casefold() == given.casefold():
            return known
    raise ModelError(f"'{given}' is no value of '{tag}'{suggestion(given, choices.literals)}", annotation.location)
