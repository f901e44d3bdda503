"""95% intervals: bootstrap ones across problems, and Student's across replications."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from ddflp_core.model.arrays import Floats, Ints
from ddflp_core.randomness import stream

RESAMPLES = 2000


@cache
def resamples(count: int) -> Ints:
    """Problem indices by [resample, draw]. The same for every measure, so pairs stay paired."""
    return stream(0, "bootstrap", count).integers(count, size=(RESAMPLES, count))


def resampled_means(values: Floats) -> Floats:
    """Means over the first axis: the sample's own, then each resample's."""
    return np.array(
        [values.mean(axis=0), *(values[i].mean(axis=0) for i in resamples(len(values)))]
    )


def percentiles(resampled: Floats) -> tuple[float, float]:
    low, high = np.percentile(resampled, [2.5, 97.5])
    return float(low), float(high)


def mean_interval(values: ArrayLike) -> tuple[float, float]:
    sample = np.asarray(values, dtype=float)
    return percentiles(sample[resamples(len(sample))].mean(axis=1))


def change_pct(before: ArrayLike, after: ArrayLike) -> tuple[float, float, float]:
    """The change in the mean of paired values, and its interval."""
    old, new = np.asarray(before, dtype=float), np.asarray(after, dtype=float)
    picks = resamples(len(old))
    with np.errstate(invalid="ignore", divide="ignore"):
        resampled = 100 * (new[picks].sum(axis=1) / old[picks].sum(axis=1) - 1)
        return float(100 * (new.sum() / old.sum() - 1)), *percentiles(resampled)


def student(values: ArrayLike) -> tuple[float, float]:
    """The mean of the observed values, and the half-width of its interval. NaN where unknown."""
    from scipy.special import stdtrit  # slow to import

    sample = np.asarray(values, dtype=float)
    sample = sample[~np.isnan(sample)]
    if (count := len(sample)) < 2:
        return float(sample[0]) if count else np.nan, np.nan
    half = stdtrit(count - 1, 0.975) * sample.std(ddof=1) / np.sqrt(count)
    return float(sample.mean()), float(half)
