"""The finished trials of a sweep, one JSON line each, so that it can resume."""

import hashlib
import json
import os
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

import attrs

from groomkit.contracts.option_values import option_values
from groomkit.contracts.problem import Problem
from groomkit.errors import InputError
from groomkit.jobs.trials.runner import TrialRunner
from groomkit.jobs.trials.trial import Outcome


def trial_key(problem: Problem, runner: TrialRunner, strategy: str) -> str:
    """Equal for two trials only if they ask the same of the same plugins."""
    keep = problem.keep
    facts = [
        version("groomkit"),
        [
            problem.ring,
            problem.equipment,
            problem.blocking,
            problem.cards,
            keep and (list(map(sorted, keep.wavelengths)), keep.tunable_adms, keep.cards),
        ],
        [(part.name, option_values(part)) for part in (problem.traffic, problem.architecture)],
        # A plugin file's module is named after its content.
        [
            (entry.name, entry.plugin.__module__, entry.preset and option_values(entry.preset))
            for entry in runner.registry.entries
        ],
        [strategy, runner.seed, runner.time_limit, sorted(runner.options.items())],
    ]
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:32]


class Journal:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = Path(path)
        self._outcomes: dict[str, Outcome] = {}
        with suppress(OSError):
            for line in self._path.read_bytes().splitlines():
                with suppress(ValueError, TypeError, KeyError):  # a line that a crash cut short
                    record = json.loads(line)
                    self._outcomes[record["key"]] = Outcome(**record["outcome"])

    def get(self, key: str) -> Outcome | None:
        return self._outcomes.get(key)

    def add(self, key: str, outcome: Outcome) -> None:
        try:
            with self._path.open("a") as stream:
                stream.write("\n" + json.dumps({"key": key, "outcome": attrs.asdict(outcome)}))
        except OSError as error:
            raise InputError(f"{self._path}: can't write: {error.strerror}") from None
