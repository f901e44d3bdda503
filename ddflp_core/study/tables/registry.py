"""The function behind each table of the catalogue."""

import polars as pl

from ddflp_core.study import catalogue
from ddflp_core.study.results import Results
from ddflp_core.study.tables import (
    anova,
    benchmark,
    by_plant,
    headlines,
    methods,
    paired,
    published,
    thesis,
)
from ddflp_core.study.tables.writing import rounded

MODULES = thesis, published, headlines, paired, methods, anova, benchmark


def make_table(name: str, results: Results) -> pl.DataFrame:
    item = catalogue.item("tables", name)
    catalogue.check_applies("tables", name, results.study)
    modules = (*MODULES, by_plant) if results.study.plants else MODULES
    functions = {key: value for module in modules for key, value in vars(module).items()}
    return rounded(functions[item.function or name](results, *item.levels))
