"""Array types."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Layouts = NDArray[Any]  # a location or, in a hall, a rectangle for each duplicate
