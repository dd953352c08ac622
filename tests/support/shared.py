"""The public data and targets, which live beside the project."""

import csv
from pathlib import Path

import numpy as np
import pytest

import groomkit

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


def csplib_problem(instance, registry):
    """One of Sherali and Smith's instances, with both of its equipment limits."""
    lines = shared_path(f"data/csplib-sonet/{instance}.txt").read_text().strip().splitlines()
    (nodes, wavelengths, granularity, per_wavelength, _), *columns = (
        [int(word) for word in line.split()] for line in lines
    )
    matrix = np.zeros((nodes, nodes), int)
    for source, target, circuits in zip(*columns, strict=True):
        matrix[source - 1, target - 1] += circuits
    return groomkit.make_problem(
        matrix + matrix.T,
        granularity=granularity,
        max_wavelengths=wavelengths,
        max_nodes_per_wavelength=per_wavelength,
        registry=registry,
    )
