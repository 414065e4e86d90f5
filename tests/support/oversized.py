"""Inputs that are past a limit, or that grow without bound when read carelessly. Each builder returns a command."""

import zipfile

from lxml import etree

from tests.support.models import failing
from tools.builder import Model

CASES = {}
MANY = 5000


def refused(message):
    return lambda build: CASES.setdefault(build.__name__, (build, message))[0]


def uml(folder, change):
    model = Model(missionTime=1)
    change(model, failing(model, "A", 0.1))
    return "analyze", model.save(folder / "m.uml"), "--hazard", "any_failed"


def guard(folder, text):
    return uml(folder, lambda model, _: model.component("B").normal("S").transition("S", "T", rate=1, guard=text))


def prism(folder, definitions="", guard="x=0", variable="[0..1]"):
    text = f'ctmc\n{definitions}\nmodule m x: {variable}; [a] {guard} -> 1: (x\'=1); endmodule label "h" = x=1;'
    (folder / "m.prism").write_text(text)
    return "analyze", folder / "m.prism", "--time", "1"


def tree(folder, formula, more=""):
    event = '<define-basic-event name="e"><float value="0.1"/></define-basic-event>'
    (folder / "t.xml").write_text(f'<opsa-mef><define-gate name="t">{formula}</define-gate>{event}{more}</opsa-mef>')
    return "analyze", folder / "t.xml", "--out", folder / "out"


def tables(folder, logic):
    (folder / "t.csv").write_text(
        "Component,Port,Connected to\nB,In1,A-Out1\nComponent,Malfunction,Rate\nA,Loss,1e-3\n"
        f"Component,Deviation,Port,Logic,Criticality\nA,Omission,Out1,{logic},\nB,Omission,Out1,Omission-In1,major\n"
    )
    return "analyze", folder


def sparse(path, megabytes, start):
    with path.open("wb") as file:
        file.write(start)
        file.truncate(megabytes << 20)
    return "inspect", path


def bomb(path, entry, megabytes=40):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive, archive.open(entry, "w") as file:
        file.write(b"<r>")
        for _ in range(megabytes):
            file.write(b"<a/>" * (1 << 18))
    return "inspect", path


@refused("larger than 1,024 MB")
def huge_xmi(folder):
    return sparse(folder / "m.xmi", 1025, b"<xmi:XMI>")


@refused("larger than 32 MB")
def huge_prism(folder):
    return sparse(folder / "m.prism", 900, b"ctmc\n")


@refused("larger than 32 MB")
def huge_table(folder):
    sparse(folder / "t.csv", 900, b"Component,Port,Connected to\n")
    return "inspect", folder


@refused("larger than 32 MB")
def huge_stranger(folder):
    return sparse(folder / "film.bin", 900, b"RIFF")


@refused("when unpacked")
def project_bomb(folder):
    return bomb(folder / "m.mdzip", "com.nomagic.magicdraw.uml_model.model")


@refused("when unpacked")
def workbook_bomb(folder):
    return bomb(folder / "m.xlsx", "[Content_Types].xml")


@refused("when unpacked")
def simulink_bomb(folder):
    return bomb(folder / "m.slx", "simulink/blockdiagram.xml")


@refused("nested more than 256 deep")
def deep_xml(folder):
    (folder / "m.uml").write_text("<a>" * MANY + "</a>" * MANY)
    return "inspect", folder / "m.uml"


@refused("more than 10 MB")
def long_attribute(folder):
    (folder / "m.uml").write_text(f'<a b="{"x" * 11_000_000}"/>')
    return "inspect", folder / "m.uml"


@refused("nested more than 100 deep")
def deep_guard(folder):
    return guard(folder, "!(" * MANY + "true" + ")" * MANY)


@refused("nested more than 100 deep")
def long_product(folder):
    return guard(folder, "1 * " * MANY + "1 > 0")


@refused("longer than")
def long_guard(folder):
    return guard(folder, "true && " * 1_000_000 + "true")


@refused("no finite value")
def tower_of_powers(folder):
    return guard(folder, "9^9^9^9 > 0")


@refused("outside the range")
def long_number(folder):
    return guard(folder, "9" * MANY + " > 0")


@refused("nested more than 100 deep")
def deep_states(folder):
    def change(model, _):
        machine = model.component("B").normal("S0")
        for level in range(100):
            machine.initial(f"S{level + 1}", f"S{level}")

    return uml(folder, change)


@refused("vertices")
def doubling_submachines(folder):
    def change(model, _):
        inner = None
        for level in range(35):
            machine = model.machine(f"M{level}") if level < 34 else model.component("B").normal()
            for name in "XY":
                machine.state(name, submachine=inner)
            machine.initial("X")
            inner = machine

    return uml(folder, change)


@refused("2,?000")
def multiplicity(folder):
    return uml(
        folder,
        lambda model, component: model.association(model.component("Rack"), component, count=10**9, composite=True),
    )


@refused("2,?000")
def nested_multiplicity(folder):
    def change(model, component):
        for level in range(9):
            model.association(outer := model.component(f"Rack{level}"), component, count=10, composite=True)
            component = outer

    return uml(folder, change)


@refused("2,?000")
def spares(folder):
    return uml(folder, lambda model, component: model.association(component, component, "QUMSpare", count=10**9))


@refused("at most 12 digits")
def wide_attribute(folder):
    return *uml(folder, lambda _, component: component.attribute("n", 0, upper=10**30)), "--hazard", "h=A.n > 0"


@refused("parts are nested more than 100 deep")
def deep_parts(folder):
    def change(model, component):
        for level in range(1500):
            model.association(outer := model.component(f"Rack{level}"), component, composite=True)
            component = outer

    return uml(folder, change)


@refused("when unpacked|cannot unpack")
def lying_bomb(folder):
    data = bytearray(project_bomb(folder)[1].read_bytes())
    size = data.rindex(b"PK\x01\x02") + 24
    data[size : size + 4] = (1000).to_bytes(4, "little")
    (folder / "m.mdzip").write_bytes(data)
    return "inspect", folder / "m.mdzip"


@refused("more than 30,000,000 tags")
def many_tags(folder):
    (folder / "m.uml").write_bytes(b"<r>" + b"<a/>" * 30_000_000 + b"</r>")
    return "inspect", folder / "m.uml"


@refused("deep")
def chain_of_parameters(folder):
    def change(model, _):
        for number in range(2000):
            model.parameter(f"p{number}", f"p{number + 1}")
        model.parameter("p2000", 1)

    return uml(folder, change)


@refused("deep")
def chain_of_generalizations(folder):
    def change(model, component):
        for number in range(2000):
            component.specialises(component := model.plain_class(f"G{number}"))

    return uml(folder, change)


@refused("in a row")
def chain_of_junctions(folder):
    def change(model, _):
        machine = model.component("B").normal("J0")
        for number in range(1, 2000):
            machine.pseudostate(f"J{number}", "junction")
            machine.transition(f"J{number - 1}", f"J{number}", rate=1 if number == 1 else None)
        machine.transition("J1999", "End")

    return uml(folder, change)


@refused("ways")
def doubling_junctions(folder):
    def change(model, _):
        machine = model.component("B").normal("J0")
        for number in range(1, 40):
            machine.pseudostate(f"J{number}", "junction")
            for _ in range(2):
                machine.transition(f"J{number - 1}", f"J{number}", **{"rate" if number == 1 else "probability": 0.5})
        machine.transition("J39", "End")

    return uml(folder, change)


@refused("more than 100,000 states")
def doubling_draws(folder):
    model = Model(semantics="synchronous", step=1, missionTime=2)
    component = model.component("A")
    for number in range(60):
        component.mode(f"m{number}", rate=0.1)
    return "analyze", model.save(folder / "m.uml"), "--hazard", "h=A.m0", "--max-states", "100000"


@refused("more than 100,000 states")
def states(folder):
    (folder / "m.prism").write_text("dtmc module m x: [0..2000000000]; [] true -> (x'=x+1); endmodule")
    return "check", folder / "m.prism", "--property", "P=? [ F x=7 ]", "--max-states", "100000"


@refused("more than 8,000,000 states")
def states_by_default(folder):
    return states(folder)[:-2]


@refused("deep")
def deep_prism(folder):
    return prism(folder, guard="(" * MANY + "x=0" + ")" * MANY)


@refused("deep")
def deep_property(folder):
    return "check", prism(folder)[1], "--property", "P>0 [ F " * 5000 + "x=1" + " ]" * 5000


@refused("deep")
def chain_of_formulas(folder):
    return prism(folder, "".join(f"formula f{n} = f{n + 1}+x;" for n in range(5000)) + "formula f5000 = x;", "f0=0")


@refused("deep")
def backward_chain_of_formulas(folder):
    return prism(folder, "formula f0 = x;" + "".join(f"formula f{n + 1} = f{n}*x;" for n in range(5000)), "f5000=0")


@refused("terms")
def doubling_formulas(folder):
    return prism(folder, "formula f0 = x;" + "".join(f"formula f{n + 1} = f{n}*f{n};" for n in range(60)), "f60=0")


@refused("range|large|finite")
def doubling_constants(folder):
    return prism(folder, "const c0 = 9;" + "".join(f"const c{n + 1} = c{n}*c{n};" for n in range(60)), "x<c60")


@refused("range|large")
def wide_variable(folder):
    return prism(folder, variable=f"[0..{10**30}]")


@refused("deep")
def deep_gate(folder):
    return tree(folder, "<not>" * 300 + '<event name="e"/>' + "</not>" * 300)


@refused("deep")
def deep_probability(folder):
    value = "<neg>" * 300 + '<float value="0.1"/>' + "</neg>" * 300
    return tree(folder, '<event name="f"/>', f'<define-basic-event name="f">{value}</define-basic-event>')


@refused("deep")
def deep_logic(folder):
    return tables(folder, "not (" * MANY + "Loss" + ")" * MANY)


@refused("deep")
def deep_simulink(folder):
    (folder / "m.mdl").write_text("Model {\n" + "System {\nBlock {\n" * MANY + "}\n" * (2 * MANY + 1))
    return "inspect", folder / "m.mdl"


@refused("entities")
def billion_laughs(folder):
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
    root = etree.tostring(Model().root, encoding="unicode").replace('name="model"', 'name="&e10;"')
    (folder / "m.uml").write_text(f'<!DOCTYPE r [<!ENTITY e0 "ha">{entities}]>{root}')
    return "inspect", folder / "m.uml"


# Runs on which a careless pattern takes quadratic time.
@refused("cannot read")
def run_of_digits(folder):
    return uml(folder, lambda model, _: failing(model, "B", "1" * 200_000 + "!"))


@refused("found '/\\*")
def run_of_open_comments(folder):
    return prism(folder, "/* " * 300_000)


@refused("not well-formed")
def run_of_open_tags(folder):
    (folder / "m.xml").write_text("<!--<?" * 100_000)
    return "inspect", folder / "m.xml"


@refused("no topology")
def run_of_spaces(folder):
    (folder / "t.csv").write_text(("x" + " " * 100_000 + "y,") * 20)
    return "inspect", folder
