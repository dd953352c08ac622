"""Writing a report."""

import os

from groomkit.engine.context import Context
from groomkit.engine.result import Result
from groomkit.files.design_file import DesignFile
from groomkit.files.output import write_atomically
from groomkit.files.sheets import output_kind, write_sheets
from groomkit.jobs.report import assess, wavelength_loads
from groomkit.registry.registry import Registry
from groomkit.views.equipment import equipment_rows, grid_rows

REPORT_FILES = (".html", ".csv", ".xlsx")


def write_report(
    result: Result, path: str | os.PathLike[str], *, registry: Registry | None = None
) -> None:
    """Write a result as one self-contained page, or its equipment list as a table.

    Parameters
    ----------
    result
        From `design`. One from `load` is only a file's word, so it is checked and bounded again.
    path
        The file. Its ending chooses the form: ``.html``, ``.csv`` or ``.xlsx``.
    registry
        The plugins to use. Default: all that are installed.

    Raises
    ------
    InputError
        If the ending is another, or the file cannot be written.

    Examples
    --------
    >>> problem = groomkit.make_problem([[0, 2], [2, 0]], granularity=2)
    >>> groomkit.write_report(groomkit.design(problem), "ring.html")
    """
    if output_kind(path, REPORT_FILES) != ".html":
        sheets = {"Equipment": equipment_rows(result), "Grid": grid_rows(result)}
        if result.problem.keep is not None:
            sheets["Added"] = grid_rows(result, only_added=True)
        write_sheets(path, sheets)
        return
    from groomkit.views.pages import design_page

    context = Context.create(result.problem, registry=registry, seed=result.seed)
    if result.is_as_recorded:
        result = assess(result.problem, DesignFile.of(result), context)
    write_atomically(path, design_page(result, wavelength_loads(result.design, context)))
