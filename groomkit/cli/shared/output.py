"""Standard output holds the command's result and nothing else."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
from typing import Any

import click

from groomkit.cli.shared.notes import unless_closed
from groomkit.files.output import json_text

_STREAM = "groomkit.standard_output"


@contextmanager
def plugins_kept_off_standard_output() -> Iterator[None]:
    """Whatever a plugin prints goes to standard error."""
    click.get_current_context().meta[_STREAM] = sys.stdout
    with redirect_stdout(sys.stderr):
        yield


def print_text(text: object) -> None:
    stream = click.get_current_context().meta[_STREAM]
    with unless_closed(stream):
        click.echo(str(text), file=stream)


def print_json(document: Any) -> None:
    print_text(json_text(document).rstrip())
