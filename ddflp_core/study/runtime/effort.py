"""What a job takes on the machine of docs/benchmarks.md, and so what to ask of a cluster."""

import math
from collections.abc import Iterable

from ddflp_core.options import Schedule
from ddflp_core.study.design.cases import SimulationCase, SolveCase
from ddflp_core.study.design.functions import Function
from ddflp_core.study.runtime.parts import Batch, Piece, numbers
from ddflp_core.study.runtime.tasks import Derivations, Gathering

SECONDS_A_MOVE = 1.5e-8
SECONDS_A_DUPLICATE, SECONDS_A_FLOW_SQUARED = {"cbc": 0.025, "highs": 0.003}, 4e-10  # of the LPs
SECONDS_A_LOAD = {"salabim": 5e-5, "native": 7e-7}
SECONDS_A_MEASURE = 1e-6
SECONDS_A_BENCHMARK_SEED = 30
SECONDS_AN_OWN_PLAN, OWN_RULE_FACTOR = 10.0, 2  # guesses, for the user's own functions
# Fitted to the peaks in docs/cluster.md. There, Snakemake's own processes stand above each script.
SNAKEMAKE_MB, SCRIPT_MB, DRAWING_MB = 380, 170, 320
MB_A_FLOW, MB_A_VISIT, MB_A_MEASURE, MB_A_PROBLEM = 9e-4, 5e-5, 3e-5, 0.15
MEMORY_MARGIN = 1.5


def seconds(task: object) -> float:
    """Return the time that a job is expected to take."""
    if isinstance(task, Batch):
        return seconds_of(task.pieces)
    if isinstance(task, Gathering):
        return 1 + SECONDS_A_MEASURE / 10 * sum(map(_measures, task.pieces))
    return len(task.tasks) if isinstance(task, Derivations) else 1


def seconds_of(pieces: Iterable[Piece]) -> float:
    return sum(
        len(numbers(piece.problems)) * _seconds_a_problem(piece)
        + SECONDS_A_MEASURE * _measures(piece)
        for piece in pieces
    )


def _seconds_a_problem(piece: Piece) -> float:
    case = piece.case
    if isinstance(case, SimulationCase):
        loads = len(numbers(piece.replications)) * case.setting.size.loads
        return loads * SECONDS_A_LOAD[case.engine] * (OWN_RULE_FACTOR if case.chooser else 1)
    if not isinstance(case, SolveCase):
        return float(case.seeds * SECONDS_A_BENCHMARK_SEED)
    if isinstance(case.search, Function):
        return SECONDS_AN_OWN_PLAN
    size, searching = case.setting.size, case.search.moves * SECONDS_A_MOVE
    if not isinstance(case.search, Schedule):
        return searching
    searching += SECONDS_A_DUPLICATE[case.flow_solver or "cbc"] * size.duplicates
    searching += SECONDS_A_FLOW_SQUARED * size.flows**2
    return searching / (size.periods if case.levels["relocation_cost"] == math.inf else 1)


def _measures(piece: Piece) -> int:
    """Return about how many numbers a piece of replications holds."""
    if not isinstance(piece.case, SimulationCase):
        return 0
    size = piece.case.setting.size
    rows = len(numbers(piece.problems)) * len(numbers(piece.replications))
    return rows * size.periods * (size.duplicates + 4 * size.products)


def peak_megabytes(task: object, problems: int) -> float:
    """Return the most memory that a job's script is expected to hold."""
    if isinstance(task, Gathering):
        return SCRIPT_MB + MB_A_MEASURE * max(map(_measures, task.pieces))
    if not isinstance(task, Batch):
        return DRAWING_MB + MB_A_PROBLEM * problems
    working = max(_working_megabytes(piece.case) for piece in task.pieces)
    return SCRIPT_MB + working + MB_A_MEASURE * sum(map(_measures, task.pieces))


def _working_megabytes(case: object) -> float:
    if isinstance(case, SimulationCase):
        return MB_A_VISIT * case.setting.size.loads * case.setting.size.longest_route
    return MB_A_FLOW * case.setting.size.flows if isinstance(case, SolveCase) else DRAWING_MB


def megabytes(task: object, problems: int, attempt: int) -> int:
    """Return the memory to ask for: the peak with a margin, and as much again at each retry."""
    return (
        attempt
        * 50
        * math.ceil(MEMORY_MARGIN * (SNAKEMAKE_MB + peak_megabytes(task, problems)) / 50)
    )


def minutes(task: object, attempt: int) -> int:
    """Return the time to ask for: ten times the estimate, and as much again at each retry."""
    return attempt * (10 + int(seconds(task) / 6))
