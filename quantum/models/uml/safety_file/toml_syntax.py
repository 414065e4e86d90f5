"""Parses TOML, and says how to mend the slips that people make in it."""

from __future__ import annotations

import re
import tomllib
from dataclasses import dataclass
from typing import Any

from quantum.errors import Location, ModelError, Problem, printable, quoted

_MAX_SLIPS = 10
"""Each takes another pass over the file."""
_HINTED_LENGTH = 1000
_PLACE = re.compile(r" \(at (?:line (\d+), column (\d+)|end of document)\)$")
_ASSIGNMENT = re.compile(r"""((?:"[^"]*"|'[^']*'|[^"'=])++)=\s*(.*)""")
_TYPOGRAPHIC_QUOTES = set("\u2018\u2019\u201a\u201c\u201d\u201e\xab\xbb")
_STRING = re.compile(r""""(?:[^"\\]|\\.)*+"|'[^']*+'""")

BACKSLASH_HINT = "a backslash in double quotes begins an escape; write / in a path, or put the text in 'single quotes'"


@dataclass(frozen=True, slots=True)
class Real:
    """A real number as it was written, so that nothing is rounded and messages show the user's digits."""

    text: str


def parse_toml(text: str, file: str) -> dict[str, Any]:
    """A line with a known slip is set aside, so that one run finds the others too."""
    lines, problems = text.split("\n"), list[Problem]()
    while len(problems) < _MAX_SLIPS:
        try:
            document = tomllib.loads("\n".join(lines), parse_float=Real)
        except tomllib.TOMLDecodeError as error:
            reason, number, column = _fault(str(error), lines)
        except ValueError:  # Python's limit on the digits of an integer
            number = max(range(len(lines)), key=lambda index: sum(map(str.isdigit, lines[index]))) + 1
            problems.append(Problem("the number has too many digits", Location(file, number)))
            break
        else:
            if problems:
                break
            return document
        line = lines[number - 1][:_HINTED_LENGTH]
        hint = _hint(reason, line.strip(), line[column - 1 : column])
        if hint or not problems:
            message = hint or f"this is not valid TOML: {reason[0].lower()}{reason[1:200]}"
            problems.append(Problem(printable(message), Location(file, number)))
        # Without a header, or the first line of a long value, the lines after it would seem wrong.
        if not hint or line.lstrip().startswith("[") or not _is_whole_assignment(line):
            break
        lines[number - 1] = ""
    raise ModelError(problems)


def _fault(message: str, lines: list[str]) -> tuple[str, int, int]:
    place = _PLACE.search(message)
    reason = _PLACE.sub("", message)
    if place and place[1]:
        return reason, int(place[1]), int(place[2])
    filled = [number for number, line in enumerate(lines, 1) if line.strip()]
    # tomllib looks for the end of these strings as far as the end of the file.
    for opening, sign in (('"""', "Unterminated string"), ("'''", "'''"), ("'", '"\'"')):
        starts = [number for number in filled if opening in lines[number - 1]]
        if sign in reason and starts:
            return "Unterminated string", starts[-1], 1
    return reason, filled[-1], len(lines[filled[-1] - 1]) + 1


def _is_whole_assignment(line: str) -> bool:
    bare = _STRING.sub("", line)
    is_closed = bare.count("[") == bare.count("]") and bare.count("{") == bare.count("}")
    return "=" in bare and is_closed and '"""' not in line and "'''" not in line


def _hint(reason: str, line: str, culprit: str) -> str:
    bare = _STRING.sub("", line).partition("#")[0]
    if _TYPOGRAPHIC_QUOTES & set(bare):
        return 'these are typographic quotes; write straight ones, "like these"'
    if culprit and not culprit.isascii() and (culprit.isspace() or not culprit.isprintable()):
        return f"there is an invisible character (U+{ord(culprit):04X}) here; delete it, or type a plain space"
    if reason.startswith(("Unescaped", "Invalid hex", "Escaped character")):
        return BACKSLASH_HINT
    if reason.startswith(("Unterminated string", "Illegal character '\\n'", "Found invalid character '\\n'")):
        return "a quote is opened here and not closed"
    if reason.startswith(("Cannot", "Duplicate")):
        return _repetition_hint(reason, line)
    if line.startswith(("//", ";", "--")):
        return "a comment begins with #"
    if line.startswith("["):
        if "]" not in bare:
            return "the table's name lacks its closing ]"
        if "table declaration" in reason:
            return 'put a name with spaces or signs in quotes, as in [hazards."door open"]'
        return ""
    if "{" in bare and "}" not in bare:
        return "a table in { } must stand on one line"
    if reason.startswith("Unclosed array"):
        return "the list lacks a comma before this, or its closing ]"
    assignment = _ASSIGNMENT.fullmatch(line)
    if reason.startswith(("Expected '='", "Invalid statement")):
        if assignment:
            return f'put a name with spaces or signs in quotes: "{assignment[1].strip()[:80]}" = ...'
        return f"write name = value, or begin a comment with #; the line is {quoted(line)}"
    return _value_hint(assignment[2]) if assignment else ""


def _repetition_hint(reason: str, line: str) -> str:
    if re.match(r"\[\s*events\s*\]", line) and "overwrite" in reason:
        return "'events' is a setting above, and a table here; spell the setting 'Events' to have both"
    if line.startswith("["):
        return f"the table {quoted(line.partition(']')[0] + ']')} is given twice; move these keys to the first"
    return "this key is given twice; keep one"


def _value_hint(written: str) -> str:
    if written.startswith('"') and written.count('"') > 2:
        return "a text with double quotes in it goes in 'single quotes', and each key on a line by itself"
    if written.startswith(("'", '"', "[", "{")):
        return ""
    value = written.partition("#")[0].strip()
    if not value:
        return "the value is missing after ="
    if number := re.fullmatch(r"([+-]?\d+),(\d+)([eE][+-]?\d+)?", value):
        whole, fraction, exponent = number.groups("")
        is_ambiguous = len(fraction) == 3 and int(whole) != 0 and not exponent
        other = f", or {whole}{fraction} if the comma separates thousands" if is_ambiguous else ""
        return f"a number takes a decimal point: write {whole}.{fraction}{exponent}{other}"
    if value.lower() in ("true", "false"):
        return f"write {value.lower()} in lower case"
    if "\\" in value:
        return f"put the path in single quotes: '{value[:80]}'"
    return f'put a value with a unit, a name or an expression in quotes: "{value[:80]}"'
