"""Writing a report."""

import os

from groomkit.model.result import Result
from groomkit.planning.context import Context
from groomkit.planning.reporting import wavelength_loads
from groomkit.registry.registry import Registry
from groomkit.report.equipment import equipment_rows, grid_rows
from groomkit.storage.files import write_atomically
from groomkit.storage.sheets import output_kind, write_sheets

REPORT_FILES = (".html", ".csv", ".xlsx")


def write_report(
    result: Result, path: str | os.PathLike[str], *, registry: Registry | None = None
) -> None:
    """The page (.html), or the equipment list (.csv, .xlsx), by the name."""
    ring, design = result.problem.ring, result.design
    if output_kind(path, REPORT_FILES) != ".html":
        write_sheets(
            path, {"Equipment": equipment_rows(ring, design), "Grid": grid_rows(ring, design)}
        )
        return
    from groomkit.report.page import design_page

    context = Context.create(result.problem, registry=registry, seed=result.seed)
    write_atomically(path, design_page(result, wavelength_loads(design, context)))
