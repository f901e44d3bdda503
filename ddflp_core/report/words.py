"""Numbers as the reports write them."""

import math

from ddflp_core.model.plant import Plant

MOST_DECIMALS = 8


def amount(value: float) -> str:
    """Return a number with at least three significant digits, and never an exponent."""
    if math.isnan(value):
        return "–"
    decimals = (
        0 if value == 0 else min(MOST_DECIMALS, max(0, 2 - math.floor(math.log10(abs(value)))))
    )
    return f"{value:,.{decimals}f}"


def unit(name: str) -> str:
    """Return a unit in brackets, to follow a label, or nothing if the plant names none."""
    return f" ({name})" if name else ""


def money(plant: Plant, value: float) -> str:
    """Return an amount with the plant's currency."""
    return f"{amount(value)} {plant.units.currency}".strip()
