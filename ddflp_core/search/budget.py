"""How many moves `auto` weighs when it is given no limit: a few seconds' worth at most."""

from ddflp_core.model.hall import Hall
from ddflp_core.model.plant import Plant

LEAST_MOVES = 100_000
# A small floor is searched well by this many moves for each period and cube of its locations.
AMPLE_WITH_FIXED_FLOWS = 3_600
AMPLE_WITH_ROUTES = 9_000
# A move takes longer on a large floor. These three are a fit of that time.
TIME_ALLOWED = 4e9  # in units of about a nanosecond
TIME_A_MOVE = 9  # on a small floor
PAIRS_A_TIME_UNIT = 1000  # so many pairs of locations add one unit to each move

HALL_MOVES_A_PAIR = 1_000_000  # for each pair of duplicates in a hall
MOST_HALL_MOVES = 300_000_000
DRAWN_AISLES_FACTOR = 3


def default_moves(locations: int, periods: int, routes: bool) -> int:
    """Returns the default budget on a floor of locations. `routes` means a choice of flows."""
    ample = locations**3 * periods * (AMPLE_WITH_ROUTES if routes else AMPLE_WITH_FIXED_FLOWS)
    affordable = TIME_ALLOWED / (TIME_A_MOVE + locations**2 / PAIRS_A_TIME_UNIT)
    return max(LEAST_MOVES, int(min(ample, affordable)))


def default_moves_for(plant: Plant) -> int:
    """Returns the default budget for any plant."""
    if not isinstance(plant.floor, Hall):
        return default_moves(len(plant.floor.usable), plant.periods, plant.has_flow_choice)
    moves = min(MOST_HALL_MOVES, HALL_MOVES_A_PAIR * plant.duplicates**2)
    return DRAWN_AISLES_FACTOR * moves if plant.draws_aisles else moves
