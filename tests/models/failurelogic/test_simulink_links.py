"""Commented blocks, variants, data stores and other links of a Simulink diagram that are no lines."""

import math
from itertools import pairwise

import pytest

import quantum
from tests.conftest import close
from tests.support.simulink import block, mdl, slx


def failing(kind, name, rate, logic="Bad or Omission-In1", more="", **parameters):
    text = f"malfunction Bad: {rate}\ndeviation Omission-Out1: {logic}\n{more}"
    return block(kind, name, Description=f"{text}maintenance: self-monitored\ninspection time: 1e9 hours", **parameters)


SOURCE = failing("Constant", "Source", 0.01, "Bad")
SINK = failing("Gain", "Sink", 0.001, more="criticality Omission-Out1: major\n")


def chain(*names):
    return [((source, 1), [(target, 1)]) for source, target in pairwise(names)]


@pytest.fixture(params=["mdl", "slx"])
def analyse(request, tmp_path):
    """The sum of the rates that reach the sink, from its probability in 5 hours, and the warnings."""

    def run(blocks, lines):
        top, path = ([SOURCE, SINK, *blocks], lines), tmp_path / f"m.{request.param}"
        results = quantum.analyze(mdl(path, top) if request.param == "mdl" else slx(path, top, True))
        rate = -math.log1p(-results.hazards[0].probability) / 5
        return close(rate, 1e-6), "\n".join(map(str, results.warnings))

    return run


def test_a_block_that_is_commented_through_joins_ports_of_one_number(analyse):
    blocks = [failing("Gain", "T", 0.1, Commented="through"), failing("Constant", "Other", 0.2, "Bad")]
    lines = [(("Other", 1), [("T", 1)]), (("Source", 1), [("T", 2)]), (("T", 2), [("Sink", 1)])]
    assert analyse(blocks, lines)[0] == 0.011


def test_a_block_that_is_commented_out_cuts_its_line(analyse):
    rate, warnings = analyse([failing("Gain", "T", 0.1, Commented="on")], chain("Source", "T", "Sink"))
    assert rate == 0.001
    assert "comes from 'T', which is commented out" in warnings


def choice(name, rate, control):
    """Its port `u` has another number than in the variant subsystem."""
    blocks = [block("Inport", "u"), failing("Gain", f"{name} gain", rate), block("Outport", "y")]
    return block("SubSystem", name, (blocks, chain("u", f"{name} gain", "y")), VariantControl=control)


@pytest.mark.parametrize(
    ("controls", "parameters", "expected"),
    [
        (("true", "false"), {}, 0.111),
        (("false", "(default)"), {}, 0.211),
        (("(default)", "true"), {}, 0.211),
        (("a", "b"), {"VariantControlMode": "label", "LabelModeActiveChoice": "b"}, 0.211),
        (("true", "false"), {"LabelModeActiveChoice": "false"}, 0.111),
        (("a", "b"), {"OverrideUsingVariant": "a"}, 0.111),
        (("a", "b"), {"VariantControlMode": "expression", "LabelModeActiveChoice": "b"}, 0.311),
        (("V == 1", "(default)"), {}, 0.311),
    ],
)
def test_a_variant_subsystem_is_its_active_choice(analyse, controls, parameters, expected):
    inner = [block("Inport", "unused"), block("Inport", "u", Port=2), block("Outport", "y")]
    inner += [choice("First", 0.1, controls[0]), choice("Second", 0.2, controls[1])]
    variant = block("SubSystem", "V", (inner, []), Variant="on", **parameters)
    rate, warnings = analyse([variant], [(("Source", 1), [("V", 2)]), *chain("V", "Sink")])
    assert rate == expected
    assert ("does not say which of First, Second is active" in warnings) == (expected == 0.311)


@pytest.mark.parametrize(("has_memory", "is_hidden"), [(True, False), (False, False), (True, True)])
def test_a_data_store_links_the_blocks_that_see_it(analyse, has_memory, is_hidden):
    inner = [failing("Constant", "Other", 0.2, "Bad"), block("DataStoreWrite", "Inner write")]
    if is_hidden:
        inner.append(block("DataStoreMemory", "Inner memory"))
    blocks = [block("DataStoreWrite", "W"), block("DataStoreRead", "R", DataStoreName="A")]
    blocks += [block("SubSystem", "S", (inner, chain("Other", "Inner write")))]
    if has_memory:
        blocks.append(block("DataStoreMemory", "M"))
    assert analyse(blocks, chain("Source", "W") + chain("R", "Sink"))[0] == (0.011 if is_hidden else 0.211)


@pytest.mark.parametrize(
    ("writer", "reader", "message"),
    [
        ("Terminator", "DataStoreRead", "no Data Store Write block writes 'A'"),
        ("DataStoreWrite", "S-Function", "if it reads or writes a data store"),
        ("StateWriter", "StateReader", "the block whose state it reads is not followed"),
        ("Terminator", "FunctionCaller", "the function that it calls is not followed"),
        ("ToWorkspace", "FromWorkspace", "the ToWorkspace block that writes"),
    ],
)
def test_a_link_that_is_not_followed_is_reported(analyse, writer, reader, message):
    blocks = [block(writer, "W", VariableName="x"), block(reader, "R", VariableName="x")]
    assert message in analyse(blocks, chain("Source", "W") + chain("R", "Sink"))[1]


def test_a_label_that_names_no_choice_is_reported(analyse):
    variant = block(
        "SubSystem",
        "V",
        ([block("SubSystem", "A", ([], []), VariantControl="a")], []),
        Variant="on",
        OverrideUsingVariant="b",
    )
    assert "the active label 'b' names a missing" in analyse([variant], chain("Source", "Sink"))[1]
