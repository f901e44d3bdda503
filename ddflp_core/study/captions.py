"""What a table or a figure leaves out, and where it compares things that are not alike."""

import math
from collections.abc import Iterator

from ddflp_core.study import catalogue
from ddflp_core.study.config.factors import FURTHER_FACTORS, level_text
from ddflp_core.study.config.study import Study

OVERLOADED = 400, 4583.33
THESIS_LOADS = {(200, 4583.33): "200x2", OVERLOADED: "400x2", (400, 6875): "400x3"}
FOUR_PANELS = "total_cost", "wip", "wip_vs_cost"
BOTH_METHODS = "method_comparison", "tradeoff", "dilemma"
LOOSER = (
    "auto has a looser capacity rule than DSALAB: it may use all the time of a duplicate's "
    "machines, and DSALAB only an equal share of the department's peak workload."
)
OVER_BOTH = "Averaged over the relocation costs and mixes."
PUBLISHED = "Only settings that the thesis ran with the same method and rules are compared."
ALWAYS = {
    **dict.fromkeys(catalogue.BY_FACTOR, OVER_BOTH),
    "headlines": f"{PUBLISHED} Simulated findings omit 400x2, unless they name it. "
    "Those on WIP are of finite r.",
    "published_comparison": PUBLISHED,
    "published_errors": PUBLISHED,
    "method_comparison": "Averaged over the mixes and the finite relocation costs.",
}


def method_name(method: str) -> str:
    return "DSALAB" if method == "dsalab" else method


def heading(kind: str, name: str, study: Study) -> str:
    """Return the title of a table or a figure in this study."""
    item, others = catalogue.item(kind, name), set(study.methods) - {study.lead_method}
    if name == "method_comparison":
        after = method_name(min(others)) if len(others) == 1 else "each other method"
        return item.title.format(before=method_name(study.lead_method), after=after)
    if study.plants and item.needs in catalogue.GROUPS:
        return catalogue.BY_PLANT[kind].get(name) or item.title.replace(
            "duplication level", "plant"
        )
    return item.title


def load_name(demand: int, period_length: float) -> str:
    unnamed = f"Demand {demand},\nperiod {level_text(period_length)}"
    return THESIS_LOADS.get((demand, period_length), unnamed)


def thesis_loads(study: Study) -> list[tuple[int, float]]:
    """Return the load cases of Figures 5.5 to 5.7: all but 400x2, unless it is the only one."""
    return [load for load in study.load_cases if load != OVERLOADED] or study.load_cases


def table_caption(name: str, study: Study) -> str:
    return f"{heading('tables', name, study)}. {caveats('tables', name, study)}".strip()


def caveats(kind: str, name: str, study: Study) -> str:
    """Return the sentences that hold for this table or figure in this study."""
    item = catalogue.item(kind, name)
    is_weakened = name == "method_comparison" and study.search_effort != 1
    effort = f" Our methods had search_effort = {study.search_effort:g}." if is_weakened else ""
    if study.plants:
        held = ", ".join(_held_levels(name, study)) if item.needs in catalogue.GROUPS else ""
        varied = ", unless a row varies it" if name == "factor_effects" else ""
        return ((f"At {held}{varied}." if held else "") + effort).strip()
    sentences = [ALWAYS.get(name, ""), *_left_out(name, study), *_shown(name, item, study)]
    return " ".join(sentences).strip() + effort


def _left_out(name: str, study: Study) -> Iterator[str]:
    if thesis_loads(study) != study.load_cases:
        if name in FOUR_PANELS:
            yield "Omits the overloaded 400x2, as the thesis does."
        if name in ("factor_effects", "anova"):
            yield "Includes the overloaded 400x2, which Figures 5.5 to 5.7 omit."
    lengths = [length for _, length in study.load_cases]
    unpaired = [load_name(*load) for load in study.load_cases if lengths.count(load[1]) == 1]
    if name == "factor_effects" and 0 < len(unpaired) < len(lengths):
        names = " and ".join(unpaired).replace("\n", " ")
        yield f"Demands are compared at equal period lengths, which omits {names}."
    has_both = len({math.isinf(rate) for rate in study.relocation_cost}) > 1
    if has_both and name.startswith(("tradeoff", "dilemma", "machine_relocations")):
        yield "Omits r = ∞."


def _shown(name: str, item: catalogue.Item, study: Study) -> Iterator[str]:
    has_both = name != "method_comparison" or {"dsalab", "auto"} <= set(study.methods)
    if name in BOTH_METHODS and has_both and study.auto.capacity != "peak":
        yield LOOSER
    if item.needs not in catalogue.GROUPS or name == "duplication_grids":
        return
    if study.methods != ["dsalab"] and name not in ("method_comparison", *catalogue.BY_FACTOR):
        yield f"Of {method_name(study.lead_method)}'s plans."
    unseen = [f.key for f in study.levels if not f.affects(study.lead_method, "simulation")]
    if unseen and name == "factor_effects":
        yield f"The effects of {' and '.join(unseen)} are on auto's plans."
    if unseen and name == "anova":
        yield f"Omits {' and '.join(unseen)}."
    if held := ", ".join(_held_levels(name, study)):
        yield f"At {held}, unless a row varies it." if name == "factor_effects" else f"At {held}."
    for factor in study.levels:
        is_shown = name in ("factor_effects", f"factor_{factor.column}")
        if factor.needs and is_shown and (level := study.needed_level(factor)):
            yield f"{factor.key} is judged at {factor.needs[0]} = {level}."


def _held_levels(name: str, study: Study) -> Iterator[str]:
    """Yield the further factors' levels that are not the thesis's, or are one of several."""
    needed = [f.needs[0] for f in study.levels if f.needs and name == f"factor_{f.column}"]
    for factor in FURTHER_FACTORS:
        level, is_varied = study.reference(factor), factor in study.levels
        is_shown = is_varied and (
            name in ("anova", f"factor_{factor.column}") or factor.column in needed
        )
        if not is_shown and (is_varied or level != Study().reference(factor)):
            yield f"{factor.key} = {level_text(level)}"
