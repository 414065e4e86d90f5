"""Compiles hot loops with numba.

A kernel is driven by tables, so a new model compiles nothing. It never allocates: when an array is full or a
slice of work is done it returns, and Python grows the array and calls it again. That keeps Ctrl-C and progress alive.
"""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numpy.typing import NDArray

from quantum import progress

Ints = NDArray[np.int64]
Indices = NDArray[np.int32]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

_KNOWN_NUMBA = (0, 68)
"""The release whose private cache methods `_make_forgiving` was tested with."""

# Reference counting would cost more than the loops' own work, and nothing here allocates.
_OPTIONS = {"_nrt": False, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}

_Function = TypeVar("_Function", bound=Callable[..., Any])
_Scalar = TypeVar("_Scalar", bound=np.generic)


@cache
def _digest(module: str) -> str:
    """A hash of a module's source and, if it holds kernels, of all that it imports from the package."""
    path = Path(__file__).parents[2].joinpath(*module.split(".")).with_suffix(".py")
    source = path.read_text(encoding="utf-8") if path.is_file() else ""
    imported = re.findall(r"^from (quantum\.\w+\.[\w.]+) import", source, re.MULTILINE) if "\n@kernel" in source else []
    return hashlib.sha256("".join([source, *map(_digest, imported)]).encode()).hexdigest()[:8]


def kernel(function: _Function) -> _Function:
    """Compile a function at its first call, and keep the result on disk."""
    # numba's cache watches only a kernel's own file, but freezes in what it uses from others.
    function.__qualname__ += f"_{_digest(function.__module__)}"
    try:
        compiled = numba.njit(cache=True, **_OPTIONS)(function)
    except RuntimeError:  # no folder is writable, so there is nowhere to cache
        return cast(_Function, numba.njit(**_OPTIONS)(function))
    if hasattr(stored := getattr(compiled, "_cache", None), "load_overload"):
        _make_forgiving(stored)
    return cast(_Function, compiled)


def kernel_part(function: _Function) -> _Function:
    """Compile a function into the kernels that call it, so that passing groups of arrays to it costs nothing."""
    return cast(_Function, numba.njit(inline="always", **_OPTIONS)(function))


def _make_forgiving(stored: Any) -> None:
    """A full disk or a damaged file in numba's cache only makes a run slower."""
    save = stored.save_overload
    # The private method does not set up the compiler, which is slow and which no cached kernel needs.
    load = stored._load_overload if numba.version_info.short == _KNOWN_NUMBA else stored.load_overload

    def save_if_possible(*arguments: Any) -> None:
        with suppress(Exception):
            save(*arguments)

    def load_if_sound(*arguments: Any) -> Any:
        try:
            return load(*arguments)
        except Exception:  # unpickling damaged bytes can raise anything
            with suppress(OSError):
                stored.flush()
            return None

    stored.save_overload, stored.load_overload = save_if_possible, load_if_sound


def doubled(array: NDArray[_Scalar]) -> NDArray[_Scalar]:
    """A copy with twice the rows. The new ones are zero."""
    larger = np.zeros((2 * len(array), *array.shape[1:]), array.dtype)
    larger[: len(array)] = array
    return larger


@cache
def thread_count() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return min(8, len(usable(0)) if usable else os.cpu_count() or 1)


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """A pool for each process, as threads do not survive a fork."""
    return ThreadPoolExecutor(thread_count())


def in_parallel(function: Callable[..., None], calls: Sequence[Sequence[Any]]) -> None:
    """Call a kernel in one thread for each list of arguments. The calls must write to different places."""
    others = [_pool(os.getpid()).submit(function, *arguments) for arguments in calls[1:]]
    function(*calls[0])
    for other in others:
        other.result()


class _CompileNotice(event.Listener):  # type: ignore[misc]
    def on_start(self, compilation: Any) -> None:
        if compilation.data["dispatcher"].py_func.__module__.startswith("quantum."):
            progress.notice("Compiling the numerical kernels. Later runs reuse them.")

    def on_end(self, compilation: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
