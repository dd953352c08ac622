"""The features that built-in plugins handle. Each list is spelt out, so none grows by accident."""

PRICED_CIRCUITS = ("hot-spots", "installed-adms", "equipment-limits", "prices")
"""For circuits of one size, with or without a price list."""
WHOLE_SERVICES = (*PRICED_CIRCUITS, "services", "real-equipment", "live-services")
WITH_HUBS = (*WHOLE_SERVICES, "hubs")
WITH_RESERVE = (*WITH_HUBS, "reserve")
