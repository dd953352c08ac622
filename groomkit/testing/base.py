"""What the suites of all kinds share."""

import json
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from groomkit.contracts.base import Plugin
from groomkit.contracts.option_values import build, option_values
from groomkit.model.card import Card
from groomkit.model.design import Design
from groomkit.model.item import Item
from groomkit.model.ring import Ring
from groomkit.model.series import Series
from groomkit.model.service import Service
from groomkit.registry.registry import Registry


class PluginSuite:
    plugin: ClassVar[Any]
    """The class under test."""
    options: ClassVar[Mapping[str, Any]] = {}
    """Values for its options."""
    companions: ClassVar[tuple[Any, ...]] = ()
    """Other plugins that it needs and that are not installed."""

    @cached_property
    def registry(self) -> Registry:
        """Everything installed, with the plugin and its companions."""
        registry = Registry.discover()
        for plugin in (self.plugin, *self.companions):
            if not any(entry.plugin is plugin for entry in registry.entries):
                known = len(registry.broken)
                registry.register(plugin)
                assert len(registry.broken) == known, registry.broken[-1].error
        return registry

    @cached_property
    def instance(self) -> Any:
        return build(self.plugin, self.plugin.name, self.options)

    def test_it_registers_and_has_a_summary(self) -> None:
        assert self.registry.entry_of(self.instance).summary, "give the class a docstring"

    def test_its_options_survive_saving(self) -> None:
        saved = json.loads(json.dumps(option_values(self.instance)))
        again: Plugin = build(self.plugin, self.plugin.name, saved)
        assert option_values(again) == saved


def random_series(nodes: int, count: int, seed: int) -> Series:
    random = np.random.default_rng(seed)
    upper = np.triu(
        random.integers(0, 3, (count, nodes, nodes)) * (random.random((count, nodes, nodes)) < 0.7),
        1,
    )
    upper[:, 0, 1] += 1
    return Series(nodes, upper + upper.transpose(0, 2, 1))


def service_lists() -> Iterator[tuple[list[Service], list[Card]]]:
    """Small lists with their cards: OTN, SDH with shared and aligned slots, pins and scenarios."""
    otn = [Card("small", "OTU2", 7, ports=4), Card("large", "OTU4", 20)]
    sdh = [Card("small", "STM-4", 7, ports=30), Card("large", "STM-16", 20, max_nodes=3)]
    unprotected = Service("A", "D", "1GE", 2, protection="none")
    yield [Service("A", "B", "10GE"), Service("B", "C", "1GE", 3), unprotected], otn
    yield [Service("A", "B", "E1", 25), Service("B", "C", "STM-4"), unprotected], sdh
    pinned = Service("A", "C", "STM-16", id="live", wavelength="2", slots="3-4")
    yield [Service("A", "C", "1GE", 5), Service("B", "C", "10GE"), pinned], otn
    day = Service("A", "B", "10GE", 2, scenario="day")
    night = Service("B", "C", "1GE", 5, scenario="night")
    yield [day, night, unprotected], otn


def routed_lists() -> Iterator[tuple[list[Service], dict[str, Any]]]:
    """Small lists that say where rows may run, with their settings. Each suits a chain too."""
    cards = [Card("small", "OTU2", 7, ports=4, max_nodes=2), Card("large", "OTU4", 20)]
    items = [Item("optic", "optic", 1, services=("1GE",)), Item("switch", "cross-connect", 3)]
    settings = {"cards": [*cards, *items], "nodes": ["A", "B", "C", "D"]}
    plain = [Service("A", "B", "1GE", 2), Service("B", "D", "1GE"), Service("A", "D", "1GE")]
    yield plain, settings | {"hub": "B"}
    yield [*plain, Service("A", "D", "1GE", 2, via="C, B")], settings | {"hub": ["B", "C"]}
    uplinks = [Service("B", home, "1GE", diverse="uplinks") for home in ("A", "D")]
    yield [*plain, *uplinks, Service("C", "A", "10GE", second_target="D")], settings


def long_list() -> list[Service]:
    """Too long for a search to be over before any time limit."""
    pairs = Ring(14, 1).pairs
    return [Service(f"S{i}", f"S{j}", "1GE", 1 + (i + j) % 4) for i, j in pairs]


def thinned_designs(ring: Ring, wavelengths: int, count: int = 24) -> Iterator[Design]:
    """From the full design to quite bare ones, so that both verdicts occur."""
    random = np.random.default_rng(0)
    for index in range(count):
        shape = min(wavelengths + index % 2, 256), ring.size
        yield Design.from_grid(random.random(shape) >= 0.5 * (index / count) ** 2)
