"""--column, --where and --same-site reach every table, and each value acts or is refused."""

import json
import shlex

import pytest
import xlsxwriter

import groomkit
from groomkit.model.site_names import near_twins
from tests.support.cases import assert_refused

FILES = {
    "list.csv": "Area,A-end,Z-end,Service,Lots\n"
    "North,Alder,Birch,10GE,2\nNorth,Alder,Cedar,1GE,3\nSouth,Cedar,Fir,10GE,4\n",
    "south.csv": "Area,A-end,Z-end,Service,Lots\nSouth,Elm,Gum,10GE,1\n",
    "prices.csv": "Maker,card,line,price\nQuux,Small,OTU2,10\nZork,Big,OTU4,30\n",
    "plain.csv": "card,line,price\nSmall,OTU2,10\n",
    "offer.csv": "Site,Part,Qty\nAlder,Small,3\nBirch,Small,2\nCedre,Small,1\n",
    "grid.csv": ",Alder,Birch,Birch 2,Region\nAlder,0,1,2,7\nBirch,1,0,0,8\nBirch 2,2,0,0,9\n",
}
LIST = "list.csv --column Lots=quantity"


@pytest.fixture
def run(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    return lambda line: cli(*shlex.split(line))


def quantities(outcome):
    return [service["quantity"] for service in outcome.json["services"]]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--where Area=North", [2, 3]),
        ("--where area=north --where Area=South", [2, 3, 4]),
        ("--where Area!=North", [4]),
        ("--where Area=North --where Service=10GE", [2]),
        ("--where Lots=3.0", [3]),
        ("south.csv --where Area=North", [2, 3]),
        ("--where list:Area=South --where prices:Maker=Zork --cards prices.csv", [4]),
    ],
)
def test_filters_choose_rows(run, options, expected):
    assert quantities(run(f"inspect {LIST} {options} --line OTU4 --json")) == expected


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--where Area=Nrth", ["keeps no row", "'North' and 'South'"]),
        ("--where Area=North --where Area=Suoth", ["Area=Suoth", "no row"]),
        ("south.csv --where Area=North --where Area=Suoth", ["Area=Suoth", "no row"]),
        ("--where Aera=North", ["did you mean 'Area'"]),
        ("--where prices:Area=North", ["acts on nothing"]),
        ("--column Area=price", ["no role 'price'"]),
        ("--column Lots=ignore", ["--column Lots takes one value"]),
        ("--column Area", ["HEADER=ROLE"]),
        ("--same-site Adler=Birch", ["did you mean 'Alder'"]),
    ],
)
def test_a_choice_that_cannot_act_is_refused(run, options, words):
    assert_refused(run(f"inspect {LIST} {options} --cards plain.csv"), *words)


def test_an_older_option_is_a_spelling_of_column(run):
    older = run("inspect list.csv --quantity-column Lots --line OTU4 --json")
    assert older.json == run(f"inspect {LIST} --line OTU4 --json").json


def test_a_grid_takes_choices_too(run):
    read = run("inspect grid.csv --column Region=ignore --same-site 'Birch 2=Birch' --json").json
    assert read["nodes"] == ["Alder", "Birch"]
    assert read["matrices"][0]["circuits"] == [[0, 3], [3, 0]]


def test_python_takes_them_as_options(run):
    assert [card.name for card in groomkit.read_cards("prices.csv", where="Maker=Zork")] == ["Big"]
    assert groomkit.load("offer.csv", same_site=["Cedre=Cedar"]).ring.nodes[-1] == "Cedar"
    with pytest.raises(groomkit.InputError, match="acts on nothing"):
        groomkit.read_traffic("grid.csv", column=["Region=ignore", "Zone=ignore"])


def test_a_plan_remembers_the_choices_for_its_list(run, tmp_path):
    first = f"design {LIST} --where Area=North --cards prices.csv --where Maker=Zork -o plan.json"
    assert run(first).status == 0
    saved = json.loads((tmp_path / "plan.json").read_text())
    assert saved["reading"] == {"column": ["Lots=quantity"], "where": ["Area=North"]}
    assert quantities(run("inspect list.csv --keep plan.json --json")) == [2, 3]
    assert quantities(run("inspect list.csv --keep plan.json --where Service=1GE --json")) == [3]
    assert_refused(run("inspect south.csv --keep plan.json"), "keeps no row")


def test_a_filter_may_be_for_one_of_several_price_lists(run):
    cards = "--cards prices.csv --cards plain.csv --where Maker=Zork"
    outcome = run(f"compare {LIST} --where Area=North {cards} --strategy no-grooming --json")
    assert [row["cost"] for row in outcome.json["results"]] == [120, 60]


def test_a_sheet_is_taken_by_the_table_that_is_on_it(run):
    with xlsxwriter.Workbook("book.xlsx") as book:
        for name, price in (("2026", 5), ("2027", 7)):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["card", "line", "price"])
            sheet.write_row(1, 0, ["Small", "OTU2", price])
        sheet = book.add_worksheet("Orders")
        sheet.write_row(0, 0, ["A-end", "Z-end", "Service"])
        sheet.write_row(1, 0, ["Alder", "Birch", "1GE"])
    for files in (LIST, "book.xlsx", "book.xlsx --sheet Orders"):
        read = run(f"inspect {files} --cards book.xlsx --sheet 2027 --json").json
        assert [entry["price"] for entry in read["price_list"]] == ["7"]
    assert_refused(run(f"inspect {LIST} --cards book.xlsx --sheet 2027 --sheet 2030"), "--sheet")


def test_inspect_knows_a_price_list_and_an_offer(run):
    assert "Small  card  OTU2" in run("inspect plain.csv").out
    assert run("inspect offer.csv --json").json["equipment"][0]["quantity"] == 3
    outcome = run(f"inspect {LIST} offer.csv plain.csv --where Area=North --json")
    assert outcome.json.keys() >= {"services", "price_list", "equipment"}
    assert_refused(run("inspect plain.csv --unit Mbit/s"), "--unit")


@pytest.mark.parametrize(
    "pair",
    [
        "Alder Park|Alder Prak",
        "Alder Park|Alder-Park",
        "Alder Park|AlderPark",
        "Alder Park|Alder Pk",
        "St. Cedar|Saint Cedar",
        "Köthen|Koethen",
        "Köthen|Kothen",
        "Harbour|Harbor",
        "S01|S1",
        "University|Univ.",
        "Alder|Alder (new)",
        "North > Alder > Hall 1|North > Alder > Hall 2",
    ],
)
def test_near_twins(pair):
    first, second = pair.split("|")
    assert list(near_twins([first, "Elm", second])) == [(second, first)]


def test_sites_that_only_belong_to_one_series_are_no_twins():
    names = "S1|S11|S1-1|Site A|Site B|NodeA|NodeB|North|South|Alder East|Alder West|Elm|Elk"
    assert not list(near_twins([*names.split("|"), "Ring II", "Ring III", "DC 1", "DC 2"]))
