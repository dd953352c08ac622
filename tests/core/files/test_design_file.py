import json
import random

import pytest

import groomkit
from groomkit.files import output
from tests.support.cases import assert_refused
from tests.support.shared import ROOT

SAMPLES = sorted((ROOT / "tests" / "samples").glob("version-*/*.json"))


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_file_of_every_version_opens_whole_and_is_proved_again(registry, path):
    saved, written = groomkit.load(path, registry=registry), json.loads(path.read_text())
    assert groomkit.check(saved.problem, saved.design, registry=registry).feasible
    assert written.items() <= saved.result.to_json().items()


def test_a_file_of_version_3_keeps_its_shelves_ports_and_live_services(registry):
    folder = ROOT / "tests" / "samples" / "version-3"
    first = groomkit.load(folder / "equipment.json", registry=registry).result
    upgrade = groomkit.load(folder / "upgrade.json", registry=registry).result
    assert (first.problem.currency, first.cost) == ("EUR", first.bill.cost)
    assert {row.kind for row in first.bill} == {"card", "wavelength", "shelf", "optic"}
    assert upgrade.problem.keep.fittings == first.design.fittings
    assert [own.legs for own in upgrade.problem.live] == [own.legs for own in first.plan.circuits]
    assert [own.service.id for own in upgrade.changes.ceased] == ["C"]
    assert [own.service.remarks for own in upgrade.changes.added] == [(("Customer", "Zoo"),)]


def test_a_file_of_version_3_keeps_its_hubs_and_legs(registry):
    path = ROOT / "tests" / "samples" / "version-3" / "hubs.json"
    result = groomkit.load(path, registry=registry).result
    assert (result.problem.hubs, result.problem.architecture.name) == (("C", "D"), "chain")
    routes = [(own.service.id, own.stops, own.patches) for own in result.plan.circuits]
    assert routes[:2] == [("S1", (2,), ()), ("S2", (2, 3), (3,))]
    assert [own.service.other_home for own in result.plan.circuits[2:4]] == ["E", "A"]
    assert result.plan.cross_connects == {2}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"version": 4}, "newer"),
        ({"granularity": 0}, "granularity"),
        ({"granularity": "4"}, "'granularity' must be a whole number"),
        ({"wavelengths": None}, "'wavelengths' is missing"),
        ({"wavelengths": [["1", "99"]]}, "wavelength 1: unknown node '99'"),
        ({"wavelengths": [["1", "1"]]}, "listed twice"),
        ({"wavelengths": [["1"]] * 257}, "limit of 256"),
        ({"traffic": {"name": "matrices", "options": {"series": 5}}}, "'traffic'"),
        ({"traffic": {"name": "fractal", "package": "groomkit-fractal"}}, "groomkit-fractal"),
    ],
)
def test_a_damaged_or_newer_file_is_refused(cli, tmp_path, change, words):
    document = json.loads((SAMPLES[0].parent / "limits.json").read_text()) | change
    (path := tmp_path / "ring.json").write_text(json.dumps(document))
    assert_refused(cli("check", path), "ring.json", words)


def test_a_file_that_is_cut_short_is_refused(cli, tmp_path):
    (path := tmp_path / "ring.json").write_text(SAMPLES[0].read_text()[:150])
    assert_refused(cli("check", path), "ring.json", "line ")


def test_the_verdict_in_a_file_is_not_trusted(cli, tmp_path):
    document = json.loads((SAMPLES[0].parent / "limits.json").read_text())
    document["wavelengths"][0].pop()
    (path := tmp_path / "ring.json").write_text(json.dumps(document), encoding="utf-16")
    assert cli("check", path).status == 1


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.stem)
def test_fuzzing_ends_in_a_verdict_or_a_message(registry, tmp_path, path):
    draw, refused = random.Random(path.stem), 0
    for _ in range(80):
        holder = document = json.loads(path.read_text())
        while True:
            key = draw.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
            if not (isinstance(holder[key], dict | list) and holder[key]) or draw.random() < 0.25:
                break
            holder = holder[key]
        holder[key] = draw.choice([None, -1, 0, 2.5, 10**30, "x", "", [], [[]], {}, {"a": 1}, True])
        (fuzzed := tmp_path / "fuzzed.json").write_text(json.dumps(document))
        try:
            saved = groomkit.load(fuzzed, registry=registry)
            verdict = saved.problem and groomkit.check(
                saved.problem, saved.design, registry=registry, time_limit=2
            )
        except groomkit.InputError:
            refused += 1
        else:
            assert not verdict or " failed: " not in verdict.reason
    assert refused


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    def fail(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "ring.json").write_text("before")
    monkeypatch.setattr(output.os, "fsync", fail)
    with pytest.raises(groomkit.InputError, match="No space"):
        output.write_atomically(path, "after")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["before"]
