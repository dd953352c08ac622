"""What a wavelength holds: from the user's signals and cards, or else from a design's file."""

import logging
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs

from groomkit.contracts.file_reading import FileReading
from groomkit.errors import InputError
from groomkit.files.tables import price_list_in
from groomkit.jobs.load import DesignFile
from groomkit.model.card import Card
from groomkit.model.item import Item
from groomkit.model.ring import Ring
from groomkit.model.signals import (
    OTU1,
    OTU2,
    OTU3,
    OTU4,
    can_carry,
    circuits_per_line,
    find_signal,
    line_name,
)
from groomkit.registry.registry import Registry

logger = logging.getLogger(__name__)
PriceList = str | os.PathLike[str] | Iterable[Card | Item]


def _line(stated: str, others: Sequence[str]) -> str:
    name = line_name(stated, others)
    if stated.strip()[0].isdigit():
        logger.info("the line %s is taken to be %s", stated, name)
    return name


@attrs.frozen
class Signals:
    granularity: int | None
    circuit: str | None
    line: str | None
    cards: tuple[Card, ...]
    installed: Ring | None
    items: tuple[Item, ...] = ()
    reading: FileReading | None = None
    """Of the price list, if that is a file."""

    @classmethod
    def of(
        cls,
        stated: tuple[int | None, str | None, str | None],
        price_list: PriceList | None,
        file: DesignFile | None,
        registry: Registry,
        options: Mapping[str, Any],
    ) -> "Signals":
        """`stated` are the user's granularity, circuit and line."""
        granularity, circuit, line = stated
        installed = file.ring if file and not file.is_table else None
        circuit = circuit or (installed.circuit if installed else None)
        entries: Sequence[Card | Item] = ()
        reading = None
        if isinstance(price_list, str | os.PathLike):
            entries, reading = price_list_in(price_list, registry, options)
        elif price_list is not None:
            entries = tuple(price_list)
        elif file and granularity is None:
            entries = *file.cards, *file.items
        cards = tuple(entry for entry in entries if not isinstance(entry, Item))
        items = tuple(entry for entry in entries if isinstance(entry, Item))
        if line:
            was = installed and installed.line
            others = [card.line for card in cards] or [circuit or was or ""]
            line = _line(line, others)
        if cards and granularity is not None:
            raise InputError("each card's line says what it holds, so give --circuit, and not -g")
        if cards and line:
            own = tuple(
                card
                for card in cards
                if find_signal(card.line).payload == find_signal(line).payload
                and card.family == find_signal(line).family
            )
            if not own and (price_list is not None or cards[0].name != cards[0].line):
                raise InputError(f"--line {line} is the line of no card in the price list")
            cards = own
        if line and not (cards or circuit or granularity):
            cards = (Card(line, line, 1),)
        return cls(
            granularity,
            circuit and find_signal(circuit).name,
            line,
            cards,
            installed,
            items,
            reading,
        )

    @property
    def are_for_services(self) -> bool:
        return bool(self.cards) and self.circuit is None

    @property
    def lines(self) -> list[str]:
        """The lines that may carry the circuits, as far as anything says or implies them."""
        if self.cards:
            return list(dict.fromkeys(card.line for card in self.cards))
        if self.line:
            return [self.line]
        granularity = self.granularity
        if self.installed and granularity is None:
            if self.installed.line:
                return [self.installed.line]
            granularity = self.installed.granularity
        if self.circuit is None:
            return []
        circuit = find_signal(self.circuit)
        lines = [line for line in (OTU1, OTU2, OTU3, OTU4) if can_carry(line, circuit)]
        return [line.name for line in lines if circuits_per_line(circuit, line) == granularity]

    def ring(self, nodes: Sequence[str], default_granularity: int | None) -> Ring:
        if self.cards:
            sizes = [c.granularity(self.circuit) if self.circuit else c.slots for c in self.cards]
            if not any(sizes):
                raise InputError(f"no card of the price list carries {self.circuit} circuits")
            lines = {card.line for card in self.cards}
            line = lines.pop() if len(lines) == 1 else None
            return Ring(nodes, max(filter(None, sizes)), circuit=self.circuit, line=line)
        circuit = self.circuit
        line = self.line
        granularity = self.granularity
        installed = self.installed
        if installed is not None and granularity is None:
            line = line or installed.line
        if line and not circuit:
            raise InputError(f"--line {line} needs --circuit, the signal of one circuit, or no -g")
        if circuit and line:
            fitting = circuits_per_line(find_signal(circuit), find_signal(line))
            if granularity not in (None, fitting):
                raise InputError(f"{line} holds {fitting} of {circuit}, not -g {granularity}")
            granularity = fitting
        if granularity is None and installed is not None:
            was = installed.circuit
            if was and circuit and find_signal(was).payload != find_signal(circuit).payload:
                raise InputError(
                    f"--circuit {circuit} needs --line or -g: the design only says that "
                    f"a wavelength holds {installed.granularity} of {was}"
                )
            granularity = installed.granularity
        granularity = default_granularity if granularity is None else granularity
        if granularity is None:
            raise InputError(
                "give the circuits per wavelength: -g, or --circuit and --line; for whole "
                "services, --cards or --line"
            )
        return Ring(nodes, granularity, circuit=circuit, line=line)
