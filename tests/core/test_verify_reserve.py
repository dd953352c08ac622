"""A certificate for a reserve: each rule is forged in turn, and refused."""

import copy
import json

import pytest

import groomkit
from groomkit import Card, Plan, ReservePool, Service, verify

CARDS = [Card("Big", "OTU4", 100, ports=6)]
LIST = [Service("A", "B", "10GE")]
SHARED = [ReservePool("10GE", 0, 4, dict.fromkeys(range(4), 2))]
LEGS = [ReservePool("10GE", site, 2, {site: 2, 3: 2}, hub=3) for site in range(3)]
ORDERS = "Any allowed further 10GE orders fit what is set aside, "


def certified(registry, pools, services=LIST, **options):
    """The certificate of the list on wavelength 1, with those pools."""
    options = {"reserve": "10GE=2"} | options
    problem = groomkit.make_problem(
        services, nodes="A,B,C,D", cards=CARDS, registry=registry, **options
    )

    class Given(groomkit.Strategy):
        name = "given"
        architectures = ("*",)
        blocking = ("*",)
        handled_features = tuple(problem.features)

        def propose(self, problem, context):
            leg = groomkit.Leg(0, 1, 0, 0, slots=tuple(range(72, 80)))
            circuits = [order.circuit([leg]) for order in problem.workload.orders]
            return Plan(circuits, ["Big"] * (1 + pools[-1].wavelength), pools=pools)

    result = groomkit.design(problem, Given(), registry=registry, proof_effort=0)
    assert result.verdict.feasible
    return groomkit.certify(result, registry=registry)


def claims(document):
    ring = verify.Ring(document["problem"], document["design"])
    return list(verify.claims_of(ring, document))


@pytest.fixture(scope="module")
def honest(registry):
    documents = {"shared": certified(registry, SHARED), "legs": certified(registry, LEGS, hub="D")}
    return {name: json.loads(json.dumps(own.document)) for name, own in documents.items()}


def test_honest_pools_are_verified_in_their_own_sense(honest):
    assert (ORDERS + "as one batch", True) in claims(honest["shared"])
    assert (ORDERS + verify.ONE_BY_ONE, True) in claims(honest["legs"])
    assert all(claims(document)[0][1] for document in honest.values())


POOL = ("fits", "pools", 0)
PROOF = ("fits", "pool_proofs", 0, 2)
TRAFFIC = ("problem", "traffic")
LIMITS = (*TRAFFIC, "reserves", 0, "orders", "limits")


@pytest.mark.parametrize(
    ("name", "path", "value", "complaint"),
    [
        ("shared", (*POOL, 4, 0), list(range(72, 80)), "reserved slot is not free"),
        ("shared", (*POOL, 4, 1), list(range(8)), "reserved slot is not free"),
        ("shared", (*POOL, 4, 0), [0], "wrong slots"),
        ("shared", (*POOL, 4), [list(range(8))], "room that no pool has"),
        ("shared", (*POOL, 5, 0, 1), [0, 1], "reserved port is not free"),
        ("shared", (*POOL, 5, 2, 1), [1, 1], "reserved port is not free"),
        ("shared", (*POOL, 5, 2, 1), [1, 6], "port of no use"),
        ("shared", (*POOL, 5, 2, 1), [1], "room that no pool has"),
        ("shared", (*POOL, 5, 2, 0), 3, "each named once"),
        ("shared", (*POOL, 3), 1, "all the way round"),
        ("shared", (*POOL, 1), "another", "room that no pool has"),
        ("shared", (*POOL, 0), -1, "out of range"),
        ("shared", ("design", "wavelengths", 0), ["A", "B", "C"], "site without a card"),
        ("shared", (*TRAFFIC, "cards", "Big", "most_services"), 4, "too many services"),
        ("shared", LIMITS, [3] * 4, "room that no pool has"),
        ("shared", (*PROOF, "granularity"), 5, "room that no pool has"),
        ("shared", (*PROOF, "granularity"), 3, "ends too soon"),
        ("shared", (*PROOF, "fits"), {"tree": []}, "branch is missing"),
        ("shared", LIMITS[:-1], {"description": "all"}, "only limits"),
        ("shared", PROOF, {"hub": 3}, "no hub"),
        ("legs", LIMITS, [2, 3, 2, 2], "too few spare legs"),
        ("legs", (*POOL, 4), [list(range(8))], "too few spare legs"),
        ("legs", (*POOL, 5, 1, 1), [0], "too few spare legs"),
        ("legs", (*TRAFFIC, "hubs"), ["A"], "no hub"),
    ],
)
def test_a_forgery_is_refused(honest, name, path, value, complaint):
    document = copy.deepcopy(honest[name])
    place = document
    for step in path[:-1]:
        place = place[step]
    place[path[-1]] = value
    with pytest.raises(verify.RefusedError, match=complaint):
        claims(document)


def test_a_reserve_needs_a_proof_in_every_scenario(registry):
    rows = [Service("A", "B", "10GE", scenario=label) for label in ("low", "high")]
    pools = [ReservePool("10GE", 0, 4, dict.fromkeys(range(4), 2), scenario=n) for n in (0, 1)]
    document = json.loads(json.dumps(certified(registry, pools, rows).document))
    assert claims(document)[0][1]
    del document["fits"]["pool_proofs"][1]
    assert not claims(document)[0][1]
    assert (ORDERS + "as one batch", False) in claims(document)


def test_a_class_without_a_short_proof_is_not_verified(registry):
    options = {"reserve": "10GE", "traffic": "pair-capped", "limit": 2, "pair_limit": 1}
    found = certified(registry, SHARED, **options).claims
    assert [is_verified for _, is_verified in found[:3]] == [False, True, False]


def test_the_strict_sense_is_verified_only_through_a_hub(registry):
    strict = ("The reserve of 10GE is strict nonblocking, so no order has to move", False)
    assert strict in certified(registry, SHARED, blocking="strict").claims
    assert strict not in certified(registry, LEGS, blocking="strict", hub="D").claims
