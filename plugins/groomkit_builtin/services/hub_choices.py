"""Which hubs one cooling of the search favours, and which of them get a cross-connect."""

from collections import Counter

import attrs
import numpy as np

from groomkit import Workload

MOST_FAVOURED = 3  # more make each step slow, and scatter the services


@attrs.frozen
class HubChoice:
    favoured: frozenset[int] = frozenset()
    switches: frozenset[int] = frozenset()


class HubChoices:
    def __init__(self, workload: Workload) -> None:
        problem = workload.problem
        partners = self.partners(workload)
        self.hubs = sorted(problem.hub_sites, key=lambda site: -partners[site])
        """The busiest first."""
        installed = workload.cross_connects_in(problem.installed)
        self._for_sale = frozenset(
            site for site in self.hubs if workload.cross_connect(site) and site not in installed
        )

    @staticmethod
    def partners(workload: Workload) -> Counter[int]:
        """By site: how many others it has services with."""
        return Counter(site for ends in {need.ends for need in workload.counts} for site in ends)

    def first(self, number: int) -> HubChoice:
        """The choices that are tried before any is known to be good."""
        favoured = frozenset(self.hubs[: 2 if self.hubs[MOST_FAVOURED:] else None])
        return HubChoice(favoured, frozenset() if number % 2 else favoured & self._for_sale)

    def near(self, choice: HubChoice, random: np.random.Generator) -> HubChoice:
        """Mostly the same, and else with one hub or one cross-connect more or fewer."""
        favoured = choice.favoured or self.first(0).favoured
        switches = choice.switches
        if self.hubs[MOST_FAVOURED:] and random.random() < 0.5:
            if len(favoured) == MOST_FAVOURED or (len(favoured) > 1 and random.random() < 0.5):
                favoured -= {int(random.choice(sorted(favoured)))}
            favoured |= {self.hubs[int(len(self.hubs) * random.random() ** 2)]}
        if (options := (favoured | switches) & self._for_sale) and random.random() < 0.25:
            switches ^= {int(random.choice(sorted(options)))}
        return HubChoice(favoured, switches)
