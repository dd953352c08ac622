"""Certificates: true ones verify without groomkit, and no forgery of a false claim does."""

import copy
import json
import random
import re
import subprocess
import sys
from collections import Counter

import attrs
import pytest

import groomkit
from groomkit import verify
from tests.builtin import test_tiny_rings as rings
from tests.builtin.services import test_tiny_lists as lists
from tests.support.cases import EXAMPLES, assert_refused
from tests.support.shared import ROOT, shared_path

SAMPLES = ROOT / "tests" / "samples"


def run_verifier(folder):
    """With no site packages, so that groomkit cannot be imported."""
    command = [sys.executable, "-I", "-S", folder / "verify.py", folder / "certificate.json"]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize(
    "sample",
    [
        *(
            f"version-1/{n}"
            for n in ("limits", "blocks", "hot-spot", "matrices", "upgrade", "blsr")
        ),
        *(f"version-2/{name}" for name in ("services", "upgrade", "limits")),
    ],
)
def test_a_saved_design_is_verified_without_groomkit(cli, tmp_path, sample):
    claims = cli("certify", SAMPLES / f"{sample}.json", "-o", tmp_path, "--json").json["claims"]
    outcome = run_verifier(tmp_path)
    assert outcome.returncode == 0, outcome.stdout
    assert outcome.stdout.index("problem.nodes") < outcome.stdout.index("verified:")
    printed = re.findall(r"(?m)^(verified|not certified): +(.*)", outcome.stdout)
    assert [(c["claim"], c["verified"]) for c in claims] == [
        (c, s == "verified") for s, c in printed
    ]
    assert "carries all allowed traffic" in printed[0][1]


@pytest.mark.parametrize("architecture", ["hub", "tunable", "blsr-2f", "chain"])
def test_listed_matrices_are_verified_on_every_architecture(registry, architecture):
    problem = groomkit.make_problem(
        EXAMPLES / "example2.csv", granularity=4, architecture=architecture
    )
    result = groomkit.design(problem, "search", effort=0.1, registry=registry)
    assert groomkit.certify(result, registry=registry).claims[0][1]


@pytest.mark.parametrize(
    ("nodes", "granularity", "limit"), [(15, 16, 7), (7, 3, 3), (5, 2, 5), (9, 4, 1)]
)
def test_odd_limits_are_verified_where_only_whole_circuits_fit(registry, nodes, granularity, limit):
    problem = groomkit.make_problem(nodes=nodes, granularity=granularity, limit=limit)
    result = groomkit.design(problem, "search", effort=0.1, proof_effort=0, registry=registry)
    assert [holds for _, holds in groomkit.certify(result, registry=registry).claims] == [
        True,
        True,
    ]


def test_abilenes_day_has_its_node_set_bound_verified(registry):
    problem = groomkit.make_problem(
        shared_path("data/abilene/day.csv"), circuit="STS-1", line="OC-48"
    )
    result = groomkit.design(problem, "search", effort=0.3, registry=registry)
    (_, fits), (bound, holds), *_ = groomkit.certify(result, registry=registry).claims
    assert (fits, holds, "at least 20 ADMs" in bound) == (True, True, True)


def test_a_failure_is_verified_and_an_unproved_verdict_is_not(cli, tmp_path):
    cli("certify", SAMPLES / "version-1" / "matrices.json", "--scale", 3, "-o", tmp_path)
    assert "verified:      The design fails" in run_verifier(tmp_path).stdout
    assert cli("certify", SAMPLES / "version-1" / "pair-capped.json", "-o", tmp_path).status == 3
    outcome = run_verifier(tmp_path)
    assert (outcome.returncode, "verified:" in outcome.stdout) == (1, False)
    assert_refused(
        cli("certify", SAMPLES / "version-1" / "limits.json", "-o", tmp_path / "verify.py"),
        "folder",
    )


@pytest.mark.parametrize(
    "text", ["", "[]", '{"version": 1}', '{"version": 7}', "[" * 100_000, "\x00"], ids=range(6)
)
def test_a_damaged_file_is_refused_in_one_line(tmp_path, capsys, text):
    (path := tmp_path / "certificate.json").write_text(text)
    assert verify.main([str(path)]) == 1
    assert re.fullmatch(r"REFUSED: .*\n", capsys.readouterr().out)


def test_an_oversized_certificate_is_refused(tmp_path, capsys):
    with (path := tmp_path / "certificate.json").open("wb") as stream:
        stream.truncate(verify.MOST_BYTES + 1)
    assert verify.main([str(path)]) == 1
    problem = groomkit.make_problem(nodes=40, granularity=40, limit=1)
    document = dict(groomkit.certify(groomkit.design(problem, "no-grooming")).document)
    path.write_text(json.dumps(document | {"bounds": [{"adms": 1, "rows": [], "divisor": 1}]}))
    assert verify.main([str(path)]) == 1
    assert re.findall(r"REFUSED: .*(large)", capsys.readouterr().out) == ["large"] * 2


def forged(document, draw):
    """With an ADM fewer or a higher bound, and then some damage to the proofs that may hide it."""
    document = copy.deepcopy(document)
    lit = [on for on in document["design"]["wavelengths"] if on]
    if document.get("bounds") and draw.random() < 0.5:
        document["bounds"][0]["adms"] += 1
    elif counts := document["design"].get("adms_per_node"):
        counts[draw.choice(list(counts))] -= 1
    elif lit:
        (on := draw.choice(lit)).remove(draw.choice(on))
    for _ in range(draw.choice([0, 1, 1, 2, 4])):
        holder, key = document, draw.choice(["fits", "fits", "bounds"])
        while isinstance(holder.get(key) if holder is document else holder[key], dict | list):
            if not holder[key] or (holder is not document and draw.random() < 0.2):
                break
            holder = holder[key]
            key = draw.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        if holder is document:
            continue
        if type(holder[key]) is int:
            holder[key] = draw.choice([holder[key] + 1, holder[key] - 1, 2 * holder[key], 0, -1])
        elif isinstance(holder[key], str):
            holder[key] = draw.choice(["end", "drop", "branch"])
        else:
            del holder[key]
    return document


def verified(document):
    try:
        ring = verify.Ring(document["problem"], document["design"])
        return ring, [claim for claim, holds in verify.claims_of(ring, document) if holds]
    except (verify.RefusedError, LookupError, TypeError, ValueError, AttributeError):
        return None, []


def certificate_of(problem, registry):
    try:
        result = groomkit.design(problem, registry=registry, effort=0.1, jobs=1)
    except groomkit.GroomkitError:
        return None
    return json.loads(json.dumps(groomkit.certify(result, registry=registry).document))


def test_no_forgery_of_a_false_claim_is_accepted(registry):
    tally = Counter()
    for seed in range(150):
        draw = random.Random(seed)
        tiny = attrs.evolve(rings.drawn_ring(draw), blocking="rearrangeable")
        if tiny.granularity > 3 or not (
            document := certificate_of(
                rings.problem_of(tiny, registry, max_wavelengths=3), registry
            )
        ):
            continue
        for _ in range(60):
            ring, claims = verified(forged(document, draw))
            tally[len(claims)] += 1
            for claim in claims:
                sets, count = tuple(map(frozenset, ring.wavelengths)), len(ring.wavelengths)
                if bound := re.search(r"at least (\d+)", claim):
                    assert int(bound[1]) <= tiny.fewest_adms(count), (tiny, claim)
                else:
                    assert tiny.is_feasible(
                        (count, tuple(ring.adms)) if tiny.architecture == "tunable" else sets
                    )
    assert tally[0] > 1000
    assert tally[2] > 20


def test_no_forged_share_or_multiplier_is_accepted_unless_the_claim_is_true(registry):
    draw = random.Random(0)
    saved = groomkit.load(SAMPLES / "version-1" / "blocks.json")
    problem, blocks = saved.problem, groomkit.certify(saved.result, registry=registry).document
    rows = certificate_of(
        groomkit.make_problem(EXAMPLES / "metro.csv", circuit="OC-3", line="OC-48"), registry
    )
    assert "blocks" in blocks["fits"]
    assert "rows" in rows["bounds"][0]
    for _ in range(300):
        ring, claims = verified(forged(json.loads(json.dumps(blocks)), draw))
        if any("carries" in claim for claim in claims):
            assert groomkit.check(
                problem, groomkit.Design(ring.wavelengths), registry=registry
            ).feasible
    rows["bounds"][0]["adms"] = 17  # a design with 16 exists
    for row in rows["bounds"][0]["rows"] * 3:
        row["multiplier"] += draw.randrange(row["multiplier"] + 1)
        assert verified(rows)[1] == []


def test_no_forged_slot_plan_is_accepted_for_cards_that_fail(registry):
    refused = 0
    for seed in range(40):
        draw = random.Random(seed)
        tiny = lists.drawn_list(draw)
        try:
            document = certificate_of(lists.problem_of(tiny, registry, max_wavelengths=3), registry)
        except groomkit.InputError:
            continue
        assert not document or len(verified(document)[1]) == 2
        for _ in range(60 if document else 0):
            ring, claims = verified(forged(document, draw))
            refused += not claims
            if claims:
                cards = [
                    next((c for c in tiny.cards if c.name == n), None) for n in ring.design["cards"]
                ]
                assert tiny.fits(list(zip(cards, ring.wavelengths, strict=True)))
    assert refused > 500
