"""The tables and figures that the workflow can make, apart from the code that makes them."""

import itertools
import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from ddflp_core.search.thesis.schedule import size_class
from ddflp_core.study.config.factors import FURTHER_FACTORS
from ddflp_core.study.config.study import Study

SOLVED, SIMULATED, BOTH = ("solutions",), ("replications",), ("solutions", "replications")


@dataclass(frozen=True)
class Item:
    """`needs` names the result files. The function called `kind` makes it, given `levels`."""

    caption: str
    needs: tuple[str, ...]
    kind: str = ""
    levels: tuple[int | str, ...] = ()

    @property
    def files(self) -> list[str]:
        return [f"{name}.parquet" for name in self.needs]


TABLES = {
    "solver_results": Item("Model costs and relocations by setting (Appendix D).", SOLVED),
    "simulation_results": Item("Simulated measures by setting (Appendix E).", SIMULATED),
    "published_comparison": Item("Each published cell beside ours, raw and adjusted.", BOTH),
    "published_errors": Item("Median and largest error after adjustment, by measure.", BOTH),
    "headlines": Item("The thesis's findings recomputed, with intervals.", BOTH),
    "factor_effects": Item("Each factor's effect on cost and WIP, paired by problem.", SIMULATED),
    "method_comparison": Item("Change from DSALAB to auto, paired by problem.", BOTH),
    "routing_gap": Item("Model against simulated travel, by routing rule.", ("routing_gap",)),
    "tradeoff": Item("Simulated cost and WIP by weight on WIP.", ("tradeoff",)),
    "dilemma": Item("Cost and WIP against the undivided layout, by routing rule.", ("dilemma",)),
    "benchmark_runs": Item("Every run of the benchmark.", ("benchmark",)),
    "benchmark_statistics": Item("Methods by size class (Table 3.2).", ("benchmark",)),
    "benchmark_best": Item("Each method's best cost (Tables 3.3 and 3.4).", ("benchmark",)),
    "benchmark_instances": Item("Methods by instance (Appendix B).", ("benchmark",)),
    "tuning": Item("Cooling ratio and moves per level (Appendix A).", ("tuning",)),
}
_THESIS_FIGURES = {
    "duplication_grids": ("5.2", "The floor at each duplication level", SOLVED),
    "machine_relocations": ("5.3", "Machine relocations", SOLVED),
    "transporter_utilisation": ("5.4", "Transporter utilisation", SIMULATED),
    "total_cost": ("5.5", "Simulated total cost", SIMULATED),
    "wip": ("5.6", "Work in process", SIMULATED),
    "wip_vs_cost": ("5.7", "Work in process against total cost", SIMULATED),
    "machine_relocations_detail": ("D.5", "Machine relocations by setting", SOLVED),
    "transporter_utilisation_detail": ("E.1", "Transporter utilisation by setting", SIMULATED),
    "total_cost_detail": ("E.2", "Simulated total cost by setting", SIMULATED),
    "wip_detail": ("E.3", "Work in process by setting", SIMULATED),
    "wip_vs_cost_detail": ("E.4", "Work in process against total cost by setting", SIMULATED),
    "wip_vs_utilisation_detail": ("E.5", "Work in process against transporter use", SIMULATED),
}
_COST_FIGURES = {(200, "ML1"): "D.1", (200, "ML2"): "D.2", (400, "ML1"): "D.3", (400, "ML2"): "D.4"}
_OWN_FIGURES = {
    "published_comparison": ("Our results against the published ones", BOTH),
    "factor_effects": ("Effect of each factor on simulated cost and WIP", SIMULATED),
    "method_comparison": ("Change from DSALAB to auto", BOTH),
    "tradeoff": ("Cost against congestion as the weight on WIP grows", ("tradeoff",)),
    "dilemma": ("What dividing the departments costs in congestion", ("dilemma",)),
    "benchmark": ("Gap to the best cost against time", ("benchmark",)),
}
TUNING_FIGURES = {
    f"tuning_{n}x{periods}": Item(
        f"Figure A.{number}. Schedules for {n} departments and {periods} periods",
        ("tuning",),
        "tuning",
        (n, periods),
    )
    for number, (n, periods) in enumerate(itertools.product((6, 15, 30), (5, 10)), 1)
}


FACTOR_ITEMS = {
    f"factor_{factor.column}": Item(
        f"Simulated cost and WIP by duplication level and {factor.key}",
        SIMULATED,
        "by_factor",
        (factor.column,),
    )
    for factor in FURTHER_FACTORS
}
FIGURES = {
    **{
        name: Item(f"Figure {number}. {title}", needs, name)
        for name, (number, title, needs) in _THESIS_FIGURES.items()
    },
    **{name: Item(title, needs, name) for name, (title, needs) in _OWN_FIGURES.items()},
    **TUNING_FIGURES,
}
COST_FIGURE = r"cost_components_\d+_[\w.-]+"
TABLE_NAMES = "|".join([*TABLES, *FACTOR_ITEMS])
FIGURE_NAMES = "|".join([*FIGURES, *FACTOR_ITEMS, COST_FIGURE])


def table(name: str) -> Item:
    return FACTOR_ITEMS.get(name) or replace(TABLES[name], kind=name)


def figure(name: str) -> Item:
    if not re.fullmatch(COST_FIGURE, name):
        return FACTOR_ITEMS.get(name) or FIGURES[name]
    _, _, demand, mix = name.split("_", 3)
    number = _COST_FIGURES.get((int(demand), mix))
    title = f"Model cost at demand {demand}, mix {mix}"
    caption = f"Figure {number}. {title}" if number else title
    return Item(caption, SOLVED, "cost_components", (int(demand), mix))


def needs_no_jobs(file: Path) -> bool:
    """Whether that file of a results folder is made from the two result files alone."""
    if file.parts[0] == "tables" and re.fullmatch(TABLE_NAMES, file.stem):
        return set(table(file.stem).needs) <= set(BOTH)
    if file.parts[0] == "figures" and re.fullmatch(FIGURE_NAMES, file.stem):
        return set(figure(file.stem).needs) <= set(BOTH)
    return False


def depends_on_levels(name: str) -> bool:
    """Whether only some studies have the table or figure of that name."""
    return name in {"method_comparison", *FACTOR_ITEMS} or bool(re.fullmatch(COST_FIGURE, name))


def tuning_figures(sizes: Iterable[tuple[int, int]]) -> list[str]:
    classes = {size_class(*size) for size in sizes}
    return [name for name, item in TUNING_FIGURES.items() if item.levels in classes]


def study_figures(study: Study) -> list[str]:
    cells = itertools.product(study.demand, study.mix)
    return _default(FIGURES, study) + [f"cost_components_{demand}_{mix}" for demand, mix in cells]


def study_tables(study: Study) -> list[str]:
    return _default(TABLES, study)


def _default(items: dict[str, Item], study: Study) -> list[str]:
    names = [name for name, item in items.items() if set(item.needs) <= set(BOTH)]
    names = [name for name in names if name != "method_comparison" or len(study.methods) > 1]
    return names + [f"factor_{factor.column}" for factor in study.levels]
