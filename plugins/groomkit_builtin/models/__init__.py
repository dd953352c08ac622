"""Traffic models that are nothing but inequalities, and get their checker from those."""

from groomkit import TrafficClass, hookimpl
from groomkit_builtin.models.burst import Burst
from groomkit_builtin.models.pair_capped import PairCapped


@hookimpl
def groomkit_traffic_classes() -> list[type[TrafficClass]]:
    return [PairCapped, Burst]
