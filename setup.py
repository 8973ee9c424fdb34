"""What pyproject.toml cannot say: where the packages live, and the Cython kernels."""

import multiprocessing
import os
import re
import shlex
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


def predefined_macros() -> dict[str, str]:
    """Ask the compiler what it is and what it builds for. MSVC cannot be asked."""
    if sys.platform == "win32":
        return {}
    compiler = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC"))
    command = [*compiler, "-dM", "-E", "-include", "limits.h", "-x", "c", os.devnull]
    listing = subprocess.getoutput(shlex.join(command))
    return dict(re.findall(r"^#define (\w+) (.*)", listing, re.MULTILINE))


MACROS = predefined_macros()


def needs_avx2_copies() -> bool:
    """Say whether this build is for x86-64, and cannot use the clones of core_cy/vectors.pxd."""
    if sys.platform in ("win32", "darwin"):
        return sysconfig.get_platform().endswith(("amd64", "x86_64", "universal2"))
    is_old_clang = int(MACROS.get("__clang_major__", 15)) < 15
    can_clone = "__GLIBC__" in MACROS and not is_old_clang
    return "__x86_64__" in MACROS and (not can_clone or "OUTCROP_NO_CLONES" in os.environ)


def compiler_flags(kernel: str) -> list[str]:
    if sys.platform == "win32":
        return []
    if kernel in VECTORISED:
        freedoms = ["-fno-signed-zeros", "-fno-trapping-math"]
        if kernel in REORDERED:
            freedoms.append("-fassociative-math")
        if "__clang__" in MACROS:  # it cannot flatten a clone, whose callees would get the baseline
            freedoms.append("-DCYTHON_INLINE=inline __attribute__((always_inline, unused))")
        else:  # GCC would clear a few registers' worth of memory by a slow string instruction
            freedoms.append("-fno-tree-loop-distribute-patterns")
        return ["-O3", "-g0", "-fno-wrapv", "-fno-math-errno", "-ffp-contract=fast", *freedoms]
    return ["-O3", "-g0", "-ffp-contract=off"]


def avx2_flags(kernel: str) -> list[str]:
    """Allow the instructions for which core_cy/processor.pyx asks the processor."""
    if sys.platform == "win32":
        return ["/arch:AVX2", "/fp:contract"] if kernel in VECTORISED else ["/arch:AVX2"]
    flags = ["-mavx2", "-mfma", "-mbmi", "-mbmi2"]
    if sys.platform == "darwin":  # the same command may build for ARM too
        return [word for flag in flags for word in ("-Xarch_x86_64", flag)]
    if "__MINGW64__" in MACROS and "__clang__" not in MACROS:
        flags.append("-Wa,-muse-unaligned-vector-move")  # GCC aligns its stack to only 16 bytes
    return flags


def avx2_copy(kernel: Extension) -> Extension:
    """Compile a kernel's C again, by way of another file so that it gets another object file."""
    name = kernel.name.removeprefix("core_cy.")
    source = Path("build", "avx2", f"{name}.c")
    if not source.exists():
        source.parent.mkdir(parents=True, exist_ok=True)
        source.write_text(f'#include "../core_cy/{name}.c"\n')
    return Extension(
        f"core_cy.avx2.{name}",
        [source.as_posix()],
        depends=kernel.sources,
        define_macros=kernel.define_macros,
        extra_compile_args=[*kernel.extra_compile_args, *avx2_flags(name)],
    )


def has_vectorised_loops(kernel: Extension) -> bool:
    source = Path(*kernel.name.split(".")).with_suffix(".pyx")
    return source.exists() and "cdef vectorised " in source.read_text(encoding="utf-8")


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

extensions = cythonize(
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
)
if needs_avx2_copies():
    for extension in extensions:
        extension.define_macros = [*extension.define_macros, ("OUTCROP_AVX2_COPIES", None)]
    extensions += [avx2_copy(kernel) for kernel in extensions if has_vectorised_loops(kernel)]

setup(
    packages=[*find_packages("app"), "core_cy", "core_cy.avx2", "outcrop.resources"],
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
    ext_modules=extensions,
)
