"""JSON as the rows that a spreadsheet would show for it."""

import json
import re
from pathlib import Path
from typing import Any

from ddflp_core.errors import InputError
from ddflp_core.tables.grid import Sheet, check_cells, to_rows

# A CSV file may begin with a bracket too, as in [m];A;B.
START = re.compile(r'\s*(\[\s*[\[{]|\{\s*"[^"\n]*"\s*:)')


def is_json(text: str, path: Path) -> bool:
    if path.suffix.lower() == ".json":
        return bool(re.search(r"^[ \t]*[\[{]", text, re.M))  # even below a comment, to refuse that
    return bool(START.match(text))


def read_json(text: str, path: Path) -> list[Sheet]:
    """The file's table or, if its keys hold whole tables, a sheet for each of those."""
    content = _parse(text, path)
    tables = {None: content}
    if isinstance(content, dict) and any(map(_is_nested, content.values())):
        tables = {
            name: _named(value, content) for name, value in content.items() if _is_nested(value)
        }
    return [Sheet(path, name, to_rows(_lines(table, path), path)) for name, table in tables.items()]


def _parse(text: str, path: Path) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        mapping: dict[str, Any] = {}
        for name, value in pairs:
            if name in mapping:
                raise InputError(f"{path}: the key {name!r} is given twice in one object")
            mapping[name] = value
        return mapping

    try:
        return json.loads(text, object_pairs_hook=unique, parse_int=float, parse_constant=str)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not valid JSON: {error.msg}") from None
    except RecursionError:
        raise InputError(f"{path}: not a table: its JSON is nested too deeply") from None


def _is_nested(value: Any) -> bool:
    """Whether the value holds nothing but rows."""
    items = list(value.values()) if isinstance(value, dict) else value
    if not isinstance(items, list) or not items:
        return False
    return all(isinstance(item, dict | list) for item in items)


def _named(table: Any, siblings: dict[str, Any]) -> Any:
    """The table, under the names that a key beside it lists for its columns, if one does."""
    for names in siblings.values():
        is_list = isinstance(names, list) and all(isinstance(name, str) for name in names)
        if is_list and all(isinstance(row, list) and len(row) == len(names) for row in table):
            is_square = len(table) == len(names) and not any(isinstance(v, str) for v in table[0])
            rows = ([name, *row] for name, row in zip(names, table, strict=False))
            return [[None, *names], *rows] if is_square else [names, *table]
    return table


def _lines(table: Any, path: Path) -> list[list[Any]]:
    items = list(table.values()) if isinstance(table, dict) else table
    if items and all(isinstance(item, dict) for item in items):
        lines = _records(items, path)
        if isinstance(table, dict):
            is_by_column = lines[0] == [str(k) for k in range(len(lines[0]))] != list(table)
            lines = [[name, *line] for name, line in zip([None, *table], lines, strict=True)]
            return [list(row[1:]) for row in zip(*lines, strict=True)] if is_by_column else lines
        return lines
    lines = [item if isinstance(item, list) else [item] for item in items]
    if any(isinstance(value, dict | list) for line in lines for value in line):
        raise InputError(
            f"{path}: not a table; expected a list of records, a list of lists, "
            "or a mapping of mappings"
        )
    if isinstance(table, list):
        return lines
    named = [[name, *line] for name, line in zip(table, lines, strict=True)]
    return [list(row) for row in zip(*named, strict=True)] if _are_columns(lines) else named


def _are_columns(lines: list[list[Any]]) -> bool:
    """Whether lists of one length differ in type, as a column of names and one of numbers do."""
    types = {type(line[0]) for line in lines if line}
    return len({len(line) for line in lines}) == 1 and types == {str, float}


def _records(records: list[dict[str, Any]], path: Path) -> list[list[Any]]:
    """A heading of the records' keys, and a row for each."""
    flat = [_flattened(record) for record in records]
    heading = list({name: None for record in flat for name in record})
    check_cells(path, len(heading) * len(flat))
    return [heading, *([record.get(name) for name in heading] for record in flat)]


def _flattened(record: dict[str, Any]) -> dict[str, Any]:
    """The record with a key for each item of a list, as route 1 and route 2."""
    flat = {}
    for name, value in record.items():
        if isinstance(value, list):
            value = dict(enumerate(value, 1))
        if isinstance(value, dict):
            flat.update({f"{name} {part}": item for part, item in value.items()})
        else:
            flat[name] = value
    return flat
