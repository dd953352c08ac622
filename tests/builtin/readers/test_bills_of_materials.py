"""Offers and inventories as they are exported: each reads right, or is refused with advice."""

import logging

import openpyxl
import pytest

import groomkit
from groomkit import InputError
from tests.builtin.readers.test_quotations import first_advice
from tests.support.cases import assert_refused

STOCK = {("Elm", "ADM10", 2), ("Elm", "Rack", 1), ("Fir", "ADM10", 1)}
WIRING = ("ADM10",), [["Elm", "Fir"]]
WIRED = "Site;Wavelength;Card;{}//Elm;1;ADM10;{}//Fir;1;ADM10;{}//Gum;1;ADM10;{}"


@pytest.fixture
def write(tmp_path):
    def write_text(name, text):
        (tmp_path / name).write_text(text.replace("//", "\n"), encoding="utf-8")
        return tmp_path / name

    return write_text


@pytest.fixture
def load(write):
    return lambda text, **options: groomkit.load(write("offer.csv", text), **options)


@pytest.fixture
def check(cli, write):
    def check_text(text, *options):
        prices = "card,part,line,price,wavelength_price,currency//ADM10,X1,OTU2,100,7,EUR"
        files = write("o.csv", text), write("l.csv", "From,To,Service//Elm,Fir,1GE")
        quick = "--no-least", "--no-headroom"
        return cli("check", *files, "--cards", write("p.csv", prices), *quick, *options)

    return check_text


def stock_of(file):
    return {(file.ring.nodes[own.site], own.item, own.quantity) for own in file.stock}


def wiring_of(file):
    return file.design.cards, [sorted(file.ring.names(own)) for own in file.design.wavelengths]


@pytest.mark.parametrize(
    "text",
    [
        "Stückliste//Pos.;Standort;Bezeichnung;Menge//1;Elm;ADM10;2,00//2;Elm;Rack;1 Stk"
        "//;Summe Elm;;3//3;Fir;ADM10;1",
        "Site;Désignation;Qté//Elm;ADM10;2//Elm;Rack;1//Sous-total Elm;;3//Fir;ADM10;1",
        "Site;Item;Qty//Elm;ADM10;2x//;Rack;1//Elm Total;;3//Fir;ADM10;1//;Rack;0",
        "Site;Item;Qty//Elm//;ADM10;2//;Rack;1//Fir//;ADM10;1",
        "Item;Qty//Site:;Elm//ADM10;2//Rack;1//Site: Fir//ADM10;1",
        "Site;Card;Qty//Elm;ADM10;2//Fir;ADM10;1//Shelves//Node;Quantity;Model//Elm;1;Rack",
        "Nodo;Tarjeta;Estado//Elm;ADM10;Activo//Elm;ADM10;//Elm;Rack;//Fir;ADM10;//Fir;ADM10;Retirado",
        "Part;Description;Unit price;Elm;Fir;Qty//ADM10;A card;5;2;1;3//Rack;A shelf;9;1;;1",
        "Site;ADM10;Rack;Notes//Elm;2;1;new//Fir;1;;//Unit price;5;9;",
    ],
)
def test_counts(load, text):
    assert stock_of(load(text)) == STOCK


@pytest.mark.parametrize(
    "text",
    [
        "Standort;Kanal 31//Elm;ADM10//Fir;ADM10//Gum;Durchgang",
        "Site;L1//Elm;ADM10//Fir;ADM10//Gum;Pass-through//Total cards;2",
        "Frequency (THz);Card;Elm;Fir;Gum//193.1;ADM10;x;x;thru",
        "Canal;Elm;Fir;Gum//31;ADM10;ADM10;n/a",
        "NE name;Slot;Type;Tx//Elm;3;ADM10;1550.12 nm//Fir;3;ADM10;1550.12 nm",
        "Site;Lambda;Board;Qty//Elm;1.0;ADM10;1.0//Fir;1;ADM10;1//Gum;1;ADM10;0//Haw;1;express;",
        WIRED.format("State", "In service", "In service", "Decommissioned"),
    ],
)
def test_wavelengths(load, text):
    assert wiring_of(load(text)) == WIRING


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (WIRED.format("Ring", "North", "North", "South"), "may not belong together"),
        (WIRED.format("Removed on", "", "", "2026-03-01"), "may not count"),
        (WIRED.format("Status", "Live", "Live", "Spare"), "whether the row counts"),
        ("Site;Wavelength;Card//Elm;1;ADM10//Fir;1;ADM10//Gum;;ADM10", "has no wavelength"),
        ("Site;Wavelength;Card//Elm;1;ADM10//Fir;1;ADM10//Elm;;Booster", "has no wavelength"),
        ("Option A//Site;L1//Elm;ADM10//Fir;ADM10//Option B//Site;L1//Elm;MXP", "under both"),
    ],
)
def test_the_advice_of_a_refusal_settles_it(load, text, words):
    with pytest.raises(InputError, match=words) as refusal:
        load(text)
    assert wiring_of(load(text, **first_advice(refusal.value))) == WIRING


@pytest.mark.parametrize(
    "text", ["Site;L1//Elm;x//Fir;#N/A", "Site;Wavelength;Card//Elm;1;x//Fir;#REF!;x"]
)
def test_an_error_cell_is_no_card_and_no_wavelength(load, text):
    with pytest.raises(InputError, match=r"line 3: .* holds #"):
        load(text)


def test_a_column_of_sites_may_be_named(load):
    text = "Hut;Item;Qty//Elm;ADM10;2//Elm;Rack;1//Fir;ADM10;1"
    with pytest.raises(InputError, match="no column gives the site") as refusal:
        load(text)
    assert stock_of(load(text, **first_advice(refusal.value))) == STOCK


def test_two_spellings_of_a_site_are_one(load):
    file = load("Site;Item;Qty//Elm;ADM10;1//E;ADM10;1//E;Rack;1//Fir;ADM10;1", same_site=["E=Elm"])
    assert stock_of(file) == STOCK


def test_planned_cards_get_a_warning(load, caplog):
    text = WIRED.format("Status", "Live", "Live", "Planned")
    assert load(text).design.adms == 3
    (warning,) = [own.message for own in caplog.records if own.levelno == logging.WARNING]
    assert load(text, **first_advice(warning)).design.adms == 2


def test_several_sheets(tmp_path, caplog):
    book = openpyxl.Workbook()
    sheets = {
        "West": "Site;Item;Qty//Elm;ADM10;2//Elm;Rack;1",
        "East": "Site;Item;Qty//Fir;ADM10;1",
        "Sites": "Site;Address//Elm;1 Mill Lane//Fir;2 Quay Road",
        "Prices": "Card;Line;Ports;Width;Price//ADM10;OTU2;8;1;100",
    }
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.split("//"):
            sheet.append(line.split(";"))
    book.save(tmp_path / "offer.xlsx")
    with pytest.raises(InputError, match="together, give --sheet West --sheet East"):
        groomkit.load(tmp_path / "offer.xlsx")
    assert stock_of(groomkit.load(tmp_path / "offer.xlsx", sheet=["West", "East"])) == STOCK
    assert not caplog.records


@pytest.mark.parametrize(
    "text",
    [
        "Site;Wavelength;Card;Unit price//Elm;1;ADM10;80//Fir;1;ADM10;80",
        "Site;Wavelength;Card;Unit price//Elm;1;ADM10;60//Fir;1;ADM10;",
        "Site;Part;Qty;List price;Discount;Total//Elm;X1;1;200;60%;80//Fir;X1;1;200;60%;80",
        "Site;Part;Description;Qty;Total//Elm;Y7;ADM10;1;70,00 €//Fir;Y7;ADM10;1;90,00 €",
        "Site;Item;Qty;Price//Elm;ADM10;1;100//Fir;ADM10;1;100//Discount;;;20%",
        "Item;Unit price;Elm;Fir//ADM10;80;1;1",
        "Site;ADM10//Elm;1//Fir;1//Unit price;80",
        "Site;L1;Cost//Elm;x;70//Fir;x;90",
    ],
)
def test_an_offers_own_prices_stand_beside_the_lists(check, text):
    answer = check(text, "--json").json
    assert (answer["verdict"], answer["cost"], answer["own_cost"]) == ("feasible", 207, 167)


def test_own_prices_in_words_and_in_doubt(check):
    text = "Site;Wavelength;Card;Price//Elm;1;ADM10;{0}//Fir;1;ADM10;{0}"
    assert "167 EUR at its own prices, and 207 EUR at the list's" in check(text.format(80)).out
    assert_refused(check(text.format("¥80")), "JPY", "EUR", "--column equipment:Price=ignore")
    assert (
        "own_cost"
        not in check(text.format("¥80"), "--column", "equipment:Price=ignore", "--json").json
    )
    assert_refused(check(text.format("lots")), "line 2", "'lots' is not a number")


def test_items_that_the_price_list_lacks(check):
    text = "Site;Part;Qty//Elm;X1;1//Fir;X1;1//Elm;Booster;1//Fir;Cable;9"
    advice = "--where 'Part!=Booster' --where 'Part!=Cable'"
    assert_refused(check(text), "'Booster' is not in the price list", advice)
    assert check(text, "--where", "Part!=Booster", "--where", "Part!=Cable").status == 0
