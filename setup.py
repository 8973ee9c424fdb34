"""What pyproject.toml cannot say: where the packages live, and the Cython kernels."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

# Fused multiply-adds round differently, which would make results depend on the processor.
COMPILER_FLAGS = [] if sys.platform == "win32" else ["-O3", "-g0", "-ffp-contract=off"]

kernels = [
    Extension(f"core_cy.{source.stem}", [source.as_posix()], extra_compile_args=COMPILER_FLAGS)
    for source in sorted(Path("core_cy").glob("*.pyx"))
]

setup(
    packages=[*find_packages("app"), "core_cy", "outcrop.resources"],
    package_dir={"outcrop": "app/outcrop", "core_cy": "core_cy", "outcrop.resources": "resources"},
    package_data={
        "outcrop": ["py.typed"],
        "core_cy": ["*.pyi"],
        "outcrop.resources": ["help/*", "icons/*", "samples/*"],
    },
    include_package_data=False,
    options={"build_ext": {"parallel": os.cpu_count()}},
    ext_modules=cythonize(
        kernels,
        build_dir="build",
        include_path=["."],
        compiler_directives={
            "language_level": 3,
            "boundscheck": False,
            "wraparound": False,
            "initializedcheck": False,
            "cdivision": True,
            "cpow": True,
        },
    ),
)
