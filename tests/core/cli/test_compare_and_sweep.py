import csv
import logging
import threading

import pytest

import groomkit
from tests.support.cases import EXAMPLE_4, EXAMPLES, assert_refused

SMALL = ("--nodes", 7, "-g", 4)


def test_compare_shows_every_strategy(cli, registry):
    rows = {row["strategy"]: row for row in cli("compare", *EXAMPLE_4, "--json").json["results"]}
    assert set(rows) == set(registry.names(groomkit.Strategy))
    assert [
        rows[name]["adms"] for name in ("search", "milp", "cyclic", "disjoint", "no-grooming")
    ] == [53, 53, 55, 60, 75]
    assert (rows["cyclic"]["gap"], rows["cyclic"]["verdict"]) == (2, "feasible")
    assert (rows["merge"]["status"], rows["merge"]["reason"]) == (
        "skipped",
        "it is for sets of matrices",
    )


def test_compare_across_architectures(cli, tmp_path):
    outcome = cli(
        "compare",
        "--nodes",
        7,
        "-g",
        2,
        "-t",
        1,
        "--architecture",
        "all",
        "--hub",
        2,
        "-o",
        tmp_path / "c.html",
        "--json",
    )
    adms = {row["architecture"]: row["adms"] for row in outcome.json["results"]}
    assert adms == {
        "upsr": 12,
        "hub": 9,
        "tunable": 7,
        "blsr": None,
        "blsr-2f": None,
        "chain": None,
        "hot-spot": None,
    }
    assert "does not suit this traffic" in (tmp_path / "c.html").read_text()


def test_sweep_writes_tables_and_plots(cli, tmp_path):
    outputs = [
        word
        for ending in ("csv", "json", "png", "svg")
        for word in ("-o", tmp_path / f"s.{ending}")
    ]
    outcome = cli("sweep", *SMALL, "-t", "1..4", "--strategy", "no-grooming,search", *outputs)
    assert outcome.out.splitlines()[4].split() == ["4", "28", "20", "20"]
    with (tmp_path / "s.csv").open() as stream:
        assert [(row["limit"], row["adms"]) for row in csv.DictReader(stream)][-2:] == [
            ("4", "28"),
            ("4", "20"),
        ]
    assert (tmp_path / "s.png").read_bytes().startswith(b"\x89PNG")
    assert "lower bound" in (tmp_path / "s.svg").read_text()
    assert not list(tmp_path.glob("*.partial"))


def test_sweep_over_scale_granularity_and_nodes(cli):
    rows = cli(
        "sweep",
        EXAMPLES / "all-to-one.csv",
        "-g",
        "4,8",
        "--scale",
        "1..2",
        "--strategy",
        "no-grooming",
        "--json",
    ).json["results"]
    assert [(row["scale"], row["granularity"], row["adms"]) for row in rows] == [
        (1, 4, 10),
        (1, 8, 5),
        (2, 4, 20),
        (2, 8, 10),
    ]
    rows = cli(
        "sweep", "--nodes", "4..8:2", "-g", 16, "-t", 1, "--strategy", "paper", "--json"
    ).json["results"]
    assert [row["adms"] for row in rows] == [4, 6, 8]
    assert_refused(cli("sweep", *SMALL, "-t", 2), "give a range")
    assert_refused(cli("sweep", *SMALL, "-t", "5..2"), "is empty")


def limit_points(registry, limits):
    return [
        ({"limit": t}, groomkit.make_problem(nodes=9, granularity=4, limit=t, registry=registry))
        for t in limits
    ]


def test_an_interrupted_sweep_resumes(registry, tmp_path, caplog):
    def interrupt(done, total):
        if done == 3:
            raise KeyboardInterrupt

    settings = {
        "problems": limit_points(registry, range(1, 7)),
        "strategies": ["search"],
        "registry": registry,
    }
    with pytest.raises(KeyboardInterrupt):
        groomkit.sweep(**settings, journal=tmp_path / "journal", progress=interrupt)
    with caplog.at_level("INFO", "groomkit"):
        assert groomkit.sweep(**settings, journal=tmp_path / "journal") == groomkit.sweep(
            **settings, jobs=1
        )
        groomkit.sweep(**settings, journal=tmp_path / "journal", seed=1)
    assert [message for message in caplog.messages if "resuming" in message] == [
        "resuming: 3 trials finished already"
    ]


def local_cluster(workers):
    """A real scheduler and worker processes, on loopback."""
    from distributed import LocalCluster

    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )


@pytest.fixture
def cluster():
    with local_cluster(workers=2) as started:
        yield started


def test_a_sweep_on_dask_survives_a_worker_and_equals_the_local_one(registry, cluster):
    settings = {
        "problems": limit_points(registry, range(1, 11)),
        "strategies": ["search", "paper"],
        "seed": 3,
        "effort": 0.2,
        "registry": registry,
    }
    closing = threading.Thread(target=lambda: cluster.sync(cluster.workers[0].close))

    def close_a_worker(done, total):
        if done == 4:
            closing.start()
            closing.join()

    remote = groomkit.sweep(
        **settings, scheduler=cluster.scheduler_address, progress=close_a_worker
    )
    assert len(cluster.scheduler.workers) == 1
    assert {row["status"] for row in remote.records()} == {"ok"}
    assert remote == groomkit.sweep(**settings)


def test_a_worker_that_lacks_a_plugin_says_so(cli, cluster, installed_plugin):
    """The package is put on this process's path after the workers have started."""
    installed_plugin(
        "groomkit-local",
        "class Local(Strategy):\n    name = 'local'\n    def propose(self, problem, context): "
        "return Design.full(7, 2)\n@hookimpl\ndef groomkit_strategies(): return [Local]",
    )
    arguments = "compare", *SMALL, "-t", 2, "--strategy", "local,paper", "--json"
    assert [row["status"] for row in cli(*arguments).json["results"]] == ["ok", "ok"]
    local, paper = cli(*arguments, "--scheduler", cluster.scheduler_address).json["results"]
    assert (local["status"], paper["status"]) == ("failed", "ok")
    assert "lacks the plugin local of groomkit-local" in local["reason"]
    # It could as well be a checker or a bound, on which another strategy's row depends.
    outcome = cli(
        "compare", *SMALL, "-t", 2, "--strategy", "paper", "--scheduler", cluster.scheduler_address
    )
    assert "warning: this worker lacks the plugin local" in outcome.err


def test_a_scheduler_without_workers_is_waited_for_with_a_warning(registry, caplog):
    with local_cluster(workers=0) as cluster:
        start_a_worker = logging.Handler()
        start_a_worker.emit = lambda record: cluster.scale(1)
        (logger := logging.getLogger("groomkit")).addHandler(start_a_worker)
        try:
            swept = groomkit.sweep(
                limit_points(registry, [2]),
                ["paper"],
                scheduler=cluster.scheduler_address,
                registry=registry,
            )
        finally:
            logger.removeHandler(start_a_worker)
    assert [row["status"] for row in swept.records()] == ["ok"]
    assert "has no worker yet" in caplog.text
