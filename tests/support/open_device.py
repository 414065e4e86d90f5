"""A design with an open event, so that its hazard has only an upper bound."""

from tests.support.designs import saved
from tools.builder import Model

ANNOTATIONS = """
[hazards.h]
when = "in(D.B) && failed(D)"
cost = 10
[failures."D.f"]
effect = "stops"
rate = "l"
"""

PARAMETER = '[parameters]\nl = "0.1/h"\n'

BOUND = '[events]\ngo = "0.3/h"\n'


def device():
    model = Model()
    machine = model.plain_class("D").normal("A")
    machine.transition("A", "B", on="go")
    machine.transition("Unreached", "B", on="go")
    return model


def open_design(folder, text=PARAMETER):
    folder.mkdir(exist_ok=True)
    return saved(folder, device(), text + ANNOTATIONS)
