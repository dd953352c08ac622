import random

import numpy as np
import pytest

import groomkit
from groomkit_builtin.support import lanes
from tests.support import oracle
from tests.support.cases import random_matrices
from tests.support.shared import csplib_problem, shared_path, targets


def design_for(registry, *sources, settings=None, **problem):
    stated = groomkit.make_problem(*sources, registry=registry, **problem)
    return groomkit.design(stated, registry=registry, **(settings or {}))


@pytest.mark.parametrize(("limit", "adms"), [(10, 53), (14, 69), (30, 134)])
def test_the_papers_ring_is_solved_to_optimality(registry, limit, adms):
    result = design_for(registry, nodes=15, granularity=16, limit=limit)
    assert (result.adms, result.optimal) == (adms, True)


@pytest.mark.parametrize(("file", "most"), [("day.csv", 21), ("week.csv.gz", 23)])
def test_abilene(registry, file, most):
    result = design_for(
        registry, shared_path(f"data/abilene/{file}"), circuit="STS-1", line="OC-48"
    )
    assert result.adms <= most
    assert result.no_grooming == 36
    series = result.problem.traffic.series
    assert oracle.carries_all(result.design.wavelengths, 48, series.circuits[:: len(series) // 24])


@pytest.mark.parametrize("row", range(6))
def test_hot_spots_and_unequal_limits_meet_their_targets(registry, row):
    target = targets("per-node")[row]
    nodes, words = int(target["nodes"]), target["limits"].split()
    limits = [0 if word == "hot" else int(word) for word in (words + words[-1:] * nodes)[:nodes]]
    ring = {"nodes": nodes, "granularity": int(target["granularity"]), "limit": limits}
    ring |= {"hot_spot": "1"} if "hot" in words else {}
    result = design_for(
        registry, **ring, settings={"effort": 2 if nodes == 16 else 0.3, "proof_effort": 0}
    )
    assert result.verdict.feasible
    assert result.adms <= int(target["search"])
    assert len(result.design.wavelengths) == int(target["wavelengths"])
    if target["paper"]:
        assert design_for(
            registry, **ring, settings={"strategy": "paper", "proof_effort": 0}
        ).adms == int(target["paper"])


@pytest.mark.parametrize("row", range(24))
def test_auto_reaches_the_csplib_optima(registry, row):
    target = targets("csplib-sonet")[row]
    problem = csplib_problem(target["instance"], registry)
    if target["optimum"] == "infeasible":
        with pytest.raises(groomkit.InfeasibleError):
            groomkit.design(problem, registry=registry)
    else:
        result = groomkit.design(problem, registry=registry)
        assert (result.adms, result.verdict.status) == (int(target["optimum"]), "feasible")
        assert problem.breach(result.design) is None


@pytest.mark.parametrize("traffic", ["limits", "matrices"])
def test_a_seed_repeats_on_any_number_of_cores(registry, traffic):
    sources = [random_matrices(np.random.default_rng(0), 10, 30)] if traffic == "matrices" else []
    ring = {"granularity": 8} | ({} if sources else {"nodes": 13, "limit": 11})
    one, two, three, other = (
        design_for(
            registry,
            *sources,
            **ring,
            settings={"seed": seed, "jobs": jobs, "effort": 0.05, "proof_effort": 0.1},
        ).to_json()
        for seed, jobs in [(4, 1), (4, 2), (4, 3), (5, 2)]
    )
    assert one == two == three
    assert other["wavelengths"] != one["wavelengths"]


def test_an_interruption_returns_the_best_proved_design(registry, monkeypatch):
    offers, offer = [], lanes._RecordReporter.offer

    def interrupt_the_third(self, design, now=False):
        offers.append(design)
        if len(offers) == 3:
            raise KeyboardInterrupt
        offer(self, design, now=now)

    monkeypatch.setattr(lanes._RecordReporter, "offer", interrupt_the_third)
    result = design_for(registry, nodes=15, granularity=16, limit=21)
    assert result.interrupted
    assert result.verdict.feasible
    assert result.adms == offers[2].adms < 150


def test_progress_is_reported_as_it_falls(registry):
    seen = []
    design_for(registry, nodes=15, granularity=16, limit=10, settings={"progress": seen.append})
    assert (seen[0].adms, seen[-1].adms, seen[-1].lower_bound) == (75, 53, 53)


def test_no_bound_exceeds_the_optimum_and_auto_reaches_it(registry):
    random = np.random.default_rng(0)
    for case in range(40):
        granularity, cap = int(random.integers(2, 6)), int(random.integers(3, 5))
        if case % 2:
            matrices = random_matrices(random, 4, 2)
            sources, traffic = [matrices], {}
        else:
            limits = random.integers(1, 4, 4 if case % 4 else 1) + np.zeros(4, int)
            matrices, sources, traffic = (
                list(oracle.maximal_matrices(limits.tolist())),
                [],
                {"nodes": 4, "limit": limits.tolist()},
            )
        count = min(
            -(-int(np.sum(matrices, axis=(1, 2)).max() // 2) // granularity) + case % 3 // 2, 3
        )
        optimum = oracle.fewest_adms(4, count, granularity, matrices, cap)
        ring = {
            "granularity": granularity,
            "max_wavelengths": count,
            "max_nodes_per_wavelength": cap,
            **traffic,
        }
        if optimum is None:
            with pytest.raises(groomkit.InfeasibleError):
                design_for(registry, *sources, **ring)
            continue
        context = groomkit.Context.create(
            groomkit.make_problem(*sources, registry=registry, **ring), registry=registry
        )
        assert context.lower_bound(count, thorough=True).adms <= optimum
        result = design_for(registry, *sources, **ring)
        assert (result.adms, result.lower_bound) == (optimum, optimum)


def test_no_bound_exceeds_a_design_that_the_search_finds(registry):
    """The bounds are asked in a context of their own, which knows of no design."""
    random = np.random.default_rng(1)
    for case in range(40):
        size = int(random.integers(4, 11))
        ring = {"nodes": size, "granularity": int(random.integers(3, 9)), "registry": registry}
        limit = (
            random.integers(1, 6, size).tolist() if case % 3 == 0 else int(random.integers(1, 6))
        )
        problem = groomkit.make_problem(
            **ring, limit=limit, **({"hot_spot": "1"} if case % 5 == 0 else {})
        )
        no_bounds = groomkit.Registry.discover(disabled=["bounds"])
        found = groomkit.design(problem, "search", registry=no_bounds, effort=0.1)
        context = groomkit.Context.create(problem, registry=registry, options={"proof_effort": 0.1})
        assert context.lower_bound(len(found.design.wavelengths), thorough=True).adms <= found.adms


@pytest.mark.parametrize(("limit", "optimum"), [(9, 52), (11, 60), (12, 60), (13, 68)])
def test_the_exhaustive_bound_closes_gaps_of_figure_8(registry, limit, optimum):
    problem = groomkit.make_problem(nodes=15, granularity=16, limit=limit, registry=registry)
    context = groomkit.Context.create(problem, registry=registry)
    bound = context.lower_bound(context.min_wavelengths, thorough=True)
    assert (bound.adms, bound.source) == (optimum, "exhaustive")


@pytest.mark.parametrize(
    ("nodes", "granularity", "limit"), [(5, 2, 2), (5, 3, 4), (6, 3, 3), (7, 2, 1)]
)
def test_milp_alone_proves_what_exhaustion_does(registry, nodes, granularity, limit):
    problem = groomkit.make_problem(
        nodes=nodes, granularity=granularity, limit=limit, registry=registry
    )
    unaided = groomkit.Registry.discover(disabled=["bounds", "search"])
    alone, aided = (groomkit.design(problem, "milp", registry=r) for r in (unaided, registry))
    assert (alone.optimal, alone.bound.source) == (True, "milp")
    assert (aided.optimal, aided.adms) == (True, alone.adms)


def test_milp_proves_every_small_ring(registry):
    for nodes in range(3, 8):
        for granularity, limit in [
            (g, t) for g in (2, 3, 4, 16) for t in range(1, 19) if g < nodes * t // 2 <= 4 * g
        ]:
            result = design_for(
                registry,
                nodes=nodes,
                granularity=granularity,
                limit=limit,
                settings={"strategy": "milp"},
            )
            assert result.optimal, (nodes, granularity, limit)


@pytest.mark.parametrize("architecture", ["upsr", "hub", "tunable", "blsr"])
def test_an_upgrade_keeps_every_installed_adm(registry, architecture):
    before, after = (
        random_matrices(np.random.default_rng(seed), size, 2) for seed, size in [(0, 5), (1, 6)]
    )
    installed = design_for(registry, before, granularity=3, architecture=architecture)
    upgraded = design_for(registry, groomkit.Series(6, after), keep=installed)
    assert upgraded.verdict.feasible
    assert upgraded.problem.architecture.name == architecture
    assert all(
        old <= new
        for old, new in zip(installed.design.wavelengths, upgraded.design.wavelengths, strict=False)
    )
    assert all(installed.design.adms_at(node) <= upgraded.design.adms_at(node) for node in range(5))


def test_an_upgrade_of_limits_adds_the_fewest(registry):
    installed = design_for(registry, nodes=15, granularity=16, limit=10)
    assert design_for(registry, limit=9, keep=installed).design == installed.design
    grown = design_for(registry, limit=12, keep=installed, settings={"effort": 0.2})
    assert grown.verdict.feasible
    assert 60 <= grown.adms < 53 + 15


def test_spare_wavelengths_are_used_only_when_they_save(registry):
    ring = {"nodes": 7, "granularity": 2, "limit": 1}
    assert len(design_for(registry, **ring, max_wavelengths=5).design.wavelengths) == 2
    assert len(design_for(registry, **ring, wavelengths=4).design.wavelengths) == 4
    star = design_for(registry, nodes=4, granularity=4, traffic="all-to-one", circuits=3)
    assert (star.adms, len(star.design.wavelengths)) == (6, 3)


def test_no_traffic_needs_no_adm(registry):
    result = design_for(registry, nodes=4, granularity=4, limit=0)
    assert (result.adms, result.optimal) == (0, True)


def test_sixty_four_nodes_with_matrices(registry):
    matrices = random_matrices(np.random.default_rng(0), 64, 2, most=1)
    result = design_for(
        registry, matrices, granularity=64, settings={"effort": 0.03, "proof_effort": 0.1}
    )
    assert oracle.carries_all(result.design.wavelengths, 64, matrices)
    assert result.saving > 0.4


@pytest.mark.parametrize("seed", range(4))
def test_the_exhaustive_bound_agrees_with_the_search_through_all_assignments(seed):
    draw = random.Random(seed)
    others = ["node-sets", "density", "removals"]
    registries = [
        groomkit.Registry.discover(disabled=[*others, off])
        for off in ("exhaustive", "exact-search")
    ]
    for _ in range(10):
        limits = [draw.choice([1, 2, 3, 3]) for _ in range(draw.randint(4, 6))]
        hot = {"hot_spot": "1"} if draw.random() < 0.3 else {}
        problem = groomkit.make_problem(
            nodes=len(limits), granularity=draw.randint(4, 5), limit=limits, **hot
        )
        contexts = [groomkit.Context.create(problem, registry=r) for r in registries]
        assert len({context.lower_bound(4, thorough=True).adms for context in contexts}) == 1, (
            problem
        )
