"""Every option of every command takes effect, is refused, or is listed here as idle.

A new option fails this test until it has a value in `PROBES`.
"""

import json
import shlex

import click
import pytest

from groomkit.cli import main
from groomkit.jobs.trials import local
from groomkit.jobs.trials.worker import run_trial
from tests.support.cases import EXAMPLES

TYPED = {"nodes": 4, "granularity": 4, "wavelengths": [[1, 2, 3, 4], [1, 2, 3, 4]]}
# Two value columns, two days and both directions, so that every way of reading it differs.
TABLE = "source,target,from2,to2,day,value,other\n" + "".join(
    f"{a},{b},{b % 4 + 1},{a % 4 + 1},{day},{value},{value + 1}\n"
    for a, b, day, value in [(1, 2, "mon", 2), (2, 1, "mon", 1), (3, 4, "mon", 1), (1, 3, "tue", 3)]
)
QUICK = "--strategy search --param effort=0.02"
STARTS = {
    "design": [f"--nodes 4 -g 3 -t 2 {QUICK}", f"table.csv -g 2 {QUICK}"],
    "check": ["limits.json", "listed.json", "typed.json table.csv"],
    "route": ["listed.json", "limits.json table.csv"],
    "inspect": ["table.csv"],
    "compare": [f"--nodes 4 -g 3 -t 2 {QUICK}"],
    "sweep": [f"--nodes 4 -g 3..4 -t 2 {QUICK}"],
    "simulate": ["limits.json --calls 60", "listed.json --calls 60"],
    "report": ["limits.json -o page.html", "listed.json -o page.html"],
    "certify": ["limits.json -o proof", "listed.json -o proof"],
    "bench": [f"suite.csv --seeds 1 {QUICK}"],
    "plugins": [""],
}
PROBES = {
    "--nodes": "7",
    "--granularity": "1",
    "--circuit": "OC-12 --line OC-12",
    "--line": "OC-3",
    "--cards": "cards.csv",
    "--service": "1GE=5",
    "--title": "Ours",
    "--least": "",
    "--traffic": "all-to-all",
    "--architecture": "tunable",
    "--blocking": "strict",
    "--wavelengths": "3",
    "--max-wavelengths": "1",
    "--max-nodes-per-wavelength": "1",
    "--keep": "typed.json",
    "--limit": "9",
    "--pair-limit": "0",
    "--burst": "9",
    "--bursting-pairs": "2",
    "--hot-spot": "1",
    "--hot-pair-limit": "9",
    "--hub": "9",
    "--unit": "Gbit/s",
    "--scale": "3",
    "--add-directions": "",
    "--encoding": "utf-16",
    "--reader": "totem",
    "--source-column": "from2",
    "--target-column": "to2",
    "--value-column": "other",
    "--time-column": "none",
    "--layout": "flat",
    "--service-column": "other",
    "--quantity-column": "other",
    "--date-column": "day",
    "--strategy": "merge",
    "--scheduler": "nowhere://",
    "--seeds": "2",
    "--calls": "40",
    "--rearrange": "--blocking strict",
    "--rule": "random",
    "--load": "0.1",
    "--fixed-slots": "--scale 1.3",
    "--param": "scale=3",
    "--plugin": "absent.py",
    "--disable": "absent",
}
FINDING_NUMBERS = {
    "--encoding",
    "--reader",
    "--source-column",
    "--target-column",
    "--value-column",
    "--time-column",
    "--layout",
    "--service-column",
    "--quantity-column",
    "--date-column",
}
SIGNALS = {"--granularity", "--circuit", "--line"}
IDLE = {
    # These change how a result is reached or shown, and never what is true.
    *("--seed", "--jobs", "--time-limit", "--json", "--output", "--headroom"),
    *("--cores", "--records"),
    # These pick among things that these files don't have; their readers' tests cover them.
    *("--sheet", "--layer", "--decimal", "--stacked"),
}


def is_idle(command, start, flag):
    has_files, is_saved = "table.csv" in start, ".json" in start
    has_only_limits = not has_files and "listed.json" not in start
    reasons = {
        "there is no file to find numbers in": flag in FINDING_NUMBERS and not has_files,
        "limits have no directions": flag == "--add-directions" and has_only_limits,
        "saved circuits have their own unit": flag == "--unit" and is_saved and not has_files,
        "inspect shows the traffic alone": command == "inspect" and flag in SIGNALS,
        "the list of plugins has no options": command == "plugins" and flag == "--param",
        "no circuit has to move": command == "route" and flag in ("--blocking", "--fixed-slots"),
        "route is given its matrices": command == "route" and flag == "--hot-spot",
    }
    return flag in IDLE or any(reasons.values())


def flags_of(name):
    command = main.groomkit.get_command(None, name)
    command.make_context(name, [], resilient_parsing=True)
    options = [option for option in command.params if isinstance(option, click.Option)]
    return [next(flag for flag in option.opts if flag.startswith("--")) for option in options]


@pytest.fixture
def answer(cli, tmp_path, monkeypatch):
    """What a command line gives, less its timings. It is None for a refusal."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(local.Worker, "run", lambda _, trial: run_trial(trial, lambda _: None))
    (tmp_path / "typed.json").write_text(json.dumps(TYPED))
    (tmp_path / "table.csv").write_text(TABLE)
    (tmp_path / "suite.csv").write_text("nodes,granularity,limit\n4,3,2\n")
    (tmp_path / "cards.csv").write_text("card,line,price\nADM,OC-12,3\n")
    for name, start in zip(["limits.json", "listed.json"], STARTS["design"], strict=True):
        assert cli("design", *shlex.split(start), "-o", name).status == 0

    def run(line):
        outcome = cli(*shlex.split(line), "--json")
        page = tmp_path / ("proof/certificate.json" if "-o proof" in line else "page.html")
        if outcome.status == 2:
            return None
        document = outcome.json
        for row in [*document.get("results", ()), *document.get("ranking", ())]:
            row.update(seconds=0, seconds_to_best=0, megabytes=0)
        return document, page.exists() and page.read_bytes()

    return run


@pytest.mark.parametrize("command", main.COMMANDS)
def test_no_option_is_ignored(answer, command):
    ignored = []
    for start in STARTS[command]:
        usual = answer(f"{command} {start}")
        assert usual is not None, start
        for flag in flags_of(command):
            if is_idle(command, start, flag):
                continue
            value, _, companion = f" {PROBES[flag]}".partition(" --")
            line = f"{command} {start} {'--' * bool(companion)}{companion}"
            given = answer(f"{line} {flag}{value}")
            if given is not None and given == (answer(line) if companion else usual):
                ignored.append(f"{line} {flag}{value}")
    assert not ignored


def test_idle_options_stay_accepted(cli):
    idle = "--seed 3 --encoding cp1252 --sheet one --value-column x --decimal comma"
    assert cli("design", *shlex.split(f"{STARTS['design'][0]} {idle}")).status == 0
    assert cli("inspect", EXAMPLES / "triangle.csv", "-g", 4, "--sheet", "one").status == 0
