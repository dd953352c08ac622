"""Every built-in plugin, under the entry point of pyproject.toml that offers it."""

from typing import Any

from groomkit import (
    Architecture,
    Checker,
    LowerBound,
    Reader,
    Strategy,
    Suite,
    TrafficClass,
    hookimpl,
)
from groomkit_builtin.architectures.blsr.architecture import Blsr, BothWays, Chain, TwoFibreBlsr
from groomkit_builtin.architectures.blsr.checker import BlsrChecker
from groomkit_builtin.architectures.blsr.search import AllBlsrDesigns, BlsrSearch
from groomkit_builtin.architectures.hot_spot import HotSpot
from groomkit_builtin.architectures.hub.architecture import Hub
from groomkit_builtin.architectures.hub.checker import HubChecker
from groomkit_builtin.architectures.hub.search import HubSearch
from groomkit_builtin.architectures.tunable.architecture import Tunable
from groomkit_builtin.architectures.tunable.checker import TunableChecker
from groomkit_builtin.architectures.tunable.search import AllTunableDesigns, TunableSearch
from groomkit_builtin.architectures.upsr.architecture import Upsr
from groomkit_builtin.blocking.strict import Strict
from groomkit_builtin.blocking.wide_sense import WideSense
from groomkit_builtin.inequalities.burst import Burst
from groomkit_builtin.inequalities.checkers import AskTheClass, Inequalities, Samples
from groomkit_builtin.inequalities.pair_capped import PairCapped
from groomkit_builtin.inequalities.two_regions import TwoRegions
from groomkit_builtin.matrices.bounds import Density, NodePeaks
from groomkit_builtin.matrices.checker import MaxFlow
from groomkit_builtin.matrices.traffic import AllToAll, AllToOne, Matrices
from groomkit_builtin.node_limits.bounds import Exhaustive, Removals
from groomkit_builtin.node_limits.checker import BranchAndBound
from groomkit_builtin.node_limits.traffic import TAllowable
from groomkit_builtin.node_sets.methods import ExactBound, ExactSearch, NodeSets
from groomkit_builtin.paper import all_to_one, constructions
from groomkit_builtin.paper.envelope import Envelope
from groomkit_builtin.paper.merge import Merge
from groomkit_builtin.readers.arrays import Arrays, Graphs
from groomkit_builtin.readers.csplib import Csplib
from groomkit_builtin.readers.delimited import DelimitedText
from groomkit_builtin.readers.json_files import GnpyRequests, NodeLink
from groomkit_builtin.readers.net2plan import Net2Plan
from groomkit_builtin.readers.pyntm import PyNtm
from groomkit_builtin.readers.sndlib import SndlibNative, SndlibXml
from groomkit_builtin.readers.totem import Totem
from groomkit_builtin.readers.workbooks import Workbook
from groomkit_builtin.reserve.bounds import HardBatches, OrdersAlone
from groomkit_builtin.reserve.checker import Pools
from groomkit_builtin.reserve.orders import FromReserve
from groomkit_builtin.reserve.strategy import ReserveSearch
from groomkit_builtin.services.baseline import PairByPair
from groomkit_builtin.services.bounds import LoadedWavelengths, SiteCards
from groomkit_builtin.services.checker import SlotPlan
from groomkit_builtin.services.exact import SiteSets, SiteSetsBound
from groomkit_builtin.services.strategies import PricedSearch
from groomkit_builtin.services.traffic import Services
from groomkit_builtin.services.wiring import Wiring
from groomkit_builtin.strategies.all_designs import AllDesigns, AllUnidirectionalDesigns
from groomkit_builtin.strategies.auto import Auto
from groomkit_builtin.strategies.descent import Descent
from groomkit_builtin.strategies.milp import Milp
from groomkit_builtin.strategies.no_grooming import NoGrooming
from groomkit_builtin.strategies.search import Search
from groomkit_builtin.suites import ALL as ALL_SUITES


class Hooks:
    """Offers each of some plugin classes through the hook for its kind."""

    def __init__(self, *plugins: type) -> None:
        self._plugins = plugins

    def _of_kind(self, contract: type) -> list[Any]:
        return [plugin for plugin in self._plugins if issubclass(plugin, contract)]

    @hookimpl
    def groomkit_traffic_classes(self) -> list[type[TrafficClass]]:
        return self._of_kind(TrafficClass)

    @hookimpl
    def groomkit_architectures(self) -> list[type[Architecture]]:
        return self._of_kind(Architecture)

    @hookimpl
    def groomkit_strategies(self) -> list[type[Strategy]]:
        return self._of_kind(Strategy)

    @hookimpl
    def groomkit_checkers(self) -> list[type[Checker]]:
        return self._of_kind(Checker)

    @hookimpl
    def groomkit_bounds(self) -> list[type[LowerBound]]:
        return self._of_kind(LowerBound)

    @hookimpl
    def groomkit_readers(self) -> list[type[Reader]]:
        return self._of_kind(Reader)

    @hookimpl
    def groomkit_suites(self) -> list[type[Suite]]:
        return self._of_kind(Suite)


traffic = Hooks(TAllowable, Matrices, AllToAll, AllToOne)
models = Hooks(PairCapped, Burst, TwoRegions)
checkers = Hooks(BranchAndBound, MaxFlow, AskTheClass, Inequalities, Samples)
blocking = Hooks(Strict, WideSense)
bounds = Hooks(Removals, NodePeaks, Density, Exhaustive, NodeSets, ExactBound)
strategies = Hooks(Auto, NoGrooming, Search, Descent, AllDesigns, AllUnidirectionalDesigns)
paper = Hooks(*constructions.ALL, all_to_one.AllToOne, Envelope, Merge, all_to_one.AllToOneBound)
exact = Hooks(Milp, ExactSearch)
upsr = Hooks(Upsr)
hot_spot = Hooks(HotSpot)
hub = Hooks(Hub, HubChecker, HubSearch)
tunable = Hooks(Tunable, TunableChecker, TunableSearch, AllTunableDesigns)
blsr = Hooks(Blsr, TwoFibreBlsr, Chain, BlsrChecker, BothWays, BlsrSearch, AllBlsrDesigns)
readers = Hooks(
    Workbook,
    SndlibNative,
    SndlibXml,
    Totem,
    Net2Plan,
    PyNtm,
    Csplib,
    NodeLink,
    GnpyRequests,
    Arrays,
    Graphs,
    DelimitedText,
)
services = Hooks(
    Services,
    PricedSearch,
    ReserveSearch,
    FromReserve,
    Pools,
    SiteSets,
    PairByPair,
    SlotPlan,
    Wiring,
    SiteCards,
    SiteSetsBound,
    LoadedWavelengths,
    OrdersAlone,
    HardBatches,
)
suites = Hooks(*ALL_SUITES)
