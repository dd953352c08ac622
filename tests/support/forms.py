"""One matrix of rates, written in every format and in every form that people save."""

import gzip
import io
import zipfile

import numpy as np
import openpyxl
import xlwt
from odf import opendocument, table, text

NODES = ["Zürich", "Genève", "1", "Bern"]
RATES = [(0, 1, 1250.5), (0, 2, 449.28), (0, 3, 3000.0), (1, 2, 20.25), (2, 3, 149.77)]  # Mbit/s
CIRCUITS = [[0, 9, 3, 21], [9, 0, 1, 0], [3, 1, 0, 2], [21, 0, 2, 0]]  # OC-3
DEMANDS = [(NODES[i], NODES[j], rate) for i, j, rate in RATES]
LIST = [["source", "target", "Mbit/s"], *map(list, DEMANDS)]
UPPER = np.zeros((4, 4))
for first, second, rate in RATES:
    UPPER[first, second] = rate
FULL = UPPER + UPPER.T


def grid(values=FULL, zero=0, columns=(0, 1, 2, 3)):
    rows = (
        [name, *(row[c] or zero for c in columns)]
        for name, row in zip(NODES, values.tolist(), strict=True)
    )
    return [["Mbit/s", *(NODES[c] for c in columns)], *rows]


def with_totals(word):
    header, *rows = grid()
    rows = [[*row, round(sum(row[1:]), 2)] for row in rows]
    return [
        [*header, word],
        *rows,
        [word, *(round(sum(row[c] for row in rows), 2) for c in range(1, 6))],
    ]


def delimited(rows, delimiter=",", number=str, end="\n", encoding="utf-8"):
    cells = ([number(c) if isinstance(c, float) else str(c) for c in row] for row in rows)
    return "".join(delimiter.join(row) + end for row in cells).encode(encoding)


def as_numbers(rows):
    return [[1 if cell == "1" else cell for cell in row] for row in rows]


def xlsx(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in as_numbers(rows):
            sheet.append(row)
    book.save(stream)
    return stream.getvalue()


def xls(rows):
    book, stream = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("traffic")
    for i, row in enumerate(as_numbers(rows)):
        for j, cell in enumerate(row):
            if cell == "#REF!":
                sheet.row(i + 2).set_cell_error(j + 1, cell)
            else:
                sheet.write(i + 2, j + 1, cell)
    book.save(stream)
    return stream.getvalue()


def ods(rows=None, **sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    stream = io.BytesIO()
    for name, own in (sheets or {"traffic": rows}).items():
        sheet = table.Table(name=name)
        for row in as_numbers(own):
            sheet.addElement(line := table.TableRow())
            for value in row:
                kind = (
                    {"valuetype": "string"}
                    if isinstance(value, str)
                    else {"valuetype": "float", "value": value}
                )
                line.addElement(cell := table.TableCell(**kind))
                cell.addElement(text.P(text=str(value)))
        book.spreadsheet.addElement(sheet)
    book.write(stream)
    return stream.getvalue()


def ods_with_cell(attributes, shown=""):
    """A grid after three empty rows and two empty columns, with this cell for A to C."""
    stream, start = io.BytesIO(), '<table:table-cell office:value-type="string"><text:p>'
    plain = zipfile.ZipFile(
        io.BytesIO(ods([["", "A", "B", "C"], ["A", 0, 1, "here"], ["B", 1, 0, 2]]))
    )
    with zipfile.ZipFile(stream, "w") as changed:
        for name in plain.namelist():
            part = (
                plain.read(name)
                .decode()
                .replace(
                    f"{start}here</text:p>",
                    '<table:table-cell xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0" '
                    f"{attributes}>{shown and f'<text:p>{shown}</text:p>'}",
                )
            )
            part = part.replace(
                "<table:table-row>",
                '<table:table-row><table:table-cell table:number-columns-repeated="2"/>',
            )
            part = part.replace(
                "<table:table-row>",
                '<table:table-row table:number-rows-repeated="3"><table:table-cell/></table:table-row><table:table-row>',
                1,
            )
            changed.writestr(name, part)
    return stream.getvalue()


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


def zipped(**files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()


def each(form, items):
    return "".join(form.format(*item) for item in items)


def sndlib_xml(demands=DEMANDS):
    demand = "<demand id='d'><source>{}</source><target>{}</target><demandValue> {} </demandValue></demand>"
    return (
        '<?xml version="1.0" encoding="ISO-8859-1"?>\n<network xmlns="http://sndlib.zib.de/network">'
        "<meta><unit>MBITPERSEC</unit></meta><networkStructure><nodes>"
        + each('<node id="{1}"/>', enumerate(NODES))
        + f"</nodes></networkStructure><demands>{each(demand, demands)}</demands></network>"
    ).encode("latin-1")


def net2plan(first_id, layers):
    nodes = each('<node id="{}" name="{}"/>', enumerate(NODES, first_id))
    demands = each(
        '<demand ingressNodeId="{}" egressNodeId="{}" offeredTraffic="{}"/>',
        [(i + first_id, j + first_id, rate) for i, j, rate in RATES],
    )
    return f"<network>{nodes}{layers.format(demands)}</network>".encode()


def comma(number):
    return str(number).replace(".", ",")


FORMATS = {
    "list": delimited(LIST),
    "grid": delimited(grid()),
    "gzip": gzip.compress(delimited(LIST)),
    "xlsx list": xlsx(Notes=[["Planned in March"]], traffic=LIST),
    "xlsx grid": xlsx(traffic=[["Busy hour"], [], *with_totals("Total")]),
    "xls": xls(grid()),
    "ods": ods(LIST),
    "sndlib": (
        "?SNDlib native format; type: network; version: "
        "1.0\n# a comment\nMETA (\n unit = MBITPERSEC\n)\n"
        + "NODES (\n  Zürich ( 8.5 47.4 ) () ()\n  Genève\n  1 ( 0 0 )\n  Bern\n)\nLINKS (\n L ( 1 Bern ) 0 0 0 0 ( 40 1 )\n)\nDEMANDS (\n"
        + each("  d-1.x ( {} {} ) 2 {} UNLIMITED\n", [(a, b, rate / 2) for a, b, rate in DEMANDS])
        + ")\nADMISSIBLE_PATHS (\n  d (\n    P ( L )\n  )\n)\n"
    ).encode(),
    "sndlib-xml": sndlib_xml(),
    "totem": (
        '<TrafficMatrixFile><info><units><unit type="bandwidth" value="kbps"/></units></info><IntraTM>'
        + each(
            '<src id="{}">{}</src>',
            [
                (
                    name,
                    each(
                        '<dst id="{}">{:.0f}</dst>',
                        zip(
                            NODES, (row + 7 * (row == 0) * (np.arange(4) == i)) * 1000, strict=True
                        ),
                    ),
                )
                for i, (name, row) in enumerate(zip(NODES, FULL, strict=True))
            ],
        )
        + "</IntraTM></TrafficMatrixFile>"
    ).encode(),
    "net2plan 1": (
        "<network><physicalTopology>"
        + each('<node name="{1}"/>', enumerate(NODES))
        + "</physicalTopology><demandSet>"
        + each(
            '<demandEntry ingressNodeId="{}" egressNodeId="{}" offeredTrafficInErlangs="{}"/>',
            RATES,
        )
        + "</demandSet></network>"
    ).encode(),
    "net2plan 2": net2plan(0, '<layer id="0" demandTrafficUnitsName="Mbps">{}</layer>'),
    "net2plan 3": net2plan(
        7, '<layer name="WDM" isDefaultLayer="true"/><layer name="IP">{}</layer>'
    ),
    "gnpy": xlsx(
        Nodes=[["City", "Type"], *([name, "ROADM"] for name in NODES), ["Olten", "ILA"]],
        Links=[["Node A", "Node Z", "Distance (km)"], ["Bern", "Genève", 130]],
        Service=[[]] * 4
        + [["route id", "Source", "Destination", "System: nb of channels", "path bandwidth"]]
        + [[n, a, b, 80, round(rate / 1000, 6)] for n, (a, b, rate) in enumerate(DEMANDS)],
    ),
    "pyntm": delimited(
        [
            ["INTERFACES_TABLE"],
            ["node_object_name", "remote_node_object_name", "cost"],
            ["1", "Bern", 4],
            [],
            ["DEMANDS_TABLE"],
            ["source", "dest", "traffic", "name"],
            *([*demand, "''"] for demand in DEMANDS),
            [],
            ["RSVP_LSP_TABLE"],
            ["source", "dest", "name"],
            ["1", "Bern", "lsp"],
        ],
        "\t",
        end="\r\n",
        encoding="utf-8-sig",
    ),
}
NAMELESS = {
    "flat": delimited([FULL.ravel().tolist()], " ", "{:.7e}".format),
    "square": delimited(FULL.tolist()),
    "npy": npy(FULL),
    "npy flat float32": npy(FULL.astype(np.float32).reshape(1, 16)),
}
FORMS = {
    **{
        name: delimited(LIST, encoding=name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")
    },
    "semicolons": delimited(LIST, ";", comma),
    "semicolon grid": delimited(grid(), ";", comma),
    "sep line": b"sep=;\n" + delimited(LIST, ";"),
    "thousands": delimited(LIST, number='"{:,}"'.format),
    "german thousands": delimited(
        LIST, ";", lambda n: f"{n:,}".translate(str.maketrans(",.", ".,"))
    ),
    "french thousands": delimited(grid(), ";", lambda n: comma(f"{n:_}").replace("_", "\u202f")),
    "swiss thousands": delimited(LIST, "\t", lambda n: f"{n:_}".replace("_", "'")),
    "tabs": delimited(grid(), "\t"),
    "spaces": delimited(LIST, " "),
    "aligned": delimited(grid(), "    "),
    "padded": delimited(LIST, " , "),
    "crlf": delimited(LIST, end="\r\n"),
    "cr": delimited(grid(), end="\r"),
    "trailing delimiters": delimited(LIST, end=",,\n"),
    "title": delimited([["Traffic of the 10 Gbit/s ring", "March"], [], *LIST]),
    "title on a grid": delimited([["Forecast"], *grid(), [], ["Source: planning"]]),
    "comments": delimited([["# exported", "by a script"], *LIST[:3], ["# more"], *LIST[3:]]),
    "blank rows": delimited([row for line in LIST for row in (line, [], ["", "", ""])]),
    "blank cells": delimited(grid(zero="")),
    "dashes": delimited(grid(zero="-")),
    "no header": delimited(LIST[1:]),
    "other words": delimited([["FROM", "To Node", "Bandwidth (Mbps)"], *LIST[1:]]),
    "ends a and z": delimited([["A-End", "Z-End", "Demand"], *LIST[1:]]),
    "unknown words": delimited([["mistä", "mihin", "liikenne"], *LIST[1:]]),
    "column order": delimited([[value, "x", target, source] for source, target, value in LIST]),
    "repeated header": delimited([*LIST[:3], LIST[0], *LIST[3:]]),
    "gigabits": delimited(
        [["source", "target", "Gbit/s"], *([a, b, round(r / 1000, 6)] for a, b, r in DEMANDS)]
    ),
    "unit in each cell": delimited(
        [["source", "target", "rate"], *LIST[1:]], number=lambda n: f"{n * 1000:.0f} kbit/s"
    ),
    "split rows": delimited(
        [*LIST[:2], ["Zürich", "1", 149.76], ["Zürich", "1", 299.52], *LIST[3:]]
    ),
    "total row": delimited([*LIST, ["Total", "", 4869.8]]),
    "totals": delimited(with_totals("Total")),
    "totals in other words": delimited(with_totals("Yhteensä")),
    "grid columns reordered": delimited(grid(columns=(2, 0, 3, 1))),
    "grid names last": delimited([[*row[1:], row[0]] for row in grid()]),
    "grid with remarks": delimited(
        [[*row, "ok" if i else "Remarks"] for i, row in enumerate(grid())]
    ),
    "grid without a corner": delimited([grid()[0][1:], *grid()[1:]], " "),
    "upper triangle": delimited(grid(UPPER, zero="")),
    "lower triangle": delimited([row[: i + 1] if i else row for i, row in enumerate(grid())]),
    "upper triangle typed": delimited(
        [[row[0], *row[max(i, 1) :]] for i, row in enumerate(grid())], " "
    ),
    "case and spaces": delimited([*LIST[:4], [" GENÈVE ", "1", 20.25], ["1", "bern", 149.77]]),
}
