"""The flow LP in PuLP, solved by the CBC binary that PuLP ships."""

import os
import tempfile

import numpy as np
import pulp

from ddflp_core.errors import SolverError
from ddflp_core.flow.formulation import Formulation
from ddflp_core.model.arrays import Floats


class Cbc:
    def __init__(self, lp: Formulation) -> None:
        self.problem = pulp.LpProblem("flow_allocation", pulp.LpMinimize)
        self.shares = [self.problem.add_variable(f"x{i}", lowBound=0) for i in range(len(lp.arcs))]
        for row, (lower, upper) in enumerate(zip(lp.lower, lp.upper.tolist(), strict=True)):
            span = slice(lp.starts[row], lp.starts[row + 1])
            terms = zip(lp.columns[span].tolist(), lp.values[span].tolist(), strict=True)
            total = pulp.LpAffineExpression([(self.shares[i], value) for i, value in terms])
            self.problem.addConstraint(total == upper if lower == upper else total <= upper)

    def minimise(self, costs: Floats) -> Floats:
        terms = zip(self.shares, costs.tolist(), strict=True)
        self.problem.setObjective(pulp.LpAffineExpression(list(terms)))
        path = os.environ.get("DDFLP_CBC") or pulp.PULP_CBC_CMD.pulp_cbc_path
        solver = pulp.COIN_CMD(path=path, mip=False, msg=False)
        # PuLP leaves its files behind after a failure, so they get a folder that does not stay.
        with tempfile.TemporaryDirectory(prefix="ddflp-", dir=_scratch()) as solver.tmpDir:
            try:
                self.problem.solve(solver)
            except (pulp.PulpSolverError, IndexError, ValueError) as error:
                raise SolverError(f"CBC failed on the flow LP: {error}") from error
        if self.problem.sol_status != pulp.LpSolutionOptimal:
            status = pulp.LpSolution[self.problem.sol_status]
            raise SolverError(f"CBC did not solve the flow LP: {status}")
        return np.array([share.varValue for share in self.shares], dtype=float)


def _scratch() -> str:
    """PuLP splits CBC's command line at whitespace, so the folder's path must have none."""
    folder = tempfile.gettempdir()
    return folder if len(folder.split()) == 1 else "/tmp"
