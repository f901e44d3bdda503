"""Time per replication in both engines, and how the native one grows with the work."""

import time
import tracemalloc

import ddflp_core as ddflp
from ddflp_core.choices import Engine
from ddflp_core.study.config.study import Study
from ddflp_core.study.design.generator import generate_plant
from ddflp_core.study.design.grid import settings


def run(
    engine: Engine, replications: int, problems: int = 3, demand: int = 200
) -> tuple[float, float]:
    """CPU seconds, draws and statistics included, and the peak megabytes allocated."""
    study = Study(demand=[demand], duplication=[4], period_length=[4583.33 * demand / 200])
    seconds = 0.0
    for problem in range(1, problems + 1):
        plant = generate_plant(settings(study)[0], problem)
        plan = ddflp.solve(plant, "dsalab", moves=100_000, flow_solver="highs")
        ddflp.simulate(plant, plan, replications=1, engine=engine)
        began = time.process_time()
        ddflp.simulate(plant, plan, replications=replications, engine=engine)
        seconds += time.process_time() - began
    tracemalloc.start()
    ddflp.simulate(plant, plan, replications=replications, engine="native")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


if __name__ == "__main__":
    slow, (fast, memory) = run("salabim", 10)[0] / 30, run("native", 30)
    print(f"salabim {1e3 * slow:.0f} ms, native {1e3 * fast / 90:.2f} ms: {slow * 90 / fast:.0f}×")
    for name, (seconds, peak) in {
        "problems": run("native", 30, problems=30),
        "replications": run("native", 300),
        "demand": run("native", 30, demand=2000),
    }.items():
        print(f"10× {name}: {seconds / fast:.1f}× the time, {peak / memory:.1f}× the memory")
