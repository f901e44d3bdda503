"""One run of the workflow: what its rules ask, and what is said before and after its jobs."""

import atexit
import logging
import os
import sys
from collections.abc import Callable, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from ddflp_core.errors import InputError, listed
from ddflp_core.parsing.text import decode, read_bytes
from ddflp_core.sources import PACKAGE
from ddflp_core.study import catalogue
from ddflp_core.study.config.files import load_study
from ddflp_core.study.config.overrides import Overrides
from ddflp_core.study.config.study import Study
from ddflp_core.study.design.cases import fingerprint
from ddflp_core.study.design.notes import run_notes
from ddflp_core.study.runtime import archive, effort
from ddflp_core.study.runtime.conda import pinned_environment
from ddflp_core.study.runtime.journal import SCRATCH, Journal
from ddflp_core.study.runtime.outputs import Outputs, Task
from ddflp_core.study.runtime.parts import Batch
from ddflp_core.study.runtime.progress import closing_words, show_progress
from ddflp_core.study.runtime.rebuild import refresh_kernels
from ddflp_core.study.runtime.snakemake_internals import Internals
from ddflp_core.study.runtime.tasks import Gathering

Result = TypeVar("Result")


def or_exit(function: Callable[..., Result], *arguments: Any) -> Result:
    """Call a function in Snakemake's own process, which would bury a message in a traceback."""
    try:
        return function(*arguments)
    except InputError as error:
        sys.exit(f"Error: {error}")


class Run:
    """`root` is the folder of the study's Snakefile. `folder` is where its results really go."""

    def __init__(
        self, workflow: Any, config: Mapping[str, Any], root: Path, logger: logging.Logger
    ) -> None:
        self.root, self._logger = root, logger
        self._snakemake = snakemake = Internals(workflow)
        is_here = Path("config/factors.yaml").exists() and not snakemake.module
        self._home = Path() if is_here else root  # the folder of the configuration
        self.variable = f"DDFLP_RUN_{fingerprint(snakemake.module)}"
        self._journal = Journal(self.variable, snakemake.is_main_process)
        self._progress, self._damaged = None, set[Path]()
        if snakemake.is_main_process:
            atexit.register(self._exit)
        self.study, self._stated, self._style = self._journal.decided(
            "settings", lambda: self._read_settings(config)
        )
        self.folder = snakemake.prefixed(self.study.results_dir)
        self.is_archive = self._journal.decided("archive", lambda: archive.is_archive(self.folder))
        self.environment = str(root / "environment.yml")
        if snakemake.in_conda:
            self.environment = str(pinned_environment(Path(self.environment), SCRATCH))
        _offer_package(root)
        if snakemake.is_main_process and snakemake.module:
            refresh_kernels()
        elif snakemake.is_main_process:
            self._progress = show_progress(logger, snakemake.console(logger), self.study.progress)

    def _read_settings(self, config: Mapping[str, Any]) -> tuple[Study, list[str], str]:
        """Return the study, the keys that are overridden, and the text of its matplotlibrc."""
        overrides = Overrides(config, self._snakemake.layers())
        study = load_study(self._home / "config", overrides.values, overrides.place)
        styles = (folder / "matplotlibrc" for folder in (Path(), self.root))
        style = next((_read_style(file) for file in styles if file.exists()), "")
        return study, list(overrides.values), style

    @cached_property
    def _outputs(self) -> Outputs:
        """Surveyed once, so that the parts that the run writes do not change its batches."""
        scripts, cores = self.root / "workflow/scripts", self._snakemake.cores()
        return Outputs(
            self.study, self._style, self.folder, scripts, cores, self._archived, self._home
        )

    def task(self, kind: str, *names: Any) -> Any:
        """Return the task that the method `kind` of Outputs gives for these names."""
        key = kind, *names
        return self._journal.decided(key, lambda: or_exit(getattr(self._outputs, kind), *names))

    def parts(self, task: Batch | Gathering) -> list[str]:
        """Return the parts that a task reads, as a rule names them."""
        files = (file.relative_to(self.folder) for file in dict.fromkeys(task.files.values()))
        return [f"{self.study.results_dir}/{file}" for file in files]

    def by_record(self, task_of: Callable[[Any], Task], group_of: Any = None) -> Callable[..., str]:
        """Return an input function that has a job run if, and only if, its records say so.

        The job of a group runs only for the target that has the input function `group_of`, or for
        its own rule. So a figure that is asked for by its path is drawn alone.
        """

        def script(wildcards: Any) -> str:
            task = task_of(wildcards)
            if not self._snakemake.is_main_process:  # a cluster's job does as it is told
                return str(task.script)
            asked = self._snakemake.asked_for()
            if group_of and not any(target in (group_of, script) for target in asked):
                return self._no_such_input
            if isinstance(task, Gathering) and task.name in catalogue.BOTH and self._archived:
                return self._no_such_input  # so that not even --forceall replaces the file
            self._name_damaged(task)
            self._snakemake.force(outdated := self._outputs.outdated(task))
            return str(task.script) if outdated else self._snakemake.untimed(task.script)

        return script

    @property
    def _no_such_input(self) -> str:
        """With it, Snakemake turns to another rule, or takes the job's outputs as they are."""
        return f"{self.study.results_dir}/parts/none"

    def _name_damaged(self, task: Task) -> None:
        for part in self._outputs.damaged(task) if isinstance(task, Gathering) else []:
            if part not in self._damaged:
                self._logger.warning(f"{part} is damaged, so what it held is made again")
            self._damaged.add(part)

    def solutions(self, _: Any) -> str:
        """Return the file of the target `solve`, which may replace one that was made elsewhere."""
        return f"{self.study.results_dir}/solutions.parquet"

    def replications(self, _: Any) -> str:
        """Return the file of the target `simulate`, which may do so too."""
        return f"{self.study.results_dir}/replications.parquet"

    def problem_list(self, _: Any) -> list[str]:
        """Return the files of the list of generated problems, unless plants take their place."""
        return [] if self.study.plants else self.files("tables", "problems")

    def groups(self, kind: str) -> dict[str, list[str]]:
        """Return the tables or figures that share jobs. An archive may have any levels."""
        if not self.is_archive:
            return catalogue.groups(kind, self.study)
        has_plants = self._journal.decided("plants", lambda: archive.has_plants(self.folder))
        return {} if has_plants or self.study.plants else catalogue.groups(kind, None)

    def tables(self, _: Any) -> list[str]:
        """Return the files of the target `tables`."""
        return self.files("tables", *catalogue.of_study("tables", self._archived or self.study))

    def figures(self, _: Any) -> list[str]:
        """Return the files of the target `figures`."""
        return self.files("figures", *catalogue.of_study("figures", self._archived or self.study))

    def files(self, kind: str, *names: str) -> list[str]:
        """Return the files of these tables or figures, as a rule names them."""
        files = (file for name in names for file in catalogue.files(kind, name, self.study))
        return [f"{self.study.results_dir}/{file}" for file in files]

    @cached_property
    def _archived(self) -> Study | None:
        """The study of the two result files, if they are all there is, and no target wants more."""
        if not self.is_archive or any(map(self._runs_the_study, self._snakemake.asked_for())):
            return None
        stored = or_exit(archive.archived_study, self.folder, self.study, self._stated)
        if taken := [f"{key} = {new}" for key, new, _ in archive.differences(stored, self.study)]:
            self._logger.warning(
                f"Taken from the result files in {self.folder}: {'; '.join(taken)}"
            )
        return stored

    def _runs_the_study(self, target: Any) -> bool:
        """Return whether a target asks for solving. A rule that only reads a result does not."""
        if callable(target):
            return target in (self.solutions, self.replications)
        if not Path(target).is_relative_to(self.folder):  # of a workflow that imports this one
            return False
        file = Path(target).relative_to(self.folder)
        if str(file) in archive.FILES:
            return isinstance(target, Path)
        return catalogue.needs_parts(file)

    def labels(self, kind: str, name: str) -> dict[str, str]:
        """Return how a report lists a table or a figure. Refuse the report if any job is due."""
        if due := self._snakemake.files_to_make():
            shown = (file for file in due if {"parts", "provenance"}.isdisjoint(Path(file).parts))
            raise InputError(
                f"no report, since these files are not current: {listed(shown)}. "
                "To renew them, run the same command without --report"
            )
        record = self._outputs.derivations(kind, [name]).tasks[0].read_record()
        return {"name": name, "caption": record["caption"]}

    def begin(self) -> None:
        or_exit(refresh_kernels)
        for part in (file for file in self._damaged if file.parent != self.folder):
            part.unlink(missing_ok=True)
            part.with_suffix(".sha256").unlink(missing_ok=True)
        for note in run_notes(self.study, self._home):
            self._logger.warning(note)
        if self._progress:
            tasks = self._snakemake.tasks_to_run()
            self._progress.begin({job: effort.seconds(task) for job, task in tasks.items()})

    def end(self) -> None:
        if self._progress:
            self._progress.close()
        self._journal.forget()  # since a report may follow
        vars(self).pop("_outputs", None)
        stale = self._name_stale_files(self._logger.warning)
        if self._progress:
            print(closing_words(self.folder, "tables/headlines.csv" not in stale), file=sys.stderr)

    def _name_stale_files(self, say: Callable[[str], None]) -> list[str]:
        if stale := self._outputs.stale_files(
            [] if self._archived else self._outputs.study_results
        ):
            say(f"Left in {self.folder} from other settings, and not updated: {listed(stale)}")
        return stale

    def _exit(self) -> None:
        if not self._snakemake.leaves_jobs_queued():
            self._journal.file.unlink(missing_ok=True)
        if self._snakemake.had_nothing_to_do():
            self._name_stale_files(lambda text: print(text, file=sys.stderr))


def _read_style(file: Path) -> str:
    text, encoding = decode(read_bytes(file), file)
    if encoding != "utf-8":  # on which matplotlib would fail, when a job imports it
        raise InputError(f"{file}: is in {encoding}, but matplotlib needs UTF-8; save it so")
    return text


def _offer_package(root: Path) -> None:
    """Have the scripts import the package that this process has."""
    sys.path.append(str(PACKAGE.parent))  # a script falls back on sys.path, also under conda
    if root == PACKAGE.parent:  # a checkout runs its own source, whatever is installed
        paths = [str(root), *os.getenv("PYTHONPATH", "").split(os.pathsep)]
        os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, dict.fromkeys(paths)))
