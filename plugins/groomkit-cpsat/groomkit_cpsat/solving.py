"""Solving, with the checker's counterexamples added until none is left."""

import math
from collections.abc import Iterable

from ortools.sat.python import cp_model

from groomkit import Bound, Context, Design, InfeasibleError, Matrix, UndecidedError
from groomkit_cpsat.model import PlainModel, StrongModel

WORK_WITHOUT_LIMIT = 10.0  # the solver's deterministic seconds


class _Offers(cp_model.CpSolverSolutionCallback):
    """Has each solution checked, and stops the solver at the first that fails."""

    def __init__(self, context: Context, model: PlainModel) -> None:
        super().__init__()
        self._context, self._model = context, model
        self.counterexample: Matrix | None = None

    def on_solution_callback(self) -> None:
        keep = self._context.problem.keep
        rows = [
            [node for node, adm in enumerate(row) if self.value(adm)] for row in self._model.has_adm
        ]
        lit = [
            row for index, row in enumerate(rows) if row or (keep and index < len(keep.wavelengths))
        ]
        if self.counterexample is None:
            self.counterexample = self._context.offer(Design(lit)).counterexample
        if self.counterexample is not None:
            self.stop_search()


def new_solver(context: Context, work: float) -> cp_model.CpSolver:
    """For the time that is left or, with no limit, for that much work on one core."""
    solver, seconds = cp_model.CpSolver(), context.time_left()
    solver.parameters.random_seed = context.seed % 2**31
    solver.parameters.num_workers = 1 if seconds is None else context.jobs
    if seconds is None:
        solver.parameters.max_deterministic_time = work
    else:
        solver.parameters.max_time_in_seconds = seconds
    return solver


def solve(
    context: Context, wavelengths: int, matrices: Iterable[Matrix], *, is_strong: bool
) -> None:
    """Offer ever better designs to the context, starting from these matrices."""
    problem, work_left = context.problem, WORK_WITHOUT_LIMIT
    model = (StrongModel if is_strong else PlainModel)(problem, wavelengths)
    for matrix in matrices:
        model.carry(matrix)
    context.offer(Design.full(problem.ring.size, context.wavelengths[0]))
    while not context.stopped() and work_left > 0:
        solver, offers = new_solver(context, work_left), _Offers(context, model)
        ceiling = context.best.adms if context.best else None
        if ceiling is not None:
            model.model.add(model.adms < ceiling)
        status = solver.solve(model.model, offers)
        if context.time_left() is None:
            work_left -= solver.response_proto.deterministic_time
        if status == cp_model.INFEASIBLE and ceiling is None:
            if wavelengths == context.wavelengths[-1]:
                raise InfeasibleError(
                    "no design exists within the limits: CP-SAT rules out every one"
                )
            return
        if status == cp_model.MODEL_INVALID:
            raise UndecidedError(f"CP-SAT refuses the model: {solver.solution_info()}")
        proved = (
            math.inf
            if status == cp_model.INFEASIBLE
            else math.ceil(solver.best_objective_bound - 1e-6)
        )
        context.report_bound(
            Bound(int(max(min(proved, ceiling or proved), 0)), wavelengths, "cp-sat")
        )
        if offers.counterexample is None:
            return
        model.carry(offers.counterexample)
