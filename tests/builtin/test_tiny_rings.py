"""Random tiny problems of all kinds at once, against brute force.

`python -m tests.builtin.test_tiny_rings 2000` tries that many, and counts the optima missed.
"""

import random
import sys
from collections import Counter

import attrs
import numpy as np
import pytest

import groomkit
from tests.support.brute_force import HUGE, TinyRing

LARGEST_GRANULARITY = 1_000_000
MOST_SEARCHED = 4  # wavelengths, by brute force


def drawn_ring(draw):
    size = draw.choice([2, 3, 3, 4, 4, 4])
    architecture = draw.choice(["upsr"] * 3 + ["hot-spot", "hub", "tunable", "blsr", "blsr-2f"])
    is_plain = architecture in ("upsr", "hot-spot")
    blocking = draw.choice(["rearrangeable"] * 2 + ["strict", "wide-sense"] * is_plain)
    pairs = size * (size - 1) // 2

    def count(*usual):
        return HUGE if draw.random() < 0.04 else draw.choice(usual)

    def matrix():
        return tuple(count(0, 0, 1, 1, 2) if draw.random() < 0.7 else 0 for _ in range(pairs))

    kind = draw.choice(["limit", "limits", "pair-capped", "listed", "listed", "burst"])
    small = (0, 1, 1, 2, 2, 3) if blocking == "rearrangeable" else (0, 1, 1, 2)
    limits = (count(*small),) * size if kind == "limit" else [count(*small) for _ in range(size)]
    if architecture == "hot-spot":
        hot = draw.sample(range(size), draw.choice([1, min(2, size - 1)]))
        limits = [None if node in hot else min(t, 2) for node, t in enumerate(limits)]
        traffic = {"limits": tuple(limits), "hot_pair_limit": count(0, 1)}
    elif kind == "listed" or architecture.startswith("blsr"):
        traffic = {"listed": tuple(matrix() for _ in range(draw.randint(1, 3)))}
    elif kind == "burst":
        traffic = {"listed": (tuple(min(c, 1) for c in matrix()),), "burst": count(0, 1, 2)}
    else:
        cap = count(0, 1, 1, 2) if kind == "pair-capped" else None
        traffic = {"limits": tuple(limits), "pair_limit": cap}
    return TinyRing(
        size=size,
        granularity=draw.choice([1 + (architecture == "blsr-2f"), 2, 2, 3, 3, LARGEST_GRANULARITY]),
        architecture=architecture,
        blocking=blocking,
        hub=draw.choice([None, size - 1]) if architecture == "hub" else None,
        keep=drawn_sets(draw, size, draw.choice([0, 0, 0, 1, 2])),
        most_nodes=None if architecture == "tunable" else draw.choice([None] * 4 + [1, 2, 3, 64]),
        **traffic,
    )


def drawn_sets(draw, size, count, share=0.6):
    return tuple(frozenset(n for n in range(size) if draw.random() < share) for _ in range(count))


def problem_of(ring, registry, **settings):
    def square(matrix):
        upper = np.zeros((ring.size, ring.size), int)
        upper[np.triu_indices(ring.size, 1)] = matrix
        return upper + upper.T

    sources = [groomkit.Series(ring.size, list(map(square, ring.listed)))] if ring.listed else []
    if ring.limits:
        given = [limit or 0 for limit in ring.limits]
        settings["limit"] = given[0] if len(set(ring.limits)) == 1 else given
    if ring.architecture == "hot-spot":
        settings["hot_spot"] = [str(n + 1) for n, limit in enumerate(ring.limits) if limit is None]
        settings["hot_pair_limit"] = ring.hot_pair_limit
    problem = groomkit.make_problem(
        *sources,
        nodes=ring.size,
        granularity=ring.granularity,
        architecture=ring.architecture,
        blocking=ring.blocking,
        hub=None if ring.hub is None else str(ring.hub + 1),
        pair_limit=ring.pair_limit,
        burst=ring.burst,
        max_nodes_per_wavelength=ring.most_nodes,
        registry=registry,
        **settings,
    )
    return attrs.evolve(problem, keep=groomkit.Design(ring.keep) if ring.keep else None)


def plainly(ring, design):
    if ring.architecture == "tunable":
        return len(design.wavelengths), tuple(map(design.adms_at, range(ring.size)))
    return design.wavelengths


def hold_verdict_and_headroom(ring, draw, registry):
    ring = attrs.evolve(ring, keep=())
    problem = problem_of(ring, registry)
    design = groomkit.Design(drawn_sets(draw, ring.size, draw.randint(0, 3), share=0.8))
    fits = all(len(nodes) <= (ring.most_nodes or 64) for nodes in design.wavelengths)
    verdict = groomkit.check(problem, design, registry=registry)
    truth = fits and ring.is_feasible(plainly(ring, design))
    assert verdict.status == ("feasible" if truth else "infeasible"), (ring, design, verdict)
    if ring.granularity == LARGEST_GRANULARITY:  # too much room for brute force
        return
    room = groomkit.headroom(problem, design, registry=registry)
    if room is None or (room.value > 1 and ring.blocking != "rearrangeable"):
        return

    def carries(value):
        if room.measure == "growth factor":
            grown = ring.scaled(value)
        else:
            grown = attrs.evolve(ring, limits=tuple(t if t is None else value for t in ring.limits))
        return None if grown.allows_for_one_pair(5) else grown.is_feasible(plainly(ring, design))

    step = 1 if room.measure == "limit" else type(room.value)(1, 100)
    assert carries(room.value) is not False, (ring, design, room)
    assert not (room.exact and carries(room.value + step)), (ring, design, room)


def hold_design(ring, draw, registry):
    """Returns what came of it, for the tally."""
    name = draw.choice(["wavelengths", "max_wavelengths", "max_wavelengths"])
    most = draw.choice([1, 2, 3, 3, 3] + [256] * (name == "max_wavelengths"))
    problem = problem_of(ring, registry, **{name: most})
    try:
        result = groomkit.design(problem, registry=registry, effort=0.3, jobs=1)
    except (groomkit.InfeasibleError, groomkit.InputError, groomkit.UndecidedError) as error:
        result = error
    if isinstance(result, groomkit.GroomkitError):
        assert ring.fewest_adms(min(most, 3)) is None, (ring, most, result)
        assert not isinstance(result, groomkit.InputError) or ring.allows_for_one_pair(HUGE)
        return "undecided" if isinstance(result, groomkit.UndecidedError) else "no design"
    design, count = result.design, len(result.design.wavelengths)
    assert result.verdict.feasible, (ring, result.verdict)
    assert count <= most
    assert all(len(nodes) <= (ring.most_nodes or 64) for nodes in design.wavelengths)
    if count > MOST_SEARCHED:
        return "too large for brute force"
    assert ring.is_feasible(plainly(ring, design)), (ring, design)
    assert result.lower_bound <= ring.fewest_adms(count) <= result.adms, (ring, result.bound)
    return "optimum" if result.adms == ring.fewest_adms(max(count, min(most, 3))) else "missed"


def tried(seed, registry):
    draw = random.Random(seed)
    ring = drawn_ring(draw)
    hold_verdict_and_headroom(ring, draw, registry)
    return hold_design(ring, draw, registry)


@pytest.mark.parametrize("first", range(0, 160, 40))
def test_nothing_is_false_and_no_design_is_given_up(registry, first):
    tally = Counter(tried(seed, registry) for seed in range(first, first + 40))
    assert tally["optimum"] > tally["missed"] == 0
    assert tally["no design"] > 0


if __name__ == "__main__":
    everything = groomkit.Registry.discover()
    print(Counter(tried(seed, everything) for seed in range(int(sys.argv[1]))))
