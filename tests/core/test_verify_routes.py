"""Certificates with hubs, chains, dual homing and diverse groups: each rule is forged in turn."""

import json
import random

import attrs
import pytest

import groomkit
from groomkit import Card, Item, Leg, Plan, PortGroup, Service, verify
from tests.core.test_verify import run_verifier
from tests.core.test_verify_equipment import GONE, claims, forged
from tests.core.test_verify_statement import places
from tests.support.cases import first_fit

A, B, C, D, E = range(5)
CW = "clockwise"
CCW = "counterclockwise"
PRICES = [
    Card("ADM", "OTU2", 10, port_groups=[PortGroup(4, "1GE")]),
    Card("Line", "OTU2", 6, port_groups=[PortGroup(1, "10GE")]),
    Item("Shelf", "shelf", 3, width=8),
    Item("SFP", "optic", 1, services="1GE"),
    Item("Switch", "cross-connect", 20, width=2),
]
ROWS = [
    Service("A", "D", "1GE", protection="none", via="C, B"),
    Service("A", "D", "1GE", protection="none"),
    Service("A", "C", "1GE", protection="none", path=CW),
    Service("A", "B", "1GE", diverse="uplinks"),
    Service("A", "E", "1GE", diverse="uplinks"),
    Service("C", "B", "1GE", second_target="D"),
]
ROUTES = [
    [(A, C, 0, 0, CW), (C, B, 2, 0, CCW), (B, D, 1, 0, CW)],
    [(A, E, 0, 1, CCW), (E, D, 1, 1, CCW)],
    [(A, B, 0, 2, CW), (B, C, 1, 2, CW)],
    [(A, B, 0, 3, CW)],
    [(A, E, 1, 4, CCW)],
    [(B, C, 0, 5, CW)],
    [(C, D, 1, 6, CW)],
]


def planned(problem, routes, cards, cross_connects=()):
    class Given(groomkit.PlanStrategy):
        """The plan of a test."""

        name = "given"

        def propose(self, problem, context):
            circuits = [
                order.circuit([Leg(*leg, slots=(leg[3],)) for leg in legs])
                for order, legs in zip(problem.workload.orders, routes, strict=True)
            ]
            return Plan(circuits, cards, cross_connects=cross_connects)

    return groomkit.design(problem, Given(), proof_effort=0)


def document_of(result):
    certificate = groomkit.certify(result)
    assert certificate.claims[0][1]
    return json.loads(json.dumps(certificate.document))


@pytest.fixture(scope="module")
def result():
    problem = groomkit.make_problem(
        ROWS, cards=PRICES, nodes=[*"ABCDE"], architecture="blsr", hub=[*"BCE"]
    )
    return planned(problem, ROUTES, ["ADM", "ADM", "Line"], {B, C})


@pytest.fixture(scope="module")
def honest(result):
    return document_of(result)


@pytest.fixture(scope="module")
def live(result):
    problem = groomkit.make_problem([Service("A", "B", "1GE")], keep=result, new_orders=True)
    return document_of(groomkit.design(problem, first_fit(), proof_effort=0))


def test_it_is_verified_without_groomkit_and_names_every_condition(result, tmp_path):
    groomkit.certify(result).save(tmp_path)
    outcome = run_verifier(tmp_path)
    cost = 9 * 10 + 2 * 6 + 5 * 3 + (14 + 2) * 1 + 2 * 20
    assert (outcome.returncode, result.cost) == (0, cost)
    for words in [
        f"verified:      It costs {cost}\n",
        'traffic.hubs: ["B", "C", "E"]',
        "traffic.most legs of a service: 3",
        "A-D 1GE, unprotected, in list 1, via C and B",
        "A-C 1GE, unprotected, in list 1, clockwise",
        "uplinks: A-B 1GE, unprotected, in list 1; A-E 1GE",
        'traffic.dual_homed: ["C to B and D 1GE, in list 1"]',
        "not certified: No design with these hubs and at most 3 legs to a service costs less",
    ]:
        assert words in outcome.stdout


def test_a_design_without_its_plan_is_certified_with_the_optics_of_its_patches():
    rows = [Service("A", "C", "1GE", via="B")]
    problem = groomkit.make_problem(rows, cards=PRICES[:-1], nodes=[*"ABC"], hub="B")
    result = groomkit.design(problem, first_fit(), proof_effort=0)
    bare = attrs.evolve(result, design=attrs.evolve(result.design, details={}))
    assert ["list 1", B, "1GE", "SFP", 2] in document_of(bare)["fits"]["optics"]


def test_the_sample_is_as_the_forgeries_expect(honest):
    assert [[leg[5:] for leg in legs] for legs in honest["fits"]["legs"][:3]] == [
        [[0, -1], [-1, -1], [-1, 0]],
        [[1, 0], [0, 1]],
        [[2, -1], [-1, 0]],
    ]
    assert [honest["design"]["fittings"][number] for number in (2, 3, 11)] == [
        ["B", "Switch", 1, []],
        ["B", "Shelf", 1, [[0, None], [2, 0], [3, 1], [4, 2]]],
        ["E", "SFP", 3, []],
    ]


TRAFFIC = "problem/traffic"
LEGS = "fits/legs"
FOUR_LEGS = [
    [A, B, 0, 1, [7], 1, -1],
    [B, C, 1, 1, [7], -1, -1],
    [C, E, 0, 1, [7], -1, 0],
    [E, D, 1, -1, [1], 0, 1],
]
VIA_B = [[A, B, 1, 1, [7], 0, -1], [B, E, 1, 1, [7], -1, 1]]
FORGERIES = [
    ("away from the hubs", {f"{TRAFFIC}/hubs/2": GONE}),
    ("away from the hubs", {f"{TRAFFIC}/hubs": GONE}),
    ("more than 3 legs", {f"{LEGS}/1": FOUR_LEGS}),
    ("other legs", {f"{LEGS}/0/1": GONE}),
    ("other legs", {f"{LEGS}/1/1": GONE}),
    ("other legs", {f"{LEGS}/1/1/0": B}),
    ("other legs", {f"{LEGS}/2": [VIA_B[0], [B, A, 0, -1, [7], -1, 0], [A, C, 0, 1, [6], 1, 1]]}),
    ("cross-connect is missing", {"design/fittings/2": GONE}),
    ("cross-connect is missing", {f"{TRAFFIC}/items/Switch/kind": "optic"}),
    ("cross-connect is missing", {f"{LEGS}/1/0/6": -1, f"{LEGS}/1/1/5": -1}),
    ("only one port", {f"{LEGS}/2/0/6": 3}),
    ("only one port", {f"{LEGS}/1/1/5": -1}),
    ("no such port", {f"{LEGS}/5/0/5": -1}),
    ("no such port", {f"{LEGS}/0/0/6": 3, f"{LEGS}/0/1/5": 0}),
    ("no such port", {f"{LEGS}/1/0/6": 4}),
    ("no such port", {f"{LEGS}/1/0/6": -2}),
    ("port is used twice", {f"{LEGS}/1/1/5": 1}),
    ("optic is missing", {"design/fittings/11/2": 2}),
    ("port has no optic", {f"{LEGS}/2/0/6": 3, f"{LEGS}/2/1/5": 3}),
    ("in no shelf", {"design/fittings/3/3/0": GONE}),
    ("shelf slot is used twice", {f"{TRAFFIC}/items/Switch/width": 3}),
    ("shelf slot is used twice", {"design/fittings/2/2": 2}),
    ("needs no slot there", {"design/fittings/0/3": [[0, 0], [1, 1], [2, None]]}),
    ("not sold", {f"{TRAFFIC}/items/Switch/orderable": False}),
    ("slot is used twice", {f"{LEGS}/2/1/4": [0]}),
    ("does not end on two cards", {f"{LEGS}/1/1/2": 2}),
    ("too many services", {f"{TRAFFIC}/cards/ADM/most_services": 4}),
    ("via its hubs", {f"{TRAFFIC}/via/0/1": [B, C]}),
    ("via its hubs", {f"{TRAFFIC}/via/0": [1, []]}),
    ("via its hubs", {f"{LEGS}/0": [[A, D, 1, 1, [7], 3, 3]]}),
    ("leaves its path", {f"{LEGS}/2/1/3": -1}),
    ("leaves its path", {f"{TRAFFIC}/paths/0/1": -1}),
    ("leaves its path", {f"{TRAFFIC}/paths/0": [0, 1]}),
    ("has moved", {f"{TRAFFIC}/services/1/5": 0}),
    ("one cut takes two diverse", {f"{LEGS}/4/0/3": 1}),
    ("diverse services share a card", {f"{LEGS}/4/0/2": 0}),
    ("diverse service is not direct", {f"{LEGS}/4": VIA_B}),
    ("has no place", {f"{LEGS}/6": GONE}),
    ("other legs", {f"{LEGS}/6": [[B, C, 1, 1, [6], 3, 3]]}),
    ("one cut takes two dual-homed", {f"{LEGS}/6/0/3": -1}),
    (
        "dual-homed service is not direct",
        {f"{LEGS}/6": [[C, E, *VIA_B[0][2:5], 3, 3], FOUR_LEGS[3]]},
    ),
    ("lacks two homes", {f"{TRAFFIC}/dual_homed/0/2": B}),
    ("missing span", {"problem/architecture": "chain"}),
]


@pytest.mark.parametrize(("complaint", "changes"), FORGERIES)
def test_each_forgery_is_refused_for_its_own_reason(honest, complaint, changes):
    with pytest.raises(verify.RefusedError, match=complaint):
        claims(forged(honest, changes))


@pytest.mark.parametrize(
    "changes",
    [
        {f"{LEGS}/0/1/4": [7]},
        {f"{LEGS}/0/1/3": 1},
        {f"{LEGS}/1/1/5": 3},
        {f"{LEGS}/1": [[A, D, 1, -1, [7], 3, 1]]},
        {f"{LEGS}/2/0/6": 3, f"{LEGS}/2/1/5": 3},
        {f"{LEGS}/7/0/4": [7]},
    ],
)
def test_each_leg_of_a_live_service_stays(live, changes):
    with pytest.raises(verify.RefusedError, match="has moved"):
        claims(forged(live, changes))


def test_live_legs_are_printed(live):
    words = (
        "from C to B, on wavelength 3, in slots [1], counterclockwise, in the cross-connect at C"
    )
    assert words in str(verify.Ring(live["problem"], live["design"]))


def test_a_changed_condition_shows_in_the_words_and_not_only_in_the_digest(honest):
    document = forged(honest, {})
    traffic = document["problem"]["traffic"]

    def words():
        return str(verify.Ring(document["problem"], document["design"])).rpartition("SHA-256")[0]

    unchanged = words()
    for key in ("hubs", "via", "paths", "diverse", "dual_homed"):
        for holder, place in places(traffic[key]):
            old = holder[place]
            if not isinstance(old, list):
                holder[place] = "A" if isinstance(old, str) else {0: 4}.get(old, 0)
                assert words() != unchanged, (key, holder)
                holder[place] = old


def test_e1s_share_a_slot_by_the_ends_of_their_legs():
    rows = [Service(*pair, "E1", protection="none") for pair in ("AB", "AC", "BC")]
    problem = groomkit.make_problem(rows, line="STM-1", architecture="chain", hub="B")
    routes = [[(A, B, 0, 0, CW)], [(A, B, 0, 0, CW), (B, C, 1, 0, CW)], [(B, C, 1, 0, CW)]]
    honest = document_of(planned(problem, routes, [problem.cards[0].name] * 2))
    direct = {f"{LEGS}/1": [[A, C, 0, 1, [0], 1, 1]], "design/wavelengths/0": [*"ABC"]}
    for changes in (direct, {f"{TRAFFIC}/kinds/E1/sharing": 1}):
        with pytest.raises(verify.RefusedError, match="slot is used twice"):
            claims(forged(honest, changes))
    with pytest.raises(verify.RefusedError, match="a chain protects nothing"):
        claims(forged(honest, {f"{TRAFFIC}/services/0/3": True}))


def test_circuits_on_a_chain_keep_off_the_missing_span_and_have_its_bound():
    matrix = [[0, 0, 4], [0, 0, 0], [4, 0, 0]]
    results = {
        name: groomkit.design(groomkit.make_problem(matrix, granularity=2, architecture=name))
        for name in ("blsr", "chain")
    }
    chain = document_of(results["chain"])
    assert claims(chain)[1] == (verify.bound_claim(2, 4, True), True)
    assert 'missing span: "3-1"' in str(verify.Ring(chain["problem"], chain["design"]))
    assert claims(forged(chain, {"problem/architecture": "blsr"}))[1][0].endswith("least 2 ADMs")
    with pytest.raises(verify.RefusedError, match="missing span"):
        claims(forged(document_of(results["blsr"]), {"problem/architecture": "chain"}))


def drawn_rows(draw, architecture, hubs, kinds):
    rows = []
    for _ in range(draw.randint(1, 4)):
        low, middle, high = sorted(draw.sample("ABCDE", 3))
        source, target = draw.sample([low, high], 2)
        others = [hub for hub in hubs if hub not in (source, target)]
        stops = draw.sample(others, min(len(others), draw.randint(0, 2)))
        choices = [{}, {"via": ", ".join(stops) or "none"}]
        if architecture != "chain":
            choices.append({"protection": "none", "path": draw.choice([CW, CCW])})
        kind = draw.choice(kinds)
        group = f"group {draw.random()}"
        homes = [Service(middle, home, kind, diverse=group) for home in (source, target)]
        single = Service(source, target, kind, draw.randint(1, 3), **draw.choice(choices))
        dual = Service(middle, source, kind, draw.randint(1, 2), second_target=target)
        rows += draw.choice([[single], [single], [single], [dual], homes])
    return rows


def certified_years(seed, registry):
    """A drawn plan, and its upgrade. Returns the most legs of a service."""
    draw = random.Random(seed)
    architecture = draw.choice(["upsr", "blsr", "blsr-2f", "chain"])
    hubs = draw.sample("ABCDE", draw.randint(1, 3))
    sdh = [Card("ADM", "STM-4", 10, ports=6), PRICES[-1]]
    cards, kinds = draw.choice([(PRICES, ["1GE"]), (PRICES[:-1], ["1GE"]), (sdh, ["E1", "STM-1"])])
    settings = {"cards": cards, "nodes": [*"ABCDE"], "architecture": architecture, "hub": hubs}
    for _ in range(2):
        problem = groomkit.make_problem(drawn_rows(draw, architecture, hubs, kinds), **settings)
        result = groomkit.design(
            problem, "search", effort=0.01, proof_effort=0, jobs=1, registry=registry
        )
        said = groomkit.certify(result, registry=registry).claims
        assert said[0][1], seed
        assert said[1] == (f"It costs {int(result.cost):,}", True), seed
        settings |= {"keep": result, "new_orders": True, "rearrange": draw.random() < 0.2}
    return max(len(circuit.legs) for circuit in result.plan.circuits)


def test_drawn_plans_and_their_upgrades_are_verified(registry):
    assert {certified_years(seed, registry) for seed in range(10)} == {1, 2, 3}
