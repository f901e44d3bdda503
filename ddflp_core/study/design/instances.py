"""The cases of the `benchmark` and `tuning` targets: one for each instance and method or ratio."""

from pathlib import Path

from ddflp_core.errors import InputError
from ddflp_core.files.benchmark_file import SUFFIXES, read_benchmark
from ddflp_core.files.provenance import checksum
from ddflp_core.search.thesis.schedule import SIZE_CLASSES, size_class
from ddflp_core.study.config.sections import Instances
from ddflp_core.study.config.study import Study
from ddflp_core.study.design.best_known import read_best_known
from ddflp_core.study.design.cases import BenchmarkCase, Instance
from ddflp_core.study.design.functions import checked_function
from ddflp_core.tables.names import key

# Appendix A: cooling ratios, and moves per temperature level.
SWEEPS = {
    (6, 5): ((0.95, 0.99, 0.996, 0.997, 0.998), (30, 180, 360, 720, 1440, 1500, 1600, 2000)),
    (6, 10): ((0.99, 0.996, 0.997, 0.998), (360, 720, 1440, 2400, 2500, 2880, 3000)),
    (15, 5): ((0.99, 0.996, 0.997, 0.998), (75, 1125, 2000, 2500, 3000, 3200, 3800)),
    (15, 10): ((0.996, 0.997, 0.998), (2250, 5000, 6000, 6500, 7000, 7500)),
    (30, 5): ((0.996, 0.997, 0.998), (6000, 7000, 7800, 8500, 10000)),
    (30, 10): ((0.996, 0.997, 0.998), (10000, 12000, 15000)),
}


def instances(section: Instances, target: str) -> list[Instance]:
    if section.instances is None:
        if section.best_known:
            raise InputError(
                f"{target}.best_known: needs `instances`; generated ones have no record"
            )
        numbers = range(1, section.generated + 1)
        return [Instance(f"generated-{n}x{t}-{k}", n, t) for n, t in SIZE_CLASSES for k in numbers]
    folder, found = Path(section.instances), []
    files = sorted(file for file in folder.glob("[!.]*") if file.suffix.lower() in SUFFIXES)
    if not files:
        raise InputError(f"{target}.instances: {folder} is not a folder with .dflp or .dat files")
    table = section.best_known or next(map(str, folder.glob("best_known.csv")), "")
    known, stems = read_best_known(table) if table else {}, [file.stem for file in files]
    for file in files:
        plant, content = read_benchmark(file), checksum(file)
        name = file.stem if stems.count(file.stem) == 1 else file.name
        best = known.get(key(file.name), known.get(key(name)))
        found.append(Instance(name, plant.duplicates, plant.periods, str(file), content, best))
    return found


def benchmark_cases(study: Study, target: str, source: str, home: Path) -> list[BenchmarkCase]:
    section = study.benchmark if target == "benchmark" else study.tuning
    shared = study.seed, section.seeds, study.search_effort, source
    cases = []
    for instance in instances(section, target):
        if target == "benchmark":
            for method in study.benchmark_methods:
                keys = study.custom_methods.get(method)
                function = checked_function(home, "custom_methods", method, keys) if keys else None
                cases.append(BenchmarkCase(instance, method, *shared, function=function))
        else:
            ratios, lengths = SWEEPS[size_class(instance.departments, instance.periods)]
            swept = tuple(study.tuning.moves_per_level or lengths)
            cases += [
                BenchmarkCase(instance, "salab", *shared, r, swept)
                for r in study.tuning.cooling or ratios
            ]
    return cases
