"""Python's values, frames and arrays as the content of a plant file."""

import math
import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ddflp_core.errors import InputError


def plain(value: Any, name: str) -> Any:
    """The value as mappings, lists and scalars. A frame becomes an inline table."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "to_frame") and getattr(getattr(value, "index", None), "nlevels", 1) > 1:
        value = value.to_frame()  # a sum by origin and destination
    if hasattr(value, "iter_rows") or hasattr(value, "itertuples"):
        return _table(value, name)
    if isinstance(value, Mapping):
        content = {str(key): plain(item, f"{name}.{key}") for key, item in value.items()}
        for key in content.keys() & {"file", "rows"}:  # a frame, with a reading's keys beside it
            if hasattr(value[key], "columns") or (key == "file" and isinstance(content[key], list)):
                table = content.pop(key)
                content = (table if isinstance(table, dict) else {"rows": table}) | content
        return content
    if isinstance(value, Sequence) or hasattr(value, "to_list"):  # or a series
        return [plain(item, f"{name}[{index}]") for index, item in enumerate(value)]
    raise InputError(
        f"{name}: must be text, a number, a list, a dict or a table, not {value!r:.60}"
    )


def records(value: Any, name: str) -> Any:
    """As `plain`, but a frame becomes a mapping for each row, without its missing values."""
    if not hasattr(value, "columns"):
        return plain(value, name)
    rows = value.to_dicts() if hasattr(value, "to_dicts") else value.to_dict("records")
    return [
        {key: item for key, item in row.items() if not _is_missing(item)}
        for row in plain(rows, name)
    ]


def _table(frame: Any, name: str) -> dict[str, Any] | list[list[Any]]:
    """A polars or pandas frame, with the keys of a reading that keep its labels from being data.

    An index that is no row number is the first column. A frame without labels is a bare square.
    """
    heading, keys = list(frame.columns), dict[str, Any](heading_rows=1)
    if hasattr(frame, "iter_rows"):
        rows = list(frame.iter_rows())
        is_bare = heading == [f"column_{k}" for k in range(len(rows))]
    else:
        frame, index = frame.astype(object).where(frame.notna(), None), frame.index
        rows, is_named = list(frame.itertuples(index=False, name=None)), any(index.names)
        is_chart = set(map(str, index)) == set(map(str, heading))
        is_bare = heading == list(range(len(heading))) == list(index) and not is_named
        has_labels = is_named or is_chart or index.dtype.kind not in "iu"
        # Numbers above and beside it are labels too, though a sparse chart lacks some on each side.
        has_labels |= frame.columns.dtype.kind in "iu" and list(index) != list(range(len(index)))
        if has_labels and not is_bare:
            labels = (each if index.nlevels > 1 else (each,) for each in index)
            rows = [(*label, *row) for label, row in zip(labels, rows, strict=True)]
            heading = [*index.names, *heading]
            keys |= {"form": "chart"} if is_chart and not (is_named or frame.columns.name) else {}
    cells = [[_cell(value, name) for value in row] for row in (heading, *rows)]
    return cells[1:] if is_bare else keys | {"rows": cells}


def _cell(value: Any, name: str) -> Any:
    """A list, such as a route, is written in one cell. A date is its text."""
    if isinstance(value, list | tuple | np.ndarray):
        return "; ".join(map(str, plain(value, name)))
    value = value.item() if isinstance(value, np.generic) else value
    if _is_missing(value):
        return None
    return value if isinstance(value, int | float) and math.isfinite(value) else str(value)


def _is_missing(value: Any) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))
