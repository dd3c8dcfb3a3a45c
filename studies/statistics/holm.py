"""Holm's step-down correction for a family of tests."""

import numpy as np
from numpy.typing import ArrayLike

from studies.statistics.ordering import Floats


def holm(p_values: ArrayLike) -> Floats:
    """The k-th smallest of m p-values times m − k + 1, made non-decreasing. NaN is no test."""
    p = np.asarray(p_values, dtype=np.float64)
    tests = int(np.isfinite(p).sum())
    order = np.argsort(p)[:tests]
    corrected = np.full(len(p), np.nan)
    corrected[order] = np.minimum(1, np.maximum.accumulate(p[order] * np.arange(tests, 0, -1)))
    return corrected
