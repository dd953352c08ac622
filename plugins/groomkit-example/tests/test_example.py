import groomkit
import groomkit.testing
from groomkit_example.strategy import ThinOut
from groomkit_example.traffic import Regional


class TestThinOut(groomkit.testing.StrategySuite):
    plugin = ThinOut


class TestRegional(groomkit.testing.TrafficSuite):
    plugin = Regional
    options = {"per_node": 3}


def test_both_come_in_through_the_entry_points():
    entries = groomkit.Registry.discover().entries
    assert {e.name for e in entries if e.package == "groomkit-example"} == {"thin-out", "regional"}


def test_compare_runs_it_beside_the_built_ins():
    problem = groomkit.make_problem(nodes=6, granularity=4, limit=3)
    adms = {o.strategy: o.adms for o in groomkit.compare(problem).results if o.status == "ok"}
    assert adms["search"] <= adms["thin-out"] < adms["no-grooming"]
