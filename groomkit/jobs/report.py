"""Writing a report."""

import os
from collections.abc import Iterable

import attrs

from groomkit.contracts.features import SERVICES
from groomkit.contracts.problem import Problem
from groomkit.engine.context import Context
from groomkit.errors import UndecidedError
from groomkit.files.output import write_atomically
from groomkit.files.sheets import output_kind, write_sheets
from groomkit.jobs.assess import assess, wavelength_loads
from groomkit.jobs.certify import certify_in
from groomkit.jobs.result import Result
from groomkit.jobs.sellable import sellable_in
from groomkit.registry.registry import Registry
from groomkit.views.report_sheets import equipment_list, report_sheets

REPORT_FILES = (".html", ".csv", ".xlsx")


def write_report(
    result: Result,
    path: str | os.PathLike[str],
    *,
    registry: Registry | None = None,
    title: str | None = None,
) -> None:
    """Write a result as one self-contained page, as a workbook, or as an equipment list.

    Parameters
    ----------
    result
        From `design`. One from `load` is only a file's word, so it is checked and bounded again.
    path
        The file. Its ending chooses the form: ``.html``, ``.csv`` or ``.xlsx``.
    registry
        The plugins to use. Default: all that are installed.
    title
        The heading of the page, and of a priced design's workbook.

    Raises
    ------
    InputError
        If the ending is another, or the file cannot be written.

    Examples
    --------
    >>> problem = groomkit.make_problem([[0, 2], [2, 0]], granularity=2)
    >>> groomkit.write_report(groomkit.design(problem), "ring.html")
    """
    kind = output_kind(path, REPORT_FILES)
    context = Context.create(result.problem, registry=registry, seed=result.seed)
    if result.is_as_recorded and (kind == ".html" or result.problem.cards):
        result = assess(result.problem, result.design, result, context)
    write_report_in(context, with_headroom(context, result, [path]), path, title)


def with_headroom(
    context: Context, result: Result, paths: Iterable[str | os.PathLike[str]]
) -> Result:
    """The page and the workbook of a plan of services say what can still be sold."""
    is_shown = any(output_kind(path, REPORT_FILES) != ".csv" for path in paths)
    if not (is_shown and result.verdict.feasible and SERVICES in result.problem.features):
        return result
    return attrs.evolve(result, sellable=sellable_in(context, result.design, quick=True))


def shows_title(problem: Problem, path: str | os.PathLike[str]) -> bool:
    kind = output_kind(path, REPORT_FILES)
    return kind == ".html" or (kind == ".xlsx" and bool(problem.cards))


def write_report_in(
    context: Context, result: Result, path: str | os.PathLike[str], title: str | None
) -> None:
    kind = output_kind(path, REPORT_FILES)
    if kind == ".csv":
        write_sheets(path, {"Equipment": equipment_list(result)})
    elif kind == ".xlsx":
        write_sheets(path, report_sheets(result, title), result.problem.currency)
    else:
        write_atomically(path, _page(context, result, title))


def _page(context: Context, result: Result, title: str | None) -> str:
    from groomkit.views.pages import report_page  # it loads the templates

    try:
        claims = certify_in(context, result).claims
    except UndecidedError:
        claims = (("Any claim on this page", False),)
    # Cards differ in size, so a priced design has its spare slots in place of a chart.
    loads = None if result.problem.cards else wavelength_loads(result.design, context)
    return report_page(result, claims, loads, title)
