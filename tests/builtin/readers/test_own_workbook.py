"""Our own workbook goes back in as a list, an installed ring, or both."""

import random
import re
import shutil
import subprocess
from pathlib import Path

import attrs
import openpyxl
import pytest

import groomkit
from groomkit import Service
from tests.support.cases import EXAMPLES, assert_refused, first_fit
from tests.support.shared import ROOT

SAMPLES = ROOT / "tests" / "samples" / "workbooks"
RING = ["S3", "'s-Hertogenbosch", "Idle", "Total", "=007", "1"]
FIRST_FIT = "--plugin", EXAMPLES / "first_fit.py", "--strategy", "first-fit"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def planned(*sources, **options):
    return groomkit.design(groomkit.make_problem(*sources, **options), first_fit())


def saved(result):
    result.save("plan.json")
    groomkit.write_report(result, "plan.xlsx")
    return result


def orders(draw, year, scenarios):
    sites = [site for site in RING if site != "Idle"]
    rows = []
    for number in range(5):
        protection = draw.choice([None, "none", "1+1"])
        remarks = [("Customer", f"c{year}{number}"), ("Slots", "7"), ("Customer", "again")]
        service = Service(
            *draw.sample(sites[:3] if number % 2 else sites, 2),
            draw.choice(["1GE", "10GE", "Mine"]),
            draw.randint(1, 2),
            id=draw.choice([None, f"0{year}{number}"]),
            protection=protection,
            scenario=scenarios[number % len(scenarios)],
            date=draw.choice([None, f"{year}-Q1", f"{year}-09-15"]),
            path=draw.choice([None, "clockwise"]) if protection == "none" else None,
            remarks=tuple(remarks[: draw.randint(0, 3)]),
        )
        rows.append(service)
    return rows


def first_year(draw, architecture="upsr", scenarios=(None,)):
    Path("grid.csv").write_text("Site,193.10 THz,193.20 THz,193.30 THz\nS3,Any,,\n1,Any,,\n")
    cards = [*groomkit.read_cards(EXAMPLES / "equipment.csv"), groomkit.Card("Any", "OTU2", "9.25")]
    options = {"architecture": architecture, "service": "Mine=3", "keep": "grid.csv"}
    return saved(planned(orders(draw, 2027, scenarios), nodes=RING, cards=cards, **options))


def essence(result):
    """All that an upgrade hands on."""
    document = result.to_json()
    keys = ("nodes", "wavelengths", "cards", "fittings", "details", "bill", "live", "changes")
    keys += ("architecture", "traffic", "price_list", "service_remarks")
    return {key: document.get(key) for key in keys}


@pytest.mark.parametrize(
    ("architecture", "scenarios", "options"),
    [
        ("upsr", [None], {"new_orders": True}),
        ("upsr", ["low", "2030"], {}),
        ("blsr", [None], {"cease_missing": True}),
        ("blsr-2f", [None], {"new_orders": True, "as_of": "2027-06"}),
    ],
)
def test_the_workbook_gives_the_same_upgrade_as_the_design_file(architecture, scenarios, options):
    draw = random.Random(architecture + str(scenarios))
    first_year(draw, architecture, scenarios)
    for year in (2028, 2029):
        services = orders(draw, year, scenarios)
        upgrade = planned(services, keep="plan.xlsx", **options)
        assert essence(upgrade) == essence(planned(services, keep="plan.json", **options))
        saved(upgrade)
        again = planned("plan.xlsx", keep="plan.xlsx")
        assert (again.added_cost, again.changes.added, again.changes.moved) == (0, (), ())
        assert [(own.legs, own.service.remarks) for own in again.placements] == [
            (own.legs, own.service.remarks) for own in upgrade.placements
        ]


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is absent")
def test_it_still_does_after_libreoffice_has_saved_it(tmp_path):
    first_year(random.Random(1))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "again"]
    subprocess.run([*command, "plan.xlsx"], check=True, capture_output=True)
    again = planned("again/plan.xlsx", keep="again/plan.xlsx")
    assert essence(again) == essence(planned("plan.xlsx", keep="plan.json"))


def test_as_a_list_it_keeps_the_ring_and_its_own_services_and_only_the_slot_plan_pins():
    services = [Service("S1", "S2", "Mine", 2, protection="none"), Service("S3", "S2", "1GE")]
    Path("grid.csv").write_text("Site,2,1\nS3,x,\nS2,x,\n")
    options = {"line": "OTU2", "nodes": "S3,S1,S4,S2", "service": "Mine=3", "keep": "grid.csv"}
    plan = saved(planned(services, **options))
    free = planned("plan.xlsx", cards="plan.xlsx")
    assert free.problem.ring.nodes == plan.problem.ring.nodes
    assert [own.service for own in free.placements] == [own.service for own in plan.placements]
    assert [len(own.legs[0].slots) for own in free.placements] == [3, 3, 1]
    for keep in (None, "plan.xlsx"):
        pinned = planned("plan.xlsx", line="OTU2", sheet="Slot plan", keep=keep)
        assert all(own.service.slots for own in pinned.placements)
        assert [own.legs for own in pinned.placements] == [own.legs for own in plan.placements]


def edited(change):
    book = openpyxl.load_workbook("plan.xlsx")
    change(book)
    book.save("plan.xlsx")


@pytest.fixture(scope="module")
def tutorial_plan():
    return planned(EXAMPLES / "services.csv", cards=EXAMPLES / "equipment.csv")


@pytest.fixture
def tutorial(tutorial_plan):
    return saved(tutorial_plan)


def test_a_planner_may_sort_hide_and_append(tutorial):
    def change(book):
        for name in ("Equipment", "Slot plan"):
            rows = list(book[name].values)[:0:-1]
            book[name].delete_rows(2, len(rows))
            for row in rows:
                book[name].append(row)
        book["Slot plan"].sheet_state = "hidden"
        book["Services"].append(["NEW", "Stadium", "centre", "1GE"])
        book["Services"]["H1"] = "Duct"
        book["Services"]["H2"] = "north"
        book.create_sheet("Notes").append(["Call the landlord"])

    edited(change)
    result = planned("plan.xlsx", keep="plan.xlsx")
    assert "plan.xlsx: carried along: 'Duct'" in result.problem.notes
    assert result.problem.ring.nodes == (*tutorial.problem.ring.nodes, "Stadium")
    assert [own.service.id for own in result.changes.added] == ["NEW"]
    assert [own.legs for own in result.placements[:-1]] == [own.legs for own in tutorial.placements]
    assert set(tutorial.design.fittings) >= set(result.problem.installed.fittings)


@pytest.mark.parametrize(
    ("sheet", "header", "value", "words"),
    [
        ("Slot plan", "Slots", "many", "row 2: expected slots"),
        ("Slot plan", "Wavelength", "λ90", "row 2: the sheet 'Equipment' has no card"),
        ("Slot plan", "From port", 0, "row 2: the port '0'"),
        ("Slot plan", "Path", "north", "row 2: the path 'north'"),
        ("Services", "Quantity", 1.5, "row 2: the quantity '1.5'"),
        ("Services", "To", None, "row 2: the column 'To' is blank"),
        ("Equipment", "shelf", 9, "row 2: no row lists shelf 9"),
        ("Equipment", "site", "Moon", "Moon"),
        ("Equipment", "wavelength", "n/a", "row 2: the wavelength 'n/a' is no number"),
        ("Ring", "Position", "first", "row 2: the position"),
    ],
)
def test_a_damaged_cell_is_refused_with_its_row(cli, tutorial, sheet, header, value, words):
    def change(book):
        book[sheet].cell(2, next(book[sheet].values).index(header) + 1).value = value

    edited(change)
    outcome = cli("design", "plan.xlsx", "--keep", "plan.xlsx", *FIRST_FIT)
    assert_refused(outcome, "plan.xlsx", f"sheet {sheet!r}", words)


@pytest.mark.parametrize(
    ("header", "words"), [("Slots", "row 3: the 1GE A-B"), ("From port", "port 1")]
)
def test_live_services_that_clash_are_refused(cli, header, words):
    saved(planned([Service("A", "B", "1GE", 2)], line="OTU2"))

    def change(book):
        sheet = book["Slot plan"]
        column = next(sheet.values).index(header) + 1
        sheet.cell(3, column).value = sheet.cell(2, column).value

    edited(change)
    for options in ([], ["--rearrange"]):
        assert_refused(cli("design", "plan.xlsx", "--keep", "plan.xlsx", *options), words)


def test_a_report_of_the_workbook_keeps_its_slots_and_ports(cli, tutorial):
    assert cli("report", "plan.xlsx", "plan.xlsx", "-o", "again.xlsx").status == 0
    before, after = (openpyxl.load_workbook(name) for name in ("plan.xlsx", "again.xlsx"))
    assert list(after["Ports"].values) == list(before["Ports"].values)


def test_another_workbook_may_be_an_offer_of_counts():
    book = openpyxl.Workbook()
    book.active.append(["Site", "Item", "Quantity"])
    book.active.append(["Elm", "ADM", 2])
    book.active.append(["Dale", "ADM", 1])
    book.save("offer.xlsx")
    assert [own.quantity for own in groomkit.load("offer.xlsx").stock] == [2, 1]


def test_orders_on_another_sheet_are_not_passed_over(cli, tutorial):
    def change(book):
        book.create_sheet("2028").append(["A-end", "Z-end", "Service"])
        book["2028"].append(["Centre", "Airport", "1GE"])

    edited(change)
    assert_refused(cli("design", "plan.xlsx", "--keep", "plan.xlsx"), "'2028' holds traffic too")
    result = planned("plan.xlsx", sheet="2028", keep="plan.xlsx", new_orders=True)
    assert len(result.changes.added) == 1


def test_the_equipment_list_holds_shelves_and_optics():
    plan = first_year(random.Random(2))
    groomkit.write_report(plan, "plan.csv")
    file = groomkit.load("plan.csv")
    text = Path("plan.csv").read_text(encoding="utf-8-sig")
    Path("floats.csv").write_text(re.sub(r"(?<=,)(\d+)(?=,)", r"\1.0", text), encoding="utf-8")
    assert groomkit.load("floats.csv").design == file.design
    assert file.ring.nodes == tuple(RING)
    assert file.design.wavelength_names == plan.design.wavelength_names
    kept = planned(
        orders(random.Random(2), 2027, [None]), keep="plan.csv", cards="plan.xlsx", service="Mine=3"
    )
    assert kept.problem.cost(kept.problem.keep) == plan.cost
    shelves = [own for own in plan.design.fittings if own.slots]
    assert {own for own in file.design.fittings if own.slots} == set(shelves) != set()


@pytest.mark.parametrize("architecture", ["upsr", "blsr-2f"])
@pytest.mark.parametrize("is_its_own_list", [True, False])
def test_a_workbook_of_an_earlier_release_is_a_live_ring(architecture, is_its_own_list):
    book = SAMPLES / f"1c1a0e2-{architecture}.xlsx"
    result = planned(book if is_its_own_list else SAMPLES / "list.csv", line="OTU2", keep=book)
    assert result.problem.architecture.name == architecture
    assert result.problem.ring.nodes == ("S3", "S1", "S5", "S2", "S4")
    assert result.design.wavelength_names[:2] == ["C21", "C23"]
    assert result.changes == attrs.evolve(result.changes, added=(), ceased=(), moved=())
    assert result.added_cost == 0
    rows = list(openpyxl.load_workbook(book)["Slot plan"].values)[1:]
    assert sorted((int(row[0][1]), int(row[1][0])) for row in rows) == sorted(
        (own.legs[0].wavelength + 1, own.legs[0].slot + 1) for own in result.placements
    )
