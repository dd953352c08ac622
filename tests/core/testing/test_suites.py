"""Every built-in passes the suite of its kind, and each suite catches a faulty plugin."""

import attrs
import networkx as nx
import numpy as np
import pytest

import groomkit
from groomkit import testing
from groomkit_builtin.architectures.upsr.architecture import Upsr
from groomkit_builtin.node_limits.traffic import TAllowable
from tests.support import forms, third_party
from tests.support.cases import first_fit

SUITES = {
    "strategy": testing.StrategySuite,
    "checker": testing.CheckerSuite,
    "bound": testing.BoundSuite,
    "traffic": testing.TrafficSuite,
    "architecture": testing.ArchitectureSuite,
    "reader": testing.ReaderSuite,
}
RATES = {
    (a, b): forms.CIRCUITS[i][j]
    for (a, b, _), (i, j, _) in zip(forms.DEMANDS, forms.RATES, strict=True)
}


def only(traffic):
    return {
        "problems": lambda self: [groomkit.make_problem(nodes=4, granularity=2, traffic=traffic)]
    }


def reading(form):
    return {"sample": forms.FORMATS[form], "expected": RATES, "circuit": "OC-3"}


def orders_for_a_reserve(suite):
    rows = [groomkit.Service("A", "B", "1GE")]
    problem = groomkit.make_problem(rows, nodes="A,B,C", line="OTU2", reserve="1GE=2")
    kept = groomkit.design(problem, effort=0.01)
    return [groomkit.make_problem([groomkit.Service("A", "C", "1GE")], keep=kept, new_orders=True)]


def list_with_a_reserve(suite):
    rows = [groomkit.Service("A", "B", "1GE"), groomkit.Service("B", "C", "STM-16")]
    return [groomkit.make_problem(rows, nodes="A,B,C,D", line="OTU2", reserve="1GE=2")]


SETTINGS = {
    "checker pools": {"problems": list_with_a_reserve},
    "strategy from-reserve": {"problems": orders_for_a_reserve},
    "traffic t-allowable": {"options": {"limit": 3}},
    "traffic pair-capped": {"options": {"limit": 3, "pair_limit": 2}},
    "traffic two-regions": {"options": {"limit": 3, "between": 2}},
    "traffic burst": {"options": {"burst": 2}},
    "architecture hot-spot": {"options": {"hot_spot": ["1"]}},
    "checker counterexample": only(third_party.OnePair()),
    "checker samples": only(third_party.Sampled()) | {"options": {"samples": 30}},
    "checker inequalities": {
        "problems": lambda self: [
            groomkit.make_problem(nodes=5, granularity=2, limit=3, pair_limit=2)
        ]
    },
    "reader text": reading("grid"),
    "reader workbook": reading("xlsx list"),
    "reader sndlib": reading("sndlib"),
    "reader sndlib-xml": reading("sndlib-xml"),
    "reader totem": reading("totem"),
    "reader net2plan": reading("net2plan 2"),
    "reader pyntm": {
        "sample": b"DEMANDS_TABLE\nsource\tdest\ttraffic\nA\tB\t5\n",
        "expected": {("A", "B"): 5},
    },
    "reader csplib": {
        "sample": b"3 2 16 3 2\n1 2\n2 3\n4 6\n",
        "expected": {("1", "2"): 4, ("2", "3"): 6},
    },
    "reader node-link": {
        "sample": b'{"graph": {"demands": {"0": {"1": 3}}}, "nodes": [{"id": 0}, {"id": 1}]}',
        "expected": {("0", "1"): 3},
    },
    "reader gnpy-json": {
        "sample": b'{"path-request": [{"source": "trx A", "destination": "trx B", '
        b'"path-constraints": {"te-bandwidth": {"path_bandwidth": 1e11}}}]}',
        "expected": {("A", "B"): 1},
        "circuit": "ODU4",
    },
    "reader array": {"sample": forms.npy(np.array([[0, 2], [1, 0]])), "expected": {("1", "2"): 2}},
    "reader graph": {"sample": nx.path_graph("AB"), "expected": {("A", "B"): 1}},
}


def suite_for(plugin, **settings):
    return type("Suite", (SUITES[plugin.kind],), {"plugin": plugin, **settings})()


def run_all(suite):
    tests = [name for name in dir(suite) if name.startswith("test_")]
    assert len(tests) >= 3
    for name in tests:
        getattr(suite, name)()


BUILT_IN = [
    entry
    for entry in groomkit.Registry.discover().entries
    if entry.package == "groomkit" and entry.kind != "suite"
    # The checker of an offer's counts is given no design, so it has brute-force tests of its own.
    if entry.name != "wiring"
]


@pytest.mark.parametrize(
    "entry", BUILT_IN, ids=lambda entry: f"{entry.kind}-{entry.plugin.__name__}"
)
def test_a_built_in_passes(entry):
    run_all(suite_for(entry.plugin, **SETTINGS.get(f"{entry.kind} {entry.name}", {})))


class TestOnePair(testing.TrafficSuite):
    plugin = third_party.OnePair
    options = {"burst_size": 4}


class TestProtected(testing.ArchitectureSuite):
    plugin = third_party.Protected
    companions = (third_party.ProtectedChecker,)


class TestCliques(testing.ReaderSuite):
    plugin = third_party.Cliques
    sample = b"clique A B C\n"
    expected = {("A", "B"): 1, ("A", "C"): 1, ("B", "C"): 1}


class Greedy(groomkit.Strategy):
    """Leaves a node out."""

    name = "faulty"

    def propose(self, problem, context):
        return groomkit.Design.full(problem.ring.size - 1, context.min_wavelengths)


class Deaf(groomkit.Strategy):
    """Never asks whether its time is up."""

    name = "faulty"

    def propose(self, problem, context):
        design = groomkit.Design.full(problem.ring.size, context.wavelengths[0])
        for adm in np.argwhere(design.grid(problem.ring.size)).tolist():
            design = (
                design.without(*adm) if context.check(design.without(*adm)).feasible else design
            )
        return design


class Trusting(groomkit.Checker):
    """Passes everything."""

    name = "faulty"

    def check(self, problem, design, context):
        return groomkit.Verdict("feasible", "it looks fine")


class Pessimist(groomkit.LowerBound):
    """Says that grooming never helps."""

    name = "faulty"

    def bound(self, problem, wavelengths, context):
        return problem.ring.size * context.min_wavelengths


class Forgetful(groomkit.TrafficClass):
    """Samples traffic that its counterexamples overlook."""

    name = "faulty"

    def counterexample(self, ring, design):
        return None

    def sample(self, ring, random):
        return TAllowable(3).sample(ring, random)


class OneSlot(groomkit.Architecture):
    """Puts every circuit in the first slot."""

    name = "faulty"

    def route(self, problem, design, matrix, previous, context):
        circuits = Upsr().route(problem, design, matrix, previous, context).circuits
        return groomkit.Routing(
            tuple(groomkit.Circuit((attrs.evolve(c.legs[0], slot=0),)) for c in circuits)
        )


class ForOneSlot(third_party.ProtectedChecker):
    architectures = ("faulty",)

    def check(self, problem, design, context):
        return context.derive(architecture=None).check(design)


class Fragile(third_party.Cliques):
    """Crashes on a short line."""

    name = "faulty"

    def read(self, source):
        return super().read(source) if source.text().read().split()[3] else []


@pytest.mark.parametrize(
    ("plugin", "settings", "complaint"),
    [
        (Greedy, {}, "share no wavelength"),
        (Deaf, {}, "ignores context.stopped"),
        (Trusting, {}, "is called feasible"),
        (Pessimist, {}, "has fewer ADMs"),
        (Forgetful, {}, "is called feasible"),
        (OneSlot, {"companions": (ForOneSlot,)}, "used twice"),
        (Fragile, {"sample": TestCliques.sample, "expected": TestCliques.expected}, "IndexError"),
    ],
)
def test_a_faulty_plugin_is_caught(plugin, settings, complaint):
    with pytest.raises((AssertionError, groomkit.PluginError), match=complaint):
        run_all(suite_for(plugin, **settings))


def test_a_strategy_for_plans_gets_hubs_a_chain_and_rows_that_say_where_they_run():
    problems = [context.problem for context in suite_for(type(first_fit())).contexts()]
    for architecture in ("upsr", "chain"):
        own = [problem for problem in problems if problem.architecture.name == architecture]
        orders = [order for problem in own for order in problem.workload.orders]
        assert any(order.need.hubs for order in orders)
        assert any(order.need.via for order in orders)
        assert any(order.need.group is not None for order in orders)
        assert any(order.service.other_home for order in orders)
