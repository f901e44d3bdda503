"""Picks the build of a kernel that this processor can run. All builds give the same plans."""

import importlib
import os
from types import ModuleType

from ddflp_core._build import HAS_AVX2


def instruction_set() -> str:
    return "avx2" if HAS_AVX2 and os.environ.get("DDFLP_PORTABLE") != "1" else "portable"


def load_kernel(name: str) -> ModuleType:
    return importlib.import_module(f"ddflp_core.search.{name}_{instruction_set()}")
