"""A reader of one format of traffic."""

from abc import ABC, abstractmethod
from collections.abc import Iterable

from groomkit.contracts.base import Plugin
from groomkit.contracts.demands import Demands
from groomkit.contracts.source import Source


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
