"""Size limits, checked before anything of that size is allocated."""

from ddflp_core.errors import InputError

LIMITS = {
    "locations": 1_024,
    "duplicates": 1_024,
    "aisles": 100,
    "obstacles": 500,
    "periods": 120,
    "products": 5_000,
    "steps in a route": 1_000,
    "machines in a duplicate": 1_000,
    "transporters": 1_000,
    "periods × locations²": 12_000_000,
    "flow variables over all periods": 20_000_000,
    "loads × longest route in a replication": 22_000_000,
    "replications": 100_000,
    "replications × periods × (duplicates + products)": 20_000_000,
}
REMEDIES = {
    "periods": "join periods, such as weeks into quarters",
    "products": "join products that share a route",
    "periods × locations²": "join periods, or leave spare locations out",
    "flow variables over all periods": "join periods, or products that share a route; or let "
    "machines that stand together be one duplicate with several `machines`",
    "loads × longest route in a replication": "if demand is in pieces, state each `load_size`; "
    "or simulate a sample, with demand and period_length divided by the same number",
    "replications × periods × (duplicates + products)": "run fewer replications",
}
LARGEST_NUMBER = 1e15


def check_limit(what: str, size: float) -> None:
    if size > LIMITS[what]:
        remedy = f". To get below it, {REMEDIES[what]}" if what in REMEDIES else ""
        raise InputError(f"too large: {size:,.0f} {what}; the limit is {LIMITS[what]:,}{remedy}")


def check_size(duplicates: int, locations: int, periods: int) -> None:
    check_limit("duplicates", duplicates)
    check_limit("locations", locations)
    check_limit("periods", periods)
    check_limit("periods × locations²", periods * locations**2)
