"""The peer: CP-SAT on the plain model. Load this file as a plugin."""

import groomkit

# The model of a week's matrices could not even be built within the time limit.
MOST_MATRICES_AT_ONCE = 100


class Peer(groomkit.Strategy):
    """CP-SAT on the plain model; for classes and long series, with counterexamples in a loop."""

    name = "peer"

    def propose(self, problem, context):
        with context.clock.paused():
            from groomkit_cpsat.solving import solve
        matrices = problem.listed_matrices() or ()
        is_crowded = problem.most_nodes_per_wavelength < problem.ring.size
        at_once = matrices if len(matrices) <= MOST_MATRICES_AT_ONCE else ()
        solve(context, context.wavelengths[-is_crowded], at_once, is_strong=False)
        return context.best


@groomkit.hookimpl
def groomkit_strategies():
    return [Peer]
