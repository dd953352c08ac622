"""Conformance suites for plugin authors. They need pytest.

Subclass the suite of your plugin's kind, under a name that starts with Test:

    class TestMine(groomkit.testing.StrategySuite):
        plugin = MyStrategy
"""

import pytest

pytest.register_assert_rewrite(
    "groomkit.testing.base", "groomkit.testing.methods", "groomkit.testing.models"
)

from groomkit.testing.methods import BoundSuite, CheckerSuite, StrategySuite  # noqa: E402
from groomkit.testing.models import ArchitectureSuite, ReaderSuite, TrafficSuite  # noqa: E402
from groomkit.testing.reference import carries, routing_fault  # noqa: E402

__all__ = [
    "ArchitectureSuite",
    "BoundSuite",
    "CheckerSuite",
    "ReaderSuite",
    "StrategySuite",
    "TrafficSuite",
    "carries",
    "routing_fault",
]
