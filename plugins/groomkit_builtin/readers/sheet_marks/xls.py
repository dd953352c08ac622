"""The marks of a workbook in Excel's old format."""

import io

from groomkit import Source
from groomkit_builtin.readers.sheet_marks import UNCALCULATED, Marks, Styles


def sheet_marks(source: Source) -> dict[str, Marks]:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=source.data, logfile=io.StringIO(), ragged_rows=True, formatting_info=True
        )
    except Exception:  # it is stricter than the library that reads the values
        source.note("the workbook is irregular, so an error cell such as #REF! may read as blank")
        return {}
    # xlwt signs its files "None". It leaves every formula as empty text, and other cells never so.
    is_stale = book.user_name.strip() in ("None", "")
    struck_fonts = {number for number, font in enumerate(book.font_list) if font.struck_out}
    styles = Styles()
    for number, style in enumerate(book.xf_list):
        code = getattr(book.format_map.get(style.format_key), "format_str", None) or ""
        styles.add(number, code, is_struck=style.font_index in struck_fonts)
    marks = {}
    for sheet in book.sheets():
        own = marks[sheet.name] = Marks()
        own.hidden_rows = [row for row, info in sheet.rowinfo_map.items() if info.hidden]
        for row, cells in enumerate(sheet.get_rows()):
            for column, cell in enumerate(cells):
                if cell.ctype == xlrd.XL_CELL_ERROR:
                    own.faults[row, column] = xlrd.error_text_from_code.get(cell.value, "#ERROR")
                elif cell.ctype == xlrd.XL_CELL_TEXT and is_stale and not cell.value:
                    own.faults[row, column] = UNCALCULATED
                elif cell.xf_index in styles.formats:
                    own.formats[row, column] = styles.formats[cell.xf_index]
                if struck_fonts and cell.value != "":
                    runs = sheet.rich_text_runlist_map.get((row, column), ())
                    if cell.xf_index in styles.struck or struck_fonts & {f for _, f in runs}:
                        own.strike(row)
    return marks
