"""Each public file against totals that plain code derives from it."""

import csv
import gzip
import math
import re
from collections import Counter
from fractions import Fraction

import pytest
from python_calamine import CalamineWorkbook

import groomkit
from tests.support.shared import shared_path

STS_1 = Fraction("48.384")


def abilene(path):
    text = (
        gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    ).decode()
    return [
        (time, a, b, Fraction(rate)) for time, a, b, rate in list(csv.reader(text.splitlines()))[1:]
    ]


def flat(path):
    lines = enumerate(path.read_text().splitlines())
    return [
        (n, k // 12, k % 12, Fraction(word) * 800 / 300 / 10**6)
        for n, line in lines
        for k, word in enumerate(line.split())
    ]


def net2plan(path):
    layer = path.read_text().split("</layer>")[0]
    tags = [
        dict(re.findall(r'(\w+)="([^"]*)"', tag))
        for tag in re.findall(r"<demand(?:Entry)? [^>]*>", layer)
    ]
    return [
        (
            0,
            t["ingressNodeId"],
            t["egressNodeId"],
            Fraction(t.get("offeredTraffic") or t["offeredTrafficInErlangs"]),
        )
        for t in tags
    ]


def gnpy(path):
    rows = (
        CalamineWorkbook.from_path(str(path))
        .get_sheet_by_name("Service")
        .to_python(skip_empty_area=False)
    )
    return [(0, row[1], row[2], Fraction(row[11]) * 1000) for row in rows[5:] if row[1]]


def pyntm(path):
    lines = path.read_text().split("DEMANDS_TABLE")[1].split("\n\n")[0].strip().splitlines()[1:]
    return [(0, a, b, Fraction(rate)) for a, b, rate, _ in map(str.split, lines)]


FILES = {
    "abilene/day.csv": abilene,
    "abilene/week.csv.gz": abilene,
    "abilene/flat-24.txt": flat,
    "net2plan/NSFNet.n2p": net2plan,
    "net2plan/tm5nodes.n2p": net2plan,
    "net2plan/example7nodes_withTraffic.n2p": net2plan,
    "net2plan/example7nodes_ipOverWDM.n2p": net2plan,
    "gnpy/ila_constraint.xlsx": gnpy,
    "gnpy/meshTopologyExampleV2.xls": gnpy,
    "pyntm/sample_network_model_file.csv": pyntm,
}


@pytest.mark.parametrize("name", FILES)
def test_nodes_and_totals(registry, name):
    path, rates = shared_path(f"data/{name}"), Counter()
    for time, source, target, rate in FILES[name](path):
        rates[time, source, target] += rate
    totals = Counter()
    for time, ends in {(time, frozenset((a, b))) for time, a, b in rates if a != b}:
        a, b = ends
        totals[time] += math.ceil(max(rates[time, a, b], rates[time, b, a]) / STS_1)
    unit = "100 bytes/5 min" if "flat" in name else "Mbit/s"
    series = groomkit.read_traffic(path, circuit="STS-1", unit=unit, registry=registry)
    assert len(series.nodes) == len({node for _, *ends in rates for node in ends})
    assert (series.circuits.sum(axis=(1, 2)) // 2).tolist() == [
        totals[time] for time in sorted(totals)
    ]


def test_a_topology_is_the_wrong_file(registry):
    with pytest.raises(groomkit.InputError, match="topology without demands"):
        groomkit.read_traffic(shared_path("data/net2plan/topSevenSpain.n2p"), registry=registry)
