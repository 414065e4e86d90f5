"""The commented safety file that `quantum init --from` writes."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import PurePath

from quantum.errors import Location, printable
from quantum.models.uml.safety_file.contents import Inventory
from quantum.network.openness import Design, open_items
from quantum.network.slicing import without_idle_steps
from quantum.network.translation import Translation
from quantum.results.design import Coverage, OpenItem, OpenKind

_TABLES = {
    OpenKind.EVENT: (
        'Nothing in the design says when these come. Write a rate such as "2/h", "never" or "any".',
        '"*" stands for all that have no line. Without it they are "any".',
    ),
    OpenKind.GUARD: ('These tests may turn out either way. Write a probability, or a condition such as "pump.isOn".',),
    OpenKind.ACTION: (
        'Say what a statement does, such as "heating = true" or "send Stop", or "" for nothing.',
        "With no line here it does nothing, apart from what its remark says.",
    ),
    OpenKind.INPUT: (
        'Declare an attribute with "oven.heating" = false, or give an integer its range with "oven.count" = "0..4".',
        "An input that is listed here may take any value at any time, until it has a value or rates.",
    ),
    OpenKind.CHOICE: ("The design allows each of these outcomes. Name one, or give each a probability.",),
}


def _listed_items(translation: Translation) -> list[OpenItem]:
    """The open items that can be seen without running the design."""
    assert translation.design is not None
    items = [item for item in open_items(without_idle_steps(translation.network)) if item.kind is not OpenKind.CHOICE]
    return list(dict.fromkeys([*items, *translation.design.unread_actions]))


def _entry(item: OpenItem) -> str:
    return " ".join(printable(str(item)).split())


def inventory_of(translation: Translation) -> Inventory:
    design = translation.design
    assert design is not None
    entries = tuple(dict.fromkeys(map(_entry, _listed_items(translation))))
    return Inventory(tuple(design.instances), tuple(design.states), entries)


def _string(text: str) -> str:
    """The text as a TOML string. JSON's escapes are TOML's, apart from one control character that JSON lets stand."""
    return json.dumps(text.encode(errors="replace").decode(), ensure_ascii=False).replace("\x7f", "\\u007f")


def _place(location: Location) -> str:
    return printable(str(Location(PurePath(location.file).name, location.line, location.element)))[:160]


def _name_in_guards(name: str) -> str:
    return ".".join(step if step.partition("[")[0].isidentifier() else f"`{step}`" for step in name.split("."))


def template(model: str, first: Translation, items: Sequence[OpenItem], coverage: Coverage) -> str:
    """`first` is the translation before any run, and `items` all that the runs have shown to be open."""
    design = first.design
    assert design is not None
    lines = [
        *_heading(model, first, design),
        *_hazards(first, design),
        *(_failures(design) if first.timing.step is None else ()),
        *(line for kind in _TABLES if first.timing.step is None for line in _table(kind, items, design)),
        "",
        "# Any stereotype of the profile can be applied to an element, by its name or its id:",
        '# [stereotypes."Pump.Running->Broken".QUMFailureTransition]',
        '# rate = "1e-5/h"',
        *_inventory(first, design, coverage),
    ]
    return "\n".join(lines) + "\n"


def _heading(model: str, translation: Translation, design: Design) -> Iterator[str]:
    yield f"# The safety file of {printable(PurePath(model).name)}. The design itself stays as it is."
    yield "# It runs as it stands. Write a hazard and its failures, run 'quantum analyze', and bind what the result"
    yield "# says that it still depends on. To use a line that begins with #, take the # away, and put"
    yield "# your figure in the place of the example."
    yield ""
    yield f"model = {_string(model)}"
    yield f'# missionTime = "{translation.time or 1000:g} {translation.time_unit}"'
    roots = [name for name in design.instances if any(other.startswith(f"{name}.") for other in design.instances)]
    yield f"# system = {_string(roots[0] if roots else 'Plant')}    # only this class and its parts"
    yield '# rates = "rates.xlsx"    # a workbook or CSV file of named values'
    yield from ("", "[parameters]", '# switch = "500 FIT"')


def _hazards(translation: Translation, design: Design) -> Iterator[str]:
    yield ""
    if translation.hazards:
        yield f"# The design declares: {printable(', '.join(hazard.name for hazard in translation.hazards))}."
    yield "# A hazard is a condition on in(Instance.State), failed(Instance), since(eventA, eventB) and attributes."
    yield "# [hazards.my_hazard]"
    yield f"# when = {_string(f'in({_name_in_guards(design.sample_state)})')}"
    yield "# maxProbability = 1e-4"


def _failures(design: Design) -> Iterator[str]:
    yield ""
    yield "# A failure's effect is one of: stops, ignores EVENT, omits EVENT, sends EVENT, enters STATE, and"
    yield "# holds ATTRIBUTE = VALUE. It takes a rate or a probability, and optionally repairRate and while."
    yield "# One with neither counts as certain."
    for name in design.machines:
        yield from ("", f"[failures.{_string(f'{name}.stops')}]", 'effect = "stops"', '# rate = "100 FIT"')


def _table(kind: OpenKind, items: Sequence[OpenItem], design: Design) -> Iterator[str]:
    chosen = [item for item in items if item.kind is kind]
    if chosen or kind is not OpenKind.CHOICE:
        yield from ("", f"[{kind.table}]", *(f"# {sentence}" for sentence in _TABLES[kind]))
    for item in chosen:
        remark = ""
        if kind is OpenKind.ACTION and item not in design.unread_actions:
            remark = "it may change or send what it names; "
        yield f"# {_string(item.name)} = {_example(item)}    # {remark}{_place(item.location)}"
    if kind is OpenKind.EVENT:
        yield '# "*" = "never"'


def _example(item: OpenItem) -> str:
    if item.kind is OpenKind.INPUT:
        rates = ", ".join(f'{_string(value)} = "1/h"' for value in item.outcomes)
        return f"{{ initial = {_string(item.outcomes[0])}, rates = {{ {rates} }} }}" if item.outcomes else "0"
    if item.kind is OpenKind.CHOICE:
        return _string(item.outcomes[0] if item.outcomes else "")
    return {OpenKind.EVENT: '"1/h"', OpenKind.GUARD: "0.5"}.get(item.kind, '""')


def _inventory(translation: Translation, design: Design, coverage: Coverage) -> Iterator[str]:
    def array(key: str, places: Mapping[str, Location], unreached: Iterable[str] = ()) -> Iterator[str]:
        remarks = dict.fromkeys(unreached, "not reached; ")
        yield f"{key} = ["
        yield from (
            f"    {_string(name)},    # {remarks.get(name, '')}{_place(place)}" for name, place in places.items()
        )
        yield "]"

    yield from (
        "",
        "# What the design holds. After it has changed, 'quantum validate' says what is new and what has gone.",
    )
    yield "[design]"
    yield from array("instances", design.instances)
    yield from array("states", design.states, coverage.unreached)
    yield from array("open", {_entry(item): item.location for item in _listed_items(translation)})
