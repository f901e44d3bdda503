"""The flow LP kept in HiGHS, which restarts from its last basis when only the costs change."""

import highspy
import numpy as np

from ddflp_core.allocation.formulation import Formulation
from ddflp_core.errors import SolverError
from ddflp_core.model.arrays import Floats

PRIMAL_SIMPLEX = 4  # new costs leave the last basis feasible


class Highs:
    """Solves one period's LP with HiGHS, from the last basis each time."""

    def __init__(self, lp: Formulation) -> None:
        self.highs = highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("presolve", "off")
        if lp.has_long_routes:
            self.highs.setOptionValue("solver", "ipm")
        size = len(lp.arcs)
        self.columns = np.arange(size, dtype=np.int32)
        self.highs.addVars(size, np.zeros(size), np.full(size, np.inf))
        starts, columns = lp.starts[:-1].astype(np.int32), lp.columns.astype(np.int32)
        self.highs.addRows(
            len(starts), lp.lower, lp.upper, len(columns), starts, columns, lp.values
        )

    def minimise(self, costs: Floats) -> Floats:
        """Returns the shares that minimise these costs, or raises SolverError."""
        self.highs.changeColsCost(len(costs), self.columns, costs)
        run_on_one_thread(self.highs)
        status = self.highs.getModelStatus()
        if status != highspy.HighsModelStatus.kOptimal:
            name = self.highs.modelStatusToString(status)
            raise SolverError(f"HiGHS did not solve the flow LP: {name}")
        self.highs.setOptionValue("solver", "simplex")
        self.highs.setOptionValue("simplex_strategy", PRIMAL_SIMPLEX)
        return np.array(self.highs.getSolution().col_value)


def run_on_one_thread(highs: highspy.Highs) -> None:
    """Runs the solver on one thread, or on the caller's pool if there is one.

    HiGHS keeps one pool for the calling thread, and refuses to run with another size.
    """
    highs.setOptionValue("threads", 1)
    if highs.run() != highspy.HighsStatus.kError:
        highspy.Highs.resetGlobalScheduler(True)  # so that the caller may choose any size
    else:
        highs.setOptionValue("threads", 0)  # the caller's pool, left as it is
        highs.run()
