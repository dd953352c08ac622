"""Order books and inventories: each row takes effect, or the advice of its message settles it."""

import re
import shlex
from collections import Counter

import pytest

import groomkit
from groomkit import InputError, Service, Source, service_kind
from groomkit_builtin.readers import long_workbooks, workbooks
from tests.support import forms


def read(text, whole_services=True, **options):
    data = text if isinstance(text, bytes) else text.replace("//", "\n").encode()
    return groomkit.read_traffic(Source("t", data), whole_services=whole_services, **options)


def summary(series):
    """Such as "AB 2x10GE, AC 1x1GE bare 2027", where a bare service is unprotected."""
    counts = Counter()
    for own in series.services:
        marks = ["" if own.is_protected else "bare", own.date]
        ends = "".join(sorted([own.source, own.target]))
        counts[ends, " ".join(filter(None, [service_kind(own.kind).name, *marks]))] += own.quantity
    return ", ".join(f"{ends} {count}x{kind}" for (ends, kind), count in sorted(counts.items()))


def advice_in(message):
    """Each run of options, as the keywords of `read_traffic`."""
    option = r"--(?:column|where) (?:'[^']*'|[^\s,;]+)"
    for run in re.findall(rf"{option}(?: {option})*", message):
        words = shlex.split(run)
        options = {}
        for flag, value in zip(words[::2], words[1::2], strict=True):
            options.setdefault(flag[2:], []).append(value)
        yield options


TWO = "//A,B,10GE,2,{}//A,C,1GE,1,{}"
MIXED = "AB 2x10GE, AC 1x1GE bare"
BOTH = "AB 1x10GE, AC 1x1GE"
READ = {
    "german": ("Standort A,Standort B,Dienst,Menge,Geschützt" + TWO.format("ja", "nein"), MIXED),
    "french": ("Extrémité A,Extrémité B,Débit,Qté,Protégé" + TWO.format("oui", "non"), MIXED),
    "spanish": ("Desde,Hasta,Tipo de servicio,Cant.,Protección" + TWO.format("Sí", "No"), MIXED),
    "italian": (
        "Sito di partenza,Arrivo,Servizio,Quantità,Protezione" + TWO.format("sì", "non protetto"),
        MIXED,
    ),
    "dutch": ("Van,Naar,Dienst,Aantal,Bescherming" + TWO.format("ja", "nee"), MIXED),
    "portuguese": (
        "Site de origem,Site de destino,Serviço,Qtd,Proteção" + TWO.format("sim", "não"),
        MIXED,
    ),
    "letters": ("Side A,Side Z,Service,Qty,Class" + TWO.format("Protected", "Unprotected"), MIXED),
    "bare letters": ("A,Z,Service//P,Q,1GE", "PQ 1x1GE"),
    "da and a": ("Da,A,Servizio//P,Q,1GE", "PQ 1x1GE"),
    "near and far": ("Near end,Far end,Service,Qty,SLA" + TWO.format("1+1", "1+0"), MIXED),
    "two protections": ("From,To,Service,Protected,Protection type//A,B,1GE,no,", "AB 1x1GE bare"),
    "netbox": (
        "ID,Circuit ID,Provider,Type,Status,Termination A,Termination Z,Commit rate (Kbps),"
        "Port speed (Kbps)//1,W1,P,Wave,Active,A,B,2000000,10000000//"
        "2,W2,P,Wave,Provisioning,A,C,50000,1000000//3,W3,P,Wave,Decommissioned,B,C,5,1000000",
        BOTH,
    ),
    "nautobot": (
        "cid,circuit_termination_a__location__name,circuit_termination_z__location__name,"
        "commit_rate (Kbps)//W1,A,B,10000000//W2,A,C,1000000",
        BOTH,
    ),
    "status by content": ("From,To,Service,X//A,B,1GE,Active//A,C,1GE,Ceased", "AB 1x1GE"),
    "handoff": ("From,To,Bandwidth,Handoff//A,B,1G,10GE//A,C,1G,1GE", BOTH),
    "product": ("From,To,Service,Speed//A,B,Ethernet,10 Gbps//A,C,Ethernet,1 Gbps", BOTH),
    "fibre channel": ("From,To,Product,Rate//A,B,Fibre Channel,10G", "AB 1x10GFC"),
    "numbered circuits": ("Circuit,From,To,Service//1007,A,B,10GE//1002,A,C,1GE", BOTH),
    "quantity first": ("Qty,From,To,Service//1,A,B,10GE//2,A,C,1GE", "AB 1x10GE, AC 2x1GE"),
    "shelves": ("From,Shelf,Slot,To,Service//A,1,3,B,10GE//A,2,4,C,1GE", BOTH),
    "kinds": ("From,To,Quantity_10GE,Quantity_1GE,Total//A,B,1,,1//A,C,0,1,1", BOTH),
    "one kind and a total": ("From,To,10GE,Total Gbps//A,B,2,20", "AB 2x10GE"),
    "kinds by protection": ("From,To,10GE protected,1GE unprotected//A,B,2,//A,C,,1", MIXED),
    "years": ("From,To,Service,2028,2027//A,B,1GE,3,1", "AB 1x1GE 2027, AB 2x1GE 2028"),
    "kinds by year": ("From,To,1GE 2027,1GE 2028//A,B,1,3", "AB 1x1GE 2027, AB 2x1GE 2028"),
    "new by year": (
        "From,To,Service,New FY27,New FY28//A,B,1GE,3,1",
        "AB 3x1GE FY27, AB 1x1GE FY28",
    ),
    "subtotals": ("From,To,Service,Qty//A,B,10GE,1//A,B,Total,1//A,C,1GE,1//Summe A,,,2", BOTH),
    "own disconnection": (
        "Circuit,From,To,Service,X//C1,A,B,10GE,Add//C2,A,B,10GE,Add//C2,B,A,10GE,Disconnect//"
        "C3,A,C,1GE,Add//C4,B,C,1GE,Disconnect",
        BOTH,
    ),
    "paths": (
        "Id,From,To,Service,X//1,A,B,10GE,Working//1,B,A,10GE,Protect//2,A,C,1GE,Working",
        "AB 1x10GE, AC 1x1GE bare",
    ),
    "two parents": (
        'Id,From,To,Service,Parent//T1,A,B,10GE,//T2,A,C,1GE,//V,B,C,FE,"T1, T2"',
        BOTH,
    ),
    "lines of one order": ("Order,From,To,Service,Note//O1,A,B,1GE,x//O1,A,B,1GE,y", "AB 2x1GE"),
    "regions of one ring": ("Region,From,To,Service//N,A,B,10GE//S,A,C,1GE", BOTH),
    "bits": ("From,To,Commit rate (bps)//A,B,10000000000//A,C,1000000000", BOTH),
    "any kind as a header": ("From,To,1GE,FC8,Gbps//A,B,1,2,17", "AB 1x1GE, AB 2x8GFC"),
    "totals both ways": ("From,To,1GE,10GE,Total//A,B,0,1,1//Total,,0,1,1", "AB 1x10GE"),
    "line rate": ("From,To,Client,Line rate//A,B,10GE,100G//A,C,1GE,100G", BOTH),
    "inverse": ("From,To,Service,Qty,Unprotected" + TWO.format("no", "yes"), MIXED),
    "no end in sight": ("From,To,Service,End date//A,B,10GE,9999-12-31//A,C,1GE,", BOTH),
}


@pytest.mark.parametrize("name", READ)
def test_it_is_read_without_a_doubt(name):
    series = read(READ[name][0])
    assert (summary(series), series.warnings) == (READ[name][1], ())


ONE = "AB 1x10GE"
# The list, what the message names, and the result of each piece of its advice in turn.
DOUBTS = {
    "disconnection": (
        "From,To,Service,Qty,Order type//A,B,1GE,4,New//B,A,1GbE,1,Cease",
        "line 3",
        ["AB 3x1GE", "AB 4x1GE"],
    ),
    "upgrade": ("From,To,Service,Action//A,B,10GE,Add//A,C,1GE,Upgrade", "Upgrade", [BOTH, ONE]),
    "cease": (
        "Id,From,To,Service,Terminates//C1,A,B,10GE,//C2,A,C,1GE,2031-01-01",
        "C2",
        [ONE, BOTH],
    ),
    "switch": ("From,To,Service,Active//A,B,10GE,Y//A,C,1GE,N", "Active", [ONE, "AC 1x1GE", BOTH]),
    "rings": (
        "X,From,To,Service//Ring 1,A,B,10GE//Ring 2,A,C,1GE",
        "rings",
        [ONE, "AC 1x1GE", BOTH],
    ),
    "networks": (
        "Network,From,To,Service//N,A,B,10GE//S,C,D,1GE",
        "rings",
        [ONE, "CD 1x1GE", "AB 1x10GE, CD 1x1GE"],
    ),
    "falling years": (
        "From,To,Service,2027,2028//A,B,1GE,3,1",
        "line 2",
        ["AB 3x1GE 2027, AB 1x1GE 2028", "AB 4x1GE"],
    ),
    "years with a total": (
        "From,To,Service,2027,2028,Total//A,B,1GE,1,2,3",
        "additions or totals",
        ["AB 1x1GE 2027, AB 2x1GE 2028", "AB 1x1GE 2027, AB 1x1GE 2028"],
    ),
    "paths with their own ids": (
        "Id,From,To,Service,Role//1W,A,B,10GE,Main//1P,A,B,10GE,Backup",
        "line 3",
        [ONE, ONE, "AB 2x10GE"],
    ),
    "repeats": ("Id,From,To,Service//W1,A,B,10GE//W1,B,A,10GE", "W1", [ONE, "AB 2x10GE"]),
    "shared id": ("Circuit ID,From,To,Service//W1,A,B,10GE//W1,A,C,1GE", "W1", [BOTH]),
    "rider": ("Id,From,To,Service,X//T,A,B,10GE,//V,A,B,1GE,T", "'X'", ["AB 1x10GE, AB 1x1GE"]),
    "peer": ("Id,From,To,Service,X//T,A,B,10GE,//V,A,B,10GE,T", "line 3", [ONE, "AB 2x10GE"]),
    "part of the way": (
        "Id,From,To,Service,Parent//T,A,B,10GE,//V,A,C,1GE,T",
        "line 3",
        [ONE, BOTH],
    ),
    "lost parent": ("Id,From,To,Service,Parent//T,A,B,10GE,//V,A,C,1GE,U", "of V", [ONE]),
    "open ends": ("From,To,Service//A,B,10GE//A,,1GE//t.b.d,B,1GE//A,?,1GE", "lines 3, 4", [ONE]),
    "several ends": ("From,To,Service//A,B,10GE//A,C,1GE//A,B & C,1GE", "two ends", [BOTH]),
    "total of a site": ("From,To,Service//A,B,10GE//A Total,B,10GE", "totals", [ONE]),
    "blank quantity": ("From,To,Service,Qty//A,B,10GE,1//A,C,1GE,", "line 3", [BOTH, ONE]),
    "blank protection": ("From,To,Service,Protected//A,B,10GE,x//A,C,1GE,", "line 3", [BOTH, ONE]),
    "blank port": ("Id,From,To,CIR (Mbps),Port speed (Mbps)//U,A,B,5,10000//V,A,C,5,", "V", [ONE]),
    "offline": ("From,To,Service,X//A,B,10GE,Active//A,C,1GE,Offline", "Offline", [ONE, BOTH]),
    "unknown kind": ("From,To,10GE,1GE,Video//A,B,1,0,2", "Video", [ONE]),
    "second paths": (
        "From,To,Service,X//A,B,10GE,Primary//A,B,10GE,Secondary",
        "line 3",
        [ONE, ONE, "AB 2x10GE"],
    ),
    "blank rate": ("Id,From,To,Mbps//W1,A,B,10000//W2,A,C,", "W2", [ONE]),
    "blank service": ("From,To,Service//A,B,10GE//A,C,-", "line 3", [ONE]),
    "y-cable": (
        "From,To,Service,Protection//A,B,10GE,yes//A,C,1GE,Y cable",
        "two cards",
        [ONE, BOTH],
    ),
    "rate past the port": (
        "From,To,Interface,CIR (Mbps)//A,B,1GE,10000",
        "sizes",
        ["AB 1x1GE", ONE],
    ),
    "unknown number": ("From,To,Service,X//A,B,10GE,3", "'X'", ["AB 3x10GE", ONE]),
    "unknown end": ("From,Peer,Service,Qty//A,B,10GE,1", "second end", [ONE]),
    "two pairs of ends": ("A site,A city,Z site,Z city,Service//A,x,B,y,10GE", "choose", [ONE]),
}


@pytest.mark.parametrize("name", DOUBTS)
def test_its_advice_settles_a_doubt(name):
    text, cause, results = DOUBTS[name]
    try:
        (message,) = read(text).warnings
    except InputError as error:
        message = str(error)
    assert cause in message
    settled = [read(text, **options) for options in advice_in(message)]
    assert [summary(series) for series in settled] == results
    assert not any(series.warnings for series in settled)


SPELLINGS = {
    "10GE": "TenGigE|Ethernet 10G|10 Gbps Ethernet|10GE-LR|10G Wave|LAN PHY|10000000 Kbps",
    "1GE": "1000BASE-LX|Gigabit|ETH-1G|1 Gbit Ethernet",
    "100GE": "HundredGigE|100GE LR4|100G Wavelength",
    "FE": "100BASE-TX|100M Ethernet",
    "STM-16": "STM-16/OC-48|STM-16o|STM-16 (2.5G)",
    "E1": "E1 (2M)|2048 kbit/s",
    None: "STM-16/OC-12|10GE (1G)|Ethernet|3G Wave|10GE/1GE",
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_spellings_of_services(name):
    for spelling in SPELLINGS[name].split("|"):
        assert service_kind(spelling) == (name and service_kind(name)), spelling


def test_words_for_protection():
    def is_protected(word):
        return Service("A", "B", "1GE", protection=word).is_protected

    assert all(map(is_protected, ["OLP", "1:1", "ODU SNCP", "SNC/N", "OCh 1+1", "MSP", "Protégé"]))
    assert not any(map(is_protected, ["non protégé", "Ungeschützt", "sin protección", "-", "1+0"]))
    for word in ("1:N", "shared", "gold", "line", "client 1+1"):
        with pytest.raises(InputError, match="protection"):
            is_protected(word)
    with pytest.raises(InputError, match="two cards"):
        read("From,To,Service,Protection//A,B,1GE,Y-cable", whole_services=False)


def test_files_that_count_a_kind_each_are_added_unless_they_are_years():
    def matrices(*names):
        grids = [f"{kind},A,B\nA,0,1\nB,1,0".encode() for kind in ("ODU0", "ODU2")]
        return groomkit.read_traffic(*map(Source, names, grids), circuit="ODU0").circuits[:, 0, 1]

    assert matrices("ODU0.csv", "ODU2.csv").tolist() == [9]
    assert matrices("2027.csv", "2028.csv").tolist() == [1, 8]


def test_a_list_is_refused_at_the_row_that_passes_the_limit():
    text = "From,To,Service,Qty,Status//A,B,1GE,19998,Live//A,B,1GE,9,Ceased//A,C,1GE,{},Live"
    assert summary(read(text.format(2))) == "AB 19998x1GE, AC 2x1GE"
    with pytest.raises(InputError, match=r"line 4.*limit of 20,000"):
        read(text.format(3) + "//A,C,1GE,many,Live")


@pytest.mark.parametrize("form", [forms.xlsx, forms.ods])
def test_only_the_start_of_a_long_workbook_is_needed_to_refuse_it(monkeypatch, form):
    monkeypatch.setattr(workbooks, "ROWS", 10)
    header = ["From", "To", "Service", "Qty"]

    def book(quantity):
        long = [header, *[["A", "B", "1GE", quantity]] * 30]
        return form(T=long, U=[header, ["A", "C", "10GE", 1]])

    assert summary(read(long_workbooks.first_rows_of(book(1), 10))) == "AB 9x1GE, AC 1x10GE"
    assert summary(read(book(1))) == "AB 30x1GE, AC 1x10GE"
    with pytest.raises(InputError, match=r"row 6.*limit of 20,000"):
        read(book(5000))


def test_a_status_takes_effect_however_far_down_it_is(monkeypatch):
    monkeypatch.setattr("groomkit_builtin.readers.tables.table.EVIDENCE_ROWS", 3)
    text = "From,To,Service,Status" + "//A,B,1GE,Live" * 5 + "//A,C,1GE,Ceased"
    assert summary(read(text)) == "AB 5x1GE"
