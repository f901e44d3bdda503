"""The commands and their options. Numbers stay text here; the library checks them."""

from argparse import ArgumentParser
from importlib import metadata
from pathlib import Path
from typing import Any, get_args

from ddflp_core.choices import (
    QUEUE_ROUTINGS,
    CapacityRule,
    Clock,
    Engine,
    FlowSolver,
    Method,
    Routing,
)

Commands = Any  # what add_subparsers returns, whose class argparse keeps private
FILE_HELP = {"problem": "a plant's YAML file, or a .dflp or QAPLIB file", "plan": "its plan"}


def parser() -> ArgumentParser:
    """Return the parser of the whole command line."""
    root = ArgumentParser("ddflp", description="Where machines should stand as demand shifts.")
    root.add_argument("--version", action="version", version=f"ddflp {metadata.version('ddflp')}")
    commands = root.add_subparsers(dest="command", required=True, metavar="COMMAND")
    _add_import(commands)
    _add_check(commands)
    _add_solve(commands)
    _add_evaluate(commands)
    _add_compare(commands)
    _add_simulate(commands)
    _add_report(commands)
    _add_export(commands)
    _add_generate(commands)
    _add_init(commands)
    return root


def _command(
    commands: Commands, name: str, summary: str, *files: str, out: str = ""
) -> ArgumentParser:
    """Add a command that reads `files`. With `out`, an example of a name, it requires --out."""
    sentence = f"{summary[0].upper()}{summary[1:]}."
    command = commands.add_parser(name, help=summary, description=sentence, allow_abbrev=False)
    for file in files:
        command.add_argument(file, type=Path, metavar=file.upper(), help=FILE_HELP[file])
    if out:
        command.add_argument("--out", type=Path, required=True, metavar=out, help="file to write")
    return command


def _add_import(commands: Commands) -> None:
    command = _command(commands, "import", "make a plant file of a CAD drawing, or list its layers")
    command.set_defaults(command="import_drawing")
    add = command.add_argument
    add("drawing", type=Path, metavar="DRAWING.dxf", help="a floor plan")
    add("--out", type=Path, metavar="plant.yaml", help="file to write")
    for part, content in (
        ("hall", "the hall's outline"),
        ("machines", "the machines"),
        ("obstacles", "columns, inner walls and the like"),
        ("aisles", "the aisles' strips or centre lines"),
        ("zones", "the zones"),
    ):
        count = 1 if part == "hall" else "+"
        add(
            f"--{part}",
            nargs=count,
            action="extend",
            default=[],
            metavar="LAYER",
            help=f"of {content}",
        )
    add("--units", metavar="UNIT", help="mm, cm, m, in, ft or yd; default: the drawing's own")


def _add_check(commands: Commands) -> None:
    summary = "read a plant, and print what was understood"
    add = _command(commands, "check", summary, "problem").add_argument
    add(
        "--write", type=Path, metavar="PINNED.yaml", help="save it with each table's reading stated"
    )


def _add_solve(commands: Commands) -> None:
    summary = "find a layout and flows for every period"
    add = _command(commands, "solve", summary, "problem", out="plan.json").add_argument
    add("--method", choices=get_args(Method), default="auto", help="default: auto")
    add("--seed", default=1, metavar="N", help="default: 1")
    add("--seconds", metavar="S", help="auto: search for this long")
    add("--moves", metavar="N", help="search for this many moves; default: by the plant's size")
    add("--threads", metavar="N", help="auto: cores to use; default: 1")
    add(
        "--wip-weight",
        metavar="W",
        help="auto: cost per load of WIP and period; default: holding_cost, or by scale",
    )
    add("--max-relocations", metavar="N", help="relocate at most N duplicates, over all periods")
    add("--capacity", choices=get_args(CapacityRule), help="default: machines for auto, else peak")
    add("--moves-per-level", metavar="N", help="the thesis's methods: moves at each temperature")
    add("--cooling", metavar="X", help="the thesis's methods: ratio between temperatures")
    add("--flow-solver", choices=get_args(FlowSolver), default="cbc", help="for the thesis's LP")


def _add_evaluate(commands: Commands) -> None:
    summary = "cost today's layout, one of your own, or a plan"
    add = _command(commands, "evaluate", summary, "problem").add_argument
    add("plan", type=Path, nargs="?", metavar="PLAN", help="default: staying put")
    add("--layout", type=Path, metavar="TABLE", help="where each duplicate stands")
    add("--out", type=Path, metavar="plan.json", help="write it as a plan")
    add("--wip-weight", metavar="W", help="as for solve; it steers a layout's flows")
    add("--capacity", choices=get_args(CapacityRule), help="as for solve; default: machines")


def _add_compare(commands: Commands) -> None:
    summary = "set today's layout and some plans side by side"
    command = _command(commands, "compare", summary, "problem")
    add = command.add_argument
    add("plans", type=Path, nargs="*", metavar="PLAN", help="from solve or evaluate")
    add("--out", type=Path, metavar="comparison.csv", help="write the table too, as CSV or .xlsx")
    _add_simulation_options(command, default_clock="calendar")


def _add_simulate(commands: Commands) -> None:
    summary = "measure a plan's congestion"
    command = _command(commands, "simulate", summary, "problem", "plan", out="runs.parquet")
    _add_simulation_options(command, default_clock="departures")
    command.add_argument(
        "--engine",
        choices=get_args(Engine),
        help="default: salabim, or if large native; both agree",
    )


def _add_simulation_options(command: ArgumentParser, default_clock: Clock) -> None:
    add = command.add_argument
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
        default=default_clock,
        help=f"what ends a period; default: {default_clock}",
    )
    add("--wait-cost", metavar="X", help="live, pull: cost per load and time; default: by scale")


def _add_report(commands: Commands) -> None:
    summary = "draw a plan as a web page"
    add = _command(commands, "report", summary, "problem", "plan", out="report.html").add_argument
    add("runs", type=Path, nargs="?", metavar="RUNS", help="the output of simulate, if any")
    add("--title", default="", help="the page's heading")


def _add_export(commands: Commands) -> None:
    summary = "write a plan's tables as CSV or .xlsx, or its layouts for CAD"
    add = _command(commands, "export", summary, "problem", "plan").add_argument
    for table, content in (
        ("moves", "relocations"),
        ("flows", "flow allocation"),
        ("layouts", "layouts"),
        ("distances", "distances between duplicates"),
        ("routing-cards", "figures by which a shop can route loads"),
    ):
        add(f"--{table}", type=Path, metavar="FILE", help=f"file for the {content}")
    add("--routing", choices=QUEUE_ROUTINGS, help="the rule of the routing cards; default: live")
    add("--wait-cost", metavar="X", help="for the routing cards, as for simulate")
    add("--aisles", type=Path, metavar="FILE", help="the hall's aisles as YAML, for a plant file")
    add("--dxf", type=Path, metavar="FILE", help="a drawing to scale, with a layer for each period")


def _add_generate(commands: Commands) -> None:
    summary = "write one of the study's random plants"
    add = _command(commands, "generate", summary, out="plant.yaml").add_argument
    add("--problem", default="1", metavar="N", help="default: 1")
    add("--demand", default="200", metavar="N", help="loads per period; default: 200")
    add("--mix", default="ML1", help="default: ML1")
    add("--duplication", default="4", metavar="N", help="duplicates per department; default: 4")
    add("--relocation-cost", default="15", metavar="R", help="per machine, or inf; default: 15")
    add("--seed", metavar="N", help="default: the study's")
    add("--period-length", metavar="X", help="default: the study's first")


def _add_init(commands: Commands) -> None:
    add = _command(commands, "init", "write a study folder, ready for snakemake").add_argument
    add("folder", type=Path, metavar="FOLDER", help="a new or empty folder")
    add("--examples", action="store_true", help="write only the example plants")
    add("--update", action="store_true", help="renew an existing study's workflow, and no more")
