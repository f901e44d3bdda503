"""The first import of the workflow in a study folder that an earlier ddflp wrote."""

import sys
from typing import Any


def __getattr__(name: str) -> Any:
    if name != "refresh_kernels":
        raise AttributeError(name)
    sys.exit(
        "Error: this folder's workflow is of an earlier ddflp. Run `ddflp init --update .`, "
        "which keeps the configuration and the results"
    )
