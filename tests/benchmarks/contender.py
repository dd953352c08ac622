"""One contender on one case, in a process of its own so that its peak memory is its own."""

import json
import sys

import attrs

import groomkit
from tests.benchmarks.cases import Case


@attrs.frozen
class Peer(groomkit.Strategy):
    """CP-SAT on the plain model; for limits, with the checker's counterexamples in a loop."""

    name = "peer"

    def propose(self, problem, context):
        with context.clock.paused():
            from groomkit_cpsat.solving import solve
        matrices = problem.traffic.matrices(problem.ring) or ()
        count = problem.equipment.max_wavelengths or context.wavelengths[0]
        solve(context, count, matrices, is_strong=False)
        return context.best


def measured(problem, strategy, registry, enough=0, **settings):
    """The count, checked again from scratch, and the second at which each count was proved."""
    reached = {}

    def note(best):
        reached.setdefault(best.adms, round(best.seconds, 4))
        if best.adms <= enough:
            raise KeyboardInterrupt

    try:
        result = groomkit.design(
            problem,
            strategy,
            registry=registry,
            progress=note,
            **settings,
        )
    except groomkit.InfeasibleError:
        return {"adms": "infeasible"}
    except groomkit.UndecidedError:
        return {"adms": None}
    verdict = groomkit.check(problem, result.design, registry=registry)
    if not verdict.feasible:
        raise SystemExit(f"{strategy} returned a design that is {verdict.status}: {verdict.reason}")
    return {
        "adms": result.adms,
        "bound": result.lower_bound,
        "seconds": round(result.seconds, 3),
        "reached": reached,
    }


def papers_best(problem, registry):
    runs = []
    for name in ("paper", "envelope", "merge"):
        try:
            runs.append(
                measured(
                    problem, name, registry, proof_effort=0, effort=0.1 if name == "envelope" else 1
                )["adms"]
            )
        except groomkit.NotApplicableError:
            continue
    return min((adms for adms in runs if isinstance(adms, int)), default=None)


def main(table, index, who, seeds, full_seeds):
    registry, case = groomkit.Registry.discover(), Case(table, int(index))
    problem = case.problem(registry)
    if who == "paper":
        record = {"adms": papers_best(problem, registry)}
    elif who == "peer":
        record = {
            "runs": [
                measured(problem, Peer(), registry, time_limit=case.peer_seconds, proof_effort=0)
            ]
        }
    else:
        strategy = "search" if case.seconds else "auto"
        record = {
            "runs": [
                measured(
                    problem,
                    strategy,
                    registry,
                    case.enough * (seed >= int(full_seeds)),
                    seed=seed,
                    time_limit=case.seconds,
                )
                for seed in range(int(seeds))
            ]
        }
    print(json.dumps(record))


if __name__ == "__main__":
    main(*sys.argv[1:])
