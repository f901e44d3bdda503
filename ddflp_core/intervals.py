"""95% intervals that hold for small samples. They are NaN for a sample of one."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from ddflp_core.model.arrays import Floats

UPPER_QUANTILE = 0.975  # leaves 2.5% on each side


@cache
def t_quantile(freedom: int) -> float:
    """Return the standard errors in a half-width, for these degrees of freedom."""
    from scipy.special import stdtrit  # slow to import

    return float(stdtrit(freedom, UPPER_QUANTILE))


def student(values: ArrayLike) -> tuple[float, float]:
    """Return the mean of the values that are not NaN, and the half-width of its interval."""
    sample = np.asarray(values, dtype=float)
    sample = sample[~np.isnan(sample)]
    count = len(sample)
    if count == 0:
        return np.nan, np.nan
    if count == 1:
        return float(sample[0]), np.nan
    return float(sample.mean()), float(t_quantile(count - 1) * sample.std(ddof=1) / np.sqrt(count))


def mean_interval(values: ArrayLike) -> tuple[float, float]:
    """Return the lower and the upper end of the mean's interval."""
    mean, half = student(values)
    return mean - half, mean + half


def ratio_interval(before: Floats, after: Floats) -> tuple[float, float, float]:
    """Return the ratio of paired means by [problem, cell], averaged over cells, and its interval.

    It is Student's interval with the jackknife's standard error, taken on the log scale.
    """
    count = len(before)
    with np.errstate(invalid="ignore", divide="ignore"):
        ratio = float((after.sum(axis=0) / before.sum(axis=0)).mean())
        if count < 2:
            return ratio, np.nan, np.nan
        left_out = ((after.sum(axis=0) - after) / (before.sum(axis=0) - before)).mean(axis=1)
        positive = ratio > 0 and (left_out > 0).all()
        scaled = np.log(left_out) if positive else left_out
        half = float(t_quantile(count - 1) * np.sqrt((count - 1) * scaled.var()))
    if positive:
        return ratio, ratio * np.exp(-half), ratio * np.exp(half)
    return ratio, ratio - half, ratio + half


def change_pct(before: ArrayLike, after: ArrayLike) -> tuple[float, float, float]:
    """Return the percent change in the mean of paired values by problem, and its interval."""
    old, new = (np.asarray(values, dtype=float) for values in (before, after))
    ratios = ratio_interval(old.reshape(len(old), -1), new.reshape(len(new), -1))
    change, low, high = (100 * (ratio - 1) for ratio in ratios)
    return change, low, high


def within_half_widths(values: Floats) -> Floats:
    """Return the half-width of each cell's mean, from values by [problem, cell].

    Differences between problems are taken out, after Cousineau (2005) with Morey's (2008)
    correction. A larger problem is larger in proportion in every cell, so it is scaled to the mean
    and not shifted to it.
    """
    cells = values.shape[1]
    if cells == 1 or not values.mean():
        return np.array([student(column)[1] for column in values.T])
    residuals = values - np.outer(values.mean(axis=1) / values.mean(), values.mean(axis=0))
    return np.array([student(column)[1] for column in residuals.T]) * np.sqrt(cells / (cells - 1))
