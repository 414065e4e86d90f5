"""The safety file and its rates table, as far as their syntax goes."""

import datetime
import time

import pytest
import xlsxwriter

from quantum import files
from quantum.errors import ModelError
from quantum.expressions.quantities import number
from quantum.models.uml.safety_file.contents import Effect
from quantum.models.uml.safety_file.reader import is_safety_file, read_safety_file

MODEL = 'model = "oven.uml"\n'
FULL = '''\
model = "oven.uml"
format = 1
MissionTime = "1000 h"
system = "Kitchen"
Events = "ALL"

[parameters]
switch = "500 FIT"
share = 1_0e-2

[hazards]
short = "in(oven.Off)"

[hazards.cooks]
when = """
in(oven.Cooking) # [not.a.table]
rate = 1"""
maxprobability = 1e-4

[failures."oven.doorSwitch"]
effect = "ignores 'door open'"
rate = "switch"
while = "in(oven.Cooking)"

[failures.kitchen.oven.relay]
effect = "Holds heating = true"
rate = ""
probability = 0.01
persistence = "transient"

[events]
oven.evDoorOpen = "2/h"
"*" = "never"

[guards]
"a[0] == \\"x\\"" = true

[actions]
"log()" = ""

[attributes]
oven.heating = false
oven.range = "0..4"
"oven.level" = [0, 4]
"oven.door" = { initial = true, rates = { true = "1/h", false = "2/h" } }

[choices]
oven.pick = "left"
"oven.toss" = { heads = 0.5, tails = "1 - share" }

[stereotypes]
Lamp = "qumcomponent"

[stereotypes."Kitchen::Oven".QUMComponent]
rates = { wear = "1/h" }
failurePatterns = ["A", "B"]

[design]
states = [
  "oven.Off", # the first
  "oven.Cooking",
]
'''


@pytest.fixture
def read(tmp_path):
    (tmp_path / "oven.uml").write_text("not opened")

    def run(text):
        (tmp_path / "safety.toml").write_bytes(text.encode() if isinstance(text, str) else text)
        return read_safety_file(tmp_path / "safety.toml")

    return run


def problems(read, given):
    with pytest.raises(ModelError) as raised:
        read(given)
    return [(problem.location.line, problem.message) for problem in raised.value.problems]


def pairs(entries):
    return {entry.key: entry.text for entry in entries}


def test_the_suffix_tells_a_safety_file(tmp_path):
    assert is_safety_file(tmp_path / "a.TOML")
    assert not is_safety_file(tmp_path / "a.toml.uml")


def test_every_table_is_read(read, tmp_path):
    file = read(FULL)
    assert (file.design, file.system.text, file.data) == (tmp_path / "oven.uml", "Kitchen", FULL.encode())
    assert pairs(file.settings) == {"missionTime": "1000 h", "events": "all"}
    assert pairs(file.parameters) == {"switch": "500 FIT", "share": "10e-2"}
    short, cooks = file.hazards
    assert (short.when.text, pairs(cooks.tags)) == ("in(oven.Off)", {"maxProbability": "1e-4"})
    switch, relay = file.failures
    assert (switch.component, switch.name, switch.subject) == ("oven", "doorSwitch", "door open")
    assert (switch.condition.text, switch.is_transient) == ("in(oven.Cooking)", False)
    assert (relay.component, relay.effect, relay.subject) == ("kitchen.oven", Effect.HOLDS, "heating")
    assert (relay.value, relay.rate, relay.probability.text, relay.is_transient) == ("true", None, "0.01", True)
    assert pairs(file.events) == {"oven.evDoorOpen": "2/h", "*": "never"}
    assert (pairs(file.guards), pairs(file.actions)) == ({'a[0] == "x"': "true"}, {"log()": ""})
    assert [(entry.name, entry.initial, entry.range, pairs(entry.rates)) for entry in file.attributes] == [
        ("oven.heating", "false", None, {}),
        ("oven.range", "", ("0", "4"), {}),
        ("oven.level", "", ("0", "4"), {}),
        ("oven.door", "true", None, {"true": "1/h", "false": "2/h"}),
    ]
    assert {choice.name: pairs(choice.outcomes) for choice in file.choices} == {
        "oven.pick": {"left": "1"},
        "oven.toss": {"heads": "0.5", "tails": "1 - share"},
    }
    assert [(entry.element, entry.stereotype, entry.tags) for entry in file.stereotypes] == [
        ("Lamp", "QUMComponent", {}),
        ("Kitchen::Oven", "QUMComponent", {"rates": ("wear=1/h",), "failurepatterns": ("A", "B")}),
    ]
    assert (file.inventory.states, file.inventory.open, file.warnings) == (("oven.Off", "oven.Cooking"), (), ())


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_each_entry_has_its_line_in_any_encoding(read, encoding, ending):
    file = read(FULL.replace("Kitchen", "Küche").replace("\n", ending).encode(encoding))
    starts = {
        "system": file.system,
        "maxprobability": file.hazards[1].tags[0],
        '[failures."oven': file.failures[0],
        'rate = "switch"': file.failures[0].rate,
        "oven.evDoorOpen": file.events[0],
        '"a[0]': file.guards[0],
        '"oven.door"': file.attributes[3].rates[1],
        "[design]": file.inventory,
    }
    for start, entry in starts.items():
        assert FULL.split("\n")[entry.location.line - 1].startswith(start)
    assert file.failures[0].rate.location.element == 'failures."oven.doorSwitch".rate'
    assert file.system.text == "Küche"


def test_a_guessed_code_page_is_told(read):
    (warning,) = read(f'{MODEL}system = "Кухня"'.encode("cp1251")).warnings
    assert warning.message == files.GUESSED


def test_the_shared_examples_are_read(shared):
    file = read_safety_file(shared / "designs/oven_papyrus.toml")
    assert (file.design.name, pairs(file.guards)) == ("oven.uml", {"timer_preset()>0": "0.5"})


def test_paths_may_have_backslashes(read, tmp_path):
    (tmp_path / "new").mkdir()
    (tmp_path / "new/a.uml").touch()
    assert read(r"model = '.\new\a.uml'").design == tmp_path / "new/a.uml"


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("system = \u201cKitchen\u201d", 2, "typographic quotes"),
        ("[parameters]\na = 0,5", 3, "write 0.5"),
        ("[parameters]\na = 500 FIT # data sheet", 3, '"500 FIT"'),
        ("[parameters]\na = True", 3, "lower case"),
        ("[parameters]\na =\xa01", 3, "U+00A0"),
        ('rates = "C:\\Users\\a.csv"', 2, "backslash"),
        ('rates = "data\\rates.csv"', 2, "backslash"),
        ("[events]\n[guards]\n[events]", 4, "given twice"),
        ('events = "all"\n[events]', 3, "'Events'"),
        ("[guards]\nx > 0 = 0.5", 3, '"x > 0"'),
        ('system = "Kitchen\n\n[events]', 2, "not closed"),
        ("system = 'Kitchen\n\n[events]", 2, "not closed"),
        ('system = """Kitchen\n\n[events]', 2, "not closed"),
        ('[attributes]\n"a.b" = {\ninitial = 1 }', 3, "one line"),
        ("format = 2\n[future]", 2, "upgrade"),
        ("misionTime = 1", 2, "did you mean 'missionTime'"),
        ("[hazard.a]", 2, "did you mean 'hazards'"),
        ('semantics = "synchronus"', 2, "did you mean 'synchronous'"),
        ('rates = "oven.um"', 2, "did you mean 'oven.uml'"),
        ("[parameters]\na = nan", 3, "finite"),
        ("[parameters]\na = -inf", 3, "finite"),
        ("[parameters]\na = 2024-01-05", 3, "a date"),
        ('[parameters]\n"a b" = 1', 3, "cannot name a parameter"),
        ('[hazards.a]\nwhen = "x"\nmissionTime = 1', 4, "top of the file"),
        ('[hazards]\nwhen = "x"', 3, "no name"),
        ('[[failures]]\neffect = "stops"', 2, "single brackets"),
        ('[failures.oven]\neffect = "stops"', 2, "COMPONENT.NAME"),
        ("[failures.a.b]\nrate = 1", 2, "no effect"),
        ('[failures.a.b]\neffect = "ignore x"', 3, "did you mean 'ignores'"),
        ('[failures.a.b]\neffect = "holds x"', 3, "ATTRIBUTE = VALUE"),
        ('[failures.a.b]\neffect = "stops"\nrate = 1\nprobability = 1', 5, "not both"),
        ('[failures.a.b]\neffect = "stops"\nrate = 1\nRate = 2', 5, "also in line 4"),
        ('[failures.a.b]\neffect = "stops"\nrate = true', 4, "not true or false"),
        ('[events]\na.b = 1\n"a.b" = 2', 4, "also in line 3"),
        ('[attributes]\n"a.b" = { intial = 1 }', 3, "did you mean 'initial'"),
        ('[attributes]\n"a.b" = [4, 0]', 3, "lower bound first"),
        ("[attributes]\nb = 1", 3, "COMPONENT.ATTRIBUTE"),
        ('[stereotypes]\nA = "QUMComponnt"', 3, "did you mean 'QUMComponent'"),
        ("[stereotypes.A.QUMSpare]\ndormency = 1", 3, "did you mean 'dormancy'"),
        ("[design]\nstates = [1]", 3, "list of texts"),
        pytest.param("a = " + "[" * 5000, 2, "nested more than", id="lists"),
        pytest.param("a = " + "{a = " * 5000, 2, "nested more than", id="tables"),
        pytest.param("a" + ".a" * 500_000 + " = 1", 2, "nested more than", id="keys"),
        pytest.param("step = " + "9" * 5000, 2, "too many digits", id="digits"),
        pytest.param("#" * (5 << 20), 0, "larger than 4 MB", id="size"),
    ],
)
def test_a_slip_is_named_with_its_line(read, text, line, words):
    ((found, message),) = problems(read, f"{MODEL}{text}\n")
    assert (found, words in message) == (line, True), message


def test_all_problems_come_at_once(read):
    assert [line for line, _ in problems(read, f"{MODEL}[parameters]\na = 1 h\nb = 1\nc = 0,5\n")] == [3, 5]
    faulty = "colour = 1\n[failures.a.b]\nrate = []\neffect = 3\n[events]\nx = nan"
    assert [line for line, _ in problems(read, faulty)] == [1, 1, 3, 4, 6]


def test_a_long_file_takes_linear_time(read):
    start = time.process_time()
    file = read(MODEL + "".join(f'[failures.c.f{n}]\neffect = "stops"\n' for n in range(20_000)))
    assert file.failures[-1].effect_location.line == 40_001
    assert time.process_time() - start < 20


@pytest.fixture
def rates(read, tmp_path):
    """Reads a CSV text, or a workbook given as rows by sheet. A tuple is a value with its format."""

    def run(table, more=""):
        path = tmp_path / ("rates.xlsx" if isinstance(table, dict) else "rates.csv")
        if isinstance(table, dict):
            with xlsxwriter.Workbook(path) as book:
                for title, rows in table.items():
                    sheet = book.add_worksheet(title)
                    for line, row in enumerate(rows):
                        for place, cell in enumerate(row):
                            value, shown, *stored = cell if isinstance(cell, tuple) else (cell, "General")
                            sheet.write(line, place, value, book.add_format({"num_format": shown}), *stored)
        else:
            path.write_bytes(table.encode() if isinstance(table, str) else table)
        return read(f'{MODEL}rates = "{path.name}"\n{more}')

    return run


def per_hour(file):
    return {entry.key: pytest.approx(number(entry.text, "h"), rel=1e-12, abs=0) for entry in file.parameters}


@pytest.mark.parametrize(
    "table",
    [
        "door_switch,5e-7\nrelay,2.5e-6",
        "door switch,500,FIT\nrelay,2.5e-6,1/h",
        "door-switch = 500 FIT\nrelay = 2,5e-6/h",
        "door switch (FIT)|500\nrelay [1/h]|2.5 x 10^-6",
        "sep=;\nOven, rev. 3;\nRevision;3\n\nName;Rate (FIT)\ndoor switch;500\n;\nrelay;2500,0",
        "Name\t\u03bb [1/h]\ndoor switch\t5,0E-07\nrelay\t2,5E-06".encode("utf-16"),
        "Nr;Bauteil;Ausfallrate;Einheit\n1;door switch;0,5;10\u207b\u2076/h\n2;relay;2500;FIT",
        'Description,Name,Value,Qty\n"Front; left, top",door switch,500 FIT,2\n"two\nlines",relay,"2,5 FPMH",1',
        "Name,Rate,Qty,Unit\ndoor switch,500,2,FIT\nrelay,2500,1,FIT\nrelay,2500,1,FIT",
        "name,rate_fit,source\ndoor switch,500,handbook, page 3\nrelay,2500",
        "Part,Failure rate per million hours\ndoor switch,0.5\nrelay,2.5",
        "Part;Rate x 1e-6 /h;MTBF (h)\ndoor switch;0.5;2000000\nrelay;2.500;400000",
        "Thing,FIT\ndoor switch,500\nrelay,2500",
        ",Rate in FIT\ndoor switch,500\nrelay,2500",
        "Name,Rate\n,[FIT]\ndoor switch,500\nrelay,2500",
        "Name,Rate (FIT)\ndoor switch,500\n\nName,Rate (1/h)\nrelay,2.5e-6",
        {"A": [["Oven"], [], ["", "Name", "Rate (FIT)"], ["", "door switch", 500]], "B": [["relay", 2.5e-6]]},
        {"A": [["Name", "Value"], ["door switch", (500, '0 "FIT"')], ["relay", ("=5*5e-7", "0.0E+00", 2.5e-6)]]},
    ],
)
def test_a_rates_table_is_read_as_people_save_it(rates, table):
    file = rates(table)
    assert per_hour(file) == {"door_switch": 5e-7, "relay": 2.5e-6}
    assert not file.warnings


def test_a_percentage_is_divided_once(rates):
    assert per_hour(rates("Name;Probability (%)\na;5\nb;2,5 %")) == {"a": 0.05, "b": 0.025}
    assert per_hour(rates({"A": [["Name", "Value [%]"], ["a", 5], ["b", (0.025, "0.0%")]]})) == {"a": 0.05, "b": 0.025}


def test_a_value_may_use_other_names(rates):
    assert pairs(rates("Name,Value\na,2*b\nb,1/h").parameters) == {"a": "2*b", "b": "1/h"}


def test_parameters_win_over_the_table(rates):
    file = rates({"Rates": [["Name", "Value"], ["a", 1], ["b", 2]]}, "[parameters]\na = 3")
    assert pairs(file.parameters) == {"a": "3", "b": "2"}
    assert str(file.parameters[1].location) == f"{file.rates_table}:3: sheet Rates, row 3, column B"
    (warning,) = file.warnings
    assert (warning.location.line, "replaces the value '1'" in warning.message) == (4, True)


def test_what_is_left_out_is_told(rates):
    cover = [["Revision", 3], ["Issued", (datetime.date(2024, 5, 1), "yyyy-mm-dd")]]
    file = rates({"Cover": cover, "Rates": [["Name", "Value"], ["a", 1], ["b"], ["3/2 valve", 2]]})
    assert pairs(file.parameters) == {"a": "1"}
    assert [warning.location.line for warning in file.warnings] == [0, 3, 4]


@pytest.mark.parametrize(
    ("table", "line", "words"),
    [
        ("a;1;2\nb;3;4", 1, "columns B and C"),
        ("Name;Min;Max\na;1;2", 1, "columns B and C"),
        ("Name;Failure rate;Repair rate\na;1;2", 2, "keep one"),
        ("Name;Value\na;1,500", 2, "ambiguous"),
        ("Name;Value\na;1.500\nb;0,5", 2, "ambiguous"),
        ("Name;Value\na;1.234,5", 2, "thousands"),
        ("Name;Value\na;1 500", 2, "thousands"),
        ("Name,Value\na b,1\na-b,2", 3, "row 2"),
        ("Name,Value\na,1\nb,0,5", 3, "split"),
        ("Name,Value,Source\na,1,5E-06", 2, "split"),
        ("a,1\nb,0,5", 2, "split"),
        ("Name,Value,Qty\na,1,2\nb,0,5", 3, "split"),
        ("Name,Rate (FIT)\nbase_rate,2\npart b,base_rate\nc,3", 3, "not clear"),
        ("Name,Value,Description\n,1,door", 0, "no named values"),
        ("Name,Note,Value\na,size 3,5,new", 2, "more cells"),
        ("Name,Value\na,1\nb;2\nc,3", 3, "another separator"),
        ("Name;Value\na;01. Mai", 2, "date"),
        ("Name;Value\na;2024-05-01", 2, "date"),
        ({"A": [["Name", "Value"], ["a", (45413, "d-mmm")]]}, 2, "date"),
        ("Name,Value\na,1-5", 2, "range"),
        ("Name,Value\na,n/a", 2, "no number"),
        ("Name,Value\na,#DIV/0!", 2, "no number"),
        ("Name,Rate (per fortnight)\na,1", 1, "unknown unit"),
        ("Name,Rate x 10^6\na,1", 1, "unknown unit"),
        ("Name,Rate,Unit\na,1,furlongs", 2, "unknown unit"),
        ("a,1,per km", 1, "unknown unit"),
        ("Name,Rate (h)\na,1", 1, "1/h"),
        ("Name,MTBF\na,1000", 1, "is a time"),
        ("Name,Rate (FIT)\na,2/h", 2, "two units"),
        ("Name,Rate (FIT)\na,2\nb,2*a", 3, "not clear"),
        ("Name,Rate,Note\na,500,FIT", 2, "head its column Unit"),
        ("All rates in FIT\nName,Rate\na,500\nb,20", 2, "title or note"),
        ('Name,Value\n"a,1', 2, "quotes"),
        ("Name,Value", 0, "no named values"),
        ("", 0, "no named values"),
    ],
)
def test_a_doubtful_rate_stops_the_reading(rates, table, line, words):
    ((found, message),) = problems(rates, table)
    assert (found, words in message) == (line, True), message
