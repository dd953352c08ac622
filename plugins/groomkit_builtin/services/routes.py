"""The routes that a service may take through hubs, and the choice among them in a program."""

from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from itertools import combinations, compress, islice
from typing import TypeAlias

import attrs
import numpy as np
from numpy.typing import NDArray

from groomkit import Need, UndecidedError
from groomkit_builtin.support.solver import Program

MOST_ROUTES = 3000  # through hubs, in one integer program
TOO_MANY_ROUTES = "no slot plan was found, and there are too many routes through hubs to try all"


@attrs.frozen
class Route:
    """The hubs at which a service changes wavelength, and what each of its legs then needs."""

    stops: tuple[int, ...]
    legs: tuple[Need, ...]

    @property
    def switches(self) -> set[int]:
        """The stops at which its legs meet in a cross-connect."""
        return {site for leg in self.legs for site in compress(leg.ends, leg.switched)}

    @property
    def patches(self) -> list[int]:
        return [site for site in self.stops if site not in self.switches]


Routes: TypeAlias = Mapping[Need, Sequence[Route]]


def routes_of(
    need: Need, present: Collection[int] = (), optional: Collection[int] = ()
) -> Iterator[Route]:
    """With the cross-connects that are `present`, and with or without those that are `optional`.

    A patch takes more than a cross-connect that is there anyway, so it is not offered beside one.
    """
    for stops in need.routes():
        undecided = [] if need.legs else [site for site in stops if site in optional]
        for count in range(len(undecided) + 1):
            for bought in combinations(undecided, count):
                route = Route(stops, need.legs_via(stops, {*present, *bought}))
                if route.switches <= {*present, *optional}:  # a live service has no choice
                    yield route


def all_routes(
    needs: Collection[Need],
    options: Callable[[Need], Iterator[Route]] = routes_of,
    most: int = MOST_ROUTES,
) -> Routes:
    """Raises `UndecidedError` if they are too many for a program."""
    room = len(needs) + most
    routes = {}
    for need in needs:
        routes[need] = list(islice(options(need), room + 1))
        room -= len(routes[need])
        if room < 0:
            raise UndecidedError(TOO_MANY_ROUTES)
    return routes


def legs_in(routes: Routes) -> list[Need]:
    legs = (leg for own in routes.values() for route in own for leg in route.legs)
    return list(dict.fromkeys(legs))


class RouteChoice:
    """How many services of each need take each route. One that can only go direct adds nothing."""

    def __init__(self, program: Program, counts: Mapping[Need, int], routes: Routes) -> None:
        self._program = program
        self._counts = counts
        self.most = Counter[Need]()
        """By leg: how many services could take it."""
        self.variables: dict[tuple[Need, Route], int] = {}
        self._direct: dict[Need, Route] = {}
        for need, count in counts.items():
            own = routes[need]
            self.most.update(dict.fromkeys(legs_in({need: own}), count))
            if len(own) == 1 and not own[0].stops:
                self._direct[need] = own[0]
                continue
            variables = {(need, route): program.variable(count) for route in own}
            program.require_sum(variables.values(), count, count)
            self.variables |= variables

    def require_places(self, places: Mapping[Need, Sequence[int]]) -> None:
        """`places` has the variables that count each leg, one for each place that it may take."""
        certain = Counter[Need]()
        for need, route in self._direct.items():
            certain[route.legs[0]] += self._counts[need]
        terms = {leg: [(own, 1) for own in places.get(leg, ())] for leg in self.most}
        for (_, route), variable in self.variables.items():
            for leg in route.legs:
                terms[leg].append((variable, -1))
        for leg, own in terms.items():
            self._program.require(own, certain[leg], certain[leg])

    def require_switch(self, site: int, is_bought: int) -> None:
        """No route runs through a cross-connect there, unless that variable is 1."""
        through = defaultdict(list)
        for (need, route), variable in self.variables.items():
            if site in route.switches:
                through[need].append((variable, 1))
        for need, terms in through.items():
            self._program.require([*terms, (is_bought, -self._counts[need])], most=0)

    def taken(self, values: NDArray[np.int64]) -> Iterator[tuple[Need, Route]]:
        """Each service's route in a solution."""
        for need, route in self._direct.items():
            yield from [(need, route)] * self._counts[need]
        for key, variable in self.variables.items():
            yield from [key] * values[variable]
