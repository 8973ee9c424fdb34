#!/usr/bin/env python3
"""Build the kernels for 64-bit ARM Linux, and run their tests under QEMU. For x86-64 Debian.

Further arguments go to pytest, in place of tests/core_cy.
"""

import argparse
import os
import subprocess
import sys

from cross_build import PROJECT, PYTHON_VERSION, Target, provide_debian_packages
from environment import ROOT

ARM = Target(
    folder=ROOT / "build" / "arm",
    conda_platform="linux-aarch64",
    wheel_platforms=tuple(f"manylinux{tag}_aarch64" for tag in ("_2_28", "_2_27", "_2_26", "2014")),
    compiler="aarch64-linux-gnu-gcc",
    extension_suffix=f".cpython-{PYTHON_VERSION.replace('.', '')}-aarch64-linux-gnu.so",
)
_LIBRARIES = ARM.folder / "libraries"
_PYTHON = f"python{PYTHON_VERSION}"


def set_up() -> None:
    provide_debian_packages(["qemu-user", "gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross"])
    with ARM.step("Fetching Python", PYTHON_VERSION) as is_due:
        if is_due:
            os.environ["CONDA_OVERRIDE_GLIBC"] = "2.28"  # micromamba cannot ask another system
            ARM.fetch_from_conda_forge(ARM.python, f"python={PYTHON_VERSION}")
    dependencies = PROJECT["project"]["dependencies"]
    requirements = [own for own in dependencies if not own.startswith(("PySide6", "pyqtgraph"))]
    requirements += PROJECT["tool"]["cibuildwheel"]["test-requires"]
    with ARM.step("Fetching the libraries", PYTHON_VERSION, *requirements) as is_due:
        if is_due:
            ARM.install(_LIBRARIES, *requirements)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    _, for_pytest = parser.parse_known_args()
    set_up()
    ARM.build(compiling=[f"-I{ARM.python / 'include' / _PYTHON}"], linking=[])
    (ARM.source / "app" / "outcrop" / "resources").symlink_to(ARM.source / "resources")
    variables = {
        "QEMU_LD_PREFIX": "/usr/aarch64-linux-gnu",
        "OPENBLAS_CORETYPE": "ARMV8",  # QEMU offers SVE, and emulates it very slowly
        "OPENBLAS_NUM_THREADS": "1",
        "PYTHONPATH": os.pathsep.join([str(ARM.source / "app"), str(_LIBRARIES)]),
    }
    pytest = ["qemu-aarch64", str(ARM.python / "bin" / _PYTHON), "-m", "pytest"]
    without_qt = "-Wignore:Unknown config option:pytest.PytestConfigWarning"
    command = [*pytest, without_qt, *(for_pytest or ["tests/core_cy"])]
    return subprocess.call(command, cwd=ARM.source, env=os.environ | variables)


if __name__ == "__main__":
    sys.exit(main())
