"""Runs a command, and turns whatever ends it into an exit status."""

import atexit
import gc
import io
import sys
from contextlib import suppress

from quantum.cli.commands import BAD_INPUT, app
from quantum.cli.console import report
from quantum.cli.interrupts import INTERRUPTED, ending_promptly
from quantum.errors import Location, ModelError, Problem

INTERNAL_ERROR = 70


def main() -> None:
    # The default has the collector walk the imported libraries again and again, and a large model too.
    gc.set_threshold(20_000_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        with ending_promptly():
            app(prog_name="quantum")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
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
    except Exception as error:
        # Python's own status would be 1, which says that a requirement is violated.
        sys.excepthook(type(error), error, error.__traceback__)
        report("error", ["this is a fault in quantum, not in the model; please report it"])
        sys.exit(INTERNAL_ERROR)
