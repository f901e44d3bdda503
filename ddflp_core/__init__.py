"""Where a factory's machines should stand as demand shifts. See docs/python.md.

The names in `__all__` are the public interface. Modules below this one are internal.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ddflp_core.api import (
        compare,
        evaluate,
        make_plant,
        read,
        read_plan,
        simulate,
        solve,
        write_plan,
        write_report,
    )
    from ddflp_core.errors import InputError, InputWarning
    from ddflp_core.model.plan import Plan
    from ddflp_core.model.plant import Plant
    from ddflp_core.report.listings import flow_table, layout_table, move_table
    from ddflp_core.report.plots import plot_costs, plot_layout, plot_wip

__all__ = [
    "InputError",
    "InputWarning",
    "Plan",
    "Plant",
    "compare",
    "evaluate",
    "flow_table",
    "layout_table",
    "make_plant",
    "move_table",
    "plot_costs",
    "plot_layout",
    "plot_wip",
    "read",
    "read_plan",
    "simulate",
    "solve",
    "write_plan",
    "write_report",
]
# The module of each public name that is not in api.py.
_MODULES = {
    "InputError": "errors",
    "InputWarning": "errors",
    "Plan": "model.plan",
    "Plant": "model.plant",
    **dict.fromkeys(["flow_table", "layout_table", "move_table"], "report.listings"),
    **dict.fromkeys(["plot_costs", "plot_layout", "plot_wip"], "report.plots"),
}


def __getattr__(name: str) -> Any:
    """Import a public name on first use, so that a workflow job pays only for what it needs."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = _MODULES.get(name, "api")
    return getattr(importlib.import_module(f"{__name__}.{module}"), name)


def __dir__() -> list[str]:
    return __all__
