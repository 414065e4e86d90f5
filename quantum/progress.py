"""Lets long work say how far it is, without knowing who listens."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar


class Listener:
    def status(self, text: str) -> None:
        """What is going on now. The next status replaces it."""

    def notice(self, text: str) -> None:
        """Something that the user should see however short the run is."""


_SILENT = Listener()
_listener: ContextVar[Listener] = ContextVar("listener", default=_SILENT)


@contextmanager
def reported_to(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def status(text: str) -> None:
    _listener.get().status(text)


def notice(text: str) -> None:
    _listener.get().notice(text)
