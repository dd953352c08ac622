import json
import shutil

import attrs
import pytest

import groomkit
from tests.support import oracle, third_party
from tests.support.cases import EXAMPLES, assert_refused
from tests.support.shared import ROOT

PLUGIN = ("--plugin", third_party.__file__)
TUTORIALS = ROOT / "plugins" / "groomkit-example" / "groomkit_example"
NOT_INSTALLED = "groomkit-example"


def test_a_class_with_only_counterexamples_works_everywhere(cli, tmp_path):
    ring, saved = (*PLUGIN, "--nodes", 4, "-g", 2), tmp_path / "ring.json"
    for strategy in ("search", "milp"):
        document = cli(
            "design", *ring, "--burst-size", 3, "--strategy", strategy, "-o", saved, "--json"
        ).json
        assert (document["adms"], document["verdict"]) == (8, "feasible")
    assert document["optimal"]
    assert document["traffic"] == {
        "name": "one-pair",
        "package": "third_party.py",
        "options": {"burst_size": 3},
    }
    assert cli("check", saved, *PLUGIN).status == 0
    assert cli("check", saved, *PLUGIN, "--burst-size", 5).status == 1
    assert_refused(cli("check", saved), "one-pair comes from third_party.py")
    rows = cli(
        "compare", *ring, "--traffic", "one-pair", "--strategy", "search,milp", "--json"
    ).json["results"]
    assert [row["adms"] for row in rows] == [8, 8]
    rows = cli("sweep", *ring, "--burst-size", "1..5:2", "--strategy", "search", "--json").json[
        "results"
    ]
    assert [row["adms"] for row in rows] == [4, 8, 12]


def test_a_class_may_list_its_matrices_on_some_nodes_in_any_order():
    @attrs.frozen
    class Shuffled(groomkit.TrafficClass):
        name = "shuffled"

        def matrices(self, ring):
            return groomkit.Series(["C", "A"], [[[0, 3], [3, 0]]])

    problem = groomkit.make_problem(nodes=["A", "B", "C"], granularity=2, traffic=Shuffled())
    ring, traffic, (matrix,) = problem.ring, problem.traffic, problem.listed_matrices()
    assert matrix.tolist() == [[0, 0, 3], [0, 0, 0], [3, 0, 0]]
    assert traffic.peaks(ring) == [3, 0, 3]
    assert traffic.allows(ring, matrix)
    assert not traffic.allows(ring, matrix[[1, 0, 2]][:, [1, 0, 2]])
    result = groomkit.design(problem)
    assert (result.design.wavelengths, result.optimal) == (({0, 2}, {0, 2}), True)


def test_options_reach_the_strategy_asked_for_and_not_the_instances_that_it_runs():
    efforts = []

    @attrs.frozen
    class Nested(groomkit.Strategy):
        name = "nested"
        effort: float = groomkit.option(1.0)

        def propose(self, problem, context):
            efforts.append(self.effort)
            return context.run(Nested(self.effort / 2) if len(efforts) < 3 else "no-grooming")

    groomkit.design(groomkit.make_problem(nodes=3, granularity=2, limit=1), Nested(), effort=8)
    assert efforts == [8, 4, 2]


def test_a_class_that_only_samples_is_never_feasible(cli):
    outcome = cli(
        "design",
        *PLUGIN,
        "--nodes",
        4,
        "-g",
        2,
        "--traffic",
        "sampled",
        "--param",
        "samples=50",
        "--json",
    )
    assert (outcome.status, outcome.json["verdict"], outcome.json["optimal"]) == (
        3,
        "unknown",
        False,
    )
    assert outcome.json["adms"] == 8


def test_options_reach_the_help_and_the_messages(cli):
    assert "Circuits of the pair." in cli("design", *PLUGIN, "--help").out
    assert "--burst-size" in cli(*PLUGIN, "plugins", "one-pair").out
    assert_refused(
        cli("design", *PLUGIN, "--nodes", 4, "-g", 2, "--param", "burst-size=0"),
        "one-pair",
        "at least 1",
    )


def test_a_third_party_architecture_and_checker(cli, tmp_path):
    common = *PLUGIN, EXAMPLES / "example2.csv", "-g", 8, "--json"
    document = cli("design", *common, "--architecture", "protected", "-o", tmp_path / "p.json").json
    assert (document["adms"], document["checker"]) == (7, "protected")
    matrices = document["traffic"]["options"]["series"]["circuits"]
    for step, matrix in zip(
        cli("route", tmp_path / "p.json", *PLUGIN, "--json").json["routes"], matrices, strict=True
    ):
        oracle.assert_valid_routes(document | {"granularity": 4}, step, matrix)
    assert cli("design", *common).json["checker"] == "enumerating"
    assert cli("design", *common, "--disable", "enumerating").json["checker"] == "max-flow"


def test_registering_from_python_touches_no_other_registry(registry):
    @attrs.frozen
    class Padded(groomkit.Strategy):
        name = "padded"
        spare: int = 0

        def propose(self, problem, context):
            return groomkit.Design.full(problem.ring.size, context.min_wavelengths + self.spare)

    mine = groomkit.Registry.discover()
    mine.register(Padded)
    mine.register(Padded(spare=1))  # as when a notebook's cell is run again
    problem = groomkit.make_problem(nodes=4, granularity=4, limit=2)
    assert (mine.broken, "padded" in registry.names(groomkit.Strategy)) == ([], False)
    assert groomkit.design(problem, "padded", registry=mine).adms == 8
    assert groomkit.compare(problem, ["padded"], registry=mine, spare=2).results[0].adms == 12
    assert groomkit.Registry().entries == []


def test_nothing_in_the_working_folder_is_loaded_unasked(cli, tmp_path, monkeypatch):
    for name in ("groomkit_plugin.py", "conftest.py", "attrs.py"):
        (tmp_path / name).write_text("open('loaded', 'w')")
    monkeypatch.chdir(tmp_path)
    assert (
        cli("compare", "--nodes", 4, "-g", 4, "-t", 1, "--strategy", "paper", "--json").json[
            "results"
        ][0]["adms"]
        == 4
    )
    assert not (tmp_path / "loaded").exists()


@pytest.mark.parametrize("name", ["strategy", "traffic"])
def test_the_tutorials_show_the_example_package_in_about_thirty_lines(name):
    code = (TUTORIALS / f"{name}.py").read_text()
    page = {"strategy": "writing-a-strategy.md", "traffic": "writing-a-traffic-model.md"}[name]
    assert f"```python\n{code}```" in (ROOT / "docs" / page).read_text()
    assert len(code.splitlines()) <= 32
    assert "._" not in code


def test_the_tutorials_code_runs(cli, tmp_path, monkeypatch):
    monkeypatch.setenv("GROOMKIT_DISABLE", NOT_INSTALLED)
    files = [
        word
        for name in ("strategy", "traffic")
        for word in ("--plugin", shutil.copy(TUTORIALS / f"{name}.py", tmp_path))
    ]
    regional = "--traffic", "regional", "--param", "per_node=4", "--param", "rounds=1"
    outcome = cli(
        "design",
        *files,
        "--nodes",
        8,
        "-g",
        4,
        *regional,
        "--strategy",
        "thin-out",
        "-o",
        tmp_path / "r.json",
    )
    saved = json.loads((tmp_path / "r.json").read_text())
    assert (outcome.status, saved["strategy_options"]) == (0, {"rounds": 1})
    assert saved["adms"] < saved["no_grooming"]
