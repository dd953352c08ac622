"""Tables as people type them: each is read rightly, or refused with the place of the doubt."""

import csv
import io
import json
import re

import openpyxl
import pytest

import groomkit
from tests.support import forms
from tests.support.cases import assert_refused
from tests.support.shared import shared_path


def pairs_of(nodes, matrices):
    """Each matrix as sorted text, such as "A-B=3 A-C=1", joined by bars."""
    return " | ".join(
        " ".join(
            sorted(
                f"{'-'.join(sorted((nodes[i], nodes[j])))}={row[j]}"
                for i, row in enumerate(matrix)
                for j in range(i)
                if row[j]
            )
        )
        for matrix in matrices
    )


def right_pairs(text):
    found = re.findall(r"((?:Node |Hub )?\w+)-((?:Node |Hub )?\w+)=(\d+)", text)
    return " ".join(sorted(f"{'-'.join(sorted((a, b)))}={count}" for a, b, count in found))


# Where the table's own words are no plain list of pairs.
REFUSALS = {
    "04": ("row 4", "formula"),
    "06": ("'No. of services'",),
    "11": ("2026", "2027", "2028"),
    "13": ("--time-column none",),
    "15-unit-missed-c": ("line 3", "blank"),
    "19": ("'path bandwidth'",),
}
READINGS = {
    "07": "Alder-Birch=1 Alder-Cedar=1 Birch-Cedar=1 Cedar-Dunmore=1",
    "12": "Alder-Birch=3 Alder-Cedar=2 | Birch-Cedar=4",
    "14": "Alder-Birch=3 Birch-Cedar=2 | Alder-Birch=1 Birch-Cedar=4",
    "23": "Alder-Birch=3 Alder-Cedar=9 Birch-Cedar=2",
    "26-merged-rows-a": "Alder-Birch=1 Birch-Cedar=2 | Alder-Birch=3 Birch-Cedar=4",
    "28-research-format-c": "Alder-Birch=3 Alder-Cedar=4 Birch-Cedar=1 | "
    "Alder-Birch=1 Alder-Cedar=2 Birch-Cedar=2",
    "30": "Łąkowo-Żółwin=3 Świerże-Żółwin=2",
    "31-nominal-rate-a": "Alder-Birch=2",
    "31-nominal-rate-b": "Alder-Birch=2 Birch-Cedar=5",
}
NOTES = {"23": "row 4", "31": "just past the payload", "05": "may be split"}


def test_every_known_fault(cli, monkeypatch):
    monkeypatch.chdir(shared_path("faults/tables"))
    *rows, typo = list(csv.reader(io.StringIO(shared_path("faults/tables/index.csv").read_text())))[
        1:
    ]
    for files, options, _, right in rows:
        outcome = cli("inspect", *files.split(), *options.split(), "--json")
        refusal, reading, note = (
            next((value for key, value in table.items() if files.startswith(key)), None)
            for table in (REFUSALS, READINGS, NOTES)
        )
        if refusal:
            assert_refused(outcome, files, *refusal)
            continue
        nodes, matrices = outcome.json["nodes"], [m["circuits"] for m in outcome.json["matrices"]]
        assert pairs_of(nodes, matrices) == (reading or right_pairs(right)), files
        assert (note or "") in outcome.err
        if right.startswith("nodes "):
            assert nodes == ["Alder", "Birch", "Dunmore", "Cedar"]
    assert_refused(cli("check", typo[0]), "'uspr'", "did you mean 'upsr'")


def formatted(number_format, value):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in (["From", "To", "Bandwidth"], ["A", "B", value]):
        book.active.append(row)
    book.active["C2"].number_format = number_format
    book.save(stream)
    return stream.getvalue()


LIST = [["From", "To", "Circuits"], ["A", "B", 3], ["B", "C", 2]]
BASE, STM1, ODU0 = "A-B=3 B-C=2", {"circuit": "STM-1"}, {"circuit": "ODU0"}
GRID = ",A,B,C/A,0,{0},0/B,{0},0,2/C,0,2,0"
REQUEST = {
    "source": "trx A",
    "destination": "trx B",
    "path-constraints": {"te-bandwidth": {"path_bandwidth": 2e11}},
}
NODE_LINK = {
    "multigraph": False,
    "graph": {"demands": {"0": {"1": 3.0}, "1": {"2": 2}}},
    "nodes": [{"id": index, "name": name} for index, name in enumerate("ABC")],
}
READ = {
    "sites a b c": (
        ",Site A,Site B,Site C/Site A,0,1,0/Site B,1,0,2/Site C,0,2,0",
        "Site A-Site B=1 Site B-Site C=2",
    ),
    "header site a": ("Site A,Site B,Qty/A,B,3/B,C,2", BASE),
    "no header, unlike names": (
        "Node 1,Node 2,4/Node 3,Node 4,5",
        "Node 1-Node 2=4 Node 3-Node 4=5",
    ),
    "camel case": ("from,to,trafficMbps/A,B,300", "A-B=3", STM1),
    "phase": ("From,To,Phase 2 Mbps/A,B,300", "A-B=3", STM1),
    "multiplier": ("From,To,Traffic (100 Mbps)/A,B,3", "A-B=3", STM1),
    "footnote": ("From,To,Traffic/A,B,300//All values in Mbps", "A-B=3", STM1),
    "title counts": ("Number of STM-4 circuits/" + GRID.format(1), "A-B=4 B-C=8", STM1),
    "title describes": ("OC-48 ring/" + GRID.format(3), BASE, STM1),
    "cells": ("From,To,Service/A,B,2x10GE/B,A,GbE/B,C,10G + 2 x GE", "A-B=17 B-C=10", ODU0),
    "cells in a grid": (",A,B,C/A,-,STM-4,/B,STM-4,-,2xSTM-1/C,,,-", "A-B=4 B-C=2", STM1),
    "a column for each kind": ("From,To,1GE,10GE/A,B,2,1/B,C,,2", "A-B=10 B-C=16", ODU0),
    "rates times a count": ("From,To,Rate,Qty/A,B,100 Mbps,6", "A-B=5", STM1),
    "settled count": ("From,To,Mbps,Qty/A,B,100,6", "A-B=5", STM1 | {"quantity_column": "Qty"}),
    "rate repeats service": ("From,To,Service,Mbps,Qty/A,B,1GE,1000,2", "A-B=2", ODU0),
    "free text service": ("From,To,Service,Circuits/A,B,Internet,3/B,C,Voice,2", BASE),
    "nodes like services": ("From,To,Circuits/E1,T1,3/GE,E1,2", "E1-GE=2 E1-T1=3"),
    "in service": ("From,To,Qty,In service/A,B,1,2026/A,B,2,2027/B,C,2,2027", BASE),
    "times spelt twice": ("Time,From,To,N/8:00,A,B,3/08:00:00,B,C,2/9:00,A,B,1", BASE + " | A-B=1"),
    "quarters": ("Period,From,To,N/Q1 2027,A,B,3/2027-Q1,B,C,2", BASE),
    "a column for each hour": ("From,To,08:00,20:00/A,B,3,1/B,C,2,0", BASE + " | A-B=1"),
    "pairs in one column": ("Pair,Circuits/A-B,3/B-C,2", BASE),
    "years stacked": ("2026/From,To,N/A,B,3/B,C,2//2027/From,To,N/A,B,1", BASE + " | A-B=1"),
    "captions only": ("From,To,N/Morning/A,B,3/B,C,2/Evening/A,B,1", BASE + " | A-B=1"),
    "forecasts stacked": ("Low/From,To,N/A,B,1//High/From,To,N/A,B,3/B,C,2", "A-B=1 | " + BASE),
    "regions stacked": ("North/From,To,N/A,B,3//South/From,To,N/B,C,2", BASE),
    "grids stacked": (f"2026/{GRID.format(3)}//2027/{GRID.format(4)}", BASE + " | A-B=4 B-C=2"),
    "grids touching": (f"{GRID.format(3)}/{GRID.format(4)}", BASE + " | A-B=4 B-C=2"),
    "grids by kind": (f"1GE/{GRID.format(3)}//10GE/{GRID.format(1)}", "A-B=11 B-C=18", ODU0),
    "distances below": (f"{GRID.format(3)}//Distances (km)/{GRID.format(40)}", BASE),
    "sites below": ("From,To,N/A,B,3/B,C,2//Site,Lat,Lon/A,1.5,2.5/B,2.5,3.5", BASE),
    "sites above": ("Site,Racks,Floor/A,1,2/B,2,3//From,To,N/A,B,3/B,C,2", BASE),
    "settings above": ("Growth,1.5/Prepared by,X//From,To,N/A,B,3/B,C,2", BASE),
    "side by side": ("From,To,N,,From,To,N/A,B,3,,A,B,1/B,C,2,,,,", BASE + " | A-B=1"),
    "spacer column": ("From,To,,Qty,Remarks/A,B,,3,x/B,C,,2,", BASE),
    "peak column": (",A,B,C,Peak/A,0,3,0,3/B,3,0,2,3/C,0,2,0,2", BASE),
    "hubs": ("Site,Hub 1,Hub 2/A,3,0/B,0,2", "A-Hub 1=3 B-Hub 2=2"),
    "assumptions": (forms.xlsx(Assumptions=[["Growth", "A", 2], ["Margin", "B", 3]], T=LIST), BASE),
    "unnamed sites": (forms.xlsx(T=LIST, Sheet2=[["Name", "Town", "Racks"], ["A", "X", 2]]), BASE),
    "sheet names the unit": (
        forms.xlsx(Mbps=[["From", "To", "Traffic"], ["A", "B", 300]]),
        "A-B=3",
        STM1,
    ),
    "scaled format": (formatted('0.0,"Gbps"', 1500), "A-B=11", STM1),
    "gnpy json": (json.dumps({"path-request": [REQUEST]}).encode(), "A-B=2", {"circuit": "ODU4"}),
    "node-link": (json.dumps(NODE_LINK).encode(), BASE),
    "czech": ("From,To,N\nTřebíč,Plzeň,1\n".encode("cp1250"), "Plzeň-Třebíč=1"),
    "western": ("From,To,N\nMálaga,Tromsø,1\n".encode("cp1252"), "Málaga-Tromsø=1"),
}
REFUSED = {
    "distances alone": ("Distance (km)/" + GRID.format(40), "not traffic"),
    "two sizes": ("From,To,Interface,Mbps/A,B,10GE,300", "--service-column"),
    "second count": ("From,To,Circuits,Qty/A,B,2,3", "--value-column"),
    "unknown count": ("From,To,Service,Stk/A,B,1GE,3", "--quantity-column"),
    "unknown service": ("From,To,Service/A,B,STM-4/A,C,STM-5", "line 3", "'STM-5'"),
    "thousands": ("Traffic in thousands/" + GRID.format(3), "thousands"),
    "volume": ("From,To,Traffic (GB)/A,B,3", "'GB'"),
    "demand above": ("A,B,3/From,To,N/A,B,1/B,C,2", "line 1"),
    "demand as a remark": ("From,To,N/A,B,1/B,C,2/A to C 4", "line 4"),
    "bad value after a gap": ("From,To,N/A,B,1//C,D,many/A,C,2", "line 4"),
    "stacked services": ("ID,From,To,N/1,A,B,1//ID,From,To,N/2,A,B,1", "--stacked"),
    "sites alone": ("Site,Racks,Floors/A,3,1/B,2,2", "--layout"),
    "two ways differ": (",A,B/A,,STM-4/B,STM-1,", "one triangle"),
}


def data_of(table):
    return table if isinstance(table, bytes) else table.replace("/", "\n").encode()


@pytest.mark.parametrize("name", READ)
def test_it_is_read(registry, name):
    table, right, options = (*READ[name], {})[:3]
    series = groomkit.read_traffic(
        groomkit.Source("t", data_of(table)), registry=registry, **options
    )
    assert pairs_of(series.nodes, series.circuits.tolist()) == right


@pytest.mark.parametrize("name", REFUSED)
def test_it_is_refused(cli, tmp_path, name):
    (path := tmp_path / "t.csv").write_bytes(data_of(REFUSED[name][0]))
    assert_refused(cli("inspect", path, "--circuit", "STM-1"), "t.csv", *REFUSED[name][1:])


def test_a_row_is_kept_as_it_was_read(registry):
    table = "Service ID,A-end,Z-end,Type,Qty,Protection,RFS/S-1,B,A,10 GbE,2,none,2027-Q1"
    source = groomkit.Source("t", data_of(table))
    (service,) = groomkit.read_traffic(source, circuit="ODU0", registry=registry).services
    facts = {"id": "S-1", "protection": "none", "date": "2027-Q1", "scenario": "t"}
    assert service == groomkit.Service("B", "A", "10 GbE", 2, **facts)


def test_a_long_list_is_read_like_a_short_one(registry):
    """Past the first rows the reading is by columns, and must round the same way."""
    values = ["449.28", "449.28000000000000000001", "0", "1e2"]
    rows = [f"{hour},A,{'BC'[hour % 2]},{values[hour % 4]}" for hour in range(9000)]
    rows[5000] = "5000,A,D,150"
    source = groomkit.Source("t", "\n".join(["hour,from,to,Mbps", *rows]).encode())
    series = groomkit.read_traffic(source, circuit="OC-3", registry=registry)
    right = [2 if hour == 5000 else (3, 4, 0, 1)[hour % 4] for hour in range(9000)]
    assert series.circuits[:, 0].sum(axis=1).tolist() == right
    damaged = groomkit.Source("t", source.data.replace(b"8000,A,B,449", b"8000,A,B,-449"))
    with pytest.raises(groomkit.InputError, match=r"line 8002.*negative"):
        groomkit.read_traffic(damaged, circuit="OC-3", registry=registry)


def test_csplibs_limits_are_defaults():
    source = groomkit.Source("t", b"5 3 16 4 2\n1 2\n2 3\n4 6\n")
    problem = groomkit.make_problem(source, max_nodes_per_wavelength=3)
    assert (problem.ring.size, problem.ring.granularity) == (5, 16)
    assert problem.equipment == groomkit.Equipment(max_wavelengths=3, max_nodes_per_wavelength=3)
