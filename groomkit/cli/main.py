"""The `groomkit` command: finds the subcommand, and turns failures into one line."""

import gc
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

import click

from groomkit.cli.shared.notes import notes_on_standard_error, say, unless_closed
from groomkit.errors import GroomkitError, one_line

# Listed here so that `--help` imports none of them.
COMMANDS = {
    "template": "Write one workbook for sites, services, prices and settings.",
    "design": "Find a design with the fewest ADMs, and prove it.",
    "check": "Prove a design, or show traffic that it can't carry.",
    "route": "Give each circuit a wavelength and a slot.",
    "inspect": "Show how traffic files are read.",
    "compare": "Run every strategy that applies, side by side.",
    "sweep": "Compare strategies over a range, such as --limit 1..30.",
    "bench": "Rank strategies on named instances, over several seeds.",
    "simulate": "Let calls come and go; count blocking and moves.",
    "report": "Write a design as one self-contained page.",
    "certify": "Write a proof that a short program checks without groomkit.",
    "plugins": "List the plugins, and those that failed to load.",
}
INTERRUPTED, CLOSED_PIPE = 130, 141


class LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            from groomkit.errors import suggestion

            raise click.UsageError(f"unknown command {cmd_name!r}{suggestion(cmd_name, COMMANDS)}")
        command: click.Command = import_module(f"groomkit.cli.{cmd_name}").command
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(COMMANDS.items()))


@click.group(
    cls=LazyGroup,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    epilog="Exit status: 0 done or feasible, 1 infeasible, 2 bad input, 3 undecided. "
    "Set GROOMKIT_TRACEBACK=1 to see where an error arose.",
)
@click.version_option(package_name="groomkit")
@click.option("--plugin", multiple=True, hidden=True)
@click.option("--disable", multiple=True, hidden=True)
def groomkit(plugin: tuple[str, ...], disable: tuple[str, ...]) -> None:
    """Place the fewest ADMs on a WDM ring so that all allowed traffic is carried, with proof."""


def run(arguments: Sequence[str] | None = None) -> int:
    """Run one command line and return its exit status.

    Given no arguments, click takes the process's own, and on Windows expands `*.csv` in them.
    """
    with notes_on_standard_error():
        try:
            status = groomkit.main(arguments, "groomkit", standalone_mode=False)
        except click.exceptions.NoArgsIsHelpError as error:
            with unless_closed(sys.stderr):
                click.echo(error.format_message(), err=True)
            return 2
        except click.ClickException as error:
            say("error", " ".join(error.format_message().split()))
            return 2
        except SystemExit:  # how click leaves a closed pipe, with the status 1 of "infeasible"
            return CLOSED_PIPE
        except (click.Abort, KeyboardInterrupt):
            say("error", "interrupted")
            return INTERRUPTED
        except Exception as error:
            if os.environ.get("GROOMKIT_TRACEBACK"):
                raise
            if isinstance(error, GroomkitError):
                say("error", str(error))
                return error.exit_status
            # Not status 1, which scripts take as a proof of infeasibility.
            say("error", f"unexpected {one_line(error)}; GROOMKIT_TRACEBACK=1 shows where")
            return 3
    return int(status or 0)


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    # Importing numba makes a million objects that all stay; looking for garbage among them, on
    # the way and again at exit, would be a fifth of a short run.
    gc.set_threshold(100_000)
    status = run()
    gc.freeze()
    sys.exit(status)
