"""Random traffic, laid out in a random way, comes back as itself or is refused."""

import csv
import io
import random
from itertools import combinations

import groomkit
from tests.support import forms

NAMES = [
    ["Site A", "Site B", "Site C", "Site D", "Site Z"],
    ["Node 1", "Node 2", "Node 3", "Node 4", "Node 0"],
    ["1", "2", "3", "4", "5"],
    ["101", "102", "2027", "7", "30"],
    ["A", "B", "Z", "U", "V"],
    ["Paris, Nord", "St. Gallen", "Aix-en-Provence", "O'Hare", "Zürich"],
    ["E1", "T1", "GE", "DC-1", "POP 2"],
    ["Time Square", "North End", "Port Said", "Hub East", "May"],
    ["Source Hill", "Summit", "Totnes", "Date Palm", "New Town"],
]
ENDS = [
    ("From", "To"),
    ("A-end", "Z-end"),
    ("source", "target"),
    ("Origin", "Destination"),
    ("Node A", "Node B"),
]
HEADINGS = ["Traffic (Mbit/s)", "trafficMbps", "Traffic 2027 Mbit/s", "Phase 2 Mbps", "bw_mbps"]
SERVICES = {1: "STM-1", 4: "STM-4", 16: "STM-16"}


def drawn_list(draw, traffic):
    header, second, titles = list(draw.choice(ENDS)), [], []
    form = draw.choice(["count", "heading", "second row", "title", "cells", "services", "bare"])
    rows = []
    for (a, b), count in traffic.items():
        size = max(size for size in SERVICES if count % size == 0)
        amount = {
            "count": [count],
            "bare": [count],
            "cells": [draw.choice([f"{count // size}x{SERVICES[size]}", f"{count * 149} Mbit/s"])],
            "services": [SERVICES[size], count // size],
        }.get(form, [count * 149])
        rows.append([a, b, *amount])
    if form == "bare":
        return rows
    header += {
        "count": ["Circuits"],
        "heading": [draw.choice(HEADINGS)],
        "services": ["Service type", "Qty"],
    }.get(form, ["Traffic"])
    second = ["", "", "Mbit/s"] if form == "second row" else []
    titles = [["Forecast 2027, Mbit/s"]] if form == "title" else []
    extras = {
        "#": range(1, 99),
        "Customer": ["Acme"] * 99,
        "Length (km)": range(40, 139),
        "Remarks": ["", "ok"] * 50,
    }
    for name in draw.sample(list(extras), draw.randint(0, 2)):
        at = draw.choice([0, len(header)])
        for row, cell in [(header, name), *zip(rows, extras[name], strict=False)]:
            row.insert(at, cell)
        second = second and [*second[:at], "", *second[at:]]
    return [*titles, header, *([second] if second else []), *rows]


def drawn_grid(draw, names, traffic):
    is_rate, is_triangle, zero = draw.random() < 0.5, draw.random() < 0.4, draw.choice([0, "", "-"])

    def value(a, b):
        count = traffic.get((a, b), 0 if is_triangle else traffic.get((b, a), 0))
        return count * (149 if is_rate else 1)

    corner = "Mbit/s" if is_rate else draw.choice(["", "From \\ To", "Site"])
    rows = [[corner, *names], *([a, *(value(a, b) or zero for b in names)] for a in names)]
    extra = draw.choice([None, None, "totals", "index", "captions", "remarks"])
    if extra == "totals":
        for row, a in zip(rows, [None, *names], strict=True):
            row.append(sum(value(a, b) for b in names) if a else "Total")
        sums = [sum(value(a, b) for a in names) for b in names]
        rows.append(["Total", *sums, sum(sums)])
    elif extra == "index":
        rows = [[number or "No", *row] for number, row in enumerate(rows)]
    elif extra == "captions":
        rows = [
            ["", "", "To"],
            *(["From" * (number == 1), *row] for number, row in enumerate(rows)),
        ]
    elif extra == "remarks":
        rows = [[*row, "checked" if number else "Remarks"] for number, row in enumerate(rows)]
    return rows


def drawn_file(seed):
    draw = random.Random(seed)
    names = draw.choice(NAMES)[: draw.randint(3, 5)]
    pairs = list(combinations(names, 2))
    traffic = {
        pair: draw.choice([1, 2, 3, 4, 8, 16])
        for pair in draw.sample(pairs, draw.randint(2, len(pairs)))
    }
    rows = drawn_list(draw, traffic) if draw.random() < 0.55 else drawn_grid(draw, names, traffic)
    rows = draw.choice([[], [], [["Metro ring"], []], [["Prepared by", "Planning"], []]]) + rows
    distances = [["km", *names], *([a, *(40 * (a != b) for b in names)] for a in names)]
    rows += draw.choice(
        [[], [], [[], ["Source: the planning office"]], [[], ["Distances"], *distances]]
    )
    if draw.random() < 0.2:
        others = draw.choice(
            [{}, {"Distances": distances}, {"Sites": [["Site", "Racks"], [names[0], 2]]}]
        )
        return traffic, forms.xlsx(**others, Plan=rows)
    stream, width = io.StringIO(), max(map(len, rows)) * draw.randint(0, 1)
    csv.writer(stream, delimiter=draw.choice(",;\t")).writerows(
        row + [""] * (width - len(row)) for row in rows
    )
    return traffic, stream.getvalue().encode()


def outcome(seed, registry):
    traffic, data = drawn_file(seed)
    try:
        series = groomkit.read_traffic(
            groomkit.Source("t", data), circuit="STM-1", registry=registry
        )
    except groomkit.PluginError:
        raise
    except groomkit.InputError as error:
        return f"refused: {error}"
    read = [
        {
            frozenset((series.nodes[i], series.nodes[j])): matrix[i, j]
            for i, j in zip(*matrix.nonzero(), strict=True)
        }
        for matrix in series
    ]
    return (
        "read"
        if read == [{frozenset(pair): count for pair, count in traffic.items()}]
        else f"wrong: {read}"
    )


def test_it_is_read_rightly_or_refused_and_seldom_refused(registry):
    outcomes = {seed: outcome(seed, registry) for seed in range(400)}
    assert not {seed: text for seed, text in outcomes.items() if text.startswith("wrong")}
    assert list(outcomes.values()).count("read") >= 0.9 * len(outcomes)
