"""A function per command. Each imports what only it needs, since start-up time counts."""

import hashlib
from argparse import Namespace
from pathlib import Path

from ddflp_core import api
from ddflp_core.cli.terminal import check_output, progress_bar
from ddflp_core.errors import InputError, located
from ddflp_core.files.atomic import write_text
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.report.summary import amount, summary


def _given(options: Namespace, *names: str) -> dict:
    return {name: value for name in names if (value := getattr(options, name)) is not None}


def _load(options: Namespace) -> tuple[Plant, Plan]:
    plant = api.read(options.problem)
    return plant, api.read_plan(options.plan, plant)


def _identity(plant: Plant, plan: Plan) -> str:
    """Tells the runs of this plan, under these times and machines, from those of any other."""
    times = plant.period_length, plant.transporters.count, plant.transporters.speed
    arrays = plan.layouts, plan.volumes, plant.network.time, plant.machines
    described = repr([*times, plant.transporters.dispatch, *(array.tolist() for array in arrays)])
    return hashlib.sha256(described.encode()).hexdigest()[:16]


def check(options: Namespace) -> None:
    from ddflp_core.files.plant.reading import read_plant
    from ddflp_core.report.overview import overview

    print(overview(read_plant(options.problem, print)))


def solve(options: Namespace) -> None:
    check_output(options.out, options.problem)
    plant = api.read(options.problem)
    given = _given(options, "seed", "capacity", "flow_solver", *api.TAKEN_BY)
    with progress_bar("Searching") as progress, located(options.problem):
        plan = api.solve(plant, options.method, progress=progress, **given)
    api.write_plan(options.out, plant, plan)
    print(summary(plant, plan))
    print(f"Wrote {options.out} ({plan.method}, {plan.moves:,} moves in {plan.seconds:.1f} s)")


def evaluate(options: Namespace) -> None:
    print(summary(*_load(options)))
    print("The plan is feasible, and its stated costs are right.")


def simulate(options: Namespace) -> None:
    from ddflp_core.files.provenance import provenance
    from ddflp_core.files.results import write_results
    from ddflp_core.report.congestion import congestion

    check_output(options.out, options.problem, options.plan)
    plant, plan = _load(options)
    given = _given(options, "replications", "seed", "engine", "routing")
    with progress_bar("Simulating") as progress, located(options.problem):
        runs = api.simulate(plant, plan, progress=progress, **given)
    settings = {"seed": api.NUMBERS["seed"](options.seed), "replications": len(runs)}
    write_results(
        options.out, runs, provenance(given | settings | {"plan": _identity(plant, plan)})
    )
    measured = congestion(plant, runs)
    for name, (mean, half) in measured.overall.items():
        print(f"{name:<24}{amount(mean):>12}" + f" ± {amount(half)}" * (len(runs) > 1))
    name, _, period, (peak, _) = measured.bottleneck
    print(f"Bottleneck: {name}, busy {peak:.0f}% of the time in {period}.")
    print(f"Wrote {options.out} ({len(runs)} replications; intervals are 95%)")


def report(options: Namespace) -> None:
    from ddflp_core.files.results import read_provenance, read_results

    check_output(options.out, options.problem, options.plan, options.runs)
    (plant, plan), runs = _load(options), None
    if options.runs:
        if read_provenance(options.runs)["settings"].get("plan") != _identity(plant, plan):
            raise InputError(
                f"{options.runs}: these runs are of another plan or plant; simulate again"
            )
        runs = read_results(options.runs)
    title = options.title or f"Layout plan: {options.problem.stem}"
    api.write_report(options.out, plant, plan, runs, title=title)
    print(f"Wrote {options.out}")


def export(options: Namespace) -> None:
    from ddflp_core.files.results import write_csv
    from ddflp_core.report.listings import flow_table, layout_table, move_table

    tables = {"moves": move_table, "flows": flow_table, "layouts": layout_table}
    if not (paths := _given(options, *tables)):
        raise InputError("export needs at least one of --moves, --flows and --layouts")
    for index, path in enumerate(paths.values()):
        check_output(path, options.problem, options.plan, *list(paths.values())[:index])
    plant, plan = _load(options)
    for name, path in paths.items():
        write_csv(path, tables[name](plant, plan), "utf-8-sig")  # Excel needs the mark
        print(f"Wrote {path}")


def generate(options: Namespace) -> None:
    from ddflp_core.files.plant.writing import plant_text
    from ddflp_core.parsing.schema import number
    from ddflp_core.study.config.files import load_study
    from ddflp_core.study.design.generator import generate_plant
    from ddflp_core.study.design.grid import settings

    check_output(options.out)
    try:
        problem = int(number(1, whole=True)(options.problem))
    except ValueError as error:
        raise InputError(f"--problem: {error}") from None
    levels = _given(
        options, "demand", "mix", "duplication", "relocation_cost", "seed", "period_length"
    )
    folder = Path("config") if Path("config/factors.yaml").exists() else None
    study = load_study(folder, levels | {"extra_period_lengths": {}})
    write_text(options.out, plant_text(generate_plant(settings(study)[0], problem)))
    print(f"Wrote {options.out}")


def init(options: Namespace) -> None:
    from ddflp_core.study.folder import create_folder, update_folder

    if options.update:
        print(f"Updated {options.folder}. Its old workflow is in {update_folder(options.folder)}")
        return
    create_folder(options.folder)
    print(f"Wrote {options.folder}. For a first run there:")
    print("  snakemake --cores 2 --configfile config/demo.yaml config/fast.yaml")
