"""SALAB's speed as a ratio to a plain C baseline, on the same schedule in one run."""

import argparse
import subprocess
import tempfile
from pathlib import Path

import numpy as np

import ddflp_core as ddflp
from ddflp_core.files.benchmark_file import benchmark_text, chart_plant
from ddflp_core.model.cost import pair_weights
from ddflp_core.search.kernels import instruction_set
from ddflp_core.search.thesis.schedule import thesis_schedule
from ddflp_core.study.config.study import Study
from ddflp_core.study.design.generator import generate_plant
from ddflp_core.study.design.grid import settings


def fractional() -> str:
    """48 departments and 8 periods: the pair weights of a study plant with 8 duplicates."""
    plant = generate_plant(settings(Study(duplication=[8]))[0], 1)
    volumes = ddflp.solve(plant, "dsalab", moves=1, flow_solver="highs").volumes
    weights = pair_weights(plant, volumes)
    return benchmark_text(chart_plant(plant.locations.distances, weights, np.full(48, 15.0)))


def compare(baseline: Path, file: Path, seeds: int) -> None:
    plant, theirs, ours = ddflp.read(file), [], []
    schedule = thesis_schedule(plant.duplicates, plant.periods)
    for seed in range(1, seeds + 1):
        arguments = baseline, file, schedule.cooling, schedule.moves_per_level, schedule.moves, seed
        printed = subprocess.check_output(list(map(str, arguments)), text=True)
        theirs.append(list(map(float, printed.split())))
        plan = ddflp.solve(plant, "salab", seed=seed)
        ours.append([plan.cost.total, plan.moves, plan.seconds])
    (cost, moves, seconds), (our_cost, our_moves, our_seconds) = np.mean([theirs, ours], axis=1)
    print(
        f"{file.stem}: {our_moves / our_seconds / (moves / seconds):.1f}× the moves per second "
        f"({our_seconds:.2f} s against {seconds:.2f} s); "
        f"mean cost {our_cost:,.0f} against {cost:,.0f}"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "baseline", help="C source: FILE COOLING LEVEL MOVES SEED → cost moves seconds"
    )
    parser.add_argument("instances", type=Path, nargs="*", help=".dflp files")
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        program, generated = Path(scratch, "baseline"), Path(scratch, "48x8.dflp")
        subprocess.run(["cc", "-O2", options.baseline, "-o", program, "-lm"], check=True)
        generated.write_text(fractional())
        print("Kernel:", instruction_set())
        for instance in *options.instances, generated:
            compare(program, instance, options.seeds)
