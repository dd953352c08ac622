"""The docs that follow from the code. `python -m tests.docs.generated` rewrites them."""

import inspect
import re
from functools import cached_property

import attrs
import click

import groomkit
import groomkit.testing
from groomkit import hookspecs
from groomkit.cli import main
from groomkit.contracts.options import option_specs
from tests.support.shared import ROOT

MARK = "<!-- The rest is generated: python -m tests.docs.generated -->\n"


def built_in():
    return sorted(
        (e for e in groomkit.Registry.discover().entries if e.package == "groomkit"),
        key=lambda e: (e.kind, e.name),
    )


def cell(text):
    return str(text).replace("|", "\\|").replace("*", "\\*")


def commands():
    """Each option once, with the commands that take it."""
    options, lines = {}, ["| Command | Job |", "| --- | --- |"]
    for name, job in main.COMMANDS.items():
        command = main.groomkit.get_command(None, name)
        with click.Context(command) as context:
            context.resilient_parsing = True
            command.parse_args(context, [])
            arguments = " ".join(
                p.make_metavar(context) for p in command.params if isinstance(p, click.Argument)
            )
            lines.append(f"| `{f'{name} {arguments}'.strip()}` | {job} |")
            for parameter in command.params:
                if isinstance(parameter, click.Option):
                    options.setdefault(
                        (parameter.get_help_record(context)[0], parameter.help), []
                    ).append(name)
    lines += ["", "| Option | Meaning | Commands |", "| --- | --- | --- |"]
    for (flags, meaning), names in options.items():
        lines.append(
            f"| `{cell(flags)}` | {cell(meaning)} | "
            f"{'all' if len(names) == len(main.COMMANDS) else ', '.join(names)} |"
        )
    return lines


def plugins():
    lines = ["| Kind | Name | What it does | Options |", "| --- | --- | --- | --- |"]
    for entry in built_in():
        scope = ", ".join(getattr(entry.plugin, "architectures", ())).replace(
            "*", "any architecture"
        )
        options = ", ".join(
            f"`{spec.name}`" for spec in option_specs(entry.plugin) if not spec.from_files
        )
        lines.append(
            f"| {entry.kind} | `{entry.name}`{f' ({scope})' if scope else ''} | "
            f"{cell(entry.summary)} | {options} |"
        )
    return lines


def signature(function):
    parameters = [
        parameter.replace(
            annotation=parameter.empty,
            default=parameter.empty if parameter.default is parameter.empty else ...,
        )
        for parameter in inspect.signature(function).parameters.values()
        if parameter.name != "self"
    ]
    return str(inspect.Signature(parameters)).replace("Ellipsis", "…")


def summary(thing):
    return " ".join((thing.__doc__ or "").strip().split("\n\n")[0].split())


def members(owner):
    for base in reversed(owner.__mro__):
        if base.__module__.startswith("groomkit"):
            names = [*vars(base).get("__annotations__", ()), *vars(base)]
            yield from (name for name in names if not name.startswith(("_", "test_")))


def api_items():
    """(name with its signature, summary) for everything public."""
    for hook in hookspecs.CONTRACTS:
        yield f"hook {hook}()", summary(getattr(hookspecs, hook))
    for module in (groomkit, groomkit.testing):
        for name in sorted(module.__all__, key=str.lower):
            thing, name = getattr(module, name), name if module is groomkit else f"testing.{name}"
            if inspect.isfunction(thing):
                yield name + signature(thing), summary(thing)
            elif inspect.isclass(thing) and thing.__module__.startswith("groomkit"):
                is_built = (attrs.has(thing) and name != "Context") or name in (
                    "LiveRing",
                    "Demands",
                )
                yield name + (signature(thing) if is_built else ""), summary(thing)
                for member in dict.fromkeys(members(thing)):
                    value = getattr(thing, member, None)
                    if inspect.isfunction(value) or inspect.ismethod(value):
                        yield f"{name}.{member}{signature(value)}", summary(value)
                    else:
                        yield (
                            f"{name}.{member}",
                            summary(value) if isinstance(value, property | cached_property) else "",
                        )
            else:
                yield name, ""


def api():
    lines = []
    for name, text in api_items():
        is_member = bool(re.match(r"(testing\.)?[A-Z]\w*\.", name))
        if is_member and not text and "(" not in name:
            if not lines[-1].startswith("  - Fields:"):
                lines.append("  - Fields:")
            lines[-1] += f" `{name.rpartition('.')[2]}`"
        else:
            shown = re.sub(r"^(testing\.)?[A-Z]\w*\.", ".", name)
            lines.append(f"{'  ' * is_member}- `{shown}`" + (f": {cell(text)}" if text else ""))
    return lines


PAGES = {"commands.md": commands, "built-ins.md": plugins, "api.md": api}


def page_text(name):
    written = (ROOT / "docs" / name).read_text().partition(MARK)[0]
    return written + MARK + "\n" + "\n".join(PAGES[name]()) + "\n"


if __name__ == "__main__":
    for page in PAGES:
        (ROOT / "docs" / page).write_text(page_text(page))
