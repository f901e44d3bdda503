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
KERNEL_FILES = [path.relative_to(sources["PACKAGE"].parent) for path in sources["kernel_files"]()]
CHECKED = os.environ.get("DDFLP_BOUNDS_CHECKS") == "1"
GENERATED = Path("build", "checked" if CHECKED else "unchecked")
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
    # Nothing pickles or inspects a kernel, and the code for both is slow to compile.
    "auto_pickle": False,
    "binding": False,
}
# Fused multiply-adds round differently, and a seed must give one result on every processor.
FLAGS = ["-O3", "-g0", "-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math", "-fno-wrapv"]
FLAGS += ["-Wno-psabi"]
# Kernels that are built once for each instruction set. search/kernels.py picks one at run time.
VECTORISED = {"_salab", "_anneal", "_slicing", "_rectangles"}
INSTRUCTION_SETS = {"portable": []}
if platform.machine().lower() in {"x86_64", "amd64"}:
    INSTRUCTION_SETS["avx2"] = ["-mavx2"]
# Cython's code for memoryviews takes longer to compile than a kernel, so all share one copy.
SHARED_MODULE = "ddflp_core._memoryviews"


def translated(extension: Extension, folder: Path) -> list[Extension]:
    """Return the extension with its Cython source translated to C in the folder."""
    return cythonize(
        extension,
        build_dir=str(folder),
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED_MODULE,
    )


def kernel(source: Path, suffix: str, flags: list[str]) -> Extension:
    """Return the extension for a .pyx file, with the suffix added to its module's name."""
    headers = {str(path.parent) for path in KERNEL_FILES if path.suffix == ".h"}
    return Extension(
        ".".join(source.with_suffix("").parts) + suffix,
        [str(source)],
        include_dirs=sorted(headers),
        depends=[str(path) for path in KERNEL_FILES],
        define_macros=[("KERNEL_DIGEST", f'"{sources["kernel_digest"]()}"')],
        extra_compile_args=FLAGS + flags,
    )


def extensions() -> list[Extension]:
    """Return every kernel, and the module that they share."""
    built = []
    for source in (path for path in KERNEL_FILES if path.suffix == ".pyx"):
        if source.stem in VECTORISED:
            for name, flags in INSTRUCTION_SETS.items():
                built += translated(kernel(source, f"_{name}", flags), GENERATED / name)
        else:
            built += translated(kernel(source, "", []), GENERATED)
    # Cython writes this source. No inner loop calls it, so it is optimised little.
    shared_source = SHARED_MODULE.replace(".", "/") + ".c"
    shared = Extension(SHARED_MODULE, [shared_source], extra_compile_args=["-O1", "-g0"])
    return built + translated(shared, GENERATED)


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
