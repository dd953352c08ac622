# The public API. Everything else is private, apart from `groomkit.testing`.
from .contracts.architecture import Architecture as Architecture, Switchboard as Switchboard
from .contracts.base import provides as provides
from .contracts.capacity import Capacity as Capacity, Row as Row
from .contracts.choices import Choice as Choice, spelt_option as spelt_option
from .contracts.demands import Demands as Demands
from .contracts.limited_traffic import LimitedTraffic as LimitedTraffic
from .contracts.methods import (
    Checker as Checker,
    LowerBound as LowerBound,
    PlanStrategy as PlanStrategy,
    Strategy as Strategy,
)
from .contracts.options import option as option
from .contracts.plan_builder import Place as Place, PlanBuilder as PlanBuilder
from .contracts.problem import Equipment as Equipment, Problem as Problem
from .contracts.reader import Reader as Reader
from .contracts.reserve import Reserve as Reserve
from .contracts.setting import Setting as Setting
from .contracts.shelving import Shelving as Shelving
from .contracts.source import Source as Source
from .contracts.suite import Instance as Instance, Suite as Suite
from .contracts.traffic import (
    Growth as Growth,
    Inequality as Inequality,
    TrafficClass as TrafficClass,
)
from .contracts.workload import Workload as Workload
from .engine.context import Context as Context, Progress as Progress
from .errors import (
    GroomkitError as GroomkitError,
    InfeasibleError as InfeasibleError,
    InputError as InputError,
    NotApplicableError as NotApplicableError,
    PluginError as PluginError,
    UndecidedError as UndecidedError,
    at_place as at_place,
    suggestion as suggestion,
)
from .files.tables import read_cards as read_cards
from .files.traffic import read_traffic as read_traffic
from .hookspecs import hookimpl as hookimpl
from .input_limits import (
    MAX_CARDS as MAX_CARDS,
    MAX_CIRCUITS as MAX_CIRCUITS,
    MAX_SCENARIOS as MAX_SCENARIOS,
    MAX_SERVICES as MAX_SERVICES,
    MAX_WAVELENGTHS as MAX_WAVELENGTHS,
)
from .jobs.bench import bench as bench
from .jobs.certify import Certificate as Certificate, certify as certify
from .jobs.check import Headroom as Headroom, check as check, headroom as headroom
from .jobs.compare import Comparison as Comparison, compare as compare
from .jobs.design import design as design
from .jobs.live_ring import (
    BlockedError as BlockedError,
    Connection as Connection,
    LiveRing as LiveRing,
)
from .jobs.load import DesignFile as DesignFile, load as load
from .jobs.make_problem import make_problem as make_problem
from .jobs.report import write_report as write_report
from .jobs.result import Result as Result
from .jobs.route import Routes as Routes, route as route
from .jobs.scores import Benchmark as Benchmark, Score as Score
from .jobs.sellable import sellable as sellable
from .jobs.simulate import Simulation as Simulation, simulate as simulate
from .jobs.sweep import Sweep as Sweep, sweep as sweep
from .jobs.template import write_template as write_template
from .jobs.trials.trial import Outcome as Outcome
from .model.bill import Bill as Bill, BillRow as BillRow, Spare as Spare
from .model.card import Card as Card
from .model.changes import Changes as Changes
from .model.channels import wavelength_key as wavelength_key
from .model.dates import InServiceDate as InServiceDate
from .model.design import Design as Design
from .model.details import Detail as Detail
from .model.item import Fitting as Fitting, Item as Item
from .model.node_limits import NodeLimits as NodeLimits
from .model.order import Need as Need, Order as Order
from .model.per_node import PerNode as PerNode
from .model.placement import Cut as Cut, Hub as Hub, Placement as Placement
from .model.plan import Plan as Plan, PlanError as PlanError
from .model.ports import PortGroup as PortGroup
from .model.reserve_pool import ReservePool as ReservePool
from .model.ring import Ring as Ring
from .model.routing import (
    Circuit as Circuit,
    Direction as Direction,
    Leg as Leg,
    Routing as Routing,
)
from .model.sellable import Sellable as Sellable
from .model.series import Matrix as Matrix, Series as Series
from .model.service import Service as Service
from .model.service_kinds import ServiceKind as ServiceKind, service_kind as service_kind
from .model.signals import line_name as line_name
from .model.units import unit_in as unit_in
from .model.verdict import Bound as Bound, Verdict as Verdict
from .registry.registry import Registry as Registry
from .text import counted as counted, listed as listed, name_key as name_key
