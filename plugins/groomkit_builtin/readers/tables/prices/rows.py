"""One row of a price list, as a card or another item."""

import re
from collections.abc import Collection
from typing import Any

from groomkit import Card, InputError, Item, Source, line_name, suggestion
from groomkit_builtin.readers.tables import item_words as words
from groomkit_builtin.readers.tables.item_words import ITEM_KINDS, TWO_SITES
from groomkit_builtin.readers.tables.prices.amounts import count_in
from groomkit_builtin.readers.tables.prices.columns import name_column, port_types
from groomkit_builtin.readers.tables.prices.pricing import Pricing
from groomkit_builtin.readers.tables.role_tables import Record, RoleTable
from groomkit_builtin.readers.tables.table import column_option, plain

_UNLIMITED = ("n a", "na", "any", "unlimited", "none")


class IncompleteRowError(InputError):
    """The row may be for something that is not modelled, such as a licence."""


def kind_of(record: Record) -> str | None:
    """By its own word, its heading, its description or its sheet. Only a card has a line."""
    table = record.owner
    if kind := words.kind_in(record.text("kind")):
        is_vague = kind == "card" and "kind" not in plain(table.header("kind"))
        if not is_vague:
            return kind
    elif record.text("kind") and "kind" in plain(table.header("kind")):
        return None
    texts = [record.text("kind"), record.text("description"), record.group, table.table.sheet]
    if not record.text("line"):
        texts.insert(2, record.text("name"))
        return kind or next(filter(None, map(words.kind_described, texts)), None)
    is_two = TWO_SITES in (*map(words.kind_described, texts[:2]), *map(words.kind_in, texts[2:]))
    if is_two and "max_nodes" not in table.roles:
        return TWO_SITES
    is_optic = "optic" in map(words.kind_in, texts[2:]) or words.kind_described(texts[1]) == "optic"
    return "optic" if is_optic and not (kind or record.text("ports")) else "card"


class PriceRows:
    def __init__(
        self, table: RoleTable, pricing: Pricing, lines: Collection[str], source: Source
    ) -> None:
        self._table = table
        self._pricing = pricing
        self._lines = lines
        self._source = source
        self.name_column = name_column(table)

    def entry(self, record: Record) -> Card | Item:
        kind = kind_of(record)
        if kind is None and (text := record.text("kind")):
            known = ["card", "muxponder", "transponder", *ITEM_KINDS]
            raise IncompleteRowError(
                f"unknown kind of item {text!r:.30}{suggestion(text.lower(), known)}"
            )
        if not (name := record.text_in(self.name_column)):
            raise IncompleteRowError("the card is missing")
        if kind not in ITEM_KINDS and not record.text("line"):
            raise IncompleteRowError(f"the line is missing, and {name!r:.40} is no shelf or optic")
        if (price := self._pricing.price(record, count_in(record.text("quantity")))) is None:
            raise IncompleteRowError("the price is missing")
        fields: dict[str, Any] = {"name": name, "price": price, "place": record.place}
        fields["orderable"] = self._is_orderable(record)
        for role in ("part", "description"):
            fields[role] = record.text(role) or None
        for role in ("max_nodes", "line_ports", "width"):
            if record.text(role) and plain(record.text(role)) not in _UNLIMITED:
                fields[role] = _count(record, role)
        if (lighting := self._pricing.wavelength_price(record)) is not None:
            fields["wavelength_price"] = lighting
        if kind in ITEM_KINDS:
            return self._item(record, kind, fields)
        return self._card(record, kind == TWO_SITES, fields)

    def _is_orderable(self, record: Record) -> bool:
        table = self._table
        remarks = [record.text_in(column) for column in table.free_columns]
        remarks += re.findall(r"\((.*?)\)", record.text("name"))
        texts = [*remarks, record.text("description"), record.group, table.table.sheet]
        answers = []
        for role in ("orderable", "withdrawn"):
            for column in table.roles.get(role, ()):
                if plain(text := record.text_in(column)):
                    answers.append(self._is_sold(role, column, text))
        if not answers:
            texts = [re.split(r"(?i)replac|ersetzt|remplace|sustituye", own)[0] for own in texts]
            answers = [not any(map(words.is_withdrawn, texts))]
        if not all(answers) and not table.is_own:
            name = record.text_in(self.name_column)
            self._source.note(f"{name} is not sold, so it is used only where it is installed")
        return all(answers)

    def _is_sold(self, role: str, column: int, text: str) -> bool:
        table = self._table
        header = table.headers[column]
        if role == "orderable":
            answer = words.is_orderable(text)
            advice = f"to leave such rows out, give {table.table.where(f'{header}!', text)}"
        else:  # today's date decides nothing
            is_said = words.is_yes(text) is not None or words.is_withdrawn(text)
            answer = words.is_yes(text) is False if is_said or role in table.stated else None
            advice = f"if no row with such a cell is sold, give {table.option(column, role)}"
        if answer is None:
            raise InputError(
                f"{header} is {text!r:.40}, which does not say whether it can be ordered; write "
                f"yes or no; {advice}; if all are sold, give {table.option(column, 'ignore')}"
            )
        return answer

    def _card(self, record: Record, is_for_two: bool, fields: dict[str, Any]) -> Card:
        name = fields["name"]
        if is_for_two and fields.setdefault("max_nodes", 2) > 2:
            kind = record.text("kind").lower()
            raise InputError(f"a {kind} joins two sites, not {fields['max_nodes']}")
        is_unsaid = not (fields.keys() | self._table.roles.keys()) & {"max_nodes", "line_ports"}
        if is_for_two and not words.kind_in(record.text("kind")):
            self._source.note(f"{name} is taken for a muxponder or transponder, with two sites")
        elif is_unsaid and not record.text("kind") and words.kind_described(name) == TWO_SITES:
            option = column_option(self._table.headers[self.name_column], "description")
            self._source.warn(
                f"{name} may share its wavelength with any number of sites; to hold muxponders "
                f"and transponders to two, give {option}"
            )
        if types := port_types(self._table):
            counts = [(record.text_in(column), own) for column, own in types.items()]
            fields["ports"] = (
                "; ".join(f"{n} x {own}" for n, own in counts if n.strip("0-")) or None
            )
        elif text := record.text("ports"):
            is_plain = not any(map(str.isalpha, text))
            fields["ports"] = _count(record, "ports") if is_plain else text
        elif not ("ports" in self._table.roles or record.text("clients") or self._table.is_own):
            fields["ports"] = self._ports_described(record)
        if not fields["price"] and not any(map(str.isdigit, self._pricing.text(record))):
            self._source.warn(f"{name} is taken to cost nothing, however many are bought")
        if re.search(r"\d ?[x×].*\bor \d+ ?[x×]", record.text("clients")):
            raise InputError(
                f"{name} has several modes of ports; write a row for each, under a name of its own"
            )
        card = Card(line=line_name(_line_text(record), self._lines), **fields)
        return card.with_clients(record.text("clients"))

    def _ports_described(self, record: Record) -> str | None:
        """A quotation may have the ports only in words, such as "10 x 10GE muxponder"."""
        text = record.text("description")
        groups = re.findall(r"\b\d{1,3} ?[x×] ?(?:[\d.]+ ?G(?:b?E)?\b|GE\b|Q?SFP[\d+]*)", text)
        counted = re.findall(r"(?i)\b(\d{1,3})[ -](?:client[ -])?(?:ports?|puertos)\b", text)
        if ports := "; ".join(groups or counted[:1]):
            self._source.note(f"{record.place}: the ports are those of the description: {ports}")
        return ports or None

    def _item(self, record: Record, kind: str, fields: dict[str, Any]) -> Item:
        name = fields["name"]
        rate = record.text("line") if kind == "optic" else ""
        for role in ("line", "max_nodes", "line_ports", "wavelength_price"):
            if record.text(role) and fields.pop(role, None) != 0 and not (role == "line" and rate):
                raise InputError(
                    f"the {kind} {name} has a value under {self._table.header(role)!r}, "
                    "which is only for cards"
                )
        texts = [record.text(role) for role in ("ports", "clients")]
        texts = [re.sub(r"^1\s*[xX×*]\s*", "", own) for own in texts if own not in ("", "0", "1")]
        if len(set(texts)) > 1 or any(re.match(r"\d+\s*([xX×*]|$)", text) for text in texts):
            raise InputError(
                f"the {kind} {name} has the ports {texts[0]!r:.40}; only a card has "
                "ports, and an optic names the services that it serves, once"
            )
        described = record.text("description") or name
        if kind == "optic" and not texts:
            texts = ["/".join(words.services_described(described)) or rate]
            self._source.note(f"the optic {name} is taken to serve {texts[0]}")
        if kind == "shelf" and "width" not in fields:
            fields["width"] = words.slots_described(described) or 0
            self._source.note(f"the shelf {name} is taken to have {fields['width']} slots")
        fields["kind"] = kind
        try:
            return Item(services=next(iter(texts), ""), **fields)
        except InputError as error:
            raise IncompleteRowError(str(error)) from None


def _line_text(record: Record) -> str:
    """From "100" under "Line rate (Gbit/s)", "100G (OTU4)" or "OTU4 DWDM"."""
    text = record.text("line")
    if re.fullmatch(r"[\d.,]+", text) and re.search(r"(?i)\bG(b|\b)", record.owner.header("line")):
        return f"{text}G"
    signals = re.findall(r"(?i)\b(?:OTU ?C?\d+e?|STM-?\d+|OC-?\d+)\b", text)
    return signals[0] if len(signals) == 1 else text


def _count(record: Record, role: str) -> int:
    if (count := count_in(record.text(role))) is None:
        raise InputError(f"{role} must be a whole number, not {record.text(role):.30}")
    return count
