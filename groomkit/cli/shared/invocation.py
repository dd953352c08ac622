"""The shared options of one command line, in the forms that planning takes."""

import logging
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

import attrs

from groomkit.cli.shared.options import PLUGIN_FLAG_PREFIX
from groomkit.cli.shared.progress import reading_bar
from groomkit.cli.shared.repeats import plugin_value
from groomkit.contracts.base import Plugin
from groomkit.contracts.methods import Checker, LowerBound, Strategy
from groomkit.contracts.options import option_key
from groomkit.contracts.problem import Equipment, Problem
from groomkit.engine.context import Context
from groomkit.engine.selection import method_option_keys
from groomkit.errors import InputError, at_place
from groomkit.jobs.installed import as_counts, notes_on_completing, on_ring
from groomkit.jobs.load import DesignFile, opened
from groomkit.jobs.option_use import refuse_idle_method_options
from groomkit.jobs.request import Request
from groomkit.jobs.result import Result
from groomkit.jobs.saved_slots import with_saved_slots
from groomkit.jobs.upgrade import Upgrade
from groomkit.jobs.wiring import wired
from groomkit.model.design import Design
from groomkit.model.series import Series
from groomkit.registry.registry import Registry

logger = logging.getLogger(__name__)


@attrs.frozen
class Invocation:
    registry: Registry
    values: Mapping[str, Any]
    """The core's shared options, by name."""
    problem_options: Mapping[str, Any]
    """Options of traffic classes, architectures and reading, as typed."""
    method_options: Mapping[str, Any]
    """Options of strategies, checkers and bounds, as typed."""
    may_be_idle: Collection[str] = ()
    """The keys of methods' options that this command need not use."""
    _last_read: dict[str, Series] = attrs.Factory(dict)

    @classmethod
    def parse(cls, registry: Registry, values: Mapping[str, Any]) -> "Invocation":
        given: dict[str, list[Any]] = {}
        for name, value in values.items():
            if name.startswith(PLUGIN_FLAG_PREFIX) and value not in (None, False, ()):
                items = value if isinstance(value, tuple) else ["true" if value is True else value]
                given.setdefault(name.removeprefix(PLUGIN_FLAG_PREFIX), []).extend(items)
        for text in values["param"]:
            key, sign, value = text.partition("=")
            if not sign:
                raise InputError(f"--param takes KEY=VALUE, not {text!r}")
            given.setdefault(option_key(key), []).append(value)
        options = {key: plugin_value(key, items, registry) for key, items in given.items()}
        for_methods = method_option_keys(registry)
        for_problem = Request.option_keys(registry)
        return cls(
            registry,
            values,
            {k: v for k, v in options.items() if k in for_problem or k not in for_methods},
            {k: v for k, v in options.items() if k in for_methods},
        )

    @property
    def as_json(self) -> bool:
        return bool(self.values["as_json"])

    @property
    def forbids_moves(self) -> str | None:
        """The option, if any, by which the user rules out moving live circuits."""
        sense = self.values.get("blocking")
        return None if sense in (None, "rearrangeable") else f"--blocking {sense}"

    @property
    def run_settings(self) -> dict[str, Any]:
        """Keywords for `Context.create`."""
        settings = {key: self.values[key] for key in ("seed", "time_limit", "jobs")}
        return settings | {"registry": self.registry, "options": self.method_options}

    def refuse_idle_methods(self, *kinds: type[Plugin], strategies: Iterable[str] = ()) -> None:
        """Refuse the options of all methods but those strategies, and plugins of those kinds."""
        spared = {*self.problem_options, *self.may_be_idle}
        options = {k: v for k, v in self.method_options.items() if k not in spared}
        refuse_idle_method_options(options, kinds, strategies, self.registry)

    def refuse_idle_in_assessing(self, recorded: Result | None) -> None:
        """A saved design gets a verdict and a bound. A strategy runs only to prove its own."""
        names = self.registry.names(Strategy)
        source = [name for name in names if recorded and name == recorded.bound.source]
        self.refuse_idle_methods(Checker, LowerBound, strategies=source)

    def with_values(self, **values: Any) -> "Invocation":
        """As if the command line gave these values to some of the core's options."""
        return attrs.evolve(self, values={**self.values, **values})

    def request(self, files: Sequence[str]) -> Request:
        get = self.values.get
        return Request(
            sources=tuple(files),
            nodes=get("nodes"),
            granularity=self._whole("granularity"),
            circuit=get("circuit"),
            line=get("line"),
            traffic=get("traffic"),
            architecture=get("architecture"),
            equipment=Equipment(
                **{name: self._whole(name) for name in attrs.fields_dict(Equipment)}
            ),
            keep=get("keep"),
            upgrade=Upgrade(
                new_orders=bool(get("new_orders")),
                cease_missing=bool(get("cease_missing")),
                rearrange=bool(get("rearrange")),
                as_of=get("as_of"),
            ),
            cards=get("cards"),
            rival_cards=get("rival_cards", ()),
            blocking=get("blocking"),
            reserve=get("reserve") or (),
            options=self.problem_options,
            last_read=self._last_read,
        )

    def problem(self, files: Sequence[str], saved: DesignFile | None = None) -> Problem:
        """The problem that the command line states."""
        with reading_bar() as progress:
            request = attrs.evolve(self.request(files), progress=progress)
            return request.build(self.registry, saved)

    def saved(
        self, design_file: str, files: Sequence[str]
    ) -> tuple[Problem, Design, Result | None]:
        """As `given`, with an offer of counts alone replaced by its wiring."""
        problem, design, file = self.given(design_file, files)
        if problem.stock is not None:
            problem, design = wired(problem, Context.create(problem, **self.run_settings))
        return problem, design, file.result

    def given(self, design_file: str, files: Sequence[str]) -> tuple[Problem, Design, DesignFile]:
        """The problem, a saved design on its ring, and its file."""
        try:
            options = self.request(files).reading_options(self.registry)
            saved = opened(design_file, self.registry, options)
        except InputError as error:
            is_swapped = any(name.endswith(".json") for name in files)
            if design_file.endswith(".json") or not is_swapped:
                raise
            advice = "name the design first, then the traffic"
            if "not a design" not in str(error):  # it may be an offer with a bad row
                raise InputError(f"{error}; if this is no design, {advice}") from None
            raise InputError(f"{design_file}: not a design file; {advice}") from None
        counts_circuits = self.values.get("granularity") or self.values.get("circuit")
        if saved.services is not None and not (files or counts_circuits):
            files = [design_file]  # our own workbook holds its list too
        problem = self.problem(files, saved)
        if offer := as_counts(saved, problem):
            saved = offer
            problem = self.problem(files, saved)
        with at_place(design_file):
            given = on_ring(saved, problem)
        design = given if problem.stock is not None else problem.completed(given)
        for note in notes_on_completing(given, design, problem):
            logger.info("%s", note)
        if problem.hubs:  # the optics of its patches are not known until it has a plan
            design = given
        return problem, with_saved_slots(design, saved, problem), saved

    def _whole(self, name: str) -> int | None:
        """These come as text, since `sweep` takes ranges for them."""
        text = self.values.get(name)
        try:
            return None if text is None else int(text)
        except ValueError:
            flag = name.replace("_", "-")
            raise InputError(f"--{flag} must be a whole number, not {text!r}") from None
