"""The commands and their options. Numbers stay text here; the library checks them."""

from argparse import ArgumentParser
from importlib import metadata
from pathlib import Path
from typing import Any, get_args

from ddflp_core.choices import CapacityRule, Clock, Engine, FlowSolver, Method, Routing


def parser() -> ArgumentParser:
    root = ArgumentParser("ddflp", description="Where machines should stand as demand shifts.")
    root.add_argument("--version", action="version", version=f"ddflp {metadata.version('ddflp')}")
    commands = root.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, text: str, *files: str, out: str = "") -> Any:
        own = commands.add_parser(
            name, help=text, description=text[0].upper() + text[1:] + ".", allow_abbrev=False
        )
        helps = {
            "problem": "a plant's YAML file, or a .dflp or QAPLIB file",
            "plan": "its plan",
        }
        for file in files:
            own.add_argument(file, type=Path, metavar=file.upper(), help=helps[file])
        if out:
            own.add_argument("--out", type=Path, required=True, metavar=out, help="file to write")
        return own.add_argument

    command("check", "read a plant, and print what was understood", "problem")

    add = command("solve", "find a layout and flows for every period", "problem", out="plan.json")
    add("--method", choices=get_args(Method), default="auto", help="default: auto")
    add("--seed", default=1, metavar="N", help="default: 1")
    add("--seconds", metavar="S", help="auto: search for this long")
    add("--moves", metavar="N", help="search for this many moves; default: by the plant's size")
    add("--threads", metavar="N", help="auto: cores to use; default: 1")
    add(
        "--wip-weight", metavar="W", help="auto: cost per load of WIP and period; default: by scale"
    )
    add("--max-relocations", metavar="N", help="relocate at most N duplicates, over all periods")
    add("--capacity", choices=get_args(CapacityRule), help="default: machines for auto, else peak")
    add("--moves-per-level", metavar="N", help="the thesis's methods: moves at each temperature")
    add("--cooling", metavar="X", help="the thesis's methods: ratio between temperatures")
    add("--flow-solver", choices=get_args(FlowSolver), default="cbc", help="for the thesis's LP")

    add = command("evaluate", "cost today's layout, one of your own, or a plan", "problem")
    add("plan", type=Path, nargs="?", metavar="PLAN", help="default: the existing layout")
    add("--layout", type=Path, metavar="TABLE", help="where each duplicate stands")
    add("--out", type=Path, metavar="plan.json", help="write it as a plan")
    add("--wip-weight", metavar="W", help="as for solve; it steers a layout's flows")
    add("--capacity", choices=get_args(CapacityRule), help="as for solve; default: machines")

    add = command("compare", "set today's layout and some plans side by side", "problem")
    add("plans", type=Path, nargs="*", metavar="PLAN", help="from solve or evaluate")
    add("--out", type=Path, metavar="comparison.csv", help="write the table too")
    _simulation_options(add, "calendar")

    add = command("simulate", "measure a plan's congestion", "problem", "plan", out="runs.parquet")
    _simulation_options(add, "departures")
    add(
        "--engine",
        choices=get_args(Engine),
        help="default: salabim, or if large native; both agree",
    )

    add = command("report", "draw a plan as a web page", "problem", "plan", out="report.html")
    add("runs", type=Path, nargs="?", metavar="RUNS", help="the output of simulate, if any")
    add("--title", default="", help="the page's heading")

    add = command(
        "export", "write a plan's tables as CSV, or its layouts for CAD", "problem", "plan"
    )
    for table, text in (
        ("moves", "relocations"),
        ("flows", "flow allocation"),
        ("layouts", "layouts"),
        ("routing-cards", "figures by which a shop can route live"),
    ):
        add(f"--{table}", type=Path, metavar="FILE", help=f"file for the {text}")
    add("--wait-cost", metavar="X", help="for the routing cards, as for simulate")
    add("--dxf", type=Path, metavar="FILE", help="a drawing to scale, with a layer for each period")

    add = command("generate", "write one of the study's random plants", out="plant.yaml")
    add("--problem", default="1", metavar="N", help="default: 1")
    add("--demand", default="200", metavar="N", help="loads per period; default: 200")
    add("--mix", default="ML1", help="default: ML1")
    add("--duplication", default="4", metavar="N", help="duplicates per department; default: 4")
    add("--relocation-cost", default="15", metavar="R", help="per machine, or inf; default: 15")
    add("--seed", metavar="N", help="default: the study's")
    add("--period-length", metavar="X", help="default: the study's first")

    add = command("init", "write a study folder, ready for snakemake")
    add("folder", type=Path, metavar="FOLDER", help="a new or empty folder")
    add("--examples", action="store_true", help="write only the example plants")
    add("--update", action="store_true", help="renew an existing study's workflow, and no more")
    return root


def _simulation_options(add: Any, clock: str) -> None:
    add("--replications", default=30, metavar="N", help="default: 30")
    add("--seed", default=1, metavar="N", help="default: 1")
    add(
        "--routing",
        choices=get_args(Routing),
        default="arrival",
        help="how a load finds its next duplicate; default: arrival",
    )
    add(
        "--clock",
        choices=get_args(Clock),
        default=clock,
        help=f"what ends a period; default: {clock}",
    )
    add("--wait-cost", metavar="X", help="live routing: cost per load and time; default: by scale")
