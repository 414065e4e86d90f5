"""Has Graphviz lay graphs out in a child process, because it aborts on some legal ones."""

from __future__ import annotations

import json
import subprocess
import sys
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path
from typing import Any, Self

from quantum.outputs.pictures import layout_worker

_SETTINGS: tuple[Mapping[str, str], ...] = (
    {},
    {"newrank": "true"},
    {"splines": "line", "compound": "false", "remincross": "false", "mclimit": "0.1", "nslimit": "1", "nslimit1": "1"},
)
"""Graphviz settings, tried in turn after a crash. All keep the clusters, which show the nesting of states."""
_SECONDS, _SECONDS_PER_EDGE = 30.0, 0.5
"""Far more than a layout takes, so that only a hang makes a picture depend on the clock."""


class LayoutError(Exception):
    """Graphviz failed with each of the settings."""


@dataclass(frozen=True)
class Positions:
    """Points and splines are in Graphviz's notation."""

    size: tuple[float, float]
    nodes: Mapping[str, str]
    edges: tuple[tuple[str, str | None, str | None], ...]
    """The id, the spline and the place of the label."""


class Layouter:
    """Lays graphs out with Graphviz. One process serves all graphs, and is replaced if it dies."""

    def __init__(self) -> None:
        self._child: subprocess.Popen[bytes] | None = None
        self._exchanges = ThreadPoolExecutor(1)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()
        self._exchanges.shutdown()

    def start(self) -> None:
        """Optionally starts the process early. It returns at once, so the process gets ready during other work."""
        if self._child or not sys.executable:
            return
        # A notebook may have found pygraphviz through a path that it added itself.
        found = find_spec("pygraphviz")
        folders = [str(Path(found.origin).parent.parent)] if found and found.origin else []
        with suppress(OSError):
            self._child = subprocess.Popen(
                [sys.executable, "-P", layout_worker.__file__, *folders],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )

    def svg(self, source: str) -> str:
        return str(self._laid_out(source, "svg"))

    def positions(self, source: str) -> Positions:
        found = self._laid_out(source, "positions")
        return Positions(tuple(found["size"]), found["nodes"], tuple(map(tuple, found["edges"])))

    def _laid_out(self, source: str, form: str) -> Any:
        seconds = _SECONDS + _SECONDS_PER_EDGE * source.count(" -> ")
        for settings in _SETTINGS:
            if answer := self._ask({"source": source, "form": form, "settings": settings, "seconds": seconds}):
                return json.loads(answer)
            self._stop()
        raise LayoutError

    def _ask(self, request: Mapping[str, Any]) -> bytes | None:
        self.start()
        if self._child is None:
            return None
        exchange = self._exchanges.submit(_exchange, self._child, json.dumps(request).encode())
        # In short waits, as Windows lets Ctrl-C interrupt no long one. The child's watchdog should end it first.
        for _ in range(int(10 * (request["seconds"] + _SECONDS))):
            if wait([exchange], 0.1).done:
                return exchange.result()
        return None

    def _stop(self) -> None:
        child, self._child = self._child, None
        if child:
            child.kill()
            with suppress(OSError), child:  # closes the pipes, and waits
                pass
            child.wait()


def _exchange(child: subprocess.Popen[bytes], request: bytes) -> bytes | None:
    """The answer to a request, or None if the process ends before it has answered."""
    assert child.stdin
    assert child.stdout
    with suppress(OSError, ValueError):
        child.stdin.write(request + b"\n")
        child.stdin.flush()
        for line in child.stdout:
            if line.startswith(layout_worker.ANSWER) and line.endswith(b"\n"):
                return line.removeprefix(layout_worker.ANSWER)
    return None
