"""What the user sees: results on standard output, and all else on standard error."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from quantum import progress
from quantum.errors import Problem, printable

if TYPE_CHECKING:
    from rich.status import Status

_MAX_PROBLEMS = 500
_QUIET_SECONDS = 1.5
_LOG_SECONDS = 10.0


def say(text: str, *, aside: bool = False) -> None:
    """A model's text must not be able to steer the terminal."""
    print(printable(text, keep="\n"), file=sys.stderr if aside else sys.stdout, flush=True)


def report(kind: str, problems: Sequence[Problem | str]) -> None:
    for problem in problems[:_MAX_PROBLEMS]:
        say(f"{kind}: {problem}", aside=True)
    if rest := len(problems[_MAX_PROBLEMS:]):
        say(f"and {rest:,} more; 'quantum validate --json' lists them all", aside=True)


class _Progress(progress.Listener):
    """Silent on short work. Then a spinner on a terminal, and now and then a line in a log."""

    def __init__(self) -> None:
        self._due = time.monotonic() + (_QUIET_SECONDS if sys.stderr.isatty() else _LOG_SECONDS / 2)
        self._spinner: Status | None = None
        self._noticed: set[str] = set()

    def status(self, text: str) -> None:
        if time.monotonic() < self._due:
            return
        if not sys.stderr.isatty():
            self._due = time.monotonic() + _LOG_SECONDS
            say(text, aside=True)
            return
        if self._spinner is None:
            from rich.console import Console

            self._spinner = Console(stderr=True, markup=False).status(text, spinner="line")
            self._spinner.start()
        self._spinner.update(text)

    def notice(self, text: str) -> None:
        if text not in self._noticed:
            self._noticed.add(text)
            say(text, aside=True)

    def close(self) -> None:
        if self._spinner:
            self._spinner.stop()


@contextmanager
def showing_progress() -> Iterator[None]:
    listener = _Progress()
    try:
        with progress.reported_to(listener):
            yield
    finally:
        listener.close()


def print_json(document: dict[str, Any], levels: int = 4) -> None:
    from quantum.outputs.results_json import dumps

    print(dumps(document, levels), flush=True)
