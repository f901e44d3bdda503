"""A study folder: a copy of the workflow, with a configuration of its own."""

import itertools
import shutil
import tempfile
from pathlib import Path

from ddflp_core.errors import InputError
from ddflp_core.sources import copy_workflow, workflow_root

RENEWED = "Snakefile", "workflow", "environment.yml", "constraints.txt", "config/README.md", "docs"


def create_folder(folder: Path, only_examples: bool = False) -> None:
    if folder.exists() and not (folder.is_dir() and not any(folder.iterdir())):
        raise InputError(f"{folder}: is not empty; init overwrites nothing")
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        copy_workflow(workflow_root(), Path(scratch))
        for entry in Path(scratch).iterdir():
            if entry.name == "examples" or not only_examples:
                shutil.move(entry, folder)


def update_folder(folder: Path) -> Path:
    """Returns where the replaced files now are."""
    if not (folder / "workflow/rules/common.smk").exists():
        raise InputError(f"{folder}: is not a study folder; leave out --update to make one")
    if (folder / "ddflp_core").is_dir():
        raise InputError(f"{folder}: is a checkout, whose workflow git keeps up to date")
    backups = (folder / f"old-workflow-{number}" for number in itertools.count(1))
    backup = next(path for path in backups if not path.exists())
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        copy_workflow(workflow_root(), Path(scratch))
        for name in RENEWED:
            for place in backup, folder:
                (place / name).parent.mkdir(parents=True, exist_ok=True)
            if (folder / name).exists():
                shutil.move(folder / name, backup / name)
            shutil.move(Path(scratch, name), folder / name)
    return backup
