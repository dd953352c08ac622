"""A program written against a release keeps working. The pins are never edited."""

import inspect
import json

import pytest

import groomkit
from groomkit.cli import main
from tests.promises import surface

PINS = sorted(surface.RELEASES.glob("*.json"))
FIRST = json.loads((surface.RELEASES / "a1d42e1.json").read_text())


def broken(now, prefix):
    pinned = {name: promise for name, promise in FIRST.items() if name.startswith(prefix)}
    return list(surface.broken_promises(pinned, now))


def test_every_release_still_holds():
    now = surface.surface()
    for pin in PINS:
        assert not list(surface.broken_promises(json.loads(pin.read_text()), now)), pin.name


@pytest.mark.parametrize(
    "changed",
    [
        lambda problem, design, *, time_limit_seconds=None, jobs=None, registry=None: None,
        lambda problem, design, *, time_limit=None, jobs=None, registry_file=None: None,
        lambda design, problem, *, time_limit=None, jobs=None, registry=None: None,
        lambda problem, design, *, time_limit=3, jobs=None, registry=None: None,
        lambda problem, design, *, time_limit=None, jobs=None, registry=None, seed: None,
    ],
    ids=["renamed", "last renamed", "reordered", "another default", "newly required"],
)
def test_a_changed_parameter_is_noticed(monkeypatch, changed):
    monkeypatch.setattr(
        groomkit.headroom, "__signature__", inspect.signature(changed), raising=False
    )
    (line,) = broken(surface.python_names(), "groomkit.")
    assert line.startswith("groomkit.headroom took")


def test_a_new_parameter_of_a_method_that_plugins_override_is_noticed(monkeypatch):
    monkeypatch.setattr(
        groomkit.TrafficClass, "counterexample", lambda self, ring, design, quick=True: None
    )
    (line,) = broken(surface.python_names(), "groomkit.")
    assert line.startswith("groomkit.TrafficClass.counterexample took")


@pytest.mark.parametrize(
    ("place", "member"), [("Context.clock", "is_paused"), ("Registry.entries[]", "summary")]
)
def test_a_loss_in_what_plugins_are_handed_is_noticed(monkeypatch, place, member):
    monkeypatch.delattr(type(surface.handed_out()[place]), member)
    assert broken(surface.python_names(), "(") == [f"({place}).{member} is gone"]
    assert {"(Context.clock).paused", "(Registry.entries[]).blamed"} <= set(FIRST)


def test_a_dropped_json_field_is_noticed(monkeypatch):
    whole = groomkit.Simulation.to_json
    monkeypatch.setattr(
        groomkit.Simulation,
        "to_json",
        lambda self: {key: value for key, value in whole(self).items() if key != "most_moves"},
    )
    cases = {case: surface.COMMAND_LINES[case] for case in ("design limits", "simulate")}
    assert broken(surface.json_fields(cases), "JSON of simulate") == [
        "JSON of simulate: .most_moves is gone"
    ]


def test_a_flag_that_one_command_loses_is_noticed(monkeypatch):
    command = main.groomkit.get_command(None, "route")
    parse = command.parse_args

    def without_seed(context, arguments):
        parse(context, arguments)
        command.params = [p for p in command.params if "--seed" not in p.opts]

    monkeypatch.setattr(command, "parse_args", without_seed)
    assert broken(surface.commands(), "groomkit ") == ["groomkit route --seed is gone"]
