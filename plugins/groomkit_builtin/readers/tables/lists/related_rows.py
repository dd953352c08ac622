"""Rows that are no services of their own: riders, spare paths, repeats and disconnections."""

import re
from collections import defaultdict
from collections.abc import Sequence
from decimal import Decimal

import attrs

from groomkit import InputError, Source, name_key, service_kind
from groomkit_builtin.readers.tables import vocabulary as words
from groomkit_builtin.readers.tables.lists.columns import Columns
from groomkit_builtin.readers.tables.lists.doubts import named
from groomkit_builtin.readers.tables.lists.entries import Entry
from groomkit_builtin.readers.tables.lists.roles import (
    FACTS,
    adds,
    is_protection,
    is_spare_path,
    is_working_path,
    takes_away,
)
from groomkit_builtin.readers.tables.numbers import is_none
from groomkit_builtin.readers.tables.table import cell_at, plain, text_of, where_option

_REVISIONS = ("rev", "revision", "version")


@attrs.frozen
class RelatedRows:
    """Where another reading would need more cards, only the user's word lets a row go."""

    columns: Columns
    source: Source

    def resolved(self, entries: list[Entry]) -> list[Entry]:
        steps = {
            "action": self._after_actions,
            "leg": self._with_paths_joined,
            "id": self._without_repeats,
            "parent": self._without_riders,
        }
        for role, step in steps.items():
            if self.columns.roles[role]:
                step([entry for entry in entries if float(entry.amount)])
        return [entry for entry in entries if entry.number not in self.columns.table.left_out]

    def may_go(self, entry: Entry) -> bool:
        leg, action, parent = (self._text(entry, role) for role in ("leg", "action", "parent"))
        return bool(parent or (leg and is_spare_path(leg)) or (action and takes_away(action)))

    def _text(self, entry: Entry, role: str) -> str:
        return self.columns.text(entry.cells, role)

    def _id(self, entry: Entry) -> str:
        return name_key(self._text(entry, "id"))

    def _header(self, role: str) -> str:
        return self.columns.header.name(self.columns.roles[role][0])

    def _option(self, role: str, meant: str) -> str:
        return self.columns.options(self.columns.roles[role][:1], meant)

    def _refusal(self, entry: Entry, role: str, cause: str) -> InputError:
        place = self.columns.table.place(entry.number)
        return InputError(f"{place}: {self._header(role)} is {self._text(entry, role)!r}, {cause}")

    def _without(self, entry: Entry, role: str) -> str:
        return where_option(f"{self._header(role)}!", self._text(entry, role))

    def _leave_out(self, entry: Entry, reason: str) -> None:
        self.columns.table.left_out[entry.number] = reason
        entry.amount = 0

    def _after_actions(self, entries: list[Entry]) -> None:
        """A disconnection is taken off the same circuit, or else off others like it."""
        is_stated = "action" in self.columns.stated
        is_filtered = self.columns.table.is_filtered_by(self._header("action"))
        actions = {self._text(entry, "action") for entry in entries}
        actions -= {own for own in actions if plain(own) in ("", "none")}
        is_known = any(takes_away(own) or adds(own) for own in actions)
        if actions and not (is_known or is_stated or is_filtered):
            self.source.warn(
                f"{self._header('action')!r} names no addition and no disconnection, so every row "
                f"counts; {self._option('action', 'ignore')} says that this is meant"
            )
            return
        wanted = defaultdict[object, list[Entry]](list)
        removals = []
        for entry in entries:
            action = self._text(entry, "action")
            if takes_away(action):
                removals.append(entry)
            elif adds(action) or is_stated or is_filtered:
                wanted[entry.key].append(entry)
                wanted[entry.key, self._id(entry) or None].append(entry)
            else:
                raise self._refusal(
                    entry,
                    "action",
                    f"which neither adds nor disconnects; {self._option('action', 'action')} "
                    f"counts such a row as it stands, and {self._without(entry, 'action')} leaves "
                    "it out",
                )
        for entry in removals:
            alike = wanted[entry.key]
            same = wanted[entry.key, self._id(entry)]
            if alike and not same and not is_stated:
                raise self._refusal(
                    entry,
                    "action",
                    f"which may be one of the services that other rows list; if so, give "
                    f"{self._option('action', 'action')} to take it off them; if not, give "
                    f"{self._without(entry, 'action')}",
                )
            self._take_off(entry, same or alike)

    def _take_off(self, entry: Entry, others: Sequence[Entry]) -> None:
        rest = Decimal(str(entry.amount))
        for other in others:
            if rest and other.amount and self._is_protected_alike(entry, other):
                taken = min(rest, Decimal(str(other.amount)))
                other.amount = Decimal(str(other.amount)) - taken
                rest -= taken
        effect = "that no other row has in full" if rest else "and so is taken off the other rows"
        self._leave_out(entry, f"since {self._header('action')} names a disconnection {effect}")

    def _is_protected_alike(self, entry: Entry, other: Entry) -> bool:
        own = name_key(self._text(entry, "protection"))
        return own in ("", name_key(self._text(other, "protection")))

    def _with_paths_joined(self, entries: list[Entry]) -> None:
        """A working path and its spare are one protected service."""
        spares = []
        working = defaultdict[object, list[Entry]](list)
        for entry in entries:
            text = self._text(entry, "leg")
            if is_spare_path(text):
                spares.append(entry)
            elif is_working_path(text):
                working[self._path_key(entry)].append(entry)
            elif not is_protection(text):
                advice = f"{self._option('leg', 'ignore')} makes each row a service"
                raise self._refusal(entry, "leg", f"neither a working nor a spare path; {advice}")
            elif not is_none(text):
                entry.facts = entry.facts | {"protection": text}
        keys = {entry.key for own in working.values() for entry in own}
        is_about_paths = "leg" in self.columns.stated or words.has(self._header("leg"), words.PATHS)
        if not (is_about_paths or any(spare.key in keys for spare in spares)):
            return  # Primary and Secondary may rank anything
        for spare in spares:
            alike = working[self._path_key(spare)]
            is_named_so = name_key(self._text(spare, "leg")).startswith("prot")
            if not (alike and (is_named_so or self._id(spare) or "leg" in self.columns.stated)):
                raise self._refusal(
                    spare,
                    "leg",
                    f"but no working row has its id, ends and size; {self._option('leg', 'leg')} "
                    f"joins rows whatever their ids, {self._without(spare, 'leg')} leaves such "
                    f"rows out, and {self._option('leg', 'ignore')} makes each row a service",
                )
            entry = alike.pop()
            entry.facts = entry.facts | {"protection": "1+1"}
            self._leave_out(spare, "as the spare paths of protected services")
        alone = [entry for own in working.values() for entry in own]
        if alone and spares and not self.columns.roles["protection"]:
            for entry in alone:
                entry.facts = entry.facts | {"protection": "none"}
            names = named(self.columns, alone)
            self.source.note(f"with no row for a spare path, and so unprotected: {names}")

    def _path_key(self, entry: Entry) -> object:
        return entry.key, float(entry.amount), "leg" in self.columns.stated or self._id(entry)

    def _without_repeats(self, entries: list[Entry]) -> None:
        """One order may have several rows, so only a circuit's id must be its own."""
        is_order = words.has(self._header("id"), words.ORDERS)
        is_directed = not self.source.settings.add_directions
        compared = self.columns.amounts
        compared += [c for role in FACTS if role != "id" for c in self.columns.roles[role]]
        if is_order:
            compared += self.columns.others
        first: dict[object, Entry] = {}
        copies = []
        clashes = []
        for entry in (entry for entry in entries if self._id(entry).strip("-–—?")):
            way = is_directed and entry.kind is None and name_key(entry.ends[0])
            name = self._id(entry), entry.matrix, self._text(entry, "date"), way
            key = name, entry.sites, *(text_of(cell_at(entry.cells, own)) for own in compared)
            if first.setdefault(key, entry).number != entry.number:
                copies.append(entry)
            elif first.setdefault(name, entry).number != entry.number:
                clashes.append(entry)
        if copies and "id" not in self.columns.stated:
            doubt = (
                f"{self.columns.table.place(copies[0].number)}: the rows of "
                f"{named(self.columns, copies)} are there twice; {self._option('id', 'id')} counts "
                f"each once, and {self._option('id', 'ignore')} counts every row"
            )
            if not is_order:
                raise InputError(doubt)
            self.source.warn(doubt)
            copies = []
        for entry in copies:
            self._leave_out(entry, f"as repeats, with the same {self._header('id')}")
        has_revisions = any(plain(name) in _REVISIONS for name in self.columns.header.names)
        if clashes and (has_revisions or not is_order) and "id" not in self.columns.stated:
            self.source.warn(
                f"different rows share the id {named(self.columns, clashes)}, and all count; "
                f"{self._option('id', 'ignore')} says that this is meant"
            )

    def _without_riders(self, entries: list[Entry]) -> None:
        by_id = {(entry.matrix, self._id(entry)): entry for entry in entries if self._id(entry)}
        header = self._header("parent")
        is_sure = "parent" in self.columns.stated or words.has(header, words.PARENTS)
        carriers: dict[Entry, list[Entry]] = {}
        orphans = []
        for entry in entries:
            text = name_key(self._text(entry, "parent"))
            names = [text] if (entry.matrix, text) in by_id else re.split(r"\s*[,;+/&]\s*", text)
            found = [by_id.get((entry.matrix, name), entry) for name in names]
            parents = [own for own in found if own.number != entry.number]
            if parents:
                carriers[entry] = parents
            elif text.strip("-–—") not in ("", "none", "n/a", self._id(entry)):
                orphans.append(entry)
        counted = f"{self._option('parent', 'ignore')} counts every row"
        for entry, parents in carriers.items():
            reach = {site for own in parents for site in own.sites}
            is_smaller = all(_rate(entry) < _rate(own) for own in parents)
            if not (is_sure or (is_smaller and reach >= entry.sites)):
                advice = f"{self._option('parent', 'parent')} says that it rides in that one"
                raise self._refusal(entry, "parent", f"another row's id; {advice}, and {counted}")
            is_circular = not is_smaller and any(own in carriers for own in parents)
            if is_circular or not reach >= entry.sites:
                advice = f"{self._without(entry, 'parent')} leaves such rows out, and {counted}"
                raise self._refusal(entry, "parent", f"which cannot carry it all the way; {advice}")
        for entry in carriers:
            self._leave_out(entry, f"as riding in {self._text(entry, 'parent')}")
        if carriers and not is_sure:
            self.source.warn(f"{header!r} is taken to name parents; {counted}")
        if orphans and not self.columns.table.is_filtered_by(header):
            self.source.warn(
                f"the parent of {named(self.columns, orphans)} is not among the services, so each "
                f"counts as its own; {self._without(orphans[0], 'parent')} leaves such rows out"
            )


def _rate(entry: Entry) -> float:
    if entry.kind is None:
        return float(entry.amount)
    kind = service_kind(entry.kind) or service_kind(f"ODUflex {entry.kind}")
    return float(kind.megabits) if kind else 0
