"""What is wrong with an input, and where."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True, slots=True)
class Location:
    file: str = ""
    line: int = 0
    element: str = ""

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        return ": ".join(part for part in (place, self.element) if part)


NOWHERE = Location()


@dataclass(frozen=True, slots=True)
class Problem:
    message: str
    location: Location = NOWHERE

    def __str__(self) -> str:
        return f"{self.location}: {self.message}" if str(self.location) else self.message


class ModelError(Exception):
    """The input cannot be analysed. `problems` holds every reason that was found."""

    def __init__(self, message: str | Iterable[Problem], location: Location = NOWHERE) -> None:
        self.problems = (Problem(message, location),) if isinstance(message, str) else tuple(message)
        super().__init__("\n".join(map(str, self.problems)))

    def located(self, location: Location) -> ModelError:
        """The same error, with this place for the problems that have none."""
        return ModelError(Problem(p.message, location) if p.location == NOWHERE else p for p in self.problems)


class FreeChoiceError(Exception):
    """A run has met a free choice, so the model has to be translated again, as an MDP."""


class TimelessLoopError(Exception):
    """A run of an open design never ends, so the design has to be translated again, with these steps taking time."""

    def __init__(self, steps: Iterable[str]) -> None:
        self.steps = frozenset(steps)
        super().__init__(self.steps)


class Diagnostics:
    """Collects problems, each once, so that one run reports them all."""

    def __init__(self) -> None:
        self.errors: dict[Problem, None] = {}
        self.warnings: dict[Problem, None] = {}

    def error(self, message: str, location: Location = NOWHERE) -> None:
        self.errors[Problem(message, location)] = None

    def warn(self, message: str, location: Location = NOWHERE) -> None:
        self.warnings[Problem(message, location)] = None

    @contextmanager
    def at(self, location: Location = NOWHERE) -> Iterator[None]:
        """Record an error raised in the block and carry on after it."""
        try:
            yield
        except ModelError as error:
            self.errors.update(dict.fromkeys(error.located(location).problems))
        except RecursionError:
            self.error("this is nested too deeply to be followed; flatten it", location)

    def sorted_errors(self) -> tuple[Problem, ...]:
        return tuple(sorted(self.errors, key=lambda problem: (problem.location.file, problem.location.line)))

    def stop_on_errors(self) -> None:
        if self.errors:
            raise ModelError(self.sorted_errors())


def printable(text: str, keep: str = "") -> str:
    """The text with a space for each character that XML cannot hold, or that would steer a terminal."""
    return _UNPRINTABLE.sub(lambda match: match[0] if match[0] in keep else " ", text)


def quoted(text: str) -> str:
    """The text on one short line, for a message."""
    line = " ".join(text.split())
    return f"'{line[:77]}...'" if len(line) > 80 else f"'{line}'"


def suggestion(name: str, known: Iterable[str]) -> str:
    """A sentence ending that offers the nearest known name, or lists a few."""
    return _suggestion(name, tuple(dict.fromkeys(known)))


@lru_cache(maxsize=1024)
def _suggestion(name: str, known: tuple[str, ...]) -> str:
    by_folded = {candidate.casefold(): candidate for candidate in known if candidate}
    if near := difflib.get_close_matches(name.casefold(), by_folded, n=1):
        return f"; did you mean '{by_folded[near[0]]}'?"
    names = sorted(by_folded.values())
    return f"; known: {', '.join(names[:8])}{', ...' if len(names) > 8 else ''}" if names else ""
