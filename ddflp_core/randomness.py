"""Random streams named by the values that identify the work, never by its position."""

import hashlib

import numpy as np


def derive_seed(seed: int, *labels: str | float) -> int:
    """Return a 63-bit seed for the labels. Numbers count by value, so 15 and 15.0 are alike."""
    words = [label if isinstance(label, str) else repr(float(label)) for label in labels]
    digest = hashlib.sha256("\0".join([str(seed), *words]).encode()).digest()
    return int.from_bytes(digest[:8], "little") >> 1


def stream(seed: int, *labels: str | float) -> np.random.Generator:
    """Return the generator that this seed and these labels name."""
    return np.random.Generator(np.random.PCG64(derive_seed(seed, *labels)))
