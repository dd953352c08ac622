"""The status of a row: what has ended, or will never be, is left out."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from groomkit import InputError, listed
from groomkit_builtin.readers.tables.numbers import is_none
from groomkit_builtin.readers.tables.roles import Role, texts_below
from groomkit_builtin.readers.tables.table import (
    Row,
    Table,
    cell_at,
    filled,
    plain,
    text_of,
)
from groomkit_builtin.readers.tables.vocabulary import REMARKS, has

_ENDED = re.compile(
    r"ceased|cancell?ed|terminated|disconnected|decom(m|missioned)?|deprovisioned|removed|deleted"
    r"|retired|withdrawn|rejected|lost|expired|ended|dismantled|(de|un)installed|recovered|void"
    r"|gekundigt|storniert|abgebaut|entfernt|abgeschaltet|geloscht|beendet"
    r"|resiliee?|annulee?|supprimee?|deposee?|(dad[oa] de )?baja|(cancel|anul|retir)ad[oa]"
    r"|(cess|annull)at[oa]|dismess[oa]|opgezegd|geannuleerd|beeindigd"
)
PLANNED = re.compile(
    r"planned|proposed|forecast|future|geplant|gepland|prevue?|previst[oa]|planifiee?"
    r"|pianificat[oa]|plan(ific|ej|e)ad[oa]"
)
_CURRENT = re.compile(
    r"active|live|in (service|use|operation|progress|delivery|build)|is|operational|working|up"
    rf"|{PLANNED.pattern}|new|ordered|on order|firm|pending|provision(ing|ed)|staged|ok"
    r"|installed|existing|deployed|commissioned|connected|delivered|accepted|approved|confirmed"
    r"|committed|designed|reserved|offered|quoted|complete|completed|production|current"
    r"|aktiv|in betrieb|bestellt|beauftragt|neu|bestand|acti(f|ve)|en service|commandee?"
    r"|a[ct]?tiv[oa]|en servicio|in servizio|actief"
)
_DOUBTFUL = re.compile(
    r"deprovisioning|decommissioning|ceasing|offline|in(active?|aktiv|actif|activo)|disabled"
    r"|suspended|on hold|out of service|(pending|to be) (cease|disconnect|removal|removed)(e?d)?"
)


@lru_cache(maxsize=256)
def counts(text: str) -> bool | None:
    """Whether a row of that status counts; None if the word does not say."""
    words = plain(text)
    if is_none(text) or _CURRENT.fullmatch(words):
        return True
    return False if _ENDED.fullmatch(words) else None


@lru_cache(maxsize=256)
def _may_have_ended(text: str) -> bool:
    return counts(text) is False or bool(_DOUBTFUL.fullmatch(plain(text)))


def heads_ended_rows(heading: str) -> bool:
    """Such as "Cancelled orders" or "On hold"."""
    return _may_have_ended(re.sub(r" (orders|services|circuits|items)$", "", plain(heading)))


def doubt_remarks(table: Table, start: int, headers: Sequence[str], columns: Iterable[int]) -> None:
    """Where there is no column for the status, it is often typed as a remark."""
    for column in columns:
        header = headers[column]
        if not has(header, REMARKS) or table.is_filtered_by(header):
            continue
        texts = dict.fromkeys(texts_below(table, start, column))
        if ended := [text for text in texts if re.match(rf"({_ENDED.pattern})\b", plain(text))]:
            options = " ".join(table.where(f"{header}!", text) for text in ended[:8])
            table.doubts.append(
                f"rows count though {header!r} says {ended[0]!r:.50}; {options} leaves them out"
            )


STATUS = Role(
    r"((circuit|service|order|card|item|admin|operational|life ?cycle) )?status"
    r"|zustand|statut|etat|estado|stato",
    r"(\w+ )?(state|status|stage|phase|life ?cycle)",
    _may_have_ended,
    lambda texts: (
        len(set(texts)) < 50
        and any(map(_may_have_ended, set(texts)))
        and sum(counts(text) or _may_have_ended(text) for text in texts) > len(texts) / 2
    ),
)


def without_ended(table: Table, start: int, column: int, header: str) -> Table:
    """The table without the rows that have ended. If --where names statuses, they all count."""
    if table.is_filtered_by(header):
        return table
    texts = list(dict.fromkeys(filter(None, texts_below(table, start, column))))
    if texts and not any(counts(text) or _may_have_ended(text) for text in texts):
        # These are the user's own words, such as colours, and most likely none is an ending.
        table.doubts.append(
            f"{header} is {listed(map(repr, texts[:6]))}, and all such rows count; to leave some "
            f"out, give such as {table.where(f'{header}!', texts[-1])}"
        )
        return table

    def reason(row: Row) -> str | None:
        number, cells = row
        text = text_of(cell_at(cells, column))
        if counts(text) or number <= start or text == header or len(filled(cells)) < 2:
            return None
        if counts(text) is False:
            return f"since {header} is {text!r}"
        known = dict.fromkeys([*texts_below(table, start, column), text])
        kept = [own for own in known if counts(own) is not False][:12]
        raise InputError(
            f"{table.place(number)}: {header} is {text!r:.40}, which does not say whether "
            f"the row counts; to leave such rows out, give {table.where(f'{header}!', text)}; "
            "to count them, give " + " ".join(table.where(header, own) for own in kept)
        )

    return table.without(reason)
