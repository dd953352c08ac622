"""A workbook that is checked or reported keeps its slot plan, as a design file does."""

from contextlib import suppress

import attrs

from groomkit.contracts.features import SERVICES
from groomkit.contracts.problem import Problem
from groomkit.errors import InputError
from groomkit.jobs.load import DesignFile
from groomkit.jobs.upgrade import on_new_ring
from groomkit.model.design import Design
from groomkit.model.plan import Plan, PlanError


def with_saved_slots(design: Design, file: DesignFile, problem: Problem) -> Design:
    """The design with the file's plan, if that places every service. Else the checker finds one."""
    if not file.services or problem.workload is None or SERVICES not in problem.features:
        return design
    with suppress(InputError, PlanError):
        live = tuple(on_new_ring(file.services, file, problem))
        kept = attrs.evolve(problem, keep=design, live=live).workload
        assert kept is not None
        plan = Plan([order.live for order in kept.orders if order.live], design.cards)
        planned = problem.workload.for_design(design).design_of(plan, design)
        # That plan has no pools, so the workbook's own stay for the checker to prove.
        pools = {key: own for key, own in design.details.items() if key == "pools"}
        return attrs.evolve(design, details={**planned.details, **pools})
    return design
