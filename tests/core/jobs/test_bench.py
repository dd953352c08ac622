"""`bench`, and strategy instances, varied options and signals in `compare` and `sweep`."""

import json

import attrs
import pytest

import groomkit
from groomkit.files.suite_table import read_suite
from groomkit.jobs.trials import local
from groomkit.jobs.trials.worker import run_trial
from tests.support.cases import EXAMPLES, assert_refused
from tests.support.shared import targets

SUITE = f"""Instance,file,nodes,granularity,limit,Best known,bound
paper,,5,2,2,11,11
beatable,,4,2,1 1=2,99,
,{EXAMPLES / "example2.csv"},,4,,,
"""
SPARE = """
import groomkit

class Spare(groomkit.Strategy):
    name = "spare"

    def propose(self, problem, context):
        assert not context.registry.names(groomkit.Suite)
        return groomkit.Design.full(problem.ring.size, context.min_wavelengths + {})

@groomkit.hookimpl
def groomkit_strategies():
    return [Spare]
"""


@attrs.frozen
class Padded(groomkit.Strategy):
    name = "padded"
    extra: int = 0

    def propose(self, problem, context):
        return groomkit.Design.full(problem.ring.size, context.min_wavelengths + self.extra)


@pytest.fixture(autouse=True)
def suite(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.csv").write_text(SUITE)
    return tmp_path / "mine.csv"


@pytest.fixture
def in_this_process(monkeypatch):
    monkeypatch.setattr(local.Worker, "run", lambda _, trial: run_trial(trial, lambda _: None))


def test_a_users_suite_is_scored_ranked_plotted_and_its_records_saved(cli, tmp_path):
    line = "bench mine.csv --strategy no-grooming,search,merge --seeds 2 -o g.svg -o r.csv --json"
    document = cli(*line.split()).json
    rows = {(row["instance"], row["strategy"]): row for row in document["results"]}
    assert [rows["paper", name]["gap"] for name in ("no-grooming", "search", "merge")] == [
        4,
        0,
        None,
    ]
    assert rows["example2.csv 4", "no-grooming"]["gap"] == 10 - 7
    assert [row["strategy"] for row in document["ranking"]] == ["search", "no-grooming", "merge"]
    (record,) = document["records"]
    assert cli("check", record, "--json").json["adms"] == rows["beatable", "search"]["best"]
    assert "merge (2 of 6 runs)" in (tmp_path / "g.svg").read_text()
    assert not list(tmp_path.glob("*.partial"))


def test_a_design_that_fails_when_checked_again_does_not_count(suite, monkeypatch):
    def tampered(_, trial):
        outcome = run_trial(trial, lambda _: None)
        return attrs.evolve(outcome, design=outcome.design.without(0, 0), adms=outcome.adms - 1)

    monkeypatch.setattr(local.Worker, "run", tampered)
    benchmark = groomkit.bench(suite, ["search"], seeds=1, jobs=1)
    assert (benchmark.scores[0].best, benchmark.records) == (None, ())
    assert "checked again, its design is infeasible" in str(benchmark)


@pytest.mark.usefixtures("in_this_process")
def test_a_resumed_run_notices_that_an_installed_plugin_has_changed(
    suite, installed_plugin, tmp_path, caplog
):
    installed_plugin("groomkit-spare", SPARE.format(0))
    settings = {"seeds": 1, "jobs": 1, "journal": tmp_path / "journal", "records": None}
    with caplog.at_level("INFO", "groomkit"):
        first, again = (groomkit.bench(suite, ["spare"], **settings) for _ in range(2))
        assert again.scores[0].runs[0].design == first.scores[0].runs[0].design
        next((tmp_path / "site").glob("*.py")).write_text(SPARE.format(1))
        groomkit.bench(suite, ["spare"], **settings)
    said = [message.partition(":")[0] for message in caplog.messages]
    assert [word for word in said if word in ("resuming", "starting afresh")] == [
        "resuming",
        "starting afresh",
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("nodes,granularty\n4,2\n", ["line 1", "granularity"]),
        ("nodes;granularity;limit\n4;x;1\n", ["line 2", "whole number"]),
        ("nodes,granularity,limit,best_known\n4,2,1,few\n", ["line 2", "best_known"]),
        ("nodes,granularity,limit\n4,2,1,7\n", ["line 2", "no header"]),
        ("instance,file,granularity\nlost,absent.csv,2\n", ["instance lost", "absent.csv"]),
        ("nodes,granularity\n", ["no instances"]),
        ("instance,nodes,granularity,limit\na,4,2,1\nTotal,4,2,1\n", ["line 3", "total"]),
        ("nodes;granularity;limit;best_known\n4;2;1;1,200\n", ["line 2", "best_known"]),
    ],
)
def test_a_bad_suite_is_refused_with_its_place(cli, suite, text, words):
    suite.write_text(text)
    assert_refused(cli("bench", "mine.csv"), "mine.csv", *words)


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\r\ninstance;granularity;best_known;bound\r\nmy ring;16;12,5;\r\n",
        "Our rings,,\n\nInstance,Granularity,Best known\nmy ring,16,12.5\n",
        "```csv\ninstance,granularity,best_known,bound\nmy ring,16.0,12.5,NaN\n```\n",
        'instance\tgranularity\tbest_known\tRemarks\n"my\nring"\t16\t12.5\tfrom May\n',
        "instance;granularity;best_known;notes\nmy ring;16;12.5;a, b, c, d, e, f, g, h, i\n",
    ],
)
def test_a_suite_reads_alike_however_it_was_saved(tmp_path, text):
    (path := tmp_path / "mine.csv").write_bytes(text.encode())
    expected = groomkit.Instance("my ring", {"granularity": 16}, best_known=12.5)
    assert [attrs.asdict(i) for i in read_suite(path, (), ())] == [attrs.asdict(expected)]


@pytest.mark.parametrize("name", ["figure8", "rings", "per-node", "all-to-all", "models"])
def test_a_built_in_suite_holds_the_target_table(registry, name):
    instances = list(registry.find(groomkit.Suite, name).create().instances())
    for instance, row in zip(instances, targets(name), strict=True):
        problem = groomkit.make_problem(registry=registry, **instance.options)
        assert (problem.ring.size, problem.ring.granularity) == (
            int(row["nodes"]),
            int(row["granularity"]),
        )
        assert instance.bound <= instance.best_known <= int(row["search"])


def test_compare_takes_instances_and_gives_back_designs_and_seeds():
    problem = groomkit.make_problem(nodes=4, granularity=2, limit=1)
    rows = groomkit.compare(problem, [Padded(), Padded(1), "paper"], seed=7).results
    assert [(row.strategy, row.design.adms, row.seed) for row in rows] == [
        ("padded (extra=0)", 4, 7),
        ("padded (extra=1)", 8, 7),
        ("paper", 4, 7),
    ]


@pytest.mark.usefixtures("in_this_process")
def test_a_strategys_own_options_and_signals_can_be_ranged_over(cli, tmp_path):
    problem = groomkit.make_problem(nodes=4, granularity=2, limit=1)
    swept = groomkit.sweep([({}, problem)], [Padded()], vary={"extra": range(3)}, jobs=1)
    assert [(row["extra"], row["adms"]) for row in swept.records()] == [(0, 4), (1, 8), (2, 12)]
    ring = (
        "--nodes",
        6,
        "-t",
        4,
        "--circuit",
        "OC-3",
        "--strategy",
        "paper,search",
        "--jobs",
        1,
        "--json",
    )
    rows = cli("compare", *ring, "--line", "OC-12", "--param", "effort=0.1,0.2").json["results"]
    assert [row["strategy"] for row in rows] == [
        "paper",
        "search (effort=0.1)",
        "search (effort=0.2)",
    ]
    (tmp_path / "d.json").write_text(json.dumps(rows[1]["design"]))
    assert cli("check", "d.json", "-t", 4).status == 0
    for command in ("sweep", "compare"):
        rows = cli(command, *ring, "--line", "OC-12,OC-48").json["results"]
        assert [(row["line"], row["wavelengths"]) for row in rows[1::2]] == [
            ("OC-12", 3),
            ("OC-48", 1),
        ]


@pytest.mark.usefixtures("in_this_process")
def test_a_sweep_over_architectures_plots_one_line_for_each(cli, tmp_path):
    line = "sweep --nodes 4 -g 2 -t 1..2 --architecture upsr,tunable --strategy no-grooming,search"
    assert cli(*line.split(), "--jobs", 1, "-o", "p.svg").status == 0
    plot = (tmp_path / "p.svg").read_text()
    assert [plot.count(f"<!-- {name}") for name in ("upsr", "tunable", "search")] == [1, 1, 0]
