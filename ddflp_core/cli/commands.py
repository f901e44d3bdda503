"""A function per command. Each imports what only it needs, since start-up time counts."""

import hashlib
from argparse import Namespace
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ddflp_core import api
from ddflp_core.arguments import TAKEN_BY, numbers
from ddflp_core.choices import QUEUE_ROUTINGS
from ddflp_core.cli.terminal import check_output, progress_bar
from ddflp_core.errors import InputError, located
from ddflp_core.files.atomic import write_text
from ddflp_core.files.suffixes import names_workbook
from ddflp_core.model.capacity import overloaded
from ddflp_core.model.identity import plan_identity
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.parsing.text import read_text
from ddflp_core.report.rule_notes import rule_notes, way_warnings
from ddflp_core.report.summary import overloads, summary
from ddflp_core.transfer import transferred_text

if TYPE_CHECKING:
    import polars as pl

SIMULATION_OPTIONS = "replications", "seed", "routing", "wait_cost", "clock"


def _given(options: Namespace, *names: str) -> dict[str, Any]:
    """Return those of the named options that have a value."""
    return {name: value for name in names if (value := getattr(options, name)) is not None}


def _read(
    options: Namespace,
    *,
    inputs: Sequence[Path | None] = (),
    outputs: Sequence[Path | None] = (),
    tables: Sequence[Path | None] = (),
) -> Plant:
    """Read the plant, and check the outputs and tables that the command is going to write.

    None may replace another, one of the plant's files, or one of the other `inputs`.
    """
    plant = api.read(options.problem)
    taken = [*plant.files, *inputs]
    for path in filter(None, [*tables, *outputs]):
        check_output(path, *taken, is_table=path in tables)
        taken.append(path)
    return plant


def _with_plan(plant: Plant, path: Path) -> tuple[Plant, Plan]:
    """Return the plant with any aisles of the stored plan, and that plan."""
    plan = api.read_plan(path, plant)
    return plant.with_aisles(plan.aisles), plan


def _any_plan(plant: Plant, path: Path) -> Plan:
    """Return a stored plan, with new flows if it was made for other demand, times or products."""
    return transferred_text(read_text(path), plant, str(path)) or api.read_plan(path, plant)


def _write_table(path: Path, table: "pl.DataFrame", sheet_name: str) -> None:
    """Write a table as a workbook if it is named as one, and otherwise as CSV."""
    if names_workbook(path):
        from ddflp_core.files.workbook import write_workbook

        write_workbook(path, table, sheet_name)
    else:
        from ddflp_core.files.results import write_csv

        write_csv(path, table, "utf-8-sig")  # Excel needs the byte order mark
    print(f"Wrote {path}")


def import_drawing(options: Namespace) -> None:
    """Write a drawing's hall as a plant file or, without layers, list those that it has."""
    from ddflp_core.cad.drawing import CadDrawing
    from ddflp_core.cad.importing import Importer, Layers, layer_list

    layers = Layers(
        options.hall, options.machines, options.obstacles, options.aisles, options.zones
    )
    if not any(vars(layers).values()):
        print(layer_list(CadDrawing(options.drawing)))
        print(
            "Nothing is written. Name the layers with --hall, --machines, --obstacles and --aisles."
        )
        return
    if not (options.hall and options.out):
        raise InputError("import needs --hall, the layer of the hall's outline, and --out")
    check_output(options.out, options.drawing)
    importer = Importer(CadDrawing(options.drawing), layers, options.units, print)
    write_text(options.out, importer.plant_text())
    print(f"Wrote {options.out}. Add its flows, and then run: ddflp check {options.out}")


def check(options: Namespace) -> None:
    """Print what was understood of a plant, and save it with its readings pinned if asked."""
    from ddflp_core.plantfile.pinning import pin_plant
    from ddflp_core.plantfile.plant import read_plant
    from ddflp_core.report.overview import overview

    if not options.write:
        print(overview(read_plant(options.problem, print)))
        return
    plant, text = pin_plant(options.problem, options.write, print)
    check_output(options.write, *plant.files)
    print(overview(plant))
    write_text(options.write, text)
    print(f"Wrote {options.write}")


def solve(options: Namespace) -> None:
    """Search for a plan, write it and print its summary."""
    plant = _read(options, outputs=[options.out])
    given = _given(options, "seed", "capacity", "flow_solver", *TAKEN_BY)
    with progress_bar("Searching") as progress, located(options.problem):
        plan = api.solve(plant, options.method, progress=progress, **given)
    api.write_plan(options.out, plant, plan)
    plant = plant.with_aisles(plan.aisles)
    # The thesis's methods start from the flows of their LP, which may not be the best there are.
    reassess = plan.method != "auto" and plant.existing_layout is not None
    print(summary(plant, api.evaluate(plant, plan) if reassess else plan))
    moves = "1 move" if plan.moves == 1 else f"{plan.moves:,} moves"
    print(f"Wrote {options.out} ({plan.method}, {moves} in {plan.seconds:.1f} s)")


def _layout_file(given: Path | None) -> Path | None:
    """The file that --layout names, by its path or in a reading."""
    from ddflp_core.plantfile.choosing import stated_reading

    return given and Path(stated_reading(str(given), "--layout").file)


def evaluate(options: Namespace) -> None:
    """Print the summary of a plan or a layout, and write it as a plan if asked to."""
    plant = _read(
        options, inputs=[options.plan, _layout_file(options.layout)], outputs=[options.out]
    )
    stored = _any_plan(plant, options.plan) if options.plan else None
    plan = api.evaluate(plant, stored, **_given(options, "layout", "wip_weight", "capacity"))
    print(summary(plant.with_aisles(plan.aisles), plan))
    if stored and not (stored.stored_cost or stored.is_transferred or options.layout):
        print("The plan is feasible, and its stated costs are right.")
    if options.out:
        why = "a plan must keep every rule, so mend the layout or relax the rule"
        with located(f"{options.out}: not written, since {why}"):
            api.write_plan(options.out, plant, plan)
        print(f"Wrote {options.out}")


def compare(options: Namespace) -> None:
    """Print the existing layout and the plans side by side, with what is overloaded in each."""
    from ddflp_core.report.comparison import (
        caveats,
        comparison_text,
        named_plans,
        overloads_by_plan,
    )

    plant = _read(options, inputs=options.plans, tables=[options.out])
    plans = _read_plans(options.plans, plant)
    given = _given(options, *SIMULATION_OPTIONS)
    with progress_bar("Simulating") as progress, located(options.problem):
        table = api.compare(plant, plans, progress=progress, **given)
    by_queues, was_simulated = options.routing in QUEUE_ROUTINGS, "wip" in table
    print(comparison_text(plant, table, by_queues))
    if by_queues and was_simulated:
        _wait_cost(plant, options)
    rows = named_plans(plant, [plans], print)
    lines = caveats(plant, rows) + rule_notes(plant) + way_warnings(plant, plans)
    for line in lines + overloads_by_plan(plant, rows, by_queues):
        print(line)
    if options.out:
        _write_table(options.out, table, "comparison")


def _read_plans(paths: list[Path], plant: Plant) -> dict[str, Plan]:
    """Return each plan by its file's stem, or by its whole path if another row has that stem."""
    from ddflp_core.report.comparison import EXISTING

    stems = [path.stem for path in paths]
    if plant.existing_layout:
        stems.append(EXISTING)
    plans = {}
    for path in paths:
        name = path.stem if stems.count(path.stem) == 1 else str(path)
        plans[name] = _any_plan(plant, path)
    return plans


def _wait_cost(plant: Plant, options: Namespace) -> float:
    """Return the wait cost in force. Print a default, so that there is a value to adjust."""
    from ddflp_core.simulation.live import wait_price

    if options.wait_cost is not None:
        return float(numbers(wait_cost=options.wait_cost)["wait_cost"])
    default = wait_price(plant, None) * plant.cost_per_distance
    how = "pulled" if options.routing == "pull" else "routed live"
    print(f"Loads are {how}, with the default --wait-cost {default:.3g}.")
    return default


def simulate(options: Namespace) -> None:
    """Simulate a plan, write its replications and print their means."""
    from ddflp_core.files.provenance import provenance
    from ddflp_core.files.results import write_results
    from ddflp_core.report.congestion import congestion_text
    from ddflp_core.simulation.replications import default_engine

    plant = _read(options, inputs=[options.plan], outputs=[options.out])
    plant, plan = _with_plan(plant, options.plan)
    given = _given(options, *SIMULATION_OPTIONS)
    given["engine"] = options.engine or default_engine(plant)
    with progress_bar("Simulating") as progress, located(options.problem):
        runs = api.simulate(plant, plan, progress=progress, **given)
    settings = numbers(seed=options.seed, replications=len(runs), wait_cost=options.wait_cost)
    if options.routing in QUEUE_ROUTINGS:
        settings["wait_cost"] = _wait_cost(plant, options)
    settings["plan"] = plan_identity(plan)
    write_results(options.out, runs, provenance(given | settings))
    print(congestion_text(plant, plan, runs))
    for line in overloads(plant, plan, simulated=True):
        print(line)
    if overloaded(plant, plan.volumes) and options.clock == "departures":
        print("Under overload, --clock calendar gives truer figures by period.")
    print(f"Wrote {options.out} ({len(runs)} replications; intervals are 95%)")


def report(options: Namespace) -> None:
    """Write a plan as a web page, with its congestion if runs are given."""
    from ddflp_core.files.results import read_provenance, read_results
    from ddflp_core.report.page import render
    from ddflp_core.search.assessing import assessed
    from ddflp_core.simulation.replications import check_runs

    plant = _read(options, inputs=[options.plan, options.runs], outputs=[options.out])
    plant, plan = _with_plan(plant, options.plan)
    runs = routing = None
    if options.runs:
        runs, record = read_results(options.runs), read_provenance(options.runs)
        with located(options.runs):
            check_runs(runs, plant, plan)
            recorded, routing = record["settings"].get("plan"), record["settings"].get("routing")
            if "plan_id" not in runs and recorded != _unlabelled_identity(plant, plan):
                raise InputError("these runs are of another plan or plant; simulate again")
    title = options.title or plant.name or f"Layout plan: {options.problem.stem}"
    write_text(options.out, render(plant, assessed(plant, plan), runs, title, routing))
    print(f"Wrote {options.out}")


def _unlabelled_identity(plant: Plant, plan: Plan) -> str:
    """Return the fingerprint in the record of older runs, which have no `plan_id` column."""
    times = plant.period_length, plant.transporters.count, plant.transporters.speed
    arrays = plan.layouts, plan.volumes, plant.network.time, plant.machines
    described = repr([*times, plant.transporters.dispatch, *(array.tolist() for array in arrays)])
    return hashlib.sha256(described.encode()).hexdigest()[:16]


def export(options: Namespace) -> None:
    """Write each of a plan's tables, and its drawing, for which a file is named."""
    from ddflp_core.report.listings import (
        distance_table,
        flow_table,
        layout_table,
        move_table,
        routing_cards,
    )

    for flag, value in ("--wait-cost", options.wait_cost), ("--routing", options.routing):
        if value is not None and not options.routing_cards:
            raise InputError(f"{flag} applies only to --routing-cards")
    wait_cost = numbers(wait_cost=options.wait_cost).get("wait_cost")
    listings: dict[str, Callable[[Plant, Plan], pl.DataFrame]] = {
        "routing_cards": partial(
            routing_cards, wait_cost=wait_cost, by_pull=options.routing == "pull"
        ),
        "moves": move_table,
        "flows": flow_table,
        "layouts": layout_table,
        "distances": distance_table,
    }
    paths = _given(options, *listings)
    if not (paths or options.dxf or options.aisles):
        raise InputError(
            "export needs at least one of --moves, --flows, --layouts, --routing-cards, --dxf, "
            "--distances and --aisles"
        )
    plant = _read(
        options,
        inputs=[options.plan],
        outputs=[options.dxf, options.aisles],
        tables=[*paths.values()],
    )
    plant, plan = _with_plan(plant, options.plan)
    if options.aisles:
        from ddflp_core.plantfile.writing import aisles_text

        write_text(options.aisles, aisles_text(plant))
        print(f"Wrote {options.aisles}")
    if options.dxf:
        from ddflp_core.report.dxf import write_dxf

        write_dxf(options.dxf, plant, plan)
        print(f"Wrote {options.dxf}")
    for name, path in paths.items():
        _write_table(path, listings[name](plant, plan), name)


def generate(options: Namespace) -> None:
    """Write one of the study's random plants, by the configuration here if there is one."""
    from ddflp_core.parsing.schema import number
    from ddflp_core.plantfile.writing import plant_text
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
    """Write a study folder or the examples, or renew a study's workflow."""
    from ddflp_core.study.folder import create_folder, update_folder

    if options.examples:
        create_folder(options.folder, only_examples=True)
        print(f"Wrote {options.folder}. There, try: ddflp check examples/hall/plant.yaml")
        return
    if options.update:
        print(f"Updated the study. Its old workflow is in {update_folder(options.folder)}")
        return
    create_folder(options.folder)
    print(f"Wrote {options.folder}. For a first run there:")
    print("  snakemake --cores 2 --configfile config/demo.yaml config/fast.yaml")
