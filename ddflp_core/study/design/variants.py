"""The study behind each result file. Some targets are the configured study with one more factor."""

from typing import get_args

from ddflp_core.choices import Routing
from ddflp_core.errors import InputError
from ddflp_core.study.config.factors import ROUTING, WIP_FACTOR
from ddflp_core.study.config.study import Study

GENERATED_ONLY = "tradeoff", "dilemma"


def study_behind(result: str, study: Study) -> Study:
    if result == "routing_gap":
        alone = study.model_copy(update={"methods": [study.lead_method]})
        return alone.varying({ROUTING: ["arrival", "layout"]})
    if study.plants and result in GENERATED_ONLY:
        raise InputError(
            f"{result}: needs the generator's duplication levels, so takes no `plants`"
        )
    if result == "tradeoff":
        both = study.model_copy(update={"methods": ["dsalab", "auto"]})
        return both.at({ROUTING: "layout"}).varying({WIP_FACTOR: study.tradeoff.wip_factor})
    if result == "dilemma":
        both = study.model_copy(update={"methods": ["dsalab", "auto"]})
        return both.at({}).varying({ROUTING: get_args(Routing)})
    return study
