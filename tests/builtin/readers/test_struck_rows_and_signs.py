"""Struck-through rows, currencies and percentages are seen in every workbook format."""

import io
import struct
from zipfile import ZipFile

import pytest
import xlsxwriter
import xlwt
from odf import opendocument, style, table, text

from groomkit import Source
from groomkit_builtin.readers.sheet_marks import format_sign, ods, xls, xlsb, xlsx

# Each workbook has a plain row, a struck cell, a struck word, and a struck cell that is empty.
STRUCK = [1, 2]


def signs(marks):
    return [format_sign(code) for code in marks.formats.values()]


@pytest.mark.parametrize("is_inline", [False, True])
def test_xlsx(tmp_path, is_inline):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx", {"constant_memory": is_inline}) as book:
        sheet = book.add_worksheet("S")
        struck = book.add_format({"font_strikeout": True})
        sheet.write(0, 0, "strike")
        sheet.write(0, 1, 5, book.add_format({"num_format": "#,##0.00\\ [$€-407]"}))
        sheet.write(0, 2, 0.4, book.add_format({"num_format": 9}))
        sheet.write_row(1, 0, ["old", 1], struck)
        sheet.write_rich_string(2, 0, "new ", struck, "old")
        sheet.write_blank(3, 0, None, struck)
        sheet.write(3, 1, "kept")
        sheet.set_row(4, None, struck)
        sheet.write(4, 0, 7)
    marks = xlsx.sheet_marks(ZipFile(tmp_path / "a.xlsx"))["S"]
    assert (marks.struck_rows, signs(marks), marks.faults) == ([*STRUCK, 4], ["€", "%"], {})


def test_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("S")
    struck = xlwt.easyxf("font: struck_out on")
    sheet.write(0, 0, 5, xlwt.easyxf(num_format_str="#,##0.00\\ [$€-407]"))
    sheet.write(0, 1, 0.4, xlwt.easyxf(num_format_str="0%"))
    sheet.write(1, 0, "old", struck)
    sheet.write_rich_text(2, 0, ["new ", ("old", struck.font)])
    sheet.write(3, 0, None, struck)
    book.save(data := io.BytesIO())
    marks = xls.sheet_marks(Source("a.xls", data.getvalue()))["S"]
    assert (marks.struck_rows, signs(marks)) == (STRUCK, ["€", "%"])


def test_ods(tmp_path):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, family in [("gone", "table-cell"), ("word", "text")]:
        own = style.Style(name=name, family=family)
        own.addElement(style.TextProperties(textlinethroughstyle="solid"))
        book.styles.addElement(own)
    book.automaticstyles.addElement(
        style.Style(name="heir", family="table-cell", parentstylename="gone")
    )
    rich = text.P(text="new ")
    rich.addElement(text.Span(stylename="word", text="old"))
    rows = [
        [
            (text.P(text="5,00 €"), {"valuetype": "currency", "currency": "EUR", "value": 5}),
            (text.P(text="40%"), {"valuetype": "percentage", "value": 0.4}),
            (text.P(text="CHF 4'200"), {"valuetype": "float", "value": 4200}),
        ],
        [(text.P(text="old"), {"stylename": "heir"})],
        [(rich, {})],
        [(text.P(), {"stylename": "gone"})],
    ]
    book.spreadsheet.addElement(sheet := table.Table(name="S"))
    for cells in rows:
        sheet.addElement(row := table.TableRow())
        for line, attributes in cells:
            row.addElement(cell := table.TableCell(**attributes))
            cell.addElement(line)
    book.save(tmp_path / "a.ods")
    marks = ods.sheet_marks(ZipFile(tmp_path / "a.ods"))["S"]
    assert (marks.struck_rows, signs(marks)) == (STRUCK, ["EUR", "%", "CHF"])


def records(*pairs):
    kinds = [bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) for kind, _ in pairs]
    return b"".join(
        k + bytes([len(body)]) + body for k, (_, body) in zip(kinds, pairs, strict=True)
    )


def wide(name):
    return struct.pack("<I", len(name)) + name.encode("utf-16-le")


def test_xlsb():
    fonts = [(xlsb.FONT, struct.pack("<HH", 220, flags)) for flags in (0, 8)]
    styles = [(xlsb.STYLE, struct.pack("<3H", 0, *own)) for own in [(0, 0), (0, 1), (164, 0)]]
    cells = [(2, 2), (2, 1), (xlsb.TEXT_CELL, 0), (xlsb.BLANK_CELL, 1)]
    parts = {
        "_rels/workbook.bin.rels": '<a><b Id="r" Target="s.bin"/></a>',
        "workbook.bin": records((xlsb.SHEET, bytes(8) + wide("r") + wide("S"))),
        "styles.bin": records(
            (xlsb.FORMAT, struct.pack("<H", 164) + wide("[$¥-411]0")),
            *fonts,
            styles[1],  # a named style, which cells do not count
            (xlsb.CELL_STYLES, b""),
            *styles,
        ),
        "sharedStrings.bin": records(
            (xlsb.SHARED_TEXT, b"\1" + wide("new old") + struct.pack("<IHH", 1, 4, 1))
        ),
        "s.bin": b"".join(
            records((xlsb.ROW, struct.pack("<I", row)), (kind, struct.pack("<3I", 0, own, 0)))
            for row, (kind, own) in enumerate(cells)
        ),
    }
    with ZipFile(io.BytesIO(), "w") as archive:
        for name, data in parts.items():
            archive.writestr(f"xl/{name}", data)
        marks = xlsb.sheet_marks(archive)["S"]
    assert (marks.struck_rows, signs(marks)) == (STRUCK, ["¥"])


@pytest.mark.parametrize(
    ("code", "sign"),
    [
        ('_("$"* #,##0.00_);_("$"* \\(#,##0.00\\)', "$"),
        ("_-* #,##0.00\\ _€_-", None),
        ("[Red]£#,##0", "£"),
        ("[$CHF] #,##0", "CHF"),
        ('0.0 "k€"', "k€"),
        ("[$-409]d-mmm-yy", None),
        ("General", None),
        ('0" %"', None),
    ],
)
def test_the_sign_of_a_format(code, sign):
    assert format_sign(code) == sign
