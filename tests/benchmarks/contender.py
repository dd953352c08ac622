"""One contender on one case, in a process of its own so that its peak memory is its own."""

import json
import sys
from contextlib import suppress

import attrs

import groomkit
from tests.benchmarks.cases import Case

# The model of a week's matrices could not even be built within the time limit.
MOST_MATRICES_AT_ONCE = 100


@attrs.frozen
class Peer(groomkit.Strategy):
    """CP-SAT on the plain model; for limits and long series, with counterexamples in a loop."""

    name = "peer"

    def propose(self, problem, context):
        with context.clock.paused():
            from groomkit_cpsat.solving import solve
        matrices = problem.listed_matrices() or ()
        count = problem.equipment.max_wavelengths or context.wavelengths[0]
        at_once = matrices if len(matrices) <= MOST_MATRICES_AT_ONCE else ()
        solve(context, count, at_once, is_strong=False)
        return context.best


def measured(problem, strategy, registry, **settings):
    """The count, checked again from scratch, and the second at which each count was proved."""
    reached = {}

    def note(best):
        reached.setdefault(int(best.cost or best.adms), round(best.seconds, 4))

    try:
        result = groomkit.design(problem, strategy, registry=registry, progress=note, **settings)
    except groomkit.InfeasibleError:
        return {"adms": "infeasible"}
    except groomkit.UndecidedError:
        return {"adms": None}
    verdict = groomkit.check(problem, result.design, registry=registry)
    if not verdict.feasible:
        raise SystemExit(f"{strategy} returned a design that is {verdict.status}: {verdict.reason}")
    return {
        "adms": int(problem.cost(result.design)),
        "bound": int(result.bound.value),
        "seconds": round(result.seconds, 3),
        "reached": reached,
    }


def papers_best(problem, registry):
    """The run of the paper's best method that applies, if one does."""
    runs = []
    for name in ("paper", "envelope", "merge"):
        with suppress(groomkit.NotApplicableError):
            run = measured(problem, name, registry, proof_effort=0)
            runs += [run | {"strategy": name}] if isinstance(run["adms"], int) else []
    return sorted(runs, key=lambda run: run["adms"])[:1]


def main(table, index, who, seeds):
    registry, case = groomkit.Registry.discover(), Case(table, int(index))
    problem = case.problem(registry)
    if who == "paper":
        runs = papers_best(problem, registry)
    elif who == "peer":
        peer = "cp-sat" if problem.cards else Peer()
        runs = [measured(problem, peer, registry, time_limit=case.peer_seconds, proof_effort=0)]
    else:
        strategy = "search" if case.seconds else "auto"
        runs = [
            measured(problem, strategy, registry, seed=seed, time_limit=case.seconds)
            for seed in range(int(seeds))
        ]
    print(json.dumps(runs))


if __name__ == "__main__":
    main(*sys.argv[1:])
