"""Building blocks for checked documents, and their errors as one line each."""

import math
import re
from collections.abc import Callable
from typing import Annotated, Any, ClassVar, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator
from pydantic_core import PydanticCustomError

from ddflp_core.choices import Dispatch
from ddflp_core.errors import InputError, suggest
from ddflp_core.model.limits import LARGEST_NUMBER, check_limit
from ddflp_core.parsing.yaml_file import Key

INFINITE = {"inf", ".inf", "+inf", "+.inf", "infinity", "∞"}
Model = TypeVar("Model", bound=BaseModel)


def refuse(cause: str, *key: str | int) -> PydanticCustomError:
    """An error for a validator to raise, at a key below the value being checked."""
    return PydanticCustomError("refused", "{cause}", {"cause": cause, "key": key})


def number(
    least: float = 0,
    most: float = LARGEST_NUMBER,
    *,
    above: bool = False,
    whole: bool = False,
    infinite: bool = False,
) -> Callable[[Any], float]:
    """A function that reads such a number from a number or from text, or raises ValueError."""
    kind = "a whole number" if whole else "a number"
    allowed = f"{kind} above {least:g}" if above else f"{kind} of at least {least:g}"
    top = f" and at most {most:,.0f}" if most < LARGEST_NUMBER else f" and at most {most:g}"

    def parse(given: Any) -> float:
        text = str(given).strip().lower()
        try:
            value = math.inf if text in INFINITE else float(text)
        except ValueError:
            value = math.nan
        if infinite and value == math.inf:
            return value
        if least <= value <= most and not (above and value == least):
            if not whole:
                return value + 0.0  # -0 and 0 are one value
            if value.is_integer():
                return int(text) if text.isdecimal() else int(value)
        wanted = allowed + top if most < LARGEST_NUMBER or value > most else allowed
        shown = "nothing" if given is None else repr(given)[:40]
        if re.search(r"\d[, ]\d", text) and not isinstance(given, list):
            shown += "; write a decimal point and no separators"
        raise ValueError(f"must be {wanted}{', or inf' if infinite else ''}, not {shown}")

    return parse


def limited(what: str) -> BeforeValidator:
    """Reads a count that has a size limit, whose refusal says how to get below it."""

    def parse(given: Any) -> float:
        check_limit(what, count := number(1, whole=True)(given))
        return count

    return BeforeValidator(parse)


def _name(given: Any) -> str:
    if isinstance(given, dict | list) or given is None or not str(given).strip():
        raise ValueError("must be a name")
    return " ".join(str(given).split())


def _listed(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else [] if given is None else [given]


LARGEST_SEED = 2**64
Amount = Annotated[float, BeforeValidator(number())]
Positive = Annotated[float, BeforeValidator(number(above=True))]
Rate = Annotated[float, BeforeValidator(number(infinite=True))]
Count = Annotated[int, BeforeValidator(number(1, whole=True))]
Index = Annotated[int, BeforeValidator(number(whole=True))]
Seed = Annotated[int, BeforeValidator(number(0, LARGEST_SEED, whole=True))]
Slack = Annotated[float, BeforeValidator(number(1))]
Variability = Annotated[float, BeforeValidator(number(0, 10))]
Name = Annotated[str, BeforeValidator(_name)]
OneOrMany = BeforeValidator(_listed)


class Section(BaseModel):
    """Refuses keys that it does not know. Bare text stands for the key named by `shorthand`."""

    shorthand: ClassVar[str] = ""
    model_config = ConfigDict(frozen=True, defer_build=True, ser_json_inf_nan="strings")

    @classmethod
    def in_full(cls, given: Any) -> Any:
        """The keys that a short form stands for."""
        return {cls.shorthand: given} if cls.shorthand and isinstance(given, str) else given

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        given = cls.in_full(given)
        keys = [field.alias or name for name, field in cls.model_fields.items()]
        if not isinstance(given, dict | cls):
            raise refuse("must hold `key: value` pairs, from: " + ", ".join(keys))
        for key in given if isinstance(given, dict) else ():
            section, dot, inner = str(key).partition(".")
            if dot and section in keys:
                raise refuse(f"a dot does not nest keys; write {section}: {{{inner}: …}}", str(key))
            if key not in keys:
                raise refuse(f"unknown key; {suggest(str(key), keys)}", str(key))
        return given


class Fleet(Section):
    count: Annotated[int, limited("transporters")] = 1
    speed: Positive | None = None
    dispatch: Dispatch = "fcfs"


def key_text(key: Key) -> str:
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in key).lstrip(".")


def validate(
    model: type[Model], content: Any, place: Callable[[Key], str], under: Key = ()
) -> Model:
    try:
        return model.model_validate(content)
    except ValidationError as errors:
        error = errors.errors()[0]
    key = (
        *(part for part in error["loc"] if part != "[key]"),
        *error.get("ctx", {}).get("key", ()),
    )
    cause = error["msg"].removeprefix("Value error, ").replace("Input should be", "must be")
    if error["type"] == "missing":
        cause = "this key is missing"
    elif error["type"] not in {"refused", "value_error"}:
        cause = cause.replace("valid dictionary", "mapping") + f", not {str(error['input'])[:40]!r}"
    parts = place(key), key_text(under + key), cause
    raise InputError(": ".join(filter(None, parts)))
