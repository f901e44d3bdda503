"""The flow LP in PuLP, solved by the CBC binary that PuLP ships."""

import os
import re
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
import pulp

from ddflp_core.allocation.formulation import Formulation
from ddflp_core.errors import SolverError
from ddflp_core.model.arrays import Floats

COST = re.compile(r"^( +X\d+ +OBJ {7}).*$", re.M)


class Problem(pulp.LpProblem):
    """Has PuLP write its file once. Only the costs change, and writing takes longer than CBC."""

    costs: Floats
    _form: tuple[str, list[int], Any] | None = None

    def writeMPS(self, filename: str, **options: Any) -> Any:
        if self._form is None:
            names = super().writeMPS(filename, **options)
            text = COST.sub(r"\1% .12e", Path(filename).read_text())
            self._form = text, [int(variable.name[1:]) for variable in names[0]], names
        text, order, names = self._form
        Path(filename).write_text(text % tuple(self.costs[order].tolist()))
        return names

    def assignVarsVals(self, values: dict[str, float]) -> None:
        self.shares = np.array([values[f"x{index}"] for index in range(len(self.costs))], float)

    def _ignore(self, *_: Any, **__: Any) -> None:
        """Prices and slacks are not used, and are slow to assign."""

    assignVarsDj = assignConsPi = assignConsSlack = _ignore


class Cbc:
    def __init__(self, lp: Formulation) -> None:
        self.problem = Problem("flow_allocation", pulp.LpMinimize)
        self.shares = [self.problem.add_variable(f"x{i}", lowBound=0) for i in range(len(lp.arcs))]
        for row, (lower, upper) in enumerate(zip(lp.lower, lp.upper.tolist(), strict=True)):
            span = slice(lp.starts[row], lp.starts[row + 1])
            terms = zip(lp.columns[span].tolist(), lp.values[span].tolist(), strict=True)
            total = pulp.LpAffineExpression([(self.shares[i], value) for i, value in terms])
            self.problem.addConstraint(total == upper if lower == upper else total <= upper)
        self.problem.setObjective(pulp.LpAffineExpression([(share, 1) for share in self.shares]))

    def minimise(self, costs: Floats) -> Floats:
        self.problem.costs = costs
        path = os.environ.get("DDFLP_CBC") or pulp.PULP_CBC_CMD.pulp_cbc_path
        solver = pulp.COIN_CMD(path=path, mip=False, msg=False)
        # PuLP leaves its files behind after a failure, so they get a folder that does not stay.
        with tempfile.TemporaryDirectory(prefix="ddflp-", dir=_scratch()) as solver.tmpDir:
            try:
                solver.actualSolve(self.problem)
            except (pulp.PulpSolverError, IndexError, ValueError) as error:
                raise SolverError(f"CBC failed on the flow LP: {error}") from error
        if self.problem.sol_status != pulp.LpSolutionOptimal:
            status = pulp.LpSolution[self.problem.sol_status]
            raise SolverError(f"CBC did not solve the flow LP: {status}")
        return self.problem.shares


def _scratch() -> str:
    """PuLP splits CBC's command line at whitespace, so the folder's path must have none."""
    folder = tempfile.gettempdir()
    return folder if len(folder.split()) == 1 else "/tmp"
