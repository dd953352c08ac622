"""Error cells in Excel's old format."""

import io

from groomkit import Source
from groomkit_builtin.readers.faults import Faults


def faulty_cells(source: Source) -> dict[str, Faults]:
    import xlrd

    try:
        book = xlrd.open_workbook(
            file_contents=source.data, logfile=io.StringIO(), ragged_rows=True
        )
    except Exception:  # it is stricter than the library that reads the values
        source.note("the workbook is irregular, so an error cell such as #REF! may read as blank")
        return {}
    return {
        sheet.name: {
            (row, column): xlrd.error_text_from_code.get(cell.value, "#ERROR")
            for row, cells in enumerate(sheet.get_rows())
            for column, cell in enumerate(cells)
            if cell.ctype == xlrd.XL_CELL_ERROR
        }
        for sheet in book.sheets()
    }
