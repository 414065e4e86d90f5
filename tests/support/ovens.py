"""Annotates the real oven exports, each in its tool's own way.

The door closes at rate 2, the timer runs out at rate 1, and opening the door while cooking is a failure of rate 0.5.
The hazard is the pause that follows. The ovens' C code calls functions that the models lack, so it is taken out.
"""

from lxml import etree

from tests.reference.chains import reach

TIME = 3
EXPECTED = reach(
    {("Idle", "Cooking"): 2, ("Cooking", "Completed"): 1, ("Cooking", "Pause"): 0.5}, {"Pause"}, TIME, "Idle"
)


class Oven:
    def __init__(self, path):
        self.tree = etree.parse(path)
        self.root = self.tree.getroot()
        self.xmi = f"{{{self.root.nsmap['xmi']}}}"
        self.nodes = [
            node
            for node in self.root.iter("{*}*")
            if not any(
                etree.QName(ancestor).localname in ("Extension", "eAnnotations")
                for ancestor in (node, *node.iterancestors())
            )
        ]
        for node in self.nodes:
            is_choice = node.getparent() is not None and node.getparent().get("source") in self.choices()
            if node.tag in ("entry", "effect") or (node.tag in ("guard", "ownedRule") and not is_choice):
                node.getparent().attrib.pop("guard", None)
                node.getparent().remove(node)
            elif node.tag == "specification":
                for attribute in ("body", "value"):
                    if node.get(attribute, "else") != "else":
                        node.set(attribute, "true" if "==" in node.get(attribute) else "false")
        for field in self.root.iter("extendedProperties"):
            field.attrib.pop("privatedata2", None)

    def id(self, node):
        return node.get(f"{self.xmi}id")

    def choices(self):
        return {self.id(node) for node in self.nodes if node.get("kind") == "choice"}

    def find(self, metaclass, *names):
        typed = [node for node in self.nodes if node.get(f"{self.xmi}type") == f"uml:{metaclass}"]
        return next(node for node in typed if not names or node.get("name") in names)

    def annotations(self):
        idle, cooking = self.find("State", "Idle", "RadiatorOff"), self.find("State", "Cooking")
        done, pause = self.find("State", "Completed", "RadiatorOff"), self.find("State", "CookingPause")

        def between(source, target):
            return next(
                n for n in self.nodes if (n.get("source"), n.get("target")) == (self.id(source), self.id(target))
            )

        return [
            (self.find("Class"), "Class", "QUMComponent", {"rates": "open=0.5;other=1"}),
            (between(idle, cooking), "Transition", "QUMStochasticTransition", {"rate": "2"}),
            (between(cooking, done), "Transition", "QUMStochasticTransition", {"rate": "1/(60 min)"}),
            (between(cooking, pause), "Transition", "QUMAbstractFailureTransition", {"name": "open"}),
            (pause, "State", "QUMStateConfiguration", {"name": "interrupted"}),
        ]

    def save(self, path):
        self.tree.write(path, encoding=self.tree.docinfo.encoding, xml_declaration=True)
        return path


def beside_the_model(oven):
    """Stereotypes beside the model, as Papyrus, MagicDraw and Modelio save them."""
    annotations = oven.annotations()
    if etree.QName(oven.root).localname != "XMI":
        wrapper = etree.Element(f"{oven.xmi}XMI", nsmap=oven.root.nsmap)
        wrapper.set(f"{oven.xmi}version", oven.root.attrib.pop(f"{oven.xmi}version"))
        wrapper.append(oven.root)
        oven.root, oven.tree = wrapper, wrapper.getroottree()
    for number, (node, metaclass, stereotype, tags) in enumerate(annotations):
        values = {f"{oven.xmi}id": f"_applied{number}", f"base_{metaclass}": oven.id(node)}
        application = etree.SubElement(oven.root, f"{{urn:theirs}}{stereotype}", values, nsmap={"Safety": "urn:theirs"})
        for name, value in tags.items():
            if name == "rates":
                for item in value.split(";"):
                    etree.SubElement(application, name).text = item
            else:
                application.set(name, value)


def in_the_extension(oven):
    """Stereotypes in Enterprise Architect's extension. The UML part gets a fake one per tag, with a stale value."""
    for node, metaclass, stereotype, tags in oven.annotations():
        (entry,) = [
            entry for entry in oven.root.iter("element", "connector") if entry.get(f"{oven.xmi}idref") == oven.id(node)
        ]
        entry.find("properties").set("stereotype", stereotype)
        for name, value in tags.items():
            written = {"value": "<memo>", "notes": value} if name == "rates" else {"value": f"{value}#NOTES#Default: 0"}
            etree.SubElement(entry.find("tags"), "tag", name=name, **written)
            etree.SubElement(
                oven.root.find("{*}Model"), f"{{urn:custom}}{name}", {f"base_{metaclass}": oven.id(node), name: "99"}
            )


def inside_each_element(oven):
    """Stereotypes inside each element, as Visual Paradigm saves them."""
    for node, metaclass, stereotype, tags in oven.annotations():
        identity = f"{metaclass}_{stereotype}_id"
        values = {"name": stereotype, f"{oven.xmi}id": identity, f"{oven.xmi}type": "uml:Stereotype"}
        etree.SubElement(oven.root.find("{*}Model"), "ownedMember", values)
        extension = node.find("{*}Extension")
        etree.SubElement(extension, "appliedStereotype", {f"{oven.xmi}value": identity})
        for name, value in tags.items():
            etree.SubElement(extension, "taggedValue", tag=name, value=value)


OVENS = {
    "papyrus/oven/oven.uml": beside_the_model,
    "magicdraw/oven/oven.xmi.xml": beside_the_model,
    "modelio/oven/oven.xmi": beside_the_model,
    "ea/oven/first_example_step3.xml": in_the_extension,
    "visualparadigm/oven/oven.xmi": inside_each_element,
}


def annotated(shared, name, folder):
    oven = Oven(shared / "corpus/xmi" / name)
    OVENS[name](oven)
    return oven.save(folder / name.rpartition("/")[2])
