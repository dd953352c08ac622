"""The paper's traffic classes."""

from groomkit import TrafficClass, hookimpl
from groomkit_builtin.traffic.limits import TAllowable
from groomkit_builtin.traffic.matrices import AllToAll, AllToOne, Matrices


@hookimpl
def groomkit_traffic_classes() -> list[type[TrafficClass]]:
    return [TAllowable, Matrices, AllToAll, AllToOne]
