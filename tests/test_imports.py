"""The package's layers. Late imports and those under TYPE_CHECKING count like any other."""

import ast
from graphlib import TopologicalSorter

import pytest

from ddflp_core.sources import PACKAGE

# The public `Plan.to_dict` imports the writer when it is called.
TO_DICT = {"ddflp_core.files.plan_file", "ddflp_core.files.plan_file.plan_text"}


def module_name(path):
    return ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)


def imports_of(path):
    """Returns every name that the file imports, as a module and as a member of one."""
    names = set()
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            names |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
    return names


def import_graph(folder):
    graph = {module_name(path): imports_of(path) for path in (PACKAGE / folder).rglob("*.py")}
    assert graph, f"{folder} has no modules"
    return graph


@pytest.mark.parametrize("folder", ["model", "allocation", "search"])
def test_there_is_no_import_circle(folder):
    TopologicalSorter(import_graph(folder)).prepare()  # raises CycleError, which names the circle


@pytest.mark.parametrize(
    ("folder", "above"),
    [
        ("model", ["allocation", "search", "simulation", "files", "report", "study"]),
        ("allocation", ["search", "simulation", "files", "report", "study"]),
        ("search", ["simulation", "files", "report", "study"]),
        ("files", ["report", "study"]),
    ],
)
def test_a_layer_imports_nothing_from_those_above_it(folder, above):
    forbidden = tuple(f"ddflp_core.{name}." for name in above)
    for module, names in import_graph(folder).items():
        names -= TO_DICT if module == "ddflp_core.model.plan" else set()
        assert not [name for name in names if name.startswith(forbidden)], module
