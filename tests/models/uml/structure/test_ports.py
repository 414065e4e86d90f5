"""Ports, connectors and outside events in annotated models, which have no safety file."""

import json

import pytest

import quantum
from tests.conftest import SHARED, close
from tests.support.designs import hazard_of, saved, within
from tools.builder import Model, id_of

DESIGNS = SHARED / "designs"
EXPECTED = json.loads((DESIGNS / "expected.json").read_text(encoding="utf-8")) if DESIGNS.exists() else {}


@pytest.mark.parametrize("name", EXPECTED)
def test_the_acceptance_designs(name, cli, shared):
    expected = EXPECTED[name]
    _, output, errors = cli("analyze", DESIGNS / name, *expected.get("args", ()), "--json")
    hazard = json.loads(output)["hazards"][0]
    if "probability" in expected:
        assert hazard["probability"] == close(expected["probability"], expected["tolerance"])
    for key in expected.keys() & {"cut_sets", "verdict"}:
        assert hazard[key] == expected[key]
    assert ("safety file" in errors) == ("probability" not in expected)


def plant(effect, count=1, port="trip"):
    """Sensors that fail at 0.1, each wired to its valve through a relay port of the valve's housing."""
    model = Model()
    sensor, valve, housing, whole = map(model.component, ("Sensor", "Valve", "Housing", "Plant"))
    sensor.port("out")
    sensor.port("spare")
    sensor.normal("Ok").failure("Ok", "Stuck", "stick", 0.1, effect=effect)
    valve.port("trip")
    valve.port("test")
    valve.normal("Shut").transition("Shut", "Open", on="Trip", port=port)
    housing.port("inlet")
    housing.part("valve", valve)
    housing.connect("inlet", "valve.trip")
    whole.part("sensor", sensor, count)
    whole.part("housing", housing, count)
    whole.connect("sensor.out", "housing.inlet")
    return model


@pytest.mark.parametrize(
    "effect", ["out.Trip(3, true).send();", "send Trip via out", "send Trip", "OUT_PORT(out)->GEN(Trip(1));"]
)
@pytest.mark.parametrize("port", ["trip", ""])
def test_a_signal_follows_its_connectors_and_no_others(solve, effect, port):
    assert solve(plant(effect, 2, port), "h=in(housing[1].valve.Open)").probability == close(within(0.1))


@pytest.mark.parametrize(("effect", "port"), [("out.Trip().send()", "test"), ("spare.Trip().send()", "trip")])
def test_a_trigger_on_a_port_hears_only_that_port(analyze, effect, port):
    results = analyze(plant(effect, port=port), "h=in(valve.Open)")
    assert results.hazards[0].probability == 0
    assert "nothing sends 'Trip'" in results.warnings[0].message


def test_a_drawn_send_signal_action_is_a_send(solve):
    model = plant("")
    sensor = model.plain_class("Sensor")
    activity = model.add(next(sensor.node.iterfind(".//transition[@name='stick']")), "effect", "Activity")
    signal = id_of(model.packaged("Signal", "Trip"))
    model.add(activity, "node", "SendSignalAction", signal=signal, onPort=id_of(sensor.feature("out")))
    assert solve(model, "h=in(valve.Open)").probability == close(within(0.1))


def flow(owner_is_marked=True):
    model = Model()
    bus = model.plain_class("Bus")
    bus.attribute("high", False)
    source, sink = model.component("Source"), model.component("Sink")
    source.port("out", bus.node)
    source.normal("Ok").failure("Ok", "Stuck", "stick", 0.1, effect="out.high = true")
    sink.port("feed", bus.node)
    sink.normal("Low").transition("Low", "High", guard="feed.high")
    whole = model.component("Plant") if owner_is_marked else model.plain_class("Plant")
    whole.part("source", source)
    whole.part("sink", sink)
    whole.connect("source.out", "sink.feed")
    return model


@pytest.mark.parametrize("owner_is_marked", [True, False])
def test_connected_ports_share_the_attributes_of_their_type(solve, owner_is_marked):
    assert solve(flow(owner_is_marked), "h=in(Sink.High)").probability == close(within(0.1))


@pytest.mark.parametrize(("holder", "is_seen_by_source"), [("sink", False), ("source", True)])
def test_a_receiver_holds_only_its_view_of_a_shared_value(tmp_path, holder, is_seen_by_source):
    port = {"sink": "feed", "source": "out"}[holder]
    text = f'[failures."{holder}.held"]\neffect = "holds {port}.high = true"\nrate = 0.2'
    assert hazard_of(tmp_path, flow(), "in(High)", text).probability == close(within(0.3))
    seen = hazard_of(tmp_path, flow(), "source.out.high", text)
    assert seen.probability == close(within(0.3 if is_seen_by_source else 0.1))


def test_a_reply_goes_to_the_peer_that_asked(tmp_path):
    model = Model()
    server, client, whole = map(model.plain_class, ("Server", "Client", "Net"))
    server.port("service")
    answer = "int peer = msg->sapIndex0_;\nservice.answer(42).sendAt(peer);"
    server.normal("Up").transition("Up", "Up", on="ask", port="service", effect=answer)
    client.port("link")
    machine = client.normal("Idle")
    machine.transition("Idle", "Waiting", on="need()", effect="link.ask().send();")
    machine.transition("Waiting", "Served", on="answer", port="link")
    machine.transition("Idle", "Surprised", on="answer", port="link")
    whole.part("server", server)
    whole.part("client", client, 3)
    whole.connect("server.service", "client.link")
    assert quantum.validate(saved(tmp_path, model)).coverage.unreached == ("Client.Surprised",)


def test_listeners_with_different_rates_keep_them_and_are_told(analyze):
    model = Model()
    for name, rate in (("A", 0.4), ("B", 0.1)):
        model.component(name).normal("Up").transition("Up", "Down", on="Surge", rate=rate)
    results = analyze(model, "a=in(A.Down)", "b=in(B.Down)", "b_first=in(B.Down) && in(A.Up)")
    assert [hazard.probability for hazard in results.hazards] == [close(within(0.4)), close(within(0.1)), 0]
    assert "different rates" in results.warnings[0].message


@pytest.mark.parametrize(
    ("source", "limit", "verdict"), [("Ok", 0.5, "undecided"), ("Ok", 0.7, "met"), ("Burst", 0.5, "violated")]
)
def test_a_verdict_is_undecided_only_where_an_event_that_never_fires_could_change_it(analyze, source, limit, verdict):
    model = Model()
    pump = model.component("Pump").normal("Ok")
    pump.failure("Ok", "Burst", "burst", 0.1)
    pump.transition(source, "Resting", on="Stop")
    model.hazard("h", "in(Burst)", maxProbability=limit)
    (hazard,) = analyze(model).hazards
    assert (hazard.probability, hazard.verdict) == (close(within(0.1)), verdict)
