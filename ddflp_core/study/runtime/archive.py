"""A results folder with the two result files, which were made elsewhere: it can be drawn from."""

from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from ddflp_core.errors import InputError
from ddflp_core.files.provenance import is_intact, recorded
from ddflp_core.study.config.files import stored_study
from ddflp_core.study.config.levels import resolved_settings
from ddflp_core.study.config.study import Study
from ddflp_core.study.runtime.tasks import agree

FILES = "solutions.parquet", "replications.parquet"


def is_archive(folder: Path) -> bool:
    has_results = all((folder / name).exists() for name in FILES)
    was_run_here = (folder / "logs/solve").is_dir() or any(folder.glob("parts/*/*/*.parquet"))
    return has_results and not was_run_here


def has_plants(folder: Path) -> bool:
    """Whether the files are of the user's own plants. Damaged ones are refused later."""
    try:
        return "plants" in recorded(folder / FILES[0])["settings"]
    except InputError:
        return False


def archived_study(folder: Path, configured: Study, overridden: Collection[str]) -> Study:
    """The files' study, unless a stated setting contradicts it.

    A setting is stated if it is overridden, or differs from the thesis's.
    """
    for file in (folder / name for name in FILES if not is_intact(folder / name)):
        raise InputError(f"{file}: is damaged, or is no Parquet file; copy it again")
    solved, stored = (stored_study(folder / name) for name in FILES)
    for key, one, other in differences(solved, stored, "solutions"):
        cause = f"{key} is {one} in one and {other} in the other"
        raise InputError(f"{folder}: {' and '.join(FILES)} are of different studies: {cause}")
    if not agree(*(recorded(folder / name).get("plans", {}) for name in FILES)):
        raise InputError(f"{folder}: {FILES[1]} is of other plans than those in {FILES[0]}")
    stated = {key for key, _, _ in differences(configured, Study())} | set(overridden)
    for key, there, here in differences(stored, configured):
        if key in stated:
            raise InputError(
                f"{folder}: its result files were made with {key} = {there}, not {here}. "
                f"To draw them as they are, take back your change to {key}. To run the study "
                "with your settings, add the target `all` (which replaces them) "
                "or set another results_dir"
            )
    return stored


def differences(
    one: Study, other: Study, result: str = "replications"
) -> Iterator[tuple[str, Any, Any]]:
    """The keys that would change the numbers of that result file, with both values."""
    first, second = resolved_settings(one, result), resolved_settings(other, result)
    first, second = ({"plants": {}} | settings for settings in (first, second))
    same_levels = first.get("mix") == second.get("mix")
    for key in sorted(first.keys() & second.keys() - {"engine"}):
        if first[key] != second[key] and (key != "mixes" or same_levels):
            yield key, first[key], second[key]
