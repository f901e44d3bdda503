"""The thesis's cooling schedules."""

from ddflp_core.options import Schedule

# A move that adds 10% to the initial cost is first accepted one time in four: 0.1 / ln 4.
INITIAL_TEMPERATURE = 0.07213475204444818

# Table 3.1, by (departments, periods).
SIZE_CLASSES = {
    (6, 5): Schedule(0.997, 720, 3_000_000),
    (6, 10): Schedule(0.997, 1_440, 5_000_000),
    (15, 5): Schedule(0.998, 2_000, 10_000_000),
    (15, 10): Schedule(0.998, 7_500, 30_000_000),
    (30, 5): Schedule(0.998, 10_000, 50_000_000),
    (30, 10): Schedule(0.998, 12_000, 60_000_000),
}


def size_class(duplicates: int, periods: int) -> tuple[int, int]:
    """Returns the smallest class that holds the problem, or else the largest."""
    largest_duplicates, largest_periods = max(SIZE_CLASSES)
    needed = min(duplicates, largest_duplicates), min(periods, largest_periods)
    return min(size for size in SIZE_CLASSES if size[0] >= needed[0] and size[1] >= needed[1])


def thesis_schedule(duplicates: int, periods: int) -> Schedule:
    """Returns the thesis's schedule for a problem of that size."""
    return SIZE_CLASSES[size_class(duplicates, periods)]
