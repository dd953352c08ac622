import csv
import json

import openpyxl
import pytest

from tests.support import oracle
from tests.support.cases import EXAMPLE_4, EXAMPLES, assert_refused, typed_design
from tests.support.shared import shared_path


@pytest.fixture
def saved(cli, tmp_path):
    path = tmp_path / "ring.json"
    assert cli("design", *EXAMPLE_4, "-o", path).status == 0
    return path


def test_design_prints_the_grid_the_saving_the_bound_and_the_proof(cli):
    outcome = cli("design", *EXAMPLE_4)
    assert (outcome.status, outcome.out.count("#")) == (0, 53)
    for words in (
        "53 on 5 wavelengths",
        "29.3% against 75",
        "optimal on 5 wavelengths",
        "Theorem 1",
    ):
        assert words in outcome.out


def test_the_json_is_the_saved_file(cli, saved):
    document = cli("design", *EXAMPLE_4, "--json").json
    assert document == json.loads(saved.read_text())
    promised = {
        "version": 1,
        "granularity": 16,
        "adms": 53,
        "no_grooming": 75,
        "lower_bound": 53,
        "strategy": "auto",
        "verdict": "feasible",
    }
    assert promised.items() <= document.items()


def test_check_gives_headroom_or_a_counterexample(cli, saved):
    assert cli("check", saved, "--json").json["headroom"] == {
        "measure": "limit",
        "value": 10,
        "exact": True,
    }
    refusal = cli("check", saved, "-t", 11, "--json")
    assert (refusal.status, refusal.json["verdict"], refusal.json["headroom"]["value"]) == (
        1,
        "infeasible",
        10,
    )
    assert max(map(sum, refusal.json["counterexample"])) <= 11
    assert "Allowed traffic that it can't carry" in cli("check", saved, "-t", 11).out


def test_headroom_for_rates_agrees_with_scale(cli, tmp_path):
    (traffic := tmp_path / "t.csv").write_text("from,to,Mbit/s\nA,B,200\n")
    common = typed_design(tmp_path, ["A", "B"], 4, [["A", "B"]]), traffic, "--circuit", "OC-3"
    assert cli("check", *common, "--json").json["headroom"]["value"] == 2.99
    assert [cli("check", *common, "--scale", scale).status for scale in (2.99, 3)] == [0, 1]


def test_blocking_senses(cli, saved):
    strict = cli("check", saved, "--blocking", "strict", "--json")
    assert (strict.status, "counterexample" in strict.json) == (1, False)
    assert len(strict.json["blocking_state"]) % 16 == 0
    assert (
        cli(
            "design", *EXAMPLE_4, "--blocking", "strict", "-o", saved, "--param", "effort=0.1"
        ).status
        == 0
    )
    assert cli("check", saved, "--blocking", "strict", "--no-headroom").status == 0


def test_abilene_is_designed_checked_alone_and_routed(cli, tmp_path):
    day, path = shared_path("data/abilene/day.csv"), tmp_path / "abilene.json"
    design = cli("design", day, "--circuit", "STS-1", "--line", "OC-48", "-o", path, "--json")
    assert design.err.count("larger of its two directions") == 1
    assert cli("check", path).status == 0
    matrices = cli("inspect", day, "--circuit", "STS-1", "--json").json["matrices"]
    routes = cli("route", path, day, "--json").json["routes"]
    assert len(routes) == 24
    for step, matrix in zip(routes, matrices, strict=True):
        assert step["label"] == matrix["label"]
        oracle.assert_valid_routes(design.json, step, matrix["circuits"])


def test_a_typed_design_is_checked_and_routed(cli, tmp_path):
    typed = typed_design(tmp_path, [1, 2, 3, 4, 5], 4, [[1, 2, 3], ["1", "4", "5"]])
    assert cli("check", typed, EXAMPLES / "all-to-one.csv").status == 0
    assert "8 circuits of 1 matrix placed" in cli("route", typed, EXAMPLES / "all-to-one.csv").out
    assert_refused(
        cli("route", typed, EXAMPLES / "example2.csv"), "matrix R2", "share no wavelength", status=1
    )
    assert_refused(cli("check", typed), "no traffic")


def test_peaks_of_files_as_limits(cli):
    document = cli(
        "design",
        EXAMPLES / "example1.csv",
        "-g",
        4,
        "--traffic",
        "t-allowable",
        "-t",
        "3=1",
        "--json",
    ).json
    assert document["traffic"]["options"]["limit"]["nodes"] == {
        "1": 2,
        "2": 4,
        "3": 1,
        "4": 2,
        "5": 2,
    }


@pytest.mark.parametrize(
    ("circuit", "line", "granularity"),
    [
        ("OC-3", "OC-48", 16),
        ("sts1", "STM-4", 12),
        ("ODU0", "OTU2", 8),
        ("ODU2", "OTU4", 10),
        ("ODU3", "OTU4", 2),
        ("ODU3", "OTU3", 1),
    ],
)
def test_signal_names(cli, circuit, line, granularity):
    assert (
        cli("design", "--nodes", 3, "-t", 1, "--circuit", circuit, "--line", line, "--json").json[
            "granularity"
        ]
        == granularity
    )


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("missing.csv -g 4", "missing.csv: no such file"),
        ("--nodes 5 -g 0 -t 1", "granularity must be at least 1"),
        ("--nodes 5 -g x -t 1", "--granularity must be a whole number"),
        ("--nodes 5 -g 4 -t -1", "at least 0"),
        ("--nodes 5 -g 4 -t lots", "--limit"),
        ("--nodes A,B -g 4 -t 1 -t C=2", "unknown node 'C'"),
        ("--nodes A,B -g 4 -t A=2", "'B' has no limit"),
        ("--nodes A,a -g 4 -t 1", "named twice"),
        ("--nodes 65 -g 4 -t 1", "limit of 64"),
        ("--nodes 16 -g 1 -t 100", "limit of 256"),
        ("--nodes 5 -t 1 --circuit OC-48 --line OC-3", "does not fit"),
        ("--nodes 5 -t 1 --circuit ODU0 --line OC-48", "does not fit"),
        ("--nodes 5 -t 1 --circuit OC-4 --line OC-48", "unknown signal"),
        ("--nodes 5 -t 1", "-g"),
        ("--nodes 5 -g 4", "no traffic"),
        ("--nodes 5 -g 4 -t 1 --strategy serch", "did you mean 'search'"),
        ("--nodes 5 -g 4 -t 1 --strategy merge", "does not apply"),
        ("--nodes 5 -g 4 -t 1 --param efort=2", "did you mean 'effort'"),
        ("--nodes 5 -g 4 -t 1 --param effort=-1", "at least 0"),
        ("--nodes 5 -g 4 -t 1 --param proof_effort=x", "must be a number"),
        ("--nodes 5 -g 4 -t 1 --hub 9", "unknown node '9'"),
        ("--nodes 5 -g 4 -t 1 --hub 1 --architecture upsr", "belongs to --architecture hub"),
        ("--nodes 5 -g 4 -t 1 --time-limit 0", "time limit"),
        ("--nodes 5 -g 4 -t 1 --jobs 0", "jobs"),
        ("--nodes 5 -g 4 -t 1 --colour", "--colour"),
    ],
)
def test_bad_input_leaves_the_output_as_it_was(cli, tmp_path, arguments, words):
    (output := tmp_path / "ring.json").write_text("before")
    outcome = cli("design", *arguments.split(), "-o", output)
    assert_refused(outcome, words)
    assert (outcome.out, output.read_text(), len(list(tmp_path.iterdir()))) == ("", "before", 1)


def test_limits_that_admit_no_design(cli):
    assert_refused(cli("design", *EXAMPLE_4, "--max-wavelengths", 4), "at least 5", status=1)
    crowded = cli("design", *EXAMPLE_4, "--max-nodes-per-wavelength", 10, "--json")
    assert_refused(crowded, "no design exists", status=1)
    assert crowded.json["verdict"] == "infeasible"
    roomy = cli(
        "design",
        *EXAMPLE_4,
        "--max-nodes-per-wavelength",
        10,
        "--max-wavelengths",
        8,
        "--param",
        "effort=0.2",
        "--json",
    )
    assert max(map(len, roomy.json["wavelengths"])) <= 10


def test_finding_no_design_is_not_a_proof(cli):
    no_effort = "--param", "effort=0", "--strategy", "search"
    assert_refused(
        cli("design", *EXAMPLE_4, "--max-nodes-per-wavelength", 14, *no_effort),
        "found no design",
        status=3,
    )


def test_simulate(cli, saved):
    outcome = cli(
        "simulate", saved, "--calls", 2000, "--no-rearrange", "--rule", "random", "--json"
    ).json
    assert (outcome["calls"], outcome["moves"], outcome["blocked"] > 0) == (2000, 0, True)
    assert "95% interval" in cli("simulate", saved, "--calls", 200).out
    assert_refused(cli("simulate", saved, "--rule", "best"), "first-fit")


def test_names_stay_text_in_a_terminal_and_in_spreadsheets(cli, tmp_path):
    names = ["=1+1", "[red]x[/red]", "\x1b[31mA"]
    with (traffic := tmp_path / "t.csv").open("w", newline="") as stream:
        csv.writer(stream).writerows([["from", "to", "n"], [*names[:2], 1], [*names[1:], 1]])
    printed = (
        cli("design", traffic, "-g", 2, "-o", design := tmp_path / "d.json").out
        + cli("route", design).out
    )
    assert "[red]x[/red]" in printed
    assert "\x1b" not in printed
    for command in ("route", "report"):
        for ending in ("csv", "xlsx"):
            assert cli(command, design, "-o", tmp_path / f"out.{ending}").status == 0
        assert "'=1+1," in (tmp_path / "out.csv").read_text(encoding="utf-8")
        cells = [
            cell for row in openpyxl.load_workbook(tmp_path / "out.xlsx").active for cell in row
        ]
        assert [cell.data_type for cell in cells if cell.value == "=1+1"] == ["s"]
