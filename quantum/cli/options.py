"""The names and help texts of the options that several commands share. `keywords` converts their values."""

from pathlib import Path
from typing import Annotated

import typer

DEFAULT_PRECISION = "0.1%"

Model = Annotated[
    Path,
    typer.Argument(
        metavar="MODEL",
        help="A safety file (.toml), an XMI, PRISM, Open-PSA, Simulink or .xlsx file, or a folder of CSV tables.",
        show_default=False,
    ),
]
Time = Annotated[str | None, typer.Option("--time", metavar="T", help="The mission time, such as 1000 or '15 years'.")]
Hazards = Annotated[
    list[str] | None,
    typer.Option(
        "--hazard", metavar="NAME|NAME=EXPR", help="A hazard to analyse in place of all the model's. Repeatable."
    ),
]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="A parameter's value. Repeatable.")
]
CutSets = Annotated[int, typer.Option(metavar="N", help="How many to list of a given tree.")]
Qualitative = Annotated[
    bool, typer.Option("--qualitative", help="Only the minimal critical sets and their order. Needs no rates.")
]
Phases = Annotated[int, typer.Option(metavar="K", help="Erlang phases for each after().")]
UntimedRate = Annotated[str | None, typer.Option(metavar="R", help="Give steps without a rate this one.")]
Precision = Annotated[
    str, typer.Option(metavar="E", help="For a model too large to explore in full: the bounds' relative width.")
]
MaxStates = Annotated[int | None, typer.Option(metavar="N", help="The most states to explore.  [default: 8000000]")]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
