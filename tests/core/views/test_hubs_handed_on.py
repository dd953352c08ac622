"""Hubs, chains, dual homing and diversity in all that is handed on, and read back."""

import csv
from collections import Counter
from html import unescape

import attrs
import openpyxl
import pytest

import groomkit
from groomkit import Service

NODES = "A,B,C,D,E"
PRICES = """item,kind,line,price,ports,wavelength_price,width
ADM,card,OTU2,100,8,10,1
Shelf,shelf,,5,,,4
SFP,optic,,{optic},1GE,,
Fabric,cross-connect,,{fabric},,,1
"""
HEADER = "Id,From,To,Second Z-end,Service,Quantity,Protection,Via,Diverse,In service\n"
THROUGH_HUBS = """S1,A,B,,1GE,2,,C,,2028
S2,E,A,,1GE,1,none,"D, C",,2028
S3,A,C,,1GE,1,,,,2027
"""
BACKED_UP = """UP,C,A,E,1GE,2,,,,
,B,A,E,1GE,1,,,,
R1,D,A,,1GE,1,,,Router,
R2,D,E,,1GE,1,,,Router,
LAN,B,D,,1GE,1,none,,,
"""
HUBS = ["--hub", "C", "--hub", "D"]
CASES = {
    "patches": (THROUGH_HUBS, 9000, HUBS),
    "cross-connects": (THROUGH_HUBS, 1, HUBS),
    "chain": (BACKED_UP + "V,A,E,,1GE,1,,C,,\n", 1, ["--architecture", "chain", "--hub", "C"]),
    "ring": (BACKED_UP, 1, []),
}
QUICK = ["--strategy", "search", "--param", "effort=0.02", "--jobs", "1"]


@pytest.fixture
def planned(cli, tmp_path, monkeypatch):
    """Write a case's list, prices and plan, and give what `design` printed."""
    monkeypatch.chdir(tmp_path)

    def plan(case):
        rows, fabric, options = CASES[case]
        (tmp_path / "list.csv").write_text(HEADER + rows)
        (tmp_path / "prices.csv").write_text(PRICES.format(optic=7, fabric=fabric))
        given = ["list.csv", "--cards", "prices.csv", "--nodes", NODES, *options]
        outcome = cli("design", *given, *QUICK, "-o", "plan.json")
        assert outcome.status == 0, outcome.err
        return outcome.out

    return plan


def sheets_of(path):
    sheets = {}
    for sheet in openpyxl.load_workbook(path):
        header, *rows = sheet.iter_rows(values_only=True)
        sheets[sheet.title] = [dict(zip(header, row, strict=True)) for row in rows]
    return sheets


def test_the_text_says_what_each_hub_does_and_where_the_claims_hold(cli, planned):
    hubs = "3 services depend on C, with 3 patches; 1 service depends on D, with 1 patch"
    text = planned("patches")
    assert hubs in text
    assert "for these hubs and at most three legs" in text
    assert hubs in cli("check", "plan.json", "--no-headroom").out
    routes = cli("route", "plan.json").out
    assert hubs in routes
    assert routes.count("patched at C") == 3
    refusal = cli("check", "plan.json", "--max-nodes-per-wavelength", "1", "--no-least")
    assert refusal.status == 1
    assert "this holds for these hubs and at most three legs" in refusal.out


def test_a_cross_connect_is_billed_shelved_and_dated_and_takes_no_port(cli, planned):
    assert "3 services depend on C, with a cross-connect;" in planned("cross-connects")
    circuits = cli("route", "plan.json", "--json").json["routes"][0]["circuits"]
    ports = [(leg["source_port"], leg["target_port"]) for leg in circuits[2]["legs"]]
    assert [port is None for pair in ports for port in pair] == [False, *[True] * 4, False]
    assert cli("report", "plan.json", "-o", "plan.xlsx").status == 0
    sheets = sheets_of("plan.xlsx")
    fabrics = [row for row in sheets["Shelves"] if row["Card"] == "Fabric"]
    assert [(row["Site"], row["When"]) for row in fabrics] == [("C", "2028"), ("D", "2028")]
    assert all(row["Shelf slot"] for row in fabrics)
    assert [row["Quantity"] for row in sheets["By card"] if row["Item"] == "Fabric"] == [2]
    assert Counter(row["Site"] for row in sheets["Ports"]) == {"A": 4, "B": 2, "C": 1, "E": 1}
    legs = {(r["Leg"], r["From"], r["To"]) for r in sheets["Slot plan"] if r["Id"] == "S2"}
    assert legs == {(1, "E", "D"), (2, "D", "C"), (3, "C", "A")}
    assert [row["Services"] for row in sheets["Hubs"]] == ["S1 #1.1, S1 #1.2, S2", "S2"]


def test_each_end_of_a_patch_names_the_other(cli, planned):
    planned("patches")
    cli("report", "plan.json", "-o", "plan.xlsx", "-o", "plan.html")
    ends = [row for row in sheets_of("plan.xlsx")["Ports"] if row["Patched to"]]
    assert Counter(row["Site"] for row in ends) == {"C": 6, "D": 2}
    places = {
        (row["Site"], f"{row['Wavelength']} {row['Shelf']}/{row['Shelf slot']}/{row['Port']}"): row
        for row in ends
    }
    for row in ends:
        other = places[row["Site"], row["Patched to"]]
        assert other is not row
        assert other["Label"] == row["Label"]


@pytest.mark.parametrize("architecture", ["chain", "upsr"])
def test_a_cut_loses_a_backed_up_service_only_with_all_its_parts(architecture):
    services = [
        Service("C", "A", "1GE", 2, second_target="E"),
        Service("D", "A", "1GE", diverse="Router"),
        Service("D", "E", "1GE", diverse="Router"),
        Service("B", "C", "1GE", diverse="Alone", path="clockwise"),
        Service("B", "A", "1GE", protection="none", other_home="E", path="counterclockwise"),
    ]
    problem = groomkit.make_problem(services, nodes=NODES, line="OTU2", architecture=architecture)
    cuts = groomkit.design(problem, "search", effort=0.02, jobs=1).cuts
    spans = ["AB", "BC", "CD", "DE", "EA"][: 4 if architecture == "chain" else 5]
    assert ["".join(cut.span) for cut in cuts] == spans
    assert [[own.label for own in cut.lost] for cut in cuts[:4]] == [["#5"], ["#4"], [], []]
    assert [own.label for own in cuts[0].weakened] == ["#1.1a", "#1.2a", "#2"]
    assert [own.label for own in cuts[3].weakened] == ["#1.1b", "#1.2b", "#3"]


def test_a_chain_is_shown_open(cli, planned, tmp_path):
    assert "A, B, C, D, E" in planned("chain")
    cli("report", "plan.json", "-o", "plan.xlsx", "-o", "plan.html")
    page = unescape((tmp_path / "plan.html").read_text())
    assert "D – E" in page
    assert "E – A" not in page
    assert '<path class="open"' in page
    assert "<circle r=" not in page
    assert "lost only if all its parts are" in page
    assert 'id="legs"' in page
    sheets = sheets_of("plan.xlsx")
    assert not sheets["Ring"][0]["Next counterclockwise"]
    assert not sheets["Ring"][4]["Next clockwise"]
    drawn = list(openpyxl.load_workbook("plan.xlsx")["Ring"].iter_rows(values_only=True))
    assert drawn[-1][-2:] == drawn[5][-2:]  # the line ends at the fifth site
    for card in sheets["Shelves"]:
        assert (card["Clockwise to"] or "Z") > card["Site"] > (card["Counterclockwise to"] or "")


def places_in(path):
    return Counter(
        attrs.evolve(circuit, service=attrs.evolve(circuit.service, date=None))
        for circuit in groomkit.load(path).result.plan.circuits
    )


@pytest.mark.parametrize("case", CASES)
def test_the_workbook_goes_back_in_whole(cli, planned, case):
    planned(case)
    cli("report", "plan.json", "-o", "plan.xlsx")
    before = groomkit.load("plan.json")
    for files in (["plan.xlsx"], ["list.csv"]):
        kept = cli("design", *files, "--keep", "plan.xlsx", *QUICK, "-o", "next.json")
        assert "0 services added, 0 ceased and 0 moved" in kept.out, kept.err
        assert "adds nothing" in kept.out
        after = groomkit.load("next.json")
        assert (after.hubs, after.architecture) == (before.hubs, before.architecture)
        assert places_in("next.json") == places_in("plan.json")
    checked = cli("check", "plan.xlsx", "plan.xlsx", "--no-least", "--no-headroom", "--json").json
    assert (checked["verdict"], checked["cost"]) == ("feasible", before.result.cost)
    afresh = groomkit.make_problem("plan.xlsx", cards="plan.xlsx")
    assert (afresh.hubs, afresh.architecture) == (before.hubs, before.architecture)
    needs = [[order.need for order in own.workload.orders] for own in (afresh, before.problem)]
    assert needs[0] == needs[1]


def test_the_halves_of_an_upgrade_go_back_in_and_still_back_each_other_up(cli, planned, tmp_path):
    planned("ring")
    (tmp_path / "more.csv").write_text(HEADER + "NEW,A,B,,1GE,1,,,,\n")
    cli("design", "more.csv", "--keep", "plan.json", "--new-orders", *QUICK, "-o", "next.json")
    cli("report", "next.json", "-o", "next.xlsx")
    sheets = sheets_of("next.xlsx")
    assert {row["Services"] for row in sheets["Cuts"] if row["Services"]} == {"LAN"}
    kept = cli("design", "next.xlsx", "--keep", "next.xlsx", *QUICK, "-o", "last.json")
    assert "0 services added, 0 ceased and 0 moved" in kept.out, kept.err
    assert places_in("last.json") == places_in("next.json")


def test_a_templates_settings_name_several_hubs(tmp_path):
    groomkit.write_template(path := tmp_path / "ring.xlsx")
    book = openpyxl.load_workbook(path)
    for site in ("Airport", "Centre"):
        book["Settings"].append(["hub", site])
    via = [cell.value for cell in book["Services"][1]].index("Via")
    book["Services"][3][via].value = "Centre"
    book.save(path)
    problem = groomkit.make_problem(path)
    assert problem.hubs == ("Centre", "Airport")
    assert [o.service.id for o in problem.workload.orders if o.need.via == (0,)] == ["BB-02"]


def offer_from_plan(cli, tmp_path, change):
    cli("report", "plan.json", "-o", "all.csv")
    with (tmp_path / "all.csv").open(encoding="utf-8-sig") as file:
        rows = [row for row in map(change, csv.DictReader(file)) if row]
    with (tmp_path / "offer.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, ["site", "wavelength", "card", "quantity"], "", "ignore")
        writer.writeheader()
        writer.writerows(rows)
    return ["offer.csv", "list.csv", "--cards", "prices.csv", *HUBS]


def test_an_offer_without_optics_pays_for_those_of_its_patches(cli, planned, tmp_path):
    planned("patches")
    cost = groomkit.load("plan.json").result.cost
    given = offer_from_plan(cli, tmp_path, lambda row: row["kind"] != "optic" and row)
    checked = cli("check", *given, "--no-least", "--no-headroom", "--json").json
    assert (checked["verdict"], checked["cost"]) == ("feasible", cost)
    assert cli("report", *given, "-o", "offer.xlsx").status == 0
    bill = {row["Item"]: row for row in sheets_of("offer.xlsx")["By card"]}
    assert (bill["SFP"]["Quantity"], bill["Total"]["Cost"]) == (16, cost)


def test_an_offer_with_too_few_optics_for_its_patches_is_not_proved(cli, planned, tmp_path):
    def with_one_at_c(row):
        return row | {"quantity": 1} if (row["site"], row["kind"]) == ("C", "optic") else row

    planned("patches")
    given = offer_from_plan(cli, tmp_path, with_one_at_c)
    assert cli("check", *given, "--no-least", "--json").json["verdict"] != "feasible"


def test_compare_shows_each_ring_with_and_without_hubs(cli, tmp_path, monkeypatch):
    """A card joins only two sites, so a star needs half the cards of a mesh."""
    monkeypatch.chdir(tmp_path)
    pairs = "\n".join(f"{a},{b},1GE,1+1" for a, b in ["AB", "AC", "AD", "BC", "BD", "CD"])
    (tmp_path / "list.csv").write_text(f"From,To,Service,Protection\n{pairs}\n")
    (tmp_path / "prices.csv").write_text("card,line,price,max_nodes\nMux,OTU2,10,2\n")
    given = ["compare", "list.csv", "--cards", "prices.csv", "--hub", "A", "--param", "effort=0.05"]
    found = cli(*given, "--architecture", "all", "--json", "-o", "rings.html").json
    rows = [(row["architecture"], row.get("hubs"), row["cost"]) for row in found["results"]]
    assert [row for row in rows if row[0] in ("upsr", "hub")] == [
        ("upsr", ["A"], 60),
        ("upsr", None, 120),
    ]
    assert {row["status"] for row in found["results"] if row["architecture"] == "chain"} == {
        "skipped"
    }
    for row in found["results"]:  # the bound without hubs is not lent to the ring with them
        assert row["status"] != "ok" or row["cost_lower_bound"] <= row["cost"]
    assert {own["saving"] for own in found["hub_savings"]} == {60}
    assert "on upsr, the design saves 60 (50.0%)" in (tmp_path / "rings.html").read_text()
