"""The public functions. Each checks its arguments and raises InputError for bad ones."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ddflp_core.arguments import (
    check_pair,
    checked_options,
    checked_rules,
    choose,
    numbers,
    refuse_overwriting,
)
from ddflp_core.choices import CapacityRule, Clock, Engine, FlowSolver, Method, Routing
from ddflp_core.errors import InputError, InputWarning, located
from ddflp_core.files import plan_file
from ddflp_core.files.atomic import write_text
from ddflp_core.model.arrays import Floats, Layouts
from ddflp_core.model.checks import check_layouts
from ddflp_core.model.hall import Hall
from ddflp_core.model.identity import Origin, plant_identity
from ddflp_core.model.plan import Plan
from ddflp_core.model.plant import Plant
from ddflp_core.options import Progress
from ddflp_core.plantfile.layouts import mapped_layouts, read_layouts
from ddflp_core.plantfile.plant import plant_from_keys, read_plant
from ddflp_core.plantfile.units import centimetre
from ddflp_core.search.assessing import assessed, with_best_flows
from ddflp_core.search.methods import run_method
from ddflp_core.search.staying import staying_put
from ddflp_core.simulation.rules import Chooser
from ddflp_core.transfer import transferred

if TYPE_CHECKING:
    import polars as pl

FilePath = str | PathLike[str]
Layout = Mapping[str, Any]  # each department's places
WARNING = "Warning: "  # with which a reader's doubts begin


def _teller(quiet: bool) -> Callable[[str], None]:
    """Returns a function that warns of a doubt and prints any other line, unless it is quiet."""

    def notify(line: str) -> None:
        if not quiet and not _warns(line):
            print(line, file=sys.stderr)

    return notify


def _warns(line: str) -> bool:
    """Returns whether the line is a warning. If so, issues it from the caller's own code."""
    if is_warning := line.startswith(WARNING):
        frame, level = sys._getframe(), 1
        while frame.f_back and frame.f_globals.get("__name__", "").startswith("ddflp_core."):
            frame, level = frame.f_back, level + 1
        warnings.warn(line.removeprefix(WARNING), InputWarning, stacklevel=level)
    return is_warning


def read(path: FilePath, *, quiet: bool = False) -> Plant:
    """Read a plant, and the tables that it names.

    Args:
        path: A plant's YAML file, or a .dflp or QAPLIB file.
        quiet: Do not say on stderr what each table held, nor warn of doubtful readings.

    Returns:
        The plant.

    Raises:
        InputError: A file is wrong or ambiguous. The message names the place and the cause.
    """
    return read_plant(Path(path), _teller(quiet))


def make_plant(**keys: Any) -> Plant:
    """Build a plant from the keys of a plant file, with the same checks.

    Args:
        keys: As in a plant file, or as `Plant.to_dict` gives them. A table may be a path, a polars
            or pandas frame, or a NumPy square, whose departments are those listed, in order.
            `flows` may also be an array of periods × departments × departments.

    Returns:
        The plant. A doubtful input gives an InputWarning.

    Raises:
        InputError: A value is wrong or ambiguous. The message names the argument and the cause.
    """
    return plant_from_keys(keys, _warns)


def solve(
    plant: Plant,
    method: Method = "auto",
    *,
    seed: int = 1,
    seconds: float | None = None,
    moves: int | None = None,
    threads: int | None = None,
    wip_weight: float | None = None,
    max_relocations: int | None = None,
    capacity: CapacityRule | None = None,
    moves_per_level: int | None = None,
    cooling: float | None = None,
    flow_solver: FlowSolver = "cbc",
    progress: Progress | None = None,
) -> Plan:
    """Find a layout and flows for every period.

    Args:
        plant: From `read` or `make_plant`.
        method: "auto"; "exact", for up to 7 departments with fixed flows; or one of the thesis's:
            "dsalab", "salab", "salab-1", "salab-2", "sa" and "sa2".
        seed: Without `seconds`, one seed gives one plan on any machine.
        seconds: For auto: how long to search.
        moves: How many moves to weigh. The default is a few seconds' worth.
        threads: For auto: how many cores to use. Default 1.
        wip_weight: For auto: the cost of one load in process for one period. The default is
            the plant's `holding_cost`, or else follows its scale. 0 minimises cost alone.
        max_relocations: For auto and exact: the most duplicates to relocate, over all periods.
        capacity: "machines" lets a duplicate work its whole period, and is auto's default. "peak"
            shares the department's highest workload equally, as the thesis does.
        moves_per_level: For the thesis's methods: moves at each temperature.
        cooling: For the thesis's methods: the ratio between temperatures.
        flow_solver: For the thesis's methods: "cbc" or "highs".
        progress: Called now and then with the share done, from 0 to 1.

    Returns:
        The plan. By auto's objective, auto's plan is never worse than staying put.

    Raises:
        InputError: An option is out of range, or the method does not take it or this plant.
    """
    options = checked_options(
        plant,
        method,
        seed=seed,
        seconds=seconds,
        moves=moves,
        threads=threads,
        wip_weight=wip_weight,
        max_relocations=max_relocations,
        capacity=capacity,
        moves_per_level=moves_per_level,
        cooling=cooling,
        flow_solver=flow_solver,
        progress=progress,
    )
    plan = run_method(plant, options)
    # The search's own start is not always staying put.
    is_repriced = plant.holding_cost not in (None, plan.wip_weight)
    if plant.existing_layout and (is_repriced or (method == "exact" and plant.has_changes)):
        return assessed(plant, plan)
    return replace(plan, made_for=str(Origin.of(plant)), plant=plant)


def evaluate(
    plant: Plant,
    plan: Plan | None = None,
    *,
    layout: FilePath | pl.DataFrame | Layout | Sequence[Layout] | None = None,
    wip_weight: float | None = None,
    capacity: CapacityRule | None = None,
    quiet: bool = False,
) -> Plan:
    """Cost staying put, a layout of your own, or a plan.

    Args:
        plant: From `read` or `make_plant`.
        plan: A plan to check. It keeps its layouts and flows; but if it was made for other demand,
            times or products, its flows are allocated anew. Under `aisles: auto` it may come with
            a `layout`, to which it then lends its aisles.
        layout: A file or frame of where each duplicate stands, as `layout_table` gives or as for
            `existing_layout`. Or `{department: [places]}`, or a list of those by period. With
            neither this nor a plan, staying put is taken.
        wip_weight: As for `solve`. It steers the flows that a layout is given.
        capacity: As for `solve`. Default "machines".
        quiet: Do not say on stderr what the table held, nor that flows are allocated anew.

    Returns:
        A plan, whose `initial_cost` (that of staying put, if any) and `estimated_wip` are
        computed on this plant. In a hall, a layout that is within a centimetre of a valid one is
        snapped to that. Any other that breaks a rule is costed all the same, but cannot be
        written or simulated as a plan.

    Raises:
        InputError: The plan or layout breaks a rule of the plant, or there is nothing to cost.
    """
    if plan is not None:
        plan = transferred(plan, plant, "plan", _teller(quiet))
    if plan is not None and layout is not None and plant.draws_aisles:
        plant, plan = check_pair(plant, plan), None
    elif layout is not None and plant.draws_aisles:
        raise InputError(
            "under `aisles: auto` a layout needs aisles; give the plan that has them too"
        )
    if plan is not None:
        if layout is not None or wip_weight is not None or capacity:
            raise InputError("a plan has its own layouts and flows, so it takes no other option")
        return assessed(check_pair(plant, plan), plan)
    capacity, weight = capacity or "machines", numbers(wip_weight=wip_weight).get("wip_weight")
    choose(capacity=(capacity, CapacityRule))
    if layout is not None:
        layouts = _given_layouts(plant, layout, _teller(quiet))
        return with_best_flows(plant, layouts, capacity, weight)
    if (baseline := staying_put(plant, capacity, weight)) is None:
        lack = (
            "no room for what is to come, unless something moves"
            if plant.existing_layout
            else "no existing_layout"
        )
        raise InputError(f"the plant has {lack}; give a plan or a layout to evaluate")
    return baseline


def _given_layouts(plant: Plant, given: Any, note: Callable[[str], None]) -> Layouts:
    """Returns the layouts of a table or of mappings, once it is sure that they can be costed."""
    is_path = isinstance(given, str | PathLike)
    layouts = read_layouts(Path(given), plant, note) if is_path else mapped_layouts(given, plant)
    if isinstance(plant.floor, Hall):
        layouts = _snapped(plant, layouts, note)
    with located(given if is_path else "layout"):
        check_layouts(plant, layouts, lenient=True)
    return layouts


def _snapped(plant: Plant, typed: Floats, note: Callable[[str], None]) -> Floats:
    """Returns the valid layouts that were rounded to give these, and says if they differ."""
    from ddflp_core.search.hall.snapping import snapped

    layouts = snapped(plant, typed, centimetre(plant.units.distance))
    if (change := np.nanmax(abs(layouts - typed))) > plant.hall_rules.hall.slack:
        most = f"{change:.2g} {plant.units.distance}".strip()
        note(
            f"Snapped the layout for its rounding: no position or side changed by more than {most}"
        )
    return layouts


def simulate(
    plant: Plant,
    plan: Plan,
    *,
    replications: int = 30,
    seed: int = 1,
    engine: Engine | None = None,
    routing: Routing | Chooser = "arrival",
    wait_cost: float | None = None,
    clock: Clock = "departures",
    progress: Progress | None = None,
) -> pl.DataFrame:
    """Measure a plan's congestion.

    Args:
        plant: With routes, process times and a period length.
        plan: From `solve`, `evaluate` or `read_plan`.
        replications: How many independent runs.
        seed: Plans that share a seed meet the same arrivals and process times.
        engine: "salabim" or "native", which is far faster and gives the same numbers. The default
            is salabim, and native for a large plant.
        routing: A load follows the flows of its "arrival" period, or of the "layout" in force.
            Under "live" it picks each duplicate by the way there and the queue that it sees. Under
            "pull" it waits until a duplicate near its way has room. Or a function
            `choose(load, candidates)` that returns one of those; it runs on salabim.
        wait_cost: For live and pull routing: the cost of one load waiting one unit of time. The
            default follows the plant's scale.
        clock: A period ends with the "departures" of its loads, as in the thesis, or by the
            "calendar", as in a real plant.
        progress: Called with the share done, from 0 to 1.

    Returns:
        A row per replication, with `wip`, `flow_time`, `total_cost` and the other measures.

    Raises:
        InputError: The plant cannot be simulated, or the plan is not of this plant.
    """
    from ddflp_core.simulation.replications import default_engine, labelled, replicate

    choose(engine=(engine or "salabim", Engine))
    count, seed = numbers(replications=replications, seed=seed).values()
    plant = check_pair(plant, plan)
    rules = checked_rules(routing, clock, wait_cost)
    if engine and rules.engine(engine) != engine:
        _warns(f"{WARNING}engine: a routing rule of your own runs on salabim")
    engine = engine or default_engine(plant)
    runs = replicate(plant, plan, range(1, count + 1), seed, engine, rules, progress)
    return labelled(runs, plant, plan)


def compare(
    plant: Plant,
    *plans: Plan | Sequence[Plan] | Mapping[str, Plan],
    replications: int = 30,
    seed: int = 1,
    routing: Routing | Chooser = "arrival",
    wait_cost: float | None = None,
    clock: Clock = "calendar",
    progress: Progress | None = None,
) -> pl.DataFrame:
    """Set staying put and some plans side by side.

    Args:
        plant: From `read` or `make_plant`.
        plans: Plans, a list of them, or a dict of them by name. One that was made for other
            demand, times or products keeps its layouts, and its flows are allocated anew.
        replications: As for `simulate`. All rows meet the same random numbers.
        seed: As for `simulate`.
        routing: As for `simulate`.
        wait_cost: As for `simulate`.
        clock: As for `simulate`, but "calendar" by default.
        progress: Called with the share done, from 0 to 1.

    Returns:
        A row named "existing", if the plant has such a layout, and one for each plan: `name`,
        `total_cost`, `travel`, `relocation`, `relocations`, `saving` and `payback_periods`.
        `holding_cost` adds `holding`, `saving_with_holding` and `payback_periods_with_holding`,
        and ratings add `closeness`, which is part of the total but of no saving. A plant
        that can be simulated adds `wip`, `flow_time` and `simulated_cost`, each with its `_change`
        from the first row and that change's 95% interval, `_change_low` to `_change_high`. Under
        live or pull routing, go by `simulated_cost`: the other costs are of the plan's flows.

    Raises:
        InputError: A plan is not of this plant, two have one name, or there is nothing to compare.
    """
    from ddflp_core.report.comparison import comparison, named_plans

    rules = checked_rules(routing, clock, wait_cost)
    count, seed = numbers(replications=replications, seed=seed).values()
    return comparison(
        plant, named_plans(plant, plans, _teller(False)), count, seed, rules, progress
    )


def read_plan(path: FilePath, plant: Plant, *, quiet: bool = False) -> Plan:
    """Read a stored plan.

    Args:
        path: Its JSON file.
        plant: Its locations, flows, capacities and costs are checked against this plant.
        quiet: Do not say on stderr if its cost is corrected, because touching aisles are joined.

    Returns:
        The plan. If it records that it was made for another version of the plant, its
        `initial_cost` and `estimated_wip` are computed afresh, as `evaluate` always does.

    Raises:
        InputError: The file is no plan, or the plan does not fit the plant.
    """
    plan = plan_file.read_plan(Path(path), plant)
    if plan.stored_cost:
        _teller(quiet)(
            f"Note: {path}: its cost is corrected from {plan.stored_cost.total:,.2f} to "
            f"{plan.cost.total:,.2f}, since aisles that touch are now joined. "
            "A new search may find a better plan."
        )
    is_current = Origin.read(plan.made_for).plant in ("", plant_identity(plant))
    return plan if is_current and not plan.stored_cost else assessed(plant, plan)


def write_plan(path: FilePath, plant: Plant, plan: Plan) -> None:
    """Write a plan as JSON, whole or not at all.

    Args:
        path: The file to write.
        plant: The plan's plant.
        plan: From `solve`, `evaluate` or `read_plan`.

    Raises:
        InputError: The plan does not fit the plant, or the plant was read from that file.
    """
    refuse_overwriting(Path(path), *plant.files)
    plant = check_pair(plant, plan)
    write_text(Path(path), plan_file.plan_text(plant, plan))


def write_report(
    path: FilePath, plant: Plant, plan: Plan, runs: pl.DataFrame | None = None, *, title: str = ""
) -> None:
    """Write a plan as one web page, which works offline.

    Args:
        path: The HTML file to write.
        plant: The plan's plant.
        plan: From `solve`, `evaluate` or `read_plan`.
        runs: What `simulate` returned for this plan, to add its congestion.
        title: The page's heading. The default is the plant's name.

    Raises:
        InputError: The plan or the runs are of another plant or plan, or the plant was read from
            that file.
    """
    from ddflp_core.report.page import render
    from ddflp_core.simulation.replications import check_runs

    refuse_overwriting(Path(path), *plant.files)
    plan = assessed(check_pair(plant, plan), plan)
    plant = plant.with_aisles(plan.aisles)
    if runs is not None:
        check_runs(runs, plant, plan)
    write_text(Path(path), render(plant, plan, runs, title))
