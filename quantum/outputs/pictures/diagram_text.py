"""Sequence diagrams as PlantUML and Mermaid. Both have markup and directives, so odd characters are escaped."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from quantum.results.hazards import HazardResult, Results
from quantum.results.sequence import Arrow, Fragment, sequence_diagram

MAX_CAUSES = 100

_RISKY = re.compile(r'[^\w (),.:=+"-]|(?<=[_".=-])[_".=-]')


@dataclass(frozen=True)
class _Language:
    escape: str
    opening: tuple[str, ...]
    participant: str
    arrow: str
    line_break: str
    separators: dict[str, str]
    closing: tuple[str, ...] = ()


_PLANTUML = _Language(
    "<U+{:04X}>", ("@startuml", "title {}"), 'participant "{name}" as {alias}', "{} ->> {} : {}", "\\n",
    {"alt": "else", "par": "else"}, ("@enduml",),
)  # fmt: skip
_MERMAID = _Language(
    "#{};", ("sequenceDiagram", "title {}"), "participant {alias} as {name}", "{} -) {}: {}", "<br/>",
    {"alt": "else", "par": "and"},
)  # fmt: skip


def plantuml(hazard: HazardResult, results: Results) -> str:
    return _text(_PLANTUML, hazard, results)


def mermaid(hazard: HazardResult, results: Results) -> str:
    return _text(_MERMAID, hazard, results)


def _text(language: _Language, hazard: HazardResult, results: Results) -> str:
    def escaped(text: str) -> str:
        return _RISKY.sub(lambda match: language.escape.format(ord(match[0])), text)

    diagram = sequence_diagram(hazard, list(results.components), MAX_CAUSES)
    aliases = {name: f"C{number}" for number, name in enumerate(diagram.lifelines, 1)}
    quote = language.escape.format(ord('"'))
    lines = [line.format(escaped(f"Paths to {hazard.name}")) for line in language.opening]
    lines += [
        language.participant.format(name=escaped(name).replace('"', quote), alias=alias)
        for name, alias in aliases.items()
    ]
    if diagram.alternatives.operands:
        lines += _fragment(language, diagram.alternatives, aliases, escaped)
    return "\n".join([*lines, *language.closing, ""])


def _fragment(
    language: _Language, fragment: Fragment, aliases: dict[str, str], escaped: Callable[[str], str]
) -> Iterator[str]:
    for index, operand in enumerate(fragment.operands):
        keyword = language.separators[fragment.operator] if index else fragment.operator
        yield f"{keyword} {escaped(operand.guard)}".strip()
        for item in operand.items:
            if isinstance(item, Arrow):
                label = language.line_break.join(map(escaped, filter(None, (item.note, item.label))))
                yield "  " + language.arrow.format(aliases[item.sender], aliases[item.receiver], label)
            else:
                yield from (f"  {line}" for line in _fragment(language, item, aliases, escaped))
    yield "end"
