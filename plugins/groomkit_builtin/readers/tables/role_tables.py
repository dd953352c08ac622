"""A table whose columns have roles, and the account of what became of each of its cells."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise

import attrs

from groomkit import InputError, Source, at_place, listed, name_key, spelt_option
from groomkit_builtin.readers.tables.captions import spans
from groomkit_builtin.readers.tables.currencies import split_currency
from groomkit_builtin.readers.tables.item_words import is_alternative, is_group, plain
from groomkit_builtin.readers.tables.numbers import is_none, is_number
from groomkit_builtin.readers.tables.role_headers import Layout, Roles
from groomkit_builtin.readers.tables.roles import IGNORE, stated_roles
from groomkit_builtin.readers.tables.selection import BLANK
from groomkit_builtin.readers.tables.statuses import without_ended
from groomkit_builtin.readers.tables.table import (
    Cell,
    Row,
    Table,
    cell_at,
    column_option,
    filled,
    row_text,
    text_of,
    where_option,
)
from groomkit_builtin.readers.tables.vocabulary import is_total

SECTION = "section"
"""A filter may name the headings between the rows as if they were a column."""
_OWN_HEADERS = (("item", "kind", "price", "orderable"), ("card", "line", "price", "period"))
ERROR = re.compile(r"#(N/A|NV|[A-ZÄÖÜ¡¿/0_]+[!?]|ERROR)|Err:\d+|\(a formula never calculated\)")
_TERM = re.compile(
    r"(valid\w*|payment|delivery|currency|date|contact|incoterms?|terms|notes?|warranty|gultig\w*"
    r"|zahlung\w*|liefer\w*|wahrung|datum|paiement|livraison|devise|pago|entrega|moneda|fecha)\b"
)
_FOOTER = re.compile(
    r"(\w+ ){0,3}((sub ?)?total|\w*summe|gesamt\w*|(end|netto|brutto)betrag)"
    r"|((grand|sub|sous|net) ?)?(total|summe|gesamt\w*|montant|importe) .*"
    r"|(\w+ ){0,3}(vat|tax|gst|mw ?st|ust|mehrwertsteuer|tva|iva)( \w+){0,3}|base imponible"
    r"|shipping.*|freight.*|versand\w*|fracht\w*|frais de port|portes"
)
DISCOUNT = (
    r"discount\w*|disc|rebate|\w*rabatt\w*|\w*nachlass|skonto|remises?|rabais|descuentos?|dto"
    r"|less|abzgl|abzuglich|reduction"
)


@attrs.frozen(eq=False)
class Record:
    """A row of a table's body."""

    owner: "RoleTable"
    number: int
    cells: Sequence[Cell]
    section: str = ""
    """The last heading above it, such as "Option B", that is no `group`."""
    group: str = ""
    """The last heading that only sorts items, such as "Optics"."""

    def cell(self, role: str) -> Cell:
        """Blank if the table has no such column, or the cell has only a dash."""
        cell = cell_at(self.cells, self.owner.column(role))
        return "" if is_none(cell) else cell

    def text(self, role: str) -> str:
        return self.text_in(self.owner.column(role)) if self.cell(role) != "" else ""

    def text_in(self, column: int | None) -> str:
        return " ".join(text_of(cell_at(self.cells, column)).split())

    @property
    def place(self) -> str:
        return self.owner.table.place_in_file(self.number)


@attrs.frozen(eq=False)
class RoleTable:
    table: Table
    start: int
    """The number of the header's last row."""
    headers: tuple[str, ...]
    roles: Roles
    stated: Roles
    """The roles that the user gave."""
    records: list[Record] = attrs.Factory(list)
    asides: list[Row] = attrs.Factory(list)
    """The titles, headings, remarks and totals, which may say how to read the prices."""

    @classmethod
    def find(
        cls, table: Table, layout: Layout, is_entry: Callable[[Record], object]
    ) -> "RoleTable | None":
        """Under the first header. A row that `is_entry` is never taken for a remark or a total."""
        return next(cls.candidates(table, layout, is_entry), None)

    @classmethod
    def candidates(
        cls, sheet: Table, layout: Layout, is_entry: Callable[[Record], object]
    ) -> Iterator["RoleTable"]:
        """The table under each row that may be its header. A "status" leaves out ended rows."""
        for start, headers, roles in layout.headers_in(sheet):
            table = sheet
            for column in roles.get("status", ()):
                table = without_ended(table, start, column, headers[column])
            own = cls(table, start, headers, roles, stated_roles(table, headers, layout.roles))
            own._sort_rows(is_entry)
            yield own

    @classmethod
    def all_in(
        cls,
        sheets: Iterable[Table],
        layout: Layout,
        is_entry: Callable[[Record], object],
        source: Source,
    ) -> list["RoleTable"]:
        """Every such table of a file."""
        found: list[RoleTable] = []
        for sheet in sheets:
            parts = layout.parts_of(sheet)
            found += filter(None, (cls.find(part, layout, is_entry) for part in parts))
            if found and sheet.delimiter is not None:
                break  # the others are the same text with other delimiters
        for own in found:
            own.keep_chosen_sections(source)
        return found

    def _sort_rows(self, is_entry: Callable[[Record], object]) -> None:
        section = group = ""
        above = [row_text(cells) for _, cells in self.table.before(self.start + 1)]
        is_joined = above[-1] != row_text(self.headers)
        header_rows = above[-2:] if is_joined else above[-1:]
        for (number, cells), (_, below) in pairwise([*self.table.rows(), (0, ())]):
            record = Record(self, number, cells, section, group)
            text = row_text(cells)
            if text in header_rows or not text.strip("-=:+ "):
                continue
            is_body = number > self.start
            is_caption = row_text(below) == header_rows[0] and not filled(cells)[1:]
            is_kept = is_body and not is_caption and is_entry(record)
            reason = None if is_kept else _why_aside(cells)
            if is_body and reason is None:
                self.records.append(record)
                continue
            self.asides.append((number, cells))
            if is_body and reason:
                self.table.left_out[number] = reason
            if reason == "as headings" and is_group(text):
                group = text
            elif reason == "as headings":
                section = text
                group = ""

    def keep_chosen_sections(self, source: Source) -> None:
        choices = source.choices("where", self.table.kind)
        choices = [own for own in choices if name_key(own.name) == SECTION]
        if SECTION in map(name_key, self.headers) or not any(r.section for r in self.records):
            return
        source.headers.append(SECTION)
        wanted = {name_key(own.value) for own in choices if not own.is_negated}
        barred = {name_key(own.value) for own in choices if own.is_negated}
        for record in list(self.records):
            key = name_key(record.section)
            for own in choices:
                if name_key(own.value) == key:
                    source.use(own.option, own.text)
            if key in barred or (wanted and key not in wanted):
                self.leave_out(record, "by --where, for its section")

    def leave_out(self, record: Record, reason: str) -> None:
        self.records.remove(record)
        self.table.left_out[record.number] = reason

    def column(self, role: str) -> int | None:
        return next(iter(self.roles.get(role, ())), None)

    def header(self, role: str) -> str:
        return text_of(cell_at(self.headers, self.column(role)))

    def texts(self, column: int | None) -> list[str]:
        """The filled cells of a column."""
        return [text for own in self.records if not is_none(text := own.text_in(column))]

    @property
    def is_own(self) -> bool:
        """Whether it has the columns that a report writes, which leave nothing to infer."""
        return any(set(own) <= set(map(name_key, self.headers)) for own in _OWN_HEADERS)

    @property
    def free_columns(self) -> list[int]:
        used = {column for own in self.roles.values() for column in own}
        return [column for column in range(len(self.headers)) if column not in used]

    @property
    def place(self) -> str:
        return self.table.place_in_file(self.start)

    def option(self, column: int, role: str) -> str:
        """The option that gives a column that role, by number if its header is not its own."""
        header = self.headers[column]
        if not header or list(map(name_key, self.headers)).count(name_key(header)) > 1:
            header = f"{self.table.kind}:{column + 1}"
        elif role == IGNORE:  # another table may need its column of that name
            header = f"{self.table.kind}:{header}"
        return column_option(header, role)

    def require_shape(self, may_repeat: Sequence[str] = ()) -> None:
        """Refuse two columns of one role, an error cell, and a row wider than the header."""
        for role, columns in self.roles.items():
            if len(columns) > 1 and role not in may_repeat:
                options = " or ".join(self.option(column, role) for column in columns)
                raise InputError(
                    f"{self.place}: two columns give the {role.replace('_', ' ')}; "
                    f"choose with {options}"
                )
        used = sorted({column for own in self.roles.values() for column in own})
        for record in self.records:
            for column in used:
                if ERROR.fullmatch(text := record.text_in(column)):
                    raise InputError(f"{record.place}: {self.headers[column]!r} holds {text}")
            if filled(record.cells[len(self.headers) :]):
                raise InputError(
                    f"{record.place}: more cells than the header has; a number or a "
                    "list with a comma or a semicolon needs quotes"
                )

    def account(self, source: Source, what: str) -> None:
        """Call this once the rows are read. `what` is such as "a price list"."""
        explain_table(self.table, what, source)
        source.explain("header", spans(self.table, [self.start]))
        explain_columns(self.table, self.headers, self.roles, source)
        if titles := [number for number, _ in self.asides if number < self.start]:
            source.explain("passed over", f"{spans(self.table, titles)}, as text")
        account_for_rows(self.table, source)


def is_comment(text: str) -> bool:
    """Whether a row that starts with it is commented out. "#1" numbers a row."""
    return bool(re.match(r"#(?!\d)|```", text)) and not ERROR.fullmatch(text)


def _why_aside(cells: Sequence[Cell]) -> str | None:
    """Why a row is no part of the body, if it is not."""
    texts = [text_of(cells[column]) for column in filled(cells)]
    rests = [text_of(split_currency(text)[0]).strip(" %()-") for text in texts]
    labels = [plain(rest) for rest in rests if rest and not is_number(rest)]
    if is_comment(texts[0]):
        return "as remarks"
    if any(map(is_total, texts[:2])) or (len(labels) == 1 and _FOOTER.fullmatch(labels[0])):
        return "as totals"
    if labels and len(labels) < 3 and re.search(rf"\b({DISCOUNT})\b", labels[0]):
        return "as remarks"
    if len(texts) == 2 and _TERM.match(plain(texts[0])):
        return "as remarks"
    if len(texts) == 1:
        is_sentence = len(texts[0].split()) > 5 or texts[0].endswith(".")
        return "as remarks" if is_sentence else "as headings"
    if not texts[0].endswith(":"):
        return None
    is_site = re.match(r"(?i)site|node|location|standort|sitio", texts[0])
    return "as headings" if is_site or is_alternative(texts[0]) else "as remarks"


def is_chosen(option: str, source: Source) -> bool:
    """Whether --sheet, or --where for a section, has settled which tables count."""
    if option == "sheet":
        return any(own == "sheet" for own, _ in source.used)
    return any(re.match(rf"(?i)(\w+:)?{SECTION} *=", text) for _, text in source.used)


def sheet_options(names: Sequence[str], beside: Sequence[str] = ()) -> str:
    """The sheets `beside` are wanted with any of the others."""

    def options(chosen: Sequence[str]) -> str:
        return " ".join(spelt_option("sheet", own) for own in dict.fromkeys([*chosen, *beside]))

    each = " or ".join(options([name]) for name in names)
    return f"choose with {each}; to read them together, give {options(names)}"


def value_options(header: str, values: Iterable[str]) -> str:
    return " or ".join(where_option(header, value) for value in list(values)[:6])


def explain_table(table: Table, what: str, source: Source) -> None:
    sheet = f", sheet {table.sheet!r}" if table.sheet else ""
    source.explain("table", f"{sheet}, from {table.place(table.head[0][0])}: {what}")


def explain_columns(table: Table, headers: Sequence[str], roles: Roles, source: Source) -> None:
    def named(columns: Sequence[int]) -> str:
        names = [f"{table.column_name(c)} {headers[c]!r}".removesuffix(" ''") for c in columns]
        return f"{'columns' if names[1:] else 'column'} {listed(names)}"

    source.headers.extend(filter(None, headers))
    for role, columns in roles.items():
        if columns:
            source.explain(role.replace("_", " "), named(columns))
    used = {column for columns in roles.values() for column in columns}
    if others := [column for column in filled(headers) if column not in used]:
        source.explain("passed over", named(others))


def account_for_rows(table: Table, source: Source) -> None:
    """Tell which rows were left out and which choices acted. Refuse rows that are struck out."""
    where = f"on sheet {table.sheet!r}, " if table.sheet else ""
    by_reason = defaultdict[str, list[int]](list)
    for number, reason in sorted(table.left_out.items()):
        by_reason[reason].append(number)
    for reason, numbers in by_reason.items():
        source.explain("left out", f"{spans(table, numbers)}, {reason}")
        tell = source.warn if BLANK in reason else source.note
        tell(f"{where}{spans(table, numbers)} {'are' if numbers[1:] else 'is'} left out, {reason}")
    for choice in table.choices:
        if choice in table.acted and choice.option in ("column", "where"):
            source.use(choice.option, choice.text)
    if hidden := _marked(table, "hidden"):
        source.warn(
            f"{where}hidden rows count too: {spans(table, hidden)}; "
            f"{where_option('hidden', 'no')} leaves them out"
        )
    if struck := _marked(table, "struck"):
        with at_place(table.place_in_file(struck[0])):
            raise InputError(
                f"the row is struck through; to leave such rows out, give "
                f"{where_option('struck', 'no')}; to count them, give "
                f"{where_option('struck', 'no')} {where_option('struck', 'yes')}"
            )


def _marked(table: Table, mark: str) -> list[int]:
    """The rows with that mark that count, unless a filter has settled it."""
    marked = table.marked.get(mark)
    if not marked or table.is_filtered_by(mark):
        return []
    numbers = [number for number, cells in table.rows() if number in marked and filled(cells)[1:]]
    return [number for number in numbers if number not in table.left_out]
