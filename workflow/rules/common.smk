# The checked configuration, and what the rules share.

import sys
from pathlib import Path

from snakemake.cli import parse_config
from snakemake.common.configfile import load_configfile
from snakemake.utils import min_version

min_version("9.27")
ROOT = Path(str(workflow.current_basedir)).resolve().parents[1]  # as a module too
if (ROOT / "ddflp_core").is_dir():  # a checkout runs its own source, whatever is installed
    sys.path.insert(0, str(ROOT))

from ddflp_core.study import catalogue
from ddflp_core.study.config.files import load_study
from ddflp_core.study.config.overrides import Overrides, command_layer, file_layer
from ddflp_core.study.jobs import effort
from ddflp_core.study.jobs.conda import pinned_environment
from ddflp_core.study.jobs.job import or_exit, span_of
from ddflp_core.study.jobs.launch import TASKS, Launch, Launcher
from ddflp_core.study.jobs.outputs import Outputs
from ddflp_core.study.jobs.parts import plan_file
from ddflp_core.study.jobs.rebuild import refresh_kernels


def overrides():
    """In Snakemake's order: `configfile:` lines, then --configfile, then --config."""
    given = workflow.config_settings
    files = [Path(str(f)) for f in workflow.configfiles if f not in given.configfiles]
    layers = [file_layer(f, load_configfile(f)) for f in [*files, *given.configfiles]]
    if repr(parse_config(given.config_args)) == repr(dict(given.config)):  # not so from Python
        layers.append(command_layer(given.config_args, given.config))
    return Overrides(config, layers)


IS_MODULE = not workflow.modifier.is_main_snakefile()
IN_CONDA = any(m.name == "CONDA" for m in workflow.deployment_settings.deployment_method)
ENVIRONMENT = str(ROOT / "environment.yml")
if IN_CONDA:
    ENVIRONMENT = str(pinned_environment(Path(ENVIRONMENT), TASKS))
CONFIG = ROOT / "config"
if Path("config/factors.yaml").exists() and not IS_MODULE:
    CONFIG = Path("config")
OVERRIDES = or_exit(overrides)
STUDY = or_exit(load_study, CONFIG, OVERRIDES.values, OVERRIDES.place)
RESULTS = Path(STUDY.results_dir)
FOLDER = Path(workflow.modifier.path_modifier.replace_prefix(f"{RESULTS}/", "output"))
OUTPUTS = Outputs(STUDY, FOLDER, ROOT / "workflow/scripts")
LAUNCHER = Launcher(OUTPUTS.scripts, IN_CONDA)
if IS_MODULE and workflow.is_main_process:  # where `onstart` does not run
    or_exit(refresh_kernels)


wildcard_constraints:
    case=r"[^/]+",
    problems=r"\d+-\d+",
    replications=r"\d+-\d+",


def out(name):
    return f"{RESULTS}/{name}"


def log_file(name):
    return out(f"logs/{name}.log")


def figure_files(*names):
    return [out(f"figures/{name}.{kind}") for name in names for kind in ("png", "pdf")]


def launch(stage, task):
    return Launch(LAUNCHER, stage, task)


def expected_seconds(wildcards):
    if "problems" not in wildcards.keys():
        return 1
    problems = span_of(wildcards.problems)
    if "replications" not in wildcards.keys():
        return effort.solve_seconds(OUTPUTS.solve_case(wildcards.case), problems)
    case = OUTPUTS.simulation_case(wildcards.case)
    return effort.simulate_seconds(case, problems, span_of(wildcards.replications))


def batch_minutes(wildcards, attempt):
    return effort.minutes_to_ask_for(expected_seconds(wildcards), attempt)


def benchmark_case(wildcards):
    return or_exit(OUTPUTS.benchmark_cases, wildcards.target)[wildcards.case]


def tuning_figures(wildcards):
    cases = or_exit(OUTPUTS.benchmark_cases, "tuning").values()
    sizes = {(case.instance.departments, case.instance.periods) for case in cases}
    return figure_files(*catalogue.tuning_figures(sizes))
