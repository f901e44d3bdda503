"""Roughly how long a job takes on the machine of docs/benchmarks.md."""

from ddflp_core.options import Schedule
from ddflp_core.study.design.cases import SimulationCase, SolveCase

SECONDS_A_MOVE = 1.5e-8
SECONDS_A_LOAD = {"salabim": 7e-5, "native": 7e-7}
FLOW_SECONDS_A_DUPLICATE = {"cbc": 0.03, "highs": 0.005}


def solve_seconds(case: SolveCase, problems: range) -> float:
    duplicates = case.setting.duplication * case.setting.family.departments
    moves, flows = case.search.moves, 0.0
    if isinstance(case.search, Schedule):
        flows = FLOW_SECONDS_A_DUPLICATE[case.flow_solver or "cbc"] * duplicates
    seconds = moves * SECONDS_A_MOVE + flows
    is_pooled = case.method == "dsalab" and case.setting.relocation_cost == float("inf")
    return len(problems) * seconds / (len(case.setting.shares) if is_pooled else 1)


def simulate_seconds(case: SimulationCase, problems: range, replications: range) -> float:
    loads = case.setting.demand * (len(case.setting.shares) + 2)
    return len(problems) * len(replications) * loads * SECONDS_A_LOAD[case.engine]


def minutes_to_ask_for(seconds: float, attempt: int) -> int:
    """A wide margin, and as much again at each retry."""
    return attempt * (5 + int(10 * seconds / 60))
