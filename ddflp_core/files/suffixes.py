"""What an output's name promises: a file that is named as a workbook must be one."""

from pathlib import Path

from ddflp_core.errors import InputError

WORKBOOK = ".xlsx"
OTHER_WORKBOOKS = ".xls", ".xlsm", ".xlsb", ".ods"  # formats that ddflp does not write


def names_workbook(path: Path) -> bool:
    """Return whether a table of this name is written as a workbook, and not as CSV."""
    return path.suffix.lower() == WORKBOOK


def check_table_name(path: Path) -> None:
    """Refuse the name of a workbook in a format that is not written."""
    if path.suffix.lower() in OTHER_WORKBOOKS:
        raise InputError(f"{path}: ddflp writes no {path.suffix} files; name it .xlsx or .csv")


def refuse_workbook_name(path: Path) -> None:
    """Refuse any workbook's name, for an output that is not a table."""
    if names_workbook(path) or path.suffix.lower() in OTHER_WORKBOOKS:
        raise InputError(
            f"{path}: this output is not a workbook, so it needs another suffix; "
            "only the tables of `export` and `compare` can be named .xlsx"
        )
