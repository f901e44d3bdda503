"""The kinds of table that a plant has, and the forms in which each is looked for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from ddflp_core.detect import demand, listings, pairs, ratings, routes
from ddflp_core.detect.draft import Clues, Draft
from ddflp_core.detect.headings import RULES
from ddflp_core.detect.matrices import bare_matrices, labelled_matrices
from ddflp_core.detect.starts import ListForm
from ddflp_core.tables.grid import Grid


@dataclass(frozen=True)
class Kind:
    """A kind of table. A form is looked for only in a file that has none of those before it."""

    name: str
    expected: str  # what a planner is told if none is found
    fields: str  # those that `columns` may have
    forms: Sequence[Callable[[Grid, Clues], list[Draft]]]


MATRICES = labelled_matrices, bare_matrices
POINTS = ListForm(listings.has_points, listings.POINT_STEPS)
PLAIN_POINTS = ListForm(listings.has_points_and_no_chart, listings.POINT_STEPS)
ROUTE_TESTS = routes.is_headed, routes.has_known_steps, routes.has_words
DEPARTMENT_TESTS = listings.has_names_and_figures, listings.has_figures, listings.has_names

FLOWS = Kind(
    "flow table",
    "names along the top and down the side, a list headed From, To and Volume, or a square",
    "from to volume cost period periods distance",
    [partial(find, pairs.FLOW_STEPS) for find in MATRICES],
)
DISTANCES = Kind(
    "distance table",
    "names along the top and down the side, a list headed From, To and Distance, or a square",
    "from to distance volume cost location x y",
    [PLAIN_POINTS, *(partial(find, pairs.DISTANCE_STEPS) for find in MATRICES)],
)
CLOSENESS = Kind(
    "table of closeness ratings",
    "the letters A, E, I, O, U and X in a chart of departments, or a list of From, To and Rating",
    "from to rating",
    [
        ratings.headed_charts,
        ListForm(ratings.has_rated_pairs, (ratings.choose_pairs,)),
        ratings.bare_charts,
    ],
)
LOCATIONS = Kind("table of locations", "the columns Location, X and Y", "location x y", [POINTS])
ROUTES = Kind(
    "routing sheet",
    "a Product column, then a column per step, or Route, or Step and Department",
    "product route steps step department load_size "
    "process_time process_times setup_time setup_times",
    [ListForm(test, routes.STEPS) for test in ROUTE_TESTS],
)
DEMAND = Kind(
    "demand table",
    "the routing sheet's products down the side or along the top, with numbers",
    "product products period periods volume load_size",
    [demand.find_plain_demand, demand.find_demand],
)
TIMES = Kind(
    "table of process times",
    "the columns Department and Time, or Product, Step and Time",
    "department departments name product step steps process_time process_times setup_time",
    [ListForm(listings.has_times, listings.TIME_STEPS)],
)
DEPARTMENTS = Kind(
    "table of departments",
    "a Department column",
    " ".join(["department name setup_time fixed", *listings.FIGURES, *listings.SIZES, *RULES]),
    [ListForm(test, listings.DEPARTMENT_STEPS) for test in DEPARTMENT_TESTS],
)
LAYOUT = Kind(
    "layout",
    "a Department column, with Location, or Column and Row, or in a hall X and Y",
    "department name period location column row x y width depth rotation",
    [ListForm(listings.has_places, listings.LAYOUT_STEPS)],
)
