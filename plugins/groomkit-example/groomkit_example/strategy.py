import random

import attrs

from groomkit import Context, Design, Problem, Strategy, hookimpl, option


@attrs.frozen
class ThinOut(Strategy):
    """Removes ADMs in random order, as long as the checker allows."""

    name = "thin-out"
    rounds: int = option(3, minimum=1, help="How many orders to try.")

    def propose(self, problem: Problem, context: Context) -> Design | None:
        nodes, wavelengths = problem.ring.size, context.wavelengths[0]
        adms = [(wavelength, node) for wavelength in range(wavelengths) for node in range(nodes)]
        draw = random.Random(context.seed)
        for _ in range(self.rounds):
            design = Design.full(nodes, wavelengths)
            for adm in draw.sample(adms, len(adms)):
                if not context.stopped() and context.check(design.without(*adm)).feasible:
                    design = design.without(*adm)
            context.offer(design)
        return context.best


@hookimpl
def groomkit_strategies() -> list[type[Strategy]]:
    return [ThinOut]
