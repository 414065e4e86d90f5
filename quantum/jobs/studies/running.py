"""Runs points here, on local cores or on a Dask cluster, and keeps each finished one in a journal."""

from __future__ import annotations

import hashlib
import importlib
import json
import multiprocessing
import os
import re
import signal
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from threading import local
from types import ModuleType

from quantum import files, progress
from quantum.engine.kernels import thread_count
from quantum.engine.markov.explorer import Limits
from quantum.engine.markov.partial import ContradictionError
from quantum.engine.trees.diagrams import Diagram
from quantum.errors import Location, ModelError
from quantum.jobs.studies.points import Evaluator
from quantum.models import kinds
from quantum.models.source import Source
from quantum.network.translation import Options
from quantum.results.studies import Point
from quantum.version import __version__

JOURNAL = "points.jsonl"

Values = Mapping[str, float]

_WORTH_A_POOL = 1.0
_CHUNK_SECONDS = 0.2
_worker = local()


@dataclass(frozen=True)
class _Job:
    """What a worker needs to evaluate points. It carries the model's files, so a worker needs no shared disk."""

    key: str
    model: str
    contents: Mapping[str, bytes]
    options: Options
    limits: Limits


@contextmanager
def _without_main_script() -> Iterator[None]:
    """A spawned process would run the user's script again, though it needs nothing from it."""
    main = sys.modules["__main__"]
    sys.modules["__main__"] = ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


def _run_chunk(job: _Job, chunk: Sequence[Values]) -> list[Point]:
    if getattr(_worker, "key", None) != job.key:
        with tempfile.TemporaryDirectory() as folder:
            files.write_all({Path(folder, name): data for name, data in job.contents.items()})
            _worker.evaluate = Evaluator(kinds.read(Path(folder, job.model)), job.options, job.limits)
        _worker.key, _worker.folder = job.key, Path(folder, job.model).parent
    return [_without(_worker.folder, _worker.evaluate(values)) for values in chunk]


def _without(folder: Path, point: Point) -> Point:
    """Files are named from the model's folder, so that a message is the same wherever its point ran."""
    prefix = re.compile(rf"(?<![^\s('\"]){re.escape(f'{folder}{os.sep}')}")
    notes = tuple(prefix.sub("", note) for note in point.warnings)
    return replace(point, error=prefix.sub("", point.error), warnings=notes)


def _spelt_in_full(path: Path) -> Path:
    """Links are not resolved, as files refer to each other by their names."""
    return Path(os.path.normpath(path.absolute()))


def _copied(source: Source) -> tuple[str, dict[str, bytes]]:
    """The model's place among its files, and their contents."""
    model = _spelt_in_full(source.path)
    places = {_spelt_in_full(path): path for path in source.inputs}
    places = {place: path for place, path in places.items() if place.anchor == model.anchor}
    root = Path(os.path.commonpath([model.parent, *places]))
    contents = {place.relative_to(root).as_posix(): files.read_bytes(path) for place, path in places.items()}
    return model.relative_to(root).as_posix(), contents


class Runner:
    def __init__(self, evaluate: Evaluator, scheduler: str | None, out: Path | None) -> None:
        self._evaluate, self._scheduler, source = evaluate, scheduler, evaluate.source
        model, contents = _copied(source)
        key = hashlib.sha256(
            repr((__version__, [*contents.values()], evaluate.options, evaluate.limits)).encode()
        ).hexdigest()
        self._job = _Job(key, model, contents, evaluate.options, evaluate.limits)
        self._folder, self._journal = source.path.parent, out and out / JOURNAL
        self._done: dict[str, Point] = {}
        for line in files.read_bytes(self._journal).splitlines() if self._journal and self._journal.exists() else ():
            with suppress(ValueError, TypeError, KeyError):  # an interrupted run may have torn its last line
                if (stored := json.loads(line))["study"] == key:
                    point = Point(**stored["point"])
                    self._done[json.dumps(point.values)] = replace(
                        point, warnings=tuple(point.warnings), upper_bounds=tuple(point.upper_bounds)
                    )

    def run(self, points: Sequence[Values]) -> list[Point]:
        missing = list(
            {json.dumps(values): values for values in points if json.dumps(values) not in self._done}.values()
        )
        for finished in self._finished(missing):
            self._done |= {json.dumps(point.values): point for point in finished}
            self._note([point for point in finished if not point.error])
            progress.status(f"Points: {len(self._done):,} done")
        return [self._done[json.dumps(values)] for values in points]

    def _note(self, points: Sequence[Point]) -> None:
        if self._journal and points:
            try:
                self._journal.parent.mkdir(parents=True, exist_ok=True)
                with self._journal.open("a", encoding="utf-8") as file:
                    file.write(
                        "".join("\n" + json.dumps({"study": self._job.key, "point": asdict(point)}) for point in points)
                    )
            except OSError as error:
                raise ModelError(f"cannot write: {error.strerror}", Location(str(self._journal))) from None

    def _finished(self, points: Sequence[Values]) -> Iterator[list[Point]]:
        """The points as they finish. A few are run here first, to see how long one takes."""
        seconds, done = 0.0, 0
        while done < len(points) and not (self._scheduler and len(points) > 1):
            if done > 1 and seconds * (len(points) - done) > _WORTH_A_POOL and thread_count() > 1:
                break
            start = time.perf_counter()
            point = _without(self._folder, self._evaluate(points[done]))
            seconds, done = time.perf_counter() - start, done + 1
            yield [point]
        size = 1 + min(int(_CHUNK_SECONDS / seconds) if seconds else 16, len(points) // 16)
        if chunks := [points[first : first + size] for first in range(done, len(points), size)]:
            yield from self._on_cluster(self._scheduler, chunks) if self._scheduler else self._on_cores(chunks)

    def _on_cores(self, chunks: Sequence[Sequence[Values]]) -> Iterator[list[Point]]:
        """If a process dies, the points that are left get one each, to find the one that killed it."""
        can_fork = sys.platform == "linux" and not Diagram.has_started_threads
        context = multiprocessing.get_context("fork" if can_fork else "spawn")
        ignoring = signal.SIGINT, signal.SIG_IGN  # Ctrl-C is for this process to handle
        pool = ProcessPoolExecutor(min(len(chunks), thread_count()), context, signal.signal, ignoring)
        lost: list[Values] = []
        try:
            with _without_main_script():
                futures = {pool.submit(_run_chunk, self._job, chunk): chunk for chunk in chunks}
            for future in as_completed(futures):
                if isinstance(future.exception(), BrokenProcessPool | MemoryError):
                    lost += futures[future]
                else:
                    yield future.result()
        finally:
            pool.shutdown(cancel_futures=True)
        if len(chunks) == len(lost) == 1:
            yield [Point(lost[0], error="its process ended, perhaps for lack of memory")]
        else:
            for values in lost:
                yield from self._on_cores([[values]])

    def _on_cluster(self, address: str, chunks: Sequence[Sequence[Values]]) -> Iterator[list[Point]]:
        option = Location(element="--scheduler")
        try:
            distributed = importlib.import_module("distributed")
        except ImportError:
            raise ModelError("a cluster needs the extra: pip install 'quantum-uml[cluster]'", option) from None
        try:
            client = distributed.Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            raise ModelError(f"no scheduler answers at {address} ({error})", option) from None
        with client:
            progress.status("Waiting for the workers")
            futures = {client.submit(_run_chunk, self._job, chunk, pure=False): chunk for chunk in chunks}
            for future in distributed.as_completed(futures, loop=client.loop):
                try:
                    yield future.result()
                except ContradictionError:  # a fault in the program, which casts doubt on every point
                    raise
                except Exception as error:  # whatever a worker raised
                    yield [Point(values, error=f"the worker failed: {error!r}") for values in futures[future]]
