"""Deciding whether services fit a design that comes without a slot plan."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import product

import attrs
import numpy as np
from numpy.typing import NDArray

from groomkit import Card, Context, Design, InfeasibleError, UndecidedError, counted, listed
from groomkit_builtin.services.plans import Place, is_aligned
from groomkit_builtin.services.workload import Need, Workload
from groomkit_builtin.support.solver import Program

LARGEST_SLOT_PROGRAM = 20_000  # variables


def choices(workload: Workload, design: Design, need: Need) -> Iterator[tuple[int, Card, int]]:
    """Each wavelength that a service could take alone, with its card and its size there."""
    for w in design.common(*need.ends):
        card = workload.problem.card(design.cards[w])
        size = workload.size(need.kind, card)
        keeps_slots = not need.slots or (
            len(need.slots) == size
            and need.slots[-1] < workload.slots(card)
            and is_aligned(need.slots, workload.piece(need.kind))
        )
        if size is not None and need.wavelength in (None, w) and keeps_slots:
            yield w, card, size


def _where(workload: Workload, scenario: int) -> str:
    return f"in scenario {workload.scenarios[scenario]}, " * (len(workload.scenarios) > 1)


def refute_by_flow(workload: Workload, design: Design) -> None:
    """Raise `InfeasibleError` if the protected services would not fit even when split."""
    import networkx as nx

    graphs: dict[int, nx.DiGraph[object]] = defaultdict(nx.DiGraph)
    for need, count in workload.counts.items():
        found = list(choices(workload, design, need))
        if not found:
            what = workload.describe(workload.needs.index(need))
            cause = (
                "share no wavelength"
                if not design.common(*need.ends)
                else "share no wavelength that can take it"
            )
            cause = (
                cause
                if need.wavelength is None
                else f"cannot have it on wavelength {need.wavelength + 1}, where it is live"
            )
            raise InfeasibleError(
                f"{_where(workload, need.scenario)}the two sites of {what} {cause}"
            )
        if not need.on_arc:  # an OTUCn's slot is four of the others
            least = min(size * (4 if card.most_services else 1) for _, card, size in found)
            graphs[need.scenario].add_edge("in", need, capacity=count * least)
            for w, card, _ in found:
                graphs[need.scenario].add_edge(need, w)
                graphs[need.scenario].add_edge(
                    w, "out", capacity=workload.slots(card) * (4 if card.most_services else 1)
                )
    for scenario, graph in graphs.items():
        carried, (_, beyond) = nx.minimum_cut(graph, "in", "out")
        if carried < graph.out_degree("in", weight="capacity"):
            stuck = [need for need in graph["in"] if need not in beyond and isinstance(need, Need)]
            usable = sorted({w for need in stuck for w, _, _ in choices(workload, design, need)})
            pairs = list(
                dict.fromkeys("-".join(workload.problem.ring.names(need.ends)) for need in stuck)
            )
            pairs[6:] = [counted(len(pairs) - 6, "more pair")] * (len(pairs) > 6)
            needed = sum(graph["in"][need]["capacity"] for need in stuck)
            raise InfeasibleError(
                f"{_where(workload, scenario)}services of {listed(pairs)} need {needed:,} slots, "
                "and "
                f"can only use wavelength{'s' * (len(usable) > 1)} "
                f"{listed(w + 1 for w in usable)}, "
                f"with {sum(graph[w]['out']['capacity'] for w in usable):,}"
            )


def require_room_for_live_services(workload: Workload, context: Context) -> None:
    """Raise `InfeasibleError` if no card holds the services that are pinned to one wavelength."""
    problem = workload.problem
    for w in sorted({need.wavelength for need in workload.needs if need.wavelength is not None}):
        pinned = [index for index, need in enumerate(workload.needs) if need.wavelength == w]
        live = attrs.evolve(
            workload,
            services=[workload.services[index] for index in pinned],
            needs=[workload.needs[index] for index in pinned],
        )
        kept = problem.installed.padded(w + 1)
        sites = kept.wavelengths[w].union(*(need.ends for need in live.needs))
        for card in [problem.card(kept.cards[w])] if kept.wavelengths[w] else problem.cards:
            design = Design([*[()] * w, sites]).with_card(card.name)
            if len(sites) > min(card.max_nodes or len(sites), problem.most_nodes_per_wavelength):
                continue
            with suppress(InfeasibleError):
                places_by_program(live, design, context)
                with suppress(UndecidedError):
                    plan_by_program(live, design, context)
                break
        else:
            raise InfeasibleError(
                f"no design exists: the live services of wavelength {w + 1} do not fit on it "
                f"together, starting with {live.describe(0)}"
            )


class _Rows:
    """Sums that must stay within a card's slots or ports, collected term by term."""

    def __init__(self) -> None:
        self.program = Program()
        self._terms: dict[tuple[object, int], list[tuple[int, int]]] = defaultdict(list)

    def use(self, key: object, most: int | None, variable: int, amount: int = 1) -> None:
        if most is not None:
            self._terms[key, most].append((variable, amount))

    def use_ports(self, need: Need, w: int, card: Card, variable: int) -> None:
        for end, most in [*((end, card.ports) for end in need.ends), (None, card.most_services)]:
            self.use(("ports", w, end), most, variable)

    def solved(
        self, workload: Workload, scenario: int, what: str, context: Context
    ) -> NDArray[np.int64]:
        for (_, most), terms in self._terms.items():
            self.program.require(terms, most=most)
        if (values := self.program.solution(context)) is None:
            raise InfeasibleError(f"{_where(workload, scenario)}the services do not fit {what}")
        return values


def places_by_program(
    workload: Workload, design: Design, context: Context
) -> NDArray[np.int64] | None:
    """A wavelength and a way for each unit, so that the ports and each span's slots add up."""
    nodes, places = workload.problem.ring.size, defaultdict[Need, list[tuple[int, bool]]](list)
    for scenario in range(len(workload.scenarios)):
        rows, variables = _Rows(), {}
        needs = {
            need: count for need, count in workload.counts.items() if need.scenario == scenario
        }
        spans = nodes if any(need.on_arc for need in needs) else 1
        for need, count in needs.items():
            own = []
            for w, card, size in choices(workload, design, need):
                for way in need.ways:
                    own.append(variable := rows.program.variable(count))
                    variables[need, w, way] = variable
                    rows.use_ports(need, w, card, variable)
                    for span in need.spans(way, spans):
                        rows.use((w, span), workload.slots(card), variable, size)
            rows.program.require_sum(own, count, count)
        values = rows.solved(
            workload, scenario, "whole: the slots or the ports run out, wherever each goes", context
        )
        for (need, w, way), variable in variables.items():
            places[need] += [(w, way < 0)] * values[variable]
    if sum(workload.counts.values()) < len(workload.units):  # few ports have split some E1s further
        return None
    return np.array([places[workload.needs[unit[0]]].pop() for unit in workload.units], np.int64)


def plan_by_program(workload: Workload, design: Design, context: Context) -> list[Place]:
    """The last resort, with a variable for each service and each slot that it could start in."""
    nodes, plan = workload.problem.ring.size, {}
    if any(workload.sharing(need.kind) > 1 for need in workload.counts):
        raise UndecidedError("the slots add up, but no slot plan was found")
    for scenario in range(len(workload.scenarios)):
        rows, runs = _Rows(), {}
        for index, need in enumerate(workload.needs):
            if need.scenario != scenario:
                continue
            own, piece = [], workload.piece(need.kind)
            for w, card, size in choices(workload, design, need):
                starts = need.slots[::piece] or range(0, workload.slots(card) - piece + 1, piece)
                for way in need.ways:
                    own.append(is_here := rows.program.variable(1))
                    rows.use_ports(need, w, card, is_here)
                    runs[index, w, way] = {start: rows.program.variable(1) for start in starts}
                    terms = [(variable, piece) for variable in runs[index, w, way].values()]
                    rows.program.require([*terms, (is_here, -size)], 0, 0)
                    for start, variable in runs[index, w, way].items():
                        for cell in product(range(start, start + piece), need.spans(way, nodes)):
                            rows.use((w, cell), 1, variable)
            rows.program.require_sum(own, 1, 1)
            if rows.program.size > LARGEST_SLOT_PROGRAM:
                raise UndecidedError("the slots add up on every span, but no slot plan was found")
        values = rows.solved(
            workload, scenario, "with each in the same aligned slots from end to end", context
        )
        for (index, w, way), starts_of in runs.items():
            piece = workload.piece(workload.needs[index].kind)
            if chosen := [start for start, variable in starts_of.items() if values[variable]]:
                plan[index] = Place(w, way, tuple(s + k for s in chosen for k in range(piece)))
    return [plan[index] for index in range(len(workload.needs))]
