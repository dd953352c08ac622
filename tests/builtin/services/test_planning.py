"""A planner's jobs with services and prices, through the command line."""

import csv
import json
import shutil

import openpyxl
import pytest

import groomkit
from tests.support.cases import EXAMPLES, assert_refused
from tests.support.service_oracle import assert_valid_plan
from tests.support.shared import shared_path, targets

PRICES = ("--cards", "prices.csv")
HEAD = "A-end,Z-end,Service,Quantity,Protection\n"
CARDS = "card,line,price\n"


@pytest.fixture(autouse=True)
def write(tmp_path, monkeypatch):
    for name in ("services.csv", "prices.csv", "offer.csv"):
        shutil.copy(EXAMPLES / name, tmp_path)
    monkeypatch.chdir(tmp_path)

    def written(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return name

    return written


@pytest.mark.parametrize("row", range(2))
def test_the_small_shared_lists_are_proved_optimal_with_valid_plans(cli, row):
    target = targets("services")[row]
    services, cards = (shared_path(f"services/{target[key]}") for key in ("file", "cards"))
    design = cli("design", services, "--cards", cards, "-o", "d.json", "--json").json
    assert (design["version"], design["optimal"]) == (2, True)
    assert design["cost"] == design["cost_lower_bound"] == int(target["bound"])
    wanted = [
        (frozenset((r["A-end"], r["Z-end"])), r["Service"], True)
        for r in csv.DictReader(services.read_text().splitlines())
        for _ in range(int(r["Quantity"]))
    ]
    assert_valid_plan(design, cli("route", "d.json", "--json").json, [wanted])


def test_a_service_is_never_cut_across_wavelengths(cli, write):
    listing = write("l.csv", HEAD + "A,B,FC,3,\n")
    design = cli("design", listing, "--line", "OTU2", "--service", "FC=5", "--json").json
    assert (design["cost"], design["adms"], design["optimal"]) == (6, 6, True)
    offer = write("two.csv", "Site,L1,L2\nA,x,x\nB,x,x\n")
    assert cli("check", offer, listing, "--line", "OTU2", "--service", "FC=5").status == 1


def test_e1s_share_a_slot_and_gigabit_ethernet_takes_seven_vc4s(cli, write):
    listing = write("l.csv", HEAD + "A,B,E1,43,\nA,B,1GE,2,\nA,B,STM-1,1,\n")
    assert cli("design", listing, "--line", "STM-16", "--json").json["adms"] == 2
    fuller = write("m.csv", HEAD + "A,B,E1,64,\nA,B,1GE,2,\nA,B,STM-1,1,\n")
    assert cli("design", fuller, "--line", "STM-16", "--json").json["adms"] == 4


def test_an_offer_is_checked_and_compared_with_the_least_cost(cli):
    least = cli("design", "services.csv", *PRICES, "--json").json["cost"]
    answer = cli("check", "offer.csv", "services.csv", *PRICES, "--json").json
    assert (answer["verdict"], answer["cost"]) == ("feasible", 4 * 15000 + 10 * 4200 + 3 * 1500)
    assert (answer["least_cost"], answer["excess"]) == (least, answer["cost"] - least)
    assert cli("check", "offer.csv", "services.csv", *PRICES, "--scale", 3).status == 1


@pytest.mark.parametrize("listing", ["bill.xlsx", "bill.csv"])
def test_our_own_equipment_list_reads_back(cli, listing):
    design = cli("design", "services.csv", *PRICES, "-o", "d.json", "--json").json
    cli("report", "d.json", "-o", listing)
    again = cli("design", "services.csv", *PRICES, "--keep", listing, "--json").json
    assert (again["added_cost"], again["wavelengths"]) == (0, design["wavelengths"])


def test_the_workbook_adds_up_by_card_by_site_and_by_period(cli):
    cost = cli("design", "services.csv", *PRICES, "-o", "d.json", "--json").json["cost"]
    cli("report", "d.json", "-o", "bill.xlsx", "--title", "=Metro")
    book = openpyxl.load_workbook("bill.xlsx")
    assert (book["Summary"]["A1"].value, book["Summary"]["A1"].data_type) == ("=Metro", "s")
    for sheet in ("By card", "By site", "To add"):
        header, *rows, total = book[sheet].values
        column = header.index("Cost")
        assert sum(row[column] for row in rows) == total[column] == cost
    periods = [row[0] for row in list(book["To add"].values)[1:-1]]
    assert periods == sorted(periods)
    assert sum(row[2] == "BB-01" for row in book["Slot plan"].values) == 5


def test_a_live_service_keeps_its_wavelength_and_slots(cli, write):
    listing = write(
        "l.csv", "Id,From,To,Service,Wavelength,Slots\na,A,B,STM-16,L2,5-6\nb,A,C,1GE,,\n"
    )
    ring = write("ring.csv", "Site,L1,L2\nA,x,x\nB,x,x\nC,,\n")
    outcome = cli("design", listing, "--line", "OTU2", "--keep", ring, "-o", "d.json", "--json")
    assert outcome.json["added_cost"] == 1
    placed = {c["id"]: c for c in cli("route", "d.json", "--json").json["routes"][0]["circuits"]}
    assert (placed["a"]["wavelength"], placed["a"]["slots"]) == (2, [5, 6])


def test_limits_get_the_cheapest_single_card(cli, write):
    cards = write("c.csv", CARDS + "small,OC-48,10\nlarge,OC-192,19\n")
    ring = ("--nodes", 6, "-t", 16, "--circuit", "OC-3", "--json")
    design = cli("design", *ring, "--cards", cards, "-o", "d.json").json
    costs = [cli("design", *ring, "--line", line).json["adms"] for line in ("OC-48", "OC-192")]
    assert design["cost"] == min(10 * costs[0], 19 * costs[1])
    assert cli("check", "d.json").status == 0


def test_compare_and_sweep_go_by_cost(cli):
    quick = ("services.csv", *PRICES, "--strategy", "no-grooming,search", "--json")
    plain, searched = cli("compare", *quick).json["results"]
    assert searched["cost"] < plain["cost"] == searched["baseline_cost"]
    swept = cli("sweep", *quick, "--scale", "1,2", "--param", "effort=0.1").json["results"]
    assert swept[1]["cost"] < swept[3]["cost"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--architecture tunable", "whole services"),
        ("--blocking strict", "slot plan"),
        ("--blocking wide-sense", "slot plan"),
        ("-g 4", "--circuit"),
    ],
)
def test_what_cannot_take_services_says_why(cli, options, words):
    assert_refused(cli("design", "services.csv", *PRICES, *options.split()), words)


def test_simulate_refuses_services(cli):
    cli("design", "services.csv", *PRICES, "-o", "d.json")
    assert_refused(cli("simulate", "d.json"), "slot plan")


@pytest.mark.parametrize(
    ("listing", "cards", "words"),
    [
        ("A,B,1GE,1,\nA,B,10GEE,1,\n", "a,OTU2,1\n", ["l.csv", "line 3", "10GE"]),
        ("A,B,100GE,1,\n", "a,OTU2,1\n", ["l.csv", "line 2", "fits no card"]),
        ("A,B,1GE,1,maybe\n", "a,OTU2,1\n", ["l.csv", "line 2", "protection"]),
        ("A,B,1GE,20001,\n", "a,OTU2,1\n", ["20,000"]),
        ("A,B,1GE,1,\n", "a,OTU2,1\nb,STM-16,1\n", ["c.csv", "line 3", "one family"]),
        ("A,B,1GE,1,\n", "a,OTU2,-1\n", ["c.csv", "line 2", "negative"]),
        ("A,B,1GE,1,\n", "a,OTU2,1\nb,OTU4,\n", ["c.csv", "line 3", "price"]),
        ("A,B,1GE,1,\n", "a,OTU2,1\nA,OTU4,2\n", ["c.csv", "line 3", "twice"]),
    ],
)
def test_bad_input_gets_its_row_and_cause(cli, write, listing, cards, words):
    files = write("l.csv", HEAD + listing), "--cards", write("c.csv", CARDS + cards)
    assert_refused(cli("design", *files), *words)


def test_too_few_wavelengths_are_status_1_with_a_proof(cli, write):
    listing = write("l.csv", HEAD + "A,B,10GE,3,\n")
    outcome = cli("design", listing, "--line", "OTU2", "--max-wavelengths", 2)
    assert_refused(outcome, "needs at least 3", status=1)


def test_a_forged_plan_is_not_believed(cli, write):
    cli("design", write("l.csv", HEAD + "A,B,10GE,2,\n"), "--line", "OTU2", "-o", "d.json")
    design = groomkit.load("d.json").result.to_json()
    design["details"]["plan"][1] = design["details"]["plan"][0]
    del design["wavelengths"][1], design["cards"][1]
    assert cli("check", write("forged.json", json.dumps(design))).status == 1


def test_plugins_of_the_last_release_are_skipped(write):
    class Trusting(groomkit.Checker):
        name = "trusting"

        def check(self, problem, design, context):
            return groomkit.Verdict("feasible", "it looks fine")

    class Full(groomkit.Strategy):
        name = "full"

        def propose(self, problem, context):
            return groomkit.Design.full(problem.ring.size, 1)

    registry = groomkit.Registry.discover(disabled=["slot-plan"])
    registry.register(Trusting)
    registry.register(Full)
    problem = groomkit.make_problem([groomkit.Service("A", "B", "10GE", 2)], line="OTU2")
    too_small = groomkit.Design([[0, 1]], cards=["OTU2"])
    assert groomkit.check(problem, too_small, registry=registry).status == "unknown"
    with pytest.raises(groomkit.NotApplicableError, match="whole services"):
        groomkit.design(problem, "full", registry=registry)


def test_live_services_that_clash_are_named(cli, write):
    listing = write("l.csv", "Id,From,To,Service,Wavelength,Slots\na,A,B,1GE,1,5\nb,A,C,1GE,1,5\n")
    assert_refused(cli("design", listing, *PRICES), "wavelength 1", "(a)", status=1)


@pytest.mark.parametrize(
    "text",
    [
        "Site\tL1\tL2\nA\tbig one\tsmall\nB\t\tsmall\nC\tbig\xa0one\t\n",
        "L1;L2;Site\nbig one;small;A\n;small;B\nbig one;;C\n",
        "Offer 7\n\nWavelength,A,B,C\nL1,big one,-,big one\nL2,small,small,\n",
    ],
)
def test_a_grid_of_equipment_reads_alike_however_it_is_typed(write, text):
    offer = groomkit.load(write("grid.csv", text))
    assert offer.ring.nodes == ("A", "B", "C")
    assert (offer.design.wavelengths, offer.design.cards) == (
        ({0, 2}, {0, 1}),
        ("big one", "small"),
    )
