"""What a list says that may change the answer, and that only the user can settle."""

import re
from collections.abc import Sequence

from groomkit import InputError, Service, Source, at_place, counted, listed, name_key
from groomkit_builtin.readers.tables import vocabulary as words
from groomkit_builtin.readers.tables.accounts import value_options
from groomkit_builtin.readers.tables.lists.columns import Columns
from groomkit_builtin.readers.tables.lists.entries import Entry
from groomkit_builtin.readers.tables.lists.roles import (
    is_protection,
    names_ring,
    spells_protection,
    takes_away,
)
from groomkit_builtin.readers.tables.numbers import is_none
from groomkit_builtin.readers.tables.selection import SECTION
from groomkit_builtin.readers.tables.statuses import counts, heads_ended_rows
from groomkit_builtin.readers.tables.table import (
    Cell,
    Row,
    cell_at,
    filled,
    plain,
    row_text,
    text_of,
    where_option,
    words_of,
)

_SWITCH = re.compile(
    r"(is )?(active?|aktiv|actif|a[ct]?tivo|enabled|(in|ex)cluded?|in (scope|use)"
    r"|approved|confirmed|valid|live|won|optional)"
)
_NO_END = re.compile(r"(?i).*(9999|2999|2099).*|n/?a|none|null|never|open|ongoing")


def refuse_several_rings(columns: Columns) -> None:
    """A column such as Network or Region names rings if its parts share no site."""
    header = columns.header
    loose = [c for c in columns.free if words.has(header.names[c], words.NETWORKS)]
    for column in [*columns.roles["ring"], *(loose if "ring" not in columns.stated else ())]:
        name = header.name(column)
        sites: dict[str, set[str]] = {}
        rings: dict[str, str] = {}
        for ring, *ends in columns.texts(column, header.source, header.target):
            if not is_none(ring) and all(ends):
                spelling = rings.setdefault(name_key(ring), ring)
                sites.setdefault(spelling, set()).update(map(name_key, ends))
        are_apart = sum(map(len, sites.values())) == len(set().union(*sites.values()))
        is_settled = columns.table.is_filtered_by(name)
        if len(sites) > 1 and (are_apart or column not in loose) and not is_settled:
            raise InputError(
                f"the column {name!r} names several rings, and a plan is for one; give "
                f"{value_options(name, sites)}; if they are one "
                f"ring, give {columns.options([column], 'ignore')}"
            )


def refuse_headings(columns: Columns, remarks: Sequence[Row]) -> None:
    """A heading such as "Ring North" or "Cancelled" says of its rows what a column might."""
    table = columns.table
    headings = {n: row_text(cells) for n, cells in remarks if len(filled(cells)) == 1}
    doubtful = [text for text in headings.values() if names_ring(text) or heads_ended_rows(text)]
    if not doubtful or table.is_filtered_by(SECTION):
        return
    sections: dict[str, None] = {}
    heading = ""
    for number, cells in table.rows():
        heading = headings.get(number, heading)
        if number > columns.header.start and number not in headings and filled(cells)[1:]:
            sections[heading] = None
    together = "to count all, give " + " ".join(where_option(SECTION, own) for own in sections)
    if ended := list(filter(heads_ended_rows, sections)):
        options = " ".join(where_option(f"{SECTION}!", own) for own in ended)
        raise InputError(
            f"the rows under {ended[0]!r} may not count; to leave them out, give {options}; "
            + together
        )
    if len(rings := list(filter(names_ring, sections))) > 1:
        raise InputError(
            f"the headings {listed(map(repr, rings))} name several rings, and a plan is for one; "
            f"choose with {value_options(SECTION, rings)}; {together}"
        )


def refuse_switches(columns: Columns) -> None:
    """A column such as "Active" or "Cancelled" may say of each row whether it counts."""
    for column in columns.others:
        name = columns.header.name(column)
        is_ending = counts(name) is False or takes_away(name)
        is_ending = is_ending or name == "+/-"
        if not (is_ending or _SWITCH.fullmatch(plain(name))):
            continue
        texts = [text for (text,) in columns.texts(column)]
        is_settled = columns.table.is_filtered_by(name)
        if 1 < len(texts) < 4 and max(map(len, texts)) < 7 and not is_settled:
            options = value_options(name, texts)
            raise InputError(
                f"the column {name!r} may say which rows count; give {options}, or to count all, "
                + columns.options([column], "ignore")
            )


def refuse_unknown_protection(columns: Columns, entries: Sequence[Entry]) -> None:
    for column in columns.roles["protection"]:
        name = columns.header.name(column)
        texts = {text_of(cell_at(own.cells, column)): own for own in reversed(entries)}
        unknown = {text: own.number for text, own in texts.items() if not is_protection(text)}
        for text in sorted(unknown, key=unknown.__getitem__):
            try:
                with at_place(columns.table.place(unknown[text])):
                    Service("", "", "", protection=text).require_known_protection()
            except InputError as error:
                options = " ".join(where_option(f"{name}!", own) for own in sorted(unknown)[:8])
                raise InputError(
                    f"{error}; {options} leaves such rows out, and with "
                    f"{columns.options([column], 'ignore')} all are protected"
                ) from None


def agreed_protection(columns: Columns, cells: Sequence[Cell]) -> str | None:
    """From columns such as "Protected" and "Protection type". Yes under "Unprotected" is no."""
    own = columns.roles["protection"]
    texts = []
    for column in own:
        text = text_of(cell_at(cells, column))
        is_answer = is_protection(text) and not (is_none(text) or spells_protection(text))
        if is_answer and "unprotected" in words_of(columns.header.names[column]):
            texts.append("none" if Service("", "", "", protection=text).is_protected else "1+1")
        elif not is_none(text):
            texts.append(text)
    known = filter(is_protection, texts)
    if len({Service("", "", "", protection=text).is_protected for text in known}) > 1:
        options = " or ".join(columns.options([column], "protection") for column in own)
        raise InputError(f"{columns.names(own)} disagree; give {options}")
    return texts[0] if texts else columns.text(cells, "protection") or None


def warn_of_blanks(
    columns: Columns, entries: Sequence[Entry], blank_count: int, source: Source
) -> None:
    """`blank_count` is what a blank quantity stands for."""
    roles = columns.roles
    meanings = {column: ("value", "no traffic") for column in columns.values if blank_count}
    for column in [*roles["quantity"], *(meanings if roles["service"] else ())]:
        meanings[column] = "quantity", counted(blank_count, "service")
    if source.keeps_services and len(roles["protection"]) == 1:
        meanings[roles["protection"][0]] = "protection", "protected"
    for column, (role, meaning) in meanings.items():
        name = columns.header.name(column)
        blank = [own for own in entries if not text_of(cell_at(own.cells, column))]
        has_default = role != "value"
        is_settled = columns.table.is_filtered_by(name) or (has_default and role in columns.stated)
        if 0 < len(blank) < len(entries) and not is_settled:
            advice = f"{where_option(f'{name}!', '')} leaves such rows out"
            if has_default:
                advice = f"{columns.options([column], role)} says that this is meant, and {advice}"
            source.warn(
                f"{name!r} is blank for {named(columns, blank)}, which is taken as {meaning}; "
                + advice
            )


def warn_of_cease_dates(columns: Columns, entries: Sequence[Entry], source: Source) -> None:
    """Today's date never decides, so that a list gives the same plan on any day."""
    for column in columns.roles["cease"]:
        name = columns.header.name(column)
        texts = {entry: text_of(cell_at(entry.cells, column)) for entry in entries}
        lasting = {text for text in set(texts.values()) if is_none(text) or _NO_END.fullmatch(text)}
        ending = [entry for entry, text in texts.items() if text not in lasting]
        if ending and not columns.table.is_filtered_by(name):
            options = [where_option(name, text) for text in sorted(lasting)]
            options = options or [where_option(f"{name}!", min(texts.values()))]
            source.warn(
                f"{name!r} is filled for {named(columns, ending)}, and such rows count all the "
                f"same; {' '.join(options)} leaves them out, and "
                f"{columns.options([column], 'ignore')} says that this is meant"
            )


def note_both_ways(columns: Columns, entries: Sequence[Entry], source: Source) -> None:
    if not columns.roles["id"] or source.settings.add_directions:
        return
    ways: dict[tuple[str | None, ...], Entry] = {}
    for entry in (entry for entry in entries if entry.kind is None and float(entry.amount)):
        first, second = map(name_key, entry.ends[:2])
        ways[entry.matrix, first, second] = entry
        back = ways.get((entry.matrix, second, first), entry)
        if columns.text(back.cells, "id") != columns.text(entry.cells, "id"):
            source.note(
                f"{named(columns, [back, entry])} are taken as the two directions of one duplex "
                "circuit; if each is a circuit of its own, give --add-directions"
            )
            return


def named(columns: Columns, entries: Sequence[Entry]) -> str:
    """The first few rows, by their ids or else by their places."""
    names = [columns.text(own.cells, "id") or columns.table.place(own.number) for own in entries]
    names = list(dict.fromkeys(names))
    return listed([*names[:6], f"{len(names) - 6:,} more"] if names[6:] else names)
