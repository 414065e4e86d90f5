"""The line of every key in a TOML text, which tomllib does not tell."""

from __future__ import annotations

import re
import tomllib
from dataclasses import dataclass, field

from quantum.errors import Location, ModelError

MAX_DEPTH = 32
"""Of keys and lists. tomllib recurses into values, and takes quadratic time over the parts of one key."""

KeyPath = tuple[str, ...]

# A string's end is optional, so that no text is scanned twice.
_TOKEN = re.compile(
    r"""\#[^\n]*
    | "{3} (?:[^"\\]|\\.|"(?!""))*+ "{0,5} | '{3} (?:[^']|'(?!''))*+ '{0,5}
    | " (?:[^"\\\n]|\\[^\n])*+ "? | ' [^'\n]*+ '?
    | [\w-]+ | [\n\[\]{}=,]""",
    re.VERBOSE | re.DOTALL,
)


@dataclass
class KeyLines:
    lines: dict[KeyPath, int] = field(default_factory=dict)
    written: set[KeyPath] = field(default_factory=set)
    """The keys that stand whole in a header or before `=`, and are not just the beginning of a dotted key."""

    def add(self, path: KeyPath, line: int) -> None:
        for length in range(1, len(path)):
            self.lines.setdefault(path[:length], line)
        if path not in self.written:
            self.lines[path] = line
            self.written.add(path)


def _key(token: str) -> str:
    if token[0] == '"' and "\\" in token:
        try:
            return str(tomllib.loads(f"key = {token}")["key"])
        except tomllib.TOMLDecodeError:
            return token
    return token[1:-1] if token[0] in "\"'" else token


def key_lines(text: str, file: str) -> KeyLines:
    """Finds the line of each key.

    This takes any text, as it must run before tomllib does, but the answer is right only for valid TOML.
    """
    found, line = KeyLines(), 1
    table: KeyPath = ()
    path: KeyPath = ()
    brackets: list[tuple[str, KeyPath]] = []
    key: list[str] | None = []  # None within a value
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token == "\n":
            key = key if brackets else []
        elif token in ("]", "}") and brackets:
            key, path = None, brackets.pop()[1]
        elif key is None:
            if token in ("[", "{"):
                brackets.append((token, path))
            if token in ("{", ",") and brackets and brackets[-1][0] == "{":
                key = []
        elif token == "]":
            table, key = tuple(key), None
            found.add(table, line)
        elif token == "=":
            path, key = (*(brackets[-1][1] if brackets else table), *key), None
            found.add(path, line)
        elif token[0] not in "#[{},":
            key.append(_key(token))
        if max(len(brackets), len(path), len(key or ())) > MAX_DEPTH:
            raise ModelError(f"keys or lists are nested more than {MAX_DEPTH} deep", Location(file, line))
        line += token.count("\n")
    return found
