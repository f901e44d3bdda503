"""Size limits, checked before anything of that size is allocated."""

from typing import NamedTuple

from ddflp_core.errors import InputError


class _Limit(NamedTuple):
    """The largest size allowed, and how to get below it."""

    largest: int
    remedy: str


_JOIN_MACHINES = "let machines that stand together be one duplicate with several `machines`"
_TABLE = {
    "locations": _Limit(
        1_024,
        "use fewer and larger cells, leave spare locations out, or describe the floor as a hall "
        "with a `width` and a `depth`",
    ),
    "duplicates": _Limit(1_024, f"{_JOIN_MACHINES}, or plan one part of the plant at a time"),
    "aisles": _Limit(100, "join aisles that continue one another, and leave the minor ones out"),
    "obstacles": _Limit(500, "cover neighbouring obstacles with one, and leave the smallest out"),
    "zones": _Limit(200, "leave out the zones that no department names"),
    "periods": _Limit(120, "join periods, such as weeks into quarters"),
    "products": _Limit(5_000, "join products that share a route"),
    "steps in a route": _Limit(
        1_000,
        "join consecutive steps in one department, or split the route into products that each "
        "begin where the last one ends",
    ),
    "machines in a duplicate": _Limit(1_000, "split the department into more `duplicates`"),
    "transporters": _Limit(1_000, "state fewer transporters, with a `speed` higher in proportion"),
    "periods × locations²": _Limit(12_000_000, "join periods, or leave spare locations out"),
    "flow variables over all periods": _Limit(
        20_000_000, f"join periods, or products that share a route; or {_JOIN_MACHINES}"
    ),
    "loads × longest route in a replication": _Limit(
        22_000_000,
        "if demand is in pieces, state each `load_size`; or simulate a sample, with demand and "
        "period_length divided by the same number",
    ),
    "replications": _Limit(100_000, "run fewer replications, and repeat with another seed"),
    "replications × periods × (duplicates + products)": _Limit(
        20_000_000, "run fewer replications"
    ),
}
LIMITS = {what: limit.largest for what, limit in _TABLE.items()}
REMEDIES = {what: limit.remedy for what, limit in _TABLE.items()}
LARGEST_NUMBER = 1e15  # of any number in a plant; whole numbers up to it are exact as floats


def check_limit(what: str, size: float) -> None:
    """Raises InputError, with a remedy, if `size` is over the limit that `what` names."""
    if size > LIMITS[what]:
        raise InputError(
            f"too large: {size:,.0f} {what}; the limit is {LIMITS[what]:,}. "
            f"To get below it, {REMEDIES[what]}"
        )


def check_size(duplicates: int, locations: int, periods: int) -> None:
    """Raises InputError if a plant of these dimensions is over a limit."""
    check_limit("duplicates", duplicates)
    check_limit("locations", locations)
    check_limit("periods", periods)
    check_limit("periods × locations²", periods * locations**2)
