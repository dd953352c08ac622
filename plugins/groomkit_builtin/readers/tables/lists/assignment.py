"""Giving every column of a list a role, by its header and its cells."""

from groomkit import InputError, Source
from groomkit_builtin.readers.tables import vocabulary as words
from groomkit_builtin.readers.tables.accounts import explain_columns
from groomkit_builtin.readers.tables.captions import spans
from groomkit_builtin.readers.tables.lists.amount_columns import assign_amounts
from groomkit_builtin.readers.tables.lists.columns import Columns
from groomkit_builtin.readers.tables.lists.headers import Header
from groomkit_builtin.readers.tables.lists.pin_columns import PIN_ROLES, PLAIN_PATH
from groomkit_builtin.readers.tables.lists.roles import FOUND_ROLES, LIST_ROLES, SHARED_ROLES
from groomkit_builtin.readers.tables.numbers import is_amount, is_number
from groomkit_builtin.readers.tables.roles import IGNORE, roles_of, stated_roles
from groomkit_builtin.readers.tables.table import Cell, Table, text_of, words_of


def assign_columns(table: Table, header: Header, source: Source) -> Columns:
    stated = stated_roles(table, header.names, LIST_ROLES, header.column)
    columns = Columns(table, header, {role: [] for role in LIST_ROLES}, frozenset(stated))
    for role, own in stated.items():
        if own[1:] and role not in (*SHARED_ROLES, IGNORE):
            raise InputError(f"only one of {columns.names(own)} can be the {role}")
    columns.roles.update(stated, source=[header.source], target=[header.target])
    _find_roles(columns, source)
    assign_amounts(columns, source)
    if "id" not in stated:
        columns.roles["id"] = _id_columns(columns)[:1]
    if "parent" not in stated and not columns.roles["parent"]:
        columns.roles["parent"] = _columns_of_other_ids(columns)[:1]
    return columns


def _find_roles(columns: Columns, source: Source) -> None:
    names = columns.header.names
    wanted = {
        name: role
        for name, role in FOUND_ROLES.items()
        if name not in columns.stated and (source.keeps_services or name not in PIN_ROLES)
    }
    if not source.keeps_services and "path" not in columns.stated:
        wanted["path"] = PLAIN_PATH
    headers = [""] * len(names)
    for column in columns.free:
        if not (words.is_amount_header(names[column]) and columns.mostly(column, is_number)):
            headers[column] = names[column]
    found = roles_of(columns.table, columns.header.start, headers, wanted, stated={})
    if "wavelength" not in found and not columns.roles["wavelength"]:
        # A port's number means nothing without its card, and a shelf has slots too.
        found.pop("source_port", None)
        found.pop("target_port", None)
        if any(words.has(name, words.EQUIPMENT - {"slot"}) for name in names):
            found.pop("slots", None)
    for role, own in found.items():
        columns.roles[role] = own if role in SHARED_ROLES else own[:1]


def _id_columns(columns: Columns) -> list[int]:
    """The likeliest first: a circuit's own id comes before a database's, and an order's last."""
    ranked = []
    for column in columns.free:
        name = columns.header.names[column]
        own = set(words_of(name))
        is_named = len(own) == 1 and own <= words.CIRCUITS | words.ORDERS
        is_named = is_named and columns.mostly(column, _is_code)
        is_numbered = name == "#" or own & words.IDS or columns.is_numbering(column)
        if (is_named and columns.are_distinct(column)) or (is_numbered and not own & words.OWNERS):
            ranked.append((not own & words.CIRCUITS, "id" not in own, column))
    return [column for *_, column in sorted(ranked)]


def _is_code(cell: Cell) -> bool:
    return any(map(str.isdigit, str(cell))) and not is_amount(cell)


def _columns_of_other_ids(columns: Columns) -> list[int]:
    """Such a column may name each row's parent. Small numbers would match by chance."""
    if (own := columns.one("id")) is None:
        return []
    ids = {text for (text,) in columns.texts(own)}
    found = []
    for column in columns.free:
        if not columns.mostly(column, lambda cell: is_number(cell) and len(text_of(cell)) < 4):
            pairs = [pair for pair in columns.texts(own, column) if pair[1].strip("-")]
            if sum(other in ids and other != one for one, other in pairs) > len(pairs) / 2:
                found.append(column)
    return found


def explain(columns: Columns, source: Source) -> None:
    table = columns.table
    header = columns.header
    source.explain("header", spans(table, [n for n, _ in header.rows]) if header.rows else "none")
    carried = {"carried along": columns.others} if carries(columns, source) else {}
    explain_columns(table, header.names, columns.roles | carried, source)
    if header.is_positional:
        source.note("the columns are taken to be source, target and value")
    if others := columns.others:
        fate = "carried along" if carried else "not used"
        noun = "columns" if others[1:] else "column"
        more = " among others" if others[6:] else ""
        source.note(f"{fate}: the {noun} {columns.names(others[:6])}{more}")


def carries(columns: Columns, source: Source) -> bool:
    """Whether each service keeps the cells that have no role."""
    return source.keeps_services or bool(columns.roles["service"])
