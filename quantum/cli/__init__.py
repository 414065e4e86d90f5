"""The command line: a thin layer over the API."""

from quantum.cli.process import main

__all__ = ["main"]
