"""A sample drawn as a design for code generation is: with ports, C++ and outside events, and with no profile."""

from __future__ import annotations

from lxml import etree

from tools.builder import PRIMITIVES, UML, XMI, Class, Model, Node, id_of, link, to_bytes


class _Design(Model):
    def text(self, parent: Node, feature: str, metaclass: str, body: str) -> Node:
        node = super().text(parent, feature, metaclass, body)
        node[0].text = "C++"
        return node

    def active_class(self, name: str) -> Class:
        return Class(self, self.packaged("Class", name, isActive="true"))

    def protocol(self, name: str, *messages: str) -> Node:
        """Adds a protocol. A message is the name of a signal, followed by those of its integer arguments."""
        interface = self.packaged("Interface", name)
        for message, *arguments in map(str.split, messages):
            signal = self.packaged("Signal", message)
            reception = self.add(interface, "ownedReception", "Reception", name=message, signal=id_of(signal))
            for argument in arguments:
                for typed in (
                    self.add(signal, "ownedAttribute", "Property", name=argument),
                    self.add(reception, "ownedParameter", "Parameter", name=argument),
                ):
                    link(typed, "type", "PrimitiveType", f"{PRIMITIVES}#Integer")
        return interface

    def to_bytes(self) -> bytes:
        """The model as XMI. With no stereotype applied, the model itself is the root, as in Eclipse UML2."""
        attributes = {f"{{{XMI}}}version": "20131001", **dict(self.node.items())}
        root = etree.Element(self.node.tag, attributes, nsmap={"xmi": XMI, "uml": UML})
        root.extend(etree.fromstring(etree.tostring(self.node)))
        etree.cleanup_namespaces(root)
        return to_bytes(root)


def boiler() -> Model:
    model = _Design("boiler")
    system, controller, probe, burner = map(model.active_class, ("Boiler", "Controller", "Probe", "Burner"))
    panel = model.protocol("Panel", "heatDemand", "demandMet", "acknowledge")
    water = model.protocol("Water", "waterLow", "waterRestored")
    alarm = model.protocol("Alarm", "dry level", "wet")
    firing = model.protocol("FiringControl", "ignite power", "shutOff")
    interlock = model.protocol("Interlock", "trip")

    for receiver, name, protocol in (
        (controller, "panel", panel),
        (controller, "alarm", alarm),
        (probe, "water", water),
        (burner, "firing", firing),
        (burner, "interlock", interlock),
    ):
        receiver.port(name, protocol, isBehavior="true")
    for sender, name, protocol in (
        (controller, "firing", firing),
        (probe, "alarm", alarm),
        (probe, "interlock", interlock),
    ):
        sender.port(name, protocol, isBehavior="true", isConjugated="true")

    system.port("panel", panel)
    system.port("water", water)
    for part in (controller, probe, burner):
        system.part(part.name.lower(), part)
    system.connect("panel", "controller.panel")
    system.connect("water", "probe.water")
    system.connect("probe.alarm", "controller.alarm")
    system.connect("probe.interlock", "burner.interlock")
    system.connect("controller.firing", "burner.firing")

    _control(controller)
    _sense(probe)
    _burn(burner)
    return model


def _control(controller: Class) -> None:
    machine = controller.normal("Idle")
    machine.state("Heating", entry="firing.ignite(FULL_POWER).send();", exit="firing.shutOff().send();")
    machine.state("Lockout", entry='log.log("low water, locked out");')
    machine.transition("Idle", "Heating", on="heatDemand", port="panel", guard="return readLevel() > MIN_LEVEL;")
    machine.transition("Heating", "Idle", on="demandMet", port="panel")
    machine.transition("Idle", "Lockout", on="dry", port="alarm")
    machine.transition("Heating", "Lockout", on="dry", port="alarm")
    machine.transition("Lockout", "Idle", on="wet", port="alarm")
    machine.state("Sounding", "Lockout", entry="setHorn(true);", exit="setHorn(false);")
    machine.state("Silenced", "Lockout")
    machine.initial("Sounding", "Lockout")
    machine.transition("Sounding", "Silenced", on="acknowledge", port="panel")


def _sense(probe: Class) -> None:
    machine = probe.normal("Covered")
    raise_alarm = 'log.log("probe uncovered");\ninterlock.trip().send();\nalarm.dry(adc_read(LEVEL_CHANNEL)).send();'
    machine.transition("Covered", "Uncovered", on="waterLow", port="water", effect=raise_alarm)
    machine.transition("Uncovered", "Covered", on="waterRestored", port="water", effect="alarm.wet().send();")


def _burn(burner: Class) -> None:
    machine = burner.normal("Off", entry="gpio_write(GAS_VALVE, 0);")
    machine.state("Firing", entry="gpio_write(GAS_VALVE, 1);")
    machine.transition("Off", "Firing", on="ignite", port="firing")
    machine.transition("Firing", "Off", on="shutOff", port="firing")
    machine.transition("Firing", "Off", on="trip", port="interlock")
