"""All the files of one request, read with the options that they share."""

import logging
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import attrs

from groomkit.contracts.file_reading import FileReading, refuse_idle_choices, values_of
from groomkit.errors import InputError
from groomkit.files.merger import with_twin_warnings
from groomkit.files.reading import Reading
from groomkit.files.traffic import series_of
from groomkit.jobs.load import DesignFile
from groomkit.jobs.reading_options import refuse_idle_reading, remembered_reading, spelt
from groomkit.jobs.signals import Signals
from groomkit.model.series import Series
from groomkit.registry.registry import Registry

logger = logging.getLogger(__name__)


@attrs.frozen
class Inputs:
    """The price list and the equipment are read first, since they bear on the traffic."""

    registry: Registry
    options: Mapping[str, Any]
    """The reading options that the user gave."""
    signals: Signals
    keep: DesignFile | None
    saved: DesignFile | None
    rivals: Sequence[FileReading] = ()
    """Other price lists of the same command, for which an option may be meant."""
    may_be_empty: bool = False
    """Whether a list may have no rows, as it may under a reserve."""
    series: Series | None = None

    @property
    def installed(self) -> DesignFile | None:
        return self.saved or self.keep

    @property
    def tables(self) -> list[FileReading]:
        equipment = [file.table_reading for file in (self.keep, self.saved) if file]
        return list(filter(None, [self.signals.reading, *equipment, *self.rivals]))

    @property
    def for_traffic(self) -> dict[str, Any]:
        """The options, and the values of repeated ones, that have acted on no other table."""
        left = dict(self.options)
        for table in self.tables:
            for key in left.keys() & table.options.keys():
                taken = values_of(table.options, key)
                left[key] = [value for value in values_of(left, key) if value not in taken]
        return {key: own for key, own in left.items() if own is not False and own not in ((), [])}

    def with_traffic(
        self,
        sources: Sequence[Any],
        nodes: tuple[str, ...] | None,
        progress: Callable[[int, int], None] | None,
        last_read: dict[str, Series],
    ) -> "Inputs":
        """With the files read as circuits, or as whole services. `last_read` is a cache."""
        signals = self.signals
        plan = self.installed
        remembered = remembered_reading(plan, self.options) if signals.are_for_services else {}
        reading = self._reading(remembered)
        lines = signals.lines if signals.circuit else []
        arguments = nodes, signals.circuit, lines, signals.are_for_services
        key = repr((list(map(id, sources)), reading.given, reading.remembered, arguments))
        if key not in last_read:
            last_read.clear()
            try:
                last_read[key] = series_of(sources, reading, *arguments, progress)
            except InputError as error:
                if not remembered:
                    raise
                how = spelt(remembered, self.registry)
                raise InputError(f"{error} (read as the plan's list was: {how})") from None
        series = last_read[key]
        refuse_idle_choices(self.options, [FileReading.of(series), *self.tables])
        if how := spelt(_acted(remembered, series), self.registry):
            logger.info("read as the plan's list was: %s", how)
        if nodes is None:
            sites = plan.ring.nodes if plan else ()
            series = with_twin_warnings(series, sites, are_settled=not (plan and plan.is_table))
        return attrs.evolve(self, series=series)

    def refuse_idle(self, taken: set[str]) -> None:
        """`taken` are the options of the traffic class and the architecture."""
        assert self.series is not None
        why = "has nothing to act on in these files"
        own = [key for key in self.for_traffic if key not in taken]
        refuse_idle_reading(own, self.series.options, self.registry, why)

    def _reading(self, remembered: Mapping[str, Any]) -> Reading:
        """A sheet that another table has taken need not be one of traffic too."""
        given = dict(self.options)
        if sheets := self.for_traffic.get("sheet"):
            given["sheet"] = sheets
        elif sheets := given.pop("sheet", None):
            remembered = {**remembered, "sheet": sheets}
        return Reading(self.registry, given, remembered, self.may_be_empty)


def _acted(options: Mapping[str, Any], series: Series) -> dict[str, Any]:
    acted = {key: options[key] for key in options if key in series.options}
    for key, value in acted.items():
        if isinstance(value, list):
            acted[key] = [own for own in value if own in series.options[key]]
    return acted


def tell_notes(notes: Sequence[str], series: Series | None) -> None:
    for note in notes:
        is_doubt = series is not None and note in series.warnings
        logger.log(logging.WARNING if is_doubt else logging.INFO, "%s", note)
