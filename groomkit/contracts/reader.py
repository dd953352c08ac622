"""A reader of one format of traffic."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from groomkit.contracts.base import Plugin
from groomkit.contracts.demands import Demands
from groomkit.contracts.setting import Setting
from groomkit.contracts.source import Source
from groomkit.errors import InputError
from groomkit.model.card import Card
from groomkit.model.item import Item

NO_PRICE_LIST = "expected a table of cards"
"""How a refusal starts if the source is no price list at all."""


class Reader(Plugin, ABC):
    """The first reader, by priority, that recognises a source reads it."""

    kind = "reader"

    @abstractmethod
    def recognises(self, source: Source) -> bool:
        """Judge by the content, quickly: every file is shown to every reader."""

    @abstractmethod
    def read(self, source: Source) -> Iterable[Demands]:
        """The traffic as the file states it. The core matches names and converts units.

        Raise `InputError` with the place and the cause; the core adds the file's name.
        """

    def read_settings(self, source: Source) -> Sequence[Setting]:
        """The options that a file of traffic states. They hold unless the user gives others.

        This is asked first, with no options. If `Source.may_state_options` is false it was not
        asked, and `read` should refuse a file whose settings would be lost.
        """
        return ()

    def read_cards(self, source: Source) -> Sequence[Card | Item]:
        """The source as a price list. Only readers of tables need this."""
        raise InputError(f"{NO_PRICE_LIST}, with the columns card, line and price")

    def read_equipment(self, source: Source) -> Mapping[str, Any] | None:
        """The source as installed or offered equipment, if it is a table of that.

        The result has the design file's `nodes`, `wavelengths` and perhaps `cards`, `details`,
        `fittings` and `keep`. Live services are its `slot_plan`, in the form of that file's `live`.
        """
        return None
