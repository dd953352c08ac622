"""Edges at which it is easy to say something false, each with the right result."""

import json
import os
import shlex
import subprocess
import sys

import pytest

import groomkit
from tests.support.cases import EXAMPLES, assert_refused

METRO = EXAMPLES / "metro.csv"
XYZ = ["X", "Y", "Z"]
TYPED = {
    "full.json": (XYZ, 2, [XYZ]),
    "square.json": ([*XYZ, "W"], 2, [[*XYZ, "W"]]),
    "star.json": (XYZ, 2, [["X", "Z"], ["Y", "Z"]]),
    "pair.json": (XYZ, 2, [["X", "Y"]]),
    "link.json": (["X", "Y"], 3, [["X", "Y"]]),
    "long.json": (9, 1, [[1, 2]]),
}
LISTS = {
    "xy.csv": "X,Y,1\nY,Z,0",
    "xz.csv": "X,Z,1\nY,Z,0",
    "rate.csv": "X,Y,72.576",
    "day.csv": "1,2,0\n1,3,2\n1,4,1\n2,4,1\n3,4,3",
    "night.csv": "1,2,2\n2,3,1\n2,4,2",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory, registry):
    folder = tmp_path_factory.mktemp("edges")
    for name, fields in TYPED.items():
        document = dict(zip(["nodes", "granularity", "wavelengths"], fields, strict=True))
        (folder / name).write_text(json.dumps(document))
    for name, rows in LISTS.items():
        (folder / name).write_text(f"source,target,value\n{rows}\n")
    metro = groomkit.make_problem(METRO, circuit="OC-3", line="OC-48", registry=registry)
    groomkit.design(metro, "search", effort=0.3, registry=registry).save(folder / "metro.json")
    return folder


@pytest.fixture
def run(cli, folder, monkeypatch):
    monkeypatch.chdir(folder)
    return lambda line: cli(*shlex.split(line))


def test_scale_applies_to_the_saved_traffic(run):
    checked = run("check metro.json --scale 1.5")
    assert checked.status == 1
    assert "in whole circuits" in checked.err
    assert run("report metro.json --scale 1.5 -o r.csv --json").json["verdict"] == "infeasible"
    assert run("route metro.json --scale 1.5").status == 1
    scaled = run("design --nodes 5 -g 2 -t 2 --scale 1.5 --json").json
    assert scaled["traffic"]["options"]["limit"] == 3


@pytest.mark.parametrize(
    "line",
    [
        "check full.json xy.csv --burst 1000000000",
        "check long.json --traffic all-to-all --param circuits=536870912 --hub 1",
        "check full.json -t 1 --hot-spot X --hot-spot Y --hot-pair-limit 1000000000",
    ],
)
def test_the_largest_numbers_are_infeasible(run, line):
    outcome = run(line + " --json")
    assert (outcome.status, outcome.json["verdict"]) == (1, "infeasible")
    assert min(map(min, outcome.json["counterexample"])) == 0


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("check square.json -t 1 --pair-limit 1 --hot-spot X", "must be t-allowable"),
        ("check full.json xy.csv --burst 1000000000000000", "at most 1,000,000,000"),
        (f"check full.json -t 1 --hot-spot X --hot-spot Y --hot-pair-limit {2**63 - 1}", "at most"),
        (f"check full.json -t 1 --hot-spot X --hot-spot Y --hot-pair-limit {2**32}", "at most"),
        ("check metro.json --add-directions", "needs the traffic files"),
        ("check metro.json --circuit OC-12", "needs the traffic files"),
        ("design --nodes 4 -g 2 -t 2 --unit Mbit/s", "is for traffic files"),
    ],
)
def test_what_cannot_take_effect_is_refused(run, line, words):
    assert_refused(run(line), words)


@pytest.mark.parametrize("limit", [10**9, 10**15, 1e300])
def test_a_huge_inequality_of_a_plugin_is_never_feasible(registry, limit):
    class Huge(groomkit.TrafficClass):
        name = "huge"

        def inequalities(self, ring):
            for pair in ring.pairs:
                yield groomkit.Inequality({pair: 1, "bursts": -limit}, 1)
            yield groomkit.Inequality({"bursts": 1}, 1)

    problem = groomkit.make_problem(nodes=3, granularity=4, traffic=Huge(), registry=registry)
    verdict = groomkit.check(problem, groomkit.Design.full(3, 1), registry=registry)
    assert verdict.status == "infeasible"
    with pytest.raises(groomkit.InputError, match="past the limit of 256"):
        groomkit.design(problem, registry=registry)


def test_a_design_that_fails_with_no_traffic_has_no_headroom(run):
    line = "check star.json -t 1 --hot-spot X --hot-spot Y --hot-pair-limit 1"
    assert run(line + " --json").json["headroom"] is None
    assert "fails even with a limit of 0" in run(line).out


def test_headroom_is_exact_at_a_whole_number_of_circuits(run):
    room = run("check link.json rate.csv --circuit STS-1 --unit Mbit/s --json").json["headroom"]
    assert (room["value"], room["exact"]) == (2, True)


def test_a_short_time_limit_does_not_change_the_baseline(run):
    line = "design --nodes 20 -g 16 -t 8 --pair-limit 1 --time-limit 0.01 --json"
    assert run(line).json["no_grooming"] == 20 * 5


def test_an_unproved_baseline_is_unknown(run, installed_plugin):
    installed_plugin("third-party", "from tests.support.third_party import *")
    line = "design --nodes 4 -g 2 --traffic sampled --strategy no-grooming"
    assert run(line + " --json").json["no_grooming"] is None
    assert "unknown: it is not proved how many wavelengths" in run(line).out


@pytest.mark.parametrize(("limit", "status"), [(1, 0), (9, 1)])
def test_a_closed_pipe_leaves_the_status_of_the_verdict(folder, limit, status):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "groomkit", "check", "full.json", "-t", str(limit)]
    done = subprocess.run(command, cwd=folder, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, b"Traceback" in done.stderr) == (status, False)


def test_an_edited_bound_is_only_a_claim(run, folder):
    run("design --nodes 5 -g 2 -t 2 --strategy no-grooming -o loose.json")
    document = json.loads((folder / "loose.json").read_text())
    edits = {"lower_bound": 15, "optimal": True, "lower_bound_source": "milp"}
    (folder / "loose.json").write_text(json.dumps(document | edits))
    run("report loose.json -o loose.html")
    groomkit.write_report(groomkit.load(folder / "loose.json").result, folder / "python.html")
    for name in ("loose.html", "python.html"):
        page = (folder / name).read_text(encoding="utf-8")
        assert '<b id="bound">11</b>' in page
        assert "The file claims 15" in page
        assert "optimal" not in page


def test_a_kept_adm_is_not_blamed_on_the_traffic(run):
    line = "design xz.csv --keep pair.json --max-wavelengths 1 --max-nodes-per-wavelength 2"
    assert_refused(run(line), "with the 2 installed, the ring needs at least 3", status=1)


def test_a_comparison_says_which_rings_are_protected(run):
    line = "compare day.csv night.csv -g 4 --architecture all --param effort=0.1 --json"
    rows = {row["architecture"]: row for row in run(line).json["results"]}
    assert "unprotected" in rows["blsr"]["protection"]
    assert rows["blsr-2f"]["protection"] == rows["upsr"]["protection"]
    assert rows["blsr"]["adms"] < rows["blsr-2f"]["adms"]
    assert "cross-connect" in rows["hub"]["unpriced"]


@pytest.mark.parametrize(
    ("line", "adms", "wavelengths"),
    [
        (
            "--nodes 4 -g 2 -t 2 --blocking strict --max-nodes-per-wavelength 3 "
            "--max-wavelengths 6",
            12,
            6,
        ),
        ("day.csv night.csv --nodes 4 -g 3 --architecture blsr", 4, 1),
        ("--nodes 5 -g 3 -t 3 --architecture tunable", 10, 3),
        ("--nodes 4 -g 1 -t 1 --pair-limit 1 --architecture tunable", 4, 2),
    ],
)
def test_designs_that_are_easy_to_miss(run, line, adms, wavelengths):
    found = run(f"design {line} --json").json
    assert (found["adms"], found["verdict"]) == (adms, "feasible")
    assert len(found["wavelengths"]) <= wavelengths
