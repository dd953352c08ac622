"""A certificate for real equipment on a live ring: each rule is forged in turn, and refused."""

import copy
import json

import attrs
import pytest

import groomkit
from groomkit import Card, Design, Fitting, Item, PortGroup, Service, verify
from tests.core.test_verify import run_verifier
from tests.core.test_verify_statement import places
from tests.support.cases import first_fit

GROUPS = [PortGroup(2, "SFP+"), PortGroup(2, "GbE/OC-48")]
PRICES = [
    Card("ADM", "OTU4", 100, port_groups=GROUPS, width=2, wavelength_price=7, currency="EUR"),
    Card("MXP", "OTU4", 50, port_groups=[PortGroup(2, "40GE")], line_ports=1),
    Card("Old", "OTU2", 20, port_groups=[PortGroup(2, "STM-4")], orderable=False),
    Item("Shelf", "shelf", 10, width=4),
    Item("Old shelf", "shelf", 3, width=2, orderable=False),
    Item("SFP", "optic", "0.25", services="1GE/STM-16"),
    Item("SFP+", "optic", 2, services="10G"),
]
LIVE = [Service("A", "B", "10GE", protection="none"), Service("B", "C", "STM-4")]
ORDERS = [
    Service("A", "B", "10GE"),
    Service("A", "B", "1GE", protection="none", path="counterclockwise"),
    Service("A", "C", "40GE", 2, protection="none"),
]
INSTALLED = Design(
    [[1, 2]],
    cards=["Old"],
    fittings=[Fitting(1, "Shelf", slots=[(3, 0)]), Fitting(2, "Old shelf", slots=[(0, 0)])],
)


@pytest.fixture(scope="module")
def result(registry):
    def planned(problem):
        return groomkit.design(problem, first_fit(), registry=registry, proof_effort=0)

    first = planned(attrs.evolve(groomkit.make_problem(LIVE, cards=PRICES), keep=INSTALLED))
    return planned(groomkit.make_problem(ORDERS, keep=first, new_orders=True))


@pytest.fixture(scope="module")
def honest(result, registry):
    return json.loads(json.dumps(groomkit.certify(result, registry=registry).document))


def claims(document):
    return list(verify.claims_of(verify.Ring(document["problem"], document["design"]), document))


def test_the_whole_cost_is_verified_without_groomkit(result, registry, tmp_path):
    groomkit.certify(result, registry=registry).save(tmp_path)
    outcome = run_verifier(tmp_path)
    cards = 2 * 20 + (7 + 2 * 100) + 2 * 50
    shelves = 2 * 10 + 3
    optics = 4 * 2 + 2 * 0.25
    assert (outcome.returncode, result.cost) == (0, cards + shelves + optics)
    assert "verified:      It costs 378.5 EUR" in outcome.stdout
    assert '"names": ["10G", "SFP+"]' in outcome.stdout
    assert "in slots [1, 2, 3, 4, 5, 6, 7, 8], clockwise, in port 1 at A" in outcome.stdout
    assert "A-B 1GE, unprotected, in list 1, counterclockwise" in outcome.stdout


def test_the_sample_is_as_the_forgeries_expect(honest):
    assert honest["design"]["cards"] == ["Old", "ADM", "MXP"]
    assert honest["design"]["fittings"] == [
        ["A", "Shelf", 1, [[0, 1], [2, 2]]],
        ["A", "SFP", 1, []],
        ["A", "SFP+", 2, []],
        ["B", "Shelf", 1, [[0, 1], [3, 0]]],
        ["B", "SFP", 1, []],
        ["B", "SFP+", 2, []],
        ["C", "Old shelf", 1, [[0, 0], [1, 2]]],
    ]
    assert [[*leg[:4], *leg[5:]] for (leg,) in honest["fits"]["legs"]] == [
        [0, 1, 1, 1, 0, 0],
        [1, 2, 0, 0, 0, 0],
        [0, 1, 1, 0, 1, 1],
        [0, 1, 1, -1, 2, 2],
        [0, 2, 2, -1, 0, 0],
        [0, 2, 2, -1, 1, 1],
    ]


GONE = object()
CARDS = "problem/traffic/cards"
ITEMS = "problem/traffic/items"
FORGERIES = [
    ("no such port", {"fits/legs/3/0/5": 4}),
    ("no such port", {"fits/legs/3/0/5": -1}),
    ("no such port", {"fits/legs/2/0/6": 3}),
    ("no such port", {f"{CARDS}/ADM/port_groups/1/1": ["OC-48"]}),
    ("no such port", {f"{CARDS}/ADM/port_groups/1": GONE}),
    ("no such port", {f"{CARDS}/ADM/ports": 2}),
    ("port is used twice", {"fits/legs/2/0/6": 0}),
    ("second line port", {"fits/legs/5/0/3": 1}),
    ("second line port", {f"{CARDS}/Old/line_ports": 1}),
    ("second line port", {f"{CARDS}/MXP/max_nodes": None, "design/wavelengths/2": [*"ABC"]}),
    ("out of range", {f"{CARDS}/MXP/line_ports": 0}),
    ("card that is not sold", {"design/wavelengths/0": [*"ABC"]}),
    ("card that is not sold", {f"{CARDS}/MXP/orderable": False}),
    ("item that is not sold", {"design/fittings/6/2": 2}),
    ("item that is not sold", {f"{ITEMS}/SFP/orderable": False}),
    ("in no shelf", {"design/fittings/0/3/1": GONE}),
    ("sticks out", {"design/fittings/0/3/1/0": 4}),
    ("sticks out", {f"{CARDS}/MXP/width": 2}),
    ("shelf slot is used twice", {"design/fittings/0/3/1/0": 1}),
    ("shelf slot is used twice", {"design/fittings/0/3/1/0": -1}),
    ("needs no slot there", {"design/fittings/0/3/1/1": 0}),
    ("needs no slot there", {"design/fittings/0/3/1/1": 1}),
    ("needs no slot there", {"design/fittings/0/3/1": GONE, "design/fittings/1/3": [[0, 2]]}),
    ("left its shelf slot", {"design/fittings/3/3/1/0": 2}),
    ("left its shelf slot", {"design/fittings/1": ["B", "Shelf", 1, []]}),
    ("is gone", {"design/fittings/6/1": "Shelf"}),
    ("is gone", {"design/fittings/2": GONE}),
    ("has no price", {"design/fittings/1/1": "Gift"}),
    ("at no site", {"design/fittings/1/0": "D"}),
    ("out of range", {"design/fittings/1/2": -1}),
    ("optic is missing", {"design/fittings/2/2": 1}),
    ("optic is missing", {"design/fittings/4": GONE}),
    ("port has no optic", {"fits/optics/0": GONE}),
    ("port has no optic", {"fits/optics": GONE}),
    ("port has no optic", {f"{ITEMS}/SFP/services": ["1GE", "STM-4"]}),
    ("does not serve", {f"{ITEMS}/SFP+/services": ["1GE"]}),
    ("has moved", {"fits/legs/1/0/4": [5]}),
    ("has moved", {"fits/legs/1/0/5": 1}),
    ("has moved", {"fits/legs/1/0/6": 1}),
    ("has moved", {"fits/legs/0/0/3": -1}),
    ("leaves its path", {"fits/legs/3/0/3": 1}),
    ("has moved", {"problem/traffic/held/1/1/0/2": 1}),
    ("other legs", {"fits/legs/2": []}),
    ("the hubs", {"fits/legs/2": [[0, 2, 1, 0, [70], 3, 3], [2, 1, 1, 0, [71], 2, 3]]}),
    ("other legs", {"fits/legs/4/0/1": 1}),
    ("has no place", {"fits/legs/5": GONE}),
]


def forged(honest, changes):
    document = copy.deepcopy(honest)
    for path, value in changes.items():
        holder = document
        *steps, last = [int(step) if step.isdigit() else step for step in path.split("/")]
        for step in steps:
            holder = holder[step]
        holder[last] = value
        if value is GONE:
            del holder[last]
    return document


@pytest.mark.parametrize(("complaint", "changes"), FORGERIES)
def test_each_forgery_is_refused_for_its_own_reason(honest, complaint, changes):
    with pytest.raises(verify.RefusedError, match=complaint):
        claims(forged(honest, changes))


def test_one_more_key_is_refused_at_any_level(honest):
    document = copy.deepcopy(honest)
    objects = {id(holder): holder for holder, _ in places(document) if isinstance(holder, dict)}
    for holder in objects.values():
        holder["licence"] = 1
        with pytest.raises(verify.RefusedError):
            claims(document)
        del holder["licence"]


def test_a_checked_design_with_a_card_that_is_not_sold_does_not_claim_otherwise(
    cli, result, tmp_path
):
    saved = result.to_json() | {"keep": None, "live": []}
    (path := tmp_path / "ring.json").write_text(json.dumps(saved))
    assert cli("certify", path, "-o", tmp_path).status == 0
    assert "orderable" not in (tmp_path / "certificate.json").read_text()
