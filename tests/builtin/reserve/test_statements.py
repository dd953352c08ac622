"""Stating a reserve: the paper's problem, third parties' plugins, files and bad input."""

import pytest

import groomkit
from groomkit import Card, Service
from tests.builtin.reserve.draws import QUICK, registry
from tests.support.cases import EXAMPLES, assert_refused, first_fit
from tests.support.shared import ROOT

LIST = "A-end,Z-end,Service\nA,B,10GE\nB,C,1GE\nC,D,1GE\n"
FAST = ("--param", "effort=0.02", "--param", "proof_effort=0", "--jobs", "1")


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "list.csv").write_text(LIST)
    (tmp_path / "empty.csv").write_text("A-end,Z-end,Service\n")


def test_an_empty_list_gives_the_example_of_the_paper(cli):
    line = "design empty.csv --nodes 15 --line STM-16 --reserve STM-1=10 --json"
    design = cli(*line.split(), "--param", "effort=0.2", "--param", "proof_effort=0").json
    assert (design["adms"], design["verdict"]) == (53, "feasible")


@pytest.mark.parametrize(
    ("nodes", "line", "granularity", "limit"),
    [(5, "OTU1", 2, 2), (7, "OTU1", 2, 1), (4, "OTU1", 2, 5), (6, "OTU2", 8, 5)],
)
def test_an_empty_list_gives_the_optimum_of_the_unpriced_ring(nodes, line, granularity, limit):
    plain = groomkit.make_problem(nodes=nodes, granularity=granularity, limit=limit)
    best = groomkit.design(plain, jobs=1)
    assert best.optimal
    most = len(best.design.wavelengths)
    options = {"line": line, "reserve": f"1GE={limit}", "max_wavelengths": most}
    result = groomkit.design(groomkit.make_problem([], nodes=nodes, **options), **QUICK)
    assert result.verdict.feasible
    assert result.adms == best.adms


def test_a_traffic_model_of_an_earlier_release_is_a_reserve(cli):
    plugin = "--plugin", ROOT / "tests" / "samples" / "regional_1c1a0e2.py"
    line = "design list.csv --line OTU2 --reserve 10GE --traffic regional --param per_node=1"
    assert cli(*line.split(), *plugin, *FAST, "-o", "plan.json").status == 0
    assert cli("check", "plan.json", *plugin, "--no-least").status == 0
    assert cli("check", "plan.json", *plugin, "--param", "per_node=4", "--no-least").status == 1
    assert_refused(cli("check", "plan.json"), "regional")


@pytest.mark.parametrize("options", [{}, {"hub": "B"}, {"blocking": "strict"}])
def test_the_strategy_of_the_manual_plans_a_reserve(options):
    cards = EXAMPLES / "equipment.csv"
    problem = groomkit.make_problem("list.csv", cards=cards, reserve=["1GE=2", "10GE=1"], **options)
    result = groomkit.design(problem, first_fit(), proof_effort=0)
    assert result.verdict.feasible
    orders = [Service("A", "D", "1GE", 2), Service("A", "C", "10GE"), Service("B", "D", "10GE")]
    after = groomkit.design(groomkit.make_problem(orders, keep=result, new_orders=True), **QUICK)
    assert after.design.wavelengths == result.design.wavelengths


@pytest.mark.parametrize(
    "options",
    [
        {"reserve": ["1GE=2", "10GE=1"], "blocking": "strict"},
        {"reserve": "1GE", "limit": 2, "pair_limit": 1, "hub": "B"},
        {"reserve": "1GE", "limit": [1, 2, 0, 1], "architecture": "blsr"},
        {"reserve": "1GE", "limit": 1, "hot_spot": ["B"]},
    ],
)
def test_a_plan_is_saved_and_opened_with_its_reserve(cli, options):
    result = groomkit.design(groomkit.make_problem("list.csv", line="OTU2", **options), **QUICK)
    result.save("plan.json")
    file = groomkit.load("plan.json")
    assert file.problem.reserves == result.problem.reserves
    assert file.problem.blocking == result.problem.blocking
    assert file.problem.workload.plan_of(file.design).pools == result.plan.pools
    assert "further 1GE orders" in cli("check", "plan.json", "--no-least").out
    assert "further" not in cli("check", "plan.json", "--reserve", "none", "--no-least").out


@pytest.mark.parametrize("most_sites", [2, None])
def test_naming_a_hub_is_never_dearer(most_sites):
    cards = [Card("MUX", "OTU2", 10, ports=4, max_nodes=most_sites)]
    problems = [
        groomkit.make_problem("list.csv", cards=cards, reserve="1GE=2", hub=hub)
        for hub in ("none", "B")
    ]
    plain, with_hub = (groomkit.design(own, registry=registry(), **QUICK) for own in problems)
    assert with_hub.verdict.feasible
    assert with_hub.cost <= plain.cost


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("list.csv --line OTU2 --reserve 100GE=1", ["no card takes the reserve", "100GE"]),
        ("list.csv --line OTU2 --reserve 10GE -t 1 -t Elm=2", ["10GE", "Elm"]),
        ("list.csv --line OTU2 --reserve 10GE -t 1 --hot-spot Elm", ["10GE", "Elm"]),
        ("--nodes 4 --line OTU2 --reserve 10GE=1", ["--reserve", "list"]),
        ("list.csv --line OTU2 -t 2", ["--reserve"]),
        ("list.csv --line OTU2 -t 2 --pair-limit 1", ["--reserve"]),
        ("list.csv --line OTU2 --traffic all-to-all", ["--reserve"]),
        ("list.csv --line OTU2 -t 1 --hot-spot A", ["--reserve"]),
        ("list.csv --line OTU2 --blocking strict", ["--reserve"]),
        ("list.csv --line OTU2 --reserve 10GE", ["--reserve 10GE=2"]),
        ("list.csv --line OTU2 --reserve 10GE=", ["10GE"]),
        ("list.csv --line OTU2 --reserve =2", ["--reserve"]),
        ("list.csv --line OTU2 --reserve 10GE=two", ["10GE", "two"]),
        ("list.csv --line OTU2 --reserve 10GE=-1", ["10GE", "-1"]),
        ("list.csv --line OTU2 --reserve 10GE=1 -t 2", ["10GE"]),
        ("list.csv --line OTU2 --reserve Cheese=1", ["--reserve", "Cheese"]),
        ("list.csv --line OTU2 --reserve 10GE=1 --reserve 10GbE=2", ["twice"]),
        ("list.csv --line OTU2 --reserve 10GE=1 --reserve none", ["--reserve none"]),
        ("list.csv --line OTU2 --circuit ODU0 --reserve 1GE=1", ["--reserve", "--circuit"]),
        ("list.csv --line OTU2 --reserve 1GE=1 --where Service=40GE", ["40GE"]),
        ("list.csv --line OTU2 --reserve 1GE=1 --where Colour=red", ["Colour"]),
        ("list.csv --line OTU2 --reserve 1GE=1 --blocking wide-sense", ["--blocking strict"]),
    ],
)
def test_bad_input_gets_one_line(cli, line, words):
    assert_refused(cli("design", *line.split()), *words)
