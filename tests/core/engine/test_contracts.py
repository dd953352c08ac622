import attrs
import pytest

import groomkit
from groomkit import Design, NodeLimits


@attrs.frozen
class GivenLimits(groomkit.LimitedTraffic):
    name = "given-limits"
    values: tuple[int, ...]

    def node_limits(self, ring):
        return NodeLimits(self.values)


def test_a_third_partys_limits_get_the_same_prover_and_design_as_the_built_in_ones():
    values = (5, 3, 3, 2, 2, 1)
    own, theirs = (
        groomkit.design(groomkit.make_problem(nodes=6, granularity=3, **traffic), "search")
        for traffic in ({"limit": values}, {"traffic": GivenLimits(values)})
    )
    assert (theirs.design, theirs.verdict, theirs.bound) == (own.design, own.verdict, own.bound)


@pytest.mark.parametrize("values", [(1, 2), (1, 2, -1), (1, 2, 10**10), (1, 2, 1.5)])
def test_limits_that_do_not_fit_are_refused(values):
    problem = groomkit.make_problem(nodes=3, granularity=3, traffic=GivenLimits(values))
    with pytest.raises(groomkit.InputError):
        groomkit.check(problem, Design.full(3, 1))


def test_another_default_architecture_is_not_taken_for_the_plain_ring():
    class Preferred(groomkit.Architecture):
        name, default, priority = "preferred", True, 1

    registry = groomkit.Registry.discover()
    registry.register(Preferred)
    problem = groomkit.make_problem(nodes=3, granularity=3, limit=1, registry=registry)
    assert problem.architecture.name == "preferred"
    assert groomkit.check(problem, Design.full(3, 1), registry=registry).status == "unknown"
    context = groomkit.Context.create(problem, registry=registry)
    assert context.derive(architecture=None).check(Design.full(3, 1)).feasible


@pytest.mark.parametrize("container", [set, frozenset, iter, lambda x: dict.fromkeys(x).keys()])
def test_a_hook_may_return_any_iterable(container):
    class Hooks:
        @groomkit.hookimpl
        def groomkit_traffic_classes(self):
            return container([GivenLimits])

    registry = groomkit.Registry()
    registry.register(Hooks)
    assert (registry.names(groomkit.TrafficClass), registry.broken) == (["given-limits"], [])
