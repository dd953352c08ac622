"""A reader of traffic files."""

from groomkit.contracts.base import Plugin


class Reader(Plugin):
    """One file format."""

    kind = "reader"
