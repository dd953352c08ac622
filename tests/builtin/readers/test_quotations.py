"""Price lists as vendors write them: each reads right, or is refused with advice that works."""

import logging
import re
import shlex

import openpyxl
import pytest

import groomkit
from groomkit import InputError

CLEAN = [("OTU2", 4200, 8), ("OTU4", 15000, 16)]
HEAD = "Card;Line;Ports;"
PLAIN = HEAD + "Price//A;OTU2;8;4200//B;OTU4;16;15000"
LISTED = HEAD + "Price//A;OTU2;8;7000//B;OTU4;16;25000"


def priced(headers, first, second):
    return f"{HEAD}{headers}//A;OTU2;8;{first}//B;OTU4;16;{second}"


@pytest.fixture
def read(tmp_path):
    def read_text(text, **options):
        path = tmp_path / "prices.csv"
        path.write_text(text.replace("//", "\n"), encoding="utf-8")
        return groomkit.read_cards(path, **options)

    return read_text


@pytest.fixture
def read_book(tmp_path):
    def read_sheets(sheets, formats=(), **options):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, text in sheets.items():
            sheet = book.create_sheet(name)
            for line in text.split("//"):
                sheet.append([float(c) if c[:1].isdigit() else c for c in line.split(";")])
        for cell in formats:
            sheet[cell].number_format = formats[cell]
        book.save(tmp_path / "prices.xlsx")
        return groomkit.read_cards(tmp_path / "prices.xlsx", **options)

    return read_sheets


def facts(entries):
    return [(own.line, own.price, own.ports) for own in entries if own.kind == "card"]


def first_advice(message):
    """The first run of options in a message, as keyword arguments."""
    run = re.search(r"(?: ?--(?:column|where|sheet|decimal) (?:'[^']*'|[^\s;,]+))+", str(message))
    words = shlex.split(run[0])
    options = {}
    for flag, value in zip(words[::2], words[1::2], strict=True):
        options.setdefault(flag[2:], []).append(value)
    return {key: own[0] if key == "decimal" else own for key, own in options.items()}


@pytest.mark.parametrize(
    ("first", "second", "currency"),
    [
        ("4.200 €", "15.000 €", "EUR"),
        ("4.200,-", "15.000,--", None),
        ("4 200,00 € HT", "15\u202f000,00 €", "EUR"),
        ("CHF 4'200.-", "Fr. 15’000", "CHF"),
        ("$4,200", "US$ 15,000 each", "USD"),
        ("€4.2k", "15 k€", "EUR"),
        ("4,2 TEUR", "0,015 Mio. EUR", "EUR"),
        ("Rs. 0.042 lakh", "₹15,000.00", "INR"),
        ("4 200", "15 000", None),
        ("8400 per pair", "15000/pc", None),
    ],
)
def test_styles_of_numbers(read, first, second, currency):
    entries = read(priced("Price", first, second))
    assert (facts(entries), entries[0].currency) == (CLEAN, currency)


@pytest.mark.parametrize(
    "text",
    [
        priced("List price;Discount", "7000;40%", "25000;-40 %"),
        priced("List price;Discount %", "7000;0,4", "15000;"),
        priced("Price;Discount (EUR)", "4250;50", "15100;100"),
        priced("Price;Discount", "7000;2800", "25000;10000"),
        priced("List;Disc.;Net", "7000;40;4200", "25000;40;"),
        priced("MSRP;Your price", "7000;4200", "25000;15000"),
        priced("Qty;Total", "4;16800", "2;30000"),
        priced("Qty;Unit price;Total price", "4;4200;16800", "2 pcs;15000;30000"),
        priced("Price;VAT %;Price incl. VAT", "4200;20;5040", "15000;20;18000"),
        priced("Price;Warranty;Notes", "4200;3 years;uses 90 W", "15000;1 year;"),
        PLAIN + "//Valid until;2027-01-31//Currency;EUR//Discounts end on 2027-01-31.",
        LISTED + "//Less 40%;;;-12800",
        "Card;Line;1GE ports;10GE ports;Price//A;OTU2;8;0;4200//B;OTU4;6;10;15000",
        priced("Price per pair", "8400", "30000"),
        priced("Price;UoM", "16800;pack of 4", "15000;EA"),
        priced("Price;Notes", "8400;price per pair", "15000;new"),
        priced("Price (€'000)", "4.2", "15"),
        priced("Angebot", "4200 EUR", "15000 EUR"),
        "All prices in thousands of euros//" + priced("Price", "4.2", "15"),
        "Prices are per pair//" + priced("Price", "8400", "30000"),
        PLAIN + "//All prices include a discount of 40%",
        LISTED + "//Subtotal;;;32000//Project discount;;;40%//VAT 19%;;;3648//Grand total;;;22848",
        LISTED + "//;Discount 40%;;-12800",
        PLAIN + "//A;OTU2;8;4200",
        PLAIN + "//#C;OTU2;8;90//# D;OTU2;8;90",
        HEAD + "Price;//;;;List;Net//A;OTU2;8;7000;4200//B;OTU4;16;25000;15000",
        HEAD + "Price//;;;kEUR//A;OTU2;8;4.2//B;OTU4;16;15",
        HEAD + "Price//10G cards//A;OTU2;8;4200//100G cards//" + HEAD + "Price//B;OTU4;16;15000",
        "Card;Line;Ports;Price;;Card;Line;Ports;Price//A;OTU2;8;4200;;B;OTU4;16;15000",
        "Model;Line rate (Gbit/s);Ports;Cost//A;10;8;4200//B;100;16;15000",
        "Model;Uplink;Ports;Cost//A;OTU2;8;4200//B;OTU4;16;15000",
        "Line;SKU;Description;Rate;Cost//1;X1;ADM, 8 ports;10G;4200//2;X2;16-port ADM;100G;15000",
        "Angebot Nr. 7//Pos.;Artikel-Nr.;Bezeichnung;Leitungsrate;Client-Ports;Menge;Listenpreis;"
        "Rabatt;Einzelpreis;Gesamtpreis//1;X1;A;10G;8;2;7.000,00;40 %;4.200,00;8.400,00"
        "//2;X2;B;100G;16;1;25.000,00;40 %;15.000,00;15.000,00//;;Zwischensumme;;;;;;;23.400,00"
        "//;;zzgl. 19 % MwSt.;;;;;;;4.446,00",
        "Référence;Désignation;Débit ligne;Ports clients;Prix unitaire HT;Remise"
        "//X1;A;10G;8;7 000,00;40%//X2;B;100G;16;25 000,00;40%//Total HT;;;;32 000,00",
        "Código;Descripción;Línea;Puertos;Precio de lista;Dto.;Precio neto;Moneda"
        "//X1;A;10G;8;7.000;40;4.200;EUR//X2;B;100G;16;25.000;40;15.000;EUR",
    ],
)
def test_what_takes_effect(read, text):
    assert facts(read(text)) == CLEAN


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (priced("Card price;Licence price", "4000;200", "15000;"), "add them up"),
        (priced("Price 2026;Price 2027", "4200;4000", "15000;14000"), "take one alone"),
        (priced("Price 1-9;Price 10+", "4200;4000", "15000;14000"), "by quantity"),
        (priced("Price;Support cost per year", "4200;400", "15000;900"), "one purchase"),
        (priced("Price;Uplift", "4200;4", "15000;9"), "'Uplift' is unknown"),
        (priced("Price;Year", "4200;2026", "15000;2026//A;OTU2;8;90;2027"), "another 'Year'"),
        (priced("Quux;Zork", "4200;4000", "15000;14000"), "each card's price"),
        (PLAIN + "//A surcharge of 5% applies.", "may change the prices"),
        (priced("Price;", "4200;4", "15000;9"), "is unknown"),
        (priced("Net price;Discount", "7000;40", "25000;40"), "before or after"),
        (priced("List price;Discount;Net price", "7000;30;4200", "25000;40;15000"), "4,900"),
        (priced("Price;Discount;Extra discount", "8750;40;20", "25000;40;"), "one after the"),
        (priced("Qty;Price;Total", "2;7000;8400", "1;25000;15000"), "not 2 times"),
        (priced("Price;Notes", "4200;10% off in May", "15000;"), "may change the price"),
        (priced("Price;MOQ", "4200;10", "15000;1"), "by quantity"),
        (priced("Price;End of sale", "4200;", "15000;2031-06-30"), "can be ordered"),
        (priced("Price;Per", "4200;each", "15000;each//C;OTU2;8;90;month"), "one purchase"),
        (priced("Price;Status", "4200;GA", "15000;//C;OTU2;8;90;Roadmap"), "can be ordered"),
        (priced("Price;Qty", "4200;1-9", "15000;1+//A;OTU2;8;90;10+"), "by quantity"),
        (priced("Price;Vendor", "4200;Q", "15000;Q//A;OTU2;8;90;Z"), "another 'Vendor'"),
        (priced("Price;Currency", "4200;EUR", "15000;EUR//C;OTU2;8;90;JPY"), "one currency"),
        (priced("Price", "4,200", "15,000"), "--decimal"),
        (PLAIN + "//Booster;;;900//Licence;;;POA", "line 4: the line is missing.*line 5: "),
        (PLAIN + "//Discount;;;-500", "may change the prices"),
        (LISTED + "//A discount of 40% applies to this order.", "may change the prices"),
        (f"Option A//{PLAIN}//Option B//{LISTED}", "in two sections"),
    ],
)
def test_the_advice_of_a_refusal_settles_it(read, text, words):
    with pytest.raises(InputError, match=words) as refusal:
        read(text)
    assert facts(read(text, **first_advice(refusal.value))) == CLEAN


@pytest.mark.parametrize(
    "text",
    [
        priced("Price;Hersteller", "4200;Quux Ltd", "15000;Quux Ltd//C;OTU2;8;90;Zork"),
        HEAD + "Price//Quux//A;OTU2;8;4200//B;OTU4;16;15000//Zork//C;OTU2;8;90",
    ],
)
def test_two_vendors_get_a_warning_that_can_be_followed(read, caplog, text):
    assert len(read(text)) == 3
    (warning,) = [own.message for own in caplog.records if own.levelno == logging.WARNING]
    caplog.clear()
    assert facts(read(text, **first_advice(warning))) == CLEAN
    assert all(own.levelno < logging.WARNING for own in caplog.records)


def test_padded_decimals_are_in_doubt_and_others_are_not(read):
    assert str(read("card,line,price//A,OTU2,1.125")[0].price) == "1.125"
    with pytest.raises(InputError, match="--decimal"):
        read("card,line,price//A,OTU2,4.200")


def test_headings_and_descriptions_give_kinds(read):
    entries = read(
        "Part;Description;Line;Price//Muxponders//X1;MX;10G;1//End of sale//X2;Old;10G;1"
        "//Cards//X3;10 x 10GE transponder;100G;1//Pluggable optics//X4;SFP 1000BASE-LX;;1"
        "//Common equipment//X5;Baugruppenträger, 12 Steckplätze;;1"
    )
    cards = [(own.max_nodes, own.orderable, own.ports) for own in entries[:3]]
    assert cards == [(2, True, None), (None, False, None), (2, True, 10)]
    assert (entries[3].services, entries[4].kind, entries[4].width) == (("1GE",), "shelf", 12)


def test_the_formats_of_cells(read_book):
    formats = {"D2": "[$£-809]#,##0", "D3": '#,##0, "k£"', "E2": "0%", "E3": "0.0%"}
    entries = read_book({"S": priced("Price;Discount", "7000;0.4", "25000;0.4")}, formats)
    assert (facts(entries), entries[0].currency) == (CLEAN, "GBP")


def test_several_sheets(read_book, caplog):
    sheets = {"2026": PLAIN, "Optics": "Item;Clients;Price//LX;GE;40"}
    assert [own.name for own in read_book(sheets)] == ["A", "B", "LX"]
    with pytest.raises(InputError, match="'2026' and '2027' each hold") as refusal:
        read_book(sheets | {"2027": LISTED})
    assert read_book(sheets | {"2027": LISTED}, **first_advice(refusal.value)) == read_book(sheets)
    read_book({"Prices": PLAIN, "Terms": "Discount;0.4"})
    assert "the sheet 'Terms' has a discount" in caplog.text
