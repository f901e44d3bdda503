"""A function per command. Each imports what only it needs, since start-up time counts."""

import hashlib
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from ddflp_core import api
from ddflp_core.arguments import numbers
from ddflp_core.cli.terminal import check_output, progress_bar
from ddflp_core.errors import InputError, located
from ddflp_core.files.atomic import write_text
from ddflp_core.model.capacity import overloaded
from ddflp_core.model.identity import plan_identity
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.report.summary import amount, overloads, rule_breaks, summary

SIMULATION_OPTIONS = "replications", "seed", "routing", "wait_cost", "clock"


def _given(options: Namespace, *names: str) -> dict:
    return {name: value for name in names if (value := getattr(options, name)) is not None}


def _read(options: Namespace, outputs: list[Path | None], *inputs: Path | None) -> Plant:
    """The plant, once it is sure that no output would replace a file that is read."""
    plant = api.read(options.problem)
    for index, path in enumerate(outputs):
        if path:
            check_output(path, *plant.files, *inputs, *outputs[:index])
    return plant


def _identity(plant: Plant, plan: Plan) -> str:
    """The `plan` in a results file's record, which is all that runs without labels have."""
    times = plant.period_length, plant.transporters.count, plant.transporters.speed
    arrays = plan.layouts, plan.volumes, plant.network.time, plant.machines
    described = repr([*times, plant.transporters.dispatch, *(array.tolist() for array in arrays)])
    return hashlib.sha256(described.encode()).hexdigest()[:16]


def check(options: Namespace) -> None:
    from ddflp_core.files.plant.reading import read_plant
    from ddflp_core.report.overview import overview

    print(overview(read_plant(options.problem, print)))


def solve(options: Namespace) -> None:
    plant = _read(options, [options.out])
    given = _given(options, "seed", "capacity", "flow_solver", *api.TAKEN_BY)
    with progress_bar("Searching") as progress, located(options.problem):
        plan = api.solve(plant, options.method, progress=progress, **given)
    api.write_plan(options.out, plant, plan)
    # The thesis's methods start from the flows of their LP, which may not be the best there are.
    reassess = plan.method != "auto" and plant.existing_layout is not None
    print(summary(plant, api.evaluate(plant, plan) if reassess else plan))
    print(f"Wrote {options.out} ({plan.method}, {plan.moves:,} moves in {plan.seconds:.1f} s)")


def evaluate(options: Namespace) -> None:
    plant = _read(options, [options.out], options.plan, options.layout)
    stored = api.read_plan(options.plan, plant) if options.plan else None
    plan = api.evaluate(plant, stored, **_given(options, "layout", "wip_weight", "capacity"))
    print(summary(plant, plan))
    if stored:
        print("The plan is feasible, and its stated costs are right.")
    if options.out:
        why = "a plan must keep every rule, so mend the layout or relax the rule"
        with located(f"{options.out}: not written, since {why}"):
            api.write_plan(options.out, plant, plan)
        print(f"Wrote {options.out}")


def compare(options: Namespace) -> None:
    from ddflp_core.files.results import write_csv
    from ddflp_core.report.comparison import EXISTING, comparison_text

    plant = _read(options, [options.out], *options.plans)
    stems = [path.stem for path in options.plans] + [EXISTING] * bool(plant.existing_layout)
    plans = {
        path.stem if stems.count(path.stem) == 1 else str(path): api.read_plan(path, plant)
        for path in options.plans
    }
    given = _given(options, *SIMULATION_OPTIONS)
    with progress_bar("Simulating") as progress, located(options.problem):
        table = api.compare(plant, plans, progress=progress, **given)
    print(comparison_text(plant, table, options.routing == "live"))
    if options.routing == "live" and "wip" in table:
        _wait_cost(plant, options)
    for line in rule_breaks(plant):
        print(line)
    if "wip" in table:
        today = {EXISTING: api.evaluate(plant)} if plant.existing_layout else {}
        found = {name: overloads(plant, plan) for name, plan in (today | plans).items()}
        for line in dict.fromkeys(line for lines in found.values() for line in lines):
            names = [name for name in found if line in found[name]]
            print(line + f" ({', '.join(names)})" * (len(names) < len(found)))
    if options.out:
        write_csv(options.out, table, "utf-8-sig")
        print(f"Wrote {options.out}")


def _wait_cost(plant: Plant, options: Namespace) -> float:
    """Says what the default came to, so that there is a value to adjust."""
    from ddflp_core.simulation.live import wait_price

    if options.wait_cost is not None:
        return float(numbers(wait_cost=options.wait_cost)["wait_cost"])
    default = wait_price(plant, None) * plant.cost_per_distance
    print(f"Loads are routed live, with the default --wait-cost {default:.3g}.")
    return default


def simulate(options: Namespace) -> None:
    from ddflp_core.files.provenance import provenance
    from ddflp_core.files.results import write_results
    from ddflp_core.report.congestion import bottleneck, congestion
    from ddflp_core.simulation.replications import default_engine

    plant = _read(options, [options.out], options.plan)
    plan = api.read_plan(options.plan, plant)
    given = _given(options, *SIMULATION_OPTIONS)
    given["engine"] = options.engine or default_engine(plant)
    with progress_bar("Simulating") as progress, located(options.problem):
        runs = api.simulate(plant, plan, progress=progress, **given)
    settings = numbers(seed=options.seed, replications=len(runs), wait_cost=options.wait_cost)
    if options.routing == "live":
        settings["wait_cost"] = _wait_cost(plant, options)
    settings["plan"] = plan_identity(plan)
    write_results(options.out, runs, provenance(given | settings))
    measured = congestion(plant, runs)
    units = {"Flow time": plant.units.time, "Simulated total cost": plant.units.currency}
    for name, (mean, half) in measured.overall.items():
        interval = f" ± {amount(half)}" * (len(runs) > 1)
        print(f"{name:<24}{amount(mean):>12}{interval} {units.get(name, '')}".rstrip())
    print("Bottleneck: {}, {}.".format(*bottleneck(plant, plan, measured)))
    for line in overloads(plant, plan, simulated=True):
        print(line)
    if overloaded(plant, plan.volumes) and options.clock == "departures":
        print("Under overload, --clock calendar gives truer figures by period.")
    print(f"Wrote {options.out} ({len(runs)} replications; intervals are 95%)")


def report(options: Namespace) -> None:
    from ddflp_core.files.results import read_provenance, read_results
    from ddflp_core.simulation.replications import check_runs

    plant = _read(options, [options.out], options.plan, options.runs)
    plan, runs = api.read_plan(options.plan, plant), None
    if options.runs:
        runs, record = read_results(options.runs), read_provenance(options.runs)
        with located(options.runs):
            check_runs(runs, plant, plan)
            if "plan_id" not in runs and record["settings"].get("plan") != _identity(plant, plan):
                raise InputError("these runs are of another plan or plant; simulate again")
    title = options.title or plant.name or f"Layout plan: {options.problem.stem}"
    api.write_report(options.out, plant, plan, runs, title=title)
    print(f"Wrote {options.out}")


def export(options: Namespace) -> None:
    from ddflp_core.files.results import write_csv
    from ddflp_core.report.listings import flow_table, layout_table, move_table, routing_cards

    if options.wait_cost is not None and not options.routing_cards:
        raise InputError("--wait-cost applies only to --routing-cards")
    wait_cost = numbers(wait_cost=options.wait_cost).get("wait_cost")
    tables: dict[str, Callable[[Plant, Plan], Any]] = {
        "routing_cards": partial(routing_cards, wait_cost=wait_cost),
        "moves": move_table,
        "flows": flow_table,
        "layouts": layout_table,
    }
    if not (paths := _given(options, *tables, "dxf")):
        raise InputError(
            "export needs at least one of --moves, --flows, --layouts, --routing-cards and --dxf"
        )
    plant = _read(options, list(paths.values()), options.plan)
    plan = api.read_plan(options.plan, plant)
    if drawing := paths.pop("dxf", None):
        from ddflp_core.report.dxf import write_dxf

        write_dxf(drawing, plant, plan)
        print(f"Wrote {drawing}")
    for name, path in paths.items():
        write_csv(path, tables[name](plant, plan), "utf-8-sig")  # Excel needs the mark
        print(f"Wrote {path}")


def generate(options: Namespace) -> None:
    from ddflp_core.files.plant.writing import plant_text
    from ddflp_core.parsing.schema import number
    from ddflp_core.study.config.files import load_study
    from ddflp_core.study.design.generator import generate_plant
    from ddflp_core.study.design.grid import settings

    check_output(options.out, *Path("config").glob("*.yaml"))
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

    if options.examples:
        create_folder(options.folder, only_examples=True)
        print(f"Wrote {options.folder}. There, try: ddflp check examples/hall/plant.yaml")
        return
    if options.update:
        print(f"Updated {options.folder}. Its old workflow is in {update_folder(options.folder)}")
        return
    create_folder(options.folder)
    print(f"Wrote {options.folder}. For a first run there:")
    print("  snakemake --cores 2 --configfile config/demo.yaml config/fast.yaml")
