"""Time per replication in both engines, and how the native one grows with the work."""

import time
import tracemalloc

import ddflp_core as ddflp
from ddflp_core.choices import Engine
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.study.config.study import Study
from ddflp_core.study.design.generator import generate_plant
from ddflp_core.study.design.grid import settings


def solved(problem: int, demand: int = 400) -> tuple[Plant, Plan]:
    """Return one of the study's problems at its largest duplication, with a quick plan."""
    study = Study(demand=[demand], duplication=[8], period_length=[4583.33 * demand / 400])
    plant = generate_plant(settings(study)[0], problem)
    return plant, ddflp.solve(plant, "dsalab", moves=100_000, flow_solver="highs")


def seconds(case: tuple[Plant, Plan], engine: Engine, replications: int) -> float:
    """Return the CPU time of a simulation, draws and statistics included."""
    began = time.process_time()
    ddflp.simulate(*case, replications=replications, engine=engine)
    return time.process_time() - began


def megabytes(case: tuple[Plant, Plan], replications: int) -> float:
    """Return the peak memory of a native simulation."""
    tracemalloc.start()
    ddflp.simulate(*case, replications=replications, engine="native")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def main() -> None:
    cases = list(map(solved, range(1, 7)))
    seconds(cases[0], "salabim", 1)  # imports
    slow = fast = 0.0
    turns = cases * 3  # the engines take turns, since the machine's speed drifts
    for case in turns:
        slow += seconds(case, "salabim", 2) / 2 / len(turns)
        fast += seconds(case, "native", 30) / 30 / len(turns)
    print(f"salabim {1e3 * slow:.0f} ms, native {1e3 * fast:.2f} ms: {slow / fast:.0f}×")
    for name, case, count in ("replications", cases[0], 300), ("demand", solved(1, 4000), 30):
        longer = seconds(case, "native", count) / seconds(cases[0], "native", 30)
        larger = megabytes(case, count) / megabytes(cases[0], 30)
        print(f"10× {name}: {longer:.1f}× the time, {larger:.1f}× the memory")


if __name__ == "__main__":
    main()
