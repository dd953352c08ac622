"""Price lists with typed ports, other items and currencies."""

import logging
from decimal import Decimal

import openpyxl
import pytest

import groomkit
from groomkit import Card, InputError, Item, PortGroup, Service

EVERYTHING = """\
item,kind,line,price,currency,ports,max_nodes,wavelength_price,width,line_ports,orderable,part,description
ADM,card,OTU4,17000,EUR,10 x 10GE; 4 x 1GE/STM-16,,1500,2,,,XQ-1,An ADM
TXP,Transponder,10G,2300,EUR,1 x 10GE,,1500,,1,no,007,
Rack,shelf,,2500,,,,,4,,,,
Fabric,cross-connect,,9000,EUR,,,,,,,,
SFP,optic,,40.50,EUR,1GE/STM-16,,,,,yes,,
"""


@pytest.fixture
def read(tmp_path):
    def read_text(text, **options):
        path = tmp_path / "prices.csv"
        path.write_text(text.replace("//", "\n"), encoding="utf-8")
        return groomkit.read_cards(path, **options)

    return read_text


def test_every_column_and_kind(read, tmp_path):
    groups = [PortGroup(10, ["10GE"]), PortGroup(4, ["1GE", "STM-16"])]
    card = {"currency": "EUR", "wavelength_price": 1500}
    one = {"port_groups": [PortGroup(1, ["10GE"])], "line_ports": 1, "orderable": False}
    entries = read(EVERYTHING)
    assert entries == (
        Card(
            "ADM",
            "OTU4",
            17000,
            port_groups=groups,
            width=2,
            part="XQ-1",
            description="An ADM",
            **card,
        ),
        Card("TXP", "OTU2", 2300, max_nodes=2, part="007", **one, **card),
        Item("Rack", "shelf", 2500, width=4, currency="EUR"),
        Item("Fabric", "cross-connect", 9000, currency="EUR"),
        Item("SFP", "optic", "40.5", services=["1GE", "STM-16"], currency="EUR"),
    )
    assert [own.place for own in entries] == [
        f"{tmp_path / 'prices.csv'}: line {n}" for n in range(2, 7)
    ]
    book = openpyxl.Workbook()
    for line in EVERYTHING.splitlines():
        book.active.append([int(c) if c.isdigit() and c != "007" else c for c in line.split(",")])
    book.save(tmp_path / "prices.xlsx")
    from_book = groomkit.read_cards(tmp_path / "prices.xlsx")
    assert from_book == entries
    assert from_book[2].place.endswith("prices.xlsx: sheet 'Sheet': row 4")


def test_other_columns_change_nothing(read):
    text = "card,line,price,ports,Type,Status,Power//ADM,OTU2,9.50,8,OTN,New,30"
    assert read(text) == (Card("ADM", "OTU2", "9.5", ports=8),)


@pytest.mark.parametrize(
    ("text", "groups"),
    [
        ("10 x 10GE; 4 x 1GE/STM-16/10GE", "10 x 10GE; 4 x 1GE/STM-16/10GE"),
        ("10x10G", "10 x 10G"),
        ("8 × SFP+ + 2×QSFP28", "8 x SFP+; 2 x QSFP28"),
        ("4x1GE+2x10GE", "4 x 1GE; 2 x 10GE"),
        ("8 x 1GE, STM-4 or FE, 2 x 10 Gbit/s", "8 x 1GE/STM-4/FE; 2 x 10 Gbit/s"),
        ("8 x 1GE,10GE", "8 x 1GE/10GE"),
        ("4 XFP ports", "4 x XFP"),
        ("4xXFP; 2", "4 x XFP; 2 x any"),
        ("10GE x 4", "4 x 10GE"),
        ("4 x STM-1/4/16; 2 x 1/10GE", "4 x STM-1/STM-4/STM-16; 2 x 1GE/10GE"),
        ("2 x 2,5G", "2 x 2,5G"),
    ],
)
def test_groups_of_ports(text, groups):
    assert "; ".join(map(str, Card("ADM", "OTU4", 1, ports=text).port_groups)) == groups


def test_ports_for_anything_are_a_plain_count():
    assert Card("ADM", "OTU4", 1, ports="8 x any") == Card("ADM", "OTU4", 1, ports=8)


@pytest.mark.parametrize(
    "text", ["10GE", "10 GbE", "ten x 10GE", "4 x", "2 x 4 x 1GE", "4 x GE; FE", ";"]
)
def test_ports_that_cannot_be_read(text):
    with pytest.raises(InputError, match="neither a number nor groups"):
        Card("ADM", "OTU4", 1, ports=text)


@pytest.mark.parametrize(
    ("ports", "clients", "groups"),
    [
        ("8", "1GE/STM-4", "8 x 1GE/STM-4"),
        ("", "1GE", "16 x 1GE"),
        ("", "2 x SFP", "2 x SFP"),
        ("6", "4 x 1GE; 2 x 10GE", "4 x 1GE; 2 x 10GE"),
        ("8 x SFP; 2 x SFP+", "GE/10GE/40GE", "8 x GE; 2 x 10GE"),
        ("8 x 1GE/10GE", "SFP+", "8 x 10GE"),
        ("8", "any", ""),
    ],
)
def test_client_types_restrict_all_ports(read, ports, clients, groups):
    (card,) = read(f"Card,Line,Price,Ports,Client types//ADM,OTU2,1,{ports},{clients}")
    assert "; ".join(map(str, card.port_groups)) == groups


@pytest.mark.parametrize(
    ("name", "taken"),
    [
        ("SFP", "1GE STM-16"),
        ("SFP+", "10GE STM-64 OTU2e"),
        ("10G", "10GE STM-64 OTU2e"),
        ("10 Gbit/s", "10GE STM-64 OTU2e"),
        ("10GbE", "10GE"),
        ("QSFP+", "40GE"),
        ("QSFP28", "100GE OTU4"),
    ],
)
def test_what_a_port_takes(name, taken):
    kinds = ["1GE", "STM-16", "10GE", "STM-64", "OTU2e", "25GE", "40GE", "100GE", "OTU4"]
    group = PortGroup(1, name)
    assert [kind for kind in kinds if group.takes(groomkit.service_kind(kind))] == taken.split()


def test_a_cage_gets_a_note(read, caplog):
    with caplog.at_level(logging.INFO):
        read("Card,Line,Clients,Price//A,OTU2,2 x SFP,1//B,OTU2,4 x SFP,2")
    assert [m.split(";")[0] for m in caplog.messages] == [
        "prices.csv: SFP is taken to mean services up to 4G"
    ]


def test_a_type_and_a_status_count_by_their_cells(read):
    text = "Card,Type,Line,Price,Status//A,Muxponder,OTU2,1,End of sale//B,Packet,OTU2,1,Orderable"
    assert [(card.max_nodes, card.orderable) for card in read(text)] == [(2, False), (None, True)]


@pytest.mark.parametrize(
    ("columns", "cells", "price", "currency"),
    [
        ("price", "€4200", 4200, "EUR"),
        ("price", "4200 sek", 4200, "SEK"),
        ("price", '"INR 4,20,000"', 420000, "INR"),
        ("Unit price in GBP", "4200", 4200, "GBP"),
        ("price_eur", "4200", 4200, "EUR"),
        ("Price (kEUR)", "4.2", 4200, "EUR"),
        ("price", "$4200", 4200, "USD"),
        ("price,currency", "$4200,cad", 4200, "CAD"),
        ("price,currency", "4200,XOF", 4200, "XOF"),
        ("price each", "4200", 4200, None),
    ],
)
def test_where_a_currency_may_stand(read, columns, cells, price, currency):
    (card,) = read(f"card,line,{columns}//ADM,OTU2,{cells}")
    assert (card.price, card.currency) == (Decimal(price), currency)


def test_lines_by_their_rates(read):
    def lines(*names):
        rows = "".join(f"//C{n},{name},1" for n, name in enumerate(names))
        return [card.line for card in read(f"card,line,price{rows}")]

    assert lines("10G", "100 Gbit/s", "200G", "400g") == ["OTU2", "OTU4", "OTUC2", "OTUC4"]
    assert lines("10G", "STM-16") == ["STM-64", "STM-16"]
    assert lines("2.5G", "622M") == ["STM-16", "STM-4"]
    services = [Service("A", "B", "STM-1")]
    assert groomkit.make_problem(services, line="100G").cards[0].line == "OTU4"
    cards = [Card("Small", "STM-16", 1), Card("Large", "OC-192", 2)]
    assert groomkit.make_problem(services, cards=cards, line="10G").cards == (cards[1],)
    assert (
        groomkit.make_problem(nodes=3, limit=1, circuit="OC-3", line="10G").ring.granularity == 64
    )


HEADER = "item,kind,line,price,ports,width,max_nodes,orderable,clients//ADM,,OTU2,€1//"


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("B,,OTU2,¥9", r"in ¥ \(JPY\), and that of line 2 in € \(EUR\)"),
        ("B,,OTU2,€", "the price is missing"),
        ("B,muxpnder,OTU2,1", "did you mean 'muxponder'"),
        ("B,muxponder,OTU2,1,,,4", "a muxponder joins two sites, not 4"),
        ("B,,OTU2,1,lots", "the ports 'lots' are neither"),
        ("B,,OTU2,1,8 x SFP,,,,10GE", "8 x SFP take none of the clients 10GE"),
        ("B,,OTU2,1,8 x SFP,,,,1GE/1GF", "names the client '1GF'"),
        ("B,,OTU2,1,8,,,,4 x 1GE", "differ from its clients"),
        ("B,,OTU2,1,,,,maybe", "write yes or no"),
        ("B,,30G,1", "unknown signal '30G'"),
        ("B,,,1", "the line is missing"),
        ("B,,OTU2,1,,5//Rack,shelf,,1,,4", "5 slots wide, and the widest shelf has 4"),
        ("Rack,shelf,,1", "needs a width"),
        ("Rack,shelf,OTU2,1,,4", "under 'line', which is only for cards"),
        ("Laser,optic,,1", "must name the services"),
        ("SFP,optic,,1,4 x 10GE", "only a card has ports"),
        ("adm,optic,,1,1GE", "named twice"),
    ],
)
def test_a_bad_row_is_named(read, row, words):
    with pytest.raises(InputError, match=rf"prices\.csv: line 3: .*{words}"):
        read(HEADER + row)


def test_two_currencies_in_headers_or_a_column(read):
    with pytest.raises(InputError, match=r"line 2: .* in USD.* in EUR"):
        read("card,line,price (EUR),wavelength price (USD)//A,OTU2,1,1")
    with pytest.raises(InputError, match=r"line 3: .* in JPY.* line 2 in EUR"):
        read("card,line,price,currency//A,OTU2,1,EUR//B,OTU2,1,JPY")


def test_ports_may_name_what_the_user_defines(read):
    cards = read("card,line,price,ports//A,OTU2,1,2 x Video; 2 x Audio; 1 x SFP+; 1 x GE")
    rows = [Service("A", "B", kind) for kind in ("video", "10GE", "1GE")]
    defined = ["Video=3", "10GE=4", "GE=1"]
    problem = groomkit.make_problem(rows, cards=cards, service=[*defined, "Audio=1"])
    ports = problem.workload.capacities[0].ports
    assert list(ports.values()) == [(0, 1), (4,), (5,)]
    with pytest.raises(InputError, match=r"line 2: A names an unknown service 'Audio'"):
        groomkit.design(groomkit.make_problem(rows, cards=cards, service=defined))
