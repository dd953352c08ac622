"""Every option of every command takes effect or is refused, and none is dropped if given twice.

The options are found by asking the commands and the plugins, so a new one fails here until it has
a row in `CASES`, and a new command until it has one in `STARTS`.
"""

import copy
import functools
import json
import shlex
import shutil
from pathlib import Path

import click
import pytest
import xlsxwriter

import groomkit
from groomkit.cli import main
from groomkit.cli.shared.invocation import Invocation
from groomkit.contracts.options import option_specs
from groomkit.contracts.read_settings import ReadSettings
from groomkit.jobs.trials import cluster, local
from groomkit.jobs.trials.worker import run_trial
from tests.support.cases import assert_refused

FILES = {
    "typed.json": '{"nodes": 4, "granularity": 4, "wavelengths": [[1, 2, 3, 4], [1, 2, 3, 4]]}',
    # Two value columns, two days and both directions, so that every way of reading it differs.
    "table.csv": "source,target,from2,to2,day,value,other\n"
    "1,2,3,2,mon,2,3\n2,1,2,3,mon,1,2\n3,4,1,4,mon,1,2\n1,3,4,2,tue,3,4\n",
    "list.csv": "A-end,Z-end,Service\nA,B,10GE\nB,C,1GE\n",
    "fewer.csv": "A-end,Z-end,Service\nA,B,10GE\n",
    "wide.csv": "A-end,Z-end,Service,Was,x,y\nA,B,10GE,1GE,2,2027\nB,C,1GE,1GE,3,2028\n",
    "grid.csv": ",A,B\nA,0,1\nB,1,0\n",
    "stacked.csv": "2027\nfrom,to,circuits\nA,B,1\n\n2028\nfrom,to,circuits\nA,B,2\n",
    "thousands.csv": "from;to;circuits\nA;B;1,000\n",
    "flat.csv": "0,1,1,0\n1,0,0,1\n1,0,0,1\n0,1,1,0\n",
    "accents.csv": "from,to,circuits\nMalmö,B,1\n",
    "moves.json": '{"nodes": 4, "granularity": 1, "wavelengths": [[1, 2, 3], [1, 2, 4]]}',
    "steps.csv": "from,to,day,circuits\n1,2,mon,1\n1,2,tue,1\n1,3,tue,1\n",
    "suite.csv": "nodes,granularity,limit,best_known\n4,3,2,99\n",
    "cards.csv": "card,line,price\nADM,OC-12,3\n",
    "layers.n2p": '<network version="3"><node id="0" name="A"/><node id="1" name="B"/>'
    + "".join(
        f'<layer name="{name}"><demand ingressNodeId="0" egressNodeId="1" offeredTraffic="{n}"/>'
        "</layer>"
        for n, name in enumerate(["ip", "otn"], 1)
    )
    + "</network>",
    "drawn.py": """
import groomkit
class Drawn(groomkit.TrafficClass):
    name = "drawn"
    def sample(self, ring, random):
        return [[int(i + j == 1) for j in range(ring.size)] for i in range(ring.size)]
class Blind(groomkit.Reader):
    name = "blind"
    def recognises(self, source):
        return False
    def read(self, source):
        demands = groomkit.Demands("blind")
        demands.add("A", "B", 1)
        return [demands]
@groomkit.hookimpl
def groomkit_readers():
    return [Blind]
@groomkit.hookimpl
def groomkit_traffic_classes():
    return [Drawn]
""",
}
QUICK = "--strategy no-grooming"
RING = f"design --nodes 4 --granularity 3 {QUICK}"
LIMITS = f"{RING} --limit 2"
LISTED = f"design table.csv --granularity 2 {QUICK}"
SERVICES = f"design list.csv --line OTU2 {QUICK}"
WIDE = "inspect wide.csv --service-column Service --quantity-column none"
SAVED = {"limits.json": LIMITS, "listed.json": LISTED, "plan.json": SERVICES}
TRIALS = f"--nodes 4 --granularity 3 --limit 2 {QUICK}"
# Every option of a command is tried on each of these.
STARTS = {
    "design": [LIMITS, LISTED, SERVICES],
    "check": ["check limits.json", "check plan.json", "check typed.json table.csv"],
    "route": ["route listed.json", "route limits.json table.csv"],
    "inspect": ["inspect table.csv", "inspect grid.csv"],
    "compare": [f"compare {TRIALS}"],
    "sweep": [f"sweep {TRIALS} --max-wavelengths 2..3"],
    "simulate": ["simulate limits.json --calls 60"],
    "report": ["report listed.json --output out/page.html", "report plan.json --output out/a.csv"],
    "certify": ["certify limits.json --output out/proof"],
    "bench": [f"bench suite.csv --seeds 1 --records out/records {QUICK}"],
    "plugins": ["plugins"],
    "template": ["template out/ring.xlsx"],
}
# For each option: two values, and a command line whose result the first of them changes.
# A key of --param is written bare.
CASES = {
    "--nodes": ("7", "5", LIMITS),
    "--granularity": ("1", "5", LIMITS),
    "--circuit": ("OC-12", "OC-3", "inspect table.csv --unit Gbit/s --circuit OC-3"),
    "--line": ("OTU4", "OTU3", SERVICES),
    "--cards": ("cards.csv", "other.csv", f"design table.csv --circuit OC-3 --line OC-12 {QUICK}"),
    "--service": ("1GE=9", "1GE=2", "inspect list.csv --line OTU2"),
    "--traffic": ("all-to-all", "all-to-one", f"{RING} --traffic all-to-one"),
    "--architecture": ("tunable", "hub", LIMITS),
    "--blocking": ("strict", "wide-sense", "check limits.json"),
    "--wavelengths": ("5", "4", LIMITS),
    "--max-wavelengths": ("1", "2", LIMITS),
    "--max-nodes-per-wavelength": ("1", "2", "check limits.json"),
    "--keep": ("listed.json", "typed.json", LIMITS),
    "--new-orders": ("", "", "design list.csv --keep plan.json --param effort=0.01"),
    "--cease-missing": ("", "", "design fewer.csv --keep plan.json --param effort=0.01"),
    "--as-of": ("2020", "2021", "design --keep plan.json --param effort=0.01"),
    "--reserve": ("1GE=1", "10GE=1", "design list.csv --line OTU2 --param effort=0.01"),
    "--limit": ("9", "8", LIMITS),
    "--pair-limit": ("0", "1", LIMITS),
    "--burst": ("9", "1", LISTED),
    "--bursting-pairs": ("2", "3", f"{LISTED} --burst 2"),
    "--hot-spot": ("1", "2", LIMITS),
    "--hot-pair-limit": ("9", "1", f"{LIMITS} --hot-spot 1 --hot-spot 2"),
    "--hub": ("2", "1", LIMITS),
    "--unit": ("Gbit/s", "Mbit/s", "inspect table.csv --circuit OC-3"),
    "--scale": ("3", "2", "check limits.json"),
    "--add-directions": ("", "", LISTED),
    "--encoding": ("cp1252", "cp1250", "inspect accents.csv"),
    "--reader": ("blind", "text", "inspect table.csv --plugin drawn.py"),
    "--source-column": ("from2", "to2", "inspect table.csv"),
    "--target-column": ("to2", "from2", "inspect table.csv"),
    "--value-column": ("other", "value", "inspect table.csv"),
    "--time-column": ("none", "day", "inspect table.csv"),
    "--service-column": ("Was", "Service", WIDE),
    "--quantity-column": ("x", "none", WIDE),
    "--date-column": ("y", "none", WIDE),
    "--layout": ("flat", "grid", "inspect flat.csv --layout grid"),
    "--stacked": ("add", "separate", "inspect stacked.csv"),
    "--column": ("other=value", "value=value", "inspect table.csv"),
    "--where": ("day=mon", "day=tue", "inspect table.csv"),
    "--same-site": ("1=Elm", "1=Fir", "inspect table.csv"),
    "--decimal": ("comma", "point", "inspect thousands.csv --decimal point"),
    "--sheet": ("two", "one", "inspect book.xlsx"),
    "--layer": ("otn", "ip", "inspect layers.n2p --layer ip"),
    "--strategy": ("paper", "cyclic", LIMITS),
    "--time-limit": ("100", "200", LIMITS),
    "--seed": ("5", "6", LIMITS),
    "--jobs": ("77", "78", LIMITS),
    "--json": ("", "", LIMITS),
    "--output": ("out/b.csv", "out/c.csv", LIMITS),
    "--param": ("scale=3", "scale=2", LIMITS),
    "--plugin": ("drawn.py", "other.py", "plugins"),
    "--disable": ("milp", "merge", "plugins"),
    "--title": ("Ours", "Theirs", "report plan.json --output out/page.html"),
    "--headroom": ("", "", "check limits.json"),
    "--least": ("", "", "check limits.json"),
    "--fixed-slots": ("", "", "route moves.json steps.csv"),
    "--scheduler": ("there", "elsewhere", f"compare {TRIALS}"),
    "--seeds": ("2", "3", STARTS["bench"][0]),
    "--cores": ("2", "3", STARTS["bench"][0]),
    "--records": ("out/best", "out/worst", STARTS["bench"][0]),
    "--calls": ("40", "50", "simulate limits.json --calls 60"),
    "--rearrange": ("", "", "simulate limits.json --calls 60"),
    "--rule": ("random", "first-fit", "simulate limits.json --calls 60"),
    "--load": ("0.1", "0.2", "simulate limits.json --calls 60"),
    "--overwrite": ("", "", None),  # without it there is a refusal, and no result to compare
    "effort": ("0.01", "0.02", f"{LIMITS} --strategy search"),
    "tries": ("1", "2", f"{LISTED} --strategy merge --param effort=0.01"),
    "as_printed": ("true", "false", f"{LIMITS} --nodes 5 --granularity 2 --strategy cyclic"),
    "proof_effort": ("0", "2", f"{LIMITS} --nodes 6 --granularity 2 --limit 3"),
    "samples": ("3", "4", "check typed.json --plugin drawn.py --traffic drawn"),
    "between": ("1", "2", f"{LIMITS} --traffic two-regions --param between=0"),
    "circuits": ("3", "2", f"{RING} --traffic all-to-all"),
    "target": ("2", "3", f"{RING} --traffic all-to-one"),
    "edge_attribute": ("a", "b", None),  # only Python can give a graph, so commands refuse it
}


def may_change_nothing(start, option):
    """Options that are obeyed, although these inputs give them no occasion to show it."""
    command = start.split()[0]
    reasons = {
        "the file has no doubt for it to settle": ".csv" in start.split("--")[0]
        and option in ("--stacked", "--decimal", "--encoding"),
        "a checker or a bound runs only where it is needed": option in ("samples", "proof_effort")
        and command not in ("inspect", "simulate", "plugins"),
        "no circuit has to move or be switched": command == "route"
        and option in ("--blocking", "--fixed-slots", "--hub"),
        "there is no file to replace": option == "--overwrite",
        "a full design never blocks": command in ("compare", "sweep") and option == "--blocking",
        "it names circuits that are counted already": option == "--circuit" and command != "design",
        "it agrees with how this list is read anyway": start == SERVICES
        and option in ("--unit", "--add-directions", "--time-column"),
    }
    return any(reasons.values())


@functools.cache
def flags_of(name):
    """Each option of a command, by its first long flag."""
    command = main.groomkit.get_command(None, name)
    command.make_context(name, [], resilient_parsing=True)
    options = [option for option in command.params if isinstance(option, click.Option)]
    return {next(f for f in option.opts if f.startswith("--")): option for option in options}


@functools.cache
def plugin_options():
    entries = groomkit.Registry.discover().entries
    owners = [ReadSettings, *(entry.plugin for entry in entries if entry.package == "groomkit")]
    return [spec for owner in owners for spec in option_specs(owner) if not spec.from_files]


def options_of(name):
    """Any command parses any key of --param, so each is tried on all of them."""
    return [*flags_of(name), *dict.fromkeys(s.name for s in plugin_options() if not s.flags)]


def words_for(option, value):
    if not option.startswith("--"):
        return ["--param", f"{option}={value}"]
    return [option, value] if value else [option]


def merged(line):
    """The words of a line, in which a later value of a flag replaces an earlier one."""
    command, *parts = line.split(" --")
    options = {}
    for part in parts:
        repeats = part.startswith(("param", "hot-spot"))
        options[part.partition("=")[0] if repeats else part.split()[0]] = part
    return shlex.split(" --".join([command, *options.values()]))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    discover = functools.cache(groomkit.Registry.discover)

    def discover_again(disabled=()):
        """Finding the same plugins would take most of the time of these many runs."""
        found = discover(disabled=tuple(disabled))
        registry = copy.copy(found)
        registry.entries = list(found.entries)
        return registry

    folder = tmp_path_factory.mktemp("options")
    for name, text in FILES.items():
        (folder / name).write_text(text, encoding="utf-8")
    with xlsxwriter.Workbook(folder / "book.xlsx") as book:
        for count, name in enumerate(["one", "two"], 1):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["from", "to", "circuits"])
            sheet.write_row(1, 0, ["A", "B", count])
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        patch.setattr(groomkit.Registry, "discover", discover_again)
        for name, line in SAVED.items():
            assert main.run([*merged(line), "-o", name]) == 0
        yield folder


@pytest.fixture
def answer(cli, folder, monkeypatch):
    """All that a command line gives or does, but for its notes and timings; None if refused.

    A seed, a limit on time or cores, a scheduler and a set of plugins need not change the result.
    They count as effective when the job is run with them.
    """
    settings = set()
    create = groomkit.Context.create.__func__
    parse = Invocation.parse

    def create_noting(cls, *arguments, **keywords):
        context = create(cls, *arguments, **keywords)
        settings.add((context.seed, context.jobs, context.clock.limit))
        return context

    def parse_noting(registry, values):
        settings.add(len(registry.entries))
        return parse(registry, values)

    def run_here(trials, where):
        settings.add(("trials", where))
        return ((place, run_trial(trial, lambda _: None)) for place, trial in enumerate(trials))

    monkeypatch.setattr(groomkit.Context, "create", classmethod(create_noting))
    monkeypatch.setattr(Invocation, "parse", parse_noting)
    monkeypatch.setattr(local, "run_locally", run_here)
    monkeypatch.setattr(cluster, "run_on_cluster", run_here)

    def run(line, as_json=True):
        settings.clear()
        shutil.rmtree("out", ignore_errors=True)
        Path("out").mkdir()
        outcome = cli(*merged(f"{line} --json" if as_json else line))
        assert "unexpected" not in outcome.err, line
        if outcome.status == 2:
            assert_refused(outcome)
            return None
        shown = outcome.json if as_json else {"text": outcome.out}
        for row in [*shown.get("results", ()), *shown.get("ranking", ())]:
            row.update(seconds=0, seconds_to_best=0, megabytes=0)
        # A design file repeats these, whether or not they did anything.
        for echo in ("reading", "notes", "seed"):
            shown.pop(echo, None)
        written = {path: path.read_bytes() for path in Path("out").rglob("*") if path.is_file()}
        return json.dumps(shown), written, set(settings)

    return run


def with_and_without(answer, start, option, usual):
    """The answer with an option, and that without it or with its opposite."""
    flag = flags_of(start.split()[0]).get(option)
    if option == "--json":
        return usual, answer(start, as_json=False)
    if flag and flag.secondary_opts:
        usual = answer(f"{start} {flag.secondary_opts[0]}")
    return answer(f"{start} {shlex.join(words_for(option, CASES[option][0]))}"), usual


def test_every_command_and_option_has_a_case():
    assert set(STARTS) == set(main.COMMANDS)
    assert {option for name in STARTS for option in options_of(name)} == set(CASES)


def test_every_option_does_something(answer):
    idle = []
    for option, (_, _, start) in CASES.items():
        if start is not None:
            given, usual = with_and_without(answer, start, option, answer(start))
            if given is None or usual is None or given == usual:
                idle.append(option)
    assert not idle


@pytest.mark.parametrize("start", [start for starts in STARTS.values() for start in starts])
def test_no_option_is_accepted_and_then_ignored(answer, start):
    usual = answer(start)
    assert usual is not None
    assert usual == answer(start), "a result that varies would hide an idle option"
    ignored = []
    for option in options_of(start.split()[0]):
        if not may_change_nothing(start, option):
            given, without = with_and_without(answer, start, option, usual)
            if given is not None and given == without:
                ignored.append(option)
    assert not ignored


# Commands take every value of these, and their own tests show it.
REPEATING = {
    "any": {"--hot-spot", "--value-column", "--sheet", "--plugin", "--disable"}
    | {"--column", "--where", "--same-site", "--hub", "--reserve"},
    "compare": {"--strategy", "--architecture", "--cards", "--output"},
    "sweep": {"--strategy", "--architecture", "--cards", "--output"},
    "bench": {"--strategy", "--output"},
    "report": {"--output"},
}


@pytest.mark.parametrize("name", main.COMMANDS)
def test_two_values_of_one_option_are_refused_by_name(cli, folder, name):
    start = merged(STARTS[name][0])
    for option in options_of(name):
        first, second, _ = CASES[option]
        flag = flags_of(name).get(option)
        if option in REPEATING["any"] | REPEATING.get(name, set()):
            assert flag.multiple
        elif first != second:
            outcome = cli(*start, *words_for(option, first), *words_for(option, second))
            assert_refused(outcome, "takes one value", "scale" if option == "--param" else option)
        elif flag.secondary_opts:
            outcome = cli(*start, option, flag.secondary_opts[0])
            assert_refused(outcome, option, flag.secondary_opts[0])


def test_a_flag_and_its_key_are_one_option(cli, folder):
    for spec in plugin_options():
        if spec.flags and spec.spelling not in REPEATING["any"]:
            first, second, _ = CASES[spec.spelling]
            twice = *words_for(spec.spelling, first), *words_for(spec.name, second or "false")
            assert_refused(cli("design", *twice), spec.spelling, "takes one value")


def test_the_same_value_twice_is_harmless(cli, folder):
    twice = "-g 3 -t 2 --param limit=2 --scale 1 --param scale=1 --json --json"
    assert cli(*merged(LIMITS), *twice.split()).json["adms"] == 8


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (f"{LIMITS} -t 1=3 -t 1=4", "--limit 1 takes one value"),
        (f"{LIMITS} --param t-allowable.limit=3", "'limit' is given twice"),
        (f"{LISTED} --decimal point --param text.decimal=comma", "'decimal' is given twice"),
        (f"{LISTED} --scale 2 --param reading.scale=3", "'scale' is given twice"),
        (f"{LIMITS} --strategy search --param effort=1 --param search.effort=2", "given twice"),
        (f"{LIMITS} --param effort=2", "belongs to --strategy"),
        (f"{LISTED} --strategy auto --param tries=2", "belongs to --strategy merge"),
        ("check limits.json --param effort=2", "no strategy is used here"),
        ("check hot.json table.csv --hot-pair-limit 2", "belongs to --architecture hot-spot"),
        (f"compare {TRIALS} --architecture upsr,tunable --hub 1", "belongs to --architecture hub"),
        ("bench suite.csv --jobs 1 --cores 2", "more than --jobs 1"),
        ("inspect book.xlsx --encoding cp1252", "nothing to act on"),
        ("report listed.json --output a.xlsx --title Ours", "--title"),
    ],
)
def test_an_option_that_another_makes_idle_is_refused(cli, folder, line, words):
    assert cli(*merged(f"{LIMITS} --hot-spot 1 --output hot.json")).status == 0
    assert_refused(cli(*merged(line)), words)


def test_a_varied_option_reaches_the_strategy_that_hands_it_on(answer):
    shown = answer(f"compare {TRIALS} --strategy milp,paper --param effort=0.01,0.02")[0]
    names = [row["strategy"] for row in json.loads(shown)["results"]]
    assert names == ["milp (effort=0.01)", "milp (effort=0.02)", "paper"]
