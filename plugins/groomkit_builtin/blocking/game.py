"""Wide-sense nonblocking as a game: callers come and go, and the ring places each new call."""

from collections import Counter, defaultdict
from collections.abc import Callable

import numpy as np

from groomkit import Context, Design, Matrix, Problem

MOST_STATES = 30_000
State = tuple[tuple[int, int], ...]
"""The live calls, sorted, as (index of the pair, index of the kind of wavelength)."""


def ring_can_win(problem: Problem, design: Design, context: Context) -> bool | None:
    """Whether some rule of placement never blocks; None if the game is too large to solve."""
    ring, pairs = problem.ring, problem.ring.pairs
    kinds = list(Counter(design.wavelengths).items())  # equal wavelengths are one, with more room
    choices = [
        [k for k, (members, _) in enumerate(kinds) if set(pair) <= members] for pair in pairs
    ]
    gate = problem.traffic.gate(ring)
    allowed: dict[tuple[int, ...], list[int] | None] = {}
    # A state is lost when a departure leads to a lost one, or every place for some arrival does.
    options_left: dict[tuple[State, int], int] = {}
    leads_here: dict[State, list[tuple[State, int]]] = defaultdict(list)
    states: list[State] = [()]
    seen, lost = set(states), list[State]()
    for state in states:
        if len(states) > MOST_STATES or context.stopped():
            return None
        traffic = tuple(pair for pair, _ in state)
        if traffic not in allowed:
            allowed[traffic] = _arrivals(traffic, pairs, ring.size, gate)
        if (arrivals := allowed[traffic]) is None:
            return None
        loads = Counter(kind for _, kind in state)
        events = [[state[:place] + state[place + 1 :]] for place in range(len(state))]
        for pair in arrivals:
            with_room = [k for k in choices[pair] if loads[k] < kinds[k][1] * ring.granularity]
            events.append([tuple(sorted((*state, (pair, kind)))) for kind in with_room])
        if not all(events):
            lost.append(state)
            continue
        for event, outcomes in enumerate(events):
            options_left[state, event] = len(outcomes)
            for outcome in outcomes:
                leads_here[outcome].append((state, event))
                if outcome not in seen:
                    seen.add(outcome)
                    states.append(outcome)
    known_lost = set(lost)
    for state in lost:
        for before, event in leads_here[state]:
            options_left[before, event] -= 1
            if not options_left[before, event] and before not in known_lost:
                known_lost.add(before)
                lost.append(before)
    return () not in known_lost


def _arrivals(
    traffic: tuple[int, ...],
    pairs: list[tuple[int, int]],
    size: int,
    gate: Callable[[Matrix, int, int], bool | None],
) -> list[int] | None:
    """The pairs that may call next; None if the class cannot say."""
    matrix = np.zeros((size, size), np.int32)
    for index in traffic:
        matrix[pairs[index]] += 1
    matrix, arrivals = matrix + matrix.T, []
    for index, (first, second) in enumerate(pairs):
        matrix[first, second] = matrix[second, first] = matrix[first, second] + 1
        if (is_allowed := gate(matrix, first, second)) is None:
            return None
        arrivals += [index] if is_allowed else []
        matrix[first, second] = matrix[second, first] = matrix[first, second] - 1
    return arrivals
