"""One strategy on one problem, and how it came out."""

import sys
from collections.abc import Mapping
from typing import Any, Literal

import attrs
import cloudpickle

from groomkit.contracts.methods import Strategy
from groomkit.contracts.problem import Problem
from groomkit.contracts.suite import Suite
from groomkit.errors import InputError, one_line
from groomkit.files.design_json import design_to_json
from groomkit.model.design import Design
from groomkit.model.ring import Ring
from groomkit.registry.entries import BrokenPlugin
from groomkit.registry.registry import Registry


@attrs.frozen(kw_only=True)
class Outcome:
    """One row of a comparison."""

    strategy: str
    architecture: str
    cards: str | None = None
    """The name of its price list, if that was given one."""
    status: Literal["ok", "skipped", "failed"]
    reason: str | None = None
    """Why it was skipped or failed, or is not proved."""
    adms: int | None = None
    wavelengths: int | None = None
    no_grooming: int | None = None
    lower_bound: int | None = None
    verdict: str | None = None
    seconds: float = attrs.field(default=0.0, eq=False)
    protection: str | None = None
    """How the architecture survives a fibre cut."""
    unpriced: str | None = None
    """What the architecture needs that its ADMs don't count."""

    cost: float | None = None
    """In a priced problem, with `cost_lower_bound` and `baseline_cost`."""
    cost_lower_bound: float | None = None
    baseline_cost: float | None = None
    seed: int = 0
    currency: str | None = None
    added_cost: float | None = None
    """The cost, less what is installed. An upgrade's `saving` is that of this new spend."""
    hubs: tuple[str, ...] = ()
    """The sites at which its services may change wavelength."""
    cost_without_reserve: float | None = None
    """With a reserve: the cheapest plan of the list alone that a short search found."""
    design: Design | None = attrs.field(default=None, eq=False, repr=False)
    """With `ring`, which names its nodes."""
    ring: Ring | None = attrs.field(default=None, eq=False, repr=False)
    history: tuple[tuple[float, float], ...] = attrs.field(default=(), eq=False, repr=False)
    """The second at which each better design was proved, and its `value`."""
    megabytes: int | None = attrs.field(default=None, eq=False, repr=False)
    """The peak memory of its process so far, where the system tells."""

    @property
    def value(self) -> float | None:
        """What outcomes are ranked by: the cost, or without prices the ADMs."""
        return self.adms if self.cost is None else self.cost

    @property
    def least_value(self) -> float | None:
        """The lower bound on `value`."""
        return self.lower_bound if self.cost is None else self.cost_lower_bound

    @property
    def saving(self) -> float | None:
        baseline = self.no_grooming if self.cost is None else self.baseline_cost
        if self.status != "ok" or self.value is None or not baseline:
            return None
        paid = 0 if self.added_cost is None else round(self.value - self.added_cost, 4)
        if baseline <= paid:
            return 0.0
        return 1 - (self.value - paid) / (baseline - paid)

    @property
    def gap(self) -> float | None:
        """The ADMs, or the cost, above the lower bound."""
        if self.status != "ok" or self.value is None or self.least_value is None:
            return None
        return round(self.value - self.least_value, 4)

    def figures(self) -> dict[str, Any]:
        """Its plain values, for a row of a table."""
        shown = attrs.asdict(self, recurse=False, filter=lambda field, _: bool(field.repr))
        del shown["hubs"]
        if self.cost_without_reserve is None:
            del shown["cost_without_reserve"]
        if self.hubs:
            shown["hubs"] = ", ".join(self.hubs)
        saving = self.saving and round(self.saving, 4)
        return shown | {"seconds": round(self.seconds, 3), "saving": saving, "gap": self.gap}

    def to_json(self) -> dict[str, Any]:
        ring = self.ring
        design = None
        if ring and self.design:  # as much as a design file needs
            design = {"nodes": list(ring.nodes), "granularity": ring.granularity}
            design |= design_to_json(ring, self.design)
        hubs = {"hubs": list(self.hubs)} if self.hubs else {}
        return self.figures() | hubs | {"design": design}


@attrs.frozen(kw_only=True)
class Trial:
    """Everything that another process, or another machine, needs. Plugins travel pickled one by
    one, so that a missing one spoils only the trials that use it."""

    strategy: str
    """Its name in the results."""
    choice: bytes = attrs.field(repr=False)
    """Its name in the registry, or an instance."""
    architecture: str
    problem: bytes = attrs.field(repr=False)
    plugins: tuple[tuple[str, str, bytes], ...] = attrs.field(repr=False)
    """The name, the package and the entry of each."""
    seed: int
    time_limit: float | None
    jobs: int | None
    options: Mapping[str, Any]
    process_group: object = None
    """Only trials with the same value share a process, so that its peak memory is theirs."""

    def ended(
        self, status: Literal["skipped", "failed"], reason: str, seconds: float = 0.0
    ) -> Outcome:
        return Outcome(
            strategy=self.strategy,
            architecture=self.architecture,
            status=status,
            reason=reason,
            seconds=seconds,
            seed=self.seed,
        )

    def unpack(self) -> tuple[Problem, str | Strategy, Registry]:
        registry = Registry()
        for name, package, pickled in self.plugins:
            try:
                registry.entries.append(cloudpickle.loads(pickled))
            except Exception as error:
                cause = f"this worker lacks the plugin {name} of {package} ({one_line(error)})"
                registry.broken.append(BrokenPlugin(name, package, cause))
        try:
            return cloudpickle.loads(self.problem), cloudpickle.loads(self.choice), registry
        except Exception as error:
            raise InputError(
                f"this worker lacks a plugin that the problem needs ({one_line(error)})"
            ) from None


def packed_plugins(registry: Registry) -> tuple[tuple[str, str, bytes], ...]:
    """Installed plugins go by name; those from a file or a notebook go as code."""
    packed = []
    for entry in (entry for entry in registry.entries if entry.kind != Suite.kind):
        try:
            packed.append((entry.name, entry.package, pickled(entry, registry)))
        except InputError:
            packed.append((entry.name, entry.package, b""))
    return tuple(packed)


def pickled(value: object, registry: Registry) -> bytes:
    names = {entry.plugin.__module__ for entry in registry.entries if not entry.is_installed}
    names |= {type(value).__module__} if isinstance(value, Strategy) else set()
    names -= {entry.plugin.__module__ for entry in registry.entries if entry.is_installed}
    modules = [sys.modules[name] for name in names if name in sys.modules]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(value))
    except Exception as error:
        raise InputError(f"a plugin can't be sent to a worker process: {one_line(error)}") from None
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)
