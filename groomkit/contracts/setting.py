"""An option that a file states."""

import attrs


@attrs.frozen
class Setting:
    """An option of ``groomkit design`` that a file states, from `Reader.read_settings`.

    Examples
    --------
    >>> groomkit.Setting("time-limit", "30", "sheet 'Settings': row 2").value
    '30'
    """

    name: str
    """As on the command line, with or without its dashes; or a key of ``--param``."""
    value: str | tuple[str, ...]
    """As it would be typed. A path starts at the file's folder. The nodes may be a tuple."""
    place: str = ""
    """Where in the file it stands, for messages."""
