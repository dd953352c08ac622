"""The columns Via, Second Z-end, Diverse and Path."""

import pytest

import groomkit
from groomkit import InputError


@pytest.fixture
def write(tmp_path):
    def write_text(text):
        (tmp_path / "list.csv").write_text(text.replace("//", "\n"), encoding="utf-8")
        return tmp_path / "list.csv"

    return write_text


def rows(path, **options):
    return groomkit.read_traffic(path, whole_services=True, **options).services


@pytest.mark.parametrize(
    "homes",
    [
        "Z-end,Second Z-end",
        "Z-end,Z-end 2",
        "Z-end 1,Z-end 2",
        "Z End,Z End2",
        "Primary Z-end,Secondary Z-end",
        "Z-end,Backup Z-end",
        "Z-end,Z-end (backup)",
        "First home,Second home",
        "Home 1,Home 2",
        "Destination,2nd destination",
    ],
)
def test_a_second_home_is_not_taken_for_the_z_end(write, homes):
    first, second = homes.split(",")
    for text in (
        f"A-end,{first},{second},Service//Mill,West,East,10GE//Mill,West,n/a,1GE",
        f"A-end,{second},{first},Service//Mill,East,West,10GE//Mill,,West,1GE",
    ):
        assert [row.sites for row in rows(write(text))] == [
            ("Mill", "West", "East"),
            ("Mill", "West"),
        ]


def test_a_dual_homed_row_counts_towards_both_homes(write):
    path = write("From,To,Second Z-end,Service,Qty//Mill,West,East,10GE,3")
    for whole in (True, False):
        series = groomkit.read_traffic(path, whole_services=whole)
        assert series.circuits[0, 0].tolist() == [0, 3, 3]
        assert len(series.services) == 1


def test_the_cells_are_kept_and_same_site_reaches_them(write):
    path = write(
        "From,To,Service,Via,Diversity group,Second Z-end//"
        'A,B,1GE,Center,,//A,B,1GE,"D, Center",no,//Centre,D,1GE,none,Uplinks,//A,B,1GE,-,,Center'
    )
    found = rows(path, same_site=["Center=Centre"])
    assert [(row.via, row.diverse, row.second_target) for row in found] == [
        ("Centre", None, None),
        ("D, Centre", None, None),
        ("none", "Uplinks", None),
        (None, None, "Centre"),
    ]


@pytest.mark.parametrize(
    ("column", "cells", "cause"),
    [
        ("Via", ["Fibreco", "Lightnet"], "'Fibreco' is no site"),
        ("Via hub", ["A > C > B", ""], "seems to list the sites"),
        ("Via", ["A - B", ""], "seems to list the sites"),
        ("Diverse", ["Yes", "No"], "'Yes' in the column 'Diverse' names no group"),
        ("Diverse", ["1", "0"], "names no group"),
        ("Diverse from", ["S2", "S1"], "the id of a row"),
    ],
)
def test_a_column_that_holds_something_else_is_refused_with_advice(write, column, cells, cause):
    path = write(f"Id,From,To,Service,{column}//S1,A,B,1GE,{cells[0]}//S2,B,C,1GE,{cells[1]}")
    with pytest.raises(InputError, match=f"{cause}.*--column '?{column}=ignore"):
        rows(path)
    assert not any(row.has_route for row in rows(path, column=[f"{column}=ignore"]))


@pytest.mark.parametrize("amount", ["Service//A,B,{},STM-1", "Circuits//A,B,{},2"])
@pytest.mark.parametrize("sizes", [{"granularity": 4}, {"circuit": "STM-1", "line": "STM-16"}])
@pytest.mark.parametrize(
    ("column", "cell"),
    [("Via", "C"), ("Second Z-end", "C"), ("Diverse", "Uplinks"), ("Path", "clockwise")],
)
def test_circuits_refuse_each_column_by_name(write, column, cell, sizes, amount):
    path = write(f"From,To,{column},{amount.format(cell)}")
    with pytest.raises(InputError, match=f"line 2: the column '?{column}'? is for whole services"):
        groomkit.make_problem(path, nodes="A,B,C", **sizes)
    assert groomkit.make_problem(path, nodes="A,B,C", column=[f"{column}=ignore"], **sizes)


def test_a_path_needs_no_wavelength(write):
    path = write("From,To,Service,Protection,Path//A,B,1GE,none,counterclockwise")
    problem = groomkit.make_problem(path, nodes="A,B,C", line="OTU2")
    assert problem.workload.orders[0].need.ways == ("counterclockwise",)


def test_a_diverse_group_of_one_gets_a_warning(write):
    text = "From,To,Service,Qty,Diverse//A,B,1GE,1,Uplinks//A,C,1GE,1,{}//B,C,1GE,2,Pair"
    assert not groomkit.read_traffic(write(text.format("UPLINKS")), whole_services=True).warnings
    (warning,) = groomkit.read_traffic(write(text.format("Uplink")), whole_services=True).warnings
    assert "the diverse group 'Uplinks' and 'Uplink';" in warning
