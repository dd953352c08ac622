"""Multiplying measured values and rounding up, without floating-point error."""

import math
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

_NEAR = 1e-9  # far above the error of a sum of floats


def is_near_whole(estimates: NDArray[np.float64]) -> NDArray[np.bool_]:
    """Where floats cannot tell on which side of a whole number the true value lies."""
    return np.abs(estimates - np.round(estimates)) <= _NEAR * estimates


def may_round_up_to(estimates: NDArray[np.float64], whole: NDArray[np.int32]) -> bool:
    """Whether values that are near these estimates can give those whole numbers."""
    return estimates.shape == whole.shape and bool(
        ((estimates * (1 - _NEAR) <= whole) & (whole <= np.ceil(estimates * (1 + _NEAR)))).all()
    )


def rounded_up(values: NDArray[np.float64], factor: Fraction) -> NDArray[np.int64]:
    """⌈value · factor⌉, with each value taken as the decimal that it prints as."""
    estimates = values * float(factor)
    whole = np.ceil(estimates).astype(np.int64)
    near = is_near_whole(estimates) & (values > 0)
    distinct, places = np.unique(values[near], return_inverse=True)
    exact = [math.ceil(Fraction(repr(value)) * factor) for value in distinct.tolist()]
    whole[near] = np.array(exact, np.int64)[places]
    return whole
