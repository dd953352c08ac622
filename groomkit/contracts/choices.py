"""What a user says of tables: a column's role, the rows that count, and two names of one site."""

import re
import shlex

import attrs

from groomkit.errors import InputError

TABLE_KINDS = {"list": "the list", "prices": "the price list", "equipment": "the equipment"}
"""The prefixes that hold a choice to one kind of table, and what messages call each kind."""
FORMS = {"column": "HEADER=ROLE", "where": "HEADER=VALUE", "same_site": "SPELLING=NAME"}
_PREFIX = re.compile(rf"({'|'.join(TABLE_KINDS)}):")


@attrs.frozen
class Choice:
    """One value of ``--column``, ``--where`` or ``--same-site``.

    Examples
    --------
    >>> choice = groomkit.Choice.parse("where", "list:Status!=On hold")
    >>> choice.table, choice.name, choice.value, choice.is_negated
    ('list', 'Status', 'On hold', True)
    >>> print(groomkit.Choice.parse("column", "Net price=price"))
    --column 'Net price=price'
    """

    option: str
    text: str
    """As the user gave it."""
    name: str
    value: str
    table: str | None = None
    """The one kind of table that it is for: "list", "prices" or "equipment"."""
    is_negated: bool = False

    @classmethod
    def parse(cls, option: str, text: str) -> "Choice":
        """`option` is "column", "where" or "same_site"."""
        prefix = _PREFIX.match(text) if option != "same_site" else None
        rest = text[prefix.end() :] if prefix else text
        name, sign, value = rest.partition("=") if option == "where" else rest.rpartition("=")
        is_negated = option == "where" and name.endswith("!")
        if is_negated:
            name = name[:-1]
        if not (sign and name.strip() and (value.strip() or option == "where")):
            raise InputError(f"{flag_of(option)} takes {FORMS[option]}, not {text!r:.60}")
        table = prefix[1] if prefix else None
        return cls(option, text, name.strip(), value.strip(), table, is_negated)

    def __str__(self) -> str:
        return spelt_option(self.option, self.text)


def flag_of(option: str) -> str:
    return f"--{option.replace('_', '-')}"


def spelt_option(option: str, value: str) -> str:
    """Write an option so that it can be pasted into a shell, as the advice of a message.

    Parameters
    ----------
    option
        Its name, such as ``"same_site"``.
    value
        Its value.

    Returns
    -------
    str
        The flag, and the value in quotes if it needs them.

    Examples
    --------
    >>> groomkit.spelt_option("sheet", "2027 prices")
    "--sheet '2027 prices'"
    """
    return f"{flag_of(option)} {shlex.quote(value)}"
