"""Opens a DXF file, and says what its layers and blocks hold."""

import logging
import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import ezdxf
from ezdxf import recover
from ezdxf.lldxf.encoding import decode_dxf_unicode

from ddflp_core.errors import InputError, suggest
from ddflp_core.parsing.text import read_bytes

LARGEST_DRAWING = 64 * 2**20
MOST_ENTITIES = 500_000  # on the chosen layers, once blocks are resolved
DEEPEST_BLOCK = 32
SMALLER_DRAWING = "save only the layers of the hall, the machines, the obstacles and the aisles"
INHERITED = "0"  # in a block, what is on this layer takes the layer of the block's reference
LOOKED_AT = 4096  # bytes at the end of a file, for its end mark


def layer_of(entity: Any, outer: str) -> str:
    """Returns the entity's layer, given that of the block reference that it is in."""
    layer = decode_dxf_unicode(entity.dxf.layer) if entity.dxf.is_supported("layer") else INHERITED
    return outer if layer == INHERITED else layer


class CadDrawing:
    """The model space of a DXF file.

    Attributes:
        metres: The length of its unit, or None if it states none.
        repairs: How many faults of its structure were mended to read it.
        layers: How many entities each layer has, with blocks resolved.
    """

    def __init__(self, path: Path) -> None:
        self.path, content = path, read_bytes(path, LARGEST_DRAWING, SMALLER_DRAWING)
        self.document, self.repairs = _load(path, content)
        # ezdxf takes a file without a header to be in metres.
        code = self.document.units if b"$INSUNITS" in content else 0
        factors = ezdxf.units.METER_FACTOR
        factor = factors[code] if 0 <= code < len(factors) else None
        self.metres = float(f"{1 / factor:.8g}") if factor else None
        self._blocks: dict[str, Counter[str]] = {}
        self.layers = self._count(self.document.modelspace(), depth=0)

    def _count(self, entities: Iterable[Any], depth: int) -> Counter[str]:
        counts: Counter[str] = Counter()
        for entity in entities:
            layer = layer_of(entity, INHERITED)
            if entity.dxftype() == "INSERT":
                counts[layer] += entity.mcount
                for inner, count in self.layers_in(entity, depth).items():
                    counts[layer if inner == INHERITED else inner] += count * entity.mcount
            else:
                counts[layer] += 1
        return counts

    def layers_in(self, reference: Any, depth: int = 0) -> Counter[str]:
        """Returns how many entities the referenced block has on each layer."""
        name = reference.dxf.name
        if depth > DEEPEST_BLOCK:
            cause = f"contains itself, or blocks are nested over {DEEPEST_BLOCK} deep"
            raise InputError(f"{self.path}: the block {name!r} {cause}")
        if name not in self._blocks:
            self._blocks[name] = self._count(reference.block() or (), depth + 1)
        return self._blocks[name]

    def find_layers(self, names: Iterable[str]) -> set[str]:
        """Returns the layers of these names, in any case. Refuses one that is not there."""
        known = [
            *self.layers,
            *(decode_dxf_unicode(each.dxf.name) for each in self.document.layers),
        ]
        found = set()
        for name in names:
            if not (same := {each for each in known if each.casefold() == name.casefold()}):
                raise InputError(
                    f"{self.path}: has no layer {name!r}; {suggest(name, sorted(self.layers))}"
                )
            found |= same
        if (count := sum(self.layers[layer] for layer in found)) > MOST_ENTITIES:
            raise InputError(
                f"{self.path}: too large: {count:,} entities on {', '.join(sorted(found))}; the "
                f"limit is {MOST_ENTITIES:,}. To get below it, draw plain outlines"
            )
        return found

    def is_shown(self, layer: str) -> bool:
        """Returns whether a layer is neither switched off nor frozen."""
        if not self.document.layers.has_entry(layer):
            return True
        entry = self.document.layers.get(layer)
        return bool(entry.is_on() and not entry.is_frozen())


def _load(path: Path, content: bytes) -> tuple[Any, int]:
    """Returns the document, and how many faults were mended. One that is cut short is refused."""
    if re.match(rb"AC\d[\d.]", content):
        raise InputError(f"{path}: is a DWG file; in your CAD program, save it as DXF")
    if b"SECTION" not in content[: 16 * LOOKED_AT]:
        raise InputError(f"{path}: is not a DXF file")
    if b"EOF" not in content[-LOOKED_AT:]:
        raise InputError(f"{path}: is damaged: it is cut short before its end mark; save it again")
    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
    # For a damaged file ezdxf raises nearly any exception, and not only its own.
    try:
        return ezdxf.readfile(path), 0
    except Exception as error:
        cause = str(error).strip() or "its structure is broken"
    try:
        document, auditor = recover.readfile(path)
    except Exception:
        raise InputError(f"{path}: is damaged, so save it again: {cause[:200]}") from None
    return document, max(1, len(auditor.errors) + len(auditor.fixes))
