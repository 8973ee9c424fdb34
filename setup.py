"""What pyproject.toml cannot say: where the packages live, and the Cython kernels."""

import multiprocessing
import os
import subprocess
import sys
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

# The compiler may fuse the arithmetic of these, and reorder it in some, so their last digits depend
# on the processor. The others round the same everywhere.
REORDERED = {"contiguity", "kmeans", "neighbours", "regression", "volumes"}
VECTORISED = {"em_pass", "em_pass_wide", *REORDERED}


def is_gcc() -> bool:
    compiler = os.environ.get("CC") or sysconfig.get_config_var("CC")
    return "Free Software Foundation" in subprocess.getoutput(f"{compiler} --version")


def compiler_flags(kernel: str) -> list[str]:
    if sys.platform == "win32":
        return []
    if kernel in VECTORISED:
        freedoms = ["-fno-signed-zeros", "-fno-trapping-math"]
        if kernel in REORDERED:
            freedoms.append("-fassociative-math")
        if is_gcc():  # it would clear a few registers' worth of memory by a slow string instruction
            freedoms.append("-fno-tree-loop-distribute-patterns")
        else:  # Clang cannot flatten a clone, and what one calls would get the baseline vectors
            freedoms.append("-DCYTHON_INLINE=inline __attribute__((always_inline, unused))")
        return ["-O3", "-g0", "-fno-wrapv", "-fno-math-errno", "-ffp-contract=fast", *freedoms]
    return ["-O3", "-g0", "-ffp-contract=off"]


kernels = [
    Extension(
        f"core_cy.{source.stem}",
        [source.as_posix()],
        extra_compile_args=compiler_flags(source.stem),
    )
    for source in sorted(Path("core_cy").glob("*.pyx"))
]
# What every kernel needs for arrays is compiled once, which halves the time to build.
SHARED = "core_cy._shared"
kernels.append(Extension(SHARED, ["core_cy/_shared.c"], extra_compile_args=compiler_flags(SHARED)))

setup(
    packages=[*find_packages("app"), "core_cy", "outcrop.resources"],
    package_dir={"outcrop": "app/outcrop", "core_cy": "core_cy", "outcrop.resources": "resources"},
    package_data={
        "outcrop": ["py.typed"],
        "core_cy": ["*.pyi"],
        "outcrop.resources": [
            "*.toml",
            "*.qss",
            "fonts/*",
            "help/*",
            "icons/*.*",
            "icons/*/*",
            "maps/*",
            "report/*",
            "sample_pictures/*",
            "samples/*.*",
            "samples/*/*",
        ],
    },
    include_package_data=False,
    options={"build_ext": {"parallel": os.cpu_count()}},
    ext_modules=cythonize(
        kernels,
        build_dir="build",
        # Elsewhere each worker would start by running this file again.
        nthreads=os.cpu_count() if multiprocessing.get_start_method() == "fork" else 0,
        include_path=["."],
        shared_utility_qualified_name=SHARED,
        compiler_directives={
            "language_level": 3,
            "boundscheck": "OUTCROP_CHECK_BOUNDS" in os.environ,
            "wraparound": False,
            "initializedcheck": False,
            "cdivision": True,
            "cpow": True,
        },
    ),
)
