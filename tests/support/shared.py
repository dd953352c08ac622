"""The public data and targets, which live beside the project."""

import csv
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


def shared_path(relative):
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"the public data is absent: no {relative} in ../shared")
    return path


def targets(table):
    with shared_path(f"targets/{table}.csv").open() as stream:
        return list(csv.DictReader(stream))
