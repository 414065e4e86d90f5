"""The script that runs Graphviz for `layout.py`, one line of JSON for each graph. It imports nothing of quantum."""

import faulthandler
import json
import os
import signal
import sys
from typing import Any

ANSWER = b"layout:"
"""Begins each answer, as a site's start-up code may print too."""


def _answer(graph: Any, form: str) -> object:
    if form == "svg":
        drawn = graph.draw(format="svg", prog="dot")
        return drawn[drawn.index(b"<svg") :].decode()
    graph.layout(prog="dot")
    return {
        "size": [float(number) for number in graph.graph_attr["bb"].split(",")[2:]],
        "nodes": {node: node.attr["pos"] for node in graph.nodes()},
        "edges": [[edge.attr["id"], edge.attr["pos"], edge.attr.get("lp")] for edge in graph.edges()],
    }


def _die_quietly() -> None:
    """With no core file and no dialogue, and at once on Ctrl-C."""
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetErrorMode(0x0003)
    else:
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def _serve() -> None:
    _die_quietly()
    sys.path += sys.argv[1:]
    import pygraphviz

    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    # This loads the fonts while the parent is still busy.
    _answer(pygraphviz.AGraph(string="digraph { a [fontname=Helvetica] }"), "svg")
    for line in sys.stdin.buffer:
        request = json.loads(line)
        # Its watchdog needs no interpreter lock, and ends a hang even if the parent has been killed.
        faulthandler.dump_traceback_later(request["seconds"], exit=True)
        graph = pygraphviz.AGraph(string=request["source"])
        graph.graph_attr.update(request["settings"])
        answer = json.dumps(_answer(graph, request["form"])).encode()
        faulthandler.cancel_dump_traceback_later()
        answers.write(b"\n" + ANSWER + answer + b"\n")
        answers.flush()


if __name__ == "__main__":
    _serve()
