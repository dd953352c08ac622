"""Features: the things in a problem that a plugin must know about to get it right.

A plugin lists those that it handles, and the core gives it no problem that has another.
"""

from collections.abc import Collection

from groomkit.text import listed

HOT_SPOTS = "hot-spots"
INSTALLED_ADMS = "installed-adms"
EQUIPMENT_LIMITS = "equipment-limits"

PRICES = "prices"
SERVICES = "services"
REAL_EQUIPMENT = "real-equipment"
LIVE_SERVICES = "live-services"
STOCK = "stock"
HUBS = "hubs"
RESERVE = "reserve"
ANY = "*"
FIRST_FEATURES = (HOT_SPOTS, INSTALLED_ADMS, EQUIPMENT_LIMITS)
"""What a plugin handles unless it says otherwise. This never grows: a plugin that was written
before a feature existed cannot know it."""

PLAN_FEATURES = (
    INSTALLED_ADMS,
    EQUIPMENT_LIMITS,
    PRICES,
    SERVICES,
    REAL_EQUIPMENT,
    LIVE_SERVICES,
    HUBS,
    RESERVE,
)
"""What `PlanBuilder` and the check of a plan handle. This grows with them."""

_REFUSALS = {
    REAL_EQUIPMENT: "it handles only plain cards: no typed ports, shelves or optics",
    INSTALLED_ADMS: "it can't keep installed ADMs",
    SERVICES: "it places circuits of one size, and not whole services",
}


def unhandled(features: Collection[str], handled: Collection[str]) -> str | None:
    """The reason to skip a plugin that handles only some features; None if it handles all these."""
    missing = [] if ANY in handled else sorted(set(features) - set(handled))
    if not missing:
        return None
    missing = [SERVICES] if SERVICES in missing else missing
    names = listed(name.replace("-", " ") for name in missing)
    return _REFUSALS.get(names.replace(" ", "-"), f"it does not handle {names}")
