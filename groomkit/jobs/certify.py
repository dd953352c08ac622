"""A certificate: the problem, the design, and proofs that `verify.py` can check without us."""

import json
import os
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from pathlib import Path
from typing import Any

import attrs

from groomkit import verify
from groomkit.contracts.methods import Checker, LowerBound
from groomkit.contracts.problem import Problem
from groomkit.engine.context import Context
from groomkit.engine.selection import applicable
from groomkit.errors import GroomkitError, NotApplicableError, UndecidedError
from groomkit.files.output import make_folder, write_atomically
from groomkit.input_limits import MAX_WAVELENGTHS
from groomkit.jobs.assess import assess
from groomkit.jobs.result import Result
from groomkit.jobs.route import circuit_problem, route_matrix
from groomkit.model.design import Design
from groomkit.model.routing import Leg
from groomkit.model.series import Matrix
from groomkit.registry.registry import Registry
from groomkit.text import money, printable

MOST_CIRCUITS = 5_000_000  # in all the matrices; each is routed one by one


@attrs.frozen
class Certificate:
    """The result of `certify`. It prints its claims, as the verifier does."""

    document: Mapping[str, Any] = attrs.field(repr=False)
    claims: tuple[tuple[str, bool], ...]
    """Each in words, with whether the verifier confirms it. The first is the verdict."""

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write `certificate.json` and `verify.py` into a folder, which is made if need be."""
        make_folder(folder)
        fields = (f"{json.dumps(k)}: {json.dumps(v)}" for k, v in self.document.items())
        write_atomically(Path(folder, "certificate.json"), "{\n" + ",\n".join(fields) + "\n}\n")
        write_atomically(Path(folder, "verify.py"), Path(verify.__file__).read_bytes())

    def __str__(self) -> str:
        return "\n".join(
            f"{'verified:     ' if is_verified else 'not certified:'} {printable(claim)}"
            for claim, is_verified in self.claims
        )


def certify(
    result: Result, *, time_limit: float | None = None, registry: Registry | None = None
) -> Certificate:
    """Make a certificate for a result, and run the verifier on it.

    Parameters
    ----------
    result
        From `design`. One from `load` is only a file's word, so it is checked and bounded again.
    time_limit
        Seconds to work on the proofs.
    registry
        The plugins to use. Default: all that are installed.

    Returns
    -------
    Certificate
        With each claim as verified or as not certified.

    Raises
    ------
    UndecidedError
        If the verifier refuses a plugin's proof.

    Examples
    --------
    >>> problem = groomkit.make_problem([[0, 3], [3, 0]], granularity=2)
    >>> certificate = groomkit.certify(groomkit.design(problem))
    >>> [is_verified for _, is_verified in certificate.claims]
    [True, True]
    >>> certificate.save("proof")
    """
    context = Context.create(result.problem, registry=registry, time_limit=time_limit)
    if result.is_as_recorded:
        result = assess(result.problem, result.design, result, context)
    return certify_in(context, result)


def certify_in(context: Context, result: Result) -> Certificate:
    design = result.design
    verdict = result.verdict
    further = list(_beyond_proofs(result))
    if context.problem.blocking != "rearrangeable":
        context = context.derive(blocking="rearrangeable")
    with suppress(NotApplicableError):
        # With one size and one card, it is the unpriced problem.
        if context.problem.cards and not context.problem.reserves:
            plain = circuit_problem(context.problem, design)
            context = context.derive(
                ring=plain.ring, equipment=plain.equipment, keep=None, cards=()
            )
            design = attrs.evolve(design, cards=())
            if verdict.feasible:
                further.insert(0, f"It costs {_amount(result.bill.cost, result)}")
    problem = context.problem
    document: dict[str, Any] = {
        "version": 1,
        "problem": _statement(problem, design),
        "design": _design_json(problem, design),
        "verdict": verdict.status,
        "not_certified": further,
    }
    if verdict.counterexample is not None:
        document |= _failure(problem, design, verdict.counterexample)
    elif verdict.feasible:
        proof = dict(_proof_of_fit(context, design))
        if traffic := proof.pop("traffic", None):
            document["problem"]["traffic"] = traffic
        if fittings := proof.pop("fittings", None):
            document["design"]["fittings"] = fittings
        if proof.keys() & {"legs", "plan"} and problem.cards:  # a plan counts slots, not circuits
            document["problem"]["granularity"] = max(card.slots for card in problem.cards)
        document["fits"] = proof
    try:
        ring = verify.Ring(document["problem"], document["design"])
        if verdict.feasible and not result.problem.cards:
            further += _add_bounds(document, ring, context, result)
        return Certificate(document, tuple(verify.claims_of(ring, document)))
    except (verify.RefusedError, LookupError, TypeError, ValueError) as error:
        raise UndecidedError(f"the verifier refuses the certificate: {error}") from None


def _beyond_proofs(result: Result) -> Iterator[str]:
    """What a result says that no certificate covers."""
    blocking = result.problem.blocking
    if result.verdict.feasible and blocking != "rearrangeable":
        if not result.problem.reserves:
            yield f"It is {blocking} nonblocking, so no live circuit has to move"
        for own in result.problem.reserves:
            if own.service not in result.reserve_hubs:  # else the verifier says so itself
                sense = f"is {blocking} nonblocking, so no order has to move"
                yield f"The reserve of {own.service} {sense}"
    if result.verdict.feasible and result.bound.cost:
        design = "design"
        if result.problem.hubs:
            design += f" with these hubs and at most {verify.MOST_LEGS} legs to a service"
        yield f"No {design} costs less than {_amount(result.bound.cost, result)}"


def _amount(cost: Decimal, result: Result) -> str:
    return f"{money(cost)} {result.problem.currency or ''}".rstrip()


def _statement(problem: Problem, design: Design) -> dict[str, Any]:
    ring = problem.ring
    limits = problem.node_limits()
    series = problem.listed_matrices()
    traffic: dict[str, Any] = {"description": problem.traffic.describe(ring)}
    if limits:
        given = [None if n in limits.hot_spots else t for n, t in enumerate(limits.limits)]
        traffic = {"limits": given, "hot_pair_limit": limits.hot_pair_limit}
    elif series is not None and not problem.cards:
        traffic = {"matrices": series.circuits.tolist()}
    hubs = problem.architecture.node_equipment(problem, design)
    installed = problem.installed
    fixed = () if design.tunable_adms else installed.wavelengths
    return {
        "nodes": list(ring.nodes),
        "granularity": ring.granularity,
        "architecture": problem.architecture.name,
        **({"hub": ring.nodes[min(hubs)]} if hubs else {}),
        "most_wavelengths": problem.most_wavelengths or MAX_WAVELENGTHS,
        "most_nodes_per_wavelength": problem.most_nodes_per_wavelength,
        "installed": [ring.names(on) for on in fixed],
        "installed_per_node": [installed.adms_at(node) for node in range(ring.size)],
        "traffic": traffic,
    }


def _design_json(problem: Problem, design: Design) -> dict[str, Any]:
    ring = problem.ring
    fields: dict[str, Any] = {"wavelengths": [ring.names(on) for on in design.wavelengths]}
    if design.tunable_adms:
        fields["adms_per_node"] = {name: design.adms_at(i) for i, name in enumerate(ring.nodes)}
    if problem.cards:
        fields["cards"] = list(design.cards)
    return fields


def _failure(problem: Problem, design: Design, matrix: Matrix) -> dict[str, Any]:
    """The circuits behind a minimum cut are more than their wavelengths hold."""
    import networkx as nx

    is_stated = problem.node_limits() or problem.listed_matrices()
    if problem.cards or not problem.is_on_plain_ring or not is_stated:
        return {}
    graph: nx.DiGraph[Any] = nx.DiGraph()
    graph.add_node("out")
    for pair in (pair for pair in problem.ring.pairs if matrix[pair]):
        graph.add_edge("in", pair, capacity=int(matrix[pair]))
        for wavelength in design.common(*pair):
            graph.add_edge(pair, wavelength)
            graph.add_edge(wavelength, "out", capacity=problem.ring.granularity)
    stuck = nx.minimum_cut(graph, "in", "out")[1][0]
    circuits = [[*pair, int(matrix[pair])] for pair in problem.ring.pairs if pair in stuck]
    usable = sorted({w for i, j, _ in circuits for w in design.common(i, j)})
    return {"fails": {"circuits": circuits, "wavelengths": usable}}


def _proof_of_fit(context: Context, design: Design) -> Mapping[str, Any]:
    """From the first checker that has one; for listed matrices, the routes."""
    problem = context.problem
    for entry, checker in applicable(context, Checker):
        with entry.blamed():
            proof = checker.certificate(problem, design, context)
            if proof and len(proof.get("traffic", {}).get("reserves", ())) == len(problem.reserves):
                return proof
    series = problem.listed_matrices()
    if series is None or problem.cards or problem.architecture.name not in verify.SHARES:
        return {}
    if series.circuits.sum() > 2 * MOST_CIRCUITS:
        return {}
    routes = []
    with suppress(GroomkitError):
        for matrix in series:
            routing = route_matrix(context, design, matrix, None, "")
            counts = Counter(tuple(map(_leg_json, circuit.legs)) for circuit in routing.circuits)
            step: dict[str, Any] = {"circuits": [[n, *legs] for legs, n in counts.items()]}
            if problem.architecture.name == "tunable":
                tuning = design.wavelengths if routing.tuning is None else routing.tuning
                step["tuning"] = [sorted(on) for on in tuning]
            routes.append(step)
        return {"routes": routes}
    return {}


def _leg_json(leg: Leg) -> tuple[int, ...]:
    """The slot matters only on an arc: circuits that go all the way round are simply counted."""
    way = () if leg.direction is None else (leg.slot, 1 if leg.direction == "clockwise" else -1)
    return tuple(map(int, (leg.source, leg.target, leg.wavelength, *way)))


def _add_bounds(
    document: dict[str, Any], ring: verify.Ring, context: Context, result: Result
) -> list[str]:
    """Add the best bound that has a proof. Returns the result's claim, if that is higher."""
    count = len(result.design.wavelengths)
    least = 0
    if ring.kind in verify.SHARES and (ring.matrices or ring.limits):
        document["bounds"] = []
        least = max(verify.counting_bounds(ring))
        context.offer(result.design)
        for entry, plugin in sorted(applicable(context, LowerBound), key=lambda e: e[1].costly):
            if least >= result.lower_bound:
                break
            with entry.blamed():
                proof = plugin.certificate(context.problem, count, context)
                if proof and proof["adms"] > least:
                    document["bounds"] = [dict(proof)]
                    least = proof["adms"]
    if least >= result.lower_bound:
        return []
    return [verify.bound_claim(count, result.lower_bound, result.optimal)]
