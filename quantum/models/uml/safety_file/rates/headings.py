"""What a column's heading says: that it holds names, values, units or remarks, and in which unit."""

from __future__ import annotations

import re
from collections.abc import Sequence
from enum import Enum, auto
from functools import lru_cache

from quantum.errors import ModelError, quoted
from quantum.models.uml.safety_file.rates.units import Unit, in_ascii, is_unit_word, measuring_unit, stated_unit
from quantum.models.uml.safety_file.rates.values import MAX_LENGTH, is_number


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_RATES = _set("rate rates lambda \N{GREEK SMALL LETTER LAMDA} failurerate ausfallrate fehlerrate taux tasa frequency")
_VALUES = _RATES | _set("value values probability prob pfd wert wahrscheinlichkeit valeur valor valore")
_MEAN_TIMES = _set("mtbf mttf mttr")
_UNITS = _set("unit units uom dimension einheit unité unite unidad")
_REMARKS = _set(
    "description comment comments note notes remark remarks source reference ref type date basis "
    "beschreibung bemerkung kommentar quelle"
)
_COUNTERS = _set("no nr id index pos row")
_QUALIFIERS = _set("failure repair base predicted nominal mean typical total of the de")
_NAMES = (
    _set("name names nom nombre"),
    _set("parameter parameters param symbol variable identifier key"),
    _set("mode failure event"),
    _set("component item part bezeichnung bauteil komponente id"),
)
"""The likeliest first."""
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\)")
_WORD = re.compile(r"[^\W\d_]+")
_RATE_UNIT = re.compile(
    r"\b(?:FITs?|FPMH|fpmh)\b|(?i:\bin fit\b|(?:\bper |/ ?)(?:h|hr|hour|year|yr|day|million|billion|10\^\d|1e\d)\b)"
)


class Role(Enum):
    NAME = auto()
    VALUE = auto()
    UNIT = auto()
    REMARK = auto()
    COUNTER = auto()
    OTHER = auto()


def _spaced(heading: str) -> str:
    """The heading in lower case, with `ratePerHour` and `rate_per_hour` as three words."""
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", in_ascii(heading)).casefold()


def _words(heading: str) -> set[str]:
    return set(_WORD.findall(_BRACKETS.sub(" ", _spaced(heading)))) if len(heading) <= MAX_LENGTH else set()


@lru_cache(maxsize=1024)
def role(heading: str) -> Role:
    words = _words(heading)
    if words & _UNITS and not words & {"per", "name"}:
        return Role.UNIT
    if words & _NAMES[0]:
        return Role.NAME
    if words & _REMARKS:
        return Role.REMARK
    if words & _VALUES or (is_unit(heading) and stated_unit(heading).power == -1):
        return Role.VALUE
    if heading == "#" or (words and words <= _COUNTERS):
        return Role.COUNTER
    return Role.NAME if name_rank(heading) < len(_NAMES) else Role.OTHER


def name_rank(heading: str) -> int:
    words = _words(heading)
    return next((rank for rank, known in enumerate(_NAMES) if words & known), len(_NAMES))


def is_name_heading(heading: str) -> bool:
    """Whether the heading announces names and says nothing else, as `Component name` does but not `component A`."""
    words = set(_spaced(heading[:MAX_LENGTH]).split())
    return bool(words) and words <= frozenset[str]().union(*_NAMES)


def is_unit(text: str) -> bool:
    return len(text) <= MAX_LENGTH and measuring_unit(text) is not None


def is_full_header(texts: Sequence[str]) -> bool:
    """Whether the row heads both names and values."""
    return not has_number(texts) and {Role.NAME, Role.VALUE} <= {role(text) for text in texts if text}


def has_number(texts: Sequence[str]) -> bool:
    """Whether one of the texts is a number. `1/h` alone counts as a unit instead."""
    return any(text and is_number(text) and not is_unit(text) for text in texts) or any(
        re.fullmatch(r"1[eE]-\d+", text) for text in texts
    )


def mentioned_unit(prose: str) -> str:
    """The unit of a rate that a title or a note speaks of."""
    found = _RATE_UNIT.search(prose)
    return found[0] if found else ""


def heading_unit(heading: str) -> tuple[Unit | None, bool]:
    """The unit that a heading of values states, and whether all the heading's other words are known."""
    if len(heading) > MAX_LENGTH:
        raise ModelError(f"the heading is longer than {MAX_LENGTH} characters")
    spaced, known = _spaced(heading), _VALUES | _MEAN_TIMES | _QUALIFIERS
    bracketed = [square or round_ for square, round_ in _BRACKETS.findall(spaced)]
    rest = _WORD.sub(lambda word: " " if word[0] in known else word[0], _BRACKETS.sub(" ", spaced))
    # The unit begins at the first sign or word that can be part of one.
    starts = (
        token.start()
        for token in re.finditer(r"[^\W\d_]+|[\d/%*]", rest)
        if not token[0].isalpha()
        or token[0] == "in"
        or is_unit_word(token[0])
        or re.match(r"e-\d", rest[token.start() :])
    )
    start = next(starts, len(rest))
    parts = [part.strip(" ,:") for part in (rest[start:], *bracketed) if part.strip() not in known]
    written = " ".join(filter(None, parts))
    # In "Rate / FIT" the stroke only sets the unit off.
    unit = (measuring_unit(written) or stated_unit(re.sub(r"^/ ?(?=fit|fpmh|%)", "", written))) if written else None
    words = _words(heading)
    if words & _RATES and unit and unit.power == 1:
        raise ModelError(f"{quoted(heading)} gives a rate the unit of a time; write it as 1/{unit.suffix.strip()}")
    if words & _MEAN_TIMES and unit is None:
        raise ModelError(f"{quoted(heading)} is a time, which must not pass for a rate; add its unit, as in MTBF (h)")
    return unit, not _WORD.search(rest[:start])
