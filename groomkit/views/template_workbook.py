"""Laying out the workbook for planners."""

import io
import shlex
from collections.abc import Mapping, Sequence
from datetime import date, datetime, time
from typing import Any

from groomkit.input_limits import MAX_SERVICES
from groomkit.views import template_forms as forms
from groomkit.views.template_forms import Column, Form

_CHOICES = "groomkit choices"
"""The reader knows the workbook by this sheet, or by the header of the sites."""
_DARK = "#1F3A5F"
_LIGHT = "#DCE4EE"
_GREY = "#6B7280"
_LAST_ROW = MAX_SERVICES
_SITES = f"={forms.SITES.name}!$A$2:$A$200"
"""Longer than any ring, since deleting rows shortens it."""
_LOOKS: dict[str | None, dict[str, object]] = {
    None: {"align": "left", "indent": 1},
    "count": {"align": "center"},
    "money": {"align": "right", "indent": 1, "num_format": "#,##0.00"},
}


def template_workbook(file_name: str, choices: Mapping[str, Sequence[str]]) -> bytes:
    """`choices` has the entries of each drop-down list, but for that of the sites."""
    import xlsxwriter

    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        book.set_properties(
            {"title": forms.TITLE, "created": datetime.combine(date.today(), time())}
        )
        _guide(book, file_name)
        lists = {"sites": _SITES, **_ranges(choices)}
        for form in (forms.SITES, forms.SERVICES, forms.PRICES):
            _mark_examples(book, _form(book, form, lists), form)
        _offer_values(_form(book, forms.SETTINGS, lists), lists)
        hidden = book.add_worksheet(_CHOICES)
        for column, (name, entries) in enumerate(choices.items()):
            for row, text in enumerate([name, *entries]):
                hidden.write_string(row, column, text)
        hidden.hide()
    return stream.getvalue()


def _letter(column: int) -> str:
    return chr(ord("A") + column)


def _ranges(choices: Mapping[str, Sequence[str]]) -> dict[str, str]:
    return {
        name: f"='{_CHOICES}'!${_letter(column)}$2:${_letter(column)}${len(entries) + 1}"
        for column, (name, entries) in enumerate(choices.items())
    }


def _guide(book: Any, file_name: str) -> None:
    sheet = book.add_worksheet("Start here")
    sheet.hide_gridlines(2)
    sheet.set_column(0, 0, 3)
    sheet.set_column(1, 1, 20)
    sheet.set_column(2, 2, 92)
    sheet.set_row(1, 32)
    title = book.add_format({"bold": True, "font_size": 22, "font_color": _DARK})
    sheet.write_string(1, 1, forms.TITLE, title)
    sheet.write_string(2, 1, forms.LEAD, book.add_format({"font_size": 12, "font_color": _GREY}))
    heading = book.add_format({"bold": True, "font_size": 13, "font_color": _DARK, "bottom": 1})
    label = book.add_format({"bold": True, "valign": "vcenter"})
    link = book.add_format({"bold": True, "valign": "vcenter", "font_color": _DARK, "underline": 1})
    plain = book.add_format({"valign": "vcenter"})
    code = book.add_format({"valign": "vcenter", "font_name": "Courier New", "font_size": 10})
    parts = [
        ("Fill in", forms.STEPS, plain),
        ("Run", forms.COMMANDS, code),
        ("Good to know", forms.HINTS, plain),
    ]
    row = 4
    for name, lines, style in parts:
        sheet.write_row(row, 1, [name, ""], heading)
        for at, (word, text) in enumerate(lines, row + 1):
            sheet.set_row(at, 21)
            if lines is forms.STEPS:
                sheet.write_url(at, 1, f"internal:{word}!A2", link, word)
            else:
                sheet.write_string(at, 1, word, label)
            sheet.write_string(at, 2, text.format(file=shlex.quote(file_name)), style)
        row += len(lines) + 2
    _for_print(sheet)


def _form(book: Any, form: Form, lists: Mapping[str, str]) -> Any:
    """The header is the first row, and nothing stands beside the table: it is read as any other."""
    sheet = book.add_worksheet(form.name)
    sheet.set_tab_color(_DARK)
    sheet.set_default_row(19)
    sheet.set_row(0, 26)
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    for index, column in enumerate(form.columns):
        look = {"valign": "vcenter", **_LOOKS[column.number]}
        colours = {"bg_color": _LIGHT, "font_color": _DARK}
        if column.is_required:
            colours = {"bg_color": _DARK, "font_color": "#FFFFFF"}
        header = {"bold": True, **look, **colours}
        sheet.write_string(0, index, column.header, book.add_format(header))
        if form is forms.SETTINGS:  # or else a spreadsheet takes --seed for a formula
            look["num_format"] = "@"
        if column is form.columns[-1]:
            look["font_color"] = _GREY
        sheet.set_column(index, index, column.width + 2, book.add_format(look))
        first = 1
        if form is forms.SETTINGS and column.header == "Value":
            first += len(form.rows)  # a cell has only one rule, and these get their own
        sheet.data_validation(first, index, _LAST_ROW, index, _rule(column, lists))
    for number, row in enumerate(form.rows, 1):
        sheet.write_row(number, 0, row)
    _for_print(sheet)
    return sheet


def _rule(column: Column, lists: Mapping[str, str]) -> dict[str, object]:
    """A list is only a help, since the readers know more spellings. But a site must be listed."""
    rule: dict[str, object] = {"input_title": column.header, "input_message": column.help}
    if column.choices == "sites":
        advice = "Add the site to the sheet Sites first, at its place in the ring."
        return rule | {"validate": "list", "source": _SITES, "error_message": advice}
    if column.choices:
        return rule | {"validate": "list", "source": lists[column.choices], "show_error": False}
    if column.number:
        kind = "integer" if column.number == "count" else "decimal"
        return rule | {"validate": kind, "criteria": ">=", "value": 0, "error_message": column.help}
    return rule | {"validate": "any"}


def _mark_examples(book: Any, sheet: Any, form: Form) -> None:
    """A row is grey for as long as it has the note."""
    last = len(form.columns) - 1
    for number in range(1, len(form.rows) + 1):
        sheet.write_string(number, last, forms.EXAMPLE)
    rule = {
        "type": "formula",
        "criteria": f'=${_letter(last)}2="{forms.EXAMPLE}"',
        "format": book.add_format({"italic": True, "font_color": _GREY}),
    }
    sheet.conditional_format(1, 0, len(form.rows), last, rule)


def _offer_values(sheet: Any, lists: Mapping[str, str]) -> None:
    for number, (name, *_) in enumerate(forms.SETTINGS.rows, 1):
        if choices := forms.CHOICES_OF_SETTINGS.get(str(name)):
            rule = {"validate": "list", "source": lists[choices], "show_error": False}
            sheet.data_validation(number, 1, number, 1, rule)
    sheet.ignore_errors({"number_stored_as_text": f"B2:B{_LAST_ROW}"})


def _for_print(sheet: Any) -> None:
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.set_footer("&L&A&R&P")
