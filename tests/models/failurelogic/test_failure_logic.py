import csv
import json
import math
import re
import shutil
import zipfile

import openpyxl
import pytest

import quantum
from tests.conftest import close, sets
from tests.support.actuator import ACTUATOR, TABLES, diagram
from tests.support.simulink import block, mdl, slx
from tools.large_models import dual_lanes

OMISSION, WRONG = "OmissionSpeed_Actuator_Out1", "WrongPosition_Actuator_Out1"


def figures(path):
    results = quantum.analyze(path, paths=0)
    assert not results.warnings
    return {
        hazard.name: (hazard.probability, hazard.long_run.probability, len(hazard.cut_sets))
        for hazard in results.hazards
    }


@pytest.fixture(scope="module")
def expected():
    return {name: pytest.approx(numbers, rel=1e-10) for name, numbers in figures(ACTUATOR).items()}


def saved(folder, tables, separator=",", encoding="utf-8"):
    folder.mkdir(exist_ok=True)
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding=encoding) as file:
            csv.writer(file, delimiter=separator).writerows(rows)
    return folder


def written(folder, **tables):
    return saved(folder, {name: [row.split(",") for row in rows.split(";")] for name, rows in tables.items()})


def test_the_sample_has_the_papers_figures(cli, tmp_path):
    status, output, _ = cli("analyze", ACTUATOR, "--json", "--time", 100, "--out", tmp_path)
    hazards = {hazard["name"]: hazard for hazard in json.loads(output)["hazards"]}
    assert (status, hazards[OMISSION]["verdict"], hazards[OMISSION]["single_failure"]) == (1, "violated", True)
    assert hazards[OMISSION]["long_run"]["probability"] == close(2.543754e-3, 1e-6)
    assert hazards[WRONG]["long_run"]["probability"] == close(2.517196e-3, 1e-6)
    assert hazards[WRONG]["probability"] == close(0.223035, 2e-6)
    assert hazards[WRONG]["curve"][1] == [5, close(quantum.analyze(ACTUATOR).hazard(WRONG).probability)]
    assert sorted(len(latent) for latent in hazards[OMISSION]["latent"] if latent) == [2, 2]
    assert (tmp_path / f"{WRONG}.curve.svg").exists()
    assert quantum.check(ACTUATOR, "true").states == 126


def test_storm_gets_the_same_from_the_export(tmp_path, storm):
    model, properties = quantum.export(ACTUATOR, tmp_path).files
    states, values = storm(model, (tmp_path / properties).read_text())
    ours = [value for numbers in figures(ACTUATOR).values() for value in numbers[:2]]
    assert (states, values) == (126, pytest.approx(ours, rel=1e-5))


def blank_repeats(rows):
    return [["" if row[0] == above[0] else row[0], *row[1:]] for above, row in zip([[""], *rows], rows, strict=False)]


@pytest.mark.parametrize(
    ("change", "separator", "encoding"),
    [
        (lambda rows: rows, "\t", "utf-16"),
        (
            lambda rows: [
                [re.sub(r"^[\d.]+E-\d$", lambda n: f"{float(n[0]):.6f}".replace(".", ","), cell) for cell in row]
                for row in rows
            ],
            ";",
            "cp1252",
        ),
        (
            lambda rows: [[cell.upper() if row is rows[0] else cell for cell in row[::-1]] for row in rows],
            ",",
            "utf-8-sig",
        ),
        (lambda rows: [["Sécurité, rev. 2"], [], rows[0], [""] * 3, *rows[1:], []], ",", "cp1252"),
        (blank_repeats, ";", "utf-8"),
        (
            lambda rows: [
                [re.sub(r"\b(In|Out)(\d)", r"\1_\2", cell).replace("5 hours", "300 min") for cell in row]
                for row in rows
            ],
            ",",
            "utf-8",
        ),
    ],
)
def test_tables_as_people_save_them(tmp_path, expected, change, separator, encoding):
    assert (
        figures(saved(tmp_path, {name: change(rows) for name, rows in TABLES.items()}, separator, encoding)) == expected
    )


def test_a_workbook_with_merged_cells_and_real_numbers(tmp_path, expected):
    quantum.inspect(ACTUATOR, out=tmp_path)
    assert figures(tmp_path / "actuator.xlsx") == expected
    book = openpyxl.load_workbook(tmp_path / "actuator.xlsx")
    for cell in book["Malfunctions"]["C"][1:]:
        cell.value = cell.value and float(cell.value) * 1e9
    book["Malfunctions"]["C1"] = "Failure rate [FIT]"
    book["Deviations"].merge_cells("E16:E18")
    book["Deviations"].merge_cells("A16:A18")
    book.save(tmp_path / "edited.xlsx")
    assert figures(tmp_path / "edited.xlsx") == expected


@pytest.mark.parametrize("described", [True, False])
@pytest.mark.parametrize("form", ["mdl", "one file", "systems"])
def test_a_simulink_diagram_gives_the_same(tmp_path, expected, form, described):
    top = diagram(described)
    path = mdl(tmp_path / "a.mdl", top) if form == "mdl" else slx(tmp_path / "a.slx", top, form == "systems")
    if not described:
        path = saved(tmp_path, {name: rows for name, rows in TABLES.items() if name != "topology"})
    assert figures(path) == expected


def test_a_diagram_as_parts_in_text_and_one_that_a_setting_names(tmp_path, expected):
    with zipfile.ZipFile(slx(tmp_path / "a.slx", diagram(False), True)) as archive:
        parts = [f"__MWOPC_PART_BEGIN__ /{name}\n{archive.read(name).decode()}\n" for name in archive.namelist()]
    (tmp_path / "in text.mdl").write_text("".join(["__MWOPC_PACKAGE_BEGIN__\n", *parts, "__MWOPC_PACKAGE_END__"]))
    folder = saved(tmp_path, {name: rows for name, rows in TABLES.items() if name != "topology"})
    (folder / "more.csv").write_text("Setting,Value\nSimulink,in text.mdl")
    assert figures(folder) == expected


def test_a_damaged_description_is_refused(tmp_path):
    path = mdl(tmp_path / "a.mdl", diagram(True))
    path.write_text(path.read_text().replace('"\n"criticality', '"\0\n"criticality'))
    with pytest.raises(quantum.ModelError, match="quotation mark"):
        quantum.analyze(path)


def test_a_scoped_tag_is_seen_only_below_its_declaration(tmp_path):
    def side(name):
        inner = [block("From", "from"), block("Gain", f"{name}Sink")], [(("from", 1), [(f"{name}Sink", 1)])]
        contents = [block("Constant", f"{name}Source"), block("Goto", "goto", TagVisibility="scoped")]
        contents += [block("GotoTagVisibility", "scope"), block("SubSystem", f"{name}Inner", inner)]
        return block("SubSystem", name, (contents, [((f"{name}Source", 1), [("goto", 1)])]))

    found = quantum.inspect(mdl(tmp_path / "a.mdl", ([side("L"), side("R")], [])))["connections"]
    assert found == [{"from": f"{name}Source-Out1", "to": f"{name}Sink-In1"} for name in "LR"]


def test_a_table_in_a_code_page_says_so(tmp_path):
    folder = saved(tmp_path, TABLES)
    (folder / "more.csv").write_bytes("Привод\nSetting,Value\nFlight time,5 h".encode("cp1251"))
    assert "Windows-1252" in quantum.inspect(folder)["warnings"][0]


@pytest.mark.parametrize("name", ["ConventionalVehicle.slx", "CruiseControl.slx", "Demo.mdl", "triplex_12B.mdl"])
def test_a_real_diagram_has_a_connection_for_each_line_end(shared, tmp_path, name):
    path = shared / "corpus/simulink" / name
    if name.endswith("slx"):
        with zipfile.ZipFile(path) as archive:
            text = "".join(
                archive.read(member).decode()
                for member in archive.namelist()
                if re.search(r"(diagram|system_\w+)\.xml$", member)
            )
        ends, gotos = text.count('Name="Dst"'), text.count('BlockType="Goto" ')
    else:
        text = path.read_text(encoding="latin-1")
        ends, gotos = text.count("DstBlock"), len(re.findall(r"BlockType\s+Goto\s+Name", text))
    described = quantum.inspect(path, out=tmp_path)
    assert described["counts"]["connections"] == ends - gotos
    assert all("link" in warning for warning in described["warnings"])
    assert bool(described["warnings"]) == ("FunctionCaller" in text)
    assert quantum.inspect(next(tmp_path.glob("*.xlsx")))["connections"] == described["connections"]


LOOP = {
    "topology": "Component,Port,Connected to;A,In1,B-Out1;B,In1,C-Out1;C,In1,A-Out1",
    "malfunctions": "Component,Malfunction,Rate;A,Loss,0.1;B,Loss,0.2;C,Jam,0.05",
    "deviations": "Component,Deviation,Port,Logic,Criticality;A,Lost,Out1,Loss or Lost-In1,;"
    "B,Lost,Out1,Loss or Lost-In1,;C,Lost,Out1,Lost-In1,;C,Stuck,Out1,Jam and Lost-Out1,catastrophic",
    "maintenance": "Component,Strategy,Inspection time;A,self-monitored,1 flight;"
    "B,Self monitored,2;C,unmonitored,10 flights",
}


def test_a_feedback_loop_clears_once_its_cause_is_repaired(tmp_path, storm):
    folder = written(tmp_path / "loop", **LOOP)
    (hazard,) = quantum.analyze(folder, parameters={"restoration_rate": 4}).hazards
    assert sets(hazard.cut_sets) == sets([["A.Loss", "C.Jam"], ["B.Loss", "C.Jam"]])
    assert (hazard.latent, hazard.verdict, hazard.has_single_failure) == ((("C.Jam",),) * 2, "violated", False)
    assert quantum.check(folder, 'P>=1 [ G "Lost_C_Out1" = (A_Loss | B_Loss) ]').results[0].value is True
    model, _ = quantum.export(folder, tmp_path, parameters={"restoration_rate": 4}).files
    _, (within, long_run) = storm(model, ['P=? [ F<=5 "Stuck_C_Out1" ]', 'S=? [ "Stuck_C_Out1" ]'])
    assert (hazard.probability, hazard.long_run.probability) == (close(within, 1e-6), close(long_run, 1e-5))
    assert hazard.long_run.frequency == close(4 * long_run, 1e-5)


def test_a_class_limits_the_frequency_and_a_number_the_probability(tmp_path):
    folder = written(
        tmp_path,
        topology="Component,Port,Connected to;A,,",
        malfunctions="Component,Malfunction,Rate;A,Loss,5e-6",
        deviations="Component,Deviation,Port,Logic,Criticality;A,One,Out1,Loss,Major;A,Two,Out1,Loss,1e-5",
        maintenance="Component,Strategy,Inspection time;A,unmonitored,9",
        settings="Setting,Value;restoration rate,0.1 per hour",
    )
    one, two = quantum.analyze(folder).hazards
    assert (one.verdict, two.verdict, one.probability) == ("met", "violated", close(-math.expm1(-25e-6)))
    assert one.long_run.frequency == close(1 / (2e5 + 10))


def test_a_part_of_a_large_system_encloses_the_whole(tmp_path):
    (exact,) = quantum.analyze(dual_lanes(tmp_path, 6)).hazards
    for states in (60, 600):
        (part,) = quantum.analyze(tmp_path, max_states=states).hazards
        assert part.bounds[0] <= exact.probability <= part.bounds[1]
        assert part.long_run.bounds[0] <= exact.long_run.probability <= part.long_run.bounds[1]
    assert (part.probability, part.long_run.frequency) == (
        close(exact.probability, 1e-3),
        close(exact.long_run.frequency, 1e-3),
    )


@pytest.mark.parametrize(
    ("table", "old", "new", "place", "message"),
    [
        ("deviations", "Loss or LowPower-In1,", "Loss or LowPower-In7,", "row 11, column D", "no port In7"),
        ("deviations", "Loss or LowPower-In1,", "Loss or LoPower-In1,", "row 11, column D", "did you mean 'LowPower'"),
        ("deviations", "Loss or LowPower-In1,", "Los or LowPower-In1,", "row 11, column D", "no malfunction"),
        ("deviations", "Loss or LowPower-In1,", "(Loss or,", "row 11, column D", "is missing"),
        ("deviations", "Loss or LowPower-In1,", "not OmissionSignal-Out1,", "row 11, column D", "no least solution"),
        ("deviations", "CorruptedSignal-In2,1E-3", "CorruptedSignal-In2,", "row 17, column E", "the same as above"),
        ("deviations", "CorruptedSignal-In2,1E-3", "CorruptedSignal-In2,bad", "row 17, column E", "no criticality"),
        ("topology", "PowerSource2-Out1", "PowerSource2-Out2", "row 5, column C", "no deviation or connection at Out2"),
        ("topology", "PowerSource2-Out1", "Mains-Out1", "row 5, column C", "no component 'Mains'"),
        ("topology", "Connected to", "Wire", "sheet topology", "no row has the headings"),
        ("malfunctions", "1.5E-3", '"1,500"', "row 18, column C", "ambiguous"),
        ("malfunctions", "1.5E-3", "0,0015", "row 18, column D", "no heading"),
        ("malfunctions", "1.5E-3", "50 hours", "row 18, column C", "not that of a rate"),
        ("malfunctions", "1.5E-3", "", "row 18, column C", "needs a value"),
        ("maintenance", "Monitored,Monitor,", "Monitored,,", "row 2, column C", "needs its monitor"),
        ("maintenance", "Sensor,Self-monitored", "Sensor,Sometimes", "row 6, column B", "no strategy"),
        ("settings", "Flight time", "Fright time", "row 2, column A", "did you mean 'Flight time'"),
    ],
)
def test_a_bad_cell_is_named(tmp_path, cli, table, old, new, place, message):
    path = shutil.copytree(ACTUATOR, tmp_path / "a") / f"{table}.csv"
    path.write_text(path.read_text().replace(old, new, 1))
    status, output, errors = cli("analyze", path.parent)
    assert (status, output) == (2, "")
    assert f"sheet {table}" in errors
    assert place in errors
    assert message in errors


def test_the_template_and_the_sample_can_be_written_and_names_stay_text(tmp_path, cli):
    assert cli("init", tmp_path, "--template")[0] == cli("init", tmp_path, "--sample", "actuator")[0] == 0
    assert "there is no topology" in cli("analyze", tmp_path / "failure-logic.xlsx")[2]
    assert cli("validate", tmp_path / "actuator")[:2] == (0, f"{tmp_path / 'actuator'}: 0 errors, 0 warnings\n")
    quantum.inspect(mdl(tmp_path / "x.mdl", ([block("Gain", "=1+1")], [])), out=tmp_path)
    cell = openpyxl.load_workbook(tmp_path / "x.xlsx")["Topology"]["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    for name in ("bad.xlsx", "bad.slx", "bad.mdl"):
        (tmp_path / name).write_text("PK {")
        assert cli("inspect", tmp_path / name)[0] == 2
