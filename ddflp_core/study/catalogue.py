"""The tables and figures that the workflow can make, apart from the code that makes them."""

import itertools
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

from ddflp_core.errors import InputError
from ddflp_core.search.thesis.schedule import SIZE_CLASSES, size_class
from ddflp_core.study.config.factors import FURTHER_FACTORS
from ddflp_core.study.config.sections import FigureFormat, TableFormat
from ddflp_core.study.config.study import Study

SOLVED, SIMULATED, BOTH = ("solutions",), ("replications",), ("solutions", "replications")
BENCHMARK = ("benchmark",)


@dataclass(frozen=True)
class Item:
    """`needs` names the result files. It is made by `function`, or else by its namesake."""

    title: str
    needs: tuple[str, ...]
    function: str = ""
    levels: tuple[int | str, ...] = ()

    @property
    def files(self) -> list[str]:
        return [f"{name}.parquet" for name in self.needs]


BY_FACTOR = {
    f"factor_{factor.column}": Item(
        f"Simulated cost and WIP by duplication level and {factor.key}",
        SIMULATED,
        "by_factor",
        (factor.column,),
    )
    for factor in FURTHER_FACTORS
}
TABLES = {
    "solver_results": Item("Model costs and relocations by setting (Appendix D)", SOLVED),
    "simulation_results": Item("Simulated measures by setting (Appendix E)", SIMULATED),
    "published_comparison": Item("Each published cell beside ours, raw and adjusted", BOTH),
    "published_errors": Item("Median and largest error after adjustment, by measure", BOTH),
    "headlines": Item("The thesis's findings recomputed, with intervals", BOTH),
    "factor_effects": Item("Each factor's effect on cost and WIP, paired by problem", SIMULATED),
    "anova": Item("Analysis of variance of cost and WIP, with problems as blocks", SIMULATED),
    "method_comparison": Item("Change from {before} to {after}, paired by problem", BOTH),
    "routing_gap": Item("Model against simulated travel, by routing rule", ("routing_gap",)),
    "tradeoff": Item("Simulated cost and WIP by weight on WIP", ("tradeoff",)),
    "dilemma": Item("Cost and WIP against the undivided layout, by routing rule", ("dilemma",)),
    "benchmark_runs": Item("Every run of the benchmark", BENCHMARK),
    "benchmark_statistics": Item("Methods by size class (Table 3.2)", BENCHMARK),
    "benchmark_best": Item("Each method's best cost (Tables 3.3 and 3.4)", BENCHMARK),
    "benchmark_instances": Item("Methods by instance (Appendix B)", BENCHMARK),
    "tuning": Item("Cooling ratio and moves per level (Appendix A)", ("tuning",)),
    **BY_FACTOR,
}
TUNING_FIGURES = {
    f"tuning_{n}x{periods}": Item(
        f"Figure A.{number}. Schedules for {n} departments and {periods} periods",
        ("tuning",),
        "tuning",
        (n, periods),
    )
    for number, (n, periods) in enumerate(sorted(SIZE_CLASSES), 1)
}
FIGURES = {
    "duplication_grids": Item("Figure 5.2. The floor at each duplication level", SOLVED),
    "machine_relocations": Item("Figure 5.3. Machine relocations", SOLVED),
    "transporter_utilisation": Item("Figure 5.4. Transporter utilisation", SIMULATED),
    "total_cost": Item("Figure 5.5. Simulated total cost", SIMULATED),
    "wip": Item("Figure 5.6. Work in process", SIMULATED),
    "wip_vs_cost": Item("Figure 5.7. Work in process against total cost", SIMULATED),
    "machine_relocations_detail": Item("Figure D.5. Machine relocations by setting", SOLVED),
    "transporter_utilisation_detail": Item("Figure E.1. Transporter use by setting", SIMULATED),
    "total_cost_detail": Item("Figure E.2. Simulated total cost by setting", SIMULATED),
    "wip_detail": Item("Figure E.3. Work in process by setting", SIMULATED),
    "wip_vs_cost_detail": Item("Figure E.4. WIP against total cost by setting", SIMULATED),
    "wip_vs_utilisation_detail": Item("Figure E.5. WIP against transporter use", SIMULATED),
    "transporter_utilisation_parts": Item("Transporter utilisation, full and empty", SIMULATED),
    "total_cost_by_rate": Item("Simulated total cost by relocation cost", SIMULATED),
    "wip_by_rate": Item("Work in process by relocation cost", SIMULATED),
    "wip_vs_cost_by_rate": Item("Work in process against total cost by relocation cost", SIMULATED),
    "published_comparison": Item("Our results against the published ones", BOTH),
    "factor_effects": Item("Effect of each factor on simulated cost and WIP", SIMULATED),
    "method_comparison": Item("Change from {before} to {after}", BOTH),
    "tradeoff": Item("Cost against congestion as the weight on WIP grows", ("tradeoff",)),
    "dilemma": Item("What dividing the departments costs in congestion", ("dilemma",)),
    "benchmark": Item("Gap to the best cost against time", BENCHMARK),
    **TUNING_FIGURES,
    **BY_FACTOR,
}
COST_FIGURES = {(200, "ML1"): "D.1", (200, "ML2"): "D.2", (400, "ML1"): "D.3", (400, "ML2"): "D.4"}
# What a study of the user's own plants has, beside its factors' items, with any other title.
BY_PLANT = {
    "tables": {
        "solver_results": "Model costs and relocations by plant and method",
        "simulation_results": "Simulated measures by plant and method",
        "factor_effects": "",
        "anova": "Analysis of variance of the lead method's cost and WIP, for each plant",
        "method_comparison": "",
    },
    "figures": {
        "wip_vs_cost": "Work in process against total cost, by plant and method",
        "factor_effects": "",
        "method_comparison": "",
    },
}
KINDS = {"tables": TABLES, "figures": FIGURES}
NAMES = {
    "tables": "|".join(TABLES),
    "figures": "|".join([*FIGURES, r"cost_components_\d+_[\w.-]+"]),
}
RESULT_NAMES = "(solutions|replications)(_detail)?|routing_gap|tradeoff|dilemma|benchmark|tuning"
GROUPS = {SOLVED: "solutions", SIMULATED: "replications", BOTH: "comparisons"}


def has(kind: str, name: str) -> bool:
    return bool(re.fullmatch(NAMES[kind], name))


def item(kind: str, name: str) -> Item:
    if name in KINDS[kind]:
        return KINDS[kind][name]
    if not has(kind, name):
        page = "docs/workflow.md shows a rule of your own"
        raise InputError(f"{name}: is none of the study's {kind}, and needs no task; {page}")
    _, _, demand, mix = name.split("_", 3)
    title, number = (
        f"Model cost at demand {demand}, mix {mix}",
        COST_FIGURES.get((int(demand), mix)),
    )
    title = f"Figure {number}. {title}" if number else title
    return Item(title, SOLVED, "cost_components", (int(demand), mix))


def applies(kind: str, name: str, study: Study) -> bool:
    """Return whether the study can have that table or figure. Many need the generator's factors."""
    is_by_plant = name in BY_PLANT[kind] or name in BY_FACTOR
    return not study.plants or is_by_plant or item(kind, name).needs not in GROUPS


def check_applies(kind: str, name: str, study: Study) -> None:
    if not applies(kind, name, study):
        raise InputError(f"{name}: needs the generator's factors, and this study has `plants`")


def formats(kind: str, study: Study) -> list[str]:
    """Return the suffixes that the study writes. The first is the one for a report."""
    if kind == "tables":
        return list(study.table_formats)
    return [*(each for each in get_args(FigureFormat) if each in study.figure_formats), "csv"]


def other_formats(kind: str, study: Study) -> list[str]:
    """Return the suffixes that are written only when a file is asked for by its path."""
    known = get_args(TableFormat if kind == "tables" else FigureFormat)
    return [suffix for suffix in known if suffix not in formats(kind, study)]


def files(kind: str, name: str, study: Study, other: str = "") -> list[str]:
    """Return the files of a table or a figure, or that of one other format, and last the record."""
    if other:
        return [f"{kind}/{name}.{other}", f"{kind}/provenance/{other}/{name}.json"]
    products = [f"{kind}/{name}.{suffix}" for suffix in formats(kind, study)]
    return [*products, f"{kind}/provenance/{name}.json"]


def needs_parts(file: Path) -> bool:
    """Return whether that file of a results folder is the study's, and needs more than the two."""
    if (kind := file.parts[0]) in KINDS:
        return has(kind, file.stem) and item(kind, file.stem).needs not in GROUPS
    return kind == "parts" or bool(re.fullmatch(rf"({RESULT_NAMES})\.parquet", str(file)))


def tuning_figures(sizes: Iterable[tuple[int, int]]) -> list[str]:
    classes = {size_class(*size) for size in sizes}
    return [name for name, figure in TUNING_FIGURES.items() if figure.levels in classes]


def of_study(kind: str, study: Study | None) -> list[str]:
    """Return the names behind the target `tables` or `figures`: of this study, or of any."""
    names = [name for name, each in KINDS[kind].items() if each.needs in GROUPS]
    names = [name for name in names if name != "method_comparison" and name not in BY_FACTOR]
    if study is None:
        return names
    if len(study.methods) > 1:
        names.append("method_comparison")
    if kind == "figures":
        cells = itertools.product(study.demand, study.mix)
        names += [f"cost_components_{demand}_{mix}" for demand, mix in cells]
    names += [f"factor_{factor.column}" for factor in study.levels]
    if study.plants and not study.levels:  # there is no factor to have an effect
        names = [name for name in names if name not in ("factor_effects", "anova")]
    return [name for name in names if applies(kind, name, study)]


def groups(kind: str, study: Study | None) -> dict[str, list[str]]:
    """Return those names by the result files that they read, since one job makes each group."""
    names = of_study(kind, study)
    by_group = {
        group: [name for name in names if item(kind, name).needs == needs]
        for needs, group in GROUPS.items()
    }
    return {group: members for group, members in by_group.items() if members}
