"""What a heading says that its column is. The words themselves are in vocabulary.toml."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

from ddflp_core.tables.cells import Cell, text_of

VOCABULARY = tomllib.loads(Path(__file__).with_name("vocabulary.toml").read_text(encoding="utf-8"))
# A department's rules in a hall. In any other table these words are only names.
RULES = "clearance", "access", "zone", "not_in", "encloses"
FIELDS = [field for field in VOCABULARY["plain"] if field not in RULES]
PLAIN, LOOSE = 2, 1  # how well a heading names a field
OTHER_MEASURE = {
    "volume": re.compile(r"[€$£¥]|[(\[](eur|usd|gbp|chf)[)\]]", re.I),
    "capacity": re.compile(r"[(\[](kg|t|kw|l|m3|pcs|pieces|units|pallets)\b", re.I),
}
ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth"


def fold(text: str) -> str:
    """The text without case and accents."""
    parted = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    return "".join(letter for letter in parted if not unicodedata.combining(letter))


@lru_cache(2**12)
def words(heading: Cell) -> str:
    """The heading as plain words, without a unit in brackets."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text_of(heading))
    return " ".join(re.sub(r"[(\[].*|[_.:#/\\*-]", " ", fold(text)).split())


@cache
def pattern(name: str, section: str = "texts") -> re.Pattern[str]:
    """An entry of the vocabulary. One that it lacks matches nothing."""
    text = VOCABULARY[section].get(name, "(?!)")
    while match := re.search(r"<(\w+)>", text):
        text = text.replace(match[0], VOCABULARY["words"][match[1]])
    return re.compile(fold(text.replace("\n", "")))


def says(cell: Cell, name: str) -> bool:
    """Whether the whole cell matches that text of the vocabulary."""
    return isinstance(cell, str) and bool(pattern(name).fullmatch(fold(cell)))


@lru_cache(2**14)
def rank(heading: Cell, field: str) -> int:
    """PLAIN or LOOSE where the heading names the field, and otherwise 0."""
    text = words(heading)
    if field in OTHER_MEASURE and OTHER_MEASURE[field].search(text_of(heading)):
        return 0
    if pattern(field, "plain").fullmatch(text):
        return PLAIN
    has_both_ends = all(pattern(end, "loose").fullmatch(text) for end in ("from", "to"))
    if field in ("from", "to") and (has_both_ends or says(text, "no_end")):
        return 0
    return LOOSE if pattern(field, "loose").fullmatch(text) else 0


@lru_cache(2**12)
def is_known(heading: Cell) -> bool:
    """Whether the heading names some field, and is unlikely to be a name such as X or Source 1."""
    fields = (field for field in FIELDS if field not in ("x", "y", "width", "depth", "rotation"))
    return any(
        rank(heading, f) >= (PLAIN if f in ("from", "to", "route") else LOOSE) for f in fields
    )


def is_attribute(heading: Cell) -> bool:
    """Whether it heads a fact about its row, such as a price."""
    marked = "%" in text_of(heading) or OTHER_MEASURE["volume"].search(text_of(heading))
    return bool(marked) or says(words(heading), "attribute")


def is_no_volume(heading: Cell) -> bool:
    """Whether the heading says that its column is something else than a volume."""
    return not rank(heading, "volume") and (is_attribute(heading) or is_known(heading))


def numbered(heading: Cell) -> tuple[str, int] | None:
    """("step", 2) for Step 2, 2nd step or Second step."""
    text = f" {words(heading)} "
    for number, word in enumerate(ORDINALS.split(), 1):
        text = text.replace(f" {word} ", f" {number} ")
    match = re.fullmatch(r"(\D*)(\d{1,6})(?:st|nd|rd|th)?(\D*)", text)
    return (" ".join(f"{match[1]} {match[3]}".split()), int(match[2])) if match else None


def time_unit(heading: str) -> str | None:
    """h, m or s, where the heading gives one."""
    return next((w[0] for w in re.findall("[a-z]+", heading.lower()) if says(w, "time_unit")), None)
