"""`groomkit template`."""

import shlex

import click

from groomkit.cli.shared.command import plugin_command
from groomkit.cli.shared.invocation import Invocation
from groomkit.cli.shared.output import print_json, print_text
from groomkit.errors import InputError
from groomkit.jobs.template import write_template
from groomkit.text import printable


@plugin_command("template")
@click.argument("file", metavar="FILE.xlsx")
@click.option("--overwrite", is_flag=True, help="Replace the file, and lose what it holds.")
def command(invocation: Invocation, file: str, overwrite: bool) -> int:
    """Write one workbook for the sites, services, prices and settings, with an example.

    Once it is filled in, `design`, `inspect` and `compare` need no other argument.

    \b
    Examples:
      groomkit template ring.xlsx
      groomkit design ring.xlsx
    """
    if invocation.values["param"]:
        raise InputError("--param has no use here; put the option on the sheet Settings")
    write_template(file, overwrite=overwrite, registry=invocation.registry)
    if invocation.as_json:
        print_json({"files": [file]})
    else:
        print_text(
            printable(f"Wrote {file}. Fill it in, and run: groomkit design {shlex.quote(file)}")
        )
    return 0
