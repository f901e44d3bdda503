"""What the callers of the compiled kernels share: loading, padding and seeding."""

import importlib
import os
from types import ModuleType

import numpy as np

from ddflp_core._build import HAS_AVX2

LANES = 8  # the kernels work on this many floats at once, whatever the processor
SEED_BOUND = 2**62  # leaves room to add a counter to a seed


def instruction_set() -> str:
    """Returns the name of the kernels' build for this processor. All give the same plans."""
    return "avx2" if HAS_AVX2 and os.environ.get("DDFLP_PORTABLE") != "1" else "portable"


def load_kernel(name: str) -> ModuleType:
    """Imports the build of a kernel, such as "auto._anneal", that this processor can run."""
    return importlib.import_module(f"ddflp_core.search.{name}_{instruction_set()}")


def padded(count: int) -> int:
    """Returns the count, rounded up to a multiple of LANES."""
    return (count + LANES - 1) // LANES * LANES


def kernel_seed(rng: np.random.Generator) -> int:
    """Draws a seed for a kernel's generator."""
    return int(rng.integers(SEED_BOUND))
