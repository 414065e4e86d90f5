"""Ends the process soon after Ctrl-C, even inside a library's native code, where Python does not look for signals."""

from __future__ import annotations

import os
import signal
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from quantum import files
from quantum.cli.status import INTERRUPTED

_GRACE_SECONDS = 0.7
_SHOW_CURSOR = b"\x1b[?25h\n"


def _watch(signals: socket.socket, has_ended: threading.Event) -> None:
    while number := signals.recv(1):
        if number[0] == signal.SIGINT and not has_ended.wait(_GRACE_SECONDS):
            with files.WRITING:
                if processes := sys.modules.get("multiprocessing"):
                    for child in processes.active_children():
                        child.terminate()
                os.write(2, _SHOW_CURSOR if os.isatty(2) else b"")
                os._exit(INTERRUPTED)


@contextmanager
def ending_promptly() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    (reader, writer), has_ended = socket.socketpair(), threading.Event()
    with reader, writer:
        writer.setblocking(False)
        before = signal.set_wakeup_fd(writer.fileno())
        watcher = threading.Thread(target=_watch, args=(reader, has_ended), daemon=True)
        watcher.start()
        try:
            yield
        finally:
            has_ended.set()
            signal.set_wakeup_fd(before)
            writer.shutdown(socket.SHUT_WR)
            watcher.join()
