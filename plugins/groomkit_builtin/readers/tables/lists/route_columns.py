"""The columns of a list that say where a row may run: Via, Second Z-end and Diverse."""

import re
from collections import Counter
from collections.abc import Iterable

from groomkit import InputError, Service, Source, listed, name_key
from groomkit_builtin.readers.tables.lists.columns import Columns
from groomkit_builtin.readers.tables.lists.headers import SECOND_HOME
from groomkit_builtin.readers.tables.roles import Role
from groomkit_builtin.readers.tables.table import plain
from groomkit_builtin.readers.tables.vocabulary import is_no_site

ROUTE_ROLES = {
    "second_target": Role(SECOND_HOME),
    "via": Role(r"(routed? )?via( (hub|site|node)s?)?"),
    "diverse": Role(
        r"(route |path )?divers(e|ity)( (group|pair|set)( (id|name|no))?| id| from| to| with)?"
    ),
}
_ONE_NAME = "give the services that must share no span one name there, such as 'Uplinks of Harbour'"
_is_blank = re.compile(r"|n a|any|auto").fullmatch
_is_no = re.compile(r"|n a|none|no?|false|0|nein|non|not required|not diverse").fullmatch
_is_yes = re.compile(r"y(es)?|true|ja|oui|si|required|divers(e|ity)|full(y diverse)?").fullmatch


def second_home(text: str, source: Source) -> str | None:
    if plain(text) in ("", "n a", "none", "no") and not text.startswith("?"):
        return None
    if is_no_site(source.site(text)) and name_key(text) not in map(name_key, source.nodes or ()):
        raise InputError(
            f"the second Z-end {text!r:.40} is no site; name one, or leave it blank for a "
            "service with one home"
        )
    return text


def via_in(text: str, source: Source) -> str | None:
    """The cell, with its hubs named as `--same-site` has them."""
    if _is_blank(plain(text)):
        return None
    if (site := source.site(text)) != text:
        return site
    names = Service("", "", "", via=text).via_names
    sites = tuple(map(source.site, names))
    return text if sites == names else ", ".join(sites)


def diverse_group(text: str) -> str | None:
    if _is_yes(plain(text)) or text in ("✓", "✔"):
        raise InputError(f"{text!r:.40} in the column 'Diverse' names no group; {_ONE_NAME}")
    return None if _is_no(plain(text)) else text


def warn_of_lone_groups(services: Iterable[Service], source: Source) -> None:
    """A slip in a group's name would leave its services free to share a span."""
    rows = [row for row in services if row.diverse]
    counts = Counter[str]()
    for row in rows:
        counts[name_key(str(row.diverse))] += row.quantity * len(row.sites[1:])
    if lone := [repr(row.diverse) for row in rows if counts[name_key(str(row.diverse))] == 1]:
        source.warn(
            f"only one service of this list is in the diverse group {listed(lone[:6])}; those "
            "that must share no span need the same name"
        )


def refuse_other_meanings(columns: Columns, source: Source) -> None:
    """Inventories have columns of these names for other things. The user's word settles it."""
    if columns.roles["via"] and "via" not in columns.stated:
        _refuse_other_via(columns, source)
    if columns.roles["diverse"] and "diverse" not in columns.stated:
        _refuse_other_diverse(columns)


def _refuse_other_via(columns: Columns, source: Source) -> None:
    def key(name: str) -> str:
        return name_key(source.site(name))

    own = columns.roles["via"]
    ends = [columns.header.source, columns.header.target, *columns.roles["second_target"]]
    rows = columns.texts(*own, *ends)
    sites = {key(name) for _, *names in rows for name in names}
    sites.update(map(name_key, source.nodes or ()))
    hubs = {}
    for text, *names in rows:
        if _is_blank(plain(text)) or key(text) in sites:
            hubs[text] = {key(text)}
            continue
        hubs[text] = set(map(key, Service("", "", "", via=text).via_names))
        if len(hubs[text]) > 2 or hubs[text] >= set(map(key, names)):
            raise InputError(
                f"the column {columns.names(own)} names the one or two hubs at which a service "
                f"changes wavelength, but {text!r:.50} seems to list the sites that it passes; "
                f"give {columns.options(own, 'ignore')}"
            )
    named = [text for text in hubs if hubs[text] and not _is_blank(plain(text))]
    are_pairs = columns.header.source == columns.header.target
    if named and not are_pairs and all(sites.isdisjoint(hubs[text]) for text in named):
        body = columns.table.after(columns.header.start)
        first = next(number for number, cells in body if columns.text(cells, "via") == named[0])
        raise InputError(
            f"{columns.table.place(first)}: the column {columns.names(own)} names hubs, but "
            f"{named[0]!r:.40} is no site of this list; if it is a hub, list it in --nodes; if the "
            f"column holds something else, give {columns.options(own, 'ignore')}"
        )


def _refuse_other_diverse(columns: Columns) -> None:
    own = columns.roles["diverse"]
    advice = f"{_ONE_NAME}, or give {columns.options(own, 'ignore')}"
    texts = [text for (text,) in columns.texts(*own)]
    groups = [text for text in texts if not _is_no(plain(text))]
    answers = [text for text in groups if _is_yes(plain(text))]
    if groups in (["x"], ["X"]) or (groups == ["1"] and "0" in texts):
        answers = groups
    answers += [text for text in texts if text in ("✓", "✔")]
    if answers:
        raise InputError(
            f"{answers[0]!r:.40} in the column {columns.names(own)} names no group; {advice}"
        )
    if not columns.roles["id"]:
        return
    group_of = {
        name_key(id): name_key(text) for id, text in columns.texts(*columns.roles["id"], *own)
    }
    for text in groups:
        if group_of.get(name_key(text), name_key(text)) != name_key(text):
            raise InputError(
                f"{text!r:.40} in the column {columns.names(own)} is the id of a row that is not "
                f"in that group; {advice}"
            )
