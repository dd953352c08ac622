"""Hubs in words."""

from collections.abc import Sequence

from groomkit.model.placement import Hub
from groomkit.text import counted, listed

WITHIN_HUBS = "for these hubs and at most three legs"
"""What a bound, an optimum or a refutation is limited to."""


def hub_words(names: Sequence[str], hubs: Sequence[Hub]) -> str:
    """`hubs` is empty where there is no plan, and then only their `names` are known."""
    if not hubs:
        return listed(names)
    parts = [_use_words(hub) for hub in hubs if hub.services or hub.cross_connect]
    if idle := [hub.site for hub in hubs if not (hub.services or hub.cross_connect)]:
        parts.append(f"no service changes wavelength at {listed(idle)}")
    return "; ".join(parts)


def _switch_words(hub: Hub) -> str:
    """Such as "a cross-connect and 2 patches"."""
    parts = []
    if hub.cross_connect:
        parts.append("a cross-connect")
    if hub.patches:
        parts.append(counted(hub.patches, "patch", "patches"))
    return " and ".join(parts)


def _use_words(hub: Hub) -> str:
    verb = "depends" if hub.services == 1 else "depend"
    return f"{counted(hub.services, 'service')} {verb} on {hub.site}, with {_switch_words(hub)}"
