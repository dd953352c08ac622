"""What planners type in place of a column, and ordinary words that must not be taken for more."""

import io
from pathlib import Path
from zipfile import ZipFile

import pytest
from python_calamine import CalamineWorkbook

import groomkit
from groomkit import InputError
from groomkit_builtin.readers import long_workbooks
from tests.builtin.readers.test_order_books import advice_in, read, summary

ROWS = "//A,B,10GE,{}//A,C,1GE,{}"
FIRST = "AB 1x10GE"
BOTH = "AB 1x10GE, AC 1x1GE"


def listing(header, *cells):
    return f"From,To,Service,{header}" + ROWS.format(*cells)


@pytest.mark.parametrize(
    ("text", "results"),
    [
        ("From,To,Service//Live//A,B,10GE//Cancelled orders//A,C,1GE", [FIRST, BOTH]),
        (
            "Ring North//From,To,Service//A,B,10GE//Ring South//A,C,1GE",
            [FIRST, "AC 1x1GE", BOTH],
        ),
        (listing("Approved", "yes", "no"), [FIRST, "AC 1x1GE", BOTH]),
        (listing("+/-", "+", "-"), [FIRST, "AC 1x1GE", BOTH]),
        ("From,To,Service//A,B,10GE//A,C,TBC", [FIRST]),
        ("From,To,Service//A,B,10GE//A,New office (to be confirmed),1GE", [FIRST]),
        ("From,To,Service//A,B,10GE//ditto,C,1GE", [FIRST]),
        ("Von,Nach,Dienst//A,B,10GE//Zwischensumme,B,10GE", [FIRST]),
        ("Kund,Från,Till,Tjänst//x,A,B,10GE//y,B,C,1GE", ["AB 1x10GE, BC 1x1GE"]),
    ],
)
def test_each_advice_of_a_refusal_gives_what_it_says(text, results):
    with pytest.raises(InputError) as refusal:
        read(text)
    assert [summary(read(text, **own)) for own in advice_in(str(refusal.value))] == results


@pytest.mark.parametrize(
    ("text", "result", "warning"),
    [
        (listing("Priority", "Primary", "Secondary"), BOTH, None),
        (listing("Redundant", "Y", "N"), f"{BOTH} bare", None),
        (listing("Notes", "replaces a ceased link", ""), BOTH, None),
        (listing("Notes", "", "Cancelled in May"), BOTH, "--where 'Notes!=Cancelled in May'"),
        (listing("Status", "Green", "Red"), BOTH, "--where 'Status!=Red'"),
        (listing("Action", "Survey", "None"), BOTH, "--column Action=ignore"),
        ("Order,From,To,Service" + "//O1,A,B,10GE" * 2, "AB 2x10GE", "--column Order=id"),
        ("Order,Rev,From,To,Service,Qty//O1,1,A,C,1GE,1//O1,2,A,B,10GE,1", BOTH, "share the id"),
        ("ID,From,To,Service,Bearer//T1,A,B,10GE,//V1,A,B,1GE,T1", FIRST, None),
        ("From,To,Service//Nan,R&D,1GE//Nan,TBA Arena,1GE", None, None),
    ],
)
def test_an_ordinary_list_is_not_refused(text, result, warning):
    series = read(text)
    assert summary(series) == (result or "NanR&D 1x1GE, NanTBA Arena 1x1GE")
    assert [warning in own for own in series.warnings] == ([True] if warning else [])


def test_a_filter_does_not_turn_numbers_of_rows_into_quantities():
    text = "Job,From,To,Service,Team//1001,A,B,10GE,x//1002,B,C,1GE,y//1003,A,C,1GE,x"
    assert summary(read(text, where="Team=x")) == BOTH


@pytest.fixture
def saved(tmp_path):
    def save(text, name="table.csv"):
        (tmp_path / name).write_text(text.replace("//", "\n"), encoding="utf-8")
        return tmp_path / name

    return save


def test_a_mistyped_role_is_refused_before_the_table_is(saved):
    with pytest.raises(InputError, match=r"did you mean 'quantity'.*roles are .*source"):
        read(listing("Ports", 2, 3), column="Ports=quantiy")
    with pytest.raises(InputError, match=r"names no role.*net-price"):
        groomkit.read_cards(saved("Card,Line,Acme//X,OTU2,5"), column="prices:Acme=source")


def test_more_ways_to_write_a_price_list(saved, caplog):
    def cards(text, **options):
        return [(own.price, own.orderable) for own in groomkit.read_cards(saved(text), **options)]

    assert cards("Descrizione;Linea;Prezzo di listino;Sconto//X;OTU2;100;40%") == [(60, True)]
    assert cards("Card,Line,Price//X (obsolete),OTU2,9") == [(9, False)]
    assert cards("Card,Line,Price//X,OTU2,included") == [(0, True)]
    assert "X is taken to cost nothing" in caplog.text
    with pytest.raises(InputError, match="several modes"):
        cards("Card,Line,Clients,Price//X,OTU4,10x 10GE or 2x 40GE,9")
    parts = "Card,Line,Board,Key//X,OTU2,40,2"
    with pytest.raises(InputError) as refusal:
        cards(parts)
    assert cards(parts, **list(advice_in(str(refusal.value)))[-1]) == [(42, True)]


def test_more_ways_to_write_an_offer(saved, caplog):
    stock = groomkit.load(saved("Site,Equipment//A,2 x ADM 10G//Spares,1 x ADM 10G")).stock
    assert [(own.item, own.quantity) for own in stock] == [("ADM 10G", 2), ("ADM 10G", 1)]
    assert "--where 'Site!=Spares'" in caplog.text
    groomkit.load(saved("Site,Wavelength,Card,Notes//A,1,X,//B,1,X,removed in May"))
    assert "Notes!=removed in May" in caplog.text
    with pytest.raises(InputError, match="Optional!=yes"):
        groomkit.load(saved("Site,Card,Qty,Optional//A,X,1,no//B,X,1,yes"))


def test_a_binary_workbook_may_be_cut_short(monkeypatch):
    def rows(data):
        assert ZipFile(io.BytesIO(data)).testzip() is None
        return CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_index(0).to_python()

    monkeypatch.setattr(long_workbooks, "_ROW_BYTES", 0)
    data = (Path(__file__).parents[2] / "samples/orders/error-cell-binary.xlsb").read_bytes()
    assert rows(long_workbooks.first_rows_of(data, 2)) == rows(data)[:2] != rows(data)


def test_a_row_of_units_is_part_of_an_offers_header(saved):
    offer = groomkit.load(saved("Site,Card,Qty,Unit price//,,-,$//A,X,2,40//B,X,1,40"))
    assert offer.listing.total == 120


def test_a_header_alone_is_refused_as_such(saved):
    with pytest.raises(InputError, match="no rows under its header"):
        groomkit.read_cards(saved("Card,Line,Price"))
    with pytest.raises(InputError, match="no rows under its header"):
        groomkit.load(saved("Site,Card,Qty"))
