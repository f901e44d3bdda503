"""Builds the Cython kernels, and packs the workflow into the wheel for `ddflp init`."""

import os
import platform
import runpy
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_py import build_py
from setuptools.command.sdist import sdist

sources = runpy.run_path("ddflp_core/sources.py")
CHECKED = os.environ.get("DDFLP_BOUNDS_CHECKS") == "1"
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
}
# Fused multiply-adds round differently, and a seed must give one result on every processor.
FLAGS = ["-O3", "-g0", "-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math", "-fno-wrapv"]
FLAGS += ["-Wno-psabi"]
VARIANTS = {"portable": []}
if platform.machine().lower() in {"x86_64", "amd64"}:
    VARIANTS["avx2"] = ["-mavx2"]
PER_VARIANT = {"_salab", "_anneal", "_slicing", "_shuffle"}


def extensions() -> list[Extension]:
    kernels = [path.relative_to(sources["PACKAGE"].parent) for path in sources["kernel_files"]()]
    built = []
    for path in (kernel for kernel in kernels if kernel.suffix == ".pyx"):
        module = ".".join(path.with_suffix("").parts)
        for variant, flags in VARIANTS.items() if path.stem in PER_VARIANT else [("", [])]:
            extension = Extension(
                f"{module}_{variant}" if variant else module,
                [str(path)],
                include_dirs=[str(path.parent), "ddflp_core/search"],
                depends=[str(kernel) for kernel in kernels],
                define_macros=[("KERNEL_DIGEST", f'"{sources["kernel_digest"]()}"')],
                extra_compile_args=FLAGS + flags,
            )
            folder = f"build/cython{'-checked' * CHECKED}/{variant}"
            built += cythonize(extension, build_dir=folder, compiler_directives=DIRECTIVES)
    return built


class BuildWithWorkflow(build_py):
    def run(self) -> None:
        super().run()
        if self.editable_mode:
            return
        template = Path(self.build_lib, "ddflp_core", "template")
        shutil.rmtree(template, ignore_errors=True)
        sources["copy_workflow"](Path(), template)
        stamp(self.build_lib)


class SdistWithCommit(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        stamp(base_dir)


def stamp(root: str) -> None:
    """Results record the commit, which an installed package could not otherwise know."""
    commit = sources["commit"]() or ""
    Path(root, "ddflp_core", sources["COMMIT_FILE"]).write_text(commit, encoding="utf-8")


setup(
    ext_modules=extensions(),
    cmdclass={"build_py": BuildWithWorkflow, "sdist": SdistWithCommit},
    options={"build_ext": {"parallel": min(4, os.cpu_count() or 1)}},
)
