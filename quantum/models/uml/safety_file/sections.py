"""The tables of a safety file, each read into its entries. A faulty entry is reported and left out."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TypeVar

from quantum.errors import ModelError, quoted, suggestion
from quantum.models.uml import profile
from quantum.models.uml.model import Annotation
from quantum.models.uml.safety_file.contents import (
    AttributeEntry,
    ChoiceEntry,
    Effect,
    Entry,
    FailureEntry,
    HazardEntry,
    Inventory,
    StereotypeEntry,
)
from quantum.models.uml.safety_file.toml_nodes import Node

SETTINGS = {tag.name: tag for tag in profile.STEREOTYPES["QUMAnalysis"].all_tags}
TOP_LEVEL_KEYS = ("format", "model", "system", "rates", *SETTINGS)

_HAZARD_TAGS = tuple(profile.TAG_NAMES["QUMHazard"].values())
_FAILURE_KEYS = ("effect", "rate", "probability", "repairRate", "while", "persistence")
_ATTRIBUTE_KEYS = ("initial", "range", "rates")
_EFFECT_FORMS = {
    Effect.STOPS: "stops",
    Effect.IGNORES: "ignores EVENT",
    Effect.OMITS: "omits EVENT",
    Effect.SENDS: "sends EVENT",
    Effect.ENTERS: "enters STATE",
    Effect.HOLDS: "holds ATTRIBUTE = VALUE",
}
_QUOTES = ("''", '""', "``", "\u2018\u2019", "\u201c\u201d")

_Read = TypeVar("_Read")
_Named = Iterable[tuple[str, Node]]


def _each(named: _Named, read: Callable[[str, Node], _Read | None]) -> tuple[_Read, ...]:
    """Reads each named entry. TOML sees no repetition in `a.b` and `"a.b"`, so that is checked here."""
    found, seen = [], dict[str, Node]()
    for written, node in named:
        name = written.strip()
        if not name:
            node.report("the name is empty")
        elif seen.setdefault(name, node) is not node:
            node.report(f"{quoted(name)} is given twice, also in line {seen[name].location.line}; keep one")
        elif (entry := _attempt(node, read, name, node)) is not None:
            found.append(entry)
    return tuple(found)


def _attempt(node: Node, read: Callable[..., _Read], *arguments: object) -> _Read | None:
    try:
        return read(*arguments)
    except ModelError as error:
        for problem in error.problems:
            node.diagnostics.error(problem.message, problem.location)
        return None


def _keyed(table: Node) -> _Named:
    return ((child.key, child) for child in table.children())


def _dotted(table: Node, is_entry: Callable[[str, Node], bool], prefix: str = "") -> Iterator[tuple[str, Node]]:
    """Goes down through the tables that are only parts of a name."""
    for child in table.children():
        name = prefix + child.key
        if child.is_table and child.value and not is_entry(name, child):
            yield from _dotted(child, is_entry, f"{name}.")
        else:
            yield name, child


def _scalar_entry(name: str, node: Node) -> Entry:
    return node.entry(name, node.scalar())


def _quantity_entry(name: str, node: Node) -> Entry:
    return node.entry(name, node.quantity())


def _optional_quantity(name: str, node: Node) -> Entry | None:
    return _quantity_entry(name, node) if node.quantity() else None


def _condition(name: str, node: Node) -> Entry:
    return node.entry(name, node.scalar() if isinstance(node.value, bool) else node.text())


def _literal(stereotype: str, tag: str, node: Node) -> str:
    return profile.literal(Annotation(stereotype, {tag.lower(): (node.text(),)}, node.location), tag)


def settings(fields: Mapping[str, Node]) -> tuple[Entry, ...]:
    def setting(name: str, node: Node) -> Entry | None:
        if SETTINGS[name].choices and node.text():
            return node.entry(name, _literal("QUMAnalysis", name, node))
        return _optional_quantity(name, node)

    return _each(((name, node) for name, node in fields.items() if name in SETTINGS), setting)


def parameters(table: Node) -> tuple[Entry, ...]:
    def parameter(name: str, node: Node) -> Entry:
        if not re.fullmatch(r"[^\W\d]\w*", name):
            raise node.error(f"{quoted(name)} cannot name a parameter; use letters, digits and _, with no digit first")
        return _scalar_entry(name, node)

    return _each(table.leaves(), parameter)


def bindings(table: Node) -> tuple[Entry, ...]:
    """Reads the table that binds events, or the one that binds guards."""
    return _each(table.leaves(), _scalar_entry)


def actions(table: Node) -> tuple[Entry, ...]:
    return _each(table.leaves(), lambda name, node: Entry(name, node.scalar(), node.location))


def hazards(table: Node) -> tuple[HazardEntry, ...]:
    return _each(_keyed(table), _hazard)


def _hazard(name: str, node: Node) -> HazardEntry:
    if not node.is_table:
        if name.casefold() in map(str.casefold, ("when", *_HAZARD_TAGS)):
            raise node.error("the hazard has no name; head its table [hazards.NAME]")
        return HazardEntry(name, _condition("when", node), (), node.location)
    fields = node.fields(("when", *_HAZARD_TAGS), top_level=TOP_LEVEL_KEYS)
    when = fields.pop("when", None)
    tags = _each(fields.items(), _optional_quantity)
    return HazardEntry(name, _condition("when", when) if when else None, tags, node.location)


def failures(table: Node) -> tuple[FailureEntry, ...]:
    return _each(_dotted(table, lambda _, node: not all(child.is_table for child in node.children())), _failure)


def _failure(full_name: str, node: Node) -> FailureEntry | None:
    component, _, name = (part.strip() for part in full_name.rpartition("."))
    if not (component and name and node.is_table):
        raise node.error('a failure is a table headed [failures."COMPONENT.NAME"], with an effect and a rate in it')
    fields = node.fields(_FAILURE_KEYS, top_level=TOP_LEVEL_KEYS)
    numbers = ((key, fields[key]) for key in ("rate", "probability", "repairRate") if key in fields)
    given = {entry.key: entry for entry in _each(numbers, _optional_quantity)}
    if "rate" in given and "probability" in given:
        fields["probability"].report("a failure has a rate or a probability, not both; keep one")
    condition = persistence = None
    if "while" in fields and fields["while"].value != "":
        condition = _attempt(node, _condition, "while", fields["while"])
    if "persistence" in fields:
        persistence = _attempt(node, _literal, "QUMFailureMode", "persistence", fields["persistence"])
    if "effect" not in fields:
        raise node.error(f"the failure has no effect; add effect = one of {', '.join(_EFFECT_FORMS.values())}")
    effect, subject, value = _effect(fields["effect"])
    return FailureEntry(
        component=component,
        name=name,
        effect=effect,
        subject=subject,
        value=value,
        rate=given.get("rate"),
        probability=given.get("probability"),
        repair_rate=given.get("repairRate"),
        condition=condition,
        is_transient=persistence == "transient",
        location=node.location,
        effect_location=fields["effect"].location,
    )


def _unquoted(text: str) -> str:
    text = text.strip()
    is_enclosed = len(text) > 1 and text[0] + text[-1] in _QUOTES and text[-1] not in text[1:-1]
    return text[1:-1].strip() if is_enclosed else text


def _effect(node: Node) -> tuple[Effect, str, str]:
    verb, *rest = node.text().split() or [""]
    if verb.casefold() not in _EFFECT_FORMS:
        raise node.error(f"unknown effect {quoted(verb)}{suggestion(verb, Effect)}")
    effect, subject, value = Effect(verb.casefold()), " ".join(rest), ""
    if effect is Effect.HOLDS:
        subject, _, value = subject.partition("=")
        subject, value = subject.removesuffix(":"), value.removeprefix("=").strip()
    subject = _unquoted(subject)
    if effect is Effect.STOPS and subject:
        raise node.error('write "stops" alone; the table\'s header names the component')
    if (effect is not Effect.STOPS and not subject) or (effect is Effect.HOLDS and not value):
        raise node.error(f'the effect is incomplete; write "{_EFFECT_FORMS[effect]}"')
    return effect, subject, value


def attributes(table: Node) -> tuple[AttributeEntry, ...]:
    def is_attribute(name: str, node: Node) -> bool:
        has_its_keys = any(key.casefold() in _ATTRIBUTE_KEYS for key in node.value)
        # `oven.range = 3` and `[attributes.oven]` hold attributes of the oven.
        return (node.is_written or has_its_keys) if "." in name else (node.is_written and has_its_keys)

    return _each(_dotted(table, is_attribute), _attribute)


def _attribute(name: str, node: Node) -> AttributeEntry:
    if not all(name.rpartition(".")):
        raise node.error('name the attribute with its component, as "COMPONENT.ATTRIBUTE"')
    if isinstance(node.value, list) or (isinstance(node.value, str) and ".." in node.value):
        return AttributeEntry(name=name, range=_range(node), location=node.location)
    if not node.is_table:
        return AttributeEntry(name=name, initial=_scalar_entry(name, node).text, location=node.location)
    fields = node.fields(_ATTRIBUTE_KEYS, top_level=TOP_LEVEL_KEYS)
    initial = _attempt(node, fields["initial"].scalar) if "initial" in fields else None
    bounds = _attempt(node, _range, fields["range"]) if "range" in fields else None
    rates = _each(fields["rates"].leaves(), _quantity_entry) if "rates" in fields else ()
    return AttributeEntry(name=name, initial=initial or "", range=bounds, rates=rates, location=node.location)


def _range(node: Node) -> tuple[str, str]:
    if isinstance(node.value, str):
        bounds = [bound.strip() for bound in node.text().removeprefix("[").removesuffix("]").split("..")]
    else:
        bounds = [item.quantity() for item in node.items()]
    if len(bounds) != 2 or not all(bounds) or any(re.fullmatch(r"-?\d*\.\d+", bound) for bound in bounds):
        raise node.error('a range is two whole numbers; write it as [0, 4] or "0..4"')
    lower, upper = bounds
    if all(re.fullmatch(r"-?[0-9]{1,20}", bound) for bound in bounds) and int(lower) > int(upper):
        raise node.error(f"the range is empty; write the lower bound first, as [{upper}, {lower}]")
    return lower, upper


def choices(table: Node) -> tuple[ChoiceEntry, ...]:
    def is_choice(_: str, node: Node) -> bool:
        return node.is_written or any(child.is_number for child in node.children())

    return _each(_dotted(table, is_choice), _choice)


def _choice(name: str, node: Node) -> ChoiceEntry:
    if node.is_table and node.value:
        return ChoiceEntry(name, _each(node.leaves(), _quantity_entry), node.location)
    if not (isinstance(node.value, str | bool) and node.scalar()):
        raise node.error("name one outcome in quotes, or give each its probability, as { left = 0.3, right = 0.7 }")
    return ChoiceEntry(name, (node.entry(node.scalar(), "1"),), node.location)


def stereotypes(table: Node) -> tuple[StereotypeEntry, ...]:
    return tuple(entry for applied in _each(_keyed(table), _applications) for entry in applied)


def _applications(element: str, node: Node) -> tuple[StereotypeEntry, ...]:
    def without_tags(name: str, item: Node) -> StereotypeEntry:
        known = next((known for known in profile.STEREOTYPES if known.casefold() == name.casefold()), None)
        if known is None:
            raise item.error(f"unknown stereotype {quoted(name)}{suggestion(name, profile.STEREOTYPES)}")
        return StereotypeEntry(element, known, {}, item.location)

    def with_tags(stereotype: str, tags: Node) -> StereotypeEntry:
        fields = tags.fields(profile.TAG_NAMES[stereotype].values(), "tag", TOP_LEVEL_KEYS)
        values = _each(fields.items(), lambda tag, value: (tag.lower(), _tag_values(stereotype, tag, value)))
        return StereotypeEntry(element, stereotype, dict(values), tags.location)

    if not node.value:
        raise node.error('no stereotype is named; head the table [stereotypes."ELEMENT".QUMComponent], or the like')
    if node.is_table:
        return _each(node.fields(profile.STEREOTYPES, "stereotype").items(), with_tags)
    return _each(((item.text(), item) for item in node.items()), without_tags)


def _tag_values(stereotype: str, name: str, node: Node) -> tuple[str, ...]:
    if name == "rates" and node.is_table:
        return tuple(f"{entry.key}={entry.text}" for entry in _each(node.leaves(), _quantity_entry))
    tag = next(tag for tag in profile.STEREOTYPES[stereotype].all_tags if tag.name == name)
    values = tuple(_literal(stereotype, name, item) if tag.choices else item.scalar() for item in node.items())
    if len(values) > 1 and not tag.many:
        raise node.error(f"the tag '{name}' takes one value, not a list")
    return tuple(filter(None, values))


def inventory(table: Node) -> Inventory:
    def names(key: str, node: Node) -> tuple[str, tuple[str, ...]]:
        if not (isinstance(node.value, list) and all(isinstance(item, str) for item in node.value)):
            raise node.error('this must be a list of texts in quotes, as ["a", "b"]')
        return key, tuple(node.value)

    fields = table.fields(("instances", "states", "open"), top_level=TOP_LEVEL_KEYS)
    lists = dict(_each(fields.items(), names))
    return Inventory(lists.get("instances", ()), lists.get("states", ()), lists.get("open", ()), table.location)
