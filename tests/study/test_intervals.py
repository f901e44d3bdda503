import numpy as np
import pytest
from scipy import stats

from ddflp_core.intervals import change_pct, mean_interval, within_half_widths

TRIALS = 2000


def problems(rng, count, spread, means):
    """Problems differ in size by `spread`, and each cell adds noise in proportion."""
    size = rng.lognormal(-(spread**2) / 2, spread, (count, 1))
    return size * np.array(means) * rng.lognormal(-0.005, 0.1, (count, len(means)))


@pytest.mark.parametrize("count", [2, 6, 30])
@pytest.mark.parametrize(
    ("spread", "for_means", "for_ratios"), [(0.2, 0.935, 0.935), (1, 0.8, 0.91)]
)
def test_coverage(count, spread, for_means, for_ratios):
    rng, means, ratios = np.random.default_rng(count), 0, 0
    for _ in range(TRIALS):
        before, after = problems(rng, count, spread, [100, 140]).T
        low, high = mean_interval(before)
        means += low <= 100 <= high
        _, low, high = change_pct(before, after)
        ratios += low <= 40 <= high
    assert for_means <= means / TRIALS <= 0.965
    assert for_ratios <= ratios / TRIALS <= 0.965


def test_one_problem_has_no_interval():
    assert np.isnan([*mean_interval([3]), *change_pct([1], [2])[1:]]).all()


def test_within_problem_bars_of_two_cells_are_the_paired_interval_over_root_two():
    values = problems(np.random.default_rng(0), 200, 0.3, [100, 100])
    paired = stats.ttest_rel(*values.T).confidence_interval()
    expected = (paired.high - paired.low) / 2 / np.sqrt(2)
    assert within_half_widths(values) == pytest.approx([expected] * 2, rel=0.01)
    assert within_half_widths(np.outer([1, 2, 7], [10, 30])) == pytest.approx([0, 0], abs=1e-9)
