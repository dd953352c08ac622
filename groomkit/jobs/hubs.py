"""The hubs of a list of services: named by the user, kept from a plan, or the busiest sites."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from groomkit.contracts.architecture import Architecture
from groomkit.contracts.base import PLAIN_RING
from groomkit.contracts.problem import Problem
from groomkit.errors import InputError, suggestion
from groomkit.jobs.load import DesignFile
from groomkit.jobs.upgrade import services_in, with_note
from groomkit.model.item import CROSS_CONNECT
from groomkit.text import listed, name_key

HUB = "hub"
"""The name of the option, and of the paper's architecture. For services any ring may have hubs."""
BUSIEST_SITES = 3


@attrs.frozen
class HubChoice:
    """What a request says of hubs, and what is left of it for the architecture."""

    named: Sequence[str]
    must_choose: bool
    architecture: str | Architecture | None
    other_options: Mapping[str, Any]

    @classmethod
    def of(cls, options: Mapping[str, Any], architecture: str | Architecture | None) -> "HubChoice":
        others = {key: own for key, own in options.items() if key not in (HUB, f"{HUB}.{HUB}")}
        values = [options[key] for key in options.keys() - others.keys()]
        is_of_paper = getattr(architecture, "name", architecture) == HUB
        if is_of_paper:
            values.append(getattr(architecture, HUB, None))
        lists = [own if isinstance(own, list | tuple) else [own] for own in values]
        named = [str(name) for own in lists for name in own if name is not None]
        return cls(named, is_of_paper, PLAIN_RING if is_of_paper else architecture, others)

    def applied(self, problem: Problem, file: DesignFile | None) -> Problem:
        return _with_hubs(problem, self.named, file, must_choose=self.must_choose)


def _with_hubs(
    problem: Problem, named: Sequence[str], file: DesignFile | None, *, must_choose: bool
) -> Problem:
    """`named` may be "all" or "none". The hubs that a kept plan or an offer relies on stay."""
    nodes = {name_key(name): name for name in problem.ring.nodes}
    named = [
        part for own in named for part in ([own] if name_key(own) in nodes else own.split(","))
    ]
    words = {name_key(name) for name in named} - nodes.keys()
    if "none" in words:
        if len(named) > 1 or must_choose:
            raise InputError("--hub none leaves no room for another hub")
        return problem
    for word in words - {"all"}:
        name = next(name for name in named if name_key(name) == word)
        raise InputError(f"--hub: unknown site {name!r}{suggestion(name, problem.ring.nodes)}")
    keys = set(nodes) if words else set(map(name_key, named))
    if file is not None:
        kept = set(map(name_key, [*_in_use(file, problem), *(() if named else file.hubs)]))
        if (more := kept - keys) and (named or not file.hubs):
            names = listed(name for key, name in nodes.items() if key in more)
            problem = with_note(problem, f"the given ring has a hub at {names}, which stays one")
        keys |= kept
    if must_choose and not keys:
        busiest = _busiest(problem)
        keys = set(map(name_key, busiest))
        note = f"the busiest sites, {listed(busiest)}, may be hubs; --hub names others"
        problem = with_note(problem, note)
    return attrs.evolve(problem, hubs=tuple(name for key, name in nodes.items() if key in keys))


def _in_use(file: DesignFile, problem: Problem) -> list[str]:
    """Where its services change wavelength, and where it has a cross-connect."""
    switches = {name_key(item.name) for item in problem.items if item.kind == CROSS_CONNECT}
    fittings = [*file.design.fittings, *(file.stock or ())]
    sites = {own.site for own in fittings if name_key(own.item) in switches}
    if file.hubs or file.services:
        sites.update(site for circuit in services_in(file) or () for site in circuit.stops)
    return list(file.ring.names(sites))


def _busiest(problem: Problem) -> list[str]:
    """By the sites that they have services with, and then by the rates of those."""
    partners: dict[str, set[str]] = {name_key(name): set() for name in problem.ring.nodes}
    rates = Counter[str]()
    for row, kind in problem.traffic.whole_services(problem.ring) or ():
        ends = {name_key(row.source), name_key(row.target)} & partners.keys()
        for end in ends:
            partners[end] |= ends
            rates[end] += row.quantity * int(kind.megabits)
    ranked = sorted(
        problem.ring.nodes,
        key=lambda name: (-len(partners[name_key(name)]), -rates[name_key(name)]),
    )
    return ranked[:BUSIEST_SITES]
