"""A reserve as a planner sees it: in the terminal, the workbook, the page and a sweep."""

import csv
import json

import openpyxl
import pytest

import groomkit
from tests.support.cases import assert_refused

LIST = "Id,From,To,Service,Customer\nS1,A,B,10GE,Zoo\nS2,B,C,10GE,\nS3,C,D,1GE,\nS4,D,A,1GE,\n"
PRICES = "card,line,price,ports\nBig,OTU4,100,6\nSmall,OTU2,30,4\n"
QUICK = ("--param", "effort=0.01", "--param", "proof_effort=0")
ASKED = ("list.csv", "--cards", "prices.csv", *QUICK)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "list.csv").write_text(LIST)
    (tmp_path / "prices.csv").write_text(PRICES)
    (tmp_path / "orders.csv").write_text("Id,From,To,Service\nN1,A,C,10GE\n")


def planned(cli, *options):
    outcome = cli("design", *ASKED, *options, "-o", "plan.json")
    assert outcome.status == 0, outcome.err
    return " ".join(outcome.out.split())


def records(sheet):
    header, *rows = openpyxl.load_workbook("plan.xlsx")[sheet].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_the_promise_and_its_price_stand_in_place_of_the_saving(cli):
    alone = cli("design", *ASKED, "--json").json["cost"]
    text = planned(cli, "--reserve", "10GE=2")
    assert "any further 10GE orders with at most 2 at each site fit with no new card" in text
    assert "as one batch" in text
    assert "Saving" not in text
    result = groomkit.load("plan.json").result
    assert result.cost_without_reserve == alone < result.cost
    assert f"the reserve adds {result.cost - alone}" in text
    assert result.cost_with_hub <= result.cost
    assert result.suggested_hub in "ABCD"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("10GE -t 1 -t B=2", "at most 1 at each site (but 2 at B)"),
        ("10GE=1 --hot-spot C", "at most 1 at each site (but no limit at C)"),
        (
            "10GE=1 --reserve 1GE=2",
            "each site, together with any further 1GE orders with at most 2",
        ),
        ("10GE=1 --blocking strict", "one by one, placed anywhere within the reserve"),
    ],
)
def test_the_words_follow_what_was_asked(cli, options, words):
    assert words in planned(cli, "--reserve", *options.split())


def test_the_figures_of_one_problem_are_not_shown_for_another(cli):
    planned(cli, "--reserve", "10GE=2")
    cli("report", "plan.json", "--reserve", "10GE=1", "-o", "plan.xlsx")
    summary = {row[0]: row[1] for row in openpyxl.load_workbook("plan.xlsx")["Summary"].values}
    assert summary["Without reserve"] == "not worked out"


def test_the_workbook_marks_every_reserved_port_and_slot(cli, tmp_path):
    planned(cli, "--reserve", "10GE=2")
    cli("report", "plan.json", "-o", "plan.xlsx", "-o", "plan.html")
    pools = json.loads((tmp_path / "plan.json").read_text())["details"]["pools"]
    marked = [row for row in records("Ports") if row["Service"] == "Reserved for 10GE"]
    assert sorted((row["Site"], row["Wavelength"], row["Port"]) for row in marked) == sorted(
        (site, f"λ{pool['wavelength']}", port)
        for pool in pools
        for site, ports in pool["ports"].items()
        for port in ports
    )
    slots = [row for row in records("Slot plan") if row["Service"] == "Reserved for 10GE"]
    assert len(slots) == len(pools)
    assert (tmp_path / "plan.html").read_text().count("Reserved for 10GE") == len(marked + slots)
    limits = {row["Service"]: row["At every site at once"] for row in records("Headroom")}
    assert limits["10GE"] >= 2


def test_any_plan_of_services_says_what_can_still_be_sold(cli):
    planned(cli)
    cli("report", "plan.json", "-o", "plan.xlsx")
    saved = groomkit.load("plan.json")
    expected = {
        own.service: own for own in groomkit.sellable(saved.problem, saved.design, quick=True)
    }
    rows = records("Headroom by pair")
    assert len(rows) == 4 * len(expected) > 0
    for row in rows:
        pairs = expected[row["Service"]].pairs["ABCD".index(row["Site"])]
        assert [row[site] or 0 for site in "ABCD"] == pairs.tolist()


@pytest.mark.parametrize(
    "options",
    ["10GE=2", "10GE=1 --hot-spot C --blocking strict", "10GE=1 --hub B --architecture blsr-2f"],
)
def test_the_workbook_goes_back_in_with_its_reserve(cli, options):
    planned(cli, "--reserve", *options.split())
    cli("report", "plan.json", "-o", "plan.xlsx")
    file = groomkit.load("plan.json")
    book = groomkit.load("plan.xlsx")
    assert (book.reserves, book.blocking) == (file.reserves, file.blocking)
    assert book.design.details["pools"] == file.design.details["pools"]
    assert cli("check", "plan.xlsx", "--no-least", "--no-headroom").status == 0
    upgrade = cli("design", "orders.csv", "--keep", "plan.xlsx", "--new-orders", *QUICK)
    text = " ".join(upgrade.out.split())
    assert "adds nothing" in text
    assert "reserve of 10GE is not renewed Left " in text


def test_a_damaged_pool_is_refused_with_its_row(cli):
    planned(cli, "--reserve", "10GE=1")
    cli("report", "plan.json", "-o", "plan.xlsx")
    book = openpyxl.load_workbook("plan.xlsx")
    book["Reserve"].cell(2, book["Reserve"].max_column).value = "some"
    book.save("plan.xlsx")
    assert_refused(cli("check", "plan.xlsx"), "'Reserve'", "expected ports such as")


def test_a_template_takes_a_reserve_among_its_settings(cli):
    cli("template", "ring.xlsx")
    book = openpyxl.load_workbook("ring.xlsx")
    (row,) = (row for row in book["Settings"].rows if row[0].value == "reserve")
    row[1].value = "10GE=1"
    book.save("ring.xlsx")
    (reserve,) = groomkit.make_problem("ring.xlsx").reserves
    assert reserve.service == "10GE"
    assert "at most 1 at each site" in cli("design", "ring.xlsx", *QUICK).out


@pytest.mark.parametrize(
    ("options", "key"), [("10GE=0..1", "reserve 10GE"), ("10GE -t 0..1", "limit")]
)
def test_a_sweep_gives_the_price_of_flexibility(cli, tmp_path, options, key):
    outcome = cli("sweep", *ASKED, "--reserve", *options.split(), "--jobs", 1, "-o", "price.csv")
    assert "reserve adds" in outcome.out
    none, one = csv.DictReader((tmp_path / "price.csv").read_text("utf-8-sig").splitlines())
    assert (none[key], one[key]) == ("0", "1")
    assert float(none["reserve_adds"]) == 0
    assert float(one["reserve_adds"]) == float(one["cost"]) - float(none["cost"]) > 0


def test_a_comparison_has_the_reserve_with_and_without_hubs(cli):
    rows = cli("compare", *ASKED, "--reserve", "10GE=1", "--hub", "B", "--json").json["results"]
    assert [(row.get("hubs"), row["verdict"]) for row in rows] == [
        (["B"], "feasible"),
        (None, "feasible"),
    ]
    assert all(row["cost"] >= row["cost_without_reserve"] for row in rows)


def test_a_reserve_without_a_list_is_shown_and_read_back(cli):
    problem = groomkit.make_problem([], nodes="A,B,C", cards="prices.csv", reserve="10GE=1")
    groomkit.write_report(groomkit.design(problem, effort=0.01, proof_effort=0), "plan.xlsx")
    assert {row["Site"] for row in records("Ports")} == set("ABC")
    assert cli("check", "plan.xlsx", "--no-least", "--no-headroom").status == 0
