"""Runs a command, and turns whatever ends it into an exit status."""

import atexit
import gc
import io
import sys
from contextlib import suppress

from quantum.cli.interrupts import ending_promptly
from quantum.cli.status import BAD_INPUT, INTERNAL_ERROR, INTERRUPTED, RequirementNotMet
from quantum.errors import Location, ModelError, Problem


def main() -> None:
    # The default has the collector walk the imported libraries again and again, and a large model too.
    gc.set_threshold(20_000_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        _run_reporting_bad_input()
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except Exception as error:
        sys.excepthook(type(error), error, error.__traceback__)
        print("error: this is a fault in quantum, not in the model; please report it", file=sys.stderr)
        sys.exit(INTERNAL_ERROR)


def _run_reporting_bad_input() -> None:
    from quantum.cli.console import report

    try:
        with ending_promptly():
            _run()
    except ModelError as error:
        report("error", error.problems)
        sys.exit(BAD_INPUT)
    except MemoryError:
        report("error", ["there is not enough memory for this model"])
        sys.exit(BAD_INPUT)
    except OSError as error:  # a full disk, say, under the standard output or a library's scratch file
        with suppress(OSError):
            report("error", [Problem(error.strerror or str(error), Location(str(error.filename or "")))])
        sys.stdout = sys.stderr  # Python would try to flush it again
        sys.exit(BAD_INPUT)


def _run() -> None:
    # Imported here, so that a damaged library is a fault like any other.
    from quantum.cli import studies  # noqa: F401  (it adds its commands to the app)
    from quantum.cli.commands import app

    try:
        app(prog_name="quantum")
    except SystemExit as end:
        if end.code != 1 or isinstance(end, RequirementNotMet):
            raise
        # click and rich exit with 1 on an EOFError or a closed pipe.
        cause: BaseException = end
        while cause.__context__ and not isinstance(cause, OSError | EOFError | KeyboardInterrupt):
            cause = cause.__context__
        if cause is end:
            raise RuntimeError("a library ended the command") from end
        raise cause from None
