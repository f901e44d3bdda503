"""Between a study and its keys, where a list makes a factor."""

import json
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from pydantic_core import PydanticCustomError

from ddflp_core.errors import InputError
from ddflp_core.parsing.schema import key_text, validate
from ddflp_core.parsing.yaml_file import Key
from ddflp_core.study.config.factors import FURTHER_FACTORS, PERIOD_LENGTH, SIMULATED, Factor, Level
from ddflp_core.study.config.sections import distinct
from ddflp_core.study.config.study import Study

Place = Callable[[Key], str]
SIDE_KEYS = {"results_dir", "problems_per_job", "replications_per_job", "progress"}
SIDE_KEYS |= {"figure_titles", "figure_formats", "table_formats"}
GENERATOR_KEYS = {*SIMULATED, "extra_period_lengths", "mixes", "plant", "duplicate_shapes"}
TARGET_KEYS = {"tradeoff", "benchmark", "tuning"}


def checked_study(content: Mapping[str, Any], place: Place) -> Study:
    listed = {f: given for f in FURTHER_FACTORS if isinstance(given := _get(content, f), list)}
    for factor, given in listed.items():
        _check(partial(distinct, given), factor.path, place)
        content = _put(content, factor.path, given[0])
    study = validate(Study, content, place)
    levels = {f: _levels(content, f, given, place) for f, given in listed.items() if len(given) > 1}
    for factor in levels:
        if not factor.affects("simulation", *study.methods):
            cause = "its levels would change nothing; add auto to `methods`"
            raise InputError(f"{place(factor.path)}: {factor.key}: {cause}")
    study = study.varying(levels)
    _check(study.check_total, (), place)
    return study


def _levels(
    content: Mapping[str, Any], factor: Factor, given: list[Any], place: Place
) -> list[Level]:
    """Each is checked as the single value of its key would be."""
    studies = (validate(Study, _put(content, factor.path, level), place) for level in given)
    levels = [study.reference(factor) for study in studies]
    _check(partial(distinct, levels), factor.path, place)
    return levels


def _check(check: Callable[[], object], under: Key, place: Place) -> None:
    try:
        check()
    except PydanticCustomError as error:
        key = under + (error.context or {})["key"]
        raise InputError(f"{place(key)}: {key_text(key)}: {error.message()}") from None


def _get(content: Any, factor: Factor) -> Any:
    for name in factor.path:
        content = content.get(name) if isinstance(content, Mapping) else None
    return content


def _put(content: Mapping[str, Any], path: tuple[str, ...], value: Any) -> dict[str, Any]:
    inner = _put(content[path[0]], path[1:], value) if len(path) > 1 else value
    return {**content, path[0]: inner}


def keys_of(study: Study) -> dict[str, Any]:
    """In strict JSON. `checked_study` makes the same study of them."""
    content = dict(json.loads(study.model_dump_json()))
    for factor, levels in study.levels.items():
        content = _put(content, factor.path, levels)
    return content


def resolved_settings(study: Study, result: str) -> dict[str, Any]:
    """The keys that a result file depends on, so that no other key makes it out of date."""
    settings = keys_of(study)
    methods = study.benchmark_methods if result == "benchmark" else study.methods
    for key, used in ("custom_methods", methods), ("custom_routings", study.routings):
        settings[key] = {name: keys for name, keys in settings[key].items() if name in used}
    if result in {"benchmark", "tuning"}:
        settings["benchmark"]["methods"] = study.benchmark_methods
        own = ["custom_methods"] if result == "benchmark" and settings["custom_methods"] else []
        return {key: settings[key] for key in ("seed", "search_effort", result, *own)}
    stages: list[str] = list(study.methods)
    unused = SIDE_KEYS | (TARGET_KEYS - {result})
    if not result.startswith("solutions"):
        stages.append("simulation")
    else:
        unused |= {"replications", "engine", "custom_routings"}
    unused |= {key for key in ("custom_methods", "custom_routings", "plants") if not settings[key]}
    if not PERIOD_LENGTH.affects(*stages):
        unused |= {"period_length", "extra_period_lengths"}
    seen = {factor.path[0] for factor in FURTHER_FACTORS if factor.affects(*stages)}
    unused |= {factor.path[0] for factor in FURTHER_FACTORS} - seen
    unused |= GENERATOR_KEYS if study.plants else set()
    settings["mixes"] = {name: settings["mixes"][name] for name in study.mix}
    settings = {key: value for key, value in settings.items() if key not in unused}
    return dict(json.loads(json.dumps(settings, sort_keys=True)))
