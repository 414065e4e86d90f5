"""The options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from quantum.errors import Location, ModelError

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


def named_values(settings: list[str] | None, option: str = "--set") -> dict[str, str]:
    parameters: dict[str, str] = {}
    for setting in settings or ():
        name, _, value = (part.strip() for part in setting.partition("="))
        if not (name and value):
            raise ModelError(f"'{setting}' is not of the form NAME=VALUE", Location(element=option))
        if parameters.setdefault(name, value) != value:
            raise ModelError(f"'{name}' is given two values", Location(element=option))
    return parameters


def fraction(text: str) -> float:
    try:
        return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
    except ValueError:
        raise ModelError(f"'{text}' is no number; write 0.001 or 0.1%", Location(element="--precision")) from None
